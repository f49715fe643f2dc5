//! READ SAVE and READ RESTORE.

use crate::state::state;
use hotline_board::Board;
use hotline_runtime::{Arguments, Builtin, Result, Runtime, command, fail};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    command("READ SAVE", "Remembers where READ has got to.", save),
    command("READ RESTORE", "Goes back to where READ SAVE left off.", restore),
];

const MAX_SAVED: usize = 1000;

fn save(runtime: &mut Runtime, _: &Arguments) -> Result<()> {
    let limit = match runtime.settings().board {
        Some(_) => Board::MAX_READ_SAVES,
        None => MAX_SAVED,
    };
    if state(runtime).saved_data.len() >= limit {
        fail!("Too many saves");
    }
    let position = runtime.next_data();
    state(runtime).saved_data.push(position);
    Ok(())
}

fn restore(runtime: &mut Runtime, _: &Arguments) -> Result<()> {
    let Some(position) = state(runtime).saved_data.pop() else {
        fail!("Nothing to restore")
    };
    runtime.set_next_data(position);
    Ok(())
}
