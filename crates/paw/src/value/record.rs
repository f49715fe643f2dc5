//! Structs: bytes, read and written through a definition that is an ordinary list.

use super::{Bytes, List, Value, number};
use std::ops::Range;
use std::rc::Rc;

/// One struct, or an array of them.
pub struct Record {
    /// Maps each field's name to `(offset, length, mode, [definition, [count]])`.
    pub definition: List,
    pub bytes: Bytes,
    pub start: usize,
    pub size: usize,
    pub count: Option<usize>,
}

/// One field of a struct: the range of its bytes, and how they are read.
pub struct Field {
    place: Range<usize>,
    mode: Mode,
    description: List,
}

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Bytes,
    String,
    Struct,
    Bit(u8),
    Number { kind: Kind, little_endian: bool },
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Signed,
    Unsigned,
    Float,
}

impl Mode {
    fn named(name: &str) -> Option<Self> {
        let (stem, order) = name.split_once('_').unwrap_or((name, "be"));
        let kind = match (name, stem) {
            ("bytes", _) => return Some(Self::Bytes),
            ("string", _) => return Some(Self::String),
            ("struct", _) => return Some(Self::Struct),
            (_, "int") => Kind::Signed,
            (_, "uint") => Kind::Unsigned,
            (_, "float") => Kind::Float,
            _ => {
                let bit = name.strip_prefix("bit")?.parse().ok()?;
                return (bit < 8).then_some(Self::Bit(bit));
            }
        };
        matches!(order, "be" | "le").then_some(Self::Number {
            kind,
            little_endian: order == "le",
        })
    }
}

fn size_at(list: &List, index: usize) -> Option<usize> {
    list.get(index)?.to_int()?.try_into().ok()
}

impl Field {
    /// Returns how many bytes a field of this mode and declared size reads, if there is such a
    /// mode.
    pub fn length(mode: &str, size: usize) -> Option<usize> {
        Mode::named(mode).map(|mode| if let Mode::Bit(_) = mode { 1 } else { size })
    }

    pub fn find(definition: &List, name: &str) -> Option<Self> {
        let description = definition.named().get(name)?.to_list()?;
        let offset = size_at(&description, 0)?;
        let length = size_at(&description, 1)?;
        let mode = Mode::named(&description.get(2)?.text())?;
        Some(Self {
            place: offset..offset.checked_add(length)?,
            mode,
            description,
        })
    }

    fn read(&self, record: &[u8]) -> Option<Value> {
        let bytes = record.get(self.place.clone())?;
        Some(match self.mode {
            Mode::Bytes => bytes.to_vec().into(),
            Mode::String => String::from_utf8_lossy(bytes).trim_end_matches('\0').into(),
            Mode::Bit(bit) => (bytes.first()? >> bit & 1 == 1).into(),
            Mode::Number {
                kind,
                little_endian,
            } => read_number(bytes, kind, little_endian),
            Mode::Struct => {
                let definition = self.description.get(3)?.to_list()?;
                let size = Record::size_of(&definition)?;
                let count = size_at(&self.description, 4);
                let bytes = bytes.to_vec().into();
                let count = count.filter(|&count| count > 0);
                Value::Record(Rc::new(Record {
                    definition,
                    bytes,
                    start: 0,
                    size,
                    count,
                }))
            }
        })
    }

    /// Stores a value in the field. A value of the wrong type leaves the field as it is.
    pub fn write(&self, record: &mut [u8], value: &Value) {
        let Some(place) = record
            .get_mut(self.place.clone())
            .filter(|place| !place.is_empty())
        else {
            return;
        };
        let mut copy = |from: &[u8]| {
            for (to, from) in place.iter_mut().zip(from) {
                *to = *from;
            }
        };
        match (self.mode, value) {
            (Mode::Bytes | Mode::Struct, Value::Bytes(bytes)) => copy(bytes),
            (Mode::Struct, Value::Record(inner)) => copy(inner.data()),
            (Mode::String, _) => copy(value.text().as_bytes()),
            (Mode::Bit(bit), _) => {
                place[0] = place[0] & !(1 << bit) | u8::from(value.is_truthy()) << bit
            }
            (
                Mode::Number {
                    kind,
                    little_endian,
                },
                _,
            ) => {
                let Some(mut bits) = number_bits(value, kind, place.len()) else {
                    return;
                };
                for byte in place.iter_mut() {
                    *byte = bits as u8;
                    bits >>= 8;
                }
                if !little_endian {
                    place.reverse();
                }
            }
            (Mode::Bytes | Mode::Struct, _) => {}
        }
    }
}

fn read_number(bytes: &[u8], kind: Kind, little_endian: bool) -> Value {
    let bits = if little_endian {
        number::big_endian(bytes.iter().rev())
    } else {
        number::big_endian(bytes)
    };
    match (kind, bytes.len()) {
        (Kind::Signed, length @ 1..8) => {
            // Shifting up and back extends the sign.
            let unused_bits = 64 - 8 * length;
            (bits << unused_bits >> unused_bits).into()
        }
        (Kind::Signed | Kind::Unsigned, _) => bits.into(),
        (Kind::Float, 4) => f64::from(f32::from_bits(bits as u32)).into(),
        (Kind::Float, 8) => f64::from_bits(bits as u64).into(),
        (Kind::Float, _) => bytes.to_vec().into(),
    }
}

fn number_bits(value: &Value, kind: Kind, length: usize) -> Option<i64> {
    match (kind, length) {
        (Kind::Float, 4) => Some((value.as_number()? as f32).to_bits().into()),
        (Kind::Float, 8) => Some(value.as_number()?.to_bits() as i64),
        (Kind::Float, _) => None,
        _ => value.to_int(),
    }
}

impl Record {
    pub const SIZE_KEY: &str = "__size";

    pub fn size_of(definition: &List) -> Option<usize> {
        let size = definition.named().get(Self::SIZE_KEY)?;
        size.to_int()?.try_into().ok()
    }

    pub fn data(&self) -> &[u8] {
        let rest = self.bytes.get(self.start..).unwrap_or_default();
        let length = self.size.saturating_mul(self.count.unwrap_or(1));
        &rest[..rest.len().min(length)]
    }

    pub fn field(&self, name: &str) -> Option<Value> {
        Field::find(&self.definition, name)?.read(self.data())
    }

    pub fn field_names(&self) -> impl Iterator<Item = &str> {
        self.definition
            .named()
            .entries()
            .iter()
            .map(|(name, _)| &**name)
            .filter(|name| !name.starts_with("__"))
    }

    /// Returns the element at `index`, or with `count` an array of the elements from there on.
    pub fn part(&self, index: usize, count: Option<usize>) -> Value {
        let start = self.start.saturating_add(index.saturating_mul(self.size));
        let definition = self.definition.clone();
        let bytes = self.bytes.clone();
        Value::Record(Rc::new(Self {
            definition,
            bytes,
            start,
            size: self.size,
            count,
        }))
    }
}
