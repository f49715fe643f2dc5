//! Moves a write that every iteration of an innermost loop makes to the exits of that loop.

use super::cfg::{Cfg, EdgeId};
use super::graph::{Block, Graph};
use super::node::{Access, Node, Value};
use crate::{BlockId, Cell, Operand, Reach, Type, Unary};

/// Limits the writes that are moved, since each value stays in a register through the loop.
const MAX_CELLS: usize = 5;
/// Limits the exits, since each gets a copy of each write.
const MAX_EXITS: usize = 10;
/// In a longer loop than this, a few writes make no difference.
const MAX_NODES: usize = 120;
/// How many blocks before a loop are searched for a cell's value.
const MAX_BLOCKS_SEARCHED: usize = 16;

struct Loop {
    head: BlockId,
    blocks: Vec<BlockId>,
    exits: Vec<LoopExit>,
}

struct LoopExit {
    /// The block of the loop that the edge leaves.
    from: BlockId,
    /// The new block on that edge, which gets the writes.
    pad: BlockId,
}

/// What a cell holds: a value, or with `converted` that integer as a float.
#[derive(Clone, Copy)]
pub struct Content {
    value: Value,
    converted: bool,
}

/// Says whether it changed anything.
pub fn sink(graph: &mut Graph, cfg: &Cfg) -> bool {
    let count = graph.blocks.len();
    // Edges are redirected only at the end, so that `cfg` holds until then.
    let mut redirections = Vec::new();
    for head in cfg.innermost_loops() {
        let blocks: Vec<_> = cfg.loop_blocks(head).collect();
        let leaving = exit_edges(graph, cfg, head, &blocks);
        let is_plain = blocks[1..]
            .iter()
            .all(|&block| !cfg.is_entered_backwards(block))
            && cfg.incoming(head).len() == cfg.latches(head).count() + 1;
        let writes = if is_plain && leaving.len() <= MAX_EXITS {
            candidates(graph, cfg, &blocks)
        } else {
            Vec::new()
        };
        if writes.is_empty() {
            continue;
        }
        let mut exits = Vec::with_capacity(leaving.len());
        for (from, edge) in leaving {
            let pad = BlockId(graph.blocks.len() as u32);
            let target = graph[from].edges[edge].to;
            graph.blocks.push(Block::new(graph[target].cold));
            exits.push(LoopExit { from, pad });
            redirections.push(((from, edge), pad));
        }
        let this = Loop {
            head,
            blocks,
            exits,
        };
        for (block, write) in writes {
            this.sink_write(graph, cfg, block, write);
        }
    }
    for (edge, to) in redirections {
        let old = graph.redirect(edge, to);
        graph[to].edges.push(old);
    }
    graph.blocks.len() > count
}

fn exit_edges(graph: &Graph, cfg: &Cfg, head: BlockId, blocks: &[BlockId]) -> Vec<EdgeId> {
    let edges = blocks
        .iter()
        .flat_map(|&block| (0..graph[block].edges.len()).map(move |edge| (block, edge)));
    edges
        .filter(|&(block, edge)| cfg.loop_of(graph[block].edges[edge].to) != Some(head))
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

/// The writes that every iteration makes to cells that nothing else in the loop touches. Those that
/// need a conversion cost the most, and come first.
fn candidates(graph: &Graph, cfg: &Cfg, blocks: &[BlockId]) -> Vec<(BlockId, Value)> {
    let values = || {
        blocks
            .iter()
            .flat_map(|&block| graph[block].body.iter().map(move |&value| (block, value)))
    };
    if values().count() > MAX_NODES {
        return Vec::new();
    }
    let is_candidate = |&(block, write): &(BlockId, Value)| {
        let Node::Write(cell, _) = graph[write] else {
            return false;
        };
        cfg.latches(blocks[0])
            .all(|latch| cfg.dominates(block, latch))
            && values().all(|(_, other)| other == write || !touches(graph[other], cell))
    };
    let converts = |write: Value| match graph[write] {
        Node::Write(_, value) => Content::of(graph, value).converted,
        _ => false,
    };
    let mut writes: Vec<_> = values().filter(is_candidate).collect();
    writes.sort_by_key(|&(_, write)| !converts(write));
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
fn held_at_end(graph: &Graph, cfg: &Cfg, mut block: BlockId, cell: Cell) -> Option<Value> {
    for _ in 0..MAX_BLOCKS_SEARCHED {
        let body = &graph[block].body;
        if let Some(&last) = body.iter().rfind(|&&value| touches(graph[value], cell)) {
            return match graph[last] {
                Node::Write(_, value) => Some(value),
                Node::Read(..) => Some(last),
                _ => None,
            };
        }
        let [(before, _)] = *cfg.incoming(block) else {
            break;
        };
        // The writes of a loop before this one may have moved.
        if cfg.leaves_loop(before, block) {
            break;
        }
        block = before;
    }
    None
}

/// The integer that converts to exactly the float `value`, if its node shows one.
fn as_integer(graph: &mut Graph, value: Value) -> Option<Value> {
    if let Some(Operand::Float(float)) = graph.constant(value)
        && (float as i64 as f64).to_bits() == float.to_bits()
    {
        return Some(graph.int(float as i64));
    }
    let content = Content::of(graph, value);
    content.converted.then_some(content.value)
}

impl Loop {
    fn sink_write(&self, graph: &mut Graph, cfg: &Cfg, block: BlockId, write: Value) {
        let Node::Write(cell, value) = graph[write] else {
            return;
        };
        let new = Content::of(graph, value);
        // An exit that can come before the write must store what the iteration before wrote.
        let any_before = self
            .exits
            .iter()
            .any(|exit| !cfg.dominates(block, exit.from));
        let old = if any_before {
            self.content_at_head(graph, cfg, cell, value)
        } else {
            Some(new)
        };
        let Some(old) = old else { return };
        graph[block].body.retain(|&other| other != write);
        for exit in &self.exits {
            let is_after = cfg.dominates(block, exit.from);
            let content = if is_after { new } else { old };
            content.write(graph, exit.pad, cell);
        }
    }

    /// What `cell` holds at the start of an iteration, if each iteration writes `written` to it.
    fn content_at_head(
        &self,
        graph: &mut Graph,
        cfg: &Cfg,
        cell: Cell,
        written: Value,
    ) -> Option<Content> {
        let preheader = cfg.dominator(self.head);
        let ty = graph.type_of(written);
        let new = Content::of(graph, written);
        if cfg.leaves_loop(preheader, self.head) {
            return None;
        }
        let held =
            held_at_end(graph, cfg, preheader, cell).filter(|&held| graph.type_of(held) == ty);
        if new.converted
            && let Some(held) = held
            && let Some(first) = as_integer(graph, held)
        {
            return Some(Content {
                value: self.parameter(graph, cfg, Type::Int, first, new.value),
                converted: true,
            });
        }
        let first = held.unwrap_or_else(|| graph.append(preheader, Node::Read(ty, cell)));
        Some(Content {
            value: self.parameter(graph, cfg, ty, first, written),
            converted: false,
        })
    }

    /// Finds or adds a parameter of the head that is `first` in the first iteration and `later` in
    /// the others.
    fn parameter(
        &self,
        graph: &mut Graph,
        cfg: &Cfg,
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
        let incoming = cfg.incoming(self.head);
        let matches = |&index: &usize| {
            incoming
                .iter()
                .all(|&(from, edge)| graph.argument((from, edge), index) == argument(from))
        };
        if let Some(index) = (0..graph[self.head].parameters.len()).find(matches) {
            return graph[self.head].parameters[index];
        }
        let parameter = graph.add(Node::Parameter(ty));
        graph[self.head].parameters.push(parameter);
        for &(from, edge) in incoming {
            graph[from].edges[edge].arguments.push(argument(from));
        }
        parameter
    }
}
