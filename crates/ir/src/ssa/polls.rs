//! Lets a tight counted loop poll once in many rounds, at no cost to the others: its counter is compared
//! with a nearer limit first, and the real limit and the poll come only after that one.
//!
//! A loop that is entered with the signal raised polls at once, and one that calls nothing cannot raise it.

use super::flow::Flow;
use super::graph::{Block, Edge, Exit, Graph, Node, Value};
use super::rules;
use crate::{Binary, BlockId, Condition, Type};

const MOST_NODES: usize = 40;
const ROUNDS_BETWEEN_POLLS: i64 = 1 << 12;

/// A loop that ends `if counter <condition> limit then poll and go round again`.
struct Counted {
    head: BlockId,
    test: BlockId,
    poll: BlockId,
    first: Value,
    counter: Value,
    step: i64,
    condition: Condition,
    limit: Value,
}

/// Says whether it changed anything.
pub fn thin_out(graph: &mut Graph, flow: &Flow) -> bool {
    let loops: Vec<_> = flow.innermost_loops().filter_map(|head| counted(graph, flow, head)).collect();
    loops.iter().for_each(|counted| counted.rewrite(graph, flow.dominator(counted.head)));
    !loops.is_empty()
}

fn counted(graph: &Graph, flow: &Flow, head: BlockId) -> Option<Counted> {
    let [(preheader, _), (poll, 0)] = *flow.entries(head) else { return None };
    let [(test, edge)] = *flow.entries(poll) else { return None };
    let (Exit::Jump, Exit::Poll, Exit::Branch(comparison)) =
        (graph[preheader].exit, graph[poll].exit, graph[test].exit)
    else {
        return None;
    };
    let Node::Compare(condition, counter, limit) = graph[comparison] else { return None };
    let Node::Binary(Binary::Add, parameter, step) = graph[counter] else { return None };
    let Node::Int(step @ -0x10000..=0x10000) = graph[step] else { return None };
    let index = graph[head].parameters.iter().position(|&other| other == parameter)?;
    let condition = if edge == 0 { condition } else { condition.negated(Type::Int)? };
    let approaches = match condition {
        Condition::Less | Condition::LessOrEqual => step > 0,
        Condition::Greater | Condition::GreaterOrEqual => step < 0,
        _ => false,
    };
    let values =
        || flow.loop_blocks(head).flat_map(|block| graph[block].parameters.iter().chain(&graph[block].body));
    let fits = approaches
        && graph[poll].body.is_empty()
        && graph[poll].parameters.is_empty()
        && graph[poll].edges[0].arguments[index] == counter
        && values().count() <= MOST_NODES
        && values().all(|&value| {
            value != limit && !matches!(graph[value], Node::Service { .. } | Node::Call { .. })
        });
    let first = graph[preheader].edges[0].arguments[index];
    fits.then_some(Counted { head, test, poll, first, counter, step, condition, limit })
}

fn append(graph: &mut Graph, block: BlockId, node: Node) -> Value {
    match rules::simplest(graph, node) {
        Node::Same(value) => value,
        node => graph.append(block, node),
    }
}

impl Counted {
    /// The first value past the limit, or one some rounds after `from` if that comes first.
    fn near_limit(&self, graph: &mut Graph, block: BlockId, from: Value) -> Value {
        let distance = graph.int(self.step * ROUNDS_BETWEEN_POLLS);
        let ahead = append(graph, block, Node::Binary(Binary::Add, from, distance));
        // Stays a step short of the last integer, so that the counter cannot wrap round unseen.
        let low_bits = (2 << self.step.abs().ilog2()) - 1;
        let (op, mask) = if self.step > 0 { (Binary::And, !low_bits) } else { (Binary::Or, low_bits) };
        let mask = graph.int(mask);
        let ahead = append(graph, block, Node::Binary(op, ahead, mask));
        let is_nearer = append(graph, block, Node::Compare(self.condition, ahead, self.limit));
        let near = append(graph, block, Node::Select(is_nearer, ahead, self.limit));
        let is_inclusive = matches!(self.condition, Condition::LessOrEqual | Condition::GreaterOrEqual);
        let past = graph.int(if is_inclusive { self.step.signum() } else { 0 });
        append(graph, block, Node::Binary(Binary::Add, near, past))
    }

    fn rewrite(&self, graph: &mut Graph, preheader: BlockId) {
        let (near, raised) =
            (self.near_limit(graph, preheader, self.first), graph.append(preheader, Node::Attention));
        let at_once = graph.int(if self.step > 0 { i64::MIN } else { i64::MAX });
        let near = graph.append(preheader, Node::Select(raised, at_once, near));
        graph[preheader].edges[0].arguments.push(near);

        let near = graph.add(Node::Parameter(Type::Int));
        graph[self.head].parameters.push(near);
        let mut again = graph[self.poll].edges[0].clone();
        again.arguments.push(near);
        let next_near = self.near_limit(graph, self.poll, self.counter);
        graph[self.poll].edges[0].arguments.push(next_near);
        graph[self.poll].cold = true;

        let before = if self.step > 0 { Condition::Less } else { Condition::Greater };
        let is_short = graph.append(self.test, Node::Compare(before, self.counter, near));
        let onward = Edge { to: BlockId(graph.blocks.len() as u32), arguments: Vec::new() };
        let exit = std::mem::replace(&mut graph[self.test].exit, Exit::Branch(is_short));
        let edges = std::mem::replace(&mut graph[self.test].edges, vec![again, onward]);
        graph.blocks.push(Block { exit, edges, ..Block::new(graph[self.test].cold) });
    }
}
