//! Renames a symbol in every program that has it, unless that could change what one of them does.

use super::analysis::Analysis;
use super::navigation::distinct;
use super::workspace::Workspace;
use hotline_advisor::check::tokens::is_name_byte;
use hotline_advisor::symbols::{Symbol, mention_in_data, mention_in_string};
use hotline_advisor::words::MINOR_KEYWORDS;
use hotline_syntax::{Form, Span, keywords};
use lsp_types::{
    PrepareRenameResponse, RenameParams, TextDocumentPositionParams, TextEdit, Uri, WorkspaceEdit,
};

/// The longest name that every version of the firmware takes.
const MAX_NAME_LENGTH: usize = 31;

pub(super) fn prepare(
    workspace: &mut Workspace,
    at: TextDocumentPositionParams,
) -> Option<PrepareRenameResponse> {
    let (analysis, offset) = workspace.analysis_at(&at)?;
    let name = analysis.occurrence_at(offset)?;
    Some(PrepareRenameResponse::Range(analysis.range(name.span)))
}

pub(super) fn rename(
    workspace: &mut Workspace,
    parameters: RenameParams,
) -> Result<WorkspaceEdit, String> {
    let mut locations = Vec::new();
    let bare_name = parameters.new_name.trim_end_matches(['$', '%', '!']);
    let programs = workspace.programs_sharing(&parameters.text_document_position);
    for (index, (analysis, used)) in programs.into_iter().enumerate() {
        let suffix = analysis.program.source.readable(Span {
            start: used.span.end,
            ..analysis.with_suffix(used.span)
        });
        // Other programs may spell the name with or without its suffix.
        let is_at_cursor = index == 0;
        if is_at_cursor && !["", &suffix].contains(&&parameters.new_name[bare_name.len()..]) {
            return Err("Renaming cannot change the suffix, since that gives the type".into());
        }
        check_spelling(&analysis, bare_name, &suffix)?;
        check_safety(&analysis, used.symbol, bare_name)?;
        for occurrence in analysis.occurrences_of(used.symbol) {
            let location = analysis.location(occurrence.span);
            locations.push(location.ok_or("The LIBRARY uses the name, and cannot be edited here")?);
        }
    }
    if locations.is_empty() {
        return Err("There is no name of the program's own here".into());
    }
    let edits = distinct(locations)
        .into_iter()
        .map(|it| (it.uri, TextEdit::new(it.range, bare_name.into())));
    Ok(by_file(edits))
}

// A URI caches a part of its parse, which does not enter into its hash.
#[allow(clippy::mutable_key_type)]
pub(super) fn by_file(edits: impl Iterator<Item = (Uri, TextEdit)>) -> WorkspaceEdit {
    let mut all = WorkspaceEdit::default();
    for (uri, edit) in edits {
        let changes = all.changes.get_or_insert_default();
        changes.entry(uri).or_default().push(edit);
    }
    all
}

fn check_spelling(analysis: &Analysis, name: &str, suffix: &str) -> Result<(), String> {
    let starts_well = name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_');
    if !starts_well || !name.bytes().all(is_name_byte) {
        return Err(
            "A name starts with a letter or _, and has only letters, digits, _ and .".into(),
        );
    }
    if name.len() > MAX_NAME_LENGTH {
        return Err(format!("A name has at most {MAX_NAME_LENGTH} characters"));
    }
    let is_keyword = |spelling: &str| {
        let text = format!("{spelling}(");
        let command = keywords::command_at(text.as_bytes());
        let mut commands = hotline_builtins::topics(&analysis.library, Form::Command);
        command
            .or(keywords::other_keyword_at(text.as_bytes()))
            .is_some()
            || commands.any(|(syntax, _)| syntax.eq_ignore_ascii_case(spelling))
    };
    let is_minor = MINOR_KEYWORDS
        .iter()
        .any(|it| it.eq_ignore_ascii_case(name));
    // At the end of a line, a lone `_` joins the next one to it.
    if name == "_" || is_minor || is_keyword(name) || is_keyword(&format!("{name}{suffix}")) {
        return Err(format!("{name} is a keyword"));
    }
    Ok(())
}

fn check_safety(analysis: &Analysis, symbol: Symbol, name: &str) -> Result<(), String> {
    let program = &analysis.program;
    let place = |span| {
        let position = program.source.position(span);
        let file = analysis.path_at(span).file_name().unwrap_or_default();
        format!("{}:{}", file.display(), position.line)
    };
    if !program.source.is_complete() {
        return Err("A file that the program includes cannot be read, and may use the name".into());
    }
    if program.names.text(symbol.name()).starts_with("MM.") {
        return Err("The firmware knows this routine by its name".into());
    }
    if name.contains('.') && !program.structures.is_empty() {
        return Err("In a program with a TYPE, a dot could be read as a member".into());
    }
    let taken = program.names.find(name);
    let mut others = analysis
        .occurrences()
        .iter()
        .filter(|it| it.symbol != symbol);
    if let Some(other) =
        others.find(|it| Some(it.symbol.name()) == taken && clashes(symbol, it.symbol))
    {
        return Err(format!("{name} is already used, at {}", place(other.span)));
    }
    if let Some(span) = mention_in_data(program, &analysis.library, symbol) {
        return Err(format!(
            "The DATA at {} has the name, and the program may READ it as text",
            place(span)
        ));
    }
    match mention_in_string(program, &analysis.library, symbol) {
        Some(span) => Err(format!(
            "The string at {} has the name, and the program takes names from strings",
            place(span)
        )),
        None => Ok(()),
    }
}

/// Whether two symbols could be mistaken for each other if they had one name.
fn clashes(a: Symbol, b: Symbol) -> bool {
    match (a, b) {
        (Symbol::Variable(Some(a), _), Symbol::Variable(Some(b), _)) => a == b,
        (Symbol::Member(_), Symbol::Member(_)) => true,
        (Symbol::Member(_), _) | (_, Symbol::Member(_)) => false,
        _ => true,
    }
}
