//! The ARRAY commands, which MATH also has under its own name.

use hotline_board::Change;
use hotline_board::costs::{Cost, Term, Work};
use hotline_runtime::{
    Arg, Arguments, Array, Builtin, Result, Runtime, Type, Value, command, fail, within,
};

const SET: &str = "Sets every element.";
const ADD: &str = "Adds a number, or joins a string, to every element.";
const SLICE: &str = "Copies out the row along the one index that is left empty.";
const INSERT: &str = "Copies in the row along the one index that is left empty.";

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    command("ARRAY SET value, array()", SET, set)
        .cost(Cost::of(Term::ArraySet).with(Work::Elements(Term::SetElement))),
    command("MATH SET value, array()", SET, set)
        .cost(Cost::of(Term::ArraySet).with(Work::Elements(Term::SetElement))),
    command("ARRAY ADD source(), value, target()", ADD, add)
        .cost(Cost::of(Term::ArraySet).per_element(Term::AddedElement)),
    command("MATH ADD source(), value, target()", ADD, add)
        .cost(Cost::of(Term::ArraySet).per_element(Term::AddedElement)),
    command("ARRAY SLICE array() [, index_then_row?, ...]", SLICE, slice),
    command("MATH SLICE array() [, index_then_row?, ...]", SLICE, slice),
    command("ARRAY INSERT array() [, index_then_row?, ...]", INSERT, insert),
    command("MATH INSERT array() [, index_then_row?, ...]", INSERT, insert),
];

fn strings(args: &Arguments, at: usize) -> Result<Array> {
    match *args.get(at) {
        Arg::Array(
            array @ Array {
                element: Type::Text(_),
                ..
            },
        ) => Ok(array),
        _ => fail!("Argument {} must be a string array", at + 1),
    }
}

fn set(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let value = args.value(0)?;
    if let Value::Text(_) = value {
        let value = runtime.snapshot(value)?;
        for place in strings(args, 1)?.places() {
            runtime.store(place, value)?;
        }
        return Ok(());
    }
    let target = args.numbers(1)?;
    let word = if target.is_int {
        runtime.int_of(value)?.to_le_bytes()
    } else {
        value.float()?.to_le_bytes()
    };
    if target.array.stride == 8 {
        let bytes = runtime
            .memory_mut()
            .bytes_mut(target.address(0), 8 * target.count);
        let (words, _) = bytes.as_chunks_mut();
        words.fill(word);
    } else {
        let memory = runtime.memory_mut();
        for place in target.array.places() {
            memory.bytes_mut(place.address, 8).copy_from_slice(&word);
        }
    }
    Ok(())
}

fn add(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    if let Type::Text(_) = args.array(0)?.element {
        return join(runtime, args);
    }
    let source = args.numbers(0)?;
    let addend = args.value(1)?;
    let target = args.numbers(2)?.as_long_as(source)?;
    let keeps_fraction =
        runtime.firmware().has(Change::MathRoundsLast) && addend.float()?.fract() != 0.0;
    if source.is_int && target.is_int && !keeps_fraction {
        let addend = runtime.int_of(addend)?;
        target.map_bits(runtime.memory_mut(), source, |element| {
            element.wrapping_add(addend)
        });
        return Ok(());
    }
    let addend = if target.is_int && !keeps_fraction {
        runtime.int_of(addend)? as f64
    } else {
        addend.float()?
    };
    if !source.is_int && !target.is_int {
        target.map_floats(runtime.memory_mut(), source, |element| element + addend);
        return Ok(());
    }
    target.set_each(runtime, |memory, at| source.get(memory, at) + addend)
}

fn join(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let source = strings(args, 0)?;
    let target = strings(args, 2)?;
    let tail = runtime.snapshot(args.value(1)?)?.text()?;
    if source.count() != target.count() {
        fail!("Array size mismatch");
    }
    for (from, to) in source.places().zip(target.places()) {
        let mark = runtime.scratch().mark();
        let joined = runtime.concatenate(runtime.load(from).text()?, tail)?;
        runtime.store(to, joined)?;
        runtime.scratch_mut().release(mark);
    }
    Ok(())
}

fn slice(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let (inside, row) = rows(runtime, args, "slice")?;
    copy_elements(runtime, inside, row)
}

fn insert(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let (inside, row) = rows(runtime, args, "insert")?;
    copy_elements(runtime, row, inside)
}

/// Returns the row that the indices pick out of the first array, and the array that follows them.
fn rows(runtime: &Runtime, args: &Arguments, action: &str) -> Result<(Array, Array)> {
    let whole = args.array(0)?;
    let base = i64::from(runtime.options().base);
    let last = usize::from(whole.rank) + 1;
    if whole.rank < 2 {
        fail!("Argument 1 must be a 2D or more array");
    }
    if args.count() != last + 1 {
        fail!("Argument count");
    }
    let mut address = whole.address;
    let mut stride = whole.stride;
    let mut along = None;
    for (&count, at) in whole.dimensions().iter().zip(1..) {
        if args.has(at) {
            let index = runtime.int_of(args.value(at)?)?;
            let index = within(index, base, base + i64::from(count) - 1)?;
            address += (index - base) as u32 * stride;
        } else if along.replace((stride, count)).is_some() {
            fail!("Only one index can be omitted");
        }
        stride *= count;
    }
    let Some((stride, count)) = along else {
        fail!("One index must be omitted")
    };
    let row = args.array(last)?;
    if row.dimensions() != [count] {
        fail!("Size mismatch between {action} and target array");
    }
    let inside = Array {
        address,
        stride,
        element: whole.element,
        ..row
    };
    Ok((inside, row))
}

/// Assigns each element of one array to that of another, which must have as many.
pub(super) fn copy_elements(runtime: &mut Runtime, from: Array, to: Array) -> Result<()> {
    let are_apart = from.address.abs_diff(to.address) as usize >= 8 * from.count();
    let are_same_numbers = from.element == to.element && from.element.is_number();
    if are_same_numbers && from.stride == 8 && to.stride == 8 && are_apart {
        runtime
            .memory_mut()
            .copy(to.address, from.address, 8 * from.count());
        return Ok(());
    }
    let pairs = from.places().zip(to.places());
    if are_same_numbers {
        let memory = runtime.memory_mut();
        for (from, to) in pairs {
            memory.set_int(to.address, memory.int(from.address));
        }
        return Ok(());
    }
    for (from, to) in pairs {
        runtime.store(to, runtime.load(from))?;
    }
    Ok(())
}
