//! Removes the writes to cells that nothing can read.

use super::bits::{Liveness, Set};
use super::cells::Cells;
use super::cfg::Cfg;
use super::graph::{Exit, Graph};
use super::node::{Access, Node};
use crate::{Reach, Terminator};
use std::ops::Range;

/// What a node does to a range of cells.
struct Touch {
    cells: Range<usize>,
    /// Whether it may read them. If not, it overwrites them.
    reads: bool,
}

fn touch(cells: &Cells, node: Node) -> Touch {
    let read = |cells| Touch { cells, reads: true };
    let overwrite = |cells| Touch {
        cells,
        reads: false,
    };
    match node {
        Node::Read(_, cell) => read(cells.one(cell)),
        Node::Load(Access {
            reach: Reach::GlobalCells,
            ..
        }) => read(cells.globals()),
        Node::HostCall { .. } | Node::Call { .. } => read(0..cells.count()),
        Node::Write(cell, _) => overwrite(cells.one(cell)),
        Node::Forget(from) => overwrite(cells.frame_from(from)),
        _ => overwrite(0..0),
    }
}

/// The cells that the caller may read after this exit.
fn kept_by(cells: &Cells, exit: Exit) -> Range<usize> {
    match exit {
        Exit::Return(_) => 0..cells.count(),
        Exit::Finish(_) => 0..cells.frame_from(Terminator::KEPT_BY_FINISH).start,
        _ => 0..0,
    }
}

pub fn remove(graph: &mut Graph, cfg: &Cfg) {
    let nodes = cfg.order.iter().flat_map(|&block| graph.nodes_of(block));
    let cells = Cells::new(nodes.filter_map(|node| match node {
        Node::Write(cell, _) => Some(cell),
        _ => None,
    }));
    let mut liveness = Liveness::new(graph.blocks.len(), cells.count());
    for &block in &cfg.order {
        liveness.note(block, kept_by(&cells, graph[block].exit), true);
        for &value in graph[block].body.iter().rev() {
            let touch = touch(&cells, graph[value]);
            liveness.note(block, touch.cells, touch.reads);
        }
    }
    let live_at_start = liveness.solve(cfg, |block| graph[block].edges.iter().map(|edge| edge.to));
    let mut live = live_at_start.empty_set();
    for &block in &cfg.order {
        live.fill(0);
        for edge in &graph[block].edges {
            live.unite(live_at_start.get(edge.to));
        }
        live.put(kept_by(&cells, graph[block].exit), true);
        let mut body = std::mem::take(&mut graph[block].body);
        body.reverse();
        body.retain(|&value| {
            let touch = touch(&cells, graph[value]);
            let dead = matches!(graph[value], Node::Write(..)) && !live.has(touch.cells.start);
            live.put(touch.cells, touch.reads);
            !dead
        });
        body.reverse();
        graph[block].body = body;
    }
}
