//! BMP, PNG and JPEG files.

use std::io::Cursor;

use image::{ImageDecoder, ImageFormat, ImageReader, Limits, RgbImage};

use crate::colour::{channels, from_channels};
use crate::{Canvas, Depth, Error, Result, Rgb, ensure};

/// A decoded file.
pub struct Image(image::RgbaImage);

impl Image {
    /// The most memory that decoding a file and making a canvas of it take, as its header tells.
    pub fn bytes_to_decode(bytes: &[u8]) -> u64 {
        let reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format();
        // Decoding says what is wrong with a header.
        let Some(decoder) = reader.ok().and_then(|reader| reader.into_decoder().ok()) else { return 0 };
        let (width, height) = decoder.dimensions();
        let canvas = Canvas::bytes_for(width as usize, height as usize);
        canvas.saturating_add(decoder.total_bytes().max(canvas))
    }

    /// Tells the format from the bytes.
    pub fn decode(bytes: &[u8]) -> Result<Self> {
        let mut reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format().map_err(invalid)?;
        let mut limits = Limits::default();
        limits.max_image_width = Some(2 * Canvas::MAX_SIDE as u32);
        limits.max_image_height = limits.max_image_width;
        reader.limits(limits);
        Ok(Self(reader.decode().map_err(invalid)?.into_rgba8()))
    }

    /// Each pixel's x, y, colour and opacity, row by row.
    pub fn pixels(&self) -> impl Iterator<Item = (i64, i64, Rgb, u8)> {
        self.0.enumerate_pixels().map(|(x, y, &image::Rgba([red, green, blue, opacity]))| {
            (x.into(), y.into(), from_channels([red, green, blue]), opacity)
        })
    }

    pub fn opaque(&self) -> Canvas {
        self.to_canvas(|colour, _| colour)
    }

    /// `colour_for` is given each pixel's colour and its opacity from 0 to 255.
    pub fn to_canvas(&self, colour_for: impl Fn(Rgb, u8) -> Rgb) -> Canvas {
        let colours = self.pixels().map(|(_, _, colour, opacity)| colour_for(colour, opacity));
        Canvas::from_colours(self.0.width() as usize, self.0.height() as usize, Depth::Rgb888, colours)
    }
}

fn invalid(cause: impl std::fmt::Display) -> Error {
    Error(format!("Invalid image: {cause}"))
}

pub fn encode_png(canvas: &Canvas) -> Result<Vec<u8>> {
    encode(canvas, ImageFormat::Png)
}

pub fn encode_bmp(canvas: &Canvas) -> Result<Vec<u8>> {
    encode(canvas, ImageFormat::Bmp)
}

fn encode(canvas: &Canvas, format: ImageFormat) -> Result<Vec<u8>> {
    ensure(!canvas.pixels().is_empty(), "Invalid image: it has no pixels")?;
    let bytes = canvas.pixels().iter().flat_map(|&pixel| channels(pixel)).collect();
    let image = RgbImage::from_raw(canvas.width() as u32, canvas.height() as u32, bytes);
    let mut file = Cursor::new(Vec::new());
    image.expect("a canvas has a pixel for each place").write_to(&mut file, format).map_err(invalid)?;
    Ok(file.into_inner())
}

/// Spreads each pixel's loss of colour over its neighbours, so that a shallow buffer keeps the shades.
pub fn dither(picture: &mut Canvas, depth: Depth) {
    let width = picture.width();
    // A ring, since no loss is passed further ahead than a row and a pixel.
    let ring = width + 2;
    let mut owed = vec![[0i32; 3]; ring];
    for (index, pixel) in picture.pixels_mut().iter_mut().enumerate() {
        let wanted: [i32; 3] = std::array::from_fn(|i| {
            (i32::from(channels(*pixel)[i]) + owed[index % ring][i] / 16).clamp(0, 255)
        });
        *pixel = match depth {
            Depth::Mono => Rgb::from(wanted.iter().sum::<i32>() >= 384) * crate::colour::WHITE,
            _ => depth.reduce(from_channels(wanted.map(|level| level as u8))),
        };
        for (ahead, sixteenths) in [(1, 7), (width - 1, 3), (width, 5), (width + 1, 1)] {
            for i in 0..3 {
                owed[(index + ahead) % ring][i] += (wanted[i] - i32::from(channels(*pixel)[i])) * sixteenths;
            }
        }
        owed[index % ring] = [0; 3];
    }
}
