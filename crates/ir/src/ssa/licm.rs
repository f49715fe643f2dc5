//! Loop-invariant code motion: moves pure values out of the loops that do not change them.

use super::cfg::Cfg;
use super::graph::Graph;
use super::homes::Homes;
use super::node::Node;
use crate::{Binary, BlockId, Type};

/// Whether every iteration of the loop at `head` runs `block`, unless it ends on a cold path.
pub fn runs_every_iteration(graph: &Graph, cfg: &Cfg, block: BlockId, head: BlockId) -> bool {
    cfg.latches(head)
        .all(|latch| graph[latch].cold || cfg.dominates(block, latch))
}

/// Whether a node costs too much to be computed ahead of a loop that might not need it.
fn is_costly(graph: &Graph, node: Node) -> bool {
    match node {
        Node::Binary(Binary::Divide | Binary::Remainder, a, _) => graph.type_of(a) == Type::Int,
        _ => matches!(node, Node::Math(..)),
    }
}

pub fn hoist(graph: &mut Graph, cfg: &Cfg) {
    let mut homes = Homes::new(graph, cfg);
    for &block in &cfg.order {
        if graph[block].cold || cfg.loop_of(block).is_none() {
            continue;
        }
        let mut body = std::mem::take(&mut graph[block].body);
        body.retain(|&value| {
            let node = graph[value];
            let mut home = block;
            while let Some(head) = cfg.loop_of(home)
                && node.is_pure()
                && homes.operands_are_outside(cfg, node, head)
                && (!is_costly(graph, node) || runs_every_iteration(graph, cfg, home, head))
            {
                home = cfg.dominator(head);
            }
            if home != block {
                graph[home].body.push(value);
                homes.set(value, home);
            }
            home == block
        });
        graph[block].body = body;
    }
}
