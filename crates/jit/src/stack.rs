//! The few things that need assembly language: entering machine code, and leaving it in one jump.
//!
//! Machine code has no unwind tables and nothing to clean up, so a panic is carried past it.

pub use target::{SUPPORTED, enter, escape, flush_instructions, word_at};

/// The signature of a function's machine code. `slot` is the slot that the call went through, which
/// only the stand-in for a function without machine code needs.
pub type EntryPoint = unsafe extern "C" fn(memory: *mut u8, frame: usize, slot: *const ()) -> i64;

/// Where [`escape`] goes: the stack pointer inside [`enter`], and the address to go on from.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Escape {
    pub stack: usize,
    resume: usize,
}

#[cfg(target_arch = "x86_64")]
mod target {
    use super::{EntryPoint, Escape};
    use std::arch::asm;

    pub const SUPPORTED: bool = true;

    /// Calls machine code, after noting in `escape` how to come back without returning.
    ///
    /// # Safety
    /// `entry` must be sound to call with only `memory` and `frame`, and `escape` must be writable.
    #[inline(always)]
    pub unsafe fn enter(
        entry: EntryPoint,
        memory: *mut u8,
        frame: usize,
        escape: *mut Escape,
    ) -> i64 {
        let result;
        // SAFETY: every register is either saved here or declared as lost, so an escape may skip
        // the callee's epilogue. The arguments and the 32 spare bytes suit System V and Windows.
        unsafe {
            asm!(
                "push rbx", "push rbp", "sub rsp, 32",
                "lea rbx, [rip + 2f]", "mov [r8], rsp", "mov [r8 + 8], rbx",
                "call rax",
                "2:", "add rsp, 32", "pop rbp", "pop rbx",
                inout("rax") entry => result, in("r8") escape,
                in("rdi") memory, in("rsi") frame, in("rcx") memory, in("rdx") frame,
                out("r12") _, out("r13") _, out("r14") _, out("r15") _, clobber_abi("sysv64"),
            );
        }
        result
    }

    /// Makes the `enter` that filled `escape` return, with a meaningless result.
    ///
    /// # Safety
    /// That `enter` must still be running, and the frames since must have nothing to drop.
    pub unsafe fn escape(escape: Escape) -> ! {
        // SAFETY: the caller vouches for the frames that are skipped.
        unsafe {
            asm!(
                "mov rsp, {}", "jmp {}",
                in(reg) escape.stack, in(reg) escape.resume, options(noreturn),
            )
        }
    }

    /// # Safety
    /// `address` must be mapped. Unlike in Rust, the word there need not have been initialised.
    pub unsafe fn word_at(address: usize) -> usize {
        let word;
        // SAFETY: the caller vouches for the address.
        unsafe {
            asm!("mov {}, [{}]", lateout(reg) word, in(reg) address, options(readonly, nostack))
        };
        word
    }

    pub fn flush_instructions(_code: &[u8]) {}
}

#[cfg(all(target_arch = "aarch64", unix))]
mod target {
    use super::{EntryPoint, Escape};
    use std::arch::asm;

    pub const SUPPORTED: bool = true;

    /// Calls machine code, after noting in `escape` how to come back without returning.
    ///
    /// # Safety
    /// `entry` must be sound to call with only `memory` and `frame`, and `escape` must be writable.
    #[inline(always)]
    pub unsafe fn enter(
        entry: EntryPoint,
        memory: *mut u8,
        frame: usize,
        escape: *mut Escape,
    ) -> i64 {
        let result;
        // SAFETY: every register is either saved here or declared as lost, so an escape may skip
        // the callee's epilogue.
        unsafe {
            asm!(
                "stp x19, x29, [sp, #-16]!",
                "mov x9, sp", "adr x10, 2f", "stp x9, x10, [x3]",
                "blr x4",
                "2:", "ldp x19, x29, [sp], #16",
                inout("x0") memory => result, in("x1") frame, in("x3") escape, in("x4") entry,
                out("x20") _, out("x21") _, out("x22") _, out("x23") _, out("x24") _,
                out("x25") _, out("x26") _, out("x27") _, out("x28") _, clobber_abi("C"),
            );
        }
        result
    }

    /// Makes the `enter` that filled `escape` return, with a meaningless result.
    ///
    /// # Safety
    /// That `enter` must still be running, and the frames since must have nothing to drop.
    pub unsafe fn escape(escape: Escape) -> ! {
        // SAFETY: the caller vouches for the frames that are skipped.
        unsafe {
            asm!(
                "mov sp, {}", "br {}",
                in(reg) escape.stack, in(reg) escape.resume, options(noreturn),
            )
        }
    }

    /// # Safety
    /// `address` must be mapped. Unlike in Rust, the word there need not have been initialised.
    pub unsafe fn word_at(address: usize) -> usize {
        let word;
        // SAFETY: the caller vouches for the address.
        unsafe {
            asm!("ldr {}, [{}]", lateout(reg) word, in(reg) address, options(readonly, nostack))
        };
        word
    }

    pub fn flush_instructions(code: &[u8]) {
        unsafe extern "C" {
            fn __clear_cache(start: *const u8, end: *const u8);
        }
        // SAFETY: the range is mapped.
        unsafe { __clear_cache(code.as_ptr_range().start, code.as_ptr_range().end) }
    }
}

/// Nothing is compiled here, so none of these is reached.
#[cfg(not(any(target_arch = "x86_64", all(target_arch = "aarch64", unix))))]
mod target {
    use super::{EntryPoint, Escape};

    pub const SUPPORTED: bool = false;

    pub unsafe fn enter(_: EntryPoint, _: *mut u8, _: usize, _: *mut Escape) -> i64 {
        unreachable!()
    }

    pub unsafe fn escape(_: Escape) -> ! {
        unreachable!()
    }

    pub unsafe fn word_at(_: usize) -> usize {
        unreachable!()
    }

    pub fn flush_instructions(_: &[u8]) {}
}
