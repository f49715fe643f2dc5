//! EVAL, EXECUTE and CALL, which take a piece of the program from a string.

use crate::Engine;
use crate::stack::with_stack;
use crate::step::Transfer;
use hotline_runtime::storage::Scope;
use hotline_runtime::{Result, Value, fail, fault, syntax_fault};
use hotline_syntax::{
    Expression, ExpressionKind, Node, RoutineId, RoutineKind, Statement, StatementKind,
};

/// How deeply texts may ask for the evaluation of more texts.
const MAX_NESTING: u32 = 1000;

fn is_eval(node: Node) -> bool {
    matches!(
        node,
        Node::Expression(Expression {
            kind: ExpressionKind::Eval(_),
            ..
        })
    )
}

fn has_eval_or_execute(statement: &Statement) -> bool {
    let mut has_one = matches!(statement.kind, StatementKind::Execute(_));
    statement.visit(&mut |node| has_one |= is_eval(node));
    has_one
}

impl Engine {
    /// Carries out EVAL.
    pub(super) fn evaluate_text(&mut self, scope: Scope, text: &Expression) -> Result<Value> {
        let source = self.evaluate(scope, text)?.text()?;
        let cache = &mut self.tiers.parsed.expressions;
        let parsed = match cache.get(text.span, self.runtime.bytes(source)) {
            Some(parsed) => parsed,
            None => {
                self.runtime.check_room_for_names()?;
                let program = self.runtime.program();
                let library = self.runtime.library();
                let source = self.runtime.bytes(source);
                let parsed = program.parse_expression(source, text.span, &library.vocabulary);
                let expression = parsed.map_err(|error| syntax_fault(&error))?;
                let mut nests = false;
                expression.visit(&mut |node| nests |= is_eval(node));
                cache.insert(text.span, source, expression, nests)
            }
        };
        self.limiting_nesting(parsed.nests, |engine| {
            engine.evaluate(scope, &parsed.meaning)
        })
    }

    /// Carries out EXECUTE. Its text may be a one-line IF, and so several statements.
    pub(super) fn execute_text(
        &mut self,
        scope: &mut Scope,
        text: &Expression,
    ) -> Result<Transfer> {
        let source = self.evaluate(*scope, text)?.text()?;
        let cache = &mut self.tiers.parsed.statements;
        let parsed = match cache.get(text.span, self.runtime.bytes(source)) {
            Some(parsed) => parsed,
            None => {
                self.runtime.check_room_for_names()?;
                let program = self.runtime.program();
                let library = self.runtime.library();
                let source = self.runtime.bytes(source);
                let statements = program.parse_statement(source, text.span, &library.vocabulary);
                let nests = statements.iter().any(has_eval_or_execute);
                cache.insert(text.span, source, statements, nests)
            }
        };
        let first = self.runtime.program().statements.len();
        self.limiting_nesting(parsed.nests, |engine| {
            let mut at = 0;
            while let Some(statement) = parsed.meaning.get(at) {
                at = match engine.execute(scope, statement)? {
                    Transfer::Next => at + 1,
                    Transfer::To(to) if to.index() > first + at => to.index() - first,
                    Transfer::To(to) if to.index() >= first => {
                        fail!("Only single statements allowed")
                    }
                    elsewhere => return Ok(elsewhere),
                };
            }
            Ok(Transfer::Next)
        })
    }

    /// Does `work` under the limit on nesting. A text that nests could ask for itself for ever. Any
    /// other can do so only through a call, and calls have their own limit.
    fn limiting_nesting<T>(
        &mut self,
        nests: bool,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        if !nests {
            return work(self);
        }
        if self.evaluations == MAX_NESTING {
            fail!("Too many nested EVAL or EXECUTE");
        }
        self.evaluations += 1;
        let outcome = with_stack(|| work(self)).flatten();
        self.evaluations -= 1;
        outcome
    }

    /// The routine that CALL's string names.
    pub(super) fn routine_named(
        &mut self,
        scope: Scope,
        name: &Expression,
        kind: RoutineKind,
    ) -> Result<RoutineId> {
        let text = self.evaluate(scope, name)?.text()?;
        let program = self.runtime.program();
        let bytes = self.runtime.bytes(text);
        let cache = &mut self.tiers.parsed.routines;
        let parsed = cache.get(name.span, bytes).or_else(|| {
            let written = String::from_utf8_lossy(bytes);
            let bare = written.trim().trim_end_matches(['$', '%', '!']);
            let id = program.routine_named(program.names.find(bare)?)?;
            Some(cache.insert(name.span, bytes, id, false))
        });
        let is_function = kind == RoutineKind::Function;
        match parsed {
            Some(parsed)
                if (program.routine(parsed.meaning).kind == RoutineKind::Function)
                    == is_function =>
            {
                Ok(parsed.meaning)
            }
            _ if is_function => Err(fault("Unknown user function")),
            _ => Err(fault("Unknown user subroutine")),
        }
    }
}
