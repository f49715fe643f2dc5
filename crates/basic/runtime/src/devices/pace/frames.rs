//! Tells an animation from a computation by its frames.

use std::time::Duration;

/// A frame with more drawing commands than this would take a board over a second.
const MAX_DRAWN: u64 = 20_000;
/// A program that works for this long on the board without ending a frame is computing.
const MAX_WORK: Duration = Duration::from_secs(1);
/// This many frames in a row make an animation.
const FIRST_THRESHOLD: u32 = 3;
/// An animation that turns to computing within this many frames was most likely never one.
const MIN_PROVEN: u32 = 10;
/// After each such mistake, the threshold grows by this factor.
const BACK_OFF: u32 = 4;

pub(super) struct Frames {
    /// The frames since the program last computed.
    count: u32,
    threshold: u32,
    /// The board's time at work when the present frame was first seen.
    started: Option<Duration>,
}

impl Default for Frames {
    fn default() -> Self {
        Self {
            count: 0,
            threshold: FIRST_THRESHOLD,
            started: None,
        }
    }
}

impl Frames {
    /// Ends a frame of this many drawing commands, and returns whether that changes the verdict.
    pub fn end(&mut self, drawn: u64) -> bool {
        let was_animation = self.count >= self.threshold;
        self.started = None;
        self.count = match drawn {
            0 => self.count,
            1..=MAX_DRAWN => self.count.saturating_add(1),
            _ => 0,
        };
        was_animation != (self.count >= self.threshold)
    }

    /// Gives the verdict. `worked` is the board's time at work, which only a paced run knows.
    pub fn is_animation(&mut self, worked: Option<Duration>) -> bool {
        if let Some(worked) = worked
            && worked.saturating_sub(*self.started.get_or_insert(worked)) > MAX_WORK
        {
            let was_mistake = self.count.saturating_sub(self.threshold) < MIN_PROVEN;
            self.threshold = if was_mistake {
                self.threshold.saturating_mul(BACK_OFF)
            } else {
                FIRST_THRESHOLD
            };
            self.count = 0;
            self.started = None;
        }
        self.count >= self.threshold
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn frames_until_paced(frames: &mut Frames) -> u32 {
        (1..1000).find(|_| frames.end(50)).unwrap()
    }

    fn compute(frames: &mut Frames) {
        assert!(frames.is_animation(Some(Duration::ZERO)));
        assert!(!frames.is_animation(Some(2 * MAX_WORK)));
    }

    #[test]
    fn empty_and_huge_frames_make_no_animation() {
        let mut frames = Frames::default();
        for drawn in [0, 0, 0, 0, 5, 5, 100_000, 5, 5, 100_000] {
            frames.end(drawn);
            assert!(!frames.is_animation(None));
        }
    }

    #[test]
    fn only_a_program_that_keeps_computing_has_to_show_more_frames() {
        let mut frames = Frames::default();
        for wanted in [3, 12, 48] {
            assert_eq!(frames_until_paced(&mut frames), wanted);
            compute(&mut frames);
        }
        for _ in 0..300 {
            frames.end(50);
        }
        compute(&mut frames);
        assert_eq!(frames_until_paced(&mut frames), 3);
    }
}
