//! Instructions as they are before encoding, while the translator can still fuse and patch them.

use crate::masks::CELL_MASK;
use hotline_ir::{Binary, BlockId, Cell, Condition, FunctionId, Math, Type, Unary, Width};

/// Where a value is kept: a byte offset, with a tag in its low bits that says from which base.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ValuePlace(pub u32);

impl ValuePlace {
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

    /// The place of register or constant number `index`, as `base` says.
    pub fn item(base: u32, index: usize) -> Self {
        let offset = u32::try_from(index * 8).expect("a function of reasonable size");
        Self(offset | base)
    }

    #[inline(always)]
    pub fn base(self) -> u32 {
        self.0 & 3
    }
}

/// Where an instruction takes a value from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    Accumulator,
    Place(ValuePlace),
}

/// A comparison. `Greater` and `GreaterOrEqual` become `Less` and `LessOrEqual` with the inputs
/// swapped, and `NotEqual` becomes a negated `Equal`.
#[derive(Clone, Copy, Debug)]
pub struct Test {
    pub ty: Type,
    pub condition: Condition,
    pub negated: bool,
    pub a: Input,
    pub b: Input,
}

impl Test {
    pub fn new(ty: Type, condition: Condition, a: Input, b: Input) -> Self {
        let test = Self {
            ty,
            condition,
            negated: false,
            a,
            b,
        };
        let swapped = Self { a: b, b: a, ..test };
        match condition {
            Condition::NotEqual => Self {
                condition: Condition::Equal,
                negated: true,
                ..test
            },
            Condition::Greater => Self {
                condition: Condition::Less,
                ..swapped
            },
            Condition::GreaterOrEqual => Self {
                condition: Condition::LessOrEqual,
                ..swapped
            },
            _ => test,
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

/// A load or a store at `base + index * scale + offset`.
#[derive(Clone, Copy, Debug)]
pub struct Access {
    pub ty: Type,
    pub width: Width,
    pub base: ValuePlace,
    pub index: Input,
    pub scale: u32,
    pub offset: u32,
    /// The length that the index must be below, and where to go if it is not.
    pub check: Option<(ValuePlace, BlockId)>,
}

/// What an instruction does. Most actions match an `Op` or a `Terminator`; the others are fused.
#[derive(Clone, Copy, Debug)]
pub enum Action {
    Move(Type, Input),
    Unary(Type, Unary, Input),
    Binary(Type, Binary, Input, Input),
    /// Float arithmetic that goes to the block unless its result is within the bound.
    Bounded(Binary, Input, Input, Bound, BlockId),
    /// Goes to the block unless the float's magnitude is less than the value in the place.
    /// Otherwise it applies the operator to the float, if there is one.
    IfSmaller(Input, ValuePlace, BlockId, Option<Unary>),
    Compare(Test),
    Select(Type, Input, ValuePlace, ValuePlace),
    Math(Math, Input, ValuePlace),
    FrameAddress(u32),
    Load(Access),
    Store(Access, Input),
    CopyBytes {
        to: ValuePlace,
        from: ValuePlace,
        length: Input,
    },
    CompareBytes([ValuePlace; 4]),
    FindBytes([ValuePlace; 4]),
    FillBytes([ValuePlace; 3]),
    HostCall {
        number: u32,
        frame: u32,
        a: Input,
        b: ValuePlace,
    },
    Call {
        function: FunctionId,
        frame: u32,
    },
    Count(u32),
    Publish(ValuePlace, ValuePlace),
    Jump(BlockId),
    JumpIf(Test, BlockId),
    /// Switches on the input, among the targets of this block's terminator.
    Switch(Input, BlockId),
    Poll {
        interrupted: BlockId,
        next: BlockId,
        work: u32,
    },
    Return(Input),
}

#[derive(Clone, Copy, Debug)]
pub struct Instruction {
    pub action: Action,
    /// Where the result goes besides the accumulator.
    pub to: Option<ValuePlace>,
}
