//! The built-ins, a file to a topic. Each file lists its own in `BUILTINS`.

mod clock;
mod console;
mod control;
pub mod data;
mod files;
mod folders;
pub(crate) mod graphics;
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
    [graphics::DRAWING, graphics::OTHERS, TOPICS].into_iter().flatten().copied().flatten()
}

/// Whether a built-in needs the screen. Those that do come first in [`all`].
pub(crate) fn draws(builtin: hotline_syntax::BuiltinId) -> bool {
    (builtin.0 as usize) < graphics::DRAWING.iter().map(|topic| topic.len()).sum()
}
