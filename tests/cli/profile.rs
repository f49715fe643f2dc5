//! Tests `hotline profile` on MMBasic programs.

use crate::support::{RunResult, TIERS, Workspace, finish};
use serde_json::{Value, json};
use std::fs;

fn profile(workspace: &Workspace, program: &str, flags: &[&str]) -> (RunResult, Value) {
    workspace.write("main.bas", program);
    let result = finish(
        workspace
            .hotline()
            .args(["profile", "main.bas", "--json", "out.json"])
            .args(flags),
        b"",
    );
    let json = fs::read(workspace.path("out.json")).unwrap();
    (result, serde_json::from_slice(&json).unwrap())
}

fn column(report: &Value, file: usize, field: &str) -> Value {
    report["files"][file]["lines"]
        .as_array()
        .unwrap()
        .iter()
        .map(|line| line[field].clone())
        .collect()
}

const PROGRAM: &str = "For i = 1 To 300
  If i Mod 3 = 0 Then
    t = Max(t, i)
  ElseIf i < 0 Then
    Print \"never\"
  Else
    t = t + 1 : u = Half(i)
  EndIf
  If i = 200 Then Option Profiling On
Next
Function Half(n)
  Half = n / 2
End Function
";

#[test]
fn lines_routines_and_verdicts_are_the_same_in_every_tier() {
    for tier in TIERS {
        let (result, report) = profile(&Workspace::new(), PROGRAM, tier);
        assert_eq!(
            column(&report, 0, "count"),
            json!([1, 300, 100, 300, 0, 0, 400, 200, 301, 300, 1, 200, 200]),
            "{tier:?}"
        );
        assert_eq!(
            (
                &report["routines"][0]["calls"],
                &report["routines"][0]["statements"]
            ),
            (&json!(200), &json!(400))
        );
        let verdicts = column(&report, 0, "cache");
        assert_eq!(
            verdicts[2],
            json!({"verdict": "rejected", "reason": "MAX() is not cached"})
        );
        assert_eq!(
            verdicts[6],
            json!({"verdict": "partly", "reason": "it calls FUNCTION Half"})
        );
        assert_eq!(verdicts[11]["verdict"], "cached");
        assert!(
            result.output.ends_with("Lines never run (1 of 12)\n  5\n"),
            "{}",
            result.output
        );
    }
}

#[test]
fn it_reports_after_an_error_and_at_a_time_limit() {
    let (result, report) = profile(
        &Workspace::new(),
        "For i = 99 To 0 Step -1\nx = 1 / i\nNext",
        &[],
    );
    assert_eq!(
        (result.status, &report["error"]),
        (Some(1), &json!("Divide by zero"))
    );
    assert_eq!(column(&report, 0, "count"), json!([1, 100, 99]));
    let game = "Do\nCls : Box n, 5, 9, 9\nIf Inkey$ = \"d\" Then Inc n\nPause 10\nLoop";
    let (result, report) = profile(
        &Workspace::new(),
        game,
        &["--virtual-time", "--stop-after", "95", "--keys", "ddd"],
    );
    assert_eq!(
        (result.status, &report["ending"]),
        (Some(0), &json!("stopped"))
    );
    assert_eq!(column(&report, 0, "count"), json!([1, 20, 13, 10, 9]));
}

#[test]
fn a_wait_counts_for_its_line_and_its_callers() {
    let (_, report) = profile(&Workspace::new(), "Rest\nSub Rest\nPause 200\nEnd Sub", &[]);
    let longest = report["stacks"]
        .as_array()
        .unwrap()
        .iter()
        .max_by_key(|stack| stack["time_us"].as_u64())
        .unwrap();
    assert_eq!(
        longest["frames"],
        json!([{"routine": null, "file": 0, "line": 1}, {"routine": 0, "file": 0, "line": 3}])
    );
}

#[test]
fn programs_that_run_each_other_share_one_profile() {
    let workspace = Workspace::new();
    workspace.write("other.bas", "x = 1\nRun \"main.bas\", \"again\"");
    let (_, report) = profile(
        &workspace,
        "If MM.CmdLine$ <> \"\" Then End\nRun \"other.bas\"",
        &[],
    );
    assert_eq!(
        (column(&report, 0, "count"), column(&report, 1, "count")),
        (json!([3, 1]), json!([1, 1]))
    );
}
