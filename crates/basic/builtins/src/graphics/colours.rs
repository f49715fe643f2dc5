//! Colours by name, by their parts and by their codes.

use super::integers;
use hotline_board::costs::{Cost, Term};
use hotline_graphics::Rgb;
use hotline_graphics::colour::{SIXTEEN, WHITE};
use hotline_runtime::{
    Arg, Arguments, Builtin, Inline, Result, Returns, Runtime, Value, command, fail, pure,
};
use hotline_syntax::Word;

/// The colours that RGB knows by name. The first sixteen also have codes.
#[rustfmt::skip]
const NAMED_COLOURS: &[(&str, Rgb)] = &[
    ("BLACK", SIXTEEN[0]), ("BLUE", SIXTEEN[1]), ("MYRTLE", SIXTEEN[2]), ("COBALT", SIXTEEN[3]),
    ("MIDGREEN", SIXTEEN[4]), ("CERULEAN", SIXTEEN[5]), ("GREEN", SIXTEEN[6]), ("CYAN", SIXTEEN[7]),
    ("RED", SIXTEEN[8]), ("MAGENTA", SIXTEEN[9]), ("RUST", SIXTEEN[10]), ("FUCHSIA", SIXTEEN[11]),
    ("BROWN", SIXTEEN[12]), ("LILAC", SIXTEEN[13]), ("YELLOW", SIXTEEN[14]), ("WHITE", SIXTEEN[15]),
    ("GREY", 0x80_8080), ("GRAY", 0x80_8080), ("LIGHTGREY", 0xD2_D2D2), ("LIGHTGRAY", 0xD2_D2D2),
    ("ORANGE", 0xFF_A500), ("PINK", 0xFF_A0AB), ("GOLD", 0xFF_D700), ("SALMON", 0xFA_8072),
    ("BEIGE", 0xF5_F5DC),
];

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    pure("RGB(red%, green%, blue%)", Returns::Int, "The colour with these parts, each to 255.",
        mixed)
        .inline(Inline::Rgb).cost(Cost::of(Term::Rgb)).compiled(),
    pure("RGB({BLACK|BLUE|MYRTLE|COBALT|MIDGREEN|CERULEAN|GREEN|CYAN|RED|MAGENTA|RUST|FUCHSIA|\
        BROWN|LILAC|YELLOW|WHITE|GREY|GRAY|LIGHTGREY|LIGHTGRAY|ORANGE|PINK|GOLD|SALMON|BEIGE})",
        Returns::Int, "The colour with this name.",
        |_, args| Ok(args.written_word(0).map_or(0, named).into()))
        .inline(Inline::OfWord(named)).cost(Cost::of(Term::RgbName)).compiled(),
    pure("RGB(~name)", Returns::Int, "Any other name is an error.", unknown),
    command("COLOUR MAP codes(), colours() [, palette()]", "Turns codes from 0 to 15 into colours.",
        look_up),
    command("COLOR MAP codes(), colours() [, palette()]", "The same as COLOUR MAP.", look_up),
];

fn mixed(_: &mut Runtime, args: &Arguments) -> Result<Value> {
    let red = args.int_in(0, 0, 255)?;
    let green = args.int_in(1, 0, 255)?;
    let blue = args.int_in(2, 0, 255)?;
    Ok(Value::Int(red << 16 | green << 8 | blue))
}

fn named(word: Word) -> i64 {
    let found = NAMED_COLOURS.iter().find(|(name, _)| *name == word.text);
    debug_assert!(found.is_some(), "no colour is named {}", word.text);
    found.map_or(0, |&(_, colour)| colour.into())
}

fn unknown(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    match args.get(0) {
        Arg::Raw(name) => fail!("Invalid colour: {}", runtime.string(*name)),
        _ => fail!("Invalid colour"),
    }
}

fn look_up(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let codes = integers(runtime, args.array(0)?)?;
    let colours = args.array(1)?;
    let palette = if args.has(2) {
        integers(runtime, args.array(2)?)?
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
    for (place, code) in colours.places().zip(codes) {
        runtime.store(place, palette[code as usize])?;
    }
    Ok(())
}
