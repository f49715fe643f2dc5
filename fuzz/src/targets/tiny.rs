//! Tiny Basic and its IL.

use hotline_host::{DirectInput, StreamConsole, Tier, Tiering};
use hotline_tiny::{Bits, Dispatch, Interpreter, Listing, Mode, Options, Stop, TinyBasic};

const INPUT: &[u8] = b"1\n2,3\n";

/// What was printed, and whether that is all rather than what the limit allowed.
fn output(
    mode: Mode,
    typed: &[u8],
    action: impl FnOnce(&mut TinyBasic) -> Result<(), Stop>,
) -> (String, bool) {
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
    (
        format!("{} {outcome:?}", console.output.escape_ascii()),
        !matches!(outcome, Err(Stop::Limit)),
    )
}

/// As lines typed at the prompt, and as a file, which compiled code must run as the machine does.
pub fn program(bytes: &[u8]) {
    output(Mode::Machine(Dispatch::Cached), bytes, |tiny| {
        tiny.prompt(false, |_| {})
    });
    let Ok(listing) = Listing::parse(bytes) else {
        return;
    };
    let run = |mode| output(mode, INPUT, |tiny| tiny.run(&listing));
    let (wanted, is_whole) = run(Mode::Machine(Dispatch::Cached));
    if !is_whole {
        return;
    }
    for tiering in [Tiering::up_to(Tier::Bytecode), Tiering::EAGER] {
        assert_eq!(run(Mode::Compiled(tiering)).0, wanted, "{tiering:?}");
    }
}

/// An interpreter that assembles must list as something that gives the same code, and may be run.
pub fn interpreter(bytes: &[u8]) {
    const TYPED: &[u8] =
        b"10 LET A=RND(9)+2*3\n20 IF A>0 GOSUB 40\n30 END\n40 INPUT B\n50 PRINT \"B\";B/A\n\
        60 RETURN\nLIST\nRUN\n7\n";
    let Ok(interpreter) = Interpreter::assemble(&String::from_utf8_lossy(bytes)) else {
        return;
    };
    assert_eq!(
        Interpreter::assemble(&interpreter.listing())
            .unwrap()
            .code(),
        interpreter.code()
    );
    output(
        Mode::Custom {
            interpreter,
            cache: true,
        },
        TYPED,
        |tiny| tiny.prompt(false, |_| {}),
    );
}
