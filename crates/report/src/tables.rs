//! The tables of a profile, which the text and the page each lay out in their own way.

use crate::board::board_duration;
use crate::wording::{duration, excerpt, grouped, percent, printable};
use crate::{BoardShares, CounterGroup, LineProfile, Location, Profile, Routine};
use std::cmp::Reverse;
use std::time::Duration;

pub struct Table {
    pub title: String,
    pub headings: Vec<&'static str>,
    pub rows: Vec<Vec<Cell>>,
}

#[derive(Default)]
pub struct Cell {
    /// The cell's text, which has been made [`printable`].
    pub text: String,
    /// The value that the cell sorts by, if it is a number. Numbers align to the right.
    pub value: Option<u128>,
    /// The line of source that the cell links to.
    pub link: Option<Location>,
}

/// The list of the lines that never ran.
pub struct NeverRun {
    pub title: String,
    /// A cell for each range of lines, such as `12-15`.
    pub ranges: Vec<Cell>,
}

/// A range of lines within one file.
struct LineRange {
    first: Location,
    last_line: usize,
}

impl Cell {
    fn words(text: String) -> Self {
        Self {
            text,
            ..Self::default()
        }
    }

    fn number(text: String, value: u128) -> Self {
        Self {
            text,
            value: Some(value),
            link: None,
        }
    }

    fn count(count: u64) -> Self {
        Self::number(grouped(count), count.into())
    }

    fn time(time: Duration) -> Self {
        Self::number(duration(time), time.as_micros())
    }

    fn board_time(time: Duration) -> Self {
        Self::number(board_duration(time), time.as_nanos())
    }

    fn share(part: u128, total: u128) -> Self {
        Self::number(percent(part, total), part)
    }
}

impl Profile {
    /// Returns the tables that have rows. Those of lines and routines keep the `limit` rows with
    /// the highest counts, and the `limit` rows with the longest times. With a board, only its
    /// times count.
    pub(crate) fn tables(&self, limit: usize) -> Vec<Table> {
        let mut tables = match &self.board {
            None => vec![self.line_table(limit), self.routine_table(limit)],
            Some(run) => vec![
                self.board_line_table(run.time, limit),
                self.board_routine_table(run.time, limit),
                self.waiting_table(limit),
            ],
        };
        tables.extend(self.counters.iter().map(counter_table));
        tables.retain(|table| !table.rows.is_empty());
        tables
    }

    fn line_table(&self, limit: usize) -> Table {
        let ran: Vec<_> = self
            .lines()
            .filter(|(_, line)| line.count > 0 || !line.time.is_zero())
            .collect();
        let total = ran.len();
        let hottest = hottest(ran, limit, |(_, line)| (line.count, line.time));
        let has_verdicts = hottest.iter().any(|(_, line)| line.verdict.is_some());
        let statements = self.statements();
        let sampled = self.sampled_time();
        let row = |(place, line): (Location, &LineProfile)| {
            let mut cells = vec![
                Cell::count(line.count),
                Cell::share(line.count.into(), statements.into()),
                Cell::time(line.time),
                Cell::share(line.time.as_micros(), sampled.as_micros()),
                self.place_cell(Some(place)),
                Cell::words(excerpt(&line.text)),
            ];
            if has_verdicts {
                let verdict = line.verdict.as_ref().map(|it| it.words(self.accelerator));
                cells.push(Cell::words(verdict.unwrap_or_default()));
            }
            cells
        };
        let mut headings = vec!["Count", "Share", "Time", "Share", "Line", "Source"];
        if has_verdicts {
            headings.push(self.accelerator.heading());
        }
        Table {
            title: title("Hottest lines", hottest.len(), total),
            headings,
            rows: hottest.into_iter().map(row).collect(),
        }
    }

    fn routine_table(&self, limit: usize) -> Table {
        let weight = |routine: &&Routine| (routine.statements, routine.total_time);
        let hottest = hottest(self.routines.iter().collect(), limit, weight);
        let row = |routine: &Routine| {
            vec![
                Cell::count(routine.calls),
                Cell::count(routine.statements),
                Cell::time(routine.self_time),
                Cell::time(routine.total_time),
                self.place_cell(routine.defined_at),
                Cell::words(excerpt(&routine.name)),
            ]
        };
        Table {
            title: title("Routines", hottest.len(), self.routines.len()),
            headings: vec!["Calls", "Statements", "Self", "Total", "Line", "Name"],
            rows: hottest.into_iter().map(row).collect(),
        }
    }

    /// The lines by their work on the board, in which waiting has no part.
    fn board_line_table(&self, run: BoardShares, limit: usize) -> Table {
        let ran = self
            .lines()
            .filter(|(_, line)| !line.board.work().is_zero());
        let (hottest, total) = longest(ran, limit, |(_, line)| line.board.work());
        let has_verdicts = hottest.iter().any(|(_, line)| line.verdict.is_some());
        let row = |(place, line): (Location, &LineProfile)| {
            let mut cells = board_cells(line.board, run);
            cells.extend([
                Cell::count(line.count),
                self.place_cell(Some(place)),
                Cell::words(excerpt(&line.text)),
            ]);
            if has_verdicts {
                let verdict = line.verdict.as_ref().map(|it| it.words(self.accelerator));
                cells.push(Cell::words(verdict.unwrap_or_default()));
            }
            cells
        };
        let mut headings = board_headings(run);
        headings.extend(["Count", "Line", "Source"]);
        headings.extend(has_verdicts.then_some(self.accelerator.heading()));
        Table {
            title: title("Hottest lines", hottest.len(), total),
            headings,
            rows: hottest.into_iter().map(row).collect(),
        }
    }

    fn board_routine_table(&self, run: BoardShares, limit: usize) -> Table {
        let routines = self.routines.iter();
        let (hottest, total) = longest(routines, limit, |routine| routine.board_total.work());
        let row = |routine: &Routine| {
            let mut cells = board_cells(routine.board_total, run);
            cells.extend([
                Cell::board_time(routine.board_self.work()),
                Cell::count(routine.calls),
                Cell::count(routine.statements),
                self.place_cell(routine.defined_at),
                Cell::words(excerpt(&routine.name)),
            ]);
            cells
        };
        let mut headings = board_headings(run);
        headings.extend(["Self", "Calls", "Statements", "Line", "Name"]);
        Table {
            title: title("Routines", hottest.len(), total),
            headings,
            rows: hottest.into_iter().map(row).collect(),
        }
    }

    fn waiting_table(&self, limit: usize) -> Table {
        let waited = self
            .lines()
            .filter(|(_, line)| !line.board.waiting.is_zero());
        let (longest, total) = longest(waited, limit, |(_, line)| line.board.waiting);
        let row = |(place, line): (Location, &LineProfile)| {
            vec![
                Cell::board_time(line.board.waiting),
                self.place_cell(Some(place)),
                Cell::words(excerpt(&line.text)),
            ]
        };
        Table {
            title: title("Waiting", longest.len(), total),
            headings: vec!["Board time", "Line", "Source"],
            rows: longest.into_iter().map(row).collect(),
        }
    }

    fn place_cell(&self, place: Option<Location>) -> Cell {
        let text = place.map_or("-".into(), |place| self.place_name(place));
        let order = place.map_or(0, |place| (place.file as u128) << 32 | place.line as u128);
        Cell {
            text,
            value: Some(order),
            link: place,
        }
    }

    /// Finds the ranges of lines in which nothing executable ran.
    fn never_run_ranges(&self) -> Vec<LineRange> {
        let mut ranges: Vec<LineRange> = Vec::new();
        let mut in_range = false;
        for (place, line) in self.lines().filter(|(_, line)| line.executable) {
            if !line.never_ran() {
                in_range = false;
                continue;
            }
            match ranges.last_mut() {
                Some(range) if in_range && range.first.file == place.file => {
                    range.last_line = place.line;
                }
                _ => ranges.push(LineRange {
                    first: place,
                    last_line: place.line,
                }),
            }
            in_range = true;
        }
        ranges
    }

    fn range_cell(&self, range: &LineRange) -> Cell {
        let mut text = self.place_name(range.first);
        if range.last_line > range.first.line {
            text += &format!("-{}", range.last_line);
        }
        Cell {
            text,
            value: None,
            link: Some(range.first),
        }
    }

    /// Lists the first `limit` ranges of lines that never ran, if there are any.
    pub(crate) fn never_run_list(&self, limit: usize) -> Option<NeverRun> {
        let all = self.never_run_ranges();
        if all.is_empty() {
            return None;
        }
        let listed = all.iter().take(limit);
        let mut ranges: Vec<Cell> = listed.map(|range| self.range_cell(range)).collect();
        if all.len() > limit {
            let left_out = grouped((all.len() - limit) as u64);
            ranges.push(Cell::words(format!("and {left_out} more stretches")));
        }
        let count = |test: fn(&LineProfile) -> bool| {
            grouped(self.lines().filter(|(_, line)| test(line)).count() as u64)
        };
        let never_ran = count(LineProfile::never_ran);
        let executable = count(|line| line.executable);
        let title = format!("Lines never run ({never_ran} of {executable})");
        Some(NeverRun { title, ranges })
    }
}

/// Keeps the items that rank within `limit` by count or by time, with the highest count first.
/// `weight` gives an item's count and its time.
fn hottest<T>(mut items: Vec<T>, limit: usize, weight: impl Fn(&T) -> (u64, Duration)) -> Vec<T> {
    items.sort_by_key(|item| Reverse(weight(item)));
    let time_at = |rank: usize| weight(&items[rank]).1;
    let mut slowest: Vec<usize> = (0..items.len())
        .filter(|&rank| !time_at(rank).is_zero())
        .collect();
    slowest.sort_by_key(|&rank| Reverse(time_at(rank)));
    slowest.truncate(limit);
    slowest.sort_unstable();
    let is_kept = |rank: usize| rank < limit || slowest.binary_search(&rank).is_ok();
    items
        .into_iter()
        .enumerate()
        .filter(|&(rank, _)| is_kept(rank))
        .map(|(_, item)| item)
        .collect()
}

/// Returns the `limit` items with the longest times, longest first, and how many there were.
fn longest<T>(
    items: impl Iterator<Item = T>,
    limit: usize,
    time: impl Fn(&T) -> Duration,
) -> (Vec<T>, usize) {
    let mut items: Vec<T> = items.collect();
    let total = items.len();
    items.sort_by_key(|item| Reverse(time(item)));
    items.truncate(limit);
    (items, total)
}

/// The first headings of a table of the board's times. A run that draws nothing needs no column
/// for that.
fn board_headings(run: BoardShares) -> Vec<&'static str> {
    let mut headings = vec!["Board time", "Share"];
    headings.extend((!run.drawing.is_zero()).then_some("Drawing"));
    headings
}

fn board_cells(time: BoardShares, run: BoardShares) -> Vec<Cell> {
    let mut cells = vec![
        Cell::board_time(time.work()),
        Cell::share(time.work().as_nanos(), run.work().as_nanos()),
    ];
    cells.extend((!run.drawing.is_zero()).then(|| Cell::board_time(time.drawing)));
    cells
}

/// A table's title, which says how many rows are shown if some were left out.
fn title(name: &str, shown: usize, total: usize) -> String {
    if shown >= total {
        return name.into();
    }
    let shown = grouped(shown as u64);
    let total = grouped(total as u64);
    format!("{name} ({shown} of {total})")
}

fn counter_table(group: &CounterGroup) -> Table {
    let row =
        |(name, value): &(String, u64)| vec![Cell::count(*value), Cell::words(printable(name))];
    Table {
        title: printable(&group.name),
        headings: vec!["Count", "Name"],
        rows: group.counters.iter().map(row).collect(),
    }
}
