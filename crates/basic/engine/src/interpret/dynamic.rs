//! EVAL, EXECUTE and CALL, which take a piece of the program from a string.

use crate::Engine;
use crate::parse_cache::Parsed;
use crate::stack::with_stack;
use crate::step::Transfer;
use hotline_runtime::storage::Scope;
use hotline_runtime::{Exposure, Library, Result, Value, fail, syntax_fault};
use hotline_syntax::{
    CallText, Callee, Expression, ExpressionKind, Node, Passed, Routine, RoutineKind, Statement,
    StatementKind,
};
use std::rc::Rc;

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

/// Fails if the arguments in CALL's string do something that compiled code would have to know of
/// beforehand. Allowing for that would slow every routine that has a CALL.
fn check_arguments_in_text(library: &Library, text: &CallText) -> Result<()> {
    let mut is_unforeseeable = false;
    let mut examine = |node: Node| {
        is_unforeseeable |= match node {
            Node::Builtin(call) => library.get(call.builtin).exposure > Exposure::Value,
            Node::Routine(call) => matches!(call.callee, Callee::Named(_)),
            _ => is_eval(node),
        }
    };
    for argument in &text.arguments {
        match argument {
            Passed::Omitted => {}
            Passed::Variable(variable) => Node::Variable(variable).visit(&mut examine),
            Passed::Value(value) => value.visit(&mut examine),
        }
    }
    if is_unforeseeable {
        fail!("EVAL, CALL and addresses are not supported in a string for CALL");
    }
    Ok(())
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
        self.note_execute(text.span, source, &parsed.meaning);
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

    /// Evaluates and parses CALL's string, which must name a routine of this kind.
    pub(super) fn call_text(
        &mut self,
        scope: Scope,
        name: &Expression,
        kind: RoutineKind,
    ) -> Result<Rc<Parsed<CallText>>> {
        let source = self.evaluate(scope, name)?.text()?;
        let cache = &mut self.tiers.parsed.routines;
        let mut parsed = cache.get(name.span, self.runtime.bytes(source));
        if parsed.is_none() {
            self.runtime.check_room_for_names()?;
            let program = self.runtime.program();
            let library = self.runtime.library();
            let source = self.runtime.bytes(source);
            let text = program.parse_call(source, name.span, &library.vocabulary);
            if let Some(text) = text.map_err(|error| syntax_fault(&error))? {
                check_arguments_in_text(library, &text)?;
                parsed = Some(cache.insert(name.span, source, text, false));
            }
        }
        let program = self.runtime.program();
        let wants_function = kind == RoutineKind::Function;
        let is_function =
            |text: &CallText| program.routine(text.routine).kind == RoutineKind::Function;
        match parsed {
            Some(parsed)
                if wants_function && program.routine(parsed.meaning.routine).returns_array =>
            {
                fail!("{}", Routine::ONLY_IN_ARRAY_ASSIGNMENT)
            }
            Some(parsed) if is_function(&parsed.meaning) == wants_function => Ok(parsed),
            _ if wants_function => fail!("Unknown user function"),
            _ => fail!("Unknown user subroutine"),
        }
    }
}
