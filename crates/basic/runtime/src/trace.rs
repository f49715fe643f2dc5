//! Shows and remembers the numbers of the lines that run, for TRACE.

use crate::{Library, Result, Role, Runtime};
use hotline_syntax::{Program, StatementId, StatementKind};
use std::collections::VecDeque;

/// How many line numbers TRACE LIST can show.
pub const MAX_REMEMBERED_LINES: usize = 127;

/// What stands for any line of the library, which has no number on the board.
const LIBRARY_LINE: u32 = 0;

pub struct Trace {
    pub is_on: bool,
    /// Whether the program has a TRACE LIST. The others do not pay for remembering lines.
    pub remembers: bool,
    pub lines: VecDeque<u32>,
}

impl Trace {
    pub(crate) fn new(program: &Program, library: &Library) -> Self {
        let remembers = library.uses_of(Role::ListsLines, program).next().is_some();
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
        let program = &self.state.program;
        let statement = self.state.program.statement(at);
        let place = program.source.locate(statement.span);
        let before = at
            .index()
            .checked_sub(1)
            .map(|before| program.source.locate(program.statements[before].span));
        let (file, line) = place;
        let is_typed = self.state.lifecycle.is_typed && file + 1 == program.source.files().len();
        if before == Some(place) || is_typed || matches!(statement.kind, StatementKind::Finish) {
            return Ok(());
        }
        let is_library = program.source.is_library(statement.span);
        let line = if is_library { LIBRARY_LINE } else { line };
        if self.state.trace.lines.len() == MAX_REMEMBERED_LINES {
            self.state.trace.lines.pop_front();
        }
        self.state.trace.lines.push_back(line);
        if self.state.trace.is_on && !is_library {
            self.show_line(line)
        } else {
            Ok(())
        }
    }

    pub fn show_line(&mut self, line: u32) -> Result<()> {
        match line {
            LIBRARY_LINE => self.print(b"[Lib]"),
            _ => self.print(format!("[{line}]").as_bytes()),
        }
    }
}
