//! The commands that log, and that show the interpreter's state.

use super::{Builtin, Call, Reply, Stop, command};
use crate::run::LogSink;
use crate::run::{Filter, Library, LogLevel, Stream, Task};
use crate::value::{List, Named, Text, Value, memory};

pub static DEBUG: &[Builtin] = &[
    command(
        "log_print <trace|info|debug|notice|warn|error|fatal>, <message>, [categories...]",
        2,
        print,
    ),
    command(
        "error_logging [default] [floor: level] [force: level] [category: level]",
        0,
        |task, call| configure(task, call, LogSink::Errors),
    ),
    command(
        "debug_logging [default] [floor: level] [force: level] [category: level]",
        0,
        |task, call| configure(task, call, LogSink::Debug),
    ),
    command(
        "bubble_logging [default] [floor: level] [force: level] [category: level]",
        0,
        |task, call| configure(task, call, LogSink::Bubbles),
    ),
    command("mem_stats", 0, |task, _| {
        let held = memory::held();
        let text = format!("=== Memory Statistics ===\nBytes held: {held}\n");
        task.emit("#out", Stream::Output, &text);
        Ok(true)
    }),
    command("env_dump", 0, dump_environment),
    command("lib_dump", 0, |task, _| {
        let modules = modules(&task.frame.environment.inherited.borrow());
        report(task, &format!("=== Library Inherited ===\n{modules}"))
    }),
];

const CATEGORIES: [&str; 17] = [
    "parse", "command", "variable", "argument", "io", "network", "macro", "async", "memory",
    "math", "list", "string", "type", "flow", "system", "app", "user",
];

fn category(name: &str) -> Option<&'static str> {
    let name = if name.eq_ignore_ascii_case("net") {
        "network"
    } else {
        name
    };
    CATEGORIES
        .into_iter()
        .find(|known| known.eq_ignore_ascii_case(name))
}

fn print(task: &mut Task, call: &Call) -> Reply {
    let level = LogLevel::of(&call.args[0])
        .filter(|&level| level != LogLevel::None)
        .ok_or(Stop::Usage)?;
    let given = call
        .args
        .get(2)
        .and_then(Value::to_list)
        .unwrap_or_else(|| call.args[2..].to_vec().into());
    let names: Vec<Text> = given.items().iter().map(Value::to_text).collect();
    let categories: Vec<&str> = names
        .iter()
        .map(|name| category(name).unwrap_or(name))
        .collect();
    let categories: &[&str] = if categories.is_empty() {
        &["user"]
    } else {
        &categories
    };
    task.log(level, categories, &call.text(1), Some(task.at));
    Ok(level != LogLevel::Error)
}

/// Changes the filter of one sink. The result is its settings.
fn configure(task: &mut Task, call: &Call, sink: LogSink) -> Reply {
    let default = call.args.first().map(|level| ("default", level));
    let named = call
        .named
        .entries()
        .iter()
        .map(|(key, level)| (&**key, level));
    for (key, level) in default.into_iter().chain(named) {
        let Some(level) = LogLevel::of(level) else {
            continue;
        };
        let mut filters = task.environment_mut().filters.edit();
        let filter = filters.of_mut(sink);
        match key {
            "default" => filter.default = level,
            "floor" => filter.floor = level,
            "force" => filter.force = level,
            _ => {
                if let Some(name) = category(key) {
                    filter.categories.insert(name.to_owned(), level);
                }
            }
        }
    }
    let Filter {
        default,
        floor,
        force,
        categories,
    } = task.frame.environment.filters.borrow().of(sink).clone();
    let levels = categories
        .iter()
        .map(|(name, level)| (&name[..], *level))
        .chain([("default", default), ("floor", floor), ("force", force)]);
    let settings: Named = levels
        .map(|(key, level)| (key, Value::string(level.name())))
        .collect();
    task.give(List::from(settings))
}

fn report(task: &mut Task, text: &str) -> Reply {
    task.emit("#err", Stream::Errors, text);
    Ok(true)
}

fn sorted<'a>(names: impl Iterator<Item = &'a Text>) -> String {
    let mut names: Vec<&str> = names.map(|name| &**name).collect();
    names.sort_unstable();
    if names.is_empty() {
        "(none)".into()
    } else {
        names.join(", ")
    }
}

fn modules(library: &Library) -> String {
    library
        .iter()
        .map(|(name, items)| format!("  {name}:: {}\n", sorted(items.keys())))
        .collect()
}

fn dump_environment(task: &mut Task, _: &Call) -> Reply {
    let environment = &task.frame.environment;
    let text = format!(
        "=== Module Environment ===\nModule: {}\nLibrary:\n{}Commands: {}\nMacros: {}\nObjects: {}\nExports:\n{}",
        sorted(environment.module_name.iter()),
        modules(&environment.visible.borrow()),
        sorted(environment.commands.borrow().keys()),
        sorted(environment.macros.borrow().keys()),
        sorted(environment.objects.borrow().keys()),
        modules(&environment.exports),
    );
    report(task, &text)
}
