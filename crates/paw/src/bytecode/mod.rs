//! Level 2: scripts as bytecode that passes values where level 0 would write and reread them.

mod compile;
mod direct;
mod machine;
mod plan;

pub use compile::Code;
pub use plan::{Filler, Plan, suits};
