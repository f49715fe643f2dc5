//! The places where firmware 6.03 goes wrong and Hotline does not, so that a program which works here
//! would not on the board.

use super::call_graph::{self, for_each_call};
use super::{Checker, Code};
use hotline_syntax::{
    Argument, BuiltinCall, Callee, Expression, ExpressionKind, Name, Node, RoutineCall, RoutineId,
    Scalar, Span, StatementId, StatementKind, Storage,
};
use rustc_hash::FxHashSet;

impl Checker<'_> {
    pub(super) fn firmware_faults(&mut self) {
        self.recursion_in_loops();
        self.statics_after_calls();
        let assigned = self.globals_assigned_by_routines();
        let mut last_data_line = None;
        let mut has_atan2 = false;
        for statement in &self.program.statements {
            match (&statement.kind, statement.command) {
                (StatementKind::Skip { closes, .. }, "Exit" | "Exit Do") if !closes.is_empty() => self.fault(
                    statement.span,
                    "leaves the FOR open after this EXIT DO, so that a later EXIT FOR ends the wrong loop",
                    "leave the FOR with EXIT FOR first",
                ),
                (StatementKind::Do { .. }, "While") => {
                    self.fault(statement.span, "has no WHILE … WEND loop", "use DO WHILE … LOOP");
                }
                (_, "Data") => {
                    let line = Some(self.program.source.locate(statement.span));
                    if std::mem::replace(&mut last_data_line, line) == line {
                        self.fault(
                            statement.span,
                            "skips a second DATA on a line",
                            "give it a line of its own",
                        );
                    }
                }
                _ => {}
            }
            statement.visit(&mut |node| match node {
                Node::Builtin(call) => self.faulty_builtin(call, &mut has_atan2),
                Node::Expression(expression) => self.changed_left_operand(expression, &assigned),
                _ => {}
            });
        }
    }

    fn fault(&mut self, span: Span, what_it_does: &str, help: &str) {
        self.warning(
            Code::FirmwareFault,
            span,
            format!("Firmware 6.03 {what_it_does}"),
        )
        .help(help);
    }

    fn recursion_in_loops(&mut self) {
        let cycles = call_graph::cycles(self.program);
        let mut loops_end = StatementId(0);
        for (index, statement) in self.program.statements.iter().enumerate() {
            let Some(RoutineId(caller)) = statement.routine else {
                continue;
            };
            if index < loops_end.index() {
                for_each_call(statement, |RoutineId(callee), call| {
                    if cycles[caller as usize] == cycles[callee as usize] {
                        self.fault(
                            call.span,
                            "loses the caller's FOR or DO when a routine is entered again from inside it",
                            "write this loop with IF and GOTO",
                        );
                    }
                });
            }
            match &statement.kind {
                StatementKind::For(head) => loops_end = loops_end.max(head.exit),
                StatementKind::Do { exit, .. } => loops_end = loops_end.max(*exit),
                _ => {}
            }
        }
    }

    fn statics_after_calls(&mut self) {
        let mut has_called = None;
        for statement in self
            .program
            .statements
            .iter()
            .filter(|statement| statement.routine.is_some())
        {
            if has_called == statement.routine
                && matches!(statement.kind, StatementKind::Declare(Storage::Static, _))
            {
                self.fault(
                    statement.span,
                    "gives a STATIC to the routine that was called last, so that routines can come to share it",
                    "move it above the routine's first call",
                );
            }
            for_each_call(statement, |_, _| has_called = statement.routine);
        }
    }

    fn faulty_builtin(&mut self, call: &BuiltinCall, has_atan2: &mut bool) {
        let mut values = call.arguments.iter().filter_map(|argument| match argument {
            Argument::Value(value, _) => Some(value),
            _ => None,
        });
        match self.title(call) {
            "ATAN2" if !std::mem::replace(has_atan2, true) => {
                self.fault(
                    call.span,
                    "works out ATAN2 to only 7 digits",
                    "where more matter, use ATN",
                );
            }
            "MAX" | "MIN" if values.clone().any(has_number_beyond_single_precision) => {
                self.fault(
                    call.span,
                    "limits MAX and MIN to ±3.4e38",
                    "compare with IF or CHOICE",
                );
            }
            "INSTR" => {
                if let Some(first) = values.next().filter(|first| self.has_effects(first)) {
                    self.fault(
                        first.span,
                        "evaluates the first argument of INSTR twice",
                        "put it in a variable first",
                    );
                }
            }
            _ => {}
        }
    }

    fn has_effects(&self, expression: &Expression) -> bool {
        let mut found = false;
        expression.visit(&mut |node| {
            found |= match node {
                Node::Routine(_) => true,
                Node::Builtin(call) => {
                    matches!(self.title(call), "INKEY$" | "INPUT$" | "RND" | "DIR$")
                }
                _ => false,
            }
        });
        found
    }

    /// Each routine with each name that it assigns to and that is not its own.
    fn globals_assigned_by_routines(&self) -> FxHashSet<(RoutineId, Name)> {
        let mut assigned = FxHashSet::default();
        let mut own = FxHashSet::default();
        for statement in &self.program.statements {
            let Some(routine) = statement.routine else {
                continue;
            };
            match &statement.kind {
                StatementKind::Let(variable, _) | StatementKind::Inc(variable, _) => {
                    assigned.insert((routine, variable.name));
                }
                StatementKind::Declare(Storage::Local | Storage::Static, all) => {
                    own.extend(all.iter().map(|one| (routine, one.name)));
                }
                _ => {}
            }
        }
        for (routine, id) in self.program.routines.iter().zip(0..) {
            let names = routine
                .parameters
                .iter()
                .flatten()
                .map(|parameter| parameter.name);
            own.extend(
                names
                    .chain([routine.name])
                    .map(|name| (RoutineId(id), name)),
            );
        }
        &assigned - &own
    }

    /// `s$ + F$()`, where the FUNCTION sets `s$`.
    fn changed_left_operand(
        &mut self,
        expression: &Expression,
        assigned: &FxHashSet<(RoutineId, Name)>,
    ) {
        let ExpressionKind::Binary(_, operands) = &expression.kind else {
            return;
        };
        let [
            Expression {
                kind: ExpressionKind::Variable(left),
                ..
            },
            right,
        ] = &**operands
        else {
            return;
        };
        if left.suffix != Some(Scalar::Text) {
            return;
        }
        right.visit(&mut |node| {
            if let Node::Routine(RoutineCall {
                callee: Callee::Known(id),
                ..
            }) = node
                && assigned.contains(&(*id, left.name))
            {
                let what = format!(
                    "uses the value that {} gives this string",
                    self.program.routine(*id).spelling
                );
                self.fault(
                    left.span,
                    &what,
                    "call the FUNCTION in a statement of its own",
                );
            }
        });
    }
}

fn has_number_beyond_single_precision(expression: &Expression) -> bool {
    match &expression.kind {
        ExpressionKind::Float(value) => *value > f32::MAX.into(),
        ExpressionKind::Unary(_, operand) => has_number_beyond_single_precision(operand),
        _ => false,
    }
}
