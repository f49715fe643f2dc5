//! What compiled code asks of the machine while it runs.

use crate::machine::Machine;
use hotline_ir::FunctionId;
use hotline_jit::Host;
use hotline_memory::{Address, Memory};

#[derive(Clone, Copy)]
pub enum Call {
    PrintNumber,
    PrintString,
    PrintZone,
    PrintNewline,
    NoteGosub,
    NoteReturn,
}

impl Call {
    const ALL: [Self; 6] = [
        Self::PrintNumber,
        Self::PrintString,
        Self::PrintZone,
        Self::PrintNewline,
        Self::NoteGosub,
        Self::NoteReturn,
    ];
}

impl Host for Machine<'_> {
    fn memory(&mut self) -> &mut Memory {
        &mut self.memory
    }

    fn host_call(&mut self, service: u32, _frame: Address, a: i64, b: i64) -> i64 {
        match Call::ALL[service as usize] {
            Call::PrintNumber => self.console.print_number(a as i32),
            // The parser has seen the closing quote.
            Call::PrintString => _ = self.print_quoted(a as Address),
            Call::PrintZone => self.console.next_zone(),
            Call::PrintNewline => self.console.print(b"\n"),
            Call::NoteGosub => self.note_call(a as u16, b as u16),
            Call::NoteReturn => self.note_return(),
        }
        0
    }

    fn call(&mut self, _function: FunctionId, _frame: Address) -> i64 {
        unreachable!("the program is one function, which runs only once it is defined")
    }
}
