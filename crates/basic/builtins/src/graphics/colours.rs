//! Colours by name, by their parts and by their codes.

use super::wholes;
use hotline_graphics::colour::{SIXTEEN, WHITE};
use hotline_runtime::{
    Arg, Arguments, Builtin, Inline, Result, Returns, Runtime, Value, command, fail, pure,
};

/// The colours with names, after the sixteen that have codes.
const OTHER_COLOURS: [u32; 9] = [
    0x80_8080, 0x80_8080, 0xD2_D2D2, 0xD2_D2D2, 0xFF_A500, 0xFF_A0AB, 0xFF_D700, 0xFA_8072,
    0xF5_F5DC,
];

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    pure("RGB(red%, green%, blue%)", Returns::Int, "The colour with these parts, each to 255.", mixed).inline(Inline::Rgb),
    pure(
        "RGB({BLACK|BLUE|MYRTLE|COBALT|MIDGREEN|CERULEAN|GREEN|CYAN|RED|MAGENTA|RUST|FUCHSIA|BROWN|LILAC|YELLOW|WHITE\
         |GREY|GRAY|LIGHTGREY|LIGHTGRAY|ORANGE|PINK|GOLD|SALMON|BEIGE})",
        Returns::Int, "The colour with this name.", |_, args| Ok(args.written_word(0).map_or(0, named).into()),
    ).inline(Inline::OfWord(named)),
    pure("RGB(~name)", Returns::Int, "Any other name is an error.", unknown),
    command("COLOUR MAP codes(), colours() [, palette()]", "Turns codes from 0 to 15 into colours.", look_up),
    command("COLOR MAP codes(), colours() [, palette()]", "The same as COLOUR MAP.", look_up),
];

fn mixed(_: &mut Runtime, args: &Arguments) -> Result<Value> {
    (0..3)
        .try_fold(0, |colour, at| Ok(colour << 8 | args.int_in(at, 0, 255)?))
        .map(Value::Int)
}

fn named(word: hotline_syntax::Word) -> i64 {
    let index = usize::from(word.index);
    (*SIXTEEN
        .get(index)
        .unwrap_or_else(|| &OTHER_COLOURS[index - 16]))
    .into()
}

fn unknown(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    match args.get(0) {
        Arg::Raw(name) => fail!("Invalid colour: {}", runtime.string(*name)),
        _ => fail!("Invalid colour"),
    }
}

fn look_up(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let codes = wholes(runtime, args.array(0)?)?;
    let colours = args.array(1)?;
    let palette = if args.has(2) {
        wholes(runtime, args.array(2)?)?
    } else {
        SIXTEEN.map(i64::from).into()
    };
    if palette.len() != 16 {
        fail!("Array size not 16 elements");
    }
    if palette
        .iter()
        .any(|colour| !(0..=WHITE.into()).contains(colour))
    {
        fail!("Invalid colour");
    }
    if codes.len() != colours.count() {
        fail!("Array size mismatch {}, {}", codes.len(), colours.count());
    }
    if let Some(element) = codes.iter().position(|code| !(0..16).contains(code)) {
        fail!("Input range error on element {element}");
    }
    colours
        .places()
        .zip(codes)
        .try_for_each(|(place, code)| runtime.store(place, palette[code as usize]))
}
