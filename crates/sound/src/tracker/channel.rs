//! One channel of a module: its notes, and the effects that bend them.

use super::effect::extended::{
    FINE_SLIDE_DOWN, FINE_SLIDE_UP, FINE_VOLUME_DOWN, FINE_VOLUME_UP, GLISSANDO, NOTE_CUT,
    NOTE_DELAY, RETRIGGER, SET_FINETUNE, TREMOLO_SHAPE, VIBRATO_SHAPE,
};
use super::effect::{
    ARPEGGIO, EXTENDED, GLIDE, GLIDE_AND_VOLUME_SLIDE, SAMPLE_OFFSET, SET_VOLUME, SLIDE_DOWN,
    SLIDE_UP, TREMOLO, VIBRATO, VIBRATO_AND_VOLUME_SLIDE, VOLUME_SLIDE,
};
use super::module::{Cell, FULL_VOLUME, Module, signed_digit};
use crate::units::RATE;
use crate::waves::noise;
use std::f32::consts::TAU;

/// The frequency of the Amiga's sound clock. A period is the number of its cycles between two
/// levels of a sample.
const CLOCK: f64 = 3_546_895.0;
/// The period of the highest note that a slide may reach.
const MIN_PERIOD: f32 = 113.0;
/// The period of the lowest note that a slide may reach.
const MAX_PERIOD: f32 = 856.0;

/// A sample as it is being played.
#[derive(Clone, Copy, Default)]
pub struct Playback {
    pub sample: Option<usize>,
    pub position: f64,
    pub step: f64,
    pub volume: f32,
    pub repeats: bool,
}

impl Playback {
    /// How far through its sample a note of this period moves in each frame.
    pub fn step_for(period: f32) -> f64 {
        if period < 1.0 {
            0.0
        } else {
            CLOCK / f64::from(period) / f64::from(RATE)
        }
    }

    /// Returns the level for the next frame. At full volume it spans a quarter of the mixer's
    /// range.
    pub fn next_level(&mut self, module: &Module) -> f32 {
        let Some(sample) = self.sample.and_then(|number| module.samples.get(number)) else {
            return 0.0;
        };
        if self.repeats
            && let Some(repeat) = &sample.repeat
            && self.position >= repeat.end as f64
        {
            let overshoot = self.position - repeat.end as f64;
            self.position = repeat.start as f64 + overshoot % repeat.len() as f64;
        }
        let index = self.position as usize;
        let level = sample.levels.get(index).copied().unwrap_or(0);
        self.position += self.step;
        f32::from(level) * self.volume / 32768.0
    }
}

/// The low-frequency oscillator of a vibrato or a tremolo.
#[derive(Clone, Copy, Default)]
struct Modulator {
    /// The low two bits choose a sine, a ramp, a square or noise. Adding 4 keeps the phase when a
    /// note starts.
    shape: u8,
    speed: u8,
    depth: u8,
    /// The position within the cycle, in 64ths.
    phase: u8,
}

impl Modulator {
    /// Sets the speed and the depth. A value of 0 keeps the last setting.
    fn set(&mut self, speed: u8, depth: u8) {
        if speed != 0 {
            self.speed = speed;
        }
        if depth != 0 {
            self.depth = depth;
        }
    }

    fn restart(&mut self) {
        if self.shape & 4 == 0 {
            self.phase = 0;
        }
    }

    fn next_offset(&mut self) -> f32 {
        let phase = f32::from(self.phase) / 64.0;
        let level = match self.shape & 3 {
            0 => (phase * TAU).sin(),
            1 => 1.0 - 2.0 * phase,
            2 => (0.499 - phase).signum(),
            _ => noise(self.phase.into()),
        };
        self.phase = (self.phase + self.speed) % 64;
        level * f32::from(self.depth)
    }
}

#[derive(Clone, Default)]
pub struct Channel {
    pub playback: Playback,
    /// The sample that the next note plays.
    sample: Option<usize>,
    finetune: i8,
    period: f32,
    volume: f32,
    glide_target: f32,
    glide_speed: f32,
    glides_by_semitones: bool,
    /// The last sample offset that was given, in units of 256 levels.
    offset: u8,
    vibrato: Modulator,
    tremolo: Modulator,
}

impl Channel {
    pub fn tick(&mut self, module: &Module, cell: Cell, tick: u32) {
        let note_tick = if let (EXTENDED, NOTE_DELAY, delay) = cell.digits() {
            delay.into()
        } else {
            0
        };
        if tick == note_tick {
            self.take_note(module, cell);
        }
        if tick == 0 {
            self.begin_effect(cell);
        } else {
            self.continue_effect(cell);
        }
        match cell.digits() {
            (EXTENDED, RETRIGGER, every @ 1..) if tick.is_multiple_of(every.into()) => {
                self.playback.position = 0.0
            }
            (EXTENDED, NOTE_CUT, cut) if tick == u32::from(cut) => self.volume = 0.0,
            _ => {}
        }
        self.update_playback(cell, tick);
    }

    fn take_note(&mut self, module: &Module, cell: Cell) {
        if let Some(number) = usize::from(cell.sample).checked_sub(1) {
            self.sample = Some(number);
            let sample = module.samples.get(number);
            self.volume = sample.map_or(0.0, |sample| sample.volume.into());
            self.finetune = sample.map_or(0, |sample| sample.finetune);
        }
        match cell.digits() {
            (EXTENDED, SET_FINETUNE, digit) => self.finetune = signed_digit(digit),
            (SAMPLE_OFFSET, ..) if cell.parameter != 0 => self.offset = cell.parameter,
            _ => {}
        }
        if cell.period == 0 {
            return;
        }
        let period = raised(cell.period.into(), f32::from(self.finetune) / 8.0);
        if matches!(cell.effect, GLIDE | GLIDE_AND_VOLUME_SLIDE) {
            self.glide_target = period;
            return;
        }
        self.period = period;
        let position = if cell.effect == SAMPLE_OFFSET {
            f64::from(self.offset) * 256.0
        } else {
            0.0
        };
        self.playback = Playback {
            sample: self.sample,
            position,
            repeats: true,
            ..self.playback
        };
        self.vibrato.restart();
        self.tremolo.restart();
    }

    fn begin_effect(&mut self, cell: Cell) {
        match cell.digits() {
            (GLIDE, ..) if cell.parameter != 0 => self.glide_speed = cell.parameter.into(),
            (VIBRATO, speed, depth) => self.vibrato.set(speed, depth),
            (TREMOLO, speed, depth) => self.tremolo.set(speed, depth),
            (SET_VOLUME, ..) => self.volume = cell.parameter.min(FULL_VOLUME).into(),
            (EXTENDED, FINE_SLIDE_UP, by) => self.slide_up(by),
            (EXTENDED, FINE_SLIDE_DOWN, by) => self.slide_down(by),
            (EXTENDED, GLISSANDO, is_on) => self.glides_by_semitones = is_on != 0,
            (EXTENDED, VIBRATO_SHAPE, shape) => self.vibrato.shape = shape,
            (EXTENDED, TREMOLO_SHAPE, shape) => self.tremolo.shape = shape,
            (EXTENDED, FINE_VOLUME_UP, up) => self.slide_volume(up, 0),
            (EXTENDED, FINE_VOLUME_DOWN, down) => self.slide_volume(0, down),
            _ => {}
        }
    }

    fn continue_effect(&mut self, cell: Cell) {
        let (effect, up, down) = cell.digits();
        match effect {
            SLIDE_UP => self.slide_up(cell.parameter),
            SLIDE_DOWN => self.slide_down(cell.parameter),
            GLIDE | GLIDE_AND_VOLUME_SLIDE if self.glide_target > 0.0 => {
                let distance = self.glide_target - self.period;
                self.period += distance.clamp(-self.glide_speed, self.glide_speed);
            }
            _ => {}
        }
        if matches!(
            effect,
            GLIDE_AND_VOLUME_SLIDE | VIBRATO_AND_VOLUME_SLIDE | VOLUME_SLIDE
        ) {
            self.slide_volume(up, down);
        }
    }

    fn slide_up(&mut self, by: u8) {
        self.period = (self.period - f32::from(by)).max(MIN_PERIOD.min(self.period));
    }

    fn slide_down(&mut self, by: u8) {
        self.period = (self.period + f32::from(by)).min(MAX_PERIOD.max(self.period));
    }

    fn slide_volume(&mut self, up: u8, down: u8) {
        let change = if up > 0 {
            f32::from(up)
        } else {
            -f32::from(down)
        };
        self.volume = clamp_volume(self.volume + change);
    }

    /// Sets the pitch and the volume that are heard, with the effects that last for this tick only.
    fn update_playback(&mut self, cell: Cell, tick: u32) {
        let mut period = self.period;
        let mut volume = self.volume;
        match cell.digits() {
            (ARPEGGIO, second, third) => {
                let semitones = [0, second, third][tick as usize % 3];
                period = raised(period, semitones.into());
            }
            (GLIDE | GLIDE_AND_VOLUME_SLIDE, ..) if self.glides_by_semitones && period >= 1.0 => {
                let semitones = 12.0 * (MAX_PERIOD / period).log2();
                period = raised(MAX_PERIOD, semitones.round());
            }
            (VIBRATO | VIBRATO_AND_VOLUME_SLIDE, ..) if tick > 0 => {
                period += 2.0 * self.vibrato.next_offset()
            }
            (TREMOLO, ..) if tick > 0 => {
                volume = clamp_volume(volume + 4.0 * self.tremolo.next_offset())
            }
            _ => {}
        }
        self.playback.step = Playback::step_for(period);
        self.playback.volume = volume;
    }
}

/// The period of the note that is `semitones` higher.
fn raised(period: f32, semitones: f32) -> f32 {
    period * (-semitones / 12.0).exp2()
}

fn clamp_volume(volume: f32) -> f32 {
    volume.clamp(0.0, FULL_VOLUME.into())
}
