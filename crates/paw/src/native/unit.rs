//! A unit is a hot macro or loop, compiled together with every macro that it calls.

use super::host_calls::Request;
use crate::library;
use crate::library::Builtin;
use crate::library::loops::{LoopCounters, Targets};
use crate::run::{Environment, EnvironmentVersion, Handler, Macro, SharedState, Variable};
use crate::syntax::{Binding, Block};
use crate::value::{List, Text};
use hotline_ir::FunctionId;
use hotline_jit::Code;
use std::cell::Cell;
use std::rc::{Rc, Weak};

const MAX_FUNCTIONS: usize = 16;

/// The macro or the loop that has become hot.
pub enum Root<'a> {
    /// A call of a macro with this many arguments.
    Call(&'a Rc<Macro>, usize),
    While(&'a Block, &'a Block),
    Count(&'a Variable, &'a Block),
    Visit(&'a List, &'a Targets, &'a LoopCounters, &'a Block),
}

/// The part of a root's shape that is not a name or a text.
#[derive(Clone, Copy, PartialEq, Eq)]
enum RootKind {
    Call { argument_count: usize },
    While { is_condition_open: bool },
    Count,
    Visit,
    VisitAndUnpack,
}

impl Root<'_> {
    fn kind(&self) -> RootKind {
        match *self {
            Self::Call(_, argument_count) => RootKind::Call { argument_count },
            Self::While(condition, _) => RootKind::While {
                is_condition_open: condition.open.get(),
            },
            Self::Count(..) => RootKind::Count,
            Self::Visit(_, Targets::One(_), ..) => RootKind::Visit,
            Self::Visit(..) => RootKind::VisitAndUnpack,
        }
    }

    /// Returns the names and the condition's text. With the kind, they make up the root's shape,
    /// which sets it apart from other uses of the same body.
    fn names(&self) -> impl Iterator<Item = Option<&str>> {
        let text = match self {
            Self::While(condition, _) => condition.text.as_str(),
            Self::Count(variable, _) => &variable.name,
            Self::Visit(_, Targets::One(variable), ..) => &variable.name,
            Self::Call(..) | Self::Visit(..) => "",
        };
        let bindings: &[Binding] = match self {
            Self::Visit(_, Targets::Pair(all) | Targets::Pattern(all), ..) => all,
            _ => &[],
        };
        let counters: &[Option<Variable>] = match self {
            Self::Visit(_, _, counters, _) => &counters.0,
            _ => &[],
        };
        let bound = bindings
            .iter()
            .flat_map(|binding| [binding.key.as_deref(), Some(&*binding.variable.name)]);
        let counters = counters
            .iter()
            .map(|variable| variable.as_ref().map(|variable| &*variable.name));
        [Some(text)].into_iter().chain(bound).chain(counters)
    }
}

/// The assumption that a name has a meaning in an environment, which is the root's own if none is
/// given.
struct Assumption {
    environment: Option<Weak<Environment>>,
    name: Text,
    meaning: Meaning,
}

enum Meaning {
    Builtin(&'static Builtin),
    Macro(Weak<Macro>),
}

impl Assumption {
    fn holds(&self, root: &Rc<Environment>) -> bool {
        let environment = match &self.environment {
            Some(environment) => environment.upgrade(),
            None => Some(root.clone()),
        };
        let assumed = match &self.meaning {
            Meaning::Builtin(builtin) => Some(Handler::Builtin(builtin)),
            Meaning::Macro(callee) => callee.upgrade().map(Handler::Macro),
        };
        let actual = environment.and_then(|environment| environment.handler(&self.name));
        actual
            .zip(assumed)
            .is_some_and(|(actual, assumed)| actual.is(&assumed))
    }
}

pub struct Unit {
    pub code: Rc<Code>,
    /// The root's function comes first.
    pub functions: Vec<FunctionId>,
    /// The variables that a loop shares with its frame.
    pub variables: Vec<Variable>,
    /// The number of its frame's arguments that a loop reads.
    pub arguments: usize,
    /// The number of nested calls that fit on the stack.
    pub max_depth: usize,
    /// Without objects the code handles only numbers and booleans, and is much quicker to compile.
    pub with_objects: bool,
    pub requests: Vec<Request>,
    root_kind: RootKind,
    root_names: Vec<Option<String>>,
    assumptions: Vec<Assumption>,
    checked: Cell<EnvironmentVersion>,
}

/// A unit while it is being made.
pub struct UnitBuilder {
    pub unit: Unit,
    pub callees: Vec<Callee>,
}

/// A macro that has a function in the unit, for one number of arguments.
#[derive(Clone)]
pub struct Callee {
    pub target: Rc<Macro>,
    pub argument_count: usize,
    pub function: FunctionId,
}

impl UnitBuilder {
    pub fn new(code: &Rc<Code>, root: &Root, with_objects: bool) -> Self {
        let root_names = root.names().map(|name| name.map(str::to_owned)).collect();
        let unit = Unit {
            code: code.clone(),
            functions: Vec::new(),
            variables: Vec::new(),
            arguments: 0,
            max_depth: 0,
            with_objects,
            requests: Vec::new(),
            root_kind: root.kind(),
            root_names,
            assumptions: Vec::new(),
            checked: Cell::default(),
        };
        Self {
            unit,
            callees: Vec::new(),
        }
    }

    pub fn declare(&mut self) -> FunctionId {
        let function = self.unit.code.declare();
        self.unit.functions.push(function);
        function
    }

    pub fn function_of(&mut self, callee: &Rc<Macro>, arguments: usize) -> Option<FunctionId> {
        let is_same = |known: &&Callee| {
            Rc::ptr_eq(&known.target, callee) && known.argument_count == arguments
        };
        if let Some(known) = self.callees.iter().find(is_same) {
            return Some(known.function);
        }
        if self.callees.len() >= MAX_FUNCTIONS {
            return None;
        }
        let function = self.declare();
        self.callees.push(Callee {
            target: callee.clone(),
            argument_count: arguments,
            function,
        });
        Some(function)
    }

    /// Returns what the name means, and makes the unit depend on that.
    pub fn resolve(
        &mut self,
        name: &Text,
        environment: &Rc<Environment>,
        is_root: bool,
    ) -> Option<Handler> {
        if library::directive(name).is_some() {
            return None;
        }
        let handler = environment.handler(name)?;
        let meaning = match &handler {
            Handler::Builtin(builtin) => Meaning::Builtin(builtin),
            Handler::Macro(callee) => Meaning::Macro(Rc::downgrade(callee)),
            Handler::Host(_) => return None,
        };
        let environment = (!is_root).then(|| Rc::downgrade(environment));
        self.unit.assumptions.push(Assumption {
            environment,
            name: name.clone(),
            meaning,
        });
        Some(handler)
    }
}

impl Unit {
    /// Whether the unit is still valid for this root in this environment.
    pub fn holds(&self, shared: &SharedState, root: &Root, environment: &Rc<Environment>) -> bool {
        let version = EnvironmentVersion {
            environment: environment.identity,
            generation: shared.generation.get(),
        };
        let names = self.root_names.iter().map(Option::as_deref);
        if root.kind() != self.root_kind || !root.names().eq(names) {
            return false;
        }
        if self.checked.replace(version) == version {
            return true;
        }
        self.assumptions
            .iter()
            .all(|assumption| assumption.holds(environment))
    }
}

impl Drop for Unit {
    fn drop(&mut self) {
        for &function in &self.functions {
            self.code.retire(function);
        }
    }
}
