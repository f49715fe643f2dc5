//! What ran in which tier, for `--stats`.

use super::{Stage, Tiers};
use crate::Machine;
use crate::lower::{Extent, Unsupported};
use hotline_syntax::{Span, StatementId};
use rustc_hash::FxHashMap;
use std::fmt::Write;
use std::time::Duration;

const MOST_ROWS: usize = 20;

#[derive(Default)]
pub(crate) struct Statistics {
    /// Statements that the driver interpreted.
    pub interpreted: u64,
    pub lowerings: u32,
    pub lowering_time: Duration,
    pub compilations: u32,
    pub compiling_time: Duration,
    pub invalidations: u32,
    /// The statements that compiled code had interpreted, with how often and why.
    pub left_to_interpreter: FxHashMap<StatementId, (u64, Unsupported)>,
}

impl Machine {
    /// A report of what was compiled, at what cost, and why anything hot was not.
    pub fn statistics(&self) -> String {
        let (mut text, Tiers { statistics: totals, units, .. }) = (String::new(), &self.tiers);
        let place = |span: Span| {
            let position = self.runtime.program.source.position(span);
            format!("{}:{}", position.file, position.line)
        };
        let line_of = |at: StatementId| place(self.runtime.program.statement(at).span);
        let mut row = |line: String| writeln!(text, "[STATS] {line}").unwrap_or_default();
        row(format!("interpreter: {} statements outside compiled code", totals.interpreted));
        row(format!("lowering: {} times in {:.1?}", totals.lowerings, totals.lowering_time));
        row(format!("native compiler: {} times in {:.1?}", totals.compilations, totals.compiling_time));
        row(format!("all code discarded: {} times", totals.invalidations));
        let mut compiled: Vec<_> = units.iter().filter(|unit| unit.stage != Stage::Interpreted).collect();
        compiled.sort_by_key(|unit| std::cmp::Reverse((unit.stage, unit.samples)));
        for unit in compiled.iter().take(MOST_ROWS) {
            let what = if unit.plan.extent == Extent::Call { "call" } else { "loop" };
            let tier = match (&unit.refusal, unit.stage) {
                (Some(why), _) => format!("bytecode, since {why}"),
                (_, Stage::Native) => format!("native, compiled in {:.1?}", unit.compiling_time),
                (_, Stage::Compiling) => "waiting for the native compiler".to_owned(),
                _ => "bytecode".to_owned(),
            };
            row(format!("{what} at {}: {tier}, {} bytes", line_of(unit.plan.start), unit.size));
        }
        if compiled.len() > MOST_ROWS {
            row(format!("and {} more loops and calls", compiled.len() - MOST_ROWS));
        }
        let mut left: Vec<_> = totals.left_to_interpreter.iter().collect();
        left.sort_by_key(|(at, (count, _))| (std::cmp::Reverse(*count), **at));
        for (&at, (count, why)) in left.into_iter().take(MOST_ROWS) {
            row(format!("{} interpreted {count} times from compiled code: {}", line_of(at), why.0));
        }
        text
    }
}
