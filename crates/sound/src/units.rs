//! The units of sound: frames, their rate, and gain.

use std::time::Duration;

/// The mixer's sample rate, in frames per second.
pub const RATE: u32 = 44_100;

/// The left and the right sample, from -1 to 1.
pub(crate) type Frame = [f32; 2];

/// The number of complete frames in a length of time.
pub fn frames_in(length: Duration) -> u64 {
    let part = u64::from(length.subsec_nanos()) * u64::from(RATE) / 1_000_000_000;
    length
        .as_secs()
        .saturating_mul(RATE.into())
        .saturating_add(part)
}

/// The shortest time that holds this many frames.
pub fn length_of(frames: u64) -> Duration {
    let rate = u64::from(RATE);
    let nanoseconds = (frames % rate * 1_000_000_000).div_ceil(rate);
    Duration::new(frames / rate, nanoseconds as u32)
}

/// The gain at a volume from 0 to 100: a parabola that follows the board's steps.
pub(crate) fn gain(volume: u8) -> f32 {
    let share = f32::from(volume) / 100.0;
    share * (0.312 + 0.688 * share)
}
