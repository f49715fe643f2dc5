//! Tests the commands that firmware 7.00 added or changed, where a case cannot: they need keys, the
//! prompt, a board, or a look at their files.

use crate::support::{TIERS, Workspace, finish};
use hotline_graphics::images::{Format, Image};
use std::fs;

const NEW: &[&str] = &["--firmware", "7.00"];
const OLD: &[&str] = &["--firmware", "6.03"];

fn with_keys(workspace: &Workspace, program: &str, keys: &str, flags: &[&str]) -> String {
    let script = ["--virtual-time", "--headless", "--keys", keys];
    workspace.output(program, &[flags, &script].concat())
}

fn typed(workspace: &Workspace, lines: &str, flags: &[&str]) -> String {
    let result = finish(workspace.hotline().args(flags), lines.as_bytes());
    result.output.replace('\r', "") + &result.errors
}

#[test]
fn print_screen_saves_while_its_option_is_on() {
    let program = r#"
        Option Console Serial : CLS RGB(Red) : Pixel 0, 0
        Option PrintScreen On : Pause 20
        Option PrintScreen Format PNG : Line Input word$
        Option PrintScreen Off : Pause 1000
        Print word$; Asc(Inkey$); MM.ErrNo"#;
    let keys = r"{wait 10}{printscreen}\x1c{wait 1500}a{printscreen}b\n{wait 500}{printscreen}";
    for tier in TIERS {
        let workspace = Workspace::new();
        let output = with_keys(&workspace, program, keys, tier);
        assert_eq!(output, "ab\nab 157 0\n", "{tier:?}");
        for (ending, format) in [
            ("00.BMP", Format::Bmp),
            ("00_1.BMP", Format::Bmp),
            ("01.PNG", Format::Png),
        ] {
            let file = fs::read(workspace.path(&format!("SCREEN_20240101_0000{ending}"))).unwrap();
            assert_eq!(Format::of(&file), Some(format));
            let picture = Image::decode(&file).unwrap().opaque();
            assert_eq!(picture.get(319, 319), Some(0xFF_0000));
        }
    }
}

#[test]
fn shift_changes_the_left_and_up_arrows_only_in_7_00() {
    let program = "Pause 1 : For n = 1 To 5 : Print Asc(Inkey$); : Next";
    let keys = r"{shift-left}{shift-up}{shift-right}{left}\xA2";
    let codes = |flags| with_keys(&Workspace::new(), program, keys, flags);
    assert_eq!(codes(NEW), " 162 164 163 130 162");
    assert_eq!(codes(OLD), " 130 128 163 130 162");
}

#[test]
fn a_typed_chain_keeps_no_variables_in_7_00() {
    let workspace = Workspace::new();
    workspace.write("next.bas", "Print kept");
    let lines = "kept = 5\nChain \"next\"\n";
    assert_eq!(typed(&workspace, lines, NEW), " 0\n");
    assert_eq!(typed(&workspace, lines, OLD), " 5\n");
}

#[test]
fn a_crunched_program_runs_and_its_file_is_left_alone() {
    let workspace = Workspace::new();
    let text = "' A title\n\n  Print  \"it's\",  1 ' why\n";
    let file = workspace.write("long.bas", text);
    let output = typed(&workspace, "Load \"long\", C\nList\nRun\n", &[]);
    assert_eq!(output, "Print \"it's\",1\nit's\t 1\n");
    assert_eq!(fs::read_to_string(file).unwrap(), text);
}

#[test]
fn option_symbols_cannot_be_typed() {
    let output = typed(&Workspace::new(), "Option Symbols Off\n", NEW);
    assert!(output.contains("Invalid at command prompt"), "{output}");
}

#[test]
fn a_vga_board_has_no_usb_drive_and_checks_the_source_of_a_blit() {
    let program = "Mode 2 : Framebuffer Create : On Error Skip\n\
                   Blit Framebuffer F, N, 316, 0, 0, 0, 8, 8\n\
                   Print MM.Info$(USBDrive); \"/\"; MM.ErrMsg$";
    let output = |flags: &[&str]| {
        Workspace::new().output(
            program,
            &[flags, &["--board", "vga", "--headless"]].concat(),
        )
    };
    assert_eq!(output(NEW), "Not Configured/Number out of bounds\n");
    assert_eq!(output(OLD), "Not Configured/\n");
}

#[test]
fn only_comments_and_a_library_may_come_before_option_symbols() {
    let workspace = Workspace::new();
    workspace.write("lib.bas", "Sub Greet : Print \"hi\" : End Sub");
    let early = "' Title\nLibrary Load \"lib.bas\", O\nOption Symbols Off\nGreet";
    assert_eq!(workspace.output(early, NEW), "hi\n");
    let check = |program| {
        let file = workspace.write("checked.bas", program);
        finish(workspace.hotline().arg("check").args(NEW).arg(file), b"")
    };
    assert_eq!(check(early).status, Some(0));
    let late = check("Print 1\nOption Symbols Off");
    assert_eq!(late.status, Some(1));
    assert!((late.output + &late.errors).contains("must be at the top"));
}

#[test]
fn on_key_ignores_earlier_presses_in_7_00() {
    // The key is pressed while a tick's handler runs, so its own handler has to wait.
    let program = "On Key 97, Earlier : SetTick 10, Rearm : Pause 300
                   Sub Rearm : SetTick 0, 0 : Pause 50 : On Key 97, Later : End Sub
                   Sub Earlier : Print \"earlier\" : End Sub
                   Sub Later : Print \"later\" : End Sub";
    let output = |flags| with_keys(&Workspace::new(), program, "{wait 30}a{wait 200}a", flags);
    assert_eq!(output(NEW), "later\n");
    assert_eq!(output(OLD), "later\nlater\n");
}

#[test]
fn chain_keeps_the_share_of_locals_in_7_00_and_run_does_not() {
    let workspace = Workspace::new();
    let locals: String = (0..40).map(|n| format!("Local v{n}\n")).collect();
    workspace.write("next.bas", &format!("Fill\nSub Fill\n{locals}End Sub"));
    let errors = |command: &str| {
        let program = format!("Option Local Variables 32\n{command} \"next\"");
        let flags = [NEW, &["--board", "vga", "--headless"]].concat();
        workspace.run(&program, &flags, "").errors
    };
    let chained = errors("Chain");
    assert!(
        chained.contains("Not enough Local variable memory"),
        "{chained}"
    );
    assert_eq!(errors("Run"), "");
}

#[test]
fn mode_5_has_a_map_only_at_low_resolutions_of_the_full_hdmi_builds() {
    let colours = |board, firmware: &[&str], resolution| {
        let program = format!(
            "Option Console Serial : Resolution {resolution} : Mode 5
             Map(255) = RGB(Red) : Map Set : Pixel 0, 0, RGB(White) : Print Hex$(Pixel(0, 0))
             Save Image \"dot\", 0, 0, 1, 1"
        );
        let workspace = Workspace::new();
        let flags = [firmware, &["--board", board, "--headless"]].concat();
        let read = workspace.output(&program, &flags);
        let file = fs::read(workspace.path("dot.bmp")).unwrap();
        let saved = Image::decode(&file).unwrap().opaque().pixels()[0];
        format!("{} {saved:X}", read.trim())
    };
    assert_eq!(colours("hdmi", NEW, "640x480"), "F80000 F80000");
    assert_eq!(colours("hdmi", OLD, "800x600"), "E0E0C0 FF0000");
    for (board, resolution) in [
        ("hdmi", "800x600"),
        ("hdmiweb", "640x480"),
        ("hdmibth", "720x400"),
    ] {
        assert_eq!(colours(board, NEW, resolution), "E0E0C0 FFFFFF", "{board}");
    }
}

#[test]
fn ir_and_keypad_read_no_variables_before_7_00() {
    let program = "Option Explicit : IR a, b, c : Keypad a, b : Print 1";
    let result = Workspace::new().run(program, &[], "");
    assert_eq!((result.status, result.output.trim()), (Some(0), "1"));
}

#[test]
fn an_i2c_slave_names_what_it_cannot_do() {
    let errors = Workspace::new()
        .run("I2C2 Slave Read 1, a$, n", &[], "")
        .errors;
    assert!(errors.contains("I2C2 SLAVE READ and WRITE are not supported"));
}
