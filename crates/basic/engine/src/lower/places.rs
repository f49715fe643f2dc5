//! Binds names, indices and members to places, and loads and stores them.

use super::numbers::Overflow;
use super::requests::Given;
use super::{Lower, Lowered, Lowering, Unsupported};
use crate::interpret::{Part, reading_of};
use hotline_ir::{
    Binary, Cell, Condition, Location, Op, Operand, Reach, Slice, Type as IrType, Unary, Width,
};
use hotline_memory::Address;
use hotline_runtime::storage::{Binding, Home, layout};
use hotline_runtime::{Arg, Failure, Inline, Type, Value};
use hotline_syntax::{Argument, Expression, ExpressionKind, Member, Name, StructureId, Variable};
use smallvec::SmallVec;

/// A larger structure is copied by the interpreter.
pub(super) const MAX_BYTES_COPIED: u32 = 2048;

/// A variable, an element or a member.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reference {
    pub ty: Type,
    pub constant: bool,
    pub at: At,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum At {
    Cell(Cell),
    Memory(Location),
}

pub(super) type Operands = SmallVec<[Operand; 3]>;

#[derive(Clone, Debug)]
pub(super) struct Elements {
    pub address: Operand,
    pub element: Type,
    pub stride: u32,
    pub counts: Operands,
}

#[derive(Clone, Debug)]
pub(super) enum Bound {
    Place(Reference),
    Array(Elements),
}

/// The names on whose bindings the meaning of a variable depends.
pub(super) fn names_of(variable: &Variable) -> impl Iterator<Item = Name> {
    [variable.name]
        .into_iter()
        .chain(variable.as_members.as_ref().map(|members| members.name))
}

impl Lowering<'_> {
    /// Makes sure that a global name will still stand for what it does now. One that comes and goes is
    /// tested here; a change to any other discards the code.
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

    /// Whether a name is a global or a STATIC whose value, if it is a constant, and whose bounds, if it
    /// is an array, can be built into the code.
    pub(super) fn is_settled(&mut self, name: Name, binding: Binding) -> bool {
        let is_static = self.runtime.shapes().find(self.now.shape, name).is_some();
        matches!(binding.home, Home::Fixed(_))
            && (is_static || self.runtime.globals_mut().entry(name).tag_address.is_none())
    }

    pub(super) fn writable_place(&mut self, variable: &Variable) -> Lower<Reference> {
        match self.find(variable)? {
            Bound::Place(place) if !place.constant => Ok(place),
            _ => Err(Unsupported::FAILS),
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
        let bound = self.blaming(variable.span, |lowering| lowering.follow(reading))?;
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
            .ok_or(Unsupported::UNBOUND)?;
        if variable.members.is_empty()
            && !binding
                .kind
                .accepts(variable.suffix, self.runtime.options().default_type)
        {
            return Err(Unsupported::FAILS);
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

    fn subscripts(&mut self, written: Option<&[Expression]>) -> Lower<Option<Operands>> {
        let Some(written) = written else {
            return Ok(None);
        };
        // Every index is evaluated before the first is checked, so an effect may come between.
        let checks_retry = self.defers_overflow();
        let subscript = |index| {
            if self.for_native && checks_retry {
                self.unsigned_index(index)
            } else {
                self.index(index)
            }
        };
        written
            .iter()
            .map(subscript)
            .collect::<Lower<_>>()
            .map(Some)
    }

    fn index(&mut self, written: &Expression) -> Lower<Operand> {
        let index = self.expression(written)?;
        self.int(index)
    }

    /// The `x` of an expression that is `INT(x)`.
    fn argument_of_int<'e>(&self, expression: &'e Expression) -> Option<&'e Expression> {
        let ExpressionKind::Builtin(call) = &expression.kind else {
            return None;
        };
        match (
            self.runtime.library().get(call.builtin).inline,
            &call.arguments[..],
        ) {
            (Some(Inline::Int), [Argument::Value(number, _)]) => Some(number),
            _ => None,
        }
    }

    /// A float is simpler to convert when it has no sign, as one inside the bounds has not.
    fn unsigned_index(&mut self, written: &Expression) -> Lower<Operand> {
        let floored = self.argument_of_int(written);
        let float = match (self.expression(floored.unwrap_or(written))?, floored) {
            (Lowered::Float(float @ Operand::Reg(_), _), _) => float,
            (number, Some(_)) => self.float(number)?,
            (index, None) => return self.int(index),
        };
        self.assume(Condition::GreaterOrEqual, float, 0.0);
        Ok(self.ir.unary(
            if floored.is_some() {
                Unary::FloatToInt
            } else {
                Unary::RoundToInt
            },
            float,
        ))
    }

    /// Of a binding that is not an array.
    pub(super) fn reference(&mut self, binding: Binding) -> Reference {
        let ty = binding.kind.ty;
        let at = match binding.home {
            Home::Fixed(address) if ty.is_number() => At::Cell(Cell::Global(address)),
            Home::Frame(offset) if ty.is_number() => At::Cell(self.cell(offset)),
            Home::Fixed(address) => At::Memory(Location::at(i64::from(address), 0)),
            Home::Frame(offset) => At::Memory(Location::at(
                self.ir.frame_address(self.call.base + offset),
                0,
            )),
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

    pub(super) fn write_descriptor(&mut self, home: Home, address: Operand, counts: &[Operand]) {
        for (at, &word) in (0..).zip([&address].into_iter().chain(counts)) {
            self.ir.write(self.cell_at(home, 8 * at), word);
        }
    }

    pub(super) fn elements(&mut self, name: Name, binding: Binding) -> Lower<Elements> {
        if binding.kind.rank == 0 {
            return Err(Unsupported::FAILS);
        }
        let is_settled = self.is_settled(name, binding);
        let mut word = |at: u32| match self.cell_at(binding.home, 8 * at) {
            Cell::Global(address) if is_settled => Operand::Int(self.runtime.memory().int(address)),
            cell => self.ir.read(IrType::Int, cell),
        };
        let address = word(0);
        let counts = (1..=binding.kind.rank.into())
            .map(word)
            .collect::<Operands>();
        let element = binding.kind.ty;
        // The limit changes nothing, but shows the optimiser that an element inside the bounds is near.
        let most = layout::HEAP.len() as i64
            / i64::from(self.runtime.structures().size_of(element).max(1));
        let bounded = |count| {
            if !self.for_native {
                return count;
            }
            let is_possible = self.ir.compare(Condition::Below, count, most);
            self.ir.select(is_possible, count, most)
        };
        let counts = counts.into_iter().map(bounded).collect();
        Ok(Elements {
            address,
            element,
            stride: self.runtime.structures().size_of(element),
            counts,
        })
    }

    fn pick(&mut self, elements: Elements, indices: Option<Operands>) -> Lower<Bound> {
        let indices = match indices {
            Some(indices) if indices.is_empty() && !elements.counts.is_empty() => {
                return Ok(Bound::Array(elements));
            }
            Some(indices) if indices.len() == elements.counts.len() && !indices.is_empty() => {
                indices
            }
            None if elements.counts.is_empty() => Operands::new(),
            _ => return Err(Unsupported::FAILS),
        };
        let checked = indices
            .iter()
            .zip(&elements.counts)
            .map(|(&index, &count)| self.checked_index(index, count));
        let offsets: Operands = checked.collect();
        let from_last = offsets
            .into_iter()
            .zip(elements.counts.iter().copied())
            .rev();
        let position = from_last.reduce(|(inner, _), (offset, count)| {
            let scaled = self.ir.binary(Binary::Multiply, inner, count);
            (self.ir.binary(Binary::Add, scaled, offset), count)
        });
        let location = match (position, elements.stride) {
            (None, _) => Location::at(elements.address, 0),
            (Some((position, _)), 8) => Location::element(elements.address, position, 8),
            (Some((position, _)), stride) => Location::element(
                elements.address,
                self.ir
                    .binary(Binary::Multiply, position, i64::from(stride)),
                1,
            ),
        };
        Ok(Bound::Place(Reference {
            ty: elements.element,
            constant: false,
            at: At::Memory(location),
        }))
    }

    /// The index counted from 0.
    fn checked_index(&mut self, index: Operand, count: Operand) -> Operand {
        let base = i64::from(self.runtime.options().base);
        let offset = if base == 0 {
            index
        } else {
            self.ir.binary(Binary::Subtract, index, base)
        };
        if self.now.can_retry {
            self.assume(Condition::Below, offset, count);
        } else {
            let outside = self.cold(|lowering| {
                lowering.check(Condition::GreaterOrEqual, index, base, Failure::IndexTooLow);
                let too_high = lowering.raise(Failure::IndexTooHigh);
                lowering.ir.jump(too_high);
            });
            self.ir.guard(Condition::Below, offset, count, outside);
        }
        offset
    }

    fn member(&mut self, whole: Bound, member: &Member) -> Lower<Bound> {
        match whole {
            Bound::Place(place) => self.member_of_place(place, member),
            Bound::Array(array) => {
                let at = At::Memory(Location::at(array.address, 0));
                let first = Reference {
                    ty: array.element,
                    constant: false,
                    at,
                };
                let Bound::Place(member) = self.member_of_place(first, member)? else {
                    return Err(Unsupported::FAILS);
                };
                Ok(Bound::Array(Elements {
                    address: self.address_of(&member),
                    element: member.ty,
                    ..array
                }))
            }
        }
    }

    fn member_of_place(&mut self, whole: Reference, member: &Member) -> Lower<Bound> {
        let Reference {
            ty: Type::Structure(id),
            at: At::Memory(location),
            ..
        } = whole
        else {
            return Err(Unsupported::FAILS);
        };
        let layout = *self
            .runtime
            .structures()
            .member(id, member.name)
            .ok_or(Unsupported::FAILS)?;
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
        self.pick(
            Elements {
                address,
                element: layout.ty,
                stride: layout.stride,
                counts,
            },
            indices,
        )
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

    /// Of integers. Bytecode is not optimised, so it is worth not adding zero.
    pub(super) fn plus(&mut self, a: Operand, b: Operand) -> Operand {
        match (a, b) {
            (Operand::Int(0), other) | (other, Operand::Int(0)) => other,
            _ => self.ir.binary(Binary::Add, a, b),
        }
    }

    pub(super) fn variable(&mut self, variable: &Variable) -> Lower<Lowered> {
        if let Some(value) = self.settled_constant(variable) {
            return self.literal_value(value);
        }
        let Bound::Place(place) = self.find(variable)? else {
            return Err(Unsupported::FAILS);
        };
        let value = self.load(&place);
        match value {
            Lowered::Text(_) | Lowered::Structure(..)
                if self
                    .may_change_later(reading_of(self.runtime, self.now.shape, variable).name) =>
            {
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

    /// A string or a structure is not copied.
    pub(super) fn load(&mut self, place: &Reference) -> Lowered {
        match place.ty {
            Type::Int => Lowered::Int(self.load_number(place)),
            Type::Float => Lowered::Float(self.load_number(place), Overflow::RuledOut),
            Type::Text(_) => Lowered::Text(self.load_text(place)),
            Type::Structure(id) => Lowered::Structure(id, self.address_of(place)),
        }
    }

    /// The value in a copy that nothing else in the statement can change.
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

    /// One of the words of [`hotline_runtime::storage::layout`], which are not cells.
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

    /// A store ends the chance of a retry, unless it is to a local that the statement itself declares.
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
            _ => Err(Unsupported::FAILS),
        }
    }

    fn copy_structure(&mut self, id: StructureId, to: Operand, from: Operand) -> Lower<()> {
        // The back end makes a copy of this size without a call.
        const PIECE: u32 = 128;
        let size = self.runtime.structures().size_of(Type::Structure(id));
        if size > MAX_BYTES_COPIED {
            return Err(Unsupported("it copies a large structure"));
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
