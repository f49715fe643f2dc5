//! Finds what a name, with its indices and members, stands for.

use super::Part;
use crate::Engine;
use crate::passing::declared_type;
use arrayvec::ArrayVec;
use hotline_runtime::storage::{Binding, Kind, Owner, Scope, ShapeId};
use hotline_runtime::{
    Array, MAX_DIMENSIONS, Place, Result, Runtime, Type, Value, fail, fault, placed,
};
use hotline_syntax::{Expression, Member, TypeName, Variable};

/// What a variable in the program's text stands for.
#[derive(Clone, Copy)]
pub(crate) enum Found {
    Place(Place),
    Array(Array),
}

/// What to do about a name that stands for nothing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Missing {
    Create,
    Fail,
}

pub(crate) type Indices = ArrayVec<i64, MAX_DIMENSIONS>;

/// Decides whether `a.b` is a member of `a` or a name of its own, and returns that reading.
#[inline]
pub(crate) fn reading_of<'a>(
    runtime: &Runtime,
    shape: ShapeId,
    variable: &'a Variable,
) -> &'a Variable {
    let is_structure = |name| {
        runtime
            .lookup(shape, name)
            .is_some_and(|found| found.kind.ty.scalar().is_none())
    };
    variable
        .as_members
        .as_deref()
        .filter(|members| is_structure(members.name))
        .unwrap_or(variable)
}

impl Engine {
    /// Finds a variable, an element or a member.
    #[inline]
    pub(crate) fn place(&mut self, scope: Scope, variable: &Variable) -> Result<Place> {
        if variable.indices.is_none()
            && variable.as_members.is_none()
            && let Some(binding) = self.runtime.lookup(scope.shape, variable.name)
            && binding.kind.rank == 0
            && binding
                .kind
                .accepts(variable.suffix, self.runtime.options().default_type)
            && variable.members.is_empty()
            && !self.progress.is_pending()
        {
            return Ok(self.runtime.place_of(binding, scope.frame));
        }
        match self.find(scope, variable, Missing::Create)? {
            Found::Place(place) => Ok(place),
            Found::Array(_) => Err(placed(fault("Dimensions"), variable.span)),
        }
    }

    pub(crate) fn find(
        &mut self,
        scope: Scope,
        variable: &Variable,
        missing: Missing,
    ) -> Result<Found> {
        let found = if self.progress.is_pending() {
            self.resume_finding(scope, variable, missing)
        } else {
            let reading = reading_of(&self.runtime, scope.shape, variable);
            self.follow(scope, reading, missing)
        };
        found.map_err(|stop| placed(stop, variable.span))
    }

    /// Finds the array whose first element is written in its place.
    #[cold]
    pub(super) fn array_starting_at(&mut self, scope: Scope, element: &Variable) -> Result<Array> {
        let found = self.find(scope, element, Missing::Fail)?;
        match (found, self.array_of_element(scope, element)) {
            (Found::Place(place), Some(array)) if place.address == array.address => Ok(array),
            _ => Err(placed(fault("Expected an array"), element.span)),
        }
    }

    /// Returns the array that a variable is an element of, if it is one.
    #[cold]
    pub(super) fn array_of_element(&self, scope: Scope, element: &Variable) -> Option<Array> {
        let reading = reading_of(&self.runtime, scope.shape, element);
        let binding = self.runtime.lookup(scope.shape, reading.name)?;
        reading
            .is_element()
            .then(|| self.runtime.array_of(binding, scope.frame))
    }

    /// Goes on from as far as compiled code had come.
    #[cold]
    fn resume_finding(
        &mut self,
        scope: Scope,
        variable: &Variable,
        missing: Missing,
    ) -> Result<Found> {
        if let Some(found) = self.progress.take_found(Part::Variable(variable)) {
            return Ok(found);
        }
        let had_members = self.progress.take_flag(Part::Reading(variable));
        let reading = match (had_members, &variable.as_members) {
            (Some(true), Some(members)) => members,
            (Some(_), _) => variable,
            (None, _) => reading_of(&self.runtime, scope.shape, variable),
        };
        for (position, member) in reading.members.iter().enumerate() {
            if let Some(mut found) = self.progress.take_found(Part::Owner(member)) {
                for member in &reading.members[position..] {
                    found = self.member(scope, found, member)?;
                }
                return Ok(found);
            }
        }
        self.follow(scope, reading, missing)
    }

    #[inline]
    fn follow(&mut self, scope: Scope, variable: &Variable, missing: Missing) -> Result<Found> {
        let indices = self.indices(scope, variable.indices.as_deref())?;
        let binding = self.binding(scope, variable, missing)?;
        let mut found = if binding.kind.rank == 0 && indices.is_none() {
            Found::Place(self.runtime.place_of(binding, scope.frame))
        } else {
            self.pick(self.runtime.array_of(binding, scope.frame), indices)?
        };
        // The suffix of `a.b$` is the member's, and says nothing that its TYPE does not.
        let default_type = self.runtime.options().default_type;
        if variable.members.is_empty() && !binding.kind.accepts(variable.suffix, default_type) {
            let name = self.runtime.program().names.text(variable.name);
            fail!("{name} Different type already declared");
        }
        for member in &variable.members {
            found = self.member(scope, found, member)?;
        }
        Ok(found)
    }

    #[inline]
    pub(super) fn indices(
        &mut self,
        scope: Scope,
        written: Option<&[Expression]>,
    ) -> Result<Option<Indices>> {
        let Some(written) = written else {
            return Ok(None);
        };
        let mut indices = Indices::new();
        for index in written {
            let index = match self.evaluate(scope, index)? {
                Value::Text(_) => fail!("Array dimensions"),
                number => self.runtime.int_of(number)?,
            };
            indices.try_push(index).map_err(|_| fault("Dimensions"))?;
        }
        Ok(Some(indices))
    }

    #[inline]
    fn pick(&self, array: Array, indices: Option<Indices>) -> Result<Found> {
        match indices.as_deref() {
            Some([]) if array.rank > 0 => Ok(Found::Array(array)),
            Some([]) => fail!("Array dimensions"),
            indices => array
                .element(indices.unwrap_or_default(), self.runtime.options().base)
                .map(Found::Place),
        }
    }

    #[inline]
    fn binding(&mut self, scope: Scope, variable: &Variable, missing: Missing) -> Result<Binding> {
        match self.runtime.lookup(scope.shape, variable.name) {
            Some(binding) => Ok(binding),
            None => self.create_implicitly(variable, missing),
        }
    }

    #[cold]
    fn create_implicitly(&mut self, variable: &Variable, missing: Missing) -> Result<Binding> {
        let name = self.runtime.program().names.text(variable.name);
        if missing == Missing::Fail {
            fail!("Cannot find {name}");
        }
        if self.runtime.options().explicit || variable.indices.is_some() {
            fail!("{name} is not declared");
        }
        let ty = declared_type(&self.runtime, variable.suffix.map(TypeName::Scalar))?;
        self.runtime
            .create(Owner::Program, variable.name, Kind::scalar(ty, false), &[])
    }

    fn member(&mut self, scope: Scope, owner: Found, member: &Member) -> Result<Found> {
        let (ty, address) = match owner {
            Found::Place(place) => (place.ty, place.address),
            Found::Array(array) => (array.element, array.address),
        };
        let Type::Structure(structure) = ty else {
            fail!("Expected a structure")
        };
        let Some(layout) = self.runtime.structures().member(structure, member.name) else {
            fail!("Unknown structure member");
        };
        let inside = layout.array_in(address);
        let indices = self.indices(scope, member.indices.as_deref())?;
        match (owner, self.pick(inside, indices)?) {
            (Found::Place(_), found) => Ok(found),
            (Found::Array(array), Found::Place(first)) => Ok(Found::Array(Array {
                address: first.address,
                element: first.ty,
                ..array
            })),
            (Found::Array(_), Found::Array(_)) => fail!("Array dimensions"),
        }
    }
}
