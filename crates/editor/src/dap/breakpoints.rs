//! Breakpoints, by file and line as the client sets them, and by statement as a run meets them.

use super::wire::Answer;
use crate::paths::{identity, locate, read};
use hotline_syntax::{Program, Source, Statement, StatementId, StatementKind};
use serde_json::{Value, json};
use std::collections::HashMap;
use std::path::{Path, PathBuf};

#[derive(Clone)]
pub(super) struct Breakpoint {
    pub id: u32,
    line: u32,
    pub condition: Option<String>,
}

#[derive(Default)]
pub(super) struct Breakpoints {
    by_file: HashMap<PathBuf, Vec<Breakpoint>>,
    last_id: u32,
    /// Whether any have been set or cleared since [`Self::by_statement`].
    pub have_changed: bool,
}

impl Breakpoints {
    /// Replaces those of one file. Each moves down to the next line that can be stopped at.
    pub fn set(&mut self, arguments: &Value, first_line: u32) -> Answer {
        let path = arguments["source"]["path"].as_str();
        let path = identity(Path::new(path.ok_or("The source has no path")?));
        let lines = lines_with_stops(&path);
        let mut kept = Vec::new();
        let mut answers = Vec::new();
        for wanted in arguments["breakpoints"].as_array().into_iter().flatten() {
            self.last_id += 1;
            let asked = wanted["line"]
                .as_u64()
                .unwrap_or(0)
                .saturating_add(1 - u64::from(first_line));
            let found = lines.as_ref().map_err(String::clone).and_then(|lines| {
                let line = lines.iter().find(|&&line| u64::from(line) >= asked);
                line.copied()
                    .ok_or("No statement is on or after this line".into())
            });
            let line = match found {
                Ok(line) => line,
                Err(why) => {
                    answers.push(json!({ "id": self.last_id, "verified": false, "message": why }));
                    continue;
                }
            };
            let condition = wanted["condition"]
                .as_str()
                .filter(|it| !it.trim().is_empty());
            kept.push(Breakpoint {
                id: self.last_id,
                line,
                condition: condition.map(String::from),
            });
            answers.push(
                json!({ "id": self.last_id, "verified": true, "line": line - 1 + first_line }),
            );
        }
        self.by_file.insert(path, kept);
        self.have_changed = true;
        Ok(json!({ "breakpoints": answers }))
    }

    /// Returns them by the first statement of their lines.
    pub fn by_statement(&mut self, program: &Program) -> HashMap<StatementId, Vec<Breakpoint>> {
        self.have_changed = false;
        let mut by_line = HashMap::new();
        for (statement, at) in program.statements.iter().zip((0..).map(StatementId)) {
            if can_stop_at(statement) {
                by_line
                    .entry(program.source.locate(statement.span))
                    .or_insert(at);
            }
        }
        let mut found = HashMap::<_, Vec<_>>::new();
        for file in 0..program.source.files().len() {
            for breakpoint in self
                .by_file
                .get(&path_of(&program.source, file))
                .into_iter()
                .flatten()
            {
                if let Some(&at) = by_line.get(&(file, breakpoint.line)) {
                    found.entry(at).or_default().push(breakpoint.clone());
                }
            }
        }
        found
    }
}

/// Returns where one of a running program's files is.
pub(super) fn path_of(source: &Source, file: usize) -> PathBuf {
    // Unless a flag says otherwise, the drives stand for the current folder.
    let name = Path::new(source.name_on_disk(file));
    if source.files()[file].is_library {
        return locate(&path_of(source, 0).with_file_name(name), |_| ".".into());
    }
    let without_drive = name
        .to_str()
        .and_then(|it| it.strip_prefix("A:/").or(it.strip_prefix("B:/")));
    let name = without_drive
        .filter(|_| !name.exists())
        .map_or(name, Path::new);
    locate(&Path::new(".").join(name), |_| ".".into())
}

/// Whether a user would see the statement as a step. The end of an IF, a comment, and the jump over
/// a SUB or over an ELSE's part are none.
pub(super) fn can_stop_at(statement: &Statement) -> bool {
    match statement.kind {
        StatementKind::Nothing | StatementKind::Finish => false,
        StatementKind::Skip { .. } => {
            statement.command.starts_with("Exit") || statement.command == "Continue"
        }
        _ => true,
    }
}

/// Reads a file by itself, since a breakpoint may be set before any program includes it.
fn lines_with_stops(path: &Path) -> Result<Vec<u32>, String> {
    let source = Source::decode(path, &read(path)?, &mut |_| Ok(Vec::new()));
    let library = hotline_builtins::library();
    let (program, _) = Program::prepare_despite_faults(source, &library.vocabulary);
    let stops = program.statements.iter().filter(|it| can_stop_at(it));
    Ok(stops.map(|it| program.source.locate(it.span).1).collect())
}
