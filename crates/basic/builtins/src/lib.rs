//! MMBasic's built-in commands and functions, a file to a topic.
//!
//! A built-in is one [`Builtin`] entry in its file's `BUILTINS`, and one function. Every tier
//! evaluates the arguments that the entry's signature asks for, and calls that function.

mod arrays;
mod bits;
mod calendar;
mod choices;
mod clock;
mod compiler;
mod console;
mod control;
mod crunch;
mod data;
mod encodings;
mod files;
mod folders;
mod format;
mod graphics;
mod help;
mod ignored_options;
mod interrupt;
mod json;
mod keys;
mod listings;
mod long_strings;
mod math;
mod memory;
mod numbers;
mod operands;
mod options;
mod patterns;
mod peek_and_poke;
mod pins;
mod programs;
mod random;
mod saved_variables;
mod search;
mod slots;
mod sort;
mod sound;
mod state;
mod strings;
mod structures;
mod system;
mod trace;
mod transfers;
mod tuning;
mod variable_header;
mod variables;

pub use help::{display_form, first_word, keywords_after, topics};

use hotline_board::Firmware;
use hotline_runtime::{Builtin, Library};

/// The order matters for signatures that start with the same words: the parser tries the earlier
/// first.
const TOPICS: &[&[Builtin]] = &[
    arrays::BUILTINS,
    bits::BUILTINS,
    calendar::BUILTINS,
    clock::BUILTINS,
    compiler::BUILTINS,
    console::BUILTINS,
    control::BUILTINS,
    data::BUILTINS,
    encodings::BUILTINS,
    files::BUILTINS,
    folders::BUILTINS,
    format::BUILTINS,
    help::BUILTINS,
    interrupt::BUILTINS,
    json::BUILTINS,
    keys::BUILTINS,
    listings::BUILTINS,
    long_strings::BUILTINS,
    math::complex::BUILTINS,
    math::elements::BUILTINS,
    math::fusion::BUILTINS,
    math::matrices::BUILTINS,
    math::pid::BUILTINS,
    math::quaternions::BUILTINS,
    math::scalars::BUILTINS,
    math::signals::BUILTINS,
    math::statistics::BUILTINS,
    memory::BUILTINS,
    numbers::BUILTINS,
    options::BUILTINS,
    peek_and_poke::BUILTINS,
    programs::BUILTINS,
    pins::bitstream::BUILTINS,
    pins::buses::BUILTINS,
    pins::devices::BUILTINS,
    pins::levels::BUILTINS,
    pins::modes::BUILTINS,
    pins::pwm::BUILTINS,
    random::BUILTINS,
    saved_variables::BUILTINS,
    slots::context::BUILTINS,
    slots::library::BUILTINS,
    slots::programs::BUILTINS,
    sort::BUILTINS,
    sound::playback::BUILTINS,
    sound::files::BUILTINS,
    sound::tones::BUILTINS,
    sound::bbc::BUILTINS,
    sound::wavetable::BUILTINS,
    strings::BUILTINS,
    structures::BUILTINS,
    system::BUILTINS,
    trace::BUILTINS,
    transfers::BUILTINS,
    tuning::BUILTINS,
    variables::BUILTINS,
    ignored_options::BUILTINS,
];

/// Builds the table of built-ins for the default version of the firmware.
pub fn library() -> Library {
    Library::new(table(), None)
}

/// Builds the table of the built-ins that a run under this version may use.
pub fn library_for(firmware: Firmware) -> Library {
    Library::new(table(), Some(firmware))
}

fn table() -> impl Iterator<Item = &'static Builtin> {
    let topics = graphics::TOPICS.iter().chain(TOPICS);
    topics.copied().flatten()
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_signature_is_well_formed() {
        assert_eq!(super::library().vocabulary.faults(), [""; 0]);
    }
}
