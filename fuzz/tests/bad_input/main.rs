//! Tests that no bad input makes Hotline panic or hang, or makes its tiers disagree.

mod extreme_arguments;
mod seeds;
