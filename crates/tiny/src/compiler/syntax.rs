//! Parses each line once, by the grammar that the built-in interpreter follows in IL.
//!
//! Nothing here reports an error: a statement that does not parse is left to the machine.

use crate::machine::services::{self, POKE};
use crate::storage::Variable;
use crate::text::{CR, Position, Scan};
use hotline_ir::{Binary, Condition};
use hotline_memory::{Address, Memory};

pub enum Expression {
    /// A literal, which has not been wrapped to the run's width yet.
    Number(i64),
    Variable(Variable),
    Abs(Box<Expression>),
    Binary(Binary, Box<[Expression; 2]>),
    /// USR with one to three arguments. As in the IL, `@` and most functions are services too.
    Service(Vec<Expression>),
}

/// A place from which the machine can take over: an IL label, and how far the text has been read.
#[derive(Clone, Copy)]
pub struct Resume {
    pub label: &'static str,
    pub pointer: Address,
}

/// One item of a statement that takes a list. It has no effect until nothing in it can fail.
pub enum Action {
    Assign(Variable, Expression),
    /// Calls a service for its effect.
    Perform(Expression),
    PrintNumber(Expression),
    /// Prints the string at this address, which is just after the opening quote.
    PrintString(Address),
    PrintZone,
    PrintNewline,
}

pub struct For {
    pub variable: Variable,
    pub first: Expression,
    pub limit: Expression,
    pub step: Expression,
}

pub struct If {
    pub left: Expression,
    pub condition: Condition,
    pub right: Expression,
    /// The line number after THEN. Without one, the condition guards the next statement.
    pub target: Option<Expression>,
}

pub enum Kind {
    /// The actions run in order. Each has the place at which the machine would resume it.
    Actions(Vec<(Resume, Action)>),
    If(If),
    Goto(Expression),
    Gosub(Expression),
    Return,
    For(For),
    Next(Variable),
    /// Only the machine runs INPUT, the commands, and whatever does not parse.
    MachineOnly,
}

pub struct Statement {
    pub start: Position,
    /// The position after the statement and its colon.
    pub end: Position,
    pub kind: Kind,
}

impl Statement {
    pub fn is_computed_jump(&self) -> bool {
        match &self.kind {
            Kind::Goto(target) | Kind::Gosub(target) => !matches!(target, Expression::Number(_)),
            _ => false,
        }
    }

    pub fn resume(&self) -> Resume {
        Resume {
            label: "STMT",
            pointer: self.start.at,
        }
    }
}

/// Appends the statements of `line`, up to the first that only the machine can run.
pub fn parse_line(memory: &Memory, line: Position, statements: &mut Vec<Statement>) {
    let mut parser = Parser {
        memory,
        at: line.at,
    };
    let mut start = line;
    loop {
        let kind = parser.statement().unwrap_or(Kind::MachineOnly);
        let end = line.moved_to(parser.at);
        let is_last = match kind {
            Kind::MachineOnly => true,
            Kind::If(If { target: None, .. }) => false,
            _ => parser.is_at_end(),
        };
        statements.push(Statement { start, end, kind });
        if is_last {
            return;
        }
        start = line.moved_to(memory.skip_blanks(end.at));
    }
}

struct Parser<'a> {
    memory: &'a Memory,
    at: Address,
}

fn service<const N: usize>(number: i32, arguments: [Expression; N]) -> Expression {
    let mut all = vec![Expression::Number(number.into())];
    all.extend(arguments);
    Expression::Service(all)
}

fn binary(operator: Binary, a: Expression, b: Expression) -> Expression {
    Expression::Binary(operator, Box::new([a, b]))
}

fn negated(value: Expression) -> Expression {
    binary(Binary::Subtract, Expression::Number(0), value)
}

impl Parser<'_> {
    fn expect(&mut self, word: &str) -> Option<()> {
        self.at = self.memory.after_word(self.at, word)?;
        Some(())
    }

    fn eat(&mut self, word: &str) -> bool {
        self.expect(word).is_some()
    }

    fn eat_one_of<T: Copy>(&mut self, choices: &[(&str, T)]) -> Option<T> {
        choices
            .iter()
            .find(|(word, _)| self.eat(word))
            .map(|&(_, choice)| choice)
    }

    fn is_at_end(&self) -> bool {
        self.memory.byte(self.memory.skip_blanks(self.at)) == CR
    }

    fn eat_separator(&mut self) -> bool {
        self.is_at_end() || self.eat(":")
    }

    fn resume(&self, label: &'static str) -> Resume {
        Resume {
            label,
            pointer: self.at,
        }
    }

    fn variable(&mut self) -> Option<Variable> {
        let (variable, after) = self.memory.variable(self.at)?;
        self.at = after;
        Some(variable)
    }

    fn number(&mut self) -> Option<Expression> {
        let (number, after) = self.memory.number(self.at)?;
        self.at = after;
        Some(Expression::Number(number))
    }

    fn statement(&mut self) -> Option<Kind> {
        if self.eat("IF") {
            return self.condition();
        }
        if self.eat("PRINT") || self.eat("PR") || self.eat("?") {
            return self.print();
        }
        let kind = self.simple_statement()?;
        self.eat_separator().then_some(kind)
    }

    fn simple_statement(&mut self) -> Option<Kind> {
        let resume = self.resume("STMT");
        Some(if self.eat("REM") {
            self.at = self.memory.find(self.at, CR);
            Kind::Actions(Vec::new())
        } else if self.eat("GOTO") {
            Kind::Goto(self.expression()?)
        } else if self.eat("GOSUB") {
            Kind::Gosub(self.expression()?)
        } else if self.eat("RETURN") {
            Kind::Return
        } else if self.eat("FOR") {
            Kind::For(self.for_loop()?)
        } else if self.eat("NEXT") {
            Kind::Next(self.variable()?)
        } else if self.eat("POKE") {
            let arguments = [self.expression()?, self.expression_after(",")?];
            Kind::Actions(vec![(resume, Action::Perform(service(POKE, arguments)))])
        } else if self.eat("PUSH") {
            self.list("PUSHONE", |it| {
                Some(Action::Perform(service(services::PUSH, [it.expression()?])))
            })?
        } else if self.eat("POP") {
            self.list("POPONE", |it| {
                Some(Action::Assign(it.variable()?, service(services::POP, [])))
            })?
        } else {
            // The other keywords fail here, since no "=" follows their first letter.
            self.eat("LET");
            self.list("ASSIGN", Self::assignment)?
        })
    }

    /// Parses items with commas between them. The machine can resume each one at the IL's `label`.
    fn list(&mut self, label: &'static str, item: fn(&mut Self) -> Option<Action>) -> Option<Kind> {
        let mut actions = vec![(self.resume(label), item(self)?)];
        while self.eat(",") {
            actions.push((self.resume(label), item(self)?));
        }
        Some(Kind::Actions(actions))
    }

    fn assignment(&mut self) -> Option<Action> {
        if let Some(variable) = self.variable() {
            return Some(Action::Assign(variable, self.expression_after("=")?));
        }
        self.expect("@")?;
        let index = self.group()?;
        let value = self.expression_after("=")?;
        let store = service(services::SET_ELEMENT, [index, value]);
        Some(Action::Perform(store))
    }

    fn print(&mut self) -> Option<Kind> {
        let mut actions = Vec::new();
        while !self.eat_separator() {
            let resume = self.resume("ITEM");
            actions.push((resume, self.print_item()?));
            if self.eat(",") {
                actions.push((resume, Action::PrintZone));
            } else if !self.eat(";") {
                actions.push((resume, Action::PrintNewline));
                return self.eat_separator().then_some(Kind::Actions(actions));
            }
        }
        if actions.is_empty() {
            actions.push((self.resume("ITEM"), Action::PrintNewline));
        }
        Some(Kind::Actions(actions))
    }

    fn print_item(&mut self) -> Option<Action> {
        if !self.eat("\"") {
            return self.expression().map(Action::PrintNumber);
        }
        let text = self.at;
        self.at = self.memory.find(text, b'"');
        self.expect("\"")?;
        Some(Action::PrintString(text))
    }

    fn condition(&mut self) -> Option<Kind> {
        use Condition::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
        const RELATIONS: [(&str, Condition); 7] = [
            ("=", Equal),
            ("<=", LessOrEqual),
            ("<>", NotEqual),
            ("<", Less),
            (">=", GreaterOrEqual),
            ("><", NotEqual),
            (">", Greater),
        ];
        let left = self.expression()?;
        // `IF x THEN` means `IF x <> 0 THEN`.
        let mut condition = NotEqual;
        let mut right = Expression::Number(0);
        if !self.eat("THEN") {
            condition = self.eat_one_of(&RELATIONS)?;
            right = self.expression()?;
            self.eat("THEN");
        }
        let target = self.number();
        if target.is_some() && !self.eat_separator() {
            return None;
        }
        Some(Kind::If(If {
            left,
            condition,
            right,
            target,
        }))
    }

    fn for_loop(&mut self) -> Option<For> {
        let variable = self.variable()?;
        let first = self.expression_after("=")?;
        let limit = self.expression_after("TO")?;
        let step = if self.eat("STEP") {
            self.expression()?
        } else {
            Expression::Number(1)
        };
        Some(For {
            variable,
            first,
            limit,
            step,
        })
    }

    fn expression_after(&mut self, word: &str) -> Option<Expression> {
        self.expect(word)?;
        self.expression()
    }

    fn expression(&mut self) -> Option<Expression> {
        const SIGNS: [(&str, Binary); 2] = [("+", Binary::Add), ("-", Binary::Subtract)];
        let sign = self.eat_one_of(&SIGNS);
        let mut sum = if sign == Some(Binary::Subtract) {
            negated(self.term()?)
        } else {
            self.term()?
        };
        while let Some(operator) = self.eat_one_of(&SIGNS) {
            sum = binary(operator, sum, self.term()?);
        }
        Some(sum)
    }

    fn term(&mut self) -> Option<Expression> {
        const OPERATORS: [(&str, Binary); 3] = [
            ("*", Binary::Multiply),
            ("/", Binary::Divide),
            ("%", Binary::Remainder),
        ];
        let mut product = self.factor()?;
        while let Some(operator) = self.eat_one_of(&OPERATORS) {
            product = binary(operator, product, self.factor()?);
        }
        Some(product)
    }

    fn factor(&mut self) -> Option<Expression> {
        const FUNCTIONS: [(&str, i32); 3] = [
            ("PEEK", services::PEEK),
            ("RND", services::RANDOM),
            ("@", services::GET_ELEMENT),
        ];
        Some(if let Some(number) = self.number() {
            number
        } else if self.eat("USR") {
            self.usr()?
        } else if let Some(number) = self.eat_one_of(&FUNCTIONS) {
            service(number, [self.group()?])
        } else if self.eat("ABS") {
            Expression::Abs(Box::new(self.group()?))
        } else if self.eat("FREE") {
            let core_end = service(services::CORE_END, []);
            let program_end = service(services::PROGRAM_END, []);
            binary(Binary::Subtract, core_end, program_end)
        } else if let Some(variable) = self.variable() {
            Expression::Variable(variable)
        } else if self.eat("-") {
            negated(self.factor()?)
        } else {
            self.group()?
        })
    }

    fn usr(&mut self) -> Option<Expression> {
        let mut arguments = vec![self.expression_after("(")?];
        while arguments.len() < 3 && self.eat(",") {
            arguments.push(self.expression()?);
        }
        self.expect(")")?;
        Some(Expression::Service(arguments))
    }

    /// Parses an expression in parentheses.
    fn group(&mut self) -> Option<Expression> {
        let inside = self.expression_after("(")?;
        self.expect(")")?;
        Some(inside)
    }
}
