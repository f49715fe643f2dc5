//! The instruction set.

pub const SX: u8 = 0x00;
pub const NO: u8 = 0x08;
pub const LB: u8 = 0x09;
pub const LN: u8 = 0x0A;
pub const DS: u8 = 0x0B;
pub const SP: u8 = 0x0C;
pub const SB: u8 = 0x10;
pub const RB: u8 = 0x11;
pub const FV: u8 = 0x12;
pub const SV: u8 = 0x13;
pub const GS: u8 = 0x14;
pub const RS: u8 = 0x15;
pub const GO: u8 = 0x16;
pub const NE: u8 = 0x17;
pub const AD: u8 = 0x18;
pub const SU: u8 = 0x19;
pub const MP: u8 = 0x1A;
pub const DV: u8 = 0x1B;
pub const CP: u8 = 0x1C;
pub const NX: u8 = 0x1D;
pub const NC: u8 = 0x1E;
pub const LS: u8 = 0x1F;
pub const PN: u8 = 0x20;
pub const PQ: u8 = 0x21;
pub const PT: u8 = 0x22;
pub const NL: u8 = 0x23;
pub const PC: u8 = 0x24;
pub const FS: u8 = 0x25;
pub const FE: u8 = 0x26;
pub const GL: u8 = 0x27;
pub const SA: u8 = 0x28;
pub const IL: u8 = 0x2A;
pub const MT: u8 = 0x2B;
pub const XQ: u8 = 0x2C;
pub const WS: u8 = 0x2D;
pub const US: u8 = 0x2E;
pub const RT: u8 = 0x2F;
pub const JS: u8 = 0x30;
pub const J: u8 = 0x38;
pub const BR: u8 = 0x40;
pub const BC: u8 = 0x80;
pub const BV: u8 = 0xA0;
pub const BN: u8 = 0xC0;
pub const BE: u8 = 0xE0;

/// BR with an offset of 0.
pub const BR_ORIGIN: u8 = 0x60;
/// Marks the last character of a string.
pub const LAST: u8 = 0x80;
/// No instruction has this code.
pub const UNUSED: u8 = 0x0F;

macro_rules! named {
    ($($name:ident)*) => { [$((stringify!($name), $name)),*] };
}

pub const MNEMONICS: [(&str, u8); 44] = named!(
    SX NO LB LN DS SP SB RB FV SV GS RS GO NE AD SU MP DV CP NX NC LS PN PQ PT NL PC FS FE GL SA IL MT XQ WS US
    RT JS J BR BC BV BN BE
);

/// By code: the instruction, without the bits of its operand. It makes decoding one jump.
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
        .find(|named| named.1 == instruction)
        .map_or("unknown", |named| named.0)
}
