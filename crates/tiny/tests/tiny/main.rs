mod assembler;
mod generator;
mod language;
mod machine;
mod modes;
mod stopping;

use hotline_host::{DirectInput, StreamConsole, Tier, Tiering};
use hotline_report::{Profile, SourceFile};
use hotline_tiny::*;

const MODES: [Mode; 6] = [
    Mode::Machine(Dispatch::Chain),
    Mode::Machine(Dispatch::Switch),
    Mode::Machine(Dispatch::Cached),
    Mode::Compiled(Tiering::up_to(Tier::Bytecode)),
    Mode::Compiled(Tiering::up_to(Tier::Native)),
    Mode::Compiled(Tiering::EAGER),
];

fn options(mode: Mode, bits: Bits) -> Options {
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
    let result = action(&mut TinyBasic::new(options, &mut console, Default::default()).unwrap());
    (result, String::from_utf8_lossy(&console.output).into())
}

fn ending(listing: &Listing, outcome: Result<(), Stop>) -> String {
    match outcome {
        Ok(()) => String::new(),
        Err(Stop::Failed(error)) => format!("[{}]", listing.locate(&error)),
        Err(stop) => format!("[{stop:?}]"),
    }
}

/// The output, and after it in brackets whatever stopped the run.
fn run(options: &Options, source: &str, input: &str) -> String {
    let listing = Listing::parse(source.as_bytes()).unwrap();
    let (outcome, output) = with_tiny(options, input, |tiny| tiny.run(&listing));
    output + &ending(&listing, outcome)
}

fn profile(options: &Options, source: &str, input: &str) -> (String, Profile) {
    let listing = Listing::parse(source.as_bytes()).unwrap();
    let file = SourceFile::new("test.tb", source);
    let ((outcome, profile), output) =
        with_tiny(options, input, |tiny| tiny.profile(&listing, file));
    (output + &ending(&listing, outcome), profile)
}

/// What the prompt prints, and after it each complaint in brackets.
fn converse(options: &Options, typed: &str) -> String {
    let mut complaints = String::new();
    let (outcome, output) = with_tiny(options, typed, |tiny| {
        tiny.prompt(false, |it| complaints += &format!("[{it}]"))
    });
    output + &complaints + &ending(&Listing::default(), outcome)
}
