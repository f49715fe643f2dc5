//! The characters that join up with their neighbours: box lines, blocks and shades.

use std::array;

use crate::Bitmap;

const ABSENT: u8 = 0;
const SINGLE: u8 = 1;
const DOUBLE: u8 = 2;

/// The arms of the box characters from 179 on, as in code page 437. Each character has four digits,
/// for up, right, down and left, and each digit is [`ABSENT`], [`SINGLE`] or [`DOUBLE`].
const ARMS: &str = "1010 1011 1012 2021 0021 0012 2022 2020 0022 2002 2001 1002 0011 \
    1100 1101 0111 1110 0101 1111 1210 2120 2200 0220 2202 0222 2220 0202 2222 1202 \
    2101 0212 0121 2100 1200 0210 0120 2121 1212 1001 0110";

pub(super) fn glyph(code: u8, (width, height): (i64, i64)) -> Option<Bitmap> {
    if !(173..=223).contains(&code) {
        return None;
    }
    let dot = |x: i64, y: i64| match code {
        173 => y % 2 == 0,
        174 => x % 2 == 0,
        175 => (x / 2 + y / 2) % 2 == 0,
        176 => y % 2 == 0 && (x + y / 2) % 2 == 0,
        177 => (x + y) % 2 == 0,
        178 => y % 2 == 1 || (x + y / 2) % 2 == 1,
        219 => true,
        220 => y >= height / 2,
        221 => x < width / 2,
        222 => x >= width / 2,
        223 => y < height / 2,
        _ => on_box_line(arms(code), x - (width - 1) / 2, y - (height - 1) / 2),
    };
    Some(Bitmap::from_fn(width, height, dot))
}

fn arms(code: u8) -> [u8; 4] {
    let start = usize::from(code - 179) * 5;
    array::from_fn(|side| ARMS.as_bytes()[start + side] - b'0')
}

/// The two kinds of line that boxes are made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Weight {
    Single,
    Double,
}

/// Returns the box character that has these arms up, right, down and left, or a space if none has.
pub(crate) fn box_character(weights: [Option<Weight>; 4]) -> u8 {
    let wanted = weights.map(|weight| match weight {
        None => ABSENT,
        Some(Weight::Single) => SINGLE,
        Some(Weight::Double) => DOUBLE,
    });
    let found = (179..=218).find(|&code| arms(code) == wanted);
    found.unwrap_or(b' ')
}

/// One arm of a box character, and the position of a dot relative to it.
struct Arm {
    kind: u8,
    /// The kinds of the two arms at right angles to this one.
    beside: [u8; 2],
    opposite: u8,
    /// How far the dot is from the cell's middle, in the arm's direction.
    along: i64,
    /// How far the dot is to the side of the arm.
    across: i64,
}

impl Arm {
    /// Where the arm starts. It reaches past the middle to meet a double line beside it.
    fn start(&self) -> i64 {
        -i64::from(self.beside.contains(&DOUBLE))
    }

    fn in_band(&self) -> bool {
        self.kind == DOUBLE && self.across.abs() <= 1 && self.along >= self.start()
    }

    fn in_hollow(&self) -> bool {
        self.kind == DOUBLE && self.across == 0 && self.along >= 0
    }

    fn on_single_line(&self) -> bool {
        let ends_at_double_line = self.beside == [DOUBLE; 2] && self.opposite == ABSENT;
        let start = if ends_at_double_line { 1 } else { self.start() };
        self.kind == SINGLE && self.across == 0 && self.along >= start
    }
}

/// Whether the dot at `x` and `y` from the cell's middle is lit. A double line is a band three dots
/// wide, with a hollow along its middle.
fn on_box_line([up, right, down, left]: [u8; 4], x: i64, y: i64) -> bool {
    let arm = |kind, beside, opposite, along, across| Arm {
        kind,
        beside,
        opposite,
        along,
        across,
    };
    let arms = [
        arm(up, [left, right], down, -y, x),
        arm(down, [left, right], up, y, x),
        arm(left, [up, down], right, -x, y),
        arm(right, [up, down], left, x, y),
    ];
    let band = arms.iter().any(Arm::in_band);
    let hollow = arms.iter().any(Arm::in_hollow);
    let single = arms.iter().any(Arm::on_single_line);
    single || (band && !hollow)
}
