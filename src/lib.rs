//! Hotline's languages, for a Rust program to embed: MMBasic in [`basic`], and PawScript in
//! [`paw`].

#![deny(missing_docs)]

pub mod basic;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
pub mod paw;

#[cfg(doctest)]
#[doc = include_str!("../docs/embedding.md")]
struct ExamplesInTheManual;
