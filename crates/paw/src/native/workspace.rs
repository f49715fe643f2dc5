//! The memory that machine code works in: its cells, and the lists, strings and other objects that
//! it has handles on.

use super::scalar::{self, cells, tag};
use crate::value::{Value, number};
use hotline_memory::{Address, Memory};

/// A value's address is that of its tag, which its number follows. An object's number is its index
/// in `objects`.
pub struct Workspace {
    pub memory: Memory,
    objects: Vec<Value>,
    survivors: Vec<Value>,
}

impl Workspace {
    pub fn new() -> Option<Self> {
        Some(Self {
            memory: Memory::new(cells::MEMORY).ok()?,
            objects: Vec::new(),
            survivors: Vec::new(),
        })
    }

    #[inline]
    fn set(&mut self, address: Address, (tag, number): (i64, f64)) {
        self.memory.set_int(address, tag);
        self.memory.set_float(address + 8, number);
    }

    /// Stores a value. It refuses the word `undefined`, whose assignment would delete a variable.
    #[inline(always)]
    pub fn put(&mut self, address: Address, value: Value) -> Option<()> {
        if let Some(parts) = scalar::parts(&value) {
            self.set(address, parts);
            return Some(());
        }
        let tag = match value {
            Value::List(_) => tag::LIST,
            _ if value.is_word_undefined() => return None,
            _ => tag::OTHER,
        };
        self.set(address, (tag, f64::from(self.objects.len() as u32)));
        self.objects.push(value);
        self.publish_count();
        Some(())
    }

    /// Copies in a frame's value, and returns false if it is one that the code cannot use.
    #[inline]
    pub fn store(&mut self, address: Address, value: Option<&Value>, with_objects: bool) -> bool {
        if let Some(parts) = value.map_or(Some((tag::UNSET, 0.0)), scalar::parts) {
            self.set(address, parts);
            return true;
        }
        if with_objects
            && let Some(object) = value
            && self.put(address, object.clone()).is_some()
        {
            return true;
        }
        self.set(address, (tag::FOREIGN, 0.0));
        false
    }

    #[inline(always)]
    pub fn get(&self, address: Address) -> Option<Value> {
        let number = self.memory.float(address + 8);
        Some(match self.memory.int(address) {
            tag::REREAD => number::reread(number),
            tag::FLOAT => Value::from(number),
            tag::INT => Value::Int(number as i64),
            tag::BOOL => Value::from(number != 0.0),
            tag::LIST | tag::OTHER => self.object(number as i64)?.clone(),
            _ => return None,
        })
    }

    /// Copies out to a frame, unless the code has put nothing there.
    #[inline]
    pub fn load(&self, address: Address, into: &mut Option<Value>) {
        if let Some(value) = self.get(address) {
            *into = Some(value);
        }
    }

    #[inline]
    pub fn object(&self, handle: i64) -> Option<&Value> {
        self.objects.get(handle as usize)
    }

    /// Frees the objects from `first` on, except those in the first `count` inputs, which are
    /// renumbered.
    pub fn collect(&mut self, first: usize, count: usize) {
        for address in (0..count).map(cells::input) {
            let handle = self.memory.float(address + 8) as usize;
            if matches!(self.memory.int(address), tag::LIST | tag::OTHER) && handle >= first {
                self.memory
                    .set_float(address + 8, (first + self.survivors.len()) as f64);
                self.survivors.push(self.objects[handle].clone());
            }
        }
        self.objects.truncate(first);
        self.objects.append(&mut self.survivors);
        self.publish_count();
    }

    #[inline]
    pub fn clear(&mut self) {
        self.objects.clear();
        self.publish_count();
    }

    #[inline]
    fn publish_count(&mut self) {
        self.memory
            .set_int(cells::OBJECTS, self.objects.len() as i64);
    }
}
