//! Describes the calls that led to a run-time error.

use hotline_runtime::OpenCall;
use hotline_syntax::{Program, RoutineKind};

/// A longer list keeps this many lines at each end.
const LINES_AT_EACH_END: usize = 8;

/// Returns a line for each call, the innermost first. The calls of a recursion share a line.
pub(super) fn lines(program: &Program, calls: &[OpenCall]) -> Vec<String> {
    let runs: Vec<&[OpenCall]> = calls.chunk_by(PartialEq::eq).collect();
    let describe = |run: &&[OpenCall]| match run.len() {
        1 => description(program, run[0]),
        count => format!("{} ({count} times)", description(program, run[0])),
    };
    if runs.len() <= 2 * LINES_AT_EACH_END + 1 {
        return runs.iter().map(describe).collect();
    }
    let (inner, rest) = runs.split_at(LINES_AT_EACH_END);
    let (middle, outer) = rest.split_at(rest.len() - LINES_AT_EACH_END);
    let left_out: usize = middle.iter().map(|run| run.len()).sum();
    let mut lines: Vec<String> = inner.iter().map(describe).collect();
    lines.push(format!("... {left_out} more calls ..."));
    lines.extend(outer.iter().map(describe));
    lines
}

fn description(program: &Program, call: OpenCall) -> String {
    let callee = match call.routine.map(|id| program.routine(id)) {
        Some(routine) if routine.kind == RoutineKind::Function => {
            let suffix = routine.suffix.map(|scalar| scalar.suffix().to_string());
            format!(
                "FUNCTION {}{}",
                routine.spelling,
                suffix.unwrap_or_default()
            )
        }
        Some(routine) => format!("SUB {}", routine.spelling),
        None if call.is_interrupt => "a handler".to_owned(),
        None => "a GOSUB".to_owned(),
    };
    let Some(from) = call.from else {
        return format!("in {callee}");
    };
    let (file, line) = program.source.locate(from);
    let file = &program.source.files()[file].name;
    let link = if call.is_interrupt {
        "which interrupted"
    } else {
        "called from"
    };
    format!("in {callee}, {link} {file}:{line}")
}
