//! The ways between Rust and machine code, and the freeing of code that no run is inside.

use crate::code::Code;
use crate::executable::MachineCode;
use crate::stack::{self, Entry, Escape};
use hotline_bytecode::{ADDRESS_MASK, Host, stack_pointer};
use hotline_ir::FunctionId;
use hotline_memory::Address;
use std::any::Any;
use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

/// A function's place in the table, whose address its callers have built in.
#[repr(C)]
pub struct Slot {
    entry: Cell<Entry>,
    link: *const Link,
    function: FunctionId,
}

impl Slot {
    /// `link` must outlive the slot's use by machine code.
    pub fn new(link: &Link, function: FunctionId) -> Self {
        Self {
            entry: Cell::new(call_without_machine_code),
            link,
            function,
        }
    }

    pub fn point_at(&self, code: Option<&MachineCode>) {
        self.entry
            .set(code.map_or(call_without_machine_code, MachineCode::entry));
    }
}

/// A stretch of the stack that holds only machine code's frames.
struct Activation<'a> {
    code: &'a Code,
    host: &'a mut dyn Host,
    outer: *mut Activation<'static>,
    /// Its stack pointer is the older end of the stretch.
    escape: Escape,
    /// The newer end, as of the latest call into Rust.
    top: usize,
    panic: ManuallyDrop<Option<Box<dyn Any + Send>>>,
}

/// What all of a table's machine code shares. It never moves.
#[derive(Default)]
pub struct Link {
    innermost: Cell<*mut Activation<'static>>,
    /// Replaced code that a run may still return into.
    retired: RefCell<Vec<MachineCode>>,
    any_retired: Cell<bool>,
}

impl Link {
    /// # Safety
    /// `entry` must be code of `code` that was compiled for this link and is installed now, `memory`
    /// the base of a leased memory, and `frame` below its span.
    #[inline]
    pub unsafe fn run(
        &self,
        entry: Entry,
        code: &Code,
        memory: *mut u8,
        frame: Address,
        host: &mut dyn Host,
    ) -> i64 {
        let outer = self.innermost.get();
        let mut activation = Activation {
            code,
            host,
            outer,
            escape: Escape::default(),
            top: 0,
            panic: ManuallyDrop::new(None),
        };
        let pointer = &raw mut activation;
        self.innermost.set(pointer.cast());
        // SAFETY: machine code confines its addresses to the memory, and is not freed while on the stack.
        let result =
            unsafe { stack::enter(entry, memory, frame as usize, &raw mut (*pointer).escape) };
        self.innermost.set(outer);
        if outer.is_null() && self.any_retired.get() {
            self.free_unused();
        }
        match ManuallyDrop::into_inner(activation.panic) {
            Some(panic) => resume_unwind(panic),
            None => result,
        }
    }

    pub fn retire(&self, code: MachineCode) {
        self.retired.borrow_mut().push(code);
        self.any_retired.set(true);
        self.free_unused();
    }

    /// The bytes of retired code that are not free yet.
    pub fn retired_bytes(&self) -> usize {
        self.retired.borrow().iter().map(MachineCode::size).sum()
    }

    /// Takes any word on the stack for a return address, which at worst keeps code a little longer.
    #[inline(never)]
    fn free_unused(&self) {
        let mut unused = self.retired.take();
        let mut in_use = Vec::new();
        let mut next = self.innermost.get();
        while !next.is_null() && !unused.is_empty() {
            // SAFETY: an activation is unlinked before it ends. Rust is running, so each has called out.
            let (top, bottom, outer) =
                unsafe { ((*next).top, (*next).escape.stack, (*next).outer) };
            for address in (top..bottom).step_by(size_of::<usize>()) {
                // SAFETY: this is a live part of the stack.
                let word = unsafe { stack::word_at(address) };
                in_use.extend(unused.extract_if(.., |code| code.holds(word)));
            }
            next = outer;
        }
        self.any_retired.set(!in_use.is_empty());
        self.retired.replace(in_use);
    }

    /// Does something in Rust for the innermost machine code.
    ///
    /// # Safety
    /// Only for a function that machine code of this link has called, and that has nothing to drop.
    #[inline(always)]
    unsafe fn call_out(&self, work: impl FnOnce(&Code, &mut dyn Host) -> i64) -> i64 {
        let activation = self.innermost.get();
        // SAFETY: the caller's activation is the innermost, and nothing else uses its host meanwhile.
        unsafe {
            (*activation).top = stack_pointer();
            match catch_unwind(AssertUnwindSafe(|| {
                work((*activation).code, (*activation).host)
            })) {
                Ok(result) => return result,
                Err(panic) => (*activation).panic = ManuallyDrop::new(Some(panic)),
            }
            stack::escape((*activation).escape)
        }
    }
}

/// # Safety
/// For machine code to call, with its link.
pub unsafe extern "C" fn host_call_trampoline(
    link: *const Link,
    service: usize,
    frame: usize,
    a: i64,
    b: i64,
) -> i64 {
    // SAFETY: machine code is the caller.
    unsafe {
        (*link).call_out(|_, host| {
            host.host_call(service as u32, frame as Address & ADDRESS_MASK, a, b)
        })
    }
}

unsafe extern "C" fn call_without_machine_code(
    memory: *mut u8,
    frame: usize,
    slot: *const (),
) -> i64 {
    // SAFETY: machine code is the caller, and passes its leased memory and a slot of its own table.
    unsafe {
        let Slot { link, function, .. } = *slot.cast::<Slot>();
        (*link).call_out(|code, host| code.dispatch(function, memory, frame as Address, host))
    }
}
