//! Puts a function into SSA form, and replaces reads of cells with values that are already known.
//!
//! Every write still goes to memory, so a cell can be read again where its value is not available.

use super::bits::{Set, Sets};
use super::cfg::Cfg;
use super::graph::{Block, Edge, Exit, Graph};
use super::node::{Access, Node, Value};
use super::variables::{LiveVariables, Variable, Variables, continues};
use crate::{
    Binary, BlockId, Function, Location, Math, Op, Operand, Reg, Slice, Terminator, Type, Width,
};
use rustc_hash::FxHashSet;

/// If more cells than this were carried across a join as values, they would only be spilled.
const MAX_CELLS_CARRIED: usize = 32;

/// A cell that has gone unused for this many operations is read again. Very many long-lived values
/// would make register allocation take quadratic time, and end up on the stack anyway.
const MAX_IDLE_OPS: u32 = 96;

struct Builder<'a> {
    function: &'a Function,
    cfg: &'a Cfg,
    graph: Graph,
    variables: Variables,
    /// The variables that are live at the start of each block.
    live: Sets,
    /// For each loop's head, the variables that the loop's own blocks read.
    read_in_loop: Sets,
    /// The block that is being translated.
    block: BlockId,
    /// The latest value of each register.
    registers: Vec<Value>,
    /// The latest value of each variable that is in `available`.
    values: Vec<Value>,
    /// The set of variables whose values are known here.
    available: Vec<u64>,
    /// How many operations have been translated.
    clock: u32,
    /// The `clock` when each variable was last read or written.
    touched: Vec<u32>,
    /// The parameters of loop heads. Their ranges matter, so they are kept even if they are idle.
    lasting: FxHashSet<Value>,
    /// For each block, the variables that are available at its end and live after it, sorted.
    left: Vec<Vec<(usize, Value)>>,
    /// The variable of each of a block's parameters.
    parameters: Vec<Vec<usize>>,
}

pub fn build(function: &Function, cfg: &Cfg, span: u32) -> Graph {
    let variables = Variables::new(function, cfg);
    let live_variables = variables.liveness(function, cfg);
    let LiveVariables { live, read_in_loop } = live_variables;
    let blocks = function.blocks.iter().map(|block| Block::new(block.cold));
    let mut graph = Graph::new(blocks.collect(), span);
    let zeros = [graph.int(0), graph.float(0.0)];
    let mut builder = Builder {
        function,
        cfg,
        graph,
        block: BlockId(0),
        registers: function
            .types
            .iter()
            .map(|&ty| zeros[ty as usize])
            .collect(),
        values: vec![zeros[0]; variables.count()],
        available: live.empty_set(),
        clock: 0,
        touched: vec![0; variables.count()],
        lasting: FxHashSet::default(),
        left: vec![Vec::new(); function.blocks.len()],
        parameters: vec![Vec::new(); function.blocks.len()],
        variables,
        live,
        read_in_loop,
    };
    for &block in &cfg.order {
        builder.translate(block);
    }
    for &block in &cfg.order {
        builder.pass_arguments(block);
    }
    builder.graph
}

impl Builder<'_> {
    fn translate(&mut self, block: BlockId) {
        self.block = block;
        if !continues(self.cfg, block) {
            self.join();
        }
        let source = &self.function.blocks[block.index()];
        for op in &source.ops {
            self.variables
                .for_each_overwritten(self.function, op, |cells| self.available.put(cells, false));
            self.clock += 1;
            let value = self.op(op);
            if let Some(to) = op.result() {
                self.assign(to, value);
            }
        }
        self.graph[block].exit = self.exit(&source.terminator);
        self.graph[block].edges = source.terminator.successors().map(Edge::plain).collect();
        self.leave(&source.terminator);
    }

    /// Notes that a variable has this value from here on.
    fn hold(&mut self, variable: Option<usize>, value: Value) {
        if let Some(variable) = variable {
            self.available.add(variable);
            self.values[variable] = value;
            self.touched[variable] = self.clock;
        }
    }

    fn is_available(&self, variable: usize) -> bool {
        let value = self.values[variable];
        self.available.has(variable)
            && (self.clock - self.touched[variable] <= MAX_IDLE_OPS
                || !self.variables.is_cell(variable)
                || self.graph.constant(value).is_some()
                || self.lasting.contains(&value))
    }

    fn assign(&mut self, to: Reg, value: Value) {
        self.registers[to.index()] = value;
        self.hold(self.variables.of_register(to), value);
    }

    /// Records the values that the block leaves for the joins that follow it.
    fn leave(&mut self, terminator: &Terminator) {
        let mut wanted: Option<Vec<u64>> = None;
        for next in terminator
            .successors()
            .filter(|&next| !continues(self.cfg, next))
        {
            if self.live.get(next).iter().any(|&word| word != 0) {
                let wanted = wanted.get_or_insert_with(|| self.live.empty_set());
                wanted.unite(self.live.get(next));
            }
        }
        let Some(wanted) = wanted else { return };
        let held = wanted
            .members()
            .filter(|&variable| self.is_available(variable));
        self.left[self.block.index()] = held
            .map(|variable| (variable, self.values[variable]))
            .collect();
    }

    fn left_by(&self, block: BlockId, variable: usize) -> Option<Value> {
        let left = &self.left[block.index()];
        let index = left.binary_search_by_key(&variable, |&(key, _)| key).ok()?;
        Some(left[index].1)
    }

    /// The value of a variable, if all the block's predecessors leave the same one.
    fn agreed(&self, variable: usize) -> Option<Value> {
        let predecessors = self.cfg.predecessors(self.block);
        let mut values = predecessors.map(|from| self.left_by(from, variable));
        let first = values.next().flatten()?;
        values.all(|value| value == Some(first)).then_some(first)
    }

    /// The variables that should be available at the start of the block. If there are too many
    /// cells, those that its loop reads are preferred.
    fn carried(&self) -> Vec<usize> {
        let block = self.block;
        let cold = self.graph[self.block].cold;
        let in_loop = |variable| {
            self.cfg
                .loop_of(block)
                .is_some_and(|head| self.read_in_loop.get(head).has(variable))
        };
        let is_worth_reading = |variable| {
            let is_left_by =
                |from: BlockId| !self.graph[from].cold && self.left_by(from, variable).is_some();
            (self.cfg.is_head(block) && in_loop(variable))
                || self.cfg.predecessors(block).any(is_left_by)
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

    /// Starts a block that does not simply continue the one before it.
    fn join(&mut self) {
        self.available.fill(0);
        for variable in self.carried() {
            let value = self
                .agreed(variable)
                .unwrap_or_else(|| self.parameter(variable));
            match self.variables.get(variable) {
                Variable::Register(reg) => self.assign(reg, value),
                Variable::Cell(..) => {
                    self.available.add(variable);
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
        if self.cfg.is_head(self.block) {
            self.lasting.insert(value);
        }
        self.graph[self.block].parameters.push(value);
        self.parameters[self.block.index()].push(variable);
        value
    }

    /// Gets the value of a variable that is not available at the end of `block`. A register that
    /// was never assigned is 0.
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
            for &(from, edge) in self.cfg.incoming(block) {
                let value = self
                    .left_by(from, variable)
                    .unwrap_or_else(|| self.fetch(from, variable));
                self.graph[from].edges[edge].arguments.push(value);
            }
        }
    }

    fn value(&mut self, operand: Operand) -> Value {
        match operand {
            Operand::Reg(reg) => self.registers[reg.index()],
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

    /// The base seldom changes. Confining it by itself often leaves no need to confine the sum.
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
                let value = match variable {
                    Some(variable) if self.is_available(variable) => self.values[variable],
                    _ => self.append(Node::Read(ty, cell)),
                };
                self.hold(variable, value);
                return value;
            }
            Op::Write { cell, from } => {
                let value = self.value(from);
                let variable = self.variables.of_cell(self.function.type_of(from), cell);
                self.hold(variable, value);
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
            Op::FrameAddress { offset, .. } => {
                let frame = self.graph.add(Node::Frame);
                let offset = self.graph.int(offset.into());
                Node::Binary(Binary::Add, frame, offset)
            }
            Op::Load { to, width, from } => {
                let ty = self.function.type_of(to.into());
                Node::Load(self.access(ty, width, from))
            }
            Op::Store { to, width, from } => {
                let access = self.access(self.function.type_of(from), width, to);
                Node::Store(access, self.value(from))
            }
            Op::CopyBytes { to, from } => {
                let to = self.address(to);
                let address = self.address(from.address);
                Node::CopyBytes([to, address, self.value(from.length)])
            }
            Op::CompareBytes { a, b, .. } => Node::CompareBytes(self.slices(a, b)),
            Op::FindBytes { text, wanted, .. } => Node::FindBytes(self.slices(text, wanted)),
            Op::FillBytes { to, length, byte } => {
                Node::FillBytes([self.address(to), self.value(length), self.value(byte)])
            }
            Op::HostCall {
                number,
                frame,
                a,
                b,
                ..
            } => Node::HostCall {
                number,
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

    fn exit(&mut self, terminator: &Terminator) -> Exit {
        match *terminator {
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
