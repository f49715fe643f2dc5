//! Sound that is made up: tones, and the four voices.

use super::{
    Arc, Arguments, Builtin, Change, Kind, Result, Runtime, WaveTable, command, fail, fault,
    packed_samples,
};
use hotline_sound::{RATE, VOICES, Voice, Wave};

const VOICE: &str = "Sets one of four voices: sine, square, triangle, sawtooth, off, periodic noise, noise or \
                     the user's wave.";
const SIDES: &[u8] = b"LRBM";
const WAVES: &[u8] = b"SQTWOPNU";

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    command("PLAY TONE left!, right! [, milliseconds%, @handler]", "Plays a sine wave on each side.", tone),
    command("PLAY SOUND voice%, {L|R|B}, {S|Q|T|W|O|P|N|U} [, hertz!, volume%]", VOICE, set_voice),
    command("PLAY SOUND voice%, {L|R|B}, wave$ [, hertz!, volume%]", VOICE, set_voice),
    command("PLAY SOUND voice%, side$, {S|Q|T|W|O|P|N|U} [, hertz!, volume%]", VOICE, set_voice),
    command("PLAY SOUND voice%, side$, wave$ [, hertz!, volume%]", VOICE, set_voice),
    command("PLAY LOAD SOUND levels()", "Sets wave U: 4096 levels from 0 to 4095, four to an element.", load),
];

fn tone(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let now = runtime.catch_sound_up();
    runtime.sound().check_free_for(Some(Kind::Tone))?;
    let hertz = [args.float(0), args.float(1)];
    if !hertz.iter().all(|hertz| (0.0..=22_050.0).contains(hertz)) {
        fail!("Valid is 0Hz to 20KHz");
    }
    let milliseconds = args
        .has(2)
        .then(|| args.int_in(2, 0, i32::MAX.into()))
        .transpose()?;
    if args.has(3) {
        runtime.sound_mut().set_handler(args.handler(3));
    }
    if milliseconds != Some(0) {
        let frames = milliseconds.map(|milliseconds| tone_frames(milliseconds as f64, hertz[0]));
        runtime
            .sound_mut()
            .start(now, Kind::Tone, frames, Change::Tone { hertz, frames });
    }
    if runtime.sound().handler.is_some() {
        runtime.schedule();
    }
    Ok(())
}

/// A tone that can be heard ends with its last whole cycle, so that it does not click.
fn tone_frames(milliseconds: f64, hertz: f64) -> u64 {
    let seconds = if hertz < 10.0 {
        milliseconds / 1000.0
    } else {
        (milliseconds * hertz / 1000.0).floor() / hertz
    };
    (seconds * f64::from(RATE)).round() as u64
}

/// One of the letters, written as a word or given as a string.
fn letter(runtime: &Runtime, args: &Arguments, at: usize, letters: &[u8]) -> Option<u8> {
    match (args.word(at), runtime.bytes(args.text(at))) {
        (Some(word), _) => letters.get(usize::from(word)).copied(),
        (None, [letter]) => {
            Some(letter.to_ascii_uppercase()).filter(|letter| letters.contains(letter))
        }
        _ => None,
    }
}

fn wave(runtime: &Runtime, args: &Arguments) -> Result<Wave> {
    Ok(match letter(runtime, args, 2, WAVES) {
        Some(b'S') => Wave::Sine,
        Some(b'Q') => Wave::Square,
        Some(b'T') => Wave::Triangle,
        Some(b'W') => Wave::Sawtooth,
        Some(b'O') => Wave::Off,
        Some(b'P') => Wave::PeriodicNoise,
        Some(b'N') => Wave::Noise,
        Some(_) => Wave::Table(
            runtime
                .sound()
                .table
                .clone()
                .ok_or_else(|| fault("Not loaded"))?,
        ),
        None => fail!("Invalid type"),
    })
}

fn set_voice(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let now = runtime.catch_sound_up();
    let number = args.int_in(0, 1, VOICES as i64)? as usize - 1;
    let Some(side) = letter(runtime, args, 1, SIDES) else {
        fail!("Position must be L, R, or B")
    };
    runtime.sound().check_free_for(Some(Kind::Voices))?;
    let wave = wave(runtime, args)?;
    let hertz = args.float_or(3, 10.0);
    if wave != Wave::Off && !args.has(3) {
        fail!("Argument count");
    }
    if !(1.0..=20_000.0).contains(&hertz) {
        fail!("Valid is 1Hz to 20KHz");
    }
    let voice = Voice {
        wave,
        hertz,
        volume: args.int_in_or(4, 0, 25, 25)? as u8,
    };
    let change = Change::Voice {
        number,
        sides: [side != b'R', side != b'L'],
        voice,
    };
    runtime.sound_mut().start(now, Kind::Voices, None, change);
    Ok(())
}

fn load(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    if runtime.sound().table.is_some() {
        fail!("Already loaded");
    }
    let Ok(table) = WaveTable::try_from(packed_samples(runtime, args, 0)?) else {
        fail!("Array size")
    };
    runtime.sound_mut().table = Some(Arc::new(table));
    Ok(())
}
