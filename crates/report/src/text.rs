//! The report for a terminal.

use crate::Profile;
use crate::tables::Table;

const MAX_ROWS: usize = 15;
const MAX_STRETCHES: usize = 40;
const STRETCHES_IN_A_ROW: usize = 8;

impl Profile {
    pub fn text(&self) -> String {
        let mut lines = vec![self.title()];
        lines.extend(self.summary());
        for table in self.tables(MAX_ROWS) {
            lines.extend([String::new(), table.title.clone()]);
            lines.extend(aligned(&table));
        }
        if let Some((title, stretches)) = self.never_run_list(MAX_STRETCHES) {
            let names: Vec<&str> = stretches.iter().map(|cell| cell.text.as_str()).collect();
            lines.extend([String::new(), title]);
            lines.extend(
                names
                    .chunks(STRETCHES_IN_A_ROW)
                    .map(|row| format!("  {}", row.join("  "))),
            );
        }
        lines.join("\n") + "\n"
    }
}

fn aligned(table: &Table) -> Vec<String> {
    let body = table
        .rows
        .iter()
        .map(|row| row.iter().map(|cell| cell.text.as_str()).collect());
    let rows: Vec<Vec<&str>> = [table.headings.clone()].into_iter().chain(body).collect();
    let mut lines = vec![String::new(); rows.len()];
    for (column, first) in table.rows[0].iter().enumerate() {
        let width = rows
            .iter()
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0);
        for (line, row) in lines.iter_mut().zip(&rows) {
            let padding = " ".repeat(width - row[column].chars().count());
            line.push_str("  ");
            line.extend(if first.value.is_some() {
                [&padding, row[column]]
            } else {
                [row[column], &padding]
            });
        }
    }
    lines.iter().map(|line| line.trim_end().into()).collect()
}
