//! Tests `hotline send` against a stand-in board.

mod board;

use crate::support::{RunResult, Workspace, finish, text};
use crate::terminal::Terminal;
use board::{Model, OLD_PROGRAM, PICO, StandIn, Trouble};
use rustix::process::{Pid, Signal, kill_process};
use std::time::Duration;
use std::{fs, thread};

fn with_trouble(trouble: Trouble) -> StandIn {
    StandIn::start(Model { trouble, ..PICO })
}

fn send_in(workspace: &Workspace, board: &StandIn, arguments: &[&str], input: &str) -> RunResult {
    let mut command = workspace.hotline();
    command
        .args(["send", "--port", &board.port])
        .args(arguments);
    let result = finish(&mut command, input.as_bytes());
    assert_eq!(board.memory().dropped_bytes, 0);
    assert_eq!(board.memory().unknown_commands, [""; 0]);
    result
}

fn send(board: &StandIn, program: &str, flags: &[&str]) -> RunResult {
    let workspace = Workspace::new();
    workspace.write("main.bas", program);
    send_in(&workspace, board, &[&["main.bas"], flags].concat(), "")
}

#[track_caller]
fn assert_ends(result: &RunResult, status: i32, messages: &[&str]) {
    assert_eq!(result.status, Some(status), "{result:?}");
    for message in messages {
        assert!(
            result.errors.contains(message),
            "{message:?} is not in {result:?}"
        );
    }
}

/// Returns a program whose lines would do harm at the prompt, and nearly fill the input buffer.
fn long_program() -> String {
    (0..12)
        .map(|it| format!("Kill \"{}{it}\"\n", "x".repeat(244)))
        .collect()
}

#[test]
fn a_program_arrives_whole_with_its_includes() {
    let board = StandIn::start(PICO);
    let workspace = Workspace::new();
    workspace.write(
        "main.bas",
        "#Include \"lib/a.inc\"\r\n\tPrint 1 + _\r\n2 ' ’tis ‘so’\r\n",
    );
    workspace.write("lib/a.inc", &long_program());
    let result = send_in(&workspace, &board, &["main.bas"], "");
    assert_ends(
        &result,
        0,
        &["PicoMite with firmware 6.03.00", "13 lines", "now holds"],
    );
    assert_eq!(
        board.memory().program,
        long_program() + " Print 1 +2 ' tis so\n"
    );
}

#[test]
fn a_program_is_checked_for_the_board_before_anything_is_erased() {
    let old = Model {
        version: "6.0002",
        platform: "PicoCalc",
        ..PICO
    };
    let comments = format!("' {}\n", "x".repeat(200)).repeat(700);
    for (model, program, message) in [
        (PICO, "Mode 2", "PICO has no MODE"),
        (old, "Mode 2", "PICOCALC has no MODE"),
        (old, "Option Profiling On", "main.bas:1:"),
        (PICO, "Print 1\nGoto nowhere", "main.bas:2:"),
        (
            PICO,
            &format!("\n? \"{}\"", "x".repeat(251)),
            "main.bas:2:1: error: This line has 255",
        ),
        (PICO, &comments, "--crunch makes it smaller"),
        (PICO, "#Include \"gone.inc\"", "Cannot include gone.inc"),
    ] {
        let board = StandIn::start(model);
        assert_ends(
            &send(&board, program, &[]),
            1,
            &[message, "holds what it held"],
        );
        assert_eq!(board.memory().program, OLD_PROGRAM);
    }
    let board = StandIn::start(PICO);
    assert_ends(&send(&board, &(comments + "End"), &["--crunch"]), 0, &[]);
    assert_eq!(board.memory().program, "End\n");
    assert_ends(&send(&board, "Mode 2", &["--force"]), 0, &["has no MODE"]);
    assert_eq!(board.memory().program, "Mode 2\n");
}

#[test]
fn what_only_hotline_lacks_is_sent() {
    let board = StandIn::start(Model {
        device: "WebMite",
        ..PICO
    });
    assert_ends(&send(&board, "Web  Ntp 1", &["--crunch"]), 0, &[]);
    assert_eq!(board.memory().program, "Web Ntp 1\n");
}

#[test]
fn an_error_on_the_board_is_shown_at_its_own_file_and_line() {
    for (version, flags) in [
        ("6.03", &["--run"][..]),
        ("7.000099", &["--run", "--crunch"]),
        ("6.03", &["--run", "--crunch", "--to", "B:"]),
    ] {
        let board = StandIn::start(Model { version, ..PICO });
        let workspace = Workspace::new();
        workspace.write(
            "main.bas",
            "' Title\n\nInput n\nShow n\n#Include \"show.inc\"\n",
        );
        workspace.write(
            "show.inc",
            "' Shows\nSub Show n\n  Print n\n\n  Print 1 / ( n - 7 )\nEnd Sub\n",
        );
        let result = send_in(&workspace, &board, &[&["main.bas"], flags].concat(), "7\n");
        assert_ends(
            &result,
            1,
            &["show.inc:5:3: error: Divide by zero", "1 / ( n - 7 )"],
        );
        assert!(result.output.contains(" 7\r\n"), "{result:?}");
    }
}

#[test]
fn a_run_from_a_script_ends_with_the_program() {
    for version in ["6.03", "7.000099"] {
        let board = StandIn::start(Model { version, ..PICO });
        let result = send(&board, "Print \"Error : none\"", &["--run"]);
        assert_ends(&result, 0, &[]);
        assert!(result.output.contains("Error : none\r\n> "), "{result:?}");
    }
}

#[test]
fn a_terminal_shows_progress_and_becomes_the_console() {
    let board = StandIn::start(PICO);
    let workspace = Workspace::new();
    workspace.write("main.bas", "Input n : Print 2 * n");
    for keys in ["\x1D", "\x03\x03"] {
        let mut terminal = Terminal::start(
            &workspace,
            &["send", "main.bas", "--run", "--port", &board.port],
        );
        terminal
            .expect("100 %")
            .expect("(waiting)")
            .send("21\r")
            .expect(" 42");
        terminal
            .expect("> ")
            .send("Print 5\r")
            .expect(" 5\r")
            .send(keys);
        assert_eq!(terminal.end(), Some(0));
    }
}

#[test]
fn passing_noise_is_overcome_and_never_runs_a_line_as_a_command() {
    // The last three are a break, a line end, and the key that saves.
    let garbled = [b'y', 0x03, b'\r', 0x1A].map(|byte| Trouble::Garbled(252, byte));
    for trouble in [&garbled[..], &[Trouble::Lost(300), Trouble::Lost(380)]].concat() {
        let board = with_trouble(trouble);
        assert_ends(&send(&board, &long_program(), &[]), 0, &[]);
        assert_eq!(board.memory().program, long_program());
    }
}

#[test]
fn short_lines_do_not_wait_for_their_echo_and_are_never_run_as_commands() {
    let program = format!("Kill \"a\"\n\nKill \"{}\"\n", "x".repeat(120));
    let garbled = [0x03, b'\r', 0x1A].map(|byte| [1, 9, 20].map(|at| Trouble::Garbled(at, byte)));
    for trouble in [
        garbled.as_flattened(),
        &[Trouble::HeldEcho, Trouble::Lost(2)],
    ]
    .concat()
    {
        let board = with_trouble(trouble);
        assert_ends(&send(&board, &program, &[]), 0, &[]);
        assert_eq!(board.memory().program, program);
    }
}

#[test]
fn each_failure_says_that_the_old_program_is_kept() {
    for (trouble, cause, state) in [
        (Trouble::Dead, "does not answer", "holds what it held"),
        (Trouble::Locked, "OPTION PIN", "holds what it held"),
        (
            Trouble::GarbledEachTime(700),
            "garbled",
            "still holds its old program",
        ),
        (
            Trouble::Unplugged(700),
            "disconnected",
            "still holds its old program",
        ),
        (
            Trouble::Frozen(700),
            "does not answer",
            "still holds its old program",
        ),
        (
            Trouble::Full(700),
            "Not enough memory",
            "still holds its old program",
        ),
    ] {
        let board = with_trouble(trouble);
        assert_ends(&send(&board, &long_program(), &[]), 1, &[cause, state]);
        assert_eq!(board.memory().program, OLD_PROGRAM);
    }
}

#[test]
fn a_cable_that_is_pulled_at_the_last_key_leaves_a_doubt() {
    // The line is followed by its backspaces, its end and the key that saves.
    let board = with_trouble(Trouble::Unplugged(2 * "End".len() + 2));
    assert_ends(
        &send(&board, "End", &[]),
        1,
        &["has not said that it saved it"],
    );
}

#[test]
fn ctrl_c_abandons_a_transfer() {
    for (flags, state) in [(&[][..], "old program"), (&["--to", "A:"], "incomplete")] {
        let board = with_trouble(Trouble::Frozen(700));
        let workspace = Workspace::new();
        workspace.write("main.bas", &long_program());
        let mut command = workspace.hotline();
        let child = command
            .args(["send", "main.bas", "--port", &board.port])
            .args(flags)
            .spawn()
            .unwrap();
        while board.memory().transferred < 700 {
            thread::sleep(Duration::from_millis(5));
        }
        kill_process(Pid::from_child(&child), Signal::INT).unwrap();
        let ended = child.wait_with_output().unwrap();
        assert_eq!(ended.status.code(), Some(130));
        assert!(text(&ended.stderr).contains(state), "{ended:?}");
    }
}

#[test]
fn a_port_that_cannot_be_used_is_explained() {
    let board = StandIn::start(PICO);
    let _other_terminal = serialport::new(&board.port, 115_200).open().unwrap();
    assert_ends(
        &send(&board, "End", &[]),
        1,
        &["is busy", "nothing was sent"],
    );
    let workspace = Workspace::new();
    workspace.write("main.bas", "End");
    for (port, message) in [
        ("gone", "there is no port"),
        ("main.bas", "as a serial port"),
    ] {
        let mut command = workspace.hotline();
        command.args(["send", "main.bas", "--port", port]);
        assert_ends(
            &finish(&mut command, b""),
            1,
            &[message, "nothing was sent"],
        );
    }
}

/// Sends a file with every value of a byte. Returns the result, and whether it has arrived whole.
fn send_file(board: &StandIn, size: usize, name: &str) -> (RunResult, bool) {
    let workspace = Workspace::new();
    let mut bytes: Vec<u8> = (0..size).map(|it| (it * 7 + it / 256) as u8).collect();
    fs::write(workspace.path("a.bin"), &bytes).unwrap();
    let result = send_in(&workspace, board, &["a.bin", "--to", name], "");
    bytes.resize(size.next_multiple_of(128), 0x1A);
    assert_eq!(board.memory().program, OLD_PROGRAM);
    let is_whole = board.memory().files.get("B:/a.bin") == Some(&bytes);
    (result, is_whole)
}

#[test]
fn any_file_goes_by_xmodem() {
    for (size, trouble) in [
        (0, Trouble::None),
        // The numbers of its blocks pass 255.
        (40_000, Trouble::None),
        (1000, Trouble::Garbled(200, 0)),
        (1000, Trouble::Lost(200)),
    ] {
        let (result, is_whole) = send_file(&with_trouble(trouble), size, "B:");
        assert_ends(&result, 0, &["now holds B:/a.bin"]);
        assert!(is_whole);
    }
}

#[test]
fn a_failed_xmodem_says_what_became_of_the_file() {
    for (trouble, name, messages) in [
        (Trouble::None, "C:/a.bin", ["Invalid disk", "is as it was"]),
        (
            Trouble::Full(300),
            "B:/",
            ["No space left", "is now incomplete"],
        ),
        (
            Trouble::Unplugged(300),
            "B:/",
            ["disconnected", "is now incomplete"],
        ),
        (
            Trouble::GarbledEachTime(132),
            "B:/",
            ["garbled", "is now incomplete"],
        ),
        // The start of the second block is taken for the end of the file.
        (
            Trouble::Garbled(133, 0x04),
            "B:/",
            ["B:/a.bin", "is now incomplete"],
        ),
    ] {
        let (result, is_whole) = send_file(&with_trouble(trouble), 1000, name);
        assert_ends(&result, 1, &messages);
        assert!(!is_whole);
    }
}

#[test]
#[ignore = "needs lrzsz"]
fn lrzsz_takes_the_xmodem() {
    let board = StandIn::start(Model {
        uses_lrzsz: true,
        ..PICO
    });
    let (result, is_whole) = send_file(&board, 40_000, "B:/a.bin");
    assert_ends(&result, 0, &[]);
    assert!(is_whole);
}
