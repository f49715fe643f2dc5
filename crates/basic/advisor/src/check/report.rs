//! The findings for one file, and their JSON.

use super::{Edit, Note, Repair};
use hotline_board::FirmwareFault;
use hotline_syntax::{Position, Source, Span};
use rustc_hash::FxHashMap;
use serde::Serialize;
use serde_json::{Value, json};

/// The maximum number of findings that are listed. It is more than a person reads, and each finding
/// holds a copy of its line.
const MAX_LISTED: usize = 1000;
const JSON_VERSION: u32 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Error,
    Warning,
}

/// The kind of a finding. `docs/check.md` explains each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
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
    NoHardware,
    OtherDialect,
    Suspicious,
    FirmwareFault,
    FirmwareVersion,
    Upgrade,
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
    /// Which of the firmware's faults it warns of, if it warns of one.
    pub fault: Option<FirmwareFault>,
    pub repair: Option<Repair>,
}

#[derive(Clone, Debug)]
pub struct Report {
    /// The findings, in the order of the text. If there are very many, only the first are kept, and
    /// errors are preferred to warnings.
    pub findings: Vec<Finding>,
    pub errors: usize,
    pub warnings: usize,
    /// The repairs of all the findings, listed or not.
    pub repairs: Vec<Repair>,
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
        let repair = |note: &Note| Repair::new(source, &note.edits);
        let repairs = notes.iter().filter_map(repair).collect();
        notes.sort_by_key(|note| note.severity);
        notes.truncate(MAX_LISTED);
        notes.sort_by_key(|note| note.span.start);
        let to_finding = |note: Note| Finding {
            severity: note.severity,
            code: note.code,
            position: source.position(note.span),
            fault: note.fault,
            repair: repair(&note),
            message: note.message,
            help: note.help,
        };
        Self {
            findings: notes.into_iter().map(to_finding).collect(),
            errors,
            warnings,
            repairs,
        }
    }

    /// Returns the findings that a change to the program has added to those of `before`. They are
    /// compared by their messages, since lines may have moved.
    pub fn added_since(&self, before: &Self) -> Vec<&Finding> {
        let mut added = Vec::new();
        let mut known = FxHashMap::<_, usize>::default();
        for finding in &before.findings {
            *known
                .entry((finding.severity, &finding.message))
                .or_default() += 1;
        }
        for finding in &self.findings {
            match known.get_mut(&(finding.severity, &finding.message)) {
                Some(count @ 1..) => *count -= 1,
                _ => added.push(finding),
            }
        }
        added
    }

    /// Returns the findings with each one's repeats gathered after it. Errors with one message can
    /// have different causes, so they are repeats only if they also mark the same text.
    pub fn grouped(&self) -> Vec<Vec<&Finding>> {
        let mut groups: Vec<Vec<&Finding>> = Vec::new();
        let mut indices = FxHashMap::default();
        for finding in &self.findings {
            let Position { text, marked, .. } = &finding.position;
            let cause = match finding.severity {
                Severity::Error if finding.code == Code::BoardKeyword => None,
                Severity::Error => Some((text.trim(), &text[marked.clone()])),
                Severity::Warning => None,
            };
            let key = (
                finding.severity,
                finding.code,
                &finding.message,
                &finding.help,
                cause,
            );
            let index = *indices.entry(key).or_insert(groups.len());
            match groups.get_mut(index) {
                Some(group) => group.push(finding),
                None => groups.push(vec![finding]),
            }
        }
        groups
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
    let mut object = json!({
        "file": **file,
        "line": line,
        "column": column,
        "end_column": *column as usize + text[marked.clone()].chars().count(),
        "severity": finding.severity,
        "code": finding.code,
        "message": finding.message,
        "help": finding.help,
    });
    if let Some(repair) = &finding.repair {
        object["repair"] = repair.edits.iter().map(edit_json).collect();
    }
    object
}

fn edit_json(edit: &Edit) -> Value {
    json!({
        "file": *edit.file,
        "line": edit.line,
        "column": edit.columns.start,
        "end_column": edit.columns.end,
        "text": edit.text,
    })
}
