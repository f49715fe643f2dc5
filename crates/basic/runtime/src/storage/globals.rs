//! Global variables and STATICs.
//!
//! A name keeps its storage for good, even through ERASE, so that compiled code can hold addresses.

use super::binding::{Binding, Home, Kind, descriptor_size};
use super::layout;
use crate::error::out_of_room;
use crate::{Array, MAX_DIMENSIONS, Result, Runtime, Type, fail};
use hotline_memory::Address;
use hotline_syntax::{Name, RoutineId};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Owner {
    Program,
    /// A STATIC, with the routine whose text declares it.
    Routine(Option<RoutineId>),
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Global {
    pub binding: Option<Binding>,
    /// How often it has been erased or given new bounds.
    pub changes: u32,
    /// Whether compiled code takes the binding, and an array's bounds, for granted.
    pub assumed: bool,
    /// Once the global has changed often, this is the address of a word that holds its
    /// [`Kind::tag`], or 0 while it does not exist. Compiled code then tests that word and reads
    /// the descriptor, and later changes invalidate nothing.
    pub tag_address: Option<Address>,
}

#[derive(Default)]
pub struct Globals {
    /// The globals, indexed by the number of their name.
    table: Vec<Global>,
    statics: FxHashMap<(Owner, Name), Binding>,
    /// The storage that each name has had as a scalar of each type, or with `None` as an array.
    storage: FxHashMap<(Owner, Name, Option<Type>), Address>,
    used: u32,
    count: u32,
    /// Whether an array has been made, after which OPTION BASE can no longer change.
    pub has_had_arrays: bool,
    /// A count that advances whenever a name comes to stand for something else.
    pub rebindings: u32,
}

impl Globals {
    /// After this many changes, compiled code tests a global instead of assuming it.
    const VOLATILE_THRESHOLD: u32 = 2;

    #[inline]
    pub fn find(&self, name: Name) -> Option<&Binding> {
        self.table.get(name.0 as usize)?.binding.as_ref()
    }

    /// Returns how often the name has been erased or given new bounds.
    pub fn changes(&self, name: Name) -> u32 {
        self.table
            .get(name.0 as usize)
            .map_or(0, |global| global.changes)
    }

    pub fn find_static(&self, owner: Owner, name: Name) -> Option<Binding> {
        self.statics.get(&(owner, name)).copied()
    }

    pub fn entry(&mut self, name: Name) -> &mut Global {
        let at = name.0 as usize;
        if at >= self.table.len() {
            self.table.resize(at + 1, Global::default());
        }
        &mut self.table[at]
    }

    /// The globals that exist.
    pub fn all(&self) -> impl Iterator<Item = (Name, Binding)> {
        self.table
            .iter()
            .zip(0..)
            .filter_map(|(global, name)| Some((Name(name), global.binding?)))
    }

    /// Returns the globals and then the STATICs, in an order that is the same in every tier.
    pub(super) fn all_with_statics(&self) -> Vec<(Owner, Name, Binding)> {
        let with_owner = |(name, binding)| (Owner::Program, name, binding);
        let mut all: Vec<_> = self.all().map(with_owner).collect();
        let first_static = all.len();
        for (&(owner, name), &binding) in &self.statics {
            all.push((owner, name, binding));
        }
        all[first_static..].sort_by_key(|&(owner, name, _)| match owner {
            Owner::Routine(Some(routine)) => (Some(routine.0), name.0),
            _ => (None, name.0),
        });
        all
    }

    /// Returns how many globals exist, STATICs included.
    pub fn count(&self) -> u32 {
        self.count
    }

    /// Returns the bytes that the globals have taken, apart from the elements of arrays.
    pub(super) fn bytes(&self) -> u32 {
        self.used
    }
}

impl Runtime {
    fn take_global_storage(&mut self, size: u32) -> Result<Address> {
        let address = layout::GLOBALS.start + self.state.globals.used;
        if size > layout::GLOBALS.end - address {
            return Err(out_of_room("Not enough Global variable memory"));
        }
        self.commit(address..address + size)?;
        self.state.globals.used += size.next_multiple_of(8);
        Ok(address)
    }

    /// Makes a variable that does not exist. An array needs its upper `bounds`.
    pub fn create(
        &mut self,
        owner: Owner,
        name: Name,
        kind: Kind,
        bounds: &[i64],
    ) -> Result<Binding> {
        self.check_not_a_routine(name)?;
        if self.state.globals.count >= self.state.settings.limits.globals {
            return Err(out_of_room("Not enough Global variable memory"));
        }
        self.reserve_global_on_board()?;
        let address = self.storage_for(owner, name, kind)?;
        let binding = Binding {
            kind,
            home: Home::Fixed(address),
        };
        if kind.rank > 0 {
            let array = self.new_array(kind.ty, bounds)?;
            self.write_descriptor(address, &array);
        } else {
            self.reset(self.place_of(binding, 0));
        }
        self.state.globals.count += 1;
        if owner == Owner::Program {
            // Compiled code may have taken `name.x` for a name of its own.
            if kind.ty.scalar().is_none()
                && std::mem::take(&mut self.state.globals.entry(name).assumed)
            {
                self.invalidate();
            }
            self.rebind(name, Some(binding));
        } else {
            self.state.globals.statics.insert((owner, name), binding);
        }
        Ok(binding)
    }

    fn storage_for(&mut self, owner: Owner, name: Name, kind: Kind) -> Result<Address> {
        let class = (kind.rank == 0).then(|| kind.ty.scalar().map_or(kind.ty, Type::from));
        if let Some(&address) = self.state.globals.storage.get(&(owner, name, class)) {
            return Ok(address);
        }
        let size = class.map_or(descriptor_size(MAX_DIMENSIONS as u8), |ty| {
            self.state.structures.size_of(ty)
        });
        self.check_room_for_names()?;
        let address = self.take_global_storage(size)?;
        let storage = &mut self.state.globals.storage;
        storage.insert((owner, name, class), address);
        Ok(address)
    }

    fn rebind(&mut self, name: Name, binding: Option<Binding>) {
        self.state.globals.rebindings = self.state.globals.rebindings.wrapping_add(1);
        let global = self.state.globals.entry(name);
        global.binding = binding;
        if let Some(address) = global.tag_address {
            let tag = binding.map_or(0, |binding| binding.kind.tag());
            self.state.memory.set_int(address, tag);
        }
    }

    /// Withdraws what compiled code has assumed of a global that is about to change.
    fn invalidate_global(&mut self, name: Name) -> Result<()> {
        let mut global = *self.state.globals.entry(name);
        global.changes = global.changes.saturating_add(1);
        if global.changes >= Globals::VOLATILE_THRESHOLD && global.tag_address.is_none() {
            global.tag_address = Some(self.take_global_storage(8)?);
        }
        if std::mem::take(&mut global.assumed) {
            self.invalidate();
        }
        *self.state.globals.entry(name) = global;
        Ok(())
    }

    pub fn erase(&mut self, name: Name) -> Result<()> {
        let Some(&binding) = self.state.globals.find(name) else {
            fail!("Cannot find {}", self.state.program.names.text(name));
        };
        self.invalidate_global(name)?;
        self.rebind(name, None);
        self.destroy(binding);
        Ok(())
    }

    pub(super) fn erase_static(&mut self, owner: Owner, name: Name) {
        if let Some(binding) = self.state.globals.statics.remove(&(owner, name)) {
            self.destroy(binding);
            self.invalidate();
        }
    }

    fn destroy(&mut self, binding: Binding) {
        // A scalar is not on the heap, so that this only hides it.
        self.free(self.array_of(binding, 0).address);
        self.state.globals.count -= 1;
    }

    /// Erases every global and STATIC.
    pub fn clear_variables(&mut self) -> Result<()> {
        let names: Vec<Name> = self.state.globals.all().map(|(name, _)| name).collect();
        for name in names {
            self.erase(name)?;
        }
        for binding in std::mem::take(&mut self.state.globals.statics).into_values() {
            self.destroy(binding);
            self.invalidate();
        }
        self.state.globals.has_had_arrays = false;
        self.update_room_to_stack();
        Ok(())
    }

    /// Gives a global array the elements of `array`, and frees those it had.
    pub fn replace_array(&mut self, name: Name, old: Binding, array: &Array) -> Result<()> {
        self.invalidate_global(name)?;
        self.free(self.array_of(old, 0).address);
        self.write_descriptor(self.address_of(old.home, 0), array);
        let kind = Kind {
            rank: array.rank,
            ..old.kind
        };
        self.rebind(name, Some(Binding { kind, ..old }));
        Ok(())
    }
}
