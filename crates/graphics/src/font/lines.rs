//! The characters that join up with their neighbours: box lines, blocks and shades.

use crate::Bitmap;

/// The arms of the box characters from 179 on, as in code page 437: up, right, down and left, each
/// absent, single or double.
const ARMS: &str = "1010 1011 1012 2021 0021 0012 2022 2020 0022 2002 2001 1002 0011 \
    1100 1101 0111 1110 0101 1111 1210 2120 2200 0220 2202 0222 2220 0202 2222 1202 \
    2101 0212 0121 2100 1200 0210 0120 2121 1212 1001 0110";

pub(super) fn glyph(code: u8, (width, height): (i64, i64)) -> Option<Bitmap> {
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
    (173..=223)
        .contains(&code)
        .then(|| Bitmap::from_fn(width, height, dot))
}

fn arms(code: u8) -> [u8; 4] {
    std::array::from_fn(|side| ARMS.as_bytes()[usize::from(code - 179) * 5 + side] - b'0')
}

/// A double line is the outline of a band three dots wide. `x` and `y` count from the cell's middle.
fn on_box_line([up, right, down, left]: [u8; 4], x: i64, y: i64) -> bool {
    // For each arm: its kind, the two beside it, the one opposite, and the dot's place along and across it.
    let arms = [
        (up, [left, right], down, -y, x),
        (down, [left, right], up, y, x),
        (left, [up, down], right, -x, y),
        (right, [up, down], left, x, y),
    ];
    let band = arms.iter().any(|&(kind, beside, _, along, across)| {
        kind == 2 && across.abs() <= 1 && along >= -i64::from(beside.contains(&2))
    });
    let hollow = arms
        .iter()
        .any(|&(kind, _, _, along, across)| kind == 2 && across == 0 && along >= 0);
    let single = arms.iter().any(|&(kind, beside, opposite, along, across)| {
        let start = if beside == [2, 2] && opposite == 0 {
            1
        } else {
            -i64::from(beside.contains(&2))
        };
        kind == 1 && across == 0 && along >= start
    });
    single || (band && !hollow)
}
