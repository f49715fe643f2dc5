//! PLAY SAMPLE, which repeats one cycle of a wave under an envelope.

use hotline_board::costs::{Cost, Term};
use hotline_board::{Builds, Firmware};
use hotline_runtime::devices::sound::Kind;
use hotline_runtime::storage::Media;
use hotline_runtime::{Arguments, Builtin, Command, Numbers, Result, Runtime, command, fail};
use hotline_sound::{Change, Envelope, WavetableNote, frames_in};
use std::sync::Arc;
use std::time::Duration;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    entry("PLAY SAMPLE left(), right(), hertz!, attack%, decay%, sustain%, release% [, @handler]",
        "Repeats one cycle of a wave under an envelope, and then runs the handler.",
        |runtime, args| play(runtime, args, [FIRST_SETTINGS, FIRST_SETTINGS]))
        .cost(Cost::of(Term::PlaySample)),
    entry("PLAY SAMPLE left(), right(), hertz!, attack%, decay%, sustain%, release%, \
           hertz2!, attack2%, decay2%, sustain2%, release2% [, @handler]",
        "The same, with a pitch and an envelope for each side.",
        |runtime, args| play(runtime, args, [FIRST_SETTINGS, FIRST_SETTINGS + SETTINGS]))
        .cost(Cost::of(Term::PlaySample)),
    entry("PLAY RELEASE", "Lets the note of PLAY SAMPLE fade.", release)
        .cost(Cost::of(Term::OtherCommand)),
];

/// Where a side's pitch and envelope start among the arguments, and how many they are.
const FIRST_SETTINGS: usize = 2;
const SETTINGS: usize = 5;
const MAX_MILLISECONDS: i64 = 30_000;

const fn entry(signature: &'static str, help: &'static str, run: Command) -> Builtin {
    command(signature, help, run)
        .only_on(Builds::Rp2350)
        .since(Firmware::V6_03)
}

fn pitch_and_envelope(args: &Arguments, at: usize) -> Result<(f64, Envelope)> {
    let hertz = args.float(at);
    if !(10.0..=48_000.0).contains(&hertz) {
        fail!("Invalid frequency 10.0 - 48000.0");
    }
    let frames = |at| -> Result<u64> {
        let milliseconds = args.int_in(at, 0, MAX_MILLISECONDS)?;
        Ok(frames_in(Duration::from_millis(milliseconds as u64)))
    };
    let envelope = Envelope {
        attack: frames(at + 1)?,
        decay: frames(at + 2)?,
        sustain: args.int_in(at + 3, 0, 100)? as u8,
        release: frames(at + 4)?,
    };
    Ok((hertz, envelope))
}

/// A sample is the low 16 bits of an element.
fn wave_of(runtime: &Runtime, numbers: &Numbers) -> Arc<[i16]> {
    let sample = |index| runtime.memory().int(numbers.address(index)) as i16;
    (0..numbers.count).map(sample).collect()
}

/// Returns the frame at which both sides are silent, if they come to be.
fn end_of([left, right]: [Envelope; 2], released_at: Option<u64>) -> Option<u64> {
    Some(left.end(released_at)?.max(right.end(released_at)?))
}

/// `settings` says where the pitch and the envelope of each side are among the arguments.
fn play(runtime: &mut Runtime, args: &Arguments, settings: [usize; 2]) -> Result<()> {
    let now = runtime.catch_sound_up();
    runtime.sound().check_free_for(Some(Kind::Sample))?;
    let arrays = [args.integers(0)?.of_rank(1)?, args.integers(1)?.of_rank(1)?];
    let count = arrays[0].count;
    if count == 0 || count != arrays[1].count {
        fail!("Array size mismatch");
    }
    for numbers in &arrays {
        runtime.check_global(numbers.address(0))?;
    }
    let left = pitch_and_envelope(args, settings[0])?;
    let right = pitch_and_envelope(args, settings[1])?;
    let bytes = (count * size_of::<[i16; 2]>()) as u64;
    runtime.reserve_media(bytes)?;
    runtime.reserve_on_board(Media::Sound(Kind::Sample))?;
    let note = |numbers, (hertz, envelope)| WavetableNote {
        wave: wave_of(runtime, numbers),
        hertz,
        envelope,
    };
    let notes = [note(&arrays[0], left), note(&arrays[1], right)];
    let envelopes = [left.1, right.1];
    runtime.forget_finished_handler();
    let sound = runtime.sound_mut();
    // The new note starts afresh, even if the last one is paused.
    sound.playing = None;
    sound.held_bytes = bytes;
    sound.unreleased = Some(envelopes);
    let change = Change::Wavetable(Box::new(notes));
    sound.start(now, Kind::Sample, end_of(envelopes, None), change);
    let handler_at = settings[1] + SETTINGS;
    if args.has(handler_at) {
        sound.set_handler(args.handler(handler_at));
    }
    runtime.schedule();
    Ok(())
}

fn release(runtime: &mut Runtime, _: &Arguments) -> Result<()> {
    let now = runtime.catch_sound_up();
    let sound = runtime.sound_mut();
    let Some(playing) = sound.playing.filter(|it| it.kind == Kind::Sample) else {
        fail!("Not playing a sample")
    };
    if let Some(envelopes) = sound.unreleased.take() {
        let played = frames_in(playing.played(now));
        let frames = end_of(envelopes, Some(played)).map(|end| end - played);
        sound.start(now, Kind::Sample, frames, Change::Release);
        runtime.schedule();
    }
    Ok(())
}
