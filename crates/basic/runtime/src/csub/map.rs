//! Where a CSUB finds things, apart from the program's variables and the call table.
//!
//! A board has these elsewhere, but no CSUB needs to know that: it is given each address.

use hotline_graphics::Buffer;

/// The vector table, and its entry that points to the call table.
pub const VECTORS: u32 = 0x1000_0100;
pub const CALL_TABLE_VECTOR: u32 = VECTORS + 0x1C;

/// The address that a CSUB returns to.
pub const RETURN: u32 = 0x100F_0000;

/// From here on each entry of the call table has a cell, which is the routine or the data that it
/// points to.
pub const CELLS: u32 = 0x1010_0000;
pub const CELL_SIZE: u32 = 0x1_0000;

/// From here on each of [`BUFFERS`] has room for its pixels.
pub const PIXELS: u32 = 0x1400_0000;
pub const BUFFER_SIZE: u32 = 0x100_0000;
pub const BUFFERS: [Buffer; 5] = [
    Buffer::Screen,
    Buffer::Frame,
    Buffer::SecondFrame,
    Buffer::Layer,
    Buffer::TopLayer,
];

/// The stack is several times as large as a board's.
pub const STACK_SIZE: usize = 0x1_0000;
pub const STACK: u32 = 0x1FF0_0000;
pub const STACK_END: u32 = STACK + STACK_SIZE as u32;
