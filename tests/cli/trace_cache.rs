//! Tests the emulated trace cache against the guide's rules. `tests/cases/board` has the firmware's
//! own counters.

use crate::conformance::check_area;
use crate::profiling::{counter, table};
use crate::support::{TIERS, Workspace};

const BOARD: [&str; 2] = ["--board", "picorp2350"];

/// Runs a loop body ten times, after some declarations.
fn report(options: &str, setup: &str, body: &str, flags: &[&str]) -> String {
    let start =
        format!("Option Profiling On\nOption Tracecache On {options}\nOption Cache Debug On");
    Workspace::new().output(
        &format!("{start}\n{setup}\nFor i = 1 To 10\n{body}\nNext\nEnd"),
        flags,
    )
}

fn replays(setup: &str, body: &str, flags: &[&str]) -> u64 {
    counter(&report("", setup, body, flags), "replays")
}

/// Keeps the part of a report that is the same in each run. It drops the times, the look-ups and
/// the text of debug lines.
pub fn repeatable(output: &str) -> String {
    let printed = output.split("[PERF]").next().unwrap().trim_end().lines();
    let printed = printed.map(|line| {
        if line.starts_with("[TC-") {
            line.split(':').next().unwrap()
        } else {
            line
        }
    });
    let mut lines: Vec<String> = printed.map(str::to_owned).collect();
    if output.contains("[PERF]") {
        lines.extend(["statements", "user_subs"].map(|name| counter(output, name).to_string()));
        lines.extend(
            output
                .lines()
                .filter(|line| line.starts_with("[PERF] tracecache:"))
                .map(str::to_owned),
        );
        let mut rows = [
            table(output, "tracecache hits"),
            table(output, "top commands"),
        ]
        .concat();
        rows.sort();
        lines.extend(rows);
    }
    lines.join("\n")
}

#[test]
fn a_board_has_the_counters_of_the_firmware() {
    let flag_sets = [TIERS[0], TIERS[2], TIERS[4]].map(|tier| [tier, &BOARD].concat());
    check_area(
        "board",
        "",
        &flag_sets.each_ref().map(Vec::as_slice),
        repeatable,
    );
}

#[test]
fn the_guide_and_the_firmware_differ_where_they_are_known_to() {
    let nine = "x = a + a + a + a + a + a + a + a + a";
    for (setup, body, by_guide, by_firmware) in [
        (
            "Dim a = 1, b = 2, c = 3, d = 4",
            "x = Max(a, b) + Min(c, d)",
            10,
            0,
        ),
        ("Option Angle Degrees", "x = Sin(i)", 0, 10),
        ("Dim a", nine, 0, 10),
    ] {
        assert_eq!(
            (replays(setup, body, &[]), replays(setup, body, &BOARD)),
            (by_guide, by_firmware),
            "{body}"
        );
    }
}

#[test]
fn a_size_is_clamped_and_rounded_up() {
    for (asked, size) in [("4", 16), ("", 64), ("65", 128), ("100000", 4096)] {
        assert_eq!(counter(&report(asked, "", "x = 1", &[]), "size"), size);
    }
}

#[test]
fn declarations_invalidate_by_the_guide_and_not_on_a_board() {
    for declaration in ["Dim late", "Erase gone", "Option Base 1", "Option Explicit"] {
        let body = format!("x = x + i\nIf i = 5 Then {declaration}");
        let compiles = |flags| counter(&report("", "Dim x, gone", &body, flags), "compiles_ok");
        assert_eq!((compiles(&[]), compiles(&BOARD)), (4, 2), "{declaration}");
    }
}

#[test]
fn each_flag_admits_its_own_statements() {
    let body = "x = i : Inc x\ns$ = \"a\"\nIf i > 20 Then End\nDo : Loop Until i + 1 > 0\nGoTo next1\nnext1: Restore table\ntable: Data 1";
    for (flags, replays, jumps) in [
        (1, 20, 0),
        (2, 10, 0),
        (4, 10, 0),
        (8, 10, 0),
        (16, 0, 9),
        (32, 0, 9),
        (63, 50, 18),
    ] {
        let output = report(&format!("64, {flags}"), "Dim s$", body, &[]);
        assert_eq!(
            (counter(&output, "replays"), counter(&output, "jump_hits")),
            (replays, jumps),
            "{flags}"
        );
    }
}

#[test]
fn the_forms_of_the_guide_are_cached_and_others_are_not() {
    let setup = "Const K = 2\nDim a = 1, b% = 2, v(10), m%(10, 10), s$, t$, w$(3)\nType P\nx As Float\nEnd Type\nDim p1 As P";
    for cached in [
        "v(i) = Sin(a) * Pi",
        "m%(i, b%) = (Rnd * b% >> 1) - (b% Mod 2) Xor 3",
        "a = Int(Rnd * 5 + 5) / 10 + (i <= K)",
        "a = Atan2(a, 2) + Deg(Rad(i)) ^ 2",
        "Inc a, b%",
        "s$ = t$",
        "s$ = s$ + \"x\"",
        "If a = b% And i < 0 Then End",
    ] {
        assert_eq!(replays(setup, cached, &[]), 10, "{cached}");
    }
    for rejected in [
        "p1.x = 1",
        "Inc v(1)",
        "Inc a, i * 2",
        "w$(1) = t$",
        "s$ = t$ + s$",
        "a = Len(s$)",
    ] {
        let output = report("", setup, rejected, &[]);
        assert!(
            output.starts_with(&format!("[TC-BAD] (top): {rejected}\n")),
            "{output}"
        );
        assert_eq!(
            (
                counter(&output, "replays"),
                counter(&output, "compiles_bad")
            ),
            (0, 1)
        );
    }
    assert_eq!(replays("Option Escape\nDim s$", "s$ = \"a\\n\"", &[]), 0);
}

#[test]
fn the_fast_condition_needs_no_slot_and_no_flag() {
    let output = report(
        "16, 2",
        "Dim n%",
        "n% = 0 : Do : Inc n% : Loop Until 50 <= n%",
        &BOARD,
    );
    let without = report(
        "16, 2",
        "Dim n%",
        "n% = 0 : Do : Inc n% : Loop Until 50 <= n% + 0",
        &BOARD,
    );
    assert_eq!(counter(&output, "compiles_ok"), 0);
    assert_eq!(
        counter(&without, "findvar") - counter(&output, "findvar"),
        500
    );
}

#[test]
fn locals_are_bound_again_in_each_call() {
    let setup = "Function Fib(n)\nLocal a\nFib = n\nIf n < 2 Then Exit Function\na = Fib(n - 1)\nFib = a + Fib(n - 2)\nEnd Function";
    let output = report("", setup, "Print Fib(i + 0);", &[]);
    assert!(
        output.contains(" 34 55") && output.contains("[TC-BAD] (Fib): a = Fib(n - 1)"),
        "{output}"
    );
    assert_eq!(table(&output, "tracecache hits")[1], "452 452 904 Fib");
}

#[test]
fn the_firmware_gives_up_an_entry_whose_parameter_changes_kind() {
    let setup = "Sub S n\nt = n\nEnd Sub\nDim t";
    let body = "S i : S 1";
    assert_eq!(
        (replays(setup, body, &[]), replays(setup, body, &BOARD)),
        (20, 1)
    );
}

#[test]
fn a_bail_gives_the_interpreters_error_and_its_random_numbers() {
    for failing in [
        "x = Rnd / (5 - i)",
        "v(i * 2) = Rnd",
        "s$ = s$ + t$",
        "x = Log(5 - i)",
    ] {
        let program = format!(
            "Dim v(9), x, s$, t$ = Space$(60)\nFor i = 1 To 7\nOn Error Skip\n{failing}\nPrint MM.ErrMsg$; Rnd\nNext\nFor i = 1 To 7 : {failing} : Next"
        );
        let workspace = Workspace::new();
        let run =
            |options: &str| workspace.run(&format!("{options}\n{program}"), &["--seed", "1"], "");
        let cached = run("Option Profiling On : Option Tracecache On");
        assert_eq!(
            (cached.status, &cached),
            (Some(1), &run("Option Tracecache Off"))
        );
    }
}

#[test]
fn the_list_of_routines_can_be_emptied() {
    let setup = "Dim t\nSub A\nt = 1\nEnd Sub\nSub B\nt = 2\nEnd Sub\nOption Cache Sub a";
    let output = report("", setup, "A : B\nIf i = 6 Then Option Cache Sub Off", &[]);
    assert_eq!(
        table(&output, "tracecache hits")[1..],
        ["10 0 10 A", "0 4 4 (top-level)", "4 0 4 B"]
    );
    assert_eq!(counter(&output, "optin_skip"), 12);
}

#[test]
fn the_options_choose_the_tiers() {
    let is_compiled = |options: &str| {
        let result = Workspace::new().run(
            &format!("{options}\nFor i = 1 To 99 : t = t + i : Next"),
            &["--stats"],
            "",
        );
        result.errors.contains("loop at")
    };
    assert!(is_compiled("Option Tracecache On 16, 1"));
    assert!(is_compiled("Option Tracecache Off : Option Tracecache On"));
    assert!(!is_compiled("Option Tracecache Off"));
    assert!(!is_compiled("Option Tracecache On : Option Cache Debug On"));
}

#[test]
fn list_collisions_sees_the_locals_of_every_open_call() {
    let program = "Option Local Variables 32
For i = 1 To 99 : Outer i : Next
Sub Outer t
  Inner
End Sub
Sub Inner
  Local cc
  If i = 99 Then List Collisions
End Sub";
    for tier in TIERS {
        assert_eq!(
            Workspace::new().output(program, tier),
            "LOCAL bucket 3:\n  T\n  CC\nGLOBAL: none\n"
        );
    }
}
