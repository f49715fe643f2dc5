//! The host calls by which machine code has the interpreter work on objects. None has a side
//! effect, so the code can still take a side exit.

use super::scalar::{ReturnCode, cells};
use super::workspace::Workspace;
use crate::bytecode::fits_role;
use crate::library::{Builtin, Call, loops};
use crate::run::{Miss, Task, item, member};
use crate::syntax::HoleRole;
use crate::syntax::embedding::{self, Origin};
use crate::value::{Named, Value, display, memory};
use hotline_ir::FunctionId;
use hotline_jit::Host;
use hotline_memory::{Address, Memory};
use std::mem;

/// The numbers of the host calls. Each takes up to two integers, and puts any value that it returns
/// in [`cells::OUTPUT`].
pub mod host_call {
    /// Takes the number of a [`Request`](super::Request), and carries it out.
    pub const REQUEST: u32 = 0;
    /// This call and the next take a handle and an index, and return the item.
    pub const ITEM_OR_UNDEFINED: u32 = 1;
    pub const ITEM_OR_NIL: u32 = 2;
    /// Takes a list's handle, and returns its length.
    pub const LENGTH: u32 = 3;
    /// Takes the arguments of `Workspace::collect`, and calls it.
    pub const COLLECT: u32 = 4;
}

pub struct Request {
    pub job: Job,
    pub inputs: Vec<Input>,
}

pub enum Job {
    /// Runs a command. The inputs are this many positional arguments, and then each key and its
    /// value.
    Command(&'static Builtin, usize),
    Copy,
    Interpolate,
    /// Looks up a key in a container, and returns this value if it is missing.
    Member(Value),
    Exists,
    Pairs,
    /// Fails unless a loop's block can stay open for the argument. The flag says whether the
    /// argument is read inside quotes.
    RequireInert(bool),
}

/// An input of a request. All but a constant are in the input cell of the same index.
pub enum Input {
    Constant(Value),
    Direct,
    /// The value has yet to make its round trip through text.
    Hole(Origin, HoleRole),
}

/// One run of machine code.
pub struct NativeRun<'a, 't> {
    pub task: &'a mut Task<'t>,
    pub workspace: &'a mut Workspace,
    pub requests: &'a [Request],
}

impl Host for NativeRun<'_, '_> {
    fn memory(&mut self) -> &mut Memory {
        &mut self.workspace.memory
    }

    fn host_call(&mut self, host_call: u32, _: Address, a: i64, b: i64) -> i64 {
        let answer = match host_call {
            host_call::REQUEST => self.run_request(&self.requests[a as usize]).map(i64::from),
            host_call::ITEM_OR_UNDEFINED => self.item(a, b, Value::Undefined),
            host_call::ITEM_OR_NIL => self.item(a, b, Value::Nil),
            host_call::LENGTH if let Some(Value::List(list)) = self.workspace.object(a) => {
                Some(list.len() as i64)
            }
            host_call::COLLECT => {
                self.workspace.collect(a as usize, b as usize);
                Some(0)
            }
            _ => None,
        };
        answer.unwrap_or(ReturnCode::SIDE_EXIT)
    }

    fn call(&mut self, _: FunctionId, _: Address) -> i64 {
        ReturnCode::SIDE_EXIT
    }
}

/// Puts `otherwise` in place of a missing item. It returns `None` where the interpreter would log
/// an error.
fn found_or(found: Result<Value, Miss>, otherwise: Value) -> Option<Value> {
    match found {
        Ok(value) => Some(value),
        Err(Miss::Item) => Some(otherwise),
        Err(_) => None,
    }
}

impl NativeRun<'_, '_> {
    #[inline]
    fn item(&mut self, handle: i64, index: i64, otherwise: Value) -> Option<i64> {
        let value = match self.workspace.object(handle)? {
            Value::List(list) => list.get(index as usize).unwrap_or(otherwise),
            container => found_or(item(container, &Value::Int(index)), otherwise)?,
        };
        self.workspace.put(cells::OUTPUT, value)?;
        Some(1)
    }

    /// Returns an input before any round trip through text, or `None` if that trip would change how
    /// its command parses.
    #[inline(always)]
    fn written(&self, request: &Request, index: usize) -> Option<Value> {
        match &request.inputs[index] {
            Input::Constant(value) => Some(value.clone()),
            Input::Direct => self.workspace.get(cells::input(index)),
            Input::Hole(origin, role) => self
                .workspace
                .get(cells::input(index))
                .filter(|value| fits_role(value, *origin, *role)),
        }
    }

    #[inline(always)]
    fn input(&self, request: &Request, index: usize) -> Option<Value> {
        let value = self.written(request, index)?;
        Some(match request.inputs[index] {
            Input::Hole(origin, _) => embedding::reread(&value, origin),
            _ => value,
        })
    }

    /// Carries out a request, and returns its status.
    #[inline(never)]
    fn run_request(&mut self, request: &Request) -> Option<bool> {
        let (value, status) = match &request.job {
            Job::Command(builtin, count) => self.command(request, builtin, *count)?,
            Job::Copy => (self.input(request, 0)?, true),
            Job::Interpolate => (self.interpolate(request)?, true),
            Job::Member(otherwise) => {
                let found = member(&self.written(request, 0)?, &self.input(request, 1)?.text());
                (found_or(found, otherwise.clone())?, true)
            }
            Job::Exists => (Value::from(!self.written(request, 0)?.is_undefined()), true),
            Job::Pairs => {
                let list = self.input(request, 0)?.to_list()?;
                (loops::pairs(&list).into(), true)
            }
            Job::RequireInert(quoted) => {
                return embedding::is_inert(&self.written(request, 0)?, *quoted).then_some(true);
            }
        };
        self.workspace.put(cells::OUTPUT, value)?;
        memory::has_room(0).then_some(status)
    }

    fn interpolate(&self, request: &Request) -> Option<Value> {
        let mut out = String::new();
        for (index, input) in request.inputs.iter().enumerate() {
            let value = self.written(request, index)?;
            if !memory::has_room(out.len()) {
                return None;
            }
            match input {
                Input::Hole(origin, _) => embedding::write_characters(&mut out, &value, *origin),
                _ => display::write(&mut out, &value),
            }
        }
        Some(Value::string(out))
    }

    #[inline]
    fn command(
        &mut self,
        request: &Request,
        builtin: &Builtin,
        count: usize,
    ) -> Option<(Value, bool)> {
        let mut values = self.task.spare_arguments.pop().unwrap_or_default();
        let mut named = Named::default();
        for index in 0..count {
            let value = self.input(request, index)?;
            // The command might run a block, or warn of it.
            if let Value::Block(_) = value {
                return None;
            }
            values.push(value);
        }
        for index in (count..request.inputs.len()).step_by(2) {
            let key = self.input(request, index)?.to_text();
            named.insert(key, self.input(request, index + 1)?);
        }
        // A first argument such as `#items` may name a variable, which is not in the frame just
        // now.
        if builtin.numeric.is_none()
            && matches!(values.first(), Some(Value::Symbol(name)) if name.starts_with('#'))
        {
            return None;
        }
        let task = &mut *self.task;
        let earlier = task.frame.result.take();
        let effects = task.shared.effects.get();
        task.is_speculating = true;
        let call = Call {
            args: &values,
            named: &named,
            written: &[],
        };
        let reply = (builtin.run)(task, &call);
        task.is_speculating = false;
        values.clear();
        task.spare_arguments.push(values);
        let result = mem::replace(&mut task.frame.result, earlier);
        if effects != task.shared.effects.get() {
            return None;
        }
        result.zip(reply.ok())
    }
}
