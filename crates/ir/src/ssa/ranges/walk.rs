//! Walks the blocks in dominator order, and carries ranges along the edges between them.

use super::facts::{Facts, Range};
use crate::BlockId;
use crate::ssa::cfg::Cfg;
use crate::ssa::graph::{Exit, Graph};
use crate::ssa::homes::Homes;
use crate::ssa::node::Value;

/// After this many walks, a parameter whose range still grows gets the widest range. After twice as
/// many, all parameters do.
const MAX_WIDENING_WALKS: u32 = 8;

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    /// Widens ranges. The number counts the walks before this one.
    Widen(u32),
    Narrow,
    Rewrite,
}

/// The ranges of a block's parameters, or `None` if nothing gets there.
type Arrivals = Option<Vec<Range>>;

pub struct Walk<'a> {
    pub graph: &'a mut Graph,
    pub cfg: &'a Cfg,
    pub facts: Facts,
    phase: Phase,
    /// What the parameters were taken to be while widening.
    assumed: Vec<Arrivals>,
    /// What has come along forward edges in this walk.
    forward: Vec<Arrivals>,
    /// What came along backward edges in the walk before.
    backward: Vec<Arrivals>,
    /// What has come along backward edges in this walk.
    next_backward: Vec<Arrivals>,
    pub homes: Homes,
    /// The block that is being rewritten.
    pub block: BlockId,
    /// The new body of that block so far.
    pub body: Vec<Value>,
    /// The branches that always take one edge, each with that edge.
    decided: Vec<(BlockId, usize)>,
    /// The parameters that have become integers, each as its block and its index there.
    pub shadowed: Vec<(BlockId, usize)>,
}

/// Finds the ranges of a graph's values, and rewrites it to suit them. This may change its edges.
pub fn specialise(graph: &mut Graph, cfg: &Cfg) {
    let none = vec![None; graph.blocks.len()];
    let mut walk = Walk {
        homes: Homes::new(graph, cfg),
        block: BlockId(0),
        graph,
        cfg,
        facts: Facts::default(),
        phase: Phase::Rewrite,
        assumed: none.clone(),
        forward: none.clone(),
        backward: none.clone(),
        next_backward: none,
        body: Vec::new(),
        decided: Vec::new(),
        shadowed: Vec::new(),
    };
    let has_cycles = cfg
        .order
        .iter()
        .any(|&block| cfg.is_entered_backwards(block));
    if has_cycles {
        for iteration in 0.. {
            walk.run(Phase::Widen(iteration));
            if walk.assumptions_hold() {
                break;
            }
        }
        walk.run(Phase::Narrow);
    }
    walk.run(Phase::Rewrite);
    walk.pass_shadows();
    for (block, edge) in walk.decided {
        walk.graph[block].keep_edge(edge);
    }
}

fn combine(a: Arrivals, b: &Arrivals, with: impl Fn(Range, Range) -> Range) -> Arrivals {
    match (a, b) {
        (Some(mut a), Some(b)) => {
            for (a, &b) in a.iter_mut().zip(b) {
                *a = with(*a, b);
            }
            Some(a)
        }
        (a, b) => a.or_else(|| b.clone()),
    }
}

impl Walk<'_> {
    fn run(&mut self, phase: Phase) {
        self.phase = phase;
        self.forward[0] = Some(Vec::new());
        // These are the visited blocks that dominate this one, each with its mark in `facts`.
        let mut scopes: Vec<(BlockId, usize)> = Vec::new();
        for &block in &self.cfg.order {
            let is_left = |&mut (above, _): &mut _| !self.cfg.dominates(above, block);
            while let Some((_, mark)) = scopes.pop_if(is_left) {
                self.facts.unwind(mark);
            }
            let innermost = scopes.last().map(|&(above, _)| above);
            let dominator_is_reached = block.0 == 0 || innermost == Some(self.cfg.dominator(block));
            if let Some(ranges) = self.arrivals(block)
                && dominator_is_reached
            {
                scopes.push((block, self.facts.mark()));
                self.visit(block, &ranges);
            }
        }
        self.facts.unwind(0);
        std::mem::swap(&mut self.backward, &mut self.next_backward);
        self.next_backward.fill(None);
    }

    /// Whether all that came along backward edges is within the ranges that were assumed.
    fn assumptions_hold(&self) -> bool {
        self.backward
            .iter()
            .zip(&self.assumed)
            .all(|arrivals| match arrivals {
                (Some(backward), Some(assumed)) => backward
                    .iter()
                    .zip(assumed)
                    .all(|(&back, &all)| all.join(back) == all),
                (backward, _) => backward.is_none(),
            })
    }

    fn arrivals(&mut self, block: BlockId) -> Arrivals {
        let forward = self.forward[block.index()].take();
        let backward = &self.backward[block.index()];
        let Phase::Widen(iteration) = self.phase else {
            return combine(forward, backward, Range::join);
        };
        let assumed = &mut self.assumed[block.index()];
        let widen = |old: Range, back: Range| match iteration {
            ..MAX_WIDENING_WALKS => old.widen(back),
            _ if old.join(back) == old => old,
            _ => old.everything(),
        };
        let arrived = combine(assumed.take(), &forward, Range::join);
        *assumed = combine(arrived, backward, widen);
        if iteration >= 2 * MAX_WIDENING_WALKS {
            let parameters = self.graph[block].parameters.iter();
            let widest = parameters.map(|&value| Range::all(self.graph.type_of(value)));
            *assumed = Some(widest.collect());
        }
        assumed.clone()
    }

    fn visit(&mut self, block: BlockId, ranges: &[Range]) {
        if let [(from, edge)] = *self.cfg.incoming(block) {
            self.assume_edge(from, edge);
        }
        for (index, &range) in ranges.iter().enumerate() {
            let parameter = self.graph[block].parameters[index];
            self.facts.define(self.graph, parameter, range);
        }
        if self.phase == Phase::Rewrite {
            self.rewrite_block(block);
        } else {
            for &value in &self.graph[block].body {
                let range = self.facts.evaluate(self.graph, value);
                self.facts.define(self.graph, value, range);
            }
        }
        let only = self.only_edge(block);
        if self.phase == Phase::Rewrite
            && let Some(edge) = only
        {
            self.decided.push((block, edge));
        }
        for edge in 0..self.graph[block].edges.len() {
            if only.is_none_or(|only| only == edge) || self.is_expected(block, edge) {
                self.follow(block, edge);
            }
        }
    }

    /// The edge that a block's branch is sure to take, if there is one.
    fn only_edge(&self, block: BlockId) -> Option<usize> {
        let Exit::Branch(test) = self.graph[block].exit else {
            return None;
        };
        let holds = self.facts.outcome(self.graph, test)?;
        Some(usize::from(!holds))
    }

    /// Whether to follow an edge that the ranges so far rule out. While widening, a loop's exit
    /// counts as taken from the start, or each walk would get only one loop further.
    fn is_expected(&self, block: BlockId, edge: usize) -> bool {
        let Phase::Widen(iteration) = self.phase else {
            return false;
        };
        let to = self.graph[block].edges[edge].to;
        !self.graph[to].cold && (iteration >= MAX_WIDENING_WALKS || self.cfg.leaves_loop(block, to))
    }

    fn assume_edge(&mut self, block: BlockId, edge: usize) {
        if let Exit::Branch(test) = self.graph[block].exit {
            self.facts.assume(self.graph, test, edge == 0);
        }
    }

    /// Adds the ranges of an edge's arguments to what arrives at its target.
    fn follow(&mut self, block: BlockId, edge: usize) {
        let mark = self.facts.mark();
        if !self.graph[block].edges[edge].arguments.is_empty() {
            self.assume_edge(block, edge);
        }
        let edge = &self.graph[block].edges[edge];
        let all = if self.cfg.goes_back(block, edge.to) {
            &mut self.next_backward
        } else {
            &mut self.forward
        };
        let ranges = edge
            .arguments
            .iter()
            .map(|&argument| self.facts.range(self.graph, argument));
        match &mut all[edge.to.index()] {
            Some(known) => {
                for (known, range) in known.iter_mut().zip(ranges) {
                    *known = known.join(range);
                }
            }
            none => *none = Some(ranges.collect()),
        }
        self.facts.unwind(mark);
    }
}
