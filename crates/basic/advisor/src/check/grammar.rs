//! Tells which findings are due to a change of the grammar, by parsing the program again with that
//! one change turned the other way.

use super::Checker;
use hotline_board::Change;
use hotline_syntax::{CaseTest, Program, StatementKind, SyntaxError};
use rustc_hash::FxHashSet;

/// Where a finding of the parser's starts, and its message.
type Trouble = (u32, String);

/// Returns a program's syntax errors and warnings.
fn troubles(program: &Program, faults: &[SyntaxError]) -> FxHashSet<Trouble> {
    let mut errors: Vec<&SyntaxError> = faults.iter().chain(&program.warnings).collect();
    for statement in &program.statements {
        match &statement.kind {
            StatementKind::Invalid(error) => errors.push(error),
            StatementKind::Select(select) => {
                for arm in &select.arms {
                    if let CaseTest::Invalid(error) = &arm.test {
                        errors.push(error);
                    }
                }
            }
            _ => {}
        }
    }
    let headings = program.routines.iter();
    errors.extend(headings.filter_map(|routine| routine.parameters.as_ref().err()));
    let trouble = |error: &SyntaxError| (error.span.start, error.message.clone());
    errors.into_iter().map(trouble).collect()
}

impl Checker<'_> {
    /// Names the change in the help of each finding that would go if the version had it, or lacked it.
    pub(super) fn explain_findings_by(&mut self, change: Change) {
        let present = troubles(self.program, self.faults);
        if present.is_empty() {
            return;
        }
        let firmware = self.library.firmware;
        let mut vocabulary = self.library.under(firmware).vocabulary;
        vocabulary.dialect = firmware.dialect_but_for(change);
        let (other, faults) =
            Program::prepare_despite_faults(self.program.source.clone(), &vocabulary);
        let cured = &present - &troubles(&other, &faults);
        let cured: FxHashSet<u32> = cured.iter().map(|&(start, _)| start).collect();
        let mut help = format!("firmware {} {}", change.since(), change.description());
        if let Some(remedy) = change.remedy() {
            help += &format!(": {remedy}");
        }
        for note in &mut self.notes {
            if note.fault.is_none() && cured.contains(&note.span.start) {
                note.help(&help);
            }
        }
    }
}
