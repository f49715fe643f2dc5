//! Tests the screen and the clock that `--board` and `--pace` give a run.

use crate::support::{TIERS, Workspace};

#[test]
fn a_board_gives_its_name_and_its_screen() {
    let program = r#"Print MM.Device$; "/"; MM.Info(Platform); MM.HRes; MM.VRes"#;
    for (flags, wanted) in [
        (&["--board", "picocalc"][..], "PicoMite/PicoCalc 320 320\n"),
        (&["--board", "vga"], "PicoMiteVGA/ 640 480\n"),
        (
            &["--board", "hdmiusb"],
            "PicoMiteHDMIUSB RP2350A/ 640 480\n",
        ),
        (&["--board", "webrp2350"], "WebMite RP2350A/ 320 320\n"),
        (
            &["--board", "pico", "--screen", "320x240"],
            "PicoMite/ 320 240\n",
        ),
    ] {
        assert_eq!(Workspace::new().output(program, flags), wanted);
    }
}

#[test]
fn flash_slots_take_none_of_a_boards_memory() {
    let program = "before = MM.Info(Heap) : Print Peek(Byte MM.Info(Flash Address 3)); before - MM.Info(Heap)";
    assert_eq!(
        Workspace::new().output(program, &["--board", "vga"]),
        " 255 0\n"
    );
}

#[test]
fn the_pace_is_the_rate_of_virtual_time() {
    let program = "For i = 1 To 10000 : Next : Print Int(Timer)";
    for (flags, wanted) in [
        (&["--board", "pico"][..], " 50\n"),
        (&["--board", "pico", "--pace", "board"], " 35\n"),
        (&["--pace", "10000"], " 1000\n"),
    ] {
        assert_eq!(
            Workspace::new().output(program, &[flags, &["--virtual-time"]].concat()),
            wanted
        );
    }
}

/// A busy machine only makes a run slower, so this cannot fail by chance.
#[test]
fn a_paced_run_is_never_faster_than_its_pace() {
    for tier in TIERS {
        let program = "t = Timer : For i = 1 To 2000 : Next : Print Timer - t > 80";
        assert_eq!(
            Workspace::new().output(program, &[tier, &["--pace", "20000"]].concat()),
            " 1\n"
        );
    }
}
