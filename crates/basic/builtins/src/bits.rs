//! Single bits and bytes, the flags, and numbers in their binary form.

use crate::choices::{choice, choices};
use hotline_board::FirmwareFault;
use hotline_board::costs::{Cost, Term};
use hotline_runtime::Returns::{Float, Int};
use hotline_runtime::storage::layout::FLAGS;
use hotline_runtime::{
    Arguments, Builtin, Failure, Inline, Place, Result, Returns, Runtime, Type, Value, command,
    fail, pure, stored,
};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    pure("BIT(integer, bit%)", Int, "One bit of an integer.",
        |_, args| bit_of(integer(args.value(0)?)?, args, 1))
        .inline(Inline::Bit).cost(Cost::of(Term::Bit))
        .with_fault(FirmwareFault::NeedsVariable),
    command("BIT(&integer, bit%) = value%", "Sets one bit of an integer.", set_bit)
        .of_existing_variables().inline(Inline::SetBit),
    pure("BYTE(&text, position%)", Int, "The code of one character of a string.", byte)
        .of_existing_variables().inline(Inline::Byte).cost(Cost::of(Term::Byte)),
    command("BYTE(&text, position%) = code%", "Sets one character of a string.", set_byte)
        .of_existing_variables().inline(Inline::SetByte),
    pure("FLAG(bit%)", Int, "One of the 64 flags.",
        |runtime, args| bit_of(runtime.memory().int(FLAGS), args, 0))
        .inline(Inline::Flag),
    command("FLAG(bit%) = value%", "Sets one of the 64 flags.", |runtime, args| {
        let flags = with_bit(runtime.memory().int(FLAGS), args, 0)?;
        runtime.memory_mut().set_int(FLAGS, flags);
        Ok(())
    }).inline(Inline::SetFlag),
    command("FLAGS = value%", "Sets all the flags.", |runtime, args| {
        runtime.memory_mut().set_int(FLAGS, args.int(0));
        Ok(())
    }).inline(Inline::SetFlags),
    stored!("MM.FLAGS", "All the flags.", FLAGS).compiled(),
    pure("BIN2STR$({INT8|UINT8|INT16|UINT16|INT32|UINT32|INT64|UINT64}, number% [, {BIG}])",
        Returns::Text, "An integer's bytes, the lowest first unless BIG.", bytes_of_int),
    pure("BIN2STR$({SINGLE|DOUBLE}, number! [, {BIG}])", Returns::Text,
        "A float's bytes, the lowest first unless BIG.", bytes_of_float),
    pure("STR2BIN({INT8|UINT8|INT16|UINT16|INT32|UINT32|INT64|UINT64}, bytes$ [, {BIG}])", Int,
        "The integer with these bytes.", int_of_bytes),
    pure("STR2BIN({SINGLE|DOUBLE}, bytes$ [, {BIG}])", Float, "The float with these bytes.",
        float_of_bytes),
];

fn integer(value: Value) -> Result<i64> {
    if let Value::Int(bits) = value {
        Ok(bits)
    } else {
        fail!("Not an integer")
    }
}

fn bit_of(bits: i64, args: &Arguments, at: usize) -> Result<Value> {
    Ok((bits >> args.int_in(at, 0, 63)? & 1).into())
}

/// Returns `bits` with one bit changed. The argument at `at` is its number, and the next its value.
fn with_bit(bits: i64, args: &Arguments, at: usize) -> Result<i64> {
    let bit = args.int_in(at, 0, 63)?;
    Ok(bits & !(1 << bit) | args.int_in(at + 1, 0, 1)? << bit)
}

fn set_bit(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let place = args.place(0)?;
    runtime.store(place, with_bit(integer(runtime.load(place))?, args, 1)?)
}

struct StringVariable {
    place: Place,
    length: u8,
    capacity: u8,
}

fn string_variable(runtime: &Runtime, args: &Arguments) -> Result<StringVariable> {
    let place = args.place(0)?;
    let Type::Text(capacity) = place.ty else {
        fail!("Not a string")
    };
    let length = runtime.memory().byte(place.address).min(capacity);
    Ok(StringVariable {
        place,
        length,
        capacity,
    })
}

fn byte(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let StringVariable {
        place,
        length,
        capacity,
    } = string_variable(runtime, args)?;
    let position = args.int_in(1, 1, capacity.into())? as u32;
    // What lies past the end is left over from earlier values.
    let code = if position <= length.into() {
        runtime.memory().byte(place.address + position)
    } else {
        0
    };
    Ok(i64::from(code).into())
}

fn set_byte(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let StringVariable { place, length, .. } = string_variable(runtime, args)?;
    place.check_writable()?;
    let position = args.int_in(1, 1, length.into())? as u32;
    let code = args.int_in(2, 0, 255)? as u8;
    runtime
        .memory_mut()
        .set_byte(place.address + position, code);
    Ok(())
}

choices! {
    enum IntegerType {
        Int8 = "INT8", Uint8 = "UINT8",
        Int16 = "INT16", Uint16 = "UINT16",
        Int32 = "INT32", Uint32 = "UINT32",
        Int64 = "INT64", Uint64 = "UINT64",
    }
}
choices! { enum FloatType { Single = "SINGLE", Double = "DOUBLE" } }

impl IntegerType {
    /// Returns the size in bytes.
    fn size(self) -> usize {
        match self {
            Self::Int8 | Self::Uint8 => 1,
            Self::Int16 | Self::Uint16 => 2,
            Self::Int32 | Self::Uint32 => 4,
            Self::Int64 | Self::Uint64 => 8,
        }
    }

    /// Returns what is left of an integer when it is stored as this type.
    fn narrow(self, number: i64) -> i64 {
        let spare_bits = 64 - 8 * self.size();
        if matches!(self, Self::Int8 | Self::Int16 | Self::Int32 | Self::Int64) {
            number << spare_bits >> spare_bits
        } else {
            ((number as u64) << spare_bits >> spare_bits) as i64
        }
    }
}

/// Makes a string of little-endian bytes, which are reversed if the call says BIG.
fn text_of_bytes(runtime: &mut Runtime, args: &Arguments, bytes: &mut [u8]) -> Result<Value> {
    if args.has(2) {
        bytes.reverse();
    }
    runtime.new_text(bytes)
}

fn bytes_of_int(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let number = args.int(1);
    let ty = choice(args, 0).unwrap_or(IntegerType::Int8);
    if ty.narrow(number) != number {
        return Err(Failure::Overflow.into());
    }
    text_of_bytes(runtime, args, &mut number.to_le_bytes()[..ty.size()])
}

fn bytes_of_float(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    match choice(args, 0) {
        Some(FloatType::Single) => {
            text_of_bytes(runtime, args, &mut (args.float(1) as f32).to_le_bytes())
        }
        _ => text_of_bytes(runtime, args, &mut args.float(1).to_le_bytes()),
    }
}

fn bits_of_text(runtime: &Runtime, args: &Arguments, size: usize) -> Result<u64> {
    let bytes = runtime.bytes(args.text(1));
    if bytes.len() != size {
        fail!("String length");
    }
    let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
    Ok(if args.has(2) {
        bytes.iter().fold(0, append)
    } else {
        bytes.iter().rfold(0, append)
    })
}

fn int_of_bytes(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let ty = choice(args, 0).unwrap_or(IntegerType::Int8);
    let bits = bits_of_text(runtime, args, ty.size())?;
    Ok(ty.narrow(bits as i64).into())
}

fn float_of_bytes(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    Ok(Value::Float(match choice(args, 0) {
        Some(FloatType::Single) => f32::from_bits(bits_of_text(runtime, args, 4)? as u32).into(),
        _ => f64::from_bits(bits_of_text(runtime, args, 8)?),
    }))
}
