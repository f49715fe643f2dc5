//! What OPTION COMPILE does with a program, and which statements it leaves as text.

use super::facts::Facts;
use super::prices::Prices;
use super::tuner::Proposal;
use super::{Edit, Excerpt};
use hotline_engine::board_time::BoardTime;
use hotline_engine::{TextReason, does_work};
use hotline_runtime::Compilation;
use hotline_syntax::{StatementId, StatementKind};
use serde::Serialize;
use std::cmp::Reverse;
use std::collections::BTreeMap;

#[derive(Serialize)]
pub struct CompilerAdvice {
    /// Whether the run had it on, so that the time as written is a compiled one.
    pub is_on: bool,
    /// The work of the program under it, before any change.
    pub work_us: u64,
    /// RAN and CODE, as MM.INFO(COMPILE) would give them.
    pub ran: u64,
    pub code: u64,
    /// Those that take longest come first.
    pub left_as_text: Vec<LeftAsText>,
}

#[derive(Serialize)]
pub struct LeftAsText {
    #[serde(flatten)]
    pub statement: Excerpt,
    pub count: u64,
    /// What its executions take while the rest is compiled.
    pub time_us: u64,
    pub reason: String,
    /// What to write instead, in words.
    pub help: &'static str,
    /// The edits with which it is compiled, if some are certain to give the same results.
    pub rewrite: Vec<Edit>,
}

pub(super) fn advice(
    facts: &Facts,
    prices: &Prices,
    time: &BoardTime,
    proposals: &[Proposal],
) -> CompilerAdvice {
    let mut ran = 0;
    let mut code = 0;
    for (statement, own) in facts.program.statements.iter().zip(&time.statements) {
        if statement.counted {
            ran += own.executions;
            code += own.compiled_executions;
        }
    }
    let work = time.statements.iter().map(|own| own.accelerated).sum();
    CompilerAdvice {
        is_on: matches!(facts.runtime.tuning().compilation, Compilation::Done(_)),
        work_us: prices.microseconds(work),
        ran,
        code,
        left_as_text: left_as_text(facts, prices, proposals),
    }
}

fn left_as_text(facts: &Facts, prices: &Prices, proposals: &[Proposal]) -> Vec<LeftAsText> {
    let program = facts.program;
    let mut by_owner = BTreeMap::<StatementId, (u64, f64, TextReason)>::new();
    for (at, statement) in facts.statements() {
        if facts.executions(at) > 0
            && does_work(statement)
            && !matches!(statement.kind, StatementKind::Invalid(_))
            && let Err(reason) = facts.compile_check(at).verdict(at)
        {
            let owner = by_owner.entry(owner_of(facts, at));
            let (count, cycles, _) = owner.or_insert((0, 0.0, reason));
            *count = facts.executions(at).max(*count);
            *cycles += prices.of(at).accelerated;
        }
    }
    let mut all = Vec::new();
    for (at, (count, cycles, reason)) in by_owner {
        let cure = proposals.iter().find(|it| it.compiled.contains(&at));
        let replacements = cure.iter().flat_map(|cure| &cure.replacements);
        all.push(LeftAsText {
            statement: Excerpt::new(program, program.statement(at).span),
            count,
            time_us: prices.microseconds(cycles),
            reason: reason.to_string(),
            help: reason.remedy(),
            rewrite: replacements.map(|it| Edit::new(program, it)).collect(),
        });
    }
    all.sort_by_key(|statement| Reverse(statement.time_us));
    all
}

/// Returns the statement whose text keeps this one from being compiled: a part's IF, a LOOP's DO,
/// a CASE's SELECT, or itself.
fn owner_of(facts: &Facts, at: StatementId) -> StatementId {
    let program = facts.program;
    let check = facts.compile_check(at);
    let mut owner = at;
    while program.statement(owner).continues && check.verdict(StatementId(owner.0 - 1)).is_err() {
        owner = StatementId(owner.0 - 1);
    }
    let statement = program.statement(owner);
    match &statement.kind {
        StatementKind::Loop {
            test: Some(test),
            body,
        } if test.condition.span.start < statement.span.start => StatementId(body.0 - 1),
        _ => check
            .select_of_case(owner)
            .map_or(owner, |(select, _)| select),
    }
}
