//! Every loop can be stopped.

use crate::support::{MODES, options, run};
use hotline_host::{DirectInput, StreamConsole};
use hotline_memory::Signal;
use hotline_tiny::{Bits, Listing, Options, Stop, TinyBasic};
use std::io::{self, Write};
use std::sync::Arc;

const LOOPS: [&str; 6] = [
    "10 goto 10",
    "10 goto 10+a",
    "10 for i=1 to 2 step 0: next i",
    "10 gosub 20: if 1 then 10\n20 return",
    "10 a=usr(n,1,1): goto 10",
    "10 run",
];

/// An output that calls its function at each write.
struct Reacting<F>(F);

impl<F: FnMut() -> io::Result<()>> Write for Reacting<F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0()?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Runs each loop in each mode, calls `react` when it prints, and returns why each run stopped.
fn stop_of_each_loop(react: fn(&Signal) -> io::Result<()>) -> Vec<Stop> {
    let stop = |mode, source| {
        let signal = Arc::new(Signal::default());
        let mut console = StreamConsole {
            input: DirectInput(io::empty()),
            output: Reacting(|| react(&signal)),
        };
        let listing = Listing::parse(format!("1 if z=0 then z=1: ?\n{source}").as_bytes()).unwrap();
        let options = options(mode, Bits::ThirtyTwo);
        let mut tiny = TinyBasic::new(&options, &mut console, signal.clone()).unwrap();
        tiny.run(&listing).unwrap_err()
    };
    MODES
        .into_iter()
        .flat_map(|mode| LOOPS.map(|source| stop(mode.clone(), source)))
        .collect()
}

#[test]
fn by_ctrl_c() {
    let stops = stop_of_each_loop(|signal| {
        signal.raise(Signal::BREAK);
        Ok(())
    });
    assert!(
        stops.iter().all(|stop| matches!(stop, Stop::Interrupted)),
        "{stops:?}"
    );
}

#[test]
fn by_closing_the_output() {
    let stops = stop_of_each_loop(|_| Err(io::ErrorKind::BrokenPipe.into()));
    assert!(
        stops.iter().all(|stop| matches!(stop, Stop::OutputClosed)),
        "{stops:?}"
    );
}

#[test]
fn by_a_step_limit() {
    for mode in MODES {
        let options = Options {
            step_limit: Some(5000),
            ..options(mode, Bits::ThirtyTwo)
        };
        for source in LOOPS {
            assert_eq!(run(&options, source, ""), "[Limit]");
        }
    }
}
