//! Recognises the loops that count by a constant step.

use super::cfg::Cfg;
use super::graph::{Exit, Graph};
use super::node::{Node, Value};
use crate::{Binary, BlockId, Condition, Type};

/// A loop that calls nothing, and ends with `if counter <condition> limit then poll and repeat`.
pub struct Counted {
    pub head: BlockId,
    /// The block that compares the counter with the limit.
    pub test: BlockId,
    /// The block that polls.
    pub poll: BlockId,
    /// The block whose first edge goes back to the head: the poll's, or an empty one after it.
    pub latch: BlockId,
    /// The counter's value in the first iteration.
    pub first: Value,
    /// The counter's value after the step has been added.
    pub counter: Value,
    pub step: i64,
    pub condition: Condition,
    pub limit: Value,
    /// The size of the loop, as the number of values that it defines.
    pub nodes: usize,
}

impl Counted {
    pub fn find(graph: &Graph, cfg: &Cfg, head: BlockId) -> Option<Self> {
        let [(preheader, _), (latch, 0)] = *cfg.incoming(head) else {
            return None;
        };
        let poll = match (graph[latch].exit, cfg.incoming(latch)) {
            (Exit::Jump, &[(poll, 0)]) => poll,
            _ => latch,
        };
        let [(test, edge)] = *cfg.incoming(poll) else {
            return None;
        };
        let (Exit::Jump, Exit::Poll, Exit::Branch(comparison)) =
            (graph[preheader].exit, graph[poll].exit, graph[test].exit)
        else {
            return None;
        };
        let Node::Compare(condition, counter, limit) = graph[comparison] else {
            return None;
        };
        let Node::Binary(Binary::Add, parameter, step) = graph[counter] else {
            return None;
        };
        let Node::Int(step @ -0x10000..=0x10000) = graph[step] else {
            return None;
        };
        let index = graph[head]
            .parameters
            .iter()
            .position(|&other| other == parameter)?;
        let condition = if edge == 0 {
            condition
        } else {
            condition.negated(Type::Int)?
        };
        let approaches = match condition {
            Condition::Less | Condition::LessOrEqual => step > 0,
            Condition::Greater | Condition::GreaterOrEqual => step < 0,
            _ => false,
        };
        let values_of = |block: BlockId| graph[block].parameters.iter().chain(&graph[block].body);
        let values = || cfg.loop_blocks(head).flat_map(values_of);
        let calls = |node| {
            matches!(
                node,
                Node::HostCall { .. } | Node::Call { .. } | Node::Math(..)
            )
        };
        let fits = approaches
            && cfg.dominates(head, latch)
            && values_of(poll).chain(values_of(latch)).next().is_none()
            && graph[latch].edges[0].arguments[index] == counter
            && values().all(|&value| value != limit && !calls(graph[value]));
        let first = graph[preheader].edges[0].arguments[index];
        let nodes = values().count();
        fits.then_some(Self {
            head,
            test,
            poll,
            latch,
            first,
            counter,
            step,
            condition,
            limit,
            nodes,
        })
    }

    /// How many iterations the loop can make each time it is entered, if that is known and is at
    /// most `max`.
    pub fn iterations(&self, graph: &Graph, max: usize) -> Option<usize> {
        let (Node::Int(first), Node::Int(limit)) = (graph[self.first], graph[self.limit]) else {
            return None;
        };
        (1..=max).find(|&iteration| {
            let counter = first.wrapping_add(self.step * iteration as i64);
            self.condition.fold(counter.into(), limit.into()) == Some(false)
        })
    }
}
