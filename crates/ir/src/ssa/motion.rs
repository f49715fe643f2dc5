//! Moves pure values out of loops, and down to the branches that use them.

use super::counted::Counted;
use super::flow::Flow;
use super::graph::{Exit, Graph, Node, Value};
use super::loops::Peeling;
use crate::{Binary, BlockId, Reach, Type, Unary};

const MAX_ROUNDS_UNROLLED: usize = 32;
/// For a loop on its own, for one inside another, and for a whole function.
const MAX_NODES_UNROLLED: [usize; 3] = [200, 800, 1600];

/// The block that defines each value. Constants are in the first.
pub struct Homes(Vec<BlockId>);

impl Homes {
    pub fn new(graph: &Graph, flow: &Flow) -> Self {
        let mut homes = vec![BlockId(0); graph.value_count()];
        for &block in &flow.order {
            graph[block]
                .parameters
                .iter()
                .chain(&graph[block].body)
                .for_each(|value| homes[value.index()] = block);
        }
        Self(homes)
    }

    /// For a value that is used in the loop at `head`. One that is newer than this table may be anywhere.
    pub fn is_outside(&self, flow: &Flow, value: Value, head: BlockId) -> bool {
        self.0
            .get(value.index())
            .is_some_and(|&home| !flow.dominates(head, home))
    }

    fn operands_are_outside(&self, flow: &Flow, node: Node, head: BlockId) -> bool {
        let mut outside = true;
        node.for_each_operand(|operand| outside &= self.is_outside(flow, operand, head));
        outside
    }
}

fn runs_every_round(graph: &Graph, flow: &Flow, block: BlockId, head: BlockId) -> bool {
    flow.latches(head)
        .all(|latch| graph[latch].cold || flow.dominates(block, latch))
}

fn is_costly(graph: &Graph, node: Node) -> bool {
    match node {
        Node::Binary(Binary::Divide | Binary::Remainder, a, _) => graph.type_of(a) == Type::Int,
        _ => matches!(node, Node::Math(..)),
    }
}

pub fn hoist(graph: &mut Graph, flow: &Flow) {
    let mut homes = Homes::new(graph, flow);
    for &block in &flow.order {
        if graph[block].cold || flow.loop_of(block).is_none() {
            continue;
        }
        let mut body = std::mem::take(&mut graph[block].body);
        body.retain(|&value| {
            let node = graph[value];
            let mut home = block;
            while let Some(head) = flow.loop_of(home)
                && node.is_pure()
                && homes.operands_are_outside(flow, node, head)
                && (!is_costly(graph, node) || runs_every_round(graph, flow, home, head))
            {
                home = flow.dominator(head);
            }
            if home != block {
                graph[home].body.push(value);
                homes.0[value.index()] = home;
            }
            home == block
        });
        graph[block].body = body;
    }
}

/// The innermost loops that repeat a guard or a load whose outcome cannot change, convert floats, or go
/// round only a few times.
pub fn loops_worth_peeling(graph: &Graph, flow: &Flow) -> Vec<Peeling> {
    let homes = Homes::new(graph, flow);
    let mut room = MAX_NODES_UNROLLED[2];
    let peeling = |head: BlockId| {
        let nodes = |block: BlockId| graph[block].body.iter().map(|&value| graph[value]);
        let blocks: Vec<_> = flow.loop_blocks(head).collect();
        let changes_memory = blocks
            .iter()
            .any(|&block| nodes(block).any(Node::changes_memory));
        let is_fixed_load = |node| matches!(node, Node::Load(access) if access.reach == Reach::NoCell && homes.is_outside(flow, access.address, head));
        let has_fixed_guard = |block: BlockId| {
            matches!(graph[block].exit, Exit::Branch(test) if homes.is_outside(flow, test, head))
                && graph[block].edges.iter().any(|edge| graph[edge.to].cold)
        };
        let mut regular = blocks
            .iter()
            .copied()
            .filter(|&block| runs_every_round(graph, flow, block, head));
        let repeats_work = regular.any(|block| {
            has_fixed_guard(block) || (!changes_memory && nodes(block).any(is_fixed_load))
        });
        let is_conversion =
            |node| matches!(node, Node::Unary(Unary::RoundToInt | Unary::FloatToInt, _));
        let converts = blocks.iter().any(|&block| nodes(block).any(is_conversion));
        let rounds = Counted::find(graph, flow, head).and_then(|counted| {
            let max_nodes =
                MAX_NODES_UNROLLED[usize::from(flow.loops_around(head).count() > 1)].min(room);
            let rounds =
                counted.rounds(graph, MAX_ROUNDS_UNROLLED.min(max_nodes / counted.nodes))?;
            room -= rounds * counted.nodes;
            Some(rounds)
        });
        let peeling = Peeling {
            head,
            repeats_work,
            converts,
            rounds,
        };
        (repeats_work || converts || rounds.is_some()).then_some(peeling)
    };
    flow.innermost_loops().filter_map(peeling).collect()
}

/// Whether `to`, which `from` dominates, runs less often.
fn is_rarer(graph: &Graph, flow: &Flow, from: BlockId, to: BlockId) -> bool {
    let is_branch_taken = || {
        let hot_edges = graph[from].edges.iter().filter(|edge| !graph[edge.to].cold);
        matches!(flow.entries(to), [(only, _)] if *only == from) && hot_edges.count() > 1
    };
    flow.loop_of(to)
        .is_none_or(|head| flow.is_in_loop(from, head))
        && ((graph[to].cold && !graph[from].cold)
            || flow.loop_of(to) != flow.loop_of(from)
            || is_branch_taken())
}

pub fn sink(graph: &mut Graph, flow: &Flow) {
    // The nearest block that dominates all of a value's uses.
    let mut needed_in: Vec<Option<BlockId>> = vec![None; graph.value_count()];
    let need = |graph: &Graph, needed_in: &mut [Option<BlockId>], value: Value, block: BlockId| {
        if graph[value].is_pure() {
            let needed = &mut needed_in[value.index()];
            *needed = Some(needed.map_or(block, |other| flow.meet(other, block)));
        }
    };
    for &block in flow.order.iter().rev() {
        let arguments = graph[block]
            .edges
            .iter()
            .flat_map(|edge| edge.arguments.iter().copied());
        arguments
            .chain(graph[block].exit.operand())
            .for_each(|value| need(graph, &mut needed_in, value, block));
        for index in (0..graph[block].body.len()).rev() {
            let value = graph[block].body[index];
            let rarer = needed_in[value.index()]
                .filter(|&to| to != block && is_rarer(graph, flow, block, to));
            if let Some(to) = rarer {
                graph[block].body.remove(index);
                graph[to].body.insert(0, value);
            }
            graph[value].for_each_operand(|operand| {
                need(graph, &mut needed_in, operand, rarer.unwrap_or(block))
            });
        }
    }
}
