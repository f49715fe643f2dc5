//! The properties that a built-in's entry declares, for the tiers, the trace cache and the advisor.

use crate::{Hardware, Value};

/// Whether a program can use a built-in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Supported,
    /// It is accepted but drives nothing, since this hardware is not attached. The run says so.
    Inert(Hardware),
    /// It only sets a board up, and is accepted in silence.
    Ignored,
    /// It only fails. Its entry keeps its words from being read as another built-in's argument.
    Unsupported,
    /// Only the engine puts it in a program. The parser and HELP do not know it.
    Hidden,
}

/// What the board's trace cache does with a built-in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cached {
    No,
    /// It is not cached with its brackets, though it is without them.
    OnlyWithoutBrackets,
    /// It is a function that takes no argument and returns a float.
    Operand,
    /// A function of floats that gives an integer.
    Int,
    /// A function of floats that gives a float.
    Float,
    /// Like `Float`, but an argument or the result is an angle.
    Angular,
    /// Like `Float`, but it is cached only with two arguments, and only by the published guide's
    /// rules.
    FloatOfTwo,
    /// A function that gives the type of its argument.
    SameType,
    /// A command after which the published guide empties the cache.
    Invalidates,
}

/// What OPTION COMPILE does with a built-in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compiled {
    No,
    Yes,
    /// It is compiled only as the whole of an assignment's value, since its type varies.
    AsWholeValue,
    /// It is compiled only if its first argument is this word.
    WithWord(&'static str),
}

/// What a function does in a loop that only waits for a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WhenIdle {
    /// Nothing is known of its result. Unless it is pure, a loop that calls it is doing work.
    Unknown,
    /// It changes nothing, although its result changes.
    Gauge,
    /// It gives an empty string, and can be told to sleep.
    PollsForKey,
    /// It can be told to sleep.
    PollsHeldKeys,
    /// It reads the touch screen, the mouse or a control, and can be told to sleep. As a command,
    /// it only copies such a reading to a control.
    PollsPointer,
    /// For file 0, which is the console, it gives an empty string.
    ReadsNothing,
    /// For file 0, it gives this number.
    Tells(i64),
    /// Its result is empty exactly when its argument is.
    KeepsEmptiness,
    /// It gives 0 for an empty string.
    ZeroIfEmpty,
    /// It gives a string that is not empty.
    NeverEmpty,
}

/// A built-in that other code must be able to pick out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It is put round the test of an idle loop that has no poll of its own.
    IdleTest,
    /// It needs the numbers of the last lines that ran.
    ListsLines,
    /// It needs the locals of every open call.
    ListsLocals,
    /// It chooses a mode of the screen, by the number that is its argument.
    SetsMode,
    /// It is OPTION EXPLICIT, which makes undeclared variables an error.
    Explicit,
    /// It starts another program, which keeps the variables.
    Chains,
    /// It puts all the variables aside, or replaces them, perhaps by those of another program.
    SwapsVariables,
    /// It is LIBRARY LOAD, with which a program names its own library.
    LoadsLibrary,
    /// It is FLASH ERASE, which only some versions take in a program.
    ErasesFlash,
    /// It is FLASH LOAD IMAGE, whose first argument is the slot.
    LoadsImageSlot,
    /// It gives the program's folder.
    NamesFolder,
    /// It fails in a program.
    OnlyAtPrompt,
    /// It is ERROR, with which a program stops itself.
    RaisesError,
    /// It starts another program afresh.
    Runs,
    /// It turns the trace cache on.
    TurnsCacheOn,
    /// It turns the trace cache off.
    TurnsCacheOff,
    /// It chooses the routines that the trace cache serves.
    LimitsCache,
    /// It is OPTION SYMBOLS OFF, under which a board keeps no tables of names.
    TurnsSymbolsOff,
    /// It reports, or leads to a report of, how many statements have run as compiled code.
    CountsCompiled,
    /// It shares the name slots out between locals and globals.
    SharesNames,
    /// It removes the variables that it names, or all of them if it names none.
    RemovesVariables,
    /// It shows the program's text, its line numbers or its variables, so any edit may change it.
    ShowsProgram,
    /// It reads the DATA at the label that is its first argument.
    ReadsData,
    /// It is FRAME BOX, whose first four arguments are its corner and its size.
    DrawsFrameBox,
    /// It is FRAME PANEL, whose corner and size follow its number.
    PlacesFramePanel,
    /// It sets one pixel, as a program does that computes a picture.
    SetsPixel,
    /// It is OPTION DEFAULT, which sets the type of names without a suffix.
    SetsDefaultType,
    /// It is OPTION BASE, which sets the lowest index of arrays.
    SetsBase,
    /// It gives the name of the firmware's build.
    NamesDevice,
    /// It opens a message box. The engine waits for the answer, which is the result.
    AwaitsAnswer,
    /// It makes the GUI control whose number is its first argument.
    MakesControl,
    /// It is GUI SETUP, which chooses the page for new controls.
    SetsUpPage,
    /// It is GUI PAGE, whose arguments are the pages to show.
    ShowsPages,
    /// It gives the name of the board.
    NamesPlatform,
    /// It gives the firmware's version.
    GivesVersion,
}

/// The type of a function's result. Compiled code relies on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Returns {
    Int,
    Float,
    Text,
    /// An integer or a float.
    Number,
    /// The type is not known until it is called, so that a statement which uses it is always
    /// interpreted.
    Any,
}

impl Returns {
    pub(super) fn admits(self, value: Value) -> bool {
        matches!(
            (self, value),
            (Self::Any, _)
                | (Self::Int | Self::Number, Value::Int(_))
                | (Self::Float | Self::Number, Value::Float(_))
                | (Self::Text, Value::Text(_))
        )
    }
}

/// The most that a built-in does, which tells compiled code what it may assume across a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    /// It changes nothing, so that two calls have the effect of one.
    Pure,
    /// It changes devices, the runtime's state, and variables that are passed to it.
    Devices,
    /// It may change any variable whose address has been given out.
    AnyVariable,
    /// It may ask the engine to wait.
    Waits,
    /// It makes or removes variables, or changes [`crate::Options`] or ON ERROR SKIP. It is
    /// interpreted unless it has a [`crate::Inline`] form.
    Rebinds,
}

/// How much of a variable that is passed to it a built-in may come to know.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exposure {
    Value,
    /// Its bytes, those past the end of a string included.
    Bytes,
    /// Its address, through which another built-in may read or change it later.
    Address,
}
