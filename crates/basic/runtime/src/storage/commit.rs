//! Commits the parts of the [`layout`] as a program comes to need them.
//!
//! This matters only under a limit on address space. Without one, all of the memory is there from
//! the start.

use super::layout::{self, for_loop, frame};
use crate::{Result, Runtime, Stop, fault};
use hotline_memory::Address;
use std::io;
use std::ops::Range;

/// The depth of calls that has frames at the start.
const INITIAL_DEPTH: u32 = 256;
/// The most that frames take for each unit of [`Runtime::depth_of`], where that weighs their size.
const BYTES_PER_DEPTH: u32 = (16 << 10) + frame::MAX_TEMPORARIES;

/// Returns the program's error for too little address space.
#[cold]
pub fn out_of_address_space(why: io::Error) -> Box<Stop> {
    fault(format!("Not enough memory: {why}"))
}

impl Runtime {
    pub(super) fn commit(&self, range: Range<Address>) -> Result<()> {
        self.state
            .memory
            .commit(range)
            .map_err(out_of_address_space)
    }

    /// Commits what is used without asking. Globals and the heap are committed as they grow.
    pub(crate) fn commit_at_start(&mut self) -> Result<()> {
        self.reserve_tables_on_board();
        self.commit(0..layout::GLOBALS.start)?;
        self.commit(layout::LOOPS.end..layout::FRAMES.start)?;
        self.commit_loops()?;
        let is_sparse = self.state.memory.is_sparse();
        self.commit_frames(if is_sparse { INITIAL_DEPTH } else { u32::MAX })
    }

    /// Commits the state of the FOR loops. Call it again whenever the program has gained lines.
    pub fn commit_loops(&self) -> Result<()> {
        let bytes = self.state.program.loops.len() as u32 * for_loop::SIZE;
        self.commit(layout::LOOPS.start..layout::LOOPS.start + bytes)
    }

    /// Commits more frames for a call that is deeper than [`super::Limits::depth`]. Returns whether
    /// it may go ahead after all.
    #[cold]
    pub fn deepen_calls(&mut self, depth: i64) -> Result<bool> {
        let limits = self.state.settings.limits;
        if depth > i64::from(limits.depth + limits.uncommitted_depth) {
            return Ok(false);
        }
        self.commit_frames(4 * depth as u32)?;
        // Compiled code has the old limit built in.
        self.invalidate();
        Ok(true)
    }

    /// Lets calls nest as deep as is wanted, or as the run allows if that is less.
    fn commit_frames(&mut self, wanted_depth: u32) -> Result<()> {
        let limits = self.state.settings.limits;
        let allowed = limits.depth + limits.uncommitted_depth;
        let depth = wanted_depth.min(allowed);
        let each = match limits.open_locals {
            Some(_) => frame::MAX_SIZE + frame::MAX_TEMPORARIES,
            None => BYTES_PER_DEPTH,
        };
        // The deepest call has a frame too, and may have begun the next.
        let bytes = u64::from(depth) * u64::from(each) + 2 * u64::from(frame::MAX_SIZE);
        let bytes = bytes.min(layout::FRAMES.len() as u64) as u32;
        self.commit(layout::FRAMES.start..layout::FRAMES.start + bytes)?;
        self.state.settings.limits.depth = depth;
        self.state.settings.limits.uncommitted_depth = allowed - depth;
        Ok(())
    }
}
