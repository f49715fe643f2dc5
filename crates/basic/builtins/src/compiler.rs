//! OPTION COMPILE and its report. They change the board's times and counts, and no result.

use crate::choices::{choice, choices};
use hotline_board::{Builds, Chip, Firmware};
use hotline_runtime::{
    Arguments, Builtin, Compilation, CompileOption, CompiledCounts, Result, Returns, Role, Runtime,
    Value, command, fail, gauge,
};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    command("OPTION COMPILE {ON|OFF|SHADOW}",
        "Has each RUN counted and timed as an RP2350 compiles it. Only at the prompt.", set_option)
        .since(Firmware::V7_00).only_on(Builds::Rp2350).role(Role::OnlyAtPrompt),
    gauge("MM.INFO(COMPILE)", Returns::Text, "How much of the last run was compiled.", report)
        .since(Firmware::V7_00).only_on(Builds::Rp2350).role(Role::CountsCompiled),
];

/// A compiled program is 1.4 to 3 times the size of its image.
const ESTIMATED_GROWTH: usize = 2;

choices! { impl CompileOption { On = "ON", Off = "OFF", Shadow = "SHADOW" } }

fn set_option(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let board = runtime.board_or_default();
    if board.chip != Chip::Rp2350 {
        fail!("Invalid Option: the {} build has no compiler", board.name);
    }
    if !runtime.lifecycle().is_typed {
        fail!("Invalid in a program");
    }
    runtime.board_state_mut().compiler.option = choice(args, 0).unwrap_or_default();
    Ok(())
}

fn report(runtime: &mut Runtime, _: &Arguments) -> Result<Value> {
    let is_on =
        runtime.has_compiler() && runtime.board_state().compiler.option != CompileOption::Off;
    let text = match runtime.tuning().compilation {
        _ if !is_on => "OFF".to_owned(),
        Compilation::WithoutSymbols => "TEXT: OPTION SYMBOLS OFF".to_owned(),
        Compilation::Off => counts_text(runtime, CompiledCounts::default()),
        Compilation::Done(counts) => counts_text(runtime, counts),
    };
    runtime.new_text(text)
}

fn counts_text(runtime: &Runtime, counts: CompiledCounts) -> String {
    let state = &runtime.board_state().compiler;
    let first_word = if runtime.lifecycle().is_typed {
        "NONE"
    } else {
        "COMPILED"
    };
    format!(
        "{first_word} {} REUSED {} STMTS {} RAN {} MISS 0 CODE {} SIZE {} OF {}",
        state.compiles,
        state.reuses,
        counts.statements,
        counts.executions,
        counts.compiled_executions,
        counts.image_bytes * ESTIMATED_GROWTH,
        runtime.board_or_default().room_for_compiled(),
    )
}
