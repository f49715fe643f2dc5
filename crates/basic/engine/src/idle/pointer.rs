//! Lets a loop that only waits for a touch sleep.
//!
//! What a control holds cannot be known before the run, so these loops are judged hopefully: it is
//! enough that one way from each test of a reading does no work. A loop that is misjudged still
//! runs, since its polls sleep only so much as to leave it a board's speed.

use super::walk::{Facts, Known, Walk};
use hotline_runtime::WhenIdle;
use hotline_syntax::{Node, Program, RoutineId, StatementId, StatementKind, Target};

/// Marks the polls of the waiting loops from this statement on.
pub(super) fn mark_pointer_polls(program: &mut Program, from: StatementId, mut facts: Facts) {
    if !polls_pointer(program, &facts) {
        return;
    }
    let statements = &mut program.statements;
    facts.awaits_pointer = true;
    // The second pass finds the routines that poll through one that is defined after them.
    for (routine, id) in (0..2).flat_map(|_| program.routines.iter().zip((0..).map(RoutineId))) {
        if let Some(met) = Walk::of_routine(&facts, routine).through(statements)
            && met.pointer_poll
        {
            facts.pollers.insert(id, Known::Nothing);
            facts.pointer_pollers.insert(id);
        }
    }
    let mut waits_in_routine = false;
    for tail in (from.0..statements.len() as u32).map(StatementId) {
        if let StatementKind::Loop { body: head, .. } | StatementKind::Goto(Target::Known(head)) =
            statements[tail.index()].kind
            && head <= tail
            && let Some(met) = Walk::new(&facts, head..=tail).through(statements)
            && met.reaches_head
            && met.pointer_poll
        {
            Walk::new(&facts, head..=tail).marking().through(statements);
            waits_in_routine |= met.other_poll;
        }
    }
    if waits_in_routine {
        for id in &facts.pointer_pollers {
            let routine = &program.routines[id.0 as usize];
            Walk::of_routine(&facts, routine)
                .marking()
                .through(statements);
        }
    }
}

fn polls_pointer(program: &Program, facts: &Facts) -> bool {
    let mut is_found = false;
    for statement in &program.statements {
        statement.visit(&mut |node| {
            if let Node::Builtin(call) = node {
                is_found |= facts.library.get(call.builtin).when_idle == WhenIdle::PollsPointer;
            }
        });
    }
    is_found
}
