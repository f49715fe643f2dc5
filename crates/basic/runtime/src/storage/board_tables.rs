//! Under a board that keeps them there, a program's symbol tables and variables take from its heap.

use crate::{Result, Role, Runtime};

impl Runtime {
    /// Returns the bytes of the heap that are left to arrays, pictures and sounds together.
    pub(super) fn heap_limit(&self) -> u32 {
        let limit = self.state.settings.limits.array_memory;
        limit.saturating_sub(self.state.budget.on_board.tables)
    }

    /// Takes what the firmware sets aside as a program starts.
    pub(super) fn reserve_tables_on_board(&mut self) {
        let Some(board) = self.state.settings.board else {
            return;
        };
        let program = &self.state.program;
        let refusal = self.library.uses_of(Role::TurnsSymbolsOff, program).next();
        let symbols = match refusal {
            Some(_) => 0,
            None => board.symbol_bytes(program.names.count()),
        };
        self.state.budget.on_board.symbols = symbols;
        self.state.budget.on_board.tables = symbols + board.variable_bytes(0);
    }

    /// Takes the room for one more global variable, or fails. The firmware does not give it back.
    pub(super) fn reserve_global_on_board(&mut self) -> Result<()> {
        let Some(board) = self.state.settings.board else {
            return Ok(());
        };
        let peak = self.state.budget.on_board.peak_globals;
        if self.state.globals.count() < peak {
            return Ok(());
        }
        let more = board.variable_bytes(peak + 1) - board.variable_bytes(peak);
        if more > 0 {
            self.check_room_in_heap(more.into())?;
            self.state.budget.on_board.tables += more;
            self.update_room_to_stack();
        }
        self.state.budget.on_board.peak_globals += 1;
        Ok(())
    }
}
