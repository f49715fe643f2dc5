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
            Wave::PeriodicNoise => noise(step as u32),
            Wave::Noise => noise(self.cycles),
            Wave::Table(table) => (f32::from(table[step].min(4095)) - 2000.0) / 1900.0,
        }
    }
}

/// A level from -1 to 1 that looks random, and is the same in every run.
pub(crate) fn noise(index: u32) -> f32 {
    let mix = |bits: u32| (bits ^ (bits >> 15)).wrapping_mul(0x9E37_79B1);
    mix(mix(mix(index.wrapping_add(1)))) as i32 as f32 / i32::MAX as f32
}
