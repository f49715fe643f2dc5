//! Notes that repeat one cycle of a wave under an envelope, as PLAY SAMPLE makes them.

use crate::units::{Frame, RATE, gain};
use std::sync::Arc;

/// How a note's volume rises and falls, in straight lines. The times are in frames.
#[derive(Clone, Copy)]
pub struct Envelope {
    /// The time from silence to full volume.
    pub attack: u64,
    /// The time from there to the level of the sustain.
    pub decay: u64,
    /// The volume at which the note is held, from 0 to 100.
    pub sustain: u8,
    /// The time from that level to silence. From another level it falls just as steeply.
    pub release: u64,
}

impl Envelope {
    /// Returns the gain at a frame, for a note that has not been released.
    fn held_gain(&self, frame: u64) -> f64 {
        let sustain = f64::from(gain(self.sustain));
        match frame.checked_sub(self.attack) {
            None => frame as f64 / self.attack as f64,
            Some(decayed) if decayed < self.decay => {
                1.0 - (1.0 - sustain) * decayed as f64 / self.decay as f64
            }
            Some(_) => sustain,
        }
    }

    /// Returns how many frames the note takes to fade if it is released at this one.
    fn fade(&self, released_at: u64) -> u64 {
        if self.sustain == 0 {
            return 0;
        }
        let share = self.held_gain(released_at) / f64::from(gain(self.sustain));
        (share * self.release as f64).round() as u64
    }

    /// Returns the frame at which the note falls silent, if it does.
    pub fn end(&self, released_at: Option<u64>) -> Option<u64> {
        match released_at {
            Some(frame) => Some(frame.saturating_add(self.fade(frame))),
            None => (self.sustain == 0).then_some(self.attack + self.decay),
        }
    }
}

/// What one side plays.
#[derive(Clone)]
pub struct WavetableNote {
    /// One cycle. It must not be empty.
    pub wave: Arc<[i16]>,
    pub hertz: f64,
    pub envelope: Envelope,
}

pub(crate) struct WavetablePlayer {
    note: WavetableNote,
    frame: u64,
    /// The position within the current cycle, from 0 to 1.
    phase: f64,
    release: Option<Release>,
}

#[derive(Clone, Copy)]
struct Release {
    /// The gain at its start.
    gain: f64,
    frames: u64,
    end: u64,
}

impl WavetablePlayer {
    pub fn new(note: WavetableNote) -> Self {
        Self {
            note,
            frame: 0,
            phase: 0.0,
            release: None,
        }
    }

    pub fn release(&mut self) {
        let frames = self.note.envelope.fade(self.frame);
        self.release.get_or_insert(Release {
            gain: self.note.envelope.held_gain(self.frame),
            frames,
            end: self.frame + frames,
        });
    }

    fn gain(&self) -> f64 {
        match self.release {
            None => self.note.envelope.held_gain(self.frame),
            Some(release) if self.frame >= release.end => 0.0,
            Some(release) => {
                release.gain * (release.end - self.frame) as f64 / release.frames as f64
            }
        }
    }

    /// Adds the note to one side of the frames.
    pub fn add_to(&mut self, frames: &mut [Frame], side: usize) {
        let step = self.note.hertz / f64::from(RATE);
        // The board raises its rate for such a pitch. Here it would fold down to one that is heard.
        if step > 0.5 {
            return;
        }
        for frame in frames {
            let wave = &self.note.wave;
            let sample = wave[(self.phase * wave.len() as f64) as usize % wave.len()];
            frame[side] += (f64::from(sample) / 32768.0 * self.gain()) as f32;
            self.phase = (self.phase + step).fract();
            self.frame += 1;
        }
    }
}
