//! Binds names and members to places.

use super::values::{At, Bound, Elements, Given, Reference};
use super::{Lower, Lowering};
use crate::compiled::Unsupported;
use crate::interpret::{Part, reading_of};
use hotline_ir::{Binary, Cell, Condition, Location, Operand, Reach, Type as IrType};
use hotline_runtime::storage::{Binding, Home};
use hotline_runtime::{Arg, Type};
use hotline_syntax::{Member, Name, Variable};

/// The names on whose bindings the meaning of a variable depends.
pub(super) fn names_of(variable: &Variable) -> impl Iterator<Item = Name> {
    [variable.name]
        .into_iter()
        .chain(variable.as_members.as_ref().map(|members| members.name))
}

impl Lowering<'_> {
    /// Makes sure that a global name will still stand for what it does now. One that keeps being
    /// erased and made again is tested here. A change to any other discards the code.
    pub(super) fn assume_binding(&mut self, name: Name) {
        if self.runtime.shapes().find(self.now.shape, name).is_some() {
            return;
        }
        let global = self.runtime.globals_mut().entry(name);
        match (global.tag_address, global.binding) {
            (Some(address), binding) => {
                let expected = binding.map_or(0, |binding| binding.kind.tag());
                let tag = self.ir.read(IrType::Int, Cell::Global(address));
                self.assume(Condition::Equal, tag, expected);
                self.call.tags.push((address, expected));
            }
            (None, _) => global.assumed = true,
        }
    }

    /// Whether a name is a global or a STATIC whose value, if it is a constant, and whose bounds,
    /// if it is an array, can be built into the code.
    pub(super) fn is_settled(&mut self, name: Name, binding: Binding) -> bool {
        let is_static = self.runtime.shapes().find(self.now.shape, name).is_some();
        matches!(binding.home, Home::Fixed(_))
            && (is_static || self.runtime.globals_mut().entry(name).tag_address.is_none())
    }

    pub(super) fn writable_place(&mut self, variable: &Variable) -> Lower<Reference> {
        match self.find(variable)? {
            Bound::Place(place) if !place.constant => Ok(place),
            _ => Err(Unsupported::Fails),
        }
    }

    pub(super) fn find(&mut self, variable: &Variable) -> Lower<Bound> {
        let reading = reading_of(self.runtime, self.now.shape, variable);
        let mark = self.progress_mark();
        if variable.as_members.is_some() {
            let has_members = !std::ptr::eq(reading, variable);
            self.complete(mark, Part::Reading(variable), || {
                Given::Fixed(Arg::Tag(has_members.into()))
            });
        }
        let bound = self.with_error_span(variable.span, |lowering| lowering.follow(reading))?;
        self.complete(mark, Part::Variable(variable), || {
            Given::Bound(bound.clone())
        });
        Ok(bound)
    }

    fn follow(&mut self, variable: &Variable) -> Lower<Bound> {
        let mark = self.progress_mark();
        let indices = self.subscripts(variable.indices.as_deref())?;
        let binding = self
            .runtime
            .lookup(self.now.shape, variable.name)
            .ok_or(Unsupported::Unbound)?;
        let default_type = self.runtime.options().default_type;
        if variable.members.is_empty() && !binding.kind.accepts(variable.suffix, default_type) {
            return Err(Unsupported::Fails);
        }
        let mut bound = if binding.kind.rank == 0 && indices.is_none() {
            Bound::Place(self.reference(binding))
        } else {
            let elements = self.elements(variable.name, binding)?;
            self.pick(elements, indices)?
        };
        for member in &variable.members {
            self.complete(mark, Part::Owner(member), || Given::Bound(bound.clone()));
            bound = self.member(bound, member)?;
        }
        Ok(bound)
    }

    /// The place of a binding that is not an array.
    pub(super) fn reference(&mut self, binding: Binding) -> Reference {
        let ty = binding.kind.ty;
        let at = match binding.home {
            Home::Fixed(address) if ty.is_number() => At::Cell(Cell::Global(address)),
            Home::Frame(offset) if ty.is_number() => At::Cell(self.cell(offset)),
            Home::Fixed(address) => At::Memory(Location::at(i64::from(address), 0)),
            Home::Frame(offset) => {
                let address = self.ir.frame_address(self.call.base + offset);
                At::Memory(Location::at(address, 0))
            }
            Home::Pointer(offset) => {
                match self.call.references.iter().find(|known| known.0 == offset) {
                    Some((_, reference)) => reference.at,
                    None => {
                        let reach = if ty.is_number() {
                            Reach::GlobalCells
                        } else {
                            Reach::NoCell
                        };
                        At::Memory(Location {
                            reach,
                            ..Location::at(self.ir.read(IrType::Int, self.cell(offset)), 0)
                        })
                    }
                }
            }
        };
        Reference {
            ty,
            constant: binding.kind.constant,
            at,
        }
    }

    /// The cell at `offset` bytes into what lives at `home`.
    pub(super) fn cell_at(&self, home: Home, offset: u32) -> Cell {
        match home {
            Home::Fixed(address) => Cell::Global(address + offset),
            Home::Frame(start) | Home::Pointer(start) => self.cell(start + offset),
        }
    }

    fn member(&mut self, owner: Bound, member: &Member) -> Lower<Bound> {
        match owner {
            Bound::Place(place) => self.member_of_place(place, member),
            Bound::Array(array) => {
                let first = Reference::in_memory(array.element, array.address);
                let Bound::Place(member) = self.member_of_place(first, member)? else {
                    return Err(Unsupported::Fails);
                };
                Ok(Bound::Array(Elements {
                    address: self.address_of(&member),
                    element: member.ty,
                    ..array
                }))
            }
        }
    }

    fn member_of_place(&mut self, owner: Reference, member: &Member) -> Lower<Bound> {
        let Reference {
            ty: Type::Structure(id),
            at: At::Memory(location),
            ..
        } = owner
        else {
            return Err(Unsupported::Fails);
        };
        let layout = *self
            .runtime
            .structures()
            .member(id, member.name)
            .ok_or(Unsupported::Fails)?;
        let at = At::Memory(Location {
            offset: location.offset + layout.offset,
            ..location
        });
        let first = Reference {
            ty: layout.ty,
            constant: false,
            at,
        };
        let indices = self.subscripts(member.indices.as_deref())?;
        if layout.rank == 0 && indices.is_none() {
            return Ok(Bound::Place(first));
        }
        let counts = layout.counts[..layout.rank.into()]
            .iter()
            .map(|&count| Operand::Int(count.into()))
            .collect();
        let address = self.address_of(&first);
        let elements = Elements {
            address,
            element: layout.ty,
            stride: layout.stride,
            counts,
        };
        self.pick(elements, indices)
    }

    pub(super) fn address_of(&mut self, place: &Reference) -> Operand {
        match place.at {
            At::Cell(Cell::Global(address)) => Operand::Int(address.into()),
            At::Cell(Cell::Frame(offset)) => self.ir.frame_address(offset),
            At::Memory(Location {
                base,
                index,
                scale,
                offset,
                ..
            }) => {
                let scaled = if scale == 1 {
                    index
                } else {
                    self.ir.binary(Binary::Multiply, index, i64::from(scale))
                };
                let start = self.plus(base, Operand::Int(offset.into()));
                self.plus(start, scaled)
            }
        }
    }

    /// Adds two integers. Bytecode is not optimised, so it is worth not adding zero.
    pub(super) fn plus(&mut self, a: Operand, b: Operand) -> Operand {
        match (a, b) {
            (Operand::Int(0), other) | (other, Operand::Int(0)) => other,
            _ => self.ir.binary(Binary::Add, a, b),
        }
    }
}
