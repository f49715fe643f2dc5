//! Tests that what `hotline tune --write` saves is faster, and does the same.

use crate::support::{Workspace, finish, text};
use serde_json::Value;
use std::fs;
use std::path::Path;

struct Tuned {
    report: String,
    advice: Value,
    program: String,
}

fn call(workspace: &Workspace, words: &[&str], board: &str) -> String {
    let flags = [
        "--board",
        board,
        "--seed",
        "7",
        "--headless",
        "--virtual-time",
    ];
    let result = finish(workspace.hotline().args(words).args(flags), b"");
    assert_eq!(result.status, Some(0), "{result:?}");
    result.output
}

fn advise(workspace: &Workspace, file: &str, board: &str) -> Tuned {
    let words = [
        "tune", file, "--write", "out.bas", "--json", "out.json", "--diff",
    ];
    let read = |name| fs::read(workspace.path(name)).unwrap();
    Tuned {
        report: call(workspace, &words, board),
        advice: serde_json::from_slice(&read("out.json")).unwrap(),
        program: text(&read("out.bas")),
    }
}

/// Tunes a program, and checks that the copy prints the same.
fn tuned(program: &str, board: &str) -> Tuned {
    let workspace = Workspace::new();
    workspace.write("main.bas", program);
    let tuned = advise(&workspace, "main.bas", board);
    let [old, new] = ["main.bas", "out.bas"].map(|file| call(&workspace, &[file], board));
    assert_eq!(old, new, "{}", tuned.program);
    tuned
}

/// Returns the program without its spaces, which `tune` may or may not take out.
fn tight(program: &str) -> String {
    program.replace(' ', "")
}

fn in_a_loop(body: &str) -> String {
    format!(
        "Dim Integer i, k, n = 1, v(40)\nDim x = 1.5, y = -2, s$ = \"abcdef\"\n\
         For i = 1 To 40\n{body}\nNext\nPrint n; k; x; y; v(2); v(40); s$\n"
    )
}

#[test]
fn the_twelve_programs_print_the_same_and_gain_enough() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/board_time");
    let table = fs::read_to_string(folder.join("times.tsv")).unwrap();
    let names: Vec<_> = table
        .lines()
        .skip(1)
        .map(|row| row.split('\t').next().unwrap())
        .collect();
    assert_eq!(names.len(), 12);
    let mut product = 1.0;
    for name in names {
        let program = fs::read_to_string(folder.join(format!("{name}.bas"))).unwrap();
        let first = tuned(&program, "pico");
        // A run of the copy prices it as it is written, whatever the advice expected.
        let second = tuned(&first.program, "pico");
        let time = |tuned: &Tuned, field| tuned.advice["predicted"][field].as_f64().unwrap();
        let measured = time(&second, "before_us");
        let gain = time(&first, "before_us") / measured;
        assert!(gain >= 1.0, "{name}: {gain}");
        let error = time(&first, "after_us") / measured - 1.0;
        assert!(error.abs() < 0.07, "{name}: {error}");
        assert_eq!(second.advice["warnings"], Value::Array(vec![]), "{name}");
        product *= gain;
    }
    let mean = f64::powf(product, 1.0 / 12.0);
    assert!(mean >= 2.2, "{mean}");
}

#[test]
fn rewrites_help_a_build_without_a_cache() {
    for (body, wanted) in [
        ("n = n + 1", "Inc n\n"),
        ("v(i) = v(i) + n", "Inc v(i), n"),
        (
            "If i > 38 Then Print \"nearly\"; i; n + k * 2",
            "Then\nPrint",
        ),
        (
            "k = i ' a remark that is far too long to be read on each pass",
            "pass\nk = i\n",
        ),
        ("x = y * 1.5e-3", "Const K1 = 1.5e-3"),
        ("n = Rgb(255, 128, 0)", "n = &HFF8000"),
        (
            "For k = 0 To 40 : v(k) = i : Next",
            "Math Set i, v() : k = 41",
        ),
        (
            "For k = 1 To Len(s$)\nn = n Xor Asc(Mid$(s$, k, 1))\nNext",
            "Byte(s$, k)",
        ),
    ] {
        let program = tuned(&in_a_loop(body), "vga").program;
        assert!(tight(&program).contains(&tight(wanted)), "{program}");
    }
}

#[test]
fn what_would_change_a_result_is_left_alone() {
    for (body, kept) in [
        ("n = n + x", "n = n + x"),
        ("For k = 1 To 40 : v(k) = i : Next", "v(k) = i"),
        (
            "For k = 1 To Len(s$)\nn = Asc(Mid$(s$, k, 1))\ns$ = \"ab\"\nNext",
            "Asc(Mid$(",
        ),
        ("n = 2 ^ 60 + i : n = Max(n, i)", "Max(n, i)"),
        ("x = Min(Exp(i * 30), 9)", "Min(Exp("),
        (
            "On Error Skip 2\nIf i > 38 Then n = n + 1 \\ 0 : k = k + 1",
            "Then n = n + 1",
        ),
    ] {
        for board in ["pico", "vga"] {
            let program = tuned(&in_a_loop(body), board).program;
            assert!(tight(&program).contains(&tight(kept)), "{program}");
        }
    }
    let changes_it = "Function F()\nx = x * 2 : F = 1\nEnd Function";
    let program = tuned(&(in_a_loop("x = x + F()") + changes_it), "vga").program;
    assert!(tight(&program).contains("x=x+F()"), "{program}");
}

#[test]
fn the_copy_does_the_same_with_other_data() {
    let rounds = "For i = 1 To 90\nInc m, x\ny = y + i * i * m + m * m\nNext\nPrint m\n";
    for body in [
        format!("x = 1.5\nIf other = 0 Then Dim Integer m\n{rounds}"),
        format!("x = 1.5\nIf other Then\nElse\nDim Integer m\nEndIf\n{rounds}"),
        format!("x = 1.5\nSelect Case other\nCase 0\nDim Integer m\nEnd Select\n{rounds}"),
        format!("If other = 0 Then Option Default Integer\nDim Float x = 1.5\n{rounds}"),
        format!("x = 1.5 : Work\nSub Work\nIf other = 0 Then Local Integer m\n{rounds}End Sub\n"),
        "If other = 0 Then Option Base 1\nDim v(40)\nFor i = 1 To 40\n\
         For k = 1 To 40 : v(k) = i : Next\nNext\nPrint Math(Sum v())\n"
            .to_owned(),
        in_a_loop("Fill v(3)") + "Sub Fill(c%)\nFor c% = 0 To 40 : v(c%) = 50 : Next\nEnd Sub\n",
        in_a_loop("y = (y * i + i * i) / (i + 9)\nx = 3 * Min(Exp(i * other * 30), 9)"),
        in_a_loop("Print Rnd(1)(2)"),
        in_a_loop(
            "Execute \"On Error Skip 3\"\nIf i > 38 Then n = n + k * i * i + k * k\nk = 1 \\ (1 - other)",
        ),
        in_a_loop("Wrap s$, 0")
            + "Sub Wrap(p$, depth)\nStatic t$\nLocal j\n\
               If depth < other Then t$ = \"z\" : Wrap t$, 1 : Print t$ : Exit Sub\n\
               For j = 1 To 9\nt$ = \"<\" + p$ + \">\" + s$\nNext\nEnd Sub\n",
    ] {
        for board in ["pico", "vga"] {
            let old = format!("other = 0 * 7\n{body}");
            let new = tuned(&old, board).program;
            let [before, after] = [&old, &new].map(|program| {
                assert!(program.contains("0 * 7"), "{program}");
                let workspace = Workspace::new();
                workspace.write("main.bas", &program.replace("0 * 7", "1"));
                call(&workspace, &["main.bas"], board)
            });
            assert_eq!(before, after, "{new}");
        }
    }
}

#[test]
fn a_program_that_shows_itself_is_copied_unchanged() {
    for shown in ["Mm.Info(Line)", "Mm.Info(VarCnt)"] {
        let program = format!("{}Print {shown}\n", in_a_loop("n = n + i * i"));
        assert_eq!(tuned(&program, "pico").program, program);
    }
}

#[test]
fn the_cache_is_kept_from_whatever_it_would_change() {
    let work = "y = (y * i + k * k + n * n + i * i) / (i + 9) + k * n * i\n".repeat(4);
    for (body, wanted) in [
        ("x = Atan2(i, 3)", "Choice(1, Atan2(i, 3), 0)"),
        ("k = -8 >> 1 : k = 0", "Inv Inv (-8 >> 1)"),
        ("If i > 99 Then x = 2 ^ 3 ^ 2", "Choice(1, 2 ^ 3 ^ 2, 0)"),
        (
            "If i > 9 Then n = 1 Else n = 2\nIf i > 8 Then k = 3 Else k = 4",
            "k = 3\nElse\n",
        ),
        ("GoTo 99 + n\n100 k = 1", "Option Tracecache On 16, 47"),
    ] {
        let first = tuned(&in_a_loop(&format!("{work}{body}")), "pico");
        assert!(first.advice["cache"].is_object(), "{}", first.report);
        assert!(
            tight(&first.program).contains(&tight(wanted)),
            "{}",
            first.program
        );
        let workspace = Workspace::new();
        workspace.write("main.bas", &first.program);
        assert!(
            !call_check(&workspace).contains("when cached"),
            "{}",
            first.program
        );
    }
    let executes = tuned(
        &in_a_loop(&format!("{work}Execute \"k = \" + Str$(i)")),
        "pico",
    );
    assert!(
        !executes.program.contains("Tracecache"),
        "{}",
        executes.program
    );
}

#[test]
fn a_rewrite_gives_tune_nothing_new_to_warn_of() {
    let first = tuned(&in_a_loop("Print 1\nx = 2 ^ 3 ^ 2 + Rgb(1, 2, 3)"), "pico");
    let second = tuned(&first.program, "pico");
    assert_eq!(
        second.advice["warnings"],
        Value::Array(vec![]),
        "{}",
        first.program
    );
}

fn call_check(workspace: &Workspace) -> String {
    let result = finish(
        workspace
            .hotline()
            .args(["check", "main.bas", "--board", "pico"]),
        b"",
    );
    result.output + &result.errors
}

#[test]
fn a_cache_that_does_not_pay_or_fit_is_left_off() {
    let slower = "Option Tracecache On\nOption Local Variables 240\nFor i = 1 To 50 : Print Len(Str$(i)) : Next\n";
    assert!(!tuned(slower, "pico").program.contains("Tracecache"));
    let buffers = "Framebuffer Create : Framebuffer Layer\nDim big(2200)\n";
    let sums = "For i = 1 To 999 : t = t + i * i : Next\n";
    assert!(tuned(sums, "picocalc").advice["cache"].is_object());
    let crowded = tuned(&format!("{buffers}{sums}"), "picocalc");
    assert!(crowded.advice["cache"].is_null() && crowded.report.contains("Leave the cache off"));
}

#[test]
fn the_table_of_locals_has_room_for_calls_that_did_not_run() {
    let names: Vec<_> = (0..60).map(|number| format!("a{number}")).collect();
    let lists: Vec<_> = names
        .chunks(20)
        .map(|names| format!("Local {}\n", names.join(", ")))
        .collect();
    let program = format!(
        "For i = 1 To 99 : Hot i, 2 : Next\nIf i = 0 Then Rare\n\
         Sub Hot(p, q)\nLocal r\nr = p * q + p : r = r * p - q : r = r * q + p\nEnd Sub\n\
         Sub Rare\n{}Hot 1, 2\nEnd Sub\n",
        lists.concat()
    );
    let written = tuned(&program, "pico").program;
    assert!(written.contains("Option Local Variables"), "{written}");
    Workspace::new().output(&written.replace("i = 0", "i > 0"), &["--board", "pico"]);
}

#[test]
fn the_copy_keeps_its_encoding_comments_case_and_line_ends() {
    let old =
        "' caf\u{e9}\r\nFOR I = 1 TO 99\r\nIF I > 97 THEN PRINT \"\u{e9}\"; I; I + 1 ' end\r\nNEXT";
    let latin = |text: &str| crate::support::bytes(text);
    let utf16 = |text: &str| {
        format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect()
    };
    let padded = |text: &str| format!("\u{feff}{text}\x1A\x1A").into_bytes();
    let encodings: [fn(&str) -> Vec<u8>; 3] = [latin, utf16, padded];
    let mut first = None;
    for encode in encodings {
        let workspace = Workspace::new();
        fs::write(workspace.path("main.bas"), encode(old)).unwrap();
        let written = advise(&workspace, "main.bas", "vga").program;
        let new: &String = first.get_or_insert(written.clone());
        assert_eq!(written, text(&encode(new)));
    }
    let new = first.unwrap();
    assert!(
        new.starts_with("' caf\u{e9}\r\nFOR I = 1 TO 99\r\n"),
        "{new}"
    );
    assert!(
        new.ends_with(" THEN ' end\r\n  PRINT \"\u{e9}\"; I; I + 1\r\nENDIF\r\nNEXT"),
        "{new}"
    );
}

#[test]
fn included_files_get_hints_and_are_never_written() {
    let workspace = Workspace::new();
    let included = "Sub Bump\nn = n + 1\nEnd Sub\n";
    workspace.write("part.bas", included);
    workspace.write(
        "main.bas",
        "#Include \"part.bas\"\nFor i = 1 To 99 : Bump : Next\n",
    );
    let tuned = advise(&workspace, "main.bas", "vga");
    assert!(tuned.program.starts_with("#Include \"part.bas\"\n"));
    assert_eq!(tuned.advice["hints"][0]["file"], "part.bas");
    for output in ["part.bas", "main.bas", "out.txt"] {
        let result = finish(
            workspace
                .hotline()
                .args(["tune", "main.bas", "--write", output]),
            b"",
        );
        assert_eq!(result.status, Some(2), "{result:?}");
    }
    assert_eq!(
        fs::read_to_string(workspace.path("part.bas")).unwrap(),
        included
    );
}

#[test]
fn a_loop_that_only_waits_is_not_ranked() {
    let program =
        "For i = 1 To 20\nn = n + 1\nt = Timer + 20\nDo\nIf Timer > t Then Exit Do\nLoop\nNext\n";
    let advice = tuned(program, "vga").advice;
    let time = |field| advice["predicted"][field].as_u64().unwrap();
    assert!(time("waiting_us") > time("before_us") / 2, "{advice}");
    assert!(time("before_us") - time("after_us") < time("before_us") - time("waiting_us"));
}

#[test]
fn it_follows_run_and_chain() {
    for command in ["Run", "Chain"] {
        let workspace = Workspace::new();
        workspace.write("main.bas", &format!("{command} \"game.bas\"\n"));
        workspace.write("game.bas", "For i = 1 To 99 : n = n + 1 : Next\n");
        let tuned = advise(&workspace, "main.bas", "vga");
        assert!(tuned.report.contains("+++ game.bas"), "{}", tuned.report);
        assert_eq!(tuned.advice["statements"], 200);
        assert_eq!(tuned.advice["changes"][0]["file"], "A:/game.bas");
        let time = |field| tuned.advice["predicted"][field].as_u64();
        assert!(time("after_us") < time("before_us"));
    }
}
