//! Errors and other messages, and the filters that decide where each goes.

use super::{Stream, Task};
use crate::syntax::{ParseError, Position};
use crate::value::Value;
use hotline_report::wording::{printable, printable_lines};
use std::collections::BTreeMap;

/// The limit on the calls that are shown of a macro chain.
const MAX_CHAIN_LENGTH: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum LogLevel {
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

impl LogLevel {
    /// The levels, in the order of the numbers that a script may give for them.
    const ALL: [Self; 8] = [
        Self::Trace,
        Self::Info,
        Self::Debug,
        Self::Notice,
        Self::Warn,
        Self::Error,
        Self::Fatal,
        Self::None,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Trace => "trace",
            Self::Info => "info",
            Self::Debug => "debug",
            Self::Notice => "notice",
            Self::Warn => "warn",
            Self::Error => "error",
            Self::Fatal => "fatal",
            Self::None => "none",
        }
    }

    /// Reads a level from its name or its number.
    pub fn of(value: &Value) -> Option<Self> {
        if let Some(number) = value.as_number() {
            let index = usize::try_from(number as i64).ok()?;
            return Self::ALL.get(index).copied();
        }
        match &*value.text().to_lowercase() {
            "warning" => Some(Self::Warn),
            "off" => Some(Self::None),
            name => Self::ALL.into_iter().find(|level| level.name() == name),
        }
    }
}

#[derive(Clone)]
pub struct Filter {
    /// The threshold of a category that has none of its own.
    pub default: LogLevel,
    /// No message below this level passes, unless it is forced.
    pub floor: LogLevel,
    /// Every message of this level or above passes.
    pub force: LogLevel,
    pub categories: BTreeMap<String, LogLevel>,
}

impl Filter {
    fn passes(&self, level: LogLevel, categories: &[&str]) -> bool {
        let reaches =
            |category: &&str| level >= *self.categories.get(*category).unwrap_or(&self.default);
        level >= self.force || (level >= self.floor && categories.iter().any(reaches))
    }
}

/// Where a logged message can go.
#[derive(Clone, Copy)]
pub enum LogSink {
    /// The channel `#err`.
    Errors,
    /// The channel `#debug`.
    Debug,
    Bubbles,
}

/// The filter of each [`LogSink`].
#[derive(Clone)]
pub struct Filters {
    errors: Filter,
    debug: Filter,
    bubbles: Filter,
}

impl Filters {
    pub fn of(&self, sink: LogSink) -> &Filter {
        match sink {
            LogSink::Errors => &self.errors,
            LogSink::Debug => &self.debug,
            LogSink::Bubbles => &self.bubbles,
        }
    }

    pub fn of_mut(&mut self, sink: LogSink) -> &mut Filter {
        match sink {
            LogSink::Errors => &mut self.errors,
            LogSink::Debug => &mut self.debug,
            LogSink::Bubbles => &mut self.bubbles,
        }
    }
}

impl Default for Filters {
    fn default() -> Self {
        let filter = |default, force| Filter {
            default,
            floor: LogLevel::Trace,
            force,
            categories: BTreeMap::new(),
        };
        Self {
            errors: filter(LogLevel::Warn, LogLevel::Fatal),
            debug: filter(LogLevel::None, LogLevel::None),
            bubbles: filter(LogLevel::None, LogLevel::None),
        }
    }
}

impl Task<'_> {
    #[cold]
    pub fn log_error(&mut self, category: &str, message: &str) {
        let message = printable_lines(message);
        self.log(LogLevel::Error, &[category], &message, Some(self.at));
    }

    #[cold]
    pub fn log_warning(&mut self, category: &str, message: &str) {
        let message = printable_lines(message);
        self.log(LogLevel::Warn, &[category], &message, Some(self.at));
    }

    #[cold]
    pub fn log_parse_error(&mut self, error: &ParseError) {
        let message = format!("Parse error: {}", error.message);
        let excerpt = self.shared.sources.borrow().excerpt(error.at, error.width);
        let text = self.describe(LogLevel::Fatal, &["parse"], &message, Some(error.at)) + &excerpt;
        self.deliver(
            LogLevel::Fatal,
            &["parse"],
            &message,
            printable_lines(&text),
        );
    }

    pub fn log(
        &mut self,
        level: LogLevel,
        categories: &[&str],
        message: &str,
        at: Option<Position>,
    ) {
        let text = self.describe(level, categories, message, at);
        self.deliver(level, categories, message, text);
    }

    fn deliver(&mut self, level: LogLevel, categories: &[&str], message: &str, text: String) {
        self.shared.note_effect();
        if self.is_speculating {
            return;
        }
        let filters = self.frame.environment.filters.borrow();
        let to_errors = filters.errors.passes(level, categories);
        let to_debug = filters.debug.passes(level, categories);
        let to_bubbles = filters.bubbles.passes(level, categories);
        drop(filters);
        if to_errors {
            let chain = if self.shared.options.macro_chains {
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
        level: LogLevel,
        categories: &[&str],
        message: &str,
        at: Option<Position>,
    ) -> String {
        let categories = categories.join("+");
        let severity = level.min(LogLevel::Error).name().to_uppercase();
        let mut text = match level {
            LogLevel::Trace | LogLevel::Info | LogLevel::Debug => {
                format!("[{severity}:{categories}] {message}")
            }
            _ => format!("[PawScript:{categories} {severity}] {message}"),
        };
        let sources = self.shared.sources.borrow();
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

    /// Describes the open macro calls. The text is empty outside any macro.
    pub(super) fn macro_chain(&self) -> String {
        let sources = self.shared.sources.borrow();
        let mut text = String::new();
        for (index, (frame, callee)) in self.open_calls().take(MAX_CHAIN_LENGTH).enumerate() {
            let indent = "  ".repeat(index + 1);
            if index == 0 {
                text += "\n\nMacro call chain:";
            }
            let defined_at = sources.describe(callee.defined_at());
            let called_at = sources.describe(frame.called_at);
            text += &format!("\n{indent}→ macro \"{}\"", callee.shown_name());
            text += &format!("\n{indent}  defined in {defined_at}");
            text += &format!("\n{indent}  called from {called_at}");
        }
        match self.open_calls().skip(MAX_CHAIN_LENGTH).count() {
            0 => printable_lines(&text),
            more => format!("{}\n  ... and {more} more", printable_lines(&text)),
        }
    }
}
