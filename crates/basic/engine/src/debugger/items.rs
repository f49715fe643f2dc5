//! Variables, elements and members as a debugger shows them.

use hotline_memory::Address;
use hotline_runtime::storage::Binding;
use hotline_runtime::{Array, Place, Runtime, Type, Value};
use hotline_syntax::{Name, Scalar};

/// Something that has a value in the program's memory. It is good until the program runs again.
#[derive(Clone, Copy)]
pub enum Item {
    Single(Place),
    Array(Array),
}

pub struct Description {
    /// The value as it would be written in a program, or a summary of an array or a structure.
    pub value: String,
    pub type_name: String,
    /// The item, if it has elements or members.
    pub parts: Option<Item>,
}

impl Item {
    pub(super) fn of(runtime: &Runtime, binding: Binding, frame: Address) -> Self {
        if binding.kind.rank == 0 {
            Self::Single(runtime.place_of(binding, frame))
        } else {
            Self::Array(runtime.array_of(binding, frame))
        }
    }

    /// Returns the number of its elements or members.
    pub fn count(self, runtime: &Runtime) -> usize {
        match self {
            Self::Array(array) => array.count(),
            Self::Single(Place {
                ty: Type::Structure(id),
                ..
            }) => runtime.structures().members(id).len(),
            Self::Single(_) => 0,
        }
    }

    /// Returns an element with its indices in brackets, or a member with its name. The position
    /// must be below [`Self::count`].
    pub fn part(self, runtime: &Runtime, position: usize) -> Option<(String, Self)> {
        match self {
            Self::Array(array) => {
                let mut rest = position;
                let mut indices = Vec::new();
                for &count in array.dimensions() {
                    let index = rest % count as usize + usize::from(runtime.options().base);
                    indices.push(index.to_string());
                    rest /= count as usize;
                }
                let name = format!("({})", indices.join(", "));
                (rest == 0).then(|| (name, Self::Single(array.place(position))))
            }
            Self::Single(place) => {
                let Type::Structure(id) = place.ty else {
                    return None;
                };
                let member = runtime.structures().members(id).get(position)?;
                let array = member.array_in(place.address);
                let item = match member.rank {
                    0 => Self::Single(array.place(0)),
                    _ => Self::Array(array),
                };
                Some((spelling(runtime, member.name, None), item))
            }
        }
    }

    pub fn describe(self, runtime: &Runtime) -> Description {
        let array = match self {
            Self::Single(place) => {
                let mut description = describe_value(runtime, runtime.load(place));
                description.parts = place.ty.scalar().is_none().then_some(self);
                return description;
            }
            Self::Array(array) => array,
        };
        let base = u32::from(runtime.options().base);
        let bound = |count: &u32| (count + base).saturating_sub(1).to_string();
        let bounds: Vec<String> = array.dimensions().iter().map(bound).collect();
        let type_name = format!(
            "{}({})",
            type_name(runtime, array.element),
            bounds.join(", ")
        );
        Description {
            value: type_name.clone(),
            type_name,
            parts: Some(self),
        }
    }
}

/// Returns a name in lower case, since a run keeps no spellings.
pub(super) fn spelling(runtime: &Runtime, name: Name, suffix: Option<Scalar>) -> String {
    let mut text = runtime.program().names.text(name).to_ascii_lowercase();
    text.extend(suffix.map(Scalar::suffix));
    text
}

pub(super) fn describe_value(runtime: &Runtime, value: Value) -> Description {
    let type_name = type_name(runtime, value.ty());
    let value = match value {
        Value::Text(text) => as_literal(runtime.bytes(text)),
        Value::Int(number) => number.to_string(),
        // PRINT would round it, and hide why two numbers differ.
        Value::Float(number) => format!("{number:?}").trim_end_matches(".0").to_owned(),
        _ => type_name.clone(),
    };
    Description {
        value,
        type_name,
        parts: None,
    }
}

fn type_name(runtime: &Runtime, ty: Type) -> String {
    match ty {
        Type::Int => "Integer".into(),
        Type::Float => "Float".into(),
        Type::Text(_) => "String".into(),
        Type::Structure(id) => {
            let name = runtime.program().structures[usize::from(id.0)].name;
            spelling(runtime, name, None)
        }
    }
}

/// Writes a string as an expression that gives it, so that an edited copy can be assigned back.
fn as_literal(bytes: &[u8]) -> String {
    let is_plain = |byte: u8| (b' '..=b'~').contains(&byte) && byte != b'"';
    let mut parts = Vec::new();
    for run in bytes.chunk_by(|&a, &b| is_plain(a) && is_plain(b)) {
        parts.push(match run {
            &[byte] if !is_plain(byte) => format!("Chr$({byte})"),
            _ => format!("\"{}\"", String::from_utf8_lossy(run)),
        });
    }
    if parts.is_empty() {
        return "\"\"".into();
    }
    parts.join(" + ")
}
