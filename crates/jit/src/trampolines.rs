//! The trampolines between Rust and machine code, and the freeing of code that no run is inside.
//!
//! The crate's own documentation explains the calling convention.

use crate::code::Code;
use crate::executable::MachineCode;
use crate::stack::{self, EntryPoint, Escape};
use hotline_bytecode::{ADDRESS_MASK, Host, stack_pointer};
use hotline_ir::FunctionId;
use hotline_memory::Address;
use std::any::Any;
use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

/// Says where calls of one function go. Machine code that calls it has this address built in.
#[repr(C)]
pub struct Slot {
    /// This must come first, since machine code loads it from the slot's address.
    entry: Cell<EntryPoint>,
    trampolines: *const Trampolines,
    function: FunctionId,
}

impl Slot {
    /// `trampolines` must outlive the slot's use by machine code.
    pub fn new(trampolines: &Trampolines, function: FunctionId) -> Self {
        Self {
            entry: Cell::new(table_trampoline),
            trampolines,
            function,
        }
    }

    /// Sends calls to `code`, or without any to the table.
    pub fn point_at(&self, code: Option<&MachineCode>) {
        let entry = code.map_or(table_trampoline as EntryPoint, MachineCode::entry);
        self.entry.set(entry);
    }
}

/// A stretch of the stack that holds only machine code's frames.
struct Activation<'a> {
    code: &'a Code,
    host: &'a mut dyn Host,
    /// The activation that was the innermost before this one, or null.
    outer: *mut Activation<'static>,
    /// Its stack pointer is the older end of the stretch.
    escape: Escape,
    /// The newer end, as of the latest call into Rust.
    top: usize,
    /// A panic that a trampoline has caught, to be resumed at the older end.
    panic: ManuallyDrop<Option<Box<dyn Any + Send>>>,
}

/// The state that the trampolines of one table share. Machine code has its address built in.
#[derive(Default)]
pub struct Trampolines {
    innermost: Cell<*mut Activation<'static>>,
    /// Replaced code that a run may still return into.
    retired: RefCell<Vec<MachineCode>>,
    any_retired: Cell<bool>,
}

impl Trampolines {
    /// Runs machine code in a new activation.
    ///
    /// # Safety
    /// `entry` must be code that was compiled for these trampolines and is now installed in `code`.
    /// `memory` must be the base of a leased memory, and `frame` must be below its span.
    #[inline]
    pub unsafe fn run(
        &self,
        entry: EntryPoint,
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
        // SAFETY: machine code stays inside the memory, and is not freed while it is on the stack.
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

    /// Frees `code` as soon as no run can return into it.
    pub fn retire(&self, code: MachineCode) {
        self.retired.borrow_mut().push(code);
        self.any_retired.set(true);
        self.free_unused();
    }

    /// The bytes of retired code that are not free yet.
    pub fn retired_bytes(&self) -> usize {
        self.retired.borrow().iter().map(MachineCode::size).sum()
    }

    /// Frees the retired code that no activation can return into. Any word on the stack is taken
    /// for a return address, which at worst keeps code a little longer.
    #[inline(never)]
    fn free_unused(&self) {
        let mut unused = self.retired.take();
        let mut in_use = Vec::new();
        let mut next = self.innermost.get();
        while !next.is_null() && !unused.is_empty() {
            // SAFETY: an activation leaves the list before it ends. Rust is running now, so each
            // activation has called out and set its `top`.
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

    /// Does `work` in Rust for the innermost machine code, and carries any panic past that code.
    ///
    /// # Safety
    /// The caller must be a trampoline that this table's machine code has called, and must have
    /// nothing to drop.
    #[inline(always)]
    unsafe fn call_out(&self, work: impl FnOnce(&Code, &mut dyn Host) -> i64) -> i64 {
        let activation = self.innermost.get();
        // SAFETY: the caller's activation is the innermost, and nothing else uses its host now.
        unsafe {
            (*activation).top = stack_pointer();
            let work = || work((*activation).code, (*activation).host);
            match catch_unwind(AssertUnwindSafe(work)) {
                Ok(result) => return result,
                Err(panic) => (*activation).panic = ManuallyDrop::new(Some(panic)),
            }
            stack::escape((*activation).escape)
        }
    }
}

/// Carries out a host call for machine code.
///
/// # Safety
/// Only machine code may call this, with the trampolines that it was compiled for.
pub unsafe extern "C" fn host_call_trampoline(
    trampolines: *const Trampolines,
    number: usize,
    frame: usize,
    a: i64,
    b: i64,
) -> i64 {
    let frame = frame as Address & ADDRESS_MASK;
    // SAFETY: machine code is the caller.
    unsafe { (*trampolines).call_out(|_, host| host.host_call(number as u32, frame, a, b)) }
}

/// The entry point of every function that has no machine code. It runs what the table has instead.
unsafe extern "C" fn table_trampoline(memory: *mut u8, frame: usize, slot: *const ()) -> i64 {
    // SAFETY: machine code is the caller, and passes its leased memory and a slot of its table.
    unsafe {
        let Slot {
            trampolines,
            function,
            ..
        } = *slot.cast::<Slot>();
        (*trampolines)
            .call_out(|code, host| code.dispatch(function, memory, frame as Address, host))
    }
}
