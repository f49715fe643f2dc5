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
