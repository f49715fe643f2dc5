//! The BBC Micro's SOUND and ENVELOPE.

use hotline_board::Firmware;
use hotline_board::costs::{Cost, Term};
use hotline_runtime::devices::sound::Kind;
use hotline_runtime::storage::Media;
use hotline_runtime::{Arguments, Builtin, Result, Returns, Runtime, Value, command, fail, gauge};
use hotline_sound::bbc::{CHANNELS, ENVELOPES, Envelope, Loudness, Note};
use hotline_sound::{Change, frames_in, length_of};
use std::time::Duration;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    command("PLAY BBC SOUND channel%, amplitude%, pitch%, twentieths%",
        "Queues a note on channel 1 to 3, or a noise on channel 0.", queue_note)
        .since(Firmware::V7_00).cost(Cost::of(Term::OtherCommand)),
    command("PLAY BBC ENVELOPE number%, step%, change1%, change2%, change3%, \
             steps1%, steps2%, steps3%, attack%, decay%, sustain%, release%, peak%, level%",
        "Defines how the pitch and the volume of a note change.", define_envelope)
        .since(Firmware::V7_00).cost(Cost::of(Term::OtherCommand)),
    gauge("MM.INFO(BBC BUFFER [channel%])", Returns::Int,
        "How many more notes a channel, or the fullest one, takes without waiting.", room)
        .since(Firmware::V7_00).cost(Cost::of(Term::OtherFunction)),
];

/// In the first argument of PLAY BBC SOUND, this bit asks for the channel to be flushed first.
const FLUSH: i64 = 0x10;
const LEVELS_PER_AMPLITUDE: i64 = 8;
const TICKS_PER_TWENTIETH: u16 = 5;
const ENDLESS: i64 = 255;
/// In an envelope's step, this bit keeps its changes of pitch from repeating.
const NO_REPEAT: u8 = 0x80;

/// Brings the sequencer up to the present, and returns that time.
fn catch_up(runtime: &mut Runtime) -> Duration {
    let now = runtime.catch_sound_up();
    let sound = runtime.sound_mut();
    match sound.playing {
        Some(playing) if playing.kind == Kind::Bbc => {
            sound.bbc.advance_to(frames_in(playing.played(now)));
        }
        _ => sound.bbc.stop(),
    }
    now
}

/// Plays on from the sequencer's present state.
fn play(runtime: &mut Runtime, now: Duration) {
    let sound = runtime.sound_mut();
    let frames = sound.bbc.frames_to_end();
    let change = Change::Bbc(Box::new(sound.bbc.clone()));
    sound.start(now, Kind::Bbc, frames, change);
    runtime.schedule();
}

fn note_of(args: &Arguments, partners: u8) -> Result<Note> {
    let loudness = match args.int_in(1, -15, ENVELOPES as i64)? {
        amplitude @ ..=0 => Loudness::Fixed((-amplitude * LEVELS_PER_AMPLITUDE) as u8),
        number => Loudness::Envelope(number as usize - 1),
    };
    let pitch = args.int_in(2, 0, 255)? as u8;
    let length = match args.int_in(3, 0, ENDLESS)? {
        ENDLESS => None,
        twentieths => Some((twentieths as u16 * TICKS_PER_TWENTIETH).max(1)),
    };
    Ok(Note {
        loudness,
        pitch,
        length,
        partners,
    })
}

fn queue_note(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let mut now = catch_up(runtime);
    runtime.sound().check_free_for(Some(Kind::Bbc))?;
    let word = args.int_in(0, 0, 0xFFFF)?;
    let channel = word as usize % CHANNELS;
    let note = note_of(args, (word >> 8 & 3) as u8)?;
    runtime.reserve_on_board(Media::Sound(Kind::Bbc))?;
    runtime.forget_finished_handler();
    if word & FLUSH != 0 {
        runtime.sound_mut().bbc.flush(channel);
    }
    while runtime.sound().bbc.room(channel) == 0 {
        now = wait_for_room(runtime, channel, now)?;
    }
    runtime.sound_mut().bbc.add(channel, note);
    play(runtime, now);
    Ok(())
}

/// Interrupts wait too, so a board would wait for ever for a queue that does not move by itself.
fn wait_for_room(runtime: &mut Runtime, channel: usize, now: Duration) -> Result<Duration> {
    let sound = runtime.sound();
    let is_running = sound.playing.is_some_and(|it| it.paused_at.is_none());
    let frames = sound.bbc.frames_to_room(channel).filter(|_| is_running);
    let end = frames.and_then(|frames| now.checked_add(length_of(frames)));
    let Some(end) = end else {
        fail!("The queue of channel {channel} is full, and cannot move on")
    };
    runtime.hold_until(end)?;
    Ok(catch_up(runtime))
}

fn define_envelope(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let count = |at| args.int_in(at, 0, u8::MAX.into()).map(|count| count as u8);
    let change = |at| args.int_in(at, -128, 127).map(|change| change as i8);
    let level = |at| args.int_in(at, 0, 126).map(|level| level as u8);
    let index = args.number(0, ENVELOPES)? - 1;
    let step = count(1)?;
    let envelope = Envelope {
        ticks_per_step: step & !NO_REPEAT,
        repeats_pitch: step & NO_REPEAT == 0,
        pitch_changes: [change(2)?, change(3)?, change(4)?],
        section_steps: [count(5)?, count(6)?, count(7)?],
        attack: change(8)?,
        decay: change(9)?,
        sustain: change(10)?,
        release: change(11)?,
        attack_level: level(12)?,
        decay_level: level(13)?,
    };
    let now = catch_up(runtime);
    let sound = runtime.sound_mut();
    sound.bbc.envelopes[index] = envelope;
    // The notes that are playing or queued follow the new envelope at once.
    if sound.playing.is_some_and(|it| it.kind == Kind::Bbc) {
        play(runtime, now);
    }
    Ok(())
}

fn room(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let channels = if args.has(0) {
        let channel = args.int_in(0, 0, CHANNELS as i64 - 1)? as usize;
        channel..channel + 1
    } else {
        0..CHANNELS
    };
    catch_up(runtime);
    let rooms = channels.map(|channel| runtime.sound().bbc.room(channel));
    Ok(Value::Int(rooms.min().unwrap_or_default() as i64))
}
