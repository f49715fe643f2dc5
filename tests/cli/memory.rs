//! Tests that one memory limit covers everything that a program can allocate.

use crate::support::{TIERS, Workspace};
use hotline::basic::{Interpreter, Settings};
use std::{fs, io};

const MIB: usize = 1 << 20;

/// Returns a BMP file of a few dozen bytes, whose runs end at once and leave all the rest blank.
fn blank_bmp(side: u32) -> Vec<u8> {
    let header = [60, 0, 58, 40, side, side, 8 << 16 | 1, 1, 2, 0, 0, 1, 0, 0];
    [
        &b"BM"[..],
        header.map(u32::to_le_bytes).as_flattened(),
        &[0, 1],
    ]
    .concat()
}

fn silent_wav(bytes: u32) -> Vec<u8> {
    let format = [16, 1 << 16 | 1, 8000, 16_000, 16 << 16 | 2].map(u32::to_le_bytes);
    let samples = vec![0; bytes as usize];
    let riff_length = (36 + bytes).to_le_bytes();
    [
        &b"RIFF"[..],
        &riff_length,
        b"WAVEfmt ",
        format.as_flattened(),
        b"data",
        &bytes.to_le_bytes(),
        &samples,
    ]
    .concat()
}

fn workspace_with_media() -> Workspace {
    let workspace = Workspace::new();
    fs::write(workspace.path("vast.bmp"), blank_bmp(8192)).unwrap();
    fs::write(workspace.path("small.bmp"), blank_bmp(256)).unwrap();
    fs::write(workspace.path("long.wav"), silent_wav(3 << 20)).unwrap();
    workspace.write("vast.spr", &format!("1280,64\n{}", "\n".repeat(64 * 1280)));
    workspace
}

fn error_within(limit: usize, workspace: &Workspace, program: &str) -> Option<String> {
    let mut settings = Settings::default();
    settings.folder = Some(workspace.path(""));
    settings.max_memory = Some(limit);
    let mut basic = Interpreter::new(settings, io::empty(), io::sink());
    basic.run("a.bas", program).err().map(|error| error.message)
}

#[test]
fn a_small_file_that_declares_a_vast_picture_is_refused() {
    let workspace = workspace_with_media();
    for program in [
        "Load Image \"vast\"",
        "Blit LoadBmp 1, \"vast\"",
        "Sprite LoadBmp 1, \"vast\"",
        "Sprite LoadPng 1, \"vast.bmp\"",
        "Flash Load Image 1, \"vast\"",
        "Sprite Load \"vast\"",
    ] {
        let result = workspace.run(program, &[], "");
        assert!(
            result.status == Some(1) && result.errors.contains("Not enough memory"),
            "{program}: {result:?}"
        );
    }
}

#[test]
fn each_kind_of_growth_meets_the_limit() {
    let workspace = workspace_with_media();
    for program in [
        "For i = 1 To 20 : Blit LoadBmp i, \"small\" : Next",
        "For i = 1 To 20 : Blit Read i, 0, 0, 320, 320 : Next",
        "For i = 1 To 20 : Triangle Save i, 0, 0, 319, 0, 0, 319 : Next",
        "For i = 1 To 20 : Sprite Read i, 0, 0, 320, 320 : Next",
        "Sprite Read 1, 0, 0, 320, 320 : Sprite Copy 1, 2, 20",
        "Dim a(500000) : FrameBuffer Create",
        "Play Wav \"long\" : Dim a(200000)",
        "Dim a(200000) : Play Wav \"long\"",
        "Dim a%(300000) : Play Array a%(), a%(), 8000",
        "For i = 1 To 30000 : a = Eval(\"name\" + Str$(i)) : Next",
        "For i = 1 To 30000 : Execute \"If 0 Then name\" + Str$(i) + \" = 1\" : Next",
        "For i = 1 To 9000 : A i : Next\nSub A n : Execute \"Local x\" + Str$(n) + \", y, z\" : End Sub",
    ] {
        assert_eq!(
            error_within(4 * MIB, &workspace, program).as_deref(),
            Some("Not enough memory"),
            "{program}"
        );
        assert_eq!(
            error_within(64 * MIB, &workspace, program),
            None,
            "{program}"
        );
    }
}

#[test]
fn a_large_working_copy_must_fit_beside_the_rest() {
    let workspace = Workspace::new();
    let long = "Dim a%(150000) : a%(0) = 1100000";
    for (setup, command) in [
        ("Dim a(150000)", "Sort a()"),
        ("Dim a(50000), b%(50000)", "Sort a(), b%()"),
        ("Dim a$(5000)", "Sort a$()"),
        (
            "Type T\nx As Float\nEnd Type\nDim a(100000) As T",
            "Struct Sort a().x",
        ),
        ("Dim a(65535)", "Math FFT Magnitude a(), a()"),
        ("Dim a(150000)", "x = Math(Median a())"),
        ("Dim a(150000, 1)", "x = Math(Chi a())"),
        ("Dim a(399, 399)", "x = Math(M_Determinant a())"),
        ("Dim a(399, 399)", "Math M_Transpose a(), a()"),
        (
            "Dim a(1, 399), b(399, 1), c(399, 399)",
            "Math M_Mult a(), b(), c()",
        ),
        (
            "Dim a(259, 259) : For i = 0 To 259 : a(i, i) = 1 : Next",
            "Math M_Inverse a(), a()",
        ),
        ("Dim a%(600000)", "x = Math(CRC8 a%())"),
        (long, "LongString Base64 Decode a%(), a%()"),
        (
            long,
            "LongString AES128 Decrypt CBC String$(16, 65), a%(), a%()",
        ),
        (long, "LongString Print a%()"),
        ("Dim a(300000)", "Var Save a()"),
        ("Dim a(150000)", "Line Plot a(), 9"),
        ("Dim a(50000)", "Polygon 3, a(), a()"),
        ("Dim a%(150000)", "Play Array a%(), a%(), 8000, 0, 9"),
    ] {
        let leaving =
            |bytes: usize| format!("{setup}\nDim hog%((MM.Info(Heap) - {bytes}) / 8)\n{command}");
        let error = error_within(32 * MIB, &workspace, &leaving(MIB));
        assert_eq!(error.as_deref(), Some("Not enough memory"), "{command}");
        assert_eq!(
            error_within(32 * MIB, &workspace, &leaving(16 * MIB)),
            None,
            "{command}"
        );
    }
}

#[test]
fn a_small_working_copy_is_free() {
    let program = "Dim a(999), hog%(MM.Info(Heap) / 8 - 1) : Sort a() : x = Math(Median a())";
    assert_eq!(error_within(4 * MIB, &Workspace::new(), program), None);
}

#[test]
fn what_is_closed_can_be_used_again() {
    let workspace = workspace_with_media();
    let program = "For i = 1 To 30
          Blit Read 1, 0, 0, 320, 320 : Sprite Read 1, 0, 0, 320, 320 : FrameBuffer Create
          Blit Close 1 : Sprite Close 1 : FrameBuffer Close
        Next
        Play Wav \"long\" : Play Stop
        Dim a%(524287)";
    assert_eq!(error_within(4 * MIB, &workspace, program), None);
}

#[test]
fn pictures_leave_less_for_arrays() {
    let program = "a = MM.Info(Heap) : FrameBuffer Create : Print a - MM.Info(Heap)";
    assert_eq!(Workspace::new().output(program, &[]), " 409600\n");
    assert_eq!(
        Workspace::new().output(program, &["--board", "picocalc"]),
        " 51200\n"
    );
}

#[test]
fn local_arrays_meet_the_limit_alike_in_every_tier() {
    let program = "Dim hog%(MM.Info(Heap) / 8 - 51300)
        For i = 1 To 100 : A : Next
        FrameBuffer Create
        Print \"full\" : A
        Sub A : Local b(200) : b(1) = 1 : End Sub";
    for tier in TIERS {
        let result = Workspace::new().run(program, tier, "");
        assert!(
            result.output == "full\n" && result.errors.contains("Not enough memory"),
            "{tier:?}: {result:?}"
        );
    }
}
