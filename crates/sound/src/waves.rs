//! The oscillators of tones and voices.

use crate::units::{Frame, RATE, gain};
use std::f32::consts::TAU;
use std::sync::Arc;

pub const VOICES: usize = 4;
/// The board's waves stop a little short of full scale.
const PEAK: f32 = 0.93;
const STEPS: usize = 4096;

/// One cycle of a wave, in levels from 0 to 4095.
pub type WaveTable = [u16; STEPS];

#[derive(Clone, Default, PartialEq)]
pub enum Wave {
    #[default]
    Off,
    Sine,
    Square,
    Triangle,
    Sawtooth,
    /// A square wave whose edges are rounded, so that high notes have fewer false tones.
    BandLimitedSquare,
    BandLimitedSawtooth,
    /// Noise whose random levels are the same in every cycle.
    PeriodicNoise,
    /// Noise whose random levels are each held for as many frames as the frequency says.
    Noise,
    Table(Arc<WaveTable>),
}

#[derive(Clone, Default)]
pub struct Voice {
    pub wave: Wave,
    pub hertz: f64,
    /// The volume, from 0 to 25. At 25, four voices together just fit without clipping.
    pub volume: u8,
}

#[derive(Default)]
pub(crate) struct Oscillator {
    wave: Wave,
    /// The number of cycles per frame.
    step: f64,
    /// The position within the current cycle, from 0 to 1.
    phase: f64,
    cycles: u32,
    gain: f32,
}

impl Oscillator {
    pub fn set_tone(&mut self, hertz: f64) {
        self.set(Wave::Sine, hertz / f64::from(RATE), 1.0);
    }

    pub fn set_voice(&mut self, voice: &Voice) {
        let is_noise = voice.wave == Wave::Noise;
        let step = if is_noise {
            1.0 / voice.hertz.floor().max(1.0)
        } else {
            voice.hertz / f64::from(RATE)
        };
        let volume = u16::from(voice.volume.min(25)) * 41 / 25;
        self.set(voice.wave.clone(), step, gain(volume as u8));
    }

    /// Changes the sound. An unchanged wave keeps its phase, so that a change of pitch does not
    /// click.
    fn set(&mut self, wave: Wave, step: f64, gain: f32) {
        if wave != self.wave {
            self.phase = 0.0;
        }
        self.wave = wave;
        self.step = step;
        self.gain = gain * PEAK;
    }

    /// Adds the oscillator's output to one side of the frames.
    pub fn add_to(&mut self, frames: &mut [Frame], side: usize) {
        if self.wave == Wave::Off {
            return;
        }
        for frame in frames {
            frame[side] += self.level() * self.gain;
            self.phase += self.step;
            if self.phase >= 1.0 {
                self.phase = self.phase.fract();
                self.cycles = self.cycles.wrapping_add(1);
            }
        }
    }

    fn level(&self) -> f32 {
        let phase = self.phase as f32;
        let step = (self.phase * STEPS as f64) as usize % STEPS;
        match &self.wave {
            Wave::Off => 0.0,
            Wave::Sine => (phase * TAU).sin(),
            Wave::Square => (0.5 - phase).signum(),
            Wave::Triangle => 1.0 - 4.0 * ((phase + 0.25).fract() - 0.5).abs(),
            Wave::Sawtooth => 2.0 * phase - 1.0,
            Wave::BandLimitedSquare => band_limited_square(self.phase, self.step),
            Wave::BandLimitedSawtooth => 2.0 * phase - 1.0 - rounding(self.phase, self.step),
            Wave::PeriodicNoise => noise(step as u32),
            Wave::Noise => noise(self.cycles),
            Wave::Table(table) => (f32::from(table[step].min(4095)) - 2000.0) / 1900.0,
        }
    }
}

/// Returns what to add to a wave to round off a rise from -1 to 1 at phase 0. It is a parabola in
/// the frame on each side of the rise, which is known as a polynomial band-limited step.
fn rounding(phase: f64, step: f64) -> f32 {
    let after = (1.0 - phase / step).max(0.0);
    let before = (1.0 - (1.0 - phase) / step).max(0.0);
    (before * before - after * after) as f32
}

/// Returns the level of a square wave at a phase from 0 to 1, which advances by `step` a frame.
pub(crate) fn band_limited_square(phase: f64, step: f64) -> f32 {
    let plain = if phase < 0.5 { 1.0 } else { -1.0 };
    plain + rounding(phase, step) - rounding((phase + 0.5).fract(), step)
}

/// A level from -1 to 1 that looks random, and is the same in every run.
pub(crate) fn noise(index: u32) -> f32 {
    let mix = |bits: u32| (bits ^ (bits >> 15)).wrapping_mul(0x9E37_79B1);
    mix(mix(mix(index.wrapping_add(1)))) as i32 as f32 / i32::MAX as f32
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Returns the strength of one frequency in a second of a wave at 5 kHz.
    fn strength(wave: Wave, hertz: f64) -> f64 {
        let mut oscillator = Oscillator::default();
        oscillator.set(wave, 5000.0 / f64::from(RATE), 1.0);
        let mut frames = vec![Frame::default(); RATE as usize];
        oscillator.add_to(&mut frames, 0);
        let mut sums = [0.0; 2];
        for (at, frame) in frames.iter().enumerate() {
            let angle = std::f64::consts::TAU * hertz * at as f64 / f64::from(RATE);
            sums[0] += f64::from(frame[0]) * angle.cos();
            sums[1] += f64::from(frame[0]) * angle.sin();
        }
        sums[0].hypot(sums[1])
    }

    #[test]
    fn band_limiting_keeps_the_note_and_weakens_its_aliases() {
        let alias_of_seventh_harmonic = f64::from(RATE) - 35_000.0;
        for (plain, limited) in [
            (Wave::Square, Wave::BandLimitedSquare),
            (Wave::Sawtooth, Wave::BandLimitedSawtooth),
        ] {
            let ratio = |hertz| strength(limited.clone(), hertz) / strength(plain.clone(), hertz);
            assert!((0.9..1.0).contains(&ratio(5000.0)));
            assert!(ratio(alias_of_seventh_harmonic) < 0.1);
        }
    }
}
