use crate::{BuiltinId, Name, RoutineId, Span, StatementId};

/// The type that a suffix (`%`, `!`, `$`) or a type word gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    Int,
    Float,
    Text,
}

impl Scalar {
    pub fn of_suffix(suffix: u8) -> Option<Self> {
        [Self::Int, Self::Float, Self::Text]
            .into_iter()
            .find(|scalar| scalar.suffix() == suffix.into())
    }

    pub fn suffix(self) -> char {
        match self {
            Self::Int => '%',
            Self::Float => '!',
            Self::Text => '$',
        }
    }
}

#[derive(Clone, Debug)]
pub struct Expression {
    pub kind: ExpressionKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExpressionKind {
    Int(i64),
    Float(f64),
    /// The bytes between the quotes. OPTION ESCAPE is applied when the literal is evaluated.
    Text(Box<[u8]>),
    Variable(Box<Variable>),
    Unary(UnaryOperator, Box<Expression>),
    Binary(Operator, Box<[Expression; 2]>),
    /// `CHOICE(test, a, b)`, which evaluates only one of `a` and `b`.
    Choice(Box<[Expression; 3]>),
    Eval(Box<Expression>),
    Function(Box<RoutineCall>),
    Builtin(Box<BuiltinCall>),
}

/// Unary plus leaves no node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOperator {
    Negate,
    Not,
    Inv,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Power,
    Multiply,
    Divide,
    IntDivide,
    Mod,
    Add,
    Subtract,
    ShiftLeft,
    ShiftRight,
    Compare(Comparison),
    And,
    Or,
    Xor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

/// A variable, an element, a member or a whole array.
#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Name,
    pub suffix: Option<Scalar>,
    /// Empty for `a()`; `None` without brackets.
    pub indices: Option<Box<[Expression]>>,
    /// What follows the brackets, as in `a(1).b.c(2)`.
    pub members: Box<[Member]>,
    /// In a program that has a TYPE, `a.b` read as member `b` of `a`. It applies if `a` is a structure.
    pub as_members: Option<Box<Variable>>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Member {
    pub name: Name,
    pub indices: Option<Box<[Expression]>>,
}

#[derive(Clone, Debug)]
pub struct RoutineCall {
    pub callee: Callee,
    pub arguments: Box<[Passed]>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Callee {
    /// The parser has checked the routine's kind, its suffix and that the arguments are not too many.
    Known(RoutineId),
    /// CALL, with a string that names the routine.
    Named(Expression),
}

/// An argument of a SUB or FUNCTION.
#[derive(Clone, Debug)]
pub enum Passed {
    Omitted,
    /// Nothing but a variable, element or array, without brackets round it: it can go by reference.
    Variable(Variable),
    Value(Expression),
}

#[derive(Clone, Debug)]
pub struct BuiltinCall {
    pub builtin: BuiltinId,
    /// One for each parameter of the signature, in order, and one more for each repeat.
    pub arguments: Box<[Argument]>,
    pub span: Span,
}

/// An argument of a built-in. [`crate::Vocabulary`] tells which parameter gives which.
#[derive(Clone, Debug)]
pub enum Argument {
    Omitted,
    /// To be converted to the type, if one is given.
    Value(Expression, Option<Scalar>),
    /// A variable by reference, or a whole array.
    Variable(Variable),
    /// Which of a signature's alternatives was written, counting from 0.
    Word(Word),
    /// A name, not looked up.
    Name(Name),
    /// Where an interrupt goes.
    Handler(Handler),
    /// Source text, as written.
    Raw(Box<[u8]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Handler {
    /// Written as `0`.
    None,
    Routine(RoutineId),
    /// A label or line number. IRETURN ends it.
    Statement(StatementId),
}

/// The alternative of a signature's `{A|B}` that a program has written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word {
    pub index: u8,
    /// As the signature spells it.
    pub text: &'static str,
}
