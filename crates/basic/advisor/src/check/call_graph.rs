//! Which routines can call each other.

use hotline_syntax::{Callee, Node, Program, RoutineCall, RoutineId, Statement};

/// Calls `action` for each routine that a statement calls by name.
pub(super) fn for_each_call<'a>(
    statement: &'a Statement,
    mut action: impl FnMut(RoutineId, &'a RoutineCall),
) {
    statement.visit(&mut |node| {
        if let Node::Routine(call) = node
            && let Callee::Known(id) = call.callee
        {
            action(id, call);
        }
    });
}

/// Numbers the routines so that two have the same number if each can lead to the other.
pub(super) fn cycles(program: &Program) -> Vec<usize> {
    let count = program.routines.len();
    let mut callees = vec![Vec::new(); count];
    let mut callers = vec![Vec::new(); count];
    for statement in &program.statements {
        let Some(RoutineId(caller)) = statement.routine else {
            continue;
        };
        for_each_call(statement, |RoutineId(callee), _| {
            callees[caller as usize].push(callee as usize);
            callers[callee as usize].push(caller as usize);
        });
    }
    // These are the two searches of Kosaraju's algorithm for strongly connected components.
    let mut finished = Vec::new();
    let mut seen = vec![false; count];
    for root in 0..count {
        search(root, &mut callees, &mut seen, |routine| {
            finished.push(routine)
        });
    }
    let mut cycles = vec![0; count];
    let mut seen = vec![false; count];
    for root in finished.into_iter().rev() {
        search(root, &mut callers, &mut seen, |routine| {
            cycles[routine] = root
        });
    }
    cycles
}

/// A depth-first search that uses up the edges, and has its own stack because call chains can be
/// long.
fn search(root: usize, edges: &mut [Vec<usize>], seen: &mut [bool], mut finish: impl FnMut(usize)) {
    if seen[root] {
        return;
    }
    seen[root] = true;
    let mut path = vec![root];
    while let Some(&routine) = path.last() {
        match edges[routine].pop() {
            Some(next) if seen[next] => {}
            Some(next) => {
                seen[next] = true;
                path.push(next);
            }
            None => {
                path.pop();
                finish(routine);
            }
        }
    }
}
