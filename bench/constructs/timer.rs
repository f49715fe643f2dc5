//! Runs a statement in a loop, in a process of its own, and times one pass.

use hotline_fuzz::calls::{PRELUDE, preparation_for};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, io};
use tempfile::TempDir;

/// What the samples call and read.
const ROUTINES: &str = include_str!("routines.bas");
/// The loop grows until it takes this long, which leaves little to starting and compiling.
const LEAST_TIME: Duration = Duration::from_millis(120);
const MAX_PASSES: u64 = 2_000_000_000;
/// A program that comes to the end of its loop says so with this error, since a statement may end it quietly.
const FINISHED: &str = "the loop has ended";

pub struct Timing {
    pub nanoseconds: f64,
    /// Whether `--stats` names a statement that compiled code left to the interpreter.
    pub is_interpreted: bool,
}

pub struct Timer {
    hotline: PathBuf,
    folder: TempDir,
}

struct Run {
    time: Duration,
    /// Its standard error.
    messages: String,
}

impl Timer {
    pub fn new(hotline: &str) -> io::Result<Self> {
        Ok(Self {
            hotline: fs::canonicalize(hotline)?,
            folder: tempfile::tempdir()?,
        })
    }

    /// `None` if the statement fails, or ends the program, in any pass.
    pub fn time(&self, signature: &str, statement: &str) -> io::Result<Option<Timing>> {
        let program = |passes| program(signature, statement, passes);
        let mut passes = 4;
        let Some(first) = self.run(&program(passes), &[])? else {
            return Ok(None);
        };
        let mut time = first.time;
        while time < LEAST_TIME && passes < MAX_PASSES {
            let in_loop = time
                .saturating_sub(first.time)
                .max(Duration::from_millis(3));
            let growth = 1.3 * LEAST_TIME.div_duration_f64(in_loop);
            passes = (passes as f64 * growth) as u64;
            let Some(run) = self.run(&program(passes), &[])? else {
                return Ok(None);
            };
            time = run.time;
        }
        let Some(empty) = self.run(&program(0), &[])? else {
            return Ok(None);
        };
        let Some(counted) = self.run(&program(passes.min(2000)), &["--stats"])? else {
            return Ok(None);
        };
        Ok(Some(Timing {
            nanoseconds: time.saturating_sub(empty.time).as_nanos() as f64 / passes as f64,
            is_interpreted: names_an_interpreted_statement(&counted.messages),
        }))
    }

    fn run(&self, program: &str, flags: &[&str]) -> io::Result<Option<Run>> {
        let drive = tempfile::tempdir_in(&self.folder)?;
        fs::write(drive.path().join("timed.bas"), program)?;
        let mut command = Command::new(&self.hotline);
        command
            .args(["run", "timed.bas", "--headless", "--stop-after", "2000"])
            .args(flags);
        command
            .current_dir(&drive)
            .stdin(Stdio::null())
            .stdout(Stdio::null());
        let start = Instant::now();
        let output = command.output()?;
        let time = start.elapsed();
        let messages = String::from_utf8_lossy(&output.stderr).into_owned();
        Ok(messages
            .contains(FINISHED)
            .then_some(Run { time, messages }))
    }
}

fn program(signature: &str, statement: &str, passes: u64) -> String {
    let preparation = preparation_for(signature);
    let (setup, body) = statement.split_once(" ;; ").unwrap_or(("", statement));
    let lines = body.replace(r" \n ", "\n");
    format!(
        "{PRELUDE}{preparation}\nOn Error Abort\nDim odd%\n{setup}\n\
         For pass% = 1 To {passes}\nodd% = pass% And 1\n{lines}\nNext\nOn Error Abort\nError \"{FINISHED}\"\n{ROUTINES}"
    )
}

/// Looks for a line such as `timed.bas:40 interpreted 1988 times: ...`, with a count of 100 or more.
fn names_an_interpreted_statement(statistics: &str) -> bool {
    let count_in = |line: &str| {
        line.split_once(" interpreted ")?
            .1
            .split_once(" times: ")?
            .0
            .parse::<u64>()
            .ok()
    };
    statistics
        .lines()
        .filter_map(count_in)
        .any(|count| count >= 100)
}
