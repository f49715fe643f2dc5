//! Finds the range of every value, and uses it: guards that cannot fail go, floats that stay whole become
//! integers, and division and short strings get cheaper forms.
//!
//! Walks over the graph widen the ranges of loop parameters until they hold. Further walks narrow them
//! again, and the last one rewrites.

mod division;
mod facts;
mod floats;
mod ints;
mod rewrite;
mod shadows;
mod strings;
#[cfg(test)]
mod tests;

use super::motion::Homes;
use super::{Exit, Flow, Graph, Value};
use crate::BlockId;
use facts::{Facts, Range};

/// After this many walks, a parameter that still grows is given up on. After twice as many, all are.
const PATIENT_WALKS: u32 = 8;

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Widen(u32),
    Narrow,
    Rewrite,
}

/// The ranges of a block's parameters, or None if nothing gets there.
type Arrivals = Option<Vec<Range>>;

struct Walk<'a> {
    graph: &'a mut Graph,
    flow: &'a Flow,
    facts: Facts,
    phase: Phase,
    /// What the parameters were taken to be while widening.
    assumed: Vec<Arrivals>,
    forward: Vec<Arrivals>,
    /// What came along backward edges in the walk before, and in this one.
    backward: Vec<Arrivals>,
    next_backward: Vec<Arrivals>,
    homes: Homes,
    /// The block being rewritten, and its nodes so far.
    block: BlockId,
    body: Vec<Value>,
    /// The branches that always take one edge.
    decided: Vec<(BlockId, usize)>,
    /// The parameters that have become integers.
    shadowed: Vec<(BlockId, usize)>,
}

pub fn specialise(graph: &mut Graph, flow: &Flow) {
    let none = vec![None; graph.blocks.len()];
    let mut walk = Walk {
        homes: Homes::new(graph, flow),
        block: BlockId(0),
        graph,
        flow,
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
    if flow
        .order
        .iter()
        .any(|&block| flow.is_entered_backwards(block))
    {
        for round in 0.. {
            walk.run(Phase::Widen(round));
            if walk.assumptions_hold() {
                break;
            }
        }
        walk.run(Phase::Narrow);
    }
    walk.run(Phase::Rewrite);
    walk.pass_shadows();
    walk.decided
        .iter()
        .for_each(|&(block, edge)| walk.graph[block].keep_edge(edge));
}

fn combine(a: Arrivals, b: &Arrivals, with: impl Fn(Range, Range) -> Range) -> Arrivals {
    match (a, b) {
        (Some(mut a), Some(b)) => {
            a.iter_mut().zip(b).for_each(|(a, &b)| *a = with(*a, b));
            Some(a)
        }
        (a, b) => a.or_else(|| b.clone()),
    }
}

impl Walk<'_> {
    fn run(&mut self, phase: Phase) {
        self.phase = phase;
        self.forward[0] = Some(Vec::new());
        let mut scopes: Vec<(BlockId, usize)> = Vec::new();
        for &block in &self.flow.order {
            while let Some((_, mark)) = scopes.pop_if(|scope| !self.flow.dominates(scope.0, block))
            {
                self.facts.unwind(mark);
            }
            let below_reached = block.0 == 0
                || scopes
                    .last()
                    .is_some_and(|scope| scope.0 == self.flow.dominator(block));
            if let Some(ranges) = self.arrivals(block).filter(|_| below_reached) {
                scopes.push((block, self.facts.mark()));
                self.visit(block, &ranges);
            }
        }
        self.facts.unwind(0);
        std::mem::swap(&mut self.backward, &mut self.next_backward);
        self.next_backward.fill(None);
    }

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
        let Phase::Widen(round) = self.phase else {
            return combine(forward, backward, Range::join);
        };
        let assumed = &mut self.assumed[block.index()];
        let widen = |old: Range, back: Range| match round {
            ..PATIENT_WALKS => old.widen(back),
            _ if old.join(back) == old => old,
            _ => old.everything(),
        };
        *assumed = combine(
            combine(assumed.take(), &forward, Range::join),
            backward,
            widen,
        );
        if round >= 2 * PATIENT_WALKS {
            *assumed = Some(
                self.graph[block]
                    .parameters
                    .iter()
                    .map(|&value| Range::all(self.graph.type_of(value)))
                    .collect(),
            );
        }
        assumed.clone()
    }

    fn visit(&mut self, block: BlockId, ranges: &[Range]) {
        if let [(from, edge)] = *self.flow.entries(block) {
            self.assume_edge(from, edge);
        }
        for (index, &range) in ranges.iter().enumerate() {
            self.facts
                .define(self.graph, self.graph[block].parameters[index], range);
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
        if let (Some(edge), Phase::Rewrite) = (only, self.phase) {
            self.decided.push((block, edge));
        }
        for edge in 0..self.graph[block].edges.len() {
            if only.is_none_or(|only| only == edge) || self.is_expected(block, edge) {
                self.follow(block, edge);
            }
        }
    }

    fn only_edge(&self, block: BlockId) -> Option<usize> {
        match self.graph[block].exit {
            Exit::Branch(test) => self
                .facts
                .outcome(self.graph, test)
                .map(|holds| usize::from(!holds)),
            _ => None,
        }
    }

    /// A loop's exit counts as taken from the start, or each walk would get only one loop further.
    fn is_expected(&self, block: BlockId, edge: usize) -> bool {
        let to = self.graph[block].edges[edge].to;
        let leaves_loop = || {
            self.flow
                .loop_of(block)
                .is_some_and(|head| !self.flow.is_in_loop(to, head))
        };
        matches!(self.phase, Phase::Widen(round) if !self.graph[to].cold && (round >= PATIENT_WALKS || leaves_loop()))
    }

    fn assume_edge(&mut self, block: BlockId, edge: usize) {
        if let Exit::Branch(test) = self.graph[block].exit {
            self.facts.assume(self.graph, test, edge == 0);
        }
    }

    fn follow(&mut self, block: BlockId, edge: usize) {
        let mark = self.facts.mark();
        if !self.graph[block].edges[edge].arguments.is_empty() {
            self.assume_edge(block, edge);
        }
        let edge = &self.graph[block].edges[edge];
        let all = if self.flow.goes_back(block, edge.to) {
            &mut self.next_backward
        } else {
            &mut self.forward
        };
        let ranges = edge
            .arguments
            .iter()
            .map(|&argument| self.facts.range(self.graph, argument));
        match &mut all[edge.to.index()] {
            Some(known) => known
                .iter_mut()
                .zip(ranges)
                .for_each(|(known, range)| *known = known.join(range)),
            none => *none = Some(ranges.collect()),
        }
        self.facts.unwind(mark);
    }
}
