//! The table's life cycle: compiling, replacing and retiring code, even from inside it.

use hotline_ir::*;
use hotline_jit::{Code, Host, NATIVE_EXPECTED, State, When};
use hotline_memory::{Address, Memory, Signal};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::Arc;

type HostCall = fn(&mut Machine, i64) -> i64;

pub struct Machine {
    code: Rc<Code>,
    pub memory: Memory,
    service: HostCall,
}

impl Host for Machine {
    fn memory(&mut self) -> &mut Memory {
        &mut self.memory
    }

    fn host_call(&mut self, _: u32, frame: Address, a: i64, _: i64) -> i64 {
        (self.service)(self, a + i64::from(frame))
    }

    fn call(&mut self, _: FunctionId, _: Address) -> i64 {
        -1
    }
}

pub const FIRST: FunctionId = FunctionId(0);
const SECOND: FunctionId = FunctionId(1);

impl Machine {
    pub fn new(service: HostCall) -> Self {
        let code = Rc::new(Code::new(Arc::<Signal>::default()));
        assert_eq!([code.declare(), code.declare()], [FIRST, SECOND]);
        Self {
            code,
            memory: Memory::new(1 << 16).unwrap(),
            service,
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

pub fn tiers() -> impl Iterator<Item = State> {
    [State::Bytecode]
        .into_iter()
        .chain(NATIVE_EXPECTED.then_some(State::Native))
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

fn serve(b: &mut Builder) -> Operand {
    b.host_call(0, 0, 0, Writes::everything())
}

#[test]
fn a_call_reaches_the_current_code() {
    for (caller, callee) in tiers().flat_map(|caller| tiers().map(move |callee| (caller, callee))) {
        let mut machine = Machine::new(|_, sum| sum);
        machine.install(caller, FIRST, returning(call_second));
        assert_eq!(machine.run(FIRST), -1);
        machine.install(
            callee,
            SECOND,
            returning(|b| b.host_call_at(40, 0, 2, 0, Writes::default())),
        );
        assert_eq!(machine.run(FIRST), 42);
        machine.code.retire(SECOND);
        assert_eq!(machine.run(FIRST), -1);
    }
}

#[test]
fn retired_code_runs_to_its_end_and_is_then_freed() {
    for tier in tiers() {
        let mut machine = Machine::new(|machine, _| {
            [FIRST, SECOND]
                .into_iter()
                .for_each(|id| machine.code.retire(id));
            7
        });
        machine.install(tier, FIRST, returning(call_second));
        machine.install(tier, SECOND, returning(serve));
        assert_eq!(machine.run(FIRST), 7);
        assert_eq!(machine.code.native_bytes(), 0);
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
    let mut machine = Machine::new(|machine, _| {
        machine.install(State::Native, SECOND, returning(serve));
        machine.code.native_bytes() as i64
    });
    let rounds = |b: &mut Builder| (0..50).map(|_| call_second(b)).last().unwrap();
    machine.install(State::Native, SECOND, returning(serve));
    let one = machine.code.native_bytes();
    machine.install(State::Native, FIRST, returning(rounds));
    let both = machine.code.native_bytes();
    assert!(machine.run(FIRST) as usize <= both + 4 * one);
}

#[test]
fn a_panic_in_a_service_comes_out_of_run() {
    for (caller, callee) in tiers().flat_map(|caller| tiers().map(move |callee| (caller, callee))) {
        let mut machine = Machine::new(|_, _| std::panic::resume_unwind(Box::new(5_u8)));
        machine.install(caller, FIRST, returning(call_second));
        machine.install(callee, SECOND, returning(serve));
        let panic = catch_unwind(AssertUnwindSafe(|| machine.run(FIRST))).unwrap_err();
        assert_eq!(panic.downcast_ref(), Some(&5_u8));
        machine.service = |_, _| 9;
        assert_eq!(machine.run(FIRST), 9);
    }
}

#[test]
fn a_background_compilation_is_installed_unless_it_is_out_of_date() {
    let mut machine = Machine::new(|_, _| 0);
    machine
        .code
        .compile(SECOND, returning(|_| 1.into()), When::Background);
    machine
        .code
        .compile(FIRST, returning(|_| 2.into()), When::Background);
    machine.install(State::Bytecode, SECOND, returning(|_| 3.into()));
    assert!(machine.code.is_compiling(FIRST) && !machine.code.is_compiling(SECOND));
    let mut reports = Vec::new();
    while machine.code.is_compiling(FIRST) {
        std::thread::yield_now();
        reports.extend(
            machine
                .code
                .install_finished()
                .iter()
                .map(|done| (done.function, done.outcome.is_ok())),
        );
    }
    assert_eq!(reports, [(FIRST, NATIVE_EXPECTED)]);
    assert_eq!(
        [machine.run(FIRST), machine.run(SECOND)],
        [if NATIVE_EXPECTED { 2 } else { -1 }, 3]
    );
}

#[test]
fn a_compilation_is_not_reported_once_its_code_has_been_retired() {
    let machine = Machine::new(|_, _| 0);
    machine
        .code
        .compile(FIRST, returning(|_| 1.into()), When::Now);
    machine.code.retire(FIRST);
    assert!(machine.code.install_finished().is_empty());
}

#[test]
fn badly_typed_ir_is_not_compiled() {
    let machine = Machine::new(|_, _| 0);
    machine
        .code
        .compile(FIRST, returning(|_| 1.5.into()), When::Now);
    assert!(machine.code.install_finished()[0].outcome.is_err());
    assert_eq!(machine.code.state(FIRST), State::Undefined);
}

#[test]
fn wild_addresses_stay_in_a_memory_that_stays_mapped() {
    for (tier, wild) in
        tiers().flat_map(|tier| [-8, i64::MIN, 1 << 40, (1 << 31) - 1].map(|wild| (tier, wild)))
    {
        let mut machine = Machine::new(|machine, a| {
            machine.memory = Memory::new(1 << 12).unwrap();
            a
        });
        let function = returning(|b| {
            let unknown = b.host_call(0, wild, 0, Writes::default());
            for at in [unknown, wild.into()] {
                b.store(
                    Location {
                        offset: u32::MAX,
                        ..Location::element(at, at, 8)
                    },
                    Width::Word,
                    at,
                );
                b.push(Op::CopyBytes {
                    to: at,
                    from: Slice {
                        address: at,
                        length: at,
                    },
                });
            }
            [Cell::Global(u32::MAX), Cell::Frame(u32::MAX)]
                .into_iter()
                .for_each(|cell| b.write(cell, 1));
            unknown
        });
        machine.install(tier, FIRST, function);
        assert_eq!(machine.run(FIRST), wild);
    }
}

#[test]
fn bytecode_attends_about_one_poll_in_1024() {
    let mut machine = Machine::new(|_, _| 0);
    let function = returning(|b| {
        let interrupted = b.cold_block();
        b.poll(interrupted);
        b.terminate(Terminator::Return(0.into()));
        b.switch_to(interrupted);
        1.into()
    });
    machine.install(State::Bytecode, FIRST, function);
    assert!((19..=21).contains(&(0..20 * 1024).map(|_| machine.run(FIRST)).sum::<i64>()));
}

#[test]
fn a_long_run_of_bytecode_needs_little_stack() {
    const ROUNDS: i64 = 5000;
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
        b.branch(Condition::Less, count, ROUNDS * STEPS, again, done);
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
        let mut machine = Machine::new(|_, _| 0);
        machine.install(State::Bytecode, FIRST, function);
        machine.run(FIRST)
    });
    assert_eq!(run.unwrap().join().unwrap(), ROUNDS * STEPS);
}
