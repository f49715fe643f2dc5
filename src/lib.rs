//! Hotline's languages, for a Rust program to embed.

#![deny(missing_docs)]

pub mod paw;
