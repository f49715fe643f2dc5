//! The lines that `OPTION PROFILING ON, SAMPLE` adds to the `[PERF]` report.
//!
//! A board samples its current line at a fixed rate. Here the samples are worked out from each
//! line's time on the board, so that they point at the same lines, and are the same in every run.

use crate::board_time::{BoardTime, Meter, Pricer, Service};
use hotline_runtime::Runtime;
use hotline_syntax::StatementId;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::time::Duration;

const PERIOD: Duration = Duration::from_micros(97);
/// The number that stands for every line outside the program's own file.
const OTHER_FILE: i64 = -1;

/// Returns each statement's time by the board clock.
pub(super) fn clocked_times(meter: &Meter) -> Vec<(StatementId, Duration)> {
    let stacks = meter.stacks();
    let times = stacks.filter_map(|stack| Some((*stack.statements.last()?, stack.since_mark)));
    times.collect()
}

/// Returns each statement's time as far as its text and its counts tell. Under OPTION COMPILE,
/// `as_text` says how many of its executions were not compiled.
pub(super) fn priced_times(
    runtime: &Runtime,
    executions: &[u64],
    as_text: Option<&[u64]>,
) -> Vec<(StatementId, Duration)> {
    let time = BoardTime::before_run(runtime);
    let pricer = Pricer::new(runtime, &time);
    let mut times = Vec::new();
    for (&count, at) in executions.iter().zip((0..).map(StatementId)) {
        if count == 0 {
            continue;
        }
        let cycles_of = |count: u64, service| count as f64 * pricer.price(at, service);
        let cycles = match as_text.map(|counts| counts[at.index()]) {
            None => cycles_of(count, Service::Interpreted),
            Some(text) => {
                let compiled = count.saturating_sub(text);
                cycles_of(text, Service::LeftAsText) + cycles_of(compiled, Service::Compiled)
            }
        };
        times.push((at, time.duration(cycles)));
    }
    times
}

pub(super) fn lines(
    runtime: &Runtime,
    times: Vec<(StatementId, Duration)>,
    max_rows: usize,
) -> Vec<String> {
    let program = runtime.program();
    let mut by_line = BTreeMap::<i64, Duration>::new();
    for (at, time) in times {
        let line = match program.source.locate(program.statement(at).span) {
            (0, line) => line.into(),
            _ => OTHER_FILE,
        };
        let sum = by_line.entry(line).or_default();
        *sum = sum.saturating_add(time);
    }
    let samples_of = |(line, time): (i64, Duration)| (line, time.as_nanos() / PERIOD.as_nanos());
    let mut rows: Vec<_> = by_line.into_iter().map(samples_of).collect();
    rows.retain(|&(_, samples)| samples > 0);
    rows.sort_by_key(|&(_, samples)| Reverse(samples));
    let total: u128 = rows.iter().map(|(_, samples)| samples).sum();
    let mut lines = vec![format!("[PCS] samples={total}")];
    for (line, samples) in rows.into_iter().take(max_rows) {
        lines.push(format!("[PCSLINE] {line} {samples}"));
    }
    lines
}
