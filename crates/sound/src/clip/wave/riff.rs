//! The headers of a WAV file: RIFF, big-endian RIFX, and RF64 and Wave64, which have 64-bit
//! lengths.

use super::chunks::{ByteOrder, Container};
use super::format::{Contents, Encoding, Format};
use crate::clip::shared_file::SharedFile;
use crate::error::{BadFile, DAMAGED, UNSUPPORTED};

/// The tag of an extensible format, whose real tag is the start of the GUID at [`GUID_OFFSET`].
const EXTENSIBLE: u64 = 0xFFFE;
const GUID_OFFSET: u64 = 24;

pub fn read(file: SharedFile) -> Result<Contents, BadFile> {
    let magic = file.clone().read_array()?;
    let order = if &magic == b"RIFX" {
        ByteOrder::Big
    } else {
        ByteOrder::Little
    };
    let container = if &magic == b"riff" {
        Container::Wave64
    } else {
        Container::Iff(order)
    };
    let mut format = None;
    let mut samples = None;
    // In an RF64 file, the `ds64` chunk has the real length of the samples.
    let mut long_length = None;
    for chunk in container.chunks(&file) {
        match &chunk.name {
            b"fmt " => format = Some(read_format(chunk.contents(), order)?),
            b"ds64" => long_length = Some(order.read::<8>(&mut chunk.contents().part(8..16))?),
            b"data" => samples = Some(chunk.rest.part(0..long_length.unwrap_or(chunk.length))),
            _ => {}
        }
        if let (Some(format), Some(samples)) = (format, samples.clone()) {
            return Ok(Contents { format, samples });
        }
    }
    Err(DAMAGED)
}

fn read_format(mut chunk: SharedFile, order: ByteOrder) -> Result<Format, BadFile> {
    let mut tag = order.read::<2>(&mut chunk)?;
    let channels = order.read::<2>(&mut chunk)? as usize;
    let rate = order.read::<4>(&mut chunk)? as u32;
    let _bytes_per_second = order.read::<4>(&mut chunk)?;
    let mut block_bytes = order.read::<2>(&mut chunk)? as usize;
    let bits = order.read::<2>(&mut chunk)? as usize;
    if tag == EXTENSIBLE {
        tag = order.read::<2>(&mut chunk.part(GUID_OFFSET..chunk.len()))?;
    }
    let encoding = match tag {
        1 if bits <= 8 => Encoding::Unsigned,
        1 => Encoding::Signed,
        2 => Encoding::MicrosoftAdpcm,
        3 => Encoding::Float,
        6 => Encoding::ALaw,
        7 => Encoding::MuLaw,
        0x11 => Encoding::ImaAdpcm,
        0x55 => Encoding::Mp3,
        _ => return Err(UNSUPPORTED),
    };
    // As on the board, the size of a sample overrides the size that is given for a block.
    if !encoding.is_adpcm() && bits > 0 && bits.is_multiple_of(8) {
        block_bytes = channels * bits / 8;
    }
    Ok(Format {
        encoding,
        order,
        channels,
        rate,
        block_bytes,
    })
}
