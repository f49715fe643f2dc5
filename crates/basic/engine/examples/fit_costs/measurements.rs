//! Reads the measured statements, and finds the terms that each is charged.

use crate::runs::{CACHE_ON, tally};
use hotline_board::costs::{Item, Term};
use hotline_board::{Board, Chip};

/// The assignment that fills a loop out. It has the length that the measurements show: a search
/// passes it in the time that it takes for eleven bytes of a CASE.
const FILLER: &str = "zq=zq+100";

/// The cycles of one pass of a statement, and how often it is charged each item, by its index.
pub struct Measurement {
    pub name: String,
    pub chip: Chip,
    pub cycles: f64,
    pub counts: Vec<(usize, f64)>,
}

/// Columns that tabs separate, under a line of their names.
pub struct Table<'a> {
    names: Vec<&'a str>,
    text: &'a str,
}

pub struct Row<'a> {
    names: &'a [&'a str],
    cells: Vec<&'a str>,
}

impl<'a> Table<'a> {
    pub fn new(text: &'a str) -> Self {
        let heading = text.lines().next().unwrap_or_default();
        let names = heading.split('\t').collect();
        Self { names, text }
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.text.lines().skip(1).map(|line| Row {
            names: &self.names,
            cells: line.split('\t').collect(),
        })
    }
}

impl Row<'_> {
    pub fn text(&self, column: &str) -> Result<&str, String> {
        let position = self.names.iter().position(|&name| name == column);
        let cell = position.and_then(|position| self.cells.get(position));
        cell.copied().ok_or(format!("a row has no {column}"))
    }

    pub fn number(&self, column: &str) -> Result<f64, String> {
        let text = self.text(column)?;
        text.parse().map_err(|_| format!("{text} is no number"))
    }

    /// Returns a cell's program text, with its fillers written out.
    pub fn lines(&self, column: &str) -> Result<String, String> {
        let mut text = String::new();
        for line in self.text(column)?.split("\\n") {
            let (word, count) = line.split_once(' ').unwrap_or((line, ""));
            let numbers = 1..=count.parse().unwrap_or(0_u32);
            match word {
                "@filler" => text.extend(numbers.map(|_| format!("{FILLER}\n"))),
                "@numbered" => text.extend(numbers.map(|number| format!("{number} {FILLER}\n"))),
                "@subs" => text.extend(numbers.map(|number| format!("Sub z{number}\nEnd Sub\n"))),
                _ => text += &format!("{line}\n"),
            }
        }
        Ok(text)
    }
}

/// The program round a measured statement.
struct Harness {
    before: String,
    after: String,
}

impl Harness {
    fn new(scope: &str, setup: &str, after: &str) -> Self {
        let (before, end) = match scope {
            "sub" => (format!("zrun\nEnd\nSub zrun\n{setup}"), "End Sub"),
            "sub-global" => (format!("{setup}zrun\nEnd\nSub zrun\n"), "End Sub"),
            _ => (setup.to_owned(), "End"),
        };
        let after = format!("{end}\n{after}");
        Self { before, after }
    }

    /// Returns the items of one pass of a loop, once the cache has settled.
    fn pass(
        &self,
        board: &'static Board,
        first_line: &str,
        body: &str,
    ) -> Result<Vec<f64>, String> {
        let Self { before, after } = self;
        let mut counts = vec![0.0; Item::COUNT];
        for (passes, sign) in [(5, 1.0), (4, -1.0)] {
            let text = format!("{first_line}{before}For zi%=1 To {passes}\n{body}Next\n{after}");
            for &(item, count) in tally(board.into(), &text)?.items() {
                counts[item.index()] += sign * count;
            }
        }
        Ok(counts)
    }

    /// Returns the items of a statement, without those of the loop.
    fn counts(
        &self,
        board: &'static Board,
        first_line: &str,
        statement: Option<&str>,
    ) -> Result<Vec<(usize, f64)>, String> {
        let mut counts = self.pass(board, first_line, "")?;
        if let Some(statement) = statement {
            let whole = self.pass(board, first_line, statement)?;
            for (count, whole) in counts.iter_mut().zip(whole) {
                *count = whole - *count;
            }
        }
        let counts = counts.into_iter().enumerate();
        Ok(counts.filter(|(_, count)| count.abs() > 1e-6).collect())
    }
}

/// Reads `costs.tsv`.
pub fn of_statements(table: &Table) -> Result<Vec<Measurement>, String> {
    let rp2040 = Board::named("pico")?;
    let rp2350 = Board::named("picorp2350")?;
    let mut measurements = Vec::new();
    for row in table.rows() {
        let harness = Harness::new(
            row.text("scope")?,
            &row.lines("setup")?,
            &row.lines("after")?,
        );
        // The row of the empty loop has a description in brackets.
        let statement = row.lines("statement")?;
        let statement = Some(statement.as_str()).filter(|text| !text.starts_with('('));
        for (board, first_line, column) in [
            (rp2040, "\n", "cycles_plain"),
            (rp2040, CACHE_ON, "cycles_cached"),
            (rp2350, "\n", "rp2350_plain"),
            (rp2350, CACHE_ON, "rp2350_cached"),
        ] {
            measurements.push(Measurement {
                name: format!("{}, {column}", row.text("name")?),
                chip: board.chip,
                cycles: row.number(column)?,
                counts: harness.counts(board, first_line, statement)?,
            });
        }
    }
    Ok(measurements)
}

/// Reads `lcd.tsv`. The bytes on the bus would swamp the rest, so they are fitted apart.
pub fn of_drawing(table: &Table) -> Result<Vec<Measurement>, String> {
    let board = Board::named("picocalc")?;
    let byte = Item::from(Term::LcdByte).index();
    let mut measurements = Vec::new();
    for row in table.rows() {
        let name = row.text("name")?;
        let harness = Harness::new("main", &row.lines("setup")?, "");
        let mut counts = harness.counts(board, "", Some(&row.lines("statement")?))?;
        counts.retain(|&(item, _)| item != byte);
        let bytes = vec![(byte, row.number("spi_bytes")?)];
        for (column, counts) in [("other_cycles", counts), ("spi_cycles", bytes)] {
            measurements.push(Measurement {
                name: format!("{name}, {column}"),
                chip: board.chip,
                cycles: row.number(column)?,
                counts,
            });
        }
    }
    Ok(measurements)
}
