//! Tells which statements OPTION COMPILE takes.

use super::TextReason;
use crate::idle::written_condition;
use crate::interpret::reading_of;
use hotline_board::compiler::{MAX_ARGUMENTS, MAX_LITERAL_LENGTH};
use hotline_runtime::storage::ShapeId;
use hotline_runtime::{Action, Compiled, Returns, Runtime, operators};
use hotline_syntax::{
    Argument, BuiltinCall, Callee, Expression, ExpressionKind, LoopTest, Node, Operator, Passed,
    RoutineCall, RoutineId, RoutineKind, Scalar, Select, Statement, StatementId, StatementKind,
    Storage, TypeName, UnaryOperator, Variable,
};

type Verdict<T = ()> = Result<T, TextReason>;

/// Whether a part of a statement may call the program's FUNCTIONs.
#[derive(Clone, Copy)]
enum Calls {
    Allowed,
    /// It may not, and this is what the part is.
    NotIn(&'static str),
}

/// Judges statements by the variables that one shape has.
pub struct CompileCheck<'a> {
    runtime: &'a Runtime,
    shape: ShapeId,
}

impl<'a> CompileCheck<'a> {
    pub(crate) fn new(runtime: &'a Runtime, shape: ShapeId) -> Self {
        Self { runtime, shape }
    }

    /// Judges a routine's statements after a run. `fullest` has each routine's fullest shape.
    pub fn in_routine(
        runtime: &'a Runtime,
        fullest: &[ShapeId],
        routine: Option<RoutineId>,
    ) -> Self {
        let shape = routine.and_then(|id| fullest.get(id.0 as usize));
        Self::new(runtime, shape.copied().unwrap_or(ShapeId::TOP))
    }

    /// Whether one of the program's statements is compiled once its variables exist, or why not.
    pub fn verdict(&self, at: StatementId) -> Verdict {
        let program = self.runtime.program();
        let before = &program.statements[..=at.index()];
        let start = before.iter().rposition(|it| !it.continues).unwrap_or(0);
        let after = program.statements[at.index() + 1..].iter();
        let end = at.index() + after.take_while(|it| it.continues).count();
        let parts = &program.statements[start..=end];
        self.verdict_of_part(parts, at.index() - start)?;
        match self.select_of_case(at) {
            Some((_, select)) => self.select(select),
            None => Ok(()),
        }
    }

    /// The same for one of the parts of a one-line IF, or for a statement that is its only part.
    /// Whatever leaves an IF as text leaves the parts after it as text too.
    pub fn verdict_of_part(&self, parts: &[Statement], index: usize) -> Verdict {
        for (position, part) in parts.iter().enumerate().take(index + 1) {
            if matches!(part.kind, StatementKind::If { .. }) {
                self.statement(part)?;
                self.parts_after_if(&parts[position + 1..])?;
            }
        }
        self.statement(&parts[index])
    }

    /// The firmware's notes count `THEN GOTO` as text, but its measured time is that of a compiled
    /// test and a GOTO that is text. So only the GOTO is taken to be.
    fn parts_after_if(&self, parts: &[Statement]) -> Verdict {
        match parts {
            [then, otherwise, rest @ ..] if is_implied_jump(otherwise) => {
                for part in [then].into_iter().chain(rest) {
                    if !matches!(part.kind, StatementKind::Let(..)) {
                        return Err(TextReason::LineElse);
                    }
                    self.statement(part)?;
                }
                Ok(())
            }
            [jump] if matches!(jump.kind, StatementKind::Goto(_)) && !jump.counted => {
                Err(TextReason::JumpOfIf)
            }
            _ => Ok(()),
        }
    }

    /// Returns the SELECT to which a statement belongs, if it is a CASE.
    pub fn select_of_case(&self, at: StatementId) -> Option<(StatementId, &'a Select)> {
        let program = self.runtime.program();
        if !matches!(program.statement(at).command, "Case" | "Case Else") {
            return None;
        }
        let body = at.next();
        for start in (0..at.0).rev().map(StatementId) {
            if let StatementKind::Select(select) = &program.statement(start).kind
                && (select.otherwise == body || select.arms.iter().any(|arm| arm.body == body))
            {
                return Some((start, select));
            }
        }
        None
    }

    fn statement(&self, statement: &Statement) -> Verdict {
        use StatementKind as Kind;
        match &statement.kind {
            Kind::Nothing if statement.is_rem() => Err(TextReason::Rem),
            Kind::Nothing | Kind::Finish | Kind::Next(_) | Kind::Return | Kind::EndFunction => {
                Ok(())
            }
            Kind::Skip { to, .. } if self.continues_do(statement, *to) => {
                Err(TextReason::ContinueDo)
            }
            Kind::Skip { .. } => Ok(()),
            Kind::Let(target, value) => self.assignment(target, value),
            Kind::Inc(..) | Kind::If { .. } => self.children(statement, Calls::Allowed),
            Kind::For(_) => self.children(statement, Calls::NotIn("a FOR")),
            Kind::Do { test, .. } | Kind::Loop { test, .. } => self.loop_test(test.as_ref()),
            Kind::Select(select) => self.select(select),
            Kind::Declare(Storage::Local, _) => {
                self.children(statement, Calls::NotIn("a LOCAL's value"))
            }
            // Only its first execution makes a STATIC and gives it a value.
            Kind::Declare(Storage::Static, _) => Ok(()),
            Kind::Declare(Storage::Result, _) => Err(TextReason::ResultType),
            Kind::Sub(call) => self.call(call, Calls::NotIn("a SUB's argument")),
            Kind::Builtin(call) => {
                let calls = Calls::NotIn("a command's argument");
                self.builtin(call, calls).map(drop)
            }
            Kind::Goto(_) | Kind::On { gosub: false, .. } => Err(TextReason::Jump),
            Kind::Gosub(_) | Kind::On { .. } => Err(TextReason::Gosub),
            Kind::Const(_) => Err(TextReason::Constant),
            _ => Err(TextReason::Command(statement.command)),
        }
    }

    /// A jump from a block's end may land on a LOOP too, so the command has to be asked.
    fn continues_do(&self, statement: &Statement, to: StatementId) -> bool {
        let target = self.runtime.program().statements.get(to.index());
        statement.command == "Continue"
            && target.is_some_and(|target| matches!(target.kind, StatementKind::Loop { .. }))
    }

    fn children(&self, statement: &Statement, calls: Calls) -> Verdict {
        let mut verdict = Ok(());
        statement.for_each_child(&mut |child| {
            let own = match child {
                Node::Expression(expression) => self.expression(expression, calls),
                Node::Variable(variable) => self.variable(variable, calls),
                Node::Routine(_) | Node::Builtin(_) => return,
            };
            verdict = verdict.and(own.map(drop));
        });
        verdict
    }

    fn assignment(&self, target: &Variable, value: &Expression) -> Verdict {
        self.variable(target, Calls::Allowed)?;
        let library = self.runtime.library();
        match &value.kind {
            ExpressionKind::Builtin(call)
                if library.get(call.builtin).compiled == Compiled::AsWholeValue =>
            {
                self.arguments(call, Calls::Allowed).map(drop)
            }
            _ => self.expression(value, Calls::Allowed).map(drop),
        }
    }

    fn loop_test(&self, test: Option<&LoopTest>) -> Verdict {
        let library = self.runtime.library();
        if let Some(condition) = test.and_then(|test| written_condition(library, &test.condition)) {
            self.expression(condition, Calls::NotIn("a loop's condition"))?;
        }
        Ok(())
    }

    fn select(&self, select: &Select) -> Verdict {
        let calls = Calls::NotIn("a SELECT CASE");
        if self.expression(&select.selector, calls)? == Scalar::Text {
            return Err(TextReason::StringSelector);
        }
        for arm in &select.arms {
            let comparisons = arm.test.comparisons();
            for (_, value) in comparisons.ok_or(TextReason::Command("such a CASE"))? {
                self.expression(value, calls)?;
            }
        }
        Ok(())
    }

    /// Returns the type of an expression that is compiled.
    fn expression(&self, expression: &Expression, calls: Calls) -> Verdict<Scalar> {
        match &expression.kind {
            ExpressionKind::Int(_) => Ok(Scalar::Int),
            ExpressionKind::Float(_) => Ok(Scalar::Float),
            ExpressionKind::Text(text) => {
                if text.len() > MAX_LITERAL_LENGTH || text.contains(&b'\\') {
                    return Err(TextReason::Literal);
                }
                Ok(Scalar::Text)
            }
            ExpressionKind::Variable(variable) => self.variable(variable, calls),
            ExpressionKind::Unary(operator, operand) => {
                let ty = self.expression(operand, calls)?;
                let is_inv = *operator == UnaryOperator::Inv;
                Ok(if is_inv { Scalar::Int } else { ty })
            }
            ExpressionKind::Binary(operator, operands) => {
                let left = self.expression(&operands[0], calls)?;
                let right = self.expression(&operands[1], calls)?;
                result_of(*operator, left, right)
            }
            ExpressionKind::Choice(parts) => {
                self.expression(&parts[0], calls)?;
                let ty = self.expression(&parts[1], calls)?;
                if self.expression(&parts[2], calls)? != ty {
                    return Err(TextReason::MixedChoice);
                }
                Ok(ty)
            }
            ExpressionKind::Eval(_) => Err(TextReason::Function("EVAL")),
            ExpressionKind::Function(call) => self.function(call, calls),
            ExpressionKind::Builtin(call) => self.builtin(call, calls),
        }
    }

    fn variable(&self, written: &Variable, calls: Calls) -> Verdict<Scalar> {
        let variable = reading_of(self.runtime, self.shape, written);
        if !variable.members.is_empty() {
            return Err(TextReason::Member);
        }
        if written.as_members.is_some() {
            return Err(TextReason::DottedName);
        }
        let ty = match self.runtime.lookup(self.shape, variable.name) {
            Some(binding) => binding.kind.ty.scalar().ok_or(TextReason::Member)?,
            None => variable.suffix.unwrap_or(self.default_type()),
        };
        match variable.indices.as_deref() {
            None => {}
            Some([]) => return Err(TextReason::WholeArray),
            Some(_) if ty == Scalar::Text => return Err(TextReason::StringElement),
            Some(indices) => {
                for index in indices {
                    self.expression(index, calls)?;
                }
            }
        }
        Ok(ty)
    }

    fn default_type(&self) -> Scalar {
        self.runtime.options().default_type.unwrap_or(Scalar::Float)
    }

    fn function(&self, call: &RoutineCall, calls: Calls) -> Verdict<Scalar> {
        let Callee::Known(id) = call.callee else {
            return Err(TextReason::CallByName);
        };
        let routine = self.runtime.program().routine(id);
        let ty = match routine.type_name {
            Some(TypeName::Scalar(scalar)) => scalar,
            Some(TypeName::Structure(_)) => return Err(TextReason::ResultType),
            None => self.default_type(),
        };
        if ty == Scalar::Text || routine.returns_array {
            return Err(TextReason::ResultType);
        }
        self.call(call, Calls::Allowed)?;
        match calls {
            Calls::Allowed => Ok(ty),
            Calls::NotIn(place) => Err(TextReason::CallIn(place)),
        }
    }

    fn call(&self, call: &RoutineCall, calls: Calls) -> Verdict {
        let Callee::Known(id) = call.callee else {
            return Err(TextReason::CallByName);
        };
        if self.runtime.program().routine(id).kind == RoutineKind::CSub {
            return Err(TextReason::CSub);
        }
        if call.arguments.len() > MAX_ARGUMENTS {
            return Err(TextReason::ArgumentCount);
        }
        for argument in &call.arguments {
            let ty = match argument {
                Passed::Omitted => continue,
                Passed::Variable(variable) => self.variable(variable, calls),
                Passed::Value(value) => self.expression(value, calls),
            };
            if let Ok(Scalar::Text) | Err(TextReason::WholeArray) = ty {
                return Err(TextReason::ArgumentType);
            }
            ty?;
        }
        Ok(())
    }

    fn builtin(&self, call: &BuiltinCall, calls: Calls) -> Verdict<Scalar> {
        let library = self.runtime.library();
        let entry = library.get(call.builtin);
        let title = library.vocabulary.title(call.builtin);
        let is_taken = match (entry.compiled, call.arguments.first()) {
            (Compiled::Yes, _) => true,
            (Compiled::WithWord(wanted), Some(Argument::Word(word))) => word.text == wanted,
            (Compiled::AsWholeValue, _) => return Err(TextReason::NotWholeValue(title)),
            (Compiled::No | Compiled::WithWord(_), _) => false,
        };
        match entry.action {
            Action::Function(returns, _) if is_taken => {
                let first = self.arguments(call, calls)?;
                Ok(match returns {
                    Returns::Int => Scalar::Int,
                    Returns::Text => Scalar::Text,
                    Returns::Float => Scalar::Float,
                    Returns::Number | Returns::Any => first.unwrap_or(Scalar::Float),
                })
            }
            Action::Function(..) => Err(TextReason::Function(title)),
            _ if is_taken => self.arguments(call, calls).map(|_| Scalar::Int),
            _ => {
                // A command's form for arrays has the title of one that is compiled.
                let has_array = self.arguments(call, calls) == Err(TextReason::WholeArray);
                if has_array && entry.draws {
                    return Err(TextReason::WholeArray);
                }
                Err(TextReason::Command(title))
            }
        }
    }

    /// Returns the type of the first argument that has one.
    fn arguments(&self, call: &BuiltinCall, calls: Calls) -> Verdict<Option<Scalar>> {
        let mut first = None;
        for argument in &call.arguments {
            let ty = match argument {
                Argument::Value(value, _) => self.expression(value, calls)?,
                Argument::Variable(variable) => self.variable(variable, calls)?,
                _ => continue,
            };
            first.get_or_insert(ty);
        }
        Ok(first)
    }
}

/// Whether it is the jump over the ELSE part of a one-line IF.
fn is_implied_jump(part: &Statement) -> bool {
    matches!(part.kind, StatementKind::Skip { .. }) && !part.counted
}

fn result_of(operator: Operator, left: Scalar, right: Scalar) -> Verdict<Scalar> {
    Ok(match operator {
        Operator::Power if left == Scalar::Int => return Err(TextReason::IntegerPower),
        Operator::Compare(_) => Scalar::Int,
        _ if operators::takes_ints(operator) => Scalar::Int,
        Operator::Divide => Scalar::Float,
        _ if right == Scalar::Float => Scalar::Float,
        _ => left,
    })
}
