//! Tests MMBasic through the library's API.

use crate::support::Workspace;
use hotline::basic::{Clock, ErrorKind, Interpreter, Settings};
use std::cell::Cell;
use std::fs;
use std::io::{self, Read, Write};
use std::time::Duration;

fn basic(change: impl FnOnce(&mut Settings)) -> Interpreter<Vec<u8>> {
    let mut settings = Settings::default();
    change(&mut settings);
    Interpreter::new(settings, io::empty(), Vec::new())
}

fn printed(basic: &mut Interpreter<Vec<u8>>) -> String {
    String::from_utf8(std::mem::take(basic.output())).unwrap()
}

#[test]
fn each_run_has_its_own_variables_and_takes_only_the_input_that_it_reads() {
    let mut basic = Interpreter::new(Settings::default(), "one\ntwo\n".as_bytes(), Vec::new());
    for _ in 0..2 {
        basic
            .run("a.bas", "Line Input a$ : Inc n : Print a$; n")
            .unwrap();
    }
    assert_eq!(printed(&mut basic), "one 1\ntwo 1\n");
    assert_eq!(
        basic.run("a.bas", "Input a").unwrap_err().message,
        "End of input"
    );
}

#[test]
fn a_program_that_cannot_start_is_an_error_with_a_place() {
    let error = basic(|_| {})
        .run("twice.bas", "Sub A\nEnd Sub\nSub A\nEnd Sub")
        .unwrap_err();
    assert_eq!(
        (error.kind, error.place.unwrap().line),
        (ErrorKind::Program, 3)
    );
}

#[test]
fn files_are_out_of_reach_unless_a_folder_is_given() {
    let programs = [
        "Open \"made\" For Output As #1",
        "#Include \"Cargo.toml\"",
        "Run \"examples/julia\"",
        "a = 1 : Var Save a",
        "Save Image \"made\"",
        "Files",
    ];
    for program in programs {
        let message = basic(|_| {}).run("a.bas", program).unwrap_err().message;
        assert!(message.contains("no drives"), "{program}: {message}");
    }
    let workspace = Workspace::new();
    workspace.write(
        "drive/more.inc",
        "Open \"made\" For Output As #1 : Print #1, 5;",
    );
    let mut basic = basic(|settings| settings.folder = Some(workspace.path("drive")));
    let error = basic
        .run(
            "a.bas",
            "#Include \"more.inc\"\nOpen \"../made\" For Output As #2",
        )
        .unwrap_err();
    assert!(error.message.contains("outside the drives"), "{error}");
    assert_eq!(fs::read(workspace.path("drive/made")).unwrap(), b" 5");
}

#[test]
fn no_way_of_going_on_for_ever_gets_past_the_limit_on_steps() {
    let programs = [
        "On Error Ignore : Do : a = 1 / 0 : Loop",
        "1 Goto 1",
        "Run",
        "On Error Restart : Error",
        "SetTick 1, Tick : Pause 1e9\nSub Tick : End Sub",
        "End \"Run\"",
        "Sub A n : If n Then A n - 1 : A n - 1\nEnd Sub\nA 99",
    ];
    for program in programs {
        let mut basic = basic(|settings| {
            settings.max_steps = Some(50);
            settings.virtual_time = true;
        });
        assert_eq!(
            basic.run("a.bas", program).unwrap_err().kind,
            ErrorKind::StepLimit,
            "{program}"
        );
    }
}

#[test]
fn arrays_are_held_to_the_limit_on_memory() {
    let mut basic = basic(|settings| settings.max_memory = Some(100_000));
    let error = basic.run("a.bas", "Dim a(9999)\nDim b(9999)").unwrap_err();
    assert_eq!(
        (&error.message[..], error.place.unwrap().line),
        ("Not enough memory", 2)
    );
}

#[test]
fn a_run_that_fails_still_has_its_profile() {
    let program = "' Counts down.\nFor i = 5 To 0 Step -1 : Share i : Next\nSub Share n\n  a = 1 / n\nEnd Sub\nSub Idle\nEnd Sub";
    let (outcome, profile) = basic(|_| {}).profile("a.bas", program);
    assert_eq!(
        outcome.unwrap_err().to_string(),
        "a.bas:4:7: Divide by zero"
    );
    let profile = profile.unwrap();
    let counts: Vec<_> = profile
        .lines()
        .map(|line| (line.file, line.number, line.count))
        .collect();
    assert!(
        counts[0] == ("a.bas", 2, 12) && counts.contains(&("a.bas", 4, 6)),
        "{counts:?}"
    );
    let calls: Vec<_> = profile
        .routines()
        .map(|routine| (routine.name, routine.calls))
        .collect();
    assert_eq!(calls, [("Share", 6), ("Idle", 0)]);
    assert!(profile.text().contains("Share") && profile.json().contains("\"failed\""));
}

/// A clock that advances when it sleeps, and by a millisecond each time that it is read.
struct FastClock(Cell<Duration>);

impl Clock for FastClock {
    fn now(&self) -> Duration {
        self.0.replace(self.0.get() + Duration::from_millis(1))
    }

    fn sleep(&mut self, length: Duration) {
        *self.0.get_mut() += length;
    }

    fn date(&self) -> Option<Duration> {
        Some(Duration::from_secs(86_400 * 365))
    }
}

#[test]
fn the_callers_clock_serves_waits_ticks_the_date_and_the_limit_on_time() {
    let mut basic = basic(|settings| settings.max_time = Some(Duration::from_secs(61)));
    basic.set_clock(FastClock(Duration::from_secs(5000).into()));
    let program = "Pause 60000 : Print Timer \\ 1000; \" \"; Date$\n\
        SetTick 50, Tick : Do : Inc n : Loop Until ticked : Print \"tick\" : Do : Loop\n\
        Sub Tick : ticked = 1 : End Sub";
    assert_eq!(
        basic.run("a.bas", program).unwrap_err().kind,
        ErrorKind::TimeLimit
    );
    assert_eq!(printed(&mut basic), " 60 01-01-1971\ntick\n");
    basic.run("a.bas", "Print Time$; Timer < 100").unwrap();
    assert_eq!(printed(&mut basic), "00:00:00 1\n");
}

/// An input that has nothing for a number of reads, and then always has a `k`.
struct LateInput(u32);

impl Read for LateInput {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0 = self.0.saturating_sub(1);
        if self.0 > 0 {
            Err(io::ErrorKind::WouldBlock.into())
        } else {
            b"k".as_slice().read(buffer)
        }
    }
}

#[test]
fn input_that_comes_late_reaches_a_busy_program() {
    let mut basic = Interpreter::new(Settings::default(), LateInput(5), Vec::new());
    let program = "Print Len(Inkey$) : On Key Pressed : Do : Inc n : Loop\nSub Pressed : Print Inkey$ : End : End Sub";
    basic.run("a.bas", program).unwrap();
    assert_eq!(printed(&mut basic), " 0\nk\n");
}

#[test]
fn a_closed_output_ends_the_run() {
    let (reader, mut writer) = io::pipe().unwrap();
    writer.write_all(b"open").unwrap();
    drop(reader);
    let error = Interpreter::new(Settings::default(), io::empty(), writer)
        .run("a.bas", "Do : Print 1 : Loop");
    assert_eq!(error.unwrap_err().kind, ErrorKind::Io);
}
