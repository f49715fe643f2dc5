//! Leads to where a name is defined and used, and lists a program's names.

use super::analysis::Analysis;
use super::documents::path_of;
use super::workspace::Workspace;
use hotline_advisor::symbols::{Occurrence, Symbol};
use hotline_syntax::{RoutineKind, Span};
use lsp_types::{
    DocumentHighlight, DocumentHighlightParams, DocumentSymbol, DocumentSymbolParams,
    DocumentSymbolResponse, GotoDefinitionParams, GotoDefinitionResponse, Location, Range,
    ReferenceParams, SymbolInformation, SymbolKind, WorkspaceSymbolResponse,
};
use std::collections::HashSet;

pub(super) fn definition(
    workspace: &mut Workspace,
    parameters: GotoDefinitionParams,
) -> Option<GotoDefinitionResponse> {
    let (analysis, offset) = workspace.analysis_at(&parameters.text_document_position_params)?;
    let Some(used) = analysis.occurrence_at(offset) else {
        return included_file(&analysis, offset).map(|location| vec![location].into());
    };
    let definitions = analysis
        .occurrences_of(used.symbol)
        .filter(|it| it.is_definition);
    let locations = definitions.filter_map(|it| analysis.location(it.span));
    Some(distinct(locations).into())
}

/// Returns the start of the file that an `#Include` at this offset names.
fn included_file(analysis: &Analysis, offset: u32) -> Option<Location> {
    let source = &analysis.program.source;
    let line = source.readable(analysis.line_at(offset));
    let (keyword, rest) = line.split_once('"')?;
    if !keyword.trim().eq_ignore_ascii_case("#include") {
        return None;
    }
    let name = rest.split('"').next()?.replace('\\', "/");
    let file = source
        .files()
        .iter()
        .skip(1)
        .find(|it| it.name.ends_with(&name))?;
    let start = file.lines[0].start;
    analysis.location(Span { start, end: start })
}

pub(super) fn references(
    workspace: &mut Workspace,
    parameters: ReferenceParams,
) -> Option<Vec<Location>> {
    let mut locations = Vec::new();
    for (analysis, used) in workspace.programs_sharing(&parameters.text_document_position) {
        for occurrence in analysis.occurrences_of(used.symbol) {
            if parameters.context.include_declaration || !occurrence.is_definition {
                locations.extend(analysis.location(occurrence.span));
            }
        }
    }
    Some(distinct(locations))
}

pub(super) fn highlights(
    workspace: &mut Workspace,
    parameters: DocumentHighlightParams,
) -> Option<Vec<DocumentHighlight>> {
    let (analysis, offset) = workspace.analysis_at(&parameters.text_document_position_params)?;
    let used = analysis.occurrence_at(offset)?;
    let in_same_file = analysis
        .occurrences_of(used.symbol)
        .filter(|it| analysis.path_at(it.span) == analysis.path_at(used.span));
    let highlight = |it: &Occurrence| DocumentHighlight {
        range: analysis.range(it.span),
        kind: None,
    };
    Some(in_same_file.map(highlight).collect())
}

/// Drops the repeats that come of a file which is included more than once.
pub(super) fn distinct(locations: impl IntoIterator<Item = Location>) -> Vec<Location> {
    let mut seen = HashSet::new();
    let is_new = |it: &Location| seen.insert((it.uri.as_str().to_owned(), it.range));
    locations.into_iter().filter(is_new).collect()
}

/// Returns the first definition of each name that is known throughout the program.
fn global_definitions(analysis: &Analysis) -> impl Iterator<Item = &Occurrence> {
    let mut seen = HashSet::new();
    analysis.occurrences().iter().filter(move |it| {
        let is_global = !matches!(it.symbol, Symbol::Variable(Some(_), _) | Symbol::Member(_));
        it.is_definition && is_global && seen.insert(it.symbol)
    })
}

fn kind_of(analysis: &Analysis, symbol: Symbol) -> SymbolKind {
    let program = &analysis.program;
    match symbol {
        Symbol::Routine(name) => match program
            .routine_named(name)
            .map(|id| program.routine(id).kind)
        {
            Some(RoutineKind::Function) => SymbolKind::FUNCTION,
            _ => SymbolKind::METHOD,
        },
        Symbol::Label(_) => SymbolKind::KEY,
        Symbol::Structure(_) => SymbolKind::STRUCT,
        Symbol::Member(_) => SymbolKind::FIELD,
        Symbol::Variable(..) => SymbolKind::VARIABLE,
    }
}

// The protocol's types have a field that is deprecated, but must still be given.
#[allow(deprecated)]
pub(super) fn outline(
    workspace: &mut Workspace,
    parameters: DocumentSymbolParams,
) -> Option<DocumentSymbolResponse> {
    let analysis = workspace.analysis_of(&parameters.text_document.uri);
    let file = path_of(&parameters.text_document.uri);
    let mut symbols = Vec::new();
    for definition in global_definitions(&analysis) {
        if analysis.path_at(definition.span) != file {
            continue;
        }
        let name = analysis.range(definition.span);
        let routine = match definition.symbol {
            Symbol::Routine(name) => analysis.program.routine_named(name),
            _ => None,
        };
        let extent = routine.map_or(definition.span, |id| analysis.extent_of(id));
        let end = analysis.range(Span {
            start: extent.end,
            ..extent
        });
        let start = analysis.range(extent).start;
        symbols.push(DocumentSymbol {
            name: analysis
                .program
                .source
                .readable(analysis.with_suffix(definition.span)),
            detail: None,
            kind: kind_of(&analysis, definition.symbol),
            tags: None,
            deprecated: None,
            range: Range::new(start.min(name.start), end.end.max(name.end)),
            selection_range: name,
            children: None,
        });
    }
    Some(DocumentSymbolResponse::Nested(symbols))
}

/// Finds the names that contain `query`, in the programs that have an open file.
#[allow(deprecated)]
pub(super) fn search(workspace: &mut Workspace, query: &str) -> WorkspaceSymbolResponse {
    let query = query.to_ascii_uppercase();
    let uris: Vec<_> = workspace
        .documents
        .values()
        .map(|it| it.uri.clone())
        .collect();
    let mut symbols: Vec<SymbolInformation> = Vec::new();
    let mut seen = HashSet::new();
    for uri in uris {
        let analysis = workspace.analysis_of(&uri);
        for definition in global_definitions(&analysis) {
            let name = analysis
                .program
                .source
                .readable(analysis.with_suffix(definition.span));
            if name.to_ascii_uppercase().contains(&query)
                && let Some(location) = analysis.location(definition.span)
                && seen.insert((analysis.path_at(definition.span).to_owned(), location.range))
            {
                symbols.push(SymbolInformation {
                    name,
                    kind: kind_of(&analysis, definition.symbol),
                    tags: None,
                    deprecated: None,
                    location,
                    container_name: None,
                });
            }
        }
    }
    WorkspaceSymbolResponse::Flat(symbols)
}
