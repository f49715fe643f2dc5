//! Cranelift instructions for the nodes that touch memory.

use crate::emit::{Emitter, clif_type};
use cranelift_codegen::ir::types::{I8, I8X16, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder, MemFlagsData};
use hotline_bytecode::{ADDRESS_MASK, CELL_MASK, bytes};
use hotline_ir::ssa::{Access, Node, Value};
use hotline_ir::{Binary, Cell, Width};

/// Nothing traps, and only cells are sure to be aligned.
const FLAGS: MemFlagsData = MemFlagsData::new().with_notrap();

/// A copy of a known length up to this is loads and stores in place, a vector register to each piece.
const LONGEST_INLINE_COPY: u8 = 128;
/// The same for a fill with zeros.
const LONGEST_INLINE_FILL: i64 = 256;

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
    // SAFETY: machine code passes a confined address, and `MAX_FILL` bytes from any of those are mapped.
    unsafe { bytes::fill(to, length, byte as u8) };
    0
}

/// The widest type that fits in `length` bytes, and where pieces of it lie that cover those bytes. The last
/// piece may overlap the one before it.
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
                return Some(self.cursor.ins().load(
                    clif_type(ty),
                    FLAGS.with_aligned(),
                    base,
                    offset,
                ));
            }
            Node::Write(cell, value) => {
                let (base, offset) = self.cell(cell);
                let value = self.stored(value);
                self.cursor
                    .ins()
                    .store(FLAGS.with_aligned(), value, base, offset);
            }
            Node::Load(access) => return Some(self.load(access)),
            Node::Store(access, value) => self.store(access, value),
            Node::CopyBytes([to, from, length]) => self.copy_bytes(to, from, length),
            Node::CompareBytes([a, a_length, b, b_length]) => {
                let arguments = [
                    self.pointer(a),
                    self.value(a_length),
                    self.pointer(b),
                    self.value(b_length),
                ];
                return Some(self.call_address(compare as *const () as usize, &arguments));
            }
            Node::FindBytes([text, text_length, wanted, wanted_length]) => {
                let arguments = [
                    self.pointer(text),
                    self.value(text_length),
                    self.pointer(wanted),
                    self.value(wanted_length),
                ];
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

    /// A value as something plus a constant.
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

    /// A host address in the shape of the processor's addressing modes.
    fn place(&mut self, address: Value) -> (clif::Value, i32) {
        let (rest, mut offset) = self.split(address);
        let mut base = self.memory;
        let mut index = rest;
        match rest.map(|rest| self.graph[rest]) {
            Some(Node::Frame) => (base, index) = (self.frame_pointer, None),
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
        // Leaves room for the offsets of an inline copy.
        match i32::try_from(offset)
            .ok()
            .filter(|&offset| offset < i32::MAX - 256)
        {
            Some(offset) => (base, offset),
            None => (self.cursor.ins().iadd_imm_s(base, offset), 0),
        }
    }

    fn pointer(&mut self, address: Value) -> clif::Value {
        let (base, offset) = self.place(address);
        if offset == 0 {
            base
        } else {
            self.cursor.ins().iadd_imm_s(base, i64::from(offset))
        }
    }

    fn load(&mut self, access: Access) -> clif::Value {
        let (base, offset) = self.place(access.address);
        match access.width {
            Width::Byte => self.cursor.ins().uload8(I64, FLAGS, base, offset),
            Width::Word => self
                .cursor
                .ins()
                .load(clif_type(access.ty), FLAGS, base, offset),
        }
    }

    fn store(&mut self, access: Access, value: Value) {
        let value = self.stored(value);
        let (base, offset) = self.place(access.address);
        match access.width {
            Width::Byte => self.cursor.ins().istore8(FLAGS, value, base, offset),
            Width::Word => self.cursor.ins().store(FLAGS, value, base, offset),
        };
    }

    fn copy_bytes(&mut self, to: Value, from: Value, length: Value) {
        match self.graph[length] {
            Node::Int(length) if length as u8 <= LONGEST_INLINE_COPY => {
                self.copy_inline(to, from, length as u8)
            }
            _ => {
                let arguments = [self.pointer(to), self.pointer(from), self.value(length)];
                self.call_address(copy as *const () as usize, &arguments);
            }
        }
    }

    /// Every piece is loaded before the first is stored, since the two runs of bytes may overlap.
    fn copy_inline(&mut self, to: Value, from: Value, length: u8) {
        let (ty, offsets) = pieces(length.into());
        let to = self.place(to);
        let from = self.place(from);
        let loaded: Vec<_> = offsets
            .iter()
            .map(|at| self.cursor.ins().load(ty, FLAGS, from.0, from.1 + at))
            .collect();
        for (piece, at) in loaded.into_iter().zip(offsets) {
            self.cursor.ins().store(FLAGS, piece, to.0, to.1 + at);
        }
    }

    fn fill_bytes(&mut self, to: Value, length: Value, byte: Value) {
        let (Node::Int(length @ 0..=LONGEST_INLINE_FILL), Node::Int(0)) =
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
        let (base, start) = self.place(to);
        for offset in offsets {
            self.cursor.ins().store(FLAGS, zero, base, start + offset);
        }
    }
}
