//! One channel of a module: its notes, and the effects that bend them.

use super::{Cell, FULL_VOLUME, Module, signed_digit};
use crate::RATE;
use crate::waves::noise;

/// A period counts the beats of the Amiga's sound clock between two levels.
const CLOCK: f64 = 3_546_895.0;
/// How far a slide may go.
const PERIODS: (f32, f32) = (113.0, 856.0);

/// A sample as it is being played.
#[derive(Clone, Copy, Default)]
pub struct Sounding {
    pub sample: Option<usize>,
    pub position: f64,
    pub step: f64,
    pub volume: f32,
    pub repeats: bool,
}

impl Sounding {
    pub fn step_for(period: f32) -> f64 {
        if period < 1.0 {
            0.0
        } else {
            CLOCK / f64::from(period) / f64::from(RATE)
        }
    }

    /// At full volume, a quarter of the whole range.
    pub fn next_level(&mut self, module: &Module) -> f32 {
        let Some(sample) = self.sample.and_then(|number| module.samples.get(number)) else {
            return 0.0;
        };
        if let Some(repeat) = sample.repeat.as_ref().filter(|_| self.repeats)
            && self.position >= repeat.end as f64
        {
            self.position =
                repeat.start as f64 + (self.position - repeat.end as f64) % repeat.len() as f64;
        }
        let level = sample
            .levels
            .get(self.position as usize)
            .copied()
            .unwrap_or(0);
        self.position += self.step;
        f32::from(level) * self.volume / 32768.0
    }
}

/// A vibrato or a tremolo.
#[derive(Clone, Copy, Default)]
struct Wobble {
    shape: u8,
    speed: u8,
    depth: u8,
    /// In 64ths of a cycle.
    phase: u8,
}

impl Wobble {
    /// A digit of 0 keeps the last setting.
    fn set(&mut self, speed: u8, depth: u8) {
        self.speed = if speed == 0 { self.speed } else { speed };
        self.depth = if depth == 0 { self.depth } else { depth };
    }

    fn restart(&mut self) {
        if self.shape & 4 == 0 {
            self.phase = 0;
        }
    }

    fn next_offset(&mut self) -> f32 {
        let phase = f32::from(self.phase) / 64.0;
        let level = match self.shape & 3 {
            0 => (phase * std::f32::consts::TAU).sin(),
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
    pub sounding: Sounding,
    /// The one that the next note plays.
    sample: Option<usize>,
    finetune: i8,
    period: f32,
    volume: f32,
    glide_target: f32,
    glide_speed: f32,
    glides_by_semitones: bool,
    offset: u8,
    vibrato: Wobble,
    tremolo: Wobble,
}

impl Channel {
    pub fn tick(&mut self, module: &Module, cell: Cell, tick: u32) {
        let note_tick = if let (0xE, 0xD, delay) = cell.digits() {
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
            (0xE, 0x9, every @ 1..) if tick.is_multiple_of(every.into()) => {
                self.sounding.position = 0.0
            }
            (0xE, 0xC, cut) if tick == u32::from(cut) => self.volume = 0.0,
            _ => {}
        }
        self.sound(cell, tick);
    }

    fn take_note(&mut self, module: &Module, cell: Cell) {
        if let Some(number) = usize::from(cell.sample).checked_sub(1) {
            self.sample = Some(number);
            let sample = module.samples.get(number);
            (self.volume, self.finetune) =
                sample.map_or((0.0, 0), |it| (it.volume.into(), it.finetune));
        }
        match cell.digits() {
            (0xE, 0x5, digit) => self.finetune = signed_digit(digit),
            (0x9, ..) if cell.parameter != 0 => self.offset = cell.parameter,
            _ => {}
        }
        if cell.period == 0 {
            return;
        }
        let period = raised(cell.period.into(), f32::from(self.finetune) / 8.0);
        if matches!(cell.effect, 0x3 | 0x5) {
            self.glide_target = period;
            return;
        }
        self.period = period;
        let position = if cell.effect == 0x9 {
            f64::from(self.offset) * 256.0
        } else {
            0.0
        };
        self.sounding = Sounding {
            sample: self.sample,
            position,
            repeats: true,
            ..self.sounding
        };
        self.vibrato.restart();
        self.tremolo.restart();
    }

    fn begin_effect(&mut self, cell: Cell) {
        match cell.digits() {
            (0x3, ..) if cell.parameter != 0 => self.glide_speed = cell.parameter.into(),
            (0x4, speed, depth) => self.vibrato.set(speed, depth),
            (0x7, speed, depth) => self.tremolo.set(speed, depth),
            (0xC, ..) => self.volume = cell.parameter.min(FULL_VOLUME).into(),
            (0xE, 0x1, by) => self.slide_up(by),
            (0xE, 0x2, by) => self.slide_down(by),
            (0xE, 0x3, is_on) => self.glides_by_semitones = is_on != 0,
            (0xE, 0x4, shape) => self.vibrato.shape = shape,
            (0xE, 0x7, shape) => self.tremolo.shape = shape,
            (0xE, 0xA, up) => self.slide_volume(up, 0),
            (0xE, 0xB, down) => self.slide_volume(0, down),
            _ => {}
        }
    }

    fn continue_effect(&mut self, cell: Cell) {
        let (effect, up, down) = cell.digits();
        match effect {
            0x1 => self.slide_up(cell.parameter),
            0x2 => self.slide_down(cell.parameter),
            0x3 | 0x5 if self.glide_target > 0.0 => {
                self.period +=
                    (self.glide_target - self.period).clamp(-self.glide_speed, self.glide_speed);
            }
            _ => {}
        }
        if matches!(effect, 0x5 | 0x6 | 0xA) {
            self.slide_volume(up, down);
        }
    }

    fn slide_up(&mut self, by: u8) {
        self.period = (self.period - f32::from(by)).max(PERIODS.0.min(self.period));
    }

    fn slide_down(&mut self, by: u8) {
        self.period = (self.period + f32::from(by)).min(PERIODS.1.max(self.period));
    }

    fn slide_volume(&mut self, up: u8, down: u8) {
        self.volume = audible(
            self.volume
                + if up > 0 {
                    f32::from(up)
                } else {
                    -f32::from(down)
                },
        );
    }

    /// Adds the effects that last for this tick only.
    fn sound(&mut self, cell: Cell, tick: u32) {
        let mut period = self.period;
        let mut volume = self.volume;
        match cell.digits() {
            (0x0, second, third) => {
                period = raised(period, [0, second, third][tick as usize % 3].into())
            }
            (0x3 | 0x5, ..) if self.glides_by_semitones && period >= 1.0 => {
                period = raised(PERIODS.1, (12.0 * (PERIODS.1 / period).log2()).round());
            }
            (0x4 | 0x6, ..) if tick > 0 => period += 2.0 * self.vibrato.next_offset(),
            (0x7, ..) if tick > 0 => volume = audible(volume + 4.0 * self.tremolo.next_offset()),
            _ => {}
        }
        self.sounding.step = Sounding::step_for(period);
        self.sounding.volume = volume;
    }
}

fn raised(period: f32, semitones: f32) -> f32 {
    period * (-semitones / 12.0).exp2()
}

fn audible(volume: f32) -> f32 {
    volume.clamp(0.0, FULL_VOLUME.into())
}
