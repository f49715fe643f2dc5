//! The trees that statements are parsed into.

mod expression;
mod statement;

pub use expression::*;
pub use statement::*;
