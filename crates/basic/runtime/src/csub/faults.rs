//! Says what has gone wrong in a CSUB, and where.

use super::machine::Machine;
use super::table::{self, Entry, Kind};
use super::{frame_buffers, map};
use crate::{Stop, fault};
use hotline_board::call_table::{self, Search};
use hotline_board::{Change, Chip};
use hotline_thumb::{Cpu, Fault};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Access {
    Read,
    Write,
}

/// An address this far below the stack is taken for an overflow of it.
const STACK_GUARD: u32 = 0x10_0000;
/// A later firmware's call table may be this long.
const MAX_TABLE_SIZE: u32 = 0x400;

impl Machine<'_> {
    /// Makes the error that the CSUB `does` something, with the place in its code if that is known.
    /// MM.ERRMSG$ keeps only the start of a message, so the place comes last.
    #[cold]
    pub(super) fn error(&self, does: &str) -> Box<Stop> {
        let name = &self.routine.spelling;
        let offset = self.cpu.registers[Cpu::PC].wrapping_sub(self.placed.start);
        fault(match self.entry {
            Some(entry) => format!("CSUB {name} {does} (in {})", entry.name),
            None if offset < self.placed.size => format!("CSUB {name} {does} (at +&H{offset:X})"),
            None => format!("CSUB {name} {does}"),
        })
    }

    #[cold]
    pub(super) fn error_for(&self, failure: Fault) -> Box<Stop> {
        match failure {
            Fault::Undefined(bits) => {
                self.error(&format!("has the unknown instruction {bits:04X}"))
            }
            Fault::Load { address, size } => self.refused(Access::Read, address, size),
            Fault::Store { address, size } => self.refused(Access::Write, address, size),
            Fault::Unaligned(address) => self.unaligned(address),
            Fault::NotThumb(address) => {
                self.error(&format!("jumps to &H{address:X}, which is not Thumb code"))
            }
        }
    }

    fn unaligned(&self, address: u32) -> Box<Stop> {
        self.error(&format!("uses the unaligned address &H{address:X}"))
    }

    fn refused(&self, access: Access, address: u32, size: u8) -> Box<Stop> {
        if self.space.is_aligned(address, size.into()) {
            self.stray_access(access, address)
        } else {
            self.unaligned(address)
        }
    }

    #[cold]
    pub(super) fn unsupported(&self, entry: &Entry) -> Box<Stop> {
        let verb = match entry.kind {
            Kind::UnsupportedRoutine => "calls",
            Kind::UnsupportedData => "uses",
            _ => "changes",
        };
        self.error(&format!("{verb} {}, which is not supported", entry.name))
    }

    #[cold]
    pub(super) fn stray_jump(&self, address: u32) -> Box<Stop> {
        self.error(&format!("jumps to &H{address:X}, where there is no code"))
    }

    #[cold]
    pub(super) fn stray_access(&self, access: Access, address: u32) -> Box<Stop> {
        if let Some((entry, _)) = table::entry_with_cell_at(address)
            && (access == Access::Write || matches!(entry.kind, Kind::UnsupportedData))
        {
            return self.unsupported(entry);
        }
        if access == Access::Read
            && let Some(does) = self.fault_with_call_table(address)
        {
            return self.error(&does);
        }
        if (map::STACK - STACK_GUARD..map::STACK).contains(&address) {
            return self.error("overflows its stack");
        }
        let extent = self.space.runtime.extent_at(address);
        let place = match extent {
            Some(extent) if access == Access::Write && !extent.is_writable => "read-only",
            Some(_) => "at the end of a variable",
            None if frame_buffers::covers(address) => "outside the frame buffer",
            None => "not inside a variable",
        };
        let verb = match access {
            Access::Read => "reads",
            Access::Write => "writes",
        };
        self.error(&format!("{verb} &H{address:X}, which is {place}"))
    }

    /// Says what the CSUB does wrong, if it has read this address to find a routine.
    fn fault_with_call_table(&self, address: u32) -> Option<String> {
        let firmware = self.space.runtime.firmware();
        if address == map::CALL_TABLE_VECTOR && !firmware.allows(Change::CallTableInVectors) {
            let since = Change::CallTableInVectors.since();
            return Some(format!("needs firmware {since} to find the call table"));
        }
        let lowest = call_table::address(Chip::Rp2350);
        let offset = address.wrapping_sub(self.space.call_table.unwrap_or(lowest));
        if offset >= MAX_TABLE_SIZE {
            return None;
        }
        if self.space.call_table.is_none() {
            return Some(match self.placed.search {
                Search::FixedFor(_) => "was built for the other chip's call table".into(),
                _ => "was built for one chip's call table: name a board with that chip".into(),
            });
        }
        Some(
            match (
                table::entry_at(offset),
                call_table::change_that_added(offset),
            ) {
                (Some(entry), Some(change)) => {
                    format!(
                        "uses {}, which needs firmware {}",
                        entry.name,
                        change.since()
                    )
                }
                _ => format!("uses the unknown entry &H{offset:X} of the call table"),
            },
        )
    }
}
