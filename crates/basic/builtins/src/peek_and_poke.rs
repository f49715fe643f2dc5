//! PEEK and POKE, over the program's own variables.

use crate::choices::{choice, choices};
use crate::variable_header::header_address;
use hotline_board::costs::{Cost, Term};
use hotline_board::{Change, call_table};
use hotline_memory::Address;
use hotline_runtime::Returns::{Float, Int};
use hotline_runtime::{
    Arg, Arguments, Builtin, Command, Effect, Exposure, Failure, Inline, Place, Result, Runtime,
    Value, command, fail, function, pure,
};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    function("PEEK(VARADDR &variable)", Int, "The address of a variable or an array.",
        |runtime, args| Ok(runtime.expose(first_place(args)?).into()))
        .exposing(Exposure::Address).of_existing_variables().inline(Inline::VariableAddress),
    function("PEEK(VARHEADER ^name)", Int,
        "The address of a copy of the board's record of a variable.", header_address)
        .effect(Effect::Rebinds).exposing(Exposure::Address),
    pure("PEEK(VAR &variable, offset%)", Int, "A byte of a variable.", |runtime, args| {
        let address = runtime.readable_beside(first_place(args)?, args.int(1))?;
        Ok(i64::from(runtime.memory().byte(address)).into())
    }).exposing(Exposure::Bytes).of_existing_variables().inline(Inline::PeekVariable)
        .cost(Cost::of(Term::PeekVar)).compiled(),
    peeking::<1>("PEEK(BYTE address%)", "The byte at an address."),
    peeking::<1>("PEEK(INT8 address%)", "The byte at an address."),
    peeking::<2>("PEEK(SHORT address%)", "The 16 bits at an address."),
    peeking::<4>("PEEK(WORD address%)", "The 32 bits at an address."),
    peeking::<8>("PEEK(INTEGER address%)", "The integer at an address."),
    pure("PEEK(FLOAT address%)", Float, "The float at an address.", |runtime, args| {
        Ok(runtime.memory().float(runtime.readable(args.int(0) & !7, 8)?).into())
    }).inline(Inline::PeekFloat).compiled(),
    function("PEEK({BP|SP|WP} &pointer)", Int,
        "The 8, 16 or 32 bits that a variable points to; moves it on.", peek_next)
        .of_existing_variables(),
    function("PEEK(CFUNADDR ~name$)", Int, "The address of the words of a CSUB.", csub_address),
    function("PEEK(PROGMEM, offset%)", Int, "Is not supported.",
        |_, _| fail!("{NO_TABLE_TO_PEEK}")).unsupported(),
    function("PEEK(VARTBL, offset%)", Int, "Is not supported.",
        |runtime, _| refuse_table(runtime, NO_TABLE_TO_PEEK)).unsupported()
        .affected_by(Change::NoVariableTable),
    pure("MM.INFO(CALLTABLE)", Int, "The address of the firmware's routines, for a CSUB.",
        |runtime, _| Ok(i64::from(call_table::address(runtime.board_or_default().chip)).into())),
    function("MM.INFO(WRITEBUFF)", Int, "The address of the pixels that are drawn to, for a CSUB.",
        |runtime, _| Ok(i64::from(runtime.write_buffer_address()).into())),
    command("POKE VARTBL, offset%, value%", "Is not supported.",
        |runtime, _| refuse_table(runtime, "POKE VARTBL is not supported")).unsupported()
        .affected_by(Change::NoVariableTable),
    pure("PEEK(high%, low%)", Int, "The byte at an address given in two halves.", |runtime, args| {
        peek(runtime, joined(args), 1)
    }),
    poke("POKE VAR &variable, offset%, value%", "Sets a byte of a variable.", |runtime, args| {
        let address = runtime.writable_beside(first_place(args)?, args.int(1))?;
        runtime.memory_mut().set_byte(address, args.int(2) as u8);
        Ok(())
    }).exposing(Exposure::Bytes).of_existing_variables().inline(Inline::PokeVariable)
        .cost(Cost::of(Term::PokeVar)),
    poking::<1>("POKE BYTE address%, value%", "Sets a byte."),
    poking::<2>("POKE SHORT address%, value%", "Sets 16 bits."),
    poking::<4>("POKE WORD address%, value%", "Sets 32 bits."),
    poking::<8>("POKE INTEGER address%, value%", "Sets an integer."),
    poke("POKE FLOAT address%, value!", "Sets a float.", |runtime, args| {
        set(runtime, args.int(0), 8, args.float(1).to_bits() as i64)
    }).inline(Inline::PokeFloat),
    poke("POKE high%, low%, value%", "Sets the byte at an address given in two halves.",
        |runtime, args| set(runtime, joined(args), 1, args.int(2))),
];

const NO_TABLE_TO_PEEK: &str = "PEEK(PROGMEM) and PEEK(VARTBL) are not supported";

fn refuse_table<T>(runtime: &Runtime, unsupported: &str) -> Result<T> {
    if runtime.firmware().has(Change::NoVariableTable) {
        fail!("VARTBL has gone: use PEEK(VARHEADER variable)");
    }
    fail!("{unsupported}")
}

/// Makes the entry of a command that may change any variable whose address has been given out.
pub(super) const fn poke(signature: &'static str, help: &'static str, run: Command) -> Builtin {
    command(signature, help, run).effect(Effect::AnyVariable)
}

const fn peeking<const SIZE: u8>(signature: &'static str, help: &'static str) -> Builtin {
    pure(signature, Int, help, |runtime, args| {
        peek(runtime, args.int(0), SIZE.into())
    })
    .inline(Inline::Peek(SIZE))
    .compiled()
}

const fn poking<const SIZE: u8>(signature: &'static str, help: &'static str) -> Builtin {
    poke(signature, help, |runtime, args| {
        set(runtime, args.int(0), SIZE.into(), args.int(1))
    })
    .inline(Inline::Poke(SIZE))
}

/// A whole array stands for its first element.
fn first_place(args: &Arguments) -> Result<Place> {
    match args.get(0) {
        // An array parameter that was left out has no elements.
        Arg::Array(array) if array.count() == 0 => Err(Failure::IndexTooHigh.into()),
        Arg::Array(array) => Ok(array.place(0)),
        _ => args.place(0),
    }
}

fn joined(args: &Arguments) -> i64 {
    (args.int(0) << 16).wrapping_add(args.int(1))
}

/// Returns an address that the program sees, or fails if it is not a multiple of `size`.
pub(super) fn aligned(visible_address: i64, size: usize) -> Result<i64> {
    if visible_address % size as i64 != 0 {
        fail!("Address not divisible by {size}");
    }
    Ok(visible_address)
}

choices! { enum Pointee { Byte = "BP", Short = "SP", Word = "WP" } }

fn peek_next(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let pointer = args.place(1)?;
    let size = match choice(args, 0) {
        Some(Pointee::Byte) | None => 1,
        Some(Pointee::Short) => 2,
        Some(Pointee::Word) => 4,
    };
    let Value::Int(visible_address) = runtime.load(pointer) else {
        fail!("Not integer variable")
    };
    let value = peek(runtime, aligned(visible_address, size)?, size)?;
    runtime.store(pointer, visible_address + size as i64)?;
    Ok(value)
}

fn csub_address(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let text = runtime.string(args.text(0));
    if let Some(name) = runtime.program().names.find(&text)
        && let Some(visible_address) = runtime.csub_address(name)?
    {
        return Ok(visible_address.into());
    }
    fail!("Cannot find CSUB {text}")
}

/// Keeps bytes for good where the program can read them, and returns the address that it sees.
pub(crate) fn put_in_flash(runtime: &mut Runtime, bytes: &[u8]) -> Result<i64> {
    let block = runtime.allocate_flash(bytes.len() as u32)?;
    Ok(fill_read_only(runtime, block, bytes))
}

/// Fills a block, lets the program read it, and returns the address that the program sees.
pub(crate) fn fill_read_only(runtime: &mut Runtime, block: Address, bytes: &[u8]) -> i64 {
    let memory = runtime.memory_mut();
    memory.bytes_mut(block, bytes.len()).copy_from_slice(bytes);
    runtime.expose_block(block, true)
}

/// As on the board, an address is rounded down to a multiple of the size.
fn peek(runtime: &Runtime, visible_address: i64, size: usize) -> Result<Value> {
    let address: Address = runtime.readable(visible_address & -(size as i64), size as u64)?;
    let mut word = [0; 8];
    word[..size].copy_from_slice(runtime.memory().bytes(address, size));
    Ok(i64::from_le_bytes(word).into())
}

fn set(runtime: &mut Runtime, visible_address: i64, size: usize, value: i64) -> Result<()> {
    let address = runtime.writable(aligned(visible_address, size)?, size as u64)?;
    runtime
        .memory_mut()
        .bytes_mut(address, size)
        .copy_from_slice(&value.to_le_bytes()[..size]);
    Ok(())
}
