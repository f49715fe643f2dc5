//! The findings for one file, and their JSON.

use super::Note;
use hotline_syntax::{Position, Source, Span};
use serde::Serialize;
use serde_json::{Value, json};

/// The maximum number of findings that are listed. It is more than a person reads, and each finding
/// holds a copy of its line.
const MAX_LISTED: usize = 1000;
const JSON_VERSION: u32 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Error,
    Warning,
}

/// The kind of a finding. `docs/check.md` explains each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Code {
    Definition,
    Syntax,
    Block,
    Arguments,
    MissingLabel,
    MissingRoutine,
    Undeclared,
    NameClash,
    Unsupported,
    OtherDialect,
    Suspicious,
    FirmwareFault,
    BoardKeyword,
    BoardLimit,
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub severity: Severity,
    pub code: Code,
    pub position: Position,
    pub message: String,
    pub help: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Report {
    /// The findings, in the order of the text. If there are very many, only the first are kept, and
    /// errors are preferred to warnings.
    pub findings: Vec<Finding>,
    pub errors: usize,
    pub warnings: usize,
}

impl Report {
    pub(super) fn new(source: &Source, mut notes: Vec<Note>) -> Self {
        // One mistake can fail several statements, or be seen by several checks.
        notes.sort_by_key(|note| (note.span.start, note.severity));
        notes.dedup_by(|later, first| {
            let same_mistake = later.severity == Severity::Error
                || later.message == first.message
                || first.code == Code::BoardKeyword;
            later.span.start == first.span.start && same_mistake && first.span != Span::default()
        });
        let errors = notes
            .iter()
            .filter(|note| note.severity == Severity::Error)
            .count();
        let warnings = notes.len() - errors;
        notes.sort_by_key(|note| note.severity);
        notes.truncate(MAX_LISTED);
        notes.sort_by_key(|note| note.span.start);
        let to_finding = |note: Note| Finding {
            severity: note.severity,
            code: note.code,
            position: source.position(note.span),
            message: note.message,
            help: note.help,
        };
        Self {
            findings: notes.into_iter().map(to_finding).collect(),
            errors,
            warnings,
        }
    }

    /// Returns how many findings were counted but are not in the list.
    pub fn unlisted(&self) -> usize {
        self.errors + self.warnings - self.findings.len()
    }
}

pub fn to_json(reports: &[Report]) -> String {
    let findings: Vec<Value> = reports
        .iter()
        .flat_map(|report| &report.findings)
        .map(finding_json)
        .collect();
    let document = json!({
        "version": JSON_VERSION,
        "errors": reports.iter().map(|report| report.errors).sum::<usize>(),
        "warnings": reports.iter().map(|report| report.warnings).sum::<usize>(),
        "findings": findings,
    });
    format!("{document:#}")
}

fn finding_json(finding: &Finding) -> Value {
    let Position {
        file,
        line,
        column,
        text,
        marked,
    } = &finding.position;
    json!({
        "file": **file,
        "line": line,
        "column": column,
        "end_column": *column as usize + text[marked.clone()].chars().count(),
        "severity": finding.severity,
        "code": finding.code,
        "message": finding.message,
        "help": finding.help,
    })
}
