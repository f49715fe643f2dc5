//! Times every built-in and statement in a hot loop, and lists the slowest.
//!
//! The constructs come from the table of built-ins, so a new one is included automatically.
//!
//!     cargo run -p hotline-fuzz --example constructs -- HOTLINE [--all] [START OF A SIGNATURE]

mod samples;
mod timer;

use samples::{Construct, Group};
use std::process::ExitCode;
use std::{env, io};
use timer::{Timer, Timing};

const DEFAULT_ROWS_PER_GROUP: usize = 15;

struct Row {
    group: Group,
    statement: String,
    timing: Timing,
}

fn main() -> io::Result<ExitCode> {
    let mut arguments: Vec<String> = env::args().skip(1).collect();
    let shows_all = arguments.iter().any(|argument| argument == "--all");
    arguments.retain(|argument| argument != "--all");
    let (hotline, only) = match &arguments[..] {
        [hotline] => (hotline, ""),
        [hotline, only] => (hotline, only.as_str()),
        _ => {
            eprintln!("usage: constructs HOTLINE [--all] [START OF A SIGNATURE]");
            return Ok(ExitCode::from(2));
        }
    };
    let timer = Timer::new(hotline)?;
    let mut rows = Vec::new();
    let mut untimed = Vec::new();
    for construct in samples::constructs(&hotline_builtins::library()) {
        if construct.signature.starts_with(only) {
            match measure(&timer, &construct)? {
                Some(row) => rows.push(row),
                None => untimed.push(construct.signature),
            }
        }
    }
    rows.sort_by(|a, b| b.timing.nanoseconds.total_cmp(&a.timing.nanoseconds));
    let max_rows = if shows_all {
        usize::MAX
    } else {
        DEFAULT_ROWS_PER_GROUP
    };
    for group in Group::ALL {
        print_group(group, &rows, max_rows);
    }
    println!(
        "Not timed, since no statement was found that can be repeated: {}",
        untimed.len()
    );
    for signature in untimed {
        println!("  {signature}");
    }
    Ok(ExitCode::SUCCESS)
}

/// Times the first of a construct's statements that can be repeated.
fn measure(timer: &Timer, construct: &Construct) -> io::Result<Option<Row>> {
    for statement in &construct.statements {
        if let Some(timing) = timer.time(construct.signature, statement)? {
            let body = statement.rsplit(" ;; ").next().unwrap_or(statement);
            return Ok(Some(Row {
                group: construct.group,
                statement: body.to_owned(),
                timing,
            }));
        }
    }
    Ok(None)
}

fn print_group(group: Group, rows: &[Row], max_rows: usize) {
    let rows: Vec<&Row> = rows.iter().filter(|row| row.group == group).collect();
    let Some(median) = rows.get(rows.len() / 2) else {
        return;
    };
    println!(
        "{}: {} timed, with a median of {:.1} ns",
        group.title(),
        rows.len(),
        median.timing.nanoseconds
    );
    for row in rows.iter().take(max_rows) {
        let note = if row.timing.is_interpreted {
            "interpreted"
        } else {
            ""
        };
        println!(
            "{:12.1} ns  {note:11}  {}",
            row.timing.nanoseconds, row.statement
        );
    }
    println!();
}
