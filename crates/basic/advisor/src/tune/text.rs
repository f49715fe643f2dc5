//! Writes the advice as text for a person to read.

use super::{Advice, Excerpt, Plan};
use hotline_board::FIRMWARE_VERSION;
use hotline_report::wording::{grouped, percent, printable};

const MAX_ROWS: usize = 20;
const MAX_COMMANDS: usize = 6;

fn kilobytes(bytes: u32) -> String {
    format!("{:.1} KB", f64::from(bytes) / 1024.0)
}

/// Adds a line that says how many of `count` rows were left out, if any were.
fn note_omitted(lines: &mut Vec<String>, count: usize) {
    if count > MAX_ROWS {
        let omitted = count - MAX_ROWS;
        lines.push(format!("  and {omitted} more, which --json lists"));
    }
}

impl Advice {
    pub fn text(&self) -> String {
        let parts = [
            self.summary(),
            self.rejections(),
            self.names(),
            self.lines_to_paste(),
            self.warning_lines(),
        ];
        let parts = parts.iter().filter(|lines| !lines.is_empty());
        let parts = parts.map(|lines| {
            lines
                .iter()
                .map(|line| printable(line) + "\n")
                .collect::<String>()
        });
        parts.collect::<Vec<_>>().join("\n")
    }

    fn share(&self, count: u64) -> String {
        percent(count.into(), self.statements.into())
    }

    fn location(&self, excerpt: &Excerpt) -> String {
        if excerpt.file == self.file {
            format!("line {}", excerpt.line)
        } else {
            format!("{}:{}", excerpt.file, excerpt.line)
        }
    }

    fn summary(&self) -> Vec<String> {
        let board = self.board;
        let all = grouped(self.statements);
        let mut lines = vec![format!("Tuning {} for {board}", self.file)];
        if !self.has_cache {
            lines.push(format!(
                "The {board} build has no trace cache: it interprets all {all} statements that ran."
            ));
            return lines;
        }
        let served = self.served;
        lines.push(format!(
            "The cache would serve {} of the {all} statements that ran ({}).",
            grouped(served),
            self.share(served)
        ));
        if self.servable - served > self.statements / 100 {
            lines.push(format!(
                "With more RAM it would serve {}.",
                self.share(self.servable)
            ));
            lines.push(
                "Move the hot loops into small SUBs, so that OPTION CACHE SUB can leave the rest out.".into(),
            );
        }
        let commands = self
            .uncached_commands
            .iter()
            .take(MAX_COMMANDS)
            .filter(|command| command.count > self.statements / 1000);
        let commands: Vec<_> = commands
            .map(|command| format!("{} {}", command.name, self.share(command.count)))
            .collect();
        if !commands.is_empty() {
            lines.push(format!(
                "Of kinds that are never cached: {}.",
                commands.join(", ")
            ));
        }
        lines
    }

    fn rejections(&self) -> Vec<String> {
        let Some(hottest) = self.rejected.first() else {
            return Vec::new();
        };
        let mut lines = vec!["Rejected statements, hottest first".to_owned()];
        let width = grouped(hottest.count).len();
        for rejected in self.rejected.iter().take(MAX_ROWS) {
            let count = grouped(rejected.count);
            let share = self.share(rejected.count);
            let statement = &rejected.statement;
            let indent = " ".repeat(width + 12);
            lines.push(format!(
                "  {count:>width$}  {share:>6}  {}: {}",
                self.location(statement),
                statement.text
            ));
            lines.push(format!("{indent}reason: {}", rejected.reason));
            lines.extend(rejected.rewrite.iter().map(|edit| {
                if edit.old.text == statement.text {
                    format!("{indent}cached as: {}", edit.replacement)
                } else {
                    format!(
                        "{indent}cached with {} in place of {} on {}",
                        edit.replacement,
                        edit.old.text,
                        self.location(&edit.old)
                    )
                }
            }));
        }
        note_omitted(&mut lines, self.rejected.len());
        lines
    }

    fn names(&self) -> Vec<String> {
        if self.collisions.is_empty() {
            return Vec::new();
        }
        let mut lines = vec!["Name collisions".to_owned()];
        for collision in self.collisions.iter().take(MAX_ROWS) {
            let table = match &collision.routine {
                Some(routine) => format!("locals of {routine}"),
                None => "globals".into(),
            };
            lines.push(format!("  {table}: {}", collision.names.join(", ")));
        }
        note_omitted(&mut lines, self.collisions.len());
        lines
    }

    fn lines_to_paste(&self) -> Vec<String> {
        if self.options.is_empty() {
            return vec!["There are no OPTION lines to suggest.".into()];
        }
        let mut lines = vec![
            "Paste at the top of the program, in place of any such lines that it has".to_owned(),
        ];
        lines.extend(self.options.iter().map(|option| format!("  {option}")));
        if let Some(left) = self.collisions_left {
            lines.push(format!(
                "That sharing of the name slots leaves {left} collisions."
            ));
        }
        if let Some(plan) = &self.cache {
            lines.extend(cost(plan));
        }
        lines
    }

    fn warning_lines(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for warning in &self.warnings {
            lines.push(format!(
                "warning: {}: the cache can change the result on firmware {FIRMWARE_VERSION:.2}",
                self.location(&warning.statement)
            ));
            lines.push(format!("    {}", warning.statement.text));
            lines.push(format!("  {}", warning.message));
            lines.push(format!("  help: {}", warning.help));
        }
        lines
    }
}

fn cost(plan: &Plan) -> Vec<String> {
    let ram = kilobytes(plan.ram_bytes);
    let free = kilobytes(plan.free_bytes);
    let mut lines = vec![
        format!(
            "The cache takes {ram} of RAM, of the {free} that the program's arrays and strings leave."
        ),
        format!(
            "{} of its {} slots are used; the rest are the margin for contested slots.",
            plan.slots_used, plan.slots
        ),
    ];
    if plan.is_restricted() {
        let note = "RAM is short for the whole program, so only its hottest part is let in.";
        lines.push(note.into());
    }
    lines
}
