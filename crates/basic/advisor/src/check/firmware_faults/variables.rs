//! The arrays and structures whose types the firmware loses track of.

use crate::check::Checker;
use hotline_board::{FirmwareFault, MAX_REDIM_LENGTH};
use hotline_syntax::{
    Callee, Name, Node, Passed, Passing, RoutineCall, RoutineId, Scalar, StatementKind, TypeName,
    Variable,
};
use rustc_hash::FxHashSet;

impl Checker<'_> {
    pub(super) fn faulty_variables(&mut self) {
        let mut assigned = FxHashSet::default();
        for statement in &self.program.statements {
            if let StatementKind::Let(target, _) | StatementKind::Inc(target, _) = &statement.kind {
                assigned.insert((statement.routine, target.name));
            }
        }
        for statement in &self.program.statements {
            let routine = statement.routine;
            match &statement.kind {
                StatementKind::Redim { arrays, .. } => {
                    for array in arrays {
                        self.redim(routine, array);
                    }
                    continue;
                }
                StatementKind::Let(target, _) => {
                    if let Some(TypeName::Structure(_)) = self.types.of_member(routine, target) {
                        self.fault(target.span, FirmwareFault::NestedMemberAssigned);
                    }
                }
                _ => {}
            }
            statement.visit(&mut |node| match node {
                Node::Variable(variable) => self.member_as_index(routine, variable),
                Node::Routine(call) => self.string_members_passed(routine, call, &assigned),
                _ => {}
            });
        }
    }

    fn redim(&mut self, routine: Option<RoutineId>, array: &Variable) {
        if let Some(declared) = self.types.declaration(routine, array.name)
            && let Some(TypeName::Scalar(scalar)) = declared.type_name
            && declared.implied
            && array.suffix.is_none()
            && self.types.default != Some(scalar)
        {
            self.fault(array.span, FirmwareFault::RedimLosesType);
        }
        let tokens = self.tokens.within(array.span).iter();
        let brackets = tokens.filter(|token| self.tokens.is(token, ")")).count();
        if brackets > 1 || self.program.source.text(array.span).len() > MAX_REDIM_LENGTH {
            self.fault(array.span, FirmwareFault::RedimWithBrackets);
        }
    }

    /// The type of the last member that the firmware has looked up stays in force until it looks up
    /// another variable, and it looks an array up before its indices.
    fn member_as_index(&mut self, routine: Option<RoutineId>, array: &Variable) {
        let own_type = self.types.of(routine, array);
        if !matches!(own_type, Some(TypeName::Scalar(_)))
            || self.types.of_member(routine, array).is_some()
        {
            return;
        }
        if let Some(last) = last_variable_in(Node::Variable(array))
            && let member_type @ Some(_) = self.types.of_member(routine, last)
            && member_type != own_type
        {
            self.fault(array.span, FirmwareFault::MemberAsIndex);
        }
    }

    fn string_members_passed(
        &mut self,
        routine: Option<RoutineId>,
        call: &RoutineCall,
        assigned: &FxHashSet<(Option<RoutineId>, Name)>,
    ) {
        let Callee::Known(callee) = call.callee else {
            return;
        };
        let parameters = self.program.routine(callee).parameters.iter().flatten();
        for (argument, parameter) in call.arguments.iter().zip(parameters) {
            if let Passed::Variable(variable) = argument
                && parameter.passing != Passing::ByValue
                && assigned.contains(&(Some(callee), parameter.name))
                && self.types.of_member(routine, variable) == Some(TypeName::Scalar(Scalar::Text))
            {
                self.fault(variable.span, FirmwareFault::StringMemberByReference);
            }
        }
    }
}

/// Returns the variable that is looked up last among those inside a node. A call of a FUNCTION
/// looks up its own after its arguments.
fn last_variable_in(node: Node<'_>) -> Option<&Variable> {
    let mut last = None;
    node.for_each_child(&mut |child| match child {
        Node::Variable(variable) => last = Some(variable),
        Node::Routine(_) => last = None,
        _ => last = last_variable_in(child).or(last),
    });
    last
}
