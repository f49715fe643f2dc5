//! Passes the interrupts on at FLASH CHAIN and RAM CHAIN.
//!
//! The board goes on calling each handler where it is, even in the old program. Here only one
//! program can run, so an interrupt goes on if the new program or its library has the same handler.

use crate::{Interrupts, ProgramState, Runtime};
use hotline_syntax::{Handler, Program, RoutineId};
use std::mem::take;
use std::ops::Range;
use std::rc::Rc;

fn texts(program: &Program, statements: Range<usize>) -> impl Iterator<Item = &[u8]> {
    let statements = program.statements.get(statements).unwrap_or_default();
    statements.iter().map(|it| program.source.text(it.span))
}

fn body(program: &Program, id: RoutineId) -> impl Iterator<Item = &[u8]> {
    let routine = program.routine(id);
    texts(program, routine.body.index()..routine.end.index())
}

/// Returns the handler of the new program that has the same code as one of the old program's.
fn counterpart(handler: Handler, old: &Program, new: &Program) -> Option<Handler> {
    match handler {
        Handler::None => None,
        Handler::Routine(id) => {
            let name = new.names.find(&old.names.text(old.routine(id).name))?;
            let found = new.routine_named(name)?;
            let is_same = body(old, id).eq(body(new, found));
            is_same.then_some(Handler::Routine(found))
        }
        // A label's code has no end, so all of the library, or of the program, must be the same.
        Handler::Statement(start) => {
            let end = |program: &Program| {
                if start < old.start() {
                    program.start().index()
                } else {
                    program.statements.len()
                }
            };
            let is_same = texts(old, 0..end(old)).eq(texts(new, 0..end(new)));
            is_same.then_some(handler)
        }
    }
}

impl Runtime {
    /// Takes over the last program's interrupts, and ends those whose handlers are not here.
    pub(super) fn continue_interrupts(&mut self, last: &mut ProgramState) {
        let mut kept = Vec::new();
        let mut has_lost_any = false;
        let mut pass_on = |handler| {
            let found = counterpart(handler, &last.program, &self.state.program);
            has_lost_any |= found.is_none() && handler != Handler::None;
            kept.extend(found);
            found
        };
        let mut interrupts = take(&mut last.interrupts);
        interrupts.in_handler = false;
        // The PID controllers themselves end with their program.
        interrupts.ticks[Interrupts::TIMERS..].fill(None);
        interrupts.replace_handlers(&mut pass_on);
        self.state.interrupts = interrupts;
        let of_sprites = last.screen.sprite_handlers;
        self.state.screen.sprite_handlers =
            of_sprites.map(|handler| pass_on(handler).unwrap_or(Handler::None));
        let devices = &mut self.devices;
        devices.console.replace_handlers(&mut pass_on);
        devices.sound.handler = devices.sound.handler.and_then(&mut pass_on);
        devices.pins.watches.retain_mut(|watch| {
            watch.handler = pass_on(watch.handler).unwrap_or(Handler::None);
            watch.handler != Handler::None
        });
        Rc::make_mut(&mut self.state.program).inherited_handlers = kept;
        if has_lost_any {
            self.notice(
                "An interrupt has ended, since its handler is neither in the chained program nor \
                in the library",
            );
        }
    }
}
