//! The map of a program's memory, and the limits that keep each part inside its bounds.
//!
//! Under a limit on address space only what has been committed may be touched. The cells below
//! [`GLOBALS`] and the regions between [`LOOPS`] and [`FRAMES`] always are, and the others as far
//! as they are in use.

use crate::MAX_DIMENSIONS;
use hotline_board::Board;
use hotline_memory::Address;
use std::ops::Range;

const MIB: u32 = 1 << 20;

pub const SIZE: u32 = 1024 * MIB;

/// The statements that a metered run may still run before it polls for interrupts.
pub const FUEL: Address = 8;
/// The highest address in a frame that VARADDR has given out, or 0.
pub const HIGHEST_EXPOSED_LOCAL: Address = 16;
/// How many of the arrays in [`STACKED_ARRAYS`] have had their addresses given out.
pub const EXPOSED_STACKED_ARRAYS: Address = 24;
/// The bytes of [`STACKED_ARRAYS`] that are in use, and how many may be before the runtime must be
/// asked.
pub const STACKED_BYTES: Address = 64;
pub const ROOM_TO_STACK: Address = 72;
/// The float that [`crate::Options::angle_unit`] gives, once OPTION ANGLE has run.
pub const ANGLE_UNIT: Address = 80;
/// One more than the statements that ON ERROR SKIP still covers. Each takes one off as it starts.
pub const ERROR_SKIP: Address = 88;
/// This is 1 under ON ERROR IGNORE, [`SKIP_SUSPENDED`] in a FUNCTION that its caller's ON ERROR
/// SKIP covers without counting, and otherwise 0.
pub const IGNORES_ERRORS: Address = 96;
pub const SKIP_SUSPENDED: i64 = 2;
/// The value of MM.ERRNO.
pub const ERROR_NUMBER: Address = 104;
/// The value of MM.FLAGS.
pub const FLAGS: Address = 112;
/// The position, among the program's DATA items, of the one that READ takes next.
pub const NEXT_DATA: Address = 120;
/// The values of MM.HRES, MM.VRES, MM.FONTWIDTH and MM.FONTHEIGHT.
pub const SCREEN_WIDTH: Address = 128;
pub const SCREEN_HEIGHT: Address = 136;
pub const FONT_WIDTH: Address = 144;
pub const FONT_HEIGHT: Address = 152;
/// The value of MM.ERRMSG$: a length byte, and then the text.
pub const ERROR_MESSAGE: Range<Address> = 256..320;
/// The entries of [`region_cache`].
pub const REGION_CACHE: Range<Address> = 1024..4096;

/// Global scalars and the descriptors of global arrays. Nothing here is ever reused for another
/// name.
pub const GLOBALS: Range<Address> = 4096..64 * MIB;
/// The state of FOR loops that are not in a routine's frame.
pub const LOOPS: Range<Address> = GLOBALS.end..160 * MIB;
/// Profile counters.
pub const COUNTERS: Range<Address> = LOOPS.end..192 * MIB;
/// The string literals of compiled code.
pub const LITERALS: Range<Address> = COUNTERS.end..208 * MIB;
/// The elements of small LOCAL arrays: see [`stacked`].
pub const STACKED_ARRAYS: Range<Address> = LITERALS.end..212 * MIB;
/// The strings that the interpreter and the built-ins make in the course of a statement.
pub const SCRATCH: Range<Address> = STACKED_ARRAYS.end..256 * MIB;
pub const FRAMES: Range<Address> = SCRATCH.end..512 * MIB;
/// The elements of arrays.
pub const HEAP: Range<Address> = FRAMES.end..SIZE;

/// Offsets in a frame. Its FOR loops follow these, then its variables, in the order of their
/// declaration.
pub mod frame {
    /// How deep the call is: see [`crate::Runtime::depth_of`].
    pub const DEPTH: u32 = 0;
    /// A FUNCTION's result, if that is a number. For an array it has the address of the elements,
    /// and their count from [`RESULT_COUNT_SHIFT`] up.
    pub const RESULT: u32 = 8;
    pub const RESULT_COUNT_SHIFT: u32 = 32;
    pub const LOOPS: u32 = 16;
    pub const MAX_SIZE: u32 = 4 << 20;
    /// What compiled code may put between a frame's variables and the next frame.
    pub const MAX_TEMPORARIES: u32 = 8 << 10;
}

/// The lower half of [`STACKED_ARRAYS`] is a stack of arrays. The upper half mirrors it, and has
/// each array's size opposite its last word, so that the stack can be walked from the top.
pub mod stacked {
    pub const CAPACITY: u32 = (super::STACKED_ARRAYS.end - super::STACKED_ARRAYS.start) / 2;
    /// A larger array goes on the heap.
    pub const MAX_BYTES: u32 = 4096;
    /// An array's size is at this address plus the bytes that are stacked up to its end.
    pub const SIZES: u32 = super::STACKED_ARRAYS.start + CAPACITY - 8;
}

/// Offsets in an entry that remembers the variable which a compiled PEEK or POKE reached last.
pub mod region_cache {
    /// The address at which the program sees the variable.
    pub const SEEN: u32 = 0;
    /// The variable's size in bytes, or 0 in an empty entry.
    pub const LENGTH: u32 = 8;
    /// The variable's real address.
    pub const ADDRESS: u32 = 16;
    pub const SIZE: u32 = 24;
}

/// Offsets in the state of a FOR loop.
pub mod for_loop {
    /// [`IDLE`], [`OVER_INT`] or [`OVER_FLOAT`]. If the variable is an element or a member, its
    /// address is in the upper half.
    pub const STATE: u32 = 0;
    pub const LIMIT: u32 = 8;
    pub const STEP: u32 = 16;
    pub const SIZE: u32 = 24;

    pub const IDLE: i64 = 0;
    pub const OVER_INT: i64 = 1;
    pub const OVER_FLOAT: i64 = 2;
}

/// A depth has the open calls in its lower half. Where [`Limits::open_locals`] is set, the upper
/// half has the locals of the callers.
pub mod depth {
    pub const CALLS: i64 = u32::MAX as i64;
    pub const LOCALS_SHIFT: u32 = 32;
}

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// The maximum nesting of SUBs, FUNCTIONs, GOSUBs and interrupts. It must not exceed the
    /// default.
    pub depth: u32,
    /// Further depth, which is moved to `depth` as frames are committed for it.
    pub uncommitted_depth: u32,
    /// The maximum bytes in all that a program can grow: arrays, names, pictures and sounds.
    pub memory: u64,
    /// The maximum bytes in arrays. It must not exceed the default.
    pub array_memory: u32,
    pub globals: u32,
    /// The maximum number of locals in one routine.
    pub locals: u32,
    /// The maximum number of locals in all open calls together.
    pub open_locals: Option<u32>,
    pub dimensions: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            depth: 10_000,
            uncommitted_depth: 0,
            memory: HEAP.len() as u64,
            array_memory: HEAP.end - HEAP.start,
            globals: 200_000,
            locals: 2_000,
            open_locals: None,
            dimensions: MAX_DIMENSIONS,
        }
    }
}

impl Limits {
    pub(crate) fn narrowed_to(self, board: &Board) -> Self {
        let limits = Self {
            depth: self.depth.min(Board::MAX_CALLS),
            array_memory: self.array_memory.min(board.heap),
            dimensions: board.max_dimensions(),
            ..self
        };
        limits.with_local_slots(board, board.local_slots)
    }

    /// Shares a board's name slots between locals and globals.
    pub fn with_local_slots(self, board: &Board, local_slots: u32) -> Self {
        Self {
            globals: board.name_slots() - local_slots - board.spare_slots(),
            open_locals: Some(local_slots - board.spare_slots()),
            ..self
        }
    }
}
