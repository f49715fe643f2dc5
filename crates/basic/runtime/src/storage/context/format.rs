//! The format of a saved context's file. `docs/slots.md` describes it.

use super::{BYTES_PER_VARIABLE, Context, Definition, SavedOwner, Variable};
use crate::Type;
use crate::slots::format::{Unreadable, checked_body, last_line};
use crate::storage::Kind;
use crate::value::MAX_DIMENSIONS;
use hotline_syntax::{Scalar, StructureId, TypeName};
use rustc_hash::FxHashSet;

const HEADING: &str = "Hotline context, version ";
const VERSION: u32 = 1;

const INT: u32 = 0;
const FLOAT: u32 = 1;
const TEXT: u32 = 2;
const STRUCTURE: u32 = 3;

const GLOBAL: u32 = 0;
const STATIC_OF_ROUTINE: u32 = 1;
const STATIC_OUTSIDE_ROUTINES: u32 = 2;

struct Writer(Vec<u8>);

impl Writer {
    fn number(&mut self, number: impl Into<u32>) {
        self.0.extend(number.into().to_le_bytes());
    }

    fn bytes(&mut self, bytes: &[u8]) {
        self.number(bytes.len() as u32);
        self.0.extend(bytes);
    }

    fn list<T>(&mut self, items: &[T], write: impl Fn(&mut Self, &T)) {
        self.number(items.len() as u32);
        for item in items {
            write(self, item);
        }
    }

    fn ty(&mut self, ty: Type) {
        let (code, detail) = match ty {
            Type::Int => (INT, 0),
            Type::Float => (FLOAT, 0),
            Type::Text(capacity) => (TEXT, capacity.into()),
            Type::Structure(id) => (STRUCTURE, id.0),
        };
        self.number(code);
        self.number(detail);
    }

    fn definition(&mut self, (name, members): &Definition) {
        self.bytes(name.as_bytes());
        self.list(members, |writer, (type_name, length, bounds)| {
            writer.ty(match *type_name {
                TypeName::Scalar(scalar) => scalar.into(),
                TypeName::Structure(id) => Type::Structure(id),
            });
            writer.number(*length);
            writer.list(bounds, |writer, &bound| writer.number(bound));
        });
    }

    fn variable(&mut self, variable: &Variable) {
        let (owner, routine) = match &variable.owner {
            SavedOwner::Program => (GLOBAL, ""),
            SavedOwner::Routine(Some(routine)) => (STATIC_OF_ROUTINE, routine.as_str()),
            SavedOwner::Routine(None) => (STATIC_OUTSIDE_ROUTINES, ""),
        };
        self.number(owner);
        self.bytes(routine.as_bytes());
        self.bytes(variable.name.as_bytes());
        self.ty(variable.kind.ty);
        self.number(variable.kind.constant);
        self.number(variable.kind.implied);
        self.list(&variable.counts, |writer, &count| writer.number(count));
        self.bytes(&variable.bytes);
    }
}

pub(super) fn encode(context: &Context) -> Vec<u8> {
    let mut writer = Writer(format!("{HEADING}{VERSION}\n").into_bytes());
    writer.number(context.base);
    writer.number(context.has_had_arrays);
    writer.list(&context.types, Writer::definition);
    writer.list(&context.variables, Writer::variable);
    let mut file = writer.0;
    file.extend(last_line(&file).into_bytes());
    file
}

struct Reader<'a> {
    rest: &'a [u8],
    /// How many TYPEs have been read. Only those may be referred to.
    types: usize,
}

impl Reader<'_> {
    fn number(&mut self) -> Option<u32> {
        let bytes = self.rest.split_off(..size_of::<u32>())?;
        Some(u32::from_le_bytes(bytes.try_into().ok()?))
    }

    fn flag(&mut self) -> Option<bool> {
        Some(self.number()? != 0)
    }

    fn bytes(&mut self) -> Option<Vec<u8>> {
        let length = self.number()? as usize;
        Some(self.rest.split_off(..length)?.to_vec())
    }

    fn name(&mut self) -> Option<String> {
        Some(String::from_utf8(self.bytes()?).ok()?.to_ascii_uppercase())
    }

    fn list<T>(&mut self, read: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.number()?).map(|_| read(self)).collect()
    }

    fn ty(&mut self) -> Option<Type> {
        let code = self.number()?;
        let detail = self.number()?;
        match code {
            INT => Some(Type::Int),
            FLOAT => Some(Type::Float),
            TEXT => Some(Type::Text(detail.try_into().ok()?)),
            STRUCTURE if (detail as usize) < self.types => {
                Some(Type::Structure(StructureId(detail.try_into().ok()?)))
            }
            _ => None,
        }
    }

    fn definition(&mut self) -> Option<Definition> {
        let name = self.name()?;
        let members = self.list(|reader| {
            let type_name = match reader.ty()? {
                Type::Int => TypeName::Scalar(Scalar::Int),
                Type::Float => TypeName::Scalar(Scalar::Float),
                Type::Text(_) => TypeName::Scalar(Scalar::Text),
                Type::Structure(id) => TypeName::Structure(id),
            };
            let length = reader.number()?.try_into().ok()?;
            Some((type_name, length, reader.list(Self::number)?))
        })?;
        self.types += 1;
        Some((name, members))
    }

    fn variable(&mut self) -> Option<Variable> {
        let owner = match (self.number()?, self.name()?) {
            (GLOBAL, _) => SavedOwner::Program,
            (STATIC_OF_ROUTINE, routine) => SavedOwner::Routine(Some(routine)),
            (STATIC_OUTSIDE_ROUTINES, _) => SavedOwner::Routine(None),
            _ => return None,
        };
        let name = self.name()?;
        let ty = self.ty()?;
        let constant = self.flag()?;
        let implied = self.flag()?;
        let counts = self.list(Self::number)?;
        if counts.len() > MAX_DIMENSIONS {
            return None;
        }
        let kind = Kind {
            ty,
            rank: counts.len() as u8,
            constant,
            implied,
        };
        Some(Variable {
            owner,
            name,
            kind,
            counts,
            bytes: self.bytes()?,
        })
    }

    fn context(&mut self) -> Option<Context> {
        let base = self.flag()?.into();
        let has_had_arrays = self.flag()?;
        let types = self.list(Self::definition)?;
        let variables = self.list(Self::variable)?;
        let names: FxHashSet<_> = variables.iter().map(|it| (&it.owner, &it.name)).collect();
        if names.len() != variables.len() || !self.rest.is_empty() {
            return None;
        }
        let size = |variable: &Variable| variable.bytes.len() as u64 + BYTES_PER_VARIABLE;
        Some(Context {
            base,
            has_had_arrays,
            types,
            bytes: variables.iter().map(size).sum(),
            variables,
        })
    }
}

pub(super) fn decode(file: &[u8]) -> Result<Context, Unreadable> {
    let rest = checked_body(file, HEADING, VERSION)?;
    let context = Reader { rest, types: 0 }.context();
    context.ok_or(Unreadable::Damaged)
}
