//! Applies the rules of algebra, folds branches, and reuses known values and loads.

use super::cfg::Cfg;
use super::graph::{Exit, Graph};
use super::node::{Access, Node, Value};
use super::{conditions, dce, rules};
use crate::{BlockId, Cell, Reach, Width};
use rustc_hash::FxHashMap;

/// Folding a branch can make a parameter constant, which can fold another branch. This limits how
/// often that is followed up.
const MAX_ITERATIONS: usize = 4;

/// Names a state of memory: two loads of one address in one version give the same value.
#[derive(Clone, Copy, Default, PartialEq)]
struct Versions {
    /// The version of the memory that holds no cell.
    no_cell: u32,
    /// The version of that memory and the global cells together.
    global_cells: u32,
}

struct Simplifier<'a> {
    graph: &'a mut Graph,
    cfg: &'a Cfg,
    /// The latest value of each node in each version of memory, and the block that defines it.
    known: FxHashMap<(Node, u32), (Value, BlockId)>,
    versions: Versions,
    versions_at_end: Vec<Versions>,
    last_version: u32,
    /// Whether each loop changes memory that holds no cell, indexed by its head.
    changes_memory: Vec<bool>,
    edges_changed: bool,
}

pub fn simplify(graph: &mut Graph, mut cfg: Cfg) -> Cfg {
    dce::remove_constant_parameters(graph, &cfg);
    for iteration in 1.. {
        if Simplifier::new(graph, &cfg).run() {
            cfg = graph.cfg();
        }
        if iteration == MAX_ITERATIONS || !dce::remove_constant_parameters(graph, &cfg) {
            break;
        }
    }
    dce::remove_unused(graph, &cfg);
    if conditions::split(graph, &cfg) {
        cfg = graph.cfg();
    }
    dce::join_blocks(graph, cfg)
}

impl<'a> Simplifier<'a> {
    fn new(graph: &'a mut Graph, cfg: &'a Cfg) -> Self {
        let mut changes_memory = vec![false; graph.blocks.len()];
        for &block in &cfg.order {
            if graph.nodes_of(block).any(Node::changes_memory) {
                for head in cfg.loops_around(block) {
                    changes_memory[head.index()] = true;
                }
            }
        }
        Self {
            known: FxHashMap::with_capacity_and_hasher(graph.value_count() / 2, Default::default()),
            versions: Versions::default(),
            versions_at_end: vec![Versions::default(); graph.blocks.len()],
            last_version: 0,
            changes_memory,
            edges_changed: false,
            graph,
            cfg,
        }
    }

    /// Says whether the edges have changed.
    fn run(mut self) -> bool {
        for &block in &self.cfg.order {
            self.enter(block);
            let mut body = std::mem::take(&mut self.graph[block].body);
            body.retain(|&value| self.keeps(block, value));
            self.graph[block].body = body;
            self.versions_at_end[block.index()] = self.versions;
            self.exit(block);
        }
        self.edges_changed
    }

    fn new_version(&mut self) -> u32 {
        self.last_version += 1;
        self.last_version
    }

    /// Finds the versions at the start of a block: its dominator's, unless a way in changes them.
    fn enter(&mut self, block: BlockId) {
        let fresh = self.new_version();
        let cfg = self.cfg;
        let before = self.versions_at_end[cfg.dominator(block).index()];
        let mut versions = before;
        for from in cfg.predecessors(block) {
            let incoming = if !cfg.goes_back(from, block) {
                self.versions_at_end[from.index()]
            } else if cfg.dominates(block, from) && !self.changes_memory[block.index()] {
                Versions {
                    global_cells: fresh,
                    ..before
                }
            } else {
                Versions {
                    no_cell: fresh,
                    global_cells: fresh,
                }
            };
            if incoming.no_cell != before.no_cell {
                versions.no_cell = fresh;
            }
            if incoming.global_cells != before.global_cells {
                versions.global_cells = fresh;
            }
        }
        self.versions = versions;
    }

    fn load_key(&self, access: Access) -> (Node, u32) {
        let version = match access.reach {
            Reach::NoCell => self.versions.no_cell,
            Reach::GlobalCells => self.versions.global_cells,
        };
        (Node::Load(access), version)
    }

    /// Simplifies a value, and says whether it stays in its block.
    fn keeps(&mut self, block: BlockId, value: Value) -> bool {
        let node = self.graph.refresh(value);
        let node = rules::simplest(self.graph, node);
        self.graph[value] = node;
        let key = match node {
            Node::Same(_) => return false,
            Node::Load(access) => self.load_key(access),
            Node::CompareBytes(_) | Node::FindBytes(_) => (node, self.versions.no_cell),
            _ if node.is_pure() => (node, 0),
            _ => {
                self.note_effect(block, node);
                return true;
            }
        };
        let known = self.known.entry(key).or_insert((value, block));
        let (earlier, home) = *known;
        if earlier != value && self.cfg.dominates(home, block) {
            self.graph[value] = Node::Same(earlier);
            return false;
        }
        *known = (value, block);
        true
    }

    fn note_effect(&mut self, block: BlockId, node: Node) {
        if node.changes_memory() {
            let fresh = self.new_version();
            self.versions = Versions {
                no_cell: fresh,
                global_cells: fresh,
            };
        }
        match node {
            Node::Write(Cell::Global(_), _) => self.versions.global_cells = self.new_version(),
            Node::Store(access, value) if access.width == Width::Word => {
                self.known.insert(self.load_key(access), (value, block));
            }
            _ => {}
        }
    }

    fn exit(&mut self, block: BlockId) {
        self.graph.refresh_exit(block);
        while let Exit::Branch(test) = self.graph[block].exit
            && let Some((test, negated)) = rules::simpler_test(self.graph, test)
        {
            self.graph[block].exit = Exit::Branch(test);
            self.graph[block].edges.swap(0, usize::from(negated));
            self.edges_changed |= negated;
        }
        let exit = self.graph[block].exit;
        let edges = &self.graph[block].edges;
        let taken = match (exit, exit.operand().map(|operand| self.graph[operand])) {
            (Exit::Branch(_), Some(Node::Int(test))) => usize::from(test == 0),
            (Exit::Switch(_), Some(Node::Int(index))) => {
                (index as u64).min(edges.len() as u64 - 1) as usize
            }
            (Exit::Branch(_) | Exit::Switch(_), _)
                if edges.iter().all(|edge| *edge == edges[0]) =>
            {
                0
            }
            _ => return,
        };
        self.graph[block].keep_edge(taken);
        self.edges_changed = true;
    }
}
