//! Reads and writes variables, elements and members.

use super::values::{At, Bound, Lowered, Overflow, Reference};
use super::{Lower, Lowering};
use crate::compiled::Unsupported;
use crate::interpret::reading_of;
use hotline_ir::{Cell, Location, Op, Operand, Slice, Type as IrType, Width};
use hotline_memory::Address;
use hotline_runtime::{Type, Value};
use hotline_syntax::{StructureId, Variable};

/// A larger structure is copied by the interpreter.
pub(super) const MAX_BYTES_COPIED: u32 = 2048;

impl Lowering<'_> {
    pub(super) fn variable(&mut self, variable: &Variable) -> Lower<Lowered> {
        if let Some(value) = self.settled_constant(variable) {
            return self.literal_value(value);
        }
        let Bound::Place(place) = self.find(variable)? else {
            return Err(Unsupported::Fails);
        };
        let value = self.load(&place);
        let name = reading_of(self.runtime, self.now.shape, variable).name;
        match value {
            Lowered::Text(_) | Lowered::Structure(..) if self.may_change_later(name) => {
                self.snapshot(value)
            }
            Lowered::Text(rope) => Ok(Lowered::Text(rope.read_from(variable))),
            _ => Ok(value),
        }
    }

    /// The value of a global CONST.
    pub(super) fn settled_constant(&mut self, variable: &Variable) -> Option<Value> {
        let variable = reading_of(self.runtime, self.now.shape, variable);
        let binding = self.runtime.lookup(self.now.shape, variable.name)?;
        let is_usable = binding.kind.constant
            && variable.indices.is_none()
            && variable.members.is_empty()
            && binding
                .kind
                .accepts(variable.suffix, self.runtime.options().default_type)
            && self.is_settled(variable.name, binding);
        is_usable.then(|| self.runtime.load(self.runtime.place_of(binding, 0)))
    }

    /// Reads a place. A string or a structure is not copied.
    pub(super) fn load(&mut self, place: &Reference) -> Lowered {
        match place.ty {
            Type::Int => Lowered::Int(self.load_number(place)),
            Type::Float => Lowered::Float(self.load_number(place), Overflow::RuledOut),
            Type::Text(_) => Lowered::Text(self.load_text(place)),
            Type::Structure(id) => Lowered::Structure(id, self.address_of(place)),
        }
    }

    /// Copies the value to where nothing else in the statement can change it.
    pub(super) fn snapshot(&mut self, value: Lowered) -> Lower<Lowered> {
        Ok(match value {
            Lowered::Text(rope) => Lowered::Text(self.copied(rope)?.into()),
            Lowered::Structure(id, from) => {
                let room =
                    self.temporary(self.runtime.structures().size_of(Type::Structure(id)))?;
                let to = self.ir.frame_address(room);
                self.copy_structure(id, to, from)?;
                Lowered::Structure(id, to)
            }
            number => number,
        })
    }

    pub(super) fn load_number(&mut self, place: &Reference) -> Operand {
        let ty = if place.ty == Type::Int {
            IrType::Int
        } else {
            IrType::Float
        };
        match place.at {
            At::Cell(cell) => self.ir.read(ty, cell),
            At::Memory(location) => self.ir.load(ty, Width::Word, location),
        }
    }

    /// Loads one of the words of [`hotline_runtime::storage::layout`], which are not cells.
    pub(super) fn load_word(&mut self, address: Address) -> Operand {
        self.ir.load(
            IrType::Int,
            Width::Word,
            Location::at(i64::from(address), 0),
        )
    }

    pub(super) fn store_word(&mut self, address: Address, value: impl Into<Operand>) {
        self.ir
            .store(Location::at(i64::from(address), 0), Width::Word, value);
    }

    pub(super) fn store_number(&mut self, place: &Reference, value: Operand) {
        self.note_store(place);
        match place.at {
            At::Cell(cell) => self.ir.write(cell, value),
            At::Memory(location) => self.ir.store(location, Width::Word, value),
        }
    }

    /// A store ends the chance of a retry, unless it is to a local that the statement itself
    /// declares.
    pub(super) fn note_store(&mut self, place: &Reference) {
        let first_new = self.call.base + self.runtime.shapes().get(self.now.first_shape).size;
        match place.at {
            At::Cell(Cell::Frame(offset)) if offset >= first_new => {}
            At::Cell(Cell::Frame(offset)) if offset >= self.call.base => self.now.can_retry = false,
            _ => self.note_effect(),
        }
    }

    /// Assigns as LET does.
    pub(super) fn store(&mut self, place: &Reference, value: Lowered) -> Lower<()> {
        match (place.ty, value) {
            (Type::Int, value) => self.int(value).map(|value| self.store_number(place, value)),
            (Type::Float, value) => self
                .float(value)
                .map(|value| self.store_number(place, value)),
            (Type::Text(capacity), Lowered::Text(rope)) => self.store_text(place, capacity, rope),
            (Type::Structure(id), Lowered::Structure(given, from)) if id == given => {
                self.note_store(place);
                let to = self.address_of(place);
                self.copy_structure(id, to, from)
            }
            _ => Err(Unsupported::Fails),
        }
    }

    fn copy_structure(&mut self, id: StructureId, to: Operand, from: Operand) -> Lower<()> {
        // The back end makes a copy of this size without a call.
        const PIECE: u32 = 128;
        let size = self.runtime.structures().size_of(Type::Structure(id));
        if size > MAX_BYTES_COPIED {
            return Err(Unsupported::Because("it copies a large structure"));
        }
        for start in (0..size).step_by(PIECE as usize) {
            let [to, address] =
                [to, from].map(|address| self.plus(address, Operand::Int(start.into())));
            let length = Operand::Int(PIECE.min(size - start).into());
            self.ir.push(Op::CopyBytes {
                to,
                from: Slice { address, length },
            });
        }
        Ok(())
    }
}
