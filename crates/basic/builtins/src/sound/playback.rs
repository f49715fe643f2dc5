//! Stopping, pausing and resuming whatever is playing, and setting its volume.

use hotline_board::FirmwareFault;
use hotline_runtime::devices::sound::Playing;
use hotline_runtime::{Arguments, Builtin, Result, Returns, Runtime, Value, command, fail, gauge};
use hotline_sound::Change;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    command("PLAY {STOP|CLOSE}", "Ends whatever is playing.", stop),
    command("PLAY PAUSE", "Holds whatever is playing.", pause),
    command("PLAY RESUME", "Goes on after PLAY PAUSE.", resume),
    command("PLAY VOLUME [left%, right%]", "Sets the volume of each side, from 0 to 100.",
        set_volume)
        .with_fault(FirmwareFault::EmptyArgument { first: 0, last: 0 }),
    gauge("MM.INFO(SOUND)", Returns::Text, "What is playing: OFF, TONE, SOUND, WAV and so on.",
        describe),
];

pub(crate) fn stop(runtime: &mut Runtime, _: &Arguments) -> Result<()> {
    let now = runtime.catch_sound_up();
    if runtime.sound().playing.is_some() {
        runtime.sound_mut().table = None;
        runtime.sound_mut().end(now);
        runtime.schedule();
    }
    Ok(())
}

fn pause(runtime: &mut Runtime, _: &Arguments) -> Result<()> {
    let now = runtime.catch_sound_up();
    let Some(playing) = &mut runtime.sound_mut().playing else {
        fail!("Nothing playing")
    };
    playing.paused_at.get_or_insert(now);
    runtime.sound_mut().tell(now, Change::Pause);
    Ok(())
}

fn resume(runtime: &mut Runtime, _: &Arguments) -> Result<()> {
    let now = runtime.now();
    let Some(Playing {
        kind,
        started,
        ends,
        paused_at: Some(paused_at),
    }) = runtime.sound().playing
    else {
        fail!("Nothing to resume")
    };
    let pause = now.saturating_sub(paused_at);
    runtime.sound_mut().playing = Some(Playing {
        kind,
        started: started.saturating_add(pause),
        ends: ends.map(|end| end.saturating_add(pause)),
        paused_at: None,
    });
    runtime.sound_mut().tell(now, Change::Resume);
    runtime.schedule();
    Ok(())
}

fn set_volume(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let now = runtime.catch_sound_up();
    if !args.has(0) && !args.has(1) {
        fail!("Argument count");
    }
    for side in (0..2).filter(|&side| args.has(side)) {
        let volume = args.int_in(side, 0, 100)? as u8;
        runtime
            .sound_mut()
            .tell(now, Change::Volume { side, volume });
    }
    Ok(())
}

fn describe(runtime: &mut Runtime, _: &Arguments) -> Result<Value> {
    runtime.catch_sound_up();
    let playing = runtime.sound().playing;
    runtime.new_text(playing.map_or("OFF".into(), Playing::description))
}
