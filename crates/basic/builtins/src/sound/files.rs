//! Plays recorded and composed sound from files, folders of files, and arrays.

use super::packed_samples;
use crate::choices::{choice, choices};
use hotline_runtime::devices::album::{Album, has_extension, unplayable};
use hotline_runtime::devices::sound::{Kind, Playing};
use hotline_runtime::storage::Media;
use hotline_runtime::{Arguments, Builtin, Result, Returns, Runtime, Value, command, fail, gauge};
use hotline_sound::{Change, Clip, Module};
use std::sync::Arc;

const FILE: &str = "Plays a file, or each of that kind in a folder, and then runs the handler.";

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    command("PLAY WAV file$ [, @handler]", FILE,
        |runtime, args| play_clips(runtime, args, Kind::Wav)),
    command("PLAY FLAC file$ [, @handler]", FILE,
        |runtime, args| play_clips(runtime, args, Kind::Flac)),
    command("PLAY MP3 file$ [, @handler]", FILE,
        |runtime, args| play_clips(runtime, args, Kind::Mp3)),
    command("PLAY {NEXT|PREVIOUS}", "Goes to another file of the folder that is playing.", skip),
    command("PLAY MODFILE file$ [, @handler]",
        "Plays a MOD file for ever, or once if there is a handler.", play_module),
    command("PLAY MODSAMPLE sample%, channel% [, volume%]",
        "Plays one of the MOD file's samples over it.", play_effect),
    command("PLAY ARRAY left(), right(), rate! [, start%, end%, @handler]",
        "Plays 16-bit samples, four to an element.", play_array),
    gauge("MM.INFO(TRACK)", Returns::Text, "The file that is playing, or OFF.", track),
];

/// Returns the file that is named, or the files to play from the folder that is named.
fn tracks(runtime: &mut Runtime, name: &str, kind: Kind) -> Result<Vec<String>> {
    let entry = runtime.files_mut().entry(name)?;
    if !entry.is_some_and(|entry| entry.is_folder) {
        return Ok(vec![runtime.full_name(name, kind)?]);
    }
    let prefix = runtime.files_mut().find(name)?.as_prefix();
    let (folder, entries) = runtime.files_mut().matching(&prefix)?;
    let is_wanted =
        |name: &str| has_extension(name, kind) || runtime.kind_by_extension(name).is_some();
    let files = entries
        .iter()
        .filter(|entry| !entry.is_folder && is_wanted(&entry.name));
    Ok(files
        .map(|entry| folder.child(&entry.name).to_string())
        .collect())
}

fn play_clips(runtime: &mut Runtime, args: &Arguments, kind: Kind) -> Result<()> {
    runtime.catch_sound_up();
    runtime.sound().check_free_for(None)?;
    let name = runtime.file_name(args.text(0));
    let tracks = tracks(runtime, &name, kind)?;
    let Some(first) = tracks.first() else {
        fail!("No {} files in {name}", kind.name())
    };
    let kind = runtime.kind_by_extension(first).unwrap_or(kind);
    let clip = runtime.read_clip(first)?;
    runtime.reserve_on_board(Media::Sound(kind))?;
    runtime.start_clip(runtime.now(), kind, clip);
    runtime.sound_mut().album = Album { tracks, current: 0 };
    runtime.sound_mut().set_handler(args.handler(1));
    runtime.schedule();
    Ok(())
}

choices! { enum Direction { Next = "NEXT", Previous = "PREVIOUS" } }

fn skip(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let now = runtime.catch_sound_up();
    let Some(Playing {
        kind: kind @ (Kind::Wav | Kind::Flac | Kind::Mp3),
        paused_at: None,
        ..
    }) = runtime.sound().playing
    else {
        fail!("Nothing to play")
    };
    let step = match choice(args, 0) {
        Some(Direction::Next) => 1,
        Some(Direction::Previous) | None => -1,
    };
    let wanted = runtime.sound().album.current.wrapping_add_signed(step);
    if let Some(name) = runtime.sound().album.tracks.get(wanted).cloned() {
        let kind = runtime.kind_by_extension(&name).unwrap_or(kind);
        let clip = runtime.read_clip(&name)?;
        runtime.start_clip(now, kind, clip);
        runtime.sound_mut().album.current = wanted;
        runtime.schedule();
    }
    Ok(())
}

fn play_module(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let now = runtime.catch_sound_up();
    if runtime.sound().playing.is_some() {
        fail!("Sound output in use");
    }
    let name = runtime.full_name(&runtime.file_name(args.text(0)), Kind::Module)?;
    let file = runtime.read_within_limit(&name)?;
    // A module's patterns take up to twice the room that they have in its file.
    let module_bytes = 2 * file.len() as u64;
    runtime.reserve_media(file.len() as u64 + module_bytes)?;
    let module = Module::parse(&file).map_err(|why| unplayable(&name, &why))?;
    runtime.reserve_on_board(Media::Sound(Kind::Module))?;
    runtime.sound_mut().held_bytes = module_bytes;
    let frames = args.has(1).then(|| module.frames());
    let change = Change::Module {
        module: Arc::new(module),
        frames,
    };
    runtime.sound_mut().start(now, Kind::Module, frames, change);
    runtime.sound_mut().album = Album {
        tracks: vec![name],
        current: 0,
    };
    runtime.sound_mut().set_handler(args.handler(1));
    runtime.schedule();
    Ok(())
}

fn play_effect(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let now = runtime.catch_sound_up();
    let is_playing_module =
        |playing: Playing| playing.kind == Kind::Module && playing.paused_at.is_none();
    if !runtime.sound().playing.is_some_and(is_playing_module) {
        fail!("Samples play over MOD file");
    }
    let sample = args.int_in(0, 1, 32)? as usize - 1;
    let channel = args.int_in(1, 1, 4)? as usize - 1;
    let volume = args.int_in_or(2, 0, 64, 64)? as u8;
    let change = Change::Effect {
        sample,
        channel,
        volume,
    };
    runtime.sound_mut().tell(now, change);
    Ok(())
}

fn play_array(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let now = runtime.catch_sound_up();
    if runtime.sound().playing.is_some()
        && runtime
            .firmware()
            .has(hotline_board::Change::PlayArrayNeedsSilence)
    {
        fail!("Sound output in use");
    }
    let left = packed_samples(runtime, args, 0)?;
    let right = packed_samples(runtime, args, 1)?;
    runtime.check_global(args.array(0)?.address)?;
    runtime.check_global(args.array(1)?.address)?;
    let rate = args.float(2);
    if left.len() != right.len() {
        fail!("Array size mismatch");
    }
    if !(10.0..=48_000.0).contains(&rate) {
        fail!("Invalid frequency 10.0 - 48000.0");
    }
    let count = left.len() as i64;
    let start = args.int_in_or(3, 0, count - 1, 0)?;
    let end = args.int_in_or(4, start, count, count)?;
    let part = start as usize..end as usize;
    runtime.reserve_media((part.len() * size_of::<[i16; 2]>()) as u64)?;
    runtime.reserve_on_board(Media::Sound(Kind::Array))?;
    let samples = part.map(|at| [left[at] as i16, right[at] as i16]).collect();
    runtime.sound_mut().album = Album::default();
    runtime.forget_finished_handler();
    runtime.start_clip(now, Kind::Array, Clip::from_samples(samples, rate));
    if args.has(5) {
        runtime.sound_mut().set_handler(args.handler(5));
    }
    runtime.schedule();
    Ok(())
}

fn track(runtime: &mut Runtime, _: &Arguments) -> Result<Value> {
    runtime.catch_sound_up();
    let album = &runtime.sound().album;
    let name = album.tracks.get(album.current).cloned();
    runtime.new_text(name.unwrap_or_else(|| "OFF".into()))
}
