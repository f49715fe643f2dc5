//! Arguments that are arrays of numbers.

use crate::{Arg, Arguments, Array, Failure, Place, Result, Runtime, Type, fail, round};
use hotline_board::Change;
use hotline_memory::{Address, Memory};

/// An array of integers or floats, seen as one row in storage order.
#[derive(Clone, Copy)]
pub struct Numbers {
    pub array: Array,
    pub count: usize,
    pub is_int: bool,
    /// The argument's number, for error messages.
    argument: usize,
    /// The type that its elements had to have, for error messages.
    wanted: &'static str,
}

impl Arguments<'_> {
    #[inline]
    pub fn numbers(&self, at: usize) -> Result<Numbers> {
        self.array_holding(at, "a", "numerical", Type::is_number)
    }

    #[inline]
    pub fn floats(&self, at: usize) -> Result<Numbers> {
        self.array_holding(at, "a", "floating point", |ty| ty == Type::Float)
    }

    #[inline]
    pub fn integers(&self, at: usize) -> Result<Numbers> {
        self.array_holding(at, "an", "integer", |ty| ty == Type::Int)
    }

    /// Reads a float array of one dimension.
    #[inline]
    pub fn vector(&self, at: usize) -> Result<Numbers> {
        self.floats(at)?.of_rank(1)
    }

    /// Reads a vector of exactly `count` elements.
    pub fn vector_of(&self, at: usize, count: usize) -> Result<Numbers> {
        let vector = self.vector(at)?;
        if vector.count != count {
            fail!(
                "Argument {} must be a {count} element floating point array",
                at + 1
            );
        }
        Ok(vector)
    }

    /// Reads a variable in which the built-in returns a number.
    pub fn number_place(&self, at: usize) -> Result<Place> {
        let place = self.place(at)?;
        if !place.ty.is_number() {
            fail!("Invalid variable");
        }
        place.check_writable()?;
        Ok(place)
    }

    #[inline]
    fn array_holding(
        &self,
        at: usize,
        article: &str,
        wanted: &'static str,
        fits: fn(Type) -> bool,
    ) -> Result<Numbers> {
        match *self.get(at) {
            Arg::Array(array) if fits(array.element) => Ok(Numbers {
                array,
                count: array.count(),
                is_int: array.element == Type::Int,
                argument: self.ordinal(at),
                wanted,
            }),
            _ => fail!(
                "Argument {} must be {article} {wanted} array",
                self.ordinal(at)
            ),
        }
    }

    /// Returns an argument's number as the program's author counts, leaving out the words of a
    /// sub-command.
    #[inline]
    fn ordinal(&self, at: usize) -> usize {
        let before = self.list.iter().take(at);
        1 + before.filter(|arg| !matches!(arg, Arg::Word(_))).count()
    }
}

impl Numbers {
    /// Keeps only the first `count` elements. The array must have that many.
    pub fn truncated(self, count: usize) -> Self {
        Self { count, ..self }
    }

    #[inline]
    pub fn of_rank(self, rank: u8) -> Result<Self> {
        if self.array.rank != rank {
            fail!(
                "Argument {} must be a {rank}D {} array",
                self.argument,
                self.wanted
            );
        }
        Ok(self)
    }

    #[inline]
    pub fn as_long_as(self, other: Self) -> Result<Self> {
        if self.count != other.count {
            fail!("Array size mismatch");
        }
        Ok(self)
    }

    /// Fails unless the array has one dimension and no gaps, so that its elements are a run of
    /// bytes.
    #[inline]
    pub fn packed(self) -> Result<Self> {
        if self.array.stride != 8 {
            fail!("Struct member arrays not supported for this command");
        }
        self.of_rank(1)
    }

    /// Returns the number of columns of a matrix. The first index is the column.
    pub fn columns(&self) -> usize {
        self.array.counts[0] as usize
    }

    pub fn rows(&self) -> usize {
        self.array.counts[1] as usize
    }

    #[inline]
    pub fn address(&self, position: usize) -> Address {
        self.array.place(position).address
    }

    #[inline]
    pub fn get(&self, memory: &Memory, position: usize) -> f64 {
        let address = self.address(position);
        if self.is_int {
            memory.int(address) as f64
        } else {
            memory.float(address)
        }
    }

    #[inline]
    pub fn values(self, memory: &Memory) -> impl Iterator<Item = f64> + Clone {
        (0..self.count).map(move |position| self.get(memory, position))
    }

    pub fn to_vec(self, memory: &Memory) -> Vec<f64> {
        self.values(memory).collect()
    }

    /// Returns the first `N` elements. The array must have that many.
    pub fn first<const N: usize>(self, memory: &Memory) -> [f64; N] {
        std::array::from_fn(|position| self.get(memory, position))
    }

    /// Sets each element in turn, rounding for an integer array.
    #[inline]
    pub fn set_each(
        self,
        runtime: &mut Runtime,
        mut value: impl FnMut(&Memory, usize) -> f64,
    ) -> Result<()> {
        let refuses_nan = runtime.firmware().has(Change::StrictIntegers);
        let memory = runtime.memory_mut();
        if self.is_int {
            return self.set_each_int(memory, |memory, position| {
                let float = value(memory, position);
                if refuses_nan && float.is_nan() {
                    return Err(Failure::NumberTooLarge.into());
                }
                round(float)
            });
        }
        for position in 0..self.count {
            memory.set_float(self.address(position), value(memory, position));
        }
        Ok(())
    }

    /// Sets each element to what `change` makes of the bits of the same element of `source`, which
    /// must be as long. Where both are plain arrays, this is a loop that the compiler can
    /// vectorise.
    #[inline]
    pub fn map_bits(self, memory: &mut Memory, source: Self, change: impl Fn(i64) -> i64) {
        if self.array.stride != 8 || source.array.stride != 8 {
            for position in 0..self.count {
                let bits = memory.int(source.address(position));
                memory.set_int(self.address(position), change(bits));
            }
            return;
        }
        memory.copy(self.array.address, source.array.address, 8 * self.count);
        let bytes = memory.bytes_mut(self.array.address, 8 * self.count);
        let (words, _) = bytes.as_chunks_mut();
        for word in words {
            *word = change(i64::from_le_bytes(*word)).to_le_bytes();
        }
    }

    /// Does what [`Self::map_bits`] does, for two arrays of floats.
    #[inline]
    pub fn map_floats(self, memory: &mut Memory, source: Self, change: impl Fn(f64) -> f64) {
        self.map_bits(memory, source, |bits| {
            change(f64::from_bits(bits as u64)).to_bits() as i64
        });
    }

    /// Sets each element of an integer array in turn.
    #[inline]
    pub fn set_each_int(
        self,
        memory: &mut Memory,
        mut value: impl FnMut(&Memory, usize) -> Result<i64>,
    ) -> Result<()> {
        for position in 0..self.count {
            memory.set_int(self.address(position), value(memory, position)?);
        }
        Ok(())
    }

    /// Sets the first elements, as far as there are both elements and values.
    pub fn set_from(self, runtime: &mut Runtime, values: &[f64]) -> Result<()> {
        let count = self.count.min(values.len());
        self.truncated(count)
            .set_each(runtime, |_, position| values[position])
    }
}
