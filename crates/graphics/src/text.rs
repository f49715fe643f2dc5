//! Text at a point, justified and turned.

use std::sync::Arc;

use crate::font::Font;
use crate::{Display, Ink, Point};

/// Which part of the text lies at the point, along one axis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Anchor {
    #[default]
    Start,
    Middle,
    End,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Orientation {
    #[default]
    Normal,
    /// Upright characters, each below the last.
    Stacked,
    Inverted,
    Upwards,
    Downwards,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Justification {
    pub horizontal: Anchor,
    pub vertical: Anchor,
    pub orientation: Orientation,
}

impl Justification {
    /// Reads up to three letters in this order: one of `LCR`, one of `TMB` and one of `NVIUD`.
    pub fn parse(letters: &[u8]) -> Option<Self> {
        use Orientation::{Downwards, Inverted, Normal, Stacked, Upwards};
        let mut letters = letters
            .iter()
            .filter(|&&letter| letter != b' ')
            .map(u8::to_ascii_uppercase)
            .peekable();
        let mut choose = |choices: &[u8]| {
            let letter = letters.next_if(|letter| choices.contains(letter));
            choices
                .iter()
                .position(|&choice| Some(choice) == letter)
                .unwrap_or(0)
        };
        let anchors = [Anchor::Start, Anchor::Middle, Anchor::End];
        let horizontal = anchors[choose(b"LCR")];
        let vertical = anchors[choose(b"TMB")];
        let orientation = [Normal, Stacked, Inverted, Upwards, Downwards][choose(b"NVIUD")];
        letters.next().is_none().then_some(Self {
            horizontal,
            vertical,
            orientation,
        })
    }
}

/// A font at a size.
#[derive(Clone)]
pub struct Lettering {
    pub font: Arc<Font>,
    pub scale: u8,
}

impl Lettering {
    /// The width and height of a character.
    pub fn cell(&self) -> (i64, i64) {
        let (width, height) = self.font.size();
        (
            width * i64::from(self.scale),
            height * i64::from(self.scale),
        )
    }
}

/// How characters of one orientation are laid out.
struct Flow {
    /// From one character to the next.
    advance: (i64, i64),
    /// How the text moves for each half of its width and height that lies before the anchor.
    extent: (i64, i64),
    /// From the place of a character to the top left of its cell on the screen.
    to_corner: (i64, i64),
    quarter_turns: usize,
}

impl Flow {
    fn new(orientation: Orientation, (width, height): (i64, i64), count: i64) -> Self {
        let (advance, extent, to_corner, quarter_turns) = match orientation {
            Orientation::Normal => ((width, 0), (-count * width, -height), (0, 0), 0),
            Orientation::Stacked => ((0, height), (-width, -count * height), (0, 0), 0),
            Orientation::Downwards => ((0, width), (height, -count * width), (1 - height, 0), 1),
            Orientation::Inverted => (
                (-width, 0),
                (count * width, height),
                (1 - width, 1 - height),
                2,
            ),
            Orientation::Upwards => ((0, -width), (-height, count * width), (0, -width), 3),
        };
        Self {
            advance,
            extent,
            to_corner,
            quarter_turns,
        }
    }
}

impl Display {
    /// Returns the place of the character that would follow.
    pub fn text(
        &mut self,
        at: Point,
        text: &[u8],
        lettering: &Lettering,
        how: Justification,
        ink: Ink,
    ) -> Point {
        let flow = Flow::new(how.orientation, lettering.cell(), text.len() as i64);
        let mut place = at.moved(
            flow.extent.0 * how.horizontal as i64 / 2,
            flow.extent.1 * how.vertical as i64 / 2,
        );
        for &character in text {
            let mut glyph = std::borrow::Cow::Borrowed(lettering.font.glyph(character));
            for _ in 0..flow.quarter_turns {
                glyph = std::borrow::Cow::Owned(glyph.turned_clockwise());
            }
            self.stamp(
                &glyph,
                place.moved(flow.to_corner.0, flow.to_corner.1),
                lettering.scale,
                ink,
            );
            place = place.moved(flow.advance.0, flow.advance.1);
        }
        place
    }
}
