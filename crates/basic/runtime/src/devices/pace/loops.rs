//! What a program's loops say of its pace, where its frames would mislead.

use crate::{Action, Library, Role, WhenIdle};
use hotline_syntax::{Node, Program, Statement, StatementKind, Target};
use std::ops::Range;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Loops {
    #[default]
    Ordinary,
    /// It plots pixels in nested FOR loops, and looks at the keys or the clock on the way. That is
    /// to let the user give up, and ends no frame.
    PollWhilePlotting,
    /// It fills no grid, and draws in a loop that has no way out or that wastes time on purpose.
    AnimateWithoutFrames,
}

impl Loops {
    pub fn of(program: &Program, library: &Library) -> Self {
        let listing = Listing::new(&program.statements, library);
        let mut fills_grid = false;
        let mut animates = false;
        // The FOR loops that the present statement is in, the outermost first.
        let mut open: Vec<Range<usize>> = Vec::new();
        for (at, statement) in program.statements.iter().enumerate() {
            open.retain(|body| body.contains(&at));
            match &statement.kind {
                StatementKind::For(header) => {
                    let body = at..header.exit.index().max(at);
                    if let Some(outer) = open.first() {
                        if listing.pixels.any_in(&body) && listing.polls.any_in(outer) {
                            return Self::PollWhilePlotting;
                        }
                        fills_grid |= listing.draws.any_in(&body);
                    }
                    animates |= listing.draws.any_in(&body) && listing.delays.any_in(&body);
                    open.push(body);
                }
                StatementKind::Loop { body: head, .. }
                | StatementKind::Goto(Target::Known(head))
                    if head.index() <= at && !animates =>
                {
                    let body = head.index()..at + 1;
                    animates = listing.draws.any_in(&body)
                        && (listing.delays.any_in(&body) || listing.is_endless(&body));
                }
                _ => {}
            }
        }
        if animates && !fills_grid {
            Self::AnimateWithoutFrames
        } else {
            Self::Ordinary
        }
    }
}

/// The positions of the statements of one kind, in order.
#[derive(Default)]
struct Positions(Vec<usize>);

impl Positions {
    fn any_in(&self, range: &Range<usize>) -> bool {
        let first = self.0.partition_point(|&at| at < range.start);
        self.0.get(first).is_some_and(|at| range.contains(at))
    }
}

#[derive(Default)]
struct Listing<'a> {
    statements: &'a [Statement],
    draws: Positions,
    pixels: Positions,
    polls: Positions,
    /// The FOR loops that have nothing in them.
    delays: Positions,
    /// The calls of routines, and the commands such as END and PAUSE that ask the engine to act.
    departures: Positions,
}

impl<'a> Listing<'a> {
    fn new(statements: &'a [Statement], library: &Library) -> Self {
        let mut listing = Self {
            statements,
            ..Self::default()
        };
        for (at, statement) in statements.iter().enumerate() {
            if matches!(&statement.kind, StatementKind::For(header) if header.exit.index() == at + 2)
            {
                listing.delays.0.push(at);
            }
            statement.visit(&mut |node| match node {
                Node::Routine(_) => listing.departures.0.push(at),
                Node::Builtin(call) => {
                    let entry = library.get(call.builtin);
                    if entry.role == Some(Role::SetsPixel) {
                        listing.pixels.0.push(at);
                    }
                    if entry.draws {
                        listing.draws.0.push(at);
                    }
                    if matches!(entry.action, Action::Request(_)) {
                        listing.departures.0.push(at);
                    }
                    if matches!(
                        entry.when_idle,
                        WhenIdle::PollsForKey | WhenIdle::PollsHeldKeys | WhenIdle::Gauge
                    ) {
                        listing.polls.0.push(at);
                    }
                }
                Node::Expression(_) | Node::Variable(_) => {}
            });
        }
        listing
    }

    /// Whether nothing leads out of a loop, even for a while.
    fn is_endless(&self, body: &Range<usize>) -> bool {
        let stays = |statement: &Statement| match &statement.kind {
            StatementKind::If { otherwise: to, .. }
            | StatementKind::Skip { to, .. }
            | StatementKind::Goto(Target::Known(to)) => body.contains(&to.index()),
            StatementKind::Goto(_)
            | StatementKind::Gosub(_)
            | StatementKind::On { .. }
            | StatementKind::Return
            | StatementKind::EndFunction
            | StatementKind::Input(_) => false,
            _ => true,
        };
        let statements = &self.statements[body.clone()];
        let has_test = matches!(
            self.statements[body.end - 1].kind,
            StatementKind::Loop { test: Some(_), .. }
        );
        !has_test && !self.departures.any_in(body) && statements.iter().all(stays)
    }
}
