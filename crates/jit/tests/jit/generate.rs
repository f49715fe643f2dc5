//! Random functions that always end, shaped like what the languages emit and unlike it too.

mod expressions;

use hotline_ir::*;

/// Integer cells, then as many float cells: at this address, and at the start of each frame.
pub const GLOBALS: u32 = 64;
pub const CELLS: u32 = 4;
/// Integer elements, then as many float elements, then bytes.
pub const ARRAYS: u32 = 256;
pub const ELEMENTS: u32 = 16;
pub const BYTES: u32 = ARRAYS + 16 * ELEMENTS;
pub const COUNTER: u32 = BYTES + 128;
/// Runs out, which ends every loop.
pub const FUEL: u32 = COUNTER + 8;
pub const FIRST_FRAME: u32 = 1024;
/// A frame's cells are followed by some bytes, then a cell that is forgotten after each use.
const FRAME_BYTES: u32 = 16 * CELLS;
const SCRATCH: u32 = FRAME_BYTES + 64;
const FRAME_SIZE: u32 = SCRATCH + 8;

/// What a service does besides looking at memory.
pub const LOOK: u32 = 0;
pub const CHANGE_EVERYTHING: u32 = 1;
pub const CHANGE_FIRST_GLOBAL: u32 = 2;
pub const RAISE: u32 = 3;
/// Changes everything if the signal is raised, and otherwise is not even noted.
pub const ATTEND: u32 = 4;

pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, limit: u32) -> u32 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        ((mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB) >> 32) as u32 % limit
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u32) as usize]
    }

    pub fn int(&mut self) -> i64 {
        match self.below(8) {
            0 => self.pick(&[
                i64::MIN,
                i64::MAX,
                i64::MIN + 1,
                1 << 53,
                -(1 << 53) - 1,
                1 << 31,
                0xFFFF_FFFF,
            ]),
            1 => self.pick(&[63, 64, 255, 1000, 65535, 65537, -128, 1 << 20, 641, -7]),
            _ => i64::from(self.below(14)) - 3,
        }
    }

    pub fn float(&mut self) -> f64 {
        match self.below(8) {
            0 => self.pick(&[
                f64::INFINITY,
                f64::NEG_INFINITY,
                f64::NAN,
                -0.0,
                1e308,
                -1e200,
                5e-324,
                0.499_999_999_999_999_94,
            ]),
            1 => self.int() as f64 / 4.0,
            _ => self.int() as f64,
        }
    }
}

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
    failure: Option<BlockId>,
    callees: std::ops::Range<u32>,
    /// Whether to leave out most of what hinders the optimiser.
    calm: bool,
}

/// A function that may call those in `callees`. Only one that is called may end with `Finish`.
pub fn generate(random: &mut Random, callees: std::ops::Range<u32>, finishes: bool) -> Function {
    let mut b = Builder::default();
    let calm = random.below(2) == 0;
    let labels = (0..if calm { 0 } else { random.below(4) })
        .map(|_| b.block())
        .collect();
    let (variables, recent, counters) = Default::default();
    let mut g = Generator {
        random,
        b,
        variables,
        recent,
        labels,
        counters,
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
    // A callee's cells are dead from the call before.
    for index in (0..2 * CELLS).filter(|_| finishes) {
        let value = g.constant(if index < CELLS {
            Type::Int
        } else {
            Type::Float
        });
        g.b.write(Cell::Frame(8 * index), value);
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
            7 => {
                let to = self.slice().address;
                let from = self.slice();
                if self.random.below(4) == 0 {
                    let byte = Operand::Int(self.random.pick(&[0, 0, 65, 256 + 7]));
                    self.b.push(Op::FillBytes {
                        to,
                        length: from.length,
                        byte,
                    });
                } else {
                    self.b.push(Op::CopyBytes { to, from });
                }
            }
            8 => self.use_scratch(ty),
            9 if !self.calm || self.random.below(4) == 0 => self.effect(),
            9 => {}
            10 | 11 => self.choice(depth),
            12..=15 => self.counted_loop(ty, depth),
            _ => self.use_label(),
        }
    }

    /// As an inlined call does. The cell holds either type.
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
                let function =
                    FunctionId(self.callees.start + self.random.below(self.callees.len() as u32));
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
            self.b
                .branch(condition, a, b, arms[0], self.random.pick(&arms[1..]));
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
                g.b.host_call(ATTEND, 0, 0, Writes::everything());
                g.b.jump(target);
            }),
            1 => return self.b.jump(target),
            // The fuel runs out before bytecode comes here unasked.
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
