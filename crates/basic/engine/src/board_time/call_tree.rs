//! The board's time for each statement and each chain of calls that has led to it.

use super::Cycles;
use hotline_report::BoardShares;
use hotline_syntax::StatementId;
use rustc_hash::FxHashMap;
use std::iter::successors;
use std::time::Duration;

/// Once there are this many nodes, a statement that is reached in a new way is booked as if the
/// main program had run it.
const MAX_NODES: usize = 200_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct NodeId(u32);

#[derive(Default)]
pub(super) struct CallTree {
    nodes: Vec<Node>,
    children: FxHashMap<(Option<NodeId>, StatementId), NodeId>,
}

struct Node {
    caller: Option<NodeId>,
    at: StatementId,
    /// The cycles, each divided by the rate that the clock had then.
    seconds: Cycles,
    /// The total of `seconds` at the last mark.
    marked: f64,
}

fn duration(seconds: f64) -> Duration {
    Duration::try_from_secs_f64(seconds).unwrap_or_default()
}

impl CallTree {
    /// Returns the node of a statement under its caller's. A recursion is folded into its first
    /// level.
    pub fn node(&mut self, caller: Option<NodeId>, at: StatementId) -> NodeId {
        if let Some(&known) = self.children.get(&(caller, at)) {
            return known;
        }
        if self.children.len() >= MAX_NODES && caller.is_some() {
            return self.node(None, at);
        }
        let outer = self.chain(caller).find(|&id| self.get(id).at == at);
        let id = outer.unwrap_or_else(|| {
            self.nodes.push(Node {
                caller,
                at,
                seconds: Cycles::default(),
                marked: 0.0,
            });
            NodeId(self.nodes.len() as u32 - 1)
        });
        self.children.insert((caller, at), id);
        id
    }

    fn get(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }

    fn chain(&self, from: Option<NodeId>) -> impl Iterator<Item = NodeId> {
        successors(from, |&id| self.get(id).caller)
    }

    pub fn book(&mut self, id: NodeId, cycles: Cycles, kilohertz: i64) {
        self.nodes[id.0 as usize].seconds += cycles.times(1e-3 / kilohertz as f64);
    }

    /// Starts the period that [`Stack::since_mark`] covers.
    pub fn mark(&mut self) {
        for node in &mut self.nodes {
            node.marked = node.seconds.total();
        }
    }

    pub fn stacks(&self) -> impl Iterator<Item = Stack> {
        self.nodes.iter().zip(0..).map(|(node, id)| {
            let chain = self.chain(Some(NodeId(id)));
            let mut statements: Vec<_> = chain.map(|id| self.get(id).at).collect();
            statements.reverse();
            Stack {
                statements,
                time: BoardShares {
                    calculation: duration(node.seconds.calculation),
                    drawing: duration(node.seconds.drawing),
                    waiting: duration(node.seconds.waiting),
                    estimated: duration(node.seconds.estimated),
                },
                since_mark: duration(node.seconds.total() - node.marked),
            }
        })
    }
}

/// A chain of calls, and the time in its last statement.
pub(crate) struct Stack {
    /// The outermost comes first.
    pub statements: Vec<StatementId>,
    pub time: BoardShares,
    pub since_mark: Duration,
}
