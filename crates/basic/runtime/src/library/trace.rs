//! TRACE, which shows the numbers of the lines that run.

use crate::{Arguments, Builtin, Effect, Library, Result, Runtime, command, fail};
use hotline_syntax::{Program, StatementId, StatementKind};
use std::collections::VecDeque;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    command("TRACE {ON|OFF}", "Shows the number of each line as it starts.", switch).effect(Effect::Rebinds),
    command("TRACE LIST [count%]", "Shows the numbers of the last lines that ran.", list).effect(Effect::Rebinds),
];

const REMEMBERED: usize = 127;

pub struct Trace {
    pub(crate) is_on: bool,
    /// Whether the program has a TRACE LIST. The others do not pay for remembering lines.
    remembers: bool,
    lines: VecDeque<u32>,
}

impl Trace {
    pub fn new(program: &Program, library: &Library) -> Self {
        let remembers = program.statements.iter().any(|statement| {
            matches!(&statement.kind, StatementKind::Builtin(call)
                if library.get(call.builtin).signature.starts_with("TRACE LIST"))
        });
        Self {
            is_on: false,
            remembers,
            lines: VecDeque::new(),
        }
    }

    /// Whether [`Runtime::trace_statement`] must see each statement, so that none may be compiled.
    #[inline]
    pub fn is_watching(&self) -> bool {
        self.is_on | self.remembers
    }
}

impl Runtime {
    /// Notes the line, if the statement is the first on it.
    #[cold]
    pub fn trace_statement(&mut self, at: StatementId) -> Result<()> {
        let program = &self.program;
        let statement = self.program.statement(at);
        let place = program.source.locate(statement.span);
        let before = at
            .index()
            .checked_sub(1)
            .map(|before| program.source.locate(program.statements[before].span));
        let is_typed = self.lifecycle.is_typed && place.0 + 1 == program.source.files().len();
        if before == Some(place) || is_typed || matches!(statement.kind, StatementKind::Finish) {
            return Ok(());
        }
        if self.trace.lines.len() == REMEMBERED {
            self.trace.lines.pop_front();
        }
        self.trace.lines.push_back(place.1);
        if self.trace.is_on {
            self.show_line(place.1)
        } else {
            Ok(())
        }
    }

    fn show_line(&mut self, line: u32) -> Result<()> {
        self.print(format!("[{line}]").as_bytes())
    }
}

fn switch(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    runtime.trace.is_on = args.word(0) == Some(0);
    runtime.invalidate();
    Ok(())
}

fn list(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let count = args.int_in_or(0, 0, REMEMBERED as i64, REMEMBERED as i64)? as usize;
    let lines = runtime.trace.lines.clone();
    if lines.is_empty() && count > 0 {
        fail!("Lines are remembered only under TRACE ON, or in a program that has a TRACE LIST");
    }
    lines
        .iter()
        .skip(lines.len().saturating_sub(count))
        .try_for_each(|&line| runtime.show_line(line))
}
