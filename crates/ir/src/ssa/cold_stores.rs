//! Moves a write that only a few failed guards could see, before it is overwritten, to those guards' exits.

use super::flow::{Entry, Flow};
use super::graph::{Block, Edge, Graph, Node, Value};
use super::loop_stores::{Content, touches};
use crate::{BlockId, Cell};
use rustc_hash::{FxHashMap, FxHashSet};

/// Each gets a copy of the write.
const MAX_EXITS: usize = 3;

/// A write on the present straight path that nothing has looked at.
struct Unseen {
    write: Value,
    cell: Cell,
    value: Value,
    /// How many of the path's exits come before it.
    exits_before: usize,
}

/// Says whether it changed anything.
pub fn sink(graph: &mut Graph, flow: &Flow) -> bool {
    let (mut unseen, mut exits): (Vec<Unseen>, Vec<Entry>) = Default::default();
    let mut moved = FxHashSet::default();
    let mut pads = FxHashMap::default();
    let mut previous = None;
    for &block in &flow.order {
        if graph[block].cold || flow.loop_of(block).is_none() {
            continue;
        }
        match previous
            .replace(block)
            .and_then(|previous| exits_between(graph, flow, previous, block))
        {
            Some(passed) => exits.extend(passed),
            None => unseen.clear(),
        }
        unseen.retain(|earlier| exits.len() - earlier.exits_before <= MAX_EXITS);
        for index in 0..graph[block].body.len() {
            let write = graph[block].body[index];
            let node = graph[graph[block].body[index]];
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
    flow.order
        .iter()
        .for_each(|&block| graph[block].body.retain(|value| !moved.contains(value)));
    !moved.is_empty()
}

/// The other edges of `from`, if they are all cold and `to` has no other way in.
fn exits_between(graph: &Graph, flow: &Flow, from: BlockId, to: BlockId) -> Option<Vec<Entry>> {
    let [(only, onward)] = *flow.entries(to) else {
        return None;
    };
    let others = (0..graph[from].edges.len()).filter(|&edge| edge != onward);
    let is_straight = only == from
        && others
            .clone()
            .all(|edge| graph[graph[from].edges[edge].to].cold);
    is_straight.then(|| others.map(|edge| (from, edge)).collect())
}

/// Puts a new cold block on an edge.
fn split(graph: &mut Graph, (from, edge): Entry) -> BlockId {
    let to = BlockId(graph.blocks.len() as u32);
    let onward = std::mem::replace(
        &mut graph[from].edges[edge],
        Edge {
            to,
            arguments: Vec::new(),
        },
    );
    graph.blocks.push(Block {
        edges: vec![onward],
        ..Block::new(true)
    });
    to
}
