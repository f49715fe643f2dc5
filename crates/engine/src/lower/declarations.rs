//! LOCAL, STATIC and CONST inside a call: each moves the frame on to its next shape.

use super::places::{At, Reference};
use super::{Lower, Lowered, Lowering, Unsupported};
use crate::passing::declared_type;
use hotline_ir::{Binary, Condition, End, Location, Type as IrType, Width};
use hotline_runtime::storage::{Binding, Holding, Kind, Owner, ShapeId};
use hotline_runtime::{Type, Value};
use hotline_syntax::*;

const MOST_STORES_IN_A_ROW: u32 = 12;
const MOST_ROUNDS_WITHOUT_A_POLL: u32 = 128;

impl Lowering<'_> {
    pub(super) fn declare(
        &mut self,
        storage: Storage,
        declarations: &[Declaration],
        routine: Option<RoutineId>,
    ) -> Lower<()> {
        for declaration in declarations {
            let (shape, binding) = self.add_declared(self.now.shape, storage, declaration, routine)?;
            self.blaming(declaration.span, |lowering| match (storage, binding.kind.rank) {
                (Storage::Local, 0) => lowering.make_scalar(shape, binding, &declaration.initial),
                (Storage::Local, _) => lowering.make_array(shape, binding, declaration),
                _ => {
                    lowering.enter_shape(shape);
                    Ok(())
                }
            })?;
        }
        Ok(())
    }

    pub(super) fn enter_shape(&mut self, shape: ShapeId) {
        self.reach(self.call.depth, shape);
        self.now.shape = shape;
        self.now.free = self.now.free.max(self.runtime.shapes.get(shape).size);
    }

    /// The shape that a statement leaves, if it declares locals and that can be foreseen.
    pub(super) fn shape_after(&mut self, statement: &Statement) -> Option<ShapeId> {
        let StatementKind::Declare(storage, declarations) = &statement.kind else { return None };
        declarations.iter().try_fold(self.now.shape, |shape, declaration| {
            Some(self.add_declared(shape, *storage, declaration, statement.routine).ok()?.0)
        })
    }

    fn add_declared(
        &mut self,
        shape: ShapeId,
        storage: Storage,
        declaration: &Declaration,
        routine: Option<RoutineId>,
    ) -> Lower<(ShapeId, Binding)> {
        let (kind, holding) = match storage {
            Storage::Global => return Err(Unsupported("DIM is always interpreted")),
            Storage::Local => (self.declared_kind(declaration)?, Holding::Own),
            Storage::Static => {
                let binding = self.runtime.globals.find_static(Owner::Routine(routine), declaration.name);
                let binding = binding.ok_or(Unsupported::UNBOUND)?;
                (binding.kind, Holding::Static(self.runtime.address_of(binding.home, 0)))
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
            return Err(Unsupported("it declares a global"));
        }
        self.runtime.add_local(shape, name, kind, holding).map_err(|_| Unsupported::FAILS)
    }

    fn declared_kind(&mut self, declaration: &Declaration) -> Lower<Kind> {
        let mut ty = declared_type(self.runtime, declaration.type_name).map_err(|_| Unsupported::FAILS)?;
        if let (Type::Text(_), Some(length)) = (ty, &declaration.length) {
            let Some(Value::Int(length @ 1..=255)) = self.constant(length) else {
                return Err(Unsupported("its LENGTH is not a constant"));
            };
            ty = Type::Text(length as u8);
        }
        let rank = match declaration.bounds.as_deref() {
            Some(bounds @ [_, ..]) if bounds.len() <= hotline_runtime::MOST_DIMENSIONS => bounds.len() as u8,
            Some(_) => return Err(Unsupported::FAILS),
            None => 0,
        };
        Ok(Kind { ty, rank, constant: false, implied: declaration.implied })
    }

    fn make_scalar(&mut self, shape: ShapeId, binding: Binding, initial: &Initial) -> Lower<()> {
        self.enter_shape(shape);
        let place = self.reference(binding);
        self.reset(&place);
        match initial {
            Initial::None => Ok(()),
            Initial::One(value) => self.expression(value).and_then(|value| self.store(&place, value)),
            Initial::List(_) => Err(Unsupported("it has a list of values")),
        }
    }

    /// Sets a new variable in a frame to zero or to empty.
    pub(super) fn reset(&mut self, place: &Reference) {
        match (place.ty, place.at) {
            (Type::Float, At::Cell(cell)) => self.ir.write(cell, 0.0),
            (_, At::Cell(cell)) => self.ir.write(cell, 0),
            (Type::Text(_), At::Memory(location)) => self.ir.store(location, Width::Byte, 0),
            (_, At::Memory(location)) => {
                self.clear(location, Width::Word, 8, self.runtime.structures.size_of(place.ty));
            }
        }
    }

    /// Stores a zero every `stride` bytes of the `size` that start at `start`.
    pub(super) fn clear(&mut self, start: Location, width: Width, stride: u32, size: u32) {
        if size <= stride * MOST_STORES_IN_A_ROW {
            for offset in (0..size).step_by(stride as usize) {
                self.ir.store(Location { offset: start.offset + offset, ..start }, width, 0);
            }
            return;
        }
        let (offset, clearing, done) = (self.ir.reg(IrType::Int), self.ir.block(), self.ir.block());
        self.ir.assign(offset, 0);
        self.ir.jump(clearing);
        self.ir.switch_to(clearing);
        self.ir.store(Location { index: offset.into(), ..start }, width, 0);
        let next = self.ir.binary(Binary::Add, offset, i64::from(stride));
        self.ir.assign(offset, next);
        if size / stride > MOST_ROUNDS_WITHOUT_A_POLL && !self.for_native {
            // It goes on either way: bytecode needs a poll in each long loop for the sake of its stack.
            let on = self.ir.block();
            self.ir.end(End::Poll { attend: on, next: on });
            self.ir.switch_to(on);
        }
        self.ir.branch(Condition::Less, offset, i64::from(size), clearing, done);
        self.ir.switch_to(done);
    }

    pub(super) fn define_constants(&mut self, constants: &[Constant]) -> Lower<()> {
        for constant in constants {
            // The value's temporaries must lie beyond the constant, whose size is not known yet.
            self.temporary(256)?;
            let value = self.blaming(constant.span, |lowering| lowering.expression(&constant.value))?;
            let value = self.settled(value);
            let ty = match value {
                Lowered::Either { .. } | Lowered::Structure(..) => None,
                _ => value.ty().scalar(),
            };
            let ty = ty.filter(|&ty| constant.suffix.is_none_or(|suffix| suffix == ty));
            let ty = ty.ok_or(Unsupported("its type is not known beforehand"))?;
            let kind = Kind { constant: true, ..Kind::scalar(ty.into(), true) };
            let (shape, binding) = self.add_local(self.now.shape, constant.name, kind, Holding::Own)?;
            self.enter_shape(shape);
            let place = self.reference(binding);
            self.store(&place, value)?;
        }
        Ok(())
    }
}
