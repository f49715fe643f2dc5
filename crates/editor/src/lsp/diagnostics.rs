//! The findings of `check` as an editor's diagnostics, and their repairs as quick fixes.

use super::analysis::range_of;
use super::documents::{column_after, path_of};
use super::workspace::Workspace;
use hotline_advisor::check::{Edit, Finding, Repair, Severity, check};
use hotline_syntax::Source;
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionOrCommand, CodeActionParams, Diagnostic,
    DiagnosticSeverity, NumberOrString, Position, PublishDiagnosticsParams, Range, TextEdit,
    WorkspaceEdit,
};
use std::collections::{BTreeMap, BTreeSet};
use std::mem;
use std::path::{Path, PathBuf};

/// The results of the last check of each program that has an open file.
#[derive(Default)]
pub(super) struct Diagnostics {
    programs: BTreeMap<PathBuf, Checked>,
    /// The name under which each file's diagnostics stand in the editor.
    published: BTreeMap<PathBuf, lsp_types::Uri>,
}

struct Checked {
    files: Vec<PathBuf>,
    problems: Vec<Problem>,
}

struct Problem {
    file: PathBuf,
    diagnostic: Diagnostic,
    fix: Option<CodeAction>,
}

impl Diagnostics {
    /// Checks the programs that have changed, and returns what to tell the editor.
    pub fn update(&mut self, workspace: &mut Workspace) -> Vec<PublishDiagnosticsParams> {
        let changed = mem::take(&mut workspace.changed);
        if changed.is_empty() {
            return Vec::new();
        }
        let open: Vec<PathBuf> = workspace.documents.keys().cloned().collect();
        let main_of = |file: &PathBuf| workspace.programs_of(file).remove(0);
        let wanted: BTreeSet<PathBuf> = open.iter().map(main_of).collect();
        let mut affected = changed.clone();
        self.programs.retain(|main, checked| {
            let is_current = !checked.files.iter().any(|file| changed.contains(file));
            let stays = is_current && wanted.contains(main);
            if !stays {
                affected.extend(checked.files.iter().cloned());
            }
            stays
        });
        for main in wanted {
            self.programs.entry(main).or_insert_with_key(|main| {
                let checked = check_program(workspace, main);
                affected.extend(checked.files.iter().cloned());
                checked
            });
        }
        let files = affected.into_iter();
        files
            .filter_map(|file| self.report(workspace, file))
            .collect()
    }

    fn report(&mut self, workspace: &Workspace, file: PathBuf) -> Option<PublishDiagnosticsParams> {
        let problems = self.problems_in(&file);
        let diagnostics: Vec<_> = problems.iter().map(|it| it.diagnostic.clone()).collect();
        let document = workspace.documents.get(&file);
        let earlier = self.published.remove(&file);
        let uri = match earlier {
            Some(uri) if document.is_none() => uri,
            None if document.is_none() && diagnostics.is_empty() => return None,
            _ => workspace.uri_of(&file)?,
        };
        let version = document.map(|document| document.version);
        self.published.insert(file, uri.clone());
        Some(PublishDiagnosticsParams::new(uri, diagnostics, version))
    }

    /// Returns a file's problems, each once, however many programs include the file.
    fn problems_in(&self, file: &Path) -> Vec<&Problem> {
        let all = self.programs.values().flat_map(|checked| &checked.problems);
        let mut seen = BTreeSet::new();
        all.filter(|it| it.file == file)
            .filter(|it| seen.insert((it.diagnostic.range.start, &it.diagnostic.message)))
            .collect()
    }

    /// Returns the repairs of the findings on the chosen lines.
    pub fn quick_fixes(&self, parameters: CodeActionParams) -> Vec<CodeActionOrCommand> {
        let lines = parameters.range.start.line..=parameters.range.end.line;
        let problems = self.problems_in(&path_of(&parameters.text_document.uri));
        let chosen = problems
            .into_iter()
            .filter(|it| lines.contains(&it.diagnostic.range.start.line));
        chosen
            .filter_map(|it| Some(it.fix.clone()?.into()))
            .collect()
    }
}

fn check_program(workspace: &Workspace, main: &Path) -> Checked {
    let mut problems = Vec::new();
    let target = workspace.projects.target(main).unwrap_or_else(|message| {
        problems.push(Problem {
            file: main.to_owned(),
            diagnostic: diagnostic(Range::default(), Severity::Warning, message),
            fix: None,
        });
        Default::default()
    });
    let (source, files) = workspace.read_program(main, &target);
    let library = target.library();
    let report = check(source.clone(), &library, target.board);
    let converter = Converter {
        workspace,
        source: &source,
        files: &files,
    };
    problems.extend(report.findings.iter().map(|it| converter.problem(it)));
    Checked { files, problems }
}

fn diagnostic(range: Range, severity: Severity, message: String) -> Diagnostic {
    let severity = match severity {
        Severity::Error => DiagnosticSeverity::ERROR,
        Severity::Warning => DiagnosticSeverity::WARNING,
    };
    Diagnostic {
        range,
        severity: Some(severity),
        source: Some("hotline".into()),
        message,
        ..Diagnostic::default()
    }
}

struct Converter<'a> {
    workspace: &'a Workspace,
    source: &'a Source,
    files: &'a [PathBuf],
}

impl Converter<'_> {
    fn index_of(&self, name: &str) -> usize {
        let mut files = self.source.files().iter();
        files.position(|file| *file.name == *name).unwrap_or(0)
    }

    fn problem(&self, finding: &Finding) -> Problem {
        let message = match &finding.help {
            Some(help) => format!("{}\n{help}", finding.message),
            None => finding.message.clone(),
        };
        let mut diagnostic = diagnostic(range_of(&finding.position), finding.severity, message);
        let code = serde_json::to_value(finding.code).unwrap_or_default();
        diagnostic.code = code.as_str().map(|it| NumberOrString::String(it.into()));
        let fix = finding.repair.as_ref().map(|repair| CodeAction {
            title: format!("Repair: {}", finding.message),
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![diagnostic.clone()]),
            edit: Some(self.workspace_edit(repair)),
            is_preferred: Some(true),
            ..CodeAction::default()
        });
        Problem {
            file: self.files[self.index_of(&finding.position.file)].clone(),
            diagnostic,
            fix,
        }
    }

    fn workspace_edit(&self, repair: &Repair) -> WorkspaceEdit {
        let edits = repair.edits.iter().filter_map(|edit| {
            let uri = self
                .workspace
                .uri_of(&self.files[self.index_of(&edit.file)])?;
            Some((uri, self.text_edit(edit)))
        });
        super::rename::by_file(edits)
    }

    fn text_edit(&self, edit: &Edit) -> TextEdit {
        let file = &self.source.files()[self.index_of(&edit.file)];
        let line = self.source.text(file.lines[edit.line as usize - 1]);
        let at = |offset: usize| {
            let before = hotline_text::readable(&line[..offset]);
            Position::new(edit.line - 1, column_after(&before))
        };
        let range = Range::new(at(edit.bytes.start), at(edit.bytes.end));
        TextEdit::new(range, edit.text.clone())
    }
}
