//! Tests of MMBasic's syntax, through the crate's public interface.

mod blocks;
mod expressions;
mod outline;
mod signatures;
mod source;
mod statements;
