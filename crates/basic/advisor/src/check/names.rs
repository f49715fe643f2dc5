//! Reports names that nothing declares, and variables that are named like routines.

use super::{Checker, Code, Severity};
use hotline_runtime::{Builtin, Role};
use hotline_syntax::{
    Argument, Callee, ExpressionKind, Name, Node, RestorePoint, RoutineId, RoutineKind, Span,
    Statement, StatementKind, Storage, Variable, keywords,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// A name in a routine, or among the globals.
type Scoped = (Option<RoutineId>, Name);

/// What the program declares anywhere. The order of declarations is left to the run.
#[derive(Default)]
struct Declared {
    /// Each name, with whether it is ever declared as an array.
    names: FxHashMap<Scoped, bool>,
    /// Whether EXECUTE, or a program that chained to this one, may declare more.
    may_have_more: bool,
}

impl Declared {
    fn add(&mut self, scope: Option<RoutineId>, name: Name, is_array: bool) {
        *self.names.entry((scope, name)).or_default() |= is_array;
    }

    fn has(&self, routine: Option<RoutineId>, variable: &Variable) -> bool {
        let fits = |is_array: &bool| *is_array || variable.indices.is_none();
        let is_in = |scope| self.names.get(&(scope, variable.name)).is_some_and(fits);
        if is_in(routine) || is_in(None) {
            return true;
        }
        let as_members = variable.as_members.as_ref();
        as_members.is_some_and(|other| self.has(routine, other))
    }
}

impl Checker<'_> {
    pub(super) fn names(&mut self) {
        let explicit_from = self.explicit_from();
        let declared = self.declarations(explicit_from);
        let mut reported = FxHashSet::default();
        let mut restores = Vec::new();
        let mut used = FxHashSet::default();
        for statement in &self.program.statements {
            if let StatementKind::Restore(RestorePoint::Named(variable)) = &statement.kind {
                restores.push((statement.routine, variable));
                continue;
            }
            for_each_variable(statement, |variable| {
                used.insert(variable.name);
                let needs_declaring = explicit_from.is_some() || variable.indices.is_some();
                let is_new = !declared.has(statement.routine, variable);
                let is_routine = self.program.routine_named(variable.name).is_some();
                if is_new
                    && (needs_declaring || is_routine)
                    && reported.insert((statement.routine, variable.name))
                {
                    self.undeclared(statement.routine, variable, &declared);
                }
            });
            self.named_calls(statement);
        }
        for (routine, variable) in restores {
            let is_variable = used.contains(&variable.name) || declared.has(routine, variable);
            if !is_variable && self.program.label(variable.name).is_none() {
                self.missing_label(variable.span, "Cannot find label");
            }
        }
    }

    /// Returns the index of the first OPTION EXPLICIT, unless the program also turns it off.
    fn explicit_from(&self) -> Option<usize> {
        let is_explicit = |entry: &Builtin| entry.role == Some(Role::Explicit);
        let mut first = None;
        for (index, statement) in self.program.statements.iter().enumerate() {
            let Some(call) = self.call_of(statement, is_explicit) else {
                continue;
            };
            if matches!(call.arguments[..], [Argument::Word(word)] if word.text == "OFF") {
                return None;
            }
            first.get_or_insert(index);
        }
        first
    }

    fn declarations(&mut self, explicit_from: Option<usize>) -> Declared {
        let program = self.program;
        let mut declared = Declared::default();
        for (index, routine) in program.routines.iter().enumerate() {
            let scope = Some(RoutineId(index as u32));
            if routine.kind == RoutineKind::Function {
                declared.add(scope, routine.name, routine.returns_array);
            }
            for parameter in routine.parameters.iter().flatten() {
                declared.add(scope, parameter.name, parameter.is_array);
                self.clash(parameter.name, routine.span);
            }
        }
        for (index, statement) in program.statements.iter().enumerate() {
            match &statement.kind {
                StatementKind::Declare(storage, declarations) => {
                    let is_global = *storage == Storage::Global;
                    let scope = if is_global { None } else { statement.routine };
                    for declaration in declarations {
                        declared.add(scope, declaration.name, declaration.bounds.is_some());
                        if *storage != Storage::Result {
                            self.clash(declaration.name, declaration.span);
                        }
                    }
                }
                StatementKind::Const(constants) => {
                    for constant in constants {
                        declared.add(statement.routine, constant.name, false);
                        self.clash(constant.name, constant.span);
                    }
                }
                StatementKind::Invalid(_) if statement.command == "Dim" => {
                    self.assume_declared(&mut declared, None, statement.span);
                }
                StatementKind::Invalid(_)
                    if matches!(statement.command, "Local" | "Static" | "Const") =>
                {
                    self.assume_declared(&mut declared, statement.routine, statement.span);
                }
                StatementKind::Execute(_) => declared.may_have_more = true,
                _ if statement.routine.is_none() && Some(index) < explicit_from => {
                    for_each_variable(statement, |variable| {
                        declared.add(None, variable.name, false)
                    });
                }
                _ => {
                    declared.may_have_more |= self
                        .call_of(statement, |entry| {
                            matches!(entry.role, Some(Role::Chains | Role::SwapsVariables))
                        })
                        .is_some()
                }
            }
        }
        for (index, routine) in program.routines.iter().enumerate() {
            if routine.parameters.is_err() {
                let scope = Some(RoutineId(index as u32));
                self.assume_declared(&mut declared, scope, routine.span);
            }
        }
        declared
    }

    /// Takes every word of a declaration that does not parse as declared, so that it is reported
    /// once.
    fn assume_declared(&self, declared: &mut Declared, scope: Option<RoutineId>, span: Span) {
        let text = self.words(span);
        let words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '.' && c != '_');
        for word in words {
            if let Some(name) = self.program.names.find(word) {
                declared.add(scope, name, true);
            }
        }
    }

    /// Reports a variable that is named like a routine. Returns whether it is.
    fn clash(&mut self, name: Name, span: Span) -> bool {
        let Some(id) = self.program.routine_named(name) else {
            return false;
        };
        let message = format!(
            "A sub/fun has the same name: {}",
            self.program.names.text(name)
        );
        let heading = self.program.source.readable(self.program.routine(id).span);
        self.warning(Code::NameClash, span, message)
            .help(format!("this fails if it is reached, because of {heading}"));
        true
    }

    fn undeclared(&mut self, routine: Option<RoutineId>, variable: &Variable, declared: &Declared) {
        if self.clash(variable.name, variable.span) {
            return;
        }
        let names = &self.program.names;
        let name = names.text(variable.name);
        let is_visible = |&name: &Name| {
            [routine, None]
                .iter()
                .any(|&scope| declared.names.contains_key(&(scope, name)))
        };
        let variables = names
            .all()
            .filter(is_visible)
            .chain(self.program.routines.iter().map(|routine| routine.name));
        let functions = keywords::FUNCTIONS
            .iter()
            .map(|&function| keywords::title(function));
        let mut help = if is_visible(&variable.name) {
            Some("it is declared, but not as an array".into())
        } else {
            let spellings = variables.map(|name| names.text(name).to_string());
            self.suggestion(&name, spellings.chain(functions))
        };
        if help.is_none() && variable.indices.is_some() {
            help = Some("no array or FUNCTION has this name".into());
        }
        let severity = if declared.may_have_more {
            Severity::Warning
        } else {
            Severity::Error
        };
        let message = format!("{name} is not declared");
        let note = self.note(severity, Code::Undeclared, variable.span, message);
        note.help = help;
    }

    /// Reports each CALL whose name is a literal that no routine has.
    fn named_calls(&mut self, statement: &Statement) {
        statement.visit(&mut |node| {
            if let Node::Routine(call) = node
                && let Callee::Named(name) = &call.callee
                && let ExpressionKind::Text(text) = &name.kind
            {
                let parsed = self
                    .program
                    .parse_call(text, name.span, &self.library.vocabulary);
                if matches!(parsed, Ok(None)) {
                    let text = String::from_utf8_lossy(text);
                    let message = format!("No SUB or FUNCTION is named {text}");
                    self.error(Code::MissingRoutine, name.span, message);
                }
            }
        });
    }
}

/// Calls `action` once for each variable. A dotted name can also be read as a structure's member,
/// and that second reading is left out.
fn for_each_variable<'a>(statement: &'a Statement, mut action: impl FnMut(&'a Variable)) {
    let mut second_reading_is_next = false;
    statement.visit(&mut |node| {
        if let Node::Variable(variable) = node
            && !std::mem::replace(&mut second_reading_is_next, variable.as_members.is_some())
        {
            action(variable);
        }
    });
}
