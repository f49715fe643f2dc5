//! The tables of a profile, which the text and the page each lay out in their own way.

use crate::wording::{duration, excerpt, grouped, percent, printable};
use crate::{CounterGroup, LineProfile, Location, Profile, Routine, Verdict};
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

    fn share(part: u128, total: u128) -> Self {
        Self::number(percent(part, total), part)
    }
}

impl Profile {
    /// Returns the tables that have rows. Those of lines and routines keep the `limit` rows with
    /// the highest counts, and the `limit` rows with the longest times.
    pub(crate) fn tables(&self, limit: usize) -> Vec<Table> {
        let mut tables = vec![self.line_table(limit), self.routine_table(limit)];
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
                let verdict = line.verdict.as_ref().map(Verdict::words);
                cells.push(Cell::words(verdict.unwrap_or_default()));
            }
            cells
        };
        let mut headings = vec!["Count", "Share", "Time", "Share", "Line", "Source"];
        if has_verdicts {
            headings.push("Cache");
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
