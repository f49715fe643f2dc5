//! Boxes, titles and dividers, made of the line characters of code page 437.

use super::{Colours, Grid};
use crate::Rect;
use crate::font::{Weight, box_character};

/// Returns the character that joins a vertical line and a horizontal one, where `arms` says which
/// of up, right, down and left it has.
fn junction(vertical: Weight, horizontal: Weight, arms: [bool; 4]) -> u8 {
    let weights = [vertical, horizontal, vertical, horizontal];
    box_character(std::array::from_fn(|side| {
        arms[side].then_some(weights[side])
    }))
}

/// The arms of a vertical line that has a branch to the right, and of one with a branch to the left.
const BRANCH_RIGHT: [bool; 4] = [true, true, true, false];
const BRANCH_LEFT: [bool; 4] = [true, false, true, true];
const HORIZONTAL: [bool; 4] = [false, true, false, true];
const VERTICAL: [bool; 4] = [true, false, true, false];
const TOP_LEFT: [bool; 4] = [false, true, true, false];

/// Returns the places of the lines that cut a span into parts. The first parts take what is left
/// over.
pub(super) fn dividing_lines(start: i64, span: i64, parts: i64) -> Vec<i64> {
    let line = |part: i64| start + part * (span / parts) + part.min(span % parts);
    (0..=parts).map(line).collect()
}

impl Grid {
    /// Draws vertical lines at `xs` and horizontal ones at `ys`, joined where they meet. Each list
    /// must rise, and have at least two places.
    pub(super) fn draw_lattice(
        &mut self,
        xs: &[i64],
        ys: &[i64],
        weight: Weight,
        colours: Colours,
    ) {
        let [left, right] = [xs[0], xs[xs.len() - 1]];
        let [top, bottom] = [ys[0], ys[ys.len() - 1]];
        let cell = |arms| colours.cell(junction(weight, weight, arms));
        for &x in xs {
            self.fill(Rect::new(x, top, 1, bottom - top), cell(VERTICAL));
        }
        for &y in ys {
            self.fill(Rect::new(left, y, right - left, 1), cell(HORIZONTAL));
            for &x in xs {
                self.set(x, y, cell([y > top, x < right, y < bottom, x > left]));
            }
        }
    }

    /// As on the board, only a top left corner shows that a panel's border is double.
    fn weight_round(&self, inside: Rect) -> Weight {
        let corner = self
            .get(inside.left - 1, inside.top - 1)
            .unwrap_or_default();
        if corner.character() == junction(Weight::Double, Weight::Double, TOP_LEFT) {
            Weight::Double
        } else {
            Weight::Single
        }
    }

    /// Centres as much of a title as fits in the border above an area, between two stops.
    pub(super) fn draw_title(&mut self, inside: Rect, title: &[u8], colours: Colours) {
        let weight = self.weight_round(inside);
        let length = (inside.width() - 2).clamp(0, title.len() as i64);
        let start = inside.left + (inside.width() - length) / 2;
        let mut characters = vec![junction(Weight::Single, weight, BRANCH_LEFT)];
        characters.extend(&title[..length as usize]);
        characters.push(junction(Weight::Single, weight, BRANCH_RIGHT));
        for (x, character) in (start - 1..).zip(characters) {
            if inside.columns().contains(&x) {
                self.set(x, inside.top - 1, colours.cell(character));
            }
        }
    }

    /// Draws a line across one row of an area, and joins it to the border on both sides.
    pub(super) fn draw_divider(
        &mut self,
        inside: Rect,
        row: i64,
        weight: Weight,
        colours: Colours,
    ) {
        let border = self.weight_round(inside);
        let cell = |arms| colours.cell(junction(border, weight, arms));
        let y = inside.top + row;
        self.set(inside.left - 1, y, cell(BRANCH_RIGHT));
        self.fill(
            Rect::new(inside.left, y, inside.width(), 1),
            cell(HORIZONTAL),
        );
        self.set(inside.right, y, cell(BRANCH_LEFT));
    }
}
