//! What expressions and variables are lowered to.

use hotline_ir::{Cell, Condition, Location, Operand, Slice};
use hotline_runtime::{Arg, Type};
use hotline_syntax::{Name, Scalar, StructureId, Variable};
use smallvec::SmallVec;

/// The result of an expression.
#[derive(Clone, Debug)]
pub(super) enum Lowered {
    Int(Operand),
    /// An integer below 2^52 that is held as a float, as INT gives it. The sign of a zero means
    /// nothing.
    Integral(Operand),
    Float(Operand, Overflow),
    /// An integer or a float, as VAL gives it. `float` has the value in either case.
    Either {
        is_float: Operand,
        int: Operand,
        float: Operand,
    },
    Text(Rope),
    /// A structure of this type, at this address.
    Structure(StructureId, Operand),
}

impl Lowered {
    /// The value's type. One that may be either kind of number counts as a float.
    pub(super) fn ty(&self) -> Type {
        match self {
            Self::Int(_) | Self::Integral(_) => Type::Int,
            Self::Float(..) | Self::Either { .. } => Type::Float,
            Self::Text(_) => Scalar::Text.into(),
            Self::Structure(id, _) => Type::Structure(*id),
        }
    }
}

/// How an overflow on the way to a float would show in it. An infinity survives sums and products,
/// as itself or as a NaN, so that one test of the result can stand for a test after each operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Overflow {
    RuledOut,
    AsPlusInfinity,
    AsEitherInfinity,
}

impl Overflow {
    /// How the overflow would show after the value may have changed its sign.
    pub fn negated(self) -> Self {
        if self == Self::RuledOut {
            self
        } else {
            Self::AsEitherInfinity
        }
    }
}

/// A string, as the slices of memory that make it up.
#[derive(Clone, Debug)]
pub(super) struct Rope {
    pub parts: Vec<Slice>,
    pub length: Operand,
    /// The plain variable whose whole value is the first part.
    first_variable: Option<Name>,
}

impl From<Slice> for Rope {
    fn from(slice: Slice) -> Self {
        Self {
            parts: vec![slice],
            length: slice.length,
            first_variable: None,
        }
    }
}

fn plain_name(variable: &Variable) -> Option<Name> {
    (variable.indices.is_none() && variable.members.is_empty()).then_some(variable.name)
}

impl Rope {
    pub fn read_from(self, variable: &Variable) -> Self {
        Self {
            first_variable: plain_name(variable),
            ..self
        }
    }

    pub fn starts_with(&self, variable: &Variable) -> bool {
        self.first_variable.is_some() && self.first_variable == plain_name(variable)
    }
}

/// A comparison that has not yet been made into a number or a branch.
#[derive(Clone, Copy)]
pub(super) struct Test(pub Condition, pub Operand, pub Operand);

/// A variable, an element or a member.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reference {
    pub ty: Type,
    pub constant: bool,
    pub at: At,
}

impl Reference {
    /// A place that is not a constant, at an address in memory.
    pub fn in_memory(ty: Type, address: Operand) -> Self {
        let at = At::Memory(Location::at(address, 0));
        Self {
            ty,
            constant: false,
            at,
        }
    }
}

/// Where a place is: in a cell, which the optimiser may keep in a register, or in plain memory.
#[derive(Clone, Copy, Debug)]
pub(super) enum At {
    Cell(Cell),
    Memory(Location),
}

pub(super) type Operands = SmallVec<[Operand; 3]>;

/// An array: where its elements are, and how many each dimension has.
#[derive(Clone, Debug)]
pub(super) struct Elements {
    pub address: Operand,
    pub element: Type,
    pub stride: u32,
    pub counts: Operands,
}

/// What a variable in the program's text stands for.
#[derive(Clone, Debug)]
pub(super) enum Bound {
    Place(Reference),
    Array(Elements),
}

/// An evaluated argument.
#[derive(Clone)]
pub(super) enum Given {
    /// An argument that is known while lowering.
    Fixed(Arg),
    Value(Lowered),
    Bound(Bound),
    /// A TAB among the items of a PRINT.
    Column(Operand),
}
