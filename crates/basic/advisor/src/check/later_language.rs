//! The statements and declarations that only a later version of the firmware has.

use super::values::Values;
use super::{Checker, Code};
use hotline_board::{Change, Versions};
use hotline_runtime::{Builtin, Role};
use hotline_syntax::{
    Argument, Callee, Expression, ExpressionKind, Span, Statement, StatementKind, Storage,
};

impl<'a> Checker<'a> {
    pub(super) fn later_language(&mut self) {
        let values = Values::new(self.program, self.library, None);
        let base = self.array_base(&values);
        let has_one_element = |bounds: &'a Option<Box<[Expression]>>| {
            let mut bounds = bounds.iter().flatten();
            base.is_some() && bounds.any(|bound| values.number(bound) == base)
        };
        for structure in &self.program.structures {
            // A TYPE is laid out before any OPTION BASE has run.
            let mut members = structure.members.iter();
            if members.any(|member| member.bounds.contains(&0)) {
                self.single_element(structure.span);
            }
        }
        for statement in &self.program.statements {
            match &statement.kind {
                StatementKind::Let(target, source) if target.is_whole_array() => {
                    self.array_assignment(statement.span, source);
                }
                StatementKind::Declare(Storage::Result, _) => {
                    let what = "A FUNCTION that returns an array";
                    self.later_change(statement.span, what, Change::ArrayResult);
                }
                StatementKind::Declare(_, declarations) => {
                    for declaration in declarations {
                        if has_one_element(&declaration.bounds) {
                            self.single_element(declaration.span);
                        }
                    }
                }
                StatementKind::Redim { arrays, .. } => {
                    for array in arrays {
                        if has_one_element(&array.indices) {
                            self.single_element(array.span);
                        }
                    }
                }
                _ => self.command_before_equals(statement),
            }
        }
    }

    pub(super) fn later_change(&mut self, span: Span, what: &str, change: Change) {
        if !self.library.firmware.has(change) {
            self.addition(span, what, Versions::since(change.since()));
        }
    }

    /// Returns the lowest index of every array, if the text shows it.
    pub(super) fn array_base(&self, values: &Values<'a>) -> Option<f64> {
        let sets_base = |entry: &Builtin| entry.role == Some(Role::SetsBase);
        let statements = self.program.statements.iter();
        let calls = statements.filter_map(|statement| self.call_of(statement, sets_base));
        let mut bases = calls.map(|call| match &call.arguments[..] {
            [Argument::Value(base, _)] => values.number(base),
            _ => None,
        });
        let first = bases.next().unwrap_or(Some(0.0));
        first.filter(|_| bases.all(|other| other == first))
    }

    fn single_element(&mut self, span: Span) {
        let what = "A dimension of one element";
        self.later_change(span, what, Change::SingleElementDimension);
    }

    fn array_assignment(&mut self, statement: Span, source: &Expression) {
        let is_array = match &source.kind {
            ExpressionKind::Variable(array) => array.is_whole_array(),
            ExpressionKind::Function(call) => {
                matches!(call.callee, Callee::Known(id) if self.program.routine(id).returns_array)
            }
            _ => false,
        };
        if is_array {
            let what = "Assignment of a whole array";
            self.later_change(statement, what, Change::ArrayAssignment);
        } else {
            let note = self.warning(Code::Suspicious, source.span, "Expected an array");
            note.help("this fails if it is reached; ARRAY SET gives every element one value");
        }
    }

    /// Reports an assignment such as `next = 1`, which has been read as the command.
    fn command_before_equals(&mut self, statement: &Statement) {
        if !matches!(statement.command, "Next" | "Do") {
            return;
        }
        let text = self.program.source.text(statement.span);
        let after = text.get(statement.command.len()..).unwrap_or_default();
        if after.trim_ascii_start().starts_with(b"=") {
            let what = format!("A variable named {}", statement.command.to_uppercase());
            self.later_change(statement.span, &what, Change::CommandAsVariable);
        }
    }
}
