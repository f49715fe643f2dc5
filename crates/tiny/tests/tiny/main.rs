//! The tests of Tiny Basic.

mod assembler;
mod generator;
mod language;
mod machine;
mod modes;
mod stopping;
mod support;
