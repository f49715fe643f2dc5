//! Removes the writes to cells that nothing can look at.

use super::bits::{Liveness, Set};
use super::cells::Cells;
use super::flow::Flow;
use super::graph::{Access, Exit, Graph, Node};
use crate::{Reach, Terminator};
use std::ops::Range;

/// The cells that a node may look at, or else that it overwrites, and whether it looks.
fn touched(cells: &Cells, node: Node) -> (Range<usize>, bool) {
    match node {
        Node::Read(_, cell) => (cells.one(cell), true),
        Node::Load(Access {
            reach: Reach::GlobalCells,
            ..
        }) => (cells.globals(), true),
        Node::HostCall { .. } | Node::Call { .. } => (0..cells.count(), true),
        Node::Write(cell, _) => (cells.one(cell), false),
        Node::Forget(from) => (cells.frame_from(from), false),
        _ => (0..0, false),
    }
}

fn kept_by(cells: &Cells, exit: Exit) -> Range<usize> {
    match exit {
        Exit::Return(_) => 0..cells.count(),
        Exit::Finish(_) => 0..cells.frame_from(Terminator::KEPT_BY_FINISH).start,
        _ => 0..0,
    }
}

pub fn remove(graph: &mut Graph, flow: &Flow) {
    let nodes = flow
        .order
        .iter()
        .flat_map(|&block| &graph[block].body)
        .map(|&value| graph[value]);
    let cells = Cells::new(nodes.filter_map(|node| {
        if let Node::Write(cell, _) = node {
            Some(cell)
        } else {
            None
        }
    }));
    let mut liveness = Liveness::new(graph.blocks.len(), cells.count());
    for &block in &flow.order {
        liveness.note(block, kept_by(&cells, graph[block].exit), true);
        for &value in graph[block].body.iter().rev() {
            let (touched, looks) = touched(&cells, graph[value]);
            liveness.note(block, touched, looks);
        }
    }
    let live_at_start = liveness.solve(flow, |block| graph[block].edges.iter().map(|edge| edge.to));
    let mut live = live_at_start.empty_set();
    for &block in &flow.order {
        live.fill(0);
        graph[block]
            .edges
            .iter()
            .for_each(|edge| live.unite(live_at_start.get(edge.to)));
        live.put(kept_by(&cells, graph[block].exit), true);
        let mut body = std::mem::take(&mut graph[block].body);
        body.reverse();
        body.retain(|&value| {
            let (touched, looks) = touched(&cells, graph[value]);
            let dead = matches!(graph[value], Node::Write(..)) && !live.has(touched.start);
            live.put(touched, looks);
            !dead
        });
        body.reverse();
        graph[block].body = body;
    }
}
