//! The sizes and offsets of each TYPE.

use crate::{Array, MAX_DIMENSIONS, Type};
use hotline_memory::Address;
use hotline_syntax::{MemberDeclaration, Name, Program, Scalar, StructureId, TypeName};

#[derive(Default)]
pub struct Structures {
    layouts: Vec<Layout>,
}

struct Layout {
    size: u32,
    holds_numbers: bool,
    members: Vec<MemberLayout>,
}

#[derive(Clone, Copy, Debug)]
pub struct MemberLayout {
    pub name: Name,
    pub offset: u32,
    pub ty: Type,
    /// The size of one element.
    pub stride: u32,
    /// The number of dimensions, which is 0 for a scalar.
    pub rank: u8,
    pub counts: [u32; MAX_DIMENSIONS],
}

impl MemberLayout {
    /// Returns this member of the structure at `address`; a scalar is an array of no dimensions and
    /// one element.
    pub fn array_in(&self, address: Address) -> Array {
        let Self {
            ty: element,
            stride,
            rank,
            counts,
            ..
        } = *self;
        Array {
            address: address + self.offset,
            element,
            stride,
            rank,
            counts,
        }
    }
}

impl Structures {
    /// Sizes stop growing here, which is more than any variable is given.
    const TOO_LARGE: u32 = 1 << 30;

    /// Lays out the program's TYPEs. `base` is the lowest index of an array.
    pub fn new(program: &Program, base: u8) -> Self {
        let mut structures = Self::default();
        for structure in &program.structures {
            let mut layout = Layout {
                size: 0,
                holds_numbers: false,
                members: Vec::new(),
            };
            for member in &structure.members {
                structures.add_member(&mut layout, member, base);
            }
            if layout.holds_numbers {
                layout.size = layout.size.next_multiple_of(8);
            }
            structures.layouts.push(layout);
        }
        structures
    }

    fn add_member(&self, layout: &mut Layout, member: &MemberDeclaration, base: u8) {
        let ty = match member.type_name {
            TypeName::Scalar(Scalar::Text) => Type::Text(member.length),
            other => other.into(),
        };
        let holds_numbers = match ty {
            Type::Structure(id) => self.layouts[usize::from(id.0)].holds_numbers,
            _ => ty.is_number(),
        };
        let offset = if matches!(ty, Type::Text(_)) {
            layout.size
        } else {
            layout.size.next_multiple_of(8)
        };
        let stride = self.size_of(ty);
        let mut counts = [0; MAX_DIMENSIONS];
        let mut size = stride;
        for (count, bound) in counts.iter_mut().zip(&member.bounds) {
            // No array may be empty, so a bound of 0 leaves one element under OPTION BASE 1 too.
            *count = (bound.saturating_add(1) - u32::from(base)).max(1);
            // The board lays a TYPE out before any OPTION BASE has run.
            size = size.saturating_mul(bound.saturating_add(1));
        }
        let rank = member.bounds.len().min(MAX_DIMENSIONS) as u8;
        layout.members.push(MemberLayout {
            name: member.name,
            offset,
            ty,
            stride,
            rank,
            counts,
        });
        layout.size = offset.saturating_add(size).min(Self::TOO_LARGE);
        layout.holds_numbers |= holds_numbers;
    }

    /// Returns the bytes that one value of a type takes.
    #[inline]
    pub fn size_of(&self, ty: Type) -> u32 {
        match ty {
            Type::Int | Type::Float => 8,
            Type::Text(capacity) => u32::from(capacity) + 1,
            Type::Structure(id) => self.layouts[usize::from(id.0)].size,
        }
    }

    pub fn members(&self, id: StructureId) -> &[MemberLayout] {
        &self.layouts[usize::from(id.0)].members
    }

    pub fn member(&self, id: StructureId, name: Name) -> Option<&MemberLayout> {
        self.members(id).iter().find(|member| member.name == name)
    }
}
