//! Turns a branch on `And` or `Or` of comparisons into a branch on each.

use super::cfg::Cfg;
use super::graph::{Block, Edge, Exit, Graph};
use super::node::Node;
use crate::{Binary, BlockId};

/// Limits the work on one branch. Shared parts could otherwise make it exponentially long.
const MAX_PARTS: usize = 32;

/// Says whether it split any.
pub fn split(graph: &mut Graph, cfg: &Cfg) -> bool {
    let count = graph.blocks.len();
    let mut pending = Vec::new();
    for &first in &cfg.order {
        pending.push(first);
        for _ in 0..MAX_PARTS {
            let Some(block) = pending.pop() else { break };
            if let Some(second) = split_once(graph, block) {
                pending.extend([second, block]);
            }
        }
        pending.clear();
    }
    graph.blocks.len() > count
}

/// Returns the new block, which tests the second half.
fn split_once(graph: &mut Graph, block: BlockId) -> Option<BlockId> {
    let Exit::Branch(test) = graph[block].exit else {
        return None;
    };
    // `undecided` is the edge on which the first half does not settle the outcome.
    let (a, b, undecided) = match graph[test] {
        Node::Binary(Binary::And, a, b) => (a, b, 0),
        Node::Binary(Binary::Or, a, b) => (a, b, 1),
        _ => return None,
    };
    if !graph.is_boolean(a) || !graph.is_boolean(b) {
        return None;
    }
    let second = BlockId(graph.blocks.len() as u32);
    let edges = graph[block].edges.clone();
    graph.blocks.push(Block {
        exit: Exit::Branch(b),
        edges,
        ..Block::new(graph[block].cold)
    });
    graph[block].exit = Exit::Branch(a);
    graph[block].edges[undecided] = Edge::plain(second);
    Some(second)
}
