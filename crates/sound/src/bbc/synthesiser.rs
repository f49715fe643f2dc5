//! Makes the sound of what a sequencer plays.

use super::sequencer::{CHANNELS, Sequencer};
use crate::units::{Frame, RATE};
use crate::waves::band_limited_square;

const NOISE: usize = 0;
/// The channel whose pitch two of the noises follow.
const TUNER: usize = 1;
/// What one step of a note's level adds. Four channels at their loudest just fit.
const GAIN_PER_LEVEL: f32 = 1.0 / 512.0;
/// The noise comes from a shift register of fifteen bits, which starts with only this one set.
const TOP_BIT: u16 = 1 << 14;

pub(crate) struct Synthesiser {
    sequencer: Sequencer,
    /// The cycles per frame at each pitch.
    steps: [f64; 256],
    /// Where each channel is in its cycle, from 0 to 1. A cycle of the noise is one shift.
    phases: [f64; CHANNELS],
    noise_register: u16,
    /// How many notes the noise channel had started when the register was last reset.
    noise_starts: Option<u32>,
}

impl Synthesiser {
    pub fn new() -> Self {
        // Pitch 89 is the A above middle C, and an octave has 48 steps.
        let hertz = |pitch: usize| 440.0 * ((pitch as f64 - 89.0) / 48.0).exp2();
        Self {
            sequencer: Sequencer::default(),
            steps: std::array::from_fn(|pitch| hertz(pitch) / f64::from(RATE)),
            phases: [0.0; CHANNELS],
            noise_register: TOP_BIT,
            noise_starts: None,
        }
    }

    /// Goes on from this state. The waves keep their phases, so that no note clicks.
    pub fn follow(&mut self, sequencer: Sequencer) {
        self.sequencer = sequencer;
    }

    pub fn next_frame(&mut self) -> Frame {
        let mut sum = 0.0;
        for number in 0..CHANNELS {
            let Some(sounding) = self.sequencer.channels[number].sounding else {
                continue;
            };
            let wave = match number {
                NOISE => self.noise(sounding.note.pitch),
                _ => self.tone(number, sounding.pitch()),
            };
            sum += wave * f32::from(sounding.level) * GAIN_PER_LEVEL;
        }
        self.sequencer.advance_to(self.sequencer.position() + 1);
        [sum; 2]
    }

    fn tone(&mut self, number: usize, pitch: u8) -> f32 {
        let step = self.steps[usize::from(pitch)];
        let phase = self.phases[number];
        self.phases[number] = (phase + step).fract();
        band_limited_square(phase, step)
    }

    /// The two low bits of `kind` choose the rate, and the next a hiss in place of a buzz.
    fn noise(&mut self, kind: u8) -> f32 {
        let starts = self.sequencer.channels[NOISE].starts;
        if self.noise_starts.replace(starts) != Some(starts) {
            self.noise_register = TOP_BIT;
            self.phases[NOISE] = 0.0;
        }
        self.phases[NOISE] += match (kind & 3, self.sequencer.channels[TUNER].pitch) {
            (3, None) => return 0.0,
            // The register shifts at both edges of the tone.
            (3, Some(pitch)) => 2.0 * self.steps[usize::from(pitch)],
            (rate, _) => 0.25 / f64::from(1 << rate),
        };
        if self.phases[NOISE] >= 1.0 {
            self.phases[NOISE] -= 1.0;
            let taps = if kind & 4 == 0 { 0b01 } else { 0b11 };
            let is_odd = (self.noise_register & taps).count_ones() % 2 == 1;
            self.noise_register >>= 1;
            self.noise_register |= u16::from(is_odd) * TOP_BIT;
        }
        if self.noise_register & 1 == 1 {
            1.0
        } else {
            -1.0
        }
    }
}
