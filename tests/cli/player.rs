//! Tests what a game needs in order to be played: its board, its controls, and advice.

use crate::support::{TIERS, Workspace};

#[test]
fn the_handhelds_have_their_names_screens_and_colours() {
    let program = r#"Pixel 0, 0 : Print MM.Device$; "/"; MM.Info(Platform); MM.VRes; " "; Hex$(Pixel(0, 0))
        If MM.CmdLine$ = "" Then Run "main", "again""#;
    for (board, wanted) in [
        ("picocalc", "PicoMite/PicoCalc 320 FF00\n"),
        ("picocalcrp2350", "PicoMite RP2350A/PicoCalc 320 FF00\n"),
        ("gamemite", "PicoMite/Game*Mite 240 FFFFFF\n"),
    ] {
        assert_eq!(
            Workspace::new().output(program, &["--board", board]),
            wanted.repeat(2)
        );
    }
}

#[test]
fn a_screen_without_a_console_shows_no_text_even_after_run() {
    let workspace = Workspace::new();
    let probe = "Print Chr$(219) : Print Pixel(1, 1) > 0 : Refresh";
    workspace.write("probe.bas", probe);
    for (first, board, wanted) in [
        ("", "pico", " 1\n"),
        ("Option LCDPanel NoConsole", "pico", " 0\n"),
        ("", "gamemite", " 0\n"),
        ("Option LCDPanel Console", "gamemite", " 1\n"),
    ] {
        let output = workspace.output(&format!("{first}\nRun \"probe\""), &["--board", board]);
        assert_eq!(output, format!("\u{DB}\n{wanted}"), "{first} {board}");
    }
}

#[test]
fn an_absent_gamepad_has_no_button_down() {
    let program = "SetPin GP1, DIN : SetPin GP2, DIN, PullDown : Print Pin(GP1); Pin(GP2)";
    assert_eq!(Workspace::new().output(program, &[]), " 1 0\n");
}

#[test]
fn keys_press_the_gamemites_buttons() {
    let program = r#"For i = 8 To 15 : SetPin MM.Info(PinNo "GP" + Str$(i)), DIN, PullUp : Next
        SetPin GP15, INTB, Changed, PullUp
        Pause 50
        For i = 1 To 9 : Print 255 - Port(GP8, 8); : Pause 200 : Next
        Sub Changed : Print " A"; Cint(Timer); : End Sub"#;
    let keys = [
        "{down}", "{left}", "{up}", "{right}", "a", "{enter}", "z", "x",
    ]
    .join("{wait 200}");
    for tier in TIERS {
        let flags = ["--board", "gamemite", "--virtual-time", "--keys", &keys];
        assert_eq!(
            Workspace::new().output(program, &[tier, &flags].concat()),
            " 1 2 4 8 16 32 64 A 1400 128 A 1500 0"
        );
    }
}

#[test]
fn scripted_keys_reach_ps2() {
    let handled = r#"On PS2 Show : Pause 1000
        Sub Show : Print Hex$(MM.Info(PS2)); Cint(Timer); ","; : End Sub"#;
    let polled = r#"For i = 1 To 4 : Pause 80 : Print Hex$(MM.Info(PS2)); " "; : Next"#;
    for tier in TIERS {
        let flags = [tier, &["--virtual-time", "--keys", "a{wait 200}{up}"]].concat();
        assert_eq!(
            Workspace::new().output(handled, &flags),
            "1C 0,F01C 100,E075 200,E0F075 300,"
        );
        assert_eq!(
            Workspace::new().output(polled, &flags),
            "1C F01C E075 E0F075 "
        );
    }
}

#[test]
fn a_resolution_sets_the_clock() {
    let program = "Option Resolution 640x480, 378000 : Print MM.Info(CPUSpeed)
        Option Resolution 800x600 : Print MM.Info(CPUSpeed)
        On Error Skip : Option Resolution 640, 300000
        Print MM.ErrMsg$";
    assert_eq!(
        Workspace::new().output(program, &["--board", "hdmi"]),
        "378000000\n360000000\nInvalid speed\n"
    );
}

#[test]
fn an_unseen_run_says_so() {
    let font = "DefineFont #9\n01200808 FFFFFFFF FFFFFFFF\nEnd DefineFont";
    for (program, flags, is_told) in [
        ("Pixel 0, 0", &[][..], true),
        (font, &[], true),
        ("Pixel 0, 0", &["--headless"], false),
        ("Pixel 0, 0", &["--screenshot", "shot.png"], false),
        ("Print 1", &[], false),
    ] {
        let result = Workspace::new().run(program, flags, "");
        assert_eq!(result.status, Some(0), "{result:?}");
        assert_eq!(
            result.errors.contains("--screenshot"),
            is_told,
            "{program} {flags:?}"
        );
    }
}

#[test]
fn a_failure_for_want_of_another_board_names_it() {
    let asks = r#"If MM.Info(Platform) <> "Game*Mite" Then Error "Wrong machine""#;
    for (program, flags, advice) in [
        ("Tile 0, 0, 0, 0", &[][..], Some("--board vga")),
        (asks, &[], Some("--board gamemite")),
        ("Tile Height 1", &["--board", "vga"], None),
        (
            "Dim a(20000)",
            &["--board", "picocalc"],
            Some("--board picocalcrp2350"),
        ),
        ("Error \"no\"", &[], None),
        ("Mode 7", &[], None),
        ("Print 1 / 0", &[], None),
    ] {
        let result = Workspace::new().run(program, flags, "");
        assert_eq!(result.status, Some(1), "{result:?}");
        let given = result.errors.split_once("try ").map(|parts| parts.1.trim());
        assert_eq!(given, advice, "{program}");
    }
}
