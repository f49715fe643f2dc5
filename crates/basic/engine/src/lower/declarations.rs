//! LOCAL, STATIC and CONST inside a call: each moves the frame on to its next shape.

use super::values::{At, Given, Lowered, Reference};
use super::{Lower, Lowering};
use crate::compiled::Unsupported;
use crate::interpret::Part;
use crate::passing::declared_type;
use hotline_ir::{Location, MAX_FILL, Op, Operand, Width};
use hotline_runtime::storage::{Binding, Holding, Kind, Owner, ShapeId};
use hotline_runtime::{Arg, Exposure, MAX_DIMENSIONS, Type, Value};
use hotline_syntax::{
    Constant, Declaration, Initial, Name, Node, RoutineId, Statement, StatementKind, Storage,
};

/// The optimiser knows what these stores leave in memory, which it does not know of a fill.
pub(super) const MAX_STORES_IN_A_ROW: u32 = 12;

impl Lowering<'_> {
    pub(super) fn declare(
        &mut self,
        storage: Storage,
        declarations: &[Declaration],
        routine: Option<RoutineId>,
    ) -> Lower<()> {
        for declaration in declarations {
            let mark = self.progress_mark();
            let (shape, binding) =
                self.add_declared(self.now.shape, storage, declaration, routine)?;
            self.with_error_span(declaration.span, |lowering| {
                match (storage, binding.kind.rank) {
                    (Storage::Local, 0) => lowering.make_scalar(shape, binding, declaration),
                    (Storage::Local | Storage::Result, _) => {
                        lowering.make_array(shape, binding, storage, declaration)
                    }
                    _ => {
                        lowering.enter_shape(shape);
                        Ok(())
                    }
                }
            })?;
            self.complete(mark, Part::Declared(declaration), || {
                Given::Fixed(Arg::Omitted)
            });
        }
        Ok(())
    }

    pub(super) fn enter_shape(&mut self, shape: ShapeId) {
        self.reach(self.call.depth, shape);
        self.now.shape = shape;
        self.now.free = self.now.free.max(self.runtime.shapes().get(shape).size);
    }

    /// The shape that a statement leaves, if it declares locals and that can be foreseen.
    pub(super) fn shape_after(&mut self, statement: &Statement) -> Option<ShapeId> {
        let StatementKind::Declare(storage, declarations) = &statement.kind else {
            return None;
        };
        let mut shape = self.now.first_shape;
        for declaration in declarations {
            let added = self.add_declared(shape, *storage, declaration, statement.routine);
            (shape, _) = added.ok()?;
        }
        Some(shape)
    }

    fn add_declared(
        &mut self,
        shape: ShapeId,
        storage: Storage,
        declaration: &Declaration,
        routine: Option<RoutineId>,
    ) -> Lower<(ShapeId, Binding)> {
        let (kind, holding) = match storage {
            Storage::Global => return Err(Unsupported::Because("DIM is always interpreted")),
            Storage::Local => (self.declared_kind(declaration)?, Holding::Own),
            Storage::Result => (self.declared_kind(declaration)?, Holding::Result),
            Storage::Static => {
                let binding = self
                    .runtime
                    .globals()
                    .find_static(Owner::Routine(routine), declaration.name);
                let binding = binding.ok_or(Unsupported::Unbound)?;
                let address = self.runtime.address_of(binding.home, 0);
                (binding.kind, Holding::Static(address))
            }
        };
        self.add_local(shape, declaration.name, kind, holding)
    }

    fn add_local(
        &mut self,
        shape: ShapeId,
        name: Name,
        kind: Kind,
        holding: Holding,
    ) -> Lower<(ShapeId, Binding)> {
        if shape == ShapeId::TOP {
            return Err(Unsupported::Because("it declares a global"));
        }
        self.runtime
            .add_local(shape, name, kind, holding)
            .map_err(|_| Unsupported::Fails)
    }

    fn declared_kind(&mut self, declaration: &Declaration) -> Lower<Kind> {
        let mut ty =
            declared_type(self.runtime, declaration.type_name).map_err(|_| Unsupported::Fails)?;
        if let (Type::Text(_), Some(length)) = (ty, &declaration.length) {
            let Some(Value::Int(length @ 1..=255)) = self.constant(length) else {
                return Err(Unsupported::Because("its LENGTH is not a constant"));
            };
            ty = Type::Text(length as u8);
        }
        let mut calls = false;
        for bound in declaration.bounds.iter().flatten() {
            self.visit_with_hot_texts(Node::Expression(bound), &mut |node| {
                calls |= matches!(node, Node::Routine(_))
            });
        }
        // The interpreter could not resume after a FUNCTION that has changed OPTION DEFAULT.
        if calls && declaration.type_name.is_none() && self.analysis.may_rebind(self.now.at) {
            return Err(Unsupported::Because(
                "a FUNCTION in its bounds may change OPTION DEFAULT",
            ));
        }
        let rank = match declaration.bounds.as_deref() {
            Some(bounds @ [_, ..]) if bounds.len() <= MAX_DIMENSIONS => bounds.len() as u8,
            Some(_) => return Err(Unsupported::Fails),
            None => 0,
        };
        Ok(Kind {
            ty,
            rank,
            constant: false,
            implied: declaration.implied,
        })
    }

    fn make_scalar(
        &mut self,
        shape: ShapeId,
        binding: Binding,
        declaration: &Declaration,
    ) -> Lower<()> {
        self.enter_shape(shape);
        let place = self.reference(binding);
        self.reset(&place, shape);
        self.initialise(self.progress_mark(), declaration, place, Operand::Int(1))
    }

    /// Gives a new local, which has `count` elements from `first` on, the values in its
    /// declaration.
    pub(super) fn initialise(
        &mut self,
        mark: usize,
        declaration: &Declaration,
        first: Reference,
        count: Operand,
    ) -> Lower<()> {
        self.complete(mark, Part::Created(declaration), || {
            Given::Fixed(Arg::Omitted)
        });
        let (values, places) = match (&declaration.initial, count) {
            (Initial::None, _) => return Ok(()),
            (Initial::One(value), _) => (std::slice::from_ref(value), vec![first]),
            (Initial::List(values), Operand::Int(count)) => {
                let mut places = Vec::new();
                self.list_places(first, count, values.len(), &mut places)?;
                (&values[..], places)
            }
            (Initial::List(_), _) => {
                return Err(Unsupported::Because(
                    "it has a list of values, and computed bounds",
                ));
            }
        };
        if places.len() != values.len() {
            return Err(Unsupported::Fails);
        }
        for (place, value) in places.iter().zip(values) {
            let value = self.expression(value)?;
            self.store(place, value)?;
        }
        Ok(())
    }

    /// Lists each number and string in `count` elements, and fails if there are more than
    /// `max_places`.
    fn list_places(
        &self,
        first: Reference,
        count: i64,
        max_places: usize,
        places: &mut Vec<Reference>,
    ) -> Lower<()> {
        let beyond = |place: Reference, ty, bytes| match place.at {
            At::Memory(start) => Reference {
                ty,
                at: At::Memory(Location {
                    offset: start.offset + bytes,
                    ..start
                }),
                ..place
            },
            At::Cell(_) => place,
        };
        let count = u32::try_from(count)
            .ok()
            .filter(|&count| count as usize <= max_places)
            .ok_or(Unsupported::Fails)?;
        for position in 0..count {
            let size = self.runtime.structures().size_of(first.ty);
            let element = beyond(first, first.ty, position * size);
            let Type::Structure(id) = first.ty else {
                places.push(element);
                continue;
            };
            for member in self.runtime.structures().members(id) {
                let count = member.array_in(0).count() as i64;
                let first = beyond(element, member.ty, member.offset);
                self.list_places(first, count, max_places, places)?;
            }
        }
        if places.len() > max_places {
            Err(Unsupported::Fails)
        } else {
            Ok(())
        }
    }

    /// Whether a local of this type must be cleared whole, since PEEK could see past the end of a
    /// string.
    pub(super) fn shows_stale_bytes(&self, ty: Type, shape: ShapeId) -> bool {
        matches!(ty, Type::Text(_)) && self.exposure(shape) >= Exposure::Bytes
    }

    /// Sets a new variable to zero or to empty, in a frame that will have this shape.
    pub(super) fn reset(&mut self, place: &Reference, shape: ShapeId) {
        match (place.ty, place.at) {
            (Type::Float, At::Cell(cell)) => self.ir.write(cell, 0.0),
            (_, At::Cell(cell)) => self.ir.write(cell, 0),
            (Type::Text(_), At::Memory(location)) if !self.shows_stale_bytes(place.ty, shape) => {
                self.ir.store(location, Width::Byte, 0);
            }
            (_, At::Memory(_)) => {
                let address = self.address_of(place);
                self.clear(address, self.runtime.structures().size_of(place.ty));
            }
        }
    }

    /// Sets exactly `size` bytes to zero.
    pub(super) fn clear(&mut self, address: Operand, size: u32) {
        if size.is_multiple_of(8) && size <= 8 * MAX_STORES_IN_A_ROW {
            for offset in (0..size).step_by(8) {
                self.ir.store(Location::at(address, offset), Width::Word, 0);
            }
            return;
        }
        for offset in (0..size).step_by(MAX_FILL as usize) {
            let to = self.plus(address, Operand::Int(offset.into()));
            let length = Operand::Int(MAX_FILL.min(size - offset).into());
            self.ir.push(Op::FillBytes {
                to,
                length,
                byte: Operand::Int(0),
            });
        }
    }

    pub(super) fn define_constants(&mut self, constants: &[Constant]) -> Lower<()> {
        for constant in constants {
            let mark = self.progress_mark();
            // The value's temporaries must lie beyond the constant, whose size is not known yet.
            self.temporary(256)?;
            let value = self.with_error_span(constant.span, |lowering| {
                lowering.expression(&constant.value)
            })?;
            let value = self.settled(value);
            let ty = match value {
                Lowered::Either { .. } | Lowered::Structure(..) => None,
                _ => value.ty().scalar(),
            };
            let ty = ty.filter(|&ty| constant.suffix.is_none_or(|suffix| suffix == ty));
            let ty = ty.ok_or(Unsupported::Because("its type is not known beforehand"))?;
            let kind = Kind {
                constant: true,
                ..Kind::scalar(ty.into(), true)
            };
            let (shape, binding) =
                self.add_local(self.now.shape, constant.name, kind, Holding::Own)?;
            self.enter_shape(shape);
            let place = self.reference(binding);
            if self.shows_stale_bytes(place.ty, shape) {
                self.reset(&place, shape);
            }
            self.store(&place, value)?;
            self.complete(mark, Part::Defined(constant), || Given::Fixed(Arg::Omitted));
        }
        Ok(())
    }
}
