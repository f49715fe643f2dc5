//! Passes a call's arguments to a CSUB, each as a pointer.

use super::machine::Machine;
use super::map;
use crate::{Arg, MAX_TEXT_LENGTH, Place, Result, Type, Value, fail};
use hotline_board::call_table;
use hotline_thumb::Cpu;

/// The CSUB is given this many pointers, of which those without an argument are null.
const POINTERS: usize = 16;
const POINTERS_IN_REGISTERS: usize = 4;

impl Machine<'_> {
    /// Sets up the registers and the stack as a C caller would.
    pub(super) fn pass(&mut self, arguments: &[Arg]) -> Result<()> {
        let runtime = &self.space.runtime;
        let max = call_table::max_arguments(runtime.board_or_default().chip, runtime.firmware());
        if arguments.len() > max {
            fail!("A CSUB takes at most {max} arguments");
        }
        self.cpu.registers[Cpu::SP] = map::STACK_END;
        let mut pointers = [0; POINTERS];
        for (at, &argument) in arguments.iter().enumerate() {
            pointers[at] = self.pointer_to(argument, at)?;
        }
        let (in_registers, on_stack) = pointers.split_at(POINTERS_IN_REGISTERS);
        self.cpu.registers[..POINTERS_IN_REGISTERS].copy_from_slice(in_registers);
        let mut bytes = [[0; 4]; POINTERS - POINTERS_IN_REGISTERS];
        for (word, pointer) in bytes.iter_mut().zip(on_stack) {
            *word = pointer.to_le_bytes();
        }
        self.push(bytes.as_flattened());
        Ok(())
    }

    fn pointer_to(&mut self, argument: Arg, at: usize) -> Result<u32> {
        let place = match argument {
            Arg::Value(value) => return self.copy_of(value),
            Arg::Place(place) => place,
            // An array parameter that was left out has no elements.
            Arg::Array(array) if array.count() == 0 => return Ok(0),
            Arg::Array(array) => array.place(0),
            _ => fail!("Expression syntax"),
        };
        let listed = self.routine.argument_types.get(at);
        if listed.is_some_and(|&listed| place.ty.scalar() != Some(listed)) {
            fail!("Incompatible type");
        }
        if place.constant {
            return self.copy_of(self.space.runtime.load(place));
        }
        Ok(self.space.runtime.expose(place) as u32)
    }

    /// Returns the address of a copy that lasts as long as the call, and that the CSUB may change.
    fn copy_of(&mut self, value: Value) -> Result<u32> {
        Ok(match value {
            Value::Int(int) => self.push(&int.to_le_bytes()),
            Value::Float(float) => self.push(&float.to_le_bytes()),
            Value::Text(text) => {
                let mut bytes = [0; MAX_TEXT_LENGTH + 1];
                bytes[0] = text.length;
                bytes[1..][..text.length.into()].copy_from_slice(self.space.runtime.bytes(text));
                self.push(&bytes)
            }
            Value::Structure(id, _) => {
                let ty = Type::Structure(id);
                let size = self.space.runtime.structures().size_of(ty);
                let (address, seen) = self.allocate_temporary(size)?;
                let constant = false;
                let copy = Place {
                    address,
                    ty,
                    constant,
                };
                self.space.runtime.store(copy, value)?;
                seen
            }
        })
    }

    /// Puts a multiple of eight bytes on the stack, and returns their address.
    fn push(&mut self, bytes: &[u8]) -> u32 {
        let address = self.cpu.registers[Cpu::SP] - bytes.len() as u32;
        let offset = (address - map::STACK) as usize;
        self.space.workspace.stack[offset..][..bytes.len()].copy_from_slice(bytes);
        self.cpu.registers[Cpu::SP] = address;
        address
    }
}
