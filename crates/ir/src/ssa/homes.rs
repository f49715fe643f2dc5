//! Finds the block that defines each value, which tells whether it is invariant in a loop.

use super::cfg::Cfg;
use super::graph::Graph;
use super::node::{Node, Value};
use crate::BlockId;

/// The block that defines each value. Constants are in the first.
pub struct Homes(Vec<BlockId>);

impl Homes {
    pub fn new(graph: &Graph, cfg: &Cfg) -> Self {
        let mut homes = vec![BlockId(0); graph.value_count()];
        for &block in &cfg.order {
            for value in graph[block].parameters.iter().chain(&graph[block].body) {
                homes[value.index()] = block;
            }
        }
        Self(homes)
    }

    /// Notes that `value` has moved to `block`.
    pub fn set(&mut self, value: Value, block: BlockId) {
        self.0[value.index()] = block;
    }

    /// Whether a value that is used in the loop at `head` is defined outside it. A value that is
    /// newer than this table may be anywhere, so it does not count as outside.
    pub fn is_outside(&self, cfg: &Cfg, value: Value, head: BlockId) -> bool {
        self.0
            .get(value.index())
            .is_some_and(|&home| !cfg.dominates(head, home))
    }

    pub fn operands_are_outside(&self, cfg: &Cfg, node: Node, head: BlockId) -> bool {
        let mut outside = true;
        node.for_each_operand(|operand| outside &= self.is_outside(cfg, operand, head));
        outside
    }
}
