//! Notes where the firmware's cache would have given another result than its interpreter.

use crate::Engine;
pub use hotline_board::Hazard;
use hotline_runtime::Text;
use hotline_syntax::{Span, Statement, StatementKind};
use rustc_hash::FxHashSet;
use std::mem::{Discriminant, discriminant};

#[derive(Clone, Debug, Default)]
pub(super) struct Hazards(pub Vec<Hazard>);

impl Hazards {
    #[inline]
    pub fn note_if(&mut self, applies: bool, hazard: Hazard) {
        if applies && !self.0.contains(&hazard) {
            self.0.push(hazard);
        }
    }

    pub fn add(&mut self, others: Self) {
        for hazard in others.0 {
            self.note_if(true, hazard);
        }
    }
}

/// What EXECUTE has run in a dry run. The firmware runs every text from one buffer, so that all of
/// them find the entry of the first.
#[derive(Default)]
pub(super) struct ExecutedTexts {
    first: Option<(Discriminant<StatementKind>, Vec<u8>)>,
    /// The arguments of the EXECUTEs that would have replayed another text than their own.
    pub mistaken: FxHashSet<Span>,
}

impl Engine {
    /// Tells a dry run that the EXECUTE whose argument is at `site` runs these statements.
    #[inline]
    pub(crate) fn note_execute(&mut self, site: Span, text: Text, statements: &[Statement]) {
        use StatementKind::{If, Inc, Let};
        if let Some(cache) = &mut self.trace_cache
            && cache.is_dry_run
            && let Some(Statement { kind, .. }) = statements.first()
            && matches!(kind, Let(..) | Inc(..) | If { .. })
        {
            let text = self.runtime.bytes(text);
            let executed = &mut cache.executed;
            let first = || (discriminant(kind), text.to_vec());
            let (first_kind, first_text) = executed.first.get_or_insert_with(first);
            if *first_kind == discriminant(kind) && first_text != text {
                executed.mistaken.insert(site);
            }
        }
    }
}
