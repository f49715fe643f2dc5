//! The programs in `examples/`.

use crate::support::{Place, TIERS, finish};
use hotline_graphics::Canvas;
use hotline_graphics::images::Image;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

fn example(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("examples")
        .join(name)
}

fn screenshot(name: &str, flags: &[&str]) -> (String, Canvas) {
    let place = Place::new();
    let ran = place.run_file(
        &example(name),
        &[flags, &["--screenshot", "shot.png"]].concat(),
        "",
    );
    assert_eq!(ran.status, Some(0), "{ran:?}");
    (
        ran.output,
        Image::decode(&std::fs::read(place.path("shot.png")).unwrap())
            .unwrap()
            .opaque(),
    )
}

#[test]
fn they_suit_a_picocalc() {
    let names = ["bricks.bas", "julia.bas", "sudoku.bas"].map(example);
    let ran = finish(
        Place::new()
            .hotline()
            .args(["check", "--board", "picocalc"])
            .args(names),
        b"",
    );
    assert_eq!(
        ran.output, "0 errors and 0 warnings in 3 programs\n",
        "{ran:?}"
    );
}

#[test]
fn julia_draws_its_set() {
    let (_, shot) = screenshot("julia.bas", &["--screen", "64x64", "--keys", "{esc}"]);
    assert!(shot.pixels().iter().collect::<BTreeSet<_>>().len() > 20);
}

#[test]
fn bricks_plays_the_same_game_in_every_tier() {
    let flags = [
        "--virtual-time",
        "--seed",
        "1",
        "--keys",
        "{space}{wait 1500}{esc}",
    ];
    let games = TIERS.map(|tier| screenshot("bricks.bas", &[tier, &flags].concat()));
    assert!(games.iter().all(|game| *game == games[0]));
    assert_eq!(games[0].0, "Score: 10\n");
}

#[test]
fn sudoku_solves_a_puzzle_or_says_why_not() {
    let solve = |puzzle: &[&str]| Place::new().run_file(&example("sudoku.bas"), puzzle, "");
    let digits: Vec<char> = solve(&[])
        .output
        .chars()
        .filter(char::is_ascii_digit)
        .collect();
    let puzzle = digits.len() - 81;
    let solution = &digits[digits.len() - 81..];
    assert!(puzzle > 17);
    let groups: [fn(usize) -> usize; 3] = [|at| at / 9, |at| at % 9, |at| at / 27 * 3 + at % 9 / 3];
    for group in groups {
        assert_eq!(
            (0..81)
                .map(|at| (group(at), solution[at]))
                .collect::<BTreeSet<_>>()
                .len(),
            81
        );
    }
    assert!(
        solve(&["--", &format!("11{}", ".".repeat(79))])
            .output
            .contains("no solution")
    );
    assert!(solve(&["--", "123"]).errors.contains("81"));
}
