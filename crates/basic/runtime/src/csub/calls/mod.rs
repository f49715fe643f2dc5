//! The firmware's routines, and the C calling convention by which a CSUB reaches them.

pub mod arithmetic;
pub mod devices;
pub mod drawing;
pub mod memory;
pub mod numerals;
pub mod strings;

use super::faults::Access;
use super::machine::Machine;
use crate::{Result, Runtime};
use hotline_board::costs::Term;
use hotline_thumb::{Bus, Cpu};

/// The arguments fill this many registers before they go on the stack.
const REGISTERS: u32 = 4;

/// A C type of one word or of two.
pub(super) trait CType: Sized {
    const IS_LONG: bool = size_of::<Self>() == 8;

    fn decode(bits: u64) -> Self;
    fn encode(self) -> u64;
}

macro_rules! c_types {
    ($($name:ty: $decode:expr, $encode:expr;)*) => {$(
        impl CType for $name {
            #[inline]
            fn decode(bits: u64) -> Self {
                $decode(bits)
            }

            #[inline]
            fn encode(self) -> u64 {
                $encode(self)
            }
        }
    )*};
}

c_types! {
    u32: |bits| bits as u32, u64::from;
    i32: |bits| bits as i32, |int| int as u64;
    u64: u64::from, u64::from;
    i64: u64::cast_signed, i64::cast_unsigned;
    f32: |bits| f32::from_bits(bits as u32), |single: f32| single.to_bits().into();
    f64: f64::from_bits, f64::to_bits;
}

/// A call of one of the firmware's routines.
pub(super) struct Call<'a, 'b> {
    machine: &'a mut Machine<'b>,
    /// How many words of the arguments have been read.
    position: u32,
}

impl<'a, 'b> Call<'a, 'b> {
    #[inline]
    pub fn new(machine: &'a mut Machine<'b>) -> Self {
        Self {
            machine,
            position: 0,
        }
    }

    #[inline]
    fn runtime(&mut self) -> &mut Runtime {
        self.machine.space.runtime
    }

    #[inline]
    fn next_word(&mut self) -> Result<u32> {
        let position = self.position;
        self.position += 1;
        let registers = &self.machine.cpu.registers;
        if position < REGISTERS {
            return Ok(registers[position as usize]);
        }
        let address = registers[Cpu::SP].wrapping_add(4 * (position - REGISTERS));
        let word = self.machine.space.load::<4>(address, 0);
        word.ok_or_else(|| self.machine.stray_access(Access::Read, address))
    }

    /// Reads the next argument. One of two words starts at an even position.
    #[inline]
    fn take<T: CType>(&mut self) -> Result<T> {
        if !T::IS_LONG {
            return Ok(T::decode(self.next_word()?.into()));
        }
        self.position = self.position.next_multiple_of(2);
        let low = u64::from(self.next_word()?);
        let high = u64::from(self.next_word()?);
        Ok(T::decode(high << 32 | low))
    }

    /// Reads several arguments of type `int`.
    #[inline]
    fn take_ints<const COUNT: usize>(&mut self) -> Result<[i64; COUNT]> {
        let mut ints = [0; COUNT];
        for int in &mut ints {
            *int = self.take::<i32>()?.into();
        }
        Ok(ints)
    }

    /// Sets the result.
    #[inline]
    fn give<T: CType>(&mut self, result: T) -> Result<()> {
        let bits = result.encode();
        let registers = &mut self.machine.cpu.registers;
        registers[0] = bits as u32;
        if T::IS_LONG {
            registers[1] = (bits >> 32) as u32;
        }
        Ok(())
    }

    /// Carries out a routine that is a plain function of one argument.
    #[inline]
    pub fn of_one<A: CType, R: CType>(&mut self, function: impl Fn(A) -> R) -> Result<()> {
        let argument = self.take()?;
        self.give(function(argument))
    }

    #[inline]
    pub fn of_two<A: CType, B: CType, R: CType>(
        &mut self,
        function: impl Fn(A, B) -> R,
    ) -> Result<()> {
        let first = self.take()?;
        let second = self.take()?;
        self.give(function(first, second))
    }

    fn read_byte(&mut self, address: u32) -> Result<u8> {
        match self.machine.space.load::<1>(address, 0) {
            Some(byte) => Ok(byte as u8),
            None => Err(self.machine.stray_access(Access::Read, address)),
        }
    }

    fn write_byte(&mut self, address: u32, byte: u8) -> Result<()> {
        let stored = self.machine.space.store::<1>(address, byte.into(), 1);
        stored.ok_or_else(|| self.machine.stray_access(Access::Write, address))
    }

    /// Bytes that are not all in one variable, such as those of a frame buffer, go one at a time.
    fn read(&mut self, address: u32, size: u32) -> Result<Vec<u8>> {
        if let Some(bytes) = self.machine.space.bytes(address, size) {
            self.machine
                .space
                .runtime
                .check_room_for_copies(bytes.len())?;
            return Ok(bytes.to_vec());
        }
        let addresses = (0..size).map(|offset| address.wrapping_add(offset));
        addresses.map(|address| self.read_byte(address)).collect()
    }

    fn write(&mut self, address: u32, bytes: &[u8]) -> Result<()> {
        let size = bytes.len() as u32;
        self.machine.spend(Term::CSubByte, size, 1);
        if let Some(room) = self.machine.space.bytes_mut(address, size) {
            room.copy_from_slice(bytes);
            return Ok(());
        }
        for (&byte, offset) in bytes.iter().zip(0..) {
            self.write_byte(address.wrapping_add(offset), byte)?;
        }
        Ok(())
    }

    /// Reads a C string, without the zero that ends it.
    fn read_terminated(&mut self, mut address: u32) -> Result<Vec<u8>> {
        let mut text = Vec::new();
        while let byte @ 1.. = self.read_byte(address)? {
            text.push(byte);
            address = address.wrapping_add(1);
        }
        self.machine.spend(Term::CSubByte, text.len() as u32, 1);
        Ok(text)
    }

    fn write_terminated(&mut self, address: u32, text: &[u8]) -> Result<()> {
        self.write(address, &[text, &[0]].concat())
    }
}
