//! Tests the model of firmware 7.00's compiler, its times, its profiler, and `tune` for it.

use crate::support::{TIERS, Workspace, finish};
use serde_json::Value;
use std::fs;

const ON_7: [&str; 2] = ["--firmware", "7.00"];

const DECLARATIONS: &str = "Dim Integer i, n, row(9)\nDim x = 2, s$ = \"ab\", names$(3)\n";
const ROUTINES: &str = "End\nSub Add(a)\n  Inc n, a\nEnd Sub\nSub Say(t$)\nEnd Sub\n\
    Function Twice(a)\n  Twice = a * 2\nEnd Function\nFunction Name$()\nEnd Function\n";

/// Returns a program that runs some lines many times.
fn looped(body: &str) -> String {
    format!("{DECLARATIONS}For i = 1 To 200\n{body}\nNext\nPrint n, x, s$\n{ROUTINES}")
}

/// Runs a subcommand that writes JSON, and returns its output and the JSON's text.
fn report(workspace: &Workspace, command: &str, program: &str, flags: &[&str]) -> (String, String) {
    workspace.write("main.bas", program);
    let mut hotline = workspace.hotline();
    hotline.args([command, "main.bas", "--json", "out.json"]);
    let result = finish(hotline.args(flags), b"");
    assert_eq!(result.status, Some(0), "{result:?}");
    (result.output, read(workspace, "out.json"))
}

fn read(workspace: &Workspace, name: &str) -> String {
    fs::read_to_string(workspace.path(name)).unwrap()
}

fn advice(program: &str, flags: &[&str]) -> Value {
    let (_, json) = report(&Workspace::new(), "tune", program, flags);
    serde_json::from_str(&json).unwrap()
}

/// Returns the reason for each statement that runs often and stays text.
fn reasons(advice: &Value) -> Vec<&str> {
    let all = advice["compiler"]["left_as_text"]
        .as_array()
        .unwrap()
        .iter();
    let hot = all.filter(|it| it["count"].as_u64() > Some(10));
    hot.map(|it| it["reason"].as_str().unwrap()).collect()
}

fn milliseconds(first_line: &str, flags: &[&str]) -> f64 {
    let program = format!(
        "{first_line}\nDim p, q, r, t, z\nt = Timer\nFor z = 1 To 1000\n    p = q + r\n  Next\n\
         Print Timer - t"
    );
    let flags = [&ON_7, flags, &["--pace", "board", "--virtual-time"]].concat();
    let output = Workspace::new().output(&program, &flags);
    output.trim().parse().unwrap()
}

#[test]
fn timer_gives_the_times_of_real_boards() {
    let rp2040 = ["--board", "pico", "--cpu-speed", "378"];
    let off = "Option Symbols Off";
    for (time, measured) in [
        (milliseconds("", &rp2040), 10.2),
        (milliseconds(off, &rp2040), 13.6),
        (milliseconds("", &[]), 11.4),
        (milliseconds("", &["--compile"]), 2.12),
        (milliseconds(off, &["--compile"]), 12.1),
    ] {
        assert!((time / measured - 1.0).abs() < 0.05, "{time} {measured}");
    }
}

#[test]
fn what_the_notes_list_is_compiled() {
    let body = "x = Sin(x) * 2.0 ^ n + row(i Mod 9) + Twice(Twice(1))\n\
        s$ = Left$(s$ + Str$(i), 3)\nx = Val(s$)\nInc x, Twice(1)\nAdd 0\n\
        If n > 0 Then x = 1 Else x = 2\nIf x Then Add 0\nn = Choice(x, 0, 1) * MM.HRes\n\
        Select Case n\nCase 0 To 3\nCase Is > 9\nEnd Select\nDo While n < 1\nExit Do\nLoop\n\
        ' a comment\nIf i > 0 Then Continue For";
    assert_eq!(reasons(&advice(&looped(body), &ON_7)), [""; 0]);
}

#[test]
fn each_statement_that_stays_text_has_its_reason() {
    for (body, what) in [
        ("Rem slow", "REM"),
        ("Print ;", "PRINT"),
        ("Math Set 0, row()", "MATH SET"),
        ("s$ = String$(2, 65)", "STRING$"),
        ("n = MM.Info(Max GP)", "MM.INFO(MAX GP)"),
        ("GoTo on_we_go\non_we_go:", "GOTO"),
        ("n = i ^ n * 0", "^ with an integer on its left"),
        ("x = Val(s$) + 1", "VAL as part of a value"),
        ("names$(1) = s$", "an element of a string array"),
        ("Call \"A\" + \"dd\", 1", "CALL"),
        ("s$ = Name$()", "a call of a FUNCTION that gives no number"),
        ("Add Twice(1)", "a call of a FUNCTION in a SUB's argument"),
        (
            "For x = 1 To Twice(1) : Next",
            "a call of a FUNCTION in a FOR",
        ),
        (
            "n = 0 : Do Until n : n = 1 : Continue Do : Loop",
            "CONTINUE DO",
        ),
        (
            "Say s$",
            "a call with a string, an array or a structure as an argument",
        ),
        (
            "s$ = \"a\\b\"",
            "a string with a backslash or more than 64 characters",
        ),
    ] {
        let advice = advice(&looped(body), &ON_7);
        assert_eq!(reasons(&advice), [format!("{what} is not compiled")]);
    }
}

#[test]
fn each_rewrite_compiles_and_keeps_the_results() {
    for (body, rule) in [
        ("Rem slow", "apostrophe"),
        ("n = n + 700 \\ i ^ 2 + i ^ 3", "square"),
        ("If i Mod 2 Then Add i Else Add 1", "block-if"),
        ("Call \"Add\", i", "direct-call"),
        ("x = Choice(i > 5, n, 2.5)", "if-else"),
        ("x = 0\nDo While Twice(x) < 6\nInc x\nLoop", "exit-do"),
        ("x = 0\nDo\nInc x\nLoop Until Twice(x) > 6", "exit-do"),
        (
            "s$ = Chr$(97 + i Mod 7)\nSelect Case s$\nCase \"a\", \"c\" To \"d\": Inc n\n\
             Case Is > \"e\"\nIf i > 9 Then\nInc n, 10\nEndIf\nCase Else\nInc x\nEnd Select",
            "if-chain",
        ),
    ] {
        let workspace = Workspace::new();
        let program = looped(body);
        let flags = ["--compile", "--write", "fast.bas"];
        let (_, json) = report(&workspace, "tune", &program, &flags);
        assert!(json.contains(&format!("\"{rule}\"")), "{rule} {json}");
        let copy = read(&workspace, "fast.bas");
        let results = [&program, &copy].map(|text| workspace.output(text, &ON_7));
        assert_eq!(results[0], results[1], "{copy}");
        let after = advice(&copy, &["--compile"]);
        assert_eq!(reasons(&after), [""; 0], "{copy}");
        let before: Value = serde_json::from_str(&json).unwrap();
        let promised = before["predicted"]["after_us"].as_f64().unwrap();
        let taken = after["predicted"]["before_us"].as_f64().unwrap();
        assert!(
            (0.8..1.05).contains(&(taken / promised)),
            "{promised} {taken} {copy}"
        );
    }
}

#[test]
fn a_test_that_continue_do_would_pass_over_stays_on_its_loop() {
    let body = "x = 0\nDo\nInc x\nIf x = 4 Then Continue Do\nLoop Until Twice(x) > 6";
    let (_, json) = report(&Workspace::new(), "tune", &looped(body), &ON_7);
    assert!(json.contains("in a loop's condition"), "{json}");
    assert!(!json.contains("exit-do"), "{json}");
}

/// Returns the copy that `tune` writes, which must print what the program does.
fn same_copy(program: &str, flags: &[&str]) -> String {
    let workspace = Workspace::new();
    let writing = [flags, &["--write", "fast.bas"]].concat();
    report(&workspace, "tune", program, &writing);
    let copy = read(&workspace, "fast.bas");
    let results = [program, &copy].map(|text| workspace.output(text, flags));
    assert_eq!(results[0], results[1], "{copy}");
    copy
}

#[test]
fn no_rewrite_makes_a_label_of_a_call() {
    let with_sub = |program: String| program + "Sub Bump\n  Inc n\nEnd Sub\n";
    for body in [
        "Call \"Bump\": Inc x",
        "Call \"Bump\":",
        "Select Case s$\nCase \"ab\": Call \"Bump\": Inc x\nEnd Select",
        "Select Case s$\nCase \"ab\": Inc x\nEnd Select: Bump: Inc x",
    ] {
        let copy = same_copy(&with_sub(looped(body)), &ON_7);
        assert!(copy.contains("Bump :"), "{copy}");
    }
    let program = "Option TraceCache On 512: Bump: Inc n\n\
        For i = 1 To 300\n  n = n + i\nNext\nPrint n\n";
    let copy = same_copy(&with_sub(program.into()), &[]);
    assert!(copy.contains("\nBump :"), "{copy}");
}

#[test]
fn exit_do_is_not_offered_where_a_board_would_end_another_loop() {
    for (inner, is_offered) in [
        ("Do\nExit Do\nLoop", true),
        ("For n = 1 To 2\nExit For\nNext", true),
        ("Do\nGoTo onward\nLoop\nonward:", false),
        ("For n = 1 To 2\nDo\nExit For\nLoop\nNext", false),
        ("For n = 1 To 2\nDo\nContinue For\nLoop\nNext", false),
    ] {
        for (head, foot) in [(" While Twice(x) < 6", ""), ("", " Until Twice(x) > 6")] {
            let body = format!("x = 0\nDo{head}\nInc x\n{inner}\nLoop{foot}");
            let copy = same_copy(&looped(&body), &ON_7);
            assert_eq!(copy.contains("Then Exit Do"), is_offered, "{copy}");
        }
    }
}

#[test]
fn no_constant_is_used_before_the_line_that_declares_it() {
    let flags = [&ON_7[..], &["--board", "pico"]].concat();
    let hot = "For i = 1 To 300 : x = x + 1.2345678912345e-9 : Next";
    for end in ["", "\nPrint x"] {
        let copy = same_copy(&format!("Option Symbols Off : {hot}{end}"), &flags);
        assert!(!copy.contains("K1"), "{copy}");
    }
}

#[test]
fn the_counts_are_the_same_in_every_tier_and_in_tune() {
    // The first pass makes `fresh`, and so does FOR with its counter.
    let program = "For i = 1 To 50\n  fresh = i\n  Rem text\nNext\nPrint MM.Info(Compile)";
    let workspace = Workspace::new();
    for tier in TIERS {
        let output = workspace.output(program, &[tier, &["--compile"]].concat());
        let start = "COMPILED 1 REUSED 0 STMTS 5 RAN 152 MISS 0 CODE 99 SIZE ";
        assert!(output.starts_with(start), "{output}");
    }
    let compiler = &advice(program, &ON_7)["compiler"];
    assert_eq!([&compiler["ran"], &compiler["code"]], [152, 99]);
    assert_eq!(workspace.output(program, &ON_7), "OFF\n");
    let without_symbols = format!("Option Symbols Off\n{program}");
    let output = workspace.output(&without_symbols, &["--compile"]);
    assert_eq!(output, "TEXT: OPTION SYMBOLS OFF\n");
}

#[test]
fn the_option_is_typed_at_the_prompt_of_an_rp2350() {
    let workspace = Workspace::new();
    workspace.write("p.bas", "Dim i\nFor i = 1 To 99 : Next");
    let typed = b"Option Compile On\nRun \"p.bas\"\nRun\nPrint MM.Info(Compile)\nOption List\n";
    let output = finish(workspace.hotline().args(ON_7), typed).output;
    let start = "NONE 1 REUSED 1 STMTS 3 RAN 101 MISS 0 CODE 100 ";
    assert!(output.starts_with(start), "{output}");
    assert!(output.contains("OPTION COMPILE ON"), "{output}");
    let in_program = workspace.run("Option Compile On", &ON_7, "");
    assert!(in_program.errors.contains("Invalid in a program"));
    for flags in [["--board", "pico"], ["--firmware", "6.03"]] {
        let refused = workspace.run("End", &[&flags[..], &["--compile"]].concat(), "");
        assert_eq!(refused.status, Some(2));
        assert!(refused.errors.contains("--compile needs an RP2350"));
    }
}

#[test]
fn check_knows_where_the_new_options_work() {
    let workspace = Workspace::new();
    let checked = |program: &str, firmware: &str| {
        workspace.write("main.bas", program);
        let arguments = ["check", "main.bas", "--firmware", firmware];
        let result = finish(workspace.hotline().args(arguments), b"");
        result.errors + &result.output
    };
    for (program, firmware, finding) in [
        (
            "Option Compile On",
            "7.00",
            "OPTION COMPILE is invalid in a program",
        ),
        (
            "Option Profiling On, Sample, 4096",
            "7.00",
            "0 errors and 0 warnings",
        ),
    ] {
        let report = checked(program, firmware);
        assert!(report.contains(finding), "{report}");
    }
}

#[test]
fn no_report_mentions_a_cache_that_the_firmware_lacks() {
    let program = looped("If i > 2 Then n = n + (-i >> 60) : x = Max(x, i) ^ 1 ^ 1");
    for firmware in ["6.00", "7.00"] {
        for board in ["picocalc", "picorp2350"] {
            let workspace = Workspace::new();
            let flags = ["--firmware", firmware, "--board", board];
            let mut all = String::new();
            for (command, flag, file) in [
                ("tune", "--write", "fast.bas"),
                ("profile", "--html", "page.html"),
            ] {
                let flags = [&flags[..], &[flag, file]].concat();
                let (text, json) = report(&workspace, command, &program, &flags);
                all += &(text + &json + &read(&workspace, file));
            }
            let all = all.to_lowercase();
            assert!(
                !all.contains("cach") && !all.contains("option profiling"),
                "{all}"
            );
        }
    }
}

#[test]
fn with_no_firmware_named_tune_says_whom_its_advice_is_for() {
    let says = |flags: &[&str]| {
        let (text, _) = report(&Workspace::new(), "tune", &looped("n = n + i"), flags);
        text.matches("is for firmware 6.03 alone").count()
    };
    assert_eq!([says(&[]), says(&["--firmware", "6.03"])], [1, 0]);
}

#[test]
fn a_new_constant_goes_after_option_symbols_off() {
    let workspace = Workspace::new();
    let program = format!("Option Symbols Off\n{}", looped("x = 1.2345678912345e-9"));
    let flags = [&ON_7[..], &["--board", "pico", "--write", "fast.bas"]].concat();
    let (text, _) = report(&workspace, "tune", &program, &flags);
    assert!(text.contains("OPTION SYMBOLS OFF slows"), "{text}");
    let copy = read(&workspace, "fast.bas");
    assert!(copy.starts_with("Option Symbols Off\nConst K1"), "{copy}");
}

#[test]
fn the_profile_has_the_peak_of_locals_and_the_busiest_lines() {
    let program = "Option Profiling On, Sample\nDim i, x\nFor i = 1 To 100\n\
        x = Sin(i) * Cos(i) + Tan(i) * Atn(i) + Sqr(i)\nNext\nDown 3\nEnd\n\
        Sub Down(n)\nLocal a, b\nIf n > 1 Then Down n - 1\nEnd Sub";
    let workspace = Workspace::new();
    let busiest = |output: &str| output.split_once("[PCS]").unwrap().1.to_owned();
    let first = workspace.output(program, &ON_7);
    assert!(first.contains(" statements=215 "), "{first}");
    assert!(
        busiest(&first)
            .lines()
            .nth(1)
            .unwrap()
            .starts_with("[PCSLINE] 4 ")
    );
    for tier in TIERS {
        let output = workspace.output(program, &[tier, &ON_7].concat());
        assert!(output.contains("  local_peak=9/"), "{output}");
        assert_eq!(busiest(&output), busiest(&first));
    }
    // Only DIM and END are left as text.
    let compiled = workspace.output(program, &["--compile"]);
    assert!(compiled.contains(" statements=2 "), "{compiled}");
    assert!(!workspace.output(program, &[]).contains("local_peak"));
}
