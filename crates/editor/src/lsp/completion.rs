//! Offers the keywords and the program's own names that may stand at the cursor.

use super::analysis::Analysis;
use super::statement::Typed;
use super::workspace::Workspace;
use hotline_advisor::format::{Case, set_case};
use hotline_advisor::symbols::Symbol;
use hotline_builtins::{display_form, first_word, keywords_after, topics};
use hotline_syntax::{Form, RoutineKind, Span, keywords};
use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionParams, CompletionResponse, Documentation,
    Position, Range, TextEdit,
};
use std::collections::HashSet;

pub(super) fn complete(
    workspace: &mut Workspace,
    parameters: CompletionParams,
) -> Option<CompletionResponse> {
    let cursor = parameters.text_document_position.position;
    let (analysis, offset) = workspace.analysis_at(&parameters.text_document_position)?;
    let typed = Typed::before(&analysis, offset).filter(|typed| !typed.is_in_string)?;
    let start = typed.open_word.unwrap_or(offset);
    let begun = analysis
        .program
        .source
        .readable(Span { start, end: offset });
    let earlier = &typed.words[..typed.words.len() - usize::from(typed.open_word.is_some())];
    let mut offers = Offers {
        analysis: &analysis,
        start,
        items: Vec::new(),
        labels: HashSet::new(),
    };
    let member = begun
        .rsplit_once('.')
        .filter(|(owner, _)| offers.is_structure(owner));
    let replaced = match member {
        Some((_, member)) => {
            offers.add_symbols(|symbol| matches!(symbol, Symbol::Member(_)));
            member
        }
        None => {
            offers.add_after(earlier);
            &begun
        }
    };
    // Editors do not agree on whether `$` and `.` are part of a word, so each item says so.
    let column = cursor.character.saturating_sub(replaced.len() as u32);
    let range = Range::new(Position::new(cursor.line, column), cursor);
    for item in &mut offers.items {
        item.text_edit = Some(TextEdit::new(range, item.label.clone()).into());
    }
    Some(offers.items.into())
}

struct Offers<'a> {
    analysis: &'a Analysis,
    /// Where the word that is being completed starts.
    start: u32,
    items: Vec<CompletionItem>,
    labels: HashSet<String>,
}

impl Offers<'_> {
    /// Whether the text before a dot is a structure. It is empty after an element's bracket.
    fn is_structure(&self, owner: &str) -> bool {
        let program = &self.analysis.program;
        let name = program
            .names
            .find(owner.split('.').next().unwrap_or_default());
        let mut known = self.analysis.occurrences().iter();
        let is_variable = known
            .any(|it| matches!(it.symbol, Symbol::Variable(..)) && Some(it.symbol.name()) == name);
        !program.structures.is_empty() && (owner.is_empty() || is_variable)
    }

    /// Adds what may follow these words of a statement.
    fn add_after(&mut self, earlier: &[&str]) {
        let program = &self.analysis.program;
        let routine = self.analysis.routine_at(self.start);
        let is_function = |name| {
            let id = program.routine_named(name);
            id.is_some_and(|id| program.routine(id).kind == RoutineKind::Function)
        };
        let is_variable =
            |symbol| matches!(symbol, Symbol::Variable(of, _) if of.is_none() || of == routine);
        let Some(last) = earlier.last() else {
            self.add_symbols(|symbol| is_variable(symbol) || matches!(symbol, Symbol::Routine(_)));
            return self.add_builtins(Form::Command);
        };
        match &last.to_ascii_uppercase()[..] {
            "GOTO" | "GOSUB" | "RESTORE" => {
                return self.add_symbols(|symbol| matches!(symbol, Symbol::Label(_)));
            }
            "AS" => {
                self.add_symbols(|symbol| matches!(symbol, Symbol::Structure(_)));
                return self.add_keywords(["Integer", "Float", "String"]);
            }
            _ => {}
        }
        let call = &Typed::open_calls(earlier)[0];
        let gap = if call.text.ends_with('(') { "" } else { " " };
        self.add_keywords(keywords_after(
            &self.analysis.library,
            &format!("{}{gap}", call.text),
        ));
        self.add_symbols(|symbol| {
            is_variable(symbol) || matches!(symbol, Symbol::Routine(name) if is_function(name))
        });
        self.add_builtins(Form::Function);
        let connectives = keywords::CONNECTIVES.iter().copied();
        self.add_keywords(connectives.filter(|it| it.starts_with(char::is_alphabetic)));
    }

    fn add(&mut self, label: String, kind: CompletionItemKind) -> Option<&mut CompletionItem> {
        if !self.labels.insert(label.to_ascii_uppercase()) {
            return None;
        }
        Some(self.items.push_mut(CompletionItem {
            label,
            kind: Some(kind),
            ..CompletionItem::default()
        }))
    }

    fn add_symbols(&mut self, is_wanted: impl Fn(Symbol) -> bool) {
        let analysis = self.analysis;
        let source = &analysis.program.source;
        for found in analysis.occurrences() {
            // The word that is being typed looks like a new variable.
            if !found.is_definition || found.span.start == self.start || !is_wanted(found.symbol) {
                continue;
            }
            let kind = match found.symbol {
                Symbol::Routine(_) => CompletionItemKind::FUNCTION,
                Symbol::Label(_) => CompletionItemKind::REFERENCE,
                Symbol::Structure(_) => CompletionItemKind::STRUCT,
                Symbol::Member(_) => CompletionItemKind::FIELD,
                Symbol::Variable(..) => CompletionItemKind::VARIABLE,
            };
            if let Some(item) = self.add(source.readable(analysis.with_suffix(found.span)), kind) {
                let line = source.readable(analysis.line_at(found.span.start));
                item.detail = Some(line.trim().into());
            }
        }
    }

    fn add_builtins(&mut self, form: Form) {
        let kind = match form {
            Form::Command => CompletionItemKind::KEYWORD,
            Form::Function => CompletionItemKind::FUNCTION,
        };
        for (syntax, help) in topics(&self.analysis.library, form) {
            let word = first_word(syntax);
            if !word.is_empty()
                && let Some(item) = self.add(as_listed(word), kind)
            {
                item.detail = Some(display_form(syntax));
                item.documentation = Some(Documentation::String(help.into()));
            }
        }
    }

    fn add_keywords<'w>(&mut self, words: impl IntoIterator<Item = &'w str>) {
        for word in words {
            self.add(as_listed(word), CompletionItemKind::KEYWORD);
        }
    }
}

/// Spells a keyword as the formatter does.
fn as_listed(word: &str) -> String {
    let text = format!("{word}(");
    let keyword =
        keywords::command_at(text.as_bytes()).or(keywords::other_keyword_at(text.as_bytes()));
    let mut bytes = word.as_bytes().to_vec();
    set_case(
        &mut bytes,
        keyword.map(|(spelling, _)| spelling),
        Case::Title,
    );
    hotline_text::readable(&bytes)
}
