//! Runs scripts for the tests, and captures what they print.

use hotline_desktop::pawscript;
use hotline_host::{Tier, Tiering};
use hotline_paw::{Ending, Interpreter, Options, Streams};
use std::cell::RefCell;
use std::io::{self, Cursor, Write};
use std::rc::Rc;

#[derive(Clone, Default)]
pub struct Capture(Rc<RefCell<Vec<u8>>>);

impl Capture {
    pub fn text(&self) -> String {
        String::from_utf8(self.0.borrow().clone()).unwrap()
    }
}

impl Write for Capture {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Makes an interpreter whose output and errors both go to one capture.
pub fn interpreter(options: Options, input: &str) -> (Interpreter, Capture) {
    let options = Options {
        platform: pawscript::platform(),
        ..options
    };
    let printed = Capture::default();
    let input = Cursor::new(input.to_owned());
    let streams = Streams::new(input, printed.clone(), printed.clone());
    (Interpreter::new(options, streams), printed)
}

pub fn run(options: Options, input: &str, script: &str) -> (String, Ending) {
    let (mut interpreter, printed) = interpreter(options, input);
    let ending = interpreter.run("test.paw", script);
    (printed.text(), ending)
}

/// Runs the script in every tier, and in the native tier with everything compiled at once. All must
/// agree.
pub fn in_every_tier(options: &Options, input: &str, script: &str) -> (String, Ending) {
    let at = |tiering| {
        let options = Options {
            tiering,
            ..options.clone()
        };
        run(options, input, script)
    };
    let plain = at(Tiering::up_to(Tier::Interpret));
    for tiering in [
        Tiering::up_to(Tier::Bytecode),
        Tiering::up_to(Tier::Native),
        Tiering::EAGER,
    ] {
        let other = at(tiering);
        let difference = plain.0.lines().zip(other.0.lines()).find(|(a, b)| a != b);
        assert!(
            other == plain,
            "{tiering:?}: {difference:?}, {:?} {:?}\n{script}",
            plain.1,
            other.1
        );
    }
    plain
}

#[track_caller]
pub fn prints(script: &str, wanted: &str) {
    let (printed, _) = in_every_tier(&Options::default(), "", script);
    assert_eq!(printed.trim_end(), wanted, "{script}");
}

pub fn counter(interpreter: &Interpreter, name: &str) -> u64 {
    interpreter
        .counters()
        .find(|(known, _)| *known == name)
        .unwrap()
        .1
}
