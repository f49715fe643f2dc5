//! Finds a game's frames.
//!
//! A frame ends at a statement that shows or clears the screen, waits, or polls the keys, if
//! something has been drawn since that statement last did so. Of all such statements, the one that
//! has ended the most frames gives the rate.

use hotline_syntax::StatementId;
use rustc_hash::FxHashMap;
use std::time::Duration;

/// Fewer frames than this are a title and a few pictures.
const MIN_FRAMES: u64 = 5;
/// A game may poll or wait several times between the drawings of one frame, so a statement that
/// shows the frame counts this many times as much.
const PREFERENCE_FOR_SHOWING: u64 = 4;

#[derive(Default)]
pub(super) struct Frames {
    /// How many statements have drawn.
    pub drawings: u64,
    ends: FxHashMap<StatementId, FrameEnd>,
}

/// A statement that has ended frames.
#[derive(Clone, Copy, Default)]
pub(crate) struct FrameEnd {
    pub count: u64,
    /// The board clock at the end of its first frame and of its last.
    pub first: Duration,
    pub last: Duration,
    shows: bool,
    /// How many statements had drawn at the end of its last frame.
    drawings: u64,
}

impl Frames {
    pub fn note_end(&mut self, at: StatementId, shows: bool, now: Duration) {
        let end = self.ends.entry(at).or_default();
        if end.drawings == self.drawings {
            return;
        }
        *end = FrameEnd {
            count: end.count + 1,
            first: if end.count == 0 { now } else { end.first },
            last: now,
            shows,
            drawings: self.drawings,
        };
    }

    pub fn best(&self) -> Option<(StatementId, FrameEnd)> {
        let ends = self.ends.iter().map(|(&at, &end)| (at, end));
        let frequent = ends.filter(|(_, end)| end.count >= MIN_FRAMES && end.last > end.first);
        frequent.max_by_key(|&(at, end)| {
            let preference = if end.shows { PREFERENCE_FOR_SHOWING } else { 1 };
            (end.count * preference, at)
        })
    }
}
