//! Tells whether firmware 6.03 can cache a statement, from the variables that a run has left.

use super::candidates::{Candidate, is_before_else, why_jump_is_bypassed};
use super::compiler::{Compiler, STRING_SELECTOR, compile};
use hotline_board::cache::FIRMWARE;
use hotline_board::cache_flags;
use hotline_runtime::storage::ShapeId;
use hotline_runtime::{Action, Returns, Runtime, Type};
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

    /// The type of a variable, with a string's capacity.
    pub fn storage_type(&self, at: StatementId, variable: &Variable) -> Option<Type> {
        let binding = self.runtime.lookup(self.shape(at), variable.name)?;
        Some(binding.kind.ty)
    }

    /// The cache flags of which any one lets in a statement that stands at `at`, and whether OPTION
    /// CACHE SUB can keep it out.
    pub fn gate(&self, at: StatementId, statement: &Statement) -> Option<(u8, bool)> {
        let candidate = Candidate::of(self.runtime, self.shape(at), at, statement)?;
        let flags = match candidate {
            Candidate::Let(target, _) => match self.type_of_variable(at, target) {
                Some(Scalar::Text) => cache_flags::LET_STRING,
                Some(_) => cache_flags::LET_NUMBER,
                None => candidate.flags(),
            },
            _ => candidate.flags(),
        };
        Some((flags, !matches!(candidate, Candidate::Jump { .. })))
    }

    /// The bytes of the arena that a statement takes, if it is of a kind that takes a slot.
    pub fn bytes_in_place_of(&self, at: StatementId, statement: &Statement) -> Option<u32> {
        let candidate = Candidate::of(self.runtime, self.shape(at), at, statement)?;
        let code = compile(self.compiler(at), candidate, cache_flags::ALL);
        Some(code.map_or(0, |code| code.bytes.next_multiple_of(8)))
    }

    /// Whether a statement is cached, and its text alone shows that its result may then change.
    pub fn has_hazard_in_place_of(&self, at: StatementId, statement: &Statement) -> bool {
        let candidate = Candidate::of(self.runtime, self.shape(at), at, statement);
        let code = candidate.map(|it| compile(self.compiler(at), it, cache_flags::ALL));
        matches!(code, Some(Ok(code)) if !code.hazards.0.is_empty())
    }

    /// Whether a statement lies between the THEN and the ELSE of a one-line IF.
    pub fn is_before_else(&self, at: StatementId) -> bool {
        is_before_else(self.runtime.program(), at)
    }
}
