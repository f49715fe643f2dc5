//! The spellings that the firmware's tokeniser misreads.

use crate::check::Checker;
use crate::check::tokens::{Kind, Token};
use hotline_board::{FirmwareFault, REWRITTEN_FUNCTIONS, REWRITTEN_SPELLINGS};
use hotline_syntax::keywords::{COMMANDS, CONNECTIVES, FUNCTIONS};
use hotline_syntax::{Node, Span, Statement, StatementKind};
use rustc_hash::{FxHashMap, FxHashSet};

const SUFFIXES: [char; 3] = ['$', '%', '!'];

fn is_among(keywords: &[&str], word: &str) -> bool {
    keywords
        .iter()
        .any(|keyword| keyword.eq_ignore_ascii_case(word))
}

/// Whether the firmware makes a token of this word wherever it stands inside a statement.
pub(super) fn is_reserved(word: &str) -> bool {
    is_among(CONNECTIVES, word) || is_among(FUNCTIONS, word)
}

/// Whether the firmware makes a token of this word when a bracket follows it.
pub(super) fn is_function(word: &str) -> bool {
    is_among(FUNCTIONS, &format!("{word}("))
}

impl Checker<'_> {
    pub(super) fn faulty_spellings(&mut self) {
        let lacking = self.lacking_words();
        let let_keyword = self.in_style("Let ");
        self.spaces_before_brackets();
        self.lines_starting_with_rem(&let_keyword);
        self.keywords_run_together();
        self.keywords_as_members(&lacking);
        self.keywords_with_suffixes(&lacking);
        for statement in &self.program.statements {
            self.command_with_suffix(statement, &lacking, &let_keyword);
            self.comparison_in_target(statement);
            self.one_letter_call(statement);
        }
    }

    fn spaces_before_brackets(&mut self) {
        let mut calls = Vec::new();
        let mut collect = |node| {
            if let Node::Builtin(call) = node {
                calls.push(call.span);
            }
        };
        for statement in &self.program.statements {
            statement.visit(&mut collect);
        }
        for call in calls {
            if let [name, bracket, ..] = self.tokens.within(call)
                && name.span.end < bracket.span.start
                && self.tokens.is(bracket, "(")
                && is_among(REWRITTEN_FUNCTIONS, self.tokens.word(name))
            {
                let gap = Span {
                    start: name.span.end,
                    end: bracket.span.start,
                };
                self.fault(name.span, FirmwareFault::SpaceBeforeBracket)
                    .replace(gap, "");
            }
        }
    }

    fn lines_starting_with_rem(&mut self, let_keyword: &str) {
        let tokens = self.tokens;
        let assignments =
            self.starts_of(|statement| matches!(statement.kind, StatementKind::Let(..)));
        for line in tokens.all().chunk_by(|first, next| first.line == next.line) {
            let start = tokens.word(&line[0]).get(..3);
            if !start.is_some_and(|start| start.eq_ignore_ascii_case("Rem")) {
                continue;
            }
            if let Some(at) = (0..line.len()).find(|&at| self.is_rewritten(&line[at..])) {
                let note = self.fault(line[at].span, FirmwareFault::LineStartsWithRem);
                if assignments.contains(&line[0].span.start) {
                    note.insert(line[0].span.start, let_keyword);
                }
            }
        }
    }

    /// Whether the tokens start with something that the firmware must rewrite before it can run.
    fn is_rewritten(&self, rest: &[Token]) -> bool {
        let tokens = self.tokens;
        let starts_with = |words: &[&str]| {
            words.len() <= rest.len()
                && rest
                    .iter()
                    .zip(words)
                    .all(|(token, word)| tokens.is(token, word))
        };
        let word = tokens.word(&rest[0]);
        let is_system_variable = word
            .get(..3)
            .is_some_and(|start| start.eq_ignore_ascii_case("MM."));
        (is_system_variable && is_reserved(word))
            || REWRITTEN_FUNCTIONS
                .iter()
                .any(|name| starts_with(&[name, "("]))
            || REWRITTEN_SPELLINGS.iter().any(|words| starts_with(words))
    }

    /// Returns the offsets of the statements that pass a test.
    fn starts_of(&self, test: impl Fn(&Statement) -> bool) -> FxHashSet<u32> {
        let statements = self
            .program
            .statements
            .iter()
            .filter(|statement| test(statement));
        statements.map(|statement| statement.span.start).collect()
    }

    fn keywords_run_together(&mut self) {
        let mut spaces = FxHashMap::default();
        for command in COMMANDS {
            let joined = command.replace(' ', "");
            if let Some(space) = command.find(' ').filter(|_| !is_among(COMMANDS, &joined)) {
                spaces.insert(joined.to_ascii_uppercase(), space as u32);
            }
        }
        let names = self.starts_of(|statement| matches!(statement.command, "" | "Let"));
        for token in self.tokens.all() {
            if token.starts_statement
                && let Some(space) = spaces.get(&self.tokens.word(token).to_ascii_uppercase())
                && !names.contains(&token.span.start)
                && !self.is_label(token)
                && !self.is_member_declaration(token)
                && !self.is_own_name(token)
            {
                let note = self.fault(token.span, FirmwareFault::KeywordsRunTogether);
                note.insert(token.span.start + space, " ");
            }
        }
    }

    /// Whether the program has a routine, an array or a variable of this name, which is then what
    /// the firmware takes it for.
    fn is_own_name(&self, token: &Token) -> bool {
        let tokens = self.tokens;
        let is_defined = |name| {
            self.program.routine_named(name).is_some()
                || self.types.declaration(None, name).is_some()
        };
        let next = tokens.rest_of_line(token.span).first();
        next.is_some_and(|next| tokens.is(next, "="))
            || self
                .program
                .names
                .find(tokens.word(token))
                .is_some_and(is_defined)
    }

    /// Whether the token starts a statement, and names a member that an AS then gives its type.
    fn is_member_declaration(&self, token: &Token) -> bool {
        let tokens = self.tokens;
        let name = self.program.names.find(tokens.word(token));
        let mut members = self.program.structures.iter().flat_map(|it| &it.members);
        let mut outside_brackets = tokens
            .with_depths(tokens.rest_of_line(token.span))
            .filter(|(next, depth)| *depth == 0 && !tokens.is(next, ")"));
        token.starts_statement
            && outside_brackets
                .next()
                .is_some_and(|(next, _)| tokens.is(next, "As"))
            && members.any(|member| Some(member.name) == name)
    }

    fn keywords_as_members(&mut self, lacking: &[&str]) {
        if self.program.structures.is_empty() {
            return;
        }
        for token in self.tokens.all() {
            let word = self.tokens.word(token);
            let next = self.tokens.rest_of_line(token.span).first();
            let has_bracket = next.is_some_and(|next| self.tokens.is(next, "("));
            let is_keyword = match word.strip_prefix('.') {
                // After a bracket, the dot does not make the member a part of a longer name.
                Some(member) => {
                    !token.starts_statement
                        && (is_reserved(member) || has_bracket && is_function(member))
                }
                None => {
                    let is_command = is_among(COMMANDS, word)
                        || has_bracket && is_among(COMMANDS, &format!("{word}("));
                    is_command && !is_among(lacking, word) && self.is_member_declaration(token)
                }
            };
            if is_keyword {
                self.fault(token.span, FirmwareFault::KeywordAsMember);
            }
        }
    }

    /// Warns once of each name such as `pos%`, which no LET can save.
    fn keywords_with_suffixes(&mut self, lacking: &[&str]) {
        let mut reported = FxHashSet::default();
        for token in self.tokens.all() {
            if token.kind == Kind::Word
                && !token.starts_statement
                && let Some(stem) = self.tokens.word(token).strip_suffix(SUFFIXES)
                && is_reserved(stem)
                && !is_among(lacking, stem)
                && let Some(name) = self.program.names.find(stem)
                && reported.insert(name)
            {
                self.fault(token.span, FirmwareFault::KeywordWithSuffix);
            }
        }
    }

    fn command_with_suffix(&mut self, statement: &Statement, lacking: &[&str], let_keyword: &str) {
        if let StatementKind::Let(..) = statement.kind
            && let [name, ..] = self.tokens.within(statement.span)
            && let Some(stem) = self.tokens.word(name).strip_suffix(SUFFIXES)
            && is_among(COMMANDS, stem)
            && !is_among(lacking, stem)
        {
            let note = self.fault(name.span, FirmwareFault::CommandWithSuffix);
            if !is_reserved(stem) {
                note.insert(name.span.start, let_keyword);
            }
        }
    }

    fn comparison_in_target(&mut self, statement: &Statement) {
        let assigns = match statement.kind {
            StatementKind::Let(..) => true,
            StatementKind::Builtin(_) => statement.command.ends_with('('),
            _ => false,
        };
        let tokens = self.tokens;
        let mut all = tokens.with_depths(tokens.within(statement.span));
        if assigns && let Some((equals, 1..)) = all.find(|(token, _)| tokens.is(token, "=")) {
            self.fault(equals.span, FirmwareFault::ComparisonInTarget);
        }
    }

    /// The firmware looks for the end of a statement from its third byte on.
    fn one_letter_call(&mut self, statement: &Statement) {
        let span = statement.span;
        if !matches!(statement.kind, StatementKind::Sub(_)) || span.end != span.start + 1 {
            return;
        }
        let skips = match self.tokens.rest_of_line(span) {
            [] => {
                let next = self.tokens.from(span.end).first();
                let next_line = self.tokens.line_of(span).map(|line| line + 1);
                next.is_some_and(|next| Some(next.line) == next_line && next.kind != Kind::Comment)
            }
            [next, ..] => next.kind == Kind::Colon && next.span.start == span.end,
        };
        if skips {
            self.fault(span, FirmwareFault::OneLetterSub)
                .insert(span.end, "()");
        }
    }
}
