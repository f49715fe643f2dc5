//! A hot macro or loop, compiled together with every macro that it calls.

use super::services::Request;
use crate::library::Builtin;
use crate::library::loops::{Ordinals, Targets};
use crate::run::{Environment, Handler, Macro, Stamp, Variable, World};
use crate::syntax::{Binding, Block};
use crate::value::{List, Text};
use hotline_ir::FunctionId;
use hotline_jit::Code;
use std::cell::Cell;
use std::rc::{Rc, Weak};

const MAX_FUNCTIONS: usize = 16;

pub enum Root<'a> {
    /// With this many arguments.
    Call(&'a Rc<Macro>, usize),
    While(&'a Block, &'a Block),
    Count(&'a Variable, &'a Block),
    Visit(&'a List, &'a Targets, &'a Ordinals, &'a Block),
}

impl Root<'_> {
    /// What sets it apart from other uses of the same body.
    fn shape(&self) -> (usize, impl Iterator<Item = Option<&str>>) {
        let (kind, text, bindings, ordinals): (_, &str, &[Binding], &[Option<Variable>]) =
            match self {
                Self::Call(_, arguments) => (*arguments, "", &[], &[]),
                Self::While(condition, _) => (
                    condition.open.get().into(),
                    condition.text.as_str(),
                    &[],
                    &[],
                ),
                Self::Count(variable, _) => (2, &variable.name, &[], &[]),
                Self::Visit(_, Targets::One(variable), ordinals, _) => {
                    (3, &variable.name, &[], &ordinals.0)
                }
                Self::Visit(_, Targets::Pair(all) | Targets::Pattern(all), ordinals, _) => {
                    (4, "", all, &ordinals.0)
                }
            };
        let bound = bindings
            .iter()
            .flat_map(|binding| [binding.key.as_deref(), Some(&*binding.variable.name)]);
        let counters = ordinals
            .iter()
            .map(|variable| variable.as_ref().map(|variable| &*variable.name));
        (kind, [Some(text)].into_iter().chain(bound).chain(counters))
    }
}

/// That a name has a meaning in an environment, which is the root's own if none is given.
struct Assumption {
    environment: Option<Weak<Environment>>,
    name: Text,
    meaning: Result<&'static Builtin, Weak<Macro>>,
}

impl Assumption {
    fn holds(&self, root: &Rc<Environment>) -> bool {
        let environment = self
            .environment
            .as_ref()
            .map_or(Some(root.clone()), Weak::upgrade);
        let meaning = self.meaning.clone().map_or_else(
            |callee| callee.upgrade().map(Handler::Macro),
            |builtin| Some(Handler::Builtin(builtin)),
        );
        environment
            .and_then(|environment| environment.handler(&self.name))
            .zip(meaning)
            .is_some_and(|(now, then)| now.is(&then))
    }
}

pub struct Unit {
    pub code: Rc<Code>,
    /// The root's comes first.
    pub functions: Vec<FunctionId>,
    /// What a loop shares with its frame.
    pub variables: Vec<Variable>,
    pub arguments: usize,
    /// The calls that fit on the stack.
    pub deepest: usize,
    /// Otherwise it is only for numbers and booleans, and much quicker to compile.
    pub with_objects: bool,
    pub requests: Vec<Request>,
    shape: (usize, Vec<Option<String>>),
    assumptions: Vec<Assumption>,
    checked: Cell<Stamp>,
}

/// A unit while it is being made.
pub struct Linker {
    pub unit: Unit,
    /// The macros that have a function, each with its number of arguments.
    pub callees: Vec<(Rc<Macro>, usize, FunctionId)>,
}

impl Linker {
    pub fn new(code: &Rc<Code>, root: &Root, with_objects: bool) -> Self {
        let (kind, names) = root.shape();
        let names = names.map(|name| name.map(str::to_owned)).collect();
        let unit = Unit {
            code: code.clone(),
            functions: Vec::new(),
            variables: Vec::new(),
            arguments: 0,
            deepest: 0,
            with_objects,
            requests: Vec::new(),
            shape: (kind, names),
            assumptions: Vec::new(),
            checked: Cell::default(),
        };
        Self {
            unit,
            callees: Vec::new(),
        }
    }

    pub fn declare(&mut self) -> FunctionId {
        self.unit.functions.push(self.unit.code.declare());
        self.unit.functions[self.unit.functions.len() - 1]
    }

    pub fn function_of(&mut self, callee: &Rc<Macro>, arguments: usize) -> Option<FunctionId> {
        if let Some(known) = self
            .callees
            .iter()
            .find(|known| Rc::ptr_eq(&known.0, callee) && known.1 == arguments)
        {
            return Some(known.2);
        }
        let function = (self.callees.len() < MAX_FUNCTIONS).then(|| self.declare())?;
        self.callees.push((callee.clone(), arguments, function));
        Some(function)
    }

    /// What the name means, which the unit from now on depends on.
    pub fn resolve(
        &mut self,
        name: &Text,
        environment: &Rc<Environment>,
        is_roots: bool,
    ) -> Option<Handler> {
        let handler = environment
            .handler(name)
            .filter(|_| crate::library::directive(name).is_none())?;
        let meaning = match &handler {
            Handler::Builtin(builtin) => Ok(*builtin),
            Handler::Macro(callee) => Err(Rc::downgrade(callee)),
            Handler::Host(_) => return None,
        };
        let environment = (!is_roots).then(|| Rc::downgrade(environment));
        self.unit.assumptions.push(Assumption {
            environment,
            name: name.clone(),
            meaning,
        });
        Some(handler)
    }
}

impl Unit {
    pub fn holds(&self, world: &World, root: &Root, environment: &Rc<Environment>) -> bool {
        let stamp = Stamp {
            environment: environment.identity,
            generation: world.generation.get(),
        };
        let (kind, names) = root.shape();
        kind == self.shape.0
            && names.eq(self.shape.1.iter().map(Option::as_deref))
            && (self.checked.replace(stamp) == stamp
                || self
                    .assumptions
                    .iter()
                    .all(|assumption| assumption.holds(environment)))
    }
}

impl Drop for Unit {
    fn drop(&mut self) {
        self.functions
            .iter()
            .for_each(|&function| self.code.retire(function));
    }
}
