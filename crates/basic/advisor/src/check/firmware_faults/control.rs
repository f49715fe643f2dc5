//! The loops, jumps and ends of programs that go otherwise on the firmware.

use crate::check::Checker;
use crate::check::flow::{Reached, named_targets, numbered, successors};
use crate::check::tokens::Kind;
use hotline_board::FirmwareFault;
use hotline_syntax::{
    Comparison, Expression, ExpressionKind, Operator, RoutineId, Scalar, StatementId,
    StatementKind, TypeName,
};
use rustc_hash::FxHashMap;

/// Each DO that is jumped into takes a search of the program, so only this many get one.
const MAX_SEARCHES: usize = 200;

impl Checker<'_> {
    pub(super) fn faulty_control(&mut self) {
        self.jumps_into_dos();
        self.end_routine();
        // The shortcut that cuts the number short is compiled in with the cache.
        if self.board.is_some_and(|board| !board.has_cache) {
            return;
        }
        for statement in &self.program.statements {
            if let StatementKind::Loop {
                test: Some(test), ..
            } = &statement.kind
            {
                self.fractional_limit(statement.routine, &test.condition);
            }
        }
    }

    fn fractional_limit(&mut self, routine: Option<RoutineId>, condition: &Expression) {
        use Comparison::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
        use ExpressionKind::{Binary, Float, Variable};
        let Binary(Operator::Compare(comparison), operands) = &condition.kind else {
            return;
        };
        let [left, right] = &**operands;
        // In the other comparisons, the number without its fraction gives the same result.
        let (variable, limit, literal) = match (&left.kind, comparison, &right.kind) {
            (Variable(variable), Less | GreaterOrEqual | Equal | NotEqual, Float(limit)) => {
                (variable, limit, right)
            }
            (Float(limit), Greater | LessOrEqual | Equal | NotEqual, Variable(variable)) => {
                (variable, limit, left)
            }
            _ => return,
        };
        let before = self.tokens.before(condition.span.start);
        let is_bare = self.tokens.within(condition.span).len() == 3
            && before.is_some_and(|token| !self.tokens.is(token, "("));
        let is_integer = self.types.of(routine, variable) == Some(TypeName::Scalar(Scalar::Int))
            && self.types.of_member(routine, variable).is_none();
        if is_bare && is_integer && limit.fract() > 0.0 {
            let is_sure = variable.suffix.is_some() || self.sees_all_uses_of(literal.span);
            let note = self.fault(literal.span, FirmwareFault::FractionalLoopLimit);
            if is_sure && !matches!(comparison, Equal | NotEqual) {
                note.replace(literal.span, limit.ceil().to_string());
            }
        }
    }

    /// A jump out of a DO leaves it running, so a jump back in works. Only a way to the LOOP that
    /// avoids the DO is a fault.
    fn jumps_into_dos(&mut self) {
        let program = self.program;
        let mut open = Vec::new();
        // For each statement, the DO and the exit of the innermost loop around it.
        let mut innermost = Vec::new();
        for (at, statement) in numbered(program) {
            while open.pop_if(|(_, exit)| *exit <= at).is_some() {}
            innermost.push(open.last().copied());
            if let StatementKind::Do { exit, .. } = statement.kind {
                open.push((at, exit));
            }
        }
        let mut searches = FxHashMap::default();
        for (at, statement) in numbered(program) {
            for target in named_targets(statement) {
                let Some(&Some((head, exit))) = innermost.get(target.index()) else {
                    continue;
                };
                if (head..exit).contains(&at) || searches.len() >= MAX_SEARCHES {
                    continue;
                }
                let stopped = searches
                    .entry(head)
                    .or_insert_with(|| self.reached_without(head, exit));
                if stopped.has(at) && stopped.has(StatementId(exit.0 - 1)) {
                    self.fault(statement.span, FirmwareFault::JumpIntoDo);
                }
            }
        }
    }

    /// Returns what can run while a DO is not running: before it has started, or after its end.
    fn reached_without(&self, head: StatementId, exit: StatementId) -> Reached {
        let program = self.program;
        let routine = program.statement(head).routine;
        let start = routine.map_or(StatementId(0), |id| program.routine(id).body);
        let leads_to = |at| {
            if at == head {
                Vec::new()
            } else {
                successors(program, at)
            }
        };
        let mut reached = Reached::nothing(program);
        reached.search(start, leads_to);
        let mut body = (head.0..exit.0).map(StatementId);
        let is_left = |at| {
            named_targets(program.statement(at)).is_empty()
                && successors(program, at).contains(&exit)
        };
        if body.any(is_left) {
            reached.search(exit, leads_to);
        }
        reached
    }

    fn end_routine(&mut self) {
        let program = self.program;
        let Some(id) = program
            .names
            .find("MM.END")
            .and_then(|name| program.routine_named(name))
        else {
            return;
        };
        let finish = StatementId(program.statements.len() as u32 - 1);
        if !Reached::from_start(program).has(finish) {
            return;
        }
        let last_token = self.tokens.all().last();
        let is_in_comment = last_token.is_some_and(|token| token.kind == Kind::CommentStart);
        let end = self.in_style("\nEnd");
        let note = self.fault(program.routine(id).span, FirmwareFault::EndRoutineNotRun);
        if let Some(last_line) = program.source.files()[0].lines.last()
            && !is_in_comment
            && !program.source.text(*last_line).ends_with(b"_")
        {
            note.insert(last_line.end, end);
        }
    }
}
