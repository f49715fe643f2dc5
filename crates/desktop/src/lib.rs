//! The terminal, window and other hosts that programs run on.

mod clock;
mod folders;
pub mod outputs;
pub mod pawscript;
mod recorder;
mod replace;
#[cfg(feature = "serial")]
pub mod serial;
mod speakers;
mod standard_io;
#[cfg_attr(not(feature = "terminal"), path = "no_terminal.rs")]
mod terminal;
mod vcd;
#[cfg(feature = "window")]
mod window;

pub use clock::{SystemClock, local_milliseconds};
pub use folders::Folders;
pub use recorder::Recorder;
pub use replace::{discard_drafts, replace_file};
pub use speakers::Speakers;
pub use standard_io::{StandardIo, tell, write_with_plain_line_ends};
pub use vcd::Vcd;
#[cfg(feature = "window")]
pub use window::{Desktop, has_display, window_without_display, with_desktop};
