//! LIBRARY, which keeps routines that every program can call.

use super::Listing;
use crate::crunch::{Purpose, crunched};
use crate::programs::only_at_the_prompt;
use hotline_board::costs::{Cost, Term};
use hotline_board::{Builds, Firmware};
use hotline_runtime::files::with_extension;
use hotline_runtime::slots::format::{Unreadable, decode_library, encode_library};
use hotline_runtime::slots::{
    Contents, Keeping, LIBRARY_SLOT, LibraryLoad, MAX_TEXT_SIZE, RAM_LIBRARY_SLOT, library_loader,
};
use hotline_runtime::{
    Arg, Arguments, Builtin, NextAction, ProgramText, Request, Result, Role, Runtime, Start,
    command, fail, requesting,
};
use hotline_syntax::{LibraryFile, LibraryText, Position, Program, Source};

const WRITE: Cost = Cost::of(Term::FlashWrite);

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    requesting("LIBRARY SAVE", "Moves the program to the end of the library.", save)
        .role(Role::OnlyAtPrompt).cost(WRITE),
    requesting("LIBRARY DELETE", "Removes the library.", delete)
        .role(Role::OnlyAtPrompt).cost(WRITE),
    command("LIBRARY LIST ALL ##file%", "Writes the library to an open file.",
        |runtime, args| list(runtime, Listing::Channel(args.int(0))))
        .role(Role::OnlyAtPrompt).since(Firmware::V7_00).only_on(Builds::NotMinimal),
    command("LIBRARY LIST ALL", "Shows the library, without a pause at each page of a window.",
        |runtime, _| list(runtime, Listing::Channel(0)))
        .role(Role::OnlyAtPrompt),
    command("LIBRARY LIST", "Shows the library.", |runtime, _| list(runtime, Listing::Pages))
        .role(Role::OnlyAtPrompt),
    command("LIBRARY DISK SAVE file$", "Writes the library to a file.", write_file)
        .role(Role::OnlyAtPrompt),
    requesting("LIBRARY DISK LOAD file$", "Replaces the library by what LIBRARY DISK SAVE wrote.",
        read_file)
        .role(Role::OnlyAtPrompt).cost(WRITE),
    requesting("LIBRARY LOAD ~file$, ...",
        "Makes BASIC files the library. A last O replaces another unasked, and RAM leaves flash alone.",
        load)
        .role(Role::LoadsLibrary).since(Firmware::V7_00).only_on(Builds::NotMinimal)
        .cost(Cost::of(Term::SlotCopy)),
];

fn crunch(text: &[u8]) -> Vec<u8> {
    crunched(text, Purpose::Library)
}

/// Prepares the program again, so that it sees the library as it now is.
fn reload(runtime: &Runtime) -> Request {
    Request::end_with(NextAction::Load(runtime.program_text()))
}

/// Returns the library that a slot holds, which is empty if the slot is.
fn library_in(contents: &Contents) -> Result<LibraryText> {
    match contents {
        Contents::Empty => Ok(LibraryText::default()),
        Contents::Library(library) => Ok(library.clone()),
        _ => fail!("Flash Slot {LIBRARY_SLOT} already in use"),
    }
}

/// Makes the test of a library that is about to be kept, which gives its size on a board. One that
/// could not be prepared would keep every program from starting.
fn validator(runtime: &Runtime) -> impl Fn(&LibraryText) -> Result<usize> + use<> {
    let builtins = runtime.library().clone();
    let board = runtime.settings().board;
    move |library| {
        if library.iter().map(|file| file.text.len()).sum::<usize>() > MAX_TEXT_SIZE {
            fail!("Library too big");
        }
        let short = library.iter().map(|file| LibraryFile {
            name: file.name.clone(),
            text: crunch(&file.text),
        });
        let prepare = |library: LibraryText| {
            let mut source = Source::from_text("", "");
            source.add_library(library);
            Program::prepare(source, &builtins.vocabulary)
        };
        let program = match prepare(library.clone()).and_then(|_| prepare(short.collect())) {
            Ok(program) => program,
            Err(error) => {
                let Position { file, line, .. } = error.position;
                fail!("{file}:{line}: {}", error.message);
            }
        };
        let size = program.library_size();
        if board.is_some_and(|board| size > board.program_size as usize) {
            fail!("Library too big");
        }
        Ok(size)
    }
}

fn save(runtime: &mut Runtime, _: &Arguments) -> Result<Request> {
    only_at_the_prompt(runtime)?;
    let text = crunch(&runtime.text_for_slot(&runtime.program_text())?);
    if text.is_empty() {
        return Ok(Request::Continue);
    }
    let validate = validator(runtime);
    let mut size = 0;
    runtime.change_slot(LIBRARY_SLOT, Keeping::Required, |old| {
        let mut files = library_in(old)?.to_vec();
        match files.last_mut() {
            Some(last) if last.name.is_empty() => last.text.extend(text),
            _ => files.push(LibraryFile {
                name: String::new(),
                text,
            }),
        }
        let library = files.into();
        size = validate(&library)?;
        Ok(Contents::Library(library))
    })?;
    runtime.print_lines([format!("Library Saved {size} bytes")])?;
    Ok(Request::end_with(NextAction::Load(ProgramText::default())))
}

fn delete(runtime: &mut Runtime, _: &Arguments) -> Result<Request> {
    only_at_the_prompt(runtime)?;
    if runtime.flash_library()?.is_empty() {
        return Ok(Request::Continue);
    }
    runtime.change_slot(LIBRARY_SLOT, Keeping::Required, |old| match old {
        Contents::Library(_) => Ok(Contents::Empty),
        other => Ok(other.clone()),
    })?;
    Ok(reload(runtime))
}

fn list(runtime: &mut Runtime, listing: Listing) -> Result<()> {
    only_at_the_prompt(runtime)?;
    let library = runtime.flash_library()?;
    let text: Vec<u8> = library.iter().flat_map(|file| crunch(&file.text)).collect();
    listing.show(runtime, &text)
}

fn write_file(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    only_at_the_prompt(runtime)?;
    let library = runtime.flash_library()?;
    if library.is_empty() {
        fail!("No library to store");
    }
    runtime.replace_file(args.text(0), "lib", &encode_library(library))
}

fn read_file(runtime: &mut Runtime, args: &Arguments) -> Result<Request> {
    only_at_the_prompt(runtime)?;
    let name = with_extension(&runtime.file_name(args.text(0)), "lib");
    let library = match decode_library(&runtime.read_within_limit(&name)?) {
        Ok(library) => library,
        Err(why @ Unreadable::Foreign) => {
            fail!("{name} {why}; for a board's library, give its BASIC source to LIBRARY LOAD")
        }
        Err(why) => fail!("{name} {why}"),
    };
    validator(runtime)(&library)?;
    runtime.change_slot(LIBRARY_SLOT, Keeping::Required, |old| {
        // The board would overwrite a program, of which this may be the only copy.
        if let Contents::Program { .. } = old {
            library_in(old)?;
        }
        Ok(Contents::Library(library))
    })?;
    Ok(reload(runtime))
}

fn is_same(one: &LibraryText, other: &LibraryText) -> bool {
    let texts = one.iter().map(|file| &file.text);
    texts.eq(other.iter().map(|file| &file.text))
}

fn load(runtime: &mut Runtime, args: &Arguments) -> Result<Request> {
    const NOT_FIRST: &str = "LIBRARY LOAD must be the first statement in the program";
    let is_typed = runtime.lifecycle().is_typed;
    if !is_typed && library_loader(runtime.program(), runtime.library()).is_none() {
        fail!("{NOT_FIRST}");
    }
    let mut wanted = LibraryLoad::default();
    for at in 0..args.count() {
        match args.get(at) {
            Arg::Raw(word) => wanted.add_word(runtime.bytes(*word))?,
            _ => wanted.add_name(&runtime.file_name(args.text(at)))?,
        }
    }
    let library = runtime.read_library(&wanted)?;
    let is_in_use = is_same(&library, runtime.program().source.library());
    // Two that named different files would start the program again in turn, for ever.
    if !is_typed && !is_in_use && runtime.lifecycle().has_loaded_library {
        fail!("{NOT_FIRST}");
    }
    if wanted.is_for_ram && runtime.has_psram() {
        validator(runtime)(&library)?;
        let contents = Contents::Library(library.clone());
        runtime.change_slot(RAM_LIBRARY_SLOT, Keeping::Required, |_| Ok(contents))?;
    } else {
        install(runtime, &library, wanted.overwrites)?;
    }
    runtime.lifecycle_mut().has_loaded_library = true;
    if is_in_use {
        return Ok(Request::Continue);
    }
    if is_typed {
        return Ok(reload(runtime));
    }
    Ok(Request::end_with(NextAction::Start(Start {
        command_line: runtime.settings().command_line.clone(),
        library: Some(library),
        ..Start::of(runtime.program_text())
    })))
}

/// Makes a library the one in flash, unless it is that already.
fn install(runtime: &mut Runtime, library: &LibraryText, overwrites: bool) -> Result<()> {
    let seen = library_in(&runtime.slot(LIBRARY_SLOT)?)?;
    if is_same(&seen, library) {
        return Ok(());
    }
    validator(runtime)(library)?;
    if !seen.is_empty() && !overwrites {
        runtime.print(b"Replace the library in flash (Y/N)? ")?;
        let answer = runtime.next_key_code()?;
        runtime.print(b"\r\n")?;
        if !matches!(answer, Some(b'Y' | b'y')) {
            fail!("Library not replaced; with , O LIBRARY LOAD does not ask");
        }
    }
    runtime.change_slot(LIBRARY_SLOT, Keeping::IfPossible, |old| {
        let old = library_in(old)?;
        if !overwrites && old != seen && !is_same(&old, library) {
            fail!("Library not replaced, since another run has just changed it");
        }
        Ok(Contents::Library(library.clone()))
    })
}
