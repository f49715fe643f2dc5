//! Tells whether firmware 6.03 can cache a statement, from the variables that a run has left.

use super::candidates::{Candidate, why_jump_is_bypassed};
use super::compiler::{Compiler, STRING_SELECTOR, compile};
use hotline_board::cache::FIRMWARE;
use hotline_board::cache_flags;
use hotline_runtime::storage::{Home, ShapeId};
use hotline_runtime::{Action, Returns, Runtime, Value};
use hotline_syntax::{
    Callee, Expression, ExpressionKind, Operator, Scalar, Statement, StatementId, TypeName,
    Variable,
};

pub struct CacheabilityCheck<'a> {
    runtime: &'a Runtime,
    /// For each routine, the shape that has the most of its locals.
    shapes: Vec<ShapeId>,
}

impl<'a> CacheabilityCheck<'a> {
    pub fn new(runtime: &'a Runtime) -> Self {
        Self {
            runtime,
            shapes: runtime.shapes().fullest(),
        }
    }

    fn shape(&self, at: StatementId) -> ShapeId {
        self.runtime
            .program()
            .statement(at)
            .routine
            .map_or(ShapeId::TOP, |id| self.shapes[id.0 as usize])
    }

    fn compiler(&self, at: StatementId) -> Compiler<'a> {
        let mut compiler = Compiler::new(self.runtime, &FIRMWARE, self.shape(at));
        compiler.assumes_names = true;
        compiler
    }

    /// Whether a statement is cached, or why it is rejected. Returns `None` for a kind of statement
    /// that is never cached.
    pub fn verdict(&self, at: StatementId) -> Option<Result<(), String>> {
        let program = self.runtime.program();
        let statement = self.runtime.program().statement(at);
        let bypassed = match Candidate::of(self.runtime, self.shape(at), at, statement)? {
            Candidate::Jump { .. } => why_jump_is_bypassed(program, at),
            Candidate::Select(select)
                if self.type_of(at, &select.selector) == Some(Scalar::Text) =>
            {
                Some(STRING_SELECTOR)
            }
            _ => None,
        };
        match bypassed {
            Some(reason) => Some(Err(reason.into())),
            None => self.verdict_in_place_of(at, statement),
        }
    }

    /// Like [`Self::verdict`], for another statement if that stood at `at`.
    pub fn verdict_in_place_of(
        &self,
        at: StatementId,
        statement: &Statement,
    ) -> Option<Result<(), String>> {
        let candidate = Candidate::of(self.runtime, self.shape(at), at, statement)?;
        let code = compile(self.compiler(at), candidate, cache_flags::ALL);
        Some(code.and_then(|code| code.bails.map_or(Ok(()), |reason| Err(reason.into()))))
    }

    /// The type that an expression of this statement has in the cache, as far as that can be told.
    pub fn type_of(&self, at: StatementId, expression: &Expression) -> Option<Scalar> {
        let program = self.runtime.program();
        let library = self.runtime.library();
        match &expression.kind {
            ExpressionKind::Text(_) => Some(Scalar::Text),
            ExpressionKind::Variable(variable) => self.type_of_variable(at, variable),
            ExpressionKind::Binary(Operator::Add, operands)
                if self.type_of(at, &operands[0]) == Some(Scalar::Text) =>
            {
                Some(Scalar::Text)
            }
            ExpressionKind::Builtin(call)
                if matches!(
                    library.get(call.builtin).action,
                    Action::Function(Returns::Text, _)
                ) =>
            {
                Some(Scalar::Text)
            }
            ExpressionKind::Function(call) => match call.callee {
                Callee::Known(id)
                    if matches!(
                        program.routine(id).type_name,
                        Some(TypeName::Scalar(Scalar::Text))
                    ) =>
                {
                    Some(Scalar::Text)
                }
                _ => None,
            },
            _ => self.compiler(at).number(expression).ok(),
        }
    }

    pub fn type_of_variable(&self, at: StatementId, variable: &Variable) -> Option<Scalar> {
        variable.suffix.or_else(|| {
            let binding = self.runtime.lookup(self.shape(at), variable.name)?;
            binding.kind.ty.scalar()
        })
    }

    /// The value of a global CONST that this statement names.
    pub fn constant(&self, at: StatementId, variable: &Variable) -> Option<Value> {
        let binding = self.runtime.lookup(self.shape(at), variable.name)?;
        let is_global_constant = binding.kind.constant && matches!(binding.home, Home::Fixed(_));
        is_global_constant.then(|| self.runtime.load(self.runtime.place_of(binding, 0)))
    }
}
