//! Sound that was recorded or composed: files, folders of them, and arrays.

use super::{
    Arc, Arguments, Builtin, Change, Clock, Duration, Kind, Playing, Result, Returns, Runtime,
    Stop, Value, command, fail, fault, function, packed_samples,
};
use crate::files::with_extension;
use hotline_sound::{BadFile, Clip, Module};

/// A file up to this size is read at once, so that the program may write it again while it plays.
const MAX_COPIED_BYTES: u64 = 8 << 20;

const FILE: &str = "Plays a file, or each of that kind in a folder, and then runs the handler.";

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    command("PLAY WAV file$ [, @handler]", FILE, |runtime, args| play_clips(runtime, args, Kind::Wav)),
    command("PLAY FLAC file$ [, @handler]", FILE, |runtime, args| play_clips(runtime, args, Kind::Flac)),
    command("PLAY MP3 file$ [, @handler]", FILE, |runtime, args| play_clips(runtime, args, Kind::Mp3)),
    command("PLAY {NEXT|PREVIOUS}", "Goes to another file of the folder that is playing.", skip),
    command("PLAY MODFILE file$ [, @handler]", "Plays a MOD file for ever, or once if there is a handler.", play_module),
    command("PLAY MODSAMPLE sample%, channel% [, volume%]", "Plays one of the MOD file's samples over it.", play_effect),
    command("PLAY ARRAY left(), right(), rate! [, start%, end%, @handler]", "Plays 16-bit samples, four to an element.", play_array),
    function("MM.INFO(TRACK)", Returns::Text, "The file that is playing, or OFF.", track),
];

/// The full names of the files that one command plays.
#[derive(Default)]
pub struct Album {
    tracks: Vec<String>,
    current: usize,
}

impl Album {
    pub fn has_more(&self) -> bool {
        self.current + 1 < self.tracks.len()
    }
}

impl Runtime {
    /// Starts the next file that can be played, if there is one.
    pub(super) fn play_next_track(&mut self, at: Duration) -> bool {
        while let Some(playing) = self.sound.playing.filter(|_| self.sound.album.has_more()) {
            self.sound.album.current += 1;
            let name = self.sound.album.tracks[self.sound.album.current].clone();
            match self.read_clip(&name) {
                Ok(clip) => {
                    self.start_clip(at, playing.kind, clip);
                    return true;
                }
                Err(_) => self.notice(&format!("{name} cannot be played, and is left out")),
            }
        }
        false
    }

    fn read_clip(&mut self, name: &str) -> Result<Clip> {
        let is_long = self
            .files
            .entry(name)?
            .is_some_and(|entry| entry.size > MAX_COPIED_BYTES);
        let clip = if is_long {
            Clip::from_stream(self.files.stream(name)?)
        } else {
            Clip::from_file(self.read_within_limit(name)?)
        };
        clip.map_err(|why| unplayable(name, &why))
    }

    fn start_clip(&mut self, at: Duration, kind: Kind, clip: Clip) {
        self.sound.playing = None;
        self.sound.held_bytes = clip.bytes();
        self.sound
            .start(at, kind, Some(clip.frames()), Change::Clip(clip));
    }

    fn full_name(&mut self, name: &str, kind: Kind) -> Result<String> {
        Ok(self
            .files
            .find(&with_extension(name, &extension(kind)))?
            .to_string())
    }
}

fn extension(kind: Kind) -> String {
    kind.name().to_lowercase()
}

fn unplayable(name: &str, why: &BadFile) -> Box<Stop> {
    fault(format!("Cannot play {name}: {why}"))
}

fn tracks(runtime: &mut Runtime, name: &str, kind: Kind) -> Result<Vec<String>> {
    if !runtime
        .files
        .entry(name)?
        .is_some_and(|entry| entry.is_folder)
    {
        return Ok(vec![runtime.full_name(name, kind)?]);
    }
    let pattern = format!(
        "{}*.{}",
        runtime.files.find(name)?.as_prefix(),
        extension(kind)
    );
    let (folder, entries) = runtime.files.matching(&pattern)?;
    let files = entries.iter().filter(|entry| !entry.is_folder);
    Ok(files
        .map(|entry| folder.child(&entry.name).to_string())
        .collect())
}

fn play_clips(runtime: &mut Runtime, args: &Arguments, kind: Kind) -> Result<()> {
    runtime.catch_sound_up();
    runtime.sound.check_free_for(None)?;
    let name = runtime.file_name(args.text(0));
    let tracks = tracks(runtime, &name, kind)?;
    let Some(first) = tracks.first() else {
        fail!("No {} files in {name}", kind.name())
    };
    let clip = runtime.read_clip(first)?;
    runtime.start_clip(runtime.now(), kind, clip);
    runtime.sound.album = Album { tracks, current: 0 };
    runtime.sound.set_handler(args.handler(1));
    runtime.schedule();
    Ok(())
}

fn skip(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let now = runtime.catch_sound_up();
    let Some(Playing {
        kind: kind @ (Kind::Wav | Kind::Flac | Kind::Mp3),
        paused_at: None,
        ..
    }) = runtime.sound.playing
    else {
        fail!("Nothing to play")
    };
    let wanted = runtime
        .sound
        .album
        .current
        .wrapping_add_signed(if args.word(0) == Some(0) { 1 } else { -1 });
    if let Some(name) = runtime.sound.album.tracks.get(wanted).cloned() {
        let clip = runtime.read_clip(&name)?;
        runtime.start_clip(now, kind, clip);
        runtime.sound.album.current = wanted;
        runtime.schedule();
    }
    Ok(())
}

fn play_module(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let now = runtime.catch_sound_up();
    if runtime.sound.playing.is_some() {
        fail!("Sound output in use");
    }
    let name = runtime.full_name(&runtime.file_name(args.text(0)), Kind::Module)?;
    let file = runtime.read_within_limit(&name)?;
    // A module's patterns take up to twice the room that they have in its file.
    let module_bytes = 2 * file.len() as u64;
    runtime.reserve_media(file.len() as u64 + module_bytes)?;
    let module = Module::parse(&file).map_err(|why| unplayable(&name, &why))?;
    runtime.sound.held_bytes = module_bytes;
    let frames = args.has(1).then(|| module.frames());
    runtime.sound.start(
        now,
        Kind::Module,
        frames,
        Change::Module {
            module: Arc::new(module),
            frames,
        },
    );
    runtime.sound.album = Album {
        tracks: vec![name],
        current: 0,
    };
    runtime.sound.set_handler(args.handler(1));
    runtime.schedule();
    Ok(())
}

fn play_effect(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let now = runtime.catch_sound_up();
    if !matches!(
        runtime.sound.playing,
        Some(Playing {
            kind: Kind::Module,
            paused_at: None,
            ..
        })
    ) {
        fail!("Samples play over MOD file");
    }
    let sample = args.int_in(0, 1, 32)? as usize - 1;
    let channel = args.int_in(1, 1, 4)? as usize - 1;
    let volume = args.int_in_or(2, 0, 64, 64)? as u8;
    runtime.sound.tell(
        now,
        Change::Effect {
            sample,
            channel,
            volume,
        },
    );
    Ok(())
}

fn play_array(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let now = runtime.catch_sound_up();
    let left = packed_samples(runtime, args, 0)?;
    let right = packed_samples(runtime, args, 1)?;
    let rate = args.float(2);
    if left.len() != right.len() {
        fail!("Array size mismatch");
    }
    if !(10.0..=48_000.0).contains(&rate) {
        fail!("Invalid frequency 10.0 - 48000.0");
    }
    let count = left.len() as i64;
    let start = args.int_in_or(3, 0, count - 1, 0)?;
    let part = start as usize..args.int_in_or(4, start, count, count)? as usize;
    runtime.reserve_media((part.len() * size_of::<[i16; 2]>()) as u64)?;
    let samples = part.map(|at| [left[at] as i16, right[at] as i16]).collect();
    runtime.sound.album = Album::default();
    runtime.start_clip(now, Kind::Array, Clip::from_samples(samples, rate));
    if args.has(5) {
        runtime.sound.set_handler(args.handler(5));
    }
    runtime.schedule();
    Ok(())
}

fn track(runtime: &mut Runtime, _: &Arguments) -> Result<Value> {
    runtime.catch_sound_up();
    let album = &runtime.sound.album;
    runtime.new_text(
        album
            .tracks
            .get(album.current)
            .cloned()
            .unwrap_or_else(|| "OFF".into()),
    )
}
