//! The report for other programs. `docs/profile-reports.md` describes each field.

use crate::{
    Accelerator, BoardRun, BoardShares, BoardStack, CounterGroup, Ending, Frame, Language,
    LineProfile, Profile, Routine, SourceFile, Stack,
};
use serde_json::{Value, json};
use std::time::Duration;

/// The version of the format. It advances when a field is removed or changes its meaning.
const VERSION: u32 = 1;

impl Profile {
    pub fn json(&self) -> String {
        let language = match self.language {
            Language::MmBasic => "mmbasic",
            Language::PawScript => "pawscript",
            Language::TinyBasic => "tiny",
        };
        let (ending, error) = match &self.ending {
            Ending::Finished => ("finished", None),
            Ending::Failed(message) => ("failed", Some(message)),
            Ending::Interrupted => ("interrupted", None),
            Ending::Stopped => ("stopped", None),
        };
        let has_board = self.board.is_some();
        let files = self.files.iter();
        let files = files.map(|each| file(each, has_board, self.accelerator));
        let report = json!({
            "format": "hotline-profile",
            "version": VERSION,
            "language": language,
            "ending": ending,
            "error": error,
            "elapsed_us": micros(self.elapsed),
            "statements": self.statements(),
            "board": self.board.as_ref().map(board),
            "files": files.collect::<Value>(),
            "routines": self.routines.iter().map(|each| routine(each, has_board)).collect::<Value>(),
            "stacks": self.stacks.iter().map(stack).collect::<Value>(),
            "counters": self.counters.iter().map(counter_group).collect::<Value>(),
        });
        format!("{report}\n")
    }
}

fn micros(time: Duration) -> u64 {
    time.as_micros().try_into().unwrap_or(u64::MAX)
}

fn board(run: &BoardRun) -> Value {
    let frames = run.frames.map(|frames| {
        json!({
            "count": frames.count,
            "per_second": frames.per_second,
            "file": frames.place.file,
            "line": frames.place.line,
        })
    });
    let megahertz = match run.megahertz.fract() {
        0.0 => json!(run.megahertz as u64),
        _ => json!(run.megahertz),
    };
    json!({
        "name": run.name,
        "firmware": run.firmware,
        "mhz": megahertz,
        "time_us": micros(run.time.total()),
        "calculation_us": micros(run.time.calculation),
        "drawing_us": micros(run.time.drawing),
        "waiting_us": micros(run.time.waiting),
        "estimated_us": micros(run.time.estimated),
        "frames": frames,
        "stacks": run.stacks.iter().map(board_stack).collect::<Value>(),
    })
}

fn board_stack(stack: &BoardStack) -> Value {
    let frames: Value = stack.frames.iter().map(frame).collect();
    with_board_time(json!({ "frames": frames }), Some(stack.time))
}

/// Adds the fields for a time on the board, if there is one.
fn with_board_time(mut object: Value, time: Option<BoardShares>) -> Value {
    if let Some(time) = time {
        object["board_time_us"] = micros(time.work()).into();
        object["board_drawing_us"] = micros(time.drawing).into();
        object["board_waiting_us"] = micros(time.waiting).into();
    }
    object
}

fn file(file: &SourceFile, has_board: bool, accelerator: Accelerator) -> Value {
    let lines = file.lines.iter().zip(1..).map(|(each, number)| {
        with_board_time(
            line(each, number, accelerator),
            has_board.then_some(each.board),
        )
    });
    let lines: Value = lines.collect();
    json!({ "name": file.name, "lines": lines })
}

fn line(line: &LineProfile, number: usize, accelerator: Accelerator) -> Value {
    let mut object = json!({
        "line": number,
        "text": line.text,
        "executable": line.executable,
        "count": line.count,
        "time_us": micros(line.time),
    });
    let field = match accelerator {
        Accelerator::Cache => "cache",
        Accelerator::Compiler => "compiler",
        Accelerator::None => return object,
    };
    let verdict = line.verdict.as_ref();
    let verdict =
        verdict.map(|it| json!({ "verdict": it.kind(accelerator), "reason": it.reason() }));
    object[field] = json!(verdict);
    object
}

fn routine(routine: &Routine, has_board: bool) -> Value {
    let mut object = json!({
        "name": routine.name,
        "file": routine.defined_at.map(|place| place.file),
        "line": routine.defined_at.map(|place| place.line),
        "calls": routine.calls,
        "statements": routine.statements,
        "self_us": micros(routine.self_time),
        "total_us": micros(routine.total_time),
    });
    if has_board {
        object["board_self_us"] = micros(routine.board_self.work()).into();
    }
    with_board_time(object, has_board.then_some(routine.board_total))
}

fn stack(stack: &Stack) -> Value {
    let frames: Value = stack.frames.iter().map(frame).collect();
    json!({ "frames": frames, "time_us": micros(stack.time) })
}

fn frame(frame: &Frame) -> Value {
    json!({ "routine": frame.routine, "file": frame.place.file, "line": frame.place.line })
}

fn counter_group(group: &CounterGroup) -> Value {
    let counters = group
        .counters
        .iter()
        .map(|(name, count)| json!({ "name": name, "count": count }));
    json!({ "name": group.name, "counters": counters.collect::<Value>() })
}
