//! Reshapes a function's loops, before it is in SSA form and copying a block is still simple.

use super::flow::Flow;
use crate::{Block, BlockId, End, Function, Op};
use rustc_hash::FxHashMap;

/// A longer loop costs too much to compile twice, and gains too little.
const MOST_OPS_PEELED: usize = 300;

fn flow_of(function: &Function) -> Flow {
    let block = |id: BlockId| &function.blocks[id.index()];
    Flow::new(function.blocks.len(), |id| block(id).end.successors(), |id| block(id).cold)
}

/// Gives each loop a block that runs just before it and nowhere else.
pub fn add_preheaders(function: &mut Function) -> Flow {
    let flow = flow_of(function);
    let count = function.blocks.len();
    for &head in flow.order.iter().filter(|&&block| flow.is_head(block)) {
        let entries = flow.entries(head).iter().map(|entry| entry.0);
        let outside: Vec<_> = entries.filter(|&from| !flow.dominates(head, from)).collect();
        if matches!(outside[..], [only] if matches!(function.blocks[only.index()].end, End::Jump(_))) {
            continue;
        }
        let preheader = BlockId(function.blocks.len() as u32);
        function.blocks.push(Block {
            ops: Vec::new(),
            end: End::Jump(head),
            cold: function.blocks[head.index()].cold,
        });
        for from in outside {
            function.blocks[from.index()].end.map_successors(|to| if to == head { preheader } else { to });
        }
    }
    if function.blocks.len() == count { flow } else { flow_of(function) }
}

/// The innermost loops whose only calls are on cold paths that come back.
pub fn rejoined_after_calls(function: &Function) -> Vec<BlockId> {
    let flow = flow_of(function);
    let calls = |head, cold| {
        let blocks = flow.loop_blocks(head).map(|block| &function.blocks[block.index()]);
        let mut ops = blocks.filter(|block| block.cold == cold).flat_map(|block| &block.ops);
        ops.any(|op| matches!(op, Op::Service { .. } | Op::Call { .. }))
    };
    flow.innermost_loops().filter(|&head| calls(head, true) && !calls(head, false)).collect()
}

/// Copies the hot blocks of small loops, and lets the originals run the first round only. Cold paths come
/// back to the originals, so whatever a copy does not change is constant in it. Says whether it did any.
pub fn peel(function: &mut Function, heads: &[BlockId]) -> bool {
    if heads.is_empty() {
        return false;
    }
    let (flow, count) = (flow_of(function), function.blocks.len());
    for head in flow.innermost_loops().filter(|head| heads.contains(head)) {
        let hot: Vec<_> =
            flow.loop_blocks(head).filter(|block| !function.blocks[block.index()].cold).collect();
        let size: usize = hot.iter().map(|block| function.blocks[block.index()].ops.len() + 1).sum();
        if hot.first() == Some(&head) && size <= MOST_OPS_PEELED {
            copy_loop(function, &hot);
        }
    }
    function.blocks.len() > count
}

/// `blocks` starts with the head.
fn copy_loop(function: &mut Function, blocks: &[BlockId]) {
    let first = function.blocks.len() as u32;
    let copies: FxHashMap<_, _> = blocks.iter().copied().zip((first..).map(BlockId)).collect();
    for block in blocks {
        let original = &mut function.blocks[block.index()];
        let mut copy = original.clone();
        copy.end.map_successors(|to| copies.get(&to).copied().unwrap_or(to));
        original.end.map_successors(|to| if to == blocks[0] { BlockId(first) } else { to });
        function.blocks.push(copy);
    }
}
