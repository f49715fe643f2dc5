//! The fuzz targets for Tiny Basic and its IL.

use hotline_host::{DirectInput, StreamConsole, Tier, Tiering};
use hotline_tiny::{Bits, Dispatch, Interpreter, Listing, Mode, Options, Stop, TinyBasic};

const INPUT: &[u8] = b"1\n2,3\n";

struct Transcript {
    /// What the run printed, followed by its outcome.
    text: String,
    /// Whether the run ended before the step limit.
    is_complete: bool,
}

fn transcript(
    mode: Mode,
    typed: &[u8],
    action: impl FnOnce(&mut TinyBasic) -> Result<(), Stop>,
) -> Transcript {
    let options = Options {
        mode,
        bits: Bits::Sixteen,
        seed: 1,
        step_limit: Some(20_000),
        statement_limit: None,
    };
    let mut console = StreamConsole {
        input: DirectInput(typed),
        output: Vec::new(),
    };
    let outcome = action(&mut TinyBasic::new(&options, &mut console, Default::default()).unwrap());
    Transcript {
        text: format!("{} {outcome:?}", console.output.escape_ascii()),
        is_complete: !matches!(outcome, Err(Stop::Limit)),
    }
}

/// Runs the input as lines typed at the prompt, and as a file. Compiled code must run the file as
/// the TBIL machine does.
pub fn program(bytes: &[u8]) {
    transcript(Mode::Machine(Dispatch::Cached), bytes, |tiny| {
        tiny.prompt(false, |_| {})
    });
    let Ok(listing) = Listing::parse(bytes) else {
        return;
    };
    let run = |mode| transcript(mode, INPUT, |tiny| tiny.run(&listing));
    let wanted = run(Mode::Machine(Dispatch::Cached));
    if !wanted.is_complete {
        return;
    }
    for tiering in [Tiering::up_to(Tier::Bytecode), Tiering::EAGER] {
        assert_eq!(
            run(Mode::Compiled(tiering)).text,
            wanted.text,
            "{tiering:?}"
        );
    }
}

/// Assembles the input as IL and runs it. Its listing must assemble to the same code.
pub fn interpreter(bytes: &[u8]) {
    const TYPED: &[u8] =
        b"10 LET A=RND(9)+2*3\n20 IF A>0 GOSUB 40\n30 END\n40 INPUT B\n50 PRINT \"B\";B/A\n\
        60 RETURN\nLIST\nRUN\n7\n";
    let Ok(interpreter) = Interpreter::assemble(&String::from_utf8_lossy(bytes)) else {
        return;
    };
    let reassembled = Interpreter::assemble(&interpreter.listing()).unwrap();
    assert_eq!(reassembled.code(), interpreter.code());
    let mode = Mode::Custom {
        interpreter,
        cache: true,
    };
    transcript(mode, TYPED, |tiny| tiny.prompt(false, |_| {}));
}
