//! A function in static single assignment form, as the passes and the back end see it.

use super::flow::Flow;
use crate::{
    Binary, BlockId, Cell, Condition, FunctionId, Math, Operand, Reach, Type, Unary, Width,
};
use rustc_hash::FxHashMap;
use std::ops::{Index, IndexMut};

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

/// Every address of a load, a store or a run of bytes is below twice the graph's span.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// Constants belong to no block.
    Int(i64),
    /// A float's bits.
    Float(u64),
    /// The frame's address, which is below the span. Belongs to no block either.
    Frame,
    Parameter(Type),
    /// Replaced by another value. None is in use in a finished graph.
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
    /// To, from and a length, whose low byte counts.
    CopyBytes([Value; 3]),
    /// An address and a length, twice.
    CompareBytes([Value; 4]),
    /// The address and the length of the text, and then of what is wanted.
    FindBytes([Value; 4]),
    /// To, a length and a byte.
    FillBytes([Value; 3]),
    HostCall {
        service: u32,
        frame: u32,
        a: Value,
        b: Value,
    },
    Call {
        function: FunctionId,
        frame: u32,
    },
    /// Not zero if the signal is raised.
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
        operands
            .iter_mut()
            .for_each(|operand| **operand = map(**operand));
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

/// How a block picks among its edges.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Exit {
    Jump,
    /// The first edge if the value is not zero, otherwise the second.
    Branch(Value),
    /// The last edge is for an index out of range.
    Switch(Value),
    /// The second edge if the signal is raised.
    Poll,
    Return(Value),
    Finish(Value),
}

impl Exit {
    pub fn operand_mut(&mut self) -> Option<&mut Value> {
        match self {
            Self::Branch(value)
            | Self::Switch(value)
            | Self::Return(value)
            | Self::Finish(value) => Some(value),
            Self::Jump | Self::Poll => None,
        }
    }

    pub fn operand(mut self) -> Option<Value> {
        self.operand_mut().copied()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Edge {
    pub to: BlockId,
    pub arguments: Vec<Value>,
}

#[derive(Clone, Debug)]
pub struct Block {
    pub parameters: Vec<Value>,
    pub body: Vec<Value>,
    pub exit: Exit,
    pub edges: Vec<Edge>,
    pub cold: bool,
}

impl Block {
    pub fn new(cold: bool) -> Self {
        Self {
            parameters: Vec::new(),
            body: Vec::new(),
            exit: Exit::Jump,
            edges: Vec::new(),
            cold,
        }
    }

    /// Always takes this one of its edges.
    pub fn keep_edge(&mut self, edge: usize) {
        self.edges.swap(0, edge);
        self.edges.truncate(1);
        self.exit = Exit::Jump;
    }
}

/// Starts at block 0. Blocks that cannot be reached mean nothing.
pub struct Graph {
    pub blocks: Vec<Block>,
    /// The size of the memory, a power of two.
    pub span: u32,
    nodes: Vec<Node>,
    types: Vec<Type>,
    constants: FxHashMap<Node, Value>,
}

impl Graph {
    pub(super) fn new(blocks: Vec<Block>, span: u32) -> Self {
        Self {
            blocks,
            span,
            nodes: Vec::new(),
            types: Vec::new(),
            constants: FxHashMap::default(),
        }
    }

    pub fn flow(&self) -> Flow {
        Flow::new(
            self.blocks.len(),
            |block| self[block].edges.iter().map(|edge| edge.to),
            |block| self[block].cold,
        )
    }

    pub fn value_count(&self) -> usize {
        self.nodes.len()
    }

    pub fn type_of(&self, value: Value) -> Type {
        self.types[value.index()]
    }

    /// A new value, which the caller puts in a block unless it is a constant.
    pub(super) fn add(&mut self, node: Node) -> Value {
        let value = Value(self.nodes.len() as u32);
        if matches!(node, Node::Int(_) | Node::Float(_) | Node::Frame) {
            let known = *self.constants.entry(node).or_insert(value);
            if known != value {
                return known;
            }
        }
        self.types.push(match node {
            Node::Float(_) | Node::Math(..) => Type::Float,
            Node::Parameter(ty) | Node::Read(ty, _) | Node::Load(Access { ty, .. }) => ty,
            Node::Unary(op, a) => op.result_type(self.type_of(a)),
            Node::Same(a) | Node::Binary(_, a, _) | Node::Select(_, a, _) => self.type_of(a),
            _ => Type::Int,
        });
        self.nodes.push(node);
        value
    }

    pub(super) fn append(&mut self, block: BlockId, node: Node) -> Value {
        let value = self.add(node);
        self[block].body.push(value);
        value
    }

    pub(super) fn add_constant(&mut self, constant: Operand) -> Option<Value> {
        match constant {
            Operand::Int(value) => Some(self.int(value)),
            Operand::Float(value) => Some(self.float(value)),
            Operand::Reg(_) => None,
        }
    }

    pub(super) fn int(&mut self, value: i64) -> Value {
        self.add(Node::Int(value))
    }

    pub(super) fn float(&mut self, value: f64) -> Value {
        self.add(Node::Float(value.to_bits()))
    }

    pub fn constant(&self, value: Value) -> Option<Operand> {
        match self[value] {
            Node::Int(value) => Some(Operand::Int(value)),
            Node::Float(bits) => Some(Operand::Float(f64::from_bits(bits))),
            _ => None,
        }
    }

    /// Whether the value's form shows that it is 0 or 1.
    pub(super) fn is_boolean(&self, value: Value) -> bool {
        fn within(graph: &Graph, value: Value, depth: u32) -> bool {
            let part = |part| depth > 0 && within(graph, part, depth - 1);
            match graph[value] {
                Node::Compare(..) | Node::Int(0 | 1) => true,
                Node::Binary(Binary::And, a, b) => part(a) || part(b),
                Node::Binary(Binary::Or | Binary::Xor, a, b) => part(a) && part(b),
                _ => false,
            }
        }
        within(self, value, 8)
    }

    /// What has replaced `value`, if anything has.
    #[inline]
    pub(super) fn resolve(&self, mut value: Value) -> Value {
        while let Node::Same(other) = self[value] {
            value = other;
        }
        value
    }

    /// The node of `value`, with its operands brought up to date.
    #[inline]
    pub(super) fn refresh(&mut self, value: Value) -> Node {
        let mut node = self[value];
        node.map_operands(|operand| self.resolve(operand));
        self[value] = node;
        node
    }

    /// Brings the operand of a block's exit and the arguments of its edges up to date.
    pub(super) fn refresh_exit(&mut self, block: BlockId) {
        let Block { exit, edges, .. } = &mut self.blocks[block.index()];
        for value in exit
            .operand_mut()
            .into_iter()
            .chain(edges.iter_mut().flat_map(|edge| &mut edge.arguments))
        {
            while let Node::Same(other) = self.nodes[value.index()] {
                *value = other;
            }
        }
    }
}

impl Index<Value> for Graph {
    type Output = Node;

    #[inline]
    fn index(&self, value: Value) -> &Node {
        &self.nodes[value.index()]
    }
}

impl IndexMut<Value> for Graph {
    #[inline]
    fn index_mut(&mut self, value: Value) -> &mut Node {
        &mut self.nodes[value.index()]
    }
}

impl Index<BlockId> for Graph {
    type Output = Block;

    #[inline]
    fn index(&self, block: BlockId) -> &Block {
        &self.blocks[block.index()]
    }
}

impl IndexMut<BlockId> for Graph {
    #[inline]
    fn index_mut(&mut self, block: BlockId) -> &mut Block {
        &mut self.blocks[block.index()]
    }
}

impl std::fmt::Display for Graph {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let name = |value: Value| {
            self.constant(value)
                .map_or(format!("v{}", value.0), |known| known.to_string())
        };
        let list = |values: &[Value]| {
            values
                .iter()
                .map(|&value| name(value))
                .collect::<Vec<_>>()
                .join(", ")
        };
        for id in self.flow().order {
            let block = &self[id];
            writeln!(
                f,
                "{id}({}):{}",
                list(&block.parameters),
                if block.cold { " (cold)" } else { "" }
            )?;
            for &value in &block.body {
                let mut text = format!("{:?}", self[value]);
                self[value].for_each_operand(|operand| {
                    text = text.replace(&format!("{operand:?}"), &name(operand))
                });
                writeln!(f, "    {} = {text}", name(value))?;
            }
            write!(f, "    {:?}", block.exit)?;
            block
                .edges
                .iter()
                .try_for_each(|edge| write!(f, " {}({})", edge.to, list(&edge.arguments)))?;
            writeln!(f)?;
        }
        Ok(())
    }
}
