//! Finds a statement's slot, and fills its entry or gives it up.

use super::candidates::{Candidate, is_before_else, owner_of_slot, why_jump_is_bypassed};
use super::code::{Code, Stamp, matching_case};
use super::compiler::{self, Compilation, Compiler};
use super::hazards::Hazards;
use super::table::{Compiled, SlotState, Table};
use super::{Hazard, SlotUse, TraceCache};
use crate::interpret::reading_of;
use hotline_board::{CacheSize, cache_flags};
use hotline_runtime::storage::{Kind, Owner, ShapeId};
use hotline_runtime::{Runtime, Value};
use hotline_syntax::{Program, Scalar, Select, StatementId, StatementKind, Target, Variable};
use std::mem::replace;

const MAX_ATTEMPTS: u8 = 2;
const MAX_DEBUG_TEXT_LENGTH: usize = 60;

/// Code that has been put in the arena, with what the statement's record needs to know of it.
struct Stored {
    entry: Compiled,
    bytes: u32,
    is_text: bool,
    hazards: Hazards,
}

impl TraceCache {
    /// The slot of a statement that may use the table.
    pub(super) fn slot(
        &mut self,
        runtime: &Runtime,
        program: &Program,
        at: StatementId,
        candidate: Candidate,
    ) -> Option<usize> {
        let opted_in = &runtime.tuning().opted_in;
        let is_jump = matches!(candidate, Candidate::Jump { .. });
        if self.size.flags & candidate.flags() == 0 {
            return None;
        }
        let routine = program.statement(at).routine.or(self.gosub_caller);
        let is_opted_in = opted_in.is_empty()
            || is_jump
            || self.is_dry_run
            || routine.is_some_and(|id| opted_in.contains(&id));
        if !is_opted_in {
            self.counters.optin_skip += 1;
            return None;
        }
        let size = self.size;
        let owner = owner_of_slot(program, at);
        let table = self.table.get_or_insert_with(|| new_table(program, size));
        let key = table.key(program, owner);
        let slot = table.placement.claim(key);
        if self.is_dry_run {
            self.lookups += 1;
            let new = SlotUse {
                key,
                first_lookup: self.lookups,
                flags: candidate.flags(),
                heeds_opt_in: !is_jump,
                bytes: 0,
            };
            self.records[owner.index()].slot_use.get_or_insert(new);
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
            && runtime.tuning().shows_rejections
            && !replace(&mut self.has_shown_full_table, true)
        {
            self.show(runtime, at, "TC-FULL");
        }
    }

    #[cold]
    pub(super) fn compile(
        &self,
        runtime: &mut Runtime,
        shape: ShapeId,
        candidate: Candidate,
    ) -> Compilation<Code> {
        if let Candidate::Let(target, _) = candidate {
            create_at_first_assignment(runtime, shape, target);
        }
        let compiler = Compiler::new(runtime, self.rules, shape);
        compiler::compile(compiler, candidate, self.size.flags)
    }

    /// Fills a pending entry with compiled code, or counts a failed attempt against it.
    #[cold]
    pub(super) fn install(
        &mut self,
        runtime: &Runtime,
        shape: ShapeId,
        at: StatementId,
        slot: usize,
        code: Compilation<Code>,
    ) {
        let Some(table) = &mut self.table else {
            return;
        };
        let record = &mut self.records[at.index()];
        let SlotState::Pending(attempts) = table.entries[slot] else {
            return;
        };
        let kind = &runtime.program().statement(at).kind;
        let mut tag = if let StatementKind::Select(_) = kind {
            "TC-BAD-SEL"
        } else {
            "TC-BAD"
        };
        let stored = code.and_then(|code| {
            let bytes = code.bytes.next_multiple_of(8);
            let is_text = code.is_text;
            let hazards = code.hazards.clone();
            let Some(entry) = table.store(code, Stamp::now(runtime, shape)) else {
                self.counters.alloc_fail += 1;
                if !matches!(kind, StatementKind::Inc(..) | StatementKind::Select(_)) {
                    tag = "TC-FULL";
                }
                return Err("the arena is full".to_owned());
            };
            Ok(Stored {
                entry,
                bytes,
                is_text,
                hazards,
            })
        });
        match stored {
            Ok(Stored {
                entry,
                bytes,
                is_text,
                hazards,
            }) => {
                table.entries[slot] = SlotState::Compiled(entry);
                self.counters.compiles_ok += 1;
                record.rejection = None;
                record.hazards.add(hazards);
                record.hazards.note_if(
                    is_before_else(runtime.program(), at),
                    Hazard::SharedThenPart,
                );
                let owner = owner_of_slot(runtime.program(), at);
                if let Some(slot_use) = &mut self.records[owner.index()].slot_use {
                    slot_use.bytes = bytes;
                    if let StatementKind::Let(..) = kind {
                        slot_use.flags = if is_text {
                            cache_flags::LET_STRING
                        } else {
                            cache_flags::LET_NUMBER
                        };
                    }
                }
            }
            Err(reason) if attempts + 1 < MAX_ATTEMPTS => {
                table.entries[slot] = SlotState::Pending(attempts + 1);
                record.rejection = Some(reason);
            }
            Err(reason) => {
                self.give_up(at, slot, &reason);
                self.counters.compiles_bad += 1;
                self.show(runtime, at, tag);
            }
        }
    }

    #[cold]
    pub(super) fn give_up(&mut self, at: StatementId, slot: usize, reason: &str) {
        if let Some(table) = &mut self.table {
            table.entries[slot] = SlotState::Bad;
        }
        self.records[at.index()].rejection = Some(reason.into());
    }

    #[cold]
    fn show(&mut self, runtime: &Runtime, at: StatementId, tag: &str) {
        if !runtime.tuning().shows_rejections || self.is_dry_run {
            return;
        }
        let program = runtime.program();
        let [open, close] = self.rules.brackets;
        let statement = program.statement(owner_of_slot(program, at));
        let routine = statement.routine.or(self.gosub_caller);
        let name = routine.map_or("(top)".into(), |id| {
            format!("{open}{}{close}", program.routine(id).spelling)
        });
        let text: String = program
            .source
            .readable(statement.span)
            .chars()
            .take(MAX_DEBUG_TEXT_LENGTH)
            .collect();
        self.debug_line = Some(format!("[{tag}] {name}: {}", text.trim_end()));
    }

    pub(super) fn jump(
        &mut self,
        runtime: &Runtime,
        program: &Program,
        at: StatementId,
        candidate: Candidate,
        target: Option<&Target>,
    ) {
        if let Some(reason) = why_jump_is_bypassed(program, at) {
            self.records[at.index()]
                .rejection
                .get_or_insert_with(|| reason.into());
            return;
        }
        let Some(slot) = self.slot(runtime, program, at, candidate) else {
            return;
        };
        if matches!(target, Some(Target::Missing(_))) {
            return;
        }
        let Some(table) = &mut self.table else {
            return;
        };
        let record = &mut self.records[at.index()];
        if let SlotState::Compiled(_) = table.entries[slot] {
            record.hazards.note_if(
                matches!(target, Some(Target::Computed(_))),
                Hazard::ComputedJump,
            );
            record.hits += 1;
            self.counters.jump_hits += 1;
        } else if let Some(entry) = table.store(compiler::jump(), Stamp::now(runtime, ShapeId::TOP))
        {
            table.entries[slot] = SlotState::Compiled(entry);
            self.counters.compiles_ok += 1;
            if let Some(slot_use) = &mut record.slot_use {
                slot_use.bytes = 8;
            }
        } else {
            self.counters.alloc_fail += 1;
        }
    }

    /// The body for a selector that the interpreter has evaluated, if the cache has the SELECT's
    /// table.
    pub(super) fn select(
        &mut self,
        runtime: &mut Runtime,
        program: &Program,
        at: StatementId,
        select: &Select,
        selector: Value,
    ) -> Option<StatementId> {
        let Some(ty) = selector.ty().scalar().filter(|&ty| ty != Scalar::Text) else {
            self.records[at.index()]
                .rejection
                .get_or_insert_with(|| compiler::STRING_SELECTOR.into());
            return None;
        };
        let slot = self.slot(runtime, program, at, Candidate::Select(select))?;
        if let SlotState::Pending(_) = self.table.as_ref()?.entries[slot] {
            let code = Compiler::new(runtime, self.rules, ShapeId::TOP).cases(select, ty);
            self.install(runtime, ShapeId::TOP, at, slot, code);
        }
        let table = self.table.as_ref()?;
        let SlotState::Compiled(entry) = &table.entries[slot] else {
            return None;
        };
        if entry.selector != Some(ty) {
            self.give_up(at, slot, "its selector is now an integer and now a float");
            return None;
        }
        let body = matching_case(runtime, &table.ops[entry.ops.clone()], selector);
        self.count_replay(runtime, at);
        Some(body.unwrap_or(select.otherwise))
    }
}

#[cold]
fn new_table(program: &Program, size: CacheSize) -> Table {
    let first = program.statements.iter().find(|statement| {
        use StatementKind::{Do, Gosub, Goto, If, Inc, Let, Restore, Select};
        matches!(
            statement.kind,
            Let(..) | Inc(..) | If { .. } | Do { .. } | Select(_) | Goto(_) | Gosub(_) | Restore(_)
        )
    });
    Table::new(
        size.slots,
        size.arena_bytes(),
        first.map_or(0, |statement| statement.image_offset),
    )
}

/// Makes the variable that the interpreter would make first of all, so that the first attempt
/// succeeds.
fn create_at_first_assignment(runtime: &mut Runtime, shape: ShapeId, target: &Variable) {
    let is_scalar = target.indices.is_none() && target.members.is_empty();
    let name = reading_of(runtime, shape, target).name;
    if shape == ShapeId::TOP
        && is_scalar
        && !runtime.options().explicit
        && runtime.lookup(shape, name).is_none()
        && let Some(ty @ (Scalar::Int | Scalar::Float)) =
            target.suffix.or(runtime.options().default_type)
    {
        // If that fails, it fails again in the interpreter, which reports it.
        let kind = Kind::scalar(ty.into(), false);
        let _ = runtime.create(Owner::Program, target.name, kind, &[]);
    }
}
