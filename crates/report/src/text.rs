//! The report for a terminal.

use crate::Profile;
use crate::tables::{NeverRun, Table};

const MAX_ROWS: usize = 15;
const MAX_RANGES: usize = 40;
const RANGES_PER_ROW: usize = 8;

impl Profile {
    pub fn text(&self) -> String {
        let mut lines = vec![self.title()];
        lines.extend(self.summary());
        for table in self.tables(MAX_ROWS) {
            lines.extend([String::new(), table.title.clone()]);
            lines.extend(aligned(&table));
        }
        if let Some(NeverRun { title, ranges }) = self.never_run_list(MAX_RANGES) {
            let names: Vec<&str> = ranges.iter().map(|cell| cell.text.as_str()).collect();
            lines.extend([String::new(), title]);
            for row in names.chunks(RANGES_PER_ROW) {
                lines.push(format!("  {}", row.join("  ")));
            }
        }
        lines.join("\n") + "\n"
    }
}

/// Lays a table out in columns, with numbers aligned to the right.
fn aligned(table: &Table) -> Vec<String> {
    let mut rows = vec![table.headings.clone()];
    for row in &table.rows {
        rows.push(row.iter().map(|cell| cell.text.as_str()).collect());
    }
    let mut lines = vec![String::new(); rows.len()];
    for (column, first) in table.rows[0].iter().enumerate() {
        let width = rows
            .iter()
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0);
        for (line, row) in lines.iter_mut().zip(&rows) {
            let text = row[column];
            let padding = " ".repeat(width - text.chars().count());
            line.push_str("  ");
            if first.value.is_some() {
                line.extend([&padding, text]);
            } else {
                line.extend([text, &padding]);
            }
        }
    }
    lines.iter().map(|line| line.trim_end().into()).collect()
}
