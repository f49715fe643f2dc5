//! The queues of notes, and what each channel plays at each moment.

use super::note::{Envelope, Note, Sounding};
use crate::units::RATE;
use std::collections::VecDeque;

pub const CHANNELS: usize = 4;
pub const ENVELOPES: usize = 16;
const QUEUE_LENGTH: usize = 16;
const FRAMES_PER_TICK: u64 = RATE as u64 / 100;
/// Full queues of the longest notes end in fewer ticks than this. Whatever plays on after them only
/// repeats itself, so a longer time can be skipped.
const MAX_TICKS_AT_ONCE: u64 = 1_200_000;

#[derive(Clone, Default)]
pub(super) struct Channel {
    queue: VecDeque<Note>,
    pub sounding: Option<Sounding>,
    /// The pitch that it plays or played last, by which channel 1 can tune the noise.
    pub pitch: Option<u8>,
    /// How many notes it has started.
    pub starts: u32,
}

impl Channel {
    /// Returns the note that is next, if the channel is free to start it.
    fn ready(&self) -> Option<&Note> {
        self.queue.front().filter(|_| self.sounding.is_none())
    }

    fn start(&mut self) {
        if let Some(note) = self.queue.pop_front() {
            self.sounding = Some(Sounding::new(note));
            self.pitch = Some(note.pitch);
            self.starts = self.starts.wrapping_add(1);
        }
    }

    fn flush(&mut self) {
        self.queue.clear();
        self.sounding = None;
    }
}

#[derive(Clone, Default)]
pub struct Sequencer {
    pub envelopes: [Envelope; ENVELOPES],
    pub(super) channels: [Channel; CHANNELS],
    /// The frames since it started to play.
    position: u64,
}

impl Sequencer {
    /// Returns how many more notes a channel's queue can take. The one that plays has left it.
    pub fn room(&self, channel: usize) -> usize {
        QUEUE_LENGTH - self.channels[channel].queue.len()
    }

    /// Adds a note to a channel's queue, unless that is full.
    pub fn add(&mut self, channel: usize, note: Note) {
        if self.room(channel) > 0 {
            self.channels[channel].queue.push_back(note);
            self.start_notes();
        }
    }

    /// Ends a channel's note, and empties its queue.
    pub fn flush(&mut self, channel: usize) {
        self.channels[channel].flush();
    }

    /// Flushes every channel, and counts time from 0 again. The envelopes stay.
    pub fn stop(&mut self) {
        for channel in &mut self.channels {
            channel.flush();
        }
        self.position = 0;
    }

    pub fn position(&self) -> u64 {
        self.position
    }

    /// Moves on to a number of frames from its start.
    #[inline]
    pub fn advance_to(&mut self, position: u64) {
        let position = position.max(self.position);
        let ticks = position / FRAMES_PER_TICK - self.position / FRAMES_PER_TICK;
        for _ in 0..ticks.min(MAX_TICKS_AT_ONCE) {
            self.tick();
        }
        self.position = position;
    }

    /// Returns in how many frames all will have been played, if that happens without a command.
    pub fn frames_to_end(&self) -> Option<u64> {
        let is_done = |channel: &Channel| channel.sounding.is_none() && channel.queue.is_empty();
        self.frames_until(|later| later.channels.iter().all(is_done))
    }

    /// Returns in how many frames a channel's queue will have room, likewise.
    pub fn frames_to_room(&self, channel: usize) -> Option<u64> {
        self.frames_until(|later| later.room(channel) > 0)
    }

    fn frames_until(&self, is_reached: impl Fn(&Self) -> bool) -> Option<u64> {
        let mut later = self.clone();
        let mut ticks = 0;
        while !is_reached(&later) {
            let mut notes = later.channels.iter().filter_map(|it| it.sounding.as_ref());
            if notes.all(|note| note.is_endless(&later.envelopes)) {
                return None;
            }
            later.tick();
            ticks += 1;
        }
        Some((ticks * FRAMES_PER_TICK).saturating_sub(self.position % FRAMES_PER_TICK))
    }

    fn tick(&mut self) {
        let mut has_ended_note = false;
        for channel in &mut self.channels {
            let Some(sounding) = &mut channel.sounding else {
                continue;
            };
            let plays_on = sounding.tick(&self.envelopes);
            channel.pitch = Some(sounding.pitch());
            if !plays_on {
                channel.sounding = None;
                has_ended_note = true;
            }
        }
        if has_ended_note {
            self.start_notes();
        }
    }

    /// Starts the notes that are ready and have all the partners that they wait for.
    fn start_notes(&mut self) {
        for partners in 0..CHANNELS as u8 {
            let is_one =
                |channel: &Channel| channel.ready().is_some_and(|it| it.partners == partners);
            let count = self.channels.iter().filter(|it| is_one(it)).count();
            if count <= partners.into() {
                continue;
            }
            for channel in self.channels.iter_mut().filter(|it| is_one(it)) {
                channel.start();
            }
        }
    }
}
