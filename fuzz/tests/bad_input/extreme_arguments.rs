//! Calls every built-in with extreme arguments. None may panic or hang, and each tier must give the
//! same outcome. `Builtin::call` asserts that a function's value has its declared type.
//!
//! `HOTLINE_ROUNDS` sets how many programs each built-in gets, `HOTLINE_SEED` gives other programs,
//! and `HOTLINE_ONLY` keeps to the signatures that start with its text.

use hotline_board::Firmware;
use hotline_engine::{Engine, Tier, Tiering};
use hotline_fuzz::calls::{CallGenerator, PRELUDE, preparation_for};
use hotline_fuzz::sandbox;
use hotline_graphics::Mode;
use hotline_runtime::{Builtin, Library, Settings};
use hotline_syntax::{BuiltinId, ExpressionKind, Form, PrintItem, StatementKind};
use std::panic::catch_unwind;
use std::rc::Rc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{env, thread};

const POSTLUDE: &str = include_str!("postlude.bas");
const CALLS_IN_A_PROGRAM: usize = 6;
/// This is far longer than any of the programs takes, even on a busy machine.
const TIMEOUT: Duration = Duration::from_secs(60);

fn setting(name: &str, default: u64) -> u64 {
    env::var(name).map_or(default, |text| text.parse().unwrap())
}

/// Writes a program that makes one call in each iteration of a loop, so that each is reached from
/// compiled code even after an error. Typical calls of related commands create what the built-in
/// needs, such as a sprite, and use what it has left behind.
fn program_for(builtin: &Builtin, library: &Library, generator: &mut CallGenerator) -> String {
    let first_word = |builtin: &Builtin| builtin.signature.split([' ', '(']).next();
    let is_relative = |other: &&Builtin| {
        other.form() == Form::Command && first_word(other) == first_word(builtin)
    };
    let relatives: Vec<_> = library.visible().filter(is_relative).collect();
    let mut calls = Vec::new();
    for _ in 0..CALLS_IN_A_PROGRAM {
        if relatives.len() > 1 {
            let relative = *generator.one_of(&relatives);
            generator.extreme_percent = 0;
            calls.push(generator.statement(relative));
        }
        generator.extreme_percent = generator.one_of([20, 40, 100]);
        calls.push(generator.statement(builtin));
    }
    calls.dedup();
    let options = generator.one_of(["", "", "Option Base 1", "Option Angle Degrees", "Mode 2"]);
    let cases: String = calls
        .iter()
        .enumerate()
        .map(|(at, call)| format!("  Case {at} : {call}\n"))
        .collect();
    let preparation = preparation_for(builtin.signature);
    let count = calls.len();
    let last = 2 * calls.len();
    format!(
        "{options}\n{PRELUDE}{preparation}\nFor pass% = 0 To {last}\n  Select Case pass% Mod {count}\n{cases}{POSTLUDE}"
    )
}

/// MANDELBROT computes every pixel at each call, so it gets a small screen. The typical numbers
/// still fit across it, and the programs that choose a mode still have a whole one.
fn settings_for(builtin: &Builtin) -> Settings {
    let mut settings = Settings::default();
    if builtin.signature.starts_with("MANDELBROT") {
        settings.screen.mode = Mode::panel(101, 17);
    }
    settings
}

fn fault_in(builtin: &Builtin, text: &str) -> Option<String> {
    let compare = || {
        let program = sandbox::prepare(text.as_bytes()).unwrap();
        let tiers = [Tier::Bytecode, Tier::Native];
        sandbox::difference_with(|| settings_for(builtin), &program, &tiers, false)
    };
    match catch_unwind(compare) {
        Ok(_) if sandbox::is_unrepeatable(text.as_bytes()) => None,
        Ok(difference) => difference,
        Err(_) => Some("a panic".into()),
    }
}

enum Progress {
    Started(String),
    Failed(String),
}

fn try_programs(shard: usize, shard_count: usize, report: impl Fn(Progress)) {
    let library = sandbox::LIBRARY.with(Rc::clone);
    let only = env::var("HOTLINE_ONLY").unwrap_or_default();
    let first = setting("HOTLINE_SEED", 0);
    for iteration in first..first + setting("HOTLINE_ROUNDS", 1) {
        let builtins = library.visible().skip(shard).step_by(shard_count);
        for builtin in builtins.filter(|builtin| builtin.signature.starts_with(&only)) {
            // The seed comes from the signature, so that a new built-in does not change the
            // programs of the others.
            let seed = builtin.signature.bytes().fold(iteration, |seed, byte| {
                seed.wrapping_mul(131) ^ u64::from(byte)
            });
            let text = program_for(builtin, &library, &mut CallGenerator::new(seed));
            let calls = text.replace(PRELUDE, "").replace(POSTLUDE, "");
            let description = format!("{} (seed {iteration})\n{calls}", builtin.signature);
            report(Progress::Started(description));
            if let Some(fault) = fault_in(builtin, &text) {
                report(Progress::Failed(fault));
            }
        }
    }
}

/// Tries one of several shards of the table, and watches for a hang.
fn check(firmware: Firmware, shard: usize, shard_count: usize) {
    let (sender, receiver) = mpsc::channel();
    let worker = thread::spawn(move || {
        sandbox::FIRMWARE.set(firmware);
        try_programs(shard, shard_count, |progress| drop(sender.send(progress)))
    });
    let mut current = String::new();
    let mut faults = Vec::new();
    loop {
        match receiver.recv_timeout(TIMEOUT) {
            Ok(Progress::Started(program)) => current = program,
            Ok(Progress::Failed(fault)) => faults.push(format!("{fault}\nin {current}")),
            Err(RecvTimeoutError::Timeout) => panic!("{}\nno end\nin {current}", faults.join("\n")),
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    worker.join().unwrap();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn one_half_of_the_builtins() {
    check(Firmware::default(), 0, 2);
}

#[test]
fn the_other_half() {
    check(Firmware::default(), 1, 2);
}

#[test]
fn one_half_under_firmware_7() {
    check(Firmware::V7_00, 0, 2);
}

#[test]
fn the_other_half_under_firmware_7() {
    check(Firmware::V7_00, 1, 2);
}

#[test]
fn the_prelude_runs_to_its_end() {
    let text = format!("{PRELUDE}Print nan!; inf!; MM.ErrNo");
    let folder = tempfile::tempdir().unwrap();
    let program = sandbox::prepare(text.as_bytes()).unwrap();
    let outcome = sandbox::run(
        &program,
        Tiering::default(),
        Default::default(),
        Engine::run,
        &folder,
    );
    assert_eq!(outcome.output, "NAN INF 0\r\n", "{:?}", outcome.stop);
}

fn builtin_called(statement: &str) -> Option<BuiltinId> {
    let program = sandbox::prepare(format!("{statement}\n{PRELUDE}").as_bytes()).unwrap();
    let value = match &program.statements[0].kind {
        StatementKind::Builtin(call) => return Some(call.builtin),
        StatementKind::Let(_, value) => value,
        StatementKind::Print(print) if let [PrintItem::Value(value)] = &*print.items => value,
        _ => return None,
    };
    if let ExpressionKind::Builtin(call) = &value.kind {
        Some(call.builtin)
    } else {
        None
    }
}

/// This shows that the calls reach what they are meant for, and that no signature hides another.
#[test]
fn every_builtin_can_be_called() {
    let library = hotline_builtins::library();
    let mut generator = CallGenerator::new(0);
    let is_hidden = |(builtin, id): &(&Builtin, u32)| {
        !(0..50).any(|_| builtin_called(&generator.statement(builtin)) == Some(BuiltinId(*id)))
    };
    let hidden: Vec<_> = library
        .visible()
        .zip(0..)
        .filter(is_hidden)
        .map(|(it, _)| it.signature)
        .collect();
    assert_eq!(hidden, [""; 0]);
}
