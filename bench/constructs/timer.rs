//! Runs a statement in a loop, in a process of its own, and times one iteration.

use hotline_fuzz::calls::{PRELUDE, preparation_for};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, io};
use tempfile::TempDir;

/// The routines that the samples call, and the data that they read.
const ROUTINES: &str = include_str!("routines.bas");
/// The loop grows until it takes this long, so that starting and compiling count for little.
const MIN_TIME: Duration = Duration::from_millis(120);
const MAX_ITERATIONS: u64 = 2_000_000_000;
/// A program that comes to the end of its loop says so with this error, since a statement may end
/// it quietly.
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
    /// What the run wrote to standard error.
    messages: String,
}

impl Timer {
    pub fn new(hotline: &str) -> io::Result<Self> {
        Ok(Self {
            hotline: fs::canonicalize(hotline)?,
            folder: tempfile::tempdir()?,
        })
    }

    /// Times a statement. Returns `None` if it fails, or ends the program, in any iteration.
    pub fn time(&self, signature: &str, statement: &str) -> io::Result<Option<Timing>> {
        let program = |iterations| program(signature, statement, iterations);
        let mut iterations = 4;
        let Some(first) = self.run(&program(iterations), &[])? else {
            return Ok(None);
        };
        let mut time = first.time;
        while time < MIN_TIME && iterations < MAX_ITERATIONS {
            let in_loop = time
                .saturating_sub(first.time)
                .max(Duration::from_millis(3));
            let growth = 1.3 * MIN_TIME.div_duration_f64(in_loop);
            iterations = (iterations as f64 * growth) as u64;
            let Some(run) = self.run(&program(iterations), &[])? else {
                return Ok(None);
            };
            time = run.time;
        }
        let Some(empty) = self.run(&program(0), &[])? else {
            return Ok(None);
        };
        let Some(counted) = self.run(&program(iterations.min(2000)), &["--stats"])? else {
            return Ok(None);
        };
        Ok(Some(Timing {
            nanoseconds: time.saturating_sub(empty.time).as_nanos() as f64 / iterations as f64,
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
        if !messages.contains(FINISHED) {
            return Ok(None);
        }
        Ok(Some(Run { time, messages }))
    }
}

fn program(signature: &str, statement: &str, iterations: u64) -> String {
    let preparation = preparation_for(signature);
    let (setup, body) = statement.split_once(" ;; ").unwrap_or(("", statement));
    let lines = body.replace(r" \n ", "\n");
    format!(
        "{PRELUDE}{preparation}\nOn Error Abort\nDim odd%\n{setup}\n\
         For pass% = 1 To {iterations}\nodd% = pass% And 1\n{lines}\nNext\nOn Error Abort\nError \"{FINISHED}\"\n{ROUTINES}"
    )
}

/// Looks for a line such as `timed.bas:40 interpreted 1988 times: ...`, with a count of 100 or
/// more.
fn names_an_interpreted_statement(statistics: &str) -> bool {
    let count_in = |line: &str| {
        let (_, rest) = line.split_once(" interpreted ")?;
        let (count, _) = rest.split_once(" times: ")?;
        count.parse::<u64>().ok()
    };
    statistics
        .lines()
        .filter_map(count_in)
        .any(|count| count >= 100)
}
