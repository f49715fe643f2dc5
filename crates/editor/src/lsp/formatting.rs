//! Formats a document as `hotline fmt` does, with the editor's own indentation.

use super::documents::{column_after, path_of};
use super::workspace::Workspace;
use hotline_advisor::format::{Style, format};
use hotline_text::{lines, readable};
use lsp_types::{DocumentFormattingParams, Position, Range, TextEdit};

const MAX_TAB_SIZE: u32 = 16;

pub(super) fn edits(
    workspace: &Workspace,
    parameters: DocumentFormattingParams,
) -> Option<Vec<TextEdit>> {
    let path = path_of(&parameters.text_document.uri);
    let before = workspace.documents.get(&path)?.text.as_bytes();
    let indent = if parameters.options.insert_spaces {
        " ".repeat(parameters.options.tab_size.min(MAX_TAB_SIZE) as usize)
    } else {
        "\t".into()
    };
    let style = Style {
        indent,
        ..Style::default()
    };
    let target = workspace.projects.target(&path).unwrap_or_default();
    let after = format(before, &target.library(), &style);
    let mut edits = Vec::new();
    for ((old, new), number) in lines(before).zip(lines(&after)).zip(0..) {
        if old != new {
            let end = Position::new(number, column_after(&readable(old)));
            let range = Range::new(Position::new(number, 0), end);
            edits.push(TextEdit::new(range, readable(new)));
        }
    }
    Some(edits)
}
