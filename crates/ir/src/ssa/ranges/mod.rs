//! Finds the range of every value, and uses it: guards that cannot fail go, floats that stay
//! integral become integers, and division and short strings get cheaper forms.
//!
//! Walks over the graph widen the ranges of loop parameters until they hold. A further walk narrows
//! them again, and the last one rewrites.

mod division;
mod facts;
mod floats;
mod ints;
mod rewrite;
mod shadows;
mod strings;
#[cfg(test)]
mod tests;
mod walk;

pub use walk::specialise;
