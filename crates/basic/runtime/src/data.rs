//! Where READ takes its next item from.

use crate::Runtime;
use crate::storage::layout::NEXT_DATA;
use hotline_board::Change;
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
        let program = &self.state.program;
        // The library's statements come first, and its items last.
        let order = |at: StatementId| (at < program.start(), at);
        let items = &program.data;
        let index = items.partition_point(|item| order(item.statement) < order(from));
        let is_past_gap = from < program.start() && program.gap_in_data().is_some();
        index + usize::from(is_past_gap)
    }

    /// Moves READ from the end of the program's DATA to the library's, if the firmware does that.
    #[inline]
    pub fn go_on_to_library_data(&mut self) {
        let position = self.next_data();
        if self.state.program.gap_in_data() != Some(position) {
            return;
        }
        // A program with LIBRARY LOAD was written for a version that does.
        if self.state.lifecycle.has_loaded_library || self.takes(Change::ReadGoesOnIntoLibrary) {
            self.set_next_data(position + 1);
        }
    }
}
