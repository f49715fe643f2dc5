//! Whatever would go on for ever ends with a reason.

use crate::support::{Capture, in_every_tier, prints, run};
use hotline_host::{Tier, Tiering};
use hotline_memory::Signal;
use hotline_paw::{Ending, Interpreter, Options, Streams};
use std::io::{self, Write};
use std::thread;
use std::time::Duration;

fn fatal(options: &Options, script: &str) -> String {
    match in_every_tier(options, "", script).1 {
        Ending::Fatal(message) => message,
        other => panic!("{other:?} for {script}"),
    }
}

#[test]
fn endless_recursion_is_an_error() {
    let options = Options {
        max_depth: 1500,
        ..Options::default()
    };
    for script in [
        "macro_forward f; macro f, (add 1, {f $1}); f 1",
        "b: ({~b}); {~b}",
        "b: (while true, ~b); {~b}",
        "macro f, (call f); call f",
    ] {
        assert!(
            fatal(&options, script).starts_with("Recursion too deep"),
            "{script}"
        );
    }
}

#[test]
fn deep_nesting_is_a_parse_error() {
    for (open, close) in [("{echo ", "}"), ("(", ")")] {
        let script = open.repeat(100_000) + &close.repeat(100_000);
        let (printed, ending) = run(Options::default(), "", &script);
        assert!(printed.contains("Brackets nest more than 256 deep"));
        assert_eq!(ending, Ending::Finished(false));
    }
}

#[test]
fn deep_data_is_compared_shown_and_freed() {
    let script = "a: nil; b: nil; for 1, 5000, i, (a: {list ~a}; b: {list ~b}); echo {eq ~a, ~b}, {contains {string ~a}, \"...\"}";
    prints(script, "true true");
}

#[test]
fn growth_ends_at_the_memory_limit() {
    let options = Options::confined(1_000_000, 1 << 20);
    let scripts = [
        "s: ab; while true, (s: \"~s~s\")",
        "l: {list 1}; while true, (l: {concat ~l, ~l})",
        "repeat \"ab\", 1e15",
        "l: {list 1}; for 1, 60, i, (l: {list ~l, ~l}); echo ~l",
        "c: {channel}; while true, (channel_send ~c, 1)",
    ];
    for script in scripts {
        let (_, ending) = run(options.clone(), "", script);
        assert!(
            matches!(ending, Ending::Fatal(why) if why.starts_with("Out of memory")),
            "{script}"
        );
    }
}

#[test]
fn what_a_call_made_is_freed() {
    let script = "macro g, (while true, (yield 1))
        macro work, (macro a, (1); macro b, (a); macro c, (b); t: {generator g}; resume ~t)
        for 1, 2000, i, (work)";
    assert_eq!(
        run(Options::confined(1_000_000, 1 << 18), "", script),
        (String::new(), Ending::Finished(true))
    );
}

#[test]
fn the_step_limit_falls_at_the_same_place_in_every_tier() {
    let script =
        "macro f, (add $1, 1); n: 0; while true, (for 1, 7, i, (n: {f ~n}); write ~n, \" \")";
    assert_eq!(
        in_every_tier(&Options::confined(50, 1 << 20), "", script),
        ("7 14 21 ".into(), Ending::StepLimit)
    );
}

#[test]
fn fibers_that_wait_for_each_other_are_an_error() {
    let script = "macro w, (fiber_wait {argv {channel_recv $1}, 2}); c: {channel}; f: {fiber w, ~c}; channel_send ~c, ~f; fiber_wait ~f";
    assert!(fatal(&Options::default(), script).starts_with("Deadlock"));
}

#[test]
fn the_signal_stops_every_kind_of_loop() {
    let scripts = [
        "while true, ()",
        "n: 0; while true, (n: {add ~n, 1})",
        "msleep 100000",
        "macro_forward f; macro f, (lt $1, 1 then ret 1; add {f {sub $1, 1}}, {f {sub $1, 1}}); f 99",
        "macro spin, (while true, ()); fiber_wait {fiber spin}",
        "for {rng}, n, ()",
    ];
    for (script, highest) in scripts
        .iter()
        .flat_map(|script| Tier::ALL.map(|tier| (script, tier)))
    {
        let options = Options {
            tiering: Tiering {
                highest,
                ..Tiering::EAGER
            },
            ..Options::default()
        };
        let signal = options.signal.clone();
        thread::spawn(move || {
            thread::sleep(Duration::from_millis(30));
            signal.raise(Signal::BREAK);
        });
        assert_eq!(run(options, "", script).1, Ending::Interrupted, "{script}");
    }
}

struct ClosedPipe;

impl Write for ClosedPipe {
    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        Err(io::ErrorKind::BrokenPipe.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_closed_output_ends_the_run_quietly() {
    let errors = Capture::default();
    let mut interpreter = Interpreter::new(
        Options::default(),
        Streams::new(io::empty(), ClosedPipe, errors.clone()),
    );
    let ending = interpreter.run("test.paw", "while true, (echo y)");
    assert_eq!(ending, Ending::OutputClosed);
    assert_eq!(errors.text(), "");
}
