//! DIM, LOCAL, STATIC, CONST and REDIM.

use super::Part;
use super::variables::Indices;
use crate::Engine;
use crate::passing::declared_type;
use hotline_runtime::storage::layout::frame;
use hotline_runtime::storage::{Binding, Holding, Kind, Owner, Scope, ShapeId};
use hotline_runtime::{Array, Result, Type, fail, within};
use hotline_syntax::{
    Constant, Declaration, Expression, Initial, Name, RoutineId, Storage, Variable,
};

impl Engine {
    pub(super) fn declare(
        &mut self,
        scope: &mut Scope,
        storage: Storage,
        declaration: &Declaration,
        routine: Option<RoutineId>,
    ) -> Result<()> {
        let name = declaration.name;
        let owner = Owner::Routine(routine);
        if self.progress.is_complete(Part::Declared(declaration)) {
            return Ok(());
        }
        if self.progress.is_complete(Part::Created(declaration))
            && let Some(binding) = self.runtime.lookup(scope.shape, name)
        {
            return self.initialise(*scope, binding, &declaration.initial);
        }
        if storage != Storage::Global && scope.shape == ShapeId::TOP {
            fail!("Invalid here");
        }
        if storage == Storage::Static
            && let Some(binding) = self.runtime.globals().find_static(owner, name)
        {
            return self.add_static(scope, name, binding);
        }
        let (kind, bounds) = self.kind_and_bounds(*scope, declaration)?;
        let binding = match storage {
            Storage::Local => self.create_local(scope, name, kind, Holding::Own, &bounds)?,
            Storage::Result => self.create_result(scope, name, kind, &bounds)?,
            Storage::Static => self.runtime.create(owner, name, kind, &bounds)?,
            Storage::Global if self.runtime.lookup(scope.shape, name).is_some() => {
                fail!(
                    "{} already declared",
                    self.runtime.program().names.text(name)
                )
            }
            Storage::Global => self.runtime.create(Owner::Program, name, kind, &bounds)?,
        };
        self.initialise(*scope, binding, &declaration.initial)?;
        if storage == Storage::Static {
            self.add_static(scope, name, binding)
        } else {
            Ok(())
        }
    }

    fn kind_and_bounds(
        &mut self,
        scope: Scope,
        declaration: &Declaration,
    ) -> Result<(Kind, Indices)> {
        let mut ty = declared_type(&self.runtime, declaration.type_name)?;
        let bounds = self.indices(scope, declaration.bounds.as_deref())?;
        if bounds.as_ref().is_some_and(Indices::is_empty) {
            fail!("Dimensions");
        }
        if let (Type::Text(_), Some(length)) = (ty, &declaration.length) {
            ty = Type::Text(within(self.evaluate_int(scope, length)?, 1, 255)? as u8);
        }
        let bounds = bounds.unwrap_or_default();
        let kind = Kind {
            ty,
            rank: bounds.len() as u8,
            constant: false,
            implied: declaration.implied,
        };
        Ok((kind, bounds))
    }

    fn create_local(
        &mut self,
        scope: &mut Scope,
        name: Name,
        kind: Kind,
        holding: Holding,
        bounds: &[i64],
    ) -> Result<Binding> {
        let (shape, binding) = self.runtime.add_local(scope.shape, name, kind, holding)?;
        let place = self.runtime.place_of(binding, scope.frame);
        if kind.rank == 0 {
            self.runtime.reset(place);
        } else {
            let array = self.runtime.new_local_array(kind.ty, bounds)?;
            self.runtime.write_descriptor(place.address, &array);
        }
        scope.shape = shape;
        self.runtime.check_open_locals(*scope).map(|()| binding)
    }

    /// Makes the array that a FUNCTION returns, and notes for the caller where it is.
    fn create_result(
        &mut self,
        scope: &mut Scope,
        name: Name,
        kind: Kind,
        bounds: &[i64],
    ) -> Result<Binding> {
        let binding = self.create_local(scope, name, kind, Holding::Result, bounds)?;
        let array = self.runtime.array_of(binding, scope.frame);
        let word = (array.count() as i64) << frame::RESULT_COUNT_SHIFT | i64::from(array.address);
        let memory = self.runtime.memory_mut();
        memory.set_int(scope.frame + frame::RESULT, word);
        Ok(binding)
    }

    fn add_static(&mut self, scope: &mut Scope, name: Name, binding: Binding) -> Result<()> {
        let holding = Holding::Static(self.runtime.address_of(binding.home, scope.frame));
        let (shape, _) = self
            .runtime
            .add_local(scope.shape, name, binding.kind, holding)?;
        scope.shape = shape;
        self.runtime.check_open_locals(*scope)
    }

    fn initialise(&mut self, scope: Scope, binding: Binding, initial: &Initial) -> Result<()> {
        let array = self.runtime.array_of(binding, scope.frame);
        match initial {
            Initial::None => Ok(()),
            Initial::One(value) => {
                let value = self.evaluate(scope, value)?;
                self.runtime.store(array.place(0), value)
            }
            Initial::List(values) => {
                let mut values = values.iter();
                self.fill(scope, array, &mut values)?;
                if values.next().is_some() {
                    fail!("Number of initialising values");
                }
                Ok(())
            }
        }
    }

    /// Gives each number and string in an array the next of the values.
    fn fill(
        &mut self,
        scope: Scope,
        array: Array,
        values: &mut std::slice::Iter<Expression>,
    ) -> Result<()> {
        for place in array.places() {
            if let Type::Structure(id) = place.ty {
                for member in self.runtime.structures().members(id).to_vec() {
                    self.fill(scope, member.array_in(place.address), values)?;
                }
            } else {
                let Some(value) = values.next() else {
                    fail!("Number of initialising values")
                };
                let value = self.evaluate(scope, value)?;
                if !self.progress.is_pending() {
                    self.runtime.store(place, value)?;
                }
            }
        }
        Ok(())
    }

    pub(super) fn define_constant(&mut self, scope: &mut Scope, constant: &Constant) -> Result<()> {
        if self.progress.is_complete(Part::Defined(constant)) {
            return Ok(());
        }
        let value = self.evaluate(*scope, &constant.value)?;
        let Some(ty) = value.ty().scalar() else {
            fail!("Invalid constant")
        };
        if constant.suffix.is_some_and(|suffix| suffix != ty) {
            fail!("Conflicting variable type");
        }
        let name = constant.name;
        let kind = Kind {
            constant: true,
            ..Kind::scalar(ty.into(), true)
        };
        let binding = if scope.shape != ShapeId::TOP {
            self.create_local(scope, name, kind, Holding::Own, &[])?
        } else if self.runtime.globals().find(name).is_some() {
            fail!(
                "{} Global variable already declared",
                self.runtime.program().names.text(name)
            );
        } else {
            self.runtime.create(Owner::Program, name, kind, &[])?
        };
        let mut place = self.runtime.place_of(binding, scope.frame);
        place.constant = false;
        self.runtime.store(place, value)
    }

    pub(super) fn redimension(
        &mut self,
        scope: Scope,
        variable: &Variable,
        preserve: bool,
    ) -> Result<()> {
        let bounds = self
            .indices(scope, variable.indices.as_deref())?
            .unwrap_or_default();
        let name = self.runtime.program().names.text(variable.name);
        let local = self.runtime.shapes().find(scope.shape, variable.name);
        if local.is_some() {
            fail!("Only a global array can be given new bounds: {name}");
        }
        let binding = match self.runtime.globals().find(variable.name) {
            None => fail!("Cannot find {name}"),
            Some(binding) if binding.kind.rank == 0 => fail!("{name} is not an array"),
            Some(&binding) => binding,
        };
        let old = self.runtime.array_of(binding, scope.frame);
        let new = self.runtime.new_array(old.element, &bounds)?;
        if preserve {
            let leading = usize::from(old.rank) - 1;
            if old.rank != new.rank || old.counts[..leading] != new.counts[..leading] {
                self.runtime.free(new.address);
                fail!("Only the last array index can be changed");
            }
            let kept = old.count().min(new.count()) * old.stride as usize;
            self.runtime
                .memory_mut()
                .copy(new.address, old.address, kept);
        }
        self.runtime.replace_array(variable.name, binding, &new)
    }
}
