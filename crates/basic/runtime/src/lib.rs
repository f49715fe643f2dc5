//! MMBasic's values, variables and errors, the state of its devices, and the traits of its hosts.
//!
//! A [`Runtime`] holds everything that a running program can see or change. The built-ins act on
//! it, and the engine runs the program's statements against it.

mod access;
mod arguments;
mod board_clock;
mod builtin;
mod compiler;
mod console;
mod csub;
mod data;
pub mod devices;
mod error;
mod escape;
pub mod files;
mod host;
mod inline;
mod interrupts;
mod library;
mod lifecycle;
pub mod number_text;
mod on_error;
pub mod operators;
mod options;
mod request;
mod runtime;
mod settings;
pub mod slots;
mod state;
pub mod storage;
mod time;
pub mod trace;
mod tuning;
mod value;

pub use arguments::{Arg, Arguments, Numbers};
pub use builtin::{
    Action, Builtin, Cached, CallDetail, Command, Compiled, Effect, Exposure, Function, Requesting,
    Returns, Role, Status, WhenIdle, command, drawing, function, gauge, pure, rebinding,
    requesting, unsupported,
};
pub use compiler::{Compilation, CompileOption, CompiledCounts, CompilerState};
pub use console::{Columns, ConsoleState, KeyScript, Keyboard, Keys, Move, Outputs, key};
pub use csub::{CSubMeter, CSubWork};
pub use devices::absent::Hardware;
pub use devices::pace::{FrameEnd, WindowPace};
pub use devices::pins::{Output, Pin, PinScript, PinScriptError, PinSink};
pub use devices::pointer::{MouseButton, PointerEvent};
pub use devices::screen::{Screen, ScreenSettings};
pub use devices::sound::AudioSink;
pub use devices::window::{HeldKeys, Window};
pub use error::{
    Failure, Fault, OpenCall, Result, Stop, fatal, fault, placed, syntax_fault, within,
};
pub use host::{BasicConsole, Clock, Console, Hosts, Received};
pub use inline::{Inline, OfInts, OnError};
pub use interrupts::{Interrupts, Latch, Tick};
pub use library::Library;
pub use lifecycle::{Lifecycle, NextAction, NextProgram, ProgramText, Start};
pub use on_error::ErrorPolicy;
pub use options::{DEGREES_IN_A_RADIAN, Options, leading_symbols_off};
pub use request::{DataRequest, Request};
pub use runtime::Runtime;
pub use settings::Settings;
pub use state::ProgramState;
pub use time::{Time, Timing};
pub use tuning::{CacheSetting, Tuning, TuningChange};
pub use value::{
    Array, MAX_CONVERTIBLE, MAX_DIMENSIONS, MAX_TEXT_LENGTH, MIN_ALWAYS_INTEGRAL, Place, Text,
    TextBuffer, Type, Value, round,
};
