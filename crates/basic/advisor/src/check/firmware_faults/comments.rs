//! The comments that the firmware trips over.
//!
//! At a `'` that starts a statement, the firmware goes to the line after the last one whose start
//! it has passed. That is the wrong line if it came into this one by a jump. It finds a label at
//! the start of its line, but a line number just after the start.

use crate::check::flow::{Reached, block_targets, falls_through, named_targets, numbered};
use crate::check::tokens::{Kind, Token, is_name_byte};
use crate::check::{Checker, Note};
use hotline_board::FirmwareFault;
use hotline_syntax::{
    Argument, Callee, ExpressionKind, For, Handler, Node, RoutineKind, Span, Statement,
    StatementId, StatementKind,
};
use rustc_hash::FxHashSet;
use std::ops::RangeInclusive;

/// The firmware's limit on nested FOR loops is below this.
const MAX_OPEN_FORS: usize = 64;

/// How a repair turns a `'` into a REM.
struct RemWriter {
    keyword: String,
    /// The lines in which ON ERROR SKIP would count the new statement.
    counted_lines: Vec<RangeInclusive<u32>>,
}

impl RemWriter {
    fn is_counted(&self, token: &Token) -> bool {
        let mut counted = self.counted_lines.iter();
        counted.any(|lines| lines.contains(&token.line))
    }

    fn repair(&self, note: &mut Note, before: &str, comment: &Token, text: &[u8]) {
        if self.is_counted(comment) {
            return;
        }
        let space = if matches!(text.get(1), None | Some(b' ')) {
            ""
        } else {
            " "
        };
        let quote = Span {
            end: comment.span.start + 1,
            ..comment.span
        };
        note.replace(quote, format!("{before}{}{space}", self.keyword));
    }
}

impl Checker<'_> {
    pub(super) fn faulty_comments(&mut self) {
        let rem = RemWriter {
            keyword: self.in_style("Rem"),
            counted_lines: self.lines_counted_by_skips(),
        };
        let entered = self.lines_entered_by_number(&rem);
        self.comments_after_colons(&entered, &rem);
        self.comments_after_nexts(&rem);
        self.comment_ends(&rem);
    }

    /// Returns the lines whose numbers are jumped to, and warns of those that are only a comment.
    fn lines_entered_by_number(&mut self, rem: &RemWriter) -> FxHashSet<u32> {
        let tokens = self.tokens;
        let number = |token: &Token| tokens.word(token).parse::<u32>().ok();
        let mut numbers = FxHashSet::default();
        for statement in &self.program.statements {
            if !named_targets(statement).is_empty() {
                let is_listed =
                    |token: &&Token| !tokens.is(token, "GoTo") && !tokens.is(token, "GoSub");
                let list = tokens
                    .within(statement.span)
                    .iter()
                    .rev()
                    .take_while(is_listed);
                numbers.extend(list.filter_map(number));
            }
        }
        let mut entered = FxHashSet::default();
        for token in tokens.all() {
            if !token.starts_line || !number(token).is_some_and(|it| numbers.contains(&it)) {
                continue;
            }
            entered.insert(token.line);
            let comment = match tokens.rest_of_line(token.span) {
                [comment]
                | [
                    Token {
                        kind: Kind::Colon, ..
                    },
                    comment,
                ] => comment,
                [label, colon, comment] if colon.kind == Kind::Colon && self.is_label(label) => {
                    comment
                }
                _ => continue,
            };
            if comment.kind == Kind::Comment {
                let text = self.program.source.text(comment.span);
                let note = self.fault(comment.span, FirmwareFault::JumpToComment);
                rem.repair(note, "", comment, text);
            }
        }
        entered
    }

    pub(super) fn is_label(&self, token: &Token) -> bool {
        let name = self.program.names.find(self.tokens.word(token));
        name.is_some_and(|name| self.program.label(name).is_some())
    }

    fn comments_after_colons(&mut self, entered: &FxHashSet<u32>, rem: &RemWriter) {
        let landings = self.landings();
        let has_interrupts = self.has_interrupts();
        let mut line = None;
        // The fault that a comment would have after the statements of the line so far.
        let mut fault = None;
        for (at, statement) in numbered(self.program) {
            if line != self.tokens.line_of(statement.span) {
                line = self.tokens.line_of(statement.span);
                let is_entered = line.is_some_and(|line| entered.contains(&line));
                fault = is_entered.then_some(FirmwareFault::CommentAfterLanding);
            }
            let is_else = statement.continues
                && !statement.counted
                && matches!(statement.kind, StatementKind::Skip { .. });
            if landings.contains(&at) {
                fault = Some(match statement.kind {
                    StatementKind::For(_) | StatementKind::Do { .. } | StatementKind::Gosub(_) => {
                        FirmwareFault::CommentAfterLoopStart
                    }
                    _ => FirmwareFault::CommentAfterLanding,
                });
            } else if !falls_through(statement) && !is_else {
                fault = None;
            } else if has_interrupts {
                fault = fault.or(Some(FirmwareFault::CommentAfterInterrupt));
            }
            if let Some(fault) = fault {
                self.comment_after_colon(statement, fault, rem);
            }
        }
    }

    fn comment_after_colon(
        &mut self,
        statement: &Statement,
        fault: FirmwareFault,
        rem: &RemWriter,
    ) {
        let [colons @ .., comment] = self.tokens.rest_of_line(statement.span) else {
            return;
        };
        let is_colon = |token: &Token| token.kind == Kind::Colon;
        if comment.kind != Kind::Comment || colons.is_empty() || !colons.iter().all(is_colon) {
            return;
        }
        let start = colons[0].span.start;
        let text = self.program.source.text(comment.span);
        let note = self.fault(
            Span {
                start,
                ..comment.span
            },
            fault,
        );
        // Straight after a NEXT, the words of the comment would be taken for counters.
        if let StatementKind::Next(_) = statement.kind {
            return rem.repair(note, "", comment, text);
        }
        let space = if start == statement.span.end { " " } else { "" };
        note.replace(
            Span {
                start,
                end: comment.span.start,
            },
            space,
        );
    }

    /// Returns the statements just after which the firmware can arrive from another line.
    fn landings(&self) -> FxHashSet<StatementId> {
        let program = self.program;
        let main = Reached::from_start(program);
        let mut landings = FxHashSet::default();
        for routine in &program.routines {
            if routine.kind == RoutineKind::Sub {
                landings.insert(StatementId(routine.body.0.saturating_sub(1)));
            }
        }
        for (at, statement) in numbered(program) {
            let jumps = match &statement.kind {
                StatementKind::Skip { .. } => match statement.command {
                    "Continue" => false,
                    "Sub" | "Function" => main.has(at),
                    _ => true,
                },
                StatementKind::For(head) => !always_runs(head),
                _ => true,
            };
            for target in block_targets(program, statement) {
                let before = StatementId(target.0.saturating_sub(1));
                let line = self.tokens.line_of(program.statement(before).span);
                if jumps
                    && !self.is_empty_case(before)
                    && line != self.tokens.line_of(statement.span)
                {
                    landings.insert(before);
                }
            }
            let is_returned_to = match &statement.kind {
                StatementKind::Gosub(_) | StatementKind::On { gosub: true, .. } => true,
                StatementKind::Sub(call) => match call.callee {
                    Callee::Known(id) => program.routine(id).kind == RoutineKind::Sub,
                    Callee::Named(_) => true,
                },
                _ => false,
            };
            if is_returned_to {
                landings.insert(at);
            }
        }
        landings
    }

    /// From a CASE with nothing to do, the wrong line is the SELECT's first CASE, which leaves the
    /// SELECT just as it should.
    fn is_empty_case(&self, at: StatementId) -> bool {
        let command =
            |at: StatementId| self.program.statements.get(at.index()).map(|it| it.command);
        matches!(command(at), Some("Case" | "Case Else"))
            && matches!(
                command(at.next()),
                Some("Case" | "Case Else" | "End Select")
            )
    }

    fn has_interrupts(&self) -> bool {
        let is_handler = |argument: &Argument| {
            matches!(
                argument,
                Argument::Handler(Handler::Routine(_) | Handler::Statement(_))
            )
        };
        let mut found = false;
        for statement in &self.program.statements {
            statement.for_each_child(&mut |node| {
                found |= matches!(node, Node::Builtin(call) if call.arguments.iter().any(is_handler));
            });
        }
        found
    }

    /// A FOR takes the first NEXT that has its counter's name anywhere in its text.
    fn comments_after_nexts(&mut self, rem: &RemWriter) {
        let source = &self.program.source;
        let mut open: Vec<&For> = Vec::new();
        for (at, statement) in numbered(self.program) {
            open.retain(|head| head.exit > at.next());
            match (&statement.kind, self.tokens.rest_of_line(statement.span)) {
                (StatementKind::For(head), _) if open.len() < MAX_OPEN_FORS => open.push(head),
                (StatementKind::Next(_), [comment])
                    if comment.kind == Kind::Comment && !statement.continues =>
                {
                    let text = source.text(comment.span);
                    let mut counters = open.iter().map(|head| source.text(head.variable.span));
                    if let Some(word) =
                        counters.find_map(|counter| find_word(comment.span, text, counter))
                    {
                        let note = self.fault(word, FirmwareFault::CommentClosesOuterFor);
                        rem.repair(note, ": ", comment, text);
                    }
                }
                _ => {}
            }
        }
    }

    fn comment_ends(&mut self, rem: &RemWriter) {
        let source = &self.program.source;
        for pair in self.tokens.all().windows(2) {
            let [start, end] = [pair[0], pair[1]];
            if end.kind != Kind::CommentEnd {
                continue;
            }
            let before = source.text(Span {
                start: start.span.end,
                end: end.span.start,
            });
            let inside = before.trim_ascii_end();
            if before[inside.len()..].contains(&b'\n') {
                continue;
            }
            let is_last = self.tokens.rest_of_line(end.span).is_empty();
            let gap = Span {
                start: start.span.end + inside.len() as u32,
                end: end.span.start,
            };
            let note = self.fault(end.span, FirmwareFault::CommentEndInsideLine);
            // A line that came to end in `_` would be continued.
            if !is_last || rem.is_counted(&start) || inside.ends_with(b"_") {
                continue;
            }
            if start.starts_line && start.line == end.line {
                note.replace(start.span, "'");
                note.replace(
                    Span {
                        end: end.span.end,
                        ..gap
                    },
                    "",
                );
            } else {
                note.replace(gap, "\n");
            }
        }
    }
}

fn always_runs(head: &For) -> bool {
    match (&head.start.kind, &head.limit.kind, &head.step) {
        (ExpressionKind::Int(start), ExpressionKind::Int(limit), None) => start <= limit,
        _ => false,
    }
}

/// Finds a whole word, in any case, in the text that lies at `span`.
fn find_word(span: Span, text: &[u8], word: &[u8]) -> Option<Span> {
    let is_boundary = |at: usize| text.get(at).is_none_or(|&byte| !is_name_byte(byte));
    let is_word_at = |&at: &usize| {
        let here = text.get(at..at + word.len());
        here.is_some_and(|it| it.eq_ignore_ascii_case(word))
            && is_boundary(at - 1)
            && is_boundary(at + word.len())
    };
    let start = span.start + (1..text.len()).find(is_word_at)? as u32;
    Some(Span {
        start,
        end: start + word.len() as u32,
    })
}
