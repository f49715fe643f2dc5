//! The fuzz targets for Thumb code: in the interpreter alone, and as a CSUB.

use crate::sandbox;
use hotline_engine::Tier;
use hotline_thumb::{Bus, Code, Cpu, Exit};
use std::fmt::Write;

const CYCLES: u64 = 20_000;

/// Memory that is mostly a small RAM, repeated, so that most code runs on.
#[derive(Debug, PartialEq)]
struct Ram(Vec<u8>);

impl Ram {
    const SIZE: usize = 1024;

    fn bytes(&mut self, address: u32, size: usize) -> Option<&mut [u8]> {
        let is_missing = address >> 28 == 0xE;
        let rest = &mut self.0[address as usize % Self::SIZE..];
        rest.get_mut(..size).filter(|_| !is_missing)
    }
}

impl Bus for Ram {
    fn load<const SIZE: usize>(&mut self, address: u32, _: usize) -> Option<u32> {
        let mut word = [0; 4];
        word[..SIZE].copy_from_slice(self.bytes(address, SIZE)?);
        Some(u32::from_le_bytes(word))
    }

    fn store<const SIZE: usize>(&mut self, address: u32, value: u32, _: usize) -> Option<()> {
        let room = self.bytes(address, SIZE)?;
        room.copy_from_slice(&value.to_le_bytes()[..SIZE]);
        Some(())
    }
}

/// Runs the input as code, at an address that its length decides. Stopping at every jump must
/// change nothing.
pub fn code(bytes: &[u8]) {
    let start = [0, 0x1000_0002, 0xFFFF_FFE0][bytes.len() % 3];
    let code = Code::new(start, bytes);
    let run = |slice: u64| {
        let mut ram = Ram(bytes
            .iter()
            .copied()
            .chain([1])
            .cycle()
            .take(Ram::SIZE)
            .collect());
        let mut cpu = Cpu::default();
        cpu.registers[Cpu::PC] = start;
        let mut exit = Exit::OutOfCycles;
        while exit == Exit::OutOfCycles && cpu.cycles < CYCLES {
            exit = cpu.run(&code, &mut ram, CYCLES.min(cpu.cycles + slice));
        }
        assert_eq!(cpu.registers[Cpu::SP] % 4, 0);
        (exit, cpu.registers, cpu.status(), cpu.cycles, ram)
    };
    assert_eq!(run(1), run(CYCLES));
}

/// Runs the input as a CSUB, with each kind of argument. It starts with the call table's address in
/// r4, so that a few bytes are enough to reach a routine. Every tier must give the same outcome.
pub fn csub(bytes: &[u8]) {
    // PUSH {r4, lr}; LDR r4, =VTOR; LDR r4, [r4]; LDR r4, [r4, #28]; B past the constant.
    const START: &str = "00000000 4C02B510 69E46824 BF00E002 E000ED08";
    // POP {r4, pc}
    const END: &str = "BD10BD10";
    let mut words = String::new();
    for chunk in bytes.chunks(4) {
        let mut word = [0; 4];
        word[..chunk.len()].copy_from_slice(chunk);
        _ = writeln!(words, "{:08X}", u32::from_le_bytes(word));
    }
    let mode = ["", "Mode 1", "Mode 2", "Mode 4", "Mode 5"][bytes.len() % 5];
    let text = format!(
        "{mode}\nDim a%(40), s$ = \"text\"\nOn Error Ignore\n\
         For i% = 1 To 2 : Try : Print MM.ErrMsg$; a%(0); a%(40); s$ : Next\n\
         Sub Try\nLocal x! = 1.5, b%(3)\nCode a%(), s$, x!, b%(1), 7, \"a\"\nPrint x!; b%(1)\nEnd Sub\n\
         CSub Code\n{START}\n{words}{END}\nEnd CSub"
    );
    let program = sandbox::prepare(text.as_bytes()).unwrap();
    assert_eq!(
        sandbox::difference(&program, &[Tier::Bytecode], false),
        None
    );
}
