//! Walks the image once, parsing each statement and pairing it with the blocks that are open.

use super::blocks::Blocks;
use super::definitions::{Definition, Definitions};
use super::for_loops::NO_NEXT;
use super::list::{self, List};
use crate::parser::{Context, Parsed, Parser, UNEXPECTED_TEXT};
use crate::{
    CaseTest, Cause, DataItem, ForLoop, Image, LoopTest, RoutineId, RoutineKind, Select, Statement,
    StatementId, StatementKind, SyntaxError,
};
use rustc_hash::FxHashSet;

const NO_END: &str = "No matching END declaration";

/// What a pass adds to a program.
#[derive(Default)]
pub(super) struct Built {
    pub statements: Vec<Statement>,
    pub loops: Vec<ForLoop>,
    pub data: Vec<DataItem>,
    pub warnings: Vec<SyntaxError>,
    pub bodies: Vec<Body>,
    /// The first statement at or after each line.
    pub line_starts: Vec<StatementId>,
}

pub(super) struct Body {
    pub routine: RoutineId,
    pub start: StatementId,
    pub end: StatementId,
    pub loop_count: u32,
}

struct OpenRoutine {
    id: RoutineId,
    heading: StatementId,
    last_end: Option<usize>,
    /// The blocks that are open round the definition.
    outer: Blocks,
}

pub(super) struct Builder<'a> {
    context: Context<'a>,
    image: &'a Image,
    definitions: &'a Definitions,
    pub list: List,
    pub blocks: Blocks,
    routine: Option<OpenRoutine>,
    /// The one-line IFs that go to the next line when false.
    pub line_exits: Vec<StatementId>,
    /// The first statement made from the text since the last colon.
    first_of_text: StatementId,
    /// The image offset before which the text belongs to a block without statements.
    inert_until: usize,
    open_comment: Option<StatementId>,
    /// The image offsets of the FORs that an earlier pass found no NEXT for.
    pub endless_fors: FxHashSet<u32>,
    built: Built,
}

impl<'a> Builder<'a> {
    pub fn new(context: Context<'a>, image: &'a Image, definitions: &'a Definitions) -> Self {
        let first = context.program.statements.len() as u32;
        Self {
            context,
            image,
            definitions,
            list: List {
                first,
                statements: Vec::new(),
            },
            blocks: Blocks::default(),
            routine: None,
            line_exits: Vec::new(),
            first_of_text: StatementId(first),
            inert_until: 0,
            open_comment: None,
            endless_fors: FxHashSet::default(),
            built: Built::default(),
        }
    }

    /// Builds the lines from the one at this offset on.
    pub fn build(mut self, offset: usize) -> Built {
        let image = self.image;
        let mut tokens = Vec::new();
        for line in image.lines(offset) {
            self.built.line_starts.push(self.list.next_id());
            for statement in image.statements(&line) {
                if statement.start >= self.inert_until {
                    image.read(statement, self.context.source, &mut tokens);
                    let mut parser = Parser::new(self.context, &tokens);
                    self.first_of_text = self.list.next_id();
                    self.statement(&mut parser, false);
                    self.built.warnings.append(&mut parser.warnings);
                }
            }
            let next_line = self.list.next_id();
            self.line_exits
                .drain(..)
                .for_each(|test| self.list.point(test, next_line));
        }
        self.abandon_routine(true);
        self.finish_blocks(Blocks::default());
        if let Some(comment) = self.open_comment {
            self.list.fail(comment, NO_END);
        }
        Built {
            statements: self.list.statements,
            ..self.built
        }
    }

    /// Adds a statement made from the tokens from `start` to the end of those in sight.
    pub fn push(
        &mut self,
        parser: &Parser<'_>,
        start: usize,
        kind: Parsed<StatementKind>,
    ) -> StatementId {
        let id = self.list.next_id();
        let first = parser.token(start);
        self.list.statements.push(Statement {
            kind: kind.unwrap_or_else(StatementKind::Invalid),
            span: parser.span(start..parser.end),
            command: first.map_or("", |first| first.command()),
            counted: true,
            continues: id != self.first_of_text,
            routine: self.routine.as_ref().map(|routine| routine.id),
            image_offset: first.map_or(0, |first| first.image_offset),
        });
        id
    }

    /// Adds the statement in sight. Inside a one-line IF it is `hidden` from the board's searches for the
    /// ends of blocks and for DATA.
    pub fn statement(&mut self, parser: &mut Parser<'_>, hidden: bool) {
        use StatementKind::Nothing;
        let start = parser.at;
        let offset = parser.peek().map_or(0, |first| first.image_offset as usize);
        let command = parser.eat_command();
        match command {
            "If" => self.conditional(parser, start),
            "Else" | "ElseIf" | "Else If" | "Case" | "Case Else" if hidden => {
                self.push(
                    parser,
                    start,
                    Err(parser.error(start..parser.end, UNEXPECTED_TEXT)),
                );
            }
            "Data" | "EndIf" | "End If" | "End Select" if hidden => {
                _ = self.push(parser, start, Ok(Nothing))
            }
            "Else" | "ElseIf" | "Else If" | "EndIf" | "End If" => {
                self.block_if_part(parser, start, command)
            }
            "Select Case" | "Case" | "Case Else" | "End Select" => {
                self.select_part(parser, start, command)
            }
            "For" | "Next" => self.for_part(parser, start, command, hidden),
            "Do" | "While" | "Loop" => self.do_part(parser, start, command, hidden),
            "" if self.is_wend(parser) => {
                parser.at += 1;
                self.do_part(parser, start, "Wend", hidden);
            }
            "Exit" | "Exit Do" => self.leave_loop(parser, start, false, false),
            "Exit For" => self.leave_loop(parser, start, true, false),
            "Continue" if parser.eat("For") => self.leave_loop(parser, start, true, true),
            "Continue" if parser.eat("Do") => self.leave_loop(parser, start, false, true),
            "Data" => self.data(parser, start),
            "Rem" | "End CSub" | "End DefineFont" => _ = self.push(parser, start, Ok(Nothing)),
            "/*" => self.open_comment = Some(self.push(parser, start, Ok(Nothing))),
            "*/" => self.open_comment = None,
            "End Type" => {
                _ = self.push(
                    parser,
                    start,
                    Err(parser
                        .error(start..parser.end, "END TYPE without TYPE")
                        .because(Cause::Block)),
                )
            }
            "Sub" | "Function" | "CSub" | "DefineFont" => self.definition(parser, start, offset),
            "Type" if self.definitions.contains_key(&offset) => {
                self.definition(parser, start, offset)
            }
            "End Sub" | "End Function" if !hidden => {
                self.simple_statement(parser, start);
                self.end_routine(offset, command);
            }
            _ => self.simple_statement(parser, start),
        }
    }

    fn simple_statement(&mut self, parser: &mut Parser<'_>, start: usize) {
        parser.at = start;
        let (command, kind) = parser.simple_statement();
        let left_over = kind
            .is_ok()
            .then(|| parser.expect_end(UNEXPECTED_TEXT).err())
            .flatten();
        let id = self.push(parser, start, kind);
        self.list.get(id).command = command;
        if let Some(error) = left_over {
            self.push_failure(parser, start, error);
        }
    }

    /// Adds the failure of a statement that does part of its work first.
    fn push_failure(
        &mut self,
        parser: &Parser<'_>,
        start: usize,
        error: SyntaxError,
    ) -> StatementId {
        let id = self.push(parser, start, Err(error));
        self.list.get(id).counted = false;
        id
    }

    fn select_part(&mut self, parser: &mut Parser<'_>, start: usize, command: &str) {
        let id = self.list.next_id();
        if command == "Select Case" {
            let select = |selector| {
                Box::new(Select {
                    selector,
                    arms: Box::default(),
                    otherwise: id,
                })
            };
            let kind = parser
                .last_expression()
                .map(select)
                .map(StatementKind::Select);
            self.push(parser, start, kind);
            self.blocks.open_select(id);
        } else if command == "End Select" {
            self.push(parser, start, Ok(StatementKind::Nothing));
            self.blocks.close_select(&mut self.list, id);
        } else {
            self.push(parser, start, Ok(list::skip()));
            let tests = match parser.expect_end(UNEXPECTED_TEXT) {
                _ if command == "Case" => Some(parser.case_tests()),
                case_else => case_else.err().map(|error| vec![CaseTest::Invalid(error)]),
            };
            self.blocks.add_case(id, tests);
        }
    }

    fn for_part(&mut self, parser: &mut Parser<'_>, start: usize, command: &str, hidden: bool) {
        if command == "For" {
            let name = parser.loop_name();
            let head = parser.for_head();
            let offset = parser.token(start).map_or(0, |first| first.image_offset);
            let id = match head {
                Ok(head) if self.endless_fors.contains(&offset) => {
                    self.push(
                        parser,
                        start,
                        Ok(StatementKind::Let(head.variable, head.start)),
                    );
                    let error = parser
                        .error(start..parser.end, NO_NEXT)
                        .because(Cause::MissingNext);
                    self.push_failure(parser, start, error)
                }
                head => self.push(parser, start, head.map(StatementKind::For)),
            };
            return self.blocks.fors.open(&mut self.list, id, name, hidden);
        }
        let id = self.push(parser, start, Ok(StatementKind::Next(Box::default())));
        if !hidden {
            self.blocks
                .fors
                .close(id, &parser.names().collect::<Vec<_>>());
        }
    }

    /// WEND is no keyword of the firmware's, so a variable or a SUB may have the name.
    fn is_wend(&self, parser: &Parser<'_>) -> bool {
        let program = self.context.program;
        parser.at + 1 == parser.end
            && parser.peek().is_some_and(|word| word.is("Wend"))
            && program
                .names
                .find("Wend")
                .and_then(|name| program.routine_named(name))
                .is_none()
    }

    fn do_part(
        &mut self,
        parser: &mut Parser<'_>,
        start: usize,
        command: &'static str,
        hidden: bool,
    ) {
        let id = self.list.next_id();
        let test = match command {
            "Do" => parser.do_test(),
            "While" => parser.last_expression().map(|condition| {
                Some(LoopTest {
                    condition,
                    until: false,
                })
            }),
            _ if hidden => Err(parser
                .error(start..parser.end, "LOOP without a matching DO")
                .because(Cause::Block)),
            _ => parser.loop_test(),
        };
        if matches!(command, "Do" | "While") {
            self.push(
                parser,
                start,
                test.map(|test| StatementKind::Do { test, exit: id }),
            );
            return self.blocks.open_do(id);
        }
        self.push(
            parser,
            start,
            test.map(|test| StatementKind::Loop { test, body: id }),
        );
        self.list.get(id).command = command;
        if !hidden {
            self.blocks.close_do(&mut self.list, id);
        }
    }

    fn leave_loop(&mut self, parser: &Parser<'_>, start: usize, is_for: bool, continues: bool) {
        let id = self.push(
            parser,
            start,
            parser.expect_end(UNEXPECTED_TEXT).map(|()| list::skip()),
        );
        if is_for {
            self.blocks.fors.leave(&mut self.list, id, continues);
        } else {
            self.blocks.leave_do(&mut self.list, id, continues);
        }
    }

    fn data(&mut self, parser: &mut Parser<'_>, start: usize) {
        let id = self.push(parser, start, Ok(StatementKind::Nothing));
        self.built.data.extend(
            parser
                .list(|parser| Ok(parser.data_item(id)))
                .unwrap_or_default(),
        );
        // Unquoted text is seldom an expression, so what parsing it as one found means nothing.
        parser.warnings.clear();
    }

    fn definition(&mut self, parser: &Parser<'_>, start: usize, offset: usize) {
        match self.definitions.get(&offset) {
            None => {
                _ = self.push(
                    parser,
                    start,
                    Err(parser
                        .error(start..parser.end, "Invalid here")
                        .because(Cause::InvalidHeading)),
                )
            }
            Some(&Definition::Inert { end, routine }) => {
                let id = self.push(parser, start, Ok(list::skip()));
                self.list.point(id, id.next());
                self.inert_until = end + 1;
                self.built.bodies.extend(routine.map(|routine| Body {
                    routine,
                    start: id,
                    end: id,
                    loop_count: 0,
                }));
            }
            Some(&Definition::Routine { id, last_end }) => {
                self.abandon_routine(false);
                let heading = self.push(parser, start, Ok(list::skip()));
                self.routine = Some(OpenRoutine {
                    id,
                    heading,
                    last_end,
                    outer: std::mem::take(&mut self.blocks),
                });
            }
        }
    }

    /// An END SUB inside a block or after an IF only returns, if another follows before the next heading.
    fn end_routine(&mut self, offset: usize, command: &str) {
        let is_conditional = !self.blocks.is_empty() || !self.line_exits.is_empty();
        let ends = |open: &mut OpenRoutine| {
            let is_sub = self.context.program.routine(open.id).kind == RoutineKind::Sub;
            open.last_end == Some(offset) || !is_conditional && is_sub == (command == "End Sub")
        };
        if let Some(routine) = self.routine.take_if(ends) {
            self.close_routine(routine);
        }
    }

    /// Ends a routine that has no END. On the board it runs into the next heading, or off the program's end.
    fn abandon_routine(&mut self, at_end_of_program: bool) {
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
        self.list.point(routine.heading, after);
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

    /// Returns to the outer blocks, and gives the number of FOR loops that the inner ones had.
    fn finish_blocks(&mut self, outer: Blocks) -> u32 {
        let first_loop = self.context.program.loops.len();
        std::mem::replace(&mut self.blocks, outer).finish(
            &mut self.list,
            &mut self.built.loops,
            first_loop,
        )
    }
}
