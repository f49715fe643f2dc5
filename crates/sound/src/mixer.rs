//! Turns changes into samples.

use crate::clip::ClipPlayer;
use crate::tracker::Player;
use crate::waves::Oscillator;
use crate::{Clip, Frame, Module, VOICES, Voice, gain};
use std::sync::Arc;

/// As on the board, one kind of sound plays at a time, and starting another kind ends it.
#[derive(Clone)]
pub enum Change {
    /// A sine wave on each side, for so many frames or for ever.
    Tone {
        hertz: [f64; 2],
        frames: Option<u64>,
    },
    Voice {
        number: usize,
        sides: [bool; 2],
        voice: Voice,
    },
    Clip(Clip),
    /// For so many frames, or round and round.
    Module {
        module: Arc<Module>,
        frames: Option<u64>,
    },
    /// Plays one of the module's samples over it, at a volume from 0 to 64.
    Effect {
        sample: usize,
        channel: usize,
        volume: u8,
    },
    /// Of one side, from 0 to 100.
    Volume {
        side: usize,
        volume: u8,
    },
    Pause,
    Resume,
    Stop,
}

#[derive(Default)]
enum Source {
    #[default]
    Silence,
    Tone([Oscillator; 2]),
    Voices(Box<[[Oscillator; 2]; VOICES]>),
    Clip(ClipPlayer),
    Module(Box<Player>),
}

pub struct Mixer {
    source: Source,
    frames_left: Option<u64>,
    is_paused: bool,
    gains: [f32; 2],
    position: u64,
}

impl Default for Mixer {
    fn default() -> Self {
        Self {
            source: Source::Silence,
            frames_left: None,
            is_paused: false,
            gains: [1.0; 2],
            position: 0,
        }
    }
}

impl Mixer {
    const BLOCK: u64 = 512;

    /// How many frames it has made.
    pub fn position(&self) -> u64 {
        self.position
    }

    pub fn apply(&mut self, change: Change) {
        match change {
            Change::Tone { hertz, frames } => self.set_tone(hertz, frames),
            Change::Voice {
                number,
                sides,
                voice,
            } => self.set_voice(number, sides, &voice),
            Change::Clip(clip) => self.start(Source::Clip(clip.player()), Some(clip.frames())),
            Change::Module { module, frames } => {
                self.start(Source::Module(Box::new(Player::new(module))), frames);
            }
            Change::Effect {
                sample,
                channel,
                volume,
            } => {
                if let Source::Module(player) = &mut self.source {
                    player.start_effect(sample, channel, volume);
                }
            }
            Change::Volume { side, volume } => self.gains[side % 2] = gain(volume),
            Change::Pause => self.is_paused = true,
            Change::Resume => self.is_paused = false,
            Change::Stop => self.start(Source::Silence, None),
        }
    }

    fn start(&mut self, source: Source, frames: Option<u64>) {
        self.source = source;
        self.frames_left = frames;
        self.is_paused = false;
    }

    fn set_tone(&mut self, hertz: [f64; 2], frames: Option<u64>) {
        if !matches!(self.source, Source::Tone(_)) {
            self.start(Source::Tone(Default::default()), None);
        }
        if let Source::Tone(oscillators) = &mut self.source {
            oscillators
                .iter_mut()
                .zip(hertz)
                .for_each(|(oscillator, hertz)| oscillator.set_tone(hertz));
        }
        self.frames_left = frames;
    }

    fn set_voice(&mut self, number: usize, sides: [bool; 2], voice: &Voice) {
        if !matches!(self.source, Source::Voices(_)) {
            self.start(Source::Voices(Box::default()), None);
        }
        if let Source::Voices(voices) = &mut self.source {
            let chosen = voices[number % VOICES]
                .iter_mut()
                .zip(sides)
                .filter(|(_, is_chosen)| *is_chosen);
            chosen.for_each(|(oscillator, _)| oscillator.set_voice(voice));
        }
    }

    /// Appends the frames up to `end`, each as two little-endian 16-bit samples.
    pub fn mix_until(&mut self, end: u64, bytes: &mut Vec<u8>) {
        while self.position < end {
            let mut block = [[0.0; 2]; Self::BLOCK as usize];
            let block = &mut block[..(end - self.position).min(Self::BLOCK) as usize];
            if !self.is_paused {
                self.fill(block);
            }
            for (level, gain) in block.iter().flat_map(|frame| frame.iter().zip(self.gains)) {
                bytes.extend(((level * gain * 32768.0) as i16).to_le_bytes());
            }
            self.position += block.len() as u64;
        }
    }

    fn fill(&mut self, block: &mut [Frame]) {
        let count = self.frames_left.unwrap_or(u64::MAX).min(block.len() as u64);
        let block = &mut block[..count as usize];
        let mut add_pair = |pair: &mut [Oscillator; 2]| {
            pair.iter_mut()
                .enumerate()
                .for_each(|(side, oscillator)| oscillator.add_to(block, side));
        };
        match &mut self.source {
            Source::Silence => {}
            Source::Tone(pair) => add_pair(pair),
            Source::Voices(voices) => voices.iter_mut().for_each(add_pair),
            Source::Clip(player) => block.fill_with(|| player.next_frame()),
            Source::Module(player) => block.fill_with(|| player.next_frame()),
        }
        self.frames_left = self.frames_left.map(|left| left - count);
        if self.frames_left == Some(0) {
            self.start(Source::Silence, None);
        }
    }
}
