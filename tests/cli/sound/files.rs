//! Makes small sound files.

use std::f64::consts::TAU;

/// Returns a sine wave at half of full scale.
pub fn sine(hertz: f64, rate: u32, count: usize) -> Vec<i16> {
    (0..count)
        .map(|at| ((at as f64 * hertz / f64::from(rate) * TAU).sin() * 16384.0) as i16)
        .collect()
}

/// Returns a mono WAV file.
pub fn wav(samples: &[i16], rate: u32) -> Vec<u8> {
    let size = 2 * samples.len() as u32;
    let format = [16, 0x1_0001, rate, 2 * rate, 0x10_0002]
        .map(u32::to_le_bytes)
        .concat();
    let data: Vec<u8> = samples
        .iter()
        .flat_map(|sample| sample.to_le_bytes())
        .collect();
    [
        b"RIFF",
        &(36 + size).to_le_bytes()[..],
        b"WAVEfmt ",
        &format,
        b"data",
        &size.to_le_bytes(),
        &data,
    ]
    .concat()
}

/// Packs values of the given widths, the highest bit first.
fn pack(fields: &[(u64, usize)]) -> Vec<u8> {
    let bits = fields
        .iter()
        .flat_map(|&(value, width)| (0..width).rev().map(move |bit| (value >> bit & 1) as u8));
    let byte = |bits: &[u8]| {
        bits.iter()
            .zip((0..8).rev())
            .map(|(bit, shift)| bit << shift)
            .sum()
    };
    bits.collect::<Vec<_>>().chunks(8).map(byte).collect()
}

fn checksum(bytes: &[u8], polynomial: u32, width: u32) -> u32 {
    let shift = |sum: u32, _| {
        if sum >> (width - 1) == 1 {
            sum << 1 ^ polynomial
        } else {
            sum << 1
        }
    };
    bytes.iter().fold(0, |sum, &byte| {
        (0..8).fold(sum ^ u32::from(byte) << (width - 8), shift)
    })
}

/// Returns a mono FLAC file, in uncompressed blocks of 256 samples.
pub fn flac(samples: &[i16], rate: u32) -> Vec<u8> {
    let sizes = [(0x80, 8), (34, 24), (256, 16), (256, 16), (0, 48)];
    let format = [
        (rate.into(), 20),
        (0, 3),
        (15, 5),
        (samples.len() as u64, 36),
        (0, 64),
        (0, 64),
    ];
    let mut file = [b"fLaC".to_vec(), pack(&sizes), pack(&format)].concat();
    for (number, block) in samples.chunks_exact(256).enumerate() {
        let mut frame = vec![0xFF, 0xF8, 0x80, 0x08, number as u8];
        frame.extend([checksum(&frame, 0x107, 8) as u8, 0x02]);
        frame.extend(block.iter().flat_map(|sample| sample.to_be_bytes()));
        frame.extend((checksum(&frame, 0x1_8005, 16) as u16).to_be_bytes());
        file.extend(frame);
    }
    file
}

/// Returns MP3 frames of 1152 samples at 44.1 kHz, which hold only spectral line 26, near 1014 Hz.
pub fn mp3(frames: usize) -> Vec<u8> {
    let granule = [(29, 12), (0, 9), (204, 8), (0, 29), (1, 1)];
    // Six groups of four zeros, then 0 0 1 0 and a sign.
    let lines = [(0xFF_FFFF, 24), (0b1101, 4), (0, 1)];
    let mut frame = pack(
        &[
            &[(0xFFFB_90C0, 32), (0, 18)][..],
            &granule,
            &granule,
            &lines,
            &lines,
        ]
        .concat(),
    );
    frame.resize(417, 0);
    frame.repeat(frames)
}

/// The row, channel, sample, period and effect of a cell.
pub type Note = (usize, usize, u8, u16, u16);

/// Returns a MOD file with one pattern. Sample 1 repeats a square wave of 32 levels, and sample 2
/// is 1600 levels of a square wave whose period is 16.
pub fn module(notes: &[Note]) -> Vec<u8> {
    let mut file = vec![0; 1084 + 1024];
    file[42..50].copy_from_slice(&[0, 16, 0, 64, 0, 0, 0, 16]);
    file[72..80].copy_from_slice(&[3, 32, 0, 64, 0, 0, 0, 1]);
    file[950] = 1;
    file[1080..1084].copy_from_slice(b"M.K.");
    for &(row, channel, sample, period, effect) in notes {
        let cell = pack(&[(period.into(), 16), (sample.into(), 4), (effect.into(), 12)]);
        file[1084 + 16 * row + 4 * channel..][..4].copy_from_slice(&cell);
    }
    let square = |count, half| (0..count).map(move |at: usize| [100, -100_i8 as u8][at / half % 2]);
    file.extend(square(32, 16).chain(square(1600, 8)));
    file
}
