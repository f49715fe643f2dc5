//! The OPTIONs of the cache and of the table of locals: those that a program has, and new ones.

use super::facts::Facts;
use super::frozen::Frozen;
use super::lines::Replacement;
use super::rewrites::{before_first, keyword};
use hotline_board::cache_flags;
use hotline_runtime::Role;
use hotline_runtime::slots::library_loader;
use hotline_syntax::{Handler, RoutineId, Span, Statement, StatementId, StatementKind};
use std::collections::BTreeSet;

#[derive(Clone)]
pub(super) struct Settings {
    pub cache: Cache,
    pub local_slots: u32,
}

#[derive(Clone)]
pub(super) enum Cache {
    Off,
    On(Scope),
    /// The program switches its cache as it runs. These are the statements that it was open to.
    AsWritten(Vec<bool>),
    /// The firmware has OPTION COMPILE in place of a cache, and that is on.
    Compiler,
}

/// The statements that the cache is open to.
#[derive(Clone, PartialEq)]
pub(super) struct Scope {
    pub flags: u8,
    /// The routines of OPTION CACHE SUB, or none for the whole program.
    pub routines: BTreeSet<RoutineId>,
}

impl Scope {
    pub const ALL: Self = Self {
        flags: cache_flags::ALL,
        routines: BTreeSet::new(),
    };

    fn admits(&self, gate: Gate) -> bool {
        let is_listed = self.routines.is_empty()
            || !gate.heeds_list
            || gate.routine.is_some_and(|id| self.routines.contains(&id));
        self.flags & gate.flags != 0 && is_listed
    }

    pub fn may_admit(&self, gate: Gate) -> bool {
        self.admits(Gate {
            heeds_list: gate.heeds_list && !gate.may_run_in_any_routine,
            ..gate
        })
    }
}

/// What decides whether the cache is open to a statement.
#[derive(Clone, Copy)]
pub(super) struct Gate {
    flags: u8,
    routine: Option<RoutineId>,
    heeds_list: bool,
    /// The firmware goes by the routine that was called last, and a GOSUB or an interrupt's label
    /// does not change that.
    may_run_in_any_routine: bool,
}

impl Gate {
    pub fn of(facts: &Facts, at: StatementId, statement: &Statement) -> Self {
        let routine = facts.program.statement(at).routine;
        let (flags, heeds_list) = match statement.kind {
            StatementKind::Execute(_) => (cache_flags::ALL & !cache_flags::LOOP, true),
            StatementKind::Restore(_) => (cache_flags::RESTORE, false),
            _ => facts.cacheability.gate(at, statement).unwrap_or((0, true)),
        };
        let has_label_handler = facts
            .handlers
            .iter()
            .any(|handler| matches!(handler, Handler::Statement(_)));
        Self {
            flags,
            routine,
            heeds_list,
            may_run_in_any_routine: routine.is_none()
                && (facts.has_gosub_in_routine || has_label_handler),
        }
    }
}

impl Settings {
    pub fn compiles(&self) -> bool {
        matches!(self.cache, Cache::Compiler)
    }

    pub fn caches_jumps(&self) -> bool {
        matches!(&self.cache, Cache::On(scope) if scope.flags & cache_flags::JUMP != 0)
    }

    /// Whether the cache or the compiler is open to a statement of this kind at `at`.
    pub fn admits(&self, facts: &Facts, at: StatementId, statement: &Statement) -> bool {
        match &self.cache {
            Cache::Off => false,
            Cache::On(scope) => scope.admits(Gate::of(facts, at, statement)),
            Cache::AsWritten(admitted) => admitted[at.index()],
            Cache::Compiler => true,
        }
    }

    /// Whether the cache could be in any run.
    pub fn may_admit(&self, facts: &Facts, at: StatementId, statement: &Statement) -> bool {
        match &self.cache {
            Cache::Off | Cache::Compiler => false,
            Cache::On(scope) => scope.may_admit(Gate::of(facts, at, statement)),
            Cache::AsWritten(_) => true,
        }
    }
}

/// The statements with which a program makes one of its settings.
pub(super) struct OwnOptions {
    statements: Vec<StatementId>,
    /// Whether they are made once and for good, so that new ones at the top can take their place.
    pub are_replaceable: bool,
}

impl OwnOptions {
    pub fn of_cache(facts: &Facts, frozen: &Frozen) -> Self {
        let roles = [Role::TurnsCacheOn, Role::TurnsCacheOff, Role::LimitsCache];
        if !facts.runtime.firmware().has_trace_cache() {
            return Self::new(facts, frozen, &[]);
        }
        let mut own = Self::new(facts, frozen, &roles);
        let switches = facts
            .uses_of(Role::TurnsCacheOn)
            .chain(facts.uses_of(Role::TurnsCacheOff));
        own.are_replaceable &= switches.count() <= 1;
        own
    }

    pub fn of_locals(facts: &Facts, frozen: &Frozen) -> Self {
        Self::new(facts, frozen, &[Role::SharesNames])
    }

    fn new(facts: &Facts, frozen: &Frozen, roles: &[Role]) -> Self {
        let mut statements: Vec<_> = roles.iter().flat_map(|&role| facts.uses_of(role)).collect();
        statements.sort_unstable();
        let is_replaceable = |&at: &StatementId| {
            let statement = facts.program.statement(at);
            let (file, _) = facts.program.source.locate(statement.span);
            file == 0
                && facts.executions(at) == 1
                && !statement.continues
                && !facts.text(statement.span).contains('\n')
                && !frozen.has_line_of(facts, statement.span)
        };
        Self {
            are_replaceable: statements.iter().all(is_replaceable),
            statements,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.statements.is_empty()
    }

    pub fn statements(&self) -> &[StatementId] {
        &self.statements
    }

    /// Returns the replacements that take them out of the program.
    pub fn removals(&self, facts: &Facts) -> Vec<Replacement> {
        self.statements
            .iter()
            .map(|&at| removal(facts, at))
            .collect()
    }
}

pub(super) fn removal(facts: &Facts, at: StatementId) -> Replacement {
    let source = &facts.program.source;
    let span = facts.program.statement(at).span;
    let (file, number) = source.locate(span);
    let line = source.files()[file].lines[number as usize - 1];
    let before = facts.text(Span {
        end: span.start,
        ..line
    });
    let after = facts.text(Span {
        start: span.end,
        ..line
    });
    let rest = after.trim_start_matches([' ', '\t']);
    if let Some(next) = rest
        .strip_prefix(':')
        .map(|next| next.trim_start_matches([' ', '\t']))
        && !next.is_empty()
        && !next.starts_with('\'')
    {
        let end = line.end - next.chars().count() as u32;
        return before_first(facts, at.next(), (Span { end, ..span }, String::new()));
    }
    match (before.trim().is_empty(), rest.is_empty()) {
        (true, true) => (
            Span {
                end: line.end + 1,
                ..line
            },
            String::new(),
        ),
        (true, false) => (
            Span {
                end: line.end - rest.chars().count() as u32,
                ..span
            },
            String::new(),
        ),
        // The firmware goes astray at a line number or a colon that has only a `'` comment after it.
        (false, _) => (span, keyword(facts, "Rem")),
    }
}

/// Returns the replacement that adds lines at the top of the program.
pub(super) fn insertion(facts: &Facts, lines: &[String]) -> Option<Replacement> {
    let start = top(facts)?;
    let text: String = lines.iter().map(|line| format!("{line}\n")).collect();
    (!lines.is_empty()).then_some((Span { start, end: start }, text))
}

/// Whether the lines of an [`insertion`] would run before all the statements that may need them.
pub(super) fn has_room_at_top(facts: &Facts) -> bool {
    let start = top(facts).unwrap_or(u32::MAX);
    let firsts = firsts(facts);
    facts.statements().all(|(_, statement)| {
        let span = statement.span;
        span.start >= start
            || matches!(statement.kind, StatementKind::Nothing)
            || firsts.iter().any(|first| first.end == span.end)
    })
}

/// Returns where LIBRARY LOAD and OPTION SYMBOLS OFF are, which must stay the first statements.
fn firsts(facts: &Facts) -> Vec<Span> {
    let loader = library_loader(facts.program, facts.runtime.library());
    let symbols_off = facts.uses_of(Role::TurnsSymbolsOff);
    let spans = symbols_off.map(|at| facts.program.statement(at).span);
    spans.chain(loader.map(|call| call.span)).collect()
}

/// Returns the start of the line after the opening comments and the statements that must be first.
fn top(facts: &Facts) -> Option<u32> {
    let file = facts.program.source.files().first()?;
    let is_opening = |line: &&Span| {
        let text = facts.text(**line).trim().to_ascii_uppercase();
        let is_comment = text.starts_with('\'')
            || text.starts_with("#!")
            || text == "REM"
            || text.starts_with("REM ");
        (text.is_empty() || is_comment) && !text.ends_with('_')
    };
    let ends = firsts(facts).into_iter().map(|span| span.end);
    let from = ends.max().unwrap_or(0);
    let mut lines_after = file.lines.iter().filter(|line| line.start >= from);
    Some(lines_after.find(|line| !is_opening(line))?.start)
}
