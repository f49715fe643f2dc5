//! Puts a function into SSA form, and its cells into values.
//!
//! Every write still goes to memory, so a cell can be read again wherever its value is not at hand.

use super::bits::{Set, Sets};
use super::flow::Flow;
use super::graph::{Access, Block, Edge, Exit, Graph, Node, Value};
use super::variables::{Variable, Variables, continues};
use crate::{
    Binary, BlockId, Function, Location, Math, Op, Operand, Reg, Slice, Terminator, Type, Width,
};
use rustc_hash::FxHashSet;

/// More cells than this in values across a join would only be spilled.
const MAX_CELLS_CARRIED: usize = 32;

/// A cell that has gone unused for this many operations is read again. Very many long-lived values would
/// make register allocation take quadratic time, and end up on the stack anyway.
const LONGEST_IDLE: u32 = 96;

struct Builder<'a> {
    function: &'a Function,
    flow: &'a Flow,
    graph: Graph,
    variables: Variables,
    live: Sets,
    read_in_loop: Sets,
    block: BlockId,
    /// The latest value of each register.
    registers: Vec<Value>,
    /// The latest value of each variable that is in `at_hand`.
    values: Vec<Value>,
    at_hand: Vec<u64>,
    /// The operations so far, and how many there were when each variable was last touched.
    clock: u32,
    touched: Vec<u32>,
    /// The parameters of loop heads, which are kept however long they are idle: their ranges matter.
    lasting: FxHashSet<Value>,
    /// For each block, the variables at hand at its end that are wanted, sorted.
    left: Vec<Vec<(usize, Value)>>,
    /// The variable of each of a block's parameters.
    parameters: Vec<Vec<usize>>,
}

pub fn build(function: &Function, flow: &Flow, span: u32) -> Graph {
    let variables = Variables::new(function, flow);
    let (live, read_in_loop) = variables.liveness(function, flow);
    let mut graph = Graph::new(
        function
            .blocks
            .iter()
            .map(|block| Block::new(block.cold))
            .collect(),
        span,
    );
    let zeros = [graph.int(0), graph.float(0.0)];
    let mut builder = Builder {
        function,
        flow,
        graph,
        block: BlockId(0),
        registers: function
            .types
            .iter()
            .map(|&ty| zeros[ty as usize])
            .collect(),
        values: vec![zeros[0]; variables.count()],
        at_hand: live.empty_set(),
        clock: 0,
        touched: vec![0; variables.count()],
        lasting: FxHashSet::default(),
        left: vec![Vec::new(); function.blocks.len()],
        parameters: vec![Vec::new(); function.blocks.len()],
        variables,
        live,
        read_in_loop,
    };
    flow.order
        .iter()
        .for_each(|&block| builder.translate(block));
    flow.order
        .iter()
        .for_each(|&block| builder.pass_arguments(block));
    builder.graph
}

impl Builder<'_> {
    fn translate(&mut self, block: BlockId) {
        self.block = block;
        if !continues(self.flow, block) {
            self.join();
        }
        let source = &self.function.blocks[block.index()];
        for op in &source.ops {
            self.variables
                .for_each_overwritten(self.function, op, |cells| self.at_hand.put(cells, false));
            self.clock += 1;
            let value = self.op(op);
            op.result()
                .into_iter()
                .for_each(|to| self.assign(to, value));
        }
        self.graph[block].exit = self.exit(&source.end);
        self.graph[block].edges = source
            .end
            .successors()
            .map(|to| Edge {
                to,
                arguments: Vec::new(),
            })
            .collect();
        self.leave(&source.end);
    }

    fn hold(&mut self, variable: Option<usize>, value: Value) {
        if let Some(variable) = variable {
            self.at_hand.add(variable);
            self.values[variable] = value;
            self.touched[variable] = self.clock;
        }
    }

    fn is_at_hand(&self, variable: usize) -> bool {
        let value = self.values[variable];
        self.at_hand.has(variable)
            && (self.clock - self.touched[variable] <= LONGEST_IDLE
                || !self.variables.is_cell(variable)
                || self.graph.constant(value).is_some()
                || self.lasting.contains(&value))
    }

    fn assign(&mut self, to: Reg, value: Value) {
        self.registers[to.0 as usize] = value;
        self.hold(self.variables.of_register(to), value);
    }

    fn leave(&mut self, end: &Terminator) {
        let mut wanted: Option<Vec<u64>> = None;
        for next in end.successors().filter(|&next| !continues(self.flow, next)) {
            if self.live.get(next).iter().any(|&word| word != 0) {
                wanted
                    .get_or_insert_with(|| self.live.empty_set())
                    .unite(self.live.get(next));
            }
        }
        let Some(wanted) = wanted else { return };
        let held = wanted
            .members()
            .filter(|&variable| self.is_at_hand(variable));
        self.left[self.block.index()] = held
            .map(|variable| (variable, self.values[variable]))
            .collect();
    }

    fn left_by(&self, block: BlockId, variable: usize) -> Option<Value> {
        let left = &self.left[block.index()];
        left.binary_search_by_key(&variable, |entry| entry.0)
            .ok()
            .map(|index| left[index].1)
    }

    /// The value that every way into the block has for a variable.
    fn agreed(&self, variable: usize) -> Option<Value> {
        let mut values = self
            .flow
            .entries(self.block)
            .iter()
            .map(|&(from, _)| self.left_by(from, variable));
        let first = values.next()??;
        values.all(|value| value == Some(first)).then_some(first)
    }

    /// The variables to have at hand at the start of the block, those of its loop first.
    fn carried(&self) -> Vec<usize> {
        let block = self.block;
        let cold = self.graph[self.block].cold;
        let in_loop = |variable| {
            self.flow
                .loop_of(block)
                .is_some_and(|head| self.read_in_loop.get(head).has(variable))
        };
        let is_worth_reading = |variable| {
            let mut entries = self.flow.entries(block).iter();
            (self.flow.is_head(block) && in_loop(variable))
                || entries.any(|&(from, _)| {
                    !self.graph[from].cold && self.left_by(from, variable).is_some()
                })
        };
        let (mut cells, registers): (Vec<_>, Vec<_>) = self
            .live
            .get(block)
            .members()
            .partition(|&variable| self.variables.is_cell(variable));
        cells.retain(|&cell| self.agreed(cell).is_some() || (!cold && is_worth_reading(cell)));
        if cells.len() > MAX_CELLS_CARRIED {
            cells.sort_by_key(|&cell| !in_loop(cell));
            cells.truncate(MAX_CELLS_CARRIED);
        }
        cells.extend(registers);
        cells
    }

    fn join(&mut self) {
        self.at_hand.fill(0);
        for variable in self.carried() {
            let value = self
                .agreed(variable)
                .unwrap_or_else(|| self.parameter(variable));
            match self.variables.get(variable) {
                Variable::Register(reg) => self.assign(reg, value),
                Variable::Cell(..) => {
                    self.at_hand.add(variable);
                    self.values[variable] = value;
                }
            }
        }
    }

    fn parameter(&mut self, variable: usize) -> Value {
        if self.block.0 == 0 {
            return self.fetch(self.block, variable);
        }
        let ty = match self.variables.get(variable) {
            Variable::Cell(ty, _) => ty,
            Variable::Register(reg) => self.function.type_of(reg.into()),
        };
        let value = self.graph.add(Node::Parameter(ty));
        if self.flow.is_head(self.block) {
            self.lasting.insert(value);
        }
        self.graph[self.block].parameters.push(value);
        self.parameters[self.block.index()].push(variable);
        value
    }

    /// A variable that is not at hand at the end of `block`. A register that was never assigned is 0.
    fn fetch(&mut self, block: BlockId, variable: usize) -> Value {
        match self.variables.get(variable) {
            Variable::Cell(ty, cell) => self.graph.append(block, Node::Read(ty, cell)),
            Variable::Register(reg) if self.function.type_of(reg.into()) == Type::Int => {
                self.graph.int(0)
            }
            Variable::Register(_) => self.graph.float(0.0),
        }
    }

    fn pass_arguments(&mut self, block: BlockId) {
        for variable in std::mem::take(&mut self.parameters[block.index()]) {
            for &(from, edge) in self.flow.entries(block) {
                let value = self
                    .left_by(from, variable)
                    .unwrap_or_else(|| self.fetch(from, variable));
                self.graph[from].edges[edge].arguments.push(value);
            }
        }
    }

    fn value(&mut self, operand: Operand) -> Value {
        match operand {
            Operand::Reg(reg) => self.registers[reg.0 as usize],
            Operand::Int(value) => self.graph.int(value),
            Operand::Float(value) => self.graph.float(value),
        }
    }

    fn append(&mut self, node: Node) -> Value {
        self.graph.append(self.block, node)
    }

    fn add(&mut self, a: Value, b: Value) -> Value {
        if self.graph[b] == Node::Int(0) {
            a
        } else {
            self.append(Node::Binary(Binary::Add, a, b))
        }
    }

    fn confine(&mut self, address: Value) -> Value {
        self.append(Node::Confine(address, self.graph.span * 2))
    }

    fn address(&mut self, operand: Operand) -> Value {
        let address = self.value(operand);
        self.confine(address)
    }

    fn slices(&mut self, a: Slice, b: Slice) -> [Value; 4] {
        [
            self.address(a.address),
            self.value(a.length),
            self.address(b.address),
            self.value(b.length),
        ]
    }

    /// Confining the base by itself, which seldom changes, often leaves no need to confine the sum.
    fn access(&mut self, ty: Type, width: Width, at: Location) -> Access {
        let mut base = self.value(at.base);
        let mut index = self.value(at.index);
        if matches!(at.base, Operand::Reg(_)) {
            base = self.append(Node::Confine(base, self.graph.span + self.graph.span / 4));
        }
        if at.scale != 1 {
            let scale = self.graph.int(at.scale.into());
            index = self.append(Node::Binary(Binary::Multiply, index, scale));
        }
        let sum = self.add(base, index);
        let offset = self.graph.int(at.offset.into());
        let sum = self.add(sum, offset);
        Access {
            ty,
            width,
            reach: at.reach,
            address: self.confine(sum),
        }
    }

    fn op(&mut self, op: &Op) -> Value {
        let node = match *op {
            Op::Move { from, .. } => return self.value(from),
            Op::Read { to, cell } => {
                let ty = self.function.type_of(to.into());
                let variable = self.variables.of_cell(ty, cell);
                let held = variable.filter(|&variable| self.is_at_hand(variable));
                let value = held
                    .map(|held| self.values[held])
                    .unwrap_or_else(|| self.append(Node::Read(ty, cell)));
                self.hold(variable, value);
                return value;
            }
            Op::Write { cell, from } => {
                let value = self.value(from);
                self.hold(
                    self.variables.of_cell(self.function.type_of(from), cell),
                    value,
                );
                Node::Write(cell, value)
            }
            Op::Unary { op, a, .. } => Node::Unary(op, self.value(a)),
            Op::Binary { op, a, b, .. } => Node::Binary(op, self.value(a), self.value(b)),
            Op::Compare {
                condition, a, b, ..
            } => Node::Compare(condition, self.value(a), self.value(b)),
            Op::Select { test, a, b, .. } => {
                Node::Select(self.value(test), self.value(a), self.value(b))
            }
            Op::Math {
                function: function @ Math::One(_),
                a,
                ..
            } => Node::Math(function, self.value(a), self.value(a)),
            Op::Math { function, a, b, .. } => Node::Math(function, self.value(a), self.value(b)),
            Op::FrameAddress { offset, .. } => Node::Binary(
                Binary::Add,
                self.graph.add(Node::Frame),
                self.graph.int(offset.into()),
            ),
            Op::Load { to, width, from } => {
                Node::Load(self.access(self.function.type_of(to.into()), width, from))
            }
            Op::Store { to, width, from } => Node::Store(
                self.access(self.function.type_of(from), width, to),
                self.value(from),
            ),
            Op::CopyBytes { to, from } => Node::CopyBytes([
                self.address(to),
                self.address(from.address),
                self.value(from.length),
            ]),
            Op::CompareBytes { a, b, .. } => Node::CompareBytes(self.slices(a, b)),
            Op::FindBytes { text, wanted, .. } => Node::FindBytes(self.slices(text, wanted)),
            Op::FillBytes { to, length, byte } => {
                Node::FillBytes([self.address(to), self.value(length), self.value(byte)])
            }
            Op::HostCall {
                service,
                frame,
                a,
                b,
                ..
            } => Node::HostCall {
                service,
                frame,
                a: self.value(a),
                b: self.value(b),
            },
            Op::Call {
                function, frame, ..
            } => Node::Call { function, frame },
            Op::Forget { frame_from } => Node::Forget(frame_from),
            Op::Count { address } => Node::Count(address),
            Op::Publish { slot, value } => Node::Publish(self.value(slot), self.value(value)),
        };
        self.append(node)
    }

    fn exit(&mut self, end: &Terminator) -> Exit {
        match *end {
            Terminator::Jump(_) => Exit::Jump,
            Terminator::Branch {
                condition, a, b, ..
            } => {
                let test = Node::Compare(condition, self.value(a), self.value(b));
                Exit::Branch(self.append(test))
            }
            Terminator::Switch { index, .. } => Exit::Switch(self.value(index)),
            Terminator::Poll { .. } => Exit::Poll,
            Terminator::Return(value) => Exit::Return(self.value(value)),
            Terminator::Finish(value) => Exit::Finish(self.value(value)),
        }
    }
}
