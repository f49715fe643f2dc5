//! Sets of small numbers, and the backward data flow that finds where they are live.

use super::cfg::Cfg;
use crate::BlockId;
use std::ops::Range;

/// A set for each block, all in one allocation.
#[derive(Clone)]
pub struct Sets {
    /// How many words each set takes.
    words: Vec<u64>,
    width: usize,
}

impl Sets {
    pub fn new(count: usize, members: usize) -> Self {
        let width = members.div_ceil(64);
        Self {
            words: vec![0; count * width],
            width,
        }
    }

    pub fn get(&self, block: BlockId) -> &[u64] {
        &self.words[block.index() * self.width..][..self.width]
    }

    pub fn get_mut(&mut self, block: BlockId) -> &mut [u64] {
        &mut self.words[block.index() * self.width..][..self.width]
    }

    pub fn empty_set(&self) -> Vec<u64> {
        vec![0; self.width]
    }
}

/// A set of small numbers, with a bit for each.
pub trait Set {
    fn has(&self, member: usize) -> bool;
    /// Adds a range of members if `present`, and otherwise removes them.
    fn put(&mut self, members: Range<usize>, present: bool);
    fn unite(&mut self, other: &[u64]);
    fn members(&self) -> impl Iterator<Item = usize>;

    fn add(&mut self, member: usize) {
        self.put(member..member + 1, true);
    }
}

impl Set for [u64] {
    #[inline]
    fn has(&self, member: usize) -> bool {
        self[member / 64] >> (member % 64) & 1 != 0
    }

    #[inline]
    fn put(&mut self, mut members: Range<usize>, present: bool) {
        while !members.is_empty() {
            let count = members.len().min(64 - members.start % 64);
            let mask = u64::MAX >> (64 - count) << (members.start % 64);
            let word = &mut self[members.start / 64];
            *word = if present { *word | mask } else { *word & !mask };
            members.start += count;
        }
    }

    fn unite(&mut self, other: &[u64]) {
        for (word, other) in self.iter_mut().zip(other) {
            *word |= other;
        }
    }

    fn members(&self) -> impl Iterator<Item = usize> {
        self.iter().enumerate().flat_map(|(index, &word)| {
            // Each step clears the lowest bit that is set.
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests
                .take_while(|&rest| rest != 0)
                .map(move |rest| index * 64 + rest.trailing_zeros() as usize)
        })
    }
}

/// What each block uses before it overwrites it, and what it overwrites.
pub struct Liveness {
    pub used: Sets,
    killed: Sets,
}

impl Liveness {
    pub fn new(blocks: usize, members: usize) -> Self {
        Self {
            used: Sets::new(blocks, members),
            killed: Sets::new(blocks, members),
        }
    }

    /// Notes a use, or else an overwriting, that comes before all those noted for `block` so far.
    #[inline]
    pub fn note(&mut self, block: BlockId, members: Range<usize>, is_use: bool) {
        self.used.get_mut(block).put(members.clone(), is_use);
        self.killed.get_mut(block).put(members, !is_use);
    }

    /// What is live at the start of each block.
    pub fn solve<I: Iterator<Item = BlockId>>(
        &self,
        cfg: &Cfg,
        successors: impl Fn(BlockId) -> I,
    ) -> Sets {
        let mut live = self.used.clone();
        let mut after = live.empty_set();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &block in cfg.order.iter().rev() {
                after.fill(0);
                for next in successors(block) {
                    after.unite(live.get(next));
                }
                let killed = self.killed.get(block);
                let mut grew = false;
                for (index, word) in live.get_mut(block).iter_mut().enumerate() {
                    let passes_through = after[index] & !killed[index];
                    grew |= passes_through & !*word != 0;
                    *word |= passes_through;
                }
                changed |= grew && cfg.is_entered_backwards(block);
            }
        }
        live
    }
}
