//! Carries out single instructions for `tests/against_unicorn`, which explains what they are for.
//!
//! All numbers are hexadecimal. The first two lines of the input each have an address and the bytes
//! there: of the code, and of the RAM. Each further line is a trial, with sixteen registers, APSR
//! and PRIMASK. Its line of output is `undefined`, `memory`, `not-thumb`, or else the same eighteen
//! numbers after the instruction, and then the address, the size and the value of each store.

use hotline_thumb::{Bus, Code, Cpu, Exit, Fault};
use std::io::{self, BufRead, BufWriter, Write};

struct Block {
    start: u32,
    bytes: Vec<u8>,
}

impl Block {
    fn parse(line: &str) -> Self {
        let (start, digits) = line.split_once(' ').expect("an address and bytes");
        let byte = |at| number(&digits[at..at + 2]) as u8;
        Self {
            start: number(start),
            bytes: (0..digits.len()).step_by(2).map(byte).collect(),
        }
    }

    fn at(&self, address: u32, size: usize) -> Option<&[u8]> {
        let offset = address.checked_sub(self.start)? as usize;
        self.bytes.get(offset..offset + size)
    }
}

/// Memory that notes its stores and stays as it is, so that every trial starts alike.
struct Memory {
    code: Block,
    ram: Block,
    stores: Vec<[u32; 3]>,
}

impl Bus for Memory {
    fn load<const SIZE: usize>(&mut self, address: u32, _: usize) -> Option<u32> {
        let bytes = self.ram.at(address, SIZE).or(self.code.at(address, SIZE))?;
        let mut word = [0; 4];
        word[..SIZE].copy_from_slice(bytes);
        Some(u32::from_le_bytes(word))
    }

    fn store<const SIZE: usize>(&mut self, address: u32, value: u32, _: usize) -> Option<()> {
        self.ram.at(address, SIZE)?;
        let kept = value & u32::MAX >> (32 - 8 * SIZE);
        self.stores.push([address, SIZE as u32, kept]);
        Some(())
    }
}

fn number(digits: &str) -> u32 {
    u32::from_str_radix(digits, 16).expect("a hexadecimal number")
}

fn step(memory: &mut Memory, trial: &str) -> String {
    let numbers: Vec<u32> = trial.split(' ').map(number).collect();
    let mut cpu = Cpu::default();
    cpu.registers.copy_from_slice(&numbers[..16]);
    cpu.set_status(numbers[16]);
    cpu.masks_interrupts = numbers[17] != 0;
    let address = cpu.registers[Cpu::PC];
    let bytes = memory.code.at(address, 4).expect("an address in the code");
    let size = Code::size_of_instruction(bytes[1]) as usize;
    let code = Code::new(address, &bytes[..size]);
    memory.stores.clear();
    match cpu.run(&code, memory, 0) {
        Exit::Fault(Fault::Undefined(_)) => "undefined".into(),
        Exit::Fault(Fault::NotThumb(_)) => "not-thumb".into(),
        Exit::Fault(_) => "memory".into(),
        Exit::Left | Exit::OutOfCycles => {
            let special = [cpu.status(), cpu.masks_interrupts.into()];
            let all = [&cpu.registers, &special[..], memory.stores.as_flattened()].concat();
            let words: Vec<_> = all.iter().map(|word| format!("{word:x}")).collect();
            words.join(" ")
        }
    }
}

fn main() -> io::Result<()> {
    let mut lines = io::stdin().lock().lines();
    let mut block = || lines.next().expect("two blocks of memory");
    let mut memory = Memory {
        code: Block::parse(&block()?),
        ram: Block::parse(&block()?),
        stores: Vec::new(),
    };
    let mut output = BufWriter::new(io::stdout().lock());
    for trial in lines {
        writeln!(output, "{}", step(&mut memory, &trial?))?;
    }
    output.flush()
}
