//! The terminal, window and other hosts that MMBasic programs run on.

mod folders;

pub use folders::{Folders, replace_file};
