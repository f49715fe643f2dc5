//! What running code can call: the language's runtime, and other functions.

use hotline_ir::FunctionId;
use hotline_memory::{Address, Memory};

/// The language's side of a run.
pub trait Host {
    fn memory(&mut self) -> &mut Memory;

    /// Carries out an `Op::HostCall`. The language decides what each `number` means.
    fn host_call(&mut self, number: u32, frame: Address, a: i64, b: i64) -> i64;

    /// Stands in for a function that has no code at present.
    fn call(&mut self, function: FunctionId, frame: Address) -> i64;
}

/// The functions that an `Op::Call` can reach.
pub trait FunctionTable {
    /// Runs whatever code `function` has at present. `frame` has not been confined to the memory.
    ///
    /// # Safety
    /// `memory` must be the base of a memory that stays mapped for as long as the table lives.
    unsafe fn call(
        &self,
        function: FunctionId,
        memory: *mut u8,
        frame: Address,
        host: &mut dyn Host,
    ) -> i64;
}
