//! Tests of short runs of code. `against_unicorn` tries every encoding on its own.

use hotline_thumb::{Bus, Code, Cpu, Exit, Fault};

const CODE: u32 = 0x1000;
const RAM: u32 = 0x2000;
const RAM_SIZE: usize = 64;
const N: u32 = 8;
const Z: u32 = 4;
const C: u32 = 2;
const V: u32 = 1;
const MIN: u32 = 0x8000_0000;
const ALL: u32 = u32::MAX;

struct Ram([u8; RAM_SIZE]);

impl Ram {
    fn at(&mut self, address: u32, size: usize) -> Option<&mut [u8]> {
        let offset = address.checked_sub(RAM)? as usize;
        self.0.get_mut(offset..offset + size)
    }
}

impl Bus for Ram {
    fn load<const SIZE: usize>(&mut self, address: u32, _: usize) -> Option<u32> {
        let mut word = [0; 4];
        word[..SIZE].copy_from_slice(self.at(address, SIZE)?);
        Some(u32::from_le_bytes(word))
    }

    fn store<const SIZE: usize>(&mut self, address: u32, value: u32, _: usize) -> Option<()> {
        let room = self.at(address, SIZE)?;
        room.copy_from_slice(&value.to_le_bytes()[..SIZE]);
        Some(())
    }
}

/// Runs code from r0 and r1 and these flags, for at most 1000 cycles.
fn run(halfwords: &[u16], operands: [u32; 2], flags: u32) -> (Cpu, Exit) {
    let bytes: Vec<u8> = halfwords.iter().flat_map(|it| it.to_le_bytes()).collect();
    let mut cpu = Cpu::default();
    cpu.registers[..2].copy_from_slice(&operands);
    cpu.registers[Cpu::SP] = RAM + RAM_SIZE as u32;
    cpu.registers[Cpu::PC] = CODE;
    cpu.set_status(flags << 28);
    let exit = cpu.run(&Code::new(CODE, &bytes), &mut Ram([0; RAM_SIZE]), 1000);
    (cpu, exit)
}

#[test]
fn arithmetic_gives_its_result_and_its_flags() {
    // Each has r0 and r1 and the flags before, and r0 and the flags after.
    let cases = [
        ("ADDS r0, r0, r1", 0x1840, [ALL, 1], 0, 0, Z | C),
        ("ADDS r0, r0, r1", 0x1840, [MIN - 1, 1], 0, MIN, N | V),
        ("SUBS r0, r0, r1", 0x1A40, [0, 1], C, ALL, N),
        ("SUBS r0, r0, r1", 0x1A40, [MIN, 1], 0, MIN - 1, C | V),
        ("ADDS r0, r1, #7", 0x1DC8, [0, 5], ALL, 12, 0),
        ("SUBS r0, #200", 0x38C8, [200, 0], 0, 0, Z | C),
        ("ADCS r0, r1", 0x4148, [ALL, 0], C, 0, Z | C),
        ("SBCS r0, r1", 0x4188, [5, 5], 0, ALL, N),
        ("NEGS r0, r1", 0x4248, [9, MIN], 0, MIN, N | V),
        ("MULS r0, r1", 0x4348, [0x1_0001, 0xFFFF], C, ALL, N | C),
        ("CMP r0, r1", 0x4288, [3, 3], 0, 3, Z | C),
        ("CMN r0, r1", 0x42C8, [1, ALL], 0, 1, Z | C),
        ("TST r0, r1", 0x4208, [1, 2], V, 1, Z | V),
        ("ANDS r0, r1", 0x4008, [12, 10], 0, 8, 0),
        ("ORRS r0, r1", 0x4308, [12, 10], 0, 14, 0),
        ("EORS r0, r1", 0x4048, [12, 10], 0, 6, 0),
        ("BICS r0, r1", 0x4388, [12, 10], 0, 4, 0),
        ("MVNS r0, r1", 0x43C8, [0, 0], C, ALL, N | C),
        ("MOVS r0, r1", 0x0008, [7, 0], C, 0, Z | C),
        ("LSLS r0, r1, #1", 0x0048, [0, MIN + 1], 0, 2, C),
        ("LSRS r0, r1, #32", 0x0808, [0, MIN], 0, 0, Z | C),
        ("ASRS r0, r1, #32", 0x1008, [0, MIN], 0, ALL, N | C),
        ("LSLS r0, r1", 0x4088, [1, 32], 0, 0, Z | C),
        ("LSLS r0, r1", 0x4088, [1, 33], C, 0, Z),
        ("LSRS r0, r1", 0x40C8, [6, 256], C, 6, C),
        ("ASRS r0, r1", 0x4108, [MIN, 200], 0, ALL, N | C),
        ("RORS r0, r1", 0x41C8, [3, 1], 0, MIN + 1, N | C),
        ("ADD r0, r1", 0x4408, [ALL, 1], 0, 0, 0),
        ("SXTB r0, r1", 0xB248, [0, 0x180], 0, 0xFFFF_FF80, 0),
        ("SXTH r0, r1", 0xB208, [0, 0x1_8000], 0, 0xFFFF_8000, 0),
        ("UXTB r0, r1", 0xB2C8, [0, ALL], 0, 0xFF, 0),
        ("UXTH r0, r1", 0xB288, [0, ALL], 0, 0xFFFF, 0),
        ("REV r0, r1", 0xBA08, [0, 0x1122_3344], 0, 0x4433_2211, 0),
        ("REV16 r0, r1", 0xBA48, [0, 0x1122_3344], 0, 0x2211_4433, 0),
        ("REVSH r0, r1", 0xBAC8, [0, 0x1280], 0, 0xFFFF_8012, 0),
        ("ADD r0, pc", 0x4478, [1, 0], 0, CODE + 5, 0),
        ("ADR r0, +8", 0xA002, [0, 0], 0, CODE + 12, 0),
    ];
    for (name, bits, operands, flags, result, flags_after) in cases {
        let (cpu, exit) = run(&[bits], operands, flags & 15);
        let outcome = (exit, cpu.registers[0], cpu.status() >> 28);
        assert_eq!(outcome, (Exit::Left, result, flags_after), "{name}");
    }
}

#[test]
fn each_condition_follows_a_comparison() {
    let numbers = [0, 1, 2, MIN - 1, MIN, ALL];
    for (a, b) in numbers.into_iter().flat_map(|a| numbers.map(|b| (a, b))) {
        let (difference, overflows) = (a as i32).overflowing_sub(b as i32);
        let truths = [
            a == b,
            a >= b,
            difference < 0,
            overflows,
            a > b,
            a as i32 >= b as i32,
            a as i32 > b as i32,
        ];
        for condition in 0..14 {
            // CMP r0, r1; a branch over the next; MOVS r2, #1
            let (cpu, _) = run(&[0x4288, 0xD000 | condition << 8, 0x2201], [a, b], 0);
            let is_taken = truths[usize::from(condition / 2)] == (condition % 2 == 0);
            assert_eq!(cpu.registers[2] == 0, is_taken, "{condition} {a} {b}");
        }
    }
}

#[test]
fn loads_read_what_stores_have_written() {
    let code = [
        0x6041, // STR r1, [r0, #4]
        0x7141, // STRB r1, [r0, #5]
        0x6842, // LDR r2, [r0, #4]
        0x2306, // MOVS r3, #6
        0x5EC4, // LDRSH r4, [r0, r3]
        0x56C5, // LDRSB r5, [r0, r3]
        0x88C6, // LDRH r6, [r0, #6]
    ];
    let (cpu, exit) = run(&code, [RAM, 0x8899_AABB], 0);
    assert_eq!(exit, Exit::Left);
    let wanted = [0x8899_BBBB, 6, 0xFFFF_8899, 0xFFFF_FF99, 0x8899];
    assert_eq!(cpu.registers[2..7], wanted);
}

#[test]
fn lists_of_registers_go_to_rising_addresses() {
    let code = [
        0xB403, // PUSH {r0, r1}
        0x466A, // MOV r2, sp
        0xCA18, // LDM r2!, {r3, r4}
        0x466D, // MOV r5, sp
        0xCD60, // LDM r5, {r5, r6}
        0xBC80, // POP {r7}
    ];
    let (cpu, _) = run(&code, [11, 22], 0);
    let end = RAM + RAM_SIZE as u32;
    assert_eq!(cpu.registers[2..8], [end, 11, 22, 11, 22, 11]);
    assert_eq!(cpu.registers[Cpu::SP], end - 4);
}

#[test]
fn a_literal_is_found_from_either_half_of_a_word() {
    // LDR r0, [pc, #4]; LDR r1, [pc, #4]; B past the literal; a spare halfword
    let code = [0x4801, 0x4901, 0xE002, 0, 0x5678, 0x1234];
    let (cpu, exit) = run(&code, [0, 0], 0);
    assert_eq!(exit, Exit::Left);
    assert_eq!(cpu.registers[..2], [0x1234_5678; 2]);
}

#[test]
fn a_recursive_routine_returns_and_its_cycles_are_counted() {
    let code = [
        0xF000, 0xF801, // BL sum
        0xE007, // B past the end
        0xB501, // sum: PUSH {r0, lr}
        0x3801, // SUBS r0, #1
        0xD001, // BEQ done
        0xF7FF, 0xFFFB, // BL sum
        0xBC02, // done: POP {r1}
        0x1840, // ADDS r0, r0, r1
        0xBD00, // POP {pc}
    ];
    let (cpu, exit) = run(&code, [4, 0], 0);
    assert_eq!((exit, cpu.registers[0]), (Exit::Left, 10));
    assert_eq!(cpu.registers[Cpu::PC], CODE + 22);
    // Each of four calls takes 3 + 3 + 1 + 1 + 2 + 1 + 3, and one BEQ and the B are taken.
    assert_eq!(cpu.cycles, 4 * 14 + 1 + 2);
}

#[test]
fn special_registers_hold_what_is_put_in_them() {
    let code = [
        0xF381, 0x8800, // MSR APSR, r1
        0xB672, // CPSID i
        0xF3BF, 0x8F5F, // DMB
        0xF3EF, 0x8210, // MRS r2, PRIMASK
        0xF3EF, 0x8300, // MRS r3, APSR
    ];
    let (cpu, exit) = run(&code, [0, ALL], 0);
    assert_eq!(exit, Exit::Left);
    assert_eq!(cpu.registers[2..4], [1, 0xF000_0000]);
}

#[test]
fn an_endless_loop_stops_when_its_cycles_are_used_up() {
    let (cpu, exit) = run(&[0xE7FE], [0, 0], 0);
    assert_eq!((exit, cpu.cycles), (Exit::OutOfCycles, 1000));
    assert_eq!(cpu.registers[Cpu::PC], CODE);
}

#[test]
fn a_fault_leaves_the_counter_at_its_instruction() {
    let address = 0x3002;
    let cases: [(&[u16], Fault); 7] = [
        (&[0x6800], Fault::Load { address, size: 4 }),
        (&[0x8000], Fault::Store { address, size: 2 }),
        (&[0xC802], Fault::Unaligned(address)),
        (&[0x4700], Fault::NotThumb(address)),
        (&[0xB100], Fault::Undefined(0xB100)),
        (&[0xFB90, 0xF0F1], Fault::Undefined(0xFB90_F0F1)),
        // The first half of a BL, at the very end.
        (&[0xF000], Fault::Undefined(0xF000)),
    ];
    for (instruction, fault) in cases {
        let (cpu, exit) = run(&[&[0xBF00], instruction].concat(), [address, 0], 0);
        assert_eq!(exit, Exit::Fault(fault));
        assert_eq!(cpu.registers[Cpu::PC], CODE + 2);
    }
}
