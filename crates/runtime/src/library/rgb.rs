//! RGB(), by parts and by name.

use crate::*;

pub const BUILTINS: &[Builtin] = &[
    pure("RGB(red%, green%, blue%)", Returns::Int, "The colour with these parts, each to 255.", mixed)
        .inline(Inline::Rgb),
    pure(
        "RGB({WHITE|YELLOW|LILAC|BROWN|FUCHSIA|RUST|MAGENTA|RED|CYAN|GREEN|CERULEAN|MIDGREEN|COBALT|MYRTLE|BLUE|\
         BLACK|GRAY|GREY|LIGHTGRAY|LIGHTGREY|ORANGE|PINK|GOLD|SALMON|BEIGE})",
        Returns::Int,
        "The colour with this name.",
        |_, args| Ok(NAMED[usize::from(args.word(0).unwrap_or(0))].into()),
    ),
    pure("RGB(~name)", Returns::Int, "Any other name is an error.", unknown),
];

/// In the order of the signature's names.
#[rustfmt::skip]
const NAMED: [i64; 25] = [
    0xFFFFFF, 0xFFFF00, 0xFF80FF, 0xFF8000, 0xFF40FF, 0xFF4000, 0xFF00FF, 0xFF0000,
    0x00FFFF, 0x00FF00, 0x0080FF, 0x008000, 0x0040FF, 0x004000, 0x0000FF, 0x000000,
    0x808080, 0x808080, 0xD2D2D2, 0xD2D2D2, 0xFFA500, 0xFFA0AB, 0xFFD700, 0xFA8072, 0xF5F5DC,
];

fn mixed(_: &mut Runtime, args: &Arguments) -> Result<Value> {
    Ok((args.int_in(0, 0, 255)? << 16 | args.int_in(1, 0, 255)? << 8 | args.int_in(2, 0, 255)?).into())
}

fn unknown(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    fail!("{}", format!("Invalid colour: {}", runtime.string(args.text(0))).trim_end_matches([' ', ':']))
}
