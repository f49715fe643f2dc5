use crate::{
    BuiltinCall, Expression, Name, Operator, RoutineCall, RoutineId, Scalar, Span, StructureId,
    Variable,
};

/// A statement's place in [`Program::statements`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct StatementId(pub u32);

impl StatementId {
    #[inline]
    pub fn next(self) -> Self {
        Self(self.0 + 1)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Unless its kind says otherwise, a statement is followed by the next in the list.
#[derive(Clone, Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
    /// The command as the board's profile spells it: `Let`, `End Sub`, `Math`. Empty for a call of a SUB.
    pub command: &'static str,
    /// Whether the board dispatches this as a statement, so that profiles and ON ERROR SKIP count it.
    /// It does not for the test of an ELSEIF, the jump of `IF … GOTO n` or `THEN n`, the THEN part of a
    /// one-line IF that has an ELSE, the jump that follows that part, and the failure of a statement that
    /// has done part of its work.
    pub counted: bool,
    /// Whether it comes from the same text between colons as the statement before it, as the parts of a
    /// one-line IF do.
    pub continues: bool,
    /// The SUB or FUNCTION whose body holds it, END SUB included.
    pub routine: Option<RoutineId>,
    /// Where the statement starts in the program image.
    pub image_offset: u32,
}

#[derive(Clone, Debug)]
pub enum StatementKind {
    /// REM, DATA, ENDIF, END SELECT. A `'` comment is no statement at all.
    Nothing,
    /// Text that does not parse, or a block without its end. It fails when it is reached.
    Invalid(SyntaxError),
    /// The end of the program's text.
    Finish,
    Let(Variable, Expression),
    /// INC and CAT.
    Inc(Variable, Option<Expression>),
    /// DIM, LOCAL and STATIC.
    Declare(Storage, Box<[Declaration]>),
    Const(Box<[Constant]>),
    Redim {
        preserve: bool,
        arrays: Box<[Variable]>,
    },
    /// Every IF and the test of an ELSEIF. If true, the next statement follows.
    If {
        condition: Expression,
        otherwise: StatementId,
    },
    /// A jump that the program's structure implies: ELSE, ELSEIF and CASE reached from above, EXIT,
    /// CONTINUE, and the step over a SUB, FUNCTION, CSUB, TYPE or DEFINEFONT block.
    Skip {
        to: StatementId,
        /// The FOR loops that it ends.
        closes: Box<[LoopId]>,
    },
    Goto(Target),
    Gosub(Target),
    /// `ON n GOTO` and `ON n GOSUB`.
    On {
        selector: Expression,
        targets: Box<[Target]>,
        gosub: bool,
    },
    Select(Box<Select>),
    For(Box<For>),
    /// Steps the first of these loops that is running; if that one ends, the next, and so on. They are
    /// the FORs that found this NEXT as their end, the last in the text first.
    Next(Box<[LoopId]>),
    /// DO and WHILE.
    Do {
        test: Option<LoopTest>,
        /// The statement after the LOOP.
        exit: StatementId,
    },
    /// LOOP and WEND, with its own test or a copy of its DO's.
    Loop {
        test: Option<LoopTest>,
        /// The statement after the DO.
        body: StatementId,
    },
    Sub(RoutineCall),
    /// RETURN, IRETURN, END SUB and EXIT SUB.
    Return,
    /// END FUNCTION and EXIT FUNCTION.
    EndFunction,
    Read(Box<[Variable]>),
    Restore(RestorePoint),
    Print(Box<Print>),
    Input(Box<Input>),
    Execute(Expression),
    Builtin(BuiltinCall),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    /// The firmware's message.
    pub message: String,
    pub span: Span,
    pub cause: Cause,
}

/// The kind of a mistake, which the firmware's message does not always tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Syntax,
    ArgumentCount,
    /// A block without its end, or a part of one without the block.
    Block,
    /// A FOR that has no NEXT.
    MissingNext,
    /// An EXIT or CONTINUE that is in no loop of its kind.
    OutsideLoop,
    /// A heading that defines nothing, such as one that does not parse or that follows THEN.
    InvalidHeading,
    /// A label or line number that the program lacks.
    MissingPlace,
    UnknownCommand,
    /// A keyword or sub-command that the vocabulary lacks.
    Unsupported,
}

impl SyntaxError {
    const UNSUPPORTED: &str = " is not supported";

    pub(crate) fn new(message: impl Into<String>, span: Span) -> Self {
        Self {
            message: message.into(),
            span,
            cause: Cause::Syntax,
        }
    }

    pub(crate) fn because(self, cause: Cause) -> Self {
        Self { cause, ..self }
    }

    pub(crate) fn unsupported(what: &str, span: Span) -> Self {
        Self::new(format!("{what}{}", Self::UNSUPPORTED), span).because(Cause::Unsupported)
    }

    /// The keyword or sub-command, if the error is that the vocabulary lacks one.
    pub fn unsupported_words(&self) -> Option<&str> {
        if self.cause != Cause::Unsupported {
            return None;
        }
        // `Self::unsupported` starts the message with the words.
        let length = self.message.len().checked_sub(Self::UNSUPPORTED.len())?;
        self.message.get(..length)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Global,
    Local,
    Static,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TypeName {
    Scalar(Scalar),
    Structure(StructureId),
}

#[derive(Clone, Debug)]
pub struct Declaration {
    pub name: Name,
    /// From the suffix, AS or the word after DIM. The parser has checked that they agree.
    pub type_name: Option<TypeName>,
    /// Whether a type word gave the type, so that uses without a suffix need not match OPTION DEFAULT.
    pub implied: bool,
    /// The upper bounds of an array.
    pub bounds: Option<Box<[Expression]>>,
    pub length: Option<Expression>,
    pub initial: Initial,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Initial {
    None,
    /// Of an array, this sets the first element.
    One(Expression),
    /// The bracketed list of an array or a structure.
    List(Box<[Expression]>),
}

#[derive(Clone, Debug)]
pub struct Constant {
    pub name: Name,
    pub suffix: Option<Scalar>,
    pub value: Expression,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Target {
    Known(StatementId),
    /// An expression that gives a line number.
    Computed(Expression),
    /// A label or line number that the program lacks. It fails only if it is taken.
    Missing(SyntaxError),
}

#[derive(Clone, Debug)]
pub enum RestorePoint {
    Start,
    /// A line number, or a label in quotes.
    Fixed(Target),
    /// A variable that holds a line number or a label if there is one of this name, else that label.
    Named(Variable),
    /// Gives a line number or a label.
    Computed(Expression),
}

#[derive(Clone, Debug)]
pub struct Select {
    pub selector: Expression,
    /// In the order of the text, up to any CASE ELSE.
    pub arms: Box<[Arm]>,
    /// The statement after CASE ELSE, or after END SELECT.
    pub otherwise: StatementId,
}

/// One of the comma-separated tests of a CASE.
#[derive(Clone, Debug)]
pub struct Arm {
    pub test: CaseTest,
    /// The statement after the CASE.
    pub body: StatementId,
}

#[derive(Clone, Debug)]
pub enum CaseTest {
    Value(Expression),
    Range(Expression, Expression),
    /// `IS > 1 AND x`: the selector is the left operand of the first operator, and each result is the
    /// left operand of the next. The last result is the test.
    Is(Box<[(Operator, Expression)]>),
    /// A CASE that does not parse fails when the search comes to it.
    Invalid(SyntaxError),
}

/// A FOR's place in [`Program::loops`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LoopId(pub u32);

#[derive(Clone, Debug)]
pub struct For {
    pub id: LoopId,
    pub variable: Variable,
    pub start: Expression,
    pub limit: Expression,
    pub step: Option<Expression>,
    /// The statement after the NEXT.
    pub exit: StatementId,
    /// Loops on the same variable that enclose this one or share its NEXT. Starting this one ends them.
    pub replaces: Box<[LoopId]>,
}

#[derive(Clone, Debug)]
pub struct LoopTest {
    pub condition: Expression,
    pub until: bool,
}

#[derive(Clone, Debug)]
pub struct Print {
    pub channel: Option<Expression>,
    pub items: Box<[PrintItem]>,
    pub ends_line: bool,
}

#[derive(Clone, Debug)]
pub enum PrintItem {
    Value(Expression),
    /// A comma.
    Tab,
}

#[derive(Clone, Debug)]
pub struct Input {
    pub channel: Option<Expression>,
    pub prompt: Option<Expression>,
    /// Whether `? ` is shown.
    pub asks: bool,
    pub variables: Box<[Variable]>,
}
