//! Pairs each FOR with its NEXT.
//!
//! On the board a FOR scans ahead for the first NEXT that names its variable or brings the count of
//! FORs and NEXTs to zero. Here all those scans advance together, so the time is linear.

use super::list::{LoopJump, StatementList};
use crate::{Cause, ForLoop, LoopId, Name, StatementId, StatementKind, limits};

pub(super) const NO_NEXT: &str = "No matching NEXT";
pub(super) const NO_FOR: &str = "No FOR loop is in effect";

#[derive(Default)]
pub(super) struct ForLoops {
    loops: Vec<Loop>,
    /// The loops that have no NEXT so far, the outermost first. This and the other lists hold
    /// indices into `loops`.
    open: Vec<usize>,
    /// The number of FORs so far, minus the number of NEXTs.
    depth: i64,
    endings: Vec<Ending>,
}

/// A NEXT or a jump, with the loops that it ends, the innermost first.
struct Ending {
    statement: StatementId,
    loops: Vec<usize>,
}

struct Loop {
    statement: StatementId,
    name: Option<Name>,
    /// A NEXT that brings the depth down to this value ends the loop.
    ending_depth: i64,
    next: Option<StatementId>,
    replaces: Vec<usize>,
    exits: Vec<StatementId>,
    continues: Vec<StatementId>,
}

/// A FOR that has no NEXT in its own routine, with the jumps out of its body.
pub(super) struct UnclosedLoop {
    pub statement: StatementId,
    pub name: Option<Name>,
    pub exits: Vec<StatementId>,
    pub continues: Vec<StatementId>,
}

impl ForLoops {
    pub fn is_empty(&self) -> bool {
        self.open.is_empty()
    }

    /// Adds a FOR. One inside a one-line IF is `hidden`: it scans for its NEXT, but the scans of
    /// other FORs do not count it.
    pub fn open(
        &mut self,
        list: &mut StatementList,
        statement: StatementId,
        name: Option<Name>,
        hidden: bool,
    ) {
        self.depth += i64::from(!hidden);
        if self.open.len() == limits::MAX_FOR_NESTING {
            return list.fail(statement, "Too many nested FOR loops");
        }
        let replaces = self.named(&self.open, name);
        self.open.push(self.loops.len());
        self.loops.push(Loop {
            statement,
            name,
            ending_depth: self.depth - 1,
            next: None,
            replaces,
            exits: Vec::new(),
            continues: Vec::new(),
        });
    }

    /// Returns those of `loops` whose variable has this name.
    fn named(&self, loops: &[usize], name: Option<Name>) -> Vec<usize> {
        loops
            .iter()
            .copied()
            .filter(|&index| name.is_some() && self.loops[index].name == name)
            .collect()
    }

    /// Adds a NEXT that names these variables.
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
        self.endings.push(Ending {
            statement: next,
            loops: ended,
        });
    }

    /// Adds an EXIT FOR or a CONTINUE FOR.
    pub fn leave(&mut self, list: &mut StatementList, skip: StatementId, jump: LoopJump) {
        let Some(&index) = self.open.last() else {
            return list.fail_because(skip, NO_FOR, Cause::OutsideLoop);
        };
        match jump {
            LoopJump::Continue => self.loops[index].continues.push(skip),
            LoopJump::Exit => {
                self.loops[index].exits.push(skip);
                self.endings.push(Ending {
                    statement: skip,
                    loops: vec![index],
                });
            }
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
        self.endings.push(Ending {
            statement: skip,
            loops: inner.collect(),
        });
    }

    /// Adds the valid loops to `table`, patches their jumps, and returns their count. Their ids
    /// follow those of the `first_loop` loops that the program already has and those already in
    /// `table`.
    pub fn finish(
        self,
        list: &mut StatementList,
        table: &mut Vec<ForLoop>,
        first_loop: usize,
    ) -> u32 {
        let before = table.len();
        let mut ids = Vec::with_capacity(self.loops.len());
        for for_loop in &self.loops {
            for_loop.resolve_jumps(list);
            let statement = for_loop.statement;
            if let StatementKind::For(_) = list.get(statement).kind {
                ids.push(Some(LoopId((first_loop + table.len()) as u32)));
                let slot = (table.len() - before) as u32;
                table.push(ForLoop { statement, slot });
            } else {
                ids.push(None);
            }
        }
        let numbered = |loops: &[usize]| loops.iter().filter_map(|&index| ids[index]).collect();
        for (for_loop, id) in self.loops.iter().zip(&ids) {
            if let StatementKind::For(head) = &mut list.get(for_loop.statement).kind
                && let Some(id) = id
            {
                head.id = *id;
                if let Some(next) = for_loop.next {
                    head.exit = next.next();
                }
                head.replaces = numbered(&for_loop.replaces);
            }
        }
        for Ending { statement, loops } in self.endings {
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
    fn resolve_jumps(&self, list: &mut StatementList) {
        let Some(next) = self.next else {
            list.unclosed_loops.push(UnclosedLoop {
                statement: self.statement,
                name: self.name,
                exits: self.exits.clone(),
                continues: self.continues.clone(),
            });
            return;
        };
        for &id in &self.exits {
            list.patch(id, next.next());
        }
        for &id in &self.continues {
            list.patch(id, next);
        }
    }
}
