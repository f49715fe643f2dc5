//! The lists of arguments and of DATA that the firmware cannot read.

use super::spellings::{is_function, is_reserved};
use crate::check::Checker;
use crate::check::flow::numbered;
use crate::check::tokens::{Kind, Token, span_of};
use crate::check::values::settings;
use hotline_board::FirmwareFault;
use hotline_syntax::{
    Argument, DataItem, Name, Node, Passed, Scalar, Span, StatementKind, TypeName,
};
use rustc_hash::FxHashSet;

/// What the program's READs can do with an item of DATA.
struct Reads {
    has_strings: bool,
    has_numbers: bool,
    /// The names that the program gives a value, and that a numeric item may therefore use.
    names: FxHashSet<Name>,
}

impl Checker<'_> {
    pub(super) fn faulty_lists(&mut self) {
        self.data_lists();
        for statement in &self.program.statements {
            if let StatementKind::Declare(..) | StatementKind::Const(_) | StatementKind::Inc(..) =
                statement.kind
            {
                self.final_comma(statement.span);
            }
            statement.visit(&mut |node| match node {
                Node::Routine(call) => {
                    if let [Passed::Omitted, .., Passed::Variable(_) | Passed::Value(_)] =
                        call.arguments[..]
                    {
                        self.fault(call.span, FirmwareFault::FirstItemLeftOut);
                    }
                    self.final_comma(call.span);
                }
                // The commas in raw text mean whatever the built-in makes of them.
                Node::Builtin(call)
                    if !call
                        .arguments
                        .iter()
                        .any(|it| matches!(it, Argument::Raw(_))) =>
                {
                    self.final_comma(call.span);
                }
                _ => {}
            });
        }
    }

    /// Warns of the commas that end a statement, or the brackets that end a call.
    fn final_comma(&mut self, span: Span) {
        let tokens = self.tokens;
        let list = match tokens.within(span) {
            [list @ .., last] if tokens.is(last, ")") => list,
            list => list,
        };
        let count = list
            .iter()
            .rev()
            .take_while(|token| tokens.is(token, ","))
            .count();
        if let Some(commas) = span_of(&list[list.len() - count..])
            && !self.is_continued(commas)
        {
            self.fault(commas, FirmwareFault::LastArgumentLeftOut)
                .replace(commas, "");
        }
    }

    /// Whether a `_` follows. Unless continuation lines are on, the board takes that for a name.
    fn is_continued(&self, span: Span) -> bool {
        let source = &self.program.source;
        let (file, line) = source.locate(span);
        let end = source.files()[file].lines[line as usize - 1].end;
        source
            .text(Span {
                start: span.end,
                end,
            })
            .trim_ascii()
            == b"_"
    }

    fn data_lists(&mut self) {
        let tokens = self.tokens;
        let reads = self.reads();
        let data = &self.program.data;
        for (at, statement) in numbered(self.program) {
            if statement.command != "Data" || !matches!(statement.kind, StatementKind::Nothing) {
                continue;
            }
            let list = tokens.within(statement.span).get(1..).unwrap_or_default();
            let pieces = self.split_at_commas(list);
            match pieces[..] {
                [[], _, ..] => _ = self.fault(list[0].span, FirmwareFault::FirstItemLeftOut),
                [.., before, []] if !self.is_continued(statement.span) => {
                    let comma = list[list.len() - 1].span;
                    let note = self.fault(comma, FirmwareFault::DataEndsInComma);
                    // After an empty item, the comma is what makes that an item.
                    if !before.is_empty() {
                        note.replace(comma, "");
                    }
                }
                _ => {}
            }
            let first = data.partition_point(|item| item.statement < at);
            let items = data[first..].iter().take_while(|item| item.statement == at);
            for (item, piece) in items.zip(pieces) {
                self.data_item(item, piece, &reads);
            }
        }
    }

    fn split_at_commas<'t>(&self, list: &'t [Token]) -> Vec<&'t [Token]> {
        let mut pieces = Vec::new();
        let mut start = 0;
        for (index, (token, depth)) in self.tokens.with_depths(list).enumerate() {
            if depth <= 0 && self.tokens.is(token, ",") {
                pieces.push(&list[start..index]);
                start = index + 1;
            }
        }
        pieces.push(&list[start..]);
        pieces
    }

    fn reads(&self) -> Reads {
        let names = settings(self.program)
            .into_iter()
            .map(|(name, _)| name)
            .collect();
        let mut reads = Reads {
            has_strings: false,
            has_numbers: false,
            names,
        };
        for statement in &self.program.statements {
            if let StatementKind::Read(variables) = &statement.kind {
                for variable in variables {
                    let type_name = self.types.of(statement.routine, variable);
                    let is_string = type_name == Some(TypeName::Scalar(Scalar::Text));
                    reads.has_strings |= is_string;
                    reads.has_numbers |= !is_string;
                }
            }
        }
        reads
    }

    /// Which READ takes an item is known only in a run. It counts as a string if nothing else is
    /// read, or if it makes no sense as a number.
    fn data_item(&mut self, item: &DataItem, piece: &[Token], reads: &Reads) {
        let Some(span) = span_of(piece) else {
            return;
        };
        if item.quoted || !reads.has_strings || !self.has_keyword(piece) {
            return;
        }
        let mut has_unknown_name = false;
        if let Ok(value) = &item.value {
            value.visit(&mut |node| {
                has_unknown_name |=
                    matches!(node, Node::Variable(it) if !reads.names.contains(&it.name));
            });
        }
        let is_no_number = item.value.is_err();
        if reads.has_numbers && !is_no_number && !has_unknown_name {
            return;
        }
        let is_surely_string = is_no_number || !reads.has_numbers && self.sees_all_uses_of(span);
        let text = self.program.source.text(span);
        let note = self.fault(span, FirmwareFault::KeywordInData);
        if is_surely_string
            && *text == *item.text
            && !text.contains(&b'"')
            && !text.contains(&b'\\')
        {
            note.insert(span.start, "\"");
            note.insert(span.end, "\"");
        }
    }

    fn has_keyword(&self, piece: &[Token]) -> bool {
        let tokens = self.tokens;
        let is_call =
            |pair: &[Token]| tokens.is(&pair[1], "(") && is_function(tokens.word(&pair[0]));
        let is_keyword =
            |token: &Token| token.kind != Kind::Number && is_reserved(tokens.word(token));
        piece.iter().any(is_keyword) || piece.windows(2).any(is_call)
    }
}
