//! Random programs must do the same in every tier.
//!
//! `HOTLINE_SEEDS=FIRST..LAST` chooses the programs; CI runs a few hundred.

use crate::generator;
use crate::harness::{COMPILING, INTERPRETER, prepare, run, under};
use hotline_board::Firmware;
use hotline_runtime::{Stop, Timing};
use std::ops::Range;

const MAX_STATEMENTS: u64 = 5_000;
pub const METERED: Timing = Timing {
    is_virtual: true,
    pace: None,
    stop_after: None,
    max_statements: Some(MAX_STATEMENTS),
};

fn seeds(default_count: u64) -> Range<u64> {
    let Ok(range) = std::env::var("HOTLINE_SEEDS") else {
        return 0..default_count;
    };
    let (first, last) = range
        .split_once("..")
        .expect("HOTLINE_SEEDS is FIRST..LAST");
    first.parse().unwrap()..last.parse().unwrap()
}

/// How a tier differs from the interpreter on this program, if one does.
fn difference(text: &str, is_metered: bool) -> Option<String> {
    let program = prepare(text);
    let (mut wanted, _) = run(&program, INTERPRETER, METERED);
    // Metering changes the code that is made, so a program that ends by itself is mostly run
    // without it.
    let is_metered = is_metered || wanted.stop == Stop::Limit || text.contains("SetTick");
    if !is_metered {
        wanted.statements = 0;
    }
    let timing = if is_metered {
        METERED
    } else {
        Timing::default()
    };
    COMPILING.into_iter().find_map(|tiering| {
        let (got, _) = run(&program, tiering, timing);
        (got != wanted).then(|| {
            format!("{tiering:?}, metered: {is_metered}\nwanted {wanted:?}\n   got {got:?}")
        })
    })
}

/// Drops lines for as long as the tiers still differ.
fn shrunk(text: &str, is_metered: bool) -> String {
    let mut lines: Vec<&str> = text.lines().collect();
    for at in (0..lines.len()).rev() {
        let line = lines.remove(at);
        let is_structure = [
            "Sub",
            "Function",
            "End Sub",
            "End Function",
            "Type",
            "End Type",
            "m",
        ];
        if is_structure.iter().any(|word| line.starts_with(word))
            || difference(&lines.join("\n"), is_metered).is_none()
        {
            lines.insert(at, line);
        }
    }
    lines.join("\n")
}

/// Checks the programs that `HOTLINE_SEEDS` names, or else the first few.
pub fn for_each_program(default_count: u64, check: fn(u64, &str)) {
    // One large stack for all the runs saves each from making its own.
    let all = std::thread::Builder::new()
        .stack_size(512 << 20)
        .spawn(move || {
            for seed in seeds(default_count) {
                let text = generator::program(seed);
                std::panic::catch_unwind(|| check(seed, &text))
                    .unwrap_or_else(|_| panic!("seed {seed}:\n{text}"));
            }
        });
    all.unwrap().join().unwrap();
}

fn compare_tiers(seed: u64, text: &str) {
    let is_metered = seed.is_multiple_of(8);
    if difference(text, is_metered).is_some() {
        let small = shrunk(text, is_metered);
        panic!("{small}\n{}", difference(&small, is_metered).unwrap());
    }
}

#[test]
fn random_programs_do_the_same_in_every_tier() {
    for_each_program(300, compare_tiers);
}

#[test]
fn random_programs_do_the_same_in_every_tier_under_firmware_7() {
    for_each_program(200, |seed, text| {
        under(Firmware::V7_00, || compare_tiers(seed, text));
    });
}

#[test]
fn the_generator_makes_programs_that_parse_and_run_on() {
    let mut statements = 0;
    let mut invalid = 0;
    let mut ended = 0;
    for seed in 0..100 {
        let program = prepare(&generator::program(seed));
        let kinds = program.statements.iter().map(|statement| &statement.kind);
        invalid += kinds
            .filter(|kind| matches!(kind, hotline_syntax::StatementKind::Invalid(_)))
            .count();
        let (seen, _) = run(&program, INTERPRETER, METERED);
        statements += seen.statements;
        ended += u32::from(seen.stop == Stop::End);
    }
    assert_eq!(invalid, 0);
    assert!(
        ended > 50 && statements > 5_000,
        "{ended} ended, {statements} statements"
    );
}
