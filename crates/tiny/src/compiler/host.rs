//! The host calls, through which compiled code has the machine print and profile.

use crate::machine::Machine;
use hotline_ir::FunctionId;
use hotline_jit::Host;
use hotline_memory::{Address, Memory};

#[derive(Clone, Copy)]
pub enum HostCall {
    PrintNumber,
    PrintString,
    PrintZone,
    PrintNewline,
    RecordGosub,
    RecordReturn,
}

impl HostCall {
    /// Lists the calls in the order of their discriminants, by which compiled code names them.
    const ALL: [Self; 6] = [
        Self::PrintNumber,
        Self::PrintString,
        Self::PrintZone,
        Self::PrintNewline,
        Self::RecordGosub,
        Self::RecordReturn,
    ];
}

impl Host for Machine<'_> {
    fn memory(&mut self) -> &mut Memory {
        &mut self.memory
    }

    fn host_call(&mut self, number: u32, _frame: Address, a: i64, b: i64) -> i64 {
        match HostCall::ALL[number as usize] {
            HostCall::PrintNumber => self.console.print_number(a as i32),
            // The parser has seen the closing quote.
            HostCall::PrintString => _ = self.print_quoted(a as Address),
            HostCall::PrintZone => self.console.next_zone(),
            HostCall::PrintNewline => self.console.print(b"\n"),
            HostCall::RecordGosub => self.record_call(a as u16, b as u16),
            HostCall::RecordReturn => self.record_return(),
        }
        0
    }

    fn call(&mut self, _function: FunctionId, _frame: Address) -> i64 {
        unreachable!("the program is one function, which runs only once it is defined")
    }
}
