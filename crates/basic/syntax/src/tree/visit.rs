//! Traverses the nodes of a statement or an expression, at any depth.

use crate::{
    Argument, BuiltinCall, Callee, CaseTest, Declaration, Expression, ExpressionKind, Initial,
    Passed, PrintItem, RestorePoint, RoutineCall, Statement, StatementKind, Target, Variable,
};

/// A part of a tree that a traversal visits.
#[derive(Clone, Copy, Debug)]
pub enum Node<'a> {
    Expression(&'a Expression),
    Variable(&'a Variable),
    Routine(&'a RoutineCall),
    Builtin(&'a BuiltinCall),
}

impl<'a> Node<'a> {
    /// Visits this node and then its descendants, in the order of the text.
    pub fn visit(self, action: &mut impl FnMut(Node<'a>)) {
        action(self);
        // The second reading of a dotted name has the same indices, so they are visited only once.
        if let Node::Variable(variable) = self
            && let Some(other) = &variable.as_members
        {
            action(Node::Variable(other));
        }
        self.for_each_child(&mut |child| child.visit(action));
    }

    /// Calls `action` for the nodes directly inside this one.
    pub fn for_each_child(self, action: &mut dyn FnMut(Node<'a>)) {
        match self {
            Node::Expression(expression) => match &expression.kind {
                ExpressionKind::Int(_) | ExpressionKind::Float(_) | ExpressionKind::Text(_) => {}
                ExpressionKind::Variable(variable) => action(Node::Variable(variable)),
                ExpressionKind::Unary(_, operand) | ExpressionKind::Eval(operand) => {
                    each([&**operand], action)
                }
                ExpressionKind::Binary(_, operands) => each(operands.iter(), action),
                ExpressionKind::Choice(operands) => each(operands.iter(), action),
                ExpressionKind::Function(call) => action(Node::Routine(call)),
                ExpressionKind::Builtin(call) => action(Node::Builtin(call)),
            },
            Node::Variable(variable) => {
                each(variable.indices.iter().flatten(), action);
                for member in &variable.members {
                    each(member.indices.iter().flatten(), action);
                }
            }
            Node::Routine(call) => {
                if let Callee::Named(name) = &call.callee {
                    each([name], action);
                }
                for argument in &call.arguments {
                    match argument {
                        Passed::Omitted => {}
                        Passed::Variable(variable) => action(Node::Variable(variable)),
                        Passed::Value(value) => action(Node::Expression(value)),
                    }
                }
            }
            Node::Builtin(call) => {
                for argument in &call.arguments {
                    match argument {
                        Argument::Variable(variable) | Argument::FirstElement(variable) => {
                            action(Node::Variable(variable))
                        }
                        Argument::Value(value, _) => action(Node::Expression(value)),
                        _ => {}
                    }
                }
            }
        }
    }
}

fn each<'a>(
    expressions: impl IntoIterator<Item = &'a Expression>,
    action: &mut dyn FnMut(Node<'a>),
) {
    for expression in expressions {
        action(Node::Expression(expression));
    }
}

fn each_computed<'a>(
    targets: impl IntoIterator<Item = &'a Target>,
    action: &mut dyn FnMut(Node<'a>),
) {
    for target in targets {
        if let Target::Computed(line) = target {
            each([line], action);
        }
    }
}

impl Expression {
    pub fn visit<'a>(&'a self, action: &mut impl FnMut(Node<'a>)) {
        Node::Expression(self).visit(action);
    }
}

impl Variable {
    pub fn visit<'a>(&'a self, action: &mut impl FnMut(Node<'a>)) {
        Node::Variable(self).visit(action);
    }
}

impl Statement {
    /// Visits every node of the statement. The names that DIM and CONST declare are not nodes, and
    /// the values of a DATA are in [`crate::Program::data`].
    pub fn visit<'a>(&'a self, action: &mut impl FnMut(Node<'a>)) {
        self.for_each_child(&mut |child| child.visit(action));
    }

    /// Calls `action` for the statement's outermost nodes.
    pub fn for_each_child<'a>(&'a self, action: &mut dyn FnMut(Node<'a>)) {
        use StatementKind::{
            Builtin, Const, Declare, Do, EndFunction, Execute, Finish, For, Gosub, Goto, If, Inc,
            Input, Invalid, Let, Loop, Next, Nothing, On, Print, Read, Redim, Restore, Return,
            Select, Skip, Sub,
        };
        match &self.kind {
            Nothing | Invalid(_) | Finish | Skip { .. } | Next(_) | Return | EndFunction => {}
            Let(variable, value) => {
                action(Node::Variable(variable));
                each([value], action);
            }
            Inc(variable, step) => {
                action(Node::Variable(variable));
                each(step, action);
            }
            Declare(_, declarations) => {
                for declaration in declarations {
                    declaration.for_each_child(action);
                }
            }
            Const(constants) => each(constants.iter().map(|constant| &constant.value), action),
            Redim {
                arrays: variables, ..
            }
            | Read(variables) => {
                for variable in variables {
                    action(Node::Variable(variable));
                }
            }
            If {
                condition: value, ..
            }
            | Execute(value)
            | Restore(RestorePoint::Computed(value)) => {
                each([value], action);
            }
            Goto(target) | Gosub(target) | Restore(RestorePoint::Fixed(target)) => {
                each_computed([target], action)
            }
            On {
                selector, targets, ..
            } => {
                each([selector], action);
                each_computed(targets, action);
            }
            Select(select) => {
                each([&select.selector], action);
                for arm in &select.arms {
                    arm.test.for_each_child(action);
                }
            }
            For(head) => {
                action(Node::Variable(&head.variable));
                each([&head.start, &head.limit], action);
                each(&head.step, action);
            }
            Do { test, .. } | Loop { test, .. } => {
                each(test.iter().map(|test| &test.condition), action)
            }
            Sub(call) => action(Node::Routine(call)),
            Restore(RestorePoint::Start) => {}
            Restore(RestorePoint::Named(variable)) => action(Node::Variable(variable)),
            Print(print) => {
                each(&print.channel, action);
                for item in &print.items {
                    if let PrintItem::Value(value) = item {
                        action(Node::Expression(value));
                    }
                }
            }
            Input(input) => {
                each(input.channel.iter().chain(&input.prompt), action);
                for variable in &input.variables {
                    action(Node::Variable(variable));
                }
            }
            Builtin(call) => action(Node::Builtin(call)),
        }
    }
}

impl Declaration {
    fn for_each_child<'a>(&'a self, action: &mut dyn FnMut(Node<'a>)) {
        each(self.bounds.iter().flatten().chain(&self.length), action);
        match &self.initial {
            Initial::None => {}
            Initial::One(value) => each([value], action),
            Initial::List(values) => each(values, action),
        }
    }
}

impl CaseTest {
    fn for_each_child<'a>(&'a self, action: &mut dyn FnMut(Node<'a>)) {
        match self {
            Self::Value(value) => each([value], action),
            Self::Range(low, high) => each([low, high], action),
            Self::Is(steps) => each(steps.iter().map(|(_, operand)| operand), action),
            Self::Invalid(_) => {}
        }
    }
}
