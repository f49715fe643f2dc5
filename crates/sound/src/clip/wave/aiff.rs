//! The headers of an AIFF or AIFF-C file.

use super::chunks::{ByteOrder, Container};
use super::format::{Contents, Encoding, Format};
use crate::clip::shared_file::SharedFile;
use crate::error::{BadFile, DAMAGED, UNSUPPORTED};

pub fn read(file: SharedFile) -> Result<Contents, BadFile> {
    let find = |name| {
        let mut chunks = Container::Iff(ByteOrder::Big).chunks(&file);
        chunks
            .find(|chunk| &chunk.name == name)
            .map(|chunk| chunk.contents())
            .ok_or(DAMAGED)
    };
    let format = read_format(find(b"COMM")?)?;
    let mut sound = find(b"SSND")?;
    // The chunk holds an offset and a block size of four bytes each, then as much padding as the
    // offset says, and then the samples.
    let start = 8 + ByteOrder::Big.read::<4>(&mut sound)?;
    Ok(Contents {
        format,
        samples: sound.part(start..sound.len()),
    })
}

fn read_format(mut chunk: SharedFile) -> Result<Format, BadFile> {
    let channels = ByteOrder::Big.read::<2>(&mut chunk)? as usize;
    let _frames = ByteOrder::Big.read::<4>(&mut chunk)?;
    let bits = ByteOrder::Big.read::<2>(&mut chunk)? as usize;
    // The rate is an 80-bit float, whose mantissa has 63 bits after the point.
    let exponent = ByteOrder::Big.read::<2>(&mut chunk)? as i32 - 16383;
    let mantissa = ByteOrder::Big.read::<8>(&mut chunk)? as f64;
    let rate = (mantissa * 2_f64.powi(exponent - 63)).round() as u32;
    // Only AIFF-C names an encoding.
    let name = chunk
        .read_array()
        .unwrap_or(*b"NONE")
        .map(|letter| letter.to_ascii_lowercase());
    let encoding = match &name {
        b"none" | b"twos" | b"sowt" => Encoding::Signed,
        b"raw " => Encoding::Unsigned,
        b"fl32" | b"fl64" => Encoding::Float,
        b"alaw" => Encoding::ALaw,
        b"ulaw" => Encoding::MuLaw,
        _ => return Err(UNSUPPORTED),
    };
    let order = if &name == b"sowt" {
        ByteOrder::Little
    } else {
        ByteOrder::Big
    };
    // An A-law or mu-law sample is one byte, though the header may give its size once expanded.
    let is_companded = matches!(encoding, Encoding::ALaw | Encoding::MuLaw);
    let sample_bytes = if is_companded { 1 } else { bits.div_ceil(8) };
    Ok(Format {
        encoding,
        order,
        channels,
        rate,
        block_bytes: channels * sample_bytes,
    })
}
