//! Prepares programs against a small vocabulary, and writes their trees as short text to compare.

use hotline_syntax::{
    Argument, Arm, BuiltinCall, Callee, CaseTest, Declaration, Expression, ExpressionKind, Form,
    Initial, LoopId, LoopTest, Name, Operator, Passed, PrepareError, Print, PrintItem, Program,
    RestorePoint, RoutineCall, Source, Statement, StatementKind, Target, Variable, Vocabulary,
};

const COMMANDS: &[&str] = &[
    "END",
    "BOX x%, y%, width%, height% [, line%, colour%, fill%]",
    "OPEN name$ FOR {INPUT|OUTPUT|APPEND|RANDOM} AS #file%",
    "MID$(&text, start% [, count%]) = replacement$",
    "CLOSE #file%, ...",
    "ERASE ^name, ...",
    "ON ERROR SKIP [count%]",
    "ON KEY @handler",
    "ON KEY code%, @handler",
    "READ SAVE",
    "LINE x1%, y1%, x2%, y2%",
    "LINE INPUT ##file%, &text",
    "LINE INPUT [prompt$ {,|;}] &text",
    "OPTION ANGLE {DEGREES|RADIANS}",
    "OPTION CPUSPEED *setting",
    "TIMER = milliseconds!",
    "PIXEL x?, y?",
    "SORT values() [, order(), flags%]",
    "BLIT x%, y%",
    "BLIT CLOSE #buffer%",
    "QUIT [status%]",
];

const FUNCTIONS: &[&str] = &[
    "PI",
    "RND",
    "RND([ignored])",
    "LEN(text$)",
    "MAX(value!, ...)",
    "INSTR([start%,] text$, pattern$)",
    "RGB(red%, green%, blue%)",
    "RGB(~colour)",
    "MM.INFO(EXISTS FILE name$)",
    "MM.INFO(VERSION)",
    "@(x%, y%)",
    "EXTRA(value)",
];

pub fn vocabulary() -> Vocabulary {
    let commands = COMMANDS.iter().map(|&signature| (Form::Command, signature));
    let functions = FUNCTIONS
        .iter()
        .map(|&signature| (Form::Function, signature));
    Vocabulary::new(commands.chain(functions))
}

pub fn try_prepare(text: impl AsRef<[u8]>) -> Result<Program, PrepareError> {
    let program = Program::prepare(Source::from_text("test.bas", text), &vocabulary())?;
    program.image.verify().unwrap();
    let last = program.statements.last().unwrap();
    assert!(matches!(last.kind, StatementKind::Finish));
    Ok(program)
}

pub fn prepare(text: impl AsRef<[u8]>) -> Program {
    try_prepare(text).unwrap()
}

/// Returns the program's statements with ` | ` between them. `~` marks one that is not counted, and
/// `!` an error.
pub fn outline(text: impl AsRef<[u8]>) -> String {
    let program = prepare(text);
    Outline(&program).statements(&program.statements[..program.statements.len() - 1])
}

#[track_caller]
pub fn expect(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(outline(text), *expected, "for {text:?}");
    }
}

pub struct Outline<'a>(pub &'a Program);

fn join<T>(items: impl IntoIterator<Item = T>, show: impl Fn(T) -> String) -> String {
    items.into_iter().map(show).collect::<Vec<_>>().join(", ")
}

fn loops(ids: &[LoopId]) -> String {
    join(ids, |id| format!("L{}", id.0))
}

impl Outline<'_> {
    pub fn statements(&self, statements: &[Statement]) -> String {
        let show = |statement: &Statement| {
            let mark = if statement.counted { "" } else { "~" };
            let text = format!("{mark}{}", self.kind(&statement.kind));
            text.trim_end().to_owned()
        };
        statements.iter().map(show).collect::<Vec<_>>().join(" | ")
    }

    fn kind(&self, kind: &StatementKind) -> String {
        use StatementKind::{
            Builtin, Declare, Do, For, Gosub, Goto, If, Inc, Input, Invalid, Let, Loop, Next, On,
            Print, Read, Restore, Select, Skip, Sub,
        };
        match kind {
            Invalid(error) => format!("!{}", error.message),
            Let(variable, value) => {
                format!("{} := {}", self.variable(variable), self.expression(value))
            }
            Inc(variable, step) => format!("inc {} {}", self.variable(variable), self.all(step)),
            Declare(storage, all) => {
                format!("{storage:?} {}", join(all, |one| self.declaration(one)))
            }
            If {
                condition,
                otherwise,
            } => format!("if {} else {}", self.expression(condition), otherwise.0),
            Skip { to, closes } => format!("skip {} {}", to.0, loops(closes)),
            Goto(target) => format!("goto {}", self.target(target)),
            Gosub(target) => format!("gosub {}", self.target(target)),
            On { targets, gosub, .. } => {
                format!("on {gosub} {}", join(targets, |one| self.target(one)))
            }
            Select(select) => {
                let arms = join(&select.arms, |arm| self.arm(arm));
                format!("select {arms} else {}", select.otherwise.0)
            }
            For(head) => format!(
                "for L{} exit {} {}",
                head.id.0,
                head.exit.0,
                loops(&head.replaces)
            ),
            Next(ended) => format!("next {}", loops(ended)),
            Do { test, exit } => format!("do exit {} {}", exit.0, self.test(test)),
            Loop { test, body } => format!("loop {} {}", body.0, self.test(test)),
            Sub(call) => self.routine(call),
            Read(variables) => format!("read {}", join(variables, |one| self.variable(one))),
            Restore(RestorePoint::Fixed(target)) => format!("restore {}", self.target(target)),
            Restore(RestorePoint::Named(variable)) => {
                format!("restore {}", self.variable(variable))
            }
            Print(print) => self.print(print),
            Input(input) => {
                format!(
                    "input [{}] [{}] {}",
                    self.all(&input.channel),
                    self.all(&input.prompt),
                    input.asks
                )
            }
            Builtin(call) => self.builtin(call),
            other => format!("{other:?}")
                .chars()
                .take_while(char::is_ascii_alphabetic)
                .collect(),
        }
    }

    fn print(&self, print: &Print) -> String {
        let items = join(&print.items, |item| match item {
            PrintItem::Value(value) => self.expression(value),
            PrintItem::Tab => "tab".into(),
        });
        let channel = join(&print.channel, |channel| {
            format!("#{}", self.expression(channel))
        });
        let ending = if print.ends_line { "" } else { ";" };
        format!("print{channel} {items}{ending}")
    }

    fn declaration(&self, one: &Declaration) -> String {
        let mut text = self.name(one.name);
        if let Some(bounds) = &one.bounds {
            text += &format!("({})", self.all(bounds));
        }
        if let Some(length) = &one.length {
            text += &format!(" length {}", self.expression(length));
        }
        if let Some(type_name) = one.type_name {
            text += &format!(" {type_name:?}");
        }
        match &one.initial {
            Initial::None => text,
            Initial::One(value) => format!("{text} = {}", self.expression(value)),
            Initial::List(values) => format!("{text} = [{}]", self.all(values)),
        }
    }

    fn arm(&self, arm: &Arm) -> String {
        let test = match &arm.test {
            CaseTest::Value(value) => self.expression(value),
            CaseTest::Range(low, high) => {
                format!("{}..{}", self.expression(low), self.expression(high))
            }
            CaseTest::Is(steps) => format!("is[{}]", self.all(steps.iter().map(|step| &step.1))),
            CaseTest::Invalid(error) => format!("!{}", error.message),
        };
        format!("{test}>{}", arm.body.0)
    }

    fn test(&self, test: &Option<LoopTest>) -> String {
        join(test, |test| {
            let keyword = if test.until { "until" } else { "while" };
            format!("{keyword} {}", self.expression(&test.condition))
        })
    }

    fn target(&self, target: &Target) -> String {
        match target {
            Target::Known(id) => id.0.to_string(),
            Target::Computed(line) => self.expression(line),
            Target::Missing(error) => format!("!{}", error.message),
        }
    }

    fn all<'e>(&self, expressions: impl IntoIterator<Item = &'e Expression>) -> String {
        join(expressions, |one| self.expression(one))
    }

    pub fn expression(&self, expression: &Expression) -> String {
        match &expression.kind {
            ExpressionKind::Int(value) => value.to_string(),
            ExpressionKind::Float(value) => format!("{value:?}"),
            ExpressionKind::Text(text) => format!("'{}'", text.escape_ascii()),
            ExpressionKind::Variable(variable) => self.variable(variable),
            ExpressionKind::Unary(operator, operand) => {
                format!("{operator:?}[{}]", self.expression(operand))
            }
            ExpressionKind::Binary(Operator::Compare(how), operands) => {
                format!("{how:?}[{}]", self.all(&**operands))
            }
            ExpressionKind::Binary(operator, operands) => {
                format!("{operator:?}[{}]", self.all(&**operands))
            }
            ExpressionKind::Choice(operands) => format!("choice[{}]", self.all(&**operands)),
            ExpressionKind::Eval(text) => format!("eval[{}]", self.expression(text)),
            ExpressionKind::Function(call) => self.routine(call),
            ExpressionKind::Builtin(call) => self.builtin(call),
        }
    }

    fn name(&self, name: Name) -> String {
        self.0.names.text(name).to_lowercase()
    }

    fn variable(&self, variable: &Variable) -> String {
        let brackets = |indices: &Option<Box<[Expression]>>| {
            join(indices, |all| format!("({})", self.all(all)))
        };
        let mut text = self.name(variable.name);
        if let Some(suffix) = variable.suffix {
            text.push(suffix.suffix());
        }
        text += &brackets(&variable.indices);
        for member in &variable.members {
            text += &format!("/{}{}", self.name(member.name), brackets(&member.indices));
        }
        if let Some(other) = &variable.as_members {
            text += &format!(" or {}", self.variable(other));
        }
        text
    }

    fn routine(&self, call: &RoutineCall) -> String {
        let callee = match &call.callee {
            Callee::Known(id) => self.0.routine(*id).spelling.clone(),
            Callee::Named(name) => self.expression(name),
        };
        let arguments = join(&call.arguments, |argument| match argument {
            Passed::Omitted => "_".into(),
            Passed::Variable(variable) => format!("&{}", self.variable(variable)),
            Passed::Value(value) => self.expression(value),
        });
        format!("call {callee}[{arguments}]")
    }

    fn builtin(&self, call: &BuiltinCall) -> String {
        let arguments = join(&call.arguments, |argument| match argument {
            Argument::Omitted => "_".into(),
            Argument::Value(value, _) => self.expression(value),
            Argument::Variable(variable) => format!("&{}", self.variable(variable)),
            Argument::FirstElement(variable) => format!("from {}", self.variable(variable)),
            Argument::Word(word) => format!("word {}", word.index),
            Argument::Name(name) => format!("^{}", self.name(*name)),
            Argument::Handler(handler) => format!("{handler:?}"),
            Argument::Raw(text) => format!("<{}>", text.escape_ascii()),
        });
        format!("{}[{arguments}]", vocabulary().title(call.builtin))
    }
}
