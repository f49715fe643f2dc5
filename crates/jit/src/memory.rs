//! Cranelift instructions for the nodes that touch memory.

use crate::emit::{Emitter, clif_type};
use cranelift_codegen::ir::types::{I8, I8X16, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder, MemFlagsData};
use hotline_bytecode::{ADDRESS_MASK, CELL_MASK, bytes};
use hotline_ir::ssa::{Access, Node, Value};
use hotline_ir::{Binary, Cell, Width};

/// No access traps, and only cells are sure to be aligned.
const FLAGS: MemFlagsData = MemFlagsData::new().with_notrap();

/// A copy of a known length up to this is made of loads and stores in place of a call. It needs a
/// vector register for each piece.
const MAX_INLINE_COPY: u8 = 128;
/// A fill with zeros of a known length up to this is made of stores in place of a call.
const MAX_INLINE_FILL: i64 = 256;

unsafe extern "C" fn copy(to: *mut u8, from: *const u8, length: usize) -> usize {
    // SAFETY: machine code passes confined addresses, and 255 bytes from any of them are mapped.
    unsafe { bytes::copy(to, from, length as u8) };
    0
}

unsafe extern "C" fn compare(a: *const u8, a_length: usize, b: *const u8, b_length: usize) -> i64 {
    // SAFETY: as in `copy`.
    unsafe { bytes::compare(a, a_length as u8, b, b_length as u8) }
}

unsafe extern "C" fn find(
    text: *const u8,
    text_length: usize,
    wanted: *const u8,
    wanted_length: usize,
) -> i64 {
    // SAFETY: as in `copy`.
    unsafe { bytes::find(text, text_length as u8, wanted, wanted_length as u8) }
}

unsafe extern "C" fn fill(to: *mut u8, length: usize, byte: usize) -> usize {
    // SAFETY: machine code passes a confined address, and `MAX_FILL` bytes from there are mapped.
    unsafe { bytes::fill(to, length, byte as u8) };
    0
}

/// Covers `length` bytes with pieces of the widest type that fits, and returns that type and the
/// pieces' offsets. The last piece may overlap the one before it.
fn pieces(length: u32) -> (clif::Type, Vec<i32>) {
    let size = 1 << length.max(1).ilog2().min(4);
    let ty = if size == 16 {
        I8X16
    } else {
        clif::Type::int_with_byte_size(size as u16).unwrap_or(I8)
    };
    let offsets = (0..length)
        .step_by(size as usize)
        .map(|offset| offset.min(length - size) as i32);
    (ty, offsets.collect())
}

impl Emitter<'_> {
    pub fn memory_operation(&mut self, node: Node) -> Option<clif::Value> {
        match node {
            Node::Read(ty, cell) => {
                let (base, offset) = self.cell(cell);
                let flags = FLAGS.with_aligned();
                return Some(self.cursor.ins().load(clif_type(ty), flags, base, offset));
            }
            Node::Write(cell, value) => {
                let (base, offset) = self.cell(cell);
                let value = self.stored(value);
                let flags = FLAGS.with_aligned();
                self.cursor.ins().store(flags, value, base, offset);
            }
            Node::Load(access) => return Some(self.load(access)),
            Node::Store(access, value) => self.store(access, value),
            Node::CopyBytes([to, from, length]) => self.copy_bytes(to, from, length),
            Node::CompareBytes(slices) => {
                let arguments = self.slices(slices);
                return Some(self.call_address(compare as *const () as usize, &arguments));
            }
            Node::FindBytes(slices) => {
                let arguments = self.slices(slices);
                return Some(self.call_address(find as *const () as usize, &arguments));
            }
            Node::FillBytes([to, length, byte]) => self.fill_bytes(to, length, byte),
            Node::Count(address) => {
                let offset = (address & ADDRESS_MASK) as i32;
                let count = self.cursor.ins().load(I64, FLAGS, self.memory, offset);
                let count = self.cursor.ins().iadd_imm_s(count, 1);
                self.cursor.ins().store(FLAGS, count, self.memory, offset);
            }
            _ => unreachable!("{node:?} does not touch memory"),
        }
        None
    }

    /// The pointers and the lengths of two runs of bytes, as arguments for a call.
    fn slices(&mut self, [a, a_length, b, b_length]: [Value; 4]) -> [clif::Value; 4] {
        [
            self.pointer(a),
            self.value(a_length),
            self.pointer(b),
            self.value(b_length),
        ]
    }

    fn cell(&self, cell: Cell) -> (clif::Value, i32) {
        match cell {
            Cell::Global(address) => (self.memory, (address & CELL_MASK) as i32),
            Cell::Frame(offset) => (self.frame_pointer, (offset & CELL_MASK) as i32),
        }
    }

    /// A float constant is cheaper to store from an integer register.
    fn stored(&mut self, value: Value) -> clif::Value {
        if let Node::Float(bits) = self.graph[value] {
            self.int(bits as i64)
        } else {
            self.value(value)
        }
    }

    /// Splits a value into a variable part, if it has one, and a constant that is added to it.
    fn split(&self, value: Value) -> (Option<Value>, i64) {
        match self.graph[value] {
            Node::Int(constant) => (None, constant),
            Node::Binary(Binary::Add, a, b) => match self.graph[b] {
                Node::Int(constant) => (Some(a), constant),
                _ => (Some(value), 0),
            },
            _ => (Some(value), 0),
        }
    }

    /// Turns an address into a pointer and a displacement, which suits the addressing modes.
    fn addressing_mode(&mut self, address: Value) -> (clif::Value, i32) {
        let (rest, mut offset) = self.split(address);
        let mut base = self.memory;
        let mut index = rest;
        match rest.map(|rest| self.graph[rest]) {
            Some(Node::Frame) => {
                base = self.frame_pointer;
                index = None;
            }
            Some(Node::Binary(Binary::Add, a, b)) => {
                for ((start, more), other) in [(self.split(a), b), (self.split(b), a)] {
                    if base == self.memory
                        && start.is_some_and(|start| self.graph[start] == Node::Frame)
                    {
                        base = self.frame_pointer;
                        index = Some(other);
                        offset = offset.wrapping_add(more);
                    }
                }
            }
            _ => {}
        }
        if let Some(index) = index {
            let index = self.value(index);
            base = self.cursor.ins().iadd(base, index);
        }
        match i32::try_from(offset) {
            // This leaves room for the offsets of an inline copy or fill.
            Ok(offset) if offset < i32::MAX - 256 => (base, offset),
            _ => (self.cursor.ins().iadd_imm_s(base, offset), 0),
        }
    }

    fn pointer(&mut self, address: Value) -> clif::Value {
        let (base, offset) = self.addressing_mode(address);
        if offset == 0 {
            base
        } else {
            self.cursor.ins().iadd_imm_s(base, i64::from(offset))
        }
    }

    fn load(&mut self, access: Access) -> clif::Value {
        let (base, offset) = self.addressing_mode(access.address);
        let ty = clif_type(access.ty);
        match access.width {
            Width::Byte => self.cursor.ins().uload8(I64, FLAGS, base, offset),
            Width::Word => self.cursor.ins().load(ty, FLAGS, base, offset),
        }
    }

    fn store(&mut self, access: Access, value: Value) {
        let value = self.stored(value);
        let (base, offset) = self.addressing_mode(access.address);
        match access.width {
            Width::Byte => self.cursor.ins().istore8(FLAGS, value, base, offset),
            Width::Word => self.cursor.ins().store(FLAGS, value, base, offset),
        };
    }

    fn copy_bytes(&mut self, to: Value, from: Value, length: Value) {
        match self.graph[length] {
            Node::Int(length) if length as u8 <= MAX_INLINE_COPY => {
                self.copy_inline(to, from, length as u8)
            }
            _ => {
                let arguments = [self.pointer(to), self.pointer(from), self.value(length)];
                self.call_address(copy as *const () as usize, &arguments);
            }
        }
    }

    /// Every piece is loaded before the first is stored, since the two runs may overlap.
    fn copy_inline(&mut self, to: Value, from: Value, length: u8) {
        let (ty, offsets) = pieces(length.into());
        let (to, to_start) = self.addressing_mode(to);
        let (from, from_start) = self.addressing_mode(from);
        let loaded: Vec<_> = offsets
            .iter()
            .map(|at| self.cursor.ins().load(ty, FLAGS, from, from_start + at))
            .collect();
        for (piece, at) in loaded.into_iter().zip(offsets) {
            self.cursor.ins().store(FLAGS, piece, to, to_start + at);
        }
    }

    fn fill_bytes(&mut self, to: Value, length: Value, byte: Value) {
        let (Node::Int(length @ 0..=MAX_INLINE_FILL), Node::Int(0)) =
            (self.graph[length], self.graph[byte])
        else {
            let arguments = [self.pointer(to), self.value(length), self.value(byte)];
            self.call_address(fill as *const () as usize, &arguments);
            return;
        };
        let (ty, offsets) = pieces(length as u32);
        let zero = if ty == I8X16 {
            let zeros = self.cursor.func.dfg.constants.insert([0_u8; 16][..].into());
            self.cursor.ins().vconst(ty, zeros)
        } else {
            self.cursor.ins().iconst(ty, 0)
        };
        let (base, start) = self.addressing_mode(to);
        for offset in offsets {
            self.cursor.ins().store(FLAGS, zero, base, start + offset);
        }
    }
}
