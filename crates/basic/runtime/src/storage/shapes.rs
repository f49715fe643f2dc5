//! The local variables of a call.
//!
//! A frame holds only values. Which names it has, of what types and where, is its *shape*. Each
//! parameter and each LOCAL leads from one shape to the next, and the same declarations in the same
//! order always lead to the same shape, so that code compiled for a shape fits every frame that has
//! it.

use super::layout::{for_loop, frame};
use super::{Binding, Home};
use hotline_memory::Address;
use hotline_syntax::{Name, Program, RoutineId};
use rustc_hash::FxHashMap;
use std::cell::{Cell, OnceCell};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ShapeId(u32);

impl ShapeId {
    /// The shape of the program itself, which has no locals.
    pub const TOP: Self = Self(0);
    /// The shape of a GOSUB, or of an interrupt that starts at a label.
    pub const GOSUB: Self = Self(1);

    /// Returns the shape of a routine before its first parameter.
    pub fn of_routine(routine: RoutineId) -> Self {
        Self(2 + routine.0)
    }
}

/// A call in progress.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scope {
    pub frame: Address,
    pub shape: ShapeId,
}

pub struct Shape {
    /// The routine that was called.
    pub routine: Option<RoutineId>,
    /// The bytes of the frame.
    pub size: u32,
    pub local_count: u32,
    /// Whether the call has arrays of its own to free when it returns.
    pub(crate) owns_arrays: bool,
    /// The shape before this one, and what was added to it.
    last: Option<(ShapeId, Local)>,
    /// The shapes that follow this one. There is seldom more than one.
    next: Vec<(Local, ShapeId)>,
    /// The bindings by name. They are built at the first look-up: most shapes are only passed
    /// through.
    table: OnceCell<FxHashMap<Name, Binding>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Local {
    pub name: Name,
    pub binding: Binding,
    pub(crate) owns_elements: bool,
}

pub struct Shapes {
    shapes: Vec<Shape>,
    /// The number of entries in all the shapes' tables.
    table_entries: Cell<u64>,
}

impl Shapes {
    pub(crate) fn new(program: &Program) -> Self {
        let routines = program.routines.iter().zip(0..);
        let roots = [(None, 0), (None, 0)]
            .into_iter()
            .chain(routines.map(|(routine, id)| (Some(RoutineId(id)), routine.loop_count)));
        let shapes = roots.map(|(routine, loops)| Shape {
            routine,
            size: frame::LOOPS + loops * for_loop::SIZE,
            local_count: 0,
            owns_arrays: false,
            last: None,
            next: Vec::new(),
            table: OnceCell::new(),
        });
        Self {
            shapes: shapes.collect(),
            table_entries: Cell::new(0),
        }
    }

    /// Returns about how many bytes the shapes take.
    pub(super) fn bytes(&self) -> u64 {
        let shapes = self.shapes.len() * 2 * size_of::<Shape>();
        shapes as u64 + self.table_entries.get() * 2 * size_of::<(Name, Binding)>() as u64
    }

    #[inline]
    pub fn get(&self, id: ShapeId) -> &Shape {
        &self.shapes[id.0 as usize]
    }

    /// Returns a shape's locals, the last declared first.
    pub fn locals(&self, id: ShapeId) -> impl Iterator<Item = Local> {
        std::iter::successors(self.get(id).last, |(before, _)| self.get(*before).last)
            .map(|(_, local)| local)
    }

    #[inline]
    pub fn find(&self, id: ShapeId, name: Name) -> Option<&Binding> {
        let shape = self.get(id);
        if shape.local_count == 0 {
            return None;
        }
        let build = || {
            self.table_entries
                .update(|entries| entries + u64::from(shape.local_count));
            self.locals(id)
                .map(|local| (local.name, local.binding))
                .collect()
        };
        shape.table.get_or_init(build).get(&name)
    }

    /// Returns the shape that follows by this local, if that step has been taken before.
    #[inline]
    pub(super) fn known_step(&self, from: ShapeId, local: Local) -> Option<ShapeId> {
        self.get(from)
            .next
            .iter()
            .find(|(added, _)| *added == local)
            .map(|(_, to)| *to)
    }

    /// Adds the shape that follows by a local which takes `room` more bytes.
    pub(super) fn add_step(&mut self, from: ShapeId, local: Local, room: u32) -> ShapeId {
        let id = ShapeId(self.shapes.len() as u32);
        let before = self.get(from);
        let shape = Shape {
            routine: before.routine,
            size: before.size + room,
            local_count: before.local_count + 1,
            owns_arrays: before.owns_arrays || local.owns_elements,
            last: Some((from, local)),
            next: Vec::new(),
            table: OnceCell::new(),
        };
        self.shapes.push(shape);
        self.shapes[from.0 as usize].next.push((local, id));
        id
    }

    /// Returns, for each routine, the shape with the most locals that it has had.
    pub fn fullest(&self) -> Vec<ShapeId> {
        let mut fullest = Vec::new();
        for (shape, id) in self.shapes.iter().zip((0..).map(ShapeId)) {
            let Some(routine) = shape.routine else {
                continue;
            };
            match fullest.get_mut(routine.0 as usize) {
                None => fullest.push(id),
                Some(best) if shape.local_count > self.get(*best).local_count => *best = id,
                Some(_) => {}
            }
        }
        fullest
    }

    /// Returns the offsets of the descriptors of the arrays that a call has made.
    pub fn owned_arrays(&self, id: ShapeId) -> impl Iterator<Item = u32> {
        self.locals(id)
            .filter_map(|local| match local.binding.home {
                Home::Frame(offset) if local.owns_elements => Some(offset),
                _ => None,
            })
    }
}
