//! Analyses a control-flow graph: the order of its blocks, their dominators, and its loops.

use crate::BlockId;

const UNREACHED: u32 = u32::MAX;

/// Names an edge by the block that it leaves and its index among that block's edges.
pub type EdgeId = (BlockId, usize);

#[derive(Clone, Copy)]
struct BlockInfo {
    /// The block's index in `order`.
    position: u32,
    /// How many blocks it dominates, itself included.
    dominated: u32,
    /// Its immediate dominator.
    dominator: BlockId,
    /// The head of the innermost loop that holds it. A head is in its own loop.
    head: Option<BlockId>,
    /// For a head, this is the head of the loop around its own.
    outer: Option<BlockId>,
}

/// What is known of a control-flow graph. It must be made again when an edge changes.
pub struct Cfg {
    /// The blocks that can be reached. Except in cycles, each comes after its predecessors. Each is
    /// followed by all the blocks that it dominates, hot successors first.
    pub order: Vec<BlockId>,
    blocks: Vec<BlockInfo>,
    /// All edges, grouped by the block that they lead to.
    incoming: Vec<EdgeId>,
    /// Where each block's group starts in `incoming`.
    incoming_start: Vec<u32>,
}

impl Cfg {
    pub(super) fn new<I: Iterator<Item = BlockId>>(
        count: usize,
        successors: impl Fn(BlockId) -> I,
        is_cold: impl Fn(BlockId) -> bool,
    ) -> Self {
        let info = BlockInfo {
            position: UNREACHED,
            dominated: 1,
            dominator: BlockId(0),
            head: None,
            outer: None,
        };
        let order = reverse_postorder(count, &successors, is_cold);
        let mut cfg = Self {
            order,
            blocks: vec![info; count],
            incoming: Vec::new(),
            incoming_start: Vec::new(),
        };
        for (position, block) in cfg.order.iter().enumerate() {
            cfg.blocks[block.index()].position = position as u32;
        }
        cfg.find_incoming(successors);
        cfg.find_dominators();
        cfg.order_by_dominators();
        cfg.find_loops();
        cfg
    }

    /// The edges into `block`.
    #[inline]
    pub fn incoming(&self, block: BlockId) -> &[EdgeId] {
        let start = self.incoming_start[block.index()] as usize;
        let limit = self.incoming_start[block.index() + 1] as usize;
        &self.incoming[start..limit]
    }

    /// The block that each edge into `block` comes from.
    pub fn predecessors(&self, block: BlockId) -> impl Iterator<Item = BlockId> {
        self.incoming(block).iter().map(|&(from, _)| from)
    }

    #[inline]
    pub fn position(&self, block: BlockId) -> usize {
        self.blocks[block.index()].position as usize
    }

    /// Whether an edge goes against the order, as one in every cycle does.
    #[inline]
    pub fn goes_back(&self, from: BlockId, to: BlockId) -> bool {
        self.position(from) >= self.position(to)
    }

    pub fn is_entered_backwards(&self, block: BlockId) -> bool {
        self.predecessors(block)
            .any(|from| self.goes_back(from, block))
    }

    #[inline]
    pub fn dominator(&self, block: BlockId) -> BlockId {
        self.blocks[block.index()].dominator
    }

    #[inline]
    pub fn dominates(&self, above: BlockId, below: BlockId) -> bool {
        // If `below` comes first, this wraps to a number that is too large.
        let distance = self.position(below).wrapping_sub(self.position(above));
        distance < self.blocks[above.index()].dominated as usize
    }

    /// The head of the innermost loop that holds `block`. Cycles with two ways in are not loops.
    #[inline]
    pub fn loop_of(&self, block: BlockId) -> Option<BlockId> {
        self.blocks[block.index()].head
    }

    pub fn is_head(&self, block: BlockId) -> bool {
        self.loop_of(block) == Some(block)
    }

    /// The heads of the loops that hold `block`, from the inside out.
    pub fn loops_around(&self, block: BlockId) -> impl Iterator<Item = BlockId> {
        std::iter::successors(self.loop_of(block), |head| self.blocks[head.index()].outer)
    }

    pub fn is_in_loop(&self, block: BlockId, head: BlockId) -> bool {
        self.dominates(head, block) && self.loops_around(block).any(|around| around == head)
    }

    /// Whether `to` is outside the innermost loop that holds `from`.
    pub fn leaves_loop(&self, from: BlockId, to: BlockId) -> bool {
        self.loop_of(from)
            .is_some_and(|head| !self.is_in_loop(to, head))
    }

    /// The blocks of the loop at `head`, in order.
    pub fn loop_blocks(&self, head: BlockId) -> impl Iterator<Item = BlockId> {
        let count = self.blocks[head.index()].dominated as usize;
        let dominated = &self.order[self.position(head)..][..count];
        dominated
            .iter()
            .copied()
            .filter(move |&block| self.is_in_loop(block, head))
    }

    /// The heads of the loops that hold no other.
    pub fn innermost_loops(&self) -> impl Iterator<Item = BlockId> {
        let mut is_outer = vec![false; self.blocks.len()];
        for outer in self.blocks.iter().filter_map(|info| info.outer) {
            is_outer[outer.index()] = true;
        }
        self.order
            .iter()
            .copied()
            .filter(move |&block| self.is_head(block) && !is_outer[block.index()])
    }

    /// The blocks that have a back edge to `head`.
    pub fn latches(&self, head: BlockId) -> impl Iterator<Item = BlockId> {
        self.predecessors(head)
            .filter(move |&from| self.dominates(head, from))
    }

    /// Groups the edges by their targets, with a counting sort.
    fn find_incoming<I: Iterator<Item = BlockId>>(&mut self, successors: impl Fn(BlockId) -> I) {
        let mut starts = vec![0; self.blocks.len() + 2];
        for &block in &self.order {
            for next in successors(block) {
                starts[next.index() + 2] += 1;
            }
        }
        for index in 1..starts.len() {
            starts[index] += starts[index - 1];
        }
        self.incoming = vec![(BlockId(0), 0); starts[starts.len() - 1] as usize];
        for &block in &self.order {
            for (edge, next) in successors(block).enumerate() {
                self.incoming[starts[next.index() + 1] as usize] = (block, edge);
                starts[next.index() + 1] += 1;
            }
        }
        self.incoming_start = starts;
    }

    /// Uses the iterative algorithm of Cooper, Harvey and Kennedy.
    fn find_dominators(&mut self) {
        for iteration in 0.. {
            let mut changed = false;
            for &block in &self.order[1..] {
                let dominator = self
                    .predecessors(block)
                    .filter(|&from| iteration > 0 || !self.goes_back(from, block))
                    .reduce(|a, b| self.common_dominator(a, b))
                    .unwrap_or(BlockId(0));
                let info = &mut self.blocks[block.index()];
                changed |= info.dominator != dominator;
                info.dominator = dominator;
            }
            if !changed && iteration > 0 {
                break;
            }
        }
    }

    /// The nearest block that dominates both.
    pub fn common_dominator(&self, mut a: BlockId, mut b: BlockId) -> BlockId {
        while a != b {
            if self.position(a) > self.position(b) {
                a = self.dominator(a)
            } else {
                b = self.dominator(b)
            }
        }
        a
    }

    /// Reorders the blocks as a preorder of the dominator tree, which makes `dominates` cheap.
    fn order_by_dominators(&mut self) {
        let old = self.order.clone();
        for &block in old[1..].iter().rev() {
            let BlockInfo {
                dominator,
                dominated,
                ..
            } = self.blocks[block.index()];
            self.blocks[dominator.index()].dominated += dominated;
        }
        let mut next_free = vec![1; self.blocks.len()];
        for &block in &old[1..] {
            let info = &mut self.blocks[block.index()];
            info.position = next_free[info.dominator.index()];
            next_free[info.dominator.index()] += info.dominated;
            next_free[block.index()] = info.position + 1;
            self.order[info.position as usize] = block;
        }
    }

    /// Walks back from each loop's latches, inner loops first.
    fn find_loops(&mut self) {
        let mut pending = Vec::new();
        for position in (0..self.order.len()).rev() {
            let head = self.order[position];
            pending.extend(self.latches(head));
            if !pending.is_empty() {
                self.blocks[head.index()].head = Some(head);
            }
            while let Some(block) = pending.pop() {
                let outermost = self.loops_around(block).last();
                match outermost {
                    Some(inner) if inner == head => continue,
                    Some(inner) => self.blocks[inner.index()].outer = Some(head),
                    None => self.blocks[block.index()].head = Some(head),
                }
                pending.extend(self.predecessors(outermost.unwrap_or(block)));
            }
        }
    }
}

/// Visits cold successors first, which puts them last.
fn reverse_postorder<I: Iterator<Item = BlockId>>(
    count: usize,
    successors: impl Fn(BlockId) -> I,
    is_cold: impl Fn(BlockId) -> bool,
) -> Vec<BlockId> {
    let mut order = Vec::with_capacity(count);
    let mut seen = vec![false; count];
    let mut stack = vec![(BlockId(0), false)];
    while let Some((block, finished)) = stack.pop() {
        if finished {
            order.push(block);
        } else if !std::mem::replace(&mut seen[block.index()], true) {
            stack.push((block, true));
            for cold in [false, true] {
                let unseen =
                    successors(block).filter(|&next| !seen[next.index()] && is_cold(next) == cold);
                stack.extend(unseen.map(|next| (next, false)));
            }
        }
    }
    order.reverse();
    order
}
