//! The order, dominators and loops of a graph of blocks.

use crate::BlockId;

const UNREACHED: u32 = u32::MAX;

/// An edge, as its block and its number there.
pub type Entry = (BlockId, usize);

#[derive(Clone, Copy)]
struct Place {
    /// In `order`.
    position: u32,
    /// How many blocks it dominates, itself included.
    dominated: u32,
    dominator: BlockId,
    /// The head of the innermost loop that holds it. A head is in its own loop.
    head: Option<BlockId>,
    /// For a head, the head of the loop around its own.
    outer: Option<BlockId>,
}

pub struct Flow {
    /// The blocks that can be reached. Each comes after its predecessors, cycles apart, and is followed
    /// by all that it dominates, hot successors first.
    pub order: Vec<BlockId>,
    places: Vec<Place>,
    entries: Vec<Entry>,
    entries_start: Vec<u32>,
}

impl Flow {
    pub(super) fn new<I: Iterator<Item = BlockId>>(
        count: usize,
        successors: impl Fn(BlockId) -> I,
        is_cold: impl Fn(BlockId) -> bool,
    ) -> Self {
        let place = Place {
            position: UNREACHED,
            dominated: 1,
            dominator: BlockId(0),
            head: None,
            outer: None,
        };
        let order = reverse_postorder(count, &successors, is_cold);
        let mut flow = Self {
            order,
            places: vec![place; count],
            entries: Vec::new(),
            entries_start: Vec::new(),
        };
        for (position, block) in flow.order.iter().enumerate() {
            flow.places[block.index()].position = position as u32;
        }
        flow.find_entries(successors);
        flow.find_dominators();
        flow.order_by_dominators();
        flow.find_loops();
        flow
    }

    /// The edges into `block`.
    #[inline]
    pub fn entries(&self, block: BlockId) -> &[Entry] {
        &self.entries[self.entries_start[block.index()] as usize
            ..self.entries_start[block.index() + 1] as usize]
    }

    #[inline]
    pub fn position(&self, block: BlockId) -> usize {
        self.places[block.index()].position as usize
    }

    /// Whether an edge goes against the order, as one in every cycle does.
    #[inline]
    pub fn goes_back(&self, from: BlockId, to: BlockId) -> bool {
        self.position(from) >= self.position(to)
    }

    pub fn is_entered_backwards(&self, block: BlockId) -> bool {
        self.entries(block)
            .iter()
            .any(|&(from, _)| self.goes_back(from, block))
    }

    #[inline]
    pub fn dominator(&self, block: BlockId) -> BlockId {
        self.places[block.index()].dominator
    }

    #[inline]
    pub fn dominates(&self, above: BlockId, below: BlockId) -> bool {
        self.position(below).wrapping_sub(self.position(above))
            < self.places[above.index()].dominated as usize
    }

    /// The head of the innermost loop that holds `block`. Cycles with two ways in are not loops.
    #[inline]
    pub fn loop_of(&self, block: BlockId) -> Option<BlockId> {
        self.places[block.index()].head
    }

    pub fn is_head(&self, block: BlockId) -> bool {
        self.loop_of(block) == Some(block)
    }

    /// The heads of the loops that hold `block`, from the inside out.
    pub fn loops_around(&self, block: BlockId) -> impl Iterator<Item = BlockId> {
        std::iter::successors(self.loop_of(block), |head| self.places[head.index()].outer)
    }

    pub fn is_in_loop(&self, block: BlockId, head: BlockId) -> bool {
        self.dominates(head, block) && self.loops_around(block).any(|around| around == head)
    }

    /// The blocks of the loop at `head`, in order.
    pub fn loop_blocks(&self, head: BlockId) -> impl Iterator<Item = BlockId> {
        let dominated =
            &self.order[self.position(head)..][..self.places[head.index()].dominated as usize];
        dominated
            .iter()
            .copied()
            .filter(move |&block| self.is_in_loop(block, head))
    }

    /// The heads of the loops that hold no other.
    pub fn innermost_loops(&self) -> impl Iterator<Item = BlockId> {
        let mut is_outer = vec![false; self.places.len()];
        self.places
            .iter()
            .filter_map(|place| place.outer)
            .for_each(|outer| is_outer[outer.index()] = true);
        self.order
            .iter()
            .copied()
            .filter(move |&block| self.is_head(block) && !is_outer[block.index()])
    }

    /// The blocks that go round the loop at `head` again.
    pub fn latches(&self, head: BlockId) -> impl Iterator<Item = BlockId> {
        self.entries(head)
            .iter()
            .map(|entry| entry.0)
            .filter(move |&from| self.dominates(head, from))
    }

    fn find_entries<I: Iterator<Item = BlockId>>(&mut self, successors: impl Fn(BlockId) -> I) {
        let mut starts = vec![0; self.places.len() + 2];
        self.order
            .iter()
            .flat_map(|&block| successors(block))
            .for_each(|next| starts[next.index() + 2] += 1);
        for index in 1..starts.len() {
            starts[index] += starts[index - 1];
        }
        self.entries = vec![(BlockId(0), 0); starts[starts.len() - 1] as usize];
        for &block in &self.order {
            for (edge, next) in successors(block).enumerate() {
                self.entries[starts[next.index() + 1] as usize] = (block, edge);
                starts[next.index() + 1] += 1;
            }
        }
        self.entries_start = starts;
    }

    /// The iteration of Cooper, Harvey and Kennedy.
    fn find_dominators(&mut self) {
        for round in 0.. {
            let mut changed = false;
            for &block in &self.order[1..] {
                let entries = self.entries(block).iter().map(|entry| entry.0);
                let known = entries.filter(|&from| round > 0 || !self.goes_back(from, block));
                let dominator = known.reduce(|a, b| self.meet(a, b)).unwrap_or(BlockId(0));
                changed |= std::mem::replace(&mut self.places[block.index()].dominator, dominator)
                    != dominator;
            }
            if !changed && round > 0 {
                break;
            }
        }
    }

    /// The nearest block that dominates both.
    pub fn meet(&self, mut a: BlockId, mut b: BlockId) -> BlockId {
        while a != b {
            if self.position(a) > self.position(b) {
                a = self.dominator(a)
            } else {
                b = self.dominator(b)
            }
        }
        a
    }

    fn order_by_dominators(&mut self) {
        let old = self.order.clone();
        for &block in old[1..].iter().rev() {
            let Place {
                dominator,
                dominated,
                ..
            } = self.places[block.index()];
            self.places[dominator.index()].dominated += dominated;
        }
        let mut next_free = vec![1; self.places.len()];
        for &block in &old[1..] {
            let place = &mut self.places[block.index()];
            place.position = next_free[place.dominator.index()];
            next_free[place.dominator.index()] += place.dominated;
            next_free[block.index()] = place.position + 1;
            self.order[place.position as usize] = block;
        }
    }

    /// Walks back from each loop's latches, inner loops first.
    fn find_loops(&mut self) {
        let mut pending = Vec::new();
        for position in (0..self.order.len()).rev() {
            let head = self.order[position];
            pending.extend(self.latches(head));
            if !pending.is_empty() {
                self.places[head.index()].head = Some(head);
            }
            while let Some(block) = pending.pop() {
                let outermost = self.loops_around(block).last();
                match outermost {
                    Some(inner) if inner == head => continue,
                    Some(inner) => self.places[inner.index()].outer = Some(head),
                    None => self.places[block.index()].head = Some(head),
                }
                pending.extend(
                    self.entries(outermost.unwrap_or(block))
                        .iter()
                        .map(|entry| entry.0),
                );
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
