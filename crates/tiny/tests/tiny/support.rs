//! Runs a program or the prompt, and gathers what it prints.

use hotline_host::{DirectInput, StreamConsole, Tier, Tiering};
use hotline_report::{Profile, SourceFile};
use hotline_tiny::{Bits, Dispatch, Listing, Mode, Options, Stop, TinyBasic};

pub const MODES: [Mode; 6] = [
    Mode::Machine(Dispatch::Chain),
    Mode::Machine(Dispatch::Switch),
    Mode::Machine(Dispatch::Cached),
    Mode::Compiled(Tiering::up_to(Tier::Bytecode)),
    Mode::Compiled(Tiering::up_to(Tier::Native)),
    Mode::Compiled(Tiering::EAGER),
];

pub fn options(mode: Mode, bits: Bits) -> Options {
    Options {
        mode,
        bits,
        seed: 7,
        ..Options::default()
    }
}

/// Calls `action` on a fresh Tiny Basic, and gives its result and what was printed.
fn with_tiny<T>(
    options: &Options,
    input: &str,
    action: impl FnOnce(&mut TinyBasic) -> T,
) -> (T, String) {
    let mut console = StreamConsole {
        input: DirectInput(input.as_bytes()),
        output: Vec::new(),
    };
    let mut tiny = TinyBasic::new(options, &mut console, Default::default()).unwrap();
    let result = action(&mut tiny);
    drop(tiny);
    (result, String::from_utf8_lossy(&console.output).into())
}

fn ending(listing: &Listing, outcome: Result<(), Stop>) -> String {
    match outcome {
        Ok(()) => String::new(),
        Err(Stop::Failed(error)) => format!("[{}]", listing.locate(&error)),
        Err(stop) => format!("[{stop:?}]"),
    }
}

/// Returns the program's output, and after it in brackets whatever stopped the run.
pub fn run(options: &Options, source: &str, input: &str) -> String {
    let listing = Listing::parse(source.as_bytes()).unwrap();
    let (outcome, output) = with_tiny(options, input, |tiny| tiny.run(&listing));
    output + &ending(&listing, outcome)
}

/// Returns what [`run`] does, and the run's profile.
pub fn profile(options: &Options, source: &str, input: &str) -> (String, Profile) {
    let listing = Listing::parse(source.as_bytes()).unwrap();
    let file = SourceFile::new("test.tb", source);
    let ((outcome, profile), output) =
        with_tiny(options, input, |tiny| tiny.profile(&listing, file));
    (output + &ending(&listing, outcome), profile)
}

/// Types at the prompt. Returns what that prints, and after it each error in brackets.
pub fn converse(options: &Options, typed: &str) -> String {
    let mut errors = String::new();
    let (outcome, output) = with_tiny(options, typed, |tiny| {
        tiny.prompt(false, |it| errors += &format!("[{it}]"))
    });
    output + &errors + &ending(&Listing::default(), outcome)
}

/// Returns the value of the profile's counter `name` in the group `group_name`.
pub fn counter(profile: &Profile, group_name: &str, name: &str) -> u64 {
    let group = profile
        .counters
        .iter()
        .find(|group| group.name == group_name);
    let mut counters = group.unwrap().counters.iter();
    let (_, count) = counters.find(|(known, _)| known == name).unwrap();
    *count
}
