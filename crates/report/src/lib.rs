//! What `hotline profile` reports, for any of the three languages.
//!
//! A language fills a [`Profile`] with its exact counts, adds what a [`Sampler`] saw, and the
//! command line renders it with [`Profile::text`] or [`Profile::json`]. The feature `graphical`
//! adds `Profile::flame_graph` and `Profile::html`.

mod board;
#[cfg(feature = "graphical")]
mod flame_graph;
#[cfg(feature = "graphical")]
mod html;
mod json;
mod profile;
mod sampler;
pub mod slots;
// Only the HTML page reads the links in the tables.
#[cfg_attr(not(feature = "graphical"), allow(dead_code))]
mod tables;
mod text;
pub mod wording;

pub use board::{BoardRun, BoardShares, BoardStack, FrameRate};
pub use profile::{
    Accelerator, CounterGroup, Ending, Frame, Language, LineProfile, Location, Profile, Routine,
    SourceFile, Stack, Verdict,
};
pub use sampler::{Sample, Sampler};
