//! The default mode: the program as bytecode and, once it is hot, as machine code.
//!
//! Compiled code shares the machine's memory and does only what is sure to succeed. For an error, a
//! rare statement or a POKE into the text it hands the statement to the machine, which offers the run
//! back at the next entry. So errors are raised, and worded, in one place.

mod expressions;
mod host;
mod lower;
mod statements;
mod syntax;

use crate::Stop;
use crate::machine::{Halt, Machine, Offers};
use crate::storage::{ENTRY, FUEL, LINE_TABLE};
use crate::text::Position;
use hotline_host::{Instant, Tier, Tiering};
use hotline_ir::{Function, FunctionId};
use hotline_jit::{Code, State, When};
use hotline_memory::{Address, Signal};
use hotline_report::CounterGroup;
use lower::Exit;
use std::sync::Arc;
use std::time::Duration;

/// A program is hot once it has looped for this long for each of its statements, which is a fraction
/// of what it costs to compile one.
const WARM_UP: Duration = Duration::from_micros(10);
/// Up to this many statements, waiting for the machine code is quicker than starting a thread for it.
const LARGEST_AWAITED: usize = 200;

pub struct Compiler {
    code: Code,
    tiering: Tiering,
    function: FunctionId,
    /// The IR, until it is sent to become machine code.
    pending: Option<Function>,
    hot_at: Instant,
    starts: Vec<Position>,
    exits: Vec<Exit>,
    hand_overs: u64,
}

impl Compiler {
    pub fn new(tiering: Tiering, signal: Arc<Signal>) -> Self {
        let code = Code::new(signal);
        let function = code.declare();
        Self {
            code,
            tiering,
            function,
            pending: None,
            hot_at: Instant::now(),
            starts: Vec::new(),
            exits: Vec::new(),
            hand_overs: 0,
        }
    }

    /// Runs from the statement that the machine offers, for as long as compiled code can.
    pub fn take_over(&mut self, machine: &mut Machine) -> Result<Halt, Stop> {
        if matches!(machine.offers, Offers::Next) {
            self.compile(machine);
        }
        let offered = machine.statement.at;
        let entry = self
            .starts
            .binary_search_by_key(&offered, |start| start.at)
            .ok();
        let Some(entry) = entry.filter(|_| machine.offers.include(offered)) else {
            machine.count_statement();
            return Ok(Halt::Check);
        };
        machine.memory.set_int(ENTRY, entry as i64);
        loop {
            match self.run(machine) {
                Exit::Poll => self.handle_interrupts(machine)?,
                Exit::Terminator => return Ok(machine.stop()),
                Exit::HandOver(statement, resume) => {
                    self.hand_overs += 1;
                    let label = machine
                        .interpreter
                        .label(resume.label)
                        .expect("the built-in IL has the label");
                    machine.resume(label, statement, resume.pointer);
                    return Ok(Halt::Check);
                }
            }
        }
    }

    fn run(&self, machine: &mut Machine) -> Exit {
        let fuel = machine
            .step_limit
            .saturating_sub(machine.steps)
            .min(i64::MAX as u64) as i64;
        machine.memory.set_int(FUEL, fuel);
        let exit = self.code.run(self.function, 0, machine);
        machine.steps += (fuel - machine.memory.int(FUEL)) as u64;
        self.exits[exit as usize]
    }

    fn handle_interrupts(&mut self, machine: &mut Machine) -> Result<(), Stop> {
        // So that a break names the right line.
        machine.statement = self.starts[machine.memory.int(ENTRY) as usize];
        machine.check()?;
        if let Some(function) = self.pending.take_if(|_| Instant::now() >= self.hot_at) {
            let when = if self.starts.len() <= LARGEST_AWAITED {
                When::Now
            } else {
                When::Background
            };
            self.code.compile(self.function, function, when);
        }
        self.code.install_finished();
        Ok(())
    }

    fn compile(&mut self, machine: &mut Machine) {
        let mut statements = Vec::new();
        for &line in machine.program.lines() {
            syntax::parse_line(&machine.memory, line, &mut statements);
        }
        let lowered = lower::lower(machine, &statements);
        self.replace_starts(
            machine,
            statements.iter().map(|statement| statement.start).collect(),
        );
        let mut offers = vec![false; machine.program.last_byte() as usize];
        for (start, &is_entry) in self.starts.iter().zip(&lowered.entries) {
            offers[start.at as usize] = is_entry;
        }
        machine.offers = Offers::At(offers);
        self.exits = lowered.exits;
        self.hot_at = Instant::now() + WARM_UP * statements.len() as u32;
        self.define(lowered.function);
    }

    /// Keeps the table for computed jumps in step with the statements.
    fn replace_starts(&mut self, machine: &mut Machine, starts: Vec<Position>) {
        let slot = |start: &Position| LINE_TABLE + Address::from(start.line) * 8;
        for start in std::mem::replace(&mut self.starts, starts) {
            machine.memory.set_int(slot(&start), 0);
        }
        for (start, number) in self
            .starts
            .iter()
            .zip(1..)
            .filter(|(start, _)| start.opens_line)
        {
            machine.memory.set_int(slot(start), number);
        }
    }

    fn define(&mut self, function: Function) {
        // A new identity, so that a compilation of the old text cannot arrive late and take its place.
        self.code.retire(self.function);
        self.function = self.code.declare();
        self.code.define(self.function, &function);
        self.pending = None;
        match self.tiering.highest {
            Tier::Interpret | Tier::Bytecode => {}
            Tier::Native if self.tiering.eager => {
                self.code.compile(self.function, function, When::Now)
            }
            Tier::Native => self.pending = Some(function),
        }
    }

    pub fn counters(&self) -> CounterGroup {
        let native = if self.code.state(self.function) == State::Native {
            self.starts.len()
        } else {
            0
        };
        let counts = [
            ("statements compiled to bytecode", self.starts.len() as u64),
            ("statements compiled to machine code", native as u64),
            ("hand-overs to the IL machine", self.hand_overs),
        ];
        CounterGroup::new("Compiled code", counts)
    }
}
