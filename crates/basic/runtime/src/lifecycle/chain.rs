//! The variables and settings that CHAIN passes on.

use crate::storage::{Binding, Kind, Limits, Owner, Structures};
use crate::{Array, ProgramState, Result, Runtime, Type, fault};
use hotline_syntax::{Name, StructureId};

/// A global of the last program.
pub(super) struct Chained {
    name: Name,
    kind: Kind,
    /// Where it lies in that program's memory.
    source: Array,
}

impl Runtime {
    pub(super) fn variables_to_chain(&self) -> Vec<Chained> {
        let chained = |(name, binding): (Name, Binding)| Chained {
            name,
            kind: binding.kind,
            source: self.array_of(binding, 0),
        };
        self.state.globals.all().map(chained).collect()
    }

    pub(super) fn chain_variables(
        &mut self,
        from: &ProgramState,
        variables: Vec<Chained>,
    ) -> Result<()> {
        self.state.options.base = from.options.base;
        self.state.structures = Structures::new(&self.state.program, self.state.options.base);
        for variable in variables {
            self.chain_variable(from, variable)?;
        }
        Ok(())
    }

    /// Takes over the colours, the share of the name slots, and the font if this program has it.
    pub(super) fn chain_settings(&mut self, from: &ProgramState) -> Result<()> {
        self.state.tuning.local_slots = from.tuning.local_slots;
        // The depth of calls goes with the frames that each program has committed.
        let own = self.state.settings.limits;
        self.state.settings.limits = Limits {
            depth: own.depth,
            uncommitted_depth: own.uncommitted_depth,
            ..from.settings.limits
        };
        let last = &from.screen;
        let screen = &mut self.state.screen;
        screen.console.foreground = last.console.foreground;
        screen.console.background = last.console.background;
        if screen.fonts.get(last.font_number).is_ok() {
            self.set_font(last.font_number, last.console.lettering.scale)?;
        }
        Ok(())
    }

    fn chain_variable(&mut self, from: &ProgramState, variable: Chained) -> Result<()> {
        let Chained { name, kind, source } = variable;
        let spelling = from.program.names.text(name);
        let name = self.state.program.names.intern(&spelling);
        if self.state.program.routine_named(name).is_some() {
            return Ok(());
        }
        let ty = match kind.ty {
            Type::Structure(id) => self.same_structure(from, id)?,
            ty => ty,
        };
        let highest = |&count: &u32| i64::from(count) - 1 + i64::from(self.state.options.base);
        let bounds: Vec<i64> = source.dimensions().iter().map(highest).collect();
        let new = self.create(Owner::Program, name, Kind { ty, ..kind }, &bounds)?;
        let address = self.array_of(new, 0).address;
        let size = source.count() * source.stride as usize;
        let bytes = from.memory.bytes(source.address, size);
        let target = self.state.memory.bytes_mut(address, size);
        target.copy_from_slice(bytes);
        Ok(())
    }

    /// Finds this program's TYPE that has the name and the members of one of the last program's.
    fn same_structure(&self, from: &ProgramState, old: StructureId) -> Result<Type> {
        let old_name = from.program.structures[usize::from(old.0)].name;
        let name = from.program.names.text(old_name);
        let program = &self.state.program;
        let mut structures = program.structures.iter();
        let found = structures.position(|structure| program.names.text(structure.name) == name);
        let is_alike = |new: &StructureId| {
            let new = self.state.structures.members(*new);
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
