//! What ran in which tier, for `--stats`.

use super::units::{Stage, Unit};
use super::{MAX_BACK_OFF_FOR_BYTECODE, Tiers};
use crate::compiled::Extent;
use crate::mode::Mode;
use crate::{Engine, Tier};
use hotline_syntax::StatementId;
use std::cmp::Reverse;
use std::fmt::Write;

const MAX_ROWS: usize = 20;

impl Tiers {
    fn why_nothing_is_compiled(&self) -> Option<&'static str> {
        match self.mode {
            _ if self.settings.highest == Tier::Interpret => {
                Some("the tier is limited to interpret")
            }
            Mode::Jit => None,
            Mode::Emulation => Some("the board's trace cache is being counted"),
            Mode::Off => Some("the trace cache is off"),
        }
    }

    fn why_not_native<'a>(&self, unit: &'a Unit) -> &'a str {
        match &unit.compile_error {
            Some(why) => why,
            None if unit.stage == Stage::Compiling => "the native compiler had not finished",
            None if self.settings.highest < Tier::Native => "the tier is limited to bytecode",
            None if !self.wants_native() => "this computer cannot run generated code",
            None if let Some(delay) = unit.delay => delay,
            None if self.back_off > MAX_BACK_OFF_FOR_BYTECODE => {
                "the program keeps discarding its code"
            }
            None => "it ran too little to need more",
        }
    }

    fn describe(&self, unit: &Unit) -> String {
        let size = unit.size;
        let work = match unit.work / 1000 {
            0 => "few".to_owned(),
            thousands => format!("about {thousands}000"),
        };
        match unit.stage {
            Stage::Native => format!(
                "native, {size} bytes, compiled in {:.1?}",
                unit.compiling_time
            ),
            _ if !unit.is_runnable => format!("interpreted, since {}", self.why_not_native(unit)),
            _ => format!(
                "bytecode, {size} bytes, {work} statements; {}",
                self.why_not_native(unit)
            ),
        }
    }

    /// The bytes of bytecode, and of the tables that both kinds of code need.
    fn bytecode_and_table_bytes(&self) -> usize {
        let has_bytecode = |unit: &&Unit| matches!(unit.stage, Stage::Bytecode | Stage::Compiling);
        let sizes = self.units.iter().filter(has_bytecode).map(|unit| unit.size);
        sizes.sum::<usize>() + size_of_val(&self.tables.sites[..])
    }

    /// What `--stats` calls a unit.
    fn kind_of(&self, unit: &Unit) -> &'static str {
        match (unit.plan.extent, &self.analysis) {
            (Extent::Call, _) => "call",
            (_, Some(analysis)) if analysis.is_loop_head(unit.plan.start) => "loop",
            _ => "code",
        }
    }
}

impl Engine {
    /// A report of what was compiled, at what cost, and why anything hot was not.
    pub fn statistics(&self) -> String {
        let mut text = String::new();
        let tiers = &self.tiers;
        let totals = &self.tiers.statistics;
        let line_of = |at: StatementId| {
            let program = self.runtime.program();
            let position = program.source.position(program.statement(at).span);
            format!("{}:{}", position.file, position.line)
        };
        let mut row = |line: String| writeln!(text, "[STATS] {line}").unwrap_or_default();
        if let Some(shares) = &tiers.time_shares {
            row(format!("time: {}", shares.describe()));
        }
        row(format!(
            "interpreter: {} statements outside compiled code",
            totals.interpreted
        ));
        if let Some(why) = tiers.why_nothing_is_compiled() {
            row(format!("nothing is compiled, since {why}"));
        }
        row(format!(
            "lowering: {} times in {:.1?}",
            totals.lowerings, totals.lowering_time
        ));
        row(format!(
            "native compiler: {} times in {:.1?}",
            totals.compilations, totals.compiling_time
        ));
        row(format!(
            "all code discarded: {} times",
            totals.invalidations
        ));
        let native = tiers.code.native_bytes();
        let other = tiers.bytecode_and_table_bytes();
        row(format!(
            "in memory: {native} bytes of machine code, {other} bytes of bytecode and tables"
        ));
        let mut compiled: Vec<_> = tiers
            .units
            .iter()
            .filter(|unit| unit.stage != Stage::Interpreted)
            .collect();
        compiled.sort_by_key(|unit| Reverse((unit.stage, unit.work)));
        for unit in compiled.iter().take(MAX_ROWS) {
            let kind = tiers.kind_of(unit);
            let line = line_of(unit.plan.start);
            row(format!("{kind} at {line}: {}", tiers.describe(unit)));
        }
        if compiled.len() > MAX_ROWS {
            row(format!(
                "and {} more loops and calls",
                compiled.len() - MAX_ROWS
            ));
        }
        let mut left: Vec<_> = totals.left_to_interpreter.iter().collect();
        left.sort_by_key(|&(&(at, why), count)| (Reverse(count), at, why.message()));
        for (&(at, why), count) in left.into_iter().take(MAX_ROWS) {
            let line = line_of(at);
            row(format!(
                "{line} interpreted {count} times: {}",
                why.message()
            ));
        }
        text
    }
}
