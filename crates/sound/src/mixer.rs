//! The mixer, which turns a series of changes into samples.

use crate::bbc::{Sequencer, Synthesiser};
use crate::clip::{Clip, ClipPlayer};
use crate::tracker::{Module, Player};
use crate::units::{Frame, gain};
use crate::waves::{Oscillator, VOICES, Voice};
use crate::wavetable::{WavetableNote, WavetablePlayer};
use std::sync::Arc;

/// A change to what is heard. As on the board, one kind of sound plays at a time, and starting
/// another kind ends it.
#[derive(Clone)]
pub enum Change {
    /// Plays a sine wave on each side, for a number of frames or for ever.
    Tone {
        hertz: [f64; 2],
        frames: Option<u64>,
    },
    /// Sets one of the voices, on the left, the right or both.
    Voice {
        number: usize,
        sides: [bool; 2],
        voice: Voice,
    },
    /// Starts a note on each side.
    Wavetable(Box<[WavetableNote; 2]>),
    /// Lets those notes fade.
    Release,
    /// Plays the BBC Micro's channels on from this state.
    Bbc(Box<Sequencer>),
    Clip(Clip),
    /// Plays a module for a number of frames, or repeats it for ever.
    Module {
        module: Arc<Module>,
        frames: Option<u64>,
    },
    /// Plays one of the module's samples over the module, at a volume from 0 to 64.
    Effect {
        sample: usize,
        channel: usize,
        volume: u8,
    },
    /// Sets the volume of one side, from 0 to 100.
    Volume {
        side: usize,
        volume: u8,
    },
    Pause,
    Resume,
    Stop,
}

/// The kind of sound that is playing, with its state.
#[derive(Default)]
enum Generator {
    #[default]
    Silence,
    Tone([Oscillator; 2]),
    Voices(Box<[[Oscillator; 2]; VOICES]>),
    Wavetable(Box<[WavetablePlayer; 2]>),
    Bbc(Box<Synthesiser>),
    Clip(ClipPlayer),
    Module(Box<Player>),
}

pub struct Mixer {
    generator: Generator,
    /// How long the sound has still to play, or `None` if it has no end.
    frames_left: Option<u64>,
    is_paused: bool,
    gains: [f32; 2],
    position: u64,
}

impl Default for Mixer {
    fn default() -> Self {
        Self {
            generator: Generator::Silence,
            frames_left: None,
            is_paused: false,
            gains: [1.0; 2],
            position: 0,
        }
    }
}

impl Mixer {
    /// The number of frames that are mixed at a time.
    const BLOCK_FRAMES: u64 = 512;

    /// The number of frames that the mixer has made.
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
            Change::Wavetable(notes) => {
                let players = Box::new(notes.map(WavetablePlayer::new));
                self.start(Generator::Wavetable(players), None);
            }
            Change::Release => {
                if let Generator::Wavetable(players) = &mut self.generator {
                    for player in players.iter_mut() {
                        player.release();
                    }
                }
            }
            Change::Bbc(sequencer) => self.set_bbc(*sequencer),
            Change::Clip(clip) => self.start(Generator::Clip(clip.player()), Some(clip.frames())),
            Change::Module { module, frames } => {
                self.start(Generator::Module(Box::new(Player::new(module))), frames);
            }
            Change::Effect {
                sample,
                channel,
                volume,
            } => {
                if let Generator::Module(player) = &mut self.generator {
                    player.start_effect(sample, channel, volume);
                }
            }
            Change::Volume { side, volume } => self.gains[side % 2] = gain(volume),
            Change::Pause => self.is_paused = true,
            Change::Resume => self.is_paused = false,
            Change::Stop => self.start(Generator::Silence, None),
        }
    }

    fn start(&mut self, generator: Generator, frames: Option<u64>) {
        self.generator = generator;
        self.frames_left = frames;
        self.is_paused = false;
    }

    fn set_tone(&mut self, hertz: [f64; 2], frames: Option<u64>) {
        if !matches!(self.generator, Generator::Tone(_)) {
            self.start(Generator::Tone(Default::default()), None);
        }
        if let Generator::Tone(oscillators) = &mut self.generator {
            for (oscillator, hertz) in oscillators.iter_mut().zip(hertz) {
                oscillator.set_tone(hertz);
            }
        }
        self.frames_left = frames;
    }

    fn set_voice(&mut self, number: usize, sides: [bool; 2], voice: &Voice) {
        if !matches!(self.generator, Generator::Voices(_)) {
            self.start(Generator::Voices(Box::default()), None);
        }
        if let Generator::Voices(voices) = &mut self.generator {
            for (oscillator, is_chosen) in voices[number % VOICES].iter_mut().zip(sides) {
                if is_chosen {
                    oscillator.set_voice(voice);
                }
            }
        }
    }

    fn set_bbc(&mut self, sequencer: Sequencer) {
        if !matches!(self.generator, Generator::Bbc(_)) {
            self.start(Generator::Bbc(Box::new(Synthesiser::new())), None);
        }
        if let Generator::Bbc(synthesiser) = &mut self.generator {
            synthesiser.follow(sequencer);
        }
    }

    /// Appends the frames up to `end`, each as two little-endian 16-bit samples.
    pub fn mix_until(&mut self, end: u64, bytes: &mut Vec<u8>) {
        while self.position < end {
            let mut block = [[0.0; 2]; Self::BLOCK_FRAMES as usize];
            let block = &mut block[..(end - self.position).min(Self::BLOCK_FRAMES) as usize];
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
            for (side, oscillator) in pair.iter_mut().enumerate() {
                oscillator.add_to(block, side);
            }
        };
        match &mut self.generator {
            Generator::Silence => {}
            Generator::Tone(pair) => add_pair(pair),
            Generator::Voices(voices) => {
                for pair in voices.iter_mut() {
                    add_pair(pair);
                }
            }
            Generator::Wavetable(players) => {
                for (side, player) in players.iter_mut().enumerate() {
                    player.add_to(block, side);
                }
            }
            Generator::Bbc(synthesiser) => block.fill_with(|| synthesiser.next_frame()),
            Generator::Clip(player) => block.fill_with(|| player.next_frame()),
            Generator::Module(player) => block.fill_with(|| player.next_frame()),
        }
        self.frames_left = self.frames_left.map(|left| left - count);
        if self.frames_left == Some(0) {
            self.start(Generator::Silence, None);
        }
    }
}
