//! The table's life cycle: compiling, replacing and retiring code, even from inside it.

use hotline_ir::{
    Binary, Builder, Cell, Condition, Function, FunctionId, Location, Op, Operand, Slice,
    Terminator, Type, Width, Writes,
};
use hotline_jit::{Code, Host, NATIVE_EXPECTED, State, When};
use hotline_memory::{Address, Memory, Signal};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::Arc;

type HostCall = fn(&mut TestHost, i64) -> i64;

/// A table of two functions, with a host that answers every host call in the same way.
pub struct TestHost {
    code: Rc<Code>,
    pub memory: Memory,
    /// This is given the sum of a host call's first argument and its frame's address.
    on_host_call: HostCall,
}

impl Host for TestHost {
    fn memory(&mut self) -> &mut Memory {
        &mut self.memory
    }

    fn host_call(&mut self, _: u32, frame: Address, a: i64, _: i64) -> i64 {
        (self.on_host_call)(self, a + i64::from(frame))
    }

    fn call(&mut self, _: FunctionId, _: Address) -> i64 {
        -1
    }
}

pub const FIRST: FunctionId = FunctionId(0);
const SECOND: FunctionId = FunctionId(1);

impl TestHost {
    pub fn new(on_host_call: HostCall) -> Self {
        let code = Rc::new(Code::new(Arc::<Signal>::default()));
        assert_eq!([code.declare(), code.declare()], [FIRST, SECOND]);
        Self {
            code,
            memory: Memory::new(1 << 16).unwrap(),
            on_host_call,
        }
    }

    pub fn install(&self, state: State, id: FunctionId, function: Function) {
        match state {
            State::Native => self.code.compile(id, function, When::Now),
            _ => assert!(self.code.define(id, &function) > 0),
        }
        assert_eq!(self.code.state(id), state);
    }

    pub fn run(&mut self, id: FunctionId) -> i64 {
        self.code.clone().run(id, 0, self)
    }
}

/// The kinds of code that this target has.
pub fn tiers() -> impl Iterator<Item = State> {
    let mut tiers = vec![State::Bytecode];
    if NATIVE_EXPECTED {
        tiers.push(State::Native);
    }
    tiers.into_iter()
}

/// Every pair of a caller's tier and a callee's.
fn tier_pairs() -> impl Iterator<Item = (State, State)> {
    tiers().flat_map(|caller| tiers().map(move |callee| (caller, callee)))
}

pub fn returning(body: impl FnOnce(&mut Builder) -> Operand) -> Function {
    let mut b = Builder::default();
    let result = body(&mut b);
    b.terminate(Terminator::Return(result));
    b.finish()
}

fn call_second(b: &mut Builder) -> Operand {
    b.define(Type::Int, |to| Op::Call {
        to,
        function: SECOND,
        frame: 0,
        writes: Writes::everything(),
    })
}

fn call_host(b: &mut Builder) -> Operand {
    b.host_call(0, 0, 0, Writes::everything())
}

#[test]
fn a_call_reaches_the_current_code() {
    for (caller, callee) in tier_pairs() {
        let mut host = TestHost::new(|_, sum| sum);
        host.install(caller, FIRST, returning(call_second));
        assert_eq!(host.run(FIRST), -1);
        let function = returning(|b| b.host_call_at(40, 0, 2, 0, Writes::default()));
        host.install(callee, SECOND, function);
        assert_eq!(host.run(FIRST), 42);
        host.code.retire(SECOND);
        assert_eq!(host.run(FIRST), -1);
    }
}

#[test]
fn retired_code_runs_to_its_end_and_is_then_freed() {
    for tier in tiers() {
        let mut host = TestHost::new(|host, _| {
            host.code.retire(FIRST);
            host.code.retire(SECOND);
            7
        });
        host.install(tier, FIRST, returning(call_second));
        host.install(tier, SECOND, returning(call_host));
        assert_eq!(host.run(FIRST), 7);
        assert_eq!(host.code.native_bytes(), 0);
    }
}

#[test]
fn a_supported_target_has_a_back_end() {
    assert_eq!(hotline_jit::native_available(), NATIVE_EXPECTED);
}

#[test]
fn dead_code_is_freed_while_the_outermost_run_goes_on() {
    if !NATIVE_EXPECTED {
        return;
    }
    let mut host = TestHost::new(|host, _| {
        host.install(State::Native, SECOND, returning(call_host));
        host.code.native_bytes() as i64
    });
    let many_calls = |b: &mut Builder| {
        for _ in 0..49 {
            call_second(b);
        }
        call_second(b)
    };
    host.install(State::Native, SECOND, returning(call_host));
    let one = host.code.native_bytes();
    host.install(State::Native, FIRST, returning(many_calls));
    let both = host.code.native_bytes();
    assert!(host.run(FIRST) as usize <= both + 4 * one);
}

#[test]
fn a_panic_in_a_host_call_comes_out_of_run() {
    for (caller, callee) in tier_pairs() {
        let mut host = TestHost::new(|_, _| std::panic::resume_unwind(Box::new(5_u8)));
        host.install(caller, FIRST, returning(call_second));
        host.install(callee, SECOND, returning(call_host));
        let panic = catch_unwind(AssertUnwindSafe(|| host.run(FIRST))).unwrap_err();
        assert_eq!(panic.downcast_ref(), Some(&5_u8));
        host.on_host_call = |_, _| 9;
        assert_eq!(host.run(FIRST), 9);
    }
}

#[test]
fn a_background_compilation_is_installed_unless_it_is_out_of_date() {
    let mut host = TestHost::new(|_, _| 0);
    let code = host.code.clone();
    code.compile(SECOND, returning(|_| 1.into()), When::Background);
    code.compile(FIRST, returning(|_| 2.into()), When::Background);
    host.install(State::Bytecode, SECOND, returning(|_| 3.into()));
    assert!(code.is_compiling(FIRST) && !code.is_compiling(SECOND));
    let mut reports = Vec::new();
    while code.is_compiling(FIRST) {
        std::thread::yield_now();
        for done in code.install_finished() {
            reports.push((done.function, done.outcome.is_ok()));
        }
    }
    assert_eq!(reports, [(FIRST, NATIVE_EXPECTED)]);
    assert_eq!(host.run(FIRST), if NATIVE_EXPECTED { 2 } else { -1 });
    assert_eq!(host.run(SECOND), 3);
}

#[test]
fn a_compilation_is_not_reported_once_its_code_has_been_retired() {
    let code = TestHost::new(|_, _| 0).code;
    code.compile(FIRST, returning(|_| 1.into()), When::Now);
    code.retire(FIRST);
    assert!(code.install_finished().is_empty());
}

#[test]
fn badly_typed_ir_is_not_compiled() {
    let code = TestHost::new(|_, _| 0).code;
    code.compile(FIRST, returning(|_| 1.5.into()), When::Now);
    assert!(code.install_finished()[0].outcome.is_err());
    assert_eq!(code.state(FIRST), State::Undefined);
}

#[test]
fn wild_addresses_stay_in_a_memory_that_stays_mapped() {
    for (tier, wild) in
        tiers().flat_map(|tier| [-8, i64::MIN, 1 << 40, (1 << 31) - 1].map(|wild| (tier, wild)))
    {
        let mut host = TestHost::new(|host, a| {
            host.memory = Memory::new(1 << 12).unwrap();
            a
        });
        let function = returning(|b| {
            let unknown = b.host_call(0, wild, 0, Writes::default());
            for at in [unknown, wild.into()] {
                let mut location = Location::element(at, at, 8);
                location.offset = u32::MAX;
                b.store(location, Width::Word, at);
                let from = Slice {
                    address: at,
                    length: at,
                };
                b.push(Op::CopyBytes { to: at, from });
            }
            b.write(Cell::Global(u32::MAX), 1);
            b.write(Cell::Frame(u32::MAX), 1);
            unknown
        });
        host.install(tier, FIRST, function);
        assert_eq!(host.run(FIRST), wild);
    }
}

#[test]
fn bytecode_samples_about_one_poll_in_1024() {
    let mut host = TestHost::new(|_, _| 0);
    let function = returning(|b| {
        let interrupted = b.cold_block();
        b.poll(interrupted);
        b.terminate(Terminator::Return(0.into()));
        b.switch_to(interrupted);
        1.into()
    });
    host.install(State::Bytecode, FIRST, function);
    let samples: i64 = (0..20 * 1024).map(|_| host.run(FIRST)).sum();
    assert!((19..=21).contains(&samples));
}

#[test]
fn a_long_run_of_bytecode_needs_little_stack() {
    const ITERATIONS: i64 = 5000;
    const STEPS: i64 = 60;
    let function = returning(|b| {
        let head = b.block();
        let counter = Cell::Global(8);
        b.jump(head);
        b.switch_to(head);
        let mut count = b.read(Type::Int, counter);
        for _ in 0..STEPS {
            count = b.binary(Binary::Add, count, 1);
        }
        b.write(counter, count);
        let again = b.block();
        let done = b.block();
        b.branch(Condition::Less, count, ITERATIONS * STEPS, again, done);
        b.switch_to(again);
        b.terminate(Terminator::Poll {
            interrupted: head,
            next: head,
            work: Terminator::DEFAULT_WORK,
        });
        b.switch_to(done);
        count
    });
    let run = std::thread::Builder::new().stack_size(256 << 10).spawn(|| {
        let mut host = TestHost::new(|_, _| 0);
        host.install(State::Bytecode, FIRST, function);
        host.run(FIRST)
    });
    assert_eq!(run.unwrap().join().unwrap(), ITERATIONS * STEPS);
}
