//! Long strings: an integer array whose first element is a length, and whose others hold the bytes.

use crate::choices::{choice, choices};
use crate::search::{find_pattern_in, position, span_of};
use hotline_memory::{Address, Memory};
use hotline_runtime::Returns::Int;
use hotline_runtime::{
    Arguments, Builtin, Inline, Result, Returns, Runtime, Text, Value, command, fail, fault,
    function, pure,
};
use std::ops::Range;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    command("LONGSTRING APPEND long(), text$", "Adds a string to the end.", append)
        .inline(Inline::LongAppend),
    command("LONGSTRING LOAD long(), count%, text$", "Sets it to the first characters of a string.",
        load),
    command("LONGSTRING CLEAR long()", "Makes it empty.", |runtime, args| {
        LongString::of(runtime, args, 0)?.set_length(runtime.memory_mut(), 0);
        Ok(())
    }).inline(Inline::LongClear),
    command("LONGSTRING RESIZE long(), length%", "Sets its length.", resize)
        .inline(Inline::LongResize),
    command("LONGSTRING COPY target(), source()", "Copies one to another.", |runtime, args| {
        copy_part(runtime, args, |length| Ok(0..length))
    }),
    command("LONGSTRING LEFT target(), source(), count%", "Copies the first characters.",
        |runtime, args| copy_part(runtime, args, |length| Ok(0..count_at(args, 2)?.min(length)))),
    command("LONGSTRING RIGHT target(), source(), count%", "Copies the last characters.",
        |runtime, args| {
            copy_part(runtime, args, |length| Ok(length.saturating_sub(count_at(args, 2)?)..length))
        }),
    command("LONGSTRING MID target(), source(), start% [, count%]",
        "Copies the characters from a position on.", middle),
    command("LONGSTRING CONCAT target(), source()", "Adds one to the end of another.", concatenate),
    command("LONGSTRING REPLACE long(), text$, start%", "Writes a string over part of it.",
        overwrite),
    command("LONGSTRING TRIM long(), count%", "Removes its first characters.", trim),
    command("LONGSTRING SETBYTE long(), index%, code%", "Sets a byte, counting from OPTION BASE.",
        set_byte)
        .inline(Inline::LongSetByte),
    command("LONGSTRING {UCASE|LCASE} long()", "Changes it to capitals or to small letters.",
        recase),
    command("LONGSTRING PRINT long() [{;}]", "Prints it.",
        |runtime, args| print(runtime, args, 0, 0)),
    command("LONGSTRING PRINT #file%, long() [{;}]", "Writes it to a file.", |runtime, args| {
        print(runtime, args, args.int(0), 1)
    }),
    command("LMID(long(), start% [, count%]) = replacement$", "Replaces part of a long string.",
        replace_middle),
    function("LINPUT(long(), #file%, count%)", Int,
        "Reads bytes of a file into a long string; gives how many.", input),
    pure("LLEN(long())", Int, "The length of a long string.", |runtime, args| {
        Ok((LongString::of(runtime, args, 0)?.length as i64).into())
    }).inline(Inline::LongLength),
    pure("LGETBYTE(long(), index%)", Int, "A byte of a long string, counting from OPTION BASE.",
        |runtime, args| Ok(i64::from(runtime.memory().byte(byte_address(runtime, args)?)).into()))
        .inline(Inline::LongByte),
    pure("LGETSTR$(long(), start%, count%)", Returns::Text, "Part of a long string.", part)
        .inline(Inline::LongPart),
    pure("LCOMPARE(first(), second())", Int, "-1, 0 or 1, by the order of two long strings.",
        compare),
    pure("LINSTR(long(), wanted$ [, start%])", Int,
        "Where a string first occurs in a long string, or 0.", find),
    function("LINSTR(long(), pattern$ [, start%, &size])", Int,
        "The same for a regular expression.", find_pattern)
        .with_pattern_at(1),
];

#[derive(Clone, Copy)]
pub struct LongString {
    /// The address of the first byte.
    start: Address,
    capacity: usize,
    /// The length never exceeds the capacity, whatever the first element has been set to.
    length: usize,
}

impl LongString {
    #[inline]
    pub fn of(runtime: &Runtime, args: &Arguments, at: usize) -> Result<Self> {
        let words = args.integers(at)?.packed()?;
        let capacity = 8 * words.count.saturating_sub(1);
        let stored_length = runtime.memory().int(words.address(0));
        let length = stored_length.clamp(0, capacity as i64) as usize;
        Ok(Self {
            start: words.address(1),
            capacity,
            length,
        })
    }

    pub fn bytes(self, memory: &Memory) -> &[u8] {
        memory.bytes(self.start, self.length)
    }

    /// Replaces all that it holds.
    pub fn assign(self, memory: &mut Memory, bytes: &[u8]) -> Result<()> {
        if bytes.len() > self.capacity {
            fail!("{TOO_SMALL}");
        }
        memory
            .bytes_mut(self.start, bytes.len())
            .copy_from_slice(bytes);
        self.set_length(memory, bytes.len());
        Ok(())
    }

    fn set_length(self, memory: &mut Memory, length: usize) {
        memory.set_int(self.start - 8, length as i64);
    }

    fn span(self, part: Range<usize>) -> Range<Address> {
        self.start + part.start as u32..self.start + part.end as u32
    }

    /// Replaces the part `old` with the bytes at `new`. Those may lie in this string only if no
    /// bytes follow `old`. `if_full` is the error for a result that does not fit.
    fn splice(
        self,
        memory: &mut Memory,
        old: Range<usize>,
        new: Range<Address>,
        if_full: &str,
    ) -> Result<()> {
        let tail = self.span(old.end..self.length);
        let end = old.start + new.len();
        if end + tail.len() > self.capacity {
            fail!("{if_full}");
        }
        if end != old.end {
            memory.copy(self.start + end as u32, tail.start, tail.len());
        }
        memory.copy(self.start + old.start as u32, new.start, new.len());
        self.set_length(memory, end + tail.len());
        Ok(())
    }

    /// Reads a position in the string, which counts from 1, and returns it counting from 0.
    fn offset(self, args: &Arguments, at: usize) -> Result<usize> {
        Ok(args.int_in(at, 1, self.length as i64)? as usize - 1)
    }
}

const TOO_SMALL: &str = "Destination array too small";
const TOO_SMALL_FOR_TEXT: &str = "Integer array too small";

fn count_at(args: &Arguments, at: usize) -> Result<usize> {
    usize::try_from(args.int(at)).map_err(|_| fault("Number out of bounds"))
}

fn append(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let long = LongString::of(runtime, args, 0)?;
    let end = long.length..long.length;
    let text = span_of(args.text(1));
    long.splice(runtime.memory_mut(), end, text, TOO_SMALL_FOR_TEXT)
}

fn load(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let long = LongString::of(runtime, args, 0)?;
    let text = args.text(2).part(0, count_at(args, 1)?);
    long.splice(
        runtime.memory_mut(),
        0..long.length,
        span_of(text),
        TOO_SMALL_FOR_TEXT,
    )
}

fn resize(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let long = LongString::of(runtime, args, 0)?;
    let length = args.int_in(1, 0, long.capacity as i64)? as usize;
    long.set_length(runtime.memory_mut(), length);
    Ok(())
}

/// Copies the range that `part` picks from the source, given the source's length.
fn copy_part(
    runtime: &mut Runtime,
    args: &Arguments,
    part: impl Fn(usize) -> Result<Range<usize>>,
) -> Result<()> {
    let target = LongString::of(runtime, args, 0)?;
    let source = LongString::of(runtime, args, 1)?;
    let bytes = source.span(part(source.length)?);
    target.splice(runtime.memory_mut(), 0..target.length, bytes, TOO_SMALL)
}

fn middle(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    copy_part(runtime, args, |length| {
        let start = args.int_in(2, 1, length as i64)? as usize - 1;
        let count = if args.has(3) {
            count_at(args, 3)?
        } else {
            length
        };
        Ok(start..start + count.min(length - start))
    })
}

fn concatenate(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let target = LongString::of(runtime, args, 0)?;
    let source = LongString::of(runtime, args, 1)?;
    let end = target.length..target.length;
    let bytes = source.span(0..source.length);
    target.splice(runtime.memory_mut(), end, bytes, TOO_SMALL)
}

fn overwrite(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let long = LongString::of(runtime, args, 0)?;
    let text = span_of(args.text(1));
    let start = args.int_in(2, 1, long.length as i64 - text.len() as i64 + 1)? as usize - 1;
    let old = start..start + text.len();
    long.splice(runtime.memory_mut(), old, text, TOO_SMALL)
}

fn trim(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let long = LongString::of(runtime, args, 0)?;
    let count = long.offset(args, 1)? + 1;
    long.splice(runtime.memory_mut(), 0..count, 0..0, TOO_SMALL)
}

fn replace_middle(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let long = LongString::of(runtime, args, 0)?;
    let text = args.text(3);
    let start = long.offset(args, 1)?;
    let text = if args.has(2) {
        text
    } else {
        text.part(0, long.length - start)
    };
    let count = args.int_in_or(2, 0, long.length as i64, text.length.into())? as usize;
    if start + count > long.length {
        fail!("Selection exceeds length of string");
    }
    long.splice(
        runtime.memory_mut(),
        start..start + count,
        span_of(text),
        "String too long",
    )
}

#[inline]
fn byte_address(runtime: &Runtime, args: &Arguments) -> Result<Address> {
    let long = LongString::of(runtime, args, 0)?;
    let base = i64::from(runtime.options().base);
    let index = args.int_in(1, base, long.capacity as i64 - 1 + base)?;
    Ok(long.start + (index - base) as u32)
}

fn set_byte(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let address = byte_address(runtime, args)?;
    let code = args.int_in(2, 0, 255)? as u8;
    runtime.memory_mut().set_byte(address, code);
    Ok(())
}

choices! { enum Case { Upper = "UCASE", Lower = "LCASE" } }

fn recase(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let long = LongString::of(runtime, args, 1)?;
    let bytes = runtime.memory_mut().bytes_mut(long.start, long.length);
    if choice(args, 0) == Some(Case::Upper) {
        bytes.make_ascii_uppercase()
    } else {
        bytes.make_ascii_lowercase()
    }
    Ok(())
}

fn print(runtime: &mut Runtime, args: &Arguments, channel: i64, at: usize) -> Result<()> {
    let line_end: &[u8] = if args.has(at + 1) { b"" } else { b"\r\n" };
    let text = LongString::of(runtime, args, at)?.bytes(runtime.memory());
    // The file or the console takes a copy of its own.
    runtime.check_room_for_copies(2 * text.len())?;
    let bytes = [text, line_end].concat();
    if channel == 0 {
        runtime.print(&bytes)
    } else {
        runtime.write_to(channel, &bytes)
    }
}

fn input(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let long = LongString::of(runtime, args, 0)?;
    let wanted = args.int_in(2, 0, long.capacity as i64)? as usize;
    let (files, memory) = runtime.files_and_memory();
    let file = files.get(args.int(1))?;
    let count = file.read(memory.bytes_mut(long.start, wanted))?;
    long.set_length(runtime.memory_mut(), count);
    Ok((count as i64).into())
}

fn part(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let long = LongString::of(runtime, args, 0)?;
    let start = args.int_in(1, 1, long.capacity as i64)? as usize - 1;
    let Ok(count @ 1..) = u8::try_from(args.int(2)) else {
        fail!("Number out of bounds")
    };
    let length = long.length.saturating_sub(start).min(count.into()) as u8;
    let address = long.start + start as u32;
    runtime.snapshot(Text { address, length }.into())
}

fn compare(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let first = LongString::of(runtime, args, 0)?;
    let second = LongString::of(runtime, args, 1)?;
    let memory = runtime.memory();
    let order = first.bytes(memory).cmp(second.bytes(memory));
    Ok(Value::Int(order as i64))
}

fn find(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let text = LongString::of(runtime, args, 0)?.bytes(runtime.memory());
    let start = args.int_or(2, 1);
    if start < 1 {
        return Ok(Value::Int(0));
    }
    Ok(position(text, runtime.bytes(args.text(1)), start).into())
}

fn find_pattern(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let long = LongString::of(runtime, args, 0)?;
    let skipped = usize::try_from(args.int_or(2, 1).saturating_sub(1)).unwrap_or(usize::MAX);
    let text = long.span(0..long.length);
    let size = args.number_place(3)?;
    find_pattern_in(runtime, args.text(1), text, skipped, size)
}
