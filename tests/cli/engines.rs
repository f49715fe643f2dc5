//! Tests TILEMAP, RAY, FRAME and MANDELBROT against boards, limits, the clock and a terminal.

use crate::support::{Workspace, finish};

const TILES: &str = "Save Image \"tiles\", 0, 0, 16, 16 : Flash Load Image 1, \"tiles\"\n\
    plan: Data 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1";
const MAP: &str = "Tilemap Create plan, 1, 1, 16, 16, 1, 4, 4";

fn errors_of(program: &str, flags: &[&str]) -> String {
    let result = Workspace::new().run(program, &[&["--headless"], flags].concat(), "");
    assert_eq!(result.status, Some(1), "{result:?}");
    result.errors
}

/// Returns by how much a statement changes the value of an expression, on a board's clock.
fn change_in(expression: &str, board: &str, preparation: &str, statement: &str) -> f64 {
    let program = format!(
        "Option Console Serial\n{preparation}\nv = {expression}\n{statement}\nPrint {expression} - v"
    );
    let flags = ["--headless", "--virtual-time", "--pace", "board"];
    let output = Workspace::new().output(&program, &[&flags[..], &["--board", board]].concat());
    output.trim().parse().unwrap()
}

#[test]
fn they_take_the_boards_heap_and_give_it_back() {
    let preparation = format!("Mode 2 : Dim cells%(99)\n{TILES}");
    let taken = |statement: &str| -change_in("MM.Info(Heap)", "hdmi", &preparation, statement);
    assert_eq!(taken(MAP), 32.0);
    assert_eq!(taken(&format!("{MAP} : Tilemap Attr plan, 1, 5")), 42.0);
    assert_eq!(taken("Ray Map 10, 10, cells%() : Ray Render"), 2724.0);
    assert_eq!(taken("Frame Create"), 4.0 * 53.0 * 30.0);
    let panel = "Frame Create : Frame Panel 1, 0, 0, 5, 5";
    let with_buffer = format!("{panel} : Frame VBuf 1, 9, 9 : Frame VBuf 1, 100, 50");
    assert_eq!(taken(&with_buffer) - taken(panel), 10_000.0);
    let all = format!("{MAP} : Ray Map 9, 9, cells%() : {with_buffer}");
    let closed = format!("{all} : Tilemap Close : Ray Close : Frame Close");
    assert_eq!(taken(&closed), 0.0);
}

#[test]
fn a_frame_cannot_outgrow_the_memory() {
    let page = "Frame Create : Frame Box 0, 0, 9, 9 : Frame VBuf 1, 1000, 1000";
    let boxes = "Frame Create : Do : Frame Box 0, 0, 30, 20, 15, 10 : Loop";
    for program in [page, boxes] {
        for flags in [["--board", "hdmi"], ["--max-memory", "1"]] {
            assert!(errors_of(program, &flags).contains("Not enough memory"));
        }
    }
}

#[test]
fn a_boards_lcd_needs_a_buffer_to_draw_in() {
    let maze = "Dim cells%(3) : Ray Map 2, 2, cells%()";
    let in_buffer = format!("{TILES}\nFramebuffer Create : Framebuffer Write F : {MAP}");
    for (program, message) in [
        (format!("{TILES}\n{MAP}"), "Framebuffer not created"),
        (
            format!("{in_buffer} : Tilemap Draw 1, N, 0, 0, 0, 0, 9, 9"),
            "Not available on this display",
        ),
        (format!("{maze} : Ray Render"), "No framebuffer"),
        (format!("{maze} : Ray Minimap 0, 0, 9"), "No framebuffer"),
    ] {
        assert!(errors_of(&program, &["--board", "picocalcrp2350"]).contains(message));
        Workspace::new().output(&program, &["--headless"]);
    }
}

#[test]
fn check_knows_which_builds_and_versions_have_them() {
    let workspace = Workspace::new();
    let program = "Tilemap Close\nx = Tilemap(Cols 1)\nRay Render\nTilemap Sprite Draw 2, 0";
    workspace.write("p.bas", program);
    let mut command = workspace.hotline();
    command.args(["check", "p.bas", "--board", "web", "--firmware", "6.03"]);
    let result = finish(&mut command, b"");
    let report = result.output + &result.errors;
    for finding in [
        "2:5: error: WEB has no TILEMAP(COLS)",
        "3:1: error: WEB has no RAY",
        "4:1: error: TILEMAP SPRITE DRAW in this form needs firmware 7.00",
        "3 errors",
    ] {
        assert!(report.contains(finding), "{report}");
    }
}

#[test]
fn an_error_of_the_programs_own_brings_no_advice_about_boards() {
    for program in ["Ray Turn 1", "Frame Write", "Mandelbrot 0"] {
        assert!(!errors_of(program, &[]).contains("--board"));
    }
    let errors = errors_of(
        "Frame Create : Frame Box 0, 0, 60, 9",
        &["--screen", "mode2"],
    );
    assert!(errors.contains("the frame has 53 columns and 30 rows"));
}

#[test]
fn a_frame_that_is_laid_out_for_a_monitor_gets_one() {
    let size = "Print Frame(Width); Frame(Height); Frame(FC 1)";
    let program = |layout: &str| format!("Colour RGB(Red) : Frame Create : {layout}\n{size}");
    for (layout, flags, expected) in [
        ("Frame Box 0, 0, 79, 23", &[][..], " 80 24 8\n"),
        ("Frame Panel 1, 0, 0, 80, 24", &[], " 80 24 8\n"),
        ("Frame Box 0, 0, 60, 24", &[], " 80 40 8\n"),
        ("Frame Panel 1, 0, 39, 80, 1", &["--headless"], " 80 40 8\n"),
        (
            "Frame Box 0, 0, 40, 9",
            &["--screenshot", "a.png"],
            " 80 40 8\n",
        ),
    ] {
        let result = Workspace::new().run(&program(layout), flags, "");
        assert_eq!(result.output, expected, "{layout}");
        let is_told = result.errors.contains("so it has a screen in mode 3");
        assert_eq!(is_told, expected.contains("40"), "{result:?}");
    }
}

#[test]
fn a_frame_keeps_the_size_that_has_been_chosen() {
    let large = "Frame Create : Frame Box 0, 0, 60, 24";
    for (program, flags, size) in [
        (large, &["--screen", "320x320"][..], "40 columns and 26"),
        (large, &["--board", "picorp2350"], "80 columns and 24"),
        (
            &format!("Option Display 20, 70 : {large}"),
            &[],
            "70 columns and 20",
        ),
        (&format!("Pixel 1, 1 : {large}"), &[], "40 columns and 26"),
        (
            "Frame Create : Frame Panel 1, 0, 40, 1, 1",
            &[],
            "80 columns and 24",
        ),
        (
            "Frame Create : Frame 0, 24, \"a\"",
            &[],
            "80 columns and 24",
        ),
    ] {
        let errors = errors_of(program, flags);
        assert!(
            errors.contains(&format!("the frame has {size} rows")),
            "{errors}"
        );
    }
}

#[test]
fn a_buffer_that_an_lcd_lacks_leaves_a_maps_view_alone() {
    let program =
        format!("{TILES}\n{MAP}\nTilemap Draw 1, L, 5, 5, 0, 0, 9, 9 : Print Tilemap(ViewX 1)");
    assert_eq!(Workspace::new().output(&program, &["--headless"]), " 0\n");
}

#[test]
fn the_boards_time_follows_what_is_drawn() {
    let preparation = format!(
        "Mode 2 : Dim cells%(4095) : Ray Map 64, 64, cells%() : Ray Camera 62.5, 32, 0\n\
         {TILES}\n{MAP}\nFrame Create : Frame Write"
    );
    let time = |statement: &str| change_in("Timer", "hdmi", &preparation, statement);
    for (less, more) in [
        (
            "Tilemap Draw 1, N, 0, 0, 0, 0, 16, 16",
            "Tilemap Draw 1, N, 0, 0, 0, 0, 64, 64",
        ),
        (
            "Tilemap Draw 1, N, 0, 0, 0, 0, 64, 64",
            "Tilemap Draw 1, N, 0, 0, 0, 0, 64, 64, 0",
        ),
        ("Ray Minimap 0, 0, 16", "Ray Minimap 0, 0, 128"),
        ("Ray Minimap 0, 0, 128", "Ray Render"),
        ("Mandelbrot 10", "Mandelbrot 200"),
        (
            "Frame 0, 0, String$(1, 65) : Frame Write",
            "Frame 0, 0, String$(255, 65) : Frame Write",
        ),
    ] {
        assert!(1.5 * time(less) < time(more), "{less}");
    }
    assert!(time("Ray Cast 10") < time("Ray Cast 180"));
}

#[test]
fn a_limit_stops_the_mandelbrot_set_between_its_rows() {
    // Nothing else in this program looks at the limit, and the picture takes many milliseconds.
    let program = "Mandelbrot 10000 : Print 1";
    let flags = ["--headless", "--screen", "2000x2000", "--stop-after", "1"];
    assert_eq!(Workspace::new().output(program, &flags), "");
}

#[test]
fn a_limit_stops_the_scrolling_of_a_huge_page() {
    let program = "Frame Create : Frame Panel 1, 0, 0, 9, 9 : Frame VBuf 1, 4000, 4000\n\
        Frame Cursor 1, 0, 3999 : Frame Print 1, String$(255, 10), , Wrap : Print 1";
    assert_eq!(Workspace::new().output(program, &["--stop-after", "1"]), "");
}

#[test]
fn a_map_can_be_in_the_library_and_outlasts_a_chain_to_a_slot() {
    let workspace = Workspace::new();
    workspace.write("levels.bas", "cave: Data 7, 8");
    let lines = "10 Print Tilemap(Tile 1, 1, 0); Ray(CamX); Frame(Width)\nFlash Save 2\n";
    crate::slots::typed(&workspace, lines);
    let program = "Library Load \"levels.bas\", O\nMode 2\n\
        Save Image \"tiles\", 0, 0, 1, 1 : Flash Load Image 1, \"tiles\"\n\
        On Error Skip : Tilemap Create own, 1, 1, 1, 1, 1, 2, 1\nPrint MM.ErrMsg$\n\
        Tilemap Create cave, 1, 1, 1, 1, 1, 2, 1 : Ray Camera 3, 0, 0 : Frame Create\n\
        Flash Chain 2\nown: Data 1";
    assert_eq!(
        workspace.output(program, &["--headless"]),
        "Not enough DATA for tilemap (need 2, found 1)\n 8 3 53\n"
    );
}

#[test]
fn the_cursor_blinks_while_keys_are_polled() {
    let program = "Option Console Serial : Mode 3\n\
        Frame Create : Frame Panel 1, 0, 0, 9, 1 : Frame Print 1, \"\" : Frame Cursor On : Frame Write\n\
        For i = 1 To 5 : Pause 300 : k$ = Frame(Inkey) : Print Pixel(1, 1) > 0; : Next";
    let output = Workspace::new().output(program, &["--headless", "--virtual-time"]);
    assert_eq!(output.trim(), "1 0 0 1 1");
}

#[cfg(unix)]
#[test]
fn a_frame_sends_a_terminal_only_what_has_changed() {
    let workspace = Workspace::new();
    let program = "Frame Create : Frame Box 1, 1, 9, 2 : Frame Write : Print \"first\"\n\
        Frame Print 1, \"Hi\", RGB(Red) : Frame Write\n\
        Frame Input 1, who$ : Frame Close : Print \"got \"; who$";
    workspace.write("main.bas", program);
    let mut terminal = crate::terminal::Terminal::start(&workspace, &["main.bas"]);
    let change = "\x1b7\x1b[3;3H\x1b[38;2;255;0;0m\x1b[48;2;0;0;0mHi\x1b8";
    terminal.expect("first").expect(change);
    terminal.expect("\x1b[3;5H\x1b[?25h").send("ab\x7fc\r");
    terminal.expect("got ac");
    assert_eq!(terminal.end(), Some(0));
}
