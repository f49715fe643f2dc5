//! Arguments that stand for a run of bytes: a string, or an array of small numbers.

use hotline_board::Change;
use hotline_runtime::{Arg, Arguments, Numbers, Result, Runtime, Type, Value, fail, within};

/// Returns the first `wanted` bytes, or all, of a string or of an array with one in each element.
pub fn bytes_of(
    runtime: &Runtime,
    args: &Arguments,
    at: usize,
    wanted: Option<usize>,
) -> Result<Vec<u8>> {
    let as_byte = |value: f64, _| within(value as i64, 0, 255).map(|byte| byte as u8);
    bytes_by(runtime, args, at, wanted, as_byte)
}

/// Does what [`bytes_of`] does, but takes negative numbers as the board's CRCs do: an integer
/// gives its lowest byte, and a float gives 0.
pub fn bytes_or_negatives_of(
    runtime: &Runtime,
    args: &Arguments,
    at: usize,
    wanted: Option<usize>,
) -> Result<Vec<u8>> {
    bytes_by(runtime, args, at, wanted, |value, int| {
        if value > 255.0 {
            fail!("Variable > 255");
        }
        Ok(int.map_or(value as u8, |int| int as u8))
    })
}

fn array_of_bytes(runtime: &Runtime, args: &Arguments, at: usize) -> Result<Numbers> {
    let numbers = args.numbers(at)?;
    if runtime.firmware().has(Change::EncodingChecksOperands) {
        numbers.packed()
    } else {
        numbers.of_rank(1)
    }
}

/// `as_byte` gets each element as a float, and also as an integer if it is one.
fn bytes_by(
    runtime: &Runtime,
    args: &Arguments,
    at: usize,
    wanted: Option<usize>,
    as_byte: impl Fn(f64, Option<i64>) -> Result<u8>,
) -> Result<Vec<u8>> {
    if let Arg::Value(Value::Text(text)) = args.get(at) {
        let bytes = runtime.bytes(*text);
        let Some(bytes) = bytes.get(..wanted.unwrap_or(bytes.len())) else {
            fail!("String size")
        };
        return Ok(bytes.to_vec());
    }
    let numbers = array_of_bytes(runtime, args, at)?;
    let count = wanted.unwrap_or(numbers.count);
    if count > numbers.count {
        fail!("Array size");
    }
    // The bytes are gathered in a list that doubles as it grows.
    runtime.check_room_for_copies(2 * count)?;
    let memory = runtime.memory();
    let byte_at = |position| {
        let int = numbers
            .is_int
            .then(|| memory.int(numbers.address(position)));
        as_byte(numbers.get(memory, position), int)
    };
    (0..count).map(byte_at).collect()
}

/// Puts bytes in a string variable, or one in each of an array's first elements.
pub fn store_bytes_in(
    runtime: &mut Runtime,
    args: &Arguments,
    at: usize,
    bytes: &[u8],
) -> Result<()> {
    if let Arg::Place(place) = args.get(at)
        && let Type::Text(capacity) = place.ty
    {
        if bytes.len() > capacity.into() && runtime.firmware().has(Change::EncodingChecksOperands) {
            fail!("Too many elements for string output");
        }
        return runtime.store_bytes(*place, bytes);
    }
    let target = array_of_bytes(runtime, args, at)?;
    if target.count < bytes.len() {
        fail!("Output array too small");
    }
    target
        .truncated(bytes.len())
        .set_each(runtime, |_, position| bytes[position].into())
}
