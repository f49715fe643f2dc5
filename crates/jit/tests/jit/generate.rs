//! Random functions that always end, shaped like what the languages emit and unlike it too.

mod expressions;

use crate::random::Random;
use hotline_ir::{
    Binary, BlockId, Builder, Cell, Condition, Function, FunctionId, Op, Operand, Reg, Slice,
    Terminator, Type, Writes,
};
use std::ops::Range;

/// The address of the global cells. Here and at the start of each frame there are `CELLS` integer
/// cells, and then as many float cells.
pub const GLOBALS: u32 = 64;
pub const CELLS: u32 = 4;
/// The address of `ELEMENTS` integer elements, which are followed by as many float elements.
pub const ARRAYS: u32 = 256;
pub const ELEMENTS: u32 = 16;
/// The address of `BYTE_COUNT` bytes for the string operations.
pub const BYTES: u32 = ARRAYS + 16 * ELEMENTS;
pub const BYTE_COUNT: u32 = 320;
pub const COUNTER: u32 = BYTES + BYTE_COUNT;
/// The address of a count of iterations. It runs out, which ends every loop.
pub const FUEL: u32 = COUNTER + 8;
pub const FIRST_FRAME: u32 = 1024;
/// A frame's cells are followed by some bytes, then a cell that is forgotten after each use.
const FRAME_BYTES: u32 = 16 * CELLS;
const SCRATCH: u32 = FRAME_BYTES + 64;
const FRAME_SIZE: u32 = SCRATCH + 8;

// These are the numbers of the host calls. Each takes a snapshot and then does what its name says.
pub const LOOK: u32 = 0;
pub const CHANGE_EVERYTHING: u32 = 1;
pub const CHANGE_FIRST_GLOBAL: u32 = 2;
pub const RAISE: u32 = 3;
/// Changes everything if the signal is raised, and otherwise does not even take a snapshot.
pub const HANDLE_INTERRUPTS: u32 = 4;

pub struct Generator<'a> {
    random: &'a mut Random,
    b: Builder,
    /// Registers that are assigned at the start and anywhere after.
    variables: Vec<Reg>,
    /// Results that every path to here has computed.
    recent: Vec<Operand>,
    /// Blocks that any statement may jump to.
    labels: Vec<BlockId>,
    /// The cells that the loops around here count in.
    counters: Vec<(Type, Cell)>,
    /// The present statement's cold exit, once it has one.
    failure: Option<BlockId>,
    callees: Range<u32>,
    /// Whether to leave out most of what hinders the optimiser.
    calm: bool,
}

/// Makes a function that may call those in `callees`. With `finishes` it ends with `Finish`, which
/// only a function that is called may do.
pub fn generate(random: &mut Random, callees: Range<u32>, finishes: bool) -> Function {
    let mut b = Builder::default();
    let calm = random.below(2) == 0;
    let label_count = if calm { 0 } else { random.below(4) };
    let labels = (0..label_count).map(|_| b.block()).collect();
    let mut g = Generator {
        random,
        b,
        variables: Vec::new(),
        recent: Vec::new(),
        labels,
        counters: Vec::new(),
        failure: None,
        callees,
        calm,
    };
    for ty in [Type::Int, Type::Int, Type::Float, Type::Float] {
        let reg = g.b.reg(ty);
        let value = g.constant(ty);
        g.b.assign(reg, value);
        g.variables.push(reg);
    }
    // The call before may have left a callee's cells dead, so they must be written first.
    if finishes {
        for index in 0..2 * CELLS {
            let ty = if index < CELLS {
                Type::Int
            } else {
                Type::Float
            };
            let value = g.constant(ty);
            g.b.write(Cell::Frame(8 * index), value);
        }
    }
    g.statements(3);
    for label in g.labels.clone() {
        g.b.jump(label);
        g.b.switch_to(label);
        g.recent.clear();
        g.statements(2);
    }
    g.failure = None;
    let result = g.expression(Type::Int, 2);
    g.b.terminate(if finishes {
        Terminator::Finish(result)
    } else {
        Terminator::Return(result)
    });
    g.b.finish()
}

impl Generator<'_> {
    fn any_type(&mut self) -> Type {
        self.random.pick(&[Type::Int, Type::Float])
    }

    fn cell(&mut self, ty: Type) -> Cell {
        let offset = 8 * (self.random.below(CELLS) + CELLS * ty as u32);
        self.random
            .pick(&[Cell::Global(GLOBALS + offset), Cell::Frame(offset)])
    }

    /// Builds something out of line, or something that not every path goes through.
    fn aside(&mut self, block: BlockId, build: impl FnOnce(&mut Self)) {
        let current = self.b.current();
        let recent = self.recent.clone();
        let failure = self.failure.take();
        self.b.switch_to(block);
        build(self);
        self.b.switch_to(current);
        self.recent = recent;
        self.failure = failure;
    }

    /// The statement's cold exit.
    fn failure(&mut self) -> BlockId {
        if self.failure.is_none() {
            let block = self.b.cold_block();
            self.aside(block, |g| {
                let a = g.leaf(Type::Int);
                let status = g.random.below(1000);
                if status % 2 == 0 {
                    g.b.host_call(LOOK, a, 0, Writes::default());
                }
                g.b.terminate(Terminator::Return(i64::from(status).into()));
            });
            self.failure = Some(block);
        }
        self.failure.unwrap()
    }

    fn guard(&mut self, condition: Condition, a: Operand, b: impl Into<Operand>) {
        let failed = self.failure();
        self.b.guard(condition, a, b, failed);
    }

    fn statements(&mut self, depth: u32) {
        for _ in 0..=self.random.below(2 + depth) {
            self.failure = None;
            self.statement(depth);
        }
    }

    fn statement(&mut self, depth: u32) {
        let ty = self.any_type();
        match self.random.below(if depth == 0 { 10 } else { 18 }) {
            0..=3 => {
                let cell = self.cell(ty);
                let value = self.expression(ty, 3);
                self.b.write(cell, value);
            }
            4 => {
                let to = self.random.pick(&self.variables);
                let value = self.expression(self.b.type_of(to.into()), 3);
                self.b.assign(to, value);
            }
            5 | 6 => {
                let value = self.expression(ty, 2);
                let (to, width) = self.location(ty, 2);
                self.b.store(to, width, value);
            }
            7 => self.copy_or_fill(),
            8 => self.use_scratch(ty),
            9 if !self.calm || self.random.below(4) == 0 => self.effect(),
            9 => {}
            10 | 11 => self.choice(depth),
            12..=15 => self.counted_loop(ty, depth),
            _ => self.use_label(),
        }
    }

    fn copy_or_fill(&mut self) {
        let is_long = self.random.below(3) == 0;
        let odds_of_fill = if is_long { 2 } else { 4 };
        let fills = self.random.below(odds_of_fill) == 0;
        let to;
        let from;
        if is_long {
            // These lie on both sides of the limits of inline copies and fills. The starts are
            // below `ELEMENTS`, so the longest still ends within `BYTE_COUNT`.
            let lengths: &[i64] = if fills {
                &[33, 64, 100, 128, 255, 256, 257, 300]
            } else {
                &[33, 47, 48, 64, 65, 100, 127, 128, 129, 255]
            };
            to = self.address_in(i64::from(BYTES).into());
            from = Slice {
                address: self.address_in(i64::from(BYTES).into()),
                length: self.random.pick(lengths).into(),
            };
        } else {
            to = self.slice().address;
            from = self.slice();
        }
        if fills {
            let length = from.length;
            let byte = Operand::Int(self.random.pick(&[0, 0, 65, 256 + 7]));
            self.b.push(Op::FillBytes { to, length, byte });
        } else {
            self.b.push(Op::CopyBytes { to, from });
        }
    }

    /// Uses a cell and then forgets it, as an inlined call does. The cell may hold either type.
    fn use_scratch(&mut self, ty: Type) {
        let value = self.expression(ty, 2);
        self.b.write(Cell::Frame(SCRATCH), value);
        self.expression(ty, 2);
        let to = self.cell(ty);
        let value = self.b.read(ty, Cell::Frame(SCRATCH));
        self.b.write(to, value);
        self.b.push(Op::Forget {
            frame_from: SCRATCH,
        });
    }

    fn effect(&mut self) {
        let a = self.expression(Type::Int, 1);
        let b = self.leaf(Type::Int);
        let first_global = Writes {
            listed: [Cell::Global(GLOBALS)].into(),
            ..Writes::default()
        };
        let result = match self.random.below(8) {
            0 => self.b.host_call(LOOK, a, b, Writes::default()),
            1 => self
                .b
                .host_call(CHANGE_EVERYTHING, a, b, Writes::everything()),
            2 => self.b.host_call(CHANGE_FIRST_GLOBAL, a, b, first_global),
            3 => self.b.host_call(RAISE, a, b, Writes::default()),
            4 => return self.b.push(Op::Count { address: COUNTER }),
            5 => return self.b.push(Op::Publish { slot: a, value: b }),
            _ => {
                let index = self.random.below(self.callees.len() as u32);
                let function = FunctionId(self.callees.start + index);
                let writes = Writes {
                    all_globals: true,
                    frame_from: Some(FRAME_SIZE),
                    ..Writes::default()
                };
                self.b.define(Type::Int, |to| Op::Call {
                    to,
                    function,
                    frame: FRAME_SIZE,
                    writes,
                })
            }
        };
        self.recent.push(result);
    }

    fn choice(&mut self, depth: u32) {
        let join = self.b.block();
        let arm = |g: &mut Self| {
            if g.random.below(5) == 0 {
                g.b.cold_block()
            } else {
                g.b.block()
            }
        };
        let arms = [arm(self), arm(self), join];
        if self.random.below(4) == 0 {
            let index = self.expression(Type::Int, 2);
            let targets = (0..self.random.below(6))
                .map(|_| self.random.pick(&arms))
                .collect();
            self.b.terminate(Terminator::Switch {
                index,
                targets,
                otherwise: self.random.pick(&arms),
            });
        } else {
            let (condition, a, b) = self.comparison(3);
            let otherwise = self.random.pick(&arms[1..]);
            self.b.branch(condition, a, b, arms[0], otherwise);
        }
        for &arm in &arms[..2] {
            self.aside(arm, |g| {
                g.statements(depth - 1);
                g.b.jump(join);
            });
        }
        self.b.switch_to(join);
    }

    fn burn_fuel(&mut self) {
        let fuel = self.b.read(Type::Int, Cell::Global(FUEL));
        let fuel = self.b.binary(Binary::Subtract, fuel, 1);
        self.b.write(Cell::Global(FUEL), fuel);
        self.guard(Condition::Greater, fuel, 0);
    }

    fn go_back_to(&mut self, target: BlockId) {
        let interrupted = self.b.cold_block();
        let poll = Terminator::Poll {
            interrupted,
            next: target,
            work: Terminator::DEFAULT_WORK,
        };
        match self.random.below(if self.calm { 8 } else { 3 }) {
            0 => self.aside(interrupted, |g| {
                g.b.host_call(HANDLE_INTERRUPTS, 0, 0, Writes::everything());
                g.b.jump(target);
            }),
            1 => return self.b.jump(target),
            // The fuel runs out before bytecode would come here to take a sample.
            _ => self.aside(interrupted, |g| {
                let failed = g.failure();
                g.b.jump(failed);
            }),
        }
        self.b.terminate(poll);
    }

    fn counted_loop(&mut self, ty: Type, depth: u32) {
        let number = |value: i64| {
            if ty == Type::Int {
                Operand::Int(value)
            } else {
                Operand::Float(value as f64)
            }
        };
        let counter = self.cell(ty);
        let step = self.random.pick(&[1, 1, 1, 2, -1]);
        let [low, high] = [self.random.below(3), self.random.below(ELEMENTS + 1)].map(|bound| {
            if self.random.below(4) == 0 {
                self.expression(ty, 1)
            } else {
                number(bound.into())
            }
        });
        let (start, limit) = if step > 0 { (low, high) } else { (high, low) };
        let [head, body, exit] = [(); 3].map(|()| self.b.block());
        let past = self
            .random
            .pick(&[Condition::Greater, Condition::GreaterOrEqual]);
        let past = if step > 0 {
            past
        } else {
            past.mirrored().unwrap()
        };
        let tests_at_end = self.random.below(2) == 0;
        self.b.write(counter, start);
        self.b.jump(head);
        self.b.switch_to(head);
        let value = self.b.read(ty, counter);
        self.b.branch(past, value, limit, exit, body);
        self.aside(body, |g| {
            g.counters.push((ty, counter));
            g.statements(depth - 1);
            g.counters.pop();
            g.burn_fuel();
            let value = g.b.read(ty, counter);
            let next = g.b.binary(Binary::Add, value, number(step));
            g.b.write(counter, next);
            if tests_at_end {
                let again = g.b.block();
                g.b.branch(past, next, limit, exit, again);
                g.b.switch_to(again);
            }
            g.go_back_to(if tests_at_end { body } else { head });
        });
        self.b.switch_to(exit);
    }

    fn use_label(&mut self) {
        if self.labels.is_empty() {
            return;
        }
        let label = self.random.pick(&self.labels);
        let (condition, a, b) = self.comparison(2);
        let going = self.b.block();
        self.b.guard(condition, a, b, going);
        self.aside(going, |g| {
            g.burn_fuel();
            g.go_back_to(label);
        });
    }
}
