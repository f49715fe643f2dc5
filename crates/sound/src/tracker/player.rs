//! Plays a module round and round, with sound effects over it.

use super::Module;
use super::channel::{Channel, Sounding};
use super::sequencer::{Row, Sequencer};
use crate::Frame;
use std::sync::Arc;

/// The board plays every effect at about 16 kHz.
const EFFECT_PERIOD: f32 = 223.0;
/// How much of each side is heard on the other.
const CROSSFEED: f32 = 0.5;

pub struct Player {
    module: Arc<Module>,
    sequencer: Sequencer,
    channels: Vec<Channel>,
    effects: [Sounding; 4],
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
        let step = Sounding::step_for(EFFECT_PERIOD);
        self.effects[channel % self.effects.len()] = Sounding {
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
        let mut sides = [self
            .effects
            .iter_mut()
            .map(|effect| effect.next_level(&self.module))
            .sum::<f32>(); 2];
        for (number, channel) in self.channels.iter_mut().enumerate() {
            sides[usize::from(matches!(number % 4, 1 | 2))] +=
                channel.sounding.next_level(&self.module);
        }
        [
            sides[0] + CROSSFEED * sides[1],
            sides[1] + CROSSFEED * sides[0],
        ]
    }

    fn tick(&mut self) {
        if self.ticks_done == self.row.ticks {
            self.row = self.sequencer.next_row(&self.module);
            self.ticks_done = 0;
        }
        for (channel, &cell) in self
            .channels
            .iter_mut()
            .zip(&self.module.cells[self.row.cells.clone()])
        {
            channel.tick(&self.module, cell, self.ticks_done);
        }
        self.ticks_done += 1;
        self.frames_to_tick = self.row.frames_a_tick;
    }
}
