//! A function in static single assignment form, as the passes and the back end see it.

use super::cfg::{Cfg, EdgeId};
use super::node::{Access, Node, Value};
use crate::{Binary, BlockId, Operand, Type};
use rustc_hash::FxHashMap;
use std::fmt::{self, Display, Formatter};
use std::mem;
use std::ops::{Index, IndexMut};

/// How a block picks among its edges.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Exit {
    Jump,
    /// Takes the first edge if the value is not zero, and otherwise the second.
    Branch(Value),
    /// Takes the edge with this index, or the last edge if the index is out of range.
    Switch(Value),
    /// Takes the second edge if the signal is raised, and otherwise the first.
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

impl Edge {
    /// An edge to a block that has no parameters.
    pub(super) fn plain(to: BlockId) -> Self {
        Self {
            to,
            arguments: Vec::new(),
        }
    }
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

    /// Makes the block always take this one of its edges.
    pub fn keep_edge(&mut self, edge: usize) {
        self.edges.swap(0, edge);
        self.edges.truncate(1);
        self.exit = Exit::Jump;
    }
}

/// A graph starts at block 0. The contents of blocks that cannot be reached mean nothing.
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

    pub fn cfg(&self) -> Cfg {
        Cfg::new(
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

    /// Adds a value, which the caller must put in a block unless it is a constant.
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

    /// Sends an edge to `to` instead, and returns the edge as it was.
    pub(super) fn redirect(&mut self, (from, edge): EdgeId, to: BlockId) -> Edge {
        mem::replace(&mut self[from].edges[edge], Edge::plain(to))
    }

    /// What an edge passes to the parameter at `index`.
    pub(super) fn argument(&self, (from, edge): EdgeId, index: usize) -> Value {
        self[from].edges[edge].arguments[index]
    }

    /// The nodes in a block's body.
    pub fn nodes_of(&self, block: BlockId) -> impl Iterator<Item = Node> {
        self[block].body.iter().map(|&value| self[value])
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

    /// The value that has replaced `value`, or else `value` itself.
    #[inline]
    pub(super) fn resolve(&self, mut value: Value) -> Value {
        while let Node::Same(other) = self[value] {
            value = other;
        }
        value
    }

    /// Resolves the operands of a value's node, and returns that node.
    #[inline]
    pub(super) fn refresh(&mut self, value: Value) -> Node {
        let mut node = self[value];
        node.map_operands(|operand| self.resolve(operand));
        self[value] = node;
        node
    }

    /// Resolves the operand of a block's exit and the arguments of its edges.
    pub(super) fn refresh_exit(&mut self, block: BlockId) {
        let Block { exit, edges, .. } = &mut self.blocks[block.index()];
        let arguments = edges.iter_mut().flat_map(|edge| &mut edge.arguments);
        for value in exit.operand_mut().into_iter().chain(arguments) {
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

impl Display for Graph {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let name = |value: Value| match self.constant(value) {
            Some(constant) => constant.to_string(),
            None => format!("v{}", value.0),
        };
        let list = |values: &[Value]| {
            let names: Vec<_> = values.iter().map(|&value| name(value)).collect();
            names.join(", ")
        };
        for id in self.cfg().order {
            let block = &self[id];
            let cold = if block.cold { " (cold)" } else { "" };
            writeln!(f, "{id}({}):{cold}", list(&block.parameters))?;
            for &value in &block.body {
                let mut text = format!("{:?}", self[value]);
                self[value].for_each_operand(|operand| {
                    text = text.replace(&format!("{operand:?}"), &name(operand))
                });
                writeln!(f, "    {} = {text}", name(value))?;
            }
            write!(f, "    {:?}", block.exit)?;
            for edge in &block.edges {
                write!(f, " {}({})", edge.to, list(&edge.arguments))?;
            }
            writeln!(f)?;
        }
        Ok(())
    }
}
