//! Where READ takes its next item from.

use crate::Runtime;
use crate::storage::layout::NEXT_DATA;
use hotline_syntax::StatementId;

impl Runtime {
    /// The position, among the program's DATA items, of the one that READ takes next.
    pub fn next_data(&self) -> usize {
        self.state.memory.int(NEXT_DATA) as usize
    }

    pub fn set_next_data(&mut self, position: usize) {
        self.state.memory.set_int(NEXT_DATA, position as i64);
    }

    /// Makes READ go on from the first DATA at or after a statement.
    pub fn restore_data(&mut self, from: StatementId) {
        self.set_next_data(self.first_data_from(from));
    }

    pub fn first_data_from(&self, from: StatementId) -> usize {
        let items = &self.state.program.data;
        items.partition_point(|item| item.statement < from)
    }
}
