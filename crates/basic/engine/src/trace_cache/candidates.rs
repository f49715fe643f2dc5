//! Which statements come to the cache at all, and under which flag.

use crate::idle::written_condition;
use hotline_board::cache_flags;
use hotline_runtime::Runtime;
use hotline_runtime::storage::ShapeId;
use hotline_syntax::{
    Expression, LoopTest, Program, RestorePoint, Select, Statement, StatementId, StatementKind,
    Target, Variable,
};

#[derive(Clone, Copy)]
pub(super) enum Candidate<'a> {
    Let(&'a Variable, &'a Expression),
    Inc(&'a Variable, Option<&'a Expression>),
    /// The condition of an IF, a DO or a LOOP. `ways` has where it leads if true, and then where if
    /// false.
    Condition {
        test: &'a Expression,
        ways: [StatementId; 2],
        of_loop: bool,
    },
    Select(&'a Select),
    /// GOTO, GOSUB, RESTORE, or the way out of a CASE.
    Jump {
        flag: u8,
        target: Option<&'a Target>,
    },
}

impl<'a> Candidate<'a> {
    #[inline]
    pub fn of(
        runtime: &Runtime,
        shape: ShapeId,
        at: StatementId,
        statement: &'a Statement,
    ) -> Option<Self> {
        let jump = |flag, target| Self::Jump { flag, target };
        let of_loop = |LoopTest { condition, until }: &'a LoopTest, body, exit| {
            let ways = if *until { [exit, body] } else { [body, exit] };
            let test = written_condition(runtime.library(), condition)?;
            Some(Self::Condition {
                test,
                ways,
                of_loop: true,
            })
        };
        Some(match &statement.kind {
            StatementKind::Let(variable, value) => Self::Let(variable, value),
            StatementKind::Inc(variable, step) => Self::Inc(variable, step.as_ref()),
            StatementKind::If {
                condition,
                otherwise,
            } => Self::Condition {
                test: condition,
                ways: [at.next(), *otherwise],
                of_loop: false,
            },
            StatementKind::Do {
                test: Some(test),
                exit,
            } => of_loop(test, at.next(), *exit)?,
            StatementKind::Loop {
                test: Some(test),
                body,
            } => of_loop(test, *body, at.next())?,
            StatementKind::Select(select) => Self::Select(select),
            StatementKind::Goto(target) | StatementKind::Gosub(target) => {
                jump(cache_flags::JUMP, Some(target))
            }
            StatementKind::Skip { .. } if statement.command.starts_with("Case") => {
                jump(cache_flags::JUMP, None)
            }
            StatementKind::Restore(RestorePoint::Fixed(target)) => {
                jump(cache_flags::RESTORE, Some(target))
            }
            StatementKind::Restore(RestorePoint::Named(label))
                if runtime.lookup(shape, label.name).is_none() =>
            {
                jump(cache_flags::RESTORE, None)
            }
            _ => return None,
        })
    }

    /// The cache flags of which any one lets the statement use the table.
    #[inline]
    pub fn flags(&self) -> u8 {
        match *self {
            Self::Let(..) => cache_flags::LET_NUMBER | cache_flags::LET_STRING,
            Self::Inc(..) => cache_flags::LET_NUMBER,
            Self::Condition { of_loop: true, .. } => cache_flags::LOOP,
            Self::Condition { .. } | Self::Select(_) => cache_flags::IF,
            Self::Jump { flag, .. } => flag,
        }
    }
}

/// Whether the statement lies between the THEN and the ELSE of a one-line IF. The firmware runs
/// that from a copy on its stack.
pub(super) fn is_before_else(program: &Program, at: StatementId) -> bool {
    let is_the_skip = |next: &Statement| {
        next.continues && !next.counted && matches!(next.kind, StatementKind::Skip { .. })
    };
    !program.statement(at).counted
        && program
            .statements
            .get(at.index() + 1)
            .is_some_and(is_the_skip)
}

/// Why a jump never comes to the table, if it does not.
pub(super) fn why_jump_is_bypassed(program: &Program, at: StatementId) -> Option<&'static str> {
    let statement = program.statement(at);
    let text = program.source.text(statement.span);
    if statement.counted || matches!(statement.kind, StatementKind::Restore(_)) {
        None
    } else if text.first().is_some_and(u8::is_ascii_digit) {
        Some("a line number without GOTO")
    } else {
        is_before_else(program, at).then_some("a jump between THEN and ELSE")
    }
}

/// The statement whose slot this one uses: a LOOP shares that of a DO which has the condition.
#[inline]
pub(super) fn owner_of_slot(program: &Program, at: StatementId) -> StatementId {
    if let StatementKind::Loop { body, .. } = program.statement(at).kind
        && let StatementKind::Do { test: Some(_), .. } = program.statements[body.index() - 1].kind
    {
        return StatementId(body.0 - 1);
    }
    at
}
