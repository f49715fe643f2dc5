//! Values, and the places that hold them.

use crate::{Failure, Result, Runtime, fail, fault};
use arrayvec::ArrayVec;
use hotline_board::Change;
use hotline_memory::Address;
use hotline_syntax::{Scalar, StructureId, TypeName};

pub const MAX_TEXT_LENGTH: usize = 255;
pub const MAX_DIMENSIONS: usize = 6;

/// A string's bytes outside the program's memory. It never allocates.
pub type TextBuffer = ArrayVec<u8, MAX_TEXT_LENGTH>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Int,
    Float,
    /// A string, stored as a length byte and room for this many more.
    Text(u8),
    Structure(StructureId),
}

impl Type {
    pub fn scalar(self) -> Option<Scalar> {
        match self {
            Self::Int => Some(Scalar::Int),
            Self::Float => Some(Scalar::Float),
            Self::Text(_) => Some(Scalar::Text),
            Self::Structure(_) => None,
        }
    }

    pub fn is_number(self) -> bool {
        matches!(self, Self::Int | Self::Float)
    }

    /// Whether the two are the same but for a string's capacity.
    pub fn is_like(self, other: Self) -> bool {
        self == other || matches!((self, other), (Self::Text(_), Self::Text(_)))
    }
}

impl From<Scalar> for Type {
    fn from(scalar: Scalar) -> Self {
        match scalar {
            Scalar::Int => Self::Int,
            Scalar::Float => Self::Float,
            Scalar::Text => Self::Text(u8::MAX),
        }
    }
}

impl From<TypeName> for Type {
    fn from(name: TypeName) -> Self {
        match name {
            TypeName::Scalar(scalar) => scalar.into(),
            TypeName::Structure(id) => Self::Structure(id),
        }
    }
}

/// A string's bytes in memory. It is good until the statement ends or its variable is assigned.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Text {
    pub address: Address,
    pub length: u8,
}

impl Text {
    /// Returns at most `count` bytes, from the one at `start`, counting from 0.
    pub fn part(self, start: usize, count: usize) -> Self {
        let start = start.min(self.length.into());
        let length = count.min(usize::from(self.length) - start);
        Self {
            address: self.address + start as u32,
            length: length as u8,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    Int(i64),
    Float(f64),
    Text(Text),
    Structure(StructureId, Address),
}

impl Value {
    /// Returns the value as an integer. A float is rounded.
    #[inline]
    pub fn int(self) -> Result<i64> {
        match self {
            Self::Int(value) => Ok(value),
            Self::Float(value) => round(value),
            _ => Err(fault("Expected a number")),
        }
    }

    #[inline]
    pub fn float(self) -> Result<f64> {
        match self {
            Self::Int(value) => Ok(value as f64),
            Self::Float(value) => Ok(value),
            _ => Err(fault("Expected a number")),
        }
    }

    #[inline]
    pub fn text(self) -> Result<Text> {
        match self {
            Self::Text(text) => Ok(text),
            _ => Err(fault("Expected a string")),
        }
    }

    #[inline]
    pub fn converted(self, to: Scalar) -> Result<Self> {
        match to {
            Scalar::Int => self.int().map(Self::Int),
            Scalar::Float => self.float().map(Self::Float),
            Scalar::Text => self.text().map(Self::Text),
        }
    }

    /// The type of a variable made to hold it.
    pub fn ty(self) -> Type {
        match self {
            Self::Int(_) => Type::Int,
            Self::Float(_) => Type::Float,
            Self::Text(_) => Scalar::Text.into(),
            Self::Structure(id, _) => Type::Structure(id),
        }
    }
}

impl From<i64> for Value {
    fn from(value: i64) -> Self {
        Self::Int(value)
    }
}

impl From<f64> for Value {
    fn from(value: f64) -> Self {
        Self::Float(value)
    }
}

impl From<bool> for Value {
    fn from(value: bool) -> Self {
        Self::Int(value.into())
    }
}

impl From<Text> for Value {
    fn from(text: Text) -> Self {
        Self::Text(text)
    }
}

/// From here up every float is integral, and adding a half could round it away from itself.
pub const MIN_ALWAYS_INTEGRAL: f64 = (1_u64 << 52) as f64;
/// The largest magnitude of a float that converts to an integer.
pub const MAX_CONVERTIBLE: f64 = (1_u64 << 63) as f64;

/// Rounds to the nearest integer, with halves away from zero.
#[inline]
pub fn round(value: f64) -> Result<i64> {
    if value.abs() < MIN_ALWAYS_INTEGRAL {
        Ok((value + 0.5_f64.copysign(value)) as i64)
    } else if value.abs() > MAX_CONVERTIBLE {
        Err(Failure::NumberTooLarge.into())
    } else {
        Ok(value as i64)
    }
}

/// A variable, an element or a member.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub address: Address,
    pub ty: Type,
    pub constant: bool,
}

/// A whole array, or one member of each element of an array of structures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Array {
    pub address: Address,
    pub element: Type,
    /// The bytes from one element to the next.
    pub stride: u32,
    pub rank: u8,
    /// The elements along each dimension. The first index runs fastest.
    pub counts: [u32; MAX_DIMENSIONS],
}

impl Array {
    #[inline]
    pub fn dimensions(&self) -> &[u32] {
        &self.counts[..self.rank.into()]
    }

    /// The number of elements in all.
    #[inline]
    pub fn count(&self) -> usize {
        match self.dimensions() {
            [only] => *only as usize,
            counts => counts.iter().map(|&count| count as usize).product(),
        }
    }

    /// Returns the element at a position in storage order, which must be below [`Self::count`].
    #[inline]
    pub fn place(&self, position: usize) -> Place {
        Place {
            address: self.address + position as u32 * self.stride,
            ty: self.element,
            constant: false,
        }
    }

    pub fn places(self) -> impl DoubleEndedIterator<Item = Place> + ExactSizeIterator {
        (0..self.count()).map(move |position| self.place(position))
    }

    /// Returns the element with these indices, the lowest of which is `base`.
    #[inline]
    pub fn element(&self, indices: &[i64], base: u8) -> Result<Place> {
        if indices.len() != usize::from(self.rank) {
            fail!("Array dimensions");
        }
        let mut position = 0;
        let mut scale = 1;
        for (&index, &count) in indices.iter().zip(&self.counts) {
            if index < base.into() {
                return Err(Failure::IndexTooLow.into());
            }
            if index - i64::from(base) >= count.into() {
                return Err(Failure::IndexTooHigh.into());
            }
            position += (index as usize - usize::from(base)) * scale;
            scale *= count as usize;
        }
        Ok(self.place(position))
    }
}

impl Runtime {
    /// Converts a value as [`Value::int`] does, but refuses a NaN if the firmware does.
    #[inline]
    pub fn int_of(&self, value: Value) -> Result<i64> {
        match value {
            Value::Float(float) if float.is_nan() => self.truncate(float),
            _ => value.int(),
        }
    }

    /// Converts a value as [`Value::converted`] does, but refuses a NaN if the firmware does.
    #[inline]
    pub fn convert(&self, value: Value, to: Scalar) -> Result<Value> {
        match to {
            Scalar::Int => self.int_of(value).map(Value::Int),
            _ => value.converted(to),
        }
    }

    /// Drops a float's fraction, for INT and FIX. Where there is no such integer, older firmware
    /// gives the nearest, or 0 for a NaN.
    #[inline]
    pub fn truncate(&self, float: f64) -> Result<i64> {
        if float.abs() <= MAX_CONVERTIBLE || !self.firmware().has(Change::StrictIntegers) {
            Ok(float as i64)
        } else {
            Err(Failure::NumberTooLarge.into())
        }
    }

    #[inline]
    pub fn bytes(&self, text: Text) -> &[u8] {
        self.state.memory.bytes(text.address, text.length.into())
    }

    /// Copies a string, so that it outlives a borrow of the runtime.
    pub fn buffer(&self, text: Text) -> TextBuffer {
        self.bytes(text).iter().copied().collect()
    }

    /// Decodes a string for a message or a name. Bytes that are not UTF-8 are replaced.
    pub fn string(&self, text: Text) -> String {
        String::from_utf8_lossy(self.bytes(text)).into_owned()
    }

    /// Reads the value at a place. A string or a structure is not copied.
    #[inline]
    pub fn load(&self, place: Place) -> Value {
        match place.ty {
            Type::Int => Value::Int(self.state.memory.int(place.address)),
            Type::Float => Value::Float(self.state.memory.float(place.address)),
            Type::Text(_) => Value::Text(Text {
                address: place.address + 1,
                length: self.state.memory.byte(place.address),
            }),
            Type::Structure(id) => Value::Structure(id, place.address),
        }
    }

    /// Assigns as LET does.
    #[inline]
    pub fn store(&mut self, place: Place, value: impl Into<Value>) -> Result<()> {
        place.check_writable()?;
        match (place.ty, value.into()) {
            (Type::Int, value) => {
                let int = self.int_of(value)?;
                self.state.memory.set_int(place.address, int);
            }
            (Type::Float, value) => self.state.memory.set_float(place.address, value.float()?),
            (Type::Text(capacity), value) => {
                let text = value.text()?;
                if text.length > capacity {
                    return Err(Failure::StringTooLong.into());
                }
                self.state
                    .memory
                    .copy(place.address + 1, text.address, text.length.into());
                self.state.memory.set_byte(place.address, text.length);
            }
            (Type::Structure(id), Value::Structure(given, from)) if given == id => {
                let size = self.state.structures.size_of(place.ty) as usize;
                self.state.memory.copy(place.address, from, size);
            }
            (Type::Structure(_), Value::Structure(..)) => fail!("Structure types must match"),
            (Type::Structure(_), _) => fail!("Expected a structure value"),
        }
        Ok(())
    }

    /// Assigns bytes to a string variable.
    pub fn store_bytes(&mut self, place: Place, bytes: &[u8]) -> Result<()> {
        let mark = self.state.scratch.mark();
        let stored = self
            .new_text(bytes)
            .and_then(|text| self.store(place, text));
        self.state.scratch.release(mark);
        stored
    }
}

impl Place {
    #[inline]
    pub fn check_writable(self) -> Result<()> {
        if self.constant {
            Err(fault("Cannot change a constant"))
        } else {
            Ok(())
        }
    }
}
