//! READ and RESTORE. Compiled code reads DATA from a table that has each constant item in all its
//! forms.

use super::control::known;
use super::values::{Bound, Lowered, Overflow, Reference};
use super::{Lower, Lowering};
use crate::compiled::{DataTable, Site, Unsupported, Work};
use hotline_ir::{
    Binary, BlockId, Condition, Location, Operand, Slice, Type as IrType, Width, Writes,
};
use hotline_runtime::storage::{ShapeId, layout};
use hotline_runtime::{Type, Value};
use hotline_syntax::{DataItem, Name, Node, RestorePoint, Span, StatementId, Variable};
use std::mem::replace;
use std::rc::Rc;

/// Offsets in an entry of the table.
mod entry {
    pub const INT: u32 = 0;
    pub const FLOAT: u32 = 8;
    pub const TEXT_ADDRESS: u32 = 16;
    pub const TEXT_LENGTH: u32 = 24;
    /// A byte for each form, which is 1 if the item has it.
    pub const HAS_INT: u32 = 25;
    pub const HAS_FLOAT: u32 = 26;
    pub const HAS_TEXT: u32 = 27;
    pub const SIZE: u32 = 32;
}

fn put(entry: &mut [u8], offset: u32, word: i64) {
    entry[offset as usize..][..8].copy_from_slice(&word.to_le_bytes());
}

impl Lowering<'_> {
    pub(super) fn read(&mut self, variables: &[Variable]) -> Lower<()> {
        let mut places = Vec::new();
        for variable in variables {
            match self.find(variable)? {
                Bound::Array(_) => return Err(Unsupported::Because("it reads a whole array")),
                Bound::Place(place) if place.constant => return Err(Unsupported::Fails),
                Bound::Place(place) => places.push(place),
            }
        }
        let table = self.data_table()?;
        let is_hidden = |&name| self.runtime.shapes().find(self.now.shape, name).is_some();
        if table.constants.iter().any(is_hidden) {
            return Err(Unsupported::Because(
                "a local hides a CONST that DATA names",
            ));
        }
        let fallback = self.fallback(Unsupported::Because(
            "its DATA is computed, does not fit, or runs out",
        ))?;
        let next = self.load_word(layout::NEXT_DATA);
        let last_start = self.program.data_positions() as i64 - places.len() as i64;
        self.ir
            .guard(Condition::Below, next, (last_start + 1).max(0), fallback);
        let first = self
            .ir
            .binary(Binary::Multiply, next, i64::from(entry::SIZE));
        // Every item is checked before the first is stored, since the fallback starts from the
        // first.
        let mut values = Vec::new();
        for (position, place) in (0..).zip(&places) {
            let item = Location {
                offset: position * entry::SIZE,
                ..Location::element(table.address, first, 1)
            };
            values.push(self.item_for(place, item, fallback)?);
        }
        for (place, value) in places.iter().zip(values) {
            self.store(place, value)?;
        }
        let after = self.ir.binary(Binary::Add, next, places.len() as i64);
        self.store_word(layout::NEXT_DATA, after);
        self.note_effect();
        Ok(())
    }

    fn item_for(&mut self, place: &Reference, item: Location, fallback: BlockId) -> Lower<Lowered> {
        let mut load = |ty, width, offset| {
            let offset = item.offset + offset;
            self.ir.load(ty, width, Location { offset, ..item })
        };
        let (has_form, value) = match place.ty {
            Type::Int => (
                entry::HAS_INT,
                Lowered::Int(load(IrType::Int, Width::Word, entry::INT)),
            ),
            Type::Float => {
                let float = load(IrType::Float, Width::Word, entry::FLOAT);
                (entry::HAS_FLOAT, Lowered::Float(float, Overflow::RuledOut))
            }
            Type::Text(_) => {
                let address = load(IrType::Int, Width::Word, entry::TEXT_ADDRESS);
                let length = load(IrType::Int, Width::Byte, entry::TEXT_LENGTH);
                (
                    entry::HAS_TEXT,
                    Lowered::Text(Slice { address, length }.into()),
                )
            }
            Type::Structure(_) => return Err(Unsupported::Fails),
        };
        let has_form = load(IrType::Int, Width::Byte, has_form);
        self.ir.guard(Condition::NotEqual, has_form, 0, fallback);
        if let (Type::Text(capacity), Lowered::Text(rope)) = (place.ty, &value) {
            self.ir.guard(
                Condition::LessOrEqual,
                rope.length,
                i64::from(capacity),
                fallback,
            );
        }
        Ok(value)
    }

    fn data_table(&mut self) -> Lower<Rc<DataTable>> {
        if let Some(table) = &self.tables.data_table {
            return Ok(table.clone());
        }
        let mut entries = vec![0; self.program.data_positions() * entry::SIZE as usize];
        let mut constants = Vec::new();
        // The table serves every READ, so its names are looked up as the main program sees them.
        let shape = replace(&mut self.now.shape, ShapeId::TOP);
        let rows = entries.chunks_mut(entry::SIZE as usize);
        for (position, entry) in rows.enumerate() {
            let Some(item) = self.program.data_at(position) else {
                continue;
            };
            self.put_number(item, entry, &mut constants);
            self.put_text(item, entry);
        }
        self.now.shape = shape;
        constants.sort_unstable();
        constants.dedup();
        let table = Rc::new(DataTable {
            address: self.table(&entries)?,
            constants,
        });
        Ok(self.tables.data_table.insert(table).clone())
    }

    fn put_number(&mut self, item: &DataItem, entry: &mut [u8], constants: &mut Vec<Name>) {
        let Ok(expression) = &item.value else { return };
        let Some(value) = self.constant(expression) else {
            return;
        };
        expression.visit(&mut |node| {
            if let Node::Variable(variable) = node {
                constants.push(variable.name);
            }
        });
        if let Ok(int) = self.runtime.int_of(value) {
            put(entry, entry::INT, int);
            entry[entry::HAS_INT as usize] = 1;
        }
        if let Ok(float) = Value::float(value) {
            put(entry, entry::FLOAT, float.to_bits() as i64);
            entry[entry::HAS_FLOAT as usize] = 1;
        }
    }

    fn put_text(&mut self, item: &DataItem, entry: &mut [u8]) {
        let slice = match self.runtime.literal(&item.text) {
            _ if !item.quoted => self.literal_slice(&item.text),
            Ok(text) => self.literal_slice(&text),
            Err(_) => return,
        };
        if let Ok(Slice {
            address: Operand::Int(address),
            length: Operand::Int(length),
        }) = slice
        {
            put(entry, entry::TEXT_ADDRESS, address);
            entry[entry::TEXT_LENGTH as usize] = length as u8;
            entry[entry::HAS_TEXT as usize] = 1;
        }
    }

    pub(super) fn restore(&mut self, point: &RestorePoint) -> Lower<()> {
        let from = match point {
            RestorePoint::Start => self.program.start(),
            RestorePoint::Fixed(target) => known(target)?,
            RestorePoint::Named(Variable { name, span, .. })
                if self.runtime.lookup(self.now.shape, *name).is_none() =>
            {
                self.label_unless_hidden(*name, *span)?
            }
            RestorePoint::Named(variable) => {
                let value = self.variable(variable)?;
                self.call_runtime_with_values(Work::Restore, vec![value], None)?;
                return Ok(());
            }
            RestorePoint::Computed(value) => {
                let value = self.expression(value)?;
                self.call_runtime_with_values(Work::Restore, vec![value], None)?;
                return Ok(());
            }
        };
        self.store_word(layout::NEXT_DATA, self.runtime.first_data_from(from) as i64);
        self.note_effect();
        Ok(())
    }

    /// RESTORE takes a name for a label only until a variable of that name is made.
    fn label_unless_hidden(&mut self, name: Name, from: Span) -> Lower<StatementId> {
        let label = self.program.label_from(name, from);
        let label = label.ok_or(Unsupported::Unbound)?;
        let fallback = self.fallback(Unsupported::Unbound)?;
        let site = self.tables.add_site(Site::IsGlobal(name));
        let is_hidden = self.ir.host_call(site, 0, 0, Writes::default());
        self.ir.guard(Condition::Equal, is_hidden, 0, fallback);
        Ok(label)
    }
}
