//! Arguments that stand for a run of bytes: a string, or an array of small numbers.

use hotline_runtime::{Arg, Arguments, Result, Runtime, Type, Value, fail, within};

/// Returns the first `wanted` bytes, or all, of a string or of an array with one in each element.
pub fn bytes_of(
    runtime: &Runtime,
    args: &Arguments,
    at: usize,
    wanted: Option<usize>,
) -> Result<Vec<u8>> {
    if let Arg::Value(Value::Text(text)) = args.get(at) {
        let bytes = runtime.bytes(*text);
        let Some(bytes) = bytes.get(..wanted.unwrap_or(bytes.len())) else {
            fail!("String size")
        };
        return Ok(bytes.to_vec());
    }
    let numbers = args.numbers(at)?.of_rank(1)?;
    let count = wanted.unwrap_or(numbers.count);
    if count > numbers.count {
        fail!("Array size");
    }
    // The bytes are gathered in a list that doubles as it grows.
    runtime.check_room_for_copies(2 * count)?;
    let as_byte = |value: f64| within(value as i64, 0, 255).map(|byte| byte as u8);
    numbers
        .values(runtime.memory())
        .take(count)
        .map(as_byte)
        .collect()
}

/// Puts bytes in a string variable, or one in each of an array's first elements.
pub fn store_bytes_in(
    runtime: &mut Runtime,
    args: &Arguments,
    at: usize,
    bytes: &[u8],
) -> Result<()> {
    if let Arg::Place(place) = args.get(at)
        && matches!(place.ty, Type::Text(_))
    {
        return runtime.store_bytes(*place, bytes);
    }
    let target = args.numbers(at)?.of_rank(1)?;
    if target.count < bytes.len() {
        fail!("Output array too small");
    }
    target
        .truncated(bytes.len())
        .set_each(runtime.memory_mut(), |_, position| bytes[position].into())
}
