//! Tests of the function table, and of bytecode and machine code against a plain evaluator.

mod differential;
mod evaluate;
mod generate;
mod optimised;
mod random;
mod table;
