//! Tests that pictures and sounds count against a board's heap.

use crate::support::Workspace;

/// Returns how many bytes of the heap some statements take.
fn taken_by(statements: &str, board: &str) -> String {
    let program = format!("h% = MM.Info(Heap)\n{statements}\nPrint h% - MM.Info(Heap)");
    let flags = ["--board", board, "--headless", "--virtual-time"];
    Workspace::new().output(&program, &flags).trim().to_owned()
}

#[test]
fn media_count_at_the_firmwares_sizes() {
    for (statements, board, bytes) in [
        ("Framebuffer Create", "picocalc", "51200"),
        ("Framebuffer Create : Framebuffer Layer", "pico", "102400"),
        ("Framebuffer Create : Framebuffer Close", "pico", "0"),
        ("Mode 2 : Framebuffer Layer", "vga", "38400"),
        ("Mode 2 : Framebuffer Layer", "hdmi", "0"),
        ("Mode 3 : Framebuffer Create", "hdmi", "153600"),
        ("Sprite Read 1, 0, 0, 32, 16", "pico", "512"),
        (
            "Sprite Read 1, 0, 0, 32, 16 : Sprite Copy 1, 2, 2",
            "pico",
            "1024",
        ),
        ("Blit Read 1, 0, 0, 32, 16", "pico", "1536"),
        ("Play Tone 440, 440 : Play Tone 220, 220", "pico", "1536"),
        ("Play Tone 440, 440, 10 : Pause 20", "pico", "0"),
    ] {
        assert_eq!(taken_by(statements, board), bytes, "{statements}");
    }
}

#[test]
fn arrays_and_buffers_compete_for_the_heap_in_every_tier() {
    let routine = "Sub S : Local a(30) : End Sub";
    for program in [
        "Dim a(10000) : Framebuffer Create".to_owned(),
        "Framebuffer Create : Dim a(10000)".to_owned(),
        format!(
            "Dim b(8940)\nFor i = 1 To 99\nS\nIf i = 90 Then Framebuffer Create\nNext\n{routine}"
        ),
    ] {
        for tier in ["interpret", "bytecode", "native"] {
            let flags = ["--board", "picocalc", "--headless", "--tier", tier];
            let result = Workspace::new().run(&program, &flags, "");
            assert!(result.errors.contains("Not enough memory"), "{result:?}");
        }
        Workspace::new().output(&program, &["--headless"]);
    }
    let freed = "Framebuffer Create : Framebuffer Close : Dim a(10000)";
    Workspace::new().output(freed, &["--board", "picocalc", "--headless"]);
}
