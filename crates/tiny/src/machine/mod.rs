//! The TBIL machine: its registers and the loop that runs instructions.

mod cache;
mod explain;
mod flow;
mod matching;
pub mod services;
mod stack;
mod terminal;
mod variables;

use crate::console::Console;
use crate::error::{Fault, Stop};
use crate::il::opcode::{
    AD, BC, BE, BN, BR, BR_ORIGIN, BV, CP, DS, DV, FE, FS, FV, GL, GO, GS, IL, INSTRUCTIONS, J, JS,
    LB, LN, LS, MP, MT, NC, NE, NL, NO, NX, PC, PN, PQ, PT, RB, RS, RT, SA, SB, SP, SU, SV, SX,
    UNUSED, US, WS, XQ,
};
use crate::il::{CAPACITY, Interpreter};
use crate::options::{Bits, Options};
use crate::profile::Profiler;
use crate::program::Program;
use crate::storage::{INPUT, INPUT_SIZE, SEED, STATEMENTS_LEFT};
use crate::text::{CR, Position};
use cache::IlCache;
use flow::LoopTarget;
use hotline_memory::{Address, Memory};
use stack::ExpressionStack;

/// The limit on nested IL subroutines, which is more than the longest line can need.
const MAX_CALL_DEPTH: usize = 2048;
const STEPS_BETWEEN_POLLS: u64 = 4096;

/// Why the machine has stopped running instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// The program or command is over, and the IL would start again at its prompt.
    Restart,
    Fault(Fault),
    /// The machine has reached a statement at which compiled code may take over. The statement has
    /// not been counted yet.
    EntryPoint,
    /// It is time to poll the signal and the limits.
    Poll,
}

impl From<Fault> for Halt {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

/// The result of one instruction, where an error halts the machine.
type Step<T = ()> = Result<T, Halt>;

/// The statements at which the machine halts so that compiled code can take over.
pub enum EntryPoints {
    None,
    /// The text has not been compiled yet, so any statement of the program will do.
    Uncompiled,
    /// For each address, whether compiled code can start there.
    At(Vec<bool>),
}

impl EntryPoints {
    #[inline]
    pub fn include(&self, at: Address) -> bool {
        match self {
            Self::None => false,
            Self::Uncompiled => at < INPUT,
            Self::At(entries) => entries.get(at as usize) == Some(&true),
        }
    }
}

/// The TBIL machine, which runs an [`Interpreter`] over the BASIC text.
pub struct Machine<'io> {
    pub memory: Memory,
    pub program: Program,
    pub console: Console<'io>,
    pub interpreter: Interpreter,
    pub bits: Bits,
    pub cache: IlCache,
    pub profiler: Option<Profiler>,
    pub entry_points: EntryPoints,
    /// The start of the statement being run.
    pub statement: Position,
    /// How many steps have run, as [`Options::step_limit`] counts them.
    pub steps: u64,
    pub step_limit: u64,
    pub statement_limit: Option<u64>,
    cache_is_on: bool,
    /// The IL, with room to read an operand or a jump table past its end.
    code: Box<[u8; 2 * CAPACITY]>,
    /// The program counter: the IL address of the next instruction.
    pc: usize,
    /// The IL address at which every statement starts.
    statement_start: Option<usize>,
    /// The return addresses of the open IL subroutines.
    calls: Vec<usize>,
    stack: ExpressionStack,
    /// The current line's number, or 0 in direct mode.
    line: u16,
    /// The BASIC pointer: the address of the next character to read.
    pointer: Address,
    /// The other BASIC pointer, with which INPUT switches between the program and the answer.
    saved_pointer: Address,
    /// The target that FS or FE has left for the GO that follows.
    loop_target: Option<LoopTarget>,
    /// The end of the NEXT that has sent the program back to its FOR.
    repeating: Option<Position>,
}

impl<'io> Machine<'io> {
    pub fn new(
        mut memory: Memory,
        console: Console<'io>,
        interpreter: Interpreter,
        cache_is_on: bool,
        options: &Options,
    ) -> Self {
        let mut code = Box::new([UNUSED; 2 * CAPACITY]);
        code[..interpreter.code().len()].copy_from_slice(interpreter.code());
        memory.set_int(SEED, options.seed as i64);
        let statements_left = options.statement_limit.unwrap_or(0).min(i64::MAX as u64);
        memory.set_int(STATEMENTS_LEFT, statements_left as i64);
        Self {
            program: Program::new(&mut memory, options.bits),
            statement_start: interpreter.first_xq().map(|xq| xq + 1),
            memory,
            console,
            interpreter,
            bits: options.bits,
            cache: IlCache::default(),
            profiler: None,
            entry_points: EntryPoints::Uncompiled,
            statement: Position::default(),
            steps: 0,
            step_limit: options.step_limit.unwrap_or(u64::MAX),
            statement_limit: options.statement_limit,
            cache_is_on,
            code,
            pc: 0,
            calls: Vec::new(),
            stack: ExpressionStack::default(),
            line: 0,
            pointer: INPUT,
            saved_pointer: INPUT,
            loop_target: None,
            repeating: None,
        }
    }

    /// Prepares to run the IL from `address` in direct mode, with nothing typed.
    pub fn restart_at(&mut self, address: usize) {
        self.memory.bytes_mut(INPUT, INPUT_SIZE).fill(CR);
        let command = Position {
            line: 0,
            at: INPUT,
            opens_line: false,
        };
        self.resume(address, command, INPUT);
        self.saved_pointer = INPUT;
        self.calls.clear();
        self.stack.clear();
        self.loop_target = None;
        self.repeating = None;
        self.close_loops(|position| position.line == 0);
    }

    /// Prepares to go on from the IL `address`, with `statement` read as far as `pointer`.
    pub fn resume(&mut self, address: usize, statement: Position, pointer: Address) {
        self.pc = address;
        self.statement = statement;
        self.line = statement.line;
        self.pointer = pointer;
    }

    /// Polls the limits and the signal, and fails if the run must stop.
    pub fn poll(&mut self) -> Result<(), Stop> {
        if self.is_out_of_statements() {
            return Err(Stop::StatementLimit);
        }
        if let Some(stop) = self.console.take_stop() {
            return Err(stop);
        }
        if self.steps >= self.step_limit {
            return Err(Stop::Limit);
        }
        Ok(())
    }

    fn is_out_of_statements(&self) -> bool {
        /// A user's interpreter may loop without ever beginning a statement.
        const MAX_STEPS_PER_STATEMENT: u64 = 1_000_000;
        self.statement_limit.is_some_and(|limit| {
            self.memory.int(STATEMENTS_LEFT) < 0 || self.steps / MAX_STEPS_PER_STATEMENT > limit
        })
    }

    /// Runs instructions until one halts the machine or a poll is due.
    pub fn run(&mut self) -> Halt {
        let next_poll = (self.steps + STEPS_BETWEEN_POLLS).min(self.step_limit);
        while self.steps < next_poll {
            self.steps += 1;
            let opcode = self.fetch();
            if let Some(profiler) = &mut self.profiler {
                profiler.opcodes[usize::from(opcode)] += 1;
            }
            if let Err(halt) = self.execute(opcode) {
                return halt;
            }
        }
        Halt::Poll
    }

    #[inline(always)]
    fn fetch(&mut self) -> u8 {
        self.pc += 1;
        self.code[(self.pc - 1) % self.code.len()]
    }

    #[inline(always)]
    fn execute(&mut self, opcode: u8) -> Step {
        match INSTRUCTIONS[usize::from(opcode)] {
            SX if opcode == SX => self.cache.fill(self.pc, self.pointer),
            SX => self.stack.exchange(opcode.into())?,
            NO => {}
            LB => {
                let byte = self.fetch();
                self.stack.push_byte(byte)?;
            }
            LN => {
                let number = u16::from_be_bytes([self.fetch(), self.fetch()]);
                self.push(number.into())?;
            }
            DS => {
                let number = self.stack.pop()?;
                self.stack.push(number)?;
                self.stack.push(number)?;
            }
            SP => _ = self.stack.pop()?,
            SB => self.exchange_pointers_unless_typed(self.pointer),
            RB => self.exchange_pointers_unless_typed(self.saved_pointer),
            FV => self.fetch_variable()?,
            SV => self.store_variable()?,
            GS => self.save_return()?,
            RS => self.restore_return()?,
            GO => self.go()?,
            NE => {
                let number = self.pop()?;
                self.push(-i64::from(number))?;
            }
            AD => self.arithmetic(|a, b| Some(a + b))?,
            SU => self.arithmetic(|a, b| Some(a - b))?,
            MP => self.arithmetic(|a, b| Some(a * b))?,
            DV => self.arithmetic(i64::checked_div)?,
            CP => self.compare()?,
            NX => self.next_line()?,
            NC => self.next_after_colon()?,
            LS => self.list()?,
            PN => {
                let number = self.pop()?;
                self.console.print_number(number);
            }
            PQ => self.pointer = self.print_quoted(self.pointer)?,
            PT => self.console.next_zone(),
            NL => self.console.print(b"\n"),
            PC => self.print_literal(),
            FS => self.start_for()?,
            FE => self.end_for()?,
            GL => self.get_line()?,
            SA => self.switch_on_alpha(),
            IL => self.insert_line()?,
            MT => self.erase_program()?,
            XQ => self.execute_program()?,
            WS => return Err(self.stop()),
            US => self.call_service()?,
            RT => self.pc = self.calls.pop().ok_or(Fault::ReturnWithoutCall)?,
            JS | J => self.jump_or_call(opcode)?,
            BR => self.branch(self.pc, i32::from(opcode) - i32::from(BR_ORIGIN))?,
            BC => self.match_string(opcode - BC)?,
            BV => self.match_variable(opcode - BV)?,
            BN => self.match_number(opcode - BN)?,
            BE => self.match_end(opcode - BE)?,
            _ => return Err(Fault::BadInstruction(self.pc as u16 - 1).into()),
        }
        Ok(())
    }

    #[inline]
    fn push(&mut self, number: i64) -> Result<(), Fault> {
        self.stack.push(self.bits.wrap(number))
    }

    #[inline]
    fn pop(&mut self) -> Result<i32, Fault> {
        self.stack.pop().map(|number| self.bits.wrap(number.into()))
    }

    #[inline]
    fn arithmetic(&mut self, operator: impl Fn(i64, i64) -> Option<i64>) -> Result<(), Fault> {
        let b = self.pop()?;
        let a = self.pop()?;
        self.push(operator(a.into(), b.into()).ok_or(Fault::DivisionByZero)?)
    }

    fn compare(&mut self) -> Result<(), Fault> {
        let b = self.pop()?;
        let mask = self.stack.pop_byte()?;
        let a = self.pop()?;
        // Bits 0, 1 and 2 of the mask accept less, equal and greater.
        let bit = a.cmp(&b) as i8 + 1;
        self.pc += usize::from(mask >> bit & 1);
        Ok(())
    }

    #[inline(always)]
    fn jump_or_call(&mut self, opcode: u8) -> Step {
        let target = usize::from(opcode & 7) << 8 | usize::from(self.fetch());
        if opcode < J {
            if self.calls.len() == MAX_CALL_DEPTH {
                return Err(Fault::CallsTooDeep.into());
            }
            self.calls.push(self.pc);
        }
        self.jump(target)
    }

    /// Branches by `offset` from `from`, the address after the opcode. An offset of 0 is an error
    /// stop.
    #[inline(always)]
    fn branch(&mut self, from: usize, offset: i32) -> Step {
        let at = from as u16 - 1;
        if offset == 0 {
            return Err(Fault::Syntax(at).into());
        }
        let target = from.checked_add_signed(offset as isize);
        self.jump(target.ok_or(Fault::BadInstruction(at))?)
    }

    #[inline(always)]
    fn jump(&mut self, target: usize) -> Step {
        self.pc = target;
        if Some(target) == self.statement_start {
            self.begin_statement(false)
        } else {
            Ok(())
        }
    }
}
