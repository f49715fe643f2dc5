//! Tests `--firmware`: each version's builds and limits, its help, and what `check` says under it.

use crate::support::{RunResult, TIERS, Workspace, finish};
use hotline::basic::{Firmware, Interpreter, Settings};
use serde_json::Value;
use std::io;

/// Returns each finding of `check` as its line, its severity and its message.
pub fn findings(program: &str, flags: &[&str]) -> Vec<String> {
    let workspace = Workspace::new();
    let file = workspace.write("main.bas", program);
    let mut command = workspace.hotline();
    let result = finish(command.args(["check", "--json"]).args(flags).arg(file), b"");
    let report: Value = serde_json::from_str(&result.output).unwrap();
    let describe = |finding: &Value| {
        let [severity, message] = ["severity", "message"].map(|key| finding[key].as_str().unwrap());
        format!("{} {severity}: {message}", finding["line"])
    };
    let listed = report["findings"].as_array().unwrap();
    listed.iter().map(describe).collect()
}

pub fn at_prompt(typed: &str, firmware: &str) -> RunResult {
    let workspace = Workspace::new();
    let mut command = workspace.hotline();
    finish(command.args(["--firmware", firmware]), typed.as_bytes())
}

#[test]
fn the_flag_wins_over_the_project_file() {
    let workspace = Workspace::new();
    workspace.write("hotline.toml", "firmware = '7'");
    assert_eq!(workspace.output("Print MM.Ver", &[]), " 7.000099\n");
    let older = ["--firmware", "6.00"];
    assert_eq!(workspace.output("Print MM.Ver", &older), " 6.0002\n");
    let unknown = workspace.run("", &["--firmware", "8"], "");
    assert_eq!(unknown.status, Some(2));
    assert!(unknown.errors.contains("6.00, 6.03, 7.00"));
}

#[test]
fn the_library_follows_a_version() {
    let mut settings = Settings::default();
    settings.firmware = Firmware::V7_00;
    let mut basic = Interpreter::new(settings, io::empty(), Vec::new());
    let outcome = basic.run("a.bas", "Print MM.Ver\nOption TraceCache On");
    assert!(outcome.unwrap_err().message.starts_with("Invalid Option"));
    assert_eq!(basic.output(), b" 7.000099\n");
}

#[test]
fn help_names_the_versions_and_lists_only_what_runs() {
    let help = at_prompt("Help Redim\nHelp Option TraceCache\nHelp Cls\n", "7").output;
    assert!(help.contains("new bounds. (Firmware 6.03 and 7.00.)"));
    assert!(help.contains("every statement. (Firmware 6.03.)"));
    assert!(!help.trim_end().ends_with(')'));
    let listed = |firmware| at_prompt("List Commands\n", firmware).output;
    for word in ["REDIM", "TURTLE"] {
        assert!(listed("6.03").contains(word) && !listed("6.00").contains(word));
    }
}

#[test]
fn a_board_has_its_versions_limits() {
    let workspace = Workspace::new();
    let program = "Print MM.Info(Heap) \\ 1024; \" \"; MM.Device$";
    for (board, firmware, output) in [
        ("picocalc", "6.00", " 128 PicoMite\n"),
        ("picocalc", "6.03", " 120 PicoMite\n"),
        // The symbol tables and the first groups of variables have taken their share of 152 KB.
        ("picocalc", "7.00", " 146 PicoMite\n"),
        ("hdmiweb", "6.03", " 144 WebMite RP2350A\n"),
        ("hdmiweb", "7.00", " 202 PicoMiteHDMIWEB RP2350A\n"),
        ("hdmibth", "7.00", " 214 PicoMiteHDMIBTH RP2350A\n"),
    ] {
        let flags = ["--board", board, "--firmware", firmware];
        assert_eq!(workspace.output(program, &flags), output, "{flags:?}");
    }
    let flags = ["--board", "picocalc", "--firmware", "7"];
    let without_symbols = format!("Option Symbols Off\n{program}");
    assert_eq!(
        workspace.output(&without_symbols, &flags),
        " 148 PicoMite\n"
    );
    let flags = ["--board", "pc3", "--firmware", "7"];
    assert_eq!(
        workspace.output("Print MM.Info(PSRAM Size)", &flags),
        " 5767168\n"
    );
    let too_new = workspace.run(program, &["--board", "pc3"], "");
    assert_eq!(too_new.status, Some(2));
    assert!(too_new.errors.contains("try --firmware 7.00"));
}

#[test]
fn variables_take_the_heap_of_7_00_in_groups() {
    let program = "Dim h% = MM.Info(Heap), i%
        For i% = 3 To 600
          On Error Skip : Execute \"Dim v\" + Str$(i%)
          If MM.Errno Then Exit For
          If i% = 32 Or i% = 33 Or i% = 65 Then Print h% - MM.Info(Heap);
        Next
        Print i% - 1";
    for (board, output) in [
        ("pico", " 0 1792 3584 256\n"),
        ("hdmi", " 0 2048 4096 544\n"),
    ] {
        for tier in TIERS {
            let flags = [tier, &["--board", board, "--firmware", "7"]].concat();
            assert_eq!(Workspace::new().output(program, &flags), output);
        }
    }
}

#[test]
fn only_chain_keeps_the_share_of_locals_in_7_00() {
    let workspace = Workspace::new();
    workspace.write("next.bas", "Print MM.Info(Max Vars)");
    for (command, globals) in [("Chain", " 396\n"), ("Run", " 256\n")] {
        let program = format!("Option Local Variables 100\n{command} \"next.bas\"");
        let flags = ["--board", "pico", "--firmware", "7"];
        assert_eq!(workspace.output(&program, &flags), globals);
    }
}

#[test]
fn check_names_what_6_00_lacks() {
    let program = "frame = 1\nfill% = 2\nPrint Trim$(\"a\")\nOption Profiling On
        If MM.Ver > 6.01 Then Turtle Home\nPrint KeyDown(0)\nMode 2";
    let flags = ["--firmware", "6.00", "--board", "picocalcrp2350"];
    assert_eq!(
        findings(program, &flags),
        [
            "3 error: TRIM$ needs firmware 6.03",
            "4 error: Invalid Option: OPTION PROFILING needs firmware 6.03",
            "6 error: PICOCALC RP2350 has no KEYDOWN",
            "7 error: PICOCALC RP2350 has no MODE",
        ]
    );
}

#[test]
fn check_names_what_7_00_added() {
    let program = "Dim a(2)\nMath Clamp a(), 0, 1, a()\nFiles #1\nFiles\nOption Radio None
        If MM.Ver >= 7 Then Save Png \"a\"\nPrint MM.ErrLine\nOption Profiling On, Sample";
    let as_level = |level| {
        [
            (2, "MATH CLAMP"),
            (3, "FILES in this form"),
            (5, "OPTION RADIO"),
            (7, "MM.ERRLINE"),
            (8, "OPTION PROFILING ON, SAMPLE"),
        ]
        .map(|(line, name)| format!("{line} {level}: {name} needs firmware 7.00"))
    };
    assert_eq!(findings(program, &[]), as_level("warning"));
    for older in ["6.00", "6.03"] {
        let found = findings(program, &["--firmware", older]);
        let found: Vec<_> = found
            .iter()
            .map(|it| it.replace("Invalid Option: ", ""))
            .collect();
        assert_eq!(found, as_level("error"));
    }
    assert_eq!(findings(program, &["--firmware", "7"]), [""; 0]);
}

#[test]
fn a_build_lacks_only_its_missing_forms_of_a_keyword() {
    let program = "Option Base 1\nOption Radio None\nFiles\nFiles #1";
    assert_eq!(
        findings(program, &["--firmware", "7", "--board", "picomin"]),
        [
            "2 error: PICOMIN has no OPTION RADIO",
            "4 error: PICOMIN has no FILES in this form"
        ]
    );
}

#[test]
fn check_warns_only_of_the_versions_faults() {
    let program = "For i = 1 To 2 : ' twice\nNext\nPrint Max(1e39, 1)\nData 1 : Data 2";
    let lines = |firmware| {
        let found = findings(program, &["--firmware", firmware]);
        found.iter().map(|it| &it[..1]).collect::<String>()
    };
    assert_eq!(["6.00", "6.03", "7.00"].map(lines), ["34", "134", "4"]);
}

#[test]
fn check_names_later_arguments() {
    let program = "Print Trim$(\"a\", \" \", \"R\")\nPrint Trim$(\"a\", \" \", \"r\")
        Framebuffer Merge 0";
    assert_eq!(
        findings(program, &["--board", "hdmi"]),
        [
            "2 warning: A small letter for the side of TRIM$ needs firmware 7.00",
            "3 warning: FRAMEBUFFER MERGE on a monitor needs firmware 7.00",
        ]
    );
    assert_eq!(findings(program, &["--firmware", "7"]), [""; 0]);
    let program = "Dim a(1)\nLoad Image \"a\", 0, 0\nLoad Image \"a\", 0, 0, 1";
    assert_eq!(findings(program, &[]), [""; 0]);
    assert_eq!(
        findings(program, &["--firmware", "6.00"]),
        ["3 error: This argument of LOAD IMAGE needs firmware 6.03"]
    );
}

#[test]
fn check_reports_what_an_upgrade_changes() {
    let in_sub = |body| format!("Sub S p()\nLocal a(13), k : Static z(13) : {body}\nEnd Sub");
    for (program, expected) in [
        ("\nPrint -x ^ 2", "warning: Firmware 7.00 raises"),
        ("\nPrint 3 * -(x + 1) ^ n", "warning: Firmware 7.00 raises"),
        (
            "\nPrint -(x ^ 2); (-x) ^ 2; 1 - x ^ 2; -x ^ 3; 2 ^ -2 ^ 2; -(x ^ 2) ^ 3",
            "",
        ),
        ("\nPrint 1e308 - -1e308", "error: Firmware 7.00 stops with"),
        (
            "\nPrint Int(1e19)",
            "error: Firmware 7.00 refuses to make an integer",
        ),
        (
            "Dim a(2)\nPrint Bound(a(), 2)",
            "error: Firmware 7.00 refuses BOUND",
        ),
        ("Dim a(2, 2)\nIf Bound(a(), 2) = 0 Then End", ""),
        (
            &in_sub("If Bound(p(), 2) = 0 Then End"),
            "warning: Firmware 7.00 refuses BOUND",
        ),
        (&in_sub("Print Bound(p(), 2)"), ""),
        (
            &in_sub("Math PID Init 1, a(), S"),
            "error: Firmware 7.00 refuses a LOCAL",
        ),
        (
            &in_sub("IR k, g, S"),
            "error: Firmware 7.00 refuses a LOCAL",
        ),
        (
            &in_sub("Math PID Init k, z(), S : Play Load Sound p() : IR Send k, k, 1"),
            "",
        ),
        (
            "\nPrint Peek(VarTbl, 0)",
            "error: Firmware 7.00 has no PEEK(VARTBL)",
        ),
        (
            "\nMath Randomize 5",
            "warning: Firmware 7.00 gives other numbers",
        ),
        ("\nMath Randomize Timer", ""),
        (
            "Option Base 1 : Dim a(3)\nPrint Math(Crossing a())",
            "warning: Firmware 7.00 adds",
        ),
        ("Dim a(3)\nPrint Math(Crossing a())", ""),
        (
            "Mode 2 : Font 2\nChain \"a\"",
            "warning: Firmware 7.00 keeps the font",
        ),
        ("Font 2\nChain \"a\"", ""),
        (
            "Option Local Variables 99\nRun \"a\"",
            "warning: Firmware 7.00 undoes",
        ),
        (
            "\nPrint MM.Info(Exists Dir \"C:/\")",
            "warning: Firmware 7.00 stops at any use",
        ),
        (
            "\nIf MM.ErrMsg$ = \"Not enough Heap memory\" Then End",
            "warning: Firmware 7.00 says",
        ),
        (
            "\nIf MM.Ver < 7 Then Option TraceCache On : Print -x ^ 2",
            "",
        ),
        ("a: End\na: End", "error: Duplicate label"),
    ] {
        let mut found = findings(program, &["--firmware", "7"]);
        found.retain(|finding| !finding.contains("drives nothing"));
        match &found[..] {
            [] => assert_eq!(expected, "", "{program}"),
            [only] if !expected.is_empty() => {
                assert!(
                    only.starts_with(&format!("2 {expected}")),
                    "{program}: {only}"
                )
            }
            _ => panic!("{program}: {found:?}"),
        }
        assert!(
            !findings(program, &[]).concat().contains("7.00"),
            "{program}"
        );
    }
}

#[test]
fn check_tells_which_change_a_syntax_error_is_due_to() {
    let workspace = Workspace::new();
    let helps = |program, firmware| {
        let file = workspace.write("main.bas", program);
        let mut command = workspace.hotline();
        command.args(["check", "--firmware", firmware]).arg(file);
        finish(&mut command, b"").errors
    };
    let found = helps("Sub S x : End Sub\nS (4) + 1\nPrint (", "7");
    assert_eq!(found.matches("help: firmware 7.00").count(), 1, "{found}");
    assert!(found.contains("refuses text after the brackets"), "{found}");
    let found = helps("Print MM.Info(Font Adress 1)", "7");
    assert!(
        found.contains("firmware 7.00 refuses text after FONT"),
        "{found}"
    );
    let found = helps("box = 1", "6.03");
    assert!(
        found.contains("firmware 7.00 takes a command's name"),
        "{found}"
    );
}

#[test]
fn fix_comments_out_the_cache_for_7_00() {
    let workspace = Workspace::new();
    let kept = "If x Then Option Cache Debug On\nOn Error Skip\nOption TraceCache Off\n";
    let file = workspace.write(
        "main.bas",
        &format!("Option TraceCache On 64 ' fast\n{kept}"),
    );
    let mut command = workspace.hotline();
    finish(
        command
            .args(["check", "--fix", "--firmware", "7"])
            .arg(&file),
        b"",
    );
    let repaired = std::fs::read_to_string(file).unwrap();
    assert_eq!(
        repaired,
        format!("' Option TraceCache On 64 ' fast\n{kept}")
    );
}

#[test]
fn a_request_that_the_symbol_tables_would_cover_says_so() {
    let program = "Dim a((MM.Info(Heap) - 999) \\ 8)\nDim b(239)";
    let flags = ["--board", "vga", "--firmware", "7"];
    let errors = Workspace::new().run(program, &flags, "").errors;
    assert!(
        errors.contains("for 1920 bytes: put OPTION SYMBOLS OFF first"),
        "{errors}"
    );
}
