//! The BBC Micro's sound: three tones and a noise, each with a queue of notes.
//!
//! A [`Sequencer`] decides what each channel plays, a hundred times a second, and makes no sound.
//! The program has one, to know when there is room in a queue and when all has ended. After each
//! command it gives a copy to the mixer, whose synthesiser steps that copy on by itself.

mod note;
mod sequencer;
mod synthesiser;

pub use note::{Envelope, Loudness, Note};
pub use sequencer::{CHANNELS, ENVELOPES, Sequencer};
pub(crate) use synthesiser::Synthesiser;
