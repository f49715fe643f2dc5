//! What `hotline profile` reports, for any of the three languages.
//!
//! A language fills a [`Profile`] with its exact counts, adds what a [`Sampler`] saw, and the
//! command line renders it with [`Profile::text`], [`Profile::json`], [`Profile::flame_graph`] or
//! [`Profile::html`].

mod flame_graph;
mod html;
mod json;
mod profile;
mod sampler;
pub mod slots;
mod tables;
mod text;
pub mod wording;

pub use profile::{
    CounterGroup, Ending, Frame, Language, Line, Place, Profile, Routine, SourceFile, Stack,
    Verdict,
};
pub use sampler::{Sample, Sampler};
