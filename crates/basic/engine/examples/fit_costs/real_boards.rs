//! Fits the weights of firmware 7.00 to the times that its performance guide gives for real boards.
//!
//! Each row of `boards.tsv` is a small program with its times in microseconds:
//!
//! | Column | Holds |
//! | --- | --- |
//! | `test` | The guide's number for it. |
//! | `use` | `fit`, or `check` for a row that is kept back to test the fit. |
//! | `kind` | `statement`, `pass` or `loop`, which say what was timed. |
//! | `units` | How many elements or inner passes the time of one repetition is divided by. |
//! | `setup`, `timed`, `after` | The parts of the program. |
//!
//! A `statement` is timed by what it adds to a pass of an empty FOR loop, and a `pass` with that
//! loop. A `loop` repeats something `@n` times itself.
//!
//! There are more terms than rows. So each weight is also drawn towards its estimate, and leaves
//! that only as far as the rows demand.

use crate::least_squares::{Equation, solve};
use crate::measurements::{Row, Table};
use crate::runs::{Target, tally};
use crate::weights;
use hotline_board::costs::{CostTables, Item, Weight};
use hotline_board::{Board, Chip, Firmware};
use hotline_runtime::CompileOption;
use std::error::Error;
use std::fs;

const FOLDER: &str = "crates/basic/board/costs/7.00";
/// A weight that is off its estimate by its own size counts as a row that errs by this much.
const PULL: f64 = 0.07;
/// A small estimate is taken to be uncertain by at least this many cycles.
const MIN_UNCERTAINTY: f64 = 20.0;

/// One way in which the rows were timed.
struct Column {
    name: &'static str,
    board: &'static str,
    megahertz: f64,
    first_line: &'static str,
    compile: CompileOption,
}

const SYMBOLS_OFF: &str = "Option Symbols Off\n";
const RP2040: Column = Column {
    name: "rp2040",
    board: "vga",
    megahertz: 378.0,
    first_line: "",
    compile: CompileOption::Off,
};
const RP2350: Column = Column {
    name: "rp2350",
    board: "hdmiweb",
    megahertz: 252.0,
    ..RP2040
};
#[rustfmt::skip]
const COLUMNS: [Column; 5] = [
    RP2040,
    Column { name: "rp2040_off", first_line: SYMBOLS_OFF, ..RP2040 },
    RP2350,
    Column { name: "rp2350_off", first_line: SYMBOLS_OFF, ..RP2350 },
    Column { name: "compiled", compile: CompileOption::On, ..RP2350 },
];

/// One figure of the table, and how often its program is charged each item.
struct Figure {
    test: String,
    column: &'static str,
    is_fitted: bool,
    chip: Chip,
    cycles: f64,
    counts: Vec<(usize, f64)>,
}

impl Figure {
    /// Returns the share by which some weights overestimate it.
    fn error(&self, weights: &[Option<Weight>]) -> f64 {
        let cycles = |&(at, count): &(usize, f64)| weights[at].unwrap_or_default().cycles * count;
        self.counts.iter().map(cycles).sum::<f64>() / self.cycles - 1.0
    }
}

/// Returns how often one repetition of `timed` is charged each item.
fn repetition(row: &Row, column: &Column, timed: &str) -> Result<Vec<f64>, String> {
    let target = Target {
        board: Board::named(column.board)?,
        firmware: Firmware::V7_00,
        compile: column.compile,
    };
    let setup = row.lines("setup")?;
    let after = row.lines("after")?;
    let mut counts = vec![0.0; Item::COUNT];
    // The limits that were timed have five digits, which a board takes time to read.
    for (repetitions, sign) in [("00002", 1.0), ("00001", -1.0)] {
        let timed = timed.replace("@n", repetitions);
        let text = format!("{}{setup}{timed}End\n{after}", column.first_line);
        for &(item, count) in tally(target, &text)?.items() {
            counts[item.index()] += sign * count;
        }
    }
    Ok(counts)
}

/// Returns a FOR loop round some lines, indented as the timed ones were.
fn in_loop(body: &str) -> String {
    let body: String = body.lines().map(|line| format!("    {line}\n")).collect();
    format!("  For z = 1 To @n\n{body}  Next\n")
}

fn counts_of(row: &Row, column: &Column) -> Result<Vec<f64>, String> {
    let timed = row.lines("timed")?;
    match row.text("kind")? {
        "loop" => repetition(row, column, &timed),
        "pass" => repetition(row, column, &in_loop(&timed)),
        "statement" => {
            let whole = repetition(row, column, &in_loop(&timed))?;
            let empty = repetition(row, column, &in_loop(""))?;
            Ok(whole.iter().zip(empty).map(|(a, b)| a - b).collect())
        }
        other => Err(format!("{other} is no kind of row")),
    }
}

fn figures(table: &str) -> Result<Vec<Figure>, String> {
    let mut figures = Vec::new();
    for row in Table::new(table).rows() {
        for column in &COLUMNS {
            if row.text(column.name)?.is_empty() {
                continue;
            }
            let counts = counts_of(&row, column)?.into_iter().enumerate();
            figures.push(Figure {
                test: row.text("test")?.to_owned(),
                column: column.name,
                is_fitted: row.text("use")? == "fit",
                chip: Board::named(column.board)?.chip,
                cycles: row.number(column.name)? * row.number("units")? * column.megahertz,
                counts: counts.filter(|(_, count)| count.abs() > 1e-6).collect(),
            });
        }
    }
    Ok(figures)
}

/// Returns the weight of each item that some fitted figure of a chip is charged.
fn fit(figures: &[Figure], chip: Chip, estimates: &[Option<Weight>]) -> Vec<Option<f64>> {
    let mut equations = Vec::new();
    let mut is_charged = vec![false; Item::COUNT];
    for figure in figures.iter().filter(|it| it.chip == chip && it.is_fitted) {
        let mut factors = Vec::new();
        for &(at, count) in &figure.counts {
            is_charged[at] = true;
            factors.push((at, count / figure.cycles));
        }
        equations.push(Equation {
            factors,
            value: 1.0,
        });
    }
    for at in (0..Item::COUNT).filter(|&at| is_charged[at]) {
        let estimate = estimates[at].unwrap_or_default().cycles;
        let factor = PULL / estimate.max(MIN_UNCERTAINTY);
        equations.push(Equation {
            factors: vec![(at, factor)],
            value: estimate * factor,
        });
    }
    solve(&equations, Item::COUNT)
}

fn errors<'a>(figures: &'a [Figure], tables: &CostTables) -> Vec<(&'a Figure, f64)> {
    let on_rp2040 = tables.weights_on(Chip::Rp2040);
    let on_rp2350 = tables.weights_on(Chip::Rp2350);
    let error = |figure: &'a Figure| match figure.chip {
        Chip::Rp2040 => (figure, figure.error(&on_rp2040)),
        Chip::Rp2350 => (figure, figure.error(&on_rp2350)),
    };
    figures.iter().map(error).collect()
}

fn show(errors: &[(&Figure, f64)]) {
    const WORST_SHOWN: usize = 5;
    for column in &COLUMNS {
        for (is_fitted, kind) in [(true, "fitted"), (false, "kept back")] {
            let mut own = errors.to_vec();
            own.retain(|(it, _)| it.column == column.name && it.is_fitted == is_fitted);
            own.sort_by(|(_, a), (_, b)| b.abs().total_cmp(&a.abs()));
            let mean = own.iter().map(|(_, error)| error.abs()).sum::<f64>() / own.len() as f64;
            print!("{:10} {:2} {kind:9}", column.name, own.len());
            print!("  mean {:.1} %, and at worst:", 100.0 * mean);
            for (figure, error) in own.iter().take(WORST_SHOWN) {
                print!("  {} {:+.1}", figure.test, 100.0 * error);
            }
            println!();
        }
    }
}

pub fn refit() -> Result<(), Box<dyn Error>> {
    let figures = figures(&fs::read_to_string(format!("{FOLDER}/boards.tsv"))?)?;
    let estimates = fs::read_to_string(format!("{FOLDER}/estimates.tsv"))?;
    let unfitted = CostTables {
        weights: "",
        estimates: &estimates,
        ..CostTables::of(Firmware::V7_00)
    };
    let chips = [Chip::Rp2040, Chip::Rp2350];
    let fits = chips.map(|chip| fit(&figures, chip, &unfitted.weights_on(chip)));
    let weights = weights::table(&fits);
    fs::write(format!("{FOLDER}/weights.tsv"), &weights)?;
    let fitted = CostTables {
        weights: &weights,
        ..unfitted
    };
    show(&errors(&figures, &fitted));
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::{CostTables, Firmware, errors, figures};

    #[test]
    fn times_on_real_boards_are_predicted_within_15_percent() {
        let figures = figures(include_str!("../../../board/costs/7.00/boards.tsv")).unwrap();
        assert!(figures.iter().filter(|it| !it.is_fitted).count() > 100);
        let mut misses = Vec::new();
        for (figure, error) in errors(&figures, &CostTables::of(Firmware::V7_00)) {
            if error.abs() > 0.15 {
                misses.push((figure.test.as_str(), figure.column));
            }
        }
        // Without symbols the RP2040 took 18 µs longer for STR$, and 2 µs for each other function.
        assert_eq!(misses, [("13b", "rp2040_off")]);
    }
}
