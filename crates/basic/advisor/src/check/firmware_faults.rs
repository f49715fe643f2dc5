//! Warns of the places where the firmware goes wrong and Hotline does not, so that a program which
//! works here would not on the board.

use super::call_graph::{self, for_each_call};
use super::{Checker, Code};
use hotline_board::{FIRMWARE_VERSION, FirmwareFault};
use hotline_syntax::{
    Argument, BuiltinCall, Callee, Expression, ExpressionKind, Name, Node, RoutineId, Scalar, Span,
    StatementId, StatementKind, Storage,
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
                (StatementKind::Skip { closes, .. }, "Exit" | "Exit Do") if !closes.is_empty() => {
                    self.fault(statement.span, FirmwareFault::ExitDoLeavesFor)
                }
                (StatementKind::Do { .. }, "While") => {
                    self.fault(statement.span, FirmwareFault::NoWhileLoop);
                }
                (_, "Data") => {
                    let line = Some(self.program.source.locate(statement.span));
                    if std::mem::replace(&mut last_data_line, line) == line {
                        self.fault(statement.span, FirmwareFault::SecondData);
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

    fn fault(&mut self, span: Span, fault: FirmwareFault) {
        self.fault_in_call(span, fault, "");
    }

    fn fault_in_call(&mut self, span: Span, fault: FirmwareFault, routine: &str) {
        let message = format!(
            "Firmware {FIRMWARE_VERSION:.2} {}",
            fault.description(routine)
        );
        self.warning(Code::FirmwareFault, span, message)
            .help(fault.remedy());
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
                        self.fault(call.span, FirmwareFault::RecursionInLoop);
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
        for statement in &self.program.statements {
            if statement.routine.is_none() {
                continue;
            }
            if has_called == statement.routine
                && matches!(statement.kind, StatementKind::Declare(Storage::Static, _))
            {
                self.fault(statement.span, FirmwareFault::SharedStatic);
            }
            for_each_call(statement, |_, _| has_called = statement.routine);
        }
    }

    fn faulty_builtin(&mut self, call: &BuiltinCall, has_atan2: &mut bool) {
        let mut values = call.arguments.iter().filter_map(|argument| match argument {
            Argument::Value(value, _) => Some(value),
            _ => None,
        });
        match self.library.get(call.builtin).fault {
            Some(FirmwareFault::Atan2Precision) if !std::mem::replace(has_atan2, true) => {
                self.fault(call.span, FirmwareFault::Atan2Precision);
            }
            Some(FirmwareFault::SinglePrecisionRange)
                if values.clone().any(has_number_beyond_single_precision) =>
            {
                self.fault(call.span, FirmwareFault::SinglePrecisionRange);
            }
            Some(FirmwareFault::FirstArgumentTwice) => {
                if let Some(first) = values.next().filter(|first| self.has_effects(first)) {
                    self.fault(first.span, FirmwareFault::FirstArgumentTwice);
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
                Node::Builtin(call) => self.library.get(call.builtin).consumes,
                _ => false,
            }
        });
        found
    }

    /// Returns a pair for each routine and each name that it assigns to but does not declare.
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
        for (routine, id) in self.program.routines.iter().zip((0..).map(RoutineId)) {
            own.insert((id, routine.name));
            for parameter in routine.parameters.iter().flatten() {
                own.insert((id, parameter.name));
            }
        }
        &assigned - &own
    }

    /// Warns of `s$ + F$()`, where the FUNCTION assigns to `s$`.
    fn changed_left_operand(
        &mut self,
        expression: &Expression,
        assigned: &FxHashSet<(RoutineId, Name)>,
    ) {
        let ExpressionKind::Binary(_, operands) = &expression.kind else {
            return;
        };
        let [left, right] = &**operands;
        let ExpressionKind::Variable(left) = &left.kind else {
            return;
        };
        if left.suffix != Some(Scalar::Text) {
            return;
        }
        right.visit(&mut |node| {
            if let Node::Routine(call) = node
                && let Callee::Known(id) = call.callee
                && assigned.contains(&(id, left.name))
            {
                let routine = &self.program.routine(id).spelling;
                self.fault_in_call(left.span, FirmwareFault::ChangedLeftOperand, routine);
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
