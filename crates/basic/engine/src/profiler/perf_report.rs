//! The `[PERF]` report that END prints under OPTION PROFILING.

use super::board::board_samples;
use super::busiest_lines;
use super::profile::{add_period, command_counts};
use crate::Engine;
use crate::trace_cache::{Hits, TraceCache};
use hotline_board::Change;
use hotline_report::{Language, Profile, Routine};
use hotline_runtime::storage::ShapeId;
use hotline_runtime::{CacheSetting, Result, Runtime};
use hotline_syntax::{Node, Program, RoutineKind, Statement, StatementId, StatementKind};
use std::cmp::Reverse;

const MAX_ROWS: usize = 20;

impl Engine {
    pub(crate) fn print_perf_report(&mut self) -> Result<()> {
        if !self.runtime.tuning().is_profiling || self.is_dry_run() {
            return Ok(());
        }
        let is_compiled = self.is_board_compiled();
        let Some(profiler) = &mut self.tiers.profiler else {
            return Ok(());
        };
        profiler.flush(&mut self.runtime);
        let runtime = &self.runtime;
        let meter = self
            .meter
            .as_ref()
            .filter(|_| runtime.time().has_board_clock());
        let mut period = profiler.current.clone();
        if let Some(meter) = meter {
            period.samples = board_samples(meter);
        }
        let cache = self.trace_cache.as_deref();
        let program = runtime.program();
        let executions = profiler.edges.executions(&period.counts);
        let mut profile = Profile::new(Language::MmBasic, Vec::new());
        add_period(&mut profile, program, &period, &executions, |statement| {
            statement.counted
        });
        if meter.is_some() {
            profile.elapsed = runtime.now().saturating_sub(profiler.started_at);
        }

        let as_text = self.stream.as_ref().filter(|_| is_compiled).map(|stream| {
            let mut counts = stream.text_executions.clone();
            counts.resize(executions.len(), 0);
            counts
        });
        // The board counts only what its interpreter dispatches.
        let dispatched = as_text.as_ref().unwrap_or(&executions);
        let statements = count_of(program, dispatched, |_| true);
        let user_subs = count_of(program, &executions, |it| it.command.is_empty());
        let calls = if is_compiled {
            &[][..]
        } else {
            &period.counts.calls
        };
        let LookUps { locals, globals } = look_ups(runtime, dispatched, calls, cache);
        let mut local_peak = String::new();
        if runtime.firmware().has(Change::LocalPeak) {
            let (available, _) = runtime.name_slots();
            local_peak = format!("  local_peak={}/{available}", profiler.locals.most);
        }
        let share = |part: u64| u128::from(part) * 100 / u128::from(locals + globals).max(1);
        let mut lines = vec![
            String::new(),
            format!(
                "[PERF] elapsed={} us  statements={statements}  findvar={} (locals={locals} [{}%] globals={globals} [{}%])  user_subs={user_subs}{local_peak}",
                profile.elapsed.as_micros(),
                locals + globals,
                share(locals),
                share(globals),
            ),
        ];
        if let Some(cache) = cache {
            lines.extend(cache_lines(runtime, cache));
        }
        lines.push("[PERF] top commands by dispatch count:".into());
        let commands = command_counts(program, dispatched)
            .into_iter()
            .take(MAX_ROWS);
        lines.extend(commands.map(|(command, count)| format!("  {count:10}  {command}")));
        lines.extend(routine_lines(profile.routines));
        if runtime.tuning().samples_lines {
            let times = match meter {
                Some(meter) => busiest_lines::clocked_times(meter),
                None => busiest_lines::priced_times(runtime, &executions, as_text.as_deref()),
            };
            lines.extend(busiest_lines::lines(runtime, times, MAX_ROWS));
        }
        self.runtime.print_lines(lines)
    }
}

/// Adds up the executions of the statements that the board counts and that pass a test.
fn count_of(program: &Program, executions: &[u64], test: fn(&Statement) -> bool) -> u64 {
    let statements = program.statements.iter().zip(executions);
    let chosen = statements.filter(|(statement, _)| statement.counted && test(statement));
    chosen.map(|(_, count)| count).sum()
}

fn cache_lines(runtime: &Runtime, cache: &TraceCache) -> Vec<String> {
    let CacheSetting::On(size) = runtime.tuning().cache else {
        return Vec::new();
    };
    if size.flags == 0 {
        return Vec::new();
    }
    let counters = &cache.counters;
    let mut lines = vec![
        format!(
            "[PERF] tracecache: flags={:#04x} size={} replays={} compiles_ok={} compiles_bad={}",
            size.flags, size.slots, counters.replays, counters.compiles_ok, counters.compiles_bad,
        ),
        format!(
            "[PERF] tracecache: lookup_null={} alloc_fail={} optin_skip={} jump_hits={}",
            counters.lookup_null, counters.alloc_fail, counters.optin_skip, counters.jump_hits,
        ),
    ];
    let mut hits: Vec<_> = cache
        .hits_by_routine(runtime.program())
        .into_iter()
        .collect();
    hits.sort_by_key(|(_, hits)| Reverse(hits.lets + hits.ifs));
    if !hits.is_empty() {
        lines.push("[PERF] tracecache hits by SUB (top 20):".into());
        lines.push("        let_hits   if_hits     total  name".into());
    }
    for (routine, Hits { lets, ifs }) in hits.into_iter().take(MAX_ROWS) {
        let name = routine.map_or("(top-level)", |id| &runtime.program().routine(id).spelling);
        lines.push(format!("  {lets:10}  {ifs:8}  {:8}  {name}", lets + ifs));
    }
    lines
}

fn routine_lines(mut routines: Vec<Routine>) -> Vec<String> {
    routines.retain(|routine| routine.calls > 0 || routine.statements > 0);
    let mut lines = Vec::new();
    let mut table = |heading: &[&str], key: fn(&Routine) -> u128, row: fn(&Routine) -> String| {
        routines.sort_by_key(|routine| Reverse(key(routine)));
        if !routines.is_empty() {
            lines.extend(heading.iter().map(|&line| line.to_owned()));
        }
        for routine in routines.iter().take(MAX_ROWS) {
            lines.push(format!("  {}  {}", row(routine), routine.name));
        }
    };
    table(
        &["[PERF] top SUBs by statements executed:"],
        |routine| routine.statements.into(),
        |routine| format!("{:10}", routine.statements),
    );
    table(
        &[
            "[PERF] top SUBs by exclusive (self) time:",
            "       self_us    incl_us     calls   self_us/call  name",
        ],
        |routine| routine.self_time.as_micros(),
        |routine| {
            let own = routine.self_time.as_micros();
            let total = routine.total_time.as_micros();
            let calls = routine.calls;
            let per_call = own.checked_div(calls.into()).unwrap_or(0);
            format!("{own:12}  {total:10}  {calls:8}  {per_call:12}")
        },
    );
    table(
        &["[PERF] top SUBs by call count:"],
        |routine| routine.calls.into(),
        |routine| format!("{:10}", routine.calls),
    );
    lines
}

struct LookUps {
    locals: u64,
    globals: u64,
}

/// How often the board would have looked up a local and a global name: once for each name in a
/// statement that its cache did not replay, and once for each parameter and result of a call.
fn look_ups(
    runtime: &Runtime,
    executions: &[u64],
    calls: &[u64],
    cache: Option<&TraceCache>,
) -> LookUps {
    let program = runtime.program();
    let shapes = runtime.shapes().fullest();
    let mut locals = 0_u64;
    let mut globals = 0_u64;
    for (&count, at) in executions.iter().zip((0..).map(StatementId)) {
        let statement = program.statement(at);
        let count = count.saturating_sub(cache.map_or(0, |cache| cache.replay_count(at)));
        let shape = statement
            .routine
            .map_or(ShapeId::TOP, |id| shapes[id.0 as usize]);
        let mut look_up = |name| {
            if runtime.shapes().find(shape, name).is_some() {
                locals += count;
            } else {
                globals += count;
            }
        };
        match &statement.kind {
            StatementKind::Declare(_, declarations) => {
                for declaration in declarations {
                    look_up(declaration.name);
                }
            }
            StatementKind::Const(constants) => {
                for constant in constants {
                    look_up(constant.name);
                }
            }
            _ => {}
        }
        statement.visit(&mut |node| {
            if let Node::Variable(variable) = node {
                look_up(variable.name);
            }
        });
    }
    for (routine, calls) in program.routines.iter().zip(calls) {
        let parameters = routine
            .parameters
            .as_ref()
            .map_or(0, |parameters| parameters.len() as u64);
        locals += calls * (parameters + u64::from(routine.kind == RoutineKind::Function));
    }
    LookUps { locals, globals }
}
