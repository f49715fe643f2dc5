//! PEEK(VARHEADER), which shows a variable as a record of the board's table of variables.
//!
//! Hotline keeps no such table, so the record is made when it is asked for, and cannot be changed.

use crate::peek_and_poke::fill_read_only;
use crate::state::state;
use hotline_board::Board;
use hotline_runtime::storage::layout::{depth, frame};
use hotline_runtime::storage::{Binding, Home, Scope};
use hotline_runtime::{Arguments, Result, Runtime, Type, Value, fail};
use hotline_syntax::Name;

/// Offsets in the record. The name comes first, and the value follows the bounds.
const TYPE: usize = 32;
const LEVEL: usize = 33;
const SIZE: usize = 34;
const BOUNDS: usize = 36;
/// The size of the longest record, which is an RP2350's.
const RECORD_BYTES: usize = 64;

/// The bits of the type byte.
const FLOAT: u8 = 0x01;
const STRING: u8 = 0x02;
const INTEGER: u8 = 0x04;
const BY_REFERENCE: u8 = 0x08;
const IMPLIED: u8 = 0x10;
const CONSTANT: u8 = 0x20;
const STRUCTURE: u8 = 0x80;

pub fn header_address(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let Some(name) = args.names().next() else {
        fail!("Invalid syntax")
    };
    let Some(binding) = runtime.lookup(args.scope.shape, name) else {
        fail!("Cannot find {}", runtime.program().names.text(name))
    };
    let record = record_of(runtime, args.scope, name, binding);
    let block = match state(runtime).headers.get(&name) {
        Some(&block) => block,
        None => runtime.allocate_flash(RECORD_BYTES as u32)?,
    };
    state(runtime).headers.insert(name, block);
    Ok(fill_read_only(runtime, block, &record).into())
}

fn record_of(
    runtime: &mut Runtime,
    scope: Scope,
    name: Name,
    binding: Binding,
) -> [u8; RECORD_BYTES] {
    let mut record = [0; RECORD_BYTES];
    let spelling = runtime.program().names.text(name);
    for (byte, letter) in record[..TYPE].iter_mut().zip(spelling.bytes()) {
        *byte = letter;
    }
    record[TYPE] = type_byte(binding);
    if runtime.shapes().find(scope.shape, name).is_some() {
        let calls = runtime.memory().int(scope.frame + frame::DEPTH) & depth::CALLS;
        record[LEVEL] = calls as u8;
    }
    let is_lone_number = binding.kind.ty.is_number() && binding.kind.rank == 0;
    record[SIZE] = match binding.kind.ty {
        Type::Text(capacity) => capacity,
        Type::Structure(id) => id.0 as u8,
        _ if is_lone_number => 0,
        _ => u8::MAX,
    };

    // Without a board the record is an RP2040's, whose name MM.DEVICE$ gives.
    let board = runtime.settings().board;
    let bound_bytes = board.map_or(2, Board::bytes_per_bound);
    let bounds_end = BOUNDS + bound_bytes * board.map_or(6, Board::max_dimensions);
    let array = runtime.array_of(binding, scope.frame);
    let base = u32::from(runtime.options().base);
    let fields = record[BOUNDS..bounds_end].chunks_mut(bound_bytes);
    for (field, &count) in fields.zip(array.dimensions()) {
        let bound = (count + base).saturating_sub(1);
        field.copy_from_slice(&bound.to_le_bytes()[..bound_bytes]);
    }

    let value = if is_lone_number && !matches!(binding.home, Home::Pointer(_)) {
        runtime.memory().int(array.address)
    } else if array.count() == 0 {
        0
    } else {
        let mut first = array.place(0);
        first.constant = binding.kind.constant;
        runtime.expose(first)
    };
    record[bounds_end..][..8].copy_from_slice(&value.to_le_bytes());
    record
}

fn type_byte(binding: Binding) -> u8 {
    let mut byte = match binding.kind.ty {
        Type::Float => FLOAT,
        Type::Text(_) => STRING,
        Type::Int => INTEGER,
        Type::Structure(_) => STRUCTURE,
    };
    if matches!(binding.home, Home::Pointer(_)) {
        byte |= BY_REFERENCE;
    }
    if binding.kind.implied {
        byte |= IMPLIED;
    }
    if binding.kind.constant {
        byte |= CONSTANT;
    }
    byte
}
