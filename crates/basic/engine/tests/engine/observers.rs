//! Neither the profiler, the trace cache nor a board may make the tiers differ on a random program.

use crate::differential::{METERED, for_each_program};
use crate::harness::{COMPILING, INTERPRETER, prepare, run_on};
use hotline_board::Board;
use hotline_engine::{Engine, Tiering};
use hotline_report::CounterGroup;
use hotline_runtime::{Stop, Timing};

const PROGRAMS: u64 = 40;

/// What must be the same in every tier when a run is profiled.
#[derive(Debug, PartialEq)]
struct Counted {
    stop: Stop,
    output: String,
    variables: Vec<String>,
    lines: Vec<u64>,
    calls: Vec<u64>,
    counters: Vec<CounterGroup>,
}

#[test]
fn every_tier_counts_the_same() {
    for_each_program(PROGRAMS, |seed, text| {
        let program = prepare(text);
        let board = (seed % 4 == 0).then_some(Board::DEFAULT);
        let counted = |tiering: Tiering, timing: Timing| {
            let (seen, mut engine) =
                run_on(board, &program, tiering, timing, Engine::start_profile);
            let profile = engine.finish_profile(&seen.stop).unwrap();
            let lines: Vec<u64> = profile.lines().map(|(_, line)| line.count).collect();
            let calls: Vec<u64> = profile
                .routines
                .iter()
                .map(|routine| routine.calls)
                .collect();
            Counted {
                stop: seen.stop,
                output: seen.output,
                variables: seen.variables,
                lines,
                calls,
                counters: profile.counters,
            }
        };
        let wanted = counted(INTERPRETER, METERED);
        let timing = if wanted.stop == Stop::Limit || text.contains("SetTick") {
            METERED
        } else {
            Timing::default()
        };
        for tiering in COMPILING {
            assert_eq!(counted(tiering, timing), wanted, "{tiering:?}");
        }
    });
}

#[test]
fn the_trace_cache_changes_no_result() {
    for_each_program(4 * PROGRAMS, |seed, text| {
        let seen = |setting: &str| {
            let program = prepare(&format!(
                "Option Profiling On : Option Tracecache {setting}\n{text}"
            ));
            let board = (seed % 2 == 0).then_some(Board::DEFAULT);
            let (mut seen, _) = run_on(board, &program, INTERPRETER, METERED, |_| {});
            seen.output
                .truncate(seen.output.find("[PERF]").unwrap_or(seen.output.len()));
            seen
        };
        assert_eq!(
            seen(if seed % 3 == 0 { "On 16 " } else { "On 512" }),
            seen("Off   ")
        );
    });
}
