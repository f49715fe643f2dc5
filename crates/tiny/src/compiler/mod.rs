//! The bytecode and native tiers, which run the program as bytecode and, once it is hot, as native
//! code.
//!
//! Compiled code shares the machine's memory and does only what is sure to succeed. For an error, a
//! rare statement or a POKE into the text it takes a side exit. The machine then finishes the
//! statement, and runs on to the next entry point. So errors are raised, and worded, in one place.
//!
//! For example, in `A=1, B=2/C` compiled code stores A and then tests C. If C is 0, the machine
//! resumes at the IL label `ASSIGN` with its pointer at `B`, and raises the error itself.

mod expressions;
mod host;
mod lower;
mod services;
mod statements;
mod syntax;

use crate::error::Stop;
use crate::machine::{EntryPoints, Halt, Machine};
use crate::storage::{ENTRY, FUEL, LINE_TABLE};
use crate::text::Position;
use hotline_host::{Instant, Tier, Tiering};
use hotline_ir::{Function, FunctionId};
use hotline_jit::{Code, State, When};
use hotline_memory::{Address, Signal};
use hotline_report::CounterGroup;
use lower::Exit;
use std::mem;
use std::sync::Arc;
use std::time::Duration;

/// A program is hot once it has looped for this long for each of its statements, which is a
/// fraction of what it costs to compile one.
const WARM_UP: Duration = Duration::from_micros(10);
/// Up to this many statements, waiting for the native code is quicker than starting a thread to
/// compile it.
const MAX_STATEMENTS_AWAITED: usize = 200;

pub struct Compiler {
    code: Code,
    tiering: Tiering,
    function: FunctionId,
    /// The IR, which is kept until it is hot enough to compile to native code.
    pending: Option<Function>,
    hot_at: Instant,
    /// The position of each statement, by its index.
    starts: Vec<Position>,
    exits: Vec<Exit>,
    side_exits: u64,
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
            side_exits: 0,
        }
    }

    /// Runs from the statement at which the machine has halted, for as long as compiled code can.
    pub fn take_over(&mut self, machine: &mut Machine) -> Result<Halt, Stop> {
        if matches!(machine.entry_points, EntryPoints::Uncompiled) {
            self.compile(machine);
        }
        let Some(entry) = self.entry_at(machine) else {
            machine.count_statement();
            return Ok(Halt::Poll);
        };
        machine.memory.set_int(ENTRY, entry as i64);
        loop {
            match self.run(machine) {
                Exit::Poll => self.handle_interrupts(machine)?,
                Exit::End => return Ok(machine.stop()),
                Exit::Side(statement, resume) => {
                    self.side_exits += 1;
                    let label = machine.interpreter.label(resume.label);
                    let address = label.expect("the built-in IL has the label");
                    machine.resume(address, statement, resume.pointer);
                    return Ok(Halt::Poll);
                }
            }
        }
    }

    /// Returns the index of the machine's statement, if compiled code can start there.
    fn entry_at(&self, machine: &Machine) -> Option<usize> {
        let at = machine.statement.at;
        if !machine.entry_points.include(at) {
            return None;
        }
        self.starts.binary_search_by_key(&at, |start| start.at).ok()
    }

    fn run(&self, machine: &mut Machine) -> Exit {
        let steps_left = machine.step_limit.saturating_sub(machine.steps);
        let fuel = steps_left.min(i64::MAX as u64) as i64;
        machine.memory.set_int(FUEL, fuel);
        let exit = self.code.run(self.function, 0, machine);
        machine.steps += (fuel - machine.memory.int(FUEL)) as u64;
        self.exits[exit as usize]
    }

    /// Polls the machine, and moves to the native tier if the program has become hot.
    fn handle_interrupts(&mut self, machine: &mut Machine) -> Result<(), Stop> {
        // This makes a break name the right line.
        machine.statement = self.starts[machine.memory.int(ENTRY) as usize];
        machine.poll()?;
        if let Some(function) = self.pending.take_if(|_| Instant::now() >= self.hot_at) {
            let when = if self.starts.len() <= MAX_STATEMENTS_AWAITED {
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
        let starts = statements.iter().map(|statement| statement.start).collect();
        self.replace_starts(machine, starts);
        let mut entry_points = vec![false; machine.program.last_byte() as usize];
        for (start, &is_entry) in self.starts.iter().zip(&lowered.entries) {
            entry_points[start.at as usize] = is_entry;
        }
        machine.entry_points = EntryPoints::At(entry_points);
        self.exits = lowered.exits;
        self.hot_at = Instant::now() + WARM_UP * statements.len() as u32;
        self.define(lowered.function);
    }

    /// Keeps the table for computed jumps in step with the statements.
    fn replace_starts(&mut self, machine: &mut Machine, starts: Vec<Position>) {
        let slot = |start: &Position| LINE_TABLE + Address::from(start.line) * 8;
        for start in mem::replace(&mut self.starts, starts) {
            machine.memory.set_int(slot(&start), 0);
        }
        for (start, number) in self.starts.iter().zip(1..) {
            if start.opens_line {
                machine.memory.set_int(slot(start), number);
            }
        }
    }

    fn define(&mut self, function: Function) {
        // The function gets a new id, so that a compilation of the old text cannot arrive late and
        // take its place.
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
            ("hand-overs to the IL machine", self.side_exits),
        ];
        CounterGroup::new("Compiled code", counts)
    }
}
