//! Runs CSUBs: ARM code that a program carries as hexadecimal words.
//!
//! The code runs in [`hotline_thumb`], on the address space that PEEK and POKE see, to which
//! `map` adds a stack and what the firmware keeps for CSUBs. Each argument is passed as a pointer,
//! which makes its variable reachable as VARADDR would.
//!
//! The firmware's routines are not ARM code here. The call table gives each of them an address at
//! which there is nothing. When the code jumps to one, the interpreter returns, the function in
//! `calls` that stands for the routine does its work, and the code goes on at the link register.
//! The CSUB itself returns in the same way, by a jump to [`map::RETURN`].

mod arguments;
mod calls;
mod faults;
mod firmware_data;
mod frame_buffers;
mod machine;
mod map;
mod space;
mod table;

pub use machine::{CSubMeter, CSubWork};

use crate::{Arg, Result, Runtime, fail};
use hotline_board::call_table::Search;
use hotline_memory::Address;
use hotline_syntax::{BlobOwner, Name, RoutineId};
use hotline_thumb::Code;
use machine::Machine;
use rustc_hash::{FxHashMap, FxHashSet};
use space::RegionCache;
use std::rc::Rc;

/// What a program's CSUBs keep from one call to the next.
#[derive(Default)]
pub(crate) struct CSubs {
    /// The CSUBs that have been given an address, by a call or by PEEK(CFUNADDR).
    placed: FxHashMap<Name, Placed>,
    /// It is made by the first call, and is out of here while a call runs.
    workspace: Option<Box<Workspace>>,
}

/// A CSUB's words in memory. The addresses are those that the program sees.
#[derive(Clone, Copy)]
struct Placed {
    start: u32,
    size: u32,
    entry: i64,
    search: Search,
}

struct Workspace {
    stack: Box<[u8; map::STACK_SIZE]>,
    regions: RegionCache,
    /// The CSUBs that have run. Many others are only data, and are never decoded.
    decoded: FxHashMap<Name, Rc<Code>>,
    /// The address that the program sees of CFuncRam.
    static_memory: u32,
    /// The blocks that GetMemory and GetTempMemory have given out.
    blocks: FxHashSet<Address>,
    /// Those of them that go when the call returns.
    temporary_blocks: Vec<Address>,
    /// The cycles that have not yet come to a whole statement.
    spare_cycles: u64,
}

impl Workspace {
    const STATIC_BYTES: u32 = 256;

    fn new(runtime: &mut Runtime) -> Result<Box<Self>> {
        let static_memory = runtime.allocate_flash(Self::STATIC_BYTES)?;
        let stack = vec![0; map::STACK_SIZE].try_into();
        Ok(Box::new(Self {
            stack: stack.expect("the stack has its own size"),
            regions: RegionCache::default(),
            decoded: FxHashMap::default(),
            static_memory: runtime.expose_block(static_memory, false) as u32,
            blocks: FxHashSet::default(),
            temporary_blocks: Vec::new(),
            spare_cycles: 0,
        }))
    }
}

impl Runtime {
    /// Returns the address that the program sees of a CSUB's entry point, or `None` if no CSUB has
    /// this name.
    pub fn csub_address(&mut self, name: Name) -> Result<Option<i64>> {
        Ok(self.place_csub(name)?.map(|placed| placed.entry))
    }

    /// Puts a CSUB's words where the program can read them, unless they are there already.
    fn place_csub(&mut self, name: Name) -> Result<Option<Placed>> {
        if let Some(&placed) = self.state.csubs.placed.get(&name) {
            return Ok(Some(placed));
        }
        let program = self.program().clone();
        let owner = BlobOwner::CSub(name);
        let Some(blob) = program.blobs.iter().find(|blob| blob.owner == owner) else {
            return Ok(None);
        };
        // The first word counts the words that come before the entry point.
        let (&skipped, words) = blob.words.split_first().unwrap_or((&0, &[]));
        let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
        let block = self.allocate_flash(bytes.len() as u32)?;
        let room = self.memory_mut().bytes_mut(block, bytes.len());
        room.copy_from_slice(&bytes);
        let start = self.expose_block(block, true);
        let placed = Placed {
            start: start as u32,
            size: bytes.len() as u32,
            entry: start + 4 * i64::from(skipped),
            search: Search::of(words),
        };
        self.state.csubs.placed.insert(name, placed);
        Ok(Some(placed))
    }

    /// Runs a CSUB. Values have been converted to the types that its heading lists. `meter` is told
    /// of its work, if the board clock runs.
    pub fn call_csub(
        &mut self,
        id: RoutineId,
        arguments: &[Arg],
        meter: Option<&mut dyn CSubMeter>,
    ) -> Result<()> {
        let program = self.program().clone();
        let routine = program.routine(id);
        let has_entry = |placed: &Placed| placed.entry < i64::from(placed.start + placed.size);
        let Some(placed) = self.place_csub(routine.name)?.filter(has_entry) else {
            fail!("CSUB {} has no code at its entry point", routine.spelling)
        };
        let mut workspace = match self.state.csubs.workspace.take() {
            Some(workspace) => workspace,
            None => Workspace::new(self)?,
        };
        // The cast lets the meter be borrowed for as short a time as the rest.
        let meter = meter.map(|meter| meter as &mut dyn CSubMeter);
        let outcome = Machine::new(self, &mut workspace, routine, placed, meter).call(arguments);
        for block in workspace.temporary_blocks.drain(..) {
            workspace.blocks.remove(&block);
            self.free(block);
        }
        workspace.regions.clear();
        self.state.csubs.workspace = Some(workspace);
        outcome
    }
}
