//! Tells what each word of a program is: a keyword, a variable, or text that is data.
//!
//! The tree is the judge where a statement parses. Elsewhere the tables of keywords are, so that
//! text which is being edited is still understood.

use crate::check::tokens::{Kind, Token, Tokens};
use hotline_runtime::Library;
use hotline_syntax::{
    Argument, BuiltinCall, Callee, Cause, Handler, Node, Program, RoutineId, Span, Statement,
    StatementKind, keywords,
};
use std::ops::Range;

/// The words that only declarations and a few statements reserve.
pub const MINOR_KEYWORDS: [&str; 10] = [
    "ByRef", "ByVal", "Do", "Float", "Integer", "Is", "Length", "Preserve", "String", "Wend",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// A word of a keyword. If the firmware's tables have the keyword, this is how they spell it.
    Keyword(Option<&'static str>),
    /// A word that starts a variable, an element or a member.
    Variable,
    /// Text that the program reads as it is written, as in DATA.
    Literal,
    /// A name that may be the label of an interrupt's handler.
    Handler,
    Other,
}

#[derive(Clone, Copy, Debug)]
pub struct Word {
    pub class: Class,
    /// The command keyword, if this word starts one.
    pub command: Option<&'static str>,
    /// The SUB or FUNCTION that it stands in.
    pub routine: Option<RoutineId>,
}

/// A program's tokens, each with what it is.
pub struct Words<'a> {
    pub tokens: Tokens<'a>,
    /// One for each of [`Tokens::all`].
    pub words: Vec<Word>,
    program: &'a Program,
}

impl<'a> Words<'a> {
    pub fn new(program: &'a Program, library: &Library) -> Self {
        let tokens = Tokens::new(&program.source);
        let unknown = Word {
            class: Class::Other,
            command: None,
            routine: None,
        };
        let mut words = Self {
            words: vec![unknown; tokens.all().len()],
            tokens,
            program,
        };
        words.find_keywords();
        for statement in &program.statements {
            words.follow_statement(statement, library);
        }
        for (routine, id) in program.routines.iter().zip((0..).map(RoutineId)) {
            for index in words.indices(routine.span) {
                words.words[index].routine = Some(id);
            }
        }
        words
    }

    /// Returns the indices of the tokens that start in a span.
    pub fn indices(&self, span: Span) -> Range<usize> {
        let first = self.tokens.all().len() - self.tokens.from(span.start).len();
        first..first + self.tokens.within(span).len()
    }

    /// Returns the indices of the tokens of each line, with its continuations.
    pub fn lines(&self) -> impl Iterator<Item = Range<usize>> {
        let lines = self.tokens.all().chunk_by(|a, b| a.line == b.line);
        lines.scan(0, |end, line| {
            *end += line.len();
            Some(*end - line.len()..*end)
        })
    }

    pub fn text(&self, index: usize) -> &'a str {
        let token = self.tokens.all().get(index);
        token.map_or("", |token| self.tokens.word(token))
    }

    pub fn is(&self, index: usize, word: &str) -> bool {
        self.text(index).eq_ignore_ascii_case(word)
    }

    /// Whether the token defines a label.
    pub fn is_label(&self, index: usize) -> bool {
        let all = self.tokens.all();
        let token = &all[index];
        let follows_number = index > 0 && all[index - 1].kind == Kind::Number;
        let is_first = token.starts_line || token.starts_statement && follows_number;
        let is_colon = |next: &Token| next.kind == Kind::Colon && next.span.start == token.span.end;
        let name = self.program.names.find(self.text(index));
        is_first
            && all.get(index + 1).is_some_and(is_colon)
            && name.is_some_and(|name| self.program.label(name).is_some())
    }

    fn find_keywords(&mut self) {
        for line in self.lines().collect::<Vec<_>>() {
            let mut in_data = false;
            let mut index = line.start;
            while index < line.end {
                let token = self.tokens.all()[index];
                in_data &= token.kind != Kind::Colon;
                if in_data && token.kind != Kind::Comment {
                    self.words[index].class = Class::Literal;
                } else if token.kind == Kind::Word && !self.is_label(index) {
                    let count = self.mark_keyword(index..line.end);
                    in_data = self.words[index].command == Some("Data");
                    index += count - 1;
                }
                index += 1;
            }
        }
    }

    /// Marks the keyword that these tokens start with, if any. Returns how many it has dealt with.
    fn mark_keyword(&mut self, rest: Range<usize>) -> usize {
        let first = self.tokens.all()[rest.start];
        let text = self.program.source.text(Span {
            start: first.span.start,
            end: self.tokens.all()[rest.end - 1].span.end,
        });
        let command = keywords::command_at(text).filter(|_| first.starts_statement);
        let Some((keyword, length)) = command.or_else(|| keywords::other_keyword_at(text)) else {
            let minor = MINOR_KEYWORDS.iter().find(|word| self.is(rest.start, word));
            if let Some(&keyword) = minor {
                self.words[rest.start].class = Class::Keyword(Some(keyword));
                self.words[rest.start].command = first.starts_statement.then_some(keyword);
            }
            return 1;
        };
        self.words[rest.start].command = command.map(|(keyword, _)| keyword);
        let covered = self.indices(Span {
            start: first.span.start,
            end: first.span.start + length as u32,
        });
        for index in covered.clone() {
            if self.tokens.all()[index].kind == Kind::Word {
                self.words[index].class = Class::Keyword(Some(keyword));
            }
        }
        covered.len().max(1)
    }

    fn follow_statement(&mut self, statement: &Statement, library: &Library) {
        for index in self.indices(statement.span) {
            self.words[index].routine = statement.routine;
        }
        match &statement.kind {
            StatementKind::Declare(_, declarations) => {
                for declaration in declarations {
                    self.mark_first(declaration.span, Class::Variable);
                }
            }
            StatementKind::Const(constants) => {
                for constant in constants {
                    self.mark_first(constant.span, Class::Variable);
                }
            }
            // Nothing is known of the arguments of a command that only the board has.
            StatementKind::Invalid(error) if error.cause == Cause::Unsupported => {
                for index in self.indices(statement.span).skip(1) {
                    self.words[index].class = Class::Literal;
                }
            }
            _ => {}
        }
        statement.visit(&mut |node| match node {
            Node::Variable(variable) => self.mark_first(variable.span, Class::Variable),
            Node::Builtin(call) => self.follow_builtin(call, library),
            Node::Routine(call) => {
                if let Callee::Known(id) = call.callee {
                    self.unmark_name(call.span, &self.program.routine(id).spelling);
                }
            }
            Node::Expression(_) => {}
        });
    }

    fn mark_first(&mut self, span: Span, class: Class) {
        let first = self.indices(span).next();
        if let Some(index) = first.filter(|&index| self.tokens.all()[index].kind == Kind::Word) {
            self.words[index].class = class;
            self.words[index].command = None;
        }
    }

    /// Notes that a call's first word is a routine's name, even if it looks like a keyword.
    fn unmark_name(&mut self, span: Span, name: &str) {
        if self.is(self.indices(span).start, name) {
            self.mark_first(span, Class::Other);
        }
    }

    /// Marks the words of a call that belong to none of its expressions and variables.
    fn follow_builtin(&mut self, call: &BuiltinCall, library: &Library) {
        let mut inner = Vec::new();
        Node::Builtin(call).for_each_child(&mut |child| {
            inner.push(match child {
                Node::Expression(expression) => expression.span,
                Node::Variable(variable) => variable.span,
                Node::Routine(call) => call.span,
                Node::Builtin(call) => call.span,
            });
        });
        let signature = library.vocabulary.signature(call.builtin).1;
        let has_label = |argument| matches!(argument, &Argument::Handler(Handler::Statement(_)));
        let own = self.indices(call.span);
        for index in own.clone() {
            let span = self.tokens.all()[index].span;
            if inner
                .iter()
                .any(|it| (it.start..it.end).contains(&span.start))
            {
                continue;
            }
            let text = self.program.source.text(span);
            let is_word = self.tokens.all()[index].kind == Kind::Word;
            let word = &mut self.words[index];
            if index > own.start && is_in_raw_argument(call, text) {
                word.class = Class::Literal;
            } else if !is_word || word.class != Class::Other {
                continue;
            } else if has_word(signature, text) {
                word.class = Class::Keyword(None);
            } else if call.arguments.iter().any(has_label) {
                word.class = Class::Handler;
            }
        }
    }
}

fn is_in_raw_argument(call: &BuiltinCall, text: &[u8]) -> bool {
    call.arguments.iter().any(|argument| match argument {
        Argument::Raw(raw) => raw.windows(text.len()).any(|part| part == text),
        _ => false,
    })
}

/// Whether a signature has this word among its own, which it writes in capitals.
fn has_word(signature: &str, word: &[u8]) -> bool {
    let word = word.to_ascii_uppercase();
    let is_separator = |it: char| !it.is_ascii_alphanumeric() && !"._$".contains(it);
    signature
        .split(is_separator)
        .any(|it| it.as_bytes() == word)
}
