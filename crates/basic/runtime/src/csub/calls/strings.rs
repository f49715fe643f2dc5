//! The routines for BASIC's strings, each of which is a length and then its bytes.
//!
//! A count or a position that is out of range is brought into range. A routine that makes a string
//! puts it where its first argument points, and returns that, which is still in its register.

use super::Call;
use crate::{Failure, MAX_TEXT_LENGTH, Result};

impl Call<'_, '_> {
    /// Reads the string that the next argument points to.
    fn take_string(&mut self) -> Result<Vec<u8>> {
        let address = self.take()?;
        self.read_string(address)
    }

    fn read_string(&mut self, address: u32) -> Result<Vec<u8>> {
        let length = self.read_byte(address)?;
        self.read(address.wrapping_add(1), length.into())
    }

    /// Writes as much of a text as a string can hold.
    pub(super) fn write_string(&mut self, address: u32, text: &[u8]) -> Result<()> {
        let text = &text[..text.len().min(MAX_TEXT_LENGTH)];
        self.write(address, &[&[text.len() as u8], text].concat())
    }

    /// Reads an `int`, and brings it into the range from 0 to `max`.
    fn take_count(&mut self, max: usize) -> Result<usize> {
        Ok((self.take::<i32>()?.max(0) as usize).min(max))
    }
}

pub fn to_terminated(call: &mut Call) -> Result<()> {
    let address = call.take()?;
    let text = call.read_string(address)?;
    call.write_terminated(address, &text)
}

pub fn to_counted(call: &mut Call) -> Result<()> {
    let address = call.take()?;
    let text = call.read_terminated(address)?;
    call.write_string(address, &text)
}

pub fn copy(call: &mut Call) -> Result<()> {
    let destination = call.take()?;
    let text = call.take_string()?;
    call.write_string(destination, &text)
}

pub fn append(call: &mut Call) -> Result<()> {
    let destination = call.take()?;
    let mut text = call.read_string(destination)?;
    text.extend(call.take_string()?);
    if text.len() > MAX_TEXT_LENGTH {
        return Err(Failure::StringTooLong.into());
    }
    call.write_string(destination, &text)
}

pub fn compare(call: &mut Call) -> Result<()> {
    let first = call.take_string()?;
    let second = call.take_string()?;
    call.give(first.cmp(&second) as i32)
}

pub fn left(call: &mut Call) -> Result<()> {
    let destination = call.take()?;
    let text = call.take_string()?;
    let count = call.take_count(text.len())?;
    call.write_string(destination, &text[..count])
}

pub fn right(call: &mut Call) -> Result<()> {
    let destination = call.take()?;
    let text = call.take_string()?;
    let count = call.take_count(text.len())?;
    call.write_string(destination, &text[text.len() - count..])
}

pub fn middle(call: &mut Call) -> Result<()> {
    let destination = call.take()?;
    let text = call.take_string()?;
    let position = call.take_count(text.len() + 1)?;
    let rest = &text[position.saturating_sub(1)..];
    let count = call.take_count(rest.len())?;
    call.write_string(destination, &rest[..count])
}

pub fn change_case(call: &mut Call) -> Result<()> {
    let destination = call.take()?;
    let mut text = call.take_string()?;
    match call.take::<i32>()? {
        0 => text.make_ascii_lowercase(),
        _ => text.make_ascii_uppercase(),
    }
    call.write_string(destination, &text)
}

pub fn character(call: &mut Call) -> Result<()> {
    let destination = call.take()?;
    let byte = call.take::<u32>()? as u8;
    call.write_string(destination, &[byte])
}

pub fn repeat(call: &mut Call) -> Result<()> {
    let destination = call.take()?;
    let byte = call.take::<u32>()? as u8;
    let count = call.take_count(MAX_TEXT_LENGTH)?;
    call.write_string(destination, &vec![byte; count])
}

/// The place to start counts from 0, and the result from 1.
pub fn find(call: &mut Call) -> Result<()> {
    let text = call.take_string()?;
    let wanted = call.take_string()?;
    let start = call.take_count(text.len())?;
    if wanted.is_empty() {
        return call.give(0);
    }
    let mut parts = text[start..].windows(wanted.len());
    let found = parts.position(|part| part == wanted);
    call.give(found.map_or(0, |at| (start + at + 1) as u32))
}
