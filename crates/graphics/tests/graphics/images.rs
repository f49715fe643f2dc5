//! Tests of decoding BMP files and of shrinking pictures.

use hotline_graphics::images::{Image, encode_compact_bmp, shrink};
use hotline_graphics::{Canvas, Depth};

use crate::{art, at};

const PLAIN: u32 = 0;
const RLE8: u32 = 1;
const RLE4: u32 = 2;

/// Makes a BMP file whose palette is red and white.
fn bmp(width: i32, height: i32, compression: u32, pixels: &[u8]) -> Vec<u8> {
    let bits = if compression == RLE4 { 4 } else { 8 };
    let width = width.cast_unsigned();
    let height = height.cast_unsigned();
    let file_header = [0, 0, 62];
    let info_header = [
        40,
        width,
        height,
        bits << 16 | 1,
        compression,
        0,
        0,
        0,
        2,
        0,
    ];
    let palette = [0xFF_0000, 0xFF_FFFF];
    let words = file_header.into_iter().chain(info_header).chain(palette);
    let mut file = b"BM".to_vec();
    file.extend(words.flat_map(u32::to_le_bytes));
    file.extend(pixels);
    file
}

fn decoded(file: &[u8]) -> String {
    Image::decode(file).map_or_else(|error| error.0, |image| art(&image.opaque()))
}

#[test]
fn pixels_that_the_runs_leave_out_have_the_first_colour() {
    assert_eq!(
        decoded(&bmp(3, 3, RLE8, &[1, 1, 0, 0, 2, 1, 0, 1])),
        "ooo ##o #oo"
    );
    assert_eq!(
        decoded(&bmp(3, 3, RLE8, &[1, 1, 0, 2, 1, 2, 1, 1, 0, 1])),
        "oo# ooo #oo"
    );
    // The last skip leaves the picture.
    let runs = [0, 2, 0, 1, 2, 1, 0, 0, 0, 2, 0, 1, 0, 1];
    assert_eq!(decoded(&bmp(2, 3, RLE8, &runs)), "oo ## oo");
}

#[test]
fn runs_and_literal_pixels_stop_at_the_edge() {
    assert_eq!(
        decoded(&bmp(2, 2, RLE8, &[0, 3, 1, 7, 1, 0, 0, 0, 9, 1, 0, 1])),
        "## #."
    );
    let runs = [0, 5, 0x10, 0x01, 0x10, 0, 0, 0, 9, 0x01, 0, 1];
    assert_eq!(decoded(&bmp(5, 2, RLE4, &runs)), "o#o#o #oo##");
    assert_eq!(decoded(&bmp(2, -2, RLE8, &[1, 1, 0, 1])), "#o oo");
}

#[test]
fn fields_that_the_board_ignores_are_ignored() {
    let mut file = bmp(2, 1, PLAIN, &[1, 0, 0, 0]);
    file[26] = 0;
    assert_eq!(Image::bytes_to_decode(&file), 16);
    assert_eq!(decoded(&file), "#o");
    // This header claims sixteen colours for pixels of one bit.
    let mut file = bmp(2, 1, PLAIN, &[0x40, 0, 0, 0]);
    file[28] = 1;
    file[46] = 16;
    assert_eq!(decoded(&file), "o#");
}

#[test]
fn a_bad_or_huge_picture_is_named() {
    assert_eq!(
        decoded(&bmp(2, 2, RLE8, &[1, 1, 0, 0])),
        "Invalid image: it is cut short"
    );
    assert_eq!(
        decoded(&bmp(0, 2, RLE8, &[0, 1])),
        "Invalid image: it has no pixels"
    );
    let message = "Invalid image: 8193 by 8192 is more than 67108864 pixels";
    assert_eq!(decoded(&bmp(8193, 8192, RLE8, &[0, 1])), message);
    let file = bmp(3, 2, RLE4, &[0, 3, 0x10, 0x10, 0, 2, 0, 1, 2, 1, 0, 1]);
    for length in 0..file.len() {
        assert!(
            decoded(&file[..length]).starts_with("Invalid image"),
            "{length}"
        );
    }
}

#[test]
fn shrinking_takes_the_mean_of_each_block() {
    let levels = [
        0, 10, 20, 30, 40, 1, 11, 21, 31, 41, 100, 110, 120, 130, 140,
    ];
    let picture = Canvas::from_colours(5, 3, Depth::Rgb888, levels.into_iter());
    assert_eq!(shrink(&picture, at(0, 0), 2).pixels(), [6, 26, 105, 125]);
    assert_eq!(shrink(&picture, at(1, 1), 2).pixels(), [115, 135]);
    assert_eq!(shrink(&picture, at(9, 9), 8).pixels(), []);
}

#[test]
fn a_compact_bmp_keeps_every_pixel() {
    for colours in [1, 2, 16, 17, 256, 257] {
        for width in [1, 2, 3, 5, 253, 254, 255, 600] {
            for run in [1, 2, 3, 4, 7, 300] {
                // Runs and single pixels take turns, so that each kind of group follows each other.
                let index = |at: u32| if at % 700 < 350 { at / run } else { at };
                let pixels = (0..).map(|at| index(at) % colours * 0x0301);
                let picture = Canvas::from_colours(width, 4, Depth::Rgb888, pixels);
                let file = encode_compact_bmp(&picture).unwrap();
                let stated_size = u32::from_le_bytes(*file[2..].first_chunk().unwrap());
                assert_eq!(stated_size as usize, file.len());
                let read_back = Image::decode(&file).unwrap().opaque();
                assert!(
                    read_back == picture,
                    "{colours} colours, {width} wide, runs of {run}"
                );
            }
        }
    }
}
