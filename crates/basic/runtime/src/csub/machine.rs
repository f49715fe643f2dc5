//! One call of a CSUB: runs its code, carries out the firmware's routines, and keeps its time.

use super::calls::Call;
use super::space::Space;
use super::table::{self, Entry, Kind};
use super::{Placed, Workspace, map};
use crate::storage::layout;
use crate::{Arg, Result, Runtime};
use hotline_board::Chip;
use hotline_board::call_table::{self, Search};
use hotline_board::costs::{Figure, Term};
use hotline_memory::Address;
use hotline_syntax::{Name, Routine};
use hotline_thumb::{Code, Cpu, Exit};
use std::rc::Rc;

/// To virtual time, a pace and a limit on steps, this many cycles are one statement. Virtual time
/// then runs a CSUB at 200 MHz.
pub(super) const CYCLES_PER_STATEMENT: u64 = 1000;
/// What a routine of the firmware counts as for the same purposes.
const CYCLES_PER_ROUTINE: u64 = 100;
/// Ctrl-C and the limits are looked at after this many.
const CYCLES_BETWEEN_POLLS: u64 = 100_000;

/// Work that a CSUB has done.
pub enum CSubWork<'a> {
    Counted(Term, f64),
    /// A shape, with the arguments of the command that would draw it.
    Drawn(Figure, &'a [Arg]),
}

/// Charges a CSUB's work to the board clock.
pub trait CSubMeter {
    fn charge(&mut self, runtime: &mut Runtime, work: CSubWork);
}

pub(super) struct Machine<'a> {
    pub cpu: Cpu,
    pub space: Space<'a>,
    pub routine: &'a Routine,
    pub placed: Placed,
    /// The routine of the firmware that is being carried out, if any.
    pub entry: Option<&'static Entry>,
    meter: Option<&'a mut dyn CSubMeter>,
    /// The cycles that the firmware's routines count as, since the time was last brought up to date.
    routine_cycles: u64,
    /// The cycles that were left until the next poll at that moment.
    cycles_to_poll: u64,
}

/// Returns the chip whose call table a CSUB is given, if it can be given the one that it expects.
fn chip_for(search: Search, runtime: &Runtime) -> Option<Chip> {
    let named = runtime.settings().board.map(|board| board.chip);
    match search {
        Search::None | Search::Vectors => Some(runtime.board_or_default().chip),
        Search::FixedFor(chip) => named.is_none_or(|named| named == chip).then_some(chip),
        Search::FixedForEither => named,
    }
}

impl<'a> Machine<'a> {
    pub fn new(
        runtime: &'a mut Runtime,
        workspace: &'a mut Workspace,
        routine: &'a Routine,
        placed: Placed,
        meter: Option<&'a mut dyn CSubMeter>,
    ) -> Self {
        let aligned_bits = match runtime.board_or_default().chip {
            Chip::Rp2040 => 3,
            Chip::Rp2350 => 0,
        };
        let space = Space {
            call_table: chip_for(placed.search, runtime).map(call_table::address),
            aligned_bits,
            runtime,
            workspace,
        };
        Self {
            cpu: Cpu::default(),
            space,
            routine,
            placed,
            entry: None,
            meter,
            routine_cycles: 0,
            cycles_to_poll: CYCLES_BETWEEN_POLLS,
        }
    }

    pub fn call(mut self, arguments: &[Arg]) -> Result<()> {
        self.pass(arguments)?;
        self.cpu.registers[Cpu::LR] = map::RETURN | 1;
        self.cpu.registers[Cpu::PC] = self.placed.entry as u32;
        let outcome = self.run();
        self.catch_time_up();
        outcome
    }

    fn run(&mut self) -> Result<()> {
        let mut code = self.decoded(self.routine.name, self.placed);
        loop {
            let until = self.cycles_to_poll.saturating_sub(self.routine_cycles);
            if self.cpu.cycles >= until {
                self.poll()?;
                continue;
            }
            match self.cpu.run(&code, &mut self.space, until) {
                Exit::OutOfCycles => {}
                Exit::Fault(fault) => return Err(self.error_for(fault)),
                Exit::Left => match self.cpu.registers[Cpu::PC] {
                    map::RETURN => return Ok(()),
                    address => match table::entry_with_cell_at(address) {
                        Some((entry, 0)) => self.call_firmware(entry)?,
                        _ => code = self.code_at(address)?,
                    },
                },
            }
        }
    }

    #[inline]
    fn call_firmware(&mut self, entry: &'static Entry) -> Result<()> {
        let (Kind::Routine(run) | Kind::Vector(run)) = entry.kind else {
            return Err(self.unsupported(entry));
        };
        self.entry = Some(entry);
        run(&mut Call::new(self))?;
        self.entry = None;
        self.spend(entry.cost, 1, CYCLES_PER_ROUTINE);
        self.cpu.registers[Cpu::PC] = self.cpu.registers[Cpu::LR] & !1;
        Ok(())
    }

    fn decoded(&mut self, name: Name, placed: Placed) -> Rc<Code> {
        if let Some(code) = self.space.workspace.decoded.get(&name) {
            return code.clone();
        }
        let bytes = self.space.bytes(placed.start, placed.size);
        let code = Rc::new(Code::new(placed.start, bytes.unwrap_or_default()));
        self.space.workspace.decoded.insert(name, code.clone());
        code
    }

    /// Returns the code at an address that has been jumped to. That may be another CSUB, or
    /// instructions in a variable, which are decoded one at a time because they can change.
    #[inline(never)]
    fn code_at(&mut self, address: u32) -> Result<Rc<Code>> {
        if let Some((name, placed)) = self.csub_at(address) {
            return Ok(self.decoded(name, placed));
        }
        let Some(first_half) = self.space.bytes(address, 2) else {
            return Err(self.stray_jump(address));
        };
        let whole = self
            .space
            .bytes(address, Code::size_of_instruction(first_half[1]));
        Ok(Rc::new(Code::new(address, whole.unwrap_or(first_half))))
    }

    pub fn csub_at(&self, address: u32) -> Option<(Name, Placed)> {
        let mut all = self.space.runtime.state.csubs.placed.iter();
        let found = all.find(|(_, placed)| address.wrapping_sub(placed.start) < placed.size);
        found.map(|(&name, &placed)| (name, placed))
    }

    /// Counts `count` pieces of the firmware's work, each of which counts as `cycles` where the
    /// board clock does not run.
    #[inline]
    pub fn spend(&mut self, term: Term, count: u32, cycles: u64) {
        self.routine_cycles += u64::from(count) * cycles;
        self.charge(CSubWork::Counted(term, count.into()));
    }

    /// Counts a shape that has been drawn. Any but a pixel counts as a statement, as in BASIC.
    #[inline]
    pub fn spend_on_drawing(&mut self, figure: Figure, arguments: &[Arg]) {
        if figure != Figure::Pixel {
            self.routine_cycles += CYCLES_PER_STATEMENT;
        }
        self.charge(CSubWork::Drawn(figure, arguments));
    }

    #[inline]
    fn charge(&mut self, work: CSubWork) {
        if let Some(meter) = &mut self.meter {
            meter.charge(self.space.runtime, work);
        }
    }

    /// Tells the program's clock of the cycles so far.
    pub fn catch_time_up(&mut self) {
        let own = std::mem::take(&mut self.cpu.cycles);
        let all = own + std::mem::take(&mut self.routine_cycles);
        self.cycles_to_poll = self.cycles_to_poll.saturating_sub(all);
        self.charge(CSubWork::Counted(Term::CSubCycle, own as f64));
        let runtime = &mut self.space.runtime;
        // The window has started the board clock since the call began.
        if self.meter.is_none() && runtime.time().has_board_clock() {
            runtime.spend_cycles(all as f64);
        }
        if runtime.time().timing.is_metered() {
            let spare = &mut self.space.workspace.spare_cycles;
            let statements = (*spare + all) / CYCLES_PER_STATEMENT;
            *spare = (*spare + all) % CYCLES_PER_STATEMENT;
            let fuel = runtime.memory().int(layout::FUEL) - statements as i64;
            runtime.memory_mut().set_int(layout::FUEL, fuel);
        }
    }

    /// Deals with Ctrl-C, the limits, the pace and the window. As on the board, BASIC's interrupts
    /// wait until the CSUB has returned.
    #[inline(never)]
    fn poll(&mut self) -> Result<()> {
        self.catch_time_up();
        self.cycles_to_poll = CYCLES_BETWEEN_POLLS;
        let runtime = &mut self.space.runtime;
        runtime.refresh_window(false);
        runtime.gather_for_interrupts()?;
        runtime.check_break()?;
        runtime.keep_time()?;
        runtime.keep_board_pace()
    }

    /// Allocates a block of zeros. Returns its real address, and the one that the CSUB sees.
    pub fn allocate(&mut self, size: u32) -> Result<(Address, u32)> {
        let block = self.space.runtime.allocate(size.into())?;
        self.space.workspace.blocks.insert(block);
        Ok((block, self.space.runtime.expose_block(block, false) as u32))
    }

    /// Does what [`Self::allocate`] does, for a block that goes when the CSUB returns.
    pub fn allocate_temporary(&mut self, size: u32) -> Result<(Address, u32)> {
        let (block, seen) = self.allocate(size)?;
        self.space.workspace.temporary_blocks.push(block);
        Ok((block, seen))
    }
}
