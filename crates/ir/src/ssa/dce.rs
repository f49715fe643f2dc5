//! Dead code elimination: removes the values, parameters and jumps that other passes leave behind.

use super::cfg::Cfg;
use super::graph::{Exit, Graph};
use super::node::{Node, Value};
use crate::BlockId;

/// Drops the parameters that always get the same value, and says whether there were any.
pub fn remove_constant_parameters(graph: &mut Graph, cfg: &Cfg) -> bool {
    let mut changed = false;
    loop {
        let mut replaced = false;
        for &block in &cfg.order {
            replaced |= replace_constant_parameters(graph, cfg, block);
        }
        if !replaced {
            break;
        }
        changed = true;
    }
    for &block in &cfg.order {
        retain_parameters(graph, cfg, block, |graph, parameter| {
            matches!(graph[parameter], Node::Parameter(_))
        });
    }
    changed
}

/// Joins the blocks that always follow each other.
pub fn join_blocks(graph: &mut Graph, cfg: Cfg) -> Cfg {
    let mut joined = false;
    for &block in &cfg.order {
        joined |= absorb_successors(graph, &cfg, block);
    }
    if joined { graph.cfg() } else { cfg }
}

fn replace_constant_parameters(graph: &mut Graph, cfg: &Cfg, block: BlockId) -> bool {
    let mut changed = false;
    for index in 0..graph[block].parameters.len() {
        let parameter = graph[block].parameters[index];
        if !matches!(graph[parameter], Node::Parameter(_)) {
            continue;
        }
        let mut others = cfg
            .incoming(block)
            .iter()
            .map(|&edge| graph.resolve(graph.argument(edge, index)))
            .filter(|&argument| argument != parameter);
        if let Some(first) = others.next()
            && others.all(|other| other == first)
        {
            graph[parameter] = Node::Same(first);
            changed = true;
        }
    }
    changed
}

fn retain_parameters(
    graph: &mut Graph,
    cfg: &Cfg,
    block: BlockId,
    keep: impl Fn(&Graph, Value) -> bool,
) {
    let parameters = &graph[block].parameters;
    let is_kept = |&parameter: &Value| keep(graph, parameter);
    if parameters.iter().all(is_kept) {
        return;
    }
    let kept: Vec<bool> = parameters.iter().map(is_kept).collect();
    let retain = |values: &mut Vec<Value>| {
        let mut kept = kept.iter();
        values.retain(|_| kept.next() == Some(&true));
    };
    retain(&mut graph[block].parameters);
    for &(from, edge) in cfg.incoming(block) {
        retain(&mut graph[from].edges[edge].arguments);
    }
}

fn absorb_successors(graph: &mut Graph, cfg: &Cfg, block: BlockId) -> bool {
    let mut joined = false;
    while let (Exit::Jump, [edge]) = (graph[block].exit, &graph[block].edges[..])
        && cfg.incoming(edge.to).len() == 1
        && edge.arguments.is_empty()
        && graph[block].cold == graph[edge.to].cold
    {
        let next = edge.to;
        let body = std::mem::take(&mut graph[next].body);
        let edges = std::mem::take(&mut graph[next].edges);
        graph[block].body.extend(body);
        graph[block].edges = edges;
        graph[block].exit = graph[next].exit;
        joined = true;
    }
    joined
}

/// Removes the values that no effect and no exit depends on, and resolves all operands.
pub fn remove_unused(graph: &mut Graph, cfg: &Cfg) {
    // For each parameter, this is its block and its index there.
    let mut parameter_homes = vec![(BlockId(0), 0_u32); graph.value_count()];
    let mut pending = Vec::new();
    for &block in &cfg.order {
        graph.refresh_exit(block);
        for (index, parameter) in graph[block].parameters.iter().enumerate() {
            parameter_homes[parameter.index()] = (block, index as u32);
        }
        let body = graph[block].body.iter();
        pending.extend(body.filter(|&&value| graph[value].has_effect()));
        if let Some(operand) = graph[block].exit.operand() {
            pending.push(operand);
        }
    }
    let mut used = vec![false; graph.value_count()];
    while let Some(value) = pending.pop() {
        if std::mem::replace(&mut used[value.index()], true) {
            continue;
        }
        let node = graph.refresh(value);
        node.for_each_operand(|operand| pending.push(operand));
        if let Node::Parameter(_) = node {
            let (block, index) = parameter_homes[value.index()];
            for &edge in cfg.incoming(block) {
                pending.push(graph.argument(edge, index as usize));
            }
        }
    }
    for &block in &cfg.order {
        graph[block].body.retain(|value| used[value.index()]);
        retain_parameters(graph, cfg, block, |_, parameter| used[parameter.index()]);
    }
}
