//! The trace cache under its bounded policy: the board's own table, arena, rules and counters.

mod admission;
mod candidates;
mod code;
mod fast_condition;
mod hazards;
mod judge;
mod rules;
mod running;
mod survey;
mod table;

pub use hazards::Hazard;
pub use judge::Judge;
pub use survey::{Demand, Observed, Survey};
pub use table::Placement;

use admission::{Admitted, Compiler};
use candidates::{Candidate, is_before_else, owner_of_slot, why_jump_is_passed_by};
use code::{Code, Rebound, Replay, Stamp, matching_case, rebind};
use fast_condition::FastCondition;
use hazards::Hazards;
use hotline_runtime::storage::{Kind, Owner, Scope, ShapeId};
use hotline_runtime::{CacheSize, Runtime, Value, cache_flags};
use hotline_syntax::*;
use rules::Rules;
use std::collections::BTreeMap;
use table::{Entry, Table};

const MOST_ATTEMPTS: u8 = 2;
const LONGEST_DEBUG_TEXT: usize = 60;

pub(crate) struct Bounded {
    rules: &'static Rules,
    size: CacheSize,
    /// Whether the cache has room for everything, and heeds none of the program's OPTIONs.
    is_survey: bool,
    /// Allocated by the first statement that needs it.
    table: Option<Table>,
    /// By statement.
    records: Vec<Record>,
    pub counters: Counters,
    /// The debug line that the last statement has earned.
    debug_line: Option<String>,
    has_shown_full_table: bool,
    /// How often a survey's table has been consulted.
    turns: u64,
}

#[derive(Default)]
pub(crate) struct Counters {
    pub replays: u64,
    pub compiles_ok: u64,
    pub compiles_bad: u64,
    pub lookup_null: u64,
    pub alloc_fail: u64,
    pub optin_skip: u64,
    pub jump_hits: u64,
}

/// What has become of one statement.
#[derive(Clone, Default)]
struct Record {
    /// From the table.
    hits: u64,
    fast_hits: u64,
    /// Of a LOOP, set up by its DO.
    fast: Option<FastCondition>,
    /// Why it was last not served.
    rejection: Option<String>,
    hazards: Hazards,
    demand: Option<Demand>,
}

impl Bounded {
    fn new(runtime: &Runtime, size: CacheSize, is_survey: bool) -> Self {
        Self {
            rules: if runtime.settings.board.is_some() { &rules::FIRMWARE } else { &rules::GUIDE },
            size,
            is_survey,
            table: None,
            records: Vec::new(),
            counters: Counters::default(),
            debug_line: None,
            has_shown_full_table: false,
            turns: 0,
        }
    }

    /// How many of a statement's executions did without the interpreter.
    pub fn served(&self, at: StatementId) -> u64 {
        self.records.get(at.index()).map_or(0, |record| record.hits + record.fast_hits)
    }

    /// The replays of assignments, and those of conditions and SELECTs.
    pub fn hits_by_routine(&self, program: &Program) -> BTreeMap<Option<RoutineId>, [u64; 2]> {
        let mut hits = BTreeMap::<_, [u64; 2]>::new();
        for (statement, record) in
            program.statements.iter().zip(&self.records).filter(|(_, record)| record.hits > 0)
        {
            use StatementKind::*;
            let column = match statement.kind {
                Let(..) | Inc(..) => 0,
                If { .. } | Do { .. } | Loop { .. } | Select(_) => 1,
                _ => continue,
            };
            hits.entry(statement.routine).or_default()[column] += record.hits;
        }
        hits
    }

    fn empty_table(&mut self) {
        self.table = self.table.as_ref().map(Table::emptied);
    }

    /// Where a statement leads, if the cache has carried it out. A jump's target is known here in any
    /// case, so that only its entry is kept, and the interpreter takes it.
    #[inline]
    fn serve(
        &mut self,
        runtime: &mut Runtime,
        program: &Program,
        scope: Scope,
        at: StatementId,
    ) -> Option<StatementId> {
        let candidate = Candidate::of(runtime, scope.shape, at, program.statement(at))?;
        match candidate {
            Candidate::Condition { test, ways, of_loop } => {
                let fast = if of_loop { self.fast_condition(runtime, scope, at, test) } else { None };
                let holds = match fast {
                    Some(holds) => holds,
                    None => self.replay(runtime, program, scope, at, candidate)?.float().ok()? != 0.0,
                };
                Some(ways[usize::from(!holds)])
            }
            Candidate::Let(..) | Candidate::Inc(..) => {
                self.replay(runtime, program, scope, at, candidate).map(|_| at.next())
            }
            Candidate::Jump { target, .. } => {
                self.jump(runtime, program, at, candidate, target);
                None
            }
            Candidate::Select(_) => None,
        }
    }

    /// Tests a LOOP's fast condition, if its DO has set one up.
    #[inline]
    fn fast_condition(
        &mut self,
        runtime: &Runtime,
        scope: Scope,
        at: StatementId,
        test: &Expression,
    ) -> Option<bool> {
        let record = &mut self.records[at.index()];
        let holds = match record.fast.as_ref()?.holds(runtime, scope) {
            Some(holds) => holds,
            None => {
                record.fast = FastCondition::of(runtime, scope.shape, test);
                record.fast.as_ref()?.holds(runtime, scope)?
            }
        };
        record.fast_hits += 1;
        Some(holds)
    }

    /// What a DO does for its LOOP, which is the statement before `exit`.
    fn set_up_loop(&mut self, runtime: &Runtime, shape: ShapeId, exit: StatementId) {
        let end = exit.index() - 1;
        if let StatementKind::Loop { test: Some(test), .. } = &runtime.program.statements[end].kind {
            self.records[end].fast = FastCondition::of(runtime, shape, &test.condition);
        }
    }

    /// The slot of a statement that may use the table.
    #[inline]
    fn slot(
        &mut self,
        runtime: &Runtime,
        program: &Program,
        at: StatementId,
        candidate: Candidate,
    ) -> Option<usize> {
        let (opted_in, is_jump) = (&runtime.tuning.opted_in, matches!(candidate, Candidate::Jump { .. }));
        if self.size.flags & candidate.flags() == 0 {
            return None;
        }
        if !(opted_in.is_empty()
            || is_jump
            || self.is_survey
            || program.statement(at).routine.is_some_and(|id| opted_in.contains(&id)))
        {
            self.counters.optin_skip += 1;
            return None;
        }
        let (size, owner) = (self.size, owner_of_slot(program, at));
        let table = self.table.get_or_insert_with(|| new_table(program, size));
        let key = table.key(program, owner);
        let slot = table.placement.claim(key);
        if self.is_survey {
            self.turns += 1;
            let new =
                Demand { key, turn: self.turns, flags: candidate.flags(), heeds_opt_in: !is_jump, bytes: 0 };
            self.records[owner.index()].demand.get_or_insert(new);
        }
        if slot.is_none() {
            self.note_full_table(runtime, at, candidate);
        }
        slot
    }

    #[cold]
    fn note_full_table(&mut self, runtime: &Runtime, at: StatementId, candidate: Candidate) {
        self.counters.lookup_null += 1;
        let is_shown = !matches!(candidate, Candidate::Jump { .. } | Candidate::Select(_));
        if is_shown
            && runtime.tuning.shows_rejections
            && !std::mem::replace(&mut self.has_shown_full_table, true)
        {
            self.show(runtime, at, "TC-FULL");
        }
    }

    #[inline]
    fn replay(
        &mut self,
        runtime: &mut Runtime,
        program: &Program,
        scope: Scope,
        at: StatementId,
        candidate: Candidate,
    ) -> Option<Value> {
        let slot = self.slot(runtime, program, at, candidate)?;
        if let Entry::Pending(_) = self.table.as_ref()?.entries[slot] {
            let code = self.compile(runtime, scope.shape, candidate);
            self.admit(runtime, scope.shape, at, slot, code);
        }
        let (table, record) = (self.table.as_mut()?, &mut self.records[at.index()]);
        let Entry::Compiled(entry) = &mut table.entries[slot] else { return None };
        let (variables, stamp) =
            (&mut table.variables[entry.variables.clone()], Stamp::now(runtime, scope.shape));
        if entry.stamp != stamp {
            let has_locals = variables.iter().any(|variable| variable.is_local);
            let rebound = rebind(runtime, scope.shape, variables, &mut record.hazards);
            let minds = rebound == Rebound::Unfit || !matches!(candidate, Candidate::Inc(..));
            if rebound != Rebound::Alike && has_locals && minds && self.rules.gives_up {
                self.give_up(at, slot, "a parameter or a local differs from call to call, as when it is given a variable and then a value");
                return None;
            }
            if rebound == Rebound::Unfit {
                return None;
            }
            entry.stamp = stamp;
        }
        let mark = entry.is_text.then(|| runtime.scratch.mark());
        let mut replay = Replay { runtime, scope, variables, hazards: &mut record.hazards };
        let value = if entry.bails.is_none() { replay.run(&table.ops[entry.ops.clone()]) } else { None };
        mark.into_iter().for_each(|mark| runtime.scratch.release(mark));
        if value.is_some() {
            record.hits += 1;
            self.counters.replays += 1;
        } else if self.rules.gives_up {
            let why = entry
                .bails
                .unwrap_or("a replay met an error or a shift by more than 63, and the entry was given up");
            self.give_up(at, slot, why);
        }
        value
    }

    #[cold]
    fn compile(&self, runtime: &mut Runtime, shape: ShapeId, candidate: Candidate) -> Admitted<Code> {
        if let Candidate::Let(target, _) = candidate {
            create_at_first_assignment(runtime, shape, target);
        }
        judge::compile(Compiler::new(runtime, self.rules, shape), candidate, self.size.flags)
    }

    /// Fills a pending entry, or counts the attempt against it.
    #[cold]
    fn admit(
        &mut self,
        runtime: &Runtime,
        shape: ShapeId,
        at: StatementId,
        slot: usize,
        code: Admitted<Code>,
    ) {
        let (Some(table), record) = (&mut self.table, &mut self.records[at.index()]) else { return };
        let Entry::Pending(attempts) = table.entries[slot] else { return };
        let kind = &runtime.program.statement(at).kind;
        let mut tag = if let StatementKind::Select(_) = kind { "TC-BAD-SEL" } else { "TC-BAD" };
        let stored = code.and_then(|code| {
            let (bytes, is_text, hazards) = (code.bytes.next_multiple_of(8), code.is_text, code.hazards);
            let Some(entry) = table.store(code, Stamp::now(runtime, shape)) else {
                self.counters.alloc_fail += 1;
                tag = if matches!(kind, StatementKind::Inc(..) | StatementKind::Select(_)) {
                    tag
                } else {
                    "TC-FULL"
                };
                return Err("the arena is full".to_owned());
            };
            Ok((entry, bytes, is_text, hazards))
        });
        match stored {
            Ok((entry, bytes, is_text, hazards)) => {
                table.entries[slot] = Entry::Compiled(entry);
                self.counters.compiles_ok += 1;
                record.rejection = None;
                record.hazards.add(hazards);
                record.hazards.note_if(is_before_else(&runtime.program, at), Hazard::SharedThenPart);
                if let Some(demand) = &mut self.records[owner_of_slot(&runtime.program, at).index()].demand {
                    demand.bytes = bytes;
                    if let StatementKind::Let(..) = kind {
                        demand.flags =
                            if is_text { cache_flags::LET_STRING } else { cache_flags::LET_NUMBER };
                    }
                }
            }
            Err(reason) if attempts + 1 < MOST_ATTEMPTS => {
                (table.entries[slot], record.rejection) = (Entry::Pending(attempts + 1), Some(reason));
            }
            Err(reason) => {
                self.give_up(at, slot, &reason);
                self.counters.compiles_bad += 1;
                self.show(runtime, at, tag);
            }
        }
    }

    #[cold]
    fn give_up(&mut self, at: StatementId, slot: usize, reason: &str) {
        self.table.iter_mut().for_each(|table| table.entries[slot] = Entry::Bad);
        self.records[at.index()].rejection = Some(reason.into());
    }

    #[cold]
    fn show(&mut self, runtime: &Runtime, at: StatementId, tag: &str) {
        if !runtime.tuning.shows_rejections || self.is_survey {
            return;
        }
        let (program, [open, close]) = (&runtime.program, self.rules.brackets);
        let statement = program.statement(owner_of_slot(program, at));
        let name = statement
            .routine
            .map_or("(top)".into(), |id| format!("{open}{}{close}", program.routine(id).spelling));
        let text: String = program.source.readable(statement.span).chars().take(LONGEST_DEBUG_TEXT).collect();
        self.debug_line = Some(format!("[{tag}] {name}: {}", text.trim_end()));
    }

    fn jump(
        &mut self,
        runtime: &Runtime,
        program: &Program,
        at: StatementId,
        candidate: Candidate,
        target: Option<&Target>,
    ) {
        if let Some(reason) = why_jump_is_passed_by(program, at) {
            self.records[at.index()].rejection.get_or_insert_with(|| reason.into());
            return;
        }
        let slot = self.slot(runtime, program, at, candidate);
        let Some(slot) = slot.filter(|_| !matches!(target, Some(Target::Missing(_)))) else { return };
        let (Some(table), record) = (&mut self.table, &mut self.records[at.index()]) else { return };
        if let Entry::Compiled(_) = table.entries[slot] {
            record.hazards.note_if(matches!(target, Some(Target::Computed(_))), Hazard::ComputedJump);
            record.hits += 1;
            self.counters.jump_hits += 1;
        } else if let Some(entry) = table.store(admission::jump(), Stamp::now(runtime, ShapeId::TOP)) {
            table.entries[slot] = Entry::Compiled(entry);
            self.counters.compiles_ok += 1;
            record.demand.iter_mut().for_each(|demand| demand.bytes = 8);
        } else {
            self.counters.alloc_fail += 1;
        }
    }

    /// The body for a selector that the interpreter has evaluated, if the cache has the SELECT's table.
    fn select(
        &mut self,
        runtime: &mut Runtime,
        program: &Program,
        at: StatementId,
        select: &Select,
        selector: Value,
    ) -> Option<StatementId> {
        let Some(ty) = selector.ty().scalar().filter(|&ty| ty != Scalar::Text) else {
            self.records[at.index()].rejection.get_or_insert_with(|| judge::STRING_SELECTOR.into());
            return None;
        };
        let slot = self.slot(runtime, program, at, Candidate::Select(select))?;
        if let Entry::Pending(_) = self.table.as_ref()?.entries[slot] {
            let code = Compiler::new(runtime, self.rules, ShapeId::TOP).cases(select, ty);
            self.admit(runtime, ShapeId::TOP, at, slot, code);
        }
        let table = self.table.as_ref()?;
        let Entry::Compiled(entry) = &table.entries[slot] else { return None };
        if entry.selector != Some(ty) {
            self.give_up(at, slot, "its selector is now an integer and now a float");
            return None;
        }
        self.records[at.index()].hits += 1;
        self.counters.replays += 1;
        Some(matching_case(runtime, &table.ops[entry.ops.clone()], selector).unwrap_or(select.otherwise))
    }
}

#[cold]
fn new_table(program: &Program, size: CacheSize) -> Table {
    let first = program.statements.iter().find(|statement| {
        use StatementKind::*;
        matches!(
            statement.kind,
            Let(..) | Inc(..) | If { .. } | Do { .. } | Select(_) | Goto(_) | Gosub(_) | Restore(_)
        )
    });
    Table::new(size.slots, size.arena_bytes(), first.map_or(0, |statement| statement.image_offset))
}

/// Makes the variable that the interpreter would make first of all, so that the first attempt succeeds.
fn create_at_first_assignment(runtime: &mut Runtime, shape: ShapeId, target: &Variable) {
    let is_scalar = target.indices.is_none() && target.members.is_empty();
    if shape == ShapeId::TOP
        && is_scalar
        && !runtime.options.explicit
        && runtime.lookup(shape, crate::interpret::reading_of(runtime, shape, target).name).is_none()
        && let Some(ty @ (Scalar::Int | Scalar::Float)) = target.suffix.or(runtime.options.default_type)
    {
        // If that fails, it fails again in the interpreter, which reports it.
        let _ = runtime.create(Owner::Program, target.name, Kind::scalar(ty.into(), false), &[]);
    }
}
