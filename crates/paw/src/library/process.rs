//! The commands that read the script's arguments, and that run other programs.

use super::Intrinsic;
use super::access::{Permission, describe};
use super::{Builtin, Call, Fallback, Reply, Stop, command, error};
use crate::platform::Programs;
use crate::run::{SharedState, Stream, Task, Wait};
use crate::syntax::Block;
use crate::value::{List, Value};
use std::env;
use std::path::{self, PathBuf};
use std::time::Duration;

pub static OS: &[Builtin] = &[
    command("argc [list]", 0, count)
        .pure_in_frame()
        .or(Fallback::Int(0)),
    command("argv [list], [number from 1]", 0, pick)
        .intrinsic(Intrinsic::Argv)
        .pure_in_frame()
        .or(Fallback::Nil),
    command("exec <program>, [arguments...]", 1, execute),
];

/// Returns the object `#args`. It names the system and the processor as Go does.
pub fn arguments(shared: &SharedState) -> Value {
    let options = &shared.options;
    let os = match env::consts::OS {
        "macos" => "darwin",
        other => other,
    };
    let architecture = match env::consts::ARCH {
        "x86_64" => "amd64",
        "aarch64" => "arm64",
        "x86" => "386",
        other => other,
    };
    let directory = options.access.script_directory.as_ref();
    let directory = directory
        .map(|path| path.to_string_lossy())
        .unwrap_or_default();
    let facts = [
        ("os", os),
        ("arch", architecture),
        ("script_dir", &directory),
    ];
    let named = facts.into_iter().map(|(key, fact)| (key, fact.into()));
    let items = options.arguments.iter().map(|argument| argument[..].into());
    List::new(items.collect(), named.collect()).into()
}

fn script_arguments(task: &Task) -> Result<List, Stop> {
    task.frame
        .object("#args")
        .and_then(|value| value.to_list())
        .ok_or_else(|| error("variable", "#args is not a list"))
}

/// Returns the items of a list, of a block, or of text that a command made and that reads as
/// arguments.
fn listed(task: &Task, value: &Value) -> Option<List> {
    match value {
        Value::Plain(text) => Some(Block::of_text(text, false).as_data()),
        _ => task.frame.resolve(value).to_list(),
    }
}

fn count(task: &mut Task, call: &Call) -> Reply {
    task.give(match call.args.first() {
        Some(value) => listed(task, value).map_or(1, |list| list.len()),
        None => script_arguments(task)?.len(),
    })
}

fn pick(task: &mut Task, call: &Call) -> Reply {
    let (list, number) = match call.args.first().map(|first| (first, listed(task, first))) {
        None => (script_arguments(task)?, None),
        Some((_, Some(list))) if call.args.len() > 1 => (list, Some(call.int(1)?)),
        Some((_, Some(list))) => (list, None),
        Some((Value::Int(_) | Value::Float(_), _)) => (script_arguments(task)?, Some(call.int(0)?)),
        Some((other, _)) => return task.give(other.clone()),
    };
    let Some(number) = number else {
        return task.give(list);
    };
    let index = usize::try_from(number)
        .ok()
        .and_then(|number| number.checked_sub(1));
    let item = index.and_then(|index| list.get(index));
    task.give(item.unwrap_or(Value::Nil))
}

fn locate(programs: &dyn Programs, name: &str) -> Option<PathBuf> {
    if name.contains(path::is_separator) {
        Some(name.into())
    } else {
        programs.find(name)
    }
}

/// The result is the program's output. It fails if the program does, or writes an error.
fn execute(task: &mut Task, call: &Call) -> Reply {
    let name = call.text(0);
    let options = &task.shared.options;
    let programs = &*options.platform.programs;
    let failed = |cause| error("io", format!("exec: {name}: {}", describe(&cause)));
    let path = locate(programs, &name)
        .ok_or_else(|| error("io", format!("exec: command not found: {name}")))?;
    let allowed_path = options
        .access
        .allow(&*options.platform.files, &path, Permission::Execute)
        .map_err(|why| error("io", why))?;
    let arguments: Vec<String> = call.args[1..]
        .iter()
        .map(|argument| argument.text().into_owned())
        .collect();
    let mut program = programs
        .start(&allowed_path, &arguments, options.max_memory)
        .map_err(failed)?;
    let ended = loop {
        match program.poll().map_err(failed)? {
            Some(ended) => break ended,
            None => task.wait(Wait::Time(Duration::from_millis(1)))?,
        }
    };
    if !ended.errors.is_empty() {
        task.emit("#err", Stream::Errors, &ended.errors);
    }
    task.give(ended.output)?;
    Ok(ended.succeeded && ended.errors.trim().is_empty())
}
