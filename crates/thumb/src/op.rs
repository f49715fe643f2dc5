//! Instructions in their decoded form.

/// The number of a register, from 0 to 14. An instruction that uses the program counter has a form
/// of its own, in which the counter's value is a constant.
pub(crate) type Register = u8;

/// An instruction. Its operands are in the assembler's order, so any destination comes first.
///
/// A `target` is an index into the code's instructions. The operations of arithmetic and logic set
/// the flags unless they say otherwise.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Op {
    /// `MOVS` of a register.
    MoveAndTest(Register, Register),
    /// `MOVS` of a number.
    SetAndTest(Register, u32),
    /// `MOV`, which leaves the flags alone.
    Move(Register, Register),
    /// `ADR`, or `MOV` from the program counter.
    Set(Register, u32),
    /// `LDR` of a word that lies in the code, and so is known.
    Literal(Register, u32),
    /// `LDR` of the word at a fixed address outside the code.
    LoadFixed(Register, u32),

    Add(Register, Register, Register),
    Subtract(Register, Register, Register),
    AddNumber(Register, Register, u32),
    SubtractNumber(Register, Register, u32),
    AddWithCarry(Register, Register),
    SubtractWithCarry(Register, Register),
    Negate(Register, Register),
    Multiply(Register, Register),
    /// `ADD` of any two registers, which leaves the flags alone.
    Advance(Register, Register),
    /// `ADD` or `SUB` with the stack pointer or the program counter, which leaves the flags alone.
    Offset(Register, Register, u32),
    /// `MOV SP` or `ADD SP`: the sum of the registers, or the second alone, rounded down to a word.
    SetStack(Option<Register>, Register),

    Compare(Register, Register),
    CompareNumber(Register, u32),
    CompareNegated(Register, Register),
    Test(Register, Register),

    And(Register, Register),
    Or(Register, Register),
    Xor(Register, Register),
    Clear(Register, Register),
    Not(Register, Register),

    /// A shift by 1 to 31 places.
    ShiftLeftBy(Register, Register, u8),
    /// A shift by 1 to 32 places.
    ShiftRightBy(Register, Register, u8),
    ShiftSignedBy(Register, Register, u8),
    ShiftLeft(Register, Register),
    ShiftRight(Register, Register),
    ShiftSigned(Register, Register),
    Rotate(Register, Register),

    // These leave the flags alone.
    ExtendByte(Register, Register),
    ExtendHalf(Register, Register),
    ExtendSignedByte(Register, Register),
    ExtendSignedHalf(Register, Register),
    Reverse(Register, Register),
    ReverseHalves(Register, Register),
    ReverseSignedHalf(Register, Register),

    // The address is a register and an offset.
    LoadWord(Register, Register, u32),
    LoadHalf(Register, Register, u32),
    LoadByte(Register, Register, u32),
    StoreWord(Register, Register, u32),
    StoreHalf(Register, Register, u32),
    StoreByte(Register, Register, u32),

    // The address is the sum of two registers.
    LoadWordIndexed(Register, Register, Register),
    LoadHalfIndexed(Register, Register, Register),
    LoadByteIndexed(Register, Register, Register),
    LoadSignedHalf(Register, Register, Register),
    LoadSignedByte(Register, Register, Register),
    StoreWordIndexed(Register, Register, Register),
    StoreHalfIndexed(Register, Register, Register),
    StoreByteIndexed(Register, Register, Register),

    // A list has one bit for each register.
    Push {
        list: u16,
        count: u8,
    },
    /// `LDM`, or a `POP` without the program counter.
    LoadMany {
        base: Register,
        list: u16,
    },
    StoreMany {
        base: Register,
        list: u16,
    },
    /// `POP` of the program counter, after those in the list.
    PopAndReturn {
        list: u16,
    },

    Branch {
        target: u32,
    },
    BranchIfEqual {
        target: u32,
    },
    BranchIfNotEqual {
        target: u32,
    },
    /// `states` has a bit for each of the sixteen states of the flags in which it is taken.
    BranchIf {
        states: u16,
        target: u32,
    },
    /// `BL`.
    Call {
        target: u32,
    },
    /// `BX`.
    Exchange(Register),
    /// `BLX`.
    CallAndExchange(Register),
    /// `MOV PC` or `ADD PC`: a jump to a register's value and an offset.
    Jump(Register, u32),

    /// `MRS`.
    ReadSpecial(Register, Special),
    /// `MSR`.
    WriteSpecial(Special, Register),
    /// `CPSID` or `CPSIE`.
    MaskInterrupts(bool),
    /// `NOP` and the other hints, of which none waits.
    Hint,
    /// `DMB`, `DSB` or `ISB`.
    Barrier,
    /// An instruction that cannot be carried out. One of 32 bits has its first half uppermost.
    Undefined(u32),
}

/// What `MRS` and `MSR` can name.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Special {
    Flags,
    /// The parts of the status register that read as zero in a thread, and cannot be written.
    Zero,
    MainStack,
    InterruptMask,
}
