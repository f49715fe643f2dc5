//! What a CSUB reads and writes of the firmware's own memory.

use super::space::Space;
use super::table::{self, Kind};
use super::{frame_buffers, map};
use hotline_board::Change;
use hotline_board::call_table::VECTOR_REGISTER;
use hotline_memory::Signal;

/// In the cell of a routine that is called through a variable, this is where that variable is.
const VECTOR_IN_CELL: u32 = 4;

impl Space<'_> {
    #[inline(never)]
    pub fn load_from_firmware(&mut self, address: u32, size: u32) -> Option<u32> {
        if size == 4 && address.is_multiple_of(4) && !frame_buffers::covers(address) {
            return self.word_of_firmware(address);
        }
        let mut bytes = [0; 4];
        for (byte, offset) in bytes.iter_mut().zip(0..size) {
            *byte = self.byte_of_firmware(address.wrapping_add(offset))?;
        }
        Some(u32::from_le_bytes(bytes))
    }

    fn byte_of_firmware(&mut self, address: u32) -> Option<u8> {
        if frame_buffers::covers(address) {
            return frame_buffers::read(self.runtime, address);
        }
        let word = self.word_of_firmware(address & !3)?;
        Some(word.to_le_bytes()[address as usize % 4])
    }

    #[inline]
    fn word_of_firmware(&mut self, address: u32) -> Option<u32> {
        let firmware = self.runtime.firmware();
        if address == VECTOR_REGISTER {
            return Some(map::VECTORS);
        }
        if address == map::CALL_TABLE_VECTOR {
            let is_published = firmware.allows(Change::CallTableInVectors);
            return self.call_table.filter(|_| is_published);
        }
        if address >= map::CELLS {
            let (entry, offset) = table::entry_with_cell_at(address)?;
            return match (entry.kind, offset) {
                (Kind::Vector(_), VECTOR_IN_CELL) => Some(entry.cell() | 1),
                (Kind::Variable(read), 0) => Some(read(self.runtime)),
                (Kind::InterruptFlag, 0) => {
                    Some(self.runtime.state.interrupts.software.is_raised().into())
                }
                _ => None,
            };
        }
        let entry = table::entry_at(address.wrapping_sub(self.call_table?))?;
        if !entry.is_allowed_in(firmware) {
            return None;
        }
        Some(match entry.kind {
            Kind::Routine(_) | Kind::UnsupportedRoutine => entry.cell() | 1,
            Kind::Vector(_) => entry.cell() + VECTOR_IN_CELL,
            Kind::Variable(_) | Kind::InterruptFlag | Kind::UnsupportedData => entry.cell(),
            Kind::StaticMemory => self.workspace.static_memory,
        })
    }

    #[inline(never)]
    pub fn store_in_firmware(&mut self, address: u32, bytes: &[u8]) -> Option<()> {
        if let Some((entry, 0)) = table::entry_with_cell_at(address)
            && let (Kind::InterruptFlag, [flag, ..]) = (entry.kind, bytes)
        {
            self.set_interrupt_flag(*flag != 0);
            return Some(());
        }
        for (&byte, offset) in bytes.iter().zip(0..) {
            frame_buffers::write(self.runtime, address.wrapping_add(offset), byte)?;
        }
        Some(())
    }

    fn set_interrupt_flag(&mut self, is_set: bool) {
        let latch = &mut self.runtime.state.interrupts.software;
        if is_set {
            latch.raise();
            self.runtime.signal().raise(Signal::EVENT);
        } else {
            latch.take();
        }
    }
}
