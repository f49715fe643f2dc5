//! Tests of the `hotline` command. They share one binary, which keeps the build short.

#[cfg(target_os = "linux")]
mod address_space;
mod board_heap;
mod board_time;
mod boards;
mod call_trace;
mod check;
mod compatibility;
mod compiler;
mod conformance;
mod csubs;
#[cfg(unix)]
mod docs;
mod editors;
mod embedding;
mod engines;
mod examples;
#[cfg(unix)]
mod faults;
mod files;
mod firmware;
mod flags;
mod gui;
mod help;
mod keys;
mod limits;
mod memory;
#[cfg(unix)]
mod messages;
mod newer_commands;
mod newer_language;
mod outputs;
mod pace;
mod paw;
mod pins;
mod player;
mod profile;
mod profiling;
mod programs;
mod project;
mod released;
mod screen;
#[cfg(unix)]
mod send;
mod slips;
mod slots;
mod sound;
mod support;
#[cfg(unix)]
mod terminal;
mod tiny;
mod trace_cache;
mod tune;
mod tune_write;
#[cfg(target_os = "linux")]
mod window;
