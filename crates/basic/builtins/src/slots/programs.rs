//! FLASH and RAM, which keep programs in slots and run them from there.

use super::Listing;
use crate::graphics::flash::image_size;
use crate::programs::{lines_of, only_at_the_prompt, read};
use Bank::{Flash, Ram};
use hotline_board::costs::{Cost, Term};
use hotline_board::{Builds, Change, Firmware};
use hotline_runtime::slots::{Contents, FLASH_SLOTS, Keeping, RAM_SLOTS, refuse_library};
use hotline_runtime::{
    Arguments, Builtin, Effect, NextAction, ProgramText, Request, Result, Returns, Role, Runtime,
    Start, Value, command, fail, gauge, requesting, unsupported,
};

const WRITE: Cost = Cost::of(Term::FlashWrite);
const COPY: Cost = Cost::of(Term::SlotCopy);

/// Marks the entry of a RAM command. PEEK may be looking at the slot that it changes.
const fn in_ram(entry: Builtin) -> Builtin {
    entry.only_on(Builds::Rp2350).effect(Effect::AnyVariable)
}

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    command("FLASH SAVE slot%", "Keeps the program in an empty flash slot.",
        |runtime, args| save(runtime, args, Flash, false))
        .effect(Effect::AnyVariable).role(Role::OnlyAtPrompt).cost(WRITE),
    command("FLASH OVERWRITE slot%", "Keeps the program in a flash slot, whatever that holds.",
        |runtime, args| save(runtime, args, Flash, true))
        .effect(Effect::AnyVariable).role(Role::OnlyAtPrompt).cost(WRITE),
    requesting("FLASH LOAD slot%", "Replaces the program by the one in a flash slot.",
        |runtime, args| load(runtime, args, Flash))
        .role(Role::OnlyAtPrompt).cost(WRITE),
    requesting("FLASH RUN slot%", "Runs the program in a flash slot, or with 0 the main program.",
        |runtime, args| start(runtime, args, Flash, false))
        .role(Role::Runs),
    requesting("FLASH CHAIN slot%", "The same as FLASH RUN, but variables and open files are kept.",
        |runtime, args| start(runtime, args, Flash, true))
        .role(Role::Chains),
    command("FLASH LIST ##file% [, slot%, {ALL}]", "Writes what FLASH LIST shows to an open file.",
        |runtime, args| list(runtime, args, 1, Flash, Listing::Channel(args.int(0))))
        .since(Firmware::V7_00).only_on(Builds::NotMinimal),
    command("FLASH LIST [slot%, {ALL}]", "Shows what the flash slots hold, or the program in one.",
        |runtime, args| list_on_console(runtime, args, Flash)),
    command("FLASH ERASE ALL", "Empties the flash slots, but for the library.",
        |runtime, _| erase_all(runtime, Flash))
        .effect(Effect::AnyVariable).role(Role::ErasesFlash),
    command("FLASH ERASE slot%", "Empties a flash slot.",
        |runtime, args| erase(runtime, args, Flash))
        .effect(Effect::AnyVariable).role(Role::ErasesFlash),
    command("FLASH MODBUFF LOAD file$", "Only finds the file, since PLAY MODFILE needs no buffer.",
        |runtime, args| runtime.read_within_limit(&runtime.file_name(args.text(0))).map(drop))
        .cost(WRITE),
    unsupported("FLASH UF2 *ignored", |_, _| fail!("FLASH UF2 is not supported")),
    gauge("MM.INFO(FLASH)", Returns::Int, "The slot that the program runs from, or 0.", origin),
    in_ram(command("RAM SAVE slot%", "Keeps the program in an empty RAM slot.",
        |runtime, args| save(runtime, args, Ram, false))).cost(COPY),
    in_ram(command("RAM OVERWRITE slot%", "Keeps the program in a RAM slot, whatever that holds.",
        |runtime, args| save(runtime, args, Ram, true))).cost(COPY),
    in_ram(command("RAM FILE LOAD slot%, file$ [, {O|OVERWRITE}]",
        "Reads a program into a RAM slot.", load_file)).cost(COPY),
    in_ram(requesting("RAM LOAD slot%", "Replaces the program by the one in a RAM slot.",
        |runtime, args| load(runtime, args, Ram))).role(Role::OnlyAtPrompt).cost(WRITE),
    in_ram(requesting("RAM RUN slot%", "Runs the program in a RAM slot, or with 0 the main program.",
        |runtime, args| start(runtime, args, Ram, false))).role(Role::Runs),
    in_ram(requesting("RAM CHAIN slot%", "The same as RAM RUN, but variables and open files are kept.",
        |runtime, args| start(runtime, args, Ram, true))).role(Role::Chains),
    in_ram(command("RAM LIST [slot%, {ALL}]", "Shows what the RAM slots hold, or the program in one.",
        |runtime, args| list_on_console(runtime, args, Ram))),
    in_ram(command("RAM ERASE ALL", "Empties the RAM slots.",
        |runtime, _| erase_all(runtime, Ram))).cost(COPY),
    in_ram(command("RAM ERASE slot%", "Empties a RAM slot.",
        |runtime, args| erase(runtime, args, Ram))).cost(COPY),
];

/// The kind of slot. Each is numbered from 1 in its own commands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Bank {
    Flash,
    Ram,
}

impl Bank {
    fn count(self) -> usize {
        match self {
            Flash => FLASH_SLOTS,
            Ram => RAM_SLOTS,
        }
    }

    /// Returns the runtime's number for one of its slots.
    fn slot(self, number: usize) -> usize {
        match self {
            Flash => number,
            Ram => FLASH_SLOTS + number,
        }
    }

    fn slot_at(self, args: &Arguments, at: usize) -> Result<usize> {
        Ok(self.slot(args.number(at, self.count())?))
    }

    fn program(self, runtime: &Runtime, slot: usize) -> Result<ProgramText> {
        match (runtime.program_in_slot(slot)?, self) {
            (Some(program), _) => Ok(program),
            (None, Flash) => fail!("Flash slot empty"),
            (None, Ram) => fail!("RAM slot empty"),
        }
    }
}

fn origin(runtime: &mut Runtime, _: &Arguments) -> Result<Value> {
    let slot = runtime.running_slot().unwrap_or(0);
    let number = if slot > FLASH_SLOTS {
        slot - FLASH_SLOTS
    } else {
        slot
    };
    Ok(Value::Int(number as i64))
}

fn keep(runtime: &mut Runtime, slot: usize, program: &ProgramText, overwrites: bool) -> Result<()> {
    let text = runtime.text_for_slot(program)?;
    let path = program.path.as_ref().map(ToString::to_string);
    runtime.change_slot(slot, Keeping::Required, |old| {
        refuse_library(slot, old)?;
        if !overwrites && *old != Contents::Empty {
            fail!("Already programmed");
        }
        if text.is_empty() {
            return Ok(Contents::Empty);
        }
        Ok(Contents::Program {
            path: path.unwrap_or_default(),
            text: text.into(),
        })
    })
}

fn save(runtime: &mut Runtime, args: &Arguments, bank: Bank, overwrites: bool) -> Result<()> {
    if bank == Flash {
        only_at_the_prompt(runtime)?;
    }
    let program = runtime.program_text();
    keep(runtime, bank.slot_at(args, 0)?, &program, overwrites)
}

fn load_file(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let slot = Ram.slot_at(args, 0)?;
    let program = read(runtime, args.text(1))?;
    keep(runtime, slot, &program, args.has(2))
}

fn load(runtime: &mut Runtime, args: &Arguments, bank: Bank) -> Result<Request> {
    only_at_the_prompt(runtime)?;
    let program = bank.program(runtime, bank.slot_at(args, 0)?)?;
    let name = program.path.as_ref().map(ToString::to_string);
    Ok(Request::end_with(NextAction::Load(ProgramText {
        name: name.unwrap_or_else(|| ProgramText::UNNAMED.into()),
        slot: None,
        ..program
    })))
}

fn start(runtime: &mut Runtime, args: &Arguments, bank: Bank, chains: bool) -> Result<Request> {
    if chains && runtime.lifecycle().is_typed {
        fail!("Invalid at command prompt");
    }
    let program = match args.int_in(0, 0, bank.count() as i64)? as usize {
        0 => runtime.main_program(),
        number => bank.program(runtime, bank.slot(number))?,
    };
    Ok(Request::end_with(NextAction::Start(Start {
        // The board changes MM.CMDLINE$ only at RUN and CHAIN.
        command_line: runtime.settings().command_line.clone(),
        keeps_variables: chains,
        continues: chains,
        ..Start::of(program)
    })))
}

fn erase(runtime: &mut Runtime, args: &Arguments, bank: Bank) -> Result<()> {
    let slot = bank.slot_at(args, 0)?;
    runtime.change_slot(slot, Keeping::Required, |old| {
        if bank == Flash {
            refuse_library(slot, old)?;
        }
        Ok(Contents::Empty)
    })
}

fn erase_all(runtime: &mut Runtime, bank: Bank) -> Result<()> {
    for number in 1..=bank.count() {
        runtime.change_slot(bank.slot(number), Keeping::Required, |old| match old {
            Contents::Library(_) if bank == Flash => Ok(old.clone()),
            _ => Ok(Contents::Empty),
        })?;
    }
    Ok(())
}

fn list_on_console(runtime: &mut Runtime, args: &Arguments, bank: Bank) -> Result<()> {
    let has_pages = args.has(0) && !args.has(1);
    let listing = if has_pages {
        Listing::Pages
    } else {
        Listing::Channel(0)
    };
    list(runtime, args, 0, bank, listing)
}

/// Lists the program in the slot that the argument at `at` names, or without one all the slots.
fn list(
    runtime: &mut Runtime,
    args: &Arguments,
    at: usize,
    bank: Bank,
    listing: Listing,
) -> Result<()> {
    if args.has(at) {
        let program = runtime.program_in_slot(bank.slot_at(args, at)?)?;
        return listing.show(runtime, &program.unwrap_or_default().text);
    }
    let mut text = Vec::new();
    for number in 1..=bank.count() {
        let kind = if bank == Ram { "RAM " } else { "" };
        text.extend(format!(" {kind}Slot {number} ").into_bytes());
        text.extend(summary(runtime, bank, &runtime.slot(bank.slot(number))?));
        text.push(b'\n');
    }
    listing.show(runtime, &text)
}

fn summary(runtime: &Runtime, bank: Bank, contents: &Contents) -> Vec<u8> {
    if let Some(text) = contents.program() {
        // The board starts a program with such a comment, which holds the name of its file.
        let first = lines_of(&text).find(|line| !line.starts_with(b"'#"));
        return [b"in use: \"", first.unwrap_or_default(), b"\""].concat();
    }
    match contents {
        Contents::Empty => "available".into(),
        Contents::Library(_) if bank == Flash => "in use: Library".into(),
        Contents::Library(_) => "in use: the RAM library".into(),
        Contents::Image(bytes)
            if runtime.firmware().has(Change::ImageSizesInSlotLists)
                && let Some((width, height)) = image_size(bytes) =>
        {
            format!("in use: image {width} x {height}").into()
        }
        _ => "in use".into(),
    }
}
