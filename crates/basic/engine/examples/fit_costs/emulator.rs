//! Fits the weights of firmware 6.03 to the statements that were timed on an emulator.
//!
//! It runs each measured statement in a loop, as it was measured, and takes the terms that the
//! engine charges for one pass. It then writes the weights that fit best, and shows how far they
//! are from the statements and from the whole programs, which it does not fit.

use crate::least_squares::{Equation, solve};
use crate::measurements::{self, Measurement, Table};
use crate::runs;
use crate::weights;
use hotline_board::costs::{CostModel, CostTables, Item};
use hotline_board::{Board, Chip, Firmware};
use std::error::Error;
use std::fs;

const FOLDER: &str = "crates/basic/board/costs/6.03";
const PROGRAMS: &str = "tests/board_time";
/// The errors are relative, but the smallest statements are not to outweigh the rest.
const MIN_SCALE: f64 = 700.0;
const WORST_SHOWN: usize = 25;

pub fn refit() -> Result<(), Box<dyn Error>> {
    let estimates = fs::read_to_string(format!("{FOLDER}/estimates.tsv"))?;
    let costs = fs::read_to_string(format!("{FOLDER}/costs.tsv"))?;
    let lcd = fs::read_to_string(format!("{FOLDER}/lcd.tsv"))?;
    let mut measurements = measurements::of_statements(&Table::new(&costs))?;
    measurements.extend(measurements::of_drawing(&Table::new(&lcd))?);
    let fits = [Chip::Rp2040, Chip::Rp2350].map(|chip| fit(&measurements, chip, &estimates));
    let weights = weights::table(&fits);
    fs::write(format!("{FOLDER}/weights.tsv"), &weights)?;
    show_programs(&CostTables {
        weights: &weights,
        estimates: &estimates,
        ..CostTables::of(Firmware::V6_03)
    })
}

/// Returns the weight of each item that was measured on a chip. A statement that has an item with
/// a stated estimate is left out.
fn fit(measurements: &[Measurement], chip: Chip, estimates: &str) -> Vec<Option<f64>> {
    let is_estimate = |item: Item| {
        let row = format!("{}\t", item.name());
        estimates.lines().any(|line| line.starts_with(&row))
    };
    let estimated: Vec<bool> = Item::all().map(is_estimate).collect();
    let mut names = Vec::new();
    let mut equations = Vec::new();
    for measurement in measurements.iter().filter(|each| each.chip == chip) {
        if measurement.counts.iter().all(|&(at, _)| !estimated[at]) {
            let scale = measurement.cycles.max(MIN_SCALE);
            let counts = measurement.counts.iter();
            names.push(&measurement.name);
            equations.push(Equation {
                factors: counts.map(|&(at, count)| (at, count / scale)).collect(),
                value: measurement.cycles / scale,
            });
        }
    }
    let weights = solve(&equations, Item::COUNT);
    let errors = equations.iter().map(|equation| equation.error(&weights));
    let mut errors: Vec<_> = errors.zip(names).collect();
    errors.sort_by(|(a, _), (b, _)| b.abs().total_cmp(&a.abs()));
    let mean = errors.iter().map(|(error, _)| error.abs()).sum::<f64>() / errors.len() as f64;
    println!("{chip:?}: mean error {:.1} %, and at worst:", 100.0 * mean);
    for (error, name) in errors.iter().take(WORST_SHOWN) {
        println!("  {:+6.1} %  {name}", 100.0 * error);
    }
    weights
}

fn show_programs(tables: &CostTables) -> Result<(), Box<dyn Error>> {
    let times = fs::read_to_string(format!("{PROGRAMS}/times.tsv"))?;
    for (board, first_line, column) in [
        ("pico", "", "cycles_plain"),
        ("pico", runs::CACHE_ON, "cycles_cached"),
        ("picorp2350", "", "rp2350_plain"),
        ("picorp2350", runs::CACHE_ON, "rp2350_cached"),
        ("picocalc", "", "picocalc_plain"),
    ] {
        let board = Board::named(board)?;
        let model = CostModel::from_tables(tables, board);
        print!("{column:15}");
        for row in Table::new(&times).rows() {
            let name = row.text("name")?;
            let program = fs::read_to_string(format!("{PROGRAMS}/{name}.bas"))?;
            let tally = runs::tally(board.into(), &format!("{first_line}{program}"))?;
            let error = tally.cycles(&model) / row.number(column)? - 1.0;
            print!(" {name} {:+.1}", 100.0 * error);
        }
        println!();
    }
    Ok(())
}
