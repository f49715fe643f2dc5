//! Tests `hotline check` as a user and an editor call it.

use crate::support::{RunResult, Workspace, finish, hotline};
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

#[test]
fn repeats_are_summarised_unless_all_are_asked_for() {
    let workspace = Workspace::new();
    workspace.write("main.bas", &("Data 1,\n".repeat(12) + "x = (1\ny = (2"));
    let run = |flags: &[&str]| {
        finish(
            workspace.hotline().args(["check", "main.bas"]).args(flags),
            b"",
        )
    };
    let counts =
        |result: &RunResult| ["warning:", "error:"].map(|it| result.errors.matches(it).count());
    let short = run(&[]);
    assert_eq!(counts(&short), [1, 2]);
    assert!(
        short.errors.contains("11 more times, at line 2, line 3,"),
        "{short:?}"
    );
    assert_eq!(short.output, "2 errors and 12 warnings in 1 program\n");
    assert_eq!(counts(&run(&["--all"])), [12, 2]);
}

#[test]
fn json_gives_a_repair_as_edits() {
    let workspace = Workspace::new();
    workspace.write("main.bas", "Print \"é\"; Max  (1, 2)");
    let result = finish(
        workspace.hotline().args(["check", "--json", "main.bas"]),
        b"",
    );
    let document: Value = serde_json::from_str(&result.output).unwrap();
    let edit = json!({"file": "main.bas", "line": 1, "column": 15, "end_column": 17, "text": ""});
    assert_eq!(document["findings"][0]["repair"], json!([edit]));
}

#[test]
fn fix_repairs_a_program_and_what_it_includes_once() {
    let workspace = Workspace::new();
    workspace.write("main.bas", "#Include \"part.inc\"\r\nData 1,\r\nPritn");
    workspace.write("part.inc", "Sub S\nEndSub\n");
    let fix = || {
        finish(
            workspace.hotline().args(["check", "--fix", "main.bas"]),
            b"",
        )
    };
    for made in ["Made 2 repairs", "Made 0 repairs"] {
        let result = fix();
        assert_eq!(
            result.output,
            format!("{made}\n1 error and 0 warnings in 1 program\n")
        );
        assert_eq!(result.status, Some(1));
        let read = |name| fs::read_to_string(workspace.path(name)).unwrap();
        assert_eq!(read("main.bas"), "#Include \"part.inc\"\r\nData 1\r\nPritn");
        assert_eq!(read("part.inc"), "Sub S\nEnd Sub\n");
    }
}

/// Each program of `tests/faults`, with the line of its first warning and some words of it.
const FAULTS: &[(&str, u32, &str)] = &[
    ("abs_of_huge_float", 2, "ABS or SGN"),
    ("bare_data_with_operator", 3, "without quotes"),
    ("cache_after_erase", 5, "was erased"),
    ("cache_case_with_arithmetic", 4, "a CASE"),
    ("cache_computed_restore", 3, "a RESTORE"),
    ("cache_execute", 4, "EXECUTE"),
    ("cache_ignores_length", 3, "LENGTH"),
    ("cache_reads_literal_otherwise", 2, "last bit"),
    ("colon_comment_after_case", 2, "wrong line"),
    ("colon_comment_after_for", 1, "one pass"),
    ("comment_after_next_names_counter", 4, "outer FOR"),
    ("comment_closed_on_its_line", 1, "*/"),
    ("comparison_in_target", 3, "this ="),
    ("data_ending_in_comma", 3, "ends with a comma"),
    ("explicit_off", 1, "OFF"),
    ("first_argument_left_out", 1, "starts with a comma"),
    ("jump_into_do", 1, "into a DO"),
    ("jump_to_numbered_comment", 4, "numbered line"),
    ("keywords_run_together", 5, "without a space"),
    ("loop_limit_with_fraction", 4, "fraction"),
    ("member_as_index", 7, "index"),
    ("member_named_like_command", 2, "member's name"),
    ("mm_end_at_last_line", 1, "last line"),
    ("name_starting_with_rem", 1, "REM"),
    ("one_letter_sub", 1, "one letter"),
    ("redim_loses_type", 2, "default type"),
    ("redim_with_function_in_size", 2, "brackets"),
    ("regex_choice_after_repeat", 1, "after a repeat"),
    ("regex_exact_count", 1, "n or more"),
    ("space_before_bracket", 1, "space before"),
    ("value_where_variable_is_needed", 1, "needs a variable"),
];

/// Copies a program of `tests/faults` to `main.bas` in a new folder.
fn faulty(name: &str) -> Workspace {
    let path = format!("{}/tests/faults/{name}.bas", env!("CARGO_MANIFEST_DIR"));
    let workspace = Workspace::new();
    workspace.write("main.bas", &fs::read_to_string(path).unwrap());
    workspace
}

#[test]
fn each_program_that_goes_wrong_on_the_firmware_gets_its_warning() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/faults");
    assert_eq!(fs::read_dir(folder).unwrap().count(), FAULTS.len());
    for (name, line, words) in FAULTS {
        let workspace = faulty(name);
        let result = finish(
            workspace.hotline().args(["check", "--json", "main.bas"]),
            b"",
        );
        let document: Value = serde_json::from_str(&result.output).unwrap();
        let first = &document["findings"][0];
        assert!(
            first["code"] == "firmware-fault"
                && first["line"] == *line
                && first["message"].as_str().unwrap().contains(words),
            "{name}: {document}"
        );
    }
}

#[test]
fn tune_warns_of_each_program_that_the_cache_changes() {
    for (name, _, words) in FAULTS
        .iter()
        .filter(|(name, ..)| name.starts_with("cache_"))
    {
        let workspace = faulty(name);
        finish(
            workspace
                .hotline()
                .args(["tune", "main.bas", "--json", "advice.json"]),
            b"",
        );
        let advice: Value =
            serde_json::from_slice(&fs::read(workspace.path("advice.json")).unwrap()).unwrap();
        let message = advice["warnings"][0]["message"]
            .as_str()
            .unwrap_or_default();
        assert!(message.contains(words), "{name}: {advice}");
    }
}

#[test]
fn a_repair_leaves_the_output_as_it_was() {
    let mut repaired = 0;
    for (name, ..) in FAULTS {
        let workspace = faulty(name);
        let run = || finish(workspace.hotline().arg("main.bas"), b"").output;
        let before = run();
        let result = finish(
            workspace.hotline().args(["check", "--fix", "main.bas"]),
            b"",
        );
        if !result.output.starts_with("Made 0") {
            repaired += 1;
            assert!(
                result.output.contains("0 errors and 0 warnings"),
                "{name}: {result:?}"
            );
            assert_eq!(run(), before, "{name}");
        }
    }
    assert_eq!(repaired, 13);
}

#[test]
fn programs_that_work_on_the_firmware_get_no_finding() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/board_time");
    let paths = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let programs = paths.filter(|path| path.extension() == Some("bas".as_ref()));
    let result = finish(hotline(folder.as_ref()).arg("check").args(programs), b"");
    assert!(
        result.output.starts_with("0 errors and 0 warnings in "),
        "{result:?}"
    );
}
