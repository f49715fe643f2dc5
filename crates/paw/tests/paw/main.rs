//! PawScript's tests, through the crate's public interface.

mod access;
mod generator;
mod language;
mod library;
mod limits;
mod support;
mod tiers;
