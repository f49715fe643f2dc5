//! The state of one macro call, or of the main script.

use super::variables::Variables;
use super::{Environment, Macro, Task, Variable};
use crate::library::bubbles::Bubble;
use crate::syntax::Position;
use crate::value::{List, Named, Value};
use std::rc::Rc;

/// Whether `$N` stands for anything.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// `$N` is left alone. This holds at the top level, and in a loop's block, into which the
    /// arguments were pasted before the loop began.
    None,
    /// `$N` is an argument of the running macro.
    Arguments,
    /// In a loop's block that was left open, `$N` is an argument only in the block's own text.
    Lexical,
}

impl Scope {
    pub const COUNT: usize = 3;
}

#[derive(Clone)]
pub struct Frame {
    pub variables: Variables,
    pub result: Option<Value>,
    /// The status that `get_status` and `ret` report.
    pub status: bool,
    /// The status that `get_substatus` reports.
    pub braces_succeeded: bool,
    pub in_brace: bool,
    pub scope: Scope,
    pub arguments: Vec<Value>,
    pub named: Named,
    pub environment: Rc<Environment>,
    /// This is false until the frame changes the environment that it was given.
    pub owns_environment: bool,
    pub bubbles: Vec<Rc<Bubble>>,
    /// The bubble that `fizz` is visiting, and that `burst` removes.
    pub fizzing: Option<Rc<Bubble>>,
    pub callee: Option<Rc<Macro>>,
    pub called_at: Position,
}

impl Frame {
    pub fn new(environment: Rc<Environment>) -> Box<Self> {
        Box::new(Self {
            variables: Variables::new(Rc::default()),
            result: None,
            status: true,
            braces_succeeded: true,
            in_brace: false,
            scope: Scope::None,
            arguments: Vec::new(),
            named: Named::default(),
            environment,
            owns_environment: false,
            bubbles: Vec::new(),
            fizzing: None,
            callee: None,
            called_at: Position::UNKNOWN,
        })
    }

    /// Returns `$N`.
    #[inline]
    pub fn argument(&self, number: usize) -> Option<&Value> {
        self.arguments.get(number.wrapping_sub(1))
    }

    /// Returns `$@`.
    pub fn argument_list(&self) -> Value {
        List::new(self.arguments.clone(), self.named.clone()).into()
    }

    /// Finds a variable, or else one of the environment's objects.
    pub fn object(&self, name: &str) -> Option<Value> {
        self.variables
            .named(name)
            .cloned()
            .or_else(|| self.environment.objects.borrow().get(name).cloned())
    }

    /// Returns what `~name` reads, which may also be the object `#name`.
    #[inline]
    pub fn read(&self, variable: &Variable) -> Option<Value> {
        self.variables
            .get(variable)
            .cloned()
            .or_else(|| self.inherited(&variable.name))
    }

    #[inline(never)]
    fn inherited(&self, name: &str) -> Option<Value> {
        let objects = self.environment.objects.borrow();
        objects
            .get(name)
            .or_else(|| objects.get(&*format!("#{name}")))
            .cloned()
    }

    /// Returns the object that a word such as `#out` names, or else the value itself.
    pub fn resolve(&self, value: &Value) -> Value {
        if let Value::Symbol(name) = value
            && name.starts_with('#')
            && let Some(object) = self.object(name)
        {
            return object;
        }
        value.clone()
    }
}

impl Task<'_> {
    /// Iterates over the frames of the open macro calls, innermost first.
    pub fn open_calls(&self) -> impl Iterator<Item = (&Frame, &Macro)> {
        let frames = [&self.frame].into_iter().chain(self.callers.iter().rev());
        frames.filter_map(|frame| Some((&**frame, frame.callee.as_deref()?)))
    }
}
