//! The trees of expressions, variables and calls.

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

/// A prefix operator. Unary plus leaves no node in the tree.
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
    /// The indices are empty for `a()`, and `None` if there are no brackets.
    pub indices: Option<Box<[Expression]>>,
    /// The members that follow the brackets, as in `a(1).b.c(2)`.
    pub members: Box<[Member]>,
    /// In a program that has a TYPE, `a.b` can also mean member `b` of `a`. This is that second
    /// reading, which applies if `a` is a structure.
    pub as_members: Option<Box<Variable>>,
    pub span: Span,
}

impl Variable {
    /// Whether it is one element of an array, and not a member of that.
    pub fn is_element(&self) -> bool {
        let has_indices = self
            .indices
            .as_ref()
            .is_some_and(|indices| !indices.is_empty());
        has_indices && self.members.is_empty()
    }

    /// Whether it ends in a pair of empty brackets.
    #[inline]
    pub fn is_whole_array(&self) -> bool {
        let last = self.members.last();
        let indices = last.map_or(&self.indices, |member| &member.indices);
        indices.as_ref().is_some_and(|indices| indices.is_empty())
    }
}

/// One `.name` or `.name(indices)` in the path to a structure's member.
#[derive(Clone, Debug)]
pub struct Member {
    pub name: Name,
    pub indices: Option<Box<[Expression]>>,
}

/// A call of one of the program's own SUBs or FUNCTIONs.
#[derive(Clone, Debug)]
pub struct RoutineCall {
    pub callee: Callee,
    pub arguments: Box<[Passed]>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Callee {
    /// The parser has checked the routine's kind, its suffix, and that there are not too many
    /// arguments.
    Known(RoutineId),
    /// The string with which CALL names the routine at run time.
    Named(Expression),
}

/// An argument of a SUB or FUNCTION.
#[derive(Clone, Debug)]
pub enum Passed {
    Omitted,
    /// A lone variable, element or array that is not in brackets. It can be passed by reference.
    Variable(Variable),
    Value(Expression),
}

#[derive(Clone, Debug)]
pub struct BuiltinCall {
    pub builtin: BuiltinId,
    /// There is one argument for each parameter of the signature, in order, and one more for each
    /// repetition.
    pub arguments: Box<[Argument]>,
    pub span: Span,
}

/// An argument of a built-in. [`crate::Vocabulary`] lists which kind of parameter gives which
/// variant.
#[derive(Clone, Debug)]
pub enum Argument {
    Omitted,
    /// An expression, and the type to convert it to if the signature gives one.
    Value(Expression, Option<Scalar>),
    /// A variable by reference, or a whole array.
    Variable(Variable),
    /// An element where a whole array is wanted. If it is the first, it stands for its array.
    FirstElement(Variable),
    /// Which of a signature's alternatives was written, counting from 0.
    Word(Word),
    /// A name that the parser has not looked up.
    Name(Name),
    /// The code that an interrupt runs.
    Handler(Handler),
    /// Source text, as written.
    Raw(Box<[u8]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Handler {
    /// The program wrote `0`, which means no handler.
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
