mod differential;
mod generator;
mod harness;
mod watching;
