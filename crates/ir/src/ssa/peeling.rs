//! Decides which loops are worth peeling or unrolling. `loops` then does it.

use super::cfg::Cfg;
use super::counted::Counted;
use super::graph::{Exit, Graph};
use super::homes::Homes;
use super::licm::runs_every_iteration;
use super::loops::Peeling;
use super::node::Node;
use crate::{BlockId, Reach, Unary};

const MAX_ITERATIONS_UNROLLED: usize = 32;
/// The most nodes that unrolling may make of a loop that is in no other.
const MAX_NODES_OF_LONE_LOOP: usize = 200;
/// The most nodes that unrolling may make of a loop inside another.
const MAX_NODES_OF_NESTED_LOOP: usize = 800;
/// The most nodes that unrolling may make of all the loops of a function together.
const MAX_NODES_OF_ALL_LOOPS: usize = 1600;

/// The innermost loops that repeat a guard or a load whose outcome cannot change, convert floats,
/// or make only a few iterations.
pub fn candidates(graph: &Graph, cfg: &Cfg) -> Vec<Peeling> {
    let homes = Homes::new(graph, cfg);
    let mut budget = MAX_NODES_OF_ALL_LOOPS;
    let mut candidates = Vec::new();
    for head in cfg.innermost_loops() {
        let blocks: Vec<_> = cfg.loop_blocks(head).collect();
        let peeling = Peeling {
            head,
            repeats_work: repeats_work(graph, cfg, &homes, head, &blocks),
            converts: any_node(graph, &blocks, is_conversion),
            iterations: iterations_to_unroll(graph, cfg, head, &mut budget),
        };
        if peeling.repeats_work || peeling.converts || peeling.iterations.is_some() {
            candidates.push(peeling);
        }
    }
    candidates
}

fn any_node(graph: &Graph, blocks: &[BlockId], test: impl Fn(Node) -> bool) -> bool {
    blocks.iter().any(|&block| graph.nodes_of(block).any(&test))
}

fn is_conversion(node: Node) -> bool {
    matches!(node, Node::Unary(Unary::RoundToInt | Unary::FloatToInt, _))
}

/// Whether every iteration makes a guard or a load that is invariant.
fn repeats_work(
    graph: &Graph,
    cfg: &Cfg,
    homes: &Homes,
    head: BlockId,
    blocks: &[BlockId],
) -> bool {
    let changes_memory = any_node(graph, blocks, Node::changes_memory);
    let is_invariant = |value| homes.is_outside(cfg, value, head);
    let is_invariant_load = |node| match node {
        Node::Load(access) => access.reach == Reach::NoCell && is_invariant(access.address),
        _ => false,
    };
    let has_invariant_load =
        |block| !changes_memory && graph.nodes_of(block).any(is_invariant_load);
    let has_invariant_guard = |block: BlockId| {
        matches!(graph[block].exit, Exit::Branch(test) if is_invariant(test))
            && graph[block].edges.iter().any(|edge| graph[edge.to].cold)
    };
    blocks
        .iter()
        .filter(|&&block| runs_every_iteration(graph, cfg, block, head))
        .any(|&block| has_invariant_guard(block) || has_invariant_load(block))
}

/// The number of a loop's iterations, if it is small enough to unroll. The nodes that this will
/// make are taken from `budget`.
fn iterations_to_unroll(
    graph: &Graph,
    cfg: &Cfg,
    head: BlockId,
    budget: &mut usize,
) -> Option<usize> {
    let counted = Counted::find(graph, cfg, head)?;
    let is_nested = cfg.loops_around(head).count() > 1;
    let max_nodes = if is_nested {
        MAX_NODES_OF_NESTED_LOOP
    } else {
        MAX_NODES_OF_LONE_LOOP
    };
    let affordable = max_nodes.min(*budget) / counted.nodes;
    let iterations = counted.iterations(graph, affordable.min(MAX_ITERATIONS_UNROLLED))?;
    *budget -= iterations * counted.nodes;
    Some(iterations)
}
