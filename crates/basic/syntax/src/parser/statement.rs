//! The statements that open and close no block.

use super::{
    DataItem, EXPRESSION_SYNTAX, Expression, Fault, INVALID_SYNTAX, Input, Kind, Parsed, Parser,
    Print, PrintItem, StatementId, StatementKind, Storage, SyntaxError, UNEXPECTED_TEXT, Variable,
    keywords,
};
use crate::limits::LINE_NUMBER_DIGITS;

const PIO: &str = "PIO assembly";

impl Parser<'_> {
    /// Parses all the tokens in sight. Returns the command's name for profiles, and its tree. Only an
    /// assignment can leave tokens over: the board makes it, and then fails.
    pub fn simple_statement(&mut self) -> (&'static str, Parsed<StatementKind>) {
        let first = &self.tokens[self.at];
        match first.kind {
            Kind::Command(_) => self.keyword_statement(first.command()),
            Kind::Word => self.named_statement(),
            Kind::Dot => (
                "",
                Err(SyntaxError::unsupported(PIO, self.span(self.at..self.end))),
            ),
            Kind::Hash if self.kind(self.at + 1) == Some(Kind::Word) => {
                let directive = keywords::title(self.tokens[self.at + 1].text());
                (
                    "",
                    Err(SyntaxError::unsupported(
                        &format!("#{directive}"),
                        self.span(self.at..self.at + 2),
                    )),
                )
            }
            _ if is_long_number(&self.written(self.at..self.at + 1)) => (
                "",
                self.fail(&format!(
                    "A line number has at most {LINE_NUMBER_DIGITS} digits"
                )),
            ),
            _ => {
                let character = self
                    .written(self.at..self.at + 1)
                    .first()
                    .map_or(' ', |&byte| byte.into());
                ("", self.fail(&format!("Invalid character: {character}")))
            }
        }
    }

    /// The program's own names come before any that only the vocabulary has.
    fn named_statement(&mut self) -> (&'static str, Parsed<StatementKind>) {
        if let Some(statement) = self.own_statement() {
            return statement;
        }
        match self.command_patterns() {
            // A character that is no token is likelier to be the fault than the word before it.
            [] if self.kind(self.at + 1) == Some(Kind::Bad(Fault::Character)) => {
                self.at += 1;
                ("", self.fail(INVALID_SYNTAX))
            }
            [] => ("", self.unknown_command()),
            patterns => (patterns[0].first_word, self.builtin_statement()),
        }
    }

    fn own_statement(&mut self) -> Option<(&'static str, Parsed<StatementKind>)> {
        if self.is_assignment() {
            return Some(("Let", self.assignment()));
        }
        let (id, routine) = self.routine_named(self.peek()?)?;
        Some(("", self.sub_call(id, routine)))
    }

    /// Builds and versions differ in their keywords, so a statement that makes no sense as the command
    /// may be using the word as a name.
    fn keyword_statement(
        &mut self,
        command: &'static str,
    ) -> (&'static str, Parsed<StatementKind>) {
        let start = self.at;
        let warnings = self.warnings.len();
        if self.opens(start + 1)
            && self.is_assignment()
            && self.is_declared_array(&self.tokens[start])
        {
            return ("Let", self.assignment());
        }
        let result = self.command(command);
        let is_assigned_to =
            command.ends_with(['(', '$']) || matches!(command, "Let" | "Timer" | "Flags");
        if result.is_err() && !command.contains(' ') && !is_assigned_to {
            self.at = start;
            self.warnings.truncate(warnings);
            if let Some(statement @ (_, Ok(_))) = self.own_statement() {
                let title = keywords::title(command);
                self.remark(
                    start..start + 1,
                    format!("{title} is a command in firmware 6.03, not a free name"),
                );
                return statement;
            }
        }
        (command, result)
    }

    fn command(&mut self, command: &'static str) -> Parsed<StatementKind> {
        let start = self.at;
        let Some(parse) = Self::language_command(command) else {
            if keywords::PIO_INSTRUCTIONS.contains(&command) && self.command_patterns().is_empty() {
                return Err(SyntaxError::unsupported(PIO, self.span(start..self.end)));
            }
            return self.builtin_statement();
        };
        // The implied LET of an assignment is no word of the program's.
        let patterns = if command == "Let" {
            &[]
        } else {
            self.command_patterns()
        };
        let (longer, others) =
            patterns.split_at(patterns.partition_point(|pattern| pattern.leading_words > 1));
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
        let call = self.builtin_call(self.command_patterns())?;
        self.at = self.end;
        Ok(StatementKind::Builtin(call))
    }

    /// How to parse what follows a keyword of the language itself.
    fn language_command(command: &str) -> Option<fn(&mut Self) -> Parsed<StatementKind>> {
        use StatementKind::{Const, EndFunction, Execute, Gosub, Goto, Read, Restore, Return, Sub};
        Some(match command {
            "Let" => Self::assignment,
            "Inc" | "Cat" => Self::increment,
            "Dim" => |parser| parser.declare(Storage::Global),
            "Local" => |parser| parser.declare(Storage::Local),
            "Static" => |parser| parser.declare(Storage::Static),
            "Const" => |parser| parser.filled_list(Self::constant).map(Const),
            "ReDim" => Self::redim,
            "GoTo" => |parser| parser.target().map(Goto),
            "GoSub" => |parser| parser.target().map(Gosub),
            "On" => Self::on,
            "Call" => |parser| parser.named_call(parser.at - 1).map(Sub),
            "Return" | "IReturn" | "End Sub" | "Exit Sub" => {
                |parser| parser.expect_end(UNEXPECTED_TEXT).map(|()| Return)
            }
            "End Function" | "Exit Function" => {
                |parser| parser.expect_end(UNEXPECTED_TEXT).map(|()| EndFunction)
            }
            "Read" => |parser| parser.filled_list(Self::only_variable).map(Read),
            "Restore" => |parser| parser.restore_point().map(Restore),
            "Print" => Self::print,
            "Input" => Self::input,
            "Execute" => |parser| parser.last_expression().map(Execute),
            _ => return None,
        })
    }

    fn assignment(&mut self) -> Parsed<StatementKind> {
        let variable = self.variable()?;
        if !self.eat("=") {
            return self.fail(INVALID_SYNTAX);
        }
        let value = self.expression()?;
        match self.kind(self.at) {
            None | Some(Kind::Comma | Kind::Close { .. }) => {
                Ok(StatementKind::Let(variable, value))
            }
            _ => self.fail(EXPRESSION_SYNTAX),
        }
    }

    /// A variable, after which the board looks no further.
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
        let preserve = !self.opens(self.at + 1) && self.eat("Preserve");
        Ok(StatementKind::Redim {
            preserve,
            arrays: self.filled_list(Self::only_variable)?,
        })
    }

    fn channel(&mut self) -> Parsed<Option<Expression>> {
        let channel = self.eat("#").then(|| self.expression()).transpose()?;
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
        let has_prompt = channel.is_none() && self.kind(self.at) == Some(Kind::Text);
        let prompt = has_prompt.then(|| self.expression()).transpose()?;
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

    /// One item of a DATA.
    pub fn data_item(&mut self, statement: StatementId) -> DataItem {
        let string = self.peek().filter(|first| first.kind == Kind::Text);
        let text = string.map_or_else(
            || self.written(self.at..self.end),
            |string| string.bytes.into(),
        );
        DataItem {
            statement,
            text,
            quoted: string.is_some(),
            value: self.last_expression(),
        }
    }
}

fn is_long_number(token: &[u8]) -> bool {
    token.len() > LINE_NUMBER_DIGITS && token.iter().all(u8::is_ascii_digit)
}
