//! Where READ takes its next item from.

use crate::storage::layout::NEXT_DATA;
use crate::{Arguments, Builtin, Result, Runtime, command, fail, fault};
use hotline_syntax::StatementId;

pub const BUILTINS: &[Builtin] = &[
    command("READ SAVE", "Remembers where READ has got to.", save),
    command(
        "READ RESTORE",
        "Goes back to where READ SAVE left off.",
        restore,
    ),
];

const MAX_SAVED: usize = 1000;

impl Runtime {
    /// The position, among the program's DATA items, of the one that READ takes next.
    pub fn next_data(&self) -> usize {
        self.memory.int(NEXT_DATA) as usize
    }

    pub fn set_next_data(&mut self, position: usize) {
        self.memory.set_int(NEXT_DATA, position as i64);
    }

    /// Has READ go on from the first DATA at or after a statement.
    pub fn restore_data(&mut self, from: StatementId) {
        self.set_next_data(self.first_data_from(from));
    }

    pub fn first_data_from(&self, from: StatementId) -> usize {
        self.program
            .data
            .partition_point(|item| item.statement < from)
    }
}

fn save(runtime: &mut Runtime, _: &Arguments) -> Result<()> {
    if runtime.library_state.saved_data.len() == MAX_SAVED {
        fail!("Too many saves");
    }
    let position = runtime.next_data();
    runtime.library_state.saved_data.push(position);
    Ok(())
}

fn restore(runtime: &mut Runtime, _: &Arguments) -> Result<()> {
    let position = runtime
        .library_state
        .saved_data
        .pop()
        .ok_or_else(|| fault("Nothing to restore"))?;
    runtime.set_next_data(position);
    Ok(())
}
