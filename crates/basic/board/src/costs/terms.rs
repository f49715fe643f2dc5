//! The things that the firmware spends time on, each of which has a weight in cycles.

macro_rules! terms {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        /// Something that the firmware spends time on. The tables of weights use these names.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Term {
            $($(#[$doc])* $name,)*
        }

        impl Term {
            pub const ALL: &[Self] = &[$(Self::$name,)*];

            pub fn name(self) -> &'static str {
                [$(stringify!($name),)*][self as usize]
            }
        }
    };
}

#[rustfmt::skip]
terms! {
    // Lines and text.
    Line, EmptyLine, IndentByte, StatementByte, TrailingComment,
    /// A statement that is passed in the search for a NEXT, a LOOP, a CASE or an END SELECT.
    ScannedStatement,
    /// A byte of text that is cut into arguments, outside its brackets and quotes.
    SplitByte, SplitInnerByte, SplitGroup,
    /// A byte between the brackets of an array or a function, once for each depth.
    ListByte, Space, Bracket,

    // Literals and names.
    IntLiteral, FloatLiteral, Digit, Exponent, ExponentStep, BasedLiteral, BasedDigit,
    TextLiteral, TextLiteralByte,
    Variable, NameByte, TargetNameByte, LocalVariable, GlobalInRoutine, Member,
    /// A global that is passed in the search for another, because it has taken that one's slot.
    OtherGlobal,
    Array, Index, FloatIndex,
    /// One of the program's routines, with which the name of an array is compared.
    RoutinePassedByArray,

    // Operators.
    Operator, Unary, IntMultiply, IntDivide, IntPower, FloatAdd, FloatMultiply, FloatDivide,
    FloatCompare, FloatPower, FloatWholePower, ToFloat, ToInt, RoundedStore,
    Join, JoinedByte, TextCompare, ComparedByte, Choice, Eval,

    // Statements.
    Let, LetText, Inc, IncStep, Rem, Data,
    /// A statement of a kind that the trace cache serves, which it looked up and left.
    Rejected,
    /// A local in a replayed statement, which is looked for again after each call and return.
    ReboundLocal,
    /// A slot of the table of locals that is passed in that search.
    ReboundSlot,
    Condition, If, BlockIf, ElseIf, LineElse, ElseExit, EndIf, ThenNumber, IfGoto,
    Select, CaseTest, CaseRange, CaseIs, CaseExit, EndSelect,
    For, ForStep, FloatFor, Next, FloatNext, Exit,
    Do, Loop,
    /// The start of a DO whose test compares a variable with a literal.
    FastDo, FastDoWithoutSuffix, FastLoop,
    /// The start of a DO with any other test.
    SlowDo,
    Goto, Gosub, On, Jump, JumpToNumber, LineBeforeLabel, LineBeforeNumber, NumberBeforeNumber,
    Restore, Read, ReadItem, ReadFloat,
    Print, PrintInt, PrintFloat, PrintText, PrintedByte, PrintedDigit,

    // Calls and declarations.
    CallSub, CallFunction, CallByName, CallNameByte, RoutinePassedByCall,
    Argument, CopiedArgument, ByVal, TypeWord,
    Declare, LeadingType, Static, Initialiser, NewVariable, NewNameByte, NewText, NewArray, NewArrayByte,
    RoutinePassedByNewName,

    // Built-ins.
    Pi, Abs, AbsOfFloat, Sgn, SgnOfFloat, Int, Fix, Cint, Sqr, Exp, Log, Sin, Cos,
    Tan, Atn, Asin, Acos, Atan2, Deg, Rad, MaxOrMin, Rnd, RndWithBrackets, Randomize, Timer, Pause,
    Len, Asc, Chr, LeftOrRight, LeftByte, RightByte, Mid, MidByte, ReplaceMiddle, Recase,
    RecasedByte, SpaceString, RepeatedString, RepeatedByte, Str, StrOfFloat, StrByte, Val, InBase,
    InBaseByte, Instr, InstrByte, Field, Format, Time, Date, Inkey, Rgb, RgbName, Bound,
    ScreenSize, Bit, Byte, PeekVar, PokeVar, Erase, OnErrorSkip, ArraySet, SetElement,
    ScaledElement,

    // Drawing commands, apart from what they draw.
    DrawPixel, DrawLine, DrawBox, DrawCircle, DrawTriangle, DrawText, MoveCursor, Cls,
    ReadPixel, Blit, Framebuffer,

    // What is drawn, into memory or onto an LCD.
    LcdByte, LcdRectangle, FilledRectangle, FilledRow, WideRow, FilledPixel, Dot, LineStep,
    CircleStep, PolygonRow, Glyph, GlyphPixel, LcdGlyph, LcdGlyphPixel, BlockPixel, LcdBlockPixel,
    LcdAreaPixel, MovedPixel, CopiedPixel, MergedPixel,

    // A CSUB's own instructions, and the firmware's routines that it calls.
    CSubCycle, CSubCall, CSubByte, CSubAdd, CSubMultiply, CSubDivide, CSubCompare, CSubConvert,
    CSubRoot, CSubTrigonometry, CSubPower, CSubSingle, CSubSingleFunction,

    /// The start of a note, which fills a buffer of sound at once.
    PlaySample,

    // Work on whole arrays, for each element.
    MathFunction, AddedElement, PairedElement, SummedElement, ComparedElement, DotElement,
    RotatedElement, WindowedElement, ClampedElement, AssignedElement, CopiedWord,
    /// One of the n squared pairs of the elements that SORT is given.
    SortedPair,

    // Where names are stored as symbols.
    /// A variable that is found by its symbol. [`Self::Variable`] is one that is found by its name.
    Symbol,
    /// A name that is spelt out, because its command or function does not read symbols.
    SpeltName, SpeltLetter,
    /// A routine, a label or a line number that is found in the index, and not by a symbol.
    IndexSearch,
    /// A variable that is made, in a program that does not use its symbols.
    NewSpeltVariable,
    /// What a byte of a one-line IF takes beyond any other that is cut into arguments.
    LineIfByte,
    /// What `CALL(` takes beyond CALL.
    FunctionByName,
    /// The way from compiled code into the interpreter, for one statement.
    LeftAsText,

    // Estimates.
    /// A local of a call further out, which is passed in the search for another of its name.
    OuterLocal,
    FlashWrite, SlotCopy,
    LcdReadPixel, SpritePixel, ImagePixel,
    Tile, TileRow, TexturedPixel, Ray, RayStep, FractalPixel, FractalStep, FrameCell,
    OtherFunction, OtherCommand, OtherElement, OtherByte, Execute, Input, FileByte,
}

/// What carries a term out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Executor {
    Interpreter,
    TraceCache,
    CompiledCode,
}

impl Executor {
    const ALL: [Self; 3] = [Self::Interpreter, Self::TraceCache, Self::CompiledCode];
}

/// A term, as one executor carries it out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Item {
    pub term: Term,
    pub executor: Executor,
}

impl Item {
    pub const COUNT: usize = Executor::ALL.len() * Term::ALL.len();

    /// Returns every item, in the order of [`Self::index`].
    pub fn all() -> impl Iterator<Item = Self> {
        let each = |&term| Executor::ALL.map(|executor| Self { term, executor });
        Term::ALL.iter().flat_map(each)
    }

    pub fn index(self) -> usize {
        Executor::ALL.len() * self.term as usize + self.executor as usize
    }

    /// Returns its name in the tables.
    pub fn name(self) -> String {
        let prefix = match self.executor {
            Executor::Interpreter => "",
            Executor::TraceCache => "Replayed",
            Executor::CompiledCode => "Compiled",
        };
        format!("{prefix}{}", self.term.name())
    }
}

impl From<Term> for Item {
    fn from(term: Term) -> Self {
        Self {
            term,
            executor: Executor::Interpreter,
        }
    }
}
