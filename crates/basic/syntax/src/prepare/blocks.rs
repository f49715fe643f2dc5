//! Pairs IF, SELECT and DO with their ends. As on the board, each kind of block nests on its own.

use super::for_loops::ForLoops;
use super::list::List;
use crate::{Arm, CaseTest, Cause, ForLoop, StatementId, StatementKind};

const NO_DO: &str = "No DO loop is in effect";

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
    /// The ELSEs and ELSEIFs.
    skips: Vec<StatementId>,
}

#[derive(Default)]
struct OpenSelect {
    statement: Option<StatementId>,
    arms: Vec<Arm>,
    otherwise: Option<StatementId>,
    /// The CASEs.
    skips: Vec<StatementId>,
}

struct OpenDo {
    statement: StatementId,
    exits: Vec<StatementId>,
    continues: Vec<StatementId>,
}

/// The innermost block. A stray ELSE or CASE starts one, as it too looks for the next end.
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

    /// The IF or ELSEIF that leads to the next ELSE.
    pub fn last_test(&self) -> Option<StatementId> {
        self.ifs.last()?.test
    }

    /// An ELSE, or an ELSEIF with its test.
    pub fn add_else(&mut self, list: &mut List, skip: StatementId, test: Option<StatementId>) {
        let block = innermost(&mut self.ifs);
        block.skips.push(skip);
        if let Some(previous) = std::mem::replace(&mut block.test, test) {
            list.point(previous, skip.next());
        }
    }

    pub fn close_if(&mut self, list: &mut List, end: StatementId) {
        let block = self.ifs.pop().unwrap_or_default();
        block
            .test
            .into_iter()
            .chain(block.skips)
            .for_each(|id| list.point(id, end.next()));
    }

    pub fn open_select(&mut self, statement: StatementId) {
        self.selects.push(OpenSelect {
            statement: Some(statement),
            ..OpenSelect::default()
        });
    }

    /// A CASE with its tests, or CASE ELSE.
    pub fn add_case(&mut self, skip: StatementId, tests: Option<Vec<CaseTest>>) {
        let block = innermost(&mut self.selects);
        block.skips.push(skip);
        match tests {
            _ if block.otherwise.is_some() => {}
            Some(tests) => block.arms.extend(tests.into_iter().map(|test| Arm {
                test,
                body: skip.next(),
            })),
            None => block.otherwise = Some(skip.next()),
        }
    }

    pub fn close_select(&mut self, list: &mut List, end: StatementId) {
        let block = self.selects.pop().unwrap_or_default();
        block
            .skips
            .into_iter()
            .for_each(|id| list.point(id, end.next()));
        if let Some(StatementKind::Select(select)) =
            block.statement.map(|id| &mut list.get(id).kind)
        {
            select.arms = block.arms.into();
            select.otherwise = block.otherwise.unwrap_or(end.next());
        }
    }

    pub fn open_do(&mut self, statement: StatementId) {
        self.dos.push(OpenDo {
            statement,
            exits: Vec::new(),
            continues: Vec::new(),
        });
    }

    /// EXIT DO, or CONTINUE DO.
    pub fn leave_do(&mut self, list: &mut List, skip: StatementId, continues: bool) {
        let Some(block) = self.dos.last_mut() else {
            return list.fail_because(skip, NO_DO, Cause::OutsideLoop);
        };
        if continues {
            &mut block.continues
        } else {
            &mut block.exits
        }
        .push(skip);
        self.fors.close_those_after(block.statement, skip);
    }

    pub fn close_do(&mut self, list: &mut List, end: StatementId) {
        let Some(block) = self.dos.pop() else {
            return list.fail(end, "LOOP without a matching DO");
        };
        block
            .exits
            .into_iter()
            .chain([block.statement])
            .for_each(|id| list.point(id, end.next()));
        block
            .continues
            .into_iter()
            .for_each(|id| list.point(id, end));
        let StatementKind::Loop { test, .. } = &mut list.get(end).kind else {
            return;
        };
        let own = test.take();
        if let (Some(own), StatementKind::Do { test: Some(_), .. }) =
            (&own, &list.get(block.statement).kind)
        {
            list.fail(
                block.statement,
                if own.until {
                    "LOOP has an UNTIL test"
                } else {
                    "LOOP has a WHILE test"
                },
            );
        }
        list.get(end).kind = match &list.get(block.statement).kind {
            StatementKind::Do { test, .. } => StatementKind::Loop {
                test: own.or_else(|| test.clone()),
                body: block.statement.next(),
            },
            // A loop that could not start cannot go round either.
            invalid => invalid.clone(),
        };
    }

    /// Fails whatever is still open, and numbers the FOR loops. Returns how many there are.
    pub fn finish(self, list: &mut List, loops: &mut Vec<ForLoop>, first_loop: usize) -> u32 {
        for block in self.ifs {
            block
                .test
                .into_iter()
                .chain(block.skips)
                .for_each(|id| list.fail(id, "No matching ENDIF"));
        }
        for block in self.selects {
            block
                .statement
                .into_iter()
                .chain(block.skips)
                .for_each(|id| list.fail(id, "No matching END SELECT"));
        }
        for block in self.dos {
            list.fail(block.statement, "No matching LOOP");
            block
                .exits
                .into_iter()
                .chain(block.continues)
                .for_each(|id| list.fail_because(id, NO_DO, Cause::OutsideLoop));
        }
        self.fors.finish(list, loops, first_loop)
    }
}
