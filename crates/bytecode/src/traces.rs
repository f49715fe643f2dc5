//! Chains blocks into traces, which are entered only at the top, and finds the registers that never
//! leave theirs.

use hotline_ir::{BlockId, Function, Operand, Terminator};

#[derive(Clone, Copy, Default)]
pub struct RegisterUse {
    /// The number, from 1, of the trace that first mentions it.
    trace: u32,
    /// Assigned twice, or mentioned in two traces.
    pub shared: bool,
    pub uses: u32,
}

#[derive(Clone, Copy, Default)]
struct BlockUse {
    entries: u32,
    placed: bool,
}

pub struct Traces {
    /// The blocks in the order of their code, each with whether it starts a trace.
    pub order: Vec<(BlockId, bool)>,
    pub registers: Vec<RegisterUse>,
}

/// Where a jump to `block` ends up, past empty blocks.
pub fn destination(function: &Function, mut block: BlockId) -> BlockId {
    for _ in 0..8 {
        match &function.blocks[block.0 as usize] {
            hotline_ir::Block {
                ops,
                end: Terminator::Jump(next),
                ..
            } if ops.is_empty() => block = *next,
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
        for &(block, starts) in &order {
            trace += u32::from(starts);
            let block = &function.blocks[block.0 as usize];
            for op in &block.ops {
                op.for_each_operand(|operand| note_use(&mut registers, operand, trace));
                if let Some(to) = op.result() {
                    let register = &mut registers[to.0 as usize];
                    register.shared |= register.trace != 0;
                    register.trace = trace;
                }
            }
            block
                .end
                .for_each_operand(|operand| note_use(&mut registers, operand, trace));
        }
        Self { order, registers }
    }
}

fn note_use(registers: &mut [RegisterUse], operand: Operand, trace: u32) {
    if let Operand::Reg(reg) = operand {
        let register = &mut registers[reg.0 as usize];
        register.shared |= register.trace != trace;
        register.uses += 1;
    }
}

fn successors(function: &Function, block: BlockId) -> impl Iterator<Item = BlockId> {
    function.blocks[block.0 as usize]
        .end
        .successors()
        .map(|next| destination(function, next))
}

/// Counts the edges into each block that can be reached.
fn count_entries(function: &Function) -> Vec<BlockUse> {
    let mut blocks = vec![BlockUse::default(); function.blocks.len()];
    let mut pending = vec![BlockId(0)];
    blocks[0].entries = 1;
    while let Some(block) = pending.pop() {
        for next in successors(function, block) {
            blocks[next.0 as usize].entries += 1;
            if blocks[next.0 as usize].entries == 1 {
                pending.push(next);
            }
        }
    }
    blocks
}

fn lay_out(function: &Function) -> Vec<(BlockId, bool)> {
    let mut blocks = count_entries(function);
    let mut order = Vec::with_capacity(blocks.len());
    let is_cold = |block: BlockId| function.blocks[block.0 as usize].cold;
    for cold_too in [false, true] {
        for first in (0..blocks.len() as u32).map(BlockId) {
            let BlockUse { entries, placed } = blocks[first.0 as usize];
            let wanted = entries > 0 && !placed && (cold_too || first.0 == 0 || !is_cold(first));
            let mut next = wanted.then_some((first, true));
            while let Some((block, starts)) = next {
                order.push((block, starts));
                blocks[block.0 as usize].placed = true;
                next = successors(function, block)
                    .filter(|&next| !blocks[next.0 as usize].placed && (cold_too || !is_cold(next)))
                    .map(|next| (next, blocks[next.0 as usize].entries > 1))
                    .min_by_key(|&(_, starts)| starts);
            }
        }
    }
    order
}
