//! The types of variables, as far as the declarations show them.

use hotline_runtime::{Library, Role};
use hotline_syntax::{
    Argument, Expression, Name, Node, Program, RoutineId, RoutineKind, Scalar, Statement,
    StatementKind, Storage, TypeName, Variable,
};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy)]
pub(crate) struct Declared<'a> {
    pub type_name: Option<TypeName>,
    /// Whether a type word gave the type, and not a suffix.
    pub implied: bool,
    pub is_array: bool,
    pub length: Option<&'a Expression>,
}

pub(crate) struct Types<'a> {
    program: &'a Program,
    /// The type that the last OPTION DEFAULT gives.
    pub default: Option<Scalar>,
    /// Whether a part of the program may run under another default.
    default_varies: bool,
    declared: FxHashMap<(Option<RoutineId>, Name), Declared<'a>>,
    /// The names whose type no declaration settles: constants without a suffix, and those that are
    /// declared with two types.
    unsettled: FxHashSet<(Option<RoutineId>, Name)>,
}

impl<'a> Types<'a> {
    pub fn new(program: &'a Program, library: &Library) -> Self {
        let mut default = Some(Scalar::Float);
        let mut declared = FxHashMap::default();
        let mut unsettled = FxHashSet::default();
        let mut is_default_fixed = false;
        let mut default_varies = false;
        for (id, routine) in (0..).map(RoutineId).zip(&program.routines) {
            if routine.kind == RoutineKind::Function {
                let result = Declared {
                    type_name: routine.type_name,
                    implied: routine.suffix.is_none(),
                    is_array: false,
                    length: None,
                };
                declared.insert((Some(id), routine.name), result);
            }
            for parameter in routine.parameters.iter().flatten() {
                let entry = Declared {
                    type_name: parameter.type_name,
                    implied: parameter.implied,
                    is_array: parameter.is_array,
                    length: None,
                };
                declared.insert((Some(id), parameter.name), entry);
            }
        }
        for statement in &program.statements {
            match &statement.kind {
                StatementKind::Declare(storage, declarations) => {
                    let scope = statement.routine.filter(|_| *storage != Storage::Global);
                    for declaration in declarations {
                        let entry = Declared {
                            type_name: declaration.type_name,
                            implied: declaration.implied,
                            is_array: declaration.bounds.is_some(),
                            length: declaration.length.as_ref(),
                        };
                        let key = (scope, declaration.name);
                        let earlier = declared.insert(key, entry);
                        if earlier.is_some_and(|it| it.type_name != entry.type_name) {
                            unsettled.insert(key);
                        }
                    }
                }
                StatementKind::Const(constants) => {
                    let untyped = constants.iter().filter(|it| it.suffix.is_none());
                    unsettled.extend(untyped.map(|it| (statement.routine, it.name)));
                }
                StatementKind::Builtin(call)
                    if library.get(call.builtin).role == Some(Role::SetsDefaultType) =>
                {
                    if let [Argument::Word(word)] = call.arguments[..] {
                        let named = scalar_named(word.text);
                        default_varies |= is_default_fixed && named != default;
                        default = named;
                        is_default_fixed = true;
                    }
                }
                _ => {}
            }
            is_default_fixed = is_default_fixed || may_use_default(statement);
        }
        Self {
            program,
            default,
            default_varies,
            declared,
            unsettled,
        }
    }

    pub fn declaration(&self, routine: Option<RoutineId>, name: Name) -> Option<Declared<'a>> {
        let local = self.declared.get(&(routine, name));
        local.or_else(|| self.declared.get(&(None, name))).copied()
    }

    /// Whether the routine declares the name for itself.
    pub fn is_local(&self, routine: Option<RoutineId>, name: Name) -> bool {
        self.declared.contains_key(&(routine, name))
    }

    /// Returns the reading of a dotted name that applies: as a member, or as one name.
    fn reading<'v>(&self, routine: Option<RoutineId>, variable: &'v Variable) -> &'v Variable {
        let is_structure = |other: &&Variable| {
            let type_name = self
                .declaration(routine, other.name)
                .and_then(|it| it.type_name);
            matches!(type_name, Some(TypeName::Structure(_)))
        };
        variable
            .as_members
            .as_deref()
            .filter(is_structure)
            .unwrap_or(variable)
    }

    pub fn of(&self, routine: Option<RoutineId>, variable: &Variable) -> Option<TypeName> {
        let variable = self.reading(routine, variable);
        let is_local = self.declared.contains_key(&(routine, variable.name));
        let is_unsettled = self.unsettled.contains(&(routine, variable.name))
            || !is_local && self.unsettled.contains(&(None, variable.name));
        if is_unsettled {
            return variable.suffix.map(TypeName::Scalar);
        }
        let declared = self
            .declaration(routine, variable.name)
            .and_then(|it| it.type_name);
        let default = self.default.filter(|_| !self.default_varies);
        let mut type_name = declared.or(variable.suffix.or(default).map(TypeName::Scalar))?;
        for member in &variable.members {
            let TypeName::Structure(id) = type_name else {
                return None;
            };
            let members = &self.program.structures.get(usize::from(id.0))?.members;
            type_name = members.iter().find(|it| it.name == member.name)?.type_name;
        }
        Some(type_name)
    }

    /// Returns the variable's type if it is a member of a structure.
    pub fn of_member(&self, routine: Option<RoutineId>, variable: &Variable) -> Option<TypeName> {
        let is_member = !self.reading(routine, variable).members.is_empty();
        self.of(routine, variable).filter(|_| is_member)
    }
}

/// Whether a statement of the main program may give a variable the default type.
fn may_use_default(statement: &Statement) -> bool {
    let mut found = match &statement.kind {
        StatementKind::Declare(_, all) => all.iter().any(|it| it.type_name.is_none()),
        StatementKind::Gosub(_) => true,
        _ => false,
    };
    statement.visit(&mut |node| {
        found |= match node {
            Node::Variable(variable) => variable.suffix.is_none(),
            Node::Routine(_) => true,
            _ => false,
        }
    });
    found && statement.routine.is_none()
}

fn scalar_named(word: &str) -> Option<Scalar> {
    match word {
        "INTEGER" => Some(Scalar::Int),
        "FLOAT" => Some(Scalar::Float),
        "STRING" => Some(Scalar::Text),
        _ => None,
    }
}
