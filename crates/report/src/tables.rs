//! The tables of a profile, which the text and the page each lay out in their own way.

use crate::wording::{duration, excerpt, grouped, percent, printable};
use crate::{CounterGroup, Line, Place, Profile, Routine, Verdict};
use std::cmp::Reverse;
use std::time::Duration;

pub struct Table {
    pub title: String,
    pub headings: Vec<&'static str>,
    pub rows: Vec<Vec<Cell>>,
}

#[derive(Default)]
pub struct Cell {
    /// Printable.
    pub text: String,
    /// What a number sorts by. Numbers align to the right.
    pub value: Option<u128>,
    pub link: Option<Place>,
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

    fn share(part: u128, whole: u128) -> Self {
        Self::number(percent(part, whole), part)
    }
}

impl Profile {
    /// The tables that have rows. Those of lines and routines keep the `most` with the highest counts,
    /// and the `most` with the longest times.
    pub(crate) fn tables(&self, most: usize) -> Vec<Table> {
        let counters = self.counters.iter().map(counter_table);
        let tables = [self.line_table(most), self.routine_table(most)]
            .into_iter()
            .chain(counters);
        tables.filter(|table| !table.rows.is_empty()).collect()
    }

    fn line_table(&self, most: usize) -> Table {
        let ran = self
            .lines()
            .filter(|(_, line)| line.count > 0 || !line.time.is_zero())
            .collect();
        let (hottest, of) = hottest(ran, most, |(_, line)| (line.count, line.time));
        let judged = hottest.iter().any(|(_, line)| line.verdict.is_some());
        let statements = self.statements();
        let sampled = self.sampled_time();
        let row = |(place, line): (Place, &Line)| {
            let mut cells = vec![
                Cell::count(line.count),
                Cell::share(line.count.into(), statements.into()),
                Cell::time(line.time),
                Cell::share(line.time.as_micros(), sampled.as_micros()),
                self.place_cell(Some(place)),
                Cell::words(excerpt(&line.text)),
            ];
            if judged {
                cells.push(Cell::words(
                    line.verdict
                        .as_ref()
                        .map(Verdict::words)
                        .unwrap_or_default(),
                ));
            }
            cells
        };
        let mut headings = vec!["Count", "Share", "Time", "Share", "Line", "Source"];
        headings.extend(judged.then_some("Cache"));
        Table {
            title: format!("Hottest lines{of}"),
            headings,
            rows: hottest.into_iter().map(row).collect(),
        }
    }

    fn routine_table(&self, most: usize) -> Table {
        let weight = |routine: &&Routine| (routine.statements, routine.total_time);
        let (hottest, of) = hottest(self.routines.iter().collect(), most, weight);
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
            title: format!("Routines{of}"),
            headings: vec!["Calls", "Statements", "Self", "Total", "Line", "Name"],
            rows: hottest.into_iter().map(row).collect(),
        }
    }

    fn place_cell(&self, place: Option<Place>) -> Cell {
        let text = place.map_or("-".into(), |place| self.place_name(place));
        let order = place.map_or(0, |place| (place.file as u128) << 32 | place.line as u128);
        Cell {
            text,
            value: Some(order),
            link: place,
        }
    }

    /// The first and last line of each stretch in which nothing executable ran.
    pub(crate) fn never_run(&self) -> Vec<(Place, usize)> {
        let mut stretches: Vec<(Place, usize)> = Vec::new();
        let mut open = false;
        for (place, line) in self.lines().filter(|(_, line)| line.executable) {
            match stretches.last_mut() {
                Some((first, last)) if open && line.never_ran() && first.file == place.file => {
                    *last = place.line
                }
                _ if line.never_ran() => stretches.push((place, place.line)),
                _ => {}
            }
            open = line.never_ran();
        }
        stretches
    }

    /// A heading and a name for each of the first `most` stretches, if any line never ran.
    pub(crate) fn never_run_list(&self, most: usize) -> Option<(String, Vec<Cell>)> {
        let stretches = self.never_run();
        let name = |&(first, last): &(Place, usize)| {
            let end = if last > first.line {
                format!("-{last}")
            } else {
                String::new()
            };
            Cell {
                text: self.place_name(first) + &end,
                value: None,
                link: Some(first),
            }
        };
        let mut names: Vec<Cell> = stretches.iter().take(most).map(name).collect();
        if stretches.len() > most {
            names.push(Cell::words(format!(
                "and {} more stretches",
                grouped((stretches.len() - most) as u64)
            )));
        }
        let count = |test: fn(&Line) -> bool| {
            grouped(self.lines().filter(|(_, line)| test(line)).count() as u64)
        };
        let title = format!(
            "Lines never run ({} of {})",
            count(Line::never_ran),
            count(|line| line.executable)
        );
        (!names.is_empty()).then_some((title, names))
    }
}

/// The items that rank within `most` by count or by time, highest count first, and words for a title
/// if some were left out.
fn hottest<T>(
    mut items: Vec<T>,
    most: usize,
    weight: impl Fn(&T) -> (u64, Duration),
) -> (Vec<T>, String) {
    let all = items.len();
    items.sort_by_key(|item| Reverse(weight(item)));
    let mut by_time: Vec<usize> = (0..all)
        .filter(|&rank| !weight(&items[rank]).1.is_zero())
        .collect();
    by_time.sort_by_key(|&rank| Reverse(weight(&items[rank]).1));
    by_time.truncate(most);
    by_time.sort_unstable();
    let is_kept = |rank: &usize| *rank < most || by_time.binary_search(rank).is_ok();
    let kept: Vec<T> = (0..)
        .zip(items)
        .filter(|(rank, _)| is_kept(rank))
        .map(|(_, item)| item)
        .collect();
    let of = format!(
        " ({} of {})",
        grouped(kept.len() as u64),
        grouped(all as u64)
    );
    let of = if kept.len() < all { of } else { String::new() };
    (kept, of)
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
