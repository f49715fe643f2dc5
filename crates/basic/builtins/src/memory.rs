//! The MEMORY commands, over the same addresses as PEEK and POKE.

use crate::peek_and_poke::{aligned, poke};
use hotline_board::costs::{Cost, Term, Work};
use hotline_memory::Address;
use hotline_runtime::{Arg, Arguments, Builtin, Result, Role, Runtime, command, fail};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    command("MEMORY", "Shows what the program and its variables take.", report)
        .role(Role::ShowsProgram),
    poke("MEMORY SET BYTE address%, value%, count%", "Fills bytes.",
        |runtime, args| fill_with_int(runtime, args, 1)),
    poke("MEMORY SET SHORT address%, value%, count%", "Fills 16-bit words.",
        |runtime, args| fill_with_int(runtime, args, 2)),
    poke("MEMORY SET WORD address%, value%, count%", "Fills 32-bit words.",
        |runtime, args| fill_with_int(runtime, args, 4)),
    poke("MEMORY SET INTEGER address%, value%, count% [, step%]", "Fills integers.",
        |runtime, args| fill(runtime, args, &args.int(1).to_le_bytes())),
    poke("MEMORY SET FLOAT address%, value!, count% [, step%]", "Fills floats.", |runtime, args| {
        fill(runtime, args, &args.float(1).to_le_bytes())
    }),
    poke("MEMORY SET address%, value%, count%", "Fills bytes.",
        |runtime, args| fill_with_int(runtime, args, 1)),
    poke("MEMORY COPY INTEGER from%, to%, count% [, from_step%, to_step%]", "Copies integers.",
        |runtime, args| copy(runtime, args, 8))
        .cost(Cost::ESTIMATE.with(Work::Counted(Term::CopiedWord))),
    poke("MEMORY COPY FLOAT from%, to%, count% [, from_step%, to_step%]", "Copies floats.",
        |runtime, args| copy(runtime, args, 8))
        .cost(Cost::ESTIMATE.with(Work::Counted(Term::CopiedWord))),
    poke("MEMORY COPY from%, to%, count% [, from_step%, to_step%]", "Copies bytes.",
        |runtime, args| copy(runtime, args, 1)),
    poke("MEMORY PACK from?, to?, count%, bits%",
        "Packs integers into 1, 4, 8, 16 or 32 bits each.", pack),
    poke("MEMORY UNPACK from?, to?, count%, bits%", "Unpacks what MEMORY PACK made.", unpack),
    poke("MEMORY PRINT #file%, count%, from?",
        "Writes bytes of an integer array, or from an address, to a file.", write),
    poke("MEMORY INPUT #file%, count%, to?",
        "Reads bytes of a file into an integer array, or to an address.", read),
];

fn report(runtime: &mut Runtime, _: &Arguments) -> Result<()> {
    let used = runtime.array_bytes().div_ceil(1024);
    let in_library = runtime.program().start().index();
    let statements = runtime
        .program()
        .statements
        .len()
        .saturating_sub(in_library + 1);
    let library = match in_library {
        0 => String::new(),
        count => format!("Library:\r\n{count:8} statements\r\n\r\n"),
    };
    let variables = runtime.globals().count();
    let free = runtime.room_for_arrays() / 1024;
    let lines = [
        format!("Program:\r\n{statements:8} statements\r\n\r\n"),
        library,
        format!("RAM:\r\n{variables:8} variables\r\n"),
        format!("{used:7}K in arrays\r\n{free:7}K free\r\n"),
    ];
    runtime.print(lines.concat().as_bytes())
}

/// A run of `count` items of `size` bytes, which start `stride` bytes apart.
struct Run {
    count: u64,
    size: u64,
    stride: u64,
}

impl Run {
    /// Reads a run whose count is the third argument, or returns `None` if it is empty.
    fn of(args: &Arguments, size: usize, step_at: usize) -> Result<Option<Self>> {
        let stride = args.int_in_or(step_at, 0, 0xFFFF, 1)? as u64 * size as u64;
        if args.int(2) <= 0 {
            return Ok(None);
        }
        Ok(Some(Self {
            count: args.int_in(2, 1, i32::MAX.into())? as u64,
            size: size as u64,
            stride,
        }))
    }

    /// Returns the bytes from the start of the first item to the end of the last.
    fn extent(&self) -> u64 {
        (self.count - 1) * self.stride + self.size
    }
}

fn fill_with_int(runtime: &mut Runtime, args: &Arguments, size: usize) -> Result<()> {
    let value = args.int_in(1, 0, (1 << (8 * size)) - 1)?;
    fill(runtime, args, &value.to_le_bytes()[..size])
}

#[inline]
fn fill(runtime: &mut Runtime, args: &Arguments, item: &[u8]) -> Result<()> {
    let Some(run) = Run::of(args, item.len(), 3)? else {
        return Ok(());
    };
    let address = runtime.writable(aligned(args.int(0), item.len())?, run.extent())?;
    let bytes = runtime
        .memory_mut()
        .bytes_mut(address, run.extent() as usize);
    if run.stride > run.size {
        for room in bytes.chunks_mut(run.stride as usize) {
            room[..item.len()].copy_from_slice(item);
        }
        return Ok(());
    }
    // Each copy doubles what is filled.
    bytes[..item.len()].copy_from_slice(item);
    let mut filled = item.len();
    while filled < bytes.len() {
        bytes.copy_within(..filled.min(bytes.len() - filled), filled);
        filled *= 2;
    }
    Ok(())
}

fn copy(runtime: &mut Runtime, args: &Arguments, size: usize) -> Result<()> {
    let (Some(source), Some(target)) = (Run::of(args, size, 3)?, Run::of(args, size, 4)?) else {
        return Ok(());
    };
    let from = runtime.readable(aligned(args.int(0), size)?, source.extent())?;
    let to = runtime.writable(aligned(args.int(1), size)?, target.extent())?;
    if source.stride == source.size && target.stride == target.size {
        runtime
            .memory_mut()
            .copy(to, from, source.extent() as usize);
        return Ok(());
    }
    let count = if source.stride == 0 && target.stride == 0 {
        1
    } else {
        source.count
    };
    // Items that move up go last first, so that none is overwritten before it is read.
    let moves_up = args.int(0) < args.int(1);
    for item in (0..count).map(|item| if moves_up { count - 1 - item } else { item }) {
        runtime.memory_mut().copy(
            to + (item * target.stride) as u32,
            from + (item * source.stride) as u32,
            size,
        );
    }
    Ok(())
}

/// Returns the address of `size` bytes, given an integer array or an address that the program sees.
fn block(
    runtime: &Runtime,
    args: &Arguments,
    at: usize,
    size: u64,
    is_written: bool,
) -> Result<Address> {
    if let Arg::Value(address) = args.get(at) {
        let address = runtime.int_of(*address)?;
        return if is_written {
            runtime.writable(address, size)
        } else {
            runtime.readable(address, size)
        };
    }
    let words = args.integers(at)?.packed()?;
    if size > 8 * words.count as u64 {
        let role = if is_written { "Destination" } else { "Source" };
        fail!("{role} array too small");
    }
    Ok(words.address(0))
}

/// What MEMORY PACK and MEMORY UNPACK work on: `count` items of `bits` bits each.
struct Packing {
    count: u64,
    bits: u64,
}

/// Reads the third and fourth arguments, or returns `None` if there are no items.
fn packing(args: &Arguments) -> Result<Option<Packing>> {
    if args.int(2) <= 0 {
        return Ok(None);
    }
    let bits = args.int_in(3, 1, 32)? as u64;
    if !matches!(bits, 1 | 4 | 8 | 16 | 32) {
        fail!("Invalid size");
    }
    let count = args.int_in(2, 1, i32::MAX.into())? as u64;
    Ok(Some(Packing { count, bits }))
}

fn pack(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let Some(Packing { count, bits }) = packing(args)? else {
        return Ok(());
    };
    let from = block(runtime, args, 0, 8 * count, false)?;
    let to = block(runtime, args, 1, (count * bits).div_ceil(8), true)?;
    let memory = runtime.memory_mut();
    let per_word = 64 / bits;
    for first in (0..count).step_by(per_word as usize) {
        let items = per_word.min(count - first);
        let item = |at: u64| {
            (memory.int(from + 8 * (first + at) as u32) & ((1 << bits) - 1)) << (at * bits)
        };
        let word = (0..items).fold(0, |word, at| word | item(at));
        let bytes = &word.to_le_bytes()[..(items * bits).div_ceil(8) as usize];
        memory
            .bytes_mut(to + (first * bits / 8) as u32, bytes.len())
            .copy_from_slice(bytes);
    }
    Ok(())
}

fn unpack(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let Some(Packing { count, bits }) = packing(args)? else {
        return Ok(());
    };
    let from = block(runtime, args, 0, (count * bits).div_ceil(8), false)?;
    let to = block(runtime, args, 1, 8 * count, true)?;
    // The last item goes first, so that an array can be unpacked into itself.
    for item in (0..count).rev() {
        let word = runtime.memory().int(from + (item * bits / 8) as u32);
        let value = word >> (item * bits % 8) & ((1 << bits) - 1);
        runtime.memory_mut().set_int(to + 8 * item as u32, value);
    }
    Ok(())
}

fn write(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let size = args.int(1).max(0) as u64;
    let from = block(runtime, args, 2, size, false)?;
    let (files, memory) = runtime.files_and_memory();
    let file = files.get(args.int(0))?;
    file.write(memory.bytes(from, size as usize))
}

fn read(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let size = args.int(1).max(0) as u64;
    let to = block(runtime, args, 2, size, true)?;
    let (files, memory) = runtime.files_and_memory();
    let file = files.get(args.int(0))?;
    let count = file.read(memory.bytes_mut(to, size as usize))?;
    if count < size as usize {
        fail!("End of file");
    }
    Ok(())
}
