//! The player, which repeats a module for ever and plays sound effects over it.

use super::channel::{Channel, Playback};
use super::module::Module;
use super::sequencer::{Row, Sequencer};
use crate::units::Frame;
use std::sync::Arc;

/// The board plays every effect at about 16 kHz.
const EFFECT_PERIOD: f32 = 223.0;
/// How much of each side is heard on the other.
const CROSSFEED: f32 = 0.5;

pub struct Player {
    module: Arc<Module>,
    sequencer: Sequencer,
    channels: Vec<Channel>,
    effects: [Playback; 4],
    row: Row,
    ticks_done: u32,
    frames_to_tick: u32,
}

impl Player {
    pub fn new(module: Arc<Module>) -> Self {
        Self {
            sequencer: Sequencer::new(&module),
            channels: vec![Channel::default(); module.channels],
            module,
            effects: Default::default(),
            row: Row::default(),
            ticks_done: 0,
            frames_to_tick: 0,
        }
    }

    pub fn start_effect(&mut self, sample: usize, channel: usize, volume: u8) {
        let sample = Some(sample);
        let step = Playback::step_for(EFFECT_PERIOD);
        self.effects[channel % self.effects.len()] = Playback {
            sample,
            position: 0.0,
            step,
            volume: volume.into(),
            repeats: false,
        };
    }

    pub fn next_frame(&mut self) -> Frame {
        if self.frames_to_tick == 0 {
            self.tick();
        }
        self.frames_to_tick -= 1;
        let effects = self.effects.iter_mut();
        let effects: f32 = effects.map(|effect| effect.next_level(&self.module)).sum();
        let mut sides = [effects; 2];
        for (number, channel) in self.channels.iter_mut().enumerate() {
            // As on the Amiga, the channels go left, right, right, left.
            let side = usize::from(matches!(number % 4, 1 | 2));
            sides[side] += channel.playback.next_level(&self.module);
        }
        let [left, right] = sides;
        [left + CROSSFEED * right, right + CROSSFEED * left]
    }

    fn tick(&mut self) {
        if self.ticks_done == self.row.ticks {
            self.row = self.sequencer.next_row(&self.module);
            self.ticks_done = 0;
        }
        let cells = &self.module.cells[self.row.cells.clone()];
        for (channel, &cell) in self.channels.iter_mut().zip(cells) {
            channel.tick(&self.module, cell, self.ticks_done);
        }
        self.ticks_done += 1;
        self.frames_to_tick = self.row.frames_per_tick;
    }
}
