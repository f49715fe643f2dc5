//! Parses arguments: what stands between commas, with its accessors and its name.

use super::lexemes::Lexeme;
use super::{Block, MappedText};
use crate::run::Variable;
use crate::value::{Value, number};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::ops::Range;
use std::rc::Rc;

/// The number of recently parsed blocks that a command keeps for reuse.
const MAX_CACHED_BLOCKS: usize = 8;
/// The limit on the tildes of `~~~name`.
const MAX_INDIRECTIONS: usize = 16;

/// One argument, parsed but not yet evaluated.
pub enum Term {
    Constant(Value),
    Variable(Variable),
    /// `~~name`: the variable whose name is the value of the term.
    Indirect(Box<Term>),
    /// `~list.key 0`: a container, and the accessors that follow it.
    Path(Box<Term>, Vec<Step>),
    /// `?name`: whether the term has a value.
    Exists(Box<Term>),
    /// A quoted string into which values are interpolated.
    String(Vec<Part>),
    /// The place of a value that a plan supplies each time that it runs.
    Hole(usize),
    /// A malformed argument. Evaluating it logs the message and gives nil.
    Invalid(String),
}

/// One accessor of a [`Term::Path`].
pub enum Step {
    Key(Term),
    Index(Term),
}

/// One part of a [`Term::String`].
pub enum Part {
    Literal(String),
    Variable(Variable),
    Exists(Variable),
    Hole(usize),
}

#[derive(Default)]
pub struct Arguments {
    pub positional: Vec<Term>,
    pub named: Vec<(Term, Term)>,
}

/// The part that a hole plays, which limits the values for which the parse holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum HoleRole {
    Value,
    Quoted,
    /// The hole is followed by accessors.
    Container,
    Index,
    /// The hole is a key, or the name of a variable.
    Name,
    Command,
}

pub struct Parser<'a> {
    pub(super) text: &'a MappedText,
    /// This is false when parsing data, in which `~` means nothing.
    pub(super) evaluates: bool,
    recent_blocks: Option<&'a RefCell<Vec<Rc<Block>>>>,
    /// The number and the role of each hole that has been parsed.
    pub uses: Vec<(usize, HoleRole)>,
    /// This is set if what fills a hole could change how the text parses.
    pub irregular: bool,
}

type Lexemes = VecDeque<Lexeme>;

impl Term {
    /// Returns the value of a constant, and nil for any other term.
    pub fn as_data(&self) -> Value {
        if let Self::Constant(value) = self {
            value.clone()
        } else {
            Value::Nil
        }
    }

    fn of_parts(parts: Vec<Part>) -> Self {
        let literals = parts.iter().map(|part| {
            if let Part::Literal(text) = part {
                Some(&text[..])
            } else {
                None
            }
        });
        match literals.collect::<Option<String>>() {
            Some(text) => Self::Constant(Value::string(text)),
            None => Self::String(parts),
        }
    }

    fn with_steps(self, steps: Vec<Step>) -> Self {
        if steps.is_empty() {
            self
        } else {
            Self::Path(Box::new(self), steps)
        }
    }
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a MappedText, recent_blocks: Option<&'a RefCell<Vec<Rc<Block>>>>) -> Self {
        Self {
            text,
            evaluates: true,
            recent_blocks,
            uses: Vec::new(),
            irregular: false,
        }
    }

    pub fn for_data(text: &'a MappedText) -> Self {
        Self {
            evaluates: false,
            ..Self::new(text, None)
        }
    }

    /// Records the role of a hole, and returns the hole's number.
    pub(super) fn record_hole(&mut self, hole: usize, role: HoleRole) -> usize {
        self.uses.push((hole, role));
        hole
    }

    /// Makes a block of `part`, or reuses a recent one with the same text, which is already parsed.
    pub(super) fn block(&self, part: Range<usize>) -> Rc<Block> {
        let text = self.text.slice(part);
        let Some(mut recent) = self.recent_blocks.map(RefCell::borrow_mut) else {
            return Block::new(text);
        };
        if let Some(known) = recent
            .iter()
            .find(|block| block.text.is_interchangeable(&text))
        {
            return known.clone();
        }
        let block = Block::new(text);
        // A block that holds objects is never reused, and the cache must not keep them alive.
        if !block.text.has_objects() {
            recent.truncate(MAX_CACHED_BLOCKS - 1);
            recent.insert(0, block.clone());
        }
        block
    }

    pub fn arguments(&mut self, part: Range<usize>) -> Arguments {
        let mut arguments = Arguments::default();
        let mut lexemes = self.lexemes(part).into_iter().peekable();
        while lexemes.peek().is_some() {
            let mut group: Lexemes = lexemes
                .by_ref()
                .take_while(|lexeme| !matches!(lexeme, Lexeme::Comma))
                .collect();
            match group
                .iter()
                .position(|lexeme| matches!(lexeme, Lexeme::Colon))
            {
                Some(0) => {}
                Some(colon) => {
                    let mut value = group.split_off(colon);
                    value.retain(|lexeme| !matches!(lexeme, Lexeme::Colon));
                    let key = self.combined(group, HoleRole::Name, true);
                    let value = self.combined(value, HoleRole::Value, true);
                    arguments.named.push((key, value));
                }
                None if group.is_empty() => {
                    let undefined = Term::Constant(Value::symbol("undefined"));
                    arguments.positional.push(undefined);
                }
                None => self.positional(group, &mut arguments.positional),
            }
        }
        arguments
    }

    /// Adds one argument, or two where a block follows without a comma, as in `macro name(body)`.
    ///
    /// That holds only after a symbol or a string. As in the reference implementation, a block
    /// after any other value is lost.
    fn positional(&mut self, mut lexemes: Lexemes, out: &mut Vec<Term>) {
        if !starts_name(&lexemes[0]) {
            self.irregular |= matches!(lexemes[0], Lexeme::Hole(_)) && lexemes.iter().any(is_block);
            while lexemes.get(1).is_some_and(is_block) {
                lexemes.remove(1);
            }
        }
        let Some(block) = lexemes.iter().position(is_block).filter(|&at| at > 0) else {
            return out.push(self.combined(lexemes, HoleRole::Value, false));
        };
        let rest = lexemes.split_off(block);
        self.irregular |= matches!(lexemes[0], Lexeme::Hole(_));
        out.push(match self.combined(lexemes, HoleRole::Value, false) {
            Term::Constant(Value::Symbol(name)) => Term::Constant(Value::Str(name)),
            term => term,
        });
        out.push(self.combined(rest, HoleRole::Value, false));
    }

    /// Parses `part` as one term, such as the target of an assignment or the name of a command.
    pub(super) fn single(&mut self, part: Range<usize>, role: HoleRole) -> Term {
        let lexemes = self.lexemes(part).into();
        self.combined(lexemes, role, true)
    }

    /// Combines the lexemes of one argument into a term. A `lenient` reading ignores what cannot be
    /// joined.
    fn combined(&mut self, mut lexemes: Lexemes, role: HoleRole, lenient: bool) -> Term {
        let Some(first) = lexemes.pop_front() else {
            return Term::Constant(Value::Nil);
        };
        let accessors = accessor_length(&lexemes);
        let only_accessors = accessors == lexemes.len();
        match first {
            Lexeme::Word(word) if self.is_reference(&word) && (only_accessors || lenient) => {
                self.reference(&word, &mut lexemes)
            }
            Lexeme::Word(sigil)
                if self.evaluates
                    && sigil == "~"
                    && matches!(lexemes.front(), Some(Lexeme::Quoted(_))) =>
            {
                let name = match lexemes.pop_front() {
                    Some(name) => self.term_of(name, HoleRole::Name),
                    None => Term::Constant(Value::Nil),
                };
                Term::Indirect(Box::new(name)).with_steps(self.steps(&mut lexemes))
            }
            first if lexemes.is_empty() => self.term_of(first, role),
            Lexeme::Object(_) | Lexeme::Hole(_) if self.evaluates => {
                self.irregular |= !only_accessors;
                self.term_of(first, HoleRole::Container)
                    .with_steps(self.steps(&mut lexemes))
            }
            Lexeme::Block(_) | Lexeme::Object(_) | Lexeme::Hole(_) => self.term_of(first, role),
            first => self.joined(first, lexemes, lenient),
        }
    }

    fn is_reference(&self, word: &str) -> bool {
        self.evaluates && word.len() > 1 && word.starts_with(['~', '?'])
    }

    /// Returns the term that one lexeme makes by itself.
    fn term_of(&mut self, lexeme: Lexeme, role: HoleRole) -> Term {
        match lexeme {
            Lexeme::Word(word) => Term::Constant(Value::of_word(&word)),
            Lexeme::Quoted(parts) => Term::of_parts(parts),
            Lexeme::Block(block) => Term::Constant(Value::Block(block)),
            Lexeme::Object(object) => Term::Constant(object),
            Lexeme::Hole(index) => Term::Hole(self.record_hole(index, role)),
            Lexeme::Dot | Lexeme::Comma | Lexeme::Colon => Term::Constant(Value::symbol(".")),
        }
    }

    /// Parses `~name` or `?name`, with the accessors at the front of `lexemes`.
    fn reference(&mut self, word: &str, lexemes: &mut Lexemes) -> Term {
        let term = variable(&word[1..]).with_steps(self.steps(lexemes));
        if word.starts_with('?') {
            Term::Exists(Box::new(term))
        } else {
            term
        }
    }

    fn steps(&mut self, lexemes: &mut Lexemes) -> Vec<Step> {
        let mut accessors: Lexemes = lexemes.drain(..accessor_length(lexemes)).collect();
        let mut steps = Vec::new();
        while !accessors.is_empty() {
            steps.extend(self.keys(&mut accessors));
            let index = match accessors.pop_front() {
                // The keys after a variable are its own.
                Some(Lexeme::Word(word)) if word.starts_with('~') => {
                    variable(&word[1..]).with_steps(self.keys(&mut accessors))
                }
                Some(lexeme) => self.term_of(lexeme, HoleRole::Index),
                None => break,
            };
            steps.push(Step::Index(index));
        }
        steps
    }

    fn keys(&mut self, accessors: &mut Lexemes) -> Vec<Step> {
        let mut keys = Vec::new();
        while matches!(accessors.front(), Some(Lexeme::Dot)) {
            accessors.pop_front();
            if let Some(key) = accessors.pop_front() {
                keys.push(Step::Key(self.term_of(key, HoleRole::Name)));
            }
        }
        keys
    }

    /// Joins the words, numbers and strings of one argument into a longer string. If none of them
    /// is a string, that is an error.
    fn joined(&mut self, first: Lexeme, rest: Lexemes, lenient: bool) -> Term {
        let is_string = |lexeme: &Lexeme| matches!(lexeme, Lexeme::Quoted(_));
        self.irregular |= rest.iter().any(|lexeme| matches!(lexeme, Lexeme::Hole(_)));
        if !is_string(&first) && !rest.iter().any(is_string) {
            let second = rest
                .iter()
                .find(|lexeme| matches!(lexeme, Lexeme::Word(_) | Lexeme::Dot));
            return match second {
                Some(second) if !lenient => Term::Invalid(format!(
                    "Cannot follow {} with {} in a single argument",
                    kind(&first),
                    kind(second)
                )),
                _ => self.term_of(first, HoleRole::Value),
            };
        }
        let mut parts = Vec::new();
        let mut after_number = false;
        for (index, lexeme) in [first].into_iter().chain(rest).enumerate() {
            let is_number = is_number(&lexeme);
            if is_number && after_number {
                parts.push(Part::Literal("; ".into()));
            }
            after_number = is_number && index > 0;
            match lexeme {
                Lexeme::Quoted(inside) => parts.extend(inside),
                Lexeme::Word(word) => parts.push(Part::Literal(spelled(&word, index > 0))),
                Lexeme::Dot => parts.push(Part::Literal("<.>".into())),
                _ => {}
            }
        }
        Term::of_parts(parts)
    }
}

fn is_block(lexeme: &Lexeme) -> bool {
    matches!(lexeme, Lexeme::Block(_))
}

/// Whether the lexeme is a symbol or a string.
fn starts_name(lexeme: &Lexeme) -> bool {
    match lexeme {
        Lexeme::Word(word) => !matches!(
            Value::of_reserved_word(word),
            Some(Value::Int(_) | Value::Float(_) | Value::True | Value::False | Value::Nil)
        ),
        Lexeme::Object(_) | Lexeme::Hole(_) | Lexeme::Block(_) => false,
        Lexeme::Quoted(_) | Lexeme::Dot | Lexeme::Comma | Lexeme::Colon => true,
    }
}

/// Parses the name that follows a tilde, which may start with more tildes.
fn variable(name: &str) -> Term {
    let indirections = name
        .bytes()
        .take(MAX_INDIRECTIONS)
        .take_while(|&byte| byte == b'~')
        .count();
    let innermost = Term::Variable(Variable::new(&name[indirections..]));
    (0..indirections).fold(innermost, |name, _| Term::Indirect(Box::new(name)))
}

/// Counts the leading lexemes that form accessors: `.key`, an index or `~index`.
fn accessor_length(lexemes: &Lexemes) -> usize {
    let mut length = 0;
    loop {
        length += match (lexemes.get(length), lexemes.get(length + 1)) {
            (Some(Lexeme::Dot), Some(Lexeme::Word(_) | Lexeme::Quoted(_) | Lexeme::Hole(_))) => 2,
            (Some(Lexeme::Word(word)), _) if word.starts_with('~') || is_index(word) => 1,
            (Some(Lexeme::Hole(_)), _) => 1,
            _ => return length,
        };
    }
}

fn is_index(word: &str) -> bool {
    number::parse(word).is_some_and(|index| index.fract() == 0.0)
}

fn is_number(lexeme: &Lexeme) -> bool {
    let Lexeme::Word(word) = lexeme else {
        return false;
    };
    matches!(
        Value::of_reserved_word(word),
        Some(Value::Int(_) | Value::Float(_))
    )
}

/// Returns what an error message calls the lexeme.
fn kind(lexeme: &Lexeme) -> &'static str {
    match lexeme {
        _ if is_number(lexeme) => "number",
        Lexeme::Word(word) if let Some(value) = Value::of_reserved_word(word) => value.type_name(),
        _ => "symbol",
    }
}

/// Returns a word as it appears in a joined string. `follows` is false for the first word.
fn spelled(word: &str, follows: bool) -> String {
    let mut out = String::new();
    match Value::of_reserved_word(word) {
        Some(Value::Int(integer)) => out = integer.to_string(),
        Some(Value::Float(float)) => number::write_without_exponent(&mut out, float.get()),
        _ if follows && word.starts_with(['~', '?']) => out += word,
        _ => out = format!("<{word}>"),
    }
    out
}
