//! Chooses the library that a program is prepared with.
//!
//! That is the one in the slots, unless the program starts with LIBRARY LOAD. The board would then
//! install the files and start again. Here they are read before the program is prepared, so that
//! `check` sees their routines and a profile has one program. If the text does not show their
//! names, the statement itself starts the program again.

use super::{Contents, LIBRARY_SLOT, MAX_TEXT_SIZE, RAM_LIBRARY_SLOT, store};
use crate::files::path::split_drive;
use crate::files::{Drive, DrivePath, Drives, decode_program, read_all, with_extension};
use crate::{Library, ProgramText, Result, Role, Runtime, fail};
use hotline_syntax::{
    Argument, BuiltinCall, Expression, ExpressionKind, LibraryFile, LibraryText, Operator, Program,
    Source, StatementKind,
};
use std::path::Path;

const MAX_FILES: usize = 8;

/// What a LIBRARY LOAD asks for.
#[derive(Default)]
pub struct LibraryLoad {
    names: Vec<String>,
    pub overwrites: bool,
    pub is_for_ram: bool,
}

impl LibraryLoad {
    pub fn add_name(&mut self, name: &str) -> Result<()> {
        if self.names.len() == MAX_FILES {
            fail!("No more than {MAX_FILES} files");
        }
        self.names.push(with_extension(name, "bas"));
        Ok(())
    }

    /// Takes an argument that is a bare word.
    pub fn add_word(&mut self, word: &[u8]) -> Result<()> {
        match &*word.to_ascii_uppercase() {
            b"O" | b"OVERWRITE" => self.overwrites = true,
            b"RAM" => self.is_for_ram = true,
            _ => fail!("Invalid syntax"),
        }
        Ok(())
    }

    /// Reads the files, from the places that `find` gives for their names.
    fn read(
        &self,
        drives: &dyn Drives,
        find: impl Fn(usize, &str) -> DrivePath,
    ) -> Result<LibraryText> {
        if self.names.is_empty() {
            fail!("Invalid syntax");
        }
        let mut files = Vec::new();
        let mut size = 0;
        for (index, name) in self.names.iter().enumerate() {
            let path = find(index, name);
            let name = path.parts().last().cloned().unwrap_or_default();
            let text = whole_text(drives, &path, &name, &read_all(drives, &path)?)?;
            size += text.len();
            if size > MAX_TEXT_SIZE {
                fail!("Library too big");
            }
            files.push(LibraryFile { name, text });
        }
        Ok(files.into())
    }

    /// Returns what a call asks for, if its text alone shows that.
    fn of_call(call: &BuiltinCall, builtins: &Library, at: &DrivePath) -> Option<Self> {
        let mut load = Self::default();
        for argument in &call.arguments {
            match argument {
                Argument::Raw(word) => load.add_word(word).ok()?,
                Argument::Value(name, _) => load.add_name(&fixed_text(name, builtins, at)?).ok()?,
                _ => return None,
            }
        }
        Some(load)
    }
}

/// Returns a program's text with that of its included files, since a slot must stand alone.
fn whole_text(drives: &dyn Drives, at: &DrivePath, name: &str, bytes: &[u8]) -> Result<Vec<u8>> {
    let source = decode_program(drives, at, Path::new(name), bytes);
    if let Some(fault) = source.faults().first() {
        fail!("{}", fault.message);
    }
    let mut lines = source.lines();
    while let [earlier @ .., last] = lines
        && last.start == last.end
    {
        lines = earlier;
    }
    let with_end = |&line| [source.text(line), b"\n"].concat();
    Ok(lines.iter().flat_map(with_end).collect())
}

/// Works out a string that is made of literals and the program's folder.
fn fixed_text(expression: &Expression, builtins: &Library, at: &DrivePath) -> Option<String> {
    match &expression.kind {
        ExpressionKind::Text(bytes) => String::from_utf8(bytes.to_vec()).ok(),
        ExpressionKind::Binary(Operator::Add, operands) => {
            let [left, right] = &**operands;
            Some(fixed_text(left, builtins, at)? + &fixed_text(right, builtins, at)?)
        }
        ExpressionKind::Builtin(call)
            if builtins.get(call.builtin).role == Some(Role::NamesFolder) =>
        {
            Some(at.folder().as_prefix())
        }
        _ => None,
    }
}

/// Returns the program's LIBRARY LOAD, if that is its first statement as it must be.
pub fn library_loader<'a>(program: &'a Program, builtins: &Library) -> Option<&'a BuiltinCall> {
    let role_of = |statement| builtins.command_of(statement)?.role;
    let mut own = program.statements[program.start().index()..].iter();
    let first = own.find(|&statement| {
        let is_comment = matches!(statement.kind, StatementKind::Nothing);
        !is_comment && role_of(statement) != Some(Role::TurnsSymbolsOff)
    })?;
    match &first.kind {
        StatementKind::Builtin(call) if role_of(first) == Some(Role::LoadsLibrary) => Some(call),
        _ => None,
    }
}

/// Whether any line starts with LIBRARY. Other programs are spared being parsed twice.
fn may_load_library(source: &Source) -> bool {
    const WORD: &[u8] = b"LIBRARY";
    source.lines().iter().any(|&line| {
        let text = source.text(line);
        let start = text.iter().position(u8::is_ascii_alphabetic);
        let word = start.and_then(|start| text.get(start..start + WORD.len()));
        word.is_some_and(|word| word.eq_ignore_ascii_case(WORD))
    })
}

/// Returns the library of a program that starts with LIBRARY LOAD. It is empty if the files are not
/// known or cannot be read, which the statement will then see to.
fn own_library(
    source: &Source,
    builtins: &Library,
    drives: &dyn Drives,
    current_folder: &DrivePath,
    at: &DrivePath,
) -> Option<LibraryText> {
    if !may_load_library(source) {
        return None;
    }
    let (program, _) = Program::prepare_despite_faults(source.clone(), &builtins.vocabulary);
    let call = library_loader(&program, builtins)?;
    let find = |_, name: &str| {
        let (letter, rest) = split_drive(name);
        let place = match letter.and_then(Drive::from_letter) {
            Some(drive) if drive != current_folder.drive => DrivePath::top(drive).join(rest),
            _ => current_folder.join(rest),
        };
        match drives.entry(&place) {
            Ok(_) => place,
            Err(_) => at.folder().join(rest.trim_start_matches(['/', '\\'])),
        }
    };
    let load = LibraryLoad::of_call(call, builtins, at);
    let library = load.and_then(|load| load.read(drives, find).ok());
    Some(library.unwrap_or_default())
}

fn library_in(contents: Contents) -> Option<LibraryText> {
    match contents {
        Contents::Library(library) => Some(library),
        _ => None,
    }
}

/// Gives the first program of a run its library. `at` is the program's place on the drives.
pub fn add_library(
    source: &mut Source,
    builtins: &Library,
    drives: &dyn Drives,
    at: &DrivePath,
) -> Result<()> {
    let library = match own_library(source, builtins, drives, &DrivePath::top(Drive::A), at) {
        Some(own) => own,
        None => library_in(store::read(drives)?[LIBRARY_SLOT - 1].clone()).unwrap_or_default(),
    };
    source.add_library(library);
    Ok(())
}

impl Runtime {
    /// Returns the library in flash, which is empty if there is none.
    pub fn flash_library(&self) -> Result<LibraryText> {
        Ok(library_in(self.slot(LIBRARY_SLOT)?).unwrap_or_default())
    }

    /// Returns the library for a program that starts afresh.
    pub(crate) fn library_at_start(&self, source: &Source, at: &DrivePath) -> Result<LibraryText> {
        let files = &self.devices.files;
        let folder = files.current_folder();
        match own_library(source, &self.library, files.drives(), folder, at) {
            Some(own) => Ok(own),
            None => self.flash_library(),
        }
    }

    /// Returns the library for a program that another has chained to.
    pub(crate) fn library_in_force(&self) -> Result<LibraryText> {
        match library_in(self.slot(RAM_LIBRARY_SLOT)?) {
            Some(library) => Ok(library),
            None => self.flash_library(),
        }
    }

    /// Ends the time of a library in RAM, which lasts only while its program runs.
    pub(crate) fn drop_ram_library(&mut self) {
        if let Some(Contents::Library(_)) = self.devices.slots.0[RAM_LIBRARY_SLOT - 1] {
            self.set_own_slot(RAM_LIBRARY_SLOT, Contents::Empty, false);
        }
    }

    /// Reads the files that a LIBRARY LOAD names.
    pub fn read_library(&mut self, load: &LibraryLoad) -> Result<LibraryText> {
        let files = &mut self.devices.files;
        let found = load.names.iter().map(|name| files.find(name));
        let paths: Vec<DrivePath> = found.collect::<Result<_>>()?;
        load.read(files.drives(), |index, _| paths[index].clone())
    }

    /// Returns a program's text as a slot keeps it, with that of its included files.
    pub fn text_for_slot(&self, program: &ProgramText) -> Result<Vec<u8>> {
        let drives = self.devices.files.drives();
        let at = self.place_of_program(program);
        let text = whole_text(drives, &at, &program.name, &program.text)?;
        if text.len() > MAX_TEXT_SIZE {
            fail!("Program too big");
        }
        Ok(text)
    }
}
