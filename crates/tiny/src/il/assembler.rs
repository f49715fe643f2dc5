//! Lays out the lines of an IL program, then fills in its jumps and branches.

use super::opcode::{BR, BR_ORIGIN, J, JS, SA, UNUSED, XQ, mnemonic};
use super::source::{self, Content, Instruction};
use super::{CAPACITY, Interpreter};
use crate::error::SourceError;

pub fn assemble(source: &str) -> Result<Interpreter, Vec<SourceError>> {
    let mut assembler = Assembler::default();
    for (text, number) in source.trim_start_matches('\u{feff}').lines().zip(1..) {
        if !assembler.add(SourceLine { text, number }) {
            break;
        }
    }
    let Assembler {
        mut program,
        references,
        mut errors,
    } = assembler;
    for reference in references {
        if let Err(message) = link(&mut program, reference.address, reference.target) {
            errors.push(reference.line.error(reference.target, message));
        }
    }
    if errors.is_empty() && program.code.is_empty() {
        errors.push(SourceError {
            line: 1,
            column: 1,
            message: "there is no instruction to assemble".into(),
        });
    }
    errors.sort_by_key(|error| error.line);
    if errors.is_empty() {
        Ok(Interpreter {
            source: source.into(),
            ..program
        })
    } else {
        Err(errors)
    }
}

#[derive(Clone, Copy)]
struct SourceLine<'a> {
    text: &'a str,
    number: usize,
}

impl SourceLine<'_> {
    /// Makes an error that points at `part`, which must be a slice of this line's text.
    fn error(self, part: &str, message: String) -> SourceError {
        SourceError {
            line: self.number,
            column: part.as_ptr().addr() - self.text.as_ptr().addr() + 1,
            message,
        }
    }
}

/// A use of a label, which is resolved once every label is known.
struct Reference<'a> {
    line: SourceLine<'a>,
    address: usize,
    target: &'a str,
}

#[derive(Default)]
struct Assembler<'a> {
    program: Interpreter,
    references: Vec<Reference<'a>>,
    errors: Vec<SourceError>,
}

impl<'a> Assembler<'a> {
    /// Assembles one line. Returns false if that line ends the file.
    fn add(&mut self, line: SourceLine<'a>) -> bool {
        let (parsed, error) = source::parse(line.text);
        if let Some(error) = error {
            self.errors.push(line.error(error.part, error.message));
        }
        match parsed.content {
            Content::EndOfFile => return false,
            Content::Origin(address) if address < self.program.code.len() => {
                let message = ".ORG cannot go backward".into();
                self.errors.push(line.error(line.text, message));
            }
            Content::Origin(address) => self.program.code.resize(address, UNUSED),
            _ => {}
        }
        let start = self.program.code.len();
        if let Some(label) = parsed.label
            && !label.is_empty()
        {
            let name = label.to_ascii_uppercase();
            if self.program.labels.insert(name, start).is_some() {
                let message = format!("the label {label} is defined twice");
                self.errors.push(line.error(label, message));
            }
        }
        if let Content::Instruction(instruction) = parsed.content {
            self.add_instruction(line, instruction);
        }
        self.program.line_code.push(start..self.program.code.len());
        true
    }

    fn add_instruction(&mut self, line: SourceLine<'a>, instruction: Instruction<'a>) {
        let address = self.program.code.len();
        self.program.code.extend(&instruction.code);
        if (address..self.program.code.len()).contains(&CAPACITY) {
            let message = format!("an IL program holds at most {CAPACITY} bytes");
            self.errors.push(line.error(line.text, message));
        }
        if instruction.code[0] == XQ {
            self.program.first_xq.get_or_insert(address);
        }
        if instruction.target == Some("*") {
            self.program.messages.insert(address, instruction.message);
        }
        if let Some(target) = instruction.target {
            self.references.push(Reference {
                line,
                address,
                target,
            });
        }
    }
}

/// Encodes the address of `target`, or the offset to it, in the instruction at `address`.
fn link(program: &mut Interpreter, address: usize, target: &str) -> Result<(), String> {
    let opcode = program.code[address];
    if target == "*" {
        match opcode {
            SA | JS | J => return Err(format!("{} needs a label", mnemonic(opcode))),
            BR => program.code[address] = BR_ORIGIN,
            _ => {}
        }
        return Ok(());
    }
    let destination = program
        .label(&target.to_ascii_uppercase())
        .ok_or_else(|| format!("the label {target} is not defined"))?;
    let offset = |from: usize, min: isize, max: isize| {
        let offset = destination as isize - from as isize;
        if offset == 0 {
            return Err(format!(
                "{target} is the next instruction, and an offset of 0 would mean an error stop"
            ));
        }
        if !(min..=max).contains(&offset) {
            let name = mnemonic(opcode);
            return Err(format!(
                "{target} is {offset} bytes away, and {name} reaches {min} to {max}"
            ));
        }
        Ok(offset as u8)
    };
    match opcode {
        JS | J if destination >= CAPACITY => {
            return Err(format!("{target} is past the end of the IL's memory"));
        }
        JS | J => {
            let instruction = (u16::from(opcode) << 8 | destination as u16).to_be_bytes();
            program.code[address..address + 2].copy_from_slice(&instruction);
        }
        SA => program.code[address + 1] = offset(address + 2, 1, 255)?,
        BR => program.code[address] = BR_ORIGIN.wrapping_add(offset(address + 1, -32, 31)?),
        _ => program.code[address] |= offset(address + 1, 1, 31)?,
    }
    Ok(())
}
