//! The mixer behind MMBasic's PLAY.
//!
//! A program says what is to be heard as a series of [`Change`]s. The length of each sound is known
//! without making the sound, so only an audio sink needs a [`Mixer`].

pub mod bbc;
mod clip;
mod error;
mod mixer;
mod tracker;
mod units;
mod waves;
mod wavetable;

pub use clip::Clip;
pub use error::BadFile;
pub use mixer::{Change, Mixer};
pub use tracker::Module;
pub use units::{RATE, frames_in, length_of};
pub use waves::{VOICES, Voice, Wave, WaveTable};
pub use wavetable::{Envelope, WavetableNote};
