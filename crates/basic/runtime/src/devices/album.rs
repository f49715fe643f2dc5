//! The files that one PLAY command plays in turn.

use super::sound_kind::Kind;
use crate::files::with_extension;
use crate::{Result, Runtime, Stop, fault};
use hotline_sound::{BadFile, Change, Clip};
use std::time::Duration;

/// A file up to this size is read at once, so that the program may write it again while it plays.
const MAX_COPIED_BYTES: u64 = 8 << 20;

/// The full names of the files that one command plays.
#[derive(Default)]
pub struct Album {
    pub tracks: Vec<String>,
    pub current: usize,
}

impl Album {
    pub(crate) fn has_more(&self) -> bool {
        self.current + 1 < self.tracks.len()
    }
}

impl Runtime {
    /// Starts the next file that can be played, if there is one.
    pub(crate) fn play_next_track(&mut self, at: Duration) -> bool {
        while let Some(playing) = self.devices.sound.playing
            && self.devices.sound.album.has_more()
        {
            let album = &mut self.devices.sound.album;
            album.current += 1;
            let name = album.tracks[album.current].clone();
            match self.read_clip(&name) {
                Ok(clip) => {
                    let kind = self.kind_by_extension(&name).unwrap_or(playing.kind);
                    self.start_clip(at, kind, clip);
                    return true;
                }
                Err(_) => self.notice(&format!("{name} cannot be played, and is left out")),
            }
        }
        false
    }

    /// Returns the kind of recording that a file's name tells of, if the firmware goes by that.
    pub fn kind_by_extension(&self, name: &str) -> Option<Kind> {
        if !self
            .firmware()
            .has(hotline_board::Change::AlbumMixesFormats)
        {
            return None;
        }
        [Kind::Wav, Kind::Flac, Kind::Mp3]
            .into_iter()
            .find(|&kind| has_extension(name, kind))
    }

    pub fn read_clip(&mut self, name: &str) -> Result<Clip> {
        let entry = self.devices.files.entry(name)?;
        let is_long = entry.is_some_and(|entry| entry.size > MAX_COPIED_BYTES);
        let clip = if is_long {
            Clip::from_stream(self.devices.files.stream(name)?)
        } else {
            Clip::from_file(self.read_within_limit(name)?)
        };
        clip.map_err(|why| unplayable(name, &why))
    }

    pub fn start_clip(&mut self, at: Duration, kind: Kind, clip: Clip) {
        let sound = &mut self.devices.sound;
        sound.playing = None;
        sound.held_bytes = clip.bytes();
        sound.start(at, kind, Some(clip.frames()), Change::Clip(clip));
    }

    pub fn full_name(&mut self, name: &str, kind: Kind) -> Result<String> {
        let name = with_extension(name, &extension(kind));
        Ok(self.devices.files.find(&name)?.to_string())
    }
}

pub fn has_extension(name: &str, kind: Kind) -> bool {
    name.rsplit_once('.')
        .is_some_and(|(_, ending)| ending.eq_ignore_ascii_case(kind.name()))
}

fn extension(kind: Kind) -> String {
    kind.name().to_lowercase()
}

pub fn unplayable(name: &str, why: &BadFile) -> Box<Stop> {
    fault(format!("Cannot play {name}: {why}"))
}
