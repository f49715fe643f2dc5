//! The terminal, window and other hosts that MMBasic programs run on.

mod clock;
mod folders;
mod recorder;
mod speakers;
mod standard_io;
mod terminal;
mod vcd;
mod window;

pub use clock::SystemClock;
pub use folders::{Folders, replace_file};
pub use recorder::Recorder;
pub use speakers::Speakers;
pub use standard_io::StandardIo;
pub use vcd::Vcd;
pub use window::{Desktop, has_display, with_desktop};
