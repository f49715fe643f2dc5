//! Moves a write to the exits of a few guards, if only those could see it before it is overwritten.

use super::cfg::{Cfg, EdgeId};
use super::graph::{Block, Graph};
use super::loop_stores::{Content, touches};
use super::node::{Node, Value};
use crate::{BlockId, Cell};
use rustc_hash::{FxHashMap, FxHashSet};

/// A write is moved to at most this many exits, since each gets a copy of it.
const MAX_EXITS: usize = 3;

/// A write on the present straight path that nothing has read.
struct Unseen {
    write: Value,
    cell: Cell,
    value: Value,
    /// How many of the path's exits come before it.
    exits_before: usize,
}

/// Says whether it changed anything.
pub fn sink(graph: &mut Graph, cfg: &Cfg) -> bool {
    let mut unseen: Vec<Unseen> = Vec::new();
    let mut exits: Vec<EdgeId> = Vec::new();
    let mut moved = FxHashSet::default();
    // The block that has been put on each exit, to hold its writes.
    let mut pads = FxHashMap::default();
    let mut previous = None;
    for &block in &cfg.order {
        if graph[block].cold || cfg.loop_of(block).is_none() {
            continue;
        }
        let passed = previous.and_then(|previous| exits_between(graph, cfg, previous, block));
        previous = Some(block);
        match passed {
            Some(passed) => exits.extend(passed),
            None => unseen.clear(),
        }
        unseen.retain(|earlier| exits.len() - earlier.exits_before <= MAX_EXITS);
        for index in 0..graph[block].body.len() {
            let write = graph[block].body[index];
            let node = graph[write];
            for earlier in unseen.extract_if(.., |earlier| touches(node, earlier.cell)) {
                if matches!(node, Node::Write(..) | Node::Forget(_)) {
                    moved.insert(earlier.write);
                    for &exit in &exits[earlier.exits_before..] {
                        let pad = *pads.entry(exit).or_insert_with(|| split(graph, exit));
                        Content::of(graph, earlier.value).write(graph, pad, earlier.cell);
                    }
                }
            }
            if let Node::Write(cell, value) = node {
                unseen.push(Unseen {
                    write,
                    cell,
                    value,
                    exits_before: exits.len(),
                });
            }
        }
    }
    for &block in &cfg.order {
        graph[block].body.retain(|value| !moved.contains(value));
    }
    !moved.is_empty()
}

/// The other edges of `from`, if they are all cold and `to` has no other way in.
fn exits_between(graph: &Graph, cfg: &Cfg, from: BlockId, to: BlockId) -> Option<Vec<EdgeId>> {
    let [(only, onward)] = *cfg.incoming(to) else {
        return None;
    };
    let others = (0..graph[from].edges.len()).filter(|&edge| edge != onward);
    let is_cold = |edge: usize| graph[graph[from].edges[edge].to].cold;
    if only != from || !others.clone().all(is_cold) {
        return None;
    }
    Some(others.map(|edge| (from, edge)).collect())
}

/// Puts a new cold block on an edge.
fn split(graph: &mut Graph, edge: EdgeId) -> BlockId {
    let to = BlockId(graph.blocks.len() as u32);
    let onward = graph.redirect(edge, to);
    graph.blocks.push(Block {
        edges: vec![onward],
        ..Block::new(true)
    });
    to
}
