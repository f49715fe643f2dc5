//! Tests the reasons that `hotline tune` gives, and that what it suggests is right.

use crate::profiling::counter;
use crate::support::{Workspace, finish};
use serde_json::Value;
use std::fs;

const SEED: [&str; 2] = ["--seed", "7"];

/// Runs `hotline tune`, and returns its text and its JSON.
fn tune(program: &str, flags: &[&str]) -> (String, Value) {
    let workspace = Workspace::new();
    workspace.write("main.bas", program);
    let result = finish(
        workspace
            .hotline()
            .args(["tune", "main.bas", "--json", "out.json"])
            .args(SEED)
            .args(flags),
        b"",
    );
    assert_eq!(result.status, Some(0), "{result:?}");
    let json = fs::read(workspace.path("out.json")).unwrap();
    (result.output, serde_json::from_slice(&json).unwrap())
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn in_a_loop(body: &str) -> String {
    format!(
        "Const K = 3, HALF = 0.5
Dim Integer i, n = 1, v(9), cube(2, 2, 2)
Dim x = 1.5, y = -2, s$, t$ = \"ab\"
For i = 1 To 9
{body}
100 Print n; x; y; v(2); s$; Rnd
Next
End
Function Twice(a)
  Twice = 2 * a
End Function"
    )
}

#[test]
fn each_rewrite_is_cached_and_prints_the_same() {
    for (body, reason) in [
        ("x = Max(x, y + i)", "MAX() is not cached"),
        ("n = Min(i * 1.3, n + 2) : y = 1", "MIN() is not cached"),
        ("x = Max(n, i - 4) / 2 + Min(x, -y)", "MAX() is not cached"),
        ("If Max(i, 4) > 4 Then Inc n", "MAX() is not cached"),
        ("Inc n, i * 2", "INC with an expression as its step"),
        ("Inc n, -i * HALF", "INC with an expression as its step"),
        ("Inc x, y - i", "INC with an expression as its step"),
        ("Inc n, -1", "INC with a negative number as its step"),
        ("Inc x, K", "INC with a CONST as its step"),
        ("Inc v(i Mod 3)", "INC of an array element"),
        ("Cat s$, t$", "INC of a string"),
        (
            "s$ = t$ + \"-\" + t$",
            "strings are joined only as s$ = s$ + one more",
        ),
        ("x = Rnd(1) * 4", "RND with brackets"),
        (
            "n = Rgb(yellow) + Rgb(1, 2, 3) - Rgb(i, x * 9, i + 1)",
            "RGB() is not cached",
        ),
        ("If i + 60 = Asc(\"A\") Then Inc n", "ASC() is not cached"),
        ("n = Inv (n + i)", "INV is not cached"),
        ("n = Choice(i > 4, i, K)", "CHOICE() is not cached"),
        (
            "Select Case i\nCase K To 5 : Inc n\nEnd Select",
            "CASE K is not a literal number",
        ),
    ] {
        let program = in_a_loop(body);
        let rejected = tune(&program, &[]).1["rejected"][0].clone();
        assert_eq!(
            (rejected["reason"].as_str(), rejected["line"].as_u64()),
            (Some(reason), Some(5)),
            "{body}"
        );
        let mut lines: Vec<String> = program.lines().map(str::to_owned).collect();
        for edit in list(&rejected["rewrite"]).iter().rev() {
            let [line, column] =
                ["line", "column"].map(|field| edit[field].as_u64().unwrap() as usize - 1);
            let old = column..column + edit["text"].as_str().unwrap().len();
            lines[line].replace_range(old, edit["replacement"].as_str().unwrap());
        }
        let rewritten = lines.join("\n");
        assert_eq!(
            tune(&rewritten, &[]).1["rejected"],
            Value::Array(vec![]),
            "{rewritten}"
        );
        assert_eq!(
            Workspace::new().output(&rewritten, &SEED),
            Workspace::new().output(&program, &SEED),
            "{rewritten}"
        );
    }
}

#[test]
fn no_rewrite_is_offered_that_would_change_the_program() {
    for (body, reason) in [
        ("cube(1, 1, 1) = i", "3-dimensional array"),
        (
            "x = 1 + (i + (i + (i + (i + (i + (i + (i + i)))))))",
            "too deeply nested: a replay holds only 8 values at once",
        ),
        ("x = Twice(i)", "it calls FUNCTION Twice"),
        ("x = Max(Rnd, 0.5)", "MAX() is not cached"),
        (
            "s$ = t$ + s$",
            "strings are joined only as s$ = s$ + one more",
        ),
        ("Inc v(Rnd * 3)", "INC of an array element"),
        (
            "If t$ = \"\" Then End",
            "a string in a condition or a calculation",
        ),
        (
            "If i > 3 Then n = 1 Else s$ = t$ + t$",
            "strings are joined only as s$ = s$ + one more",
        ),
    ] {
        let rejected = &tune(&in_a_loop(body), &[]).1["rejected"][0];
        assert_eq!(
            (
                rejected["reason"].as_str(),
                list(&rejected["rewrite"]).len()
            ),
            (Some(reason), 0),
            "{body}"
        );
    }
}

#[test]
fn an_entry_that_the_firmware_gives_up_is_listed() {
    let program = "Dim t\nFor i = 1 To 9 : S i : S 1 : Next\nSub S n\nt = n\nEnd Sub";
    let rejected = &tune(program, &[]).1["rejected"][0];
    assert_eq!(
        (rejected["count"].as_u64(), list(&rejected["rewrite"]).len()),
        (Some(17), 0)
    );
    assert_eq!(
        list(&tune(&program.replace("S n", "S ByVal n"), &[]).1["rejected"]).len(),
        0
    );
}

#[test]
fn the_share_and_the_order_follow_the_counts() {
    let (text, advice) = tune(
        "Dim t, s$\nFor i = 1 To 50\nt = t + i : t = Len(s$)\nIf i < 11 Then t = Asc(s$)\nNext",
        &[],
    );
    assert_eq!(
        [&advice["servable"], &advice["statements"]],
        [100, 212],
        "{text}"
    );
    let counts: Vec<_> = list(&advice["rejected"])
        .iter()
        .map(|rejected| rejected["count"].as_u64().unwrap())
        .collect();
    assert_eq!(counts, [50, 10]);
}

fn assignments(count: usize) -> String {
    (0..count).map(|n| format!("t = t + i * {n}\n")).collect()
}

#[test]
fn the_suggested_lines_leave_no_statement_without_room() {
    let cold = assignments(700);
    let hot = format!(
        "Sub Hot\n{}End Sub\nSub Cold\n{cold}End Sub",
        assignments(12)
    );
    let tests: String = (0..700).map(|n| format!("If i > {n} Then End\n")).collect();
    for (program, board, wanted) in [
        (
            format!("For i = 1 To 20\n{}Next\nEnd", assignments(3)),
            "pico",
            "Option Tracecache On 16",
        ),
        (
            format!("For i = 1 To 20\n{}Next\nEnd", assignments(60)),
            "hdmi",
            "Option Tracecache On 128",
        ),
        (
            format!("Cold\nFor i = 1 To 200 : Hot : Next\nEnd\n{hot}"),
            "picocalc",
            "Option Cache Sub Hot",
        ),
        (
            format!("{tests}For i = 1 To 900 : t = t + i : Next\nEnd"),
            "pico",
            "Option Tracecache On 16, 59",
        ),
    ] {
        let program = format!("Dim i, t\n{program}");
        let (text, advice) = tune(&program, &["--board", board]);
        let options: Vec<_> = list(&advice["options"])
            .iter()
            .map(|line| line.as_str().unwrap())
            .collect();
        assert_eq!(options.last(), Some(&wanted), "{text}");
        let tuned = format!("{}\nOption Profiling On\n{program}", options.join("\n"));
        let report = Workspace::new().output(&tuned, &["--board", board]);
        assert_eq!(
            (
                counter(&report, "lookup_null"),
                counter(&report, "alloc_fail")
            ),
            (0, 0)
        );
        assert_eq!(Some(counter(&report, "replays")), advice["served"].as_u64());
    }
}

#[test]
fn it_warns_where_the_firmwares_cache_changes_the_result_and_only_there() {
    for (body, codes) in [
        ("n = -8 : n = n >> 1", &["negative-shift"][..]),
        ("n = i >> 1 : Print -8 >> 1", &[]),
        ("x = 2 ^ 3 ^ 2", &["chained-power"]),
        ("x = (2 ^ 3) ^ 2", &[]),
        ("Dim w(i + 1) : w(1) = i : Erase w", &[]),
        ("ReDim v(9 + i) : v(1) = i", &[]),
        (
            "Dim w(3) : w(1) = i : Erase w : If i = 4 Then Dim z",
            &["redeclared"],
        ),
        (
            "x = n : If i = 4 Then Erase n : Dim Float n",
            &["redeclared"],
        ),
        ("w = w + 1 : Erase w", &["erased"]),
        (
            "c$ = \"n = \" + Str$(i) : Execute c$",
            &["repeated-execute"],
        ),
        ("Execute \"n = i\" : Execute \"Print \" + Str$(i)", &[]),
        ("x = Acos(HALF)", &["last-bit"]),
        ("x = 1e3 + 2.5e-1", &[]),
        ("n = 3 ^ (30 + i)", &["large-power"]),
        ("x = 0.2 : n = Not x", &["not-of-fraction"]),
        ("Inc n, x", &["fractional-step"]),
        (
            "Select Case i\nCase 2.5 : n = 0\nEnd Select",
            &["fractional-case"],
        ),
        ("GoTo 99 + K - 2", &["computed-jump"]),
        (
            "If i > 1 Then n = 1 Else Print\nIf i > 2 Then x = 1 Else Print",
            &["shared-then-part"; 2],
        ),
        ("If i > 1 Then n = 1 Else Print", &[]),
        ("x = Atan2(i, 3)", &["atan2-precision"]),
    ] {
        let advice = tune(&in_a_loop(body), &[]).1;
        let found: Vec<_> = list(&advice["warnings"])
            .iter()
            .map(|warning| warning["code"].as_str().unwrap())
            .collect();
        assert_eq!(found, codes, "{body}");
    }
    let hidden = "Dim t\nS 0 : S 1\nSub S n\nIf n Then Local t\nt = 5\nEnd Sub";
    assert_eq!(tune(hidden, &[]).1["warnings"][0]["code"], "hidden-global");
}

#[test]
fn the_program_runs_once_and_a_failure_still_gets_advice() {
    let workspace = Workspace::new();
    workspace.write(
        "main.bas",
        "Input n\nOpen \"log\" For Append As #1 : Print #1, n : Close #1\nDo : Inc n, -1 : x = 1 / n : Loop",
    );
    let result = finish(workspace.hotline().args(["tune", "main.bas"]), b"5\n");
    assert!(
        result.status == Some(1) && result.output.contains("Predicted time: "),
        "{result:?}"
    );
    assert_eq!(fs::read_to_string(workspace.path("log")).unwrap(), " 5\r\n");
}

#[test]
fn a_board_without_a_cache_is_said_to_have_none() {
    let (text, advice) = tune("For i = 1 To 9 : t = i : Next", &["--board", "vga"]);
    assert!(
        text.contains("The VGA build has no trace cache") && list(&advice["options"]).is_empty(),
        "{text}"
    );
}
