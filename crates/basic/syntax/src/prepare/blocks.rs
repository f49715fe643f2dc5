//! Pairs IF, SELECT and DO with their ends. As on the board, each kind of block nests independently
//! of the others.

use super::for_loops::ForLoops;
use super::list::{LoopJump, StatementList};
use crate::{Arm, CaseTest, Cause, ForLoop, StatementId, StatementKind};
use std::mem;

const NO_DO: &str = "No DO loop is in effect";
pub(super) const NO_ENDIF: &str = "No matching ENDIF";
pub(super) const NO_END_SELECT: &str = "No matching END SELECT";

/// The open blocks of one routine, or of the text outside routines.
#[derive(Default)]
pub(super) struct Blocks {
    ifs: Vec<OpenIf>,
    selects: Vec<OpenSelect>,
    dos: Vec<OpenDo>,
    pub fors: ForLoops,
}

#[derive(Default)]
struct OpenIf {
    /// The IF or ELSEIF that does not yet know where to go when false.
    test: Option<StatementId>,
    /// The ELSEs and ELSEIFs, which jump past the end when they are reached from above.
    skips: Vec<StatementId>,
}

#[derive(Default)]
struct OpenSelect {
    statement: Option<StatementId>,
    arms: Vec<Arm>,
    otherwise: Option<StatementId>,
    /// If the block is known to have no end, the statement that fails when no CASE is chosen.
    failure: Option<StatementId>,
    /// The CASEs, which jump past the end when they are reached from above.
    skips: Vec<StatementId>,
}

impl OpenSelect {
    /// Gives the SELECT its arms. Without a CASE ELSE it goes to `unmatched` if none is chosen.
    fn complete(self, list: &mut StatementList, unmatched: StatementId) {
        if let Some(id) = self.statement
            && let StatementKind::Select(select) = &mut list.get(id).kind
        {
            select.arms = self.arms.into();
            select.otherwise = self.otherwise.unwrap_or(unmatched);
        }
    }
}

struct OpenDo {
    statement: StatementId,
    exits: Vec<StatementId>,
    continues: Vec<StatementId>,
}

/// Returns the innermost block. A stray ELSE or CASE opens one, because on the board it too
/// searches for the next end.
fn innermost<T: Default>(blocks: &mut Vec<T>) -> &mut T {
    if blocks.is_empty() {
        blocks.push(T::default());
    }
    let last = blocks.len() - 1;
    &mut blocks[last]
}

impl Blocks {
    pub fn is_empty(&self) -> bool {
        self.ifs.is_empty()
            && self.selects.is_empty()
            && self.dos.is_empty()
            && self.fors.is_empty()
    }

    pub fn open_if(&mut self, test: StatementId) {
        self.ifs.push(OpenIf {
            test: Some(test),
            skips: Vec::new(),
        });
    }

    /// Returns the IF or ELSEIF that jumps to the next ELSE when it is false.
    pub fn last_test(&self) -> Option<StatementId> {
        self.ifs.last()?.test
    }

    /// Adds an ELSE, or an ELSEIF with its test.
    pub fn add_else(
        &mut self,
        list: &mut StatementList,
        skip: StatementId,
        test: Option<StatementId>,
    ) {
        let block = innermost(&mut self.ifs);
        block.skips.push(skip);
        if let Some(previous) = mem::replace(&mut block.test, test) {
            list.patch(previous, skip.next());
        }
    }

    pub fn close_if(&mut self, list: &mut StatementList, end: StatementId) {
        let block = self.ifs.pop().unwrap_or_default();
        for id in block.test.into_iter().chain(block.skips) {
            list.patch(id, end.next());
        }
    }

    pub fn open_select(&mut self, statement: StatementId, failure: Option<StatementId>) {
        self.selects.push(OpenSelect {
            statement: Some(statement),
            failure,
            ..OpenSelect::default()
        });
    }

    /// Adds a CASE with its tests, or a CASE ELSE if `tests` is `None`.
    pub fn add_case(&mut self, skip: StatementId, tests: Option<Vec<CaseTest>>) {
        let block = innermost(&mut self.selects);
        block.skips.push(skip);
        // No CASE after a CASE ELSE can be chosen.
        if block.otherwise.is_some() {
            return;
        }
        let body = skip.next();
        match tests {
            Some(tests) => {
                let arms = tests.into_iter().map(|test| Arm { test, body });
                block.arms.extend(arms);
            }
            None => block.otherwise = Some(body),
        }
    }

    pub fn close_select(&mut self, list: &mut StatementList, end: StatementId) {
        let block = self.selects.pop().unwrap_or_default();
        for &id in &block.skips {
            list.patch(id, end.next());
        }
        block.complete(list, end.next());
    }

    pub fn open_do(&mut self, statement: StatementId) {
        self.dos.push(OpenDo {
            statement,
            exits: Vec::new(),
            continues: Vec::new(),
        });
    }

    /// Adds an EXIT DO or a CONTINUE DO.
    pub fn leave_do(&mut self, list: &mut StatementList, skip: StatementId, jump: LoopJump) {
        let Some(block) = self.dos.last_mut() else {
            return list.fail_because(skip, NO_DO, Cause::OutsideLoop);
        };
        match jump {
            LoopJump::Exit => block.exits.push(skip),
            LoopJump::Continue => block.continues.push(skip),
        }
        self.fors.close_those_after(block.statement, skip);
    }

    pub fn close_do(&mut self, list: &mut StatementList, end: StatementId) {
        let Some(block) = self.dos.pop() else {
            return list.fail(end, "LOOP without a matching DO");
        };
        for id in block.exits {
            list.patch(id, end.next());
        }
        list.patch(block.statement, end.next());
        for id in block.continues {
            list.patch(id, end);
        }
        let StatementKind::Loop { test, .. } = &mut list.get(end).kind else {
            return;
        };
        let own = test.take();
        if let Some(own) = &own
            && let StatementKind::Do { test: Some(_), .. } = list.get(block.statement).kind
        {
            let message = if own.until {
                "LOOP has an UNTIL test"
            } else {
                "LOOP has a WHILE test"
            };
            list.fail(block.statement, message);
        }
        list.get(end).kind = match &list.get(block.statement).kind {
            StatementKind::Do { test, .. } => StatementKind::Loop {
                test: own.or_else(|| test.clone()),
                body: block.statement.next(),
            },
            // If the DO is invalid, its LOOP fails in the same way.
            invalid => invalid.clone(),
        };
    }

    /// Makes the blocks that are still open invalid, numbers the FOR loops, and returns how many
    /// there are.
    pub fn finish(
        self,
        list: &mut StatementList,
        loops: &mut Vec<ForLoop>,
        first_loop: usize,
    ) -> u32 {
        for block in self.ifs {
            if let Some(test) = block.test {
                list.fail_unended(test, NO_ENDIF);
            }
            for id in block.skips {
                list.fail(id, NO_ENDIF);
            }
        }
        for block in self.selects {
            for &id in &block.skips {
                list.fail(id, NO_END_SELECT);
            }
            if let Some(failure) = block.failure {
                block.complete(list, failure);
            } else if let Some(select) = block.statement {
                list.fail_unended(select, NO_END_SELECT);
            }
        }
        for block in self.dos {
            list.fail(block.statement, "No matching LOOP");
            for id in block.exits.into_iter().chain(block.continues) {
                list.fail_because(id, NO_DO, Cause::OutsideLoop);
            }
        }
        self.fors.finish(list, loops, first_loop)
    }
}
