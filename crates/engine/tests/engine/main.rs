mod differential;
mod generator;
mod harness;
