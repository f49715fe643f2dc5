//! Finds a NEXT for each FOR that has none in its own routine.
//!
//! The board's search for a NEXT takes no notice of where routines end. So a FOR whose NEXT was
//! forgotten is satisfied by one that belongs to a later SUB, and its body runs once.

use super::for_loops::{NO_FOR, NO_NEXT, UnclosedLoop};
use super::list::StatementList;
use crate::{Cause, Name, StatementId, StatementKind, SyntaxError};
use rustc_hash::FxHashMap;

/// The FORs and NEXTs of the whole text.
#[derive(Default)]
pub(super) struct LaterNexts {
    /// The number of FORs so far, minus the number of NEXTs.
    depth: i64,
    /// For each FOR, the depth that a NEXT must bring about to end it.
    ending_depths: FxHashMap<StatementId, i64>,
    /// The NEXTs in order, by the depth after them and by the variables that they name.
    by_depth: FxHashMap<i64, Vec<StatementId>>,
    by_name: FxHashMap<Name, Vec<StatementId>>,
}

impl LaterNexts {
    /// Adds a FOR. One inside a one-line IF is `hidden` from the searches of other FORs.
    pub fn add_for(&mut self, statement: StatementId, hidden: bool) {
        self.depth += i64::from(!hidden);
        self.ending_depths.insert(statement, self.depth - 1);
    }

    pub fn add_next(&mut self, statement: StatementId, names: &[Name]) {
        self.depth -= 1;
        self.by_depth.entry(self.depth).or_default().push(statement);
        for &name in names {
            self.by_name.entry(name).or_default().push(statement);
        }
    }

    fn find(&self, unclosed: &UnclosedLoop) -> Option<StatementId> {
        let first_after = |nexts: &Vec<StatementId>| {
            let earlier = nexts.partition_point(|&next| next < unclosed.statement);
            nexts.get(earlier).copied()
        };
        let depth = self.ending_depths.get(&unclosed.statement)?;
        let balancing = self.by_depth.get(depth);
        let naming = unclosed.name.and_then(|name| self.by_name.get(&name));
        balancing
            .into_iter()
            .chain(naming)
            .filter_map(first_after)
            .min()
    }

    /// Pairs a loop with a later NEXT and returns a warning, or else makes the loop invalid.
    pub fn close(&self, list: &mut StatementList, unclosed: &UnclosedLoop) -> Option<SyntaxError> {
        let header = list.get(unclosed.statement);
        let span = header.span;
        let (Some(next), StatementKind::For(head)) = (self.find(unclosed), &mut header.kind) else {
            list.fail_because(unclosed.statement, NO_NEXT, Cause::MissingNext);
            for &id in unclosed.exits.iter().chain(&unclosed.continues) {
                list.fail_because(id, NO_FOR, Cause::OutsideLoop);
            }
            return None;
        };
        head.exit = next.next();
        let loop_id = head.id;
        for &id in &unclosed.exits {
            list.patch(id, next.next());
        }
        for &id in &unclosed.continues {
            list.patch(id, next);
        }
        // Only a CONTINUE FOR leads from this loop to that NEXT.
        if !unclosed.continues.is_empty()
            && let StatementKind::Next(loops) = &mut list.get(next).kind
        {
            *loops = loops.iter().copied().chain([loop_id]).collect();
        }
        let message =
            "This FOR has no NEXT of its own, so it borrows a later one and does not loop";
        Some(SyntaxError::new(message, span).because(Cause::MissingNext))
    }
}
