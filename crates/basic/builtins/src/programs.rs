//! Starting, loading, saving and listing programs.

use crate::choices::{Switch, choice};
use crate::crunch::{Purpose, crunched};
use hotline_board::{Builds, Change, Firmware};
use hotline_runtime::files::with_extension;
use hotline_runtime::slots::FLASH_SLOTS;
use hotline_runtime::{
    Arguments, Builtin, NextAction, ProgramText, Request, Result, Returns, Role, Runtime, Start,
    Text, Value, command, fail, fault, function, gauge, pure, requesting, unsupported,
};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    requesting("RUN [file$, arguments$]", "Runs the program afresh, or another one.",
        |runtime, args| start(runtime, args.text(0), args.text(1), false))
        .role(Role::Runs),
    requesting("CMM2 RUN file$ [, arguments$]", "The same as RUN, which also reads #INCLUDE.",
        |runtime, args| start(runtime, args.text(0), args.text(1), false))
        .role(Role::Runs).only_on(Builds::Rp2350),
    requesting("CMM2 LOAD file$", "The same as LOAD.", load).only_on(Builds::Rp2350),
    requesting("CHAIN file$ [, arguments$]", "Runs another program, which keeps the variables.",
        chain)
        .role(Role::Chains),
    requesting("LOAD file$ [, {R}]", "Reads a program, and with R runs it.", load).role(Role::Runs),
    requesting("LOAD file$, C", "Reads a program without its comments and spare spaces.",
        load_crunched)
        .since(Firmware::V7_00),
    command("SAVE file$", "Writes the program to a file.", save).role(Role::ShowsProgram),
    command("SAVE PERSISTENT value%", "Keeps an integer through RUN and restarts.",
        |runtime, args| {
            runtime.board_state_mut().persistent = args.int(0);
            Ok(())
        }),
    function("MM.PERSISTENT", Returns::Int, "What SAVE PERSISTENT has kept.", persistent)
        .compiled(),
    gauge("MM.INFO(PERSISTENT)", Returns::Int, "The same as MM.PERSISTENT.", persistent),
    unsupported("LIST SYSTEM I2C", |_, _| fail!("Listing hardware is not supported")),
    requesting("NEW", "Removes the program and the variables.", |_, _| {
        Ok(Request::end_with(NextAction::Load(ProgramText::default())))
    }),
    command("LIST ALL [file$]", "The same as LIST, without a pause at each page of a window.",
        |runtime, args| {
            let text = chosen(runtime, args.text(0))?.text;
            runtime.print_lines(lines_of(&text))
        }).role(Role::ShowsProgram),
    command("LIST ALL ##file% [, name$]", "Sends the program, or a file as it is, to a file.",
        list_to_file)
        .since(Firmware::V7_00).only_on(Builds::NotMinimal).role(Role::ShowsProgram),
    command("LIST [file$]", "Shows the program, or a file.", list).role(Role::ShowsProgram),
    requesting("EDIT FILE file$", "Opens a file in $EDITOR.", edit),
    requesting("EDIT", "Opens the program in $EDITOR.", edit),
    requesting("CPU RESTART", "Ends the program, and under OPTION AUTORUN starts it again.",
        restart),
    command("OPTION AUTORUN {ON|OFF} [, {NORESET}]", "Makes a restart run the program again.",
        |runtime, args| {
            runtime.board_state_mut().autorun = choice(args, 0) == Some(Switch::On);
            runtime.board_state_mut().autorun_slot = None;
            Ok(())
        }),
    command("OPTION AUTORUN slot% [, {NORESET}]", "Makes a restart run the program in a flash slot.",
        |runtime, args| {
            let slot = args.int_in(0, 0, FLASH_SLOTS as i64)? as usize;
            runtime.board_state_mut().autorun = slot > 0;
            runtime.board_state_mut().autorun_slot = (slot > 0).then_some(slot);
            Ok(())
        }),
    gauge("MM.INFO({AUTORUN|OPTION AUTORUN})", Returns::Text, "On, Off or the number of a slot.",
        |runtime, _| match runtime.board_state().autorun_slot {
            Some(slot) => runtime.new_text(slot.to_string()),
            None => runtime.new_text(if runtime.board_state().autorun { "On" } else { "Off" }),
        }),
    pure("MM.CMDLINE$", Returns::Text, "The arguments that the program was run with.",
        |runtime, _| runtime.new_text(runtime.settings().command_line.clone())),
    pure("MM.WATCHDOG", Returns::Int, "Whether the watchdog caused the last restart.",
        |runtime, _| Ok(runtime.lifecycle().follows_watchdog.into())).compiled(),
];

fn restart(runtime: &mut Runtime, _: &Arguments) -> Result<Request> {
    let next = if runtime.board_state().autorun {
        runtime.restart()?
    } else {
        NextAction::Nothing
    };
    Ok(Request::end_with(next))
}

fn persistent(runtime: &mut Runtime, _: &Arguments) -> Result<Value> {
    Ok(runtime.board_state().persistent.into())
}

pub(crate) fn read(runtime: &mut Runtime, name: Text) -> Result<ProgramText> {
    let name = runtime.file_name(name);
    let (path, bytes) = runtime.files_mut().read_program(&name)?;
    Ok(ProgramText::decode(path.to_string(), Some(path), &bytes))
}

/// Returns the program that is named, or the current one if the name is empty.
fn chosen(runtime: &mut Runtime, name: Text) -> Result<ProgramText> {
    if name.length == 0 {
        Ok(runtime.program_text())
    } else {
        read(runtime, name)
    }
}

fn start(
    runtime: &mut Runtime,
    name: Text,
    arguments: Text,
    keeps_variables: bool,
) -> Result<Request> {
    let program = chosen(runtime, name)?;
    let command_line = runtime.bytes(arguments).to_vec();
    Ok(Request::end_with(NextAction::Start(Start {
        command_line,
        keeps_variables,
        ..Start::of(program)
    })))
}

fn chain(runtime: &mut Runtime, args: &Arguments) -> Result<Request> {
    let only_runs = runtime.lifecycle().is_typed && runtime.firmware().has(Change::TypedChainRuns);
    start(runtime, args.text(0), args.text(1), !only_runs)
}

pub(crate) fn only_at_the_prompt(runtime: &Runtime) -> Result<()> {
    if runtime.lifecycle().is_typed {
        Ok(())
    } else {
        Err(fault("Invalid in a program"))
    }
}

fn load(runtime: &mut Runtime, args: &Arguments) -> Result<Request> {
    if args.has(1) {
        return start(runtime, args.text(0), Text::default(), false);
    }
    only_at_the_prompt(runtime)?;
    let program = read(runtime, args.text(0))?;
    Ok(Request::end_with(NextAction::Load(program)))
}

fn load_crunched(runtime: &mut Runtime, args: &Arguments) -> Result<Request> {
    only_at_the_prompt(runtime)?;
    let mut program = read(runtime, args.text(0))?;
    program.text = crunched(&program.text, Purpose::Program);
    Ok(Request::end_with(NextAction::Load(program)))
}

fn save(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let name = with_extension(&runtime.file_name(args.text(0)), "bas");
    let text = runtime.program_text().text;
    runtime.files_mut().replace(&name, &text)?;
    let path = runtime.files_mut().place(&name)?;
    let saved = ProgramText {
        name: path.to_string(),
        path: Some(path),
        text,
        has_unsaved_changes: false,
        slot: None,
    };
    if runtime.lifecycle().is_typed {
        runtime.set_program_text(saved);
    }
    Ok(())
}

fn list(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let text = chosen(runtime, args.text(0))?.text;
    runtime.print_pages(lines_of(&text))
}

fn list_to_file(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let text = if args.has(1) {
        let name = runtime.file_name(args.text(1));
        runtime.read_within_limit(&with_extension(&name, "bas"))?
    } else {
        runtime.program_text().text
    };
    let lines = text.split_inclusive(|&byte| byte == b'\n').map(|line| {
        let line = line.strip_suffix(b"\n").unwrap_or(line);
        line.strip_suffix(b"\r").unwrap_or(line)
    });
    runtime.write_lines(args.int(0), lines)
}

pub(crate) fn lines_of(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let lines = text.split_inclusive(|&byte| byte == b'\n');
    lines.map(|line| line.strip_suffix(b"\n").unwrap_or(line))
}

fn edit(runtime: &mut Runtime, args: &Arguments) -> Result<Request> {
    only_at_the_prompt(runtime)?;
    let file = args
        .has(0)
        .then(|| with_extension(&runtime.file_name(args.text(0)), "bas"));
    Ok(Request::end_with(NextAction::Edit(file)))
}
