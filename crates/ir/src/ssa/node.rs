//! The values of a function in SSA form, and the nodes that define them.

use crate::{Binary, Cell, Condition, FunctionId, Math, Reach, Type, Unary, Width};

/// The index of a node in its graph, which stands for that node's result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(pub u32);

impl Value {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A load or a store, apart from the value stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Access {
    pub ty: Type,
    pub width: Width,
    pub reach: Reach,
    pub address: Value,
}

/// An operation. The address of a load, a store or a run of bytes is below twice the graph's span.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// An integer constant. Constants belong to no block.
    Int(i64),
    /// A float constant, as its bits.
    Float(u64),
    /// The frame's address, which is below the span. Like a constant, it belongs to no block.
    Frame,
    /// A parameter of a block, which takes the place of a phi node.
    Parameter(Type),
    /// This value has been replaced by another. A finished graph uses no such value.
    Same(Value),
    Unary(Unary, Value),
    Binary(Binary, Value, Value),
    /// The upper half of the signed 128-bit product.
    MultiplyHigh(Value, Value),
    Compare(Condition, Value, Value),
    Select(Value, Value, Value),
    Math(Math, Value, Value),
    /// The value if it is below the span, and otherwise any number below the given limit.
    Confine(Value, u32),
    Read(Type, Cell),
    Write(Cell, Value),
    Load(Access),
    Store(Access, Value),
    /// The operands are the destination, the source and a length, of which the low byte counts.
    CopyBytes([Value; 3]),
    /// The operands are the address and the length of one run of bytes, and then of the other.
    CompareBytes([Value; 4]),
    /// The operands are the address and the length of the text, and then of what is wanted.
    FindBytes([Value; 4]),
    /// The operands are the destination, a length and a byte.
    FillBytes([Value; 3]),
    HostCall {
        number: u32,
        frame: u32,
        a: Value,
        b: Value,
    },
    Call {
        function: FunctionId,
        frame: u32,
    },
    /// Gives a value that is not zero if the signal is raised.
    PendingInterrupts,
    Forget(u32),
    Count(u32),
    Publish(Value, Value),
}

impl Node {
    #[inline]
    pub fn map_operands(&mut self, mut map: impl FnMut(Value) -> Value) {
        let operands: &mut [&mut Value] = match self {
            Self::Same(a)
            | Self::Unary(_, a)
            | Self::Confine(a, _)
            | Self::Write(_, a)
            | Self::Load(Access { address: a, .. }) => &mut [a],
            Self::Binary(_, a, b)
            | Self::MultiplyHigh(a, b)
            | Self::Compare(_, a, b)
            | Self::Math(_, a, b)
            | Self::Store(Access { address: a, .. }, b)
            | Self::HostCall { a, b, .. }
            | Self::Publish(a, b) => &mut [a, b],
            Self::Select(a, b, c) | Self::CopyBytes([a, b, c]) | Self::FillBytes([a, b, c]) => {
                &mut [a, b, c]
            }
            Self::CompareBytes([a, b, c, d]) | Self::FindBytes([a, b, c, d]) => &mut [a, b, c, d],
            _ => &mut [],
        };
        for operand in operands {
            **operand = map(**operand);
        }
    }

    #[inline]
    pub fn for_each_operand(mut self, mut visit: impl FnMut(Value)) {
        self.map_operands(|operand| {
            visit(operand);
            operand
        });
    }

    /// Whether the result depends on the operands alone, so that it can be computed anywhere.
    pub fn is_pure(self) -> bool {
        use Node::{Binary, Compare, Confine, Math, MultiplyHigh, Select, Unary};
        matches!(
            self,
            Unary(..)
                | Binary(..)
                | MultiplyHigh(..)
                | Compare(..)
                | Select(..)
                | Math(..)
                | Confine(..)
        )
    }

    /// Whether it must stay even if nothing uses its result.
    pub fn has_effect(self) -> bool {
        self.changes_memory()
            || matches!(
                self,
                Self::Write(..) | Self::Forget(_) | Self::Count(_) | Self::Publish(..)
            )
    }

    /// Whether it may change memory that holds no cell.
    pub fn changes_memory(self) -> bool {
        use Node::{Call, CopyBytes, FillBytes, HostCall, Store};
        matches!(
            self,
            Store(..) | CopyBytes(_) | FillBytes(_) | HostCall { .. } | Call { .. }
        )
    }
}
