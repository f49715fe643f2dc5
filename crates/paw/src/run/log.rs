//! Errors and other messages, and the filters that decide where each goes.

use super::{Stream, Task};
use crate::syntax::{ParseError, Position};
use crate::value::Value;
use hotline_report::wording::{printable, printable_lines};
use std::collections::BTreeMap;

/// The calls shown of a long macro chain.
const LONGEST_CHAIN: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Trace,
    Info,
    Debug,
    Notice,
    Warn,
    Error,
    Fatal,
    /// A threshold that nothing reaches.
    None,
}

impl Level {
    const ALL: [(Self, &str); 8] = [
        (Self::Trace, "trace"),
        (Self::Info, "info"),
        (Self::Debug, "debug"),
        (Self::Notice, "notice"),
        (Self::Warn, "warn"),
        (Self::Error, "error"),
        (Self::Fatal, "fatal"),
        (Self::None, "none"),
    ];

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    /// From a name or a number.
    pub fn of(value: &Value) -> Option<Self> {
        match (value.as_number(), &*value.text().to_lowercase()) {
            (Some(number), _) => Self::ALL
                .get(usize::try_from(number as i64).ok()?)
                .map(|entry| entry.0),
            (_, "warning") => Some(Self::Warn),
            (_, "off") => Some(Self::None),
            (_, name) => Self::ALL
                .iter()
                .find(|entry| entry.1 == name)
                .map(|entry| entry.0),
        }
    }
}

#[derive(Clone)]
pub struct Filter {
    pub default: Level,
    /// Nothing lower passes.
    pub floor: Level,
    /// Everything from here up passes.
    pub force: Level,
    pub categories: BTreeMap<String, Level>,
}

impl Filter {
    fn passes(&self, level: Level, categories: &[&str]) -> bool {
        let reaches =
            |category: &&str| level >= *self.categories.get(*category).unwrap_or(&self.default);
        level >= self.force || (level >= self.floor && categories.iter().any(reaches))
    }
}

/// For `#err`, for `#debug` and for bubbles.
#[derive(Clone)]
pub struct Filters(pub [Filter; 3]);

impl Default for Filters {
    fn default() -> Self {
        let filter = |default, force| Filter {
            default,
            floor: Level::Trace,
            force,
            categories: BTreeMap::new(),
        };
        Self([
            filter(Level::Warn, Level::Fatal),
            filter(Level::None, Level::None),
            filter(Level::None, Level::None),
        ])
    }
}

impl Task<'_> {
    #[cold]
    pub fn log_error(&mut self, category: &str, message: &str) {
        self.log(
            Level::Error,
            &[category],
            &printable_lines(message),
            Some(self.at),
        );
    }

    #[cold]
    pub fn log_warning(&mut self, category: &str, message: &str) {
        self.log(
            Level::Warn,
            &[category],
            &printable_lines(message),
            Some(self.at),
        );
    }

    #[cold]
    pub fn log_parse_error(&mut self, error: &ParseError) {
        let message = format!("Parse error: {}", error.message);
        let excerpt = self.world.sources.borrow().excerpt(error.at, error.width);
        let text = self.describe(Level::Fatal, &["parse"], &message, Some(error.at)) + &excerpt;
        self.deliver(Level::Fatal, &["parse"], &message, printable_lines(&text));
    }

    pub fn log(&mut self, level: Level, categories: &[&str], message: &str, at: Option<Position>) {
        let text = self.describe(level, categories, message, at);
        self.deliver(level, categories, message, text);
    }

    fn deliver(&mut self, level: Level, categories: &[&str], message: &str, text: String) {
        self.world.note_effect();
        if self.is_speculating {
            return;
        }
        let [to_errors, to_debug, to_bubbles] = self
            .frame
            .environment
            .filters
            .borrow()
            .0
            .each_ref()
            .map(|filter| filter.passes(level, categories));
        if to_errors {
            let chain = if self.world.options.macro_chains {
                self.macro_chain()
            } else {
                String::new()
            };
            self.emit("#err", Stream::Errors, &format!("{text}{chain}\n"));
        }
        if to_debug {
            self.emit("#debug", Stream::Output, &format!("{text}\n"));
        }
        if to_bubbles {
            let flavours = categories
                .iter()
                .map(|category| format!("{}_{category}", level.name()).into())
                .collect();
            self.add_bubble(flavours, message.into(), true, text.into());
        }
    }

    pub(super) fn describe(
        &self,
        level: Level,
        categories: &[&str],
        message: &str,
        at: Option<Position>,
    ) -> String {
        let categories = categories.join("+");
        let severity = level.min(Level::Error).name().to_uppercase();
        let mut text = match level {
            Level::Trace | Level::Info | Level::Debug => {
                format!("[{severity}:{categories}] {message}")
            }
            _ => format!("[PawScript:{categories} {severity}] {message}"),
        };
        let sources = self.world.sources.borrow();
        if let Some(place) = at.map(|at| sources.locate(at)) {
            text += &format!(
                "\n  at line {}, column {} in {}",
                place.line,
                place.column,
                printable(place.name)
            );
        }
        text
    }

    /// Empty outside any macro.
    pub(super) fn macro_chain(&self) -> String {
        let sources = self.world.sources.borrow();
        let mut text = String::new();
        for (index, (frame, callee)) in self.open_calls().take(LONGEST_CHAIN).enumerate() {
            let indent = "  ".repeat(index + 1);
            text += if index == 0 {
                "\n\nMacro call chain:"
            } else {
                ""
            };
            text += &format!("\n{indent}→ macro \"{}\"", callee.shown_name());
            text += &format!(
                "\n{indent}  defined in {}",
                sources.describe(callee.defined_at())
            );
            text += &format!(
                "\n{indent}  called from {}",
                sources.describe(frame.called_at)
            );
        }
        match self.open_calls().skip(LONGEST_CHAIN).count() {
            0 => printable_lines(&text),
            more => format!("{}\n  ... and {more} more", printable_lines(&text)),
        }
    }
}
