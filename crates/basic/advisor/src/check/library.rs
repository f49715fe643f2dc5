//! Finds LIBRARY, FLASH, RAM and OPTION SYMBOLS statements that cannot work where they stand.

use super::call_graph::for_each_call;
use super::{Checker, Code};
use hotline_board::Change;
use hotline_runtime::slots::{FLASH_SLOTS, library_loader};
use hotline_runtime::{Role, leading_symbols_off};
use hotline_syntax::{Argument, BuiltinCall, ExpressionKind, Handler, Node, Span};

/// Whether a call's first argument is the number of an image slot in RAM.
fn names_ram_slot(call: &BuiltinCall) -> bool {
    let Some(Argument::Value(slot, _)) = call.arguments.first() else {
        return false;
    };
    matches!(slot.kind, ExpressionKind::Int(number) if number > FLASH_SLOTS as i64)
}

impl Checker<'_> {
    pub(super) fn library_statements(&mut self) {
        let loader = library_loader(self.program, self.library).map(|call| call.span);
        if let Some(span) = loader.filter(|_| self.lacks_its_library()) {
            let message = "The library was not found, so the program's names are not checked";
            let note = self.warning(Code::Suspicious, span, message);
            note.help("check reads files that are named by literals and MM.INFO(PATH)");
        }
        let symbols_off = leading_symbols_off(self.program, self.library).map(|call| call.span);
        self.for_each_builtin(|checker, call| {
            let message = match checker.library.get(call.builtin).role {
                Some(Role::LoadsLibrary) if loader != Some(call.span) => {
                    "LIBRARY LOAD must be the first statement in the program".into()
                }
                Some(Role::TurnsSymbolsOff) if symbols_off != Some(call.span) => {
                    "OPTION SYMBOLS OFF must be at the top of the program".into()
                }
                Some(Role::OnlyAtPrompt) => {
                    format!("{} is invalid in a program", checker.title(call))
                }
                Some(Role::ErasesFlash) => {
                    let what = "FLASH ERASE in a program";
                    return checker.later_change(call.span, what, Change::FlashEraseInPrograms);
                }
                Some(Role::LoadsImageSlot) if names_ram_slot(call) => {
                    let what = "An image in a RAM slot";
                    return checker.later_change(call.span, what, Change::ImagesInRamSlots);
                }
                _ => return,
            };
            checker.error(Code::Syntax, call.span, message);
        });
    }

    /// Returns the statements of the library's routines that the program has no call of. They may
    /// need names that only other programs have.
    pub(super) fn unused_library_statements(&self) -> Vec<Span> {
        let program = self.program;
        let is_in_library = |span| program.source.is_library(span);
        let mut callees = vec![Vec::new(); program.routines.len()];
        let mut pending = Vec::new();
        for statement in &program.statements {
            let called = match statement.routine {
                Some(id) if is_in_library(statement.span) => &mut callees[id.0 as usize],
                _ => &mut pending,
            };
            for_each_call(statement, |id, _| called.push(id));
            statement.visit(&mut |node| {
                let Node::Builtin(call) = node else { return };
                for argument in &call.arguments {
                    if let Argument::Handler(Handler::Routine(id)) = argument {
                        called.push(*id);
                    }
                }
            });
        }
        let mut is_called = vec![false; program.routines.len()];
        while let Some(id) = pending.pop() {
            is_called[id.0 as usize] = true;
            pending.append(&mut callees[id.0 as usize]);
        }
        let in_library = program.statements[..program.start().index()].iter();
        in_library
            .filter(|statement| {
                statement
                    .routine
                    .is_some_and(|id| !is_called[id.0 as usize])
            })
            .map(|statement| statement.span)
            .collect()
    }

    /// With a file missing, any name may be defined in it.
    pub(super) fn knows_all_names(&self) -> bool {
        self.program.source.is_complete() && !self.lacks_its_library()
    }

    /// Whether the program loads a library that is not known before it runs.
    fn lacks_its_library(&self) -> bool {
        self.program.source.library().is_empty()
            && library_loader(self.program, self.library).is_some()
    }
}
