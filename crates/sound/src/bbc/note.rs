//! One note, and the way in which an envelope changes it from tick to tick.

pub(super) const MAX_LEVEL: u8 = 126;

#[derive(Clone, Copy)]
pub struct Note {
    pub loudness: Loudness,
    /// In quarters of a semitone. On the noise channel its low three bits choose the noise.
    pub pitch: u8,
    /// In ticks, or `None` for a note that goes on until it is flushed.
    pub length: Option<u16>,
    /// How many other channels it waits for, to start together with them.
    pub partners: u8,
}

#[derive(Clone, Copy)]
pub enum Loudness {
    /// A level up to 126.
    Fixed(u8),
    /// The envelope at this index.
    Envelope(usize),
}

/// How a note's pitch and level change. Every change is for one step.
#[derive(Clone, Copy, Default)]
pub struct Envelope {
    pub ticks_per_step: u8,
    pub repeats_pitch: bool,
    /// The change of pitch in each of three sections, and how many steps each has.
    pub pitch_changes: [i8; 3],
    pub section_steps: [u8; 3],
    pub attack: i8,
    pub decay: i8,
    pub sustain: i8,
    pub release: i8,
    /// The levels at which the attack and the decay end.
    pub attack_level: u8,
    pub decay_level: u8,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Attack,
    Decay,
    Sustain,
    Release,
}

/// A note that is being played.
#[derive(Clone, Copy)]
pub(super) struct Sounding {
    pub note: Note,
    pub level: u8,
    stage: Stage,
    /// The ticks until its release, or its end if it has no envelope.
    ticks_left: Option<u16>,
    ticks_in_step: u8,
    /// How many steps of the three sections it has taken.
    pitch_steps: u16,
    bend: i32,
}

impl Sounding {
    pub fn new(note: Note) -> Self {
        let level = match note.loudness {
            Loudness::Fixed(level) => level.min(MAX_LEVEL),
            Loudness::Envelope(_) => 0,
        };
        Self {
            note,
            level,
            stage: Stage::Attack,
            ticks_left: note.length,
            ticks_in_step: 0,
            pitch_steps: 0,
            bend: 0,
        }
    }

    pub fn pitch(&self) -> u8 {
        (i32::from(self.note.pitch) + self.bend).clamp(0, u8::MAX.into()) as u8
    }

    fn envelope<'a>(&self, envelopes: &'a [Envelope]) -> Option<&'a Envelope> {
        match self.note.loudness {
            Loudness::Fixed(_) => None,
            Loudness::Envelope(index) => envelopes.get(index),
        }
    }

    /// Whether only a command can end it now.
    pub fn is_endless(&self, envelopes: &[Envelope]) -> bool {
        match self.envelope(envelopes) {
            Some(envelope) if self.stage == Stage::Release => {
                envelope.release > 0 || (envelope.release == 0 && self.level > 0)
            }
            _ => self.note.length.is_none(),
        }
    }

    /// Moves on by one tick, and returns whether the note is still playing.
    pub fn tick(&mut self, envelopes: &[Envelope]) -> bool {
        let envelope = self.envelope(envelopes);
        if let Some(envelope) = envelope {
            self.ticks_in_step += 1;
            if self.ticks_in_step >= envelope.ticks_per_step {
                self.ticks_in_step = 0;
                self.step_pitch(envelope);
                self.step_level(envelope);
                if self.stage == Stage::Release && self.level == 0 {
                    return false;
                }
            }
        }
        match self.ticks_left {
            Some(left @ 2..) => self.ticks_left = Some(left - 1),
            Some(_) if envelope.is_none() => return false,
            Some(_) => {
                self.ticks_left = None;
                self.stage = Stage::Release;
            }
            None => {}
        }
        true
    }

    fn step_pitch(&mut self, envelope: &Envelope) {
        let [first, second, third] = envelope.section_steps.map(u16::from);
        let ends = [first, first + second, first + second + third];
        if self.pitch_steps >= ends[2] && envelope.repeats_pitch {
            self.pitch_steps = 0;
            self.bend = 0;
        }
        if let Some(section) = ends.iter().position(|&end| self.pitch_steps < end) {
            self.bend += i32::from(envelope.pitch_changes[section]);
            self.pitch_steps += 1;
        }
    }

    fn step_level(&mut self, envelope: &Envelope) {
        let change = match self.stage {
            Stage::Attack => envelope.attack,
            Stage::Decay => envelope.decay,
            Stage::Sustain => envelope.sustain,
            Stage::Release => envelope.release,
        };
        let mut level = i16::from(self.level) + i16::from(change);
        match self.stage {
            Stage::Attack if level >= envelope.attack_level.into() => {
                level = envelope.attack_level.into();
                self.stage = Stage::Decay;
            }
            Stage::Decay if level <= envelope.decay_level.into() => {
                level = envelope.decay_level.into();
                self.stage = Stage::Sustain;
            }
            _ => {}
        }
        self.level = level.clamp(0, MAX_LEVEL.into()) as u8;
    }
}
