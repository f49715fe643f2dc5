//! The routines that allocate, copy and fill memory.

use super::Call;
use crate::Result;
use crate::storage::SEEN_BASE;
use hotline_board::costs::Term;

/// The firmware gives out whole pages, and a CSUB may rely on that.
const PAGE: u32 = 256;

fn take_size(call: &mut Call) -> Result<u32> {
    let size: u32 = call.take()?;
    let pages = size.max(1).checked_next_multiple_of(PAGE);
    Ok(pages.unwrap_or(size))
}

pub fn allocate(call: &mut Call) -> Result<()> {
    let size = take_size(call)?;
    let (_, address) = call.machine.allocate(size)?;
    call.machine.spend(Term::CSubByte, size, 1);
    call.give(address)
}

pub fn allocate_temporary(call: &mut Call) -> Result<()> {
    let size = take_size(call)?;
    let (_, address) = call.machine.allocate_temporary(size)?;
    call.machine.spend(Term::CSubByte, size, 1);
    call.give(address)
}

pub fn free(call: &mut Call) -> Result<()> {
    let address: u32 = call.take()?;
    if address == 0 {
        return Ok(());
    }
    let block = address.wrapping_sub(SEEN_BASE as u32);
    let workspace = &mut call.machine.space.workspace;
    if !workspace.blocks.remove(&block) {
        let does = format!("frees &H{address:X}, which it has not allocated");
        return Err(call.machine.error(&does));
    }
    workspace.temporary_blocks.retain(|&other| other != block);
    workspace.regions.clear();
    call.runtime().free(block);
    Ok(())
}

/// The two may overlap. This routine and the next return their first argument, which is still in
/// its register.
pub fn copy(call: &mut Call) -> Result<()> {
    let destination = call.take()?;
    let source = call.take()?;
    let size = call.take()?;
    let bytes = call.read(source, size)?;
    call.write(destination, &bytes)
}

pub fn fill(call: &mut Call) -> Result<()> {
    let destination: u32 = call.take()?;
    let byte = call.take::<u32>()? as u8;
    let size = call.take()?;
    match call.machine.space.bytes_mut(destination, size) {
        Some(room) => room.fill(byte),
        None => {
            for offset in 0..size {
                call.write_byte(destination.wrapping_add(offset), byte)?;
            }
        }
    }
    call.machine.spend(Term::CSubByte, size, 1);
    Ok(())
}
