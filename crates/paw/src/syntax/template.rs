//! Finds where values are written into a command's text: `{...}`, `${...}`, `$N`, `$#`, `$@` and
//! `$*`.

use super::{Block, MappedText, scan};
use std::mem;
use std::ops::Range;
use std::rc::Rc;

pub struct Template {
    pub pieces: Vec<Piece>,
    /// This is set if a brace in a quoted string in a block seems to reach beyond its own command.
    pub has_overlong_brace: bool,
}

/// A part of a command's text that substitution replaces.
pub struct Piece {
    pub part: Range<usize>,
    pub kind: PieceKind,
    pub quoted: bool,
    /// The piece is inside a block.
    pub nested: bool,
    /// The piece is inside a block that the command itself runs, and that has arguments of its own.
    pub shielded: bool,
}

#[derive(Clone)]
pub enum PieceKind {
    /// `{...}`: the result of the commands inside.
    Brace(Rc<Block>),
    /// `${...}`: the result as program text.
    Splice(Rc<Block>),
    /// `$${...}`: the argument whose number is the result.
    ChosenArgument(Rc<Block>),
    /// `$N`, counted from 1.
    Argument(usize),
    /// `$#`: the number of arguments.
    Count,
    /// `$@`: the arguments as a list.
    List,
    /// `$*`: the arguments, separated by commas.
    All,
    /// The backslash of `\$`, which each substitution takes away.
    Escape,
}

/// What encloses the character being scanned.
#[derive(Clone, Copy, Default)]
struct Context {
    quote: Option<u8>,
    depth: usize,
}

impl Context {
    fn pass(&mut self, byte: u8) {
        match (self.quote, byte) {
            (Some(quote), _) => {
                if byte == quote {
                    self.quote = None;
                }
            }
            (None, b'(') => self.depth += 1,
            (None, b')') => self.depth = self.depth.saturating_sub(1),
            (None, _) => self.quote = scan::is_quote(byte).then_some(byte),
        }
    }
}

impl Template {
    /// Finds the pieces of a command. The text before `shield` is a block that the command runs.
    pub fn scan(text: &MappedText, shield: usize) -> Self {
        let bytes = text.bytes();
        let mut template = Self {
            pieces: Vec::new(),
            has_overlong_brace: false,
        };
        let pairs = scan::brace_pairs(bytes);
        let close_of = |open| {
            pairs
                .binary_search_by_key(&open, |pair| pair.0)
                .ok()
                .map(|index| pairs[index].1)
        };
        // For each quoted brace of a block that is being scanned: its end, and the context after
        // it.
        let mut outer: Vec<(usize, Context)> = Vec::new();
        let mut at = 0;
        let mut context = Context::default();
        while at < bytes.len() {
            while let Some((_, resumed)) = outer.pop_if(|(end, _)| *end <= at) {
                context = resumed;
            }
            let nested = context.depth > 0 || !outer.is_empty();
            let dollars = bytes[at..]
                .iter()
                .take(2)
                .take_while(|&&byte| byte == b'$')
                .count();
            let open = at + dollars;
            let close = if bytes.get(open) == Some(&b'{') {
                close_of(open)
            } else {
                None
            };
            let found = match close {
                Some(close) if !nested => {
                    let body = Block::new(text.slice(open + 1..close));
                    let kind = match dollars {
                        0 => PieceKind::Brace(body),
                        1 => PieceKind::Splice(body),
                        _ => PieceKind::ChosenArgument(body),
                    };
                    Some((close + 1, kind))
                }
                Some(close) if context.quote.is_some() && open == at => {
                    template.has_overlong_brace |=
                        bytes[at..close].iter().any(|byte| b";\n".contains(byte));
                    outer.push((close, mem::take(&mut context)));
                    None
                }
                _ => dollar(text.as_str(), at),
            };
            let Some((end, kind)) = found else {
                context.pass(bytes[at]);
                let escapes_next = bytes[at] == b'\\' && !bytes[at + 1..].starts_with(b"\\$");
                at += if escapes_next { 2 } else { 1 };
                continue;
            };
            let quoted = context.quote.is_some();
            let shielded = at < shield;
            let next = end + usize::from(matches!(kind, PieceKind::Escape));
            template.pieces.push(Piece {
                part: at..end,
                kind,
                quoted,
                nested,
                shielded,
            });
            at = next;
        }
        template
    }
}

/// Returns the end and the kind of the `$` form that starts at `at`.
fn dollar(text: &str, at: usize) -> Option<(usize, PieceKind)> {
    match text.as_bytes().get(at..at + 2)? {
        b"\\$" => Some((at + 1, PieceKind::Escape)),
        b"$#" => Some((at + 2, PieceKind::Count)),
        b"$@" => Some((at + 2, PieceKind::List)),
        b"$*" => Some((at + 2, PieceKind::All)),
        [b'$', _] => {
            let digits = text[at + 1..].bytes().take_while(u8::is_ascii_digit);
            let end = at + 1 + digits.count();
            Some((end, PieceKind::Argument(text[at + 1..end].parse().ok()?)))
        }
        _ => None,
    }
}

impl Piece {
    pub fn brace(&self) -> Option<&Rc<Block>> {
        match &self.kind {
            PieceKind::Brace(body) | PieceKind::Splice(body) | PieceKind::ChosenArgument(body) => {
                Some(body)
            }
            _ => None,
        }
    }

    /// Whether a value written here, outside quotes, could not merge with a word on either side.
    pub fn stands_apart(&self, text: &MappedText) -> bool {
        let separates =
            |byte: &u8, marks: &[u8]| byte.is_ascii_whitespace() || marks.contains(byte);
        let before = &text.bytes()[..self.part.start];
        let after = &text.bytes()[self.part.end..];
        let after_name = before
            .strip_suffix(b".")
            .is_some_and(|name| name.last().is_some_and(u8::is_ascii_alphabetic));
        let before_name = after
            .strip_prefix(b".")
            .is_some_and(|name| name.first().is_some_and(u8::is_ascii_alphabetic));
        let clear_before = after_name || before.last().is_none_or(|byte| separates(byte, b",({:"));
        let clear_after = before_name || after.first().is_none_or(|byte| separates(byte, b",)};:"));
        let is_in_module_path = after.starts_with(b"::") || before.ends_with(b"::");
        clear_before && clear_after && !is_in_module_path
    }
}
