//! The everyday string functions.

use crate::Returns::{Int, Number};
use crate::number_text::{self, Digits, Style};
use crate::*;

const TEXT: Returns = Returns::Text;
const LONGEST: i64 = LONGEST_TEXT as i64;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    pure("LEN(text$)", Int, "The number of characters.", |_, args| Ok(i64::from(args.text(0).length).into()))
        .inline(Inline::Len),
    pure("ASC(text$)", Int, "The code of the first character, or 0.", first_code).inline(Inline::Asc),
    pure("CHR$(code%)", TEXT, "The character with this code.", character).inline(Inline::Chr),
    pure("LEFT$(text$, count%)", TEXT, "The first characters.", left).inline(Inline::Left),
    pure("RIGHT$(text$, count%)", TEXT, "The last characters.", right).inline(Inline::Right),
    pure("MID$(text$, start% [, count%])", TEXT, "The characters from a position on.", middle).inline(Inline::Mid),
    command("MID$(&text, start% [, count%]) = replacement$", "Replaces part of a string.", replace_middle)
        .of_existing_variables(),
    pure("UCASE$(text$)", TEXT, "The text in capitals.", |runtime, args| recase(runtime, args, <[u8]>::make_ascii_uppercase)),
    pure("LCASE$(text$)", TEXT, "The text in small letters.", |runtime, args| recase(runtime, args, <[u8]>::make_ascii_lowercase)),
    pure("SPACE$(count%)", TEXT, "This many spaces.", |runtime, args| repeated(runtime, args, b' ')),
    pure("STRING$(count%, character)", TEXT, "A character, or its code, repeated.", string_of),
    pure("STR$(number [, width%, decimals%, padding$])", TEXT, "A number as text.", number_as_text),
    pure("VAL(text$)", Number, "The number that the text starts with.", |runtime, args| {
        Ok(number_text::read_number(runtime.bytes(args.text(0))))
    }),
    pure("HEX$(number% [, digits%])", TEXT, "An integer in base 16.", |runtime, args| in_base(runtime, args, 4)),
    pure("OCT$(number% [, digits%])", TEXT, "An integer in base 8.", |runtime, args| in_base(runtime, args, 3)),
    pure("BIN$(number% [, digits%])", TEXT, "An integer in base 2.", |runtime, args| in_base(runtime, args, 1)),
    pure("INSTR(text$, wanted$)", Int, "Where one string first occurs in another, or 0.", |runtime, args| {
        Ok(position(runtime.bytes(args.text(0)), runtime.bytes(args.text(1)), 1).into())
    }),
    pure("INSTR(start%, text$, wanted$)", Int, "The same, looking from a position on.", |runtime, args| {
        let start = args.int_in(0, 0, LONGEST)?;
        Ok(position(runtime.bytes(args.text(1)), runtime.bytes(args.text(2)), start).into())
    }),
];

fn first_code(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    Ok(runtime.bytes(args.text(0)).first().map_or(0, |&code| i64::from(code)).into())
}

fn character(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    runtime.new_text([args.int_in(0, 0, 255)? as u8])
}

fn left(_: &mut Runtime, args: &Arguments) -> Result<Value> {
    Ok(args.text(0).part(0, args.int_in(1, 0, LONGEST)? as usize).into())
}

fn right(_: &mut Runtime, args: &Arguments) -> Result<Value> {
    let (text, count) = (args.text(0), args.int_in(1, 0, LONGEST)? as usize);
    Ok(text.part(usize::from(text.length).saturating_sub(count), count).into())
}

fn middle(_: &mut Runtime, args: &Arguments) -> Result<Value> {
    let count = args.int_in_or(2, 0, LONGEST, LONGEST)?;
    Ok(args.text(0).part(args.int_in(1, 1, LONGEST)? as usize - 1, count as usize).into())
}

fn replace_middle(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let place = args.place(0)?;
    place.check_writable()?;
    let Value::Text(old) = runtime.load(place) else { fail!("Not a string") };
    let length = i64::from(old.length);
    let start = args.int_in(1, 1, length)? as usize - 1;
    let mut replacement = args.text(3);
    let count = if args.has(2) {
        args.int_in(2, 0, length)? as usize
    } else {
        replacement = replacement.part(0, usize::from(old.length) - start);
        replacement.length.into()
    };
    if start + count > old.length.into() {
        fail!("Selection exceeds length of string");
    }
    let head = runtime.concatenate(old.part(0, start), replacement)?;
    let whole = runtime.concatenate(head, old.part(start + count, LONGEST_TEXT))?;
    runtime.store(place, whole)
}

fn recase(runtime: &mut Runtime, args: &Arguments, change: fn(&mut [u8])) -> Result<Value> {
    let copy = runtime.concatenate(args.text(0), Text::default())?;
    change(runtime.memory.bytes_mut(copy.address, copy.length.into()));
    Ok(copy.into())
}

fn repeated(runtime: &mut Runtime, args: &Arguments, byte: u8) -> Result<Value> {
    let (text, room) = runtime.blank_text(args.int_in(0, 0, LONGEST)? as usize)?;
    room.fill(byte);
    Ok(text.into())
}

fn string_of(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let byte = match args.value(1)? {
        Value::Text(text) => runtime.bytes(text).first().copied(),
        code => u8::try_from(code.int()?).ok(),
    };
    repeated(runtime, args, byte.ok_or_else(|| fault("Argument value"))?)
}

fn number_as_text(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let mut style = Style { width: args.int_in(1, -128, 128)? as i32, ..Style::default() };
    if args.has(2) {
        style.decimals = Some(args.int_in(2, -20, 20)? as i32);
    }
    if args.has(3) {
        style.padding = *runtime.bytes(args.text(3)).first().ok_or_else(|| fault("Zero length argument"))?;
    }
    let mut digits = Digits::new();
    match args.value(0)? {
        Value::Int(number) => number_text::write_int(&mut digits, number, style),
        other => number_text::write_float(&mut digits, other.float()?, style),
    }
    runtime.new_text(&digits)
}

fn in_base(runtime: &mut Runtime, args: &Arguments, bits_a_digit: u32) -> Result<Value> {
    let mut number = args.int(0) as u64;
    let needed = (u64::BITS - number.leading_zeros()).div_ceil(bits_a_digit).max(1);
    let (text, room) = runtime.blank_text(args.int_in(1, 0, LONGEST)?.max(needed.into()) as usize)?;
    for digit in room.iter_mut().rev() {
        *digit = b"0123456789ABCDEF"[number as usize & ((1 << bits_a_digit) - 1)];
        number >>= bits_a_digit;
    }
    Ok(text.into())
}

/// Counting from 1, with 0 for nowhere.
fn position(text: &[u8], wanted: &[u8], start: i64) -> i64 {
    let Some((&first, rest)) = wanted.split_first() else { return 0 };
    let mut places = text.windows(wanted.len()).zip(1..).skip((start - 1).max(0) as usize);
    places.find(|(here, _)| here[0] == first && here[1..] == *rest).map_or(0, |(_, position)| position)
}
