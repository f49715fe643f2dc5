//! Synthesised sound: tones, and the four voices.

use super::packed_samples;
use crate::choices::{choices, word_or_letter};
use hotline_runtime::devices::sound::Kind;
use hotline_runtime::storage::Media;
use hotline_runtime::{Arguments, Builtin, Result, Runtime, command, fail};
use hotline_sound::{Change, RATE, VOICES, Voice, Wave, WaveTable};
use std::sync::Arc;

const VOICE: &str = "Sets one of four voices: sine, square, triangle, sawtooth, off, \
                     periodic noise, noise or the user's wave.";

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    command("PLAY TONE left!, right! [, milliseconds%, @handler]",
        "Plays a sine wave on each side.", tone),
    command("PLAY SOUND voice%, {L|R|B}, {S|Q|T|W|O|P|N|U} [, hertz!, volume%]", VOICE, set_voice),
    command("PLAY SOUND voice%, {L|R|B}, wave$ [, hertz!, volume%]", VOICE, set_voice),
    command("PLAY SOUND voice%, side$, {S|Q|T|W|O|P|N|U} [, hertz!, volume%]", VOICE, set_voice),
    command("PLAY SOUND voice%, side$, wave$ [, hertz!, volume%]", VOICE, set_voice),
    command("PLAY LOAD SOUND levels()",
        "Sets wave U: 4096 levels from 0 to 4095, four to an element.", load),
];

fn tone(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let now = runtime.catch_sound_up();
    runtime.sound().check_free_for(Some(Kind::Tone))?;
    let hertz = [args.float(0), args.float(1)];
    if !hertz.iter().all(|hertz| (0.0..=22_050.0).contains(hertz)) {
        fail!("Valid is 0Hz to 20KHz");
    }
    let milliseconds = if args.has(2) {
        Some(args.int_in(2, 0, i32::MAX.into())?)
    } else {
        None
    };
    runtime.forget_finished_handler();
    if args.has(3) {
        runtime.sound_mut().set_handler(args.handler(3));
    }
    if milliseconds != Some(0) {
        runtime.reserve_on_board(Media::Sound(Kind::Tone))?;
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

/// Returns a tone's length in frames. An audible tone ends with its last complete cycle, so that it
/// does not click.
fn tone_frames(milliseconds: f64, hertz: f64) -> u64 {
    let seconds = if hertz < 10.0 {
        milliseconds / 1000.0
    } else {
        (milliseconds * hertz / 1000.0).floor() / hertz
    };
    (seconds * f64::from(RATE)).round() as u64
}

choices! { enum Side { Left = "L", Right = "R", Both = "B" | "M" } }
choices! {
    enum Waveform {
        Sine = "S", Square = "Q", Triangle = "T", Sawtooth = "W",
        Off = "O", PeriodicNoise = "P", Noise = "N", User = "U",
    }
}

fn wave(runtime: &Runtime, args: &Arguments) -> Result<Wave> {
    let is_band_limited = runtime
        .firmware()
        .has(hotline_board::Change::BandLimitedWaves);
    Ok(match word_or_letter(runtime, args, 2) {
        Some(Waveform::Sine) => Wave::Sine,
        Some(Waveform::Square) if is_band_limited => Wave::BandLimitedSquare,
        Some(Waveform::Square) => Wave::Square,
        Some(Waveform::Triangle) => Wave::Triangle,
        Some(Waveform::Sawtooth) if is_band_limited => Wave::BandLimitedSawtooth,
        Some(Waveform::Sawtooth) => Wave::Sawtooth,
        Some(Waveform::Off) => Wave::Off,
        Some(Waveform::PeriodicNoise) => Wave::PeriodicNoise,
        Some(Waveform::Noise) => Wave::Noise,
        Some(Waveform::User) => match &runtime.sound().table {
            Some(table) => Wave::Table(table.clone()),
            None => fail!("Not loaded"),
        },
        None => fail!("Invalid type"),
    })
}

fn set_voice(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let now = runtime.catch_sound_up();
    let number = args.int_in(0, 1, VOICES as i64)? as usize - 1;
    let Some(side) = word_or_letter::<Side>(runtime, args, 1) else {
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
        sides: [side != Side::Right, side != Side::Left],
        voice,
    };
    runtime.reserve_on_board(Media::Sound(Kind::Voices))?;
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
    runtime.check_global(args.array(0)?.address)?;
    runtime.sound_mut().table = Some(Arc::new(table));
    Ok(())
}
