//! The BMP files that the board reads differently from the `image` crate.

use std::borrow::Cow;

use image::{Rgba, RgbaImage};

use crate::Result;

pub const FILE_HEADER_BYTES: usize = 14;
pub const INFO_HEADER_BYTES: u32 = 40;
const PLANES_OFFSET: usize = 26;
const COLOURS_OFFSET: usize = 46;
pub const RLE8: u32 = 1;
pub const RLE4: u32 = 2;
/// The escape codes, which follow a count of 0 among the runs.
pub const END_OF_ROW: u8 = 0;
pub const END_OF_PICTURE: u8 = 1;
const SKIP: u8 = 2;
const CUT_SHORT: &str = "Invalid image: it is cut short";

/// The header of a BMP file in the Windows format.
pub struct Header {
    pub width: u32,
    pub height: u32,
    is_top_down: bool,
    planes: u16,
    bits: u16,
    compression: u32,
    /// The number of colours in the palette, or 0 for as many as the bits can tell apart.
    colours: u32,
    palette_offset: usize,
    pixels_offset: usize,
}

impl Header {
    pub fn read(file: &[u8]) -> Option<Self> {
        let u16_at = |at: usize| Some(u16::from_le_bytes(*file.get(at..)?.first_chunk()?));
        let u32_at = |at: usize| Some(u32::from_le_bytes(*file.get(at..)?.first_chunk()?));
        let info_bytes = u32_at(FILE_HEADER_BYTES)?;
        if !file.starts_with(b"BM") || info_bytes < INFO_HEADER_BYTES {
            return None;
        }
        let height = u32_at(22)?.cast_signed();
        Some(Self {
            width: u32_at(18)?,
            height: height.unsigned_abs(),
            is_top_down: height < 0,
            planes: u16_at(PLANES_OFFSET)?,
            bits: u16_at(28)?,
            compression: u32_at(30)?,
            colours: u32_at(COLOURS_OFFSET)?,
            palette_offset: FILE_HEADER_BYTES.saturating_add(info_bytes as usize),
            pixels_offset: u32_at(10)? as usize,
        })
    }

    pub fn is_run_length_encoded(&self) -> bool {
        matches!((self.compression, self.bits), (RLE8, 8) | (RLE4, 4))
    }

    /// Corrects the fields that the board ignores: the number of planes, and a palette with more
    /// colours than a pixel can select.
    pub fn repair<'a>(&self, file: &'a [u8]) -> Cow<'a, [u8]> {
        let mut file = Cow::Borrowed(file);
        if self.planes != 1 {
            file.to_mut()[PLANES_OFFSET..][..2].copy_from_slice(&1_u16.to_le_bytes());
        }
        if self.bits <= 8 && self.colours > 1 << self.bits {
            file.to_mut()[COLOURS_OFFSET..][..4].fill(0);
        }
        file
    }

    /// Decodes a run-length encoded file. Pixels that the runs leave out have the palette's first
    /// colour, and those past an edge are dropped.
    pub fn decode_runs(&self, file: &[u8]) -> Result<RgbaImage> {
        let palette = self.palette(file).ok_or(CUT_SHORT)?;
        let mut image = RgbaImage::from_pixel(self.width, self.height, palette[0]);
        let runs = file.get(self.pixels_offset..).ok_or(CUT_SHORT)?;
        let put = |x, row, index: u8| {
            let y = if self.is_top_down {
                row
            } else {
                self.height - 1 - row
            };
            if let Some(pixel) = image.get_pixel_mut_checked(x, y) {
                *pixel = palette[usize::from(index)];
            }
        };
        self.follow_runs(runs, put).ok_or(CUT_SHORT)?;
        Ok(image)
    }

    /// Reads the palette. Colours that the file lacks are black.
    fn palette(&self, file: &[u8]) -> Option<[Rgba<u8>; 256]> {
        let max_count = 1 << self.bits;
        let count = if self.colours == 0 {
            max_count
        } else {
            self.colours.min(max_count)
        };
        let (entries, _) = file.get(self.palette_offset..)?.as_chunks();
        let entries = entries.get(..count as usize)?;
        let mut palette = [Rgba([0, 0, 0, 255]); 256];
        for (colour, &[blue, green, red, _]) in palette.iter_mut().zip(entries) {
            *colour = Rgba([red, green, blue, 255]);
        }
        Some(palette)
    }

    /// Gives `put` each pixel's column, row and palette index. It returns `None` if the runs end
    /// too soon.
    fn follow_runs(&self, mut runs: &[u8], mut put: impl FnMut(u32, u32, u8)) -> Option<()> {
        let pixels_per_byte = usize::from(8 / self.bits);
        let index_in = |byte: u8, pixel: usize| match pixels_per_byte {
            1 => byte,
            _ if pixel.is_multiple_of(2) => byte >> 4,
            _ => byte & 15,
        };
        let mut x: u32 = 0;
        let mut row = 0;
        while row < self.height {
            match *runs.split_off(..2)? {
                [0, END_OF_PICTURE] => break,
                [0, END_OF_ROW] => {
                    x = 0;
                    row += 1;
                }
                [0, SKIP] => {
                    let skip = runs.split_off(..2)?;
                    x = x.saturating_add(skip[0].into());
                    row += u32::from(skip[1]);
                }
                [0, count] => {
                    let count = usize::from(count);
                    // Literal pixels follow, padded to an even number of bytes.
                    let length = count.div_ceil(pixels_per_byte).next_multiple_of(2);
                    let bytes = runs.split_off(..length)?;
                    for pixel in 0..count {
                        put(x, row, index_in(bytes[pixel / pixels_per_byte], pixel));
                        x = x.saturating_add(1);
                    }
                }
                [count, byte] => {
                    for pixel in 0..count.into() {
                        put(x, row, index_in(byte, pixel));
                        x = x.saturating_add(1);
                    }
                }
                _ => return None,
            }
        }
        Some(())
    }
}
