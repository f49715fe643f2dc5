//! The mixer behind MMBasic's PLAY.
//!
//! A program says what is to be heard as a series of [`Change`]s. How long each sound lasts is known without
//! making it, so only something that listens needs a [`Mixer`].

mod clip;
mod mixer;
mod tracker;
mod waves;

pub use clip::Clip;
pub use mixer::{Change, Mixer};
pub use tracker::Module;
pub use waves::{VOICES, Voice, Wave, WaveTable};

use std::time::Duration;

/// Frames a second.
pub const RATE: u32 = 44_100;

/// The left and the right sample, from -1 to 1.
type Frame = [f32; 2];

/// Why a file cannot be played.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BadFile(&'static str);

impl std::fmt::Display for BadFile {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(self.0)
    }
}

impl std::error::Error for BadFile {}

/// The whole frames in a length of time.
pub fn frames_in(length: Duration) -> u64 {
    let part = u64::from(length.subsec_nanos()) * u64::from(RATE) / 1_000_000_000;
    length
        .as_secs()
        .saturating_mul(RATE.into())
        .saturating_add(part)
}

/// The shortest time that holds so many frames.
pub fn length_of(frames: u64) -> Duration {
    let rate = u64::from(RATE);
    Duration::new(
        frames / rate,
        (frames % rate * 1_000_000_000).div_ceil(rate) as u32,
    )
}

/// The gain at a volume from 0 to 100: a parabola that follows the board's steps.
fn gain(volume: u8) -> f32 {
    let share = f32::from(volume) / 100.0;
    share * (0.312 + 0.688 * share)
}
