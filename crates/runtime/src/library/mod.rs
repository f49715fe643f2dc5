//! The built-ins, a file to a topic. Each file lists its own in `BUILTINS`.

mod clock;
mod console;
mod control;
pub mod data;
mod files;
mod folders;
mod keys;
pub mod numbers;
mod options;
mod peek_and_poke;
pub mod random;
mod strings;
mod variables;

use crate::Builtin;

const TOPICS: &[&[Builtin]] = &[
    clock::BUILTINS,
    console::BUILTINS,
    control::BUILTINS,
    data::BUILTINS,
    files::BUILTINS,
    folders::BUILTINS,
    keys::BUILTINS,
    numbers::BUILTINS,
    options::BUILTINS,
    peek_and_poke::BUILTINS,
    random::BUILTINS,
    strings::BUILTINS,
    variables::BUILTINS,
];

pub fn all() -> impl Iterator<Item = &'static Builtin> {
    TOPICS.iter().copied().flatten()
}
