//! Instructions as they are before encoding, while the translator can still fuse and patch them.

use crate::masks::CELL_MASK;
use hotline_ir::{Binary, BlockId, Cell, Condition, FunctionId, Math, Type, Unary, Width};

/// Where a value is kept: a byte offset, whose low bits say from which of the run's bases.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place(pub u32);

impl Place {
    pub const GLOBALS: u32 = 0;
    pub const FRAME: u32 = 1;
    pub const REGISTERS: u32 = 2;
    pub const CONSTANTS: u32 = 3;

    pub fn cell(cell: Cell) -> Self {
        match cell {
            Cell::Global(address) => Self(address & CELL_MASK | Self::GLOBALS),
            Cell::Frame(offset) => Self(offset & CELL_MASK | Self::FRAME),
        }
    }

    /// Item `index` of the registers or the constants.
    pub fn item(base: u32, index: usize) -> Self {
        Self(u32::try_from(index * 8).expect("a function of reasonable size") | base)
    }

    #[inline(always)]
    pub fn base(self) -> u32 {
        self.0 & 3
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Accumulator,
    Place(Place),
}

/// A comparison, with `Greater` and its kin turned round and `NotEqual` as a negated `Equal`.
#[derive(Clone, Copy, Debug)]
pub struct Test {
    pub ty: Type,
    pub condition: Condition,
    pub negated: bool,
    pub a: Source,
    pub b: Source,
}

impl Test {
    pub fn new(ty: Type, condition: Condition, a: Source, b: Source) -> Self {
        let (condition, negated, a, b) = match condition {
            Condition::NotEqual => (Condition::Equal, true, a, b),
            Condition::Greater => (Condition::Less, false, b, a),
            Condition::GreaterOrEqual => (Condition::LessOrEqual, false, b, a),
            _ => (condition, false, a, b),
        };
        Self {
            ty,
            condition,
            negated,
            a,
            b,
        }
    }

    pub fn negate_if(self, negate: bool) -> Self {
        Self {
            negated: self.negated != negate,
            ..self
        }
    }
}

/// What a float result must be for its instruction to go on to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bound {
    BelowInfinity,
    Finite,
}

#[derive(Clone, Copy, Debug)]
pub struct Access {
    pub ty: Type,
    pub width: Width,
    pub base: Place,
    pub index: Source,
    pub scale: u32,
    pub offset: u32,
    /// The length that the index must be below, and where to go if it is not.
    pub check: Option<(Place, BlockId)>,
}

#[derive(Clone, Copy, Debug)]
pub enum Action {
    Move(Type, Source),
    Unary(Type, Unary, Source),
    Binary(Type, Binary, Source, Source),
    Bounded(Binary, Source, Source, Bound, BlockId),
    /// Goes to the block unless the float's magnitude is below the place, and then applies any operator.
    IfSmaller(Source, Place, BlockId, Option<Unary>),
    Compare(Test),
    Select(Type, Source, Place, Place),
    Math(Math, Source, Place),
    FrameAddress(u32),
    Load(Access),
    Store(Access, Source),
    CopyBytes {
        to: Place,
        from: Place,
        length: Source,
    },
    CompareBytes([Place; 4]),
    FindBytes([Place; 4]),
    FillBytes([Place; 3]),
    HostCall {
        service: u32,
        frame: u32,
        a: Source,
        b: Place,
    },
    Call {
        function: FunctionId,
        frame: u32,
    },
    Count(u32),
    Publish(Place, Place),
    Jump(BlockId),
    JumpIf(Test, BlockId),
    /// Switches on the source, among the targets of this block's end.
    Switch(Source, BlockId),
    Poll {
        interrupted: BlockId,
        next: BlockId,
        work: u32,
    },
    Return(Source),
}

#[derive(Clone, Copy, Debug)]
pub struct Instruction {
    pub action: Action,
    /// Where the result goes besides the accumulator.
    pub to: Option<Place>,
}
