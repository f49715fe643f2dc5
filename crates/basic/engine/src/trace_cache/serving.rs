//! Serves assignments and conditions from their entries.

use super::Bounded;
use super::candidates::Candidate;
use super::code::{Rebound, Replay, Stamp, rebind};
use super::fast_condition::FastCondition;
use super::table::Entry;
use hotline_runtime::Runtime;
use hotline_runtime::storage::{Scope, ShapeId};
use hotline_syntax::{Program, StatementId, StatementKind};

const LOCAL_CHANGED: &str =
    "a parameter is passed now by reference and now by value, or a local changes its type";
const BAILED: &str = "a replay met an error or a shift by more than 63, and the entry was given up";

/// What saves a statement from being looked at again.
#[derive(Clone, Copy, Default)]
pub(super) enum Shortcut {
    #[default]
    Unknown,
    /// It is of a kind that never comes to the table.
    Foreign,
    /// A LOOP that its DO has set up, with where it leads if true and if false.
    Fast(FastCondition, [StatementId; 2]),
    Found(Found),
}

/// Where the table's probing ended, which holds until the table is emptied.
#[derive(Clone, Copy)]
pub(super) struct Found {
    slot: usize,
    emptyings: u64,
    ways: [StatementId; 2],
}

impl Bounded {
    /// Where a statement leads, if the cache has carried it out.
    #[inline]
    pub(super) fn serve(
        &mut self,
        runtime: &mut Runtime,
        program: &Program,
        scope: Scope,
        at: StatementId,
    ) -> Option<StatementId> {
        let record = &mut self.records[at.index()];
        let found = match &record.shortcut {
            Shortcut::Foreign => return None,
            Shortcut::Found(found) if found.emptyings == self.emptyings => *found,
            Shortcut::Fast(condition, ways)
                if let Some(holds) = condition.holds(runtime, scope) =>
            {
                record.fast_hits += 1;
                return Some(ways[usize::from(!holds)]);
            }
            _ => return self.serve_afresh(runtime, program, scope, at),
        };
        self.replay(runtime, scope, at, found)
    }

    /// A jump's target is known here in any case, so that only its entry is kept, and the interpreter
    /// takes it.
    #[inline(never)]
    fn serve_afresh(
        &mut self,
        runtime: &mut Runtime,
        program: &Program,
        scope: Scope,
        at: StatementId,
    ) -> Option<StatementId> {
        let statement = program.statement(at);
        let shape = scope.shape;
        match statement.kind {
            StatementKind::Do { exit, .. } => {
                self.set_up_loop(runtime, shape, StatementId(exit.0 - 1))
            }
            StatementKind::Loop { .. }
                if matches!(self.records[at.index()].shortcut, Shortcut::Fast(..)) =>
            {
                self.set_up_loop(runtime, shape, at);
                return self.serve(runtime, program, scope, at);
            }
            _ => {}
        }
        // What these two do depends on more than their entries.
        let is_changeable = matches!(
            statement.kind,
            StatementKind::Do { .. } | StatementKind::Restore(_)
        );
        let candidate = Candidate::of(runtime, shape, at, statement);
        let ways = match candidate {
            Some(Candidate::Condition { ways, .. }) => ways,
            Some(Candidate::Let(..) | Candidate::Inc(..)) => [at.next(); 2],
            Some(jump @ Candidate::Jump { target, .. }) => {
                self.jump(runtime, program, at, jump, target);
                return None;
            }
            None if is_changeable => return None,
            None | Some(Candidate::Select(_)) => {
                self.records[at.index()].shortcut = Shortcut::Foreign;
                return None;
            }
        };
        let found = Found {
            slot: self.slot(runtime, program, at, candidate?)?,
            emptyings: self.emptyings,
            ways,
        };
        if let Entry::Pending(_) = self.table.as_ref()?.entries[found.slot] {
            let code = self.compile(runtime, shape, candidate?);
            self.admit(runtime, shape, at, found.slot, code);
        } else if !is_changeable {
            self.records[at.index()].shortcut = Shortcut::Found(found);
        }
        self.replay(runtime, scope, at, found)
    }

    /// Gives a LOOP its fast condition, if it can have one.
    fn set_up_loop(&mut self, runtime: &Runtime, shape: ShapeId, end: StatementId) {
        if let Some(Candidate::Condition { test, ways, .. }) =
            Candidate::of(runtime, shape, end, runtime.program().statement(end))
        {
            let fast = FastCondition::of(runtime, shape, test);
            self.records[end.index()].shortcut =
                fast.map_or(Shortcut::Unknown, |fast| Shortcut::Fast(fast, ways));
        }
    }

    #[inline]
    fn replay(
        &mut self,
        runtime: &mut Runtime,
        scope: Scope,
        at: StatementId,
        found: Found,
    ) -> Option<StatementId> {
        let Entry::Compiled(entry) = &self.table.as_ref()?.entries[found.slot] else {
            return None;
        };
        if entry.stamp != Stamp::now(runtime, scope.shape) || entry.bails.is_some() {
            self.refit(runtime, scope.shape, at, found.slot)?;
        }
        let table = self.table.as_ref()?;
        let record = &mut self.records[at.index()];
        let Entry::Compiled(entry) = &table.entries[found.slot] else {
            return None;
        };
        let variables = &table.variables[entry.variables.clone()];
        let Some(holds) = (Replay {
            runtime,
            scope,
            variables,
            hazards: &mut record.hazards,
        })
        .run(&table.ops[entry.ops.clone()]) else {
            return self.bail(at, found.slot, BAILED);
        };
        record.hits += 1;
        self.counters.replays += 1;
        Some(found.ways[usize::from(!holds)])
    }

    /// Binds an entry's names again. `None` if it cannot be replayed now.
    #[cold]
    fn refit(
        &mut self,
        runtime: &Runtime,
        shape: ShapeId,
        at: StatementId,
        slot: usize,
    ) -> Option<()> {
        let table = self.table.as_mut()?;
        let Entry::Compiled(entry) = &mut table.entries[slot] else {
            return None;
        };
        if let Some(reason) = entry.bails {
            return self.bail(at, slot, reason);
        }
        let variables = &mut table.variables[entry.variables.clone()];
        let has_locals = variables.iter().any(|variable| variable.is_local);
        // The firmware's INC does not mind how a parameter was passed.
        let minds = self.rules.gives_up
            && !matches!(runtime.program().statement(at).kind, StatementKind::Inc(..));
        match rebind(
            runtime,
            shape,
            variables,
            &mut self.records[at.index()].hazards,
        ) {
            Rebound::Unfit if !has_locals => None,
            Rebound::Unfit => self.bail(at, slot, LOCAL_CHANGED),
            Rebound::LocalChanged if minds => self.bail(at, slot, LOCAL_CHANGED),
            Rebound::LocalChanged | Rebound::Alike => {
                entry.stamp = Stamp::now(runtime, shape);
                Some(())
            }
        }
    }

    #[cold]
    fn bail<T>(&mut self, at: StatementId, slot: usize, reason: &str) -> Option<T> {
        if self.rules.gives_up {
            self.give_up(at, slot, reason);
        }
        None
    }
}
