//! Tests `--screenshot` and `--screen`.

use crate::support::{RunResult, TIERS, finish, hotline};
use hotline_graphics::Canvas;
use hotline_graphics::images::Image;
use std::fs;

fn picture(file: &[u8]) -> Canvas {
    Image::decode(file).unwrap().opaque()
}

fn screenshot(program: &str, flags: &[&str]) -> (RunResult, Canvas) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("draw.bas"), program).unwrap();
    let result = finish(
        hotline(folder.path())
            .args(["draw.bas", "--screenshot", "shot.png"])
            .args(flags),
        b"",
    );
    let png = fs::read(folder.path().join("shot.png")).unwrap();
    (result, picture(&png))
}

#[test]
fn a_game_gives_the_same_picture_in_every_tier() {
    let game = "Do\n If KeyDown(1) = 131 Then Inc x, 0.01\n Pixel x, 0, RGB(red)\n\
                Line 0, 9, Rnd * 320, 9 + Timer, 1, Rnd * 99999\nLoop";
    let repeatable = [
        "--virtual-time",
        "--seed",
        "3",
        "--stop-after",
        "300",
        "--keys",
        "{wait 50}{right}",
    ];
    let shots = TIERS.map(|tier| screenshot(game, &[tier, &repeatable].concat()).1);
    assert!(shots.iter().all(|shot| *shot == shots[0]));
    assert_eq!(
        [shots[0].get(10, 0), shots[0].get(100, 0)],
        [Some(0xFF_0000), Some(0)]
    );
}

#[test]
fn a_screenshot_has_the_chosen_size_and_what_was_printed_before_an_error() {
    let (result, shot) = screenshot("Print Chr$(219)\nError \"no\"", &["--screen", "100x50"]);
    assert_eq!(
        (result.status, shot.width(), shot.height()),
        (Some(1), 100, 50)
    );
    assert_eq!(
        [shot.get(7, 11), shot.get(8, 11)],
        [Some(0xFF_FFFF), Some(0)]
    );
    assert_eq!(screenshot("", &["--screen", "mode2"]).1.height(), 240);
}
