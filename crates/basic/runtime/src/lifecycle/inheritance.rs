//! The variables that CHAIN passes on.

use crate::storage::{Binding, Kind, Owner, Structures};
use crate::{Result, Runtime, Type, fault};
use hotline_syntax::{Name, StructureId};

impl Runtime {
    pub(super) fn inherit_variables(&mut self, from: &Self) -> Result<()> {
        self.options.base = from.options.base;
        self.structures = Structures::new(&self.program, self.options.base);
        from.globals
            .all()
            .try_for_each(|(name, binding)| self.inherit(from, name, binding))
    }

    fn inherit(&mut self, from: &Self, name: Name, old: Binding) -> Result<()> {
        let name = self.program.names.intern(&from.program.names.text(name));
        if self.program.routine_named(name).is_some() {
            return Ok(());
        }
        let ty = match old.kind.ty {
            Type::Structure(id) => self.same_structure(from, id)?,
            ty => ty,
        };
        let source = from.array_of(old, 0);
        let highest = |&count: &u32| i64::from(count) - 1 + i64::from(self.options.base);
        let bounds: Vec<i64> = source.dimensions().iter().map(highest).collect();
        let new = self.create(Owner::Program, name, Kind { ty, ..old.kind }, &bounds)?;
        let address = self.array_of(new, 0).address;
        let size = source.count() * source.stride as usize;
        self.memory
            .bytes_mut(address, size)
            .copy_from_slice(from.memory.bytes(source.address, size));
        Ok(())
    }

    /// This program's TYPE with the name and the members of another program's.
    fn same_structure(&self, from: &Self, old: StructureId) -> Result<Type> {
        let name = from
            .program
            .names
            .text(from.program.structures[usize::from(old.0)].name);
        let found = self
            .program
            .structures
            .iter()
            .position(|it| self.program.names.text(it.name) == name);
        let is_alike = |new: &StructureId| {
            let new = self.structures.members(*new);
            let old = from.structures.members(old);
            new.len() == old.len()
                && new.iter().zip(old).all(|(new, old)| {
                    let ty = if let Type::Structure(id) = old.ty {
                        self.same_structure(from, id)
                    } else {
                        Ok(old.ty)
                    };
                    ty == Ok(new.ty) && new.counts == old.counts
                })
        };
        let same = found
            .map(|index| StructureId(index as u16))
            .filter(is_alike)
            .map(Type::Structure);
        same.ok_or_else(|| {
            fault(format!(
                "The chained program must define TYPE {name} in the same way"
            ))
        })
    }
}
