//! Tests the programs in `examples/`.

use crate::support::{TIERS, Workspace, finish};
use hotline_graphics::Canvas;
use hotline_graphics::images::Image;
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

fn example(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("examples")
        .join(name)
}

fn screenshot(name: &str, flags: &[&str]) -> (String, Canvas) {
    let workspace = Workspace::new();
    let result = workspace.run_file(
        &example(name),
        &[flags, &["--screenshot", "shot.png"]].concat(),
        "",
    );
    assert_eq!(result.status, Some(0), "{result:?}");
    let png = fs::read(workspace.path("shot.png")).unwrap();
    (result.output, Image::decode(&png).unwrap().opaque())
}

#[test]
fn they_suit_a_picocalc() {
    let names = ["bricks.bas", "julia.bas", "sudoku.bas"].map(example);
    let result = finish(
        Workspace::new()
            .hotline()
            .args(["check", "--board", "picocalc"])
            .args(names),
        b"",
    );
    assert_eq!(
        result.output, "0 errors and 0 warnings in 3 programs\n",
        "{result:?}"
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
    let solve = |puzzle: &[&str]| Workspace::new().run_file(&example("sudoku.bas"), puzzle, "");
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
        let pairs: BTreeSet<_> = (0..81).map(|at| (group(at), solution[at])).collect();
        assert_eq!(pairs.len(), 81);
    }
    assert!(
        solve(&["--", &format!("11{}", ".".repeat(79))])
            .output
            .contains("no solution")
    );
    assert!(solve(&["--", "123"]).errors.contains("81"));
}
