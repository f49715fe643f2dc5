//! Under `ulimit -v` an ordinary program runs as it does without, and too little room is a clear
//! error.

use crate::support::{RunResult, TIERS, Workspace, finish, piped};

const GIGABYTE: u32 = 1_000_000;

/// Runs `hotline` with its address space limited to `limit` KiB.
fn run_under(limit: u32, workspace: &Workspace, arguments: &[&str], input: &str) -> RunResult {
    let mut shell = piped("sh", &workspace.path(""));
    shell.args([
        "-c",
        &format!("ulimit -v {limit}; exec \"$0\" \"$@\""),
        env!("CARGO_BIN_EXE_hotline"),
    ]);
    finish(shell.args(arguments), input.as_bytes())
}

#[test]
fn every_part_of_the_memory_works_in_every_tier() {
    let workspace = Workspace::new();
    workspace.write(
        "main.bas",
        "Dim big%(20000000), name$ = \"x\"
        For i = 1 To 20000 : Execute \"text\" + Str$(i) + \"$ = name$\" : Next
        For i = 0 To 20000000 Step 100000 : big%(i) = i : Next
        Print Depth(9999); big%(20000000); text20000$; \" \"; Hex$(Peek(VarAddr big%()))
        Chain \"next\"
        Function Depth(n)
          Local a$, b$, small(3)
          If n Then Depth = 1 + Depth(n - 1)
        End Function",
    );
    workspace.write("next.bas", "Print big%(100000)");
    for tier in TIERS {
        let result = run_under(GIGABYTE, &workspace, &[&["main.bas"], tier].concat(), "");
        assert_eq!(
            result.output, " 9999 20000000x 40000000\n 100000\n",
            "{tier:?}: {result:?}"
        );
    }
}

#[test]
fn a_chained_program_can_call_as_deep_as_the_first() {
    let workspace = Workspace::new();
    let deep = "Function Depth(n)
        Local a$
        If n Then Depth = 1 + Depth(n - 1)
        End Function
        Print Depth(9999)";
    workspace.write("next.bas", &format!("{deep} : Print Depth(10001)"));
    for chain in ["Chain \"next\"", "Ram File Load 1, \"next\" : Ram Chain 1"] {
        workspace.write("main.bas", &format!("{deep} : {chain}"));
        for tier in TIERS {
            let arguments = [&["main.bas", "--firmware", "7"], tier].concat();
            let result = run_under(GIGABYTE, &workspace, &arguments, "");
            assert_eq!(result.output, " 9999\n 9999\n", "{tier:?}: {result:?}");
            assert_eq!(result.status, Some(1), "{tier:?}: {result:?}");
        }
    }
}

#[test]
fn every_language_and_command_runs() {
    let workspace = Workspace::new();
    workspace.write(
        "a.bas",
        "For i = 1 To 1000 : Inc s%, i : Next : Print s%\nIf MM.CmdLine$ = \"\" Then Run , \"2\"",
    );
    workspace.write(
        "a.tb",
        "10 FOR I=1 TO 1000\n20 LET S=S+I\n30 NEXT I\n40 PRINT S",
    );
    workspace.write("a.paw", "s: 0\nfor 1, 1000, i, (s: {add ~s, ~i})\necho ~s");
    let mut calls = vec![vec!["tune", "a.bas"], vec!["a.bas", "--board", "picocalc"]];
    for file in ["a.bas", "a.tb", "a.paw"] {
        calls.push(vec!["profile", file]);
        calls.extend(TIERS.map(|tier| [&[file], tier].concat()));
    }
    for call in calls {
        let result = run_under(GIGABYTE, &workspace, &call, "");
        assert!(
            result.status == Some(0) && result.output.contains("500500"),
            "{call:?}: {result:?}"
        );
    }
    assert_eq!(
        run_under(
            GIGABYTE,
            &workspace,
            &[],
            "For i = 1 To 2 : Print i; : Next\n"
        )
        .output,
        " 1 2"
    );
}

#[test]
fn the_limit_on_calls_is_the_default_one() {
    let workspace = Workspace::new();
    workspace.write(
        "a.bas",
        "On Error Ignore : A : Print n\nSub A : Inc n : A : End Sub",
    );
    for tier in TIERS {
        let result = run_under(GIGABYTE, &workspace, &[&["a.bas"], tier].concat(), "");
        assert_eq!(result.output, " 10000\n", "{tier:?}: {result:?}");
    }
}

#[test]
fn whatever_the_limit_a_run_works_or_names_it() {
    let workspace = Workspace::new();
    workspace.write("a.bas", "Dim a(10000000) : Print 42");
    workspace.write("a.tb", "10 PRINT 42");
    workspace.write("a.paw", "echo 42");
    let mut refusals = 0;
    let tight_limits = (100_000..500_000).step_by(25_000);
    let ample_limits = (2_000_000..2_500_000).step_by(100_000);
    for limit in tight_limits.chain(ample_limits) {
        for file in ["a.bas", "a.tb", "a.paw"] {
            let result = run_under(limit, &workspace, &[file], "");
            if result.status == Some(1) && result.errors.contains("ulimit -v") && limit < GIGABYTE {
                refusals += 1;
            } else {
                assert!(
                    result.status == Some(0) && result.output.contains("42"),
                    "{file} {limit}: {result:?}"
                );
            }
        }
    }
    assert!(refusals > 0);
}

#[test]
fn a_working_copy_that_has_no_room_names_the_limit() {
    let workspace = Workspace::new();
    for command in [
        "Sort a()",
        "Math FFT Magnitude a(), a()",
        "x = Math(Median a())",
        "Polygon 3, a(), a()",
    ] {
        workspace.write(
            "a.bas",
            &format!("Dim a(2 ^ 25 - 1) : Print \"made\" : {command}"),
        );
        let result = run_under(700_000, &workspace, &["a.bas", "--max-memory", "4000"], "");
        assert_eq!(
            (result.status, result.output.as_str()),
            (Some(1), "made\n"),
            "{command}: {result:?}"
        );
        assert!(result.errors.contains("ulimit -v"), "{command}: {result:?}");
    }
}

#[test]
fn a_script_that_grows_is_stopped_before_the_limit() {
    let workspace = Workspace::new();
    workspace.write("a.paw", "s: \"xx\"\nwhile (true), (s: {concat ~s, ~s})");
    let result = run_under(400_000, &workspace, &["a.paw"], "");
    assert!(
        result.status == Some(1) && result.errors.contains("memory"),
        "{result:?}"
    );
}
