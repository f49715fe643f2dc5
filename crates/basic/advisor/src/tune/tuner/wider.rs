//! Prices the changes and the hints that span several lines.

use super::{Proposal, Tuner, is_in_main_file};
use crate::tune::rewrites::loops::{ArrayLoop, float_counter_uses};
use crate::tune::rewrites::{Rule, cases};
use crate::tune::search::Choice;
use crate::tune::settings::Settings;
use hotline_board::costs::Term;
use hotline_engine::board_time::Service;
use hotline_syntax::{Span, StatementId, StatementKind};

impl Tuner<'_, '_> {
    /// Returns the changes to SELECTs and to whole loops. A line of a loop that is replaced keeps no
    /// change of its own.
    pub(super) fn wider_proposals(
        &self,
        settings: &Settings,
        choices: &mut [Choice],
    ) -> Vec<Proposal> {
        let Self { facts, prices, .. } = self;
        let mut cycles = vec![0.0; facts.program.statements.len()];
        let mut line_of = vec![0; cycles.len()];
        for (line, (options, choice)) in self.lines.iter().zip(choices.iter()).enumerate() {
            for (at, own) in options.line.statements.iter().zip(&choice.outcome.cycles) {
                cycles[at.index()] = *own;
                line_of[at.index()] = line;
            }
        }
        let is_free =
            |span: Span| is_in_main_file(facts, span) && !self.frozen.contains(facts, span);
        let mut proposals = Vec::new();
        for (at, statement) in facts.statements().filter(|&(at, _)| prices.count(at) > 0.0) {
            if let Some(proposal) = self.restructured(at, &cycles, &line_of) {
                // Only a line that holds nothing else is given a new test.
                if proposal.rules == [Rule::ExitDo] {
                    choices[line_of[at.index()]].drop_changes();
                }
                proposals.push(proposal);
                continue;
            }
            let mut propose = |rule, replacements, saving, before, reservation| {
                let is_worthwhile = prices.is_worthwhile(saving, before);
                if is_worthwhile {
                    proposals.push(Proposal {
                        at,
                        replacements,
                        rules: vec![rule],
                        saving,
                        reservation,
                        compiled: Vec::new(),
                    });
                }
                is_worthwhile
            };
            match &statement.kind {
                StatementKind::Select(select)
                    if facts.has_cache()
                        && settings.admits(facts, at, statement)
                        && !self.hazards.is_hazardous(at) =>
                {
                    if let Some(replacements) = cases::with_literals(facts, at, select)
                        && replacements.iter().all(|(span, _)| is_free(*span))
                    {
                        let saving = prices.count(at)
                            * (prices.once(at, Service::Rejected)
                                - prices.once(at, Service::Replayed));
                        propose(
                            Rule::Literal,
                            replacements,
                            saving,
                            cycles[at.index()],
                            None,
                        );
                    }
                }
                StatementKind::For(header) if header.exit > at => {
                    let before: f64 = cycles[at.index()..header.exit.index()].iter().sum();
                    let passes = prices.count(StatementId(header.exit.0 - 1));
                    if let Some(array_loop) = ArrayLoop::of(facts, at, header) {
                        let lines = line_of[at.index()]..=line_of[header.exit.index() - 1];
                        let is_alone = |line: usize| {
                            let own = &self.lines[line].line;
                            let are_inside = own
                                .statements
                                .iter()
                                .all(|other| (at..header.exit).contains(other));
                            own.is_plain && is_free(own.span) && are_inside
                        };
                        let replacement = array_loop
                            .replacement(facts)
                            .filter(|_| lines.clone().all(is_alone));
                        let element = if replacement.is_some() {
                            Term::SetElement
                        } else {
                            Term::ScaledElement
                        };
                        let (command, _) = prices.of_text(
                            at,
                            &array_loop.command,
                            0,
                            Service::Interpreted,
                            settings.local_slots,
                        );
                        let counter =
                            prices.best_weight(Term::Let) + prices.best_weight(Term::Variable);
                        let saving = before
                            - prices.count(at) * (command + counter)
                            - passes * prices.weight(element);
                        let hint = format!(
                            "If the loop covers the whole of its arrays, write {}",
                            array_loop.command
                        );
                        let reservation = replacement.is_none().then_some(hint);
                        let is_applied = replacement.is_some();
                        if propose(
                            Rule::ArrayCommand,
                            replacement.into_iter().collect(),
                            saving,
                            before,
                            reservation,
                        ) {
                            if is_applied {
                                lines.for_each(|line| choices[line].drop_changes());
                            }
                            continue;
                        }
                    }
                    if let Some(uses) = float_counter_uses(facts, at, header) {
                        let indexing: f64 = uses.iter().map(|&at| prices.count(at)).sum();
                        let saving = passes * prices.best_weight(Term::FloatNext)
                            + indexing * prices.best_weight(Term::FloatIndex);
                        let name = facts.text(header.variable.span);
                        let hint = format!(
                            "Make {name} an integer, if it never holds a fraction and no product of it can overflow"
                        );
                        propose(Rule::IntegerCounter, Vec::new(), saving, before, Some(hint));
                    }
                }
                _ => {}
            }
        }
        proposals
    }
}
