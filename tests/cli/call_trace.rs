//! A run-time error inside a routine lists the calls that led to it, alike in every tier.

use crate::support::{TIERS, Workspace};

/// Returns the lines after the marked source line, which must be the same in every tier.
fn calls_listed(program: &str, flags: &[&str]) -> Vec<String> {
    let workspace = Workspace::new();
    workspace.write("t.bas", program);
    let errors_in = |tier: &[&str]| {
        let result = workspace.run_file("t.bas".as_ref(), &[tier, flags].concat(), "");
        assert_eq!(result.status, Some(1), "{tier:?}");
        result.errors
    };
    let errors = errors_in(TIERS[0]);
    for tier in &TIERS[1..] {
        assert_eq!(errors_in(tier), errors, "{tier:?}");
    }
    let lines = errors.lines().skip(4);
    lines.map(|line| line.trim().to_owned()).collect()
}

#[test]
fn an_error_in_the_main_program_lists_nothing() {
    let program = "On Error Skip 2\nFail\nPrint 1 / 0\nSub Fail\nError \"caught\"\nEnd Sub";
    assert_eq!(calls_listed(program, &[]), [""; 0]);
}

#[test]
fn hot_and_inlined_calls_are_listed() {
    let program = "For k = 500 To 0 Step -1
          GoSub share
        Next
        share: Call \"Portion\", k
        Return
        Sub Portion n
          total = total + Ratio!(n)
        End Sub
        Function Ratio!(n)
          Ratio! = 1 / n
        End Function";
    assert_eq!(
        calls_listed(program, &[]),
        [
            "in FUNCTION Ratio!, called from t.bas:7",
            "in SUB Portion, called from t.bas:4",
            "in a GOSUB, called from t.bas:2",
        ]
    );
}

#[test]
fn the_calls_of_a_recursion_share_a_line() {
    assert_eq!(
        calls_listed("Dive\nSub Dive\nDive\nEnd Sub", &[]),
        [
            "in SUB Dive, called from t.bas:3 (9999 times)",
            "in SUB Dive, called from t.bas:1",
        ]
    );
}

#[test]
fn a_long_list_keeps_its_ends() {
    let program = "Ping 50
        Sub Ping n
          Pong n + 0 / n
        End Sub
        Sub Pong n
          Ping n - 1
        End Sub";
    let lines = calls_listed(program, &[]);
    assert_eq!(lines.len(), 17);
    assert_eq!(lines[0], "in SUB Ping, called from t.bas:6");
    assert_eq!(lines[8], "... 85 more calls ...");
    assert_eq!(lines[16], "in SUB Ping, called from t.bas:1");
}

#[test]
fn an_interrupt_names_what_it_interrupted() {
    let program = "SetTick 5, Tick
        Idle
        Sub Idle
          Pause 100
        End Sub
        Sub Tick
          Error \"late\"
        End Sub";
    assert_eq!(
        calls_listed(program, &["--virtual-time"]),
        [
            "in SUB Tick, which interrupted t.bas:4",
            "in SUB Idle, called from t.bas:2",
        ]
    );
}
