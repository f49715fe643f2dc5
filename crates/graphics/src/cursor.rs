//! The pictures of a mouse cursor.

use crate::colour::maximite;
use crate::error::ensure;
use crate::{Canvas, Point, Result, Rgb};

const MAX_SIDE: i64 = 24;

/// A small picture with gaps in it.
pub struct CursorShape {
    /// Each dot's distance right and down from the point that the cursor is at, and its colour.
    dots: Vec<(i64, i64, Rgb)>,
}

impl CursorShape {
    /// An arrow whose tip is at the point.
    pub fn arrow(colour: Rgb) -> Self {
        let mut dots = Vec::new();
        for y in 0..19 {
            for x in 0..12 {
                let is_in_head = x <= y && x + 3 * y < 45;
                let is_in_tail = y >= 12 && (0..3).contains(&(x - (y - 4) / 2));
                if is_in_head || is_in_tail {
                    dots.push((x, y, colour));
                }
            }
        }
        Self { dots }
    }

    /// A cross whose centre is at the point.
    pub fn cross(colour: Rgb) -> Self {
        let arms = (-7..=7).flat_map(|along| [(along, 0, colour), (0, along, colour)]);
        Self {
            dots: arms.collect(),
        }
    }

    /// Reads a line `width, height, x, y`, which names the dot that points, and then rows of
    /// hexadecimal digits as in a sprite file. Any other character is a gap.
    pub fn parse(text: &[u8]) -> Result<Self> {
        let text = hotline_text::decode(text);
        let mut lines = hotline_text::lines(&text).filter(|line| !line.starts_with(b"'"));
        let Some([width, height, hot_x, hot_y]) = lines.next().and_then(parse_header) else {
            return Err("A cursor file must start with its width, height, x and y".into());
        };
        let sides = 1..=MAX_SIDE;
        ensure(
            sides.contains(&width) && sides.contains(&height),
            "A cursor is 1 to 24 pixels each way",
        )?;
        ensure(
            (0..width).contains(&hot_x) && (0..height).contains(&hot_y),
            "A cursor's x and y must lie inside it",
        )?;
        let mut dots = Vec::new();
        for (y, line) in (0..height).zip(lines) {
            for (x, &character) in (0..width).zip(line) {
                if let Some(digit) = char::from(character).to_digit(16) {
                    dots.push((x - hot_x, y - hot_y, maximite(digit as usize)));
                }
            }
        }
        Ok(Self { dots })
    }

    pub fn draw(&self, canvas: &mut Canvas, at: Point) {
        for &(right, down, colour) in &self.dots {
            canvas.set(at.x + right, at.y + down, colour);
        }
    }
}

fn parse_header(line: &[u8]) -> Option<[i64; 4]> {
    let before_comment = line.split(|&byte| byte == b'\'').next()?;
    let words = str::from_utf8(before_comment).ok()?.split([',', ' ', '\t']);
    let numbers = words.filter(|word| !word.is_empty()).map(str::parse);
    let numbers: Vec<i64> = numbers.map(|number| number.ok()).collect::<Option<_>>()?;
    numbers.try_into().ok()
}
