//! Names that nothing declares, and variables named like routines.

use super::{Checker, Code, Severity};
use hotline_syntax::{
    Callee, ExpressionKind, Name, Node, RestorePoint, RoutineCall, RoutineId, RoutineKind, Span,
    Statement, StatementKind, Storage, Variable, keywords,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// A name in a routine, or among the globals.
type Scoped = (Option<RoutineId>, Name);

/// What the program declares anywhere. The order of declarations is left to the run.
#[derive(Default)]
struct Declared {
    /// Whether each is ever an array.
    names: FxHashMap<Scoped, bool>,
    /// Whether EXECUTE, or a program that chained to this one, may declare more.
    is_open_ended: bool,
}

impl Declared {
    fn add(&mut self, scope: Option<RoutineId>, name: Name, is_array: bool) {
        *self.names.entry((scope, name)).or_default() |= is_array;
    }

    fn has(&self, routine: Option<RoutineId>, variable: &Variable) -> bool {
        let fits = |is_array: &bool| *is_array || variable.indices.is_none();
        [routine, None]
            .iter()
            .any(|&scope| self.names.get(&(scope, variable.name)).is_some_and(fits))
            || variable
                .as_members
                .as_ref()
                .is_some_and(|other| self.has(routine, other))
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

    /// The index of the OPTION EXPLICIT, unless the program also turns it off.
    fn explicit_from(&self) -> Option<usize> {
        let options = self.program.statements.iter().enumerate();
        let mut options =
            options.filter(|(_, statement)| self.call_of(statement, "OPTION EXPLICIT").is_some());
        let first = options.clone().next()?.0;
        options
            .all(|(_, statement)| !self.words(statement.span).ends_with("OFF"))
            .then_some(first)
    }

    fn declarations(&mut self, explicit_from: Option<usize>) -> Declared {
        let program = self.program;
        let mut declared = Declared::default();
        for (index, routine) in program.routines.iter().enumerate() {
            let scope = Some(RoutineId(index as u32));
            if routine.kind == RoutineKind::Function {
                declared.add(scope, routine.name, false);
            }
            for parameter in routine.parameters.iter().flatten() {
                declared.add(scope, parameter.name, parameter.is_array);
                self.clash(parameter.name, routine.span);
            }
        }
        for (index, statement) in program.statements.iter().enumerate() {
            match &statement.kind {
                StatementKind::Declare(storage, declarations) => {
                    declarations.iter().for_each(|one| {
                        let scope = statement.routine.filter(|_| *storage != Storage::Global);
                        declared.add(scope, one.name, one.bounds.is_some());
                        self.clash(one.name, one.span);
                    })
                }
                StatementKind::Const(constants) => constants.iter().for_each(|one| {
                    declared.add(statement.routine, one.name, false);
                    self.clash(one.name, one.span);
                }),
                StatementKind::Invalid(_)
                    if matches!(statement.command, "Dim" | "Local" | "Static" | "Const") =>
                {
                    self.assume_declared(
                        &mut declared,
                        statement.routine.filter(|_| statement.command != "Dim"),
                        statement.span,
                    );
                }
                StatementKind::Execute(_) => declared.is_open_ended = true,
                _ if statement.routine.is_none() && Some(index) < explicit_from => {
                    for_each_variable(statement, |variable| {
                        declared.add(None, variable.name, false)
                    });
                }
                _ => declared.is_open_ended |= statement.command == "Chain",
            }
        }
        for (index, routine) in program
            .routines
            .iter()
            .enumerate()
            .filter(|(_, one)| one.parameters.is_err())
        {
            self.assume_declared(&mut declared, Some(RoutineId(index as u32)), routine.span);
        }
        declared
    }

    /// Takes every word of a declaration that does not parse as declared, so that it is reported once.
    fn assume_declared(&self, declared: &mut Declared, scope: Option<RoutineId>, span: Span) {
        let text = self.words(span);
        let words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '.' && c != '_');
        words
            .filter_map(|word| self.program.names.find(word))
            .for_each(|name| declared.add(scope, name, true));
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
        let help = if is_visible(&variable.name) {
            Some("it is declared, but not as an array".into())
        } else {
            self.suggestion(
                &name,
                variables
                    .map(|name| names.text(name).to_string())
                    .chain(functions),
            )
        };
        let help = help.or_else(|| {
            variable
                .indices
                .as_ref()
                .map(|_| "no array or FUNCTION has this name".into())
        });
        let severity = if declared.is_open_ended {
            Severity::Warning
        } else {
            Severity::Error
        };
        self.note(
            severity,
            Code::Undeclared,
            variable.span,
            format!("{name} is not declared"),
        )
        .help = help;
    }

    /// CALL with a literal name.
    fn named_calls(&mut self, statement: &Statement) {
        statement.visit(&mut |node| {
            if let Node::Routine(RoutineCall {
                callee: Callee::Named(name),
                ..
            }) = node
                && let ExpressionKind::Text(text) = &name.kind
            {
                let text = String::from_utf8_lossy(text);
                let found = self
                    .program
                    .names
                    .find(text.trim().trim_end_matches(['%', '!', '$']));
                if found
                    .and_then(|name| self.program.routine_named(name))
                    .is_none()
                {
                    self.error(
                        Code::MissingRoutine,
                        name.span,
                        format!("No SUB or FUNCTION is named {text}"),
                    );
                }
            }
        });
    }
}

/// Each variable once, leaving out the second reading of a dotted name.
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
