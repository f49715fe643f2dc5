//! The trees of statements.

use crate::{
    BuiltinCall, Comparison, Expression, LoopId, Name, Operator, RoutineCall, RoutineId, Scalar,
    Span, StatementId, StructureId, SyntaxError, Variable,
};

/// One statement of the program's flat list. The next in the list runs after it, unless its kind
/// says otherwise.
#[derive(Clone, Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
    /// The command as the board's profile spells it: `Let`, `End Sub`, `Math`. It is empty for a
    /// call of a SUB.
    pub command: &'static str,
    /// Whether the board dispatches this as a statement, so that profiles and ON ERROR SKIP count
    /// it. These are not counted:
    ///
    /// - the test of an ELSEIF;
    /// - the jump of `IF … GOTO n` or `THEN n`;
    /// - the THEN part of a one-line IF that has an ELSE, and the jump that follows that part;
    /// - the declaration of the array that a FUNCTION returns;
    /// - the failure of a statement that has done part of its work.
    pub counted: bool,
    /// Whether it comes from the same text between colons as the statement before it, as the parts
    /// of a one-line IF do.
    pub continues: bool,
    /// The SUB or FUNCTION whose body holds it, END SUB included.
    pub routine: Option<RoutineId>,
    /// Where the statement starts in the program image.
    pub image_offset: u32,
}

impl Statement {
    pub fn is_rem(&self) -> bool {
        matches!(self.kind, StatementKind::Nothing) && self.command == "Rem"
    }
}

#[derive(Clone, Debug)]
pub enum StatementKind {
    /// A statement with no effect: REM, DATA, ENDIF or END SELECT. A `'` comment is not a statement
    /// at all.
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
    /// An IF of either form, or the test of an ELSEIF. If the condition is true, the next statement
    /// runs.
    If {
        condition: Expression,
        otherwise: StatementId,
    },
    /// A jump that the program's structure implies: ELSE, ELSEIF and CASE reached from above, EXIT,
    /// CONTINUE, and the step over a SUB, FUNCTION, CSUB, TYPE or DEFINEFONT block.
    Skip {
        to: StatementId,
        /// The FOR loops that the jump ends.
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
    /// NEXT steps the first of these loops that is running. If that one ends it steps the next, and
    /// so on. The loops are the FORs that this NEXT closes, in reverse order of the text.
    Next(Box<[LoopId]>),
    /// DO and WHILE.
    Do {
        test: Option<LoopTest>,
        /// The statement after the LOOP.
        exit: StatementId,
    },
    /// LOOP and WEND. The test is the statement's own, or a copy of the one on its DO.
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

/// Where a declared variable lives, which DIM, LOCAL or STATIC chooses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Global,
    Local,
    Static,
    /// The array that a FUNCTION returns, which its heading declares. It is a local.
    Result,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TypeName {
    Scalar(Scalar),
    Structure(StructureId),
}

/// One variable of a DIM, LOCAL or STATIC.
#[derive(Clone, Debug)]
pub struct Declaration {
    pub name: Name,
    /// The type comes from the suffix, AS or the word after DIM. The parser has checked that they
    /// agree.
    pub type_name: Option<TypeName>,
    /// Whether a type word gave the type, so that uses without a suffix need not match OPTION
    /// DEFAULT.
    pub implied: bool,
    /// The upper bounds of an array.
    pub bounds: Option<Box<[Expression]>>,
    pub length: Option<Expression>,
    pub initial: Initial,
    pub span: Span,
}

/// The initialiser of a declared variable.
#[derive(Clone, Debug)]
pub enum Initial {
    None,
    /// A single value. For an array, it sets the first element.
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

/// The destination of a GOTO, GOSUB or RESTORE.
#[derive(Clone, Debug)]
pub enum Target {
    Known(StatementId),
    /// An expression that gives a line number.
    Computed(Expression),
    /// A label or line number that the program lacks, or a gap in the list of an ON. The jump fails
    /// only if it is taken.
    Missing(SyntaxError),
}

/// Where RESTORE moves the position of the next READ to.
#[derive(Clone, Debug)]
pub enum RestorePoint {
    Start,
    /// A line number, or a label in quotes.
    Fixed(Target),
    /// If a variable of this name exists, it holds a line number or a label. Otherwise the name
    /// itself is the label.
    Named(Variable),
    /// An expression that gives a line number or a label.
    Computed(Expression),
}

#[derive(Clone, Debug)]
pub struct Select {
    pub selector: Expression,
    /// The arms are in the order of the text. Any after a CASE ELSE are left out.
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
    /// `IS > 1 AND x`: the selector is the left operand of the first operator, and each result is
    /// the left operand of the next. The last result is the test.
    Is(Box<[(Operator, Expression)]>),
    /// A CASE that does not parse fails when the search comes to it.
    Invalid(SyntaxError),
}

impl CaseTest {
    /// The test as comparisons of the selector with values, all of which must hold. A CASE IS that
    /// is not one comparison has no such form, and nor has a CASE that does not parse.
    pub fn comparisons(&self) -> Option<Vec<(Comparison, &Expression)>> {
        match self {
            Self::Value(value) => Some(vec![(Comparison::Equal, value)]),
            Self::Range(low, high) => Some(vec![
                (Comparison::GreaterOrEqual, low),
                (Comparison::LessOrEqual, high),
            ]),
            Self::Is(steps) => match &steps[..] {
                [(Operator::Compare(comparison), value)] => Some(vec![(*comparison, value)]),
                _ => None,
            },
            Self::Invalid(_) => None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct For {
    pub id: LoopId,
    pub variable: Variable,
    pub start: Expression,
    pub limit: Expression,
    pub step: Option<Expression>,
    /// The statement after the NEXT.
    pub exit: StatementId,
    /// The loops on the same variable that enclose this one or share its NEXT. Starting this loop
    /// ends them.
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
