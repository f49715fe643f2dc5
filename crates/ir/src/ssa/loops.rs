//! Reshapes a function's loops, before it is in SSA form and copying a block is still simple.

use super::flow::Flow;
use super::whole_cells;
use crate::{Block, BlockId, Cell, Function, Op, Terminator};
use rustc_hash::FxHashMap;

/// A longer loop costs too much to compile twice, and gains too little.
const MAX_OPS_PEELED: usize = 300;

/// Why a loop may be worth having twice.
#[derive(Clone, Copy)]
pub struct Peeling {
    pub head: BlockId,
    /// The rounds after the first could leave something out.
    pub repeats_work: bool,
    /// It converts floats to integers.
    pub converts: bool,
    /// It calls nothing, and never runs more than these few.
    pub rounds: Option<usize>,
}

fn flow_of(function: &Function) -> Flow {
    let block = |id: BlockId| &function.blocks[id.index()];
    Flow::new(
        function.blocks.len(),
        |id| block(id).end.successors(),
        |id| block(id).cold,
    )
}

/// Gives each loop a block that runs just before it and nowhere else.
pub fn add_preheaders(function: &mut Function) -> Flow {
    let flow = flow_of(function);
    let count = function.blocks.len();
    for &head in flow.order.iter().filter(|&&block| flow.is_head(block)) {
        let entries = flow.entries(head).iter().map(|entry| entry.0);
        let outside: Vec<_> = entries
            .filter(|&from| !flow.dominates(head, from))
            .collect();
        if matches!(outside[..], [only] if matches!(function.blocks[only.index()].end, Terminator::Jump(_)))
        {
            continue;
        }
        let preheader = BlockId(function.blocks.len() as u32);
        function.blocks.push(Block {
            ops: Vec::new(),
            end: Terminator::Jump(head),
            cold: function.blocks[head.index()].cold,
        });
        for from in outside {
            function.blocks[from.index()]
                .end
                .map_successors(|to| if to == head { preheader } else { to });
        }
    }
    if function.blocks.len() == count {
        flow
    } else {
        flow_of(function)
    }
}

/// The innermost loops whose only calls are on cold paths that come back.
pub fn rejoined_after_calls(function: &Function) -> Vec<Peeling> {
    let flow = flow_of(function);
    let calls = |head, cold| {
        let blocks = flow
            .loop_blocks(head)
            .map(|block| &function.blocks[block.index()]);
        let mut ops = blocks
            .filter(|block| block.cold == cold)
            .flat_map(|block| &block.ops);
        ops.any(|op| matches!(op, Op::HostCall { .. } | Op::Call { .. }))
    };
    let heads = flow
        .innermost_loops()
        .filter(|&head| calls(head, true) && !calls(head, false));
    heads
        .map(|head| Peeling {
            head,
            repeats_work: true,
            converts: false,
            rounds: None,
        })
        .collect()
}

/// Copies the hot blocks of small loops, and lets the originals run the first round only. Cold paths come
/// back to the originals, so whatever a copy does not change is constant in it. Says whether it did any.
pub fn peel(function: &mut Function, wanted: &[Peeling]) -> bool {
    if wanted.is_empty() {
        return false;
    }
    let flow = flow_of(function);
    let count = function.blocks.len();
    for peeling in flow
        .innermost_loops()
        .filter_map(|head| wanted.iter().find(|wanted| wanted.head == head))
    {
        let hot: Vec<_> = flow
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
        if let Some(rounds) = peeling.rounds {
            unroll(function, &flow, peeling.head, rounds);
            continue;
        }
        let whole = if peeling.converts {
            whole_cells::find(function, &hot)
        } else {
            Vec::new()
        };
        if peeling.repeats_work || !whole.is_empty() {
            copy_loop(function, &hot, &whole);
        }
    }
    function.blocks.len() > count
}

/// Returns the copy of the first block. Edges among the blocks stay among the copies.
fn copy_blocks(function: &mut Function, blocks: &[BlockId]) -> BlockId {
    let first = function.blocks.len() as u32;
    let copies: FxHashMap<_, _> = blocks.iter().copied().zip((first..).map(BlockId)).collect();
    for block in blocks {
        let mut copy = function.blocks[block.index()].clone();
        copy.end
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
            .end
            .map_successors(|to| if to == old { new } else { to });
    }
}

/// `blocks` starts with the head. The originals go on running for as long as a cell in `whole` is not.
fn copy_loop(function: &mut Function, blocks: &[BlockId], whole: &[Cell]) {
    let head = blocks[0];
    let copy = copy_blocks(function, blocks);
    let way_in = whole_cells::add_test(function, whole, copy, head);
    redirect(function, blocks.iter().copied(), head, way_in);
}

/// Gives each round its own copy of the loop. Only the first round polls.
fn unroll(function: &mut Function, flow: &Flow, head: BlockId, rounds: usize) {
    let blocks: Vec<_> = flow.loop_blocks(head).collect();
    let mut next_round = BlockId(function.blocks.len() as u32);
    // The last round never comes here.
    function.blocks.push(Block {
        ops: Vec::new(),
        end: Terminator::Return(0.into()),
        cold: true,
    });
    for _ in 1..rounds {
        let first = copy_blocks(function, &blocks);
        for (&original, copy) in blocks.iter().zip(&mut function.blocks[first.index()..]) {
            if let Terminator::Poll { next, .. } = copy.end
                && flow
                    .latches(head)
                    .all(|latch| flow.dominates(original, latch))
            {
                copy.end = Terminator::Jump(next);
            }
        }
        redirect(
            function,
            (first.0..function.blocks.len() as u32).map(BlockId),
            first,
            next_round,
        );
        next_round = first;
    }
    redirect(function, blocks, head, next_round);
}
