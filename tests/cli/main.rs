//! Tests of the `hotline` command. They share one binary, which keeps the build short.

mod check;
mod conformance;
mod extreme_arguments;
mod screen;
mod support;
mod tiny;
