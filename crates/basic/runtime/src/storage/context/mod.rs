//! A copy of every global and STATIC, for SAVE CONTEXT and FLASH CHAIN.
//!
//! It knows variables, routines and TYPEs by their spelling, so that another program can take it.
//! Variables come back through the same steps as ERASE and DIM take, which withdraw whatever
//! compiled code has assumed of them.

mod file;
mod format;

use super::layout::{self, for_loop};
use super::{Binding, Kind, Owner, Structures};
use crate::{ErrorPolicy, Options, Result, Runtime, Type, fail};
use hotline_memory::Address;
use hotline_syntax::{Name, Program, StructureId, TypeName};
use rustc_hash::FxHashMap;

/// What a variable takes besides its value.
const BYTES_PER_VARIABLE: u64 = 128;

pub(crate) struct Context {
    base: u8,
    has_had_arrays: bool,
    types: Vec<Definition>,
    variables: Vec<Variable>,
    /// The bytes that it counts as against the limit on memory.
    pub bytes: u64,
}

/// The state of each FOR outside a routine that was running at SAVE CONTEXT, with its address. Only
/// the same program can go on with those.
pub(crate) type OpenLoops = Vec<(Address, Vec<u8>)>;

/// A TYPE's name, and each member's type, length and bounds.
type Definition = (String, Vec<(TypeName, u8, Vec<u32>)>);

#[derive(PartialEq, Eq, Hash)]
enum SavedOwner {
    Program,
    /// A STATIC, with the name of its routine.
    Routine(Option<String>),
}

struct Variable {
    owner: SavedOwner,
    name: String,
    kind: Kind,
    counts: Vec<u32>,
    bytes: Vec<u8>,
}

/// A saved variable in the terms of the program that is to have it.
struct Wanted<'a> {
    owner: Owner,
    name: Name,
    kind: Kind,
    saved: &'a Variable,
}

fn definitions(program: &Program) -> Vec<Definition> {
    let mut all = Vec::new();
    for structure in &program.structures {
        let members = structure.members.iter();
        let members = members.map(|it| (it.type_name, it.length, it.bounds.clone()));
        let name = program.names.text(structure.name).to_string();
        all.push((name, members.collect()));
    }
    all
}

/// Returns, for each saved TYPE, the program's TYPE that has the same name and members.
fn same_types(saved: &[Definition], program: &Program) -> Vec<Option<StructureId>> {
    let own = definitions(program);
    let ids: FxHashMap<&Definition, StructureId> =
        own.iter().zip((0..=u16::MAX).map(StructureId)).collect();
    let mut found: Vec<Option<StructureId>> = Vec::new();
    for definition in saved {
        let mut translated = definition.clone();
        let mut has_all_members = true;
        for (type_name, ..) in &mut translated.1 {
            // A member can be only of a TYPE that was defined earlier.
            if let TypeName::Structure(id) = type_name {
                match found[usize::from(id.0)] {
                    Some(same) => *id = same,
                    None => has_all_members = false,
                }
            }
        }
        found.push(ids.get(&translated).copied().filter(|_| has_all_members));
    }
    found
}

impl Runtime {
    fn value_bytes(&self, binding: Binding) -> &[u8] {
        let array = self.array_of(binding, 0);
        let size = array.count() * array.stride as usize;
        self.state.memory.bytes(array.address, size)
    }

    /// Copies the variables. The caller sees to it that there is room for the copy.
    pub(crate) fn copy_variables(&self) -> Context {
        let program = &self.state.program;
        let spelling = |name| program.names.text(name).to_string();
        let mut variables = Vec::new();
        for (owner, name, binding) in self.state.globals.all_with_statics() {
            let owner = match owner {
                Owner::Program => SavedOwner::Program,
                Owner::Routine(id) => {
                    SavedOwner::Routine(id.map(|id| spelling(program.routine(id).name)))
                }
            };
            variables.push(Variable {
                owner,
                name: spelling(name),
                kind: binding.kind,
                counts: self.array_of(binding, 0).dimensions().to_vec(),
                bytes: self.value_bytes(binding).to_vec(),
            });
        }
        Context {
            base: self.state.options.base,
            has_had_arrays: self.state.globals.has_had_arrays,
            types: definitions(program),
            variables,
            bytes: self.bytes_in_variables(),
        }
    }

    fn bytes_in_variables(&self) -> u64 {
        let all = self.state.globals.all_with_statics().into_iter();
        all.map(|(.., binding)| self.value_bytes(binding).len() as u64 + BYTES_PER_VARIABLE)
            .sum()
    }

    /// Returns the variables that this program can have. It cannot have one with the name of a
    /// routine, or a STATIC of a routine that it lacks.
    fn wanted<'a>(&self, context: &'a Context) -> Result<Vec<Wanted<'a>>> {
        let program = &self.state.program;
        let routine_named = |name: &str| program.routine_named(program.names.find(name)?);
        let types = same_types(&context.types, program);
        let mut all = Vec::new();
        for saved in &context.variables {
            let owner = match &saved.owner {
                SavedOwner::Program => Owner::Program,
                SavedOwner::Routine(None) => Owner::Routine(None),
                SavedOwner::Routine(Some(routine)) => match routine_named(routine) {
                    None => continue,
                    found => Owner::Routine(found),
                },
            };
            if routine_named(&saved.name).is_some() {
                continue;
            }
            let mut kind = saved.kind;
            if let Type::Structure(id) = &mut kind.ty {
                let index = usize::from(id.0);
                let Some(same) = types[index] else {
                    let (name, _) = &context.types[index];
                    fail!("The program must define TYPE {name} as the last one did");
                };
                *id = same;
            }
            all.push(Wanted {
                owner,
                name: program.names.intern(&saved.name),
                kind,
                saved,
            });
        }
        Ok(all)
    }

    /// Whether a variable can take its saved value where it is, and so keep its address.
    fn fits(&self, binding: Binding, wanted: &Wanted) -> bool {
        binding.kind == wanted.kind
            && self.array_of(binding, 0).dimensions() == wanted.saved.counts
            // Compiled code has the value of a constant built in.
            && (!binding.kind.constant || self.value_bytes(binding) == wanted.saved.bytes)
    }

    /// Makes the variables those of the copy, and removes all others.
    pub(crate) fn restore_variables(&mut self, context: &Context) -> Result<()> {
        let wanted = self.wanted(context)?;
        let by_name: FxHashMap<_, _> = wanted.iter().map(|it| ((it.owner, it.name), it)).collect();
        let mut kept = FxHashMap::default();
        for (owner, name, binding) in self.state.globals.all_with_statics() {
            match by_name.get(&(owner, name)) {
                Some(wanted) if self.fits(binding, wanted) => {
                    kept.insert((owner, name), binding);
                }
                _ if owner == Owner::Program => self.erase(name)?,
                _ => self.erase_static(owner, name),
            }
        }
        self.change_base(context.base);
        for wanted in &wanted {
            let binding = match kept.get(&(wanted.owner, wanted.name)) {
                Some(&binding) => binding,
                None => {
                    let highest = |&count| i64::from(count) - 1 + i64::from(context.base);
                    let bounds: Vec<i64> = wanted.saved.counts.iter().map(highest).collect();
                    self.create(wanted.owner, wanted.name, wanted.kind, &bounds)?
                }
            };
            let address = self.array_of(binding, 0).address;
            let bytes = &wanted.saved.bytes;
            if bytes.len() != self.value_bytes(binding).len() {
                fail!("The saved context is damaged");
            }
            let target = self.state.memory.bytes_mut(address, bytes.len());
            target.copy_from_slice(bytes);
        }
        self.state.globals.has_had_arrays = context.has_had_arrays;
        self.update_room_to_stack();
        Ok(())
    }

    /// Sets the lowest index of arrays, with those in TYPEs.
    pub fn change_base(&mut self, base: u8) {
        if base != self.state.options.base {
            self.state.structures = Structures::new(&self.state.program, base);
            let options = self.state.options;
            self.set_options(Options { base, ..options });
        }
    }

    /// Keeps a copy of the variables, in place of any earlier one.
    pub fn save_context(&mut self) -> Result<()> {
        let earlier = self.devices.context.as_ref().map_or(0, |it| it.bytes);
        self.reserve_media(self.bytes_in_variables().saturating_sub(earlier))?;
        // The earlier copy goes first, so that the two are never held at once.
        self.devices.context = None;
        self.devices.context = Some(self.copy_variables());
        self.devices.is_context_file_stale = true;
        let memory = &self.state.memory;
        let count = self.state.program.loops.len() as u32;
        self.state.open_loops = (0..count)
            .map(|index| layout::LOOPS.start + index * for_loop::SIZE)
            .filter(|&record| memory.int(record + for_loop::STATE) != for_loop::IDLE)
            .map(|record| (record, memory.bytes(record, for_loop::SIZE as usize).into()))
            .collect();
        Ok(())
    }

    /// Brings back the saved variables. Unless `keeps` is set, the copy is then gone.
    pub fn load_context(&mut self, keeps: bool) -> Result<()> {
        if self.devices.context.is_none() {
            self.devices.context = self.context_in_file()?;
            self.state.open_loops.clear();
        }
        let Some(context) = self.devices.context.take() else {
            fail!("No context has been saved");
        };
        // ON ERROR must not keep an array that exists from being made again. See `Self::takes`.
        let policy = self.error_policy();
        let skip = self.error_skip();
        self.set_error_policy(ErrorPolicy::Abort);
        let outcome = self.restore_variables(&context);
        self.set_error_policy(policy);
        self.set_error_skip(skip);
        if keeps || outcome.is_err() {
            self.devices.context = Some(context);
        } else {
            self.devices.is_context_file_stale = true;
        }
        outcome?;
        for (record, state) in self.state.open_loops.clone() {
            let present = self.state.memory.bytes_mut(record, state.len());
            if *present != *state {
                present.copy_from_slice(&state);
                // Compiled code may know that the loop has ended, or know its limit.
                self.invalidate();
            }
        }
        Ok(())
    }
}
