//! Writes a picture of few colours as a BMP file with a palette and run-length encoding.

use std::collections::BTreeMap;

use super::bmp::{END_OF_PICTURE, END_OF_ROW, FILE_HEADER_BYTES, INFO_HEADER_BYTES, RLE4, RLE8};
use crate::{Canvas, Rgb};

/// The most pixels in a run or a group of literals. It is even, so that a full group of 4-bit
/// pixels fills its bytes.
const MAX_GROUP: usize = 254;
/// A shorter run is not worth ending a group of literals for.
const MIN_RUN: usize = 4;
/// The counts below 3 are escape codes, and a group of 4-bit pixels is kept even.
const MIN_LITERALS: usize = 4;
/// This is 72 pixels to the inch.
const PIXELS_PER_METRE: u32 = 2835;

/// Returns the file, or `None` if the picture has more than 256 colours.
pub fn encode(canvas: &Canvas) -> Option<Vec<u8>> {
    let (palette, indexes) = indexed(canvas.pixels())?;
    let is_narrow = palette.len() <= 16;
    let mut runs = Vec::new();
    for row in indexes.chunks(canvas.width()).rev() {
        encode_row(row, is_narrow, &mut runs);
        runs.extend([0, END_OF_ROW]);
    }
    runs.extend([0, END_OF_PICTURE]);

    let (bits, compression) = if is_narrow { (4_u16, RLE4) } else { (8, RLE8) };
    // The palette is written in full, since some readers ignore its length.
    let colours = 1_u32 << bits;
    let pixels_offset = FILE_HEADER_BYTES as u32 + INFO_HEADER_BYTES + 4 * colours;
    let file_bytes = pixels_offset + runs.len() as u32;
    let width = canvas.width() as u32;
    let height = canvas.height() as u32;
    let planes = 1_u16;
    let mut file = b"BM".to_vec();
    for field in [
        file_bytes,
        0,
        pixels_offset,
        INFO_HEADER_BYTES,
        width,
        height,
    ] {
        file.extend(field.to_le_bytes());
    }
    file.extend(planes.to_le_bytes());
    file.extend(bits.to_le_bytes());
    let rest = [
        compression,
        runs.len() as u32,
        PIXELS_PER_METRE,
        PIXELS_PER_METRE,
        colours,
        0,
    ];
    for field in rest.into_iter().chain(palette) {
        file.extend(field.to_le_bytes());
    }
    file.resize(pixels_offset as usize, 0);
    file.extend(runs);
    Some(file)
}

/// Returns the colours in the order of their first use, and each pixel's index among them.
fn indexed(pixels: &[Rgb]) -> Option<(Vec<Rgb>, Vec<u8>)> {
    let mut palette = Vec::new();
    let mut known = BTreeMap::new();
    let mut indexes = Vec::with_capacity(pixels.len());
    for run in pixels.chunk_by(|one, other| one == other) {
        let index = *known.entry(run[0]).or_insert_with(|| {
            palette.push(run[0]);
            palette.len() - 1
        });
        indexes.resize(indexes.len() + run.len(), u8::try_from(index).ok()?);
    }
    Some((palette, indexes))
}

fn run_length(pixels: &[u8]) -> usize {
    let same = pixels.iter().take_while(|&&pixel| pixel == pixels[0]);
    same.take(MAX_GROUP).count()
}

/// `is_narrow` says that a pixel has 4 bits, and not 8.
fn encode_row(mut row: &[u8], is_narrow: bool, runs: &mut Vec<u8>) {
    while let Some(&first) = row.first() {
        let reach = row.len().min(MAX_GROUP);
        let before_run = (0..reach).find(|&at| run_length(&row[at..]) >= MIN_RUN);
        let mut count = before_run.unwrap_or(reach);
        if is_narrow {
            // Some readers lose the last pixel of an odd group.
            count -= count % 2;
        }
        if count >= MIN_LITERALS {
            encode_literals(&row[..count], is_narrow, runs);
        } else {
            count = run_length(row);
            let pattern = if is_narrow { first << 4 | first } else { first };
            runs.extend([count as u8, pattern]);
        }
        row = &row[count..];
    }
}

fn encode_literals(pixels: &[u8], is_narrow: bool, runs: &mut Vec<u8>) {
    runs.extend([0, pixels.len() as u8]);
    if is_narrow {
        let (pairs, _) = pixels.as_chunks();
        runs.extend(pairs.iter().map(|[left, right]| left << 4 | right));
    } else {
        runs.extend(pixels);
    }
    runs.resize(runs.len().next_multiple_of(2), 0);
}
