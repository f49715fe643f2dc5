//! Moves each pure value down to the block that needs it, if that block runs less often.

use super::cfg::Cfg;
use super::graph::Graph;
use super::node::Value;
use crate::BlockId;

/// Whether `to`, which `from` dominates, runs less often.
fn is_rarer(graph: &Graph, cfg: &Cfg, from: BlockId, to: BlockId) -> bool {
    let is_branch_taken = || {
        let hot_edges = graph[from].edges.iter().filter(|edge| !graph[edge.to].cold);
        matches!(cfg.incoming(to), [(only, _)] if *only == from) && hot_edges.count() > 1
    };
    let enters_loop = cfg
        .loop_of(to)
        .is_some_and(|head| !cfg.is_in_loop(from, head));
    if enters_loop {
        return false;
    }
    let turns_cold = graph[to].cold && !graph[from].cold;
    turns_cold || cfg.loop_of(to) != cfg.loop_of(from) || is_branch_taken()
}

pub fn sink(graph: &mut Graph, cfg: &Cfg) {
    // For each value, this is the nearest block that dominates all of its uses.
    let mut needed_in: Vec<Option<BlockId>> = vec![None; graph.value_count()];
    let need = |graph: &Graph, needed_in: &mut [Option<BlockId>], value: Value, block: BlockId| {
        if graph[value].is_pure() {
            let needed = &mut needed_in[value.index()];
            *needed = Some(needed.map_or(block, |other| cfg.common_dominator(other, block)));
        }
    };
    for &block in cfg.order.iter().rev() {
        let arguments = graph[block]
            .edges
            .iter()
            .flat_map(|edge| edge.arguments.iter().copied());
        for value in arguments.chain(graph[block].exit.operand()) {
            need(graph, &mut needed_in, value, block);
        }
        for index in (0..graph[block].body.len()).rev() {
            let value = graph[block].body[index];
            let rarer = needed_in[value.index()]
                .filter(|&to| to != block && is_rarer(graph, cfg, block, to));
            if let Some(to) = rarer {
                graph[block].body.remove(index);
                graph[to].body.insert(0, value);
            }
            let home = rarer.unwrap_or(block);
            graph[value].for_each_operand(|operand| need(graph, &mut needed_in, operand, home));
        }
    }
}
