//! Turns the profiler's counts and samples into a [`Profile`].

use super::board::add_board_time;
use super::{Period, Profiler};
use crate::trace_cache::CacheabilityCheck;
use crate::{CompileCheck, Engine};
use hotline_report::{
    self as report, Accelerator, CounterGroup, Ending, Frame, Language, LineProfile, Location,
    Profile, Verdict,
};
use hotline_runtime::{Runtime, Stop};
use hotline_syntax::{Program, RoutineKind, Span, Statement, StatementId, StatementKind};
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// Whether a profile counts the statement: all that the board counts, and the parts of an IF that
/// it does not.
pub fn does_work(statement: &Statement) -> bool {
    use StatementKind::{Finish, Invalid, Skip};
    match statement.kind {
        Finish => false,
        Skip { .. } | Invalid(_) => statement.counted,
        _ => true,
    }
}

/// Whether it is worth knowing that the statement never ran. ELSE, CASE and the like run only when
/// they are reached from above.
fn is_executable(statement: &Statement) -> bool {
    match statement.kind {
        StatementKind::Nothing | StatementKind::Finish => false,
        StatementKind::Skip { .. } => ["Exit", "Continue"]
            .iter()
            .any(|word| statement.command.starts_with(word)),
        _ => true,
    }
}

fn texts_of(file: &report::SourceFile) -> impl Iterator<Item = &String> {
    file.lines.iter().map(|line| &line.text)
}

/// Where a program's files and routines are in a profile, which may hold those of other programs
/// too.
pub(super) struct Placing<'a> {
    program: &'a Program,
    files: Vec<usize>,
    routines: Vec<usize>,
    /// The routine of each statement that is the heading of a CSUB.
    csubs: BTreeMap<usize, usize>,
}

impl<'a> Placing<'a> {
    /// Adds whatever the profile lacks.
    fn new(profile: &mut Profile, program: &'a Program) -> Self {
        let mut placing = Self {
            program,
            files: Vec::new(),
            routines: Vec::new(),
            csubs: BTreeMap::new(),
        };
        let earlier_files = profile.files.len();
        let earlier_routines = profile.routines.len();
        for file in program.source.files() {
            let line = |&span| LineProfile {
                text: program.source.readable(span),
                ..LineProfile::default()
            };
            let mut file = report::SourceFile {
                name: file.name.to_string(),
                lines: file.lines.iter().map(line).collect(),
            };
            file.lines.pop_if(|last| last.text.is_empty());
            let is_same = |known: &report::SourceFile| texts_of(known).eq(texts_of(&file));
            let known = profile.files[..earlier_files].iter().position(is_same);
            placing.files.push(known.unwrap_or(profile.files.len()));
            if known.is_none() {
                profile.files.push(file);
            }
        }
        for routine in &program.routines {
            let defined_at = Some(placing.place(routine.span));
            let known = profile.routines[..earlier_routines]
                .iter()
                .position(|known| known.defined_at == defined_at);
            let position = known.unwrap_or(profile.routines.len());
            placing.routines.push(position);
            if routine.kind == RoutineKind::CSub {
                placing.csubs.insert(routine.body.index(), position);
            }
            if known.is_none() {
                profile.routines.push(report::Routine {
                    name: routine.spelling.clone(),
                    defined_at,
                    ..Default::default()
                });
            }
        }
        placing
    }

    fn place(&self, span: Span) -> Location {
        let (file, line) = self.program.source.locate(span);
        Location {
            file: self.files.get(file).copied().unwrap_or_default(),
            line: line as usize,
        }
    }

    pub fn frame(&self, published: u32) -> Option<Frame> {
        let index = published.checked_sub(1)? as usize;
        let statement = self.program.statements.get(index)?;
        let routine = match self.csubs.get(&index) {
            Some(&csub) => Some(csub),
            None => statement.routine.map(|id| self.routines[id.0 as usize]),
        };
        Some(Frame {
            routine,
            place: self.place(statement.span),
        })
    }
}

/// Adds a program's counts and times, and returns where it has put them. `is_counted` chooses the
/// statements to count.
pub(super) fn add_period<'a>(
    profile: &mut Profile,
    program: &'a Program,
    period: &Period,
    executions: &[u64],
    is_counted: fn(&Statement) -> bool,
) -> Placing<'a> {
    let placing = Placing::new(profile, program);
    for (statement, &count) in program.statements.iter().zip(executions) {
        let place = placing.place(statement.span);
        let count = if is_counted(statement) { count } else { 0 };
        if let Some(line) = profile.line_mut(place) {
            line.count += count;
            line.executable |= count > 0 || is_executable(statement);
        }
        if let Some(routine) = statement.routine {
            profile.routines[placing.routines[routine.0 as usize]].statements += count;
        }
    }
    for (&routine, calls) in placing.routines.iter().zip(&period.counts.calls) {
        profile.routines[routine].calls += calls;
    }
    profile.add_samples(&period.samples, |published| placing.frame(published));
    profile.elapsed += period.start.elapsed();
    placing
}

/// How often each command ran, as the board spells it, the most frequent first.
pub(super) fn command_counts(program: &Program, executions: &[u64]) -> Vec<(&'static str, u64)> {
    let mut counts = BTreeMap::<&str, u64>::new();
    for (statement, &count) in program.statements.iter().zip(executions) {
        if statement.counted && count > 0 && !statement.command.is_empty() {
            *counts.entry(statement.command).or_default() += count;
        }
    }
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by_key(|&(_, count)| Reverse(count));
    counts
}

fn add_verdict(line: &mut LineProfile, rejection: Option<String>) {
    line.verdict = Some(match (line.verdict.take(), rejection) {
        (None | Some(Verdict::Taken), None) => Verdict::Taken,
        (None, Some(reason)) | (Some(Verdict::Rejected(reason)), Some(_)) => {
            Verdict::Rejected(reason)
        }
        (Some(Verdict::Taken), Some(reason))
        | (Some(Verdict::Partly(reason) | Verdict::Rejected(reason)), _) => Verdict::Partly(reason),
    });
}

/// Tells of each line that ran whether the board's cache or its compiler takes it.
fn add_verdicts(profile: &mut Profile, placing: &Placing, runtime: &Runtime, executions: &[u64]) {
    let has_cache = runtime.firmware().has_trace_cache();
    profile.accelerator = match (has_cache, runtime.has_compiler()) {
        (true, _) => Accelerator::Cache,
        (false, true) => Accelerator::Compiler,
        (false, false) => Accelerator::None,
    };
    let cacheability = CacheabilityCheck::new(runtime);
    let shapes = runtime.shapes().fullest();
    let statements = runtime.program().statements.iter().zip(executions);
    for ((statement, &count), at) in statements.zip((0..).map(StatementId)) {
        let verdict = match profile.accelerator {
            _ if count == 0 => None,
            Accelerator::Cache if runtime.board_or_default().has_cache => cacheability.verdict(at),
            Accelerator::Compiler if runtime.uses_symbols() && does_work(statement) => {
                let check = CompileCheck::in_routine(runtime, &shapes, statement.routine);
                Some(check.verdict(at).map_err(|reason| reason.to_string()))
            }
            _ => None,
        };
        if let Some(verdict) = verdict
            && let Some(line) = profile.line_mut(placing.place(statement.span))
        {
            add_verdict(line, verdict.err());
        }
    }
}

impl Engine {
    /// Profiles the whole of the run that is about to start, with the programs that it leads to.
    pub fn start_profile(&mut self) {
        self.continue_profile(Profile::new(Language::MmBasic, Vec::new()));
    }

    pub(crate) fn continue_profile(&mut self, so_far: Profile) {
        self.tiers.profiler = Some(Profiler::of_whole_run(&self.runtime, true));
        self.profile = Some(so_far);
    }

    /// Returns the profile of a run that has ended with `stop`, if one was started.
    pub fn finish_profile(&mut self, stop: &Stop) -> Option<Profile> {
        let ending = match stop {
            Stop::End | Stop::EndOfText => Ending::Finished,
            Stop::Error(fault) => Ending::Failed(fault.message.clone()),
            Stop::Break => Ending::Interrupted,
            Stop::Limit | Stop::OutputClosed => Ending::Stopped,
        };
        self.take_profile()
            .map(|profile| Profile { ending, ..profile })
    }

    /// The profile so far, this program's part included.
    pub(crate) fn take_profile(&mut self) -> Option<Profile> {
        let mut profile = self.profile.take()?;
        let mut profiler = self.tiers.profiler.take()?;
        let period = profiler.whole_run(&mut self.runtime);
        let program = self.runtime.program();
        let executions = profiler.edges.executions(&period.counts);
        let placing = add_period(&mut profile, program, &period, &executions, does_work);
        if let Some(meter) = self.meter.as_ref().filter(|_| self.is_costed()) {
            add_board_time(&mut profile, &placing, &self.runtime, meter);
        }
        add_verdicts(&mut profile, &placing, &self.runtime, &executions);
        let mut commands = profile
            .counters
            .pop()
            .unwrap_or_else(|| CounterGroup::new("Commands", [("", 0); 0]));
        for (command, count) in command_counts(program, &executions) {
            let mut known = commands.counters.iter_mut();
            match known.find(|(name, _)| name == command) {
                Some((_, sum)) => *sum += count,
                None => commands.counters.push((command.into(), count)),
            }
        }
        profile.counters.push(commands);
        Some(profile)
    }
}
