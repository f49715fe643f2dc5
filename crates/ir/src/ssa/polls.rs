//! Lets a tight counted loop poll once in many iterations, at no cost to the others. Its counter is
//! compared with a nearer limit first, and the real limit and the poll come only after that one.
//!
//! A loop that is entered with the signal raised polls at once. One that calls nothing cannot raise
//! the signal itself.

use super::cfg::Cfg;
use super::counted::Counted;
use super::graph::{Block, Edge, Exit, Graph};
use super::node::{Node, Value};
use super::rules;
use crate::{Binary, BlockId, Condition, Type};

const MAX_NODES: usize = 40;
const ITERATIONS_BETWEEN_POLLS: i64 = 1 << 12;

/// Says whether it changed anything.
pub fn thin_out(graph: &mut Graph, cfg: &Cfg) -> bool {
    let counted = cfg
        .innermost_loops()
        .filter_map(|head| Counted::find(graph, cfg, head));
    let loops: Vec<_> = counted
        .filter(|counted| counted.nodes <= MAX_NODES)
        .collect();
    for counted in &loops {
        counted.rewrite(graph, cfg.dominator(counted.head));
    }
    !loops.is_empty()
}

fn append(graph: &mut Graph, block: BlockId, node: Node) -> Value {
    match rules::simplest(graph, node) {
        Node::Same(value) => value,
        node => graph.append(block, node),
    }
}

impl Counted {
    /// The first value past the limit, or one some iterations after `from` if that comes first.
    fn near_limit(&self, graph: &mut Graph, block: BlockId, from: Value) -> Value {
        // Masking goes to the end of an aligned run of numbers. A sum would be folded into the
        // counter's own, and so keep the counter's old value in a register.
        let ones_below = |number: i64| (2 << number.abs().ilog2()) - 1;
        let run = ones_below(self.step * ITERATIONS_BETWEEN_POLLS / 2);
        // The second mask stays a step short of the last integer, so that the counter cannot wrap
        // unseen.
        let step = ones_below(self.step);
        let masks = if self.step > 0 {
            [(Binary::Or, run), (Binary::And, !step)]
        } else {
            [(Binary::And, !run), (Binary::Or, step)]
        };
        let mut ahead = from;
        for (op, mask) in masks {
            let mask = graph.int(mask);
            ahead = append(graph, block, Node::Binary(op, ahead, mask));
        }
        let comparison = Node::Compare(self.condition, ahead, self.limit);
        let is_nearer = append(graph, block, comparison);
        let near = append(graph, block, Node::Select(is_nearer, ahead, self.limit));
        let is_inclusive = matches!(
            self.condition,
            Condition::LessOrEqual | Condition::GreaterOrEqual
        );
        let past = graph.int(if is_inclusive { self.step.signum() } else { 0 });
        append(graph, block, Node::Binary(Binary::Add, near, past))
    }

    fn rewrite(&self, graph: &mut Graph, preheader: BlockId) {
        // The preheader passes the first near limit.
        let near = self.near_limit(graph, preheader, self.first);
        let raised = graph.append(preheader, Node::PendingInterrupts);
        let at_once = graph.int(if self.step > 0 { i64::MIN } else { i64::MAX });
        let near = graph.append(preheader, Node::Select(raised, at_once, near));
        graph[preheader].edges[0].arguments.push(near);

        // The short way back keeps the near limit. The way through the poll sets a new one.
        let near = graph.add(Node::Parameter(Type::Int));
        graph[self.head].parameters.push(near);
        let mut again = graph[self.latch].edges[0].clone();
        again.arguments.push(near);
        let next_near = self.near_limit(graph, self.latch, self.counter);
        graph[self.latch].edges[0].arguments.push(next_near);
        graph[self.poll].cold = true;
        graph[self.latch].cold = true;

        // The old test moves to a new block, which is reached only at the near limit.
        let before = if self.step > 0 {
            Condition::Less
        } else {
            Condition::Greater
        };
        let is_short = graph.append(self.test, Node::Compare(before, self.counter, near));
        let onward = Edge::plain(BlockId(graph.blocks.len() as u32));
        let exit = std::mem::replace(&mut graph[self.test].exit, Exit::Branch(is_short));
        let edges = std::mem::replace(&mut graph[self.test].edges, vec![again, onward]);
        graph.blocks.push(Block {
            exit,
            edges,
            ..Block::new(graph[self.test].cold)
        });
    }
}
