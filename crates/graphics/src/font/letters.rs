//! The built-in fonts: the public-domain X11 "fixed" glyphs, fitted to the board's cells.

use std::ops::{Range, RangeInclusive};

use embedded_graphics::geometry::{OriginDimensions, Point};
use embedded_graphics::image::GetPixel;
use embedded_graphics::mono_font::{MonoFont, iso_8859_1 as latin, iso_8859_7 as greek};

use super::{lines, symbols};
use crate::Bitmap;

type Face = &'static MonoFont<'static>;

/// How the glyphs of one built-in font are made. Sizes are a width and a height.
pub(super) struct Recipe {
    pub cell: (i64, i64),
    face: Face,
    /// The first row of the face's cell that is used.
    first_row: i64,
    /// How many rows of the face's cell are used.
    row_count: i64,
    /// The size that those rows are enlarged to, if they are.
    enlarged: Option<(i64, i64)>,
    characters: Characters,
}

/// The characters that a font has.
enum Characters {
    Ascii,
    Numerals,
    /// ASCII and the symbols from 127 up, with Greek letters from this face.
    All(Face),
}

const fn ascii(cell: (i64, i64), face: Face, rows: Range<i64>) -> Recipe {
    Recipe {
        cell,
        face,
        first_row: rows.start,
        row_count: rows.end - rows.start,
        enlarged: None,
        characters: Characters::Ascii,
    }
}

/// The built-in fonts in order, from font 1.
pub(super) const RECIPES: &[Recipe] = &[
    Recipe {
        characters: Characters::All(&greek::FONT_8X13),
        ..ascii((8, 12), &latin::FONT_8X13, 1..13)
    },
    ascii((12, 20), &latin::FONT_10X20, 0..20),
    Recipe {
        enlarged: Some((16, 24)),
        ..ascii((16, 24), &latin::FONT_8X13_BOLD, 1..13)
    },
    Recipe {
        characters: Characters::All(&greek::FONT_9X15),
        ..ascii((10, 16), &latin::FONT_9X15, 0..16)
    },
    Recipe {
        enlarged: Some((23, 32)),
        ..ascii((24, 32), &latin::FONT_9X15_BOLD, 0..16)
    },
    Recipe {
        enlarged: Some((30, 48)),
        characters: Characters::Numerals,
        ..ascii((32, 50), &latin::FONT_10X20, 2..18)
    },
    ascii((6, 8), &latin::FONT_6X10, 1..9),
    ascii((4, 6), &latin::FONT_4X6, 0..6),
    ascii((8, 10), &latin::FONT_6X10, 0..10),
];

/// The width and height of a character in a built-in font.
pub(crate) fn built_in_size(number: usize) -> (i64, i64) {
    RECIPES[number - 1].cell
}

impl Recipe {
    /// The range that the font's characters lie in.
    pub fn codes(&self) -> RangeInclusive<u8> {
        match self.characters {
            Characters::Ascii => b' '..=b'~',
            Characters::Numerals => b'0'..=b':',
            Characters::All(_) => b' '..=u8::MAX,
        }
    }

    pub fn glyph(&self, code: u8) -> Option<Bitmap> {
        match (&self.characters, code) {
            (_, b'`') => Some(self.letter(self.face, '°')),
            (Characters::Numerals, _) if !b"0123456789:.+-=".contains(&code) => None,
            (_, b' '..=b'~') => Some(self.letter(self.face, code.into())),
            (Characters::All(greek), 127..) => match symbols::as_letter(code) {
                Some(letter @ ..='ÿ') => Some(self.letter(self.face, letter)),
                Some(letter) => Some(self.letter(greek, letter)),
                None => lines::glyph(code, self.cell).or_else(|| self.symbol(code)),
            },
            _ => None,
        }
    }

    fn letter(&self, face: Face, character: char) -> Bitmap {
        let mut glyph = cropped(&read(face, character), self.first_row, self.row_count);
        if let Some(size) = self.enlarged {
            glyph = enlarged(&glyph, size);
        }
        centred(&glyph, self.cell)
    }

    fn symbol(&self, code: u8) -> Option<Bitmap> {
        let mut picture = symbols::picture(code)?;
        let (width, height) = self.cell;
        let size = (width - 1, height - 3);
        if size != (symbols::WIDTH, symbols::HEIGHT) {
            picture = enlarged(&picture, size);
        }
        Some(centred(&picture, self.cell))
    }
}

/// Cuts a character out of the sheet that holds all of a face's glyphs.
fn read(face: Face, character: char) -> Bitmap {
    let width = face.character_size.width;
    let height = face.character_size.height;
    let index = face.glyph_mapping.index(character) as u32;
    let per_row = face.image.size().width / width;
    let corner = Point::new(
        (index % per_row * width) as i32,
        (index / per_row * height) as i32,
    );
    Bitmap::from_fn(width.into(), height.into(), |x, y| {
        let position = corner + Point::new(x as i32, y as i32);
        face.image.pixel(position).is_some_and(|dot| dot.is_on())
    })
}

/// Takes `count` rows from `first` on. It slides the glyph up or down where that keeps its top or
/// its descender from being cut off.
fn cropped(glyph: &Bitmap, first: i64, count: i64) -> Bitmap {
    let mut inked = (0..glyph.height()).filter(|&y| (0..glyph.width()).any(|x| glyph.dot(x, y)));
    let top = inked.next().unwrap_or(first);
    let bottom = inked.next_back().unwrap_or(top);
    let first = first.max(bottom + 1 - count).min(top);
    Bitmap::from_fn(glyph.width(), count, |x, y| glyph.dot(x, first + y))
}

fn centred(glyph: &Bitmap, (width, height): (i64, i64)) -> Bitmap {
    let left = (width - glyph.width()) / 2;
    let top = (height - glyph.height()) / 2;
    Bitmap::from_fn(width, height, |x, y| glyph.dot(x - left, y - top))
}

/// Scales a glyph up, and fills in the steps of its slanting strokes.
fn enlarged(glyph: &Bitmap, (width, height): (i64, i64)) -> Bitmap {
    let fine = Bitmap::from_fn(glyph.width() * 2, glyph.height() * 2, |x, y| {
        let across = x % 2 * 2 - 1;
        let along = y % 2 * 2 - 1;
        let near = |right: i64, down: i64| glyph.dot(x / 2 + right, y / 2 + down);
        near(0, 0) || (near(across, 0) && near(0, along) && !near(across, along))
    });
    let sample = |position: i64, from: i64, to: i64| (2 * position + 1) * from / (2 * to);
    Bitmap::from_fn(width, height, |x, y| {
        let fine_x = sample(x, fine.width(), width);
        let fine_y = sample(y, fine.height(), height);
        fine.dot(fine_x, fine_y)
    })
}
