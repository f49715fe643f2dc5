//! Tests the names that `--board` takes, and the limits that it sets.

use crate::support::{TIERS, Workspace};

#[track_caller]
fn assert_fails(program: &str, flags: &[&str], message: &str) {
    let result = Workspace::new().run(program, flags, "");
    assert!(
        result.status == Some(1) && result.errors.contains(message),
        "{flags:?} {result:?}"
    );
}

#[test]
fn an_unknown_board_lists_the_known() {
    let result = Workspace::new().run("", &["--board", "pico3"], "");
    assert!(
        result.status == Some(2) && result.errors.contains("hdmiusb, picocalc"),
        "{result:?}"
    );
}

#[test]
fn only_the_guides_builds_have_the_cache() {
    let with = [
        "PICO",
        "PicoCalc",
        "PICORP2350",
        "picousb rp2350",
        "VGARP2350",
        "VGAUSB RP2350",
        "HDMI",
        "HDMIUSB",
    ];
    for board in with {
        Workspace::new().output(
            "Option Tracecache On : Option Cache Debug On",
            &["--board", board],
        );
    }
    for board in ["PICOUSB", "PICOMIN", "VGA", "VGAUSB", "WEB", "WEB RP2350"] {
        assert_fails(
            "Option Tracecache On",
            &["--board", board],
            "Invalid syntax",
        );
        assert_fails(
            "Option Cache Debug On",
            &["--board", board],
            "Invalid syntax",
        );
        assert!(
            Workspace::new()
                .output("Option Profiling On : End", &["--board", board])
                .contains("statements=1")
        );
    }
}

#[test]
fn calls_and_their_locals_are_limited_alike_in_every_tier() {
    let recurse = |locals: &str, tier: &[&str]| {
        let program = format!(
            "On Error Ignore\nFor i = 1 To 40 : n = 0 : Down : Next\nPrint n; MM.ErrMsg$\nSub Down\n{locals}\nIf MM.ErrNo = 0 Or n < 3 Then Inc n : Down\nEnd Sub"
        );
        Workspace::new().output(
            &program.replace("n = 0 :", "n = 0 : On Error Clear :"),
            &[tier, &["--board", "pico"]].concat(),
        )
    };
    for tier in TIERS {
        assert_eq!(recurse("", tier), " 50Too many nested SUB/FUN\n");
        assert_eq!(
            recurse("Local a, b, c, d, e, f, g, h, j, k", tier),
            " 23Not enough Local variable memory\n"
        );
    }
}

#[test]
fn globals_routines_loops_and_arrays_are_limited() {
    let repeat = |count: usize, line: fn(usize) -> String| (0..count).map(line).collect::<String>();
    let globals = repeat(256, |n| format!("v{n} = 1\n"));
    let loops = repeat(21, |n| format!("For i{n} = 1 To 1\n")) + &"Next\n".repeat(21);
    for (program, message) in [
        (globals.clone(), "Not enough Global variable memory"),
        (
            repeat(257, |n| format!("Sub S{n}\nEnd Sub\n")),
            "Too many subroutines and functions",
        ),
        (loops, "Too many nested FOR loops"),
        ("Dim a(16000)".into(), "Not enough memory"),
    ] {
        assert_fails(&program, &["--board", "pico"], message);
        Workspace::new().output(&program, &[]);
    }
    Workspace::new().output(
        &format!("Option Local Variables 100\n{globals}"),
        &["--board", "pico"],
    );
    assert_fails(
        "Option Local Variables 470",
        &["--board", "pico"],
        "valid is 32 to 464",
    );
    assert_fails(
        "Dim a(1, 1, 1, 1, 1, 1)",
        &["--board", "hdmi"],
        "Dimensions",
    );
}
