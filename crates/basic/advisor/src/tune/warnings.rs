//! Warns of the statements whose result would change if the board's cache were turned on.

use super::Excerpt;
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
        if let Some(owner) = seen.owner
            && seen.hits > 0
        {
            found.extend(seen.hazards.iter().map(|&hazard| (owner, hazard)));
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
