//! Warns of the statements whose result would change if the board's cache were turned on.

use super::Excerpt;
use crate::check::hazards_in_text;
use hotline_board::Hazard;
use hotline_engine::DryRun;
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

pub(super) fn all(dry_run: &DryRun) -> Vec<Warning> {
    let program = dry_run.runtime.program();
    let mut found = Vec::<(StatementId, Hazard)>::new();
    for seen in &dry_run.statements {
        let Some(owner) = seen.owner else {
            continue;
        };
        for &hazard in &seen.hazards {
            // The firmware replays these where Hotline's cache does not.
            let needs_no_hit = matches!(hazard, Hazard::RepeatedExecute | Hazard::UncheckedLength);
            if seen.hits > 0 || needs_no_hit {
                found.push((owner, hazard));
            }
        }
    }
    for suspect in hazards_in_text(program, dry_run.runtime.library()) {
        let seen = &dry_run.statements[suspect.at.index()];
        let has_happened = match suspect.hazard {
            Hazard::CaseArithmetic => seen.executions > 0,
            Hazard::ComputedRestore => seen.executions > 1,
            Hazard::LastBit => seen.hits > 0,
            // The run itself has shown whether any other has happened.
            _ => false,
        };
        if has_happened {
            found.push((seen.owner.unwrap_or(suspect.at), suspect.hazard));
        }
    }
    found.sort_unstable_by_key(|&(at, hazard)| (at, hazard as u8));
    found.dedup();
    // One statement alone has no other to share an entry with.
    let is_sharing = |(_, hazard): &(StatementId, Hazard)| *hazard == Hazard::SharedThenPart;
    if found.iter().filter(|item| is_sharing(item)).count() == 1 {
        found.retain(|item| !is_sharing(item));
    }
    let warning = |(at, hazard): (StatementId, Hazard)| Warning {
        statement: Excerpt::new(program, program.statement(at).span),
        code: hazard.code(),
        message: hazard.description(),
        help: hazard.remedy(),
    };
    found.into_iter().map(warning).collect()
}
