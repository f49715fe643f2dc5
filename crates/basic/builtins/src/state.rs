//! The state that built-ins keep from one call to the next.

use crate::math::orientation::Fusion;
use crate::math::twister::Twister;
use crate::patterns::Patterns;
use hotline_memory::Address;
use hotline_runtime::{Interrupts, Runtime};
use hotline_syntax::{Handler, Name};
use rustc_hash::FxHashMap;
use std::time::Duration;

#[derive(Default)]
pub struct State {
    /// The position that READ had got to at each READ SAVE.
    pub saved_data: Vec<usize>,
    pub patterns: Patterns,
    pub twister: Option<Box<Twister>>,
    pub controllers: [Option<Controller>; Interrupts::CONTROLLERS],
    pub beat: Option<Beat>,
    pub fusion: Fusion,
    /// Where each font that the program has asked about is, by its number.
    pub font_addresses: FxHashMap<usize, FontAddresses>,
    /// The block that holds the header of each name that the program has asked about.
    pub headers: FxHashMap<Name, Address>,
}

/// The addresses, as the program sees them, of a font and of a word that points to it.
#[derive(Clone, Copy)]
pub struct FontAddresses {
    pub font: i64,
    pub pointer: i64,
}

pub fn state(runtime: &mut Runtime) -> &mut State {
    runtime.builtin_state_and_memory().0
}

/// The regular beat that SYNC waits for.
#[derive(Clone, Copy)]
pub struct Beat {
    pub period: Duration,
    pub due: Duration,
}

/// A PID controller that MATH PID INIT has set up.
#[derive(Clone, Copy)]
pub struct Controller {
    /// The array's address as the program sees it, so that an erased array is noticed.
    pub address: i64,
    pub handler: Handler,
    pub period: Duration,
}
