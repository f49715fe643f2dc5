//! Where READ takes its next item from.

use crate::*;
use hotline_syntax::StatementId;

pub const BUILTINS: &[Builtin] = &[
    command("READ SAVE", "Remembers where READ has got to.", save),
    command("READ RESTORE", "Goes back to where READ SAVE left off.", restore),
];

const MOST_SAVED: usize = 1000;

#[derive(Default)]
pub struct DataPointer {
    /// A position in the program's DATA items.
    pub next: usize,
    saved: Vec<usize>,
}

impl Runtime {
    /// Has READ go on from the first DATA at or after a statement.
    pub fn restore_data(&mut self, from: StatementId) {
        self.data.next = self.first_data_from(from);
    }

    pub fn first_data_from(&self, from: StatementId) -> usize {
        self.program.data.partition_point(|item| item.statement < from)
    }
}

fn save(runtime: &mut Runtime, _: &Arguments) -> Result<()> {
    if runtime.data.saved.len() == MOST_SAVED {
        fail!("Too many saves");
    }
    runtime.data.saved.push(runtime.data.next);
    Ok(())
}

fn restore(runtime: &mut Runtime, _: &Arguments) -> Result<()> {
    runtime.data.next = runtime.data.saved.pop().ok_or_else(|| fault("Nothing to restore"))?;
    Ok(())
}
