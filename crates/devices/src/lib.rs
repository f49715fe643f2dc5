//! The terminal, window and other hosts that MMBasic programs run on.

mod folders;
mod window;

pub use folders::{Folders, replace_file};
pub use window::{Desktop, has_display, with_desktop};
