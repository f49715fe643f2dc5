//! The colours of a closed shape.

use crate::Rgb;

/// How a closed shape is coloured.
#[derive(Clone, Copy)]
pub struct Style {
    pub edge: Rgb,
    pub fill: Option<Rgb>,
}

impl Style {
    pub(crate) fn outline(edge: Rgb) -> Self {
        Self { edge, fill: None }
    }

    pub(crate) fn solid(colour: Rgb) -> Self {
        Self {
            edge: colour,
            fill: Some(colour),
        }
    }
}
