//! What a name stands for, and how local names come to stand for it.

use super::layout::{depth, frame};
use super::shapes::{Local, Scope, ShapeId};
use crate::error::out_of_room;
use crate::{Array, MAX_DIMENSIONS, Place, Result, Runtime, Type, fail};
use hotline_board::Change;
use hotline_memory::Address;
use hotline_syntax::{Name, Scalar};

/// What a declaration says of a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Kind {
    pub ty: Type,
    /// The number of dimensions, which is 0 for a scalar.
    pub rank: u8,
    pub constant: bool,
    /// Whether a use without a suffix is right whatever OPTION DEFAULT says.
    pub implied: bool,
}

impl Kind {
    pub fn scalar(ty: Type, implied: bool) -> Self {
        Self {
            ty,
            rank: 0,
            constant: false,
            implied,
        }
    }

    /// Whether a name with this suffix may stand for the variable.
    #[inline]
    pub fn accepts(self, suffix: Option<Scalar>, default: Option<Scalar>) -> bool {
        match suffix {
            Some(_) => suffix == self.ty.scalar(),
            None => self.implied || default == self.ty.scalar(),
        }
    }

    /// Returns a number other than 0 that differs between any two kinds.
    pub fn tag(self) -> i64 {
        let (class, detail) = match self.ty {
            Type::Int => (1, 0),
            Type::Float => (2, 0),
            Type::Text(capacity) => (3, capacity.into()),
            Type::Structure(id) => (4, id.0.into()),
        };
        let flags = i64::from(self.constant) << 1 | i64::from(self.implied);
        class | flags << 3 | i64::from(self.rank) << 5 | i64::wrapping_shl(detail, 8)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Binding {
    pub kind: Kind,
    /// Where the value is, or an array's descriptor. That has a word for the address of its
    /// elements, then one for the count along each dimension.
    pub home: Home,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Home {
    /// A global or a STATIC.
    Fixed(Address),
    /// At this offset in the frame.
    Frame(u32),
    /// At the address that the frame holds at this offset: an argument by reference.
    Pointer(u32),
}

/// How a new local gets its storage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holding {
    /// Its value, or its elements, are the call's own.
    Own,
    /// It is the caller's variable or array.
    Borrowed,
    /// It is the FUNCTION's result, and has the FUNCTION's name. An array's elements are the
    /// call's own.
    Result,
    Static(Address),
}

pub fn descriptor_size(rank: u8) -> u32 {
    8 * (1 + u32::from(rank))
}

impl Runtime {
    /// Finds what a name stands for in a scope of this shape.
    #[inline]
    pub fn lookup(&self, shape: ShapeId, name: Name) -> Option<Binding> {
        self.state
            .shapes
            .find(shape, name)
            .or_else(|| self.state.globals.find(name))
            .copied()
    }

    #[inline]
    pub fn address_of(&self, home: Home, frame: Address) -> Address {
        match home {
            Home::Fixed(address) => address,
            Home::Frame(offset) => frame + offset,
            Home::Pointer(offset) => self.state.memory.int(frame + offset) as Address,
        }
    }

    /// Returns the place of a binding that is not an array.
    #[inline]
    pub fn place_of(&self, binding: Binding, frame: Address) -> Place {
        let Kind { ty, constant, .. } = binding.kind;
        Place {
            address: self.address_of(binding.home, frame),
            ty,
            constant,
        }
    }

    /// Returns the array that a binding stands for. A scalar comes as an array of no dimensions and
    /// one element.
    #[inline]
    pub fn array_of(&self, binding: Binding, frame: Address) -> Array {
        let Kind {
            ty: element, rank, ..
        } = binding.kind;
        let home = self.address_of(binding.home, frame);
        let mut counts = [0; MAX_DIMENSIONS];
        for (count, at) in counts.iter_mut().zip(1..=u32::from(rank)) {
            *count = self.state.memory.int(home + 8 * at) as u32;
        }
        let address = if rank == 0 {
            home
        } else {
            self.state.memory.int(home) as Address
        };
        Array {
            address,
            element,
            stride: self.state.structures.size_of(element),
            rank,
            counts,
        }
    }

    pub fn write_descriptor(&mut self, descriptor: Address, array: &Array) {
        self.state.memory.set_int(descriptor, array.address.into());
        for (&count, at) in array.dimensions().iter().zip(1..) {
            self.state.memory.set_int(descriptor + 8 * at, count.into());
        }
    }

    /// Allocates the elements of an array with these upper bounds.
    pub fn new_array(&mut self, element: Type, bounds: &[i64]) -> Result<Array> {
        self.new_array_by(Self::allocate, element, bounds)
    }

    /// Allocates the elements of a LOCAL array, which its call frees.
    pub fn new_local_array(&mut self, element: Type, bounds: &[i64]) -> Result<Array> {
        self.new_array_by(Self::allocate_local, element, bounds)
    }

    fn new_array_by(
        &mut self,
        allocate: fn(&mut Self, u64) -> Result<Address>,
        element: Type,
        bounds: &[i64],
    ) -> Result<Array> {
        let base = i64::from(self.state.options.base);
        let takes_one_element = self.takes(Change::SingleElementDimension);
        let min_bound = if takes_one_element { base } else { base + 1 };
        if bounds.is_empty()
            || bounds.len() > self.state.settings.limits.dimensions
            || bounds.iter().any(|&bound| bound < min_bound)
        {
            fail!("Dimensions");
        }
        let stride = self.state.structures.size_of(element);
        let mut counts = [0; MAX_DIMENSIONS];
        let mut bytes = u64::from(stride.max(1));
        for (count, bound) in counts.iter_mut().zip(bounds) {
            let wanted = bound.abs_diff(base) + 1;
            *count = u32::try_from(wanted).unwrap_or(u32::MAX);
            bytes = bytes.saturating_mul(wanted);
        }
        let address = allocate(self, bytes)?;
        self.state.globals.has_had_arrays = true;
        self.update_room_to_stack();
        Ok(Array {
            address,
            element,
            stride,
            rank: bounds.len() as u8,
            counts,
        })
    }

    /// Sets a new scalar to zero or to empty.
    #[inline]
    pub fn reset(&mut self, place: Place) {
        match place.ty {
            // PEEK can see past the end of a string.
            Type::Text(_) | Type::Structure(_) => {
                let size = self.state.structures.size_of(place.ty) as usize;
                self.state.memory.bytes_mut(place.address, size).fill(0);
            }
            Type::Int | Type::Float => self.state.memory.set_int(place.address, 0),
        }
    }

    /// Returns the shape that follows from adding a local, and the local's binding. No frame is
    /// touched.
    pub fn add_local(
        &mut self,
        shape: ShapeId,
        name: Name,
        kind: Kind,
        holding: Holding,
    ) -> Result<(ShapeId, Binding)> {
        let end = self.state.shapes.get(shape).size;
        let (home, room) = match holding {
            Holding::Static(address) => (Home::Fixed(address), 0),
            _ if kind.rank > 0 => (Home::Frame(end), descriptor_size(kind.rank)),
            Holding::Borrowed => (Home::Pointer(end), 8),
            Holding::Result if kind.ty.is_number() => (Home::Frame(frame::RESULT), 0),
            _ => (
                Home::Frame(end),
                self.state.structures.size_of(kind.ty).next_multiple_of(8),
            ),
        };
        let binding = Binding { kind, home };
        let local = Local {
            name,
            binding,
            owns_elements: kind.rank > 0 && matches!(holding, Holding::Own | Holding::Result),
        };
        if let Some(next) = self.state.shapes.known_step(shape, local) {
            return Ok((next, binding));
        }
        let shapes = &self.state.shapes;
        if shapes.locals(shape).any(|local| local.name == name) {
            fail!("{} already declared", self.state.program.names.text(name));
        }
        if holding != Holding::Result {
            self.check_not_a_routine(name)?;
        }
        if self.state.shapes.get(shape).local_count >= self.state.settings.limits.locals
            || end + room > frame::MAX_SIZE
        {
            return Err(out_of_room("Not enough Local variable memory"));
        }
        self.check_room_for_names()?;
        Ok((self.state.shapes.add_step(shape, local, room), binding))
    }

    /// Returns what a frame adds to the depth of a call from it. A large frame counts as several,
    /// so that the limit on depth is also the limit on the frames' memory.
    #[inline]
    pub fn depth_of(&self, shape: ShapeId) -> i64 {
        let shape = self.state.shapes.get(shape);
        match self.state.settings.limits.open_locals {
            None => 1 + i64::from(shape.size >> 14),
            Some(_) => 1 + (i64::from(shape.local_count) << depth::LOCALS_SHIFT),
        }
    }

    /// Fails if a call that has just gained locals has more than its callers leave it.
    #[inline]
    pub fn check_open_locals(&mut self, scope: Scope) -> Result<()> {
        let Some(max) = self.state.settings.limits.open_locals else {
            return Ok(());
        };
        let frame_depth = self.state.memory.int(scope.frame + frame::DEPTH);
        let of_callers = (frame_depth >> depth::LOCALS_SHIFT) as u32;
        let open = of_callers + self.state.shapes.get(scope.shape).local_count;
        self.state.tuning.peak_open_locals = self.state.tuning.peak_open_locals.max(open);
        if open > max {
            return Err(out_of_room("Not enough Local variable memory"));
        }
        Ok(())
    }

    pub(super) fn check_not_a_routine(&self, name: Name) -> Result<()> {
        if self.state.program.routine_named(name).is_some() {
            fail!(
                "A sub/fun has the same name: {}",
                self.state.program.names.text(name)
            );
        }
        Ok(())
    }

    /// Frees what a call that is ending has made or exposed.
    #[inline]
    pub fn leave(&mut self, scope: Scope) {
        if self.state.shapes.get(scope.shape).owns_arrays {
            let descriptors: Vec<u32> = self.state.shapes.owned_arrays(scope.shape).collect();
            for offset in descriptors {
                self.free(self.state.memory.int(scope.frame + offset) as Address);
            }
        }
        self.hide_locals_from(scope.frame);
    }
}
