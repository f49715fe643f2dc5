//! Reads the processor's stack pointer.

/// Whether [`stack_pointer`] works on this target.
pub const HAS_STACK_POINTER: bool = cfg!(any(
    target_arch = "x86_64",
    all(target_arch = "aarch64", unix)
));

/// The caller's stack pointer.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub fn stack_pointer() -> usize {
    let pointer;
    // SAFETY: this only reads a register.
    unsafe { std::arch::asm!("mov {}, rsp", out(reg) pointer, options(nomem, preserves_flags)) };
    pointer
}

/// The caller's stack pointer.
#[cfg(all(target_arch = "aarch64", unix))]
#[inline(always)]
pub fn stack_pointer() -> usize {
    let pointer;
    // SAFETY: this only reads a register.
    unsafe { std::arch::asm!("mov {}, sp", out(reg) pointer, options(nomem, preserves_flags)) };
    pointer
}

/// This target has neither tail calls nor machine code, so nothing calls this.
#[cfg(not(any(target_arch = "x86_64", all(target_arch = "aarch64", unix))))]
pub fn stack_pointer() -> usize {
    unreachable!()
}
