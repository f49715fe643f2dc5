//! Moves a write that every round of an innermost loop makes to the ways out of that loop.

use super::flow::{Entry, Flow};
use super::graph::{Access, Block, Edge, Graph, Node, Value};
use crate::{BlockId, Cell, Operand, Reach, Type, Unary};

/// Each value stays in a register through the loop, and each way out gets a copy of each write.
const MAX_CELLS: usize = 5;
const MAX_EXITS: usize = 10;

struct Loop {
    head: BlockId,
    blocks: Vec<BlockId>,
    /// The blocks put on the ways out so far, with the block that each leaves.
    exits: Vec<(BlockId, BlockId)>,
}

/// What a cell holds: a value, or with `converted` that integer as a float.
#[derive(Clone, Copy)]
pub struct Content {
    value: Value,
    converted: bool,
}

/// Says whether it changed anything.
pub fn sink(graph: &mut Graph, flow: &Flow) -> bool {
    let count = graph.blocks.len();
    // Edges are redirected only at the end, so that `flow` holds until then.
    let mut redirections = Vec::new();
    for head in flow.innermost_loops() {
        let blocks: Vec<_> = flow.loop_blocks(head).collect();
        let leaving = ways_out(graph, flow, head, &blocks);
        let is_plain = blocks[1..]
            .iter()
            .all(|&block| !flow.is_entered_backwards(block))
            && flow.entries(head).len() == flow.latches(head).count() + 1;
        let writes = if is_plain && leaving.len() <= MAX_EXITS {
            candidates(graph, flow, &blocks)
        } else {
            Vec::new()
        };
        if writes.is_empty() {
            continue;
        }
        let first = graph.blocks.len() as u32;
        for &(from, edge) in &leaving {
            graph
                .blocks
                .push(Block::new(graph[graph[from].edges[edge].to].cold));
        }
        let exits: Vec<_> = (first..)
            .map(BlockId)
            .zip(leaving.iter().map(|entry| entry.0))
            .collect();
        redirections.extend(leaving.into_iter().zip(exits.iter().map(|exit| exit.0)));
        let this = Loop {
            head,
            blocks,
            exits,
        };
        writes
            .into_iter()
            .for_each(|(block, write)| this.sink_write(graph, flow, block, write));
    }
    for ((from, edge), to) in redirections {
        let old = std::mem::replace(
            &mut graph[from].edges[edge],
            Edge {
                to,
                arguments: Vec::new(),
            },
        );
        graph[to].edges.push(old);
    }
    graph.blocks.len() > count
}

fn ways_out(graph: &Graph, flow: &Flow, head: BlockId, blocks: &[BlockId]) -> Vec<Entry> {
    let edges = blocks
        .iter()
        .flat_map(|&block| (0..graph[block].edges.len()).map(move |edge| (block, edge)));
    edges
        .filter(|&(block, edge)| flow.loop_of(graph[block].edges[edge].to) != Some(head))
        .collect()
}

/// Whether a node can see or change a cell.
pub fn touches(node: Node, cell: Cell) -> bool {
    match node {
        Node::Read(_, other) | Node::Write(other, _) => other == cell,
        Node::Load(Access { reach, .. }) | Node::Store(Access { reach, .. }, _) => {
            reach == Reach::GlobalCells && matches!(cell, Cell::Global(_))
        }
        Node::Forget(from) => cell >= Cell::Frame(from),
        _ => matches!(node, Node::HostCall { .. } | Node::Call { .. }),
    }
}

/// The writes that every round makes to cells that nothing else in the loop touches, dearest first.
fn candidates(graph: &Graph, flow: &Flow, blocks: &[BlockId]) -> Vec<(BlockId, Value)> {
    let values = || {
        blocks
            .iter()
            .flat_map(|&block| graph[block].body.iter().map(move |&value| (block, value)))
    };
    let is_candidate = |&(block, write): &(BlockId, Value)| {
        matches!(graph[write], Node::Write(cell, _)
            if flow.latches(blocks[0]).all(|latch| flow.dominates(block, latch))
                && values().all(|(_, other)| other == write || !touches(graph[other], cell)))
    };
    // In a long loop a few writes make no difference.
    let mut writes: Vec<_> = if values().count() > 120 {
        Vec::new()
    } else {
        values().filter(is_candidate).collect()
    };
    writes.sort_by_key(
        |&(_, write)| !matches!(graph[write], Node::Write(_, value) if Content::of(graph, value).converted),
    );
    writes.truncate(MAX_CELLS);
    writes
}

impl Content {
    pub fn of(graph: &Graph, value: Value) -> Self {
        match graph[value] {
            Node::Unary(Unary::IntToFloat, value) => Self {
                value,
                converted: true,
            },
            _ => Self {
                value,
                converted: false,
            },
        }
    }

    pub fn write(self, graph: &mut Graph, block: BlockId, cell: Cell) {
        let convert = Node::Unary(Unary::IntToFloat, self.value);
        let value = if self.converted {
            graph.append(block, convert)
        } else {
            self.value
        };
        graph.append(block, Node::Write(cell, value));
    }
}

/// The value that `cell` is seen to hold at the end of `block`, looking back along a straight path.
fn held_at_end(graph: &Graph, flow: &Flow, mut block: BlockId, cell: Cell) -> Option<Value> {
    for _ in 0..16 {
        if let Some(&last) = graph[block]
            .body
            .iter()
            .rfind(|&&value| touches(graph[value], cell))
        {
            return match graph[last] {
                Node::Write(_, value) => Some(value),
                Node::Read(..) => Some(last),
                _ => None,
            };
        }
        let [(before, _)] = *flow.entries(block) else {
            break;
        };
        // The writes of a loop before this one may have moved.
        block = Some(before).filter(|&before| {
            flow.loop_of(before)
                .is_none_or(|head| flow.is_in_loop(block, head))
        })?;
    }
    None
}

impl Loop {
    fn sink_write(&self, graph: &mut Graph, flow: &Flow, block: BlockId, write: Value) {
        let Node::Write(cell, value) = graph[write] else {
            return;
        };
        let new = Content::of(graph, value);
        let any_before = self
            .exits
            .iter()
            .any(|&(_, from)| !flow.dominates(block, from));
        let old = if any_before {
            self.content_at_head(graph, flow, cell, value)
        } else {
            Some(new)
        };
        let Some(old) = old else { return };
        graph[block].body.retain(|&other| other != write);
        for &(exit, from) in &self.exits {
            if flow.dominates(block, from) {
                new
            } else {
                old
            }
            .write(graph, exit, cell);
        }
    }

    /// What `cell` holds at the start of a round, if each round writes `written` to it.
    fn content_at_head(
        &self,
        graph: &mut Graph,
        flow: &Flow,
        cell: Cell,
        written: Value,
    ) -> Option<Content> {
        let preheader = flow.dominator(self.head);
        let ty = graph.type_of(written);
        let new = Content::of(graph, written);
        if flow
            .loop_of(preheader)
            .is_some_and(|head| !flow.is_in_loop(self.head, head))
        {
            return None;
        }
        let held =
            held_at_end(graph, flow, preheader, cell).filter(|&held| graph.type_of(held) == ty);
        let as_integer =
            held.filter(|_| new.converted)
                .and_then(|held| match graph.constant(held) {
                    Some(Operand::Float(float))
                        if (float as i64 as f64).to_bits() == float.to_bits() =>
                    {
                        Some(graph.int(float as i64))
                    }
                    _ => Some(Content::of(graph, held))
                        .filter(|content| content.converted)
                        .map(|content| content.value),
                });
        Some(match as_integer {
            Some(first) => Content {
                value: self.parameter(graph, flow, Type::Int, first, new.value),
                converted: true,
            },
            None => {
                let first = held.unwrap_or_else(|| graph.append(preheader, Node::Read(ty, cell)));
                Content {
                    value: self.parameter(graph, flow, ty, first, written),
                    converted: false,
                }
            }
        })
    }

    /// A parameter of the head that is `first` in the first round and `later` in the others.
    fn parameter(
        &self,
        graph: &mut Graph,
        flow: &Flow,
        ty: Type,
        first: Value,
        later: Value,
    ) -> Value {
        let argument = |from| {
            if self.blocks.contains(&from) {
                later
            } else {
                first
            }
        };
        let entries = flow.entries(self.head);
        let is_it = |&index: &usize| {
            entries
                .iter()
                .all(|&(from, edge)| graph[from].edges[edge].arguments[index] == argument(from))
        };
        if let Some(index) = (0..graph[self.head].parameters.len()).find(is_it) {
            return graph[self.head].parameters[index];
        }
        let parameter = graph.add(Node::Parameter(ty));
        graph[self.head].parameters.push(parameter);
        entries
            .iter()
            .for_each(|&(from, edge)| graph[from].edges[edge].arguments.push(argument(from)));
        parameter
    }
}
