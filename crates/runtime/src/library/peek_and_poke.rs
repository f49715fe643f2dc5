//! PEEK and POKE, over the program's own variables.

use crate::Returns::{Float, Int};
use crate::*;
use hotline_memory::Address;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    function("PEEK(VARADDR &variable)", Int, "The address of a variable or an array.", |runtime, args| {
        Ok(address_of(runtime, args)?.into())
    }).effect(Effect::AnyVariable).of_existing_variables(),
    function("PEEK(VAR &variable, offset%)", Int, "A byte of a variable.", |runtime, args| {
        let seen = address_of(runtime, args)?.wrapping_add(args.int(1));
        peek(runtime, seen, 1)
    }).effect(Effect::AnyVariable).of_existing_variables(),
    pure("PEEK(BYTE address%)", Int, "The byte at an address.", |runtime, args| peek(runtime, args.int(0), 1)),
    pure("PEEK(INT8 address%)", Int, "The byte at an address.", |runtime, args| peek(runtime, args.int(0), 1)),
    pure("PEEK(SHORT address%)", Int, "The 16 bits at an address.", |runtime, args| peek(runtime, args.int(0), 2)),
    pure("PEEK(WORD address%)", Int, "The 32 bits at an address.", |runtime, args| peek(runtime, args.int(0), 4)),
    pure("PEEK(INTEGER address%)", Int, "The integer at an address.", |runtime, args| peek(runtime, args.int(0), 8)),
    pure("PEEK(FLOAT address%)", Float, "The float at an address.", |runtime, args| {
        Ok(runtime.memory.float(runtime.readable(args.int(0), 8)?).into())
    }),
    poke("POKE VAR &variable, offset%, value%", "Sets a byte of a variable.", |runtime, args| {
        let seen = address_of(runtime, args)?.wrapping_add(args.int(1));
        set(runtime, seen, 1, args.int(2))
    }).of_existing_variables(),
    poke("POKE BYTE address%, value%", "Sets a byte.", |runtime, args| set(runtime, args.int(0), 1, args.int(1))),
    poke("POKE SHORT address%, value%", "Sets 16 bits.", |runtime, args| set(runtime, args.int(0), 2, args.int(1))),
    poke("POKE WORD address%, value%", "Sets 32 bits.", |runtime, args| set(runtime, args.int(0), 4, args.int(1))),
    poke("POKE INTEGER address%, value%", "Sets an integer.", |runtime, args| set(runtime, args.int(0), 8, args.int(1))),
    poke("POKE FLOAT address%, value!", "Sets a float.", |runtime, args| {
        set(runtime, args.int(0), 8, args.float(1).to_bits() as i64)
    }),
];

const fn poke(signature: &'static str, help: &'static str, run: Command) -> Builtin {
    command(signature, help, run).effect(Effect::AnyVariable)
}

fn address_of(runtime: &mut Runtime, args: &Arguments) -> Result<i64> {
    let place = if let Arg::Array(array) = args.get(0) { array.place(0) } else { args.place(0)? };
    Ok(runtime.expose(place))
}

fn peek(runtime: &Runtime, seen: i64, size: usize) -> Result<Value> {
    let address: Address = runtime.readable(seen, size as u64)?;
    let mut word = [0; 8];
    word[..size].copy_from_slice(runtime.memory.bytes(address, size));
    Ok(i64::from_le_bytes(word).into())
}

fn set(runtime: &mut Runtime, seen: i64, size: usize, value: i64) -> Result<()> {
    let address = runtime.writable(seen, size as u64)?;
    runtime.memory.bytes_mut(address, size).copy_from_slice(&value.to_le_bytes()[..size]);
    Ok(())
}
