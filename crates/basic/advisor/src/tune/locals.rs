//! How few slots the table of locals can safely have.

use super::facts::Facts;
use hotline_board::name_hash::MIN_SLOTS;
use hotline_runtime::Role;
use hotline_syntax::{Callee, Handler, Node, RoutineId, Statement, StatementKind};
use std::collections::BTreeSet;

/// Another run may recurse deeper than this one did, so it is given this many times the locals.
const RECURSION_HEADROOM: u32 = 2;

#[derive(Clone, Copy)]
pub(super) struct LocalsNeeded {
    pub slots: u32,
    /// Whether the number rests on how deep the run recursed. Otherwise no run can need more.
    pub rests_on_run: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    NotYet,
    Open,
    /// The most locals that a call of the routine holds open, its callees' included.
    Done(u32),
}

/// Returns the fewest slots that are safe, or `None` if the table must stay as it is.
pub(super) fn needed(facts: &Facts) -> Option<LocalsNeeded> {
    // The setting outlasts the program, and cannot be made once there are variables.
    if facts.uses(Role::Runs) || facts.uses(Role::Chains) || facts.dry_run.needs.is_chained {
        return None;
    }
    let is_heading = |statement: &Statement| {
        matches!(
            statement.kind,
            StatementKind::Skip { .. } | StatementKind::Nothing
        )
    };
    let library_has_code = facts.statements().any(|(at, statement)| {
        at < facts.program.start() && statement.routine.is_none() && !is_heading(statement)
    });
    if library_has_code || facts.uses(Role::SwapsVariables) {
        return None;
    }
    let count = facts.program.routines.len();
    let mut own = vec![0; count];
    for (routine, _) in facts.local_names() {
        own[routine.0 as usize] += 1;
    }
    let mut callees = vec![BTreeSet::new(); count + 1];
    let mut calls_by_text = facts.has_dynamic_text;
    for (_, statement) in facts.statements() {
        let caller = statement.routine.map_or(count, |id| id.0 as usize);
        statement.visit(&mut |node| match node {
            Node::Routine(call) => match call.callee {
                Callee::Known(id) => _ = callees[caller].insert(id.0 as usize),
                Callee::Named(_) => calls_by_text = true,
            },
            Node::Expression(_) | Node::Variable(_) | Node::Builtin(_) => {}
        });
    }
    let (deepest, recursive) = deepest_calls(&own, &callees[..count]);
    let has_run = |&routine: &usize| {
        let body = facts.program.routine(RoutineId(routine as u32)).body;
        facts.executions(body) > 0
    };
    if !recursive.iter().all(has_run) {
        return None;
    }
    let all: u32 = own.iter().sum();
    let of_any_call = deepest.iter().copied().max().unwrap_or(0);
    let of_handler = |handler: &Handler| match handler {
        Handler::Routine(id) => deepest[id.0 as usize],
        Handler::Statement(_) | Handler::None => of_any_call,
    };
    let of_interrupt = facts.handlers.iter().map(of_handler).max().unwrap_or(0);
    // Calls that the text does not show could lead from any routine to any other.
    let has_hidden_calls = calls_by_text || facts.has_gosub_in_routine;
    let mut locals = if has_hidden_calls { all } else { of_any_call };
    let rests_on_run = has_hidden_calls || !recursive.is_empty();
    if rests_on_run {
        locals = locals.max(facts.dry_run.needs.open_locals * RECURSION_HEADROOM);
    }
    Some(LocalsNeeded {
        // The table keeps one slot free.
        slots: (locals + of_interrupt + 1).max(MIN_SLOTS),
        rests_on_run,
    })
}

/// Returns the most locals that a call of each routine holds open if nothing recurses, and the
/// routines that can. The search has its own stack, because chains of calls can be long.
fn deepest_calls(own: &[u32], callees: &[BTreeSet<usize>]) -> (Vec<u32>, BTreeSet<usize>) {
    let mut visits = vec![Visit::NotYet; own.len()];
    let mut recursive = BTreeSet::new();
    let depth = |visit: Visit| match visit {
        Visit::Done(locals) => locals,
        Visit::NotYet | Visit::Open => 0,
    };
    let mut pending: Vec<usize> = (0..own.len()).collect();
    while let Some(&routine) = pending.last() {
        match visits[routine] {
            Visit::NotYet => {
                visits[routine] = Visit::Open;
                for &callee in &callees[routine] {
                    match visits[callee] {
                        Visit::NotYet => pending.push(callee),
                        Visit::Open => _ = recursive.insert(callee),
                        Visit::Done(_) => {}
                    }
                }
            }
            Visit::Open => {
                let below = callees[routine].iter().map(|&callee| depth(visits[callee]));
                visits[routine] = Visit::Done(own[routine] + below.max().unwrap_or(0));
                pending.pop();
            }
            Visit::Done(_) => _ = pending.pop(),
        }
    }
    (visits.into_iter().map(depth).collect(), recursive)
}
