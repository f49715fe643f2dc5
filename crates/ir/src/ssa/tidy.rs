//! Clears up after the other passes.

use super::flow::Flow;
use super::graph::{Exit, Graph, Node, Value};
use crate::BlockId;

/// Drops the parameters that always get the same value.
pub fn remove_constant_parameters(graph: &mut Graph, flow: &Flow) -> bool {
    let mut round = || {
        flow.order.iter().fold(false, |changed, &block| {
            replace_constant_parameters(graph, flow, block) | changed
        })
    };
    let changed = round();
    while changed && round() {}
    for &block in &flow.order {
        retain_parameters(graph, flow, block, |graph, parameter| {
            matches!(graph[parameter], Node::Parameter(_))
        });
    }
    changed
}

/// Joins the blocks that always follow each other.
pub fn join_blocks(graph: &mut Graph, flow: Flow) -> Flow {
    let joined = flow.order.iter().fold(false, |joined, &block| {
        absorb_successors(graph, &flow, block) | joined
    });
    if joined { graph.flow() } else { flow }
}

fn replace_constant_parameters(graph: &mut Graph, flow: &Flow, block: BlockId) -> bool {
    let mut changed = false;
    for index in 0..graph[block].parameters.len() {
        let parameter = graph[block].parameters[index];
        if !matches!(graph[parameter], Node::Parameter(_)) {
            continue;
        }
        let arguments = flow
            .entries(block)
            .iter()
            .map(|&(from, edge)| graph[from].edges[edge].arguments[index]);
        let mut others = arguments
            .map(|argument| graph.resolve(argument))
            .filter(|&argument| argument != parameter);
        if let Some(only) = others
            .next()
            .filter(|&first| others.all(|other| other == first))
        {
            graph[parameter] = Node::Same(only);
            changed = true;
        }
    }
    changed
}

fn retain_parameters(
    graph: &mut Graph,
    flow: &Flow,
    block: BlockId,
    keep: impl Fn(&Graph, Value) -> bool,
) {
    if graph[block]
        .parameters
        .iter()
        .all(|&parameter| keep(graph, parameter))
    {
        return;
    }
    let kept: Vec<bool> = graph[block]
        .parameters
        .iter()
        .map(|&parameter| keep(graph, parameter))
        .collect();
    let retain = |values: &mut Vec<Value>| {
        let mut kept = kept.iter();
        values.retain(|_| kept.next() == Some(&true));
    };
    retain(&mut graph[block].parameters);
    flow.entries(block)
        .iter()
        .for_each(|&(from, edge)| retain(&mut graph[from].edges[edge].arguments));
}

fn absorb_successors(graph: &mut Graph, flow: &Flow, block: BlockId) -> bool {
    let mut joined = false;
    while let (Exit::Jump, [edge]) = (graph[block].exit, &graph[block].edges[..])
        && flow.entries(edge.to).len() == 1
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

/// Removes the values that no effect and no exit depends on, and brings all operands up to date.
pub fn remove_unused(graph: &mut Graph, flow: &Flow) {
    let mut parameter_places = vec![(BlockId(0), 0_u32); graph.value_count()];
    let mut pending = Vec::new();
    for &block in &flow.order {
        graph.refresh_exit(block);
        for (index, parameter) in graph[block].parameters.iter().enumerate() {
            parameter_places[parameter.index()] = (block, index as u32);
        }
        pending.extend(
            graph[block]
                .body
                .iter()
                .filter(|&&value| graph[value].has_effect()),
        );
        pending.extend(graph[block].exit.operand());
    }
    let mut used = vec![false; graph.value_count()];
    while let Some(value) = pending.pop() {
        if std::mem::replace(&mut used[value.index()], true) {
            continue;
        }
        let node = graph.refresh(value);
        node.for_each_operand(|operand| pending.push(operand));
        if let Node::Parameter(_) = node {
            let (block, index) = parameter_places[value.index()];
            let entries = flow.entries(block).iter();
            pending.extend(
                entries.map(|&(from, edge)| graph[from].edges[edge].arguments[index as usize]),
            );
        }
    }
    for &block in &flow.order {
        graph[block].body.retain(|value| used[value.index()]);
        retain_parameters(graph, flow, block, |_, parameter| used[parameter.index()]);
    }
}
