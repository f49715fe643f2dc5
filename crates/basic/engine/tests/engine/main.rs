mod differential;
mod generator;
mod harness;
mod tiering;
mod watching;
