//! The table of functions, and the way into them.

use crate::bytecode::{Bytecode, PollCounter};
use crate::{ADDRESS_MASK, Host};
use hotline_ir::{Function, FunctionId};
use hotline_memory::{Address, Lease, Memory, Signal};
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    Undefined,
    Bytecode,
    Native,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum When {
    /// On a second thread. The code is used once [`Code::install_finished`] has seen it.
    Background,
    /// Compiles and installs at once. The next [`Code::install_finished`] reports it.
    Now,
}

/// A finished compilation.
#[derive(Clone, Debug)]
pub struct Compiled {
    pub function: FunctionId,
    /// The bytes of machine code, or why there is none.
    pub outcome: Result<usize, String>,
    pub time: Duration,
}

/// Functions and their code. Any method may be called from inside a service.
pub struct Code {
    signal: Arc<Signal>,
    polls: PollCounter,
    functions: RefCell<Vec<Option<Rc<Bytecode>>>>,
    finished: RefCell<Vec<Compiled>>,
    /// Every memory that code has run in: a service cannot unmap one under its caller.
    leases: RefCell<Vec<(*mut u8, Lease)>>,
    last_leased: Cell<*mut u8>,
}

impl Code {
    pub fn new(signal: Arc<Signal>) -> Self {
        Self {
            signal,
            polls: PollCounter::default(),
            functions: RefCell::default(),
            finished: RefCell::default(),
            leases: RefCell::default(),
            last_leased: Cell::default(),
        }
    }

    /// A new function without code: calls of it go to [`Host::call`].
    pub fn declare(&self) -> FunctionId {
        let mut functions = self.functions.borrow_mut();
        functions.push(None);
        FunctionId(functions.len() as u32 - 1)
    }

    /// Replaces whatever code `id` has with bytecode, and returns its size in bytes.
    pub fn define(&self, id: FunctionId, function: &Function) -> usize {
        let bytecode = Bytecode::new(function);
        let size = bytecode.size();
        self.functions.borrow_mut()[id.0 as usize] = Some(Rc::new(bytecode));
        size
    }

    /// Optimises `function` and makes it the machine code of `id`.
    pub fn compile(&self, id: FunctionId, _function: Function, _when: When) {
        let outcome = Err("there is no machine code back end".to_owned());
        self.finished.borrow_mut().push(Compiled { function: id, outcome, time: Duration::ZERO });
    }

    /// Installs and reports the compilations that have finished since the last call.
    pub fn install_finished(&self) -> Vec<Compiled> {
        self.finished.take()
    }

    pub fn state(&self, id: FunctionId) -> State {
        if self.functions.borrow()[id.0 as usize].is_some() { State::Bytecode } else { State::Undefined }
    }

    pub fn is_compiling(&self, _id: FunctionId) -> bool {
        false
    }

    /// Takes away the code of `id`. A run that is inside it goes on to its end.
    pub fn retire(&self, id: FunctionId) {
        self.functions.borrow_mut()[id.0 as usize] = None;
    }

    /// Runs the machine code of `id`, or else its bytecode, or else [`Host::call`].
    #[inline]
    pub fn run<H: Host>(&self, id: FunctionId, frame: Address, host: &mut H) -> i64 {
        let memory = host.memory();
        let base = memory.base();
        if base != self.last_leased.get() {
            self.lease(memory);
        }
        // SAFETY: the memory is leased.
        unsafe { self.call(id, base, frame, host) }
    }

    #[inline]
    pub(crate) fn signal(&self) -> &Signal {
        &self.signal
    }

    #[inline]
    pub(crate) fn polls(&self) -> &PollCounter {
        &self.polls
    }

    #[cold]
    fn lease(&self, memory: &mut Memory) {
        let (base, mut leases) = (memory.base(), self.leases.borrow_mut());
        if leases.iter().all(|lease| lease.0 != base) {
            leases.push((base, memory.lease()));
        }
        self.last_leased.set(base);
    }

    /// # Safety
    /// `memory` must be the base of a leased memory.
    #[inline]
    pub(crate) unsafe fn call(
        &self,
        id: FunctionId,
        memory: *mut u8,
        frame: Address,
        host: &mut dyn Host,
    ) -> i64 {
        let frame = frame & ADDRESS_MASK;
        let bytecode = self.functions.borrow()[id.0 as usize].clone();
        match bytecode {
            // SAFETY: the caller vouches for the memory, and the frame is confined to it.
            Some(bytecode) => unsafe { bytecode.run(self, memory, frame, host) },
            None => host.call(id, frame),
        }
    }
}
