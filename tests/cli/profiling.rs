//! Tests OPTION PROFILING and its report.

use crate::support::{TIERS, Workspace};

/// Returns the rows under a heading of the report, with single spaces.
pub fn table(output: &str, heading: &str) -> Vec<String> {
    let section = output
        .split("[PERF] ")
        .find(|section| section.starts_with(heading))
        .unwrap_or_default();
    section
        .lines()
        .skip(1)
        .map(|row| row.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect()
}

#[track_caller]
pub fn counter(output: &str, name: &str) -> u64 {
    let (_, rest) = output
        .split_once(&format!("{name}="))
        .unwrap_or_else(|| panic!("no {name} in {output}"));
    rest.split_whitespace().next().unwrap().parse().unwrap()
}

const CALLS: &str = "Option Profiling On
Dim Integer i, t
For i = 1 To 3000
  Bump i
  If i Mod 5 = 0 Then t = t + Twice(i)
Next
End
Sub Bump(n As Integer)
  Inc t, n
End Sub
Function Twice(n As Integer) As Integer
  Local Integer k
  For k = 1 To 9 : Twice = n * 2 : Next
End Function
";

#[test]
fn the_report_has_the_same_counts_in_every_tier() {
    for tier in TIERS {
        let output = Workspace::new().output(CALLS, tier);
        assert_eq!(
            (
                counter(&output, "statements"),
                counter(&output, "user_subs")
            ),
            (28_203, 3000),
            "{tier:?}"
        );
        assert_eq!(
            (counter(&output, "locals"), counter(&output, "globals")),
            (19_200, 10_803)
        );
        assert_eq!(
            table(&output, "top commands")[..3],
            ["8400 Next", "6000 Let", "3000 End Sub"]
        );
        assert_eq!(
            table(&output, "top SUBs by statements"),
            ["12600 Twice", "6000 Bump"]
        );
        assert_eq!(
            table(&output, "top SUBs by call count"),
            ["3000 Bump", "600 Twice"]
        );
    }
}

#[test]
fn time_goes_to_the_routine_that_takes_it() {
    let program =
        "Option Profiling On\nOuter\nEnd\nSub Outer\nInner\nEnd Sub\nSub Inner\nPause 200\nEnd Sub";
    for tier in TIERS {
        let rows = table(
            &Workspace::new().output(program, tier),
            "top SUBs by exclusive",
        );
        let times = |row: &String| {
            row.split(' ')
                .take(2)
                .map(|time| time.parse().unwrap())
                .collect::<Vec<u64>>()
        };
        assert!(
            rows[1].ends_with("Inner") && rows[2].ends_with("Outer"),
            "{rows:?}"
        );
        assert!(times(&rows[2])[1] >= times(&rows[1])[0], "{rows:?}");
    }
}

#[test]
fn each_table_keeps_to_twenty_rows() {
    let calls: String = (1..=25)
        .map(|n| format!("For i = 1 To {n} : S{n} : Next\n"))
        .collect();
    let subs: String = (1..=25).map(|n| format!("Sub S{n}\nEnd Sub\n")).collect();
    let output = Workspace::new().output(&format!("Option Profiling On\n{calls}End\n{subs}"), &[]);
    let rows = table(&output, "top SUBs by call count");
    assert_eq!((rows.len(), &*rows[0], &*rows[19]), (20, "25 S25", "6 S6"));
}

#[test]
fn turning_it_on_deep_in_hot_code_counts_from_there() {
    let program = "For i = 1 To 400 : Work i : Next
End
Sub Work n
  t = t + 1
  If n = 100 Or n = 390 Then Option Profiling On
  t = t + 2
End Sub";
    for tier in TIERS {
        let output = Workspace::new().output(program, tier);
        assert_eq!(
            table(&output, "top commands"),
            ["21 Let", "11 End Sub", "11 Next", "10 If", "1 End"],
            "{tier:?}"
        );
    }
}

#[test]
fn an_end_inside_hot_calls_counts_only_what_ran() {
    let program = "Option Profiling On
Do : t = F(t) : u = u + 1 : Loop
Function F(n)
  If n = 500 Then End
  F = n + 1
End Function";
    for tier in TIERS {
        let rows = table(&Workspace::new().output(program, tier), "top commands");
        assert_eq!(
            rows,
            [
                "1501 Let",
                "501 If",
                "500 End Function",
                "500 Loop",
                "1 Do",
                "1 End"
            ],
            "{tier:?}"
        );
    }
}

#[test]
fn profiled_code_still_runs_natively() {
    let result = Workspace::new().run(CALLS, &["--eager", "--stats"], "");
    assert!(result.errors.contains(": native,"), "{result:?}");
}

#[test]
fn only_the_end_statement_reports() {
    let workspace = Workspace::new();
    workspace.write("next.bas", "Print 2\nEnd");
    assert_eq!(
        workspace.output("Option Profiling On\nRun \"next.bas\"", &[]),
        " 2\n"
    );
    assert_eq!(
        workspace
            .run("Option Profiling On\nError \"x\"", &[], "")
            .output,
        ""
    );
}
