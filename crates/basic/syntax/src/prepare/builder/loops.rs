//! Builds the statements that start, end and leave loops.

use super::Builder;
use crate::parser::Parser;
use crate::prepare::for_loops::NO_NEXT;
use crate::prepare::list::{self, LoopJump};
use crate::{Cause, LoopTest, StatementId, StatementKind};

impl Builder<'_> {
    pub(super) fn for_statement(&mut self, parser: &mut Parser<'_>, start: usize, hidden: bool) {
        let hidden = hidden && !self.context.vocabulary.dialect.counts_for_after_then;
        let name = parser.loop_name();
        let head = parser.for_head();
        let offset = parser.token(start).map_or(0, |first| first.image_offset);
        let id = match head {
            // The board sets the variable before it finds that there is no NEXT.
            Ok(head) if self.unended.contains(&offset) => {
                let assignment = StatementKind::Let(head.variable, head.start);
                self.push(parser, start, Ok(assignment));
                let error = parser.error(start..parser.end, NO_NEXT);
                self.push_failure(parser, start, error.because(Cause::MissingNext))
            }
            head => self.push(parser, start, head.map(StatementKind::For)),
        };
        self.later_nexts.add_for(id, hidden);
        self.blocks.fors.open(&mut self.list, id, name, hidden);
    }

    pub(super) fn next_statement(&mut self, parser: &Parser<'_>, start: usize, hidden: bool) {
        let id = self.push(parser, start, Ok(StatementKind::Next(Box::default())));
        if !hidden {
            let names: Vec<_> = parser.names().collect();
            self.later_nexts.add_next(id, &names);
            self.blocks.fors.close(id, &names);
        }
    }

    /// Whether the statement is a WEND. That is not one of the firmware's keywords, so a variable
    /// or a SUB may have the name.
    pub(super) fn is_wend(&self, parser: &Parser<'_>) -> bool {
        parser.at + 1 == parser.end
            && parser.peek().is_some_and(|word| word.is("Wend"))
            && self.context.program.find_routine("Wend").is_none()
    }

    /// Adds a DO or a WHILE.
    pub(super) fn open_do(&mut self, parser: &mut Parser<'_>, start: usize, command: &str) {
        let id = self.list.next_id();
        let test = if command == "Do" {
            parser.do_test()
        } else {
            let condition = parser.last_expression();
            condition.map(|condition| {
                Some(LoopTest {
                    condition,
                    until: false,
                })
            })
        };
        let kind = test.map(|test| StatementKind::Do { test, exit: id });
        self.push(parser, start, kind);
        self.blocks.open_do(id);
    }

    /// Adds a LOOP or a WEND.
    pub(super) fn close_do(
        &mut self,
        parser: &mut Parser<'_>,
        start: usize,
        command: &'static str,
        hidden: bool,
    ) {
        let id = self.list.next_id();
        let test = if hidden {
            let error = parser.error(start..parser.end, "LOOP without a matching DO");
            Err(error.because(Cause::Block))
        } else {
            parser.loop_test()
        };
        let kind = test.map(|test| StatementKind::Loop { test, body: id });
        self.push(parser, start, kind);
        self.list.get(id).command = command;
        if !hidden {
            self.blocks.close_do(&mut self.list, id);
        }
    }

    /// Adds an EXIT FOR or a CONTINUE FOR.
    pub(super) fn leave_for(&mut self, parser: &mut Parser<'_>, start: usize, jump: LoopJump) {
        let id = self.push_jump(parser, start, jump);
        self.blocks.fors.leave(&mut self.list, id, jump);
    }

    /// Adds an EXIT DO or a CONTINUE DO.
    pub(super) fn leave_do(&mut self, parser: &mut Parser<'_>, start: usize, jump: LoopJump) {
        let id = self.push_jump(parser, start, jump);
        self.blocks.leave_do(&mut self.list, id, jump);
    }

    fn push_jump(&mut self, parser: &mut Parser<'_>, start: usize, jump: LoopJump) -> StatementId {
        if matches!(jump, LoopJump::Continue) {
            parser.ignore_until(parser.end);
        }
        let kind = parser.expect_no_more().map(|()| list::skip());
        self.push(parser, start, kind)
    }
}
