//! The costs of calls and declarations.

use super::statements::Tallier;
use super::text::{after_name, arguments};
use hotline_board::costs::Term;
use hotline_syntax::{
    ByteKind, Callee, Declaration, Initial, Name, Passed, Passing, RoutineCall, RoutineId,
    RoutineKind, Scalar, Span, StatementId, Storage, StoredByte, TypeName,
};

impl Tallier<'_> {
    pub(super) fn function_call(&mut self, call: &RoutineCall) -> Scalar {
        self.split_list(call.span);
        self.call(call)
    }

    /// Tallies a call up to the first statement of its routine, and the return. CALL's routine is
    /// not known yet, so it is charged as it is entered.
    pub(super) fn call(&mut self, call: &RoutineCall) -> Scalar {
        for argument in &call.arguments {
            self.count(Term::Argument);
            match argument {
                Passed::Omitted => {}
                Passed::Variable(variable) => _ = self.variable(variable),
                Passed::Value(value) => {
                    self.count(Term::CopiedArgument);
                    self.expression(value);
                }
            }
        }
        match &call.callee {
            Callee::Known(id) => self.routine_entry(*id),
            Callee::Named(name) => {
                self.count(Term::CallByName);
                self.expression(name);
                self.calls_by_name = true;
                self.default_type()
            }
        }
    }

    /// Tallies the finding of a routine and the making of its parameters, and returns its type.
    pub(super) fn routine_entry(&mut self, id: RoutineId) -> Scalar {
        let routine = self.program.routine(id);
        self.add(Term::CallNameByte, self.name_length(routine.name));
        self.routines_passed(Term::RoutinePassedByCall);
        let heading = StatementId(routine.body.0.saturating_sub(1));
        let heading = self.stored(self.program.statement(heading));
        self.split(after_name(arguments(&heading)));
        for parameter in routine.parameters.as_deref().unwrap_or_default() {
            let ty = self.scalar_of(parameter.type_name);
            self.new_variable(parameter.name, ty);
            if parameter.implied {
                self.count(Term::TypeWord);
            }
            if parameter.passing != Passing::Unmarked {
                self.count(Term::ByVal);
            }
        }
        let ty = self.scalar_of(routine.type_name);
        if routine.kind == RoutineKind::Function {
            self.count(Term::CallFunction);
            self.new_variable(routine.name, ty);
        } else {
            self.count(Term::CallSub);
        }
        ty
    }

    fn scalar_of(&self, type_name: Option<TypeName>) -> Scalar {
        match type_name {
            Some(TypeName::Scalar(scalar)) => scalar,
            _ => self.default_type(),
        }
    }

    pub(super) fn new_variable(&mut self, name: Name, ty: Scalar) {
        self.count(Term::NewVariable);
        self.names.push(name);
        self.add(Term::NewNameByte, self.name_length(name));
        self.routines_passed(Term::RoutinePassedByNewName);
        if ty == Scalar::Text {
            self.count(Term::NewText);
        }
    }

    /// Returns a declaration's list. A type that stands before it is passed, and not cut up.
    pub(super) fn without_type_word<'b>(&mut self, own: &'b [StoredByte]) -> &'b [StoredByte] {
        let is_space = |byte: &StoredByte| byte.kind == ByteKind::Space;
        let Some(length) = own.iter().position(is_space) else {
            return own;
        };
        let word = self.program.source.text(Span {
            start: own[0].source,
            end: own[length].source,
        });
        let types = ["INTEGER", "FLOAT", "STRING"];
        if !types
            .iter()
            .any(|name| name.as_bytes().eq_ignore_ascii_case(word))
        {
            return own;
        }
        self.count(Term::LeadingType);
        &own[length + 1..]
    }

    pub(super) fn declaration(&mut self, storage: Storage, declaration: &Declaration) {
        let ty = self.scalar_of(declaration.type_name);
        self.new_variable(declaration.name, ty);
        // Only the first of a STATIC's executions makes its elements and sets them.
        if storage == Storage::Static {
            return self.count(Term::Static);
        }
        if let Some(bounds) = &declaration.bounds {
            self.count(Term::NewArray);
            self.indices(bounds);
        }
        let values = match &declaration.initial {
            Initial::None => &[],
            Initial::One(value) => std::slice::from_ref(value),
            Initial::List(values) => &values[..],
        };
        for value in values {
            self.count(Term::Initialiser);
            self.expression_as(value, ty);
        }
    }

    /// Some chips compare a name with that of every routine.
    pub(super) fn routines_passed(&mut self, term: Term) {
        if !self.is_replay {
            self.add(term, self.program.routines.len() as f64);
        }
    }
}
