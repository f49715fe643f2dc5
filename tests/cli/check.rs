//! Tests `hotline check` as a user and an editor call it.

use crate::support::{RunResult, finish, hotline};
use serde_json::{Value, json};
use std::fs;

fn check(arguments: &[&str]) -> RunResult {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [
        ("good.bas", "Open \"made\" For Output As #1"),
        ("vga.bas", "Mode 2"),
        ("odd.bas", "Data 1 : Data 2"),
        ("bad.bas", "#Include \"part.inc\"\nx = (1"),
        ("part.inc", "' é\n  Pritn 1"),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let result = finish(hotline(folder.path()).arg("check").args(arguments), b"");
    assert!(!folder.path().join("made").exists(), "the program ran");
    result
}

#[test]
fn only_errors_fail() {
    let good = check(&["good.bas"]);
    let odd = check(&["odd.bas"]);
    let bad = check(&["good.bas", "bad.bas"]);
    assert_eq!(
        (good.status, &*good.output, &*good.errors),
        (Some(0), "0 errors and 0 warnings in 1 program\n", "")
    );
    assert_eq!((odd.status, bad.status), (Some(0), Some(1)));
    assert!(odd.errors.starts_with("odd.bas:1:10: warning: "), "{odd:?}");
    for expected in [
        "bad.bas:2:5: error: No closing bracket",
        "part.inc:2:3: error: ",
        "did you mean PRINT?",
    ] {
        assert!(bad.errors.contains(expected), "{bad:?}");
    }
}

#[test]
fn a_board_adds_its_own_findings() {
    let result = check(&["--board", "picocalc", "vga.bas"]);
    assert!(
        result.status == Some(1) && result.errors.contains("PICOCALC has no MODE"),
        "{result:?}"
    );
    assert_eq!(check(&["--board", "vga", "vga.bas"]).status, Some(0));
}

#[test]
fn a_file_that_cannot_be_checked_does_not_stop_the_others() {
    let result = check(&["gone.bas", "script.paw", "bad.bas"]);
    assert_eq!(
        (result.status, &*result.output),
        (Some(2), "2 errors and 0 warnings in 1 program\n")
    );
    assert!(
        result.errors.contains("cannot read gone.bas") && result.errors.contains("only MMBasic"),
        "{result:?}"
    );
}

#[test]
fn json_is_all_that_is_written() {
    let result = check(&["--json", "bad.bas"]);
    let document: Value = serde_json::from_str(&result.output).unwrap();
    let expected = json!({
        "file": "part.inc", "line": 2, "column": 3, "end_column": 8, "severity": "error",
        "code": "missing-routine", "message": "Unknown command: PRITN", "help": "did you mean PRINT?",
    });
    assert_eq!((result.status, &*result.errors), (Some(1), ""));
    assert_eq!(
        (&document["version"], &document["errors"]),
        (&1.into(), &2.into())
    );
    assert_eq!(document["findings"][1], expected);
}
