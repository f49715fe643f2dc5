//! The terminal, window and other hosts that MMBasic programs run on.

mod clock;
mod folders;
mod standard_io;
mod terminal;
mod window;

pub use clock::SystemClock;
pub use folders::{Folders, replace_file};
pub use standard_io::StandardIo;
pub use window::{Desktop, has_display, with_desktop};
