//! Text at a point, justified and turned.

use std::borrow::Cow;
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

impl Anchor {
    /// How many halves of the text lie before the point.
    fn halves(self) -> i64 {
        match self {
            Self::Start => 0,
            Self::Middle => 1,
            Self::End => 2,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Orientation {
    #[default]
    Normal,
    /// The characters are upright, each below the last.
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
        let mut letters = letters
            .iter()
            .filter(|&&letter| letter != b' ')
            .map(u8::to_ascii_uppercase)
            .peekable();
        let mut next_of = |choices: &[u8]| letters.next_if(|letter| choices.contains(letter));
        let horizontal = match next_of(b"LCR") {
            Some(b'C') => Anchor::Middle,
            Some(b'R') => Anchor::End,
            _ => Anchor::Start,
        };
        let vertical = match next_of(b"TMB") {
            Some(b'M') => Anchor::Middle,
            Some(b'B') => Anchor::End,
            _ => Anchor::Start,
        };
        let orientation = match next_of(b"NVIUD") {
            Some(b'V') => Orientation::Stacked,
            Some(b'I') => Orientation::Inverted,
            Some(b'U') => Orientation::Upwards,
            Some(b'D') => Orientation::Downwards,
            _ => Orientation::Normal,
        };
        if letters.next().is_some() {
            return None;
        }
        Some(Self {
            horizontal,
            vertical,
            orientation,
        })
    }
}

/// A font, and the factor by which its characters are enlarged.
#[derive(Clone)]
pub struct Lettering {
    pub font: Arc<Font>,
    pub scale: u8,
}

impl Lettering {
    /// The width and height of a character.
    pub fn cell(&self) -> (i64, i64) {
        let (width, height) = self.font.size();
        let scale = i64::from(self.scale);
        (width * scale, height * scale)
    }
}

/// How the characters of one orientation are laid out. Each pair is a distance right and a distance
/// down.
struct Layout {
    /// The step from one character to the next.
    advance: (i64, i64),
    /// How far the text moves when it is anchored at its end on each axis. Anchored at its middle,
    /// it moves half as far.
    extent: (i64, i64),
    /// The step from the position of a character to the top left of its cell on the screen.
    to_corner: (i64, i64),
    /// How often each glyph is turned clockwise.
    quarter_turns: usize,
}

impl Layout {
    fn new(orientation: Orientation, (width, height): (i64, i64), count: i64) -> Self {
        match orientation {
            Orientation::Normal => Self {
                advance: (width, 0),
                extent: (-count * width, -height),
                to_corner: (0, 0),
                quarter_turns: 0,
            },
            Orientation::Stacked => Self {
                advance: (0, height),
                extent: (-width, -count * height),
                to_corner: (0, 0),
                quarter_turns: 0,
            },
            Orientation::Downwards => Self {
                advance: (0, width),
                extent: (height, -count * width),
                to_corner: (1 - height, 0),
                quarter_turns: 1,
            },
            Orientation::Inverted => Self {
                advance: (-width, 0),
                extent: (count * width, height),
                to_corner: (1 - width, 1 - height),
                quarter_turns: 2,
            },
            Orientation::Upwards => Self {
                advance: (0, -width),
                extent: (-height, count * width),
                to_corner: (0, -width),
                quarter_turns: 3,
            },
        }
    }
}

impl Display {
    /// Draws text, and returns the position of the character that would follow it.
    pub fn text(
        &mut self,
        at: Point,
        text: &[u8],
        lettering: &Lettering,
        justification: Justification,
        ink: Ink,
    ) -> Point {
        let layout = Layout::new(
            justification.orientation,
            lettering.cell(),
            text.len() as i64,
        );
        let mut position = at.moved(
            layout.extent.0 * justification.horizontal.halves() / 2,
            layout.extent.1 * justification.vertical.halves() / 2,
        );
        for &character in text {
            let mut glyph = Cow::Borrowed(lettering.font.glyph(character));
            for _ in 0..layout.quarter_turns {
                glyph = Cow::Owned(glyph.turned_clockwise());
            }
            let corner = position.moved(layout.to_corner.0, layout.to_corner.1);
            self.stamp(&glyph, corner, lettering.scale, ink);
            position = position.moved(layout.advance.0, layout.advance.1);
        }
        position
    }
}
