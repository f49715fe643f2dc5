//! Looks through a statement before it is lowered, for what its expressions may do.

use super::Lowering;
use super::places::names_of;
use hotline_runtime::storage::Home;
use hotline_runtime::{Builtin, Effect, Exposure, Inline};
use hotline_syntax::{
    Argument, BuiltinCall, Callee, Expression, ExpressionKind, Name, Node, Passed, RoutineCall,
    Statement, StatementKind,
};

#[derive(Default)]
struct Findings {
    has_effects: bool,
    writes_variables: bool,
    is_dynamic: bool,
    calls: u32,
    names: Vec<Name>,
}

/// Whether a built-in may change a variable while a string that was read from it is still needed.
fn writes_variables(builtin: &Builtin, call: &BuiltinCall) -> bool {
    let has_references = call
        .arguments
        .iter()
        .any(|argument| matches!(argument, Argument::Variable(_)));
    // LONGSTRING APPEND writes only to an array of integers, and no string lies in one.
    let is_append = matches!(builtin.inline, Some(Inline::LongAppend));
    builtin.effect > Effect::Devices
        || (builtin.effect > Effect::Pure && has_references && !is_append)
}

impl Lowering<'_> {
    /// Visits a node and all that it holds, the hot texts of any EVAL included.
    pub(super) fn visit_with_hot_texts(&self, node: Node, action: &mut dyn FnMut(Node)) {
        node.visit(&mut |node| {
            action(node);
            if let Node::Expression(Expression {
                kind: ExpressionKind::Eval(text),
                ..
            }) = node
            {
                for parsed in self.parsed.expressions.hot(text.span) {
                    parsed.meaning.visit(&mut |node| action(node));
                }
            }
        });
    }

    /// Finds what the statement's expressions may do, and tests the names that keep being erased
    /// and made again.
    pub(super) fn scan(&mut self, statement: &Statement) {
        let mut findings = Findings::default();
        statement.for_each_child(&mut |child| {
            self.visit_with_hot_texts(child, &mut |node| self.examine(node, &mut findings));
        });
        if let StatementKind::Execute(text) = &statement.kind {
            findings.is_dynamic = true;
            for parsed in self.parsed.statements.hot(text.span) {
                for inner in &parsed.meaning {
                    inner.visit(&mut |node| self.examine(node, &mut findings));
                }
            }
        }
        for name in findings.names {
            self.assume_binding(name);
        }
        self.now.can_retry = !self.feedback.forbids_speculation(self.now.at);
        self.now.has_effects = findings.has_effects || findings.is_dynamic;
        self.now.writes_variables = findings.writes_variables;
        self.now.later_calls = findings.calls;
        self.now.is_dynamic = findings.is_dynamic;
    }

    fn examine(&self, node: Node, findings: &mut Findings) {
        match node {
            Node::Expression(expression) => match &expression.kind {
                ExpressionKind::Function(_) => {
                    findings.has_effects = true;
                    findings.calls += 1;
                }
                ExpressionKind::Builtin(call) => {
                    findings.has_effects |=
                        self.runtime.library().get(call.builtin).effect > Effect::Pure;
                }
                ExpressionKind::Eval(_) => findings.is_dynamic = true,
                _ => {}
            },
            Node::Builtin(call) => {
                findings.writes_variables |=
                    writes_variables(self.runtime.library().get(call.builtin), call);
            }
            Node::Routine(call) => findings.is_dynamic |= matches!(call.callee, Callee::Named(_)),
            Node::Variable(variable) => findings.names.extend(names_of(variable)),
        }
    }

    /// Whether a string or a structure that is read from this variable now could change before the
    /// statement has used it, and so must be copied.
    pub(super) fn may_change_later(&self, name: Name) -> bool {
        self.now.writes_variables || (self.now.later_calls > 0 && !self.is_private(name))
    }

    /// Whether a name is a local that no FUNCTION which the statement calls can reach.
    fn is_private(&self, name: Name) -> bool {
        let binding = self.runtime.shapes().find(self.now.shape, name);
        let is_own_scalar = binding
            .is_some_and(|found| matches!(found.home, Home::Frame(_)) && found.kind.rank == 0);
        if !is_own_scalar
            || self.now.is_dynamic
            || self.exposure(self.now.shape) == Exposure::Address
        {
            return false;
        }
        let mentions = |argument: &Passed| match argument {
            Passed::Variable(variable) => names_of(variable).any(|passed| passed == name),
            _ => false,
        };
        let mut is_passed = false;
        self.program.statement(self.now.at).visit(&mut |node| {
            if let Node::Routine(RoutineCall { arguments, .. }) = node {
                is_passed |= arguments.iter().any(mentions);
            }
        });
        !is_passed
    }
}
