//! The growing list of statements, whose jumps are patched as their targets are reached.

use super::for_loops::UnclosedLoop;
use crate::{Cause, Span, Statement, StatementId, StatementKind, SyntaxError};

pub(super) struct StatementList {
    /// The number of the first statement.
    pub first: u32,
    pub statements: Vec<Statement>,
    /// The FORs whose routines have ended without their NEXTs.
    pub unclosed_loops: Vec<UnclosedLoop>,
    /// The image offsets of the IFs, ELSEIFs and SELECTs whose blocks have no end.
    pub unended_blocks: Vec<u32>,
}

/// The two jumps out of a loop's body.
#[derive(Clone, Copy)]
pub(super) enum LoopJump {
    Exit,
    Continue,
}

/// Makes a statement that has no text of its own.
pub(super) fn implied(span: Span, kind: StatementKind) -> Statement {
    Statement {
        kind,
        span,
        command: "",
        counted: false,
        continues: false,
        routine: None,
        image_offset: 0,
    }
}

/// Makes a jump whose target is not yet known.
pub(super) fn skip() -> StatementKind {
    StatementKind::Skip {
        to: StatementId(0),
        closes: Box::default(),
    }
}

impl StatementList {
    pub fn next_id(&self) -> StatementId {
        StatementId(self.first + self.statements.len() as u32)
    }

    pub fn get(&mut self, id: StatementId) -> &mut Statement {
        &mut self.statements[(id.0 - self.first) as usize]
    }

    /// Sets where a statement jumps to, unless it is invalid.
    pub fn patch(&mut self, id: StatementId, target: StatementId) {
        match &mut self.get(id).kind {
            StatementKind::If { otherwise: to, .. }
            | StatementKind::Skip { to, .. }
            | StatementKind::Do { exit: to, .. } => *to = target,
            _ => {}
        }
    }

    /// Makes a statement invalid because its block is incomplete. An earlier error is kept.
    pub fn fail(&mut self, id: StatementId, message: &str) {
        self.fail_because(id, message, Cause::Block);
    }

    /// Does the same as [`Self::fail`] to the test that opens a block, and notes where it is.
    pub fn fail_unended(&mut self, id: StatementId, message: &str) {
        let statement = self.get(id);
        if !matches!(statement.kind, StatementKind::Invalid(_)) {
            let offset = statement.image_offset;
            self.unended_blocks.push(offset);
        }
        self.fail(id, message);
    }

    /// Does the same as [`Self::fail`], with a more specific cause.
    pub fn fail_because(&mut self, id: StatementId, message: &str, cause: Cause) {
        let statement = self.get(id);
        if !matches!(statement.kind, StatementKind::Invalid(_)) {
            let error = SyntaxError::new(message, statement.span).because(cause);
            statement.kind = StatementKind::Invalid(error);
        }
    }
}
