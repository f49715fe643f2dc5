//! Calls macros and commands.

use super::memo::Memo;
use super::{Counter, Environment, Exit, Frame, Handler, Outcome, Role, Scope, Task};
use crate::library::{Builtin, Call, Reply, Stop};
use crate::native::Hotness;
use crate::syntax::{Block, Position, Script, Term};
use crate::value::memory::{self, Charge};
use crate::value::{Named, Text, Value};
use std::cell::OnceCell;
use std::mem;
use std::rc::Rc;

/// The limit on frames that are kept for reuse. A deep recursion frees the rest.
const MAX_SPARE_FRAMES: usize = 256;

pub struct Macro {
    /// The name is empty for an anonymous macro.
    pub name: Text,
    /// This is empty after `macro_forward`, until `macro` supplies it.
    pub definition: OnceCell<Definition>,
}

pub struct Definition {
    pub body: Rc<Block>,
    pub environment: Rc<Environment>,
    pub at: Position,
    pub hotness: Hotness,
    pub(super) memo: Memo,
    _charge: Charge,
}

impl Definition {
    pub fn new(body: Rc<Block>, environment: Rc<Environment>, at: Position) -> Self {
        let _charge = Charge::new(size_of::<Self>() + size_of::<Environment>());
        Self {
            body,
            environment,
            at,
            hotness: Hotness::default(),
            memo: Memo::default(),
            _charge,
        }
    }
}

impl Macro {
    pub fn defined_at(&self) -> Position {
        self.definition
            .get()
            .map_or(Position::UNKNOWN, |definition| definition.at)
    }

    pub fn shown_name(&self) -> &str {
        if self.name.is_empty() {
            "<anonymous>"
        } else {
            &self.name
        }
    }
}

impl Drop for Macro {
    fn drop(&mut self) {
        memory::release(self.definition.take());
    }
}

impl Task<'_> {
    /// Calls a handler. `written` is how the positional arguments were written, where that is
    /// known.
    #[inline]
    pub fn invoke(
        &mut self,
        handler: &Handler,
        values: &mut Vec<Value>,
        named: Named,
        written: &[Term],
    ) -> Outcome {
        match handler {
            Handler::Macro(callee) => self.call_macro(callee, None, values, named),
            Handler::Builtin(builtin) => self.call_builtin(builtin, values, &named, written),
            Handler::Host(command) => {
                self.shared.note_effect();
                let call = Call {
                    args: values,
                    named: &named,
                    written,
                };
                let reply = (command.run)(self, &call);
                self.conclude(reply, None)
            }
        }
    }

    #[inline(always)]
    pub fn call_builtin(
        &mut self,
        builtin: &Builtin,
        args: &[Value],
        named: &Named,
        written: &[Term],
    ) -> Outcome {
        if !builtin.pure {
            self.shared.note_effect();
        }
        let at = self.at;
        let call = Call {
            args,
            named,
            written,
        };
        let reply = if args.len() < builtin.min_args {
            Err(Stop::Usage)
        } else {
            (builtin.run)(self, &call)
        };
        self.at = at;
        self.conclude(reply, Some(builtin))
    }

    /// Turns a command's reply into its outcome, and logs any error.
    #[inline(always)]
    fn conclude(&mut self, reply: Reply, builtin: Option<&Builtin>) -> Outcome {
        match reply {
            Ok(status) => self.reserve(0).map(|()| status),
            Err(Stop::Exit(exit)) => Err(exit),
            Err(failure) => Ok(self.report_failure(failure, builtin)),
        }
    }

    #[cold]
    fn report_failure(&mut self, failure: Stop, builtin: Option<&Builtin>) -> bool {
        match (failure, builtin) {
            (Stop::Error(error), _) => self.log_error(error.0, &error.1),
            (_, Some(builtin)) => self.log_error("command", &format!("Usage: {}", builtin.usage)),
            _ => {}
        }
        if let Some(fallback) = builtin.and_then(|builtin| builtin.fallback.value()) {
            self.frame.result = Some(fallback);
        }
        false
    }

    /// Runs a macro, in the environment that it captured unless it is given another.
    pub fn call_macro(
        &mut self,
        callee: &Rc<Macro>,
        environment: Option<Rc<Environment>>,
        values: &mut Vec<Value>,
        named: Named,
    ) -> Outcome {
        let Some(definition) = callee.definition.get() else {
            return Ok(self.undefined_macro(callee));
        };
        let environment = environment.unwrap_or_else(|| definition.environment.clone());
        let memo_key = self.memo_key(&environment, values, &named);
        let known = match &memo_key {
            Some(key) => self.recall(&definition.memo, key),
            None => self.call_natively(callee, &environment, values),
        };
        let (result, outcome) = match known {
            Some((result, status)) => (result, Ok(status)),
            None => {
                self.step()?;
                let Some(script) = self.script_of(&definition.body) else {
                    return Ok(false);
                };
                let effects = self.shared.effects.get();
                let mut frame = self.fresh_frame(callee, &script, environment);
                mem::swap(&mut frame.arguments, values);
                frame.named = named;
                let (result, outcome) = self.nested(|task| Ok(task.run_frame(frame, &script)))?;
                if let Some(key) = memo_key
                    && let Ok(status) = outcome
                    && effects == self.shared.effects.get()
                {
                    definition.memo.remember(key, &result, status);
                }
                (result, outcome)
            }
        };
        if result.is_some() {
            self.frame.result = result;
        }
        outcome
    }

    #[cold]
    fn undefined_macro(&mut self, callee: &Macro) -> bool {
        let name = &callee.name;
        let message = format!("Macro '{name}' was declared with macro_forward but never defined");
        self.log_error("macro", &message);
        false
    }

    /// Returns a frame in which the macro can start, reusing a spare one if there is any.
    #[inline]
    pub fn fresh_frame(
        &mut self,
        callee: &Rc<Macro>,
        body: &Script,
        environment: Rc<Environment>,
    ) -> Box<Frame> {
        let mut frame = self.spare_frames.pop().unwrap_or_else(|| {
            self.shared.count(Counter::FramesMade);
            Frame::new(environment.clone())
        });
        frame.variables.adopt(body.layout.get_or_init(Rc::default));
        frame.status = true;
        frame.braces_succeeded = true;
        frame.scope = Scope::Arguments;
        frame.environment = environment;
        frame.callee = Some(callee.clone());
        frame.called_at = self.at;
        self.note_call(callee);
        frame
    }

    /// Runs a script in a frame of its own, and returns the frame's result with the outcome.
    #[inline]
    fn run_frame(&mut self, frame: Box<Frame>, script: &Rc<Script>) -> (Option<Value>, Outcome) {
        let (outcome, mut frame) = self.in_frame(frame, |task| task.run_body(script));
        let result = frame.result.take();
        if frame.owns_environment
            && let Some((name, items)) = frame
                .environment
                .exports
                .get_key_value(Environment::EXPORTS)
        {
            self.environment_mut().publish(name, items);
        }
        self.recycle(frame);
        (result, outcome)
    }

    /// Runs a script that `ret` and `suspend` end.
    #[inline]
    pub fn run_body(&mut self, script: &Rc<Script>) -> Outcome {
        let outcome = self.run_script(script, Role::Script);
        self.end_of_body(outcome)
    }

    /// Handles the exits that end a macro's body, and passes any other on.
    #[inline]
    pub fn end_of_body(&mut self, outcome: Outcome) -> Outcome {
        match outcome {
            Err(Exit::Return(status)) => Ok(status),
            Err(Exit::Suspend) => Ok(self.finish_suspending()),
            other => other,
        }
    }

    /// Makes `frame` the current one while `inner` runs. Its bubbles rise to the caller.
    #[inline]
    pub fn in_frame(
        &mut self,
        frame: Box<Frame>,
        inner: impl FnOnce(&mut Self) -> Outcome,
    ) -> (Outcome, Box<Frame>) {
        let at = self.at;
        self.callers.push(mem::replace(&mut self.frame, frame));
        self.publish_depth(at);
        let outcome = inner(self);
        let caller = self.callers.pop().expect("the caller was pushed above");
        let mut frame = mem::replace(&mut self.frame, caller);
        self.at = at;
        self.publish_depth(at);
        if !frame.bubbles.is_empty() {
            self.frame.bubbles.append(&mut frame.bubbles);
        }
        (outcome, frame)
    }

    #[inline]
    fn recycle(&mut self, mut frame: Box<Frame>) {
        frame.variables.clear();
        frame.arguments.clear();
        frame.named = Named::default();
        frame.callee = None;
        // A spare frame holds on to nothing that the call made.
        let outermost = self.callers.first().unwrap_or(&self.frame);
        let environment = mem::replace(&mut frame.environment, outermost.environment.clone());
        if mem::take(&mut frame.owns_environment)
            && let Some(environment) = Rc::into_inner(environment)
        {
            environment.release();
        }
        if self.spare_frames.len() < MAX_SPARE_FRAMES {
            self.spare_frames.push(frame);
        }
    }
}
