//! Peels and unrolls loops before the function is in SSA form, while copying a block is simple.

use super::cfg::Cfg;
use super::integral_cells;
use crate::{Block, BlockId, Cell, Function, Op, Terminator};
use rustc_hash::FxHashMap;

/// A longer loop costs too much to compile twice, and gains too little.
const MAX_OPS_PEELED: usize = 300;

/// The reasons why a loop may be worth copying.
#[derive(Clone, Copy)]
pub struct Peeling {
    pub head: BlockId,
    /// Whether the iterations after the first could leave something out.
    pub repeats_work: bool,
    /// Whether it converts floats to integers.
    pub converts: bool,
    /// If it calls nothing and never makes more than a few iterations, this is how many.
    pub iterations: Option<usize>,
}

fn cfg_of(function: &Function) -> Cfg {
    let block = |id: BlockId| &function.blocks[id.index()];
    Cfg::new(
        function.blocks.len(),
        |id| block(id).terminator.successors(),
        |id| block(id).cold,
    )
}

/// Gives each loop a block that runs just before it and nowhere else.
pub fn add_preheaders(function: &mut Function) -> Cfg {
    let cfg = cfg_of(function);
    let count = function.blocks.len();
    for &head in cfg.order.iter().filter(|&&block| cfg.is_head(block)) {
        let outside: Vec<_> = cfg
            .predecessors(head)
            .filter(|&from| !cfg.dominates(head, from))
            .collect();
        if let [only] = outside[..]
            && matches!(
                function.blocks[only.index()].terminator,
                Terminator::Jump(_)
            )
        {
            continue;
        }
        let preheader = BlockId(function.blocks.len() as u32);
        function.blocks.push(Block {
            ops: Vec::new(),
            terminator: Terminator::Jump(head),
            cold: function.blocks[head.index()].cold,
        });
        redirect(function, outside, head, preheader);
    }
    if function.blocks.len() == count {
        cfg
    } else {
        cfg_of(function)
    }
}

/// The innermost loops whose only calls are on cold paths that come back.
pub fn with_only_cold_calls(function: &Function) -> Vec<Peeling> {
    let cfg = cfg_of(function);
    let calls = |head, cold| {
        let blocks = cfg
            .loop_blocks(head)
            .map(|block| &function.blocks[block.index()]);
        let mut ops = blocks
            .filter(|block| block.cold == cold)
            .flat_map(|block| &block.ops);
        ops.any(|op| matches!(op, Op::HostCall { .. } | Op::Call { .. }))
    };
    let heads = cfg
        .innermost_loops()
        .filter(|&head| calls(head, true) && !calls(head, false));
    heads
        .map(|head| Peeling {
            head,
            repeats_work: true,
            converts: false,
            iterations: None,
        })
        .collect()
}

/// Copies the hot blocks of small loops, and lets the originals run the first iteration only. Cold
/// paths come back to the originals, so whatever a copy does not change is constant in it. A loop
/// with few iterations is unrolled instead. Says whether it changed anything.
pub fn peel(function: &mut Function, wanted: &[Peeling]) -> bool {
    if wanted.is_empty() {
        return false;
    }
    let cfg = cfg_of(function);
    let count = function.blocks.len();
    for head in cfg.innermost_loops() {
        let Some(peeling) = wanted.iter().find(|wanted| wanted.head == head) else {
            continue;
        };
        let hot: Vec<_> = cfg
            .loop_blocks(peeling.head)
            .filter(|block| !function.blocks[block.index()].cold)
            .collect();
        let size: usize = hot
            .iter()
            .map(|block| function.blocks[block.index()].ops.len() + 1)
            .sum();
        if hot.first() != Some(&peeling.head) || size > MAX_OPS_PEELED {
            continue;
        }
        if let Some(iterations) = peeling.iterations {
            unroll(function, &cfg, peeling.head, iterations);
            continue;
        }
        let integral = if peeling.converts {
            integral_cells::find(function, &hot)
        } else {
            Vec::new()
        };
        if peeling.repeats_work || !integral.is_empty() {
            copy_loop(function, &hot, &integral);
        }
    }
    function.blocks.len() > count
}

/// Copies blocks, and returns the copy of the first. Edges among them stay among the copies.
fn copy_blocks(function: &mut Function, blocks: &[BlockId]) -> BlockId {
    let first = function.blocks.len() as u32;
    let copies: FxHashMap<_, _> = blocks.iter().copied().zip((first..).map(BlockId)).collect();
    for block in blocks {
        let mut copy = function.blocks[block.index()].clone();
        copy.terminator
            .map_successors(|to| copies.get(&to).copied().unwrap_or(to));
        function.blocks.push(copy);
    }
    BlockId(first)
}

fn redirect(
    function: &mut Function,
    blocks: impl IntoIterator<Item = BlockId>,
    old: BlockId,
    new: BlockId,
) {
    for block in blocks {
        function.blocks[block.index()]
            .terminator
            .map_successors(|to| if to == old { new } else { to });
    }
}

/// `blocks` starts with the head. The originals go on running for as long as a cell in `integral`
/// holds anything but an integer.
fn copy_loop(function: &mut Function, blocks: &[BlockId], integral: &[Cell]) {
    let head = blocks[0];
    let copy = copy_blocks(function, blocks);
    let way_in = integral_cells::add_test(function, integral, copy, head);
    redirect(function, blocks.iter().copied(), head, way_in);
}

/// Gives each iteration its own copy of the loop. Only the first iteration polls.
fn unroll(function: &mut Function, cfg: &Cfg, head: BlockId, iterations: usize) {
    let blocks: Vec<_> = cfg.loop_blocks(head).collect();
    let mut next_iteration = BlockId(function.blocks.len() as u32);
    // The last iteration's back edge leads here, and is never taken.
    function.blocks.push(Block {
        ops: Vec::new(),
        terminator: Terminator::Return(0.into()),
        cold: true,
    });
    for _ in 1..iterations {
        let first = copy_blocks(function, &blocks);
        for (&original, copy) in blocks.iter().zip(&mut function.blocks[first.index()..]) {
            if let Terminator::Poll { next, .. } = copy.terminator
                && cfg
                    .latches(head)
                    .all(|latch| cfg.dominates(original, latch))
            {
                copy.terminator = Terminator::Jump(next);
            }
        }
        let copies = (first.0..function.blocks.len() as u32).map(BlockId);
        redirect(function, copies, first, next_iteration);
        next_iteration = first;
    }
    redirect(function, blocks, head, next_iteration);
}
