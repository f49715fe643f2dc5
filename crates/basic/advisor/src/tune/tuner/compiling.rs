//! Prices the changes to whole statements and blocks that pay from firmware 7.00 on.

use super::{Proposal, Tuner, is_in_main_file};
use crate::tune::rewrites::Rule;
use crate::tune::rewrites::blocks::{self, IfChain};
use hotline_board::Change;
use hotline_board::costs::Term;
use hotline_engine::TextReason;
use hotline_engine::board_time::Service;
use hotline_syntax::{Select, StatementId, StatementKind};

impl Tuner<'_, '_> {
    /// Returns the change to a REM, to a loop's test or to a SELECT, if one is safe and pays.
    /// `cycles` has what each statement takes otherwise, and `line_of` the index of its line.
    pub(super) fn restructured(
        &self,
        at: StatementId,
        cycles: &[f64],
        line_of: &[usize],
    ) -> Option<Proposal> {
        let facts = self.facts;
        let statement = facts.program.statement(at);
        let line = &self.lines[line_of[at.index()]].line;
        if !facts.runtime.firmware().has(Change::Symbols) || line.statements != [at] {
            return None;
        }
        let reason = facts.compile_check(at).verdict(at).err()?;
        let proposal = match (&statement.kind, reason) {
            (_, TextReason::Rem) => self.apostrophe(at, cycles)?,
            _ if !facts.can_compile() => return None,
            (StatementKind::Select(select), TextReason::StringSelector) => {
                self.if_chain(at, select, cycles)?
            }
            (_, TextReason::CallIn(_)) => self.exit_do(at, cycles)?,
            _ => return None,
        };
        let is_free = |&at: &StatementId| {
            let line = &self.lines[line_of[at.index()]].line;
            line.is_plain
                && is_in_main_file(facts, line.span)
                && !self.frozen.contains(facts, line.span)
        };
        let before = proposal.compiled.iter().map(|at| cycles[at.index()]).sum();
        let pays = self.prices.is_worthwhile(proposal.saving, before);
        (pays && proposal.compiled.iter().all(is_free)).then_some(proposal)
    }

    fn apostrophe(&self, at: StatementId, cycles: &[f64]) -> Option<Proposal> {
        // A short program's heading is a noticeable share of its time, and still not worth an edit.
        if self.prices.count(at) <= 1.0 {
            return None;
        }
        let mut saving = cycles[at.index()];
        if !self.facts.can_compile() {
            saving -= self.prices.count(at) * self.prices.weight(Term::EmptyLine);
        }
        Some(Proposal {
            at,
            replacements: vec![blocks::as_apostrophe(self.facts, at)?],
            rules: vec![Rule::Apostrophe],
            saving,
            reservation: None,
            compiled: vec![at],
        })
    }

    /// Returns what some statements take as text, without the work that depends on their data.
    fn cycles_as_text(&self, statements: &[StatementId], cycles: &[f64]) -> f64 {
        let prices = self.prices;
        let of_text = |&at: &StatementId| {
            let of_data =
                prices.of(at).accelerated - prices.count(at) * prices.once(at, Service::LeftAsText);
            cycles[at.index()] - of_data
        };
        statements.iter().map(of_text).sum()
    }

    /// Returns the cycles of a compiled IF that fails, if the compiler takes its condition.
    fn failed_test(&self, at: StatementId, condition: &str) -> Option<f64> {
        let text = format!("If {condition} Then End");
        let parsed = self.facts.parse(at, &text);
        let StatementKind::If { .. } = parsed.first()?.kind else {
            return None;
        };
        self.facts
            .compile_check(at)
            .verdict_of_part(&parsed, 0)
            .ok()?;
        let prices = self.prices;
        let (price, _) = prices.of_text(at, &text, 0, Service::Compiled, prices.local_slots);
        Some(price + prices.best_weight(Term::Jump))
    }

    fn exit_do(&self, at: StatementId, cycles: &[f64]) -> Option<Proposal> {
        let moved = blocks::with_exit_do(self.facts, at)?;
        let pass = self.failed_test(at, &moved.condition)? + self.prices.best_weight(Term::Loop);
        let tests: f64 = moved.testers.iter().map(|&at| self.prices.count(at)).sum();
        Some(Proposal {
            at,
            replacements: vec![moved.replacement],
            rules: vec![Rule::ExitDo],
            saving: self.cycles_as_text(&moved.testers, cycles) - tests * pass,
            reservation: None,
            compiled: moved.testers,
        })
    }

    fn if_chain(&self, at: StatementId, select: &Select, cycles: &[f64]) -> Option<Proposal> {
        let chain = IfChain::of(self.facts, at, select)?;
        let time = self.prices.of(at);
        let all_ways: u64 = time.ways.iter().map(|(_, count)| count).sum();
        let mut after = self.prices.best_weight(Term::Exit);
        for (body, condition) in &chain.tests {
            let ways = time.ways.iter().filter(|(to, _)| to >= body);
            let reaching: u64 = ways.map(|(_, count)| count).sum();
            after += self.failed_test(at, condition)? * reaching as f64 / all_ways.max(1) as f64;
        }
        let before = self.cycles_as_text(&chain.statements, cycles);
        Some(Proposal {
            at,
            replacements: chain.replacements,
            rules: vec![Rule::IfChain],
            saving: before - self.prices.count(at) * after,
            reservation: None,
            compiled: chain.statements,
        })
    }
}
