//! Variables live in numbered slots. Each mention of one remembers its slot, so running it looks up
//! no name.

use crate::value::memory::Charge;
use crate::value::{Text, Value};
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// A macro that makes up new names on each call must not make every later frame larger.
const MAX_SLOTS: usize = 1024;

/// Returns a number that nothing else on this thread has had, and that is never 0.
pub fn fresh_identity() -> u64 {
    thread_local!(static LAST: Cell<u64> = const { Cell::new(0) });
    LAST.set(LAST.get() + 1);
    LAST.get()
}

/// The slot of each name, for all the calls of one macro.
pub struct Layout {
    identity: u64,
    slots: RefCell<FxHashMap<Text, usize>>,
}

impl Default for Layout {
    fn default() -> Self {
        Self {
            identity: fresh_identity(),
            slots: RefCell::default(),
        }
    }
}

#[derive(Clone)]
pub struct Variable {
    pub name: Text,
    /// The identity of the layout in which the name was last found, and its slot there.
    known: Cell<(u64, usize)>,
}

impl Variable {
    pub fn new(name: impl Into<Text>) -> Self {
        Self {
            name: name.into(),
            known: Cell::new((0, 0)),
        }
    }
}

#[derive(Clone)]
pub struct Variables {
    layout: Rc<Layout>,
    slots: Vec<Option<Value>>,
    /// The variables for which the layout had no slot left.
    overflow: FxHashMap<Text, (Option<Value>, Charge)>,
}

impl Variables {
    pub fn new(layout: Rc<Layout>) -> Self {
        Self {
            layout,
            slots: Vec::new(),
            overflow: FxHashMap::default(),
        }
    }

    /// Switches to another layout. There must be no variables.
    #[inline]
    pub fn adopt(&mut self, layout: &Rc<Layout>) {
        if !Rc::ptr_eq(&self.layout, layout) {
            self.layout = layout.clone();
        }
    }

    #[inline]
    pub fn clear(&mut self) {
        self.slots.clear();
        if !self.overflow.is_empty() {
            self.overflow.clear();
        }
    }

    #[inline]
    pub fn get(&self, variable: &Variable) -> Option<&Value> {
        let (layout, slot) = variable.known.get();
        if layout == self.layout.identity {
            self.slots.get(slot)?.as_ref()
        } else {
            self.find(variable)
        }
    }

    #[inline(never)]
    fn find(&self, variable: &Variable) -> Option<&Value> {
        if let Some(&slot) = self.layout.slots.borrow().get(&variable.name) {
            variable.known.set((self.layout.identity, slot));
        }
        self.named(&variable.name)
    }

    pub fn named(&self, name: &str) -> Option<&Value> {
        match self.layout.slots.borrow().get(name) {
            Some(&slot) => self.slots.get(slot)?.as_ref(),
            None => self.overflow.get(name)?.0.as_ref(),
        }
    }

    #[inline]
    pub fn set(&mut self, variable: &Variable, value: Value) {
        *self.slot_mut(variable) = Some(value);
    }

    #[inline]
    pub fn slot_mut(&mut self, variable: &Variable) -> &mut Option<Value> {
        let (layout, slot) = variable.known.get();
        if layout == self.layout.identity && slot < self.slots.len() {
            &mut self.slots[slot]
        } else {
            self.new_slot(variable)
        }
    }

    #[inline(never)]
    fn new_slot(&mut self, variable: &Variable) -> &mut Option<Value> {
        if variable.known.get().0 != self.layout.identity {
            let mut slots = self.layout.slots.borrow_mut();
            let next = slots.len();
            if next >= MAX_SLOTS && !slots.contains_key(&variable.name) {
                return &mut self.overflow.entry(variable.name.clone()).or_default().0;
            }
            let slot = *slots.entry(variable.name.clone()).or_insert(next);
            variable.known.set((self.layout.identity, slot));
        }
        let slot = variable.known.get().1;
        if slot >= self.slots.len() {
            self.slots.resize_with(slot + 1, || None);
        }
        &mut self.slots[slot]
    }
}
