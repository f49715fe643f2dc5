//! The everyday string functions.

use crate::choices::{choice, choices, from_letter};
use crate::search::{find_pattern_in, position, span_of};
use hotline_board::costs::{Cost, Term, Work};
use hotline_board::{Change, FirmwareFault};
use hotline_runtime::Returns::{Int, Number};
use hotline_runtime::number_text::{self, Digits, Style};
use hotline_runtime::{
    Arguments, Builtin, CallDetail, Compiled, Inline, MAX_TEXT_LENGTH, Result, Returns, Runtime,
    Text, Value, WhenIdle, command, fail, function, pure, within,
};

const TEXT: Returns = Returns::Text;
const MAX_LENGTH: i64 = MAX_TEXT_LENGTH as i64;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    pure("LEN(text$)", Int, "The number of characters.",
        |_, args| Ok(i64::from(args.text(0).length).into()))
        .inline(Inline::Len).when_idle(WhenIdle::ZeroIfEmpty).cost(Cost::of(Term::Len)).compiled(),
    pure("ASC(text$)", Int, "The code of the first character, or 0.", first_code)
        .inline(Inline::Asc).when_idle(WhenIdle::ZeroIfEmpty).cost(Cost::of(Term::Asc)).compiled(),
    pure("CHR$(code%)", TEXT, "The character with this code.", character)
        .inline(Inline::Chr).when_idle(WhenIdle::NeverEmpty).cost(Cost::of(Term::Chr)).compiled(),
    pure("LEFT$(text$, count%)", TEXT, "The first characters.", left).inline(Inline::Left)
        .cost(Cost::of(Term::LeftOrRight).per_byte(Term::LeftByte)).compiled(),
    pure("RIGHT$(text$, count%)", TEXT, "The last characters.", right).inline(Inline::Right)
        .cost(Cost::of(Term::LeftOrRight).per_byte(Term::RightByte)).compiled(),
    pure("MID$(text$, start% [, count%])", TEXT, "The characters from a position on.", middle)
        .inline(Inline::Mid).cost(Cost::of(Term::Mid).per_byte(Term::MidByte)).compiled(),
    command("MID$(&text, start% [, count%]) = replacement$", "Replaces part of a string.",
        replace_middle)
        .of_existing_variables().inline(Inline::ReplaceMiddle).cost(Cost::of(Term::ReplaceMiddle)),
    pure("UCASE$(text$)", TEXT, "The text in capitals.",
        |runtime, args| recase(runtime, args, <[u8]>::make_ascii_uppercase))
        .when_idle(WhenIdle::KeepsEmptiness)
        .cost(Cost::of(Term::Recase).per_byte(Term::RecasedByte)).compiled(),
    pure("LCASE$(text$)", TEXT, "The text in small letters.",
        |runtime, args| recase(runtime, args, <[u8]>::make_ascii_lowercase))
        .when_idle(WhenIdle::KeepsEmptiness)
        .cost(Cost::of(Term::Recase).per_byte(Term::RecasedByte)).compiled(),
    pure("SPACE$(count%)", TEXT, "This many spaces.",
        |runtime, args| repeated(runtime, args, b' '))
        .inline(Inline::Space).cost(Cost::of(Term::SpaceString).per_byte(Term::RepeatedByte))
        .compiled(),
    pure("STRING$(count%, character)", TEXT, "A character, or its code, repeated.", string_of)
        .inline(Inline::Repeat).with_detail(CallDetail::LastArgument)
        .cost(Cost::of(Term::RepeatedString).per_byte(Term::RepeatedByte)),
    pure("STR$(number [, width%, decimals%, padding$])", TEXT, "A number as text.", number_as_text)
        .cost(Cost::of(Term::Str).per_byte(Term::StrByte).of_float(Term::StrOfFloat))
        .with_fault(FirmwareFault::EmptyNumberFormat).compiled(),
    pure("VAL(text$)", Number, "The number that the text starts with.", |runtime, args| {
        Ok(number_text::read_number(runtime.bytes(args.text(0))))
    }).cost(Cost::of(Term::Val)).compiled_only(Compiled::AsWholeValue),
    pure("HEX$(number% [, digits%])", TEXT, "An integer in base 16.",
        |runtime, args| in_base(runtime, args, 0, 16))
        .cost(Cost::of(Term::InBase).per_byte(Term::InBaseByte)).compiled(),
    pure("OCT$(number% [, digits%])", TEXT, "An integer in base 8.",
        |runtime, args| in_base(runtime, args, 0, 8))
        .cost(Cost::of(Term::InBase).per_byte(Term::InBaseByte)).compiled(),
    pure("BIN$(number% [, digits%])", TEXT, "An integer in base 2.",
        |runtime, args| in_base(runtime, args, 0, 2))
        .cost(Cost::of(Term::InBase).per_byte(Term::InBaseByte)).compiled(),
    pure("INSTR(text$, wanted$)", Int, "Where one string first occurs in another, or 0.",
        |runtime, args| {
            Ok(position(runtime.bytes(args.text(0)), runtime.bytes(args.text(1)), 1).into())
        }).inline(Inline::Instr).with_fault(FirmwareFault::FirstArgumentTwice)
        .cost(Cost::of(Term::Instr).with(Work::SearchedBytes(Term::InstrByte))).compiled(),
    function("INSTR(text, pattern$, &size!)", Int,
        "The same for a regular expression; also sets the match's size.", find_pattern)
        .with_pattern_at(1).with_fault(FirmwareFault::FirstArgumentTwice),
    pure("INSTR(start%, text$, wanted$)", Int, "The same, looking from a position on.",
        |runtime, args| find_from(runtime, args.int(0), args.text(1), args.text(2)))
        .inline(Inline::Instr).with_fault(FirmwareFault::FirstArgumentTwice)
        .cost(Cost::of(Term::Instr).with(Work::SearchedBytes(Term::InstrByte))).compiled(),
    function("INSTR(start%, text$, pattern$, &size)", Int,
        "A regular expression, from a position on.", |runtime, args| {
            let skipped = (args.int_in(0, 0, MAX_LENGTH)? as usize).saturating_sub(1);
            let size = args.number_place(3)?;
            find_pattern_in(runtime, args.text(2), span_of(args.text(1)), skipped, size)
        }).with_pattern_at(2).with_fault(FirmwareFault::FirstArgumentTwice),
    pure("BASE$(base%, number% [, digits%])", TEXT, "An integer in a base from 2 to 36.",
        in_any_base),
    pure("FIELD$(text$, number% [, separators$, quotes$])", TEXT,
        "One of the fields of a text, from 1.", field).cost(Cost::of(Term::Field)),
    pure("TRIM$(text$ [, characters$, {L|R|B}])", TEXT,
        "The text without spaces at its left, right or both ends.",
        |runtime, args| trim(runtime, args, choice(args, 2).or(Some(Ends::Left)))).compiled(),
    pure("TRIM$(text$ [, characters$, ends$])", TEXT, "The same, with the letter in a string.",
        trim_by_string).compiled()
        .affected_by(Change::TrimTakesSmallLetters),
];

fn first_code(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let first = runtime.bytes(args.text(0)).first();
    Ok(Value::Int(first.map_or(0, |&code| code.into())))
}

fn character(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    runtime.new_text([args.int_in(0, 0, 255)? as u8])
}

fn left(_: &mut Runtime, args: &Arguments) -> Result<Value> {
    let count = args.int_in(1, 0, MAX_LENGTH)? as usize;
    Ok(args.text(0).part(0, count).into())
}

fn right(_: &mut Runtime, args: &Arguments) -> Result<Value> {
    let text = args.text(0);
    let count = args.int_in(1, 0, MAX_LENGTH)? as usize;
    let start = usize::from(text.length).saturating_sub(count);
    Ok(text.part(start, count).into())
}

fn middle(_: &mut Runtime, args: &Arguments) -> Result<Value> {
    let count = args.int_in_or(2, 0, MAX_LENGTH, MAX_LENGTH)? as usize;
    let start = args.int_in(1, 1, MAX_LENGTH)? as usize - 1;
    Ok(args.text(0).part(start, count).into())
}

fn replace_middle(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let place = args.place(0)?;
    place.check_writable()?;
    let Value::Text(old) = runtime.load(place) else {
        fail!("Not a string")
    };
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
    let whole = runtime.concatenate(head, old.part(start + count, MAX_TEXT_LENGTH))?;
    runtime.store(place, whole)
}

fn recase(runtime: &mut Runtime, args: &Arguments, change: fn(&mut [u8])) -> Result<Value> {
    let copy = runtime.concatenate(args.text(0), Text::default())?;
    let memory = runtime.memory_mut();
    change(memory.bytes_mut(copy.address, copy.length.into()));
    Ok(copy.into())
}

fn repeated(runtime: &mut Runtime, args: &Arguments, byte: u8) -> Result<Value> {
    let (text, room) = runtime.blank_text(args.int_in(0, 0, MAX_LENGTH)? as usize)?;
    room.fill(byte);
    Ok(text.into())
}

fn string_of(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let byte = match args.value(1)? {
        Value::Text(text) => runtime.bytes(text).first().copied(),
        code => u8::try_from(runtime.int_of(code)?).ok(),
    };
    match byte {
        Some(byte) => repeated(runtime, args, byte),
        None if args.text(2).length == 0 => fail!("Argument value"),
        None => fail!("Argument value: {}", runtime.string(args.text(2))),
    }
}

fn number_as_text(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let mut style = Style {
        width: args.int_in(1, -128, 128)? as i32,
        ..Style::default()
    };
    if args.has(2) {
        style.decimals = Some(args.int_in(2, -20, 20)? as i32);
    }
    if args.has(3) {
        let Some(&padding) = runtime.bytes(args.text(3)).first() else {
            fail!("Zero length argument")
        };
        style.padding = padding;
    }
    let mut digits = Digits::new();
    match args.value(0)? {
        Value::Int(number) => number_text::write_int(&mut digits, number, style),
        other => number_text::write_float(&mut digits, other.float()?, style),
    }
    runtime.new_text(&digits)
}

/// Writes the argument at `at` in a base. The next argument is the minimum width. Only base 10 has
/// a minus sign.
#[inline(always)]
fn in_base(runtime: &mut Runtime, args: &Arguments, at: usize, base: u64) -> Result<Value> {
    let has_minus = base == 10 && args.int(at) < 0;
    let mut number = if has_minus {
        args.int(at).unsigned_abs()
    } else {
        args.int(at) as u64
    };
    let needed = 1 + number.checked_ilog(base).unwrap_or(0) + u32::from(has_minus);
    let width = args.int_in(at + 1, 0, MAX_LENGTH)?.max(needed.into());
    let (text, room) = runtime.blank_text(width as usize)?;
    for digit in room.iter_mut().rev() {
        *digit = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"[(number % base) as usize];
        number /= base;
    }
    if has_minus {
        room[0] = b'-';
    }
    Ok(text.into())
}

fn in_any_base(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    in_base(runtime, args, 1, args.int_in(0, 2, 36)? as u64)
}

fn field(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let separators = if args.has(2) {
        runtime.bytes(args.text(2))
    } else {
        b","
    };
    let text = runtime.bytes(args.text(0));
    let quotes = runtime.bytes(args.text(3));
    let end_from = |start: usize| {
        if let ([separator], []) = (separators, quotes) {
            let rest = text.get(start..).unwrap_or_default();
            return memchr::memchr(*separator, rest).map_or(text.len(), |length| start + length);
        }
        let mut open = None;
        let ends_field = |byte: &u8| {
            let is_end = open.is_none() && separators.contains(byte);
            open = if open.is_none() {
                Some(*byte).filter(|byte| quotes.contains(byte))
            } else {
                open.filter(|open| open != byte)
            };
            is_end
        };
        text.iter()
            .skip(start)
            .position(ends_field)
            .map_or(text.len(), |length| start + length)
    };
    let mut start = 0;
    for _ in 1..args.int_in(1, 1, MAX_LENGTH)? {
        start = end_from(start) + 1;
    }
    let rest = text.iter().skip(start);
    start += rest.take_while(|&&byte| byte == b' ').count();
    let length = end_from(start).saturating_sub(start);
    let field = args.text(0).part(start, length);
    Ok(without_ending(runtime, field, b" ").into())
}

/// Returns the text without any unwanted bytes at its end.
fn without_ending(runtime: &Runtime, text: Text, unwanted: &[u8]) -> Text {
    let bytes = runtime.bytes(text);
    let last = bytes.iter().rposition(|byte| !unwanted.contains(byte));
    text.part(0, last.map_or(0, |last| last + 1))
}

choices! { enum Ends { Left = "L", Right = "R", Both = "B" } }

fn trim_by_string(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let mut letter = runtime.bytes(args.text(2)).first().copied().unwrap_or(0);
    if runtime.firmware().allows(Change::TrimTakesSmallLetters) {
        letter.make_ascii_uppercase();
    }
    trim(runtime, args, from_letter(letter))
}

fn trim(runtime: &mut Runtime, args: &Arguments, ends: Option<Ends>) -> Result<Value> {
    let text = args.text(0);
    let unwanted = if args.has(1) {
        runtime.bytes(args.text(1))
    } else {
        b" "
    };
    let leading = runtime
        .bytes(text)
        .iter()
        .take_while(|byte| unwanted.contains(byte))
        .count();
    Ok(Value::Text(match ends {
        Some(Ends::Left) => text.part(leading, MAX_TEXT_LENGTH),
        Some(Ends::Right) => without_ending(runtime, text, unwanted),
        Some(Ends::Both) => without_ending(runtime, text.part(leading, MAX_TEXT_LENGTH), unwanted),
        None => fail!("Invalid syntax"),
    }))
}

fn find_from(runtime: &Runtime, start: i64, text: Text, wanted: Text) -> Result<Value> {
    let start = within(start, 0, MAX_LENGTH)?;
    Ok(position(runtime.bytes(text), runtime.bytes(wanted), start).into())
}

/// Searches for a pattern. `INSTR(start, text$, wanted)` also comes here if `wanted` is a string
/// variable without a `$`, because the parser cannot tell the two apart.
fn find_pattern(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    match args.value(0)? {
        Value::Text(text) => {
            let size = args.number_place(2)?;
            find_pattern_in(runtime, args.text(1), span_of(text), 0, size)
        }
        start => {
            let start = runtime.int_of(start)?;
            let wanted = runtime.load(args.place(2)?).text()?;
            find_from(runtime, start, args.text(1), wanted)
        }
    }
}
