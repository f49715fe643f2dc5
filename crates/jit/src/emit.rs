//! Writes an optimised graph as a Cranelift function: its blocks, branches and calls.

use crate::constants::LoopConstants;
use crate::trampolines::host_call_trampoline;
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I32, I64};
use cranelift_codegen::ir::{
    self as clif, AbiParam, BlockArg, InstBuilder, MemFlagsData, Signature,
};
use cranelift_codegen::isa::CallConv;
use hotline_bytecode::ADDRESS_MASK;
use hotline_ir::ssa::{Cfg, Edge, Exit, Graph, Node, Value};
use hotline_ir::{BlockId, FunctionId, Math, Type};
use hotline_memory::Signal;
use rustc_hash::FxHashMap;
use std::mem::offset_of;

/// The flags for the slots and the signal, which are always mapped and aligned.
const TRUSTED: MemFlagsData = MemFlagsData::trusted();

/// The host addresses that are built into a function's code.
pub struct Addresses {
    pub trampolines: usize,
    pub signal: usize,
    /// The slot of each function that it calls.
    pub slots: FxHashMap<FunctionId, usize>,
}

pub struct Emitter<'a> {
    pub graph: &'a Graph,
    pub cursor: FuncCursor<'a>,
    /// The pointer to address 0 of the memory.
    pub memory: clif::Value,
    /// The frame's address in the memory.
    pub frame: clif::Value,
    /// The sum of `memory` and `frame`.
    pub frame_pointer: clif::Value,
    pub constants: LoopConstants,
    cfg: Cfg,
    addresses: &'a Addresses,
    convention: CallConv,
    blocks: Vec<Option<clif::Block>>,
    values: Vec<Option<clif::Value>>,
    /// The signatures imported so far, by the type and the number of their arguments.
    signatures: Vec<((clif::Type, usize), clif::SigRef)>,
    /// The epilogue that all cold blocks share.
    cold_return: Option<clif::Block>,
}

/// Ranks a block's successors: the least should be laid out straight after it. The fields are
/// compared in order.
#[derive(PartialEq, PartialOrd)]
struct Distance {
    is_cold: bool,
    leaves_loop: bool,
    is_not_next: bool,
}

pub fn clif_type(ty: Type) -> clif::Type {
    if ty == Type::Int { I64 } else { F64 }
}

fn signature(convention: CallConv, ty: clif::Type, arguments: usize) -> Signature {
    Signature {
        params: vec![AbiParam::new(ty); arguments],
        returns: vec![AbiParam::new(ty)],
        call_conv: convention,
    }
}

pub fn emit(
    graph: &Graph,
    addresses: &Addresses,
    convention: CallConv,
    function: &mut clif::Function,
) {
    function.signature = signature(convention, I64, 2);
    let mut cursor = FuncCursor::new(function);
    let entry = cursor.func.dfg.make_block();
    let [memory, frame] = [I64; 2].map(|ty| cursor.func.dfg.append_block_param(entry, ty));
    cursor.insert_block(entry);
    let frame_pointer = cursor.ins().iadd(memory, frame);
    let cfg = graph.cfg();
    let mut emitter = Emitter {
        graph,
        cursor,
        memory,
        frame,
        frame_pointer,
        constants: LoopConstants::new(graph, &cfg),
        cfg,
        addresses,
        convention,
        blocks: vec![None; graph.blocks.len()],
        values: vec![None; graph.value_count()],
        signatures: Vec::new(),
        cold_return: None,
    };
    for position in 0..emitter.cfg.order.len() {
        emitter.block(emitter.cfg.order[position]);
    }
    emitter.finish();
}

impl Emitter<'_> {
    fn label(&mut self, id: BlockId) -> clif::Block {
        *self.blocks[id.index()].get_or_insert_with(|| self.cursor.func.dfg.make_block())
    }

    fn start(&mut self, block: clif::Block, cold: bool) {
        self.cursor.func.layout.append_block(block);
        self.cursor.goto_bottom(block);
        if cold {
            self.cursor.func.layout.set_cold(block);
        }
    }

    fn block(&mut self, id: BlockId) {
        let block = &self.graph[id];
        if id.0 != 0 {
            let label = self.label(id);
            self.start(label, block.cold);
            for &parameter in &block.parameters {
                let ty = clif_type(self.graph.type_of(parameter));
                let value = self.cursor.func.dfg.append_block_param(label, ty);
                self.values[parameter.index()] = Some(value);
            }
        }
        let head = if block.cold {
            None
        } else {
            self.cfg.loop_of(id)
        };
        self.constants.enter(head);
        for &value in &block.body {
            self.values[value.index()] = self.node(self.graph[value]);
        }
        self.exit(id);
    }

    fn finish(mut self) {
        if let Some(block) = self.cold_return {
            self.start(block, true);
            let result = self.cursor.func.dfg.append_block_param(block, I64);
            self.cursor.ins().return_(&[result]);
        }
    }

    pub fn int(&mut self, number: i64) -> clif::Value {
        self.constants
            .get(&mut self.cursor, Type::Int, number as u64)
    }

    pub fn float(&mut self, bits: u64) -> clif::Value {
        self.constants.get(&mut self.cursor, Type::Float, bits)
    }

    /// Constants and comparisons are made afresh for each use, so that they can be fused with it.
    pub fn value(&mut self, value: Value) -> clif::Value {
        match self.graph[value] {
            Node::Int(number) => self.int(number),
            Node::Float(bits) => self.float(bits),
            Node::Frame => self.frame,
            Node::Compare(..) => {
                let holds = self.test(value, false);
                self.cursor.ins().uextend(I64, holds)
            }
            _ => self.values[value.index()].expect("a value is defined before its uses"),
        }
    }

    fn node(&mut self, node: Node) -> Option<clif::Value> {
        match node {
            Node::Math(function, a, b) => {
                let arguments = [self.value(a), self.value(b)];
                let count = match function {
                    Math::One(_) => 1,
                    Math::Two(_) => 2,
                };
                Some(self.call_address(function.address(), &arguments[..count]))
            }
            Node::HostCall {
                number,
                frame,
                a,
                b,
            } => {
                let trampolines = self.int(self.addresses.trampolines as i64);
                let number = self.int(number.into());
                let frame = self.cursor.ins().iadd_imm_s(self.frame, i64::from(frame));
                let arguments = [trampolines, number, frame, self.value(a), self.value(b)];
                Some(self.call_address(host_call_trampoline as *const () as usize, &arguments))
            }
            Node::Call { function, frame } => Some(self.call_function(function, frame)),
            Node::Publish(slot, value) => {
                self.publish(slot, value);
                None
            }
            Node::PendingInterrupts => {
                let pending = self.pending();
                Some(self.cursor.ins().uextend(I64, pending))
            }
            Node::Forget(_) | Node::Compare(..) => None,
            _ if node.is_pure() => Some(self.arithmetic(node)),
            _ => self.memory_operation(node),
        }
    }

    /// Calls a function whose arguments and result all have one type.
    pub fn call_address(&mut self, address: usize, arguments: &[clif::Value]) -> clif::Value {
        let callee = self.int(address as i64);
        self.call(callee, arguments)
    }

    fn call(&mut self, callee: clif::Value, arguments: &[clif::Value]) -> clif::Value {
        let ty = self.cursor.func.dfg.value_type(arguments[0]);
        let reference = self.import_signature(ty, arguments.len());
        let call = self
            .cursor
            .ins()
            .call_indirect(reference, callee, arguments);
        self.cursor.func.dfg.first_result(call)
    }

    fn import_signature(&mut self, ty: clif::Type, arguments: usize) -> clif::SigRef {
        let key = (ty, arguments);
        if let Some(&(_, known)) = self.signatures.iter().find(|(other, _)| *other == key) {
            return known;
        }
        let signature = signature(self.convention, ty, arguments);
        let reference = self.cursor.func.import_signature(signature);
        self.signatures.push((key, reference));
        reference
    }

    /// Calls through the function's slot, whose first field is the entry point.
    fn call_function(&mut self, function: FunctionId, offset: u32) -> clif::Value {
        let frame = self.cursor.ins().iadd_imm_s(self.frame, i64::from(offset));
        let frame = self.cursor.ins().band_imm_s(frame, i64::from(ADDRESS_MASK));
        let slot = self.int(self.addresses.slots[&function] as i64);
        let entry = self.cursor.ins().load(I64, TRUSTED, slot, 0);
        self.call(entry, &[self.memory, frame, slot])
    }

    /// Loads the signal's pending interrupts.
    fn pending(&mut self) -> clif::Value {
        let pending = self.int((self.addresses.signal + offset_of!(Signal, pending)) as i64);
        self.cursor.ins().load(I32, TRUSTED, pending, 0)
    }

    fn publish(&mut self, slot: Value, value: Value) {
        let slot = self.value(slot);
        let value = self.value(value);
        let last = self.int(Signal::PUBLISHED_SLOTS as i64 - 1);
        let slot = self.cursor.ins().umin(slot, last);
        let offset = self.cursor.ins().ishl_imm_s(slot, 2);
        let slots = self.int((self.addresses.signal + offset_of!(Signal, published)) as i64);
        let address = self.cursor.ins().iadd(slots, offset);
        self.cursor.ins().istore32(TRUSTED, value, address, 0);
    }

    fn edge(&mut self, edge: &Edge) -> (clif::Block, Vec<BlockArg>) {
        let label = self.label(edge.to);
        let arguments = edge.arguments.iter();
        let arguments = arguments.map(|&argument| self.value(argument).into());
        (label, arguments.collect())
    }

    fn exit(&mut self, id: BlockId) {
        let block = &self.graph[id];
        match block.exit {
            Exit::Jump => {
                let (to, arguments) = self.edge(&block.edges[0]);
                let jump = self.cursor.ins().jump(to, &arguments);
                if self.cfg.dominator(block.edges[0].to) == id {
                    self.constants.note_way_in(block.edges[0].to, jump);
                }
            }
            Exit::Branch(test) => {
                let then = &block.edges[0];
                let otherwise = &block.edges[1];
                // Cranelift lays the second target out first.
                let swap = self.distance(id, then.to) < self.distance(id, otherwise.to)
                    && !self.graph[otherwise.to].cold
                    && self.can_negate(test);
                if swap {
                    self.branch(otherwise, then, |this| this.test(test, true));
                } else {
                    self.branch(then, otherwise, |this| this.test(test, false));
                }
            }
            Exit::Poll => self.branch(&block.edges[1], &block.edges[0], Self::pending),
            Exit::Switch(index) => self.switch(index, &block.edges),
            Exit::Return(value) | Exit::Finish(value) => {
                let value = self.value(value);
                if block.cold {
                    let epilogue = *self
                        .cold_return
                        .get_or_insert_with(|| self.cursor.func.dfg.make_block());
                    self.cursor.ins().jump(epilogue, &[value.into()]);
                } else {
                    self.cursor.ins().return_(&[value]);
                }
            }
        }
    }

    fn distance(&self, from: BlockId, to: BlockId) -> Distance {
        Distance {
            is_cold: self.graph[to].cold,
            leaves_loop: self.cfg.leaves_loop(from, to),
            is_not_next: self.cfg.position(to) != self.cfg.position(from) + 1,
        }
    }

    fn branch(
        &mut self,
        then: &Edge,
        otherwise: &Edge,
        test: impl FnOnce(&mut Self) -> clif::Value,
    ) {
        let (then, then_arguments) = self.edge(then);
        let (otherwise, otherwise_arguments) = self.edge(otherwise);
        let test = test(self);
        self.cursor
            .ins()
            .brif(test, then, &then_arguments, otherwise, &otherwise_arguments);
    }

    fn switch(&mut self, index: Value, edges: &[Edge]) {
        let index = self.value(index);
        let cases = self.int(edges.len() as i64 - 1);
        let in_range = self
            .cursor
            .ins()
            .icmp(IntCC::UnsignedLessThan, index, cases);
        let index = self.cursor.ins().select(in_range, index, cases);
        let index = self.cursor.ins().ireduce(I32, index);
        let mut targets = Vec::with_capacity(edges.len());
        for edge in edges {
            let (block, arguments) = self.edge(edge);
            targets.push(self.cursor.func.dfg.block_call(block, &arguments));
        }
        let otherwise = targets
            .pop()
            .expect("a switch has an edge for other indexes");
        let table = clif::JumpTableData::new(otherwise, &targets);
        let table = self.cursor.func.create_jump_table(table);
        self.cursor.ins().br_table(index, table);
    }
}
