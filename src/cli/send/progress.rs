//! Shows how far a transfer has come, on standard error.

use hotline_desktop::tell;
use std::io::{self, IsTerminal, Write};

const BAR_WIDTH: usize = 30;

pub(super) struct Progress {
    total: usize,
    /// The percentage on the terminal, once the bar has been drawn.
    shown: Option<usize>,
}

impl Progress {
    pub fn new(total: usize, unit: &str) -> Self {
        tell(&format!("sending {total} {unit}"));
        Self { total, shown: None }
    }

    pub fn show(&mut self, done: usize) {
        let percent = (100 * done).checked_div(self.total).unwrap_or(100);
        if self.shown != Some(percent) && io::stderr().is_terminal() {
            let bar = "#".repeat(percent * BAR_WIDTH / 100);
            let _ = write!(io::stderr(), "\r[{bar:BAR_WIDTH$}] {percent:3} %");
            self.shown = Some(percent);
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.shown.is_some() {
            let _ = writeln!(io::stderr());
        }
    }
}
