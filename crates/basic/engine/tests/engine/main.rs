//! Tests that the tiers agree with each other, and that the right code is compiled.

mod board_time;
mod differential;
mod generator;
mod harness;
mod observers;
mod tiering;
