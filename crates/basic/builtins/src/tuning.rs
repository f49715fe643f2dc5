//! The commands that profile a program and tune it for a board.

use crate::choices::{Switch, choice};
use hotline_board::FirmwareFault;
use hotline_board::name_hash::{MIN_SLOTS, shared_buckets};
use hotline_board::{Builds, CacheSize, Firmware, cache_flags};
use hotline_runtime::{
    Arguments, Builtin, CacheSetting, Effect, Request, Requesting, Result, Role, Runtime,
    TuningChange, fail, rebinding, requesting, within,
};
use std::rc::Rc;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    retuning("OPTION PROFILING {ON|OFF}", "Counts statements, and reports on them at END.",
        profiling)
        .role(Role::CountsCompiled),
    retuning("OPTION PROFILING ON, SAMPLE [, entries%]",
        "The same, and the report lists the busiest lines.", sampling)
        .since(Firmware::V7_00).role(Role::CountsCompiled),
    retuning("OPTION TRACECACHE ON [size%, flags%]",
        "Replays statements from a cache of this many slots.", cache_on)
        .only_on(Builds::WithCache).removed_in(Firmware::V7_00).role(Role::TurnsCacheOn)
        .with_fault(FirmwareFault::EmptyArgument { first: 0, last: 0 }),
    retuning("OPTION TRACECACHE OFF", "Frees the cache, and interprets every statement.",
        cache_off)
        .only_on(Builds::WithCache).removed_in(Firmware::V7_00).role(Role::TurnsCacheOff),
    retuning("OPTION CACHE DEBUG {ON|OFF}", "Shows each statement that the cache rejects.", debug)
        .only_on(Builds::WithCache).removed_in(Firmware::V7_00),
    retuning("OPTION CACHE SUB OFF", "Lets the cache take statements from anywhere.", opt_in)
        .only_on(Builds::WithCache).removed_in(Firmware::V7_00).role(Role::LimitsCache),
    retuning("OPTION CACHE SUB ^name, ...", "Keeps the cache to these SUBs and FUNCTIONs.", opt_in)
        .only_on(Builds::WithCache).removed_in(Firmware::V7_00).role(Role::LimitsCache),
    rebinding("OPTION LOCAL VARIABLES slots%",
        "Shares the name slots out between locals and globals.", share_names)
        .role(Role::SharesNames),
    rebinding("LIST COLLISIONS", "Shows the names that share a bucket of the board's name tables.",
        list_collisions)
        .role(Role::ListsLocals),
];

/// Makes the entry of a command that changes the options of the profiler or of the trace cache.
const fn retuning(signature: &'static str, help: &'static str, run: Requesting) -> Builtin {
    requesting(signature, help, run).effect(Effect::Rebinds)
}

fn announce(runtime: &mut Runtime, change: TuningChange) -> Result<Request> {
    runtime.invalidate();
    Ok(Request::Retune(change))
}

fn check_has_cache(runtime: &Runtime) -> Result<()> {
    match runtime.settings().board {
        Some(board) if !board.has_cache => {
            fail!(
                "Invalid syntax: the {} build has no trace cache",
                board.name
            )
        }
        _ => Ok(()),
    }
}

fn profiling(runtime: &mut Runtime, args: &Arguments) -> Result<Request> {
    runtime.tuning_mut().is_profiling = choice(args, 0) == Some(Switch::On);
    runtime.tuning_mut().samples_lines = false;
    announce(runtime, TuningChange::Profiling)
}

/// The number of entries sizes a table that only a board needs.
fn sampling(runtime: &mut Runtime, _: &Arguments) -> Result<Request> {
    runtime.tuning_mut().is_profiling = true;
    runtime.tuning_mut().samples_lines = true;
    announce(runtime, TuningChange::Profiling)
}

fn cache_on(runtime: &mut Runtime, args: &Arguments) -> Result<Request> {
    check_has_cache(runtime)?;
    let min_slots = i64::from(*CacheSize::SLOTS.start());
    let max_slots = i64::from(*CacheSize::SLOTS.end());
    let asked = args.int_or(0, CacheSize::DEFAULT.slots.into());
    let slots = if runtime.settings().board.is_some() {
        within(asked, min_slots, max_slots)?
    } else {
        asked.clamp(min_slots, max_slots)
    };
    let flags = args.int_in_or(1, 0, cache_flags::ALL.into(), cache_flags::ALL.into())? as u8;
    runtime.tuning_mut().cache = CacheSetting::On(CacheSize {
        slots: (slots as u32).next_power_of_two(),
        flags,
    });
    announce(runtime, TuningChange::Cache)
}

fn cache_off(runtime: &mut Runtime, _: &Arguments) -> Result<Request> {
    check_has_cache(runtime)?;
    runtime.tuning_mut().cache = CacheSetting::Off;
    runtime.tuning_mut().opted_in.clear();
    announce(runtime, TuningChange::Cache)
}

fn debug(runtime: &mut Runtime, args: &Arguments) -> Result<Request> {
    check_has_cache(runtime)?;
    runtime.tuning_mut().shows_rejections = choice(args, 0) == Some(Switch::On);
    announce(runtime, TuningChange::Debug)
}

/// Names add to the list, and OFF empties it.
fn opt_in(runtime: &mut Runtime, args: &Arguments) -> Result<Request> {
    check_has_cache(runtime)?;
    let routines: Option<Vec<_>> = args
        .names()
        .map(|name| runtime.program().routine_named(name))
        .collect();
    let Some(routines) = routines else {
        fail!("Sub/function not found")
    };
    if routines.is_empty() {
        runtime.tuning_mut().opted_in.clear();
    } else {
        runtime.tuning_mut().opted_in.extend(routines);
    }
    announce(runtime, TuningChange::OptIn)
}

fn share_names(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    if runtime.globals().count() > 0 || runtime.shapes().get(args.scope.shape).local_count > 0 {
        fail!("Variables already declared");
    }
    let max_slots = runtime.board_or_default().name_slots() - MIN_SLOTS;
    let slots = args.int_in(0, MIN_SLOTS.into(), max_slots.into())? as u32;
    runtime.tuning_mut().local_slots = Some(slots);
    if let Some(board) = runtime.settings().board {
        runtime.settings_mut().limits = runtime.settings().limits.with_local_slots(board, slots);
        runtime.invalidate();
    }
    Ok(())
}

fn list_collisions(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let callers = runtime.tuning().callers.iter().flatten();
    let shapes = callers.chain([&args.scope.shape]);
    let locals: Vec<_> = shapes
        .flat_map(|&shape| runtime.local_names(shape))
        .collect();
    let (local_slots, global_slots) = runtime.name_slots();
    let mut lines = table_lines("LOCAL", &locals, local_slots);
    lines.extend(table_lines("GLOBAL", &runtime.global_names(), global_slots));
    // A table without collisions has only one line.
    if lines.len() == 2 {
        lines.push("No hash collisions found".into());
    }
    runtime.print_lines(lines)
}

fn table_lines(table: &str, names: &[Rc<str>], slots: u32) -> Vec<String> {
    let mut lines = Vec::new();
    for (bucket, names) in shared_buckets(names, slots) {
        lines.push(format!("{table} bucket {bucket}:"));
        lines.extend(names.iter().map(|name| format!("  {name}")));
    }
    if lines.is_empty() {
        vec![format!("{table}: none")]
    } else {
        lines
    }
}
