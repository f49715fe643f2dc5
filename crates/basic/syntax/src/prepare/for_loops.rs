//! Pairs each FOR with its NEXT.
//!
//! On the board a FOR scans ahead for the first NEXT that names its variable or brings the count of FORs
//! and NEXTs to zero. Here all those scans advance together, so the time is linear.

use super::list::List;
use crate::{Cause, ForLoop, LoopId, Name, StatementId, StatementKind, limits};

pub(super) const NO_NEXT: &str = "No matching NEXT";
const NO_FOR: &str = "No FOR loop is in effect";

#[derive(Default)]
pub(super) struct ForLoops {
    loops: Vec<Loop>,
    /// The loops without a NEXT so far, the outermost first. These and the other lists index `loops`.
    open: Vec<usize>,
    /// FORs less NEXTs so far.
    depth: i64,
    /// Each NEXT that ends loops, and each jump that leaves some.
    endings: Vec<(StatementId, Vec<usize>)>,
}

struct Loop {
    statement: StatementId,
    name: Option<Name>,
    /// A NEXT that brings the depth down to this ends it.
    ending_depth: i64,
    next: Option<StatementId>,
    replaces: Vec<usize>,
    exits: Vec<StatementId>,
    continues: Vec<StatementId>,
}

impl ForLoops {
    pub fn is_empty(&self) -> bool {
        self.open.is_empty()
    }

    /// A FOR inside a one-line IF is `hidden`: it scans, but the scans of others do not count it.
    pub fn open(
        &mut self,
        list: &mut List,
        statement: StatementId,
        name: Option<Name>,
        hidden: bool,
    ) {
        self.depth += i64::from(!hidden);
        if self.open.len() == limits::FOR_NESTING {
            return list.fail(statement, "Too many nested FOR loops");
        }
        let replaces = self.named(&self.open, name);
        self.open.push(self.loops.len());
        let ending_depth = self.depth - 1;
        let exits = Vec::new();
        let continues = Vec::new();
        self.loops.push(Loop {
            statement,
            name,
            ending_depth,
            next: None,
            replaces,
            exits,
            continues,
        });
    }

    fn named(&self, loops: &[usize], name: Option<Name>) -> Vec<usize> {
        loops
            .iter()
            .copied()
            .filter(|&index| name.is_some() && self.loops[index].name == name)
            .collect()
    }

    pub fn close(&mut self, next: StatementId, names: &[Name]) {
        self.depth -= 1;
        let ends = |index: &mut usize| {
            let open = &self.loops[*index];
            open.ending_depth == self.depth || open.name.is_some_and(|name| names.contains(&name))
        };
        let mut ended: Vec<usize> = self.open.extract_if(.., ends).collect();
        for (position, &index) in ended.iter().enumerate() {
            let later = self.named(&ended[position + 1..], self.loops[index].name);
            self.loops[index].replaces.extend(later);
            self.loops[index].next = Some(next);
        }
        ended.reverse();
        self.endings.push((next, ended));
    }

    /// EXIT FOR, or CONTINUE FOR.
    pub fn leave(&mut self, list: &mut List, skip: StatementId, continues: bool) {
        let Some(&index) = self.open.last() else {
            return list.fail_because(skip, NO_FOR, Cause::OutsideLoop);
        };
        if continues {
            self.loops[index].continues.push(skip);
        } else {
            self.loops[index].exits.push(skip);
            self.endings.push((skip, vec![index]));
        }
    }

    /// Makes a jump end the open loops that start after `outer`.
    pub fn close_those_after(&mut self, outer: StatementId, skip: StatementId) {
        let inner = self
            .open
            .iter()
            .rev()
            .copied()
            .take_while(|&index| self.loops[index].statement > outer);
        self.endings.push((skip, inner.collect()));
    }

    /// Numbers the loops that can run, after `first_loop` and those in `table`, and returns their count.
    pub fn finish(self, list: &mut List, table: &mut Vec<ForLoop>, first_loop: usize) -> u32 {
        let before = table.len();
        let mut number = |one: &Loop| {
            one.resolve_jumps(list);
            matches!(list.get(one.statement).kind, StatementKind::For(_)).then(|| {
                table.push(ForLoop {
                    statement: one.statement,
                    slot: (table.len() - before) as u32,
                });
                LoopId((first_loop + table.len() - 1) as u32)
            })
        };
        let ids: Vec<Option<LoopId>> = self.loops.iter().map(&mut number).collect();
        let numbered = |loops: &[usize]| loops.iter().filter_map(|&index| ids[index]).collect();
        for (one, id) in self.loops.iter().zip(&ids) {
            if let (StatementKind::For(head), Some(id), Some(next)) =
                (&mut list.get(one.statement).kind, id, one.next)
            {
                head.id = *id;
                head.exit = next.next();
                head.replaces = numbered(&one.replaces);
            }
        }
        for (statement, loops) in self.endings {
            if let StatementKind::Next(ended) | StatementKind::Skip { closes: ended, .. } =
                &mut list.get(statement).kind
            {
                *ended = numbered(&loops);
            }
        }
        (table.len() - before) as u32
    }
}

impl Loop {
    fn resolve_jumps(&self, list: &mut List) {
        let Some(next) = self.next else {
            list.fail_because(self.statement, NO_NEXT, Cause::MissingNext);
            return self
                .exits
                .iter()
                .chain(&self.continues)
                .for_each(|&id| list.fail_because(id, NO_FOR, Cause::OutsideLoop));
        };
        self.exits
            .iter()
            .for_each(|&id| list.point(id, next.next()));
        self.continues.iter().for_each(|&id| list.point(id, next));
    }
}
