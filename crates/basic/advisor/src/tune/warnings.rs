//! Where turning the cache on would change the program's result on firmware 6.03.

use super::Excerpt;
use hotline_engine::{DryRun, Hazard};
use hotline_syntax::StatementId;
use serde::Serialize;

#[derive(Serialize)]
pub struct Warning {
    #[serde(flatten)]
    pub statement: Excerpt,
    pub code: &'static str,
    pub message: &'static str,
    pub help: &'static str,
}

/// The code, what goes wrong, and the way round it.
#[rustfmt::skip]
fn wording(hazard: Hazard) -> [&'static str; 3] {
    match hazard {
        Hazard::NegativeShift => ["negative-shift",
            ">> of a negative value keeps its sign when cached, and shifts in zeros when not",
            "mask the result with AND, or divide with \\"],
        Hazard::ChainedPower => ["chained-power",
            "a chained ^ groups from the right when cached, and from the left when not",
            "add brackets, as in (a ^ b) ^ c"],
        Hazard::Redeclared => ["redeclared",
            "it uses a variable that was erased and declared again, and when cached it keeps the old one",
            "declare the variable once, or repeat OPTION TRACECACHE ON after the new DIM"],
        Hazard::LargePower => ["large-power",
            "^ of integers is worked out as a float when cached, and loses digits beyond 2^53",
            "use << or multiply"],
        Hazard::NotOfFraction => ["not-of-fraction",
            "NOT rounds a float when cached, so that a small one counts as 0",
            "compare with 0 instead"],
        Hazard::FractionalStep => ["fractional-step",
            "INC of an integer cuts a fractional step short when cached, and rounds it when not",
            "write x = x + Cint(step)"],
        Hazard::FractionalCase => ["fractional-case",
            "a fractional CASE of an integer selector is cut short when cached",
            "use whole numbers, or a float selector"],
        Hazard::ComputedJump => ["computed-jump",
            "a computed line number is worked out only once when cached",
            "use ON ... GOTO or ON ... GOSUB, or clear flags 16 and 32"],
        Hazard::HiddenGlobal => ["hidden-global",
            "it first used a global and later a LOCAL of that name, and when cached it keeps the global",
            "declare the LOCAL at the start of its routine"],
        Hazard::SharedThenPart => ["shared-then-part",
            "assignments between THEN and ELSE can share one entry when cached, so that one runs in place of another",
            "write the IF as a block"],
        Hazard::Atan2Precision => ["atan2-precision",
            "ATAN2 has double precision when cached, and single when not",
            "expect other digits from the seventh on"],
    }
}

pub(super) fn all(dry_run: &DryRun) -> Vec<Warning> {
    let program = dry_run.runtime.program();
    let mut found = Vec::<(StatementId, Hazard)>::new();
    for seen in dry_run.statements.iter().filter(|seen| seen.hits > 0) {
        found.extend(
            seen.owner
                .iter()
                .flat_map(|&owner| seen.hazards.iter().map(move |&hazard| (owner, hazard))),
        );
    }
    found.sort_unstable_by_key(|&(at, hazard)| (at, hazard as u8));
    found.dedup();
    // It takes two to share an entry.
    if found
        .iter()
        .filter(|(_, hazard)| *hazard == Hazard::SharedThenPart)
        .count()
        == 1
    {
        found.retain(|(_, hazard)| *hazard != Hazard::SharedThenPart);
    }
    let warning = |(at, hazard)| {
        let [code, message, help] = wording(hazard);
        Warning {
            statement: Excerpt::new(program, program.statement(at).span),
            code,
            message,
            help,
        }
    };
    found.into_iter().map(warning).collect()
}
