//! The IL's instruction set. An opcode that holds an operand is given with that operand 0.

/// Exchanges the top of the stack with a deeper item. `SX 0` fills the IL cache instead.
pub const SX: u8 = 0x00;
/// Does nothing.
pub const NO: u8 = 0x08;
/// Pushes a literal byte.
pub const LB: u8 = 0x09;
/// Pushes a literal number.
pub const LN: u8 = 0x0A;
/// Duplicates the top number.
pub const DS: u8 = 0x0B;
/// Drops the top number.
pub const SP: u8 = 0x0C;
/// Saves the BASIC pointer.
pub const SB: u8 = 0x10;
/// Restores the BASIC pointer.
pub const RB: u8 = 0x11;
/// Fetches a variable.
pub const FV: u8 = 0x12;
/// Stores a variable.
pub const SV: u8 = 0x13;
/// Saves the place that a GOSUB returns to.
pub const GS: u8 = 0x14;
/// Returns to the place that GS saved.
pub const RS: u8 = 0x15;
/// Goes to a BASIC line.
pub const GO: u8 = 0x16;
/// Negates.
pub const NE: u8 = 0x17;
/// Adds.
pub const AD: u8 = 0x18;
/// Subtracts.
pub const SU: u8 = 0x19;
/// Multiplies.
pub const MP: u8 = 0x1A;
/// Divides.
pub const DV: u8 = 0x1B;
/// Compares two numbers, and skips one byte of IL if the relation holds.
pub const CP: u8 = 0x1C;
/// Goes to the next BASIC line.
pub const NX: u8 = 0x1D;
/// Goes to the statement after the next colon, or else to the next line.
pub const NC: u8 = 0x1E;
/// Lists the program.
pub const LS: u8 = 0x1F;
/// Prints a number.
pub const PN: u8 = 0x20;
/// Prints a quoted string of the BASIC text.
pub const PQ: u8 = 0x21;
/// Prints spaces up to the next zone.
pub const PT: u8 = 0x22;
/// Prints a newline.
pub const NL: u8 = 0x23;
/// Prints a literal string.
pub const PC: u8 = 0x24;
/// Starts an iteration of a FOR loop.
pub const FS: u8 = 0x25;
/// Ends an iteration of a FOR loop.
pub const FE: u8 = 0x26;
/// Reads a line of input.
pub const GL: u8 = 0x27;
/// Switches on the next letter of the BASIC text.
pub const SA: u8 = 0x28;
/// Inserts the typed line in the program.
pub const IL: u8 = 0x2A;
/// Erases the program.
pub const MT: u8 = 0x2B;
/// Runs the program from its first line.
pub const XQ: u8 = 0x2C;
/// Stops the program.
pub const WS: u8 = 0x2D;
/// Calls a service of USR.
pub const US: u8 = 0x2E;
/// Returns from an IL subroutine.
pub const RT: u8 = 0x2F;
/// Calls an IL subroutine.
pub const JS: u8 = 0x30;
/// Jumps.
pub const J: u8 = 0x38;
/// Branches by a relative offset.
pub const BR: u8 = 0x40;
/// Reads a literal string from the BASIC text, or else branches.
pub const BC: u8 = 0x80;
/// Reads a variable's name, or else branches.
pub const BV: u8 = 0xA0;
/// Reads a number, or else branches.
pub const BN: u8 = 0xC0;
/// Branches unless the BASIC line ends here.
pub const BE: u8 = 0xE0;

/// The code of BR with an offset of 0. Lower codes branch backward.
pub const BR_ORIGIN: u8 = 0x60;
/// This bit marks the last character of a string.
pub const LAST: u8 = 0x80;
/// No instruction has this code.
pub const UNUSED: u8 = 0x0F;

macro_rules! named {
    ($($name:ident)*) => { [$((stringify!($name), $name)),*] };
}

pub const MNEMONICS: [(&str, u8); 44] = named!(
    SX NO LB LN DS SP SB RB FV SV GS RS GO NE AD SU MP DV CP NX NC LS PN PQ PT NL PC FS FE GL
    SA IL MT XQ WS US RT JS J BR BC BV BN BE
);

/// Maps each code to its instruction, without the bits of the operand, so that decoding takes one
/// jump.
pub const INSTRUCTIONS: [u8; 256] = {
    let mut instructions = [0; 256];
    let mut code = 0;
    while code < 256 {
        instructions[code] = match code as u8 {
            SX..NO => SX,
            JS..BR => code as u8 & !7,
            BR..BC => BR,
            BC.. => code as u8 & !31,
            plain => plain,
        };
        code += 1;
    }
    instructions
};

pub fn mnemonic(code: u8) -> &'static str {
    let instruction = INSTRUCTIONS[usize::from(code)];
    MNEMONICS
        .iter()
        .find(|&&(_, opcode)| opcode == instruction)
        .map_or("unknown", |&(name, _)| name)
}
