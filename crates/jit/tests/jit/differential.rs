//! Runs random functions in every way, and compares the results, the memory and the host calls.
//!
//! `HOTLINE_SEEDS=FIRST..LAST` runs other seeds, or more of them.

use crate::evaluate::Evaluator;
use crate::generate::{
    ARRAYS, BYTE_COUNT, BYTES, CELLS, CHANGE_EVERYTHING, CHANGE_FIRST_GLOBAL, ELEMENTS,
    FIRST_FRAME, FUEL, GLOBALS, HANDLE_INTERRUPTS, RAISE, generate,
};
use crate::random::Random;
use hotline_ir::{Function, FunctionId};
use hotline_jit::{Code, Host, NATIVE_EXPECTED, State, When};
use hotline_memory::{Address, Memory, Signal};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

const FUNCTIONS: u32 = 3;

/// A host that takes a snapshot of the memory each time that it is called.
struct Recorder {
    memory: Memory,
    signal: Arc<Signal>,
    random: Random,
    trace: Vec<(String, Vec<i64>)>,
}

impl Recorder {
    fn new(seed: u64) -> Self {
        let memory = Memory::new(1 << 16).unwrap();
        let mut recorder = Self {
            memory,
            signal: Arc::default(),
            random: Random::new(!seed),
            trace: Vec::new(),
        };
        recorder.scramble(GLOBALS, CELLS);
        recorder.scramble(FIRST_FRAME, CELLS);
        recorder.scramble(ARRAYS, ELEMENTS);
        for at in BYTES..BYTES + BYTE_COUNT {
            let byte = recorder.random.pick(&[0, 1, 1, 1, 200]);
            recorder.memory.set_byte(at, byte);
        }
        recorder.memory.set_int(FUEL, 400);
        recorder
    }

    /// Gives new values to `count` integers and the floats after them.
    fn scramble(&mut self, at: Address, count: u32) {
        for index in 0..count {
            self.memory.set_int(at + 8 * index, self.random.int());
            self.memory
                .set_float(at + 8 * (count + index), self.random.float());
        }
    }

    /// Adds an event to the trace, with the globals, the frame and what has been published.
    fn note(&mut self, event: String, frame: Address) {
        let addresses = (GLOBALS..=FUEL)
            .step_by(8)
            .chain((frame..frame + 16 * CELLS + 64).step_by(8));
        // All NaNs count as the same.
        let word = |at| {
            if self.memory.float(at).is_nan() && is_float(at, frame) {
                -1
            } else {
                self.memory.int(at)
            }
        };
        let published = self.signal.published.iter().fold(0_i64, |sum, slot| {
            sum.wrapping_mul(31) ^ i64::from(slot.load(Relaxed))
        });
        let snapshot = addresses.map(word).chain([published]).collect();
        self.trace.push((event, snapshot));
    }
}

fn is_float(at: Address, frame: Address) -> bool {
    let areas = [(GLOBALS, CELLS), (frame, CELLS), (ARRAYS, ELEMENTS)];
    areas
        .iter()
        .any(|&(start, count)| (start + 8 * count..start + 16 * count).contains(&at))
}

impl Host for Recorder {
    fn memory(&mut self) -> &mut Memory {
        &mut self.memory
    }

    fn host_call(&mut self, number: u32, frame: Address, a: i64, b: i64) -> i64 {
        if number == HANDLE_INTERRUPTS && self.signal.take() == 0 {
            return 0;
        }
        self.note(
            format!("host call {number} at {frame} of {a} and {b}"),
            frame,
        );
        match number {
            CHANGE_EVERYTHING | HANDLE_INTERRUPTS => {
                self.scramble(GLOBALS, CELLS);
                self.scramble(frame, CELLS);
            }
            CHANGE_FIRST_GLOBAL => self.memory.set_int(GLOBALS, self.random.int()),
            RAISE => self.signal.raise(Signal::EVENT),
            _ => {}
        }
        self.memory.set_int(ARRAYS, self.random.int());
        self.random.int()
    }

    fn call(&mut self, function: FunctionId, frame: Address) -> i64 {
        self.note(format!("call of {function:?} at {frame}"), FIRST_FRAME);
        self.scramble(GLOBALS, CELLS);
        self.random.int()
    }
}

/// Bit `n` of `native` says whether function `n` is machine code. One more function has no code.
fn run(functions: &[Function], seed: u64, native: u32) -> Recorder {
    let mut host = Recorder::new(seed);
    let code = Code::new(host.signal.clone());
    let ids: Vec<_> = (0..=FUNCTIONS).map(|_| code.declare()).collect();
    for (&id, function) in ids.iter().zip(functions) {
        if native >> id.0 & 1 == 0 {
            code.define(id, function);
        } else {
            code.compile(id, function.clone(), When::Now);
            assert_eq!(
                code.state(id),
                State::Native,
                "seed {seed}: {:?}",
                code.install_finished()
            );
        }
    }
    let result = code.run(ids[0], FIRST_FRAME, &mut host);
    host.note(format!("result {result}"), FIRST_FRAME);
    host
}

fn check(seed: u64) {
    let mut random = Random::new(seed.wrapping_mul(0x2545_F491_4F6C_DD1D));
    let functions: Vec<_> = (0..FUNCTIONS)
        .map(|id| generate(&mut random, id + 1..FUNCTIONS + 1, id > 0))
        .collect();
    let mut expected = Recorder::new(seed);
    let signal = expected.signal.clone();
    let mut evaluator = Evaluator {
        functions: &functions,
        signal: &signal,
        host: &mut expected,
        saw_nan_bits: false,
    };
    let result = evaluator.run(FunctionId(0), FIRST_FRAME);
    if evaluator.saw_nan_bits {
        return;
    }
    expected.note(format!("result {result}"), FIRST_FRAME);
    let mut mixtures = vec![0];
    if NATIVE_EXPECTED {
        mixtures.push(1 | random.below(4) << 1);
        if seed.is_multiple_of(8) {
            mixtures.push(2);
        }
    }
    for native in mixtures {
        let actual = run(&functions, seed, native);
        for (step, expected) in expected.trace.iter().enumerate() {
            assert_eq!(
                actual.trace.get(step),
                Some(expected),
                "seed {seed}, native {native:03b}, step {step}"
            );
        }
    }
}

#[test]
fn bytecode_and_machine_code_agree_with_the_evaluator() {
    let seeds = std::env::var("HOTLINE_SEEDS").unwrap_or_else(|_| "0..150".to_owned());
    let (first, last) = seeds.split_once("..").expect("a range such as 0..1000");
    for seed in first.parse().unwrap()..last.parse().unwrap() {
        check(seed);
    }
}
