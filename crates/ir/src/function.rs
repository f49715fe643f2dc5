//! The parts of a function: registers, operations and blocks.

use crate::{Binary, Condition, Unary};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Int,
    Float,
}

/// A register. It may be assigned many times, and must be assigned on every path to a use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Reg(pub u32);

impl Reg {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BlockId(pub u32);

impl BlockId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A function's index in the table that holds its code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FunctionId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operand {
    Reg(Reg),
    Int(i64),
    Float(f64),
}

impl From<Reg> for Operand {
    #[inline(always)]
    fn from(reg: Reg) -> Self {
        Self::Reg(reg)
    }
}

impl From<i64> for Operand {
    #[inline(always)]
    fn from(value: i64) -> Self {
        Self::Int(value)
    }
}

impl From<f64> for Operand {
    #[inline(always)]
    fn from(value: f64) -> Self {
        Self::Float(value)
    }
}

/// An aligned 8-byte scalar at a known address, which the optimiser may keep in a register.
///
/// Memory holds a cell's latest value at every call, host call and return, and wherever a load says
/// that it may reach the cell. A frame cell may hold an integer at one time and a float at another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Cell {
    Global(u32),
    /// An offset from the frame's address.
    Frame(u32),
}

/// The cells that a call or a host call may change. Either may also read any cell, and change any
/// memory that is not a cell.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Writes {
    pub all_globals: bool,
    /// Includes every frame cell at this offset or above: a callee's frame, or with 0 all of them.
    pub frame_from: Option<u32>,
    /// Further cells, which must be sorted.
    pub listed: Arc<[Cell]>,
}

impl Writes {
    pub fn everything() -> Self {
        Self {
            all_globals: true,
            frame_from: Some(0),
            ..Self::default()
        }
    }

    pub fn includes(&self, cell: Cell) -> bool {
        let whole_class = match cell {
            Cell::Global(_) => self.all_globals,
            Cell::Frame(offset) => self.frame_from.is_some_and(|from| offset >= from),
        };
        whole_class || self.listed.binary_search(&cell).is_ok()
    }
}

/// The address `base + index * scale + offset`. If that, or a `base` in a register, is outside the
/// memory, some other address inside it is used.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Location {
    pub base: Operand,
    pub index: Operand,
    /// The size of an element, which is 1 or 8.
    pub scale: u8,
    pub offset: u32,
    pub reach: Reach,
}

impl Location {
    /// `offset` bytes past `base`, in memory that holds no cell.
    pub fn at(base: impl Into<Operand>, offset: u32) -> Self {
        Self {
            base: base.into(),
            index: Operand::Int(0),
            scale: 1,
            offset,
            reach: Reach::NoCell,
        }
    }

    /// Item `index` of the `scale`-byte items at `base`, in memory that holds no cell.
    pub fn element(base: impl Into<Operand>, index: impl Into<Operand>, scale: u8) -> Self {
        Self {
            base: base.into(),
            index: index.into(),
            scale,
            offset: 0,
            reach: Reach::NoCell,
        }
    }
}

/// What a computed address may be pointing at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reach {
    /// Only memory that holds no cell, such as array elements and strings.
    NoCell,
    /// Also any global cell of the type that is loaded or stored, as a by-reference argument may
    /// be. It is never a cell of this function's own frame.
    GlobalCells,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Width {
    /// Loads extend with zeros, stores keep the low 8 bits.
    Byte,
    /// An integer or a float, as the register says.
    Word,
}

/// A function of floats that has no effect and cannot fail, such as `sin`.
#[derive(Clone, Copy, Debug)]
pub enum Math {
    One(extern "C" fn(f64) -> f64),
    Two(extern "C" fn(f64, f64) -> f64),
}

impl Math {
    pub fn address(self) -> usize {
        match self {
            Self::One(function) => function as usize,
            Self::Two(function) => function as usize,
        }
    }
}

impl PartialEq for Math {
    fn eq(&self, other: &Self) -> bool {
        self.address() == other.address()
    }
}

impl Eq for Math {}

impl Hash for Math {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.address().hash(state);
    }
}

/// A run of bytes that holds no cell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slice {
    pub address: Operand,
    /// The number of bytes, from 0 to 255.
    pub length: Operand,
}

/// The most bytes that one [`Op::FillBytes`] sets.
pub const MAX_FILL: u32 = 4096;

#[derive(Clone, Debug)]
pub enum Op {
    Move {
        to: Reg,
        from: Operand,
    },
    Unary {
        to: Reg,
        op: Unary,
        a: Operand,
    },
    Binary {
        to: Reg,
        op: Binary,
        a: Operand,
        b: Operand,
    },
    /// Gives 1 if the condition holds, and otherwise 0. The operands have the same type.
    Compare {
        to: Reg,
        condition: Condition,
        a: Operand,
        b: Operand,
    },
    /// Gives `a` if the integer `test` is not zero, and otherwise `b`.
    Select {
        to: Reg,
        test: Operand,
        a: Operand,
        b: Operand,
    },
    /// Calls a function of floats. One that takes a single argument ignores `b`.
    Math {
        to: Reg,
        function: Math,
        a: Operand,
        b: Operand,
    },
    /// Gives the frame's address plus `offset`.
    FrameAddress {
        to: Reg,
        offset: u32,
    },
    Read {
        to: Reg,
        cell: Cell,
    },
    Write {
        cell: Cell,
        from: Operand,
    },
    Load {
        to: Reg,
        width: Width,
        from: Location,
    },
    Store {
        to: Location,
        width: Width,
        from: Operand,
    },
    /// Copies bytes, which may overlap. Nothing beyond the length changes.
    CopyBytes {
        to: Operand,
        from: Slice,
    },
    /// Compares unsigned bytes in dictionary order, and gives -1, 0 or 1.
    CompareBytes {
        to: Reg,
        a: Slice,
        b: Slice,
    },
    /// Gives the position where `wanted` first occurs in `text`, counting from 1. It gives 0 if
    /// `wanted` is empty or does not occur.
    FindBytes {
        to: Reg,
        text: Slice,
        wanted: Slice,
    },
    /// Sets from 0 to [`MAX_FILL`] bytes that hold no cell to the low 8 bits of `byte`.
    FillBytes {
        to: Operand,
        length: Operand,
        byte: Operand,
    },
    /// Calls the host with a `number` that says what to do, the frame's address plus `frame`, and
    /// two integers.
    HostCall {
        to: Reg,
        number: u32,
        frame: u32,
        a: Operand,
        b: Operand,
        writes: Writes,
    },
    /// Calls a function whose frame starts `frame` bytes into this one's.
    Call {
        to: Reg,
        function: FunctionId,
        frame: u32,
        writes: Writes,
    },
    /// Frame cells at this offset or above are dead until written again, as after an inlined call.
    /// Until then their bytes count as memory that holds no cell.
    Forget {
        frame_from: u32,
    },
    /// Adds one to the integer at an address that holds no cell. Profiling starts blocks with it.
    Count {
        address: u32,
    },
    /// Stores the low 32 bits of `value` in a slot of the signal, for a sampling thread. Any slot
    /// beyond the last is the last.
    Publish {
        slot: Operand,
        value: Operand,
    },
}

/// How a block ends.
#[derive(Clone, Debug)]
pub enum Terminator {
    Jump(BlockId),
    Branch {
        condition: Condition,
        a: Operand,
        b: Operand,
        then: BlockId,
        otherwise: BlockId,
    },
    /// Goes to `targets[index]`, or to `otherwise` if the index is negative or too large.
    Switch {
        index: Operand,
        targets: Vec<BlockId>,
        otherwise: BlockId,
    },
    /// Goes to `interrupted` if the signal is raised. Bytecode also goes there each time that the
    /// `work` of its polls adds up to about [`Terminator::WORK_PER_SAMPLE`], so that its owner can
    /// find what is hot.
    Poll {
        interrupted: BlockId,
        next: BlockId,
        work: u32,
    },
    /// Returns, with the latest value of every cell in memory.
    Return(Operand),
    /// Returns from a routine: frame cells from [`Terminator::KEPT_BY_FINISH`] up are dead.
    Finish(Operand),
}

impl Terminator {
    /// The bytes at the start of a frame that outlive [`Terminator::Finish`].
    pub const KEPT_BY_FINISH: u32 = 16;
    /// How much work bytecode does, on average, between two samples.
    pub const WORK_PER_SAMPLE: u32 = 4096;
    /// The work of a poll whose owner has no estimate: that of a short loop.
    pub const DEFAULT_WORK: u32 = 4;
}

#[derive(Clone, Debug)]
pub struct Block {
    pub ops: Vec<Op>,
    pub terminator: Terminator,
    /// A cold block is seldom reached. It is laid out of line, and takes reloads and write-backs.
    pub cold: bool,
}

/// A function starts at block 0, which no jump may target.
#[derive(Clone, Debug, Default)]
pub struct Function {
    pub blocks: Vec<Block>,
    /// The type of each register.
    pub types: Vec<Type>,
}

impl Function {
    pub fn type_of(&self, operand: Operand) -> Type {
        match operand {
            Operand::Reg(reg) => self.types[reg.index()],
            Operand::Int(_) => Type::Int,
            Operand::Float(_) => Type::Float,
        }
    }
}
