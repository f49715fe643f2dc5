//! The built-ins for which compiled code has instructions of its own, in place of a call.

use crate::{Result, Runtime};
use hotline_memory::Address;
use hotline_syntax::Word;

pub type OfInts = fn(&mut Runtime, i64, i64, Option<i64>) -> Result<i64>;

/// The built-ins that compiled code works out by itself.
#[derive(Clone, Copy, Debug)]
pub enum Inline {
    Constant(f64),
    Abs,
    Sgn,
    Int,
    Fix,
    Cint,
    Sqr,
    Log,
    /// It multiplies its argument by this.
    Scale(f64),
    /// It divides its argument by this.
    Shrink(f64),
    Plain(extern "C" fn(f64) -> f64),
    /// Its argument is an angle.
    OfAngle(extern "C" fn(f64) -> f64),
    /// Its result is an angle.
    ToAngle(extern "C" fn(f64) -> f64),
    /// Its result is an angle, and its argument from -1 to 1.
    OfRatio(extern "C" fn(f64) -> f64),
    Atan2,
    Max,
    Min,
    Rgb,
    Bit,
    Random,
    /// It gives the integer that this function finds for its only argument, a word.
    OfWord(fn(Word) -> i64),
    /// Compiled code calls this function, and passes the two or three integers directly. A command
    /// returns 0.
    OfInts(OfInts),
    Len,
    Asc,
    Chr,
    Left,
    Right,
    Mid,
    /// The MID$ command.
    ReplaceMiddle,
    Byte,
    /// TAB, where it is an item of a PRINT by itself.
    Tab,
    /// Its value cannot change while compiled code lasts, so the code has it as a constant.
    Fixed,
    /// It gives the integer at this address of the program's memory.
    Stored(Address),
    OnError(OnError),
    /// It reads an integer of this many bytes from an address.
    Peek(u8),
    Poke(u8),
    PeekFloat,
    PokeFloat,
    PeekVariable,
    PokeVariable,
    VariableAddress,
    SetBit,
    SetByte,
    Flag,
    SetFlag,
    SetFlags,
    Bound,
    Instr,
    Space,
    /// The STRING$ function.
    Repeat,
    LongLength,
    LongByte,
    LongSetByte,
    LongPart,
    LongAppend,
    LongClear,
    LongResize,
    CopyStructure,
    SwapStructures,
    ClearStructure,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OnError {
    Abort,
    Ignore,
    Skip,
    Clear,
}
