//! Builds the headings and ends of routines, and steps over the blocks that hold no statements.

use super::{Body, Builder, NO_END, OpenRoutine};
use crate::parser::Parser;
use crate::prepare::definitions::Definition;
use crate::prepare::list;
use crate::{Cause, RoutineKind, Statement, StatementId, StatementKind};
use std::mem;

impl Builder<'_> {
    /// Adds the heading of a SUB, FUNCTION, CSUB, DEFINEFONT or TYPE, as a jump over its block.
    pub(super) fn definition(&mut self, parser: &mut Parser<'_>, start: usize, offset: usize) {
        match self.definitions.get(&offset) {
            None => {
                let error = parser.error(start..parser.end, "Invalid here");
                self.push(parser, start, Err(error.because(Cause::InvalidHeading)));
            }
            Some(&Definition::Opaque { end, routine }) => {
                let id = self.push(parser, start, Ok(list::skip()));
                self.list.patch(id, id.next());
                self.skip_until = end + 1;
                if let Some(routine) = routine {
                    self.built.bodies.push(Body {
                        routine,
                        start: id,
                        end: id,
                        loop_count: 0,
                    });
                }
            }
            Some(&Definition::Routine { id, last_end }) => {
                self.abandon_routine(false);
                let heading = self.push(parser, start, Ok(list::skip()));
                self.routine = Some(OpenRoutine {
                    id,
                    heading,
                    last_end,
                    outer: mem::take(&mut self.blocks),
                });
                let routine = self.context.program.routine(id);
                if routine.returns_array {
                    let declaration = parser.result_declaration(routine);
                    let id = self.push(parser, start, declaration);
                    self.list.get(id).counted = false;
                }
            }
        }
    }

    /// Closes the open routine if this END SUB or END FUNCTION is its end. One inside a block or
    /// after an IF only returns, provided that another follows before the next heading.
    pub(super) fn end_routine(&mut self, offset: usize, command: &str) {
        let is_conditional = !self.blocks.is_empty() || !self.line_exits.is_empty();
        let ends = |open: &mut OpenRoutine| {
            let is_sub = self.context.program.routine(open.id).kind == RoutineKind::Sub;
            open.last_end == Some(offset) || !is_conditional && is_sub == (command == "End Sub")
        };
        if let Some(routine) = self.routine.take_if(ends) {
            self.close_routine(routine);
        }
    }

    /// Closes the open routine, if there is one, although it has no END. On the board such a
    /// routine runs into the next heading, or off the end of the program.
    pub(super) fn abandon_routine(&mut self, at_end_of_program: bool) {
        let Some(routine) = self.routine.take() else {
            return;
        };
        self.list.fail(routine.heading, NO_END);
        let heading = self.list.get(routine.heading);
        let kind = if at_end_of_program {
            StatementKind::Finish
        } else {
            heading.kind.clone()
        };
        let end = Statement {
            routine: Some(routine.id),
            ..list::implied(heading.span, kind)
        };
        self.list.statements.push(end);
        self.first_of_text = self.list.next_id();
        self.close_routine(routine);
    }

    /// Makes the last statement the routine's end.
    fn close_routine(&mut self, routine: OpenRoutine) {
        let after = self.list.next_id();
        self.list.patch(routine.heading, after);
        let start = routine.heading.next();
        let end = StatementId(after.0 - 1);
        let loop_count = self.finish_blocks(routine.outer);
        self.built.bodies.push(Body {
            routine: routine.id,
            start,
            end,
            loop_count,
        });
    }
}
