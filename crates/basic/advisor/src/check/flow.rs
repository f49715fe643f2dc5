//! Which statements can follow which.

use hotline_syntax::{Program, Statement, StatementId, StatementKind, Target};

/// Whether the next statement of the list can run straight after this one.
pub(super) fn falls_through(statement: &Statement) -> bool {
    use StatementKind::{Builtin, EndFunction, Finish, Goto, Loop, Return, Select, Skip};
    match statement.kind {
        Finish | Skip { .. } | Goto(_) | Select(_) | Return | EndFunction => false,
        Loop { test: None, .. } => false,
        Builtin(_) => !matches!(statement.command, "End" | "Run" | "Chain" | "Error"),
        _ => true,
    }
}

/// Returns the statements that a GOTO, a GOSUB or an ON names.
pub(super) fn named_targets(statement: &Statement) -> Vec<StatementId> {
    let targets = match &statement.kind {
        StatementKind::Goto(target) | StatementKind::Gosub(target) => std::slice::from_ref(target),
        StatementKind::On { targets, .. } => targets,
        _ => &[],
    };
    let known = |target: &Target| match target {
        Target::Known(id) => Some(*id),
        _ => None,
    };
    targets.iter().filter_map(known).collect()
}

/// Returns the statements that a part of a block can jump to.
pub(super) fn block_targets(program: &Program, statement: &Statement) -> Vec<StatementId> {
    match &statement.kind {
        StatementKind::If { otherwise: to, .. }
        | StatementKind::Skip { to, .. }
        | StatementKind::Do {
            test: Some(_),
            exit: to,
        }
        | StatementKind::Loop { body: to, .. } => vec![*to],
        StatementKind::For(head) => vec![head.exit],
        StatementKind::Next(loops) => {
            let heads = loops
                .iter()
                .map(|id| program.loops[id.0 as usize].statement);
            heads.map(StatementId::next).collect()
        }
        StatementKind::Select(select) => {
            let bodies = select.arms.iter().map(|arm| arm.body);
            bodies.chain([select.otherwise]).collect()
        }
        _ => Vec::new(),
    }
}

/// Returns the statements that can run after this one, without those of the routines that it calls.
pub(super) fn successors(program: &Program, at: StatementId) -> Vec<StatementId> {
    let statement = program.statement(at);
    let mut all = block_targets(program, statement);
    all.extend(named_targets(statement));
    all.extend(falls_through(statement).then(|| at.next()));
    all
}

/// A set of statements that a search has come to.
pub(super) struct Reached(Vec<bool>);

impl Reached {
    pub fn nothing(program: &Program) -> Self {
        Self(vec![false; program.statements.len()])
    }

    /// Returns what the main program can come to without a call.
    pub fn from_start(program: &Program) -> Self {
        let mut reached = Self::nothing(program);
        reached.search(StatementId(0), |at| successors(program, at));
        reached
    }

    pub fn has(&self, at: StatementId) -> bool {
        self.0.get(at.index()) == Some(&true)
    }

    /// Adds `root` and all that it leads to.
    pub fn search(
        &mut self,
        root: StatementId,
        leads_to: impl Fn(StatementId) -> Vec<StatementId>,
    ) {
        let mut pending = vec![root];
        while let Some(at) = pending.pop() {
            if let Some(is_reached @ false) = self.0.get_mut(at.index()) {
                *is_reached = true;
                pending.extend(leads_to(at));
            }
        }
    }
}

/// Gives each statement with its id.
pub(super) fn numbered(program: &Program) -> impl Iterator<Item = (StatementId, &Statement)> {
    (0..).map(StatementId).zip(&program.statements)
}
