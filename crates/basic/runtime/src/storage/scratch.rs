//! Room for the strings and structures that last no longer than a statement.

use super::layout;
use crate::{Failure, Result, Runtime, Text, Value, fault};
use hotline_memory::Address;
use hotline_syntax::StructureId;

/// The scratch space is a stack, so that a FUNCTION's statements leave their caller's values alone.
pub struct Scratch {
    top: Address,
}

impl Default for Scratch {
    fn default() -> Self {
        Self {
            top: layout::SCRATCH.start,
        }
    }
}

impl Scratch {
    #[inline]
    pub fn mark(&self) -> Address {
        self.top
    }

    /// Frees all that was taken since the mark.
    #[inline]
    pub fn release(&mut self, mark: Address) {
        self.top = mark;
    }

    #[inline]
    fn take(&mut self, size: u32) -> Result<Address> {
        if size > layout::SCRATCH.end - self.top {
            return Err(fault("Not enough memory for temporary strings"));
        }
        self.top += size;
        Ok(self.top - size)
    }
}

impl Runtime {
    /// Allocates a string of `length` bytes for the caller to fill.
    #[inline]
    pub fn blank_text(&mut self, length: usize) -> Result<(Text, &mut [u8])> {
        let length = u8::try_from(length).map_err(|_| Failure::StringTooLong)?;
        let address = self.state.scratch.take(length.into())?;
        let room = self.state.memory.bytes_mut(address, length.into());
        Ok((Text { address, length }, room))
    }

    /// Makes a string value with these bytes.
    #[inline]
    pub fn new_text(&mut self, bytes: impl AsRef<[u8]>) -> Result<Value> {
        let (text, room) = self.blank_text(bytes.as_ref().len())?;
        room.copy_from_slice(bytes.as_ref());
        Ok(Value::Text(text))
    }

    /// Makes a structure value with these bytes.
    pub fn new_structure(&mut self, id: StructureId, bytes: &[u8]) -> Result<Value> {
        let address = self.state.scratch.take(bytes.len() as u32)?;
        let room = self.state.memory.bytes_mut(address, bytes.len());
        room.copy_from_slice(bytes);
        Ok(Value::Structure(id, address))
    }

    pub fn concatenate(&mut self, a: Text, b: Text) -> Result<Text> {
        let (text, _) = self.blank_text(usize::from(a.length) + usize::from(b.length))?;
        let memory = &mut self.state.memory;
        let after_a = text.address + u32::from(a.length);
        memory.copy(text.address, a.address, a.length.into());
        memory.copy(after_a, b.address, b.length.into());
        Ok(text)
    }

    /// Frees all that was taken since the mark but for the value, which moves down to the mark.
    #[inline]
    pub fn keep_only(&mut self, mark: Address, value: Value) -> Value {
        let (from, size) = match value {
            Value::Int(_) | Value::Float(_) => (mark, 0),
            Value::Text(text) => (text.address, text.length.into()),
            Value::Structure(_, address) => (address, self.state.structures.size_of(value.ty())),
        };
        if !(mark..=self.state.scratch.top).contains(&from) {
            self.state.scratch.release(mark);
            return value;
        }
        if from != mark {
            self.state.memory.copy(mark, from, size as usize);
        }
        self.state.scratch.release(mark + size);
        match value {
            Value::Text(text) => Value::Text(Text {
                address: mark,
                ..text
            }),
            Value::Structure(id, _) => Value::Structure(id, mark),
            number => number,
        }
    }

    /// Copies a string or a structure, so that no assignment can change the value.
    #[inline]
    pub fn snapshot(&mut self, value: Value) -> Result<Value> {
        match value {
            Value::Int(_) | Value::Float(_) => Ok(value),
            Value::Text(text) => self.concatenate(text, Text::default()).map(Value::Text),
            Value::Structure(id, from) => {
                let size = self.state.structures.size_of(value.ty());
                let address = self.state.scratch.take(size)?;
                self.state.memory.copy(address, from, size as usize);
                Ok(Value::Structure(id, address))
            }
        }
    }
}
