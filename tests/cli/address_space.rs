//! Under `ulimit -v` an ordinary program runs as it does without, and too little room is a clear error.

use crate::support::{Place, Ran, TIERS, finish, piped};

const GIGABYTE: u32 = 1_000_000;

/// The limit is in KiB.
fn run_under(limit: u32, place: &Place, arguments: &[&str], input: &str) -> Ran {
    let mut shell = piped("sh", &place.path(""));
    shell.args([
        "-c",
        &format!("ulimit -v {limit}; exec \"$0\" \"$@\""),
        env!("CARGO_BIN_EXE_hotline"),
    ]);
    finish(shell.args(arguments), input.as_bytes())
}

#[test]
fn every_part_of_the_memory_works_in_every_tier() {
    let place = Place::new();
    place.write(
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
    place.write("next.bas", "Print big%(100000)");
    for tier in TIERS {
        let ran = run_under(GIGABYTE, &place, &[&["main.bas"], tier].concat(), "");
        assert_eq!(
            ran.output, " 9999 20000000x 40000000\n 100000\n",
            "{tier:?}: {ran:?}"
        );
    }
}

#[test]
fn every_language_and_command_runs() {
    let place = Place::new();
    place.write(
        "a.bas",
        "For i = 1 To 1000 : Inc s%, i : Next : Print s%\nIf MM.CmdLine$ = \"\" Then Run , \"2\"",
    );
    place.write(
        "a.tb",
        "10 FOR I=1 TO 1000\n20 LET S=S+I\n30 NEXT I\n40 PRINT S",
    );
    place.write("a.paw", "s: 0\nfor 1, 1000, i, (s: {add ~s, ~i})\necho ~s");
    let mut calls = vec![vec!["tune", "a.bas"], vec!["a.bas", "--board", "picocalc"]];
    for file in ["a.bas", "a.tb", "a.paw"] {
        calls.push(vec!["profile", file]);
        calls.extend(TIERS.map(|tier| [&[file], tier].concat()));
    }
    for call in calls {
        let ran = run_under(GIGABYTE, &place, &call, "");
        assert!(
            ran.status == Some(0) && ran.output.contains("500500"),
            "{call:?}: {ran:?}"
        );
    }
    assert_eq!(
        run_under(GIGABYTE, &place, &[], "For i = 1 To 2 : Print i; : Next\n").output,
        " 1 2"
    );
}

#[test]
fn the_limit_on_calls_is_the_usual_one() {
    let place = Place::new();
    place.write(
        "a.bas",
        "On Error Ignore : A : Print n\nSub A : Inc n : A : End Sub",
    );
    for tier in TIERS {
        let ran = run_under(GIGABYTE, &place, &[&["a.bas"], tier].concat(), "");
        assert_eq!(ran.output, " 10000\n", "{tier:?}: {ran:?}");
    }
}

#[test]
fn whatever_the_limit_a_run_works_or_names_it() {
    let place = Place::new();
    place.write("a.bas", "Dim a(10000000) : Print 42");
    place.write("a.tb", "10 PRINT 42");
    place.write("a.paw", "echo 42");
    let mut refusals = 0;
    for limit in (100_000..500_000)
        .step_by(25_000)
        .chain((2_000_000..2_500_000).step_by(100_000))
    {
        for file in ["a.bas", "a.tb", "a.paw"] {
            let ran = run_under(limit, &place, &[file], "");
            if ran.status == Some(1) && ran.errors.contains("ulimit -v") && limit < GIGABYTE {
                refusals += 1;
            } else {
                assert!(
                    ran.status == Some(0) && ran.output.contains("42"),
                    "{file} {limit}: {ran:?}"
                );
            }
        }
    }
    assert!(refusals > 0);
}

#[test]
fn a_working_copy_that_has_no_room_names_the_limit() {
    let place = Place::new();
    for command in [
        "Sort a()",
        "Math FFT Magnitude a(), a()",
        "x = Math(Median a())",
        "Polygon 3, a(), a()",
    ] {
        place.write(
            "a.bas",
            &format!("Dim a(2 ^ 25 - 1) : Print \"made\" : {command}"),
        );
        let ran = run_under(700_000, &place, &["a.bas", "--max-memory", "4000"], "");
        assert_eq!(
            (ran.status, ran.output.as_str()),
            (Some(1), "made\n"),
            "{command}: {ran:?}"
        );
        assert!(ran.errors.contains("ulimit -v"), "{command}: {ran:?}");
    }
}

#[test]
fn a_script_that_grows_is_stopped_before_the_limit() {
    let place = Place::new();
    place.write("a.paw", "s: \"xx\"\nwhile (true), (s: {concat ~s, ~s})");
    let ran = run_under(400_000, &place, &["a.paw"], "");
    assert!(
        ran.status == Some(1) && ran.errors.contains("memory"),
        "{ran:?}"
    );
}
