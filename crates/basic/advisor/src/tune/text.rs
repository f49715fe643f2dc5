//! Writes the advice as text for a person to read.

use super::{Advice, Change, Excerpt, Plan, Predicted, Rule};
use hotline_board::Firmware;
use hotline_report::wording::{duration, grouped, percent, printable};
use std::time::Duration;

const MAX_ROWS: usize = 20;
const MAX_REJECTED: usize = 5;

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

fn time(microseconds: u64) -> String {
    duration(Duration::from_micros(microseconds.max(1)))
}

fn times(predicted: Predicted) -> String {
    let Predicted {
        before_us,
        after_us,
        waiting_us,
        ..
    } = predicted;
    let [before, after] = [before_us, after_us].map(|all| all.saturating_sub(waiting_us));
    let mut line = format!("{} as written", time(before));
    if after_us != before_us {
        let speed = before as f64 / after.max(1) as f64;
        line += &format!(
            ", and {} with this advice ({speed:.2} times as fast)",
            time(after)
        );
    }
    if waiting_us > 0 {
        line += &format!(", besides {} of waiting", time(waiting_us));
    }
    line
}

impl Advice {
    pub fn text(&self) -> String {
        let mut parts = Vec::new();
        for advice in self.of_each_program() {
            parts.extend([
                advice.summary(),
                advice.line_to_type(),
                advice.lines_to_paste(),
                advice.change_lines("Changes, by time saved", &advice.changes),
                advice.change_lines("Hints, which need your judgement", &advice.hints),
                advice.rejections(),
                advice.lines_on_text(),
                advice.warning_lines(),
            ]);
        }
        if !self.programs.is_empty() {
            parts.push(vec![format!("The whole run: {}.", times(self.whole_run()))]);
        }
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
        let mut title = format!(
            "Tuning {} for {board} at {} MHz",
            self.file, self.predicted.mhz
        );
        if self.firmware != Firmware::default() {
            title += &format!(", firmware {}", self.firmware);
        }
        let mut lines = vec![title, format!("Predicted time: {}.", times(self.predicted))];
        if let Some(compiler) = &self.compiler {
            lines.push(format!(
                "OPTION COMPILE has code for {} of the {} statements that ran ({}), before any rewrite.",
                grouped(compiler.code),
                grouped(compiler.ran),
                percent(compiler.code.into(), compiler.ran.into())
            ));
        }
        match (&self.cache, self.cache_saving_us) {
            _ if !self.firmware.has_trace_cache() => {}
            _ if !self.has_cache => lines.push(format!(
                "The {board} build has no trace cache: it interprets all {all} statements that ran."
            )),
            (Some(_), _) => lines.push(format!(
                "The cache would serve {} of the {all} statements that ran ({}), before any rewrite.",
                grouped(self.served),
                self.share(self.served)
            )),
            (None, Some(saving @ ..0)) => lines.push(format!("Leave the cache off: it would cost {}.", time(saving.unsigned_abs()))),
            (None, Some(_)) => lines.push("Leave the cache off: it would save too little to be sure of.".into()),
            (None, None) if self.notes.is_empty() => lines.push(
                "Leave the cache off: the heap has no room for one, or it could change a result.".into(),
            ),
            (None, None) => {}
        }
        lines.extend(self.notes.iter().cloned());
        lines
    }

    fn change_lines(&self, heading: &str, changes: &[Change]) -> Vec<String> {
        let mut lines = Vec::new();
        for change in changes.iter().take(MAX_ROWS) {
            let saving = match change.saves_us {
                saving @ 1.. => time(saving.unsigned_abs()),
                _ => "needed".into(),
            };
            let rules: Vec<_> = change
                .rules
                .iter()
                .copied()
                .map(Rule::description)
                .collect();
            lines.push(format!(
                "  {saving:>8}  {}: {}",
                self.location(&change.place),
                rules.join("; ")
            ));
            let indent = " ".repeat(12);
            let old = if change.new_lines.is_empty() {
                ""
            } else {
                "- "
            };
            lines.extend(
                change
                    .old_lines
                    .iter()
                    .map(|line| format!("{indent}{old}{line}")),
            );
            lines.extend(
                change
                    .new_lines
                    .iter()
                    .map(|line| format!("{indent}+ {line}")),
            );
            lines.extend(
                change
                    .message
                    .iter()
                    .map(|message| format!("{indent}{message}.")),
            );
        }
        note_omitted(&mut lines, changes.len());
        if !lines.is_empty() {
            lines.insert(0, heading.into());
        }
        lines
    }

    /// Lists the slowest statements that the cache rejects and that no change deals with.
    fn rejections(&self) -> Vec<String> {
        let work = self
            .predicted
            .before_us
            .saturating_sub(self.predicted.waiting_us);
        let rejected = self.rejected.iter();
        let rejected = rejected
            .filter(|rejected| rejected.rewrite.is_empty() && rejected.time_us > work / 100);
        let mut lines = Vec::new();
        for rejected in rejected.take(MAX_REJECTED) {
            let statement = &rejected.statement;
            lines.push(format!(
                "  {:>8}  {}: {}",
                time(rejected.time_us),
                self.location(statement),
                statement.text
            ));
            lines.push(format!("{}reason: {}", " ".repeat(12), rejected.reason));
        }
        if !lines.is_empty() {
            lines.insert(
                0,
                "Statements that the cache rejects, by the time that they take".into(),
            );
        }
        lines
    }

    fn line_to_type(&self) -> Vec<String> {
        let Some(compiler) = self.compiler.as_ref().filter(|compiler| !compiler.is_on) else {
            return Vec::new();
        };
        vec![
            "Type once at the board's prompt, not in the program".into(),
            "  Option Compile On".into(),
            format!(
                "That alone brings the work down to {}. All times below are with it.",
                time(compiler.work_us)
            ),
        ]
    }

    /// Lists the slowest statements that are not compiled.
    fn lines_on_text(&self) -> Vec<String> {
        let Some(compiler) = &self.compiler else {
            return Vec::new();
        };
        let all = compiler.left_as_text.iter();
        let hot: Vec<_> = all
            .filter(|it| it.count > 1 && it.time_us > compiler.work_us / 200)
            .collect();
        let indent = " ".repeat(12);
        let mut lines = Vec::new();
        for left in hot.iter().take(MAX_ROWS) {
            let place = self.location(&left.statement);
            let text = &left.statement.text;
            lines.push(format!("  {:>8}  {place}: {text}", time(left.time_us)));
            lines.push(format!("{indent}reason: {}", left.reason));
            let help = if left.rewrite.is_empty() {
                left.help
            } else {
                "It is compiled after the change above"
            };
            lines.push(format!("{indent}{help}."));
        }
        note_omitted(&mut lines, hot.len());
        if !lines.is_empty() {
            let heading = "Statements that stay text, by the time that they take";
            lines.insert(0, heading.into());
        }
        lines
    }

    fn lines_to_paste(&self) -> Vec<String> {
        if self.options.is_empty() {
            return Vec::new();
        }
        let place = if self.loads_library {
            "after LIBRARY LOAD"
        } else {
            "at the top of the program"
        };
        let mut lines = vec![format!(
            "Put {place}, in place of any such lines that it has"
        )];
        lines.extend(self.options.iter().map(|option| format!("  {option}")));
        if self.collisions_left.is_some() {
            lines.push("OPTION LOCAL VARIABLES stays in force until the board restarts.".into());
        }
        if let Some(plan) = &self.cache {
            lines.extend(cost(plan));
            if self
                .changes
                .iter()
                .any(|change| change.rules.contains(&Rule::KeepFromCache))
            {
                lines.push("The cache is safe only with the changes below that keep it from changing a result.".into());
            }
        }
        lines
    }

    fn warning_lines(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for warning in &self.warnings {
            lines.push(format!(
                "warning: {}: the cache can change the result on firmware {}",
                self.location(&warning.statement),
                Firmware::V6_03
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
        format!("The cache takes {ram} of RAM, of the {free} that the program leaves."),
        format!(
            "{} of its {} slots are used; the rest are the margin for contested slots.",
            plan.slots_used, plan.slots
        ),
    ];
    if plan.is_restricted() {
        let note = "The rest is kept out: it would gain nothing, lack room, or get another result.";
        lines.push(note.into());
    }
    lines
}
