//! The masks that keep bytecode and machine code inside the memory.

use hotline_ir::MAX_FILL;
use hotline_memory::Memory;

/// Confines an address, or an offset from one, to the memory.
pub const ADDRESS_MASK: u32 = Memory::SPAN - 1;

/// Confines a cell's address or offset to the memory, and aligns it.
pub const CELL_MASK: u32 = ADDRESS_MASK & !7;

// Only the start of a fill is masked, so its end must fit in the memory's overreach.
const _: () = assert!(MAX_FILL as usize <= Memory::OVERREACH);
