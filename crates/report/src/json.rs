//! The report for other programs. `docs/profile-reports.md` describes each field.

use crate::{
    CounterGroup, Ending, Frame, Language, LineProfile, Profile, Routine, SourceFile, Stack,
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
        let report = json!({
            "format": "hotline-profile",
            "version": VERSION,
            "language": language,
            "ending": ending,
            "error": error,
            "elapsed_us": micros(self.elapsed),
            "statements": self.statements(),
            "files": self.files.iter().map(file).collect::<Value>(),
            "routines": self.routines.iter().map(routine).collect::<Value>(),
            "stacks": self.stacks.iter().map(stack).collect::<Value>(),
            "counters": self.counters.iter().map(counter_group).collect::<Value>(),
        });
        format!("{report}\n")
    }
}

fn micros(time: Duration) -> u64 {
    time.as_micros().try_into().unwrap_or(u64::MAX)
}

fn file(file: &SourceFile) -> Value {
    let lines: Value = file.lines.iter().zip(1..).map(line).collect();
    json!({ "name": file.name, "lines": lines })
}

fn line((line, number): (&LineProfile, usize)) -> Value {
    let cache = line
        .verdict
        .as_ref()
        .map(|verdict| json!({ "verdict": verdict.kind(), "reason": verdict.reason() }));
    json!({
        "line": number,
        "text": line.text,
        "executable": line.executable,
        "count": line.count,
        "time_us": micros(line.time),
        "cache": cache,
    })
}

fn routine(routine: &Routine) -> Value {
    json!({
        "name": routine.name,
        "file": routine.defined_at.map(|place| place.file),
        "line": routine.defined_at.map(|place| place.line),
        "calls": routine.calls,
        "statements": routine.statements,
        "self_us": micros(routine.self_time),
        "total_us": micros(routine.total_time),
    })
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
