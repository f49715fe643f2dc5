//! Tests Tiny Basic through the command line, including `hotline profile`.

use crate::conformance::{check_area, normalise_line_ends};
use crate::support::{RunResult, finish, hotline};
use std::fs;
use std::io::Read;
use std::process::Command;
use tempfile::TempDir;

const MODES: [&[&str]; 6] = [
    &[],
    &["--eager"],
    &["--tier", "bytecode"],
    &["--dispatch", "chain"],
    &["--dispatch", "switch"],
    &["--dispatch", "cached"],
];

fn folder_with(name: &str, text: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), text).unwrap();
    folder
}

fn call(folder: &TempDir, words: &str, input: &str) -> RunResult {
    finish(
        hotline(folder.path()).args(words.split(' ')),
        input.as_bytes(),
    )
}

#[test]
fn cases_pass_in_every_mode() {
    check_area("tiny", "extended", &MODES, normalise_line_ends);
    for mode in MODES {
        check_area(
            "tiny",
            "original",
            &[&[mode, &["--bits", "16"]].concat()],
            normalise_line_ends,
        );
    }
}

#[test]
fn an_error_shows_its_place() {
    let result = call(
        &folder_with("a.bas", "new\n10 ?\"é\";(1"),
        "a.bas --lang tiny",
        "",
    );
    assert_eq!(result.status, Some(1));
    assert!(
        result
            .errors
            .starts_with("a.bas:2:11: error: expected \")\" in line 10"),
        "{}",
        result.errors
    );
}

#[test]
fn the_listed_interpreter_can_be_changed_and_run() {
    let folder = folder_with("a.tb", "10 for i=1 to 2: suivant i: ?i");
    let listing = call(&folder, "assemble --dispatch chain", "").output;
    fs::write(
        folder.path().join("french.il"),
        listing.replace("\"NEXT\"", "\"SUIVANT\""),
    )
    .unwrap();
    assert_eq!(call(&folder, "run a.tb --il french.il", "").output, "3\n");
    assert_eq!(call(&folder, "--il french.il", "?6*7\n").output, ":42\n:\n");
    fs::write(folder.path().join("bad.il"), "XX\nJ Y").unwrap();
    let result = call(&folder, "assemble bad.il", "");
    assert!(
        result.status == Some(1)
            && result.errors.contains("bad.il:1:1")
            && result.errors.contains("bad.il:2:3")
    );
}

#[test]
fn profile_reports_after_an_error_or_a_time_limit() {
    let folder = folder_with("a.tb", "10 input n\n20 a=1/n: goto 20\n30 end");
    let result = call(
        &folder,
        "profile a.tb --dispatch cached --json j --html h --flamegraph f",
        "0\n",
    );
    assert_eq!(result.status, Some(1));
    for wanted in [
        "failed: division by zero in line 20",
        "IL steps",
        "evictions",
        "Lines never run (1 of 3)",
    ] {
        assert!(result.output.contains(wanted), "{}", result.output);
    }
    for (name, wanted) in [
        ("j", "\"ending\":\"failed\""),
        ("h", "<table>"),
        ("f", "<svg"),
    ] {
        assert!(
            fs::read_to_string(folder.path().join(name))
                .unwrap()
                .contains(wanted)
        );
    }
    let result = call(&folder, "profile a.tb --stop-after 50", "1\n");
    assert!(
        result.status == Some(0) && result.output.contains("was stopped"),
        "{result:?}"
    );
}

#[test]
fn profile_refuses_a_bad_destination_before_it_runs() {
    let folder = folder_with("a.tb", "10 ?1");
    for destination in ["./a.tb", ".", "no/such"] {
        let result = call(&folder, &format!("profile a.tb --json {destination}"), "");
        assert_eq!((result.status, result.output.as_str()), (Some(2), ""));
    }
}

#[test]
fn a_closed_pipe_ends_the_run_with_a_message() {
    let folder = folder_with("a.tb", "10 ?1: goto 10");
    let mut child = hotline(folder.path()).arg("a.tb").spawn().unwrap();
    drop(child.stdout.take());
    let done = child.wait_with_output().unwrap();
    assert!(
        done.status.code() == Some(1) && done.stderr.ends_with(b"any more\n"),
        "{done:?}"
    );
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_a_wait_for_input() {
    let folder = folder_with("a.tb", "10 input a");
    let mut child = hotline(folder.path()).arg("a.tb").spawn().unwrap();
    let _kept_open = child.stdin.take();
    child
        .stdout
        .as_mut()
        .unwrap()
        .read_exact(&mut [0; 2])
        .unwrap();
    Command::new("kill")
        .args(["-INT", &child.id().to_string()])
        .status()
        .unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
}
