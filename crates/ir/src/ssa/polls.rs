//! Lets a tight counted loop poll once in many rounds, at no cost to the others: its counter is compared
//! with a nearer limit first, and the real limit and the poll come only after that one.
//!
//! A loop that is entered with the signal raised polls at once, and one that calls nothing cannot raise it.

use super::counted::Counted;
use super::flow::Flow;
use super::graph::{Block, Edge, Exit, Graph, Node, Value};
use super::rules;
use crate::{Binary, BlockId, Condition, Type};

const MAX_NODES: usize = 40;
const ROUNDS_BETWEEN_POLLS: i64 = 1 << 12;

/// Says whether it changed anything.
pub fn thin_out(graph: &mut Graph, flow: &Flow) -> bool {
    let counted = flow
        .innermost_loops()
        .filter_map(|head| Counted::find(graph, flow, head));
    let loops: Vec<_> = counted
        .filter(|counted| counted.nodes <= MAX_NODES)
        .collect();
    loops
        .iter()
        .for_each(|counted| counted.rewrite(graph, flow.dominator(counted.head)));
    !loops.is_empty()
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
        // Goes to the end of a run of numbers. A sum would be folded into the counter's own, and so keep
        // the counter's old value in a register.
        let ones_below = |number: i64| (2 << number.abs().ilog2()) - 1;
        // Stays a step short of the last integer, so that the counter cannot wrap round unseen.
        let run = ones_below(self.step * ROUNDS_BETWEEN_POLLS / 2);
        let step = ones_below(self.step);
        let masks = match self.step > 0 {
            true => [(Binary::Or, run), (Binary::And, !step)],
            false => [(Binary::And, !run), (Binary::Or, step)],
        };
        let ahead = masks.into_iter().fold(from, |value, (op, mask)| {
            let mask = graph.int(mask);
            append(graph, block, Node::Binary(op, value, mask))
        });
        let is_nearer = append(
            graph,
            block,
            Node::Compare(self.condition, ahead, self.limit),
        );
        let near = append(graph, block, Node::Select(is_nearer, ahead, self.limit));
        let is_inclusive = matches!(
            self.condition,
            Condition::LessOrEqual | Condition::GreaterOrEqual
        );
        let past = graph.int(if is_inclusive { self.step.signum() } else { 0 });
        append(graph, block, Node::Binary(Binary::Add, near, past))
    }

    fn rewrite(&self, graph: &mut Graph, preheader: BlockId) {
        let near = self.near_limit(graph, preheader, self.first);
        let raised = graph.append(preheader, Node::PendingInterrupts);
        let at_once = graph.int(if self.step > 0 { i64::MIN } else { i64::MAX });
        let near = graph.append(preheader, Node::Select(raised, at_once, near));
        graph[preheader].edges[0].arguments.push(near);

        let near = graph.add(Node::Parameter(Type::Int));
        graph[self.head].parameters.push(near);
        let mut again = graph[self.latch].edges[0].clone();
        again.arguments.push(near);
        let next_near = self.near_limit(graph, self.latch, self.counter);
        graph[self.latch].edges[0].arguments.push(next_near);
        graph[self.poll].cold = true;
        graph[self.latch].cold = true;

        let before = if self.step > 0 {
            Condition::Less
        } else {
            Condition::Greater
        };
        let is_short = graph.append(self.test, Node::Compare(before, self.counter, near));
        let onward = Edge {
            to: BlockId(graph.blocks.len() as u32),
            arguments: Vec::new(),
        };
        let exit = std::mem::replace(&mut graph[self.test].exit, Exit::Branch(is_short));
        let edges = std::mem::replace(&mut graph[self.test].edges, vec![again, onward]);
        graph.blocks.push(Block {
            exit,
            edges,
            ..Block::new(graph[self.test].cold)
        });
    }
}
