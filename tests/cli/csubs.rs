//! CSUBs under limits, on boards, and in the tools. What they compute is in `tests/cases/csub/`.

use crate::support::{RunResult, TIERS, Workspace, finish};
use serde_json::Value;

/// `B` to itself.
const SPIN: &str = "CSub Spin\n00000000 0000E7FE\nEnd CSub\n";
/// `LDR r0, [r0]`, then `SUBS r0, #1` and `BNE` for that many passes of three cycles, and `BX lr`.
const BURN: &str = "CSub Burn Integer\n00000000 38016800 4770D1FD\nEnd CSub\n";
/// Calls entry 0x140 through the vector table, which is LMul in firmware 7.00.
const NEWER: &str = "CSub Newer\n00000000 68004803 30FF69C0 68003041 BF004700 E000ED08\nEnd CSub\n";
/// Jumps to the routine at 0x10000374, which is FMul on the RP2040.
const OLDER: &str = "CSub Older\n00000000 68004801 BF004700 10000374\nEnd CSub\n";

#[track_caller]
fn assert_fails(result: &RunResult, message: &str) {
    let has_failed = result.status == Some(1) && result.errors.contains(message);
    assert!(has_failed, "{message}: {result:?}");
}

fn tool(program: &str, arguments: &[&str]) -> RunResult {
    let workspace = Workspace::new();
    let file = workspace.write("main.bas", program);
    finish(workspace.hotline().args(arguments).arg(file), b"")
}

#[test]
fn the_limits_stop_an_endless_csub() {
    let workspace = Workspace::new();
    let program = format!("On Error Ignore : Do : Spin : Print 1 : Loop\n{SPIN}");
    for tier in TIERS {
        let run = |flags: &[&str]| workspace.run(&program, &[tier, flags].concat(), "");
        assert_fails(&run(&["--max-steps", "500"]), "stopped at --max-steps");
        for clock in [&[][..], &["--virtual-time"], &["--pace", "board"]] {
            let result = run(&[clock, &["--stop-after", "20"]].concat());
            assert_eq!((result.status, &*result.output), (Some(0), ""), "{clock:?}");
        }
    }
    let watched = workspace.run(&format!("Watchdog 5 : Spin\n{SPIN}"), &[], "");
    assert_fails(&watched, "Watchdog timeout");
}

#[test]
fn its_cycles_move_virtual_time_alike_in_every_tier() {
    let workspace = Workspace::new();
    let program = format!("For i = 1 To 40 : Burn 5000 : Next : Print Timer\n{BURN}");
    for tier in TIERS {
        // The 600,120 cycles count as 600 statements, there are 82 others, and each takes 5 µs.
        let output = workspace.output(&program, &[tier, &["--virtual-time"]].concat());
        assert_eq!(output, " 3.41\n", "{tier:?}");
    }
}

#[test]
fn its_cycles_count_as_board_time() {
    let program = format!("Timer = 0 : Burn 840000 : Print Timer\n{BURN}");
    let flags = ["--board", "pico", "--pace", "board", "--virtual-time"];
    let output = Workspace::new().output(&program, &flags);
    let milliseconds: f64 = output.trim().parse().unwrap();
    // 2.52 million cycles are 12.6 ms at 200 MHz.
    assert!((12.6..13.0).contains(&milliseconds), "{milliseconds}");
}

#[test]
fn a_profile_lists_it_with_its_calls() {
    let program = format!("For i = 1 To 30 : Burn 10000 : Next\n{BURN}");
    for tier in TIERS {
        let workspace = Workspace::new();
        let file = workspace.write("main.bas", &program);
        let json = workspace.path("profile.json");
        let mut command = workspace.hotline();
        finish(
            command
                .arg("profile")
                .args(tier)
                .arg("--json")
                .arg(&json)
                .arg(file),
            b"",
        );
        let profile: Value = serde_json::from_slice(&std::fs::read(json).unwrap()).unwrap();
        assert_eq!(profile["routines"][0]["name"], "Burn", "{profile}");
        assert_eq!(profile["routines"][0]["calls"], 30, "{tier:?}");
    }
}

#[test]
fn a_loop_that_calls_one_is_compiled_whole() {
    let program = format!("For i = 1 To 50 : Burn i + 0 : Next\n{BURN}");
    let flags = ["--tier", "bytecode", "--stats"];
    let statistics = Workspace::new().run(&program, &flags, "").errors;
    assert!(statistics.contains("loop at"), "{statistics}");
    assert!(!statistics.contains(" interpreted "), "{statistics}");
}

#[test]
fn the_board_and_the_firmware_decide_what_it_may_do() {
    let workspace = Workspace::new();
    let run = |program: &str, flags: &[&str]| workspace.run(program, flags, "");
    let newer = format!("Newer\n{NEWER}");
    workspace.output(&newer, &[]);
    assert_fails(&run(&newer, &["--firmware", "6.00"]), "needs firmware 6.03");
    let older = format!("Older\n{OLDER}");
    workspace.output(&older, &["--board", "pico", "--firmware", "6.00"]);
    assert_fails(&run(&older, &["--board", "picorp2350"]), "the other chip's");
    let eleven = format!("Burn 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11\n{BURN}");
    workspace.output(&eleven, &[]);
    assert_fails(&run(&eleven, &["--board", "pico"]), "at most 10 arguments");
    // ADDS r0, #1; LDR r0, [r0]; BX lr
    let unaligned = "Odd n%\nCSub Odd\n00000000 68003001 00004770\nEnd CSub";
    workspace.output(unaligned, &[]);
    assert_fails(&run(unaligned, &["--board", "pico"]), "unaligned address");
}

#[test]
fn check_finds_calls_that_must_fail() {
    let cases = [
        ("Burn x!", &[][..], "must be of type INTEGER"),
        ("Burn \"a\"", &[], "must be of type INTEGER"),
        ("Burn 1, , 2", &[], "cannot be left empty"),
        (
            "Burn 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11",
            &[],
            "need firmware 7.00",
        ),
        ("Empty", &[], "no code at its entry point"),
        ("Newer", &["--firmware", "6.00"], "needs firmware 6.03"),
        ("Older", &[], "runs only on the RP2040"),
        (
            "Older",
            &["--board", "picorp2350"],
            "was built for the RP2040",
        ),
        ("Burn n% : Burn 2.5 : Newer", &[], "0 errors and 0 warnings"),
    ];
    for (calls, flags, finding) in cases {
        let program = format!("{calls}\n{BURN}{NEWER}{OLDER}CSub Empty\n00000000\nEnd CSub");
        let result = tool(&program, &[&["check"], flags].concat());
        let report = result.output + &result.errors;
        assert!(report.contains(finding), "{calls}: {report}");
    }
}

#[test]
fn check_minds_a_bad_heading_only_if_the_csub_is_called() {
    let csub = "CSub Odd Integer, Picture\n00000000 00004770\nEnd CSub";
    let as_data = tool(&format!("Print Peek(CFunAddr Odd)\n{csub}"), &["check"]);
    assert_eq!(as_data.status, Some(0), "{as_data:?}");
    let called = tool(&format!("Odd 1, 2\n{csub}"), &["check"]);
    assert_eq!(called.status, Some(1), "{called:?}");
    let report = called.output + &called.errors;
    assert!(report.contains("error: Variable type"), "{report}");
}
