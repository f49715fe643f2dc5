//! Chains blocks into traces, which are entered only at the top, and finds the registers that are
//! used in only one trace.

use hotline_ir::{BlockId, Function, Operand, Terminator};

#[derive(Clone, Copy, Default)]
pub struct RegisterUse {
    /// The number, from 1, of the trace that first mentions it.
    trace: u32,
    /// Whether it is assigned twice, or mentioned in two traces.
    pub shared: bool,
    pub uses: u32,
}

#[derive(Clone, Copy, Default)]
struct BlockUse {
    predecessors: u32,
    placed: bool,
}

#[derive(Clone, Copy)]
pub struct PlacedBlock {
    pub id: BlockId,
    pub starts_trace: bool,
}

pub struct Traces {
    /// The blocks that can be reached, in the order of their code.
    pub order: Vec<PlacedBlock>,
    pub registers: Vec<RegisterUse>,
}

/// Empty blocks may form a cycle, so a jump is followed through no more than this many.
const MAX_EMPTY_BLOCKS: usize = 8;

/// Where a jump to `block` ends up, past empty blocks.
pub fn destination(function: &Function, mut block: BlockId) -> BlockId {
    for _ in 0..MAX_EMPTY_BLOCKS {
        let contents = &function.blocks[block.index()];
        match contents.terminator {
            Terminator::Jump(next) if contents.ops.is_empty() => block = next,
            _ => break,
        }
    }
    block
}

impl Traces {
    pub fn new(function: &Function) -> Self {
        let order = lay_out(function);
        let mut registers = vec![RegisterUse::default(); function.types.len()];
        let mut trace = 0;
        for placed in &order {
            trace += u32::from(placed.starts_trace);
            let block = &function.blocks[placed.id.index()];
            for op in &block.ops {
                op.for_each_operand(|operand| note_use(&mut registers, operand, trace));
                if let Some(to) = op.result() {
                    let register = &mut registers[to.index()];
                    register.shared |= register.trace != 0;
                    register.trace = trace;
                }
            }
            block
                .terminator
                .for_each_operand(|operand| note_use(&mut registers, operand, trace));
        }
        Self { order, registers }
    }
}

fn note_use(registers: &mut [RegisterUse], operand: Operand, trace: u32) {
    if let Operand::Reg(reg) = operand {
        let register = &mut registers[reg.index()];
        register.shared |= register.trace != trace;
        register.uses += 1;
    }
}

fn successors(function: &Function, block: BlockId) -> impl Iterator<Item = BlockId> {
    function.blocks[block.index()]
        .terminator
        .successors()
        .map(|next| destination(function, next))
}

/// Counts the edges into each block that can be reached.
fn count_predecessors(function: &Function) -> Vec<BlockUse> {
    let mut blocks = vec![BlockUse::default(); function.blocks.len()];
    let mut pending = vec![BlockId(0)];
    blocks[0].predecessors = 1;
    while let Some(block) = pending.pop() {
        for next in successors(function, block) {
            blocks[next.index()].predecessors += 1;
            if blocks[next.index()].predecessors == 1 {
                pending.push(next);
            }
        }
    }
    blocks
}

/// Orders the blocks, hot ones first. Each is followed by a successor if one is left, and for
/// choice by one that has no other predecessor, since that continues the trace.
fn lay_out(function: &Function) -> Vec<PlacedBlock> {
    let mut blocks = count_predecessors(function);
    let mut order = Vec::with_capacity(blocks.len());
    let is_cold = |block: BlockId| function.blocks[block.index()].cold;
    for cold_too in [false, true] {
        for first in (0..blocks.len() as u32).map(BlockId) {
            let BlockUse {
                predecessors,
                placed,
            } = blocks[first.index()];
            let wanted =
                predecessors > 0 && !placed && (cold_too || first.0 == 0 || !is_cold(first));
            if !wanted {
                continue;
            }
            let mut next = Some(PlacedBlock {
                id: first,
                starts_trace: true,
            });
            while let Some(block) = next {
                order.push(block);
                blocks[block.id.index()].placed = true;
                next = successors(function, block.id)
                    .filter(|&id| !blocks[id.index()].placed && (cold_too || !is_cold(id)))
                    .map(|id| PlacedBlock {
                        id,
                        starts_trace: blocks[id.index()].predecessors > 1,
                    })
                    .min_by_key(|successor| successor.starts_trace);
            }
        }
    }
    order
}
