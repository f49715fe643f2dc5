//! What is playing and when it ends, by the program's clock. An [`AudioSink`] makes the sound.

pub use super::sound_kind::Kind;

use super::album::Album;
use crate::{Result, Runtime, Time, fail, fatal};
use hotline_sound::bbc::Sequencer;
use hotline_sound::{Change, Envelope, WaveTable, length_of};
use hotline_syntax::Handler;
use std::io;
use std::sync::Arc;
use std::time::Duration;

/// Receives the sound, as speakers or a recording do. Times are the program's, and never go back.
pub trait AudioSink {
    fn hear(&mut self, at: Duration, change: Change);

    /// Saves the recording up to this time. More may follow.
    fn save(&mut self, _until: Duration) -> io::Result<()> {
        Ok(())
    }

    /// Writes all that has been saved to its file, atomically.
    fn publish(&mut self) -> io::Result<()> {
        Ok(())
    }

    /// Whether somebody may be hearing it, in real time.
    fn plays_on(&self) -> bool {
        false
    }
}

#[derive(Clone, Copy)]
pub struct Playing {
    pub kind: Kind,
    /// When it would have started, had it not been paused since.
    pub started: Duration,
    /// When it ends, not counting the pause that it may be in.
    pub ends: Option<Duration>,
    pub paused_at: Option<Duration>,
}

impl Playing {
    /// Returns how much of it has been played by this time.
    pub fn played(self, now: Duration) -> Duration {
        self.paused_at.unwrap_or(now).saturating_sub(self.started)
    }

    pub fn description(self) -> String {
        let prefix = if self.paused_at.is_some() {
            "PAUSED "
        } else {
            ""
        };
        format!("{prefix}{}", self.kind.name())
    }
}

#[derive(Default)]
pub struct Sound {
    pub sink: Option<Box<dyn AudioSink>>,
    pub playing: Option<Playing>,
    pub album: Album,
    /// The bytes in the recording or the module that is playing.
    pub held_bytes: u64,
    pub table: Option<Arc<WaveTable>>,
    /// The envelopes of PLAY SAMPLE's last note, until it is released.
    pub unreleased: Option<[Envelope; 2]>,
    /// PLAY BBC's channels as they were at its last command, and its envelopes.
    pub bbc: Sequencer,
    pub handler: Option<Handler>,
    pub is_complete: bool,
}

impl Sound {
    pub fn tell(&mut self, at: Duration, change: Change) {
        if let Some(sink) = &mut self.sink {
            sink.hear(at, change);
        }
    }

    pub fn ends(&self) -> Option<Duration> {
        self.playing
            .filter(|playing| playing.paused_at.is_none())?
            .ends
    }

    /// Returns the bytes of memory that the sound takes at this time.
    pub fn bytes(&self, now: Duration) -> u64 {
        if self.ends().is_some_and(|end| end <= now) {
            0
        } else {
            self.held_bytes
        }
    }

    /// Returns when its interrupt or its next track is due.
    pub(crate) fn next_due(&self) -> Option<Duration> {
        if self.is_complete && self.handler.is_some() {
            return Some(Duration::ZERO);
        }
        if self.handler.is_some() || self.album.has_more() {
            self.ends()
        } else {
            None
        }
    }

    fn is_audible(&self) -> bool {
        self.sink.as_ref().is_some_and(|sink| sink.plays_on())
    }

    pub fn set_handler(&mut self, handler: Handler) {
        self.handler = (handler != Handler::None).then_some(handler);
        self.is_complete = false;
    }

    /// Starts a sound, or changes one of the same kind, which stays paused if it was.
    pub fn start(&mut self, at: Duration, kind: Kind, frames: Option<u64>, change: Change) {
        let paused_at = self.playing.and_then(|playing| playing.paused_at);
        let ends = frames.map(|frames| paused_at.unwrap_or(at).saturating_add(length_of(frames)));
        self.playing = Some(Playing {
            kind,
            started: self.playing.map_or(at, |playing| playing.started),
            ends,
            paused_at,
        });
        self.tell(at, change);
    }

    pub fn end(&mut self, at: Duration) {
        if self.playing.take().is_some() {
            self.held_bytes = 0;
            self.album = Album::default();
            self.is_complete = true;
            self.tell(at, Change::Stop);
        }
    }

    /// Fails if a sound of another kind is playing.
    pub fn check_free_for(&self, kind: Option<Kind>) -> Result<()> {
        match self.playing {
            Some(playing) if Some(playing.kind) != kind => {
                fail!("Sound output in use for {}", playing.description())
            }
            _ => Ok(()),
        }
    }
}

impl Runtime {
    /// Ends the sounds that have run out, and returns the present time.
    pub fn catch_sound_up(&mut self) -> Duration {
        let now = self.now();
        while let Some(end) = self.devices.sound.ends().filter(|&end| end <= now) {
            if !self.play_next_track(end) {
                self.devices.sound.end(end);
            }
        }
        now
    }

    /// Drops the handler of a sound that has ended and run it, if the firmware does. Call it before
    /// starting a sound that need not name a handler.
    pub fn forget_finished_handler(&mut self) {
        let is_dropped = self
            .firmware()
            .has(hotline_board::Change::SoundHandlerEndsWithSound);
        let sound = &mut self.devices.sound;
        if is_dropped && sound.playing.is_none() && !sound.is_complete {
            sound.handler = None;
        }
    }

    pub(crate) fn take_sound_interrupt(&mut self) -> Option<Handler> {
        self.devices.sound.next_due()?;
        self.catch_sound_up();
        let sound = &mut self.devices.sound;
        let handler = sound.handler?;
        std::mem::take(&mut sound.is_complete).then_some(handler)
    }

    /// Silences the sound for the next program.
    pub(crate) fn reset_sound(&mut self) {
        let now = self.catch_sound_up();
        self.devices.sound.end(now);
        self.devices.sound = Sound {
            sink: self.devices.sound.sink.take(),
            ..Sound::default()
        };
    }

    /// Turns the sound's interrupt off, and brings its recording up to date.
    pub(crate) fn flush_sound(&mut self) -> io::Result<()> {
        self.devices.sound.handler = None;
        let now = self.catch_sound_up();
        match &mut self.devices.sound.sink {
            Some(sink) => sink.save(now),
            None => Ok(()),
        }
    }

    /// Writes the recording to its file. Call it when the run is over, and any last sound has been
    /// played out.
    pub fn publish_recording(&mut self) -> io::Result<()> {
        match &mut self.devices.sound.sink {
            Some(sink) => sink.publish(),
            None => Ok(()),
        }
    }

    /// Lets a sound that has an end be heard to it, as it would be at the board's prompt.
    pub fn play_out(&mut self) -> Result<()> {
        let limit = self.devices.time.timing.stop_after.unwrap_or(Duration::MAX);
        while let Some(end) = self.devices.sound.ends()
            && let Some(sink) = &mut self.devices.sound.sink
        {
            sink.save(end.min(limit))
                .map_err(|why| fatal(why.to_string()))?;
            while self.now() < end && self.devices.sound.is_audible() {
                self.hold_until(end.min(self.now() + Time::MAX_SLEEP))?;
            }
            if end >= limit || !self.play_next_track(end) {
                break;
            }
        }
        Ok(())
    }
}
