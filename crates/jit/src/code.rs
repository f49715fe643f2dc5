//! The table of functions, and the way into them.

use crate::compiler::{Compiler, Finished, Job};
use crate::dump::dump_ir;
use crate::emit::Addresses;
use crate::executable::MachineCode;
use crate::stack::EntryPoint;
use crate::trampolines::{Slot, Trampolines};
use crate::worker::Worker;
use hotline_bytecode::{ADDRESS_MASK, Bytecode, FunctionTable, Host, Polling};
use hotline_ir::{Function, FunctionId, Op};
use hotline_memory::{Activity, Address, Lease, Memory, Signal};
use rustc_hash::FxHashMap;
use std::cell::{Cell, OnceCell, RefCell, RefMut};
use std::ptr;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

/// What kind of code a function has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    Undefined,
    Bytecode,
    Native,
}

/// When [`Code::compile`] does its work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum When {
    /// Compiles on a second thread. The code is used once [`Code::install_finished`] has seen it.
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

#[derive(Default)]
enum Body {
    #[default]
    None,
    Bytecode(Rc<Bytecode>),
    Native(MachineCode),
}

/// All that the table knows of one function.
#[derive(Default)]
struct Record {
    body: Body,
    /// This is made when a caller of the function is first compiled to machine code.
    slot: Option<Rc<Slot>>,
    /// This is held while a compilation is wanted. Dropping it cancels the compilation.
    cancellation_token: Option<Arc<()>>,
}

/// A function's code, held for the length of a run.
enum Runnable {
    Host,
    Bytecode(Rc<Bytecode>),
    Native(EntryPoint),
}

/// Functions and their code. Any method may be called from inside a host call, and panics if it is
/// given a function that this table did not declare.
pub struct Code {
    polling: Polling,
    trampolines: Rc<Trampolines>,
    records: RefCell<Vec<Record>>,
    compiler: RefCell<Compiler>,
    worker: OnceCell<Worker>,
    /// The compilations that the next `install_finished` will report.
    unreported: RefCell<Vec<Compiled>>,
    /// Every memory that code has run in, by its base, so that a host call cannot unmap one.
    leases: RefCell<Vec<(*mut u8, Lease)>>,
    /// The base of the memory of the latest run, which saves searching `leases`.
    last_leased: Cell<*mut u8>,
}

impl Code {
    pub fn new(signal: Arc<Signal>) -> Self {
        Self {
            polling: Polling::new(signal),
            trampolines: Rc::default(),
            records: RefCell::default(),
            compiler: RefCell::default(),
            worker: OnceCell::new(),
            unreported: RefCell::default(),
            leases: RefCell::default(),
            last_leased: Cell::default(),
        }
    }

    /// Adds a function without code. Calls of it go to [`Host::call`].
    pub fn declare(&self) -> FunctionId {
        let mut records = self.records.borrow_mut();
        records.push(Record::default());
        FunctionId(records.len() as u32 - 1)
    }

    fn record(&self, id: FunctionId) -> RefMut<'_, Record> {
        RefMut::map(self.records.borrow_mut(), |records| {
            &mut records[id.0 as usize]
        })
    }

    /// Replaces the code of `id`, and cancels any compilation that is in progress or unreported.
    fn replace(&self, id: FunctionId, body: Body) {
        self.unreported
            .borrow_mut()
            .retain(|compiled| compiled.function != id);
        let mut record = self.record(id);
        record.cancellation_token = None;
        let old = std::mem::replace(&mut record.body, body);
        record.update_slot();
        if let Body::Native(code) = old {
            self.trampolines.retire(code);
        }
    }

    /// Replaces whatever code `id` has with bytecode, and returns its size in bytes.
    pub fn define(&self, id: FunctionId, function: &Function) -> usize {
        dump_ir(id, "bytecode", function);
        debug_assert_eq!(function.verify(), Ok(()));
        let bytecode = Bytecode::new(function);
        let size = bytecode.size();
        self.replace(id, Body::Bytecode(Rc::new(bytecode)));
        size
    }

    /// Optimises `function` and makes it the machine code of `id`. Until then, or if that fails,
    /// `id` keeps the code that it has.
    pub fn compile(&self, id: FunctionId, function: Function, when: When) {
        dump_ir(id, "machine code", &function);
        let addresses = self.addresses(&function);
        let cancellation_token =
            Arc::downgrade(self.record(id).cancellation_token.insert(Arc::new(())));
        let job = Job {
            id,
            function,
            addresses,
            cancellation_token,
        };
        let left_to_do = match when {
            When::Background => self.worker.get_or_init(Worker::start).send(job),
            When::Now => Some(job),
        };
        if let Some(job) = left_to_do {
            let finished = self.compiler.borrow_mut().compile(job);
            self.install(finished);
        }
    }

    fn addresses(&self, function: &Function) -> Addresses {
        let mut slots = FxHashMap::default();
        for op in function.blocks.iter().flat_map(|block| &block.ops) {
            if let Op::Call {
                function: callee, ..
            } = *op
            {
                slots.insert(callee, self.slot_address(callee));
            }
        }
        Addresses {
            trampolines: Rc::as_ptr(&self.trampolines) as usize,
            signal: ptr::from_ref(self.polling.signal()) as usize,
            slots,
        }
    }

    /// The address of a function's slot, which is made now if it has none.
    fn slot_address(&self, id: FunctionId) -> usize {
        let mut record = self.record(id);
        let new_slot = || Rc::new(Slot::new(&self.trampolines, id));
        let address = Rc::as_ptr(record.slot.get_or_insert_with(new_slot));
        record.update_slot();
        address as usize
    }

    fn install(&self, finished: Finished) {
        let Finished {
            function,
            cancellation_token,
            outcome,
            time,
        } = finished;
        if cancellation_token.strong_count() == 0 {
            return;
        }
        self.record(function).cancellation_token = None;
        let outcome = outcome.map(|code| {
            let size = code.size();
            self.replace(function, Body::Native(code));
            size
        });
        self.unreported.borrow_mut().push(Compiled {
            function,
            outcome,
            time,
        });
    }

    /// Installs and reports the compilations that have finished since the last call.
    pub fn install_finished(&self) -> Vec<Compiled> {
        while let Some(finished) = self.worker.get().and_then(Worker::take_finished) {
            self.install(finished);
        }
        self.unreported.take()
    }

    #[inline]
    pub fn state(&self, id: FunctionId) -> State {
        match self.records.borrow()[id.0 as usize].body {
            Body::None => State::Undefined,
            Body::Bytecode(_) => State::Bytecode,
            Body::Native(_) => State::Native,
        }
    }

    /// Whether a compilation has been asked for and is not installed yet.
    pub fn is_compiling(&self, id: FunctionId) -> bool {
        self.record(id).cancellation_token.is_some()
    }

    /// Takes away the code of `id`. A run that is inside it goes on to its end.
    pub fn retire(&self, id: FunctionId) {
        self.replace(id, Body::None);
    }

    /// The bytes of machine code in memory, including retired code that a run is still inside.
    pub fn native_bytes(&self) -> usize {
        let records = self.records.borrow();
        let installed = records.iter().filter_map(Record::machine_code);
        installed.map(MachineCode::size).sum::<usize>() + self.trampolines.retired_bytes()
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
        unsafe { self.dispatch(id, base, frame, host) }
    }

    #[cold]
    fn lease(&self, memory: &mut Memory) {
        let base = memory.base();
        let mut leases = self.leases.borrow_mut();
        if leases.iter().all(|(leased, _)| *leased != base) {
            leases.push((base, memory.lease()));
        }
        self.last_leased.set(base);
    }

    /// Runs whatever code `id` has, and tells the signal which kind that is.
    ///
    /// # Safety
    /// `memory` must be the base of a leased memory.
    #[inline]
    pub(crate) unsafe fn dispatch(
        &self,
        id: FunctionId,
        memory: *mut u8,
        frame: Address,
        host: &mut dyn Host,
    ) -> i64 {
        let frame = frame & ADDRESS_MASK;
        let runnable = match &self.records.borrow()[id.0 as usize].body {
            Body::None => Runnable::Host,
            Body::Bytecode(bytecode) => Runnable::Bytecode(bytecode.clone()),
            Body::Native(code) => Runnable::Native(code.entry()),
        };
        let outer = self.polling.signal().begin(match runnable {
            Runnable::Host => Activity::Interpreter,
            Runnable::Bytecode(_) => Activity::Bytecode,
            Runnable::Native(_) => Activity::MachineCode,
        });
        let result = match runnable {
            Runnable::Host => host.call(id, frame),
            // SAFETY: the caller vouches for the memory, and the frame is confined to it.
            Runnable::Bytecode(bytecode) => unsafe {
                bytecode.run(self, &self.polling, memory, frame, host)
            },
            // SAFETY: likewise, and the code is installed.
            Runnable::Native(entry) => unsafe {
                self.trampolines.run(entry, self, memory, frame, host)
            },
        };
        self.polling.signal().resume(outer);
        result
    }
}

impl FunctionTable for Code {
    unsafe fn call(
        &self,
        function: FunctionId,
        memory: *mut u8,
        frame: Address,
        host: &mut dyn Host,
    ) -> i64 {
        // SAFETY: the caller vouches that the memory stays mapped, which is what a lease is for.
        unsafe { self.dispatch(function, memory, frame, host) }
    }
}

impl Record {
    fn machine_code(&self) -> Option<&MachineCode> {
        match &self.body {
            Body::Native(code) => Some(code),
            _ => None,
        }
    }

    fn update_slot(&self) {
        if let Some(slot) = &self.slot {
            slot.point_at(self.machine_code());
        }
    }
}
