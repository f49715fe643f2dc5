//! What is compiled and what is given up, as `--stats` reports it.

use crate::harness::{INTERPRETER, prepare, run, tiering, under};
use hotline_board::Firmware;
use hotline_engine::{Tier, Tiering};
use hotline_runtime::{Stop, Timing};

const BYTECODE: Tiering = tiering(Tier::Bytecode, false);
const NATIVE: Tiering = tiering(Tier::Native, false);
const EAGER: Tiering = tiering(Tier::Native, true);

/// Runs a program, checks that it ends well and as in the interpreter, and returns its `--stats`.
fn statistics(text: &str, tiering: Tiering) -> String {
    let program = prepare(text);
    let tiering = Tiering {
        keeps_statistics: true,
        ..tiering
    };
    let (seen, engine) = run(&program, tiering, Timing::default());
    assert_eq!(seen, run(&program, INTERPRETER, Timing::default()).0);
    assert!(matches!(seen.stop, Stop::End | Stop::EndOfText), "{seen:?}");
    engine.statistics()
}

/// The first number after these words.
fn figure(report: &str, words: &str) -> usize {
    let (_, rest) = report
        .split_once(words)
        .unwrap_or_else(|| panic!("no {words:?} in\n{report}"));
    rest.split_whitespace().next().unwrap().parse().unwrap()
}

/// A program that discards all code in each iteration, from the main program or from inside a SUB
/// that may be compiled itself.
fn discarding(iterations: u32, is_in_sub: bool) -> String {
    let iterations = format!(
        "For r% = 1 To {iterations}
           If r% And 1 Then Option Default Integer Else Option Default Float
           For i% = 1 To 600 : t% = t% + i% : Next
         Next"
    );
    if is_in_sub {
        format!("Main\nSub Main\n{iterations}\nEnd Sub")
    } else {
        iterations
    }
}

#[test]
fn a_program_that_keeps_discarding_its_code_settles_on_bytecode() {
    for tiering in [NATIVE, EAGER] {
        let report = statistics(&discarding(60, false), tiering);
        assert!(figure(&report, "discarded:") >= 59, "{report}");
        assert!(figure(&report, "native compiler:") < 20, "{report}");
        assert!(
            figure(&report, "interpreter:") < 60 * 2 * 600 / 4,
            "{report}"
        );
        assert!(
            report.contains("test.bas:3: bytecode") && !report.contains(": native,"),
            "{report}"
        );
        assert_eq!(
            report.contains("keeps discarding its code"),
            hotline_jit::NATIVE_EXPECTED
        );
    }
}

#[test]
fn discarded_code_is_freed() {
    for (tiering, is_in_sub) in [(NATIVE, false), (EAGER, false), (EAGER, true)] {
        let [few, many] =
            [20, 60].map(|iterations| statistics(&discarding(iterations, is_in_sub), tiering));
        assert_eq!(figure(&many, "in memory:"), 0, "{many}");
        assert_eq!(
            figure(&few, "of machine code,"),
            figure(&many, "of machine code,"),
            "{few}{many}"
        );
    }
}

#[test]
fn names_and_angles_that_keep_changing_stop_discarding_code() {
    let text = "Dim a(3)
        For r = 1 To 2000
          Erase a : Dim a(2 + r Mod 5)
          If r Mod 3 Then Option Angle Degrees Else Option Angle Radians
          a(1) = Sin(r) : t = t + a(1) + Atn(r)
        Next";
    for tiering in [BYTECODE, EAGER] {
        let report = statistics(text, tiering);
        assert!(
            figure(&report, "discarded:") <= 4 && figure(&report, "interpreter:") < 1000,
            "{report}"
        );
    }
}

#[test]
fn statistics_tell_the_tiers_the_costs_and_the_reasons() {
    let text = "For i = 1 To 6000
          t = t + Eval(Str$(i))
        Next
        For i = 1 To 200
          On Error Skip 99
          t = 1 / 0
        Next";
    let report = statistics(text, BYTECODE);
    assert!(
        figure(&report, "test.bas:2 interpreted") > 5900 && report.contains("its text is not one"),
        "{report}"
    );
    assert!(
        figure(&report, "test.bas:6 interpreted") > 150 && report.contains("ON ERROR SKIP"),
        "{report}"
    );
    assert!(
        figure(&report, "loop at test.bas:2: bytecode,") > 0
            && report.contains("limited to bytecode")
    );
    assert!(
        (6000..=12_000).contains(&figure(&report, "bytes, about")),
        "{report}"
    );
    assert!(report.contains("[STATS] time: "), "{report}");
    assert!(
        statistics(text, INTERPRETER).contains("nothing is compiled, since the tier is limited")
    );
    if hotline_jit::NATIVE_EXPECTED {
        let report = statistics(text, EAGER);
        assert!(
            figure(&report, ": native,") > 0 && report.contains("compiled in"),
            "{report}"
        );
        assert!(statistics(text, NATIVE).contains("it ran too little"));
    }
}

#[test]
fn a_short_program_compiles_nothing() {
    let report = statistics("For i = 1 To 10 : Print i : Next", NATIVE);
    assert_eq!(
        [
            figure(&report, "lowering:"),
            figure(&report, "native compiler:")
        ],
        [0, 0]
    );
}

#[test]
fn everyday_statements_stay_in_compiled_code() {
    let text = "s$ = \"abcdef\"
        For i = 1 To 500
          Restore table
          Read n$, x
          Mid$(s$, 2, 1) = n$
          Print Tab(3); Padded$(n$); Tab(9); Int(Rnd * x); Byte(s$, 2); Asin(Rnd)
        Next
        table: Data z, -2.5
        Function Padded$(text$)
          Local parts$(2), counts(1, 1)
          parts$(1) = text$ : Padded$ = parts$(0) + parts$(1) + Space$(2 + counts(1, 1))
        End Function";
    let report = statistics(text, BYTECODE);
    assert!(
        figure(&report, "interpreter:") < 200 && !report.contains(" interpreted "),
        "{report}"
    );
}

/// Fails unless nearly all of a program's thousands of statements run in compiled code.
fn assert_stays_compiled(text: &str) {
    let report = statistics(text, BYTECODE);
    let rows = report.lines().filter(|line| line.contains(" interpreted "));
    let inside_code: usize = rows.map(|row| figure(row, " interpreted ")).sum();
    assert!(
        figure(&report, "interpreter:") + inside_code < 1000,
        "{report}"
    );
}

#[test]
fn hot_texts_and_skipped_errors_stay_in_compiled_code() {
    assert_stays_compiled(
        "Dim f$(8) = (\"x\", \"Sqr(x)\", \"1/x\", \"x*2\", \"x+1\", \"x-1\", \"Abs(x)\", \"7\", \"Log(x)\")
        Dim s$(1) = (\"Up\", \"Down\")
        For i = 1 To 9000
          x = i Mod 5 - 2
          On Error Skip
          t = t + Eval(f$(i Mod 9))
          Inc failed, MM.Errno <> 0
          Call s$(i And 1), t
          Execute \"n = n + Call(\" + Chr$(34) + \"Twice\" + Chr$(34) + \", x)\"
        Next
        Sub Up(v) : Inc v : End Sub
        Sub Down(v) : Inc v, -2 : End Sub
        Function Twice(v) : Twice = 2 * v : End Function",
    );
}

#[test]
fn a_construct_that_does_not_run_keeps_nothing_out_of_compiled_code() {
    assert_stays_compiled(
        "SetTick 100000, Rare
        For i = 1 To 5000 : t = t + Twice(i) : Print t; : Next
        Function Twice(v)
          If v < 0 Then On Error Skip : Erase t : Execute \"t = 1\"
          Twice = 2 * v
        End Function
        Sub Rare : On Error Ignore : Option Angle Degrees : End Sub",
    );
}

#[test]
fn a_long_routine_without_loops_is_hot_after_few_calls() {
    let text = format!(
        "For i = 1 To 300 : Long : Next\nSub Long\n{}End Sub",
        "t = t + i\n".repeat(400)
    );
    let report = statistics(&text, BYTECODE);
    let (_, row) = report.split_once("call at test.bas:3").unwrap();
    assert!(
        (100_000..130_000).contains(&figure(row, "bytes, about")),
        "{report}"
    );
}

#[test]
fn whole_arrays_and_their_functions_stay_in_compiled_code() {
    let text = "Dim a(2), b(2), wide%(999), other%(999), s$(2), t$(2)
        For i = 1 To 3000
          a() = Scaled(b(), i) : b() = a() : b(1) = 1
          other%() = wide%() : t$() = s$()
        Next
        Function Scaled(v(), by) As Float(Bound(v()))
          Local one(0)
          one(0) = by : Scaled(0) = v(1) * one(0)
        End Function";
    for firmware in [Firmware::V6_03, Firmware::V7_00] {
        for tiering in [BYTECODE, EAGER] {
            let report = under(firmware, || statistics(text, tiering));
            assert!(figure(&report, "interpreter:") < 1000, "{report}");
        }
    }
}

#[test]
fn a_skip_that_outlasts_a_function_stays_in_compiled_code() {
    let text = "For i = 1 To 3000
          On Error Skip : n = n + 1 / Zero()
          n = n + MM.ErrLine
        Next
        Function Zero()
          Zero = 0
        End Function";
    for tiering in [BYTECODE, EAGER] {
        let report = under(Firmware::V7_00, || statistics(text, tiering));
        assert!(figure(&report, "interpreter:") < 1000, "{report}");
    }
}
