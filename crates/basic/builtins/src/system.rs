//! What a program can ask about the board that it runs on, and about itself.

use hotline_board::{Board, Change};
use hotline_graphics::Mode;
use hotline_runtime::Returns::{Float, Int};
use hotline_runtime::{
    Arguments, Builtin, Effect, Inline, Request, Result, Returns, Role, Runtime, Value, command,
    fail, function, gauge, pure, requesting,
};
use hotline_syntax::Scalar;
use std::ops::RangeInclusive;
use std::time::Duration;

const TEXT: Returns = Returns::Text;

const CPU_KILOHERTZ: RangeInclusive<i64> = 48_000..=420_000;

/// Makes the entry of a function that always gives the same string or integer.
macro_rules! always {
    ($signature:literal, $help:literal, text $value:literal) => {
        pure($signature, TEXT, $help, |runtime, _| {
            runtime.new_text($value)
        })
        .inline(Inline::Fixed)
    };
    ($signature:literal, $help:literal, $value:literal) => {
        pure($signature, Int, $help, |_, _| Ok(Value::Int($value))).inline(Inline::Fixed)
    };
}

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    pure("MM.VER", Float, "The version of the firmware that Hotline follows.", version)
        .inline(Inline::Fixed)
        .role(Role::GivesVersion),
    pure("MM.INFO(VERSION)", Float, "The same as MM.VER.", version)
        .inline(Inline::Fixed)
        .role(Role::GivesVersion),
    pure("MM.DEVICE$", TEXT, "The build of the firmware: the board's, or one that has this screen.",
        device)
        .inline(Inline::Fixed)
        .role(Role::NamesDevice),
    pure("MM.INFO(DEVICE *ignored)", TEXT, "The same as MM.DEVICE$.", device).inline(Inline::Fixed)
        .role(Role::NamesDevice),
    pure("MM.INFO(PLATFORM)", TEXT, "The name of the board, or what OPTION PLATFORM has set.",
        platform)
        .role(Role::NamesPlatform),
    command("OPTION PLATFORM ~name$", "Sets MM.INFO(PLATFORM).", |runtime, args| {
        runtime.board_state_mut().platform = Some(runtime.buffer(args.text(0)));
        Ok(())
    }),
    pure("MM.INFO({CPUSPEED|CPUSPEED$})", TEXT, "The board's clock rate in hertz.", |runtime, _| {
        runtime.new_text((runtime.board_state().kilohertz * 1000).to_string())
    }).compiled(),
    command("CPU SPEED kilohertz%", "Sets the speed, for times on a board.", set_speed),
    command("OPTION CPUSPEED kilohertz%", "The same as CPU SPEED.", set_speed),
    pure("MM.INFO(VALID CPUSPEED kilohertz%)", Int, "Whether CPU SPEED takes this rate.",
        |_, args| Ok(CPU_KILOHERTZ.contains(&args.int(0)).into())),
    requesting("CPU SLEEP seconds!", "Waits.", sleep).effect(Effect::Waits),
    gauge("MM.INFO(UPTIME)", Float, "The seconds since the run began.", |runtime, _| {
        Ok((runtime.now().as_micros() as f64 / 1e6).into())
    }).compiled(),
    gauge("MM.INFO(HEAP)", Int, "The bytes of the heap that are left.", |runtime, _| {
        Ok(i64::from(runtime.room_for_arrays()).into())
    }).compiled(),
    gauge("MM.INFO(VARCNT)", Int, "How many global and STATIC variables there are.", |runtime, _| {
        Ok(i64::from(runtime.globals().count()).into())
    }).role(Role::ShowsProgram),
    pure("MM.INFO(MAX VARS)", Int, "How many global variables there may be.", |runtime, _| {
        Ok(i64::from(runtime.settings().limits.globals).into())
    }),
    pure("MM.INFO(OPTION BASE *ignored)", Int, "The lowest index of arrays.", |runtime, _| {
        Ok(i64::from(runtime.options().base).into())
    }).inline(Inline::Fixed),
    pure("MM.INFO(OPTION ANGLE)", TEXT, "RADIANS or DEGREES.", |runtime, _| {
        runtime.new_text(if runtime.options().degrees { "DEGREES" } else { "RADIANS" })
    }),
    pure("MM.INFO(OPTION EXPLICIT)", TEXT, "On or Off.", |runtime, _| {
        runtime.new_text(if runtime.options().explicit { "On" } else { "Off" })
    }),
    pure("MM.INFO(OPTION DEFAULT)", TEXT, "Integer, Float, String or None.", default_type),
    pure("MM.INFO(LCDPANEL)", TEXT,
        "The controller of a panel like this screen; empty for a monitor.", panel),
    function("MM.DISPLAY", Int, "Whether the console is shown on a screen.",
        |runtime, _| Ok(runtime.has_console_on_screen().into())).compiled(),
    pure("MM.SUPPLY", Float, "The supply's voltage: -1, for not measured.",
        |_, _| Ok(Value::Float(-1.0))),
    always!("MM.INFO(OPTION AUDIO)", "The kind of sound output: PWM.", text "PWM"),
    always!("MM.INFO(OPTION KEYBOARD)", "The keyboard's layout: US.", text "US"),
    always!("MM.INFO(OPTION FLASH SIZE)", "The bytes of flash on a Pico: 2 MB.", 2_097_152),
    always!("MM.INFO(BATTERY)", "A PicoCalc's charge in percent: 100.", 100),
    always!("MM.INFO(CHARGING)", "Whether a PicoCalc is being charged: 0.", 0),
    always!("MM.INFO(BIOS)", "The version of a PicoCalc's keyboard firmware: 1.4.", text "1.4"),
    always!("MM.INFO(BOOT)", "Why the board last started: Power On.", text "Power On"),
    always!("MM.INFO(BOOT COUNT)", "How often the board has started: 1.", 1),
    always!("MM.INFO(ID)", "The board's serial number: all zeros.", text "0000000000000000"),
    pure("MM.INFO(PSRAM SIZE)", Int, "The bytes of external RAM, which holds the RAM slots.",
        psram_size).inline(Inline::Fixed),
    always!("MM.INFO(SYSTEM I2C)", "The bus of the system's I2C: Not set.", text "Not set"),
    always!("MM.INFO(LCD320)", "Whether the panel can stand in for one of 320 by 240: 0.", 0),
    always!("MM.INFO(MAX GP)", "The highest pin: 29.", 29),
    always!("MM.USB", "The last code from a USB keyboard: 0, since there is none.", 0).compiled(),
    always!("MM.INFO(USB {VID|PID} port%)", "The maker or the product on a USB port: 0, for none.",
        0),
    always!("MM.INFO(USB port%)", "The kind of device on a USB port: 0, for none.", 0),
];

/// Under a board whose heap is counted without PSRAM, a program must not be led to rely on it.
fn psram_size(runtime: &mut Runtime, _: &Arguments) -> Result<Value> {
    let size = match runtime.settings().board {
        Some(board) => board.psram_bytes(),
        None if runtime.firmware().has(Change::ImagesInRamSlots) => Board::USUAL_PSRAM_BYTES,
        None => 0,
    };
    Ok(Value::Int(size.into()))
}

fn version(runtime: &mut Runtime, _: &Arguments) -> Result<Value> {
    Ok(runtime.firmware().number().into())
}

fn device(runtime: &mut Runtime, _: &Arguments) -> Result<Value> {
    runtime.new_text(device_name(runtime))
}

pub(crate) fn device_name(runtime: &Runtime) -> String {
    match runtime.settings().board {
        Some(board) => board.device(),
        None if runtime.settings().screen.mode.number.is_some() => "PicoMiteVGA".into(),
        None => "PicoMite".into(),
    }
}

fn platform(runtime: &mut Runtime, _: &Arguments) -> Result<Value> {
    let settings = runtime.settings();
    let mode = settings.screen.mode;
    let built_in = match settings.board {
        Some(board) if mode == board.screen() => board.platform(),
        None if mode == Mode::PICOCALC => "PicoCalc",
        _ => "",
    };
    match runtime.board_state().platform.clone() {
        Some(name) => runtime.new_text(name),
        None => runtime.new_text(built_in),
    }
}

fn panel(runtime: &mut Runtime, _: &Arguments) -> Result<Value> {
    runtime.new_text(match runtime.settings().screen.mode {
        Mode {
            number: Some(_), ..
        } => "",
        Mode {
            width: ..=320,
            height: ..=240,
            ..
        } => "ILI9341",
        _ => "ILI9488",
    })
}

fn set_speed(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    runtime.board_state_mut().kilohertz =
        args.int_in(0, *CPU_KILOHERTZ.start(), *CPU_KILOHERTZ.end())?;
    Ok(())
}

fn sleep(runtime: &mut Runtime, args: &Arguments) -> Result<Request> {
    let length = Duration::try_from_secs_f64(args.float(0)).unwrap_or(Duration::ZERO);
    if length.is_zero() {
        fail!("Invalid period");
    }
    Ok(Request::WaitUntil(runtime.now().saturating_add(length)))
}

fn default_type(runtime: &mut Runtime, _: &Arguments) -> Result<Value> {
    runtime.new_text(match runtime.options().default_type {
        Some(Scalar::Int) => "Integer",
        Some(Scalar::Float) => "Float",
        Some(Scalar::Text) => "String",
        None => "None",
    })
}
