//! Parses the statements that neither open nor close a block.

use super::{EXPRESSION_SYNTAX, INVALID_SYNTAX, Parsed, Parser};
use crate::image::{TokenError, TokenKind};
use crate::limits::MAX_LINE_NUMBER_DIGITS;
use crate::{
    DataItem, Expression, Form, Input, Print, PrintItem, StatementId, StatementKind, Storage,
    SyntaxError, Variable, keywords,
};

const PIO: &str = "PIO assembly";

/// The result of parsing a simple statement.
pub(crate) struct SimpleStatement {
    /// The command's name for profiles, as in [`crate::Statement::command`].
    pub command: &'static str,
    pub kind: Parsed<StatementKind>,
}

impl SimpleStatement {
    fn new(command: &'static str, kind: Parsed<StatementKind>) -> Self {
        Self { command, kind }
    }

    fn without_command(kind: Parsed<StatementKind>) -> Self {
        Self::new("", kind)
    }
}

impl Parser<'_> {
    /// Parses all the visible tokens. Only an assignment can leave tokens over: the board makes the
    /// assignment, and then fails.
    pub fn simple_statement(&mut self) -> SimpleStatement {
        let first = &self.tokens[self.at];
        match first.kind {
            TokenKind::Command(_) => self.keyword_statement(first.command()),
            TokenKind::Word => self.named_statement(),
            _ => SimpleStatement::without_command(self.invalid_start()),
        }
    }

    /// Returns the error for a statement that does not start with a word.
    fn invalid_start(&self) -> Parsed<StatementKind> {
        let start = self.at;
        match self.tokens[start].kind {
            TokenKind::Dot => Err(SyntaxError::unsupported(PIO, self.span(start..self.end))),
            TokenKind::Hash if self.kind(start + 1) == Some(TokenKind::Word) => {
                let directive = format!("#{}", keywords::title(self.tokens[start + 1].text()));
                let span = self.span(start..start + 2);
                Err(SyntaxError::unsupported(&directive, span))
            }
            _ => {
                let text = self.source_text(start..start + 1);
                let message = if is_long_number(&text) {
                    format!("A line number has at most {MAX_LINE_NUMBER_DIGITS} digits")
                } else {
                    let character = text.first().map_or(' ', |&byte| byte.into());
                    format!("Invalid character: {character}")
                };
                self.fail(&message)
            }
        }
    }

    /// Parses a statement that starts with a word that is not a firmware keyword. The program's own
    /// names take priority over the vocabulary's.
    fn named_statement(&mut self) -> SimpleStatement {
        if let Some(statement) = self.own_statement() {
            return statement;
        }
        match self.command_patterns() {
            // An invalid character is more likely to be the mistake than the word before it.
            [] if self.kind(self.at + 1) == Some(TokenKind::Invalid(TokenError::Character)) => {
                self.at += 1;
                SimpleStatement::without_command(self.fail(INVALID_SYNTAX))
            }
            [] => SimpleStatement::without_command(match self.absent_builtin(Form::Command) {
                Some(error) => Err(error),
                None => self.unknown_command(),
            }),
            patterns => SimpleStatement::new(patterns[0].first_word, self.builtin_statement()),
        }
    }

    /// Parses an assignment or a call of one of the program's SUBs, if the statement is either.
    fn own_statement(&mut self) -> Option<SimpleStatement> {
        if self.is_assignment() {
            return Some(SimpleStatement::new("Let", self.assignment()));
        }
        let (id, routine) = self.routine_named(self.peek()?)?;
        Some(SimpleStatement::without_command(self.sub_call(id, routine)))
    }

    /// Parses a statement that starts with a keyword. Builds and versions differ in their keywords,
    /// so a statement that makes no sense as the command may be using the word as a name.
    fn keyword_statement(&mut self, command: &'static str) -> SimpleStatement {
        let start = self.at;
        let warnings = self.warnings.len();
        if self.is_open_bracket(start + 1)
            && self.is_assignment()
            && self.is_declared_array(&self.tokens[start])
        {
            return SimpleStatement::new("Let", self.assignment());
        }
        let result = self.command(command);
        let is_assigned_to =
            command.ends_with(['(', '$']) || matches!(command, "Let" | "Timer" | "Flags");
        let yields = keywords::YIELD_TO_SUBS.contains(&command)
            && self.routine_named(&self.tokens[start]).is_some();
        if (result.is_err() || yields) && !command.contains(' ') && !is_assigned_to {
            let end = self.at;
            self.at = start;
            self.warnings.truncate(warnings);
            if let Some(statement) = self.own_statement()
                && statement.kind.is_ok()
            {
                if !self.is_absent_keyword(start) {
                    self.warn_of_command_as_name(start, command);
                }
                return statement;
            }
            if result.is_ok() {
                self.at = end;
            }
        }
        SimpleStatement::new(command, result)
    }

    /// Parses a command of the language itself or of the vocabulary. Where both have the keyword, a
    /// built-in with more leading words (READ SAVE) is tried first, then the language's own
    /// statement (READ), then the other built-ins.
    fn command(&mut self, command: &'static str) -> Parsed<StatementKind> {
        let start = self.at;
        if let Some(error) = self.absent_words(command, start..start + 1) {
            return Err(error);
        }
        let Some(parse) = Self::language_command(command) else {
            if keywords::PIO_INSTRUCTIONS.contains(&command) && self.command_patterns().is_empty() {
                return Err(SyntaxError::unsupported(PIO, self.span(start..self.end)));
            }
            return self.builtin_statement();
        };
        // The LET of an assignment may be implied, so it is never looked up in the vocabulary.
        let patterns = if command == "Let" {
            &[]
        } else {
            self.command_patterns()
        };
        let longer_count = patterns.partition_point(|pattern| pattern.leading_words > 1);
        let (longer, others) = patterns.split_at(longer_count);
        if self.matches_any(longer)
            || command == "On" && self.find("GoTo").or(self.find("GoSub")).is_none()
        {
            return self.builtin_statement();
        }
        self.eat_command();
        parse(self).or_else(|error| {
            self.at = start;
            if self.matches_any(others) {
                self.builtin_statement()
            } else {
                Err(error)
            }
        })
    }

    fn builtin_statement(&mut self) -> Parsed<StatementKind> {
        let call = self.builtin_call(Form::Command, self.command_patterns())?;
        self.at = self.end;
        Ok(StatementKind::Builtin(call))
    }

    /// Returns the function that parses what follows a keyword of the language itself.
    fn language_command(command: &str) -> Option<fn(&mut Self) -> Parsed<StatementKind>> {
        use StatementKind::{Const, EndFunction, Execute, Gosub, Goto, Read, Restore, Return, Sub};
        Some(match command {
            "Let" => Self::assignment,
            "Inc" | "Cat" => Self::increment,
            "Dim" => |parser| parser.declare(Storage::Global),
            "Local" => |parser| parser.declare(Storage::Local),
            "Static" => |parser| parser.declare(Storage::Static),
            "Const" => |parser| parser.non_empty_list(Self::constant).map(Const),
            "ReDim" => Self::redim,
            "GoTo" => |parser| parser.target().map(Goto),
            "GoSub" => |parser| parser.target().map(Gosub),
            "On" => Self::on,
            "Call" => |parser| parser.named_call(parser.at - 1).map(Sub),
            "Return" | "IReturn" | "End Sub" | "Exit Sub" => {
                |parser| parser.expect_no_more().map(|()| Return)
            }
            "End Function" | "Exit Function" => {
                |parser| parser.expect_no_more().map(|()| EndFunction)
            }
            "Read" => |parser| parser.non_empty_list(Self::only_variable).map(Read),
            "Restore" => |parser| parser.restore_point().map(Restore),
            "Print" => Self::print,
            "Input" => Self::input,
            "Execute" => |parser| parser.last_expression().map(Execute),
            _ => return None,
        })
    }

    fn assignment(&mut self) -> Parsed<StatementKind> {
        self.warn_of_early_variable();
        let variable = self.variable()?;
        if !self.eat("=") {
            return self.fail(INVALID_SYNTAX);
        }
        if variable.is_whole_array()
            && let Some(call) = self.array_call()?
        {
            return Ok(StatementKind::Let(variable, call));
        }
        let value = self.expression()?;
        match self.kind(self.at) {
            None | Some(TokenKind::Comma | TokenKind::Close { .. }) => {
                Ok(StatementKind::Let(variable, value))
            }
            _ => self.fail(EXPRESSION_SYNTAX),
        }
    }

    /// Warns of an assignment without LET to a name such as `loop`, where the board sees a command.
    fn warn_of_early_variable(&mut self) {
        let [.., keyword, name] = &self.tokens[..self.end.min(self.at + 1)] else {
            return;
        };
        let is_implied = keyword.span.range().is_empty();
        let mut words = keywords::EARLY_VARIABLES.iter();
        if is_implied
            && !self.dialect().commands_as_variables
            && !self.is_open_bracket(self.at + 1)
            && let Some(command) = words.find(|word| name.is(word))
        {
            self.warn_of_command_as_name(self.at, command);
        }
    }

    fn warn_of_command_as_name(&mut self, at: usize, command: &str) {
        let title = keywords::title(command);
        let message = format!("{title} is a command in firmware 6.03, not a free name");
        self.warn(at..at + 1, message);
    }

    /// Parses a variable and skips the rest, which the board ignores.
    pub(super) fn only_variable(&mut self) -> Parsed<Variable> {
        let variable = self.variable()?;
        self.ignore_until(self.end);
        Ok(variable)
    }

    fn increment(&mut self) -> Parsed<StatementKind> {
        let variable = self.within(self.at..self.next_comma(self.at), Self::only_variable)?;
        self.eat(",");
        let mut steps = self.list(Self::last_expression)?.into_iter();
        match (steps.next(), steps.next()) {
            (_, Some(extra)) => Err(SyntaxError::new(INVALID_SYNTAX, extra.span)),
            (step, None) => Ok(StatementKind::Inc(variable, step)),
        }
    }

    fn redim(&mut self) -> Parsed<StatementKind> {
        let preserve = !self.is_open_bracket(self.at + 1) && self.eat("Preserve");
        Ok(StatementKind::Redim {
            preserve,
            arrays: self.non_empty_list(Self::only_variable)?,
        })
    }

    /// Parses the `#n,` that may follow PRINT or INPUT.
    fn channel(&mut self) -> Parsed<Option<Expression>> {
        let channel = self.expression_after("#", Self::expression)?;
        if channel.is_some() {
            self.eat(",");
        }
        Ok(channel)
    }

    fn print(&mut self) -> Parsed<StatementKind> {
        let channel = self.channel()?;
        let mut items = Vec::new();
        let mut ends_line = true;
        while !self.at_end() {
            ends_line = false;
            if self.eat(",") {
                items.push(PrintItem::Tab);
            } else if !self.eat(";") {
                items.push(PrintItem::Value(self.expression()?));
                ends_line = true;
            }
        }
        Ok(StatementKind::Print(Box::new(Print {
            channel,
            items: items.into(),
            ends_line,
        })))
    }

    fn input(&mut self) -> Parsed<StatementKind> {
        let channel = self.channel()?;
        let has_prompt = channel.is_none() && self.kind(self.at) == Some(TokenKind::Text);
        let prompt = if has_prompt {
            Some(self.expression()?)
        } else {
            None
        };
        let asks = channel.is_none() && !(has_prompt && self.eat(","));
        let mut variables = Vec::new();
        while !self.at_end() || variables.is_empty() {
            if !self.eat(",") && !self.eat(";") {
                let end =
                    self.next_outside_brackets(self.at, |token| token.is(",") || token.is(";"));
                variables.push(self.within(self.at..end, Self::only_variable)?);
            }
        }
        Ok(StatementKind::Input(Box::new(Input {
            channel,
            prompt,
            asks,
            variables: variables.into(),
        })))
    }

    /// Parses one item of a DATA.
    pub fn data_item(&mut self, statement: StatementId) -> DataItem {
        let string = self.peek().filter(|first| first.kind == TokenKind::Text);
        let text = match string {
            Some(string) => string.bytes.into(),
            None => self.source_text(self.at..self.end),
        };
        DataItem {
            statement,
            text,
            quoted: string.is_some(),
            value: self.last_expression(),
        }
    }
}

fn is_long_number(token: &[u8]) -> bool {
    token.len() > MAX_LINE_NUMBER_DIGITS && token.iter().all(u8::is_ascii_digit)
}
