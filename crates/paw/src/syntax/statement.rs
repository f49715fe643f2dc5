//! Parses a command whose substitutions have been made.

use super::mapped_text::MARK;
use super::{Arguments, HoleRole, MappedText, Parser, Term, scan};
use crate::run::{HandlerCache, Variable};
use crate::value::{Text, Value};
use std::ops::Range;

pub enum Statement {
    Nothing,
    Assign(Target, Term),
    /// `~name`, which makes the value the result.
    Fetch(Term),
    /// `?name`, which tests whether there is a value.
    Test(Term),
    Call {
        name: Text,
        cache: HandlerCache,
        arguments: Arguments,
    },
    /// The command is a value: a block, a macro, or a symbol that names one.
    Apply(Term, Arguments),
}

pub enum Target {
    Variable(Variable),
    /// A pattern such as `(a, b, key: c)`, which unpacks a list.
    Pattern(Vec<Binding>),
    /// A term that evaluates to a name, or to a list of names.
    Computed(Term),
}

pub struct Binding {
    /// A binding without a key takes the next positional item.
    pub key: Option<String>,
    pub variable: Variable,
}

/// Finds the colon that makes a command an assignment: the first, if only one word comes before it.
pub fn assignment_colon(text: &[u8]) -> Option<usize> {
    let is_single = |at: usize| text.get(at + 1) != Some(&b':') && !text[..at].ends_with(b":");
    let (colon, _) = scan::outermost(text, 0).find(|&(at, byte)| byte == b':' && is_single(at))?;
    let target = text[..colon].trim_ascii_end();
    let has_space = scan::outermost(target, 0).any(|(_, byte)| byte.is_ascii_whitespace());
    (!target.is_empty() && !has_space).then_some(colon)
}

impl Binding {
    pub fn pattern(text: &MappedText, part: Range<usize>) -> Vec<Self> {
        let commas = scan::outermost(&text.bytes()[..part.end], part.start)
            .filter(|&(_, byte)| byte == b',');
        let mut start = part.start;
        let mut bindings = Vec::new();
        let clean = |name: &str| name.trim().trim_matches(['"', '\'']).to_owned();
        for end in commas.map(|(at, _)| at).chain([part.end]) {
            let item = &text.as_str()[start..end];
            let (key, name) = match item.split_once(':') {
                // `key:` is short for `key: key`.
                Some((key, name)) if name.trim().is_empty() => (Some(clean(key)), key),
                Some((key, name)) => (Some(clean(key)), name),
                None => (None, item),
            };
            bindings.push(Self {
                key,
                variable: Variable::new(clean(name)),
            });
            start = end + 1;
        }
        bindings
    }
}

impl Parser<'_> {
    pub fn statement(&mut self) -> Statement {
        let text = self.text;
        let Range { start, end } = text.trim(0..text.len());
        let bytes = &text.bytes()[..end];
        if let Some(colon) = assignment_colon(&bytes[start..]).map(|colon| start + colon) {
            let target = self.target(text.trim(start..colon));
            let value = self.first_argument(colon + 1..end);
            return Statement::Assign(target, value.unwrap_or(Term::Constant(Value::Nil)));
        }
        let head_end = match bytes.get(start) {
            Some(b'~') => {
                return self
                    .first_argument(start..end)
                    .map_or(Statement::Nothing, Statement::Fetch);
            }
            Some(b'?') => {
                let test = self
                    .first_argument(start..end)
                    .filter(|term| matches!(term, Term::Exists(_)));
                return Statement::Test(test.unwrap_or(Term::Constant(false.into())));
            }
            None => return Statement::Nothing,
            Some(b'(') => scan::closing_parenthesis(bytes, start).map(|close| close + 1),
            Some(0) => text.marker(start).map(|(_, end)| end),
            _ => None,
        };
        if let Some(head_end) = head_end {
            // If a name filled the hole, it would merge with the text that follows.
            self.irregular |= bytes
                .get(head_end)
                .is_some_and(|byte| !b" \t".contains(byte));
            let rest = text.trim(head_end..end);
            let comma = bytes.get(rest.start) == Some(&b',');
            self.irregular |= comma;
            let head = self.single(start..head_end, HoleRole::Command);
            return Statement::Apply(head, self.arguments(rest.start + usize::from(comma)..end));
        }
        let space = scan::Unquoted::new(bytes, start).find(|(_, byte)| b" \t".contains(byte));
        let name_end = space.map_or(end, |(at, _)| at);
        let name = text.as_str()[start..name_end].replace(MARK, "").into();
        Statement::Call {
            name,
            cache: HandlerCache::default(),
            arguments: self.arguments(name_end..end),
        }
    }

    fn first_argument(&mut self, part: Range<usize>) -> Option<Term> {
        self.arguments(part).positional.into_iter().next()
    }

    fn target(&mut self, part: Range<usize>) -> Target {
        let written = &self.text.as_str()[part.clone()];
        if written.starts_with('(') && written.ends_with(')') {
            Target::Pattern(Binding::pattern(self.text, part.start + 1..part.end - 1))
        } else if written.starts_with(['~', '"', '\'', MARK]) {
            Target::Computed(self.single(part, HoleRole::Name))
        } else {
            Target::Variable(Variable::new(written))
        }
    }
}
