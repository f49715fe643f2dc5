//! The costs of jumps, and of whatever else depends on where a statement leads.

use super::Service;
use super::statements::Tallier;
use super::text::arguments;
use hotline_board::costs::{Executor, Term};
use hotline_syntax::{
    CaseTest, Scalar, Select, Statement, StatementId, StatementKind, StoredByte, Target,
};
use std::rc::Rc;

impl Tallier<'_> {
    /// Tallies a jump that the program's structure implies.
    pub(super) fn skip(&mut self, at: StatementId, statement: &Statement, to: StatementId) {
        match statement.command {
            _ if !statement.counted => {}
            "Else" | "ElseIf" | "Else If" => self.count(Term::ElseExit),
            "Exit" | "Exit Do" | "Exit For" | "Continue" => self.count(Term::Exit),
            "Case" | "Case Else" => {
                self.count(Term::CaseExit);
                if self.reads_text() {
                    self.scan(at.next(), to);
                }
            }
            _ => self.scan(at.next(), to),
        }
    }

    pub(super) fn goto(&mut self, at: StatementId, target: &Target) {
        let statement = self.program.statement(at);
        let text = self.program.source.text(statement.span);
        let kind = if statement.counted {
            Term::Goto
        } else if text.first().is_some_and(u8::is_ascii_digit) {
            Term::ThenNumber
        } else if self.follows_then(at) {
            Term::Goto
        } else {
            Term::IfGoto
        };
        self.add_interpreted(kind, 1.0);
        self.jump(target);
    }

    /// Whether THEN or ELSE comes before a jump in a one-line IF, as against `IF … GOTO`.
    fn follows_then(&self, at: StatementId) -> bool {
        let before = self.program.statement(StatementId(at.0.saturating_sub(1)));
        match &before.kind {
            StatementKind::If { .. } => {
                let test = self.program.source.text(before.span);
                test.to_ascii_uppercase().ends_with(b"THEN")
            }
            _ => true,
        }
    }

    /// Tallies the search for a label or a line number, from the top of the program.
    pub(super) fn jump(&mut self, target: &Target) {
        self.count(Term::Jump);
        if !self.reads_text() {
            return;
        }
        let line = match target {
            Target::Known(_) if self.stores_symbols => {
                return self.add(Term::IndexSearch, self.searches_names().into());
            }
            Target::Known(to) => self.entry_line(*to),
            Target::Missing(_) => return,
            // On average, the search goes half of the way.
            Target::Computed(number) => {
                self.expression_as(number, Scalar::Int);
                self.lines.len() / 2
            }
        };
        let before = self.lines.get(..line).unwrap_or_default();
        if self.lines.get(line).is_some_and(|line| line.has_label) {
            return self.add(Term::LineBeforeLabel, before.len() as f64);
        }
        let numbered = before.iter().filter(|line| line.has_number).count();
        self.count(Term::JumpToNumber);
        self.add(Term::LineBeforeNumber, before.len() as f64);
        self.add(Term::NumberBeforeNumber, numbered as f64);
    }

    /// Tallies what a statement does because it leads to `to`.
    pub(super) fn onward(&mut self, at: StatementId, service: Service, to: StatementId) {
        if service == Service::Compiled {
            return self.compiled_onward(at, to);
        }
        match &self.program.statement(at).kind {
            // These land on a label, past any comments before it.
            StatementKind::Goto(_) | StatementKind::On { .. } if to != at.next() => return,
            StatementKind::Select(select) => self.search_of_cases(at, select, service, to),
            StatementKind::If { .. } if to != at.next() => self.failed_test(at, to),
            _ => {}
        }
        if !service.is_in_stream() {
            self.empty_lines(self.first_line_before(to), self.entry_line(to));
        }
    }

    fn failed_test(&mut self, at: StatementId, to: StatementId) {
        if !self.program.statement(at.next()).continues {
            return;
        }
        if self.line_of(to) == self.line_of(at) {
            return self.count(Term::LineElse);
        }
        for skipped in (at.next().0..to.0).map(StatementId) {
            let skipped = self.program.statement(skipped);
            if !skipped.continues {
                self.add(Term::StatementByte, self.stored(skipped).len() as f64);
            }
        }
    }

    pub(super) fn search_of_cases(
        &mut self,
        at: StatementId,
        select: &Select,
        service: Service,
        to: StatementId,
    ) {
        if service == Service::Replayed {
            self.executor = Executor::TraceCache;
        }
        self.count(Term::Select);
        if self.reads_text() {
            self.scan(at.next(), to);
        }
        for arm in select.arms.iter().take_while(|arm| arm.body <= to) {
            self.count(Term::CaseTest);
            if self.executor == Executor::TraceCache {
                continue;
            }
            let case = self.program.statement(StatementId(arm.body.0 - 1));
            let bytes: Rc<[StoredByte]> = self.stored(case).into();
            self.bytes = Rc::clone(&bytes);
            match &arm.test {
                CaseTest::Value(value) => _ = self.expression(value),
                CaseTest::Range(low, high) => {
                    self.count(Term::CaseRange);
                    self.expression(low);
                    self.expression(high);
                }
                CaseTest::Is(steps) => {
                    self.count(Term::CaseIs);
                    for (_, operand) in steps {
                        self.expression(operand);
                    }
                }
                CaseTest::Invalid(_) => {}
            }
        }
    }

    /// Tallies the cutting up of a DATA statement, which READ does each time that it comes to one.
    pub(super) fn data_statement(&mut self, at: StatementId) {
        let bytes = self.stored(self.program.statement(at));
        self.split(arguments(&bytes));
    }
}
