//! Replays assignments and conditions from their entries.

use super::TraceCache;
use super::candidates::Candidate;
use super::code::{Rebound, Replay, Stamp, rebind};
use super::fast_condition::FastCondition;
use super::records::{KnownSlot, Shortcut};
use super::table::SlotState;
use hotline_runtime::Runtime;
use hotline_runtime::storage::{Scope, ShapeId};
use hotline_syntax::{Program, StatementId, StatementKind};

const LOCAL_CHANGED: &str =
    "a parameter is passed now by reference and now by value, or a local changes its type";
const BAILED: &str = "a replay met an error or a shift by more than 63, and the entry was given up";

impl TraceCache {
    /// Replays a statement if the cache can, and returns where it leads.
    #[inline]
    pub(super) fn try_replay(
        &mut self,
        runtime: &mut Runtime,
        program: &Program,
        scope: Scope,
        at: StatementId,
    ) -> Option<StatementId> {
        let record = &mut self.records[at.index()];
        let found = match &record.shortcut {
            Shortcut::NeverCached => return None,
            Shortcut::KnownSlot(found) if found.epoch == self.epoch => *found,
            Shortcut::Fast(condition, ways)
                if let Some(holds) = condition.holds(runtime, scope) =>
            {
                record.fast_hits += 1;
                return Some(ways[usize::from(!holds)]);
            }
            _ => return self.try_replay_afresh(runtime, program, scope, at),
        };
        self.replay(runtime, scope, at, found)
    }

    /// Replays a statement that has no valid shortcut. A jump's target is known here in any case,
    /// so only its entry is kept up, and the interpreter makes the jump.
    #[inline(never)]
    fn try_replay_afresh(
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
                return self.try_replay(runtime, program, scope, at);
            }
            _ => {}
        }
        // What a DO or a RESTORE does depends on more than its entry.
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
                self.records[at.index()].shortcut = Shortcut::NeverCached;
                return None;
            }
        };
        let found = KnownSlot {
            slot: self.slot(runtime, program, at, candidate?)?,
            epoch: self.epoch,
            ways,
        };
        if let SlotState::Pending(_) = self.table.as_ref()?.entries[found.slot] {
            let code = self.compile(runtime, shape, candidate?);
            self.install(runtime, shape, at, found.slot, code);
        } else if !is_changeable {
            self.records[at.index()].shortcut = Shortcut::KnownSlot(found);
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
        found: KnownSlot,
    ) -> Option<StatementId> {
        let SlotState::Compiled(entry) = &self.table.as_ref()?.entries[found.slot] else {
            return None;
        };
        if entry.stamp != Stamp::now(runtime, scope.shape) || entry.bails.is_some() {
            self.rebind_entry(runtime, scope.shape, at, found.slot)?;
        }
        let table = self.table.as_ref()?;
        let record = &mut self.records[at.index()];
        let SlotState::Compiled(entry) = &table.entries[found.slot] else {
            return None;
        };
        let variables = &table.variables[entry.variables.clone()];
        let mut replay = Replay {
            runtime,
            scope,
            variables,
            hazards: &mut record.hazards,
        };
        let Some(holds) = replay.run(&table.ops[entry.ops.clone()]) else {
            return self.bail(at, found.slot, BAILED);
        };
        self.count_replay(runtime, at);
        Some(found.ways[usize::from(!holds)])
    }

    /// Binds an entry's names again. Returns `None` if it cannot be replayed now.
    #[cold]
    fn rebind_entry(
        &mut self,
        runtime: &Runtime,
        shape: ShapeId,
        at: StatementId,
        slot: usize,
    ) -> Option<()> {
        let table = self.table.as_mut()?;
        let SlotState::Compiled(entry) = &mut table.entries[slot] else {
            return None;
        };
        if let Some(reason) = entry.bails {
            return self.bail(at, slot, reason);
        }
        let variables = &mut table.variables[entry.variables.clone()];
        let has_locals = variables.iter().any(|variable| variable.is_local);
        // The firmware's INC does not mind how a parameter was passed.
        let gives_up_on_change = self.rules.gives_up
            && !matches!(runtime.program().statement(at).kind, StatementKind::Inc(..));
        let hazards = &mut self.records[at.index()].hazards;
        match rebind(runtime, shape, variables, &self.erasures, hazards) {
            Rebound::Unfit if !has_locals => None,
            Rebound::Unfit => self.bail(at, slot, LOCAL_CHANGED),
            Rebound::LocalChanged if gives_up_on_change => self.bail(at, slot, LOCAL_CHANGED),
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
