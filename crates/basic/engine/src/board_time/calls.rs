//! The costs of calls and declarations.

use super::statements::Tallier;
use super::text::{after_name, arguments};
use hotline_board::costs::Term;
use hotline_syntax::{
    ByteKind, Callee, Declaration, Expression, ExpressionKind, Initial, Name, Passed, Passing,
    RoutineCall, RoutineId, RoutineKind, Scalar, Span, StatementId, Storage, StoredByte, TypeName,
};

impl Tallier<'_> {
    pub(super) fn function_call(&mut self, call: &RoutineCall) -> Scalar {
        self.split_list(call.span);
        if self.stores_symbols && matches!(call.callee, Callee::Named(_)) {
            self.count(Term::FunctionByName);
        }
        self.call(call)
    }

    /// Tallies a call up to the first statement of its routine, and the return. Unless a literal
    /// names CALL's routine, that is not known yet, and is charged as it is entered.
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
                match self.routine_of_literal(name) {
                    Some(id) => self.entry_by_name(id),
                    None => self.calls_by_name = true,
                }
                self.default_type()
            }
        }
    }

    fn routine_of_literal(&self, name: &Expression) -> Option<RoutineId> {
        let ExpressionKind::Text(text) = &name.kind else {
            return None;
        };
        let name = self.program.names.find(str::from_utf8(text).ok()?)?;
        self.program.routine_named(name)
    }

    /// Tallies the finding of a routine and the making of its parameters, and returns its type.
    fn routine_entry(&mut self, id: RoutineId) -> Scalar {
        let routine = self.program.routine(id);
        if self.searches_names() {
            self.add(Term::CallNameByte, self.name_length(routine.name));
            self.add(Term::IndexSearch, self.stores_symbols.into());
            self.routines_passed(Term::RoutinePassedByCall);
            let heading = StatementId(routine.body.0.saturating_sub(1));
            let heading = self.stored(self.program.statement(heading));
            self.split(after_name(arguments(&heading)));
        }
        for parameter in routine.parameters.as_deref().unwrap_or_default() {
            let ty = self.scalar_of(parameter.type_name);
            self.new_variable(parameter.name, ty);
            // With symbols, a heading is read only once.
            if parameter.implied && self.searches_names() {
                self.count(Term::TypeWord);
            }
            if parameter.passing != Passing::Unmarked && self.searches_names() {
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

    /// Tallies the entry to a routine that is found by its spelling, even if it has a symbol.
    pub(super) fn entry_by_name(&mut self, id: RoutineId) {
        self.routine_entry(id);
        if !self.searches_names() {
            let name = self.program.routine(id).name;
            self.add(Term::CallNameByte, self.name_length(name));
            self.count(Term::IndexSearch);
        }
    }

    fn scalar_of(&self, type_name: Option<TypeName>) -> Scalar {
        match type_name {
            Some(TypeName::Scalar(scalar)) => scalar,
            _ => self.default_type(),
        }
    }

    pub(super) fn new_variable(&mut self, name: Name, ty: Scalar) {
        self.count(Term::NewVariable);
        if self.searches_names() {
            self.names.push(name);
            self.add(Term::NewSpeltVariable, self.stores_symbols.into());
            self.add(Term::NewNameByte, self.name_length(name));
            self.routines_passed(Term::RoutinePassedByNewName);
        }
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

    /// Some chips compare a name with that of every routine, unless there is an index.
    pub(super) fn routines_passed(&mut self, term: Term) {
        if self.reads_text() && !self.stores_symbols {
            self.add(term, self.program.routines.len() as f64);
        }
    }
}
