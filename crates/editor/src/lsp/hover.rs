//! Explains the word under the pointer, and tells what its line takes on the board.

use super::analysis::Analysis;
use super::statement::Typed;
use super::workspace::Workspace;
use hotline_advisor::line_cost::line_cost;
use hotline_advisor::symbols::Symbol;
use hotline_advisor::words::{Class, Words};
use hotline_board::Board;
use hotline_syntax::{Form, Span};
use lsp_types::{Hover, HoverContents, HoverParams, MarkupContent, MarkupKind};

/// A command with more forms than this has the rest left to HELP.
const MAX_TOPICS: usize = 8;

pub(super) fn hover(workspace: &mut Workspace, parameters: HoverParams) -> Option<Hover> {
    let (analysis, offset) = workspace.analysis_at(&parameters.text_document_position_params)?;
    let words = Words::new(&analysis.program, &analysis.library);
    let after = words.tokens.all().len() - words.tokens.from(offset + 1).len();
    let index = after.checked_sub(1)?;
    let span = words.tokens.all()[index].span;
    if offset >= span.end || words.text(index).is_empty() {
        return None;
    }
    let explanation = match analysis
        .occurrence_at(offset)
        .filter(|it| it.span.start >= span.start)
    {
        Some(used) => describe_symbol(&analysis, used.symbol),
        None => describe_keyword(&analysis, &words, index),
    };
    let parts: Vec<String> = [explanation, describe_cost(&analysis, offset)]
        .into_iter()
        .flatten()
        .collect();
    let content = MarkupContent {
        kind: MarkupKind::Markdown,
        value: parts.join("\n\n---\n\n"),
    };
    (!parts.is_empty()).then(|| Hover {
        contents: HoverContents::Markup(content),
        range: Some(analysis.range(span)),
    })
}

fn as_code(text: &str) -> String {
    format!("```mmbasic\n{text}\n```")
}

/// Shows the line that defines a symbol, and the comment just above that.
fn describe_symbol(analysis: &Analysis, symbol: Symbol) -> Option<String> {
    let source = &analysis.program.source;
    let definition = analysis
        .occurrences_of(symbol)
        .find(|it| it.is_definition)?;
    let (file, number) = source.locate(definition.span);
    let mut lines = source.files()[file].lines[..number as usize].iter().rev();
    let mut parts = vec![as_code(source.readable(*lines.next()?).trim())];
    let comment_of = |line: &Span| {
        let text = source.readable(*line);
        Some(text.trim().strip_prefix('\'')?.trim().to_owned())
    };
    let mut comment: Vec<String> = lines.map_while(comment_of).collect();
    comment.retain(|line| line.contains(char::is_alphanumeric));
    comment.reverse();
    if !comment.is_empty() {
        parts.push(comment.join("  \n"));
    }
    Some(parts.join("\n\n"))
}

fn describe_keyword(analysis: &Analysis, words: &Words, index: usize) -> Option<String> {
    if !matches!(words.words[index].class, Class::Keyword(_)) {
        return None;
    }
    // The words that follow choose among the forms of a command or a function.
    let tokens = words.tokens.all();
    let continues = |&next: &usize| {
        let is_own = words.words[next].class == Class::Keyword(None)
            || next == index + 1 && words.is(next, "(");
        is_own && !tokens[next].starts_statement
    };
    let last = (index + 1..tokens.len()).take_while(continues).last();
    let typed = Typed::before(analysis, tokens[last.unwrap_or(index)].span.end)?;
    // A function without brackets, such as TIMER.
    let mut alone = Typed::open_calls(&[words.text(index)]).remove(0);
    alone.form = Form::Function;
    let is_command = tokens[index].starts_statement || words.is(index + 1, "(");
    let calls = (!is_command)
        .then_some(alone)
        .into_iter()
        .chain(Typed::open_calls(&typed.words));
    let mut found = calls.map(|call| call.topics(analysis));
    let topics = found.find(|topics| !topics.is_empty())?;
    let shown = topics.iter().take(MAX_TOPICS);
    let mut parts: Vec<String> = shown
        .map(|(syntax, help)| format!("{}\n\n{help}", as_code(syntax)))
        .collect();
    if topics.len() > MAX_TOPICS {
        parts.push(format!(
            "HELP lists {} more forms.",
            topics.len() - MAX_TOPICS
        ));
    }
    Some(parts.join("\n\n"))
}

fn describe_cost(analysis: &Analysis, offset: u32) -> Option<String> {
    let target = &analysis.target;
    let board = target
        .board
        .unwrap_or(Board::default_under(analysis.library.firmware));
    let line = analysis.line_at(offset);
    let time = line_cost(
        &analysis.program,
        &analysis.library,
        board,
        target.megahertz,
        line,
    )?;
    Some(format!(
        "This line takes about **{:.0} µs** on {} with firmware {}, apart from what it calls, draws or waits for.",
        time.as_secs_f64() * 1e6,
        board.name,
        analysis.library.firmware
    ))
}
