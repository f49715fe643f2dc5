//! Where a run's statements and its time went.

use std::time::Duration;

/// Where a run's statements and its time went. Counts are exact, and times are sampled from the
/// system's clock.
#[derive(Clone, Debug)]
pub struct Profile(pub(super) hotline_report::Profile);

/// A line that holds a statement.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Line<'a> {
    /// The program's name, or that of a file that it includes.
    pub file: &'a str,
    /// In the file, from 1.
    pub number: usize,
    /// The statements run on it.
    pub count: u64,
    /// Without the time of the routines that it calls.
    pub time: Duration,
}

/// A SUB or a FUNCTION.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Routine<'a> {
    /// Its name.
    pub name: &'a str,
    /// How often it was called.
    pub calls: u64,
    /// With the time of the routines that it calls.
    pub time: Duration,
}

impl Profile {
    /// In the order of the source, with the included files last.
    pub fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        self.0
            .lines()
            .filter(|(_, line)| line.executable)
            .map(|(place, line)| Line {
                file: &self.0.files[place.file].name,
                number: place.line,
                count: line.count,
                time: line.time,
            })
    }

    /// Those that were never called too.
    pub fn routines(&self) -> impl Iterator<Item = Routine<'_>> {
        self.0.routines.iter().map(|it| Routine {
            name: &it.name,
            calls: it.calls,
            time: it.total_time,
        })
    }

    /// The report that `hotline profile` prints.
    pub fn text(&self) -> String {
        self.0.text()
    }

    /// Everything, as `hotline profile --json` writes it.
    pub fn json(&self) -> String {
        self.0.json()
    }
}
