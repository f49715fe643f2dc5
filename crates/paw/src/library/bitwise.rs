//! The module `bitwise`. Each command works on an integer, on bytes, or on each item of a list of
//! those.

use super::{Bits, Builtin, Call, Numeric, Reply, command};
use crate::run::Task;
use crate::value::{Value, number};

macro_rules! bits {
    ($usage:literal, $function:ident, $bits:expr) => {
        command($usage, 2, |task, call| $function(task, call, $bits)).numeric(Numeric::Bits($bits))
    };
}

pub static BITWISE: &[Builtin] = &[
    bits!(
        "bitwise_and <a>, <b> [align: left|right] [repeat: true]",
        combine,
        Bits::And
    ),
    bits!(
        "bitwise_or <a>, <b> [align: left|right] [repeat: true]",
        combine,
        Bits::Or
    ),
    bits!(
        "bitwise_xor <a>, <b> [align: left|right] [repeat: true]",
        combine,
        Bits::Xor
    ),
    bits!("bitwise_shl <a>, <distance>", shift, Bits::ShiftLeft),
    bits!("bitwise_shr <a>, <distance>", shift, Bits::ShiftRight),
    command("bitwise_not <a>", 1, |task, call| {
        each(task, call, |a| !a, |a| a.iter().map(|byte| !byte).collect())
    })
    .pure(),
    command(
        "bitwise_rol <a>, <distance> [bitlength: 8]",
        2,
        |task, call| rotate(task, call, true),
    )
    .pure(),
    command(
        "bitwise_ror <a>, <distance> [bitlength: 8]",
        2,
        |task, call| rotate(task, call, false),
    )
    .pure(),
];

/// Applies an operation to the first argument, or to each of its items if it is a list.
fn each(
    task: &mut Task,
    call: &Call,
    of_int: impl Fn(i64) -> i64,
    of_bytes: impl Fn(&[u8]) -> Vec<u8>,
) -> Reply {
    let one = |value: &Value| match value {
        Value::Bytes(bytes) => Some(of_bytes(bytes).into()),
        _ => value.to_int().map(|integer| Value::Int(of_int(integer))),
    };
    let result = match call.args[0].to_list() {
        Some(list) => list
            .items()
            .iter()
            .map(one)
            .collect::<Option<Vec<_>>>()
            .map(Value::from),
        None => one(&call.args[0]),
    };
    task.give(result.ok_or_else(|| call.wrong_type(0, "a number, bytes or a list of them"))?)
}

fn combine(task: &mut Task, call: &Call, bits: Bits) -> Reply {
    let repeats = call.flag("repeat");
    let from_left = call.option("align").is_some_and(|side| side == "left");
    let (integer, mask) = match &call.args[1] {
        Value::Bytes(bytes) => (
            number::big_endian(&bytes[..bytes.len().min(8)]),
            bytes.to_vec(),
        ),
        _ => {
            let integer = call.int(1)?;
            let significant = if repeats {
                1
            } else {
                (64 - integer.max(!integer).leading_zeros())
                    .div_ceil(8)
                    .max(1)
            };
            let mask = integer.to_be_bytes()[8 - significant as usize..].to_vec();
            (integer, mask)
        }
    };
    let of_bytes = |bytes: &[u8]| {
        let mask_at = |index: usize| {
            // The distance is counted from the side at which the mask is aligned.
            let mut distance = if from_left {
                index
            } else {
                bytes.len() - 1 - index
            };
            if repeats {
                distance %= mask.len();
            }
            if distance >= mask.len() {
                0
            } else if from_left {
                mask[distance]
            } else {
                mask[mask.len() - 1 - distance]
            }
        };
        let masked =
            |(index, &byte): (usize, &u8)| bits.apply(byte.into(), mask_at(index).into()) as u8;
        if mask.is_empty() {
            bytes.to_vec()
        } else {
            bytes.iter().enumerate().map(masked).collect()
        }
    };
    each(task, call, |a| bits.apply(a, integer), of_bytes)
}

fn shift(task: &mut Task, call: &Call, bits: Bits) -> Reply {
    let distance = call.int(1)?.clamp(0, i64::MAX / 2);
    let of_bytes = |bytes: &[u8]| {
        let byte_at = |index: i64| {
            usize::try_from(index)
                .ok()
                .and_then(|index| bytes.get(index))
                .map_or(0, |&byte| byte)
        };
        let eight_bits_from = |bit: i64| {
            let pair =
                u16::from_be_bytes([byte_at(bit.div_euclid(8)), byte_at(bit.div_euclid(8) + 1)]);
            (pair << bit.rem_euclid(8) >> 8) as u8
        };
        let offset = if bits == Bits::ShiftLeft {
            distance
        } else {
            -distance
        };
        (0..bytes.len() as i64)
            .map(|index| eight_bits_from(8 * index + offset))
            .collect()
    };
    each(task, call, |a| bits.apply(a, distance), of_bytes)
}

/// Rotates a value. In a byte array, only the last `bitlength` bits are rotated.
fn rotate(task: &mut Task, call: &Call, leftward: bool) -> Reply {
    let width = call
        .named
        .get("bitlength")
        .and_then(Value::to_int)
        .filter(|&width| width > 0)
        .map_or(8, |width| width.min(64));
    let distance = call.int(1)?.rem_euclid(width);
    let left = if leftward { distance } else { width - distance } as u32;
    let mask = u64::MAX >> (64 - width);
    let of_int = |a: i64| {
        let field = a as u64 & mask;
        ((field.unbounded_shl(left) | field.unbounded_shr(width as u32 - left)) & mask) as i64
    };
    each(task, call, of_int, |bytes| {
        let field_length = (width as usize).div_ceil(8);
        let (kept, field) = bytes.split_at(bytes.len().saturating_sub(field_length));
        let rotated = of_int(number::big_endian(field)).to_be_bytes();
        [kept, &rotated[8 - field.len()..]].concat()
    })
}
