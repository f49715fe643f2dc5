//! The calls of built-ins whose results or errors an upgrade changes.

use crate::check::values::{Known, Values, given};
use crate::check::{Checker, Code, Severity};
use hotline_board::{Board, Change};
use hotline_runtime::Role;
use hotline_syntax::{
    Argument, BuiltinCall, Expression, ExpressionKind, Name, Node, Operator, RoutineId, Statement,
    StatementKind, Storage,
};
use rustc_hash::FxHashMap;

/// The number of dimensions of each array, in a routine or among the globals. There is none for a
/// parameter, or if declarations disagree.
type Ranks = FxHashMap<(Option<RoutineId>, Name), Option<usize>>;

/// What the rest of the program shows that matters to one call.
struct Setting<'s, 'a> {
    values: &'s Values<'a>,
    ranks: Ranks,
    has_base_one: bool,
    /// Whether it sets the font or the colours of a monitor.
    styles_monitor: bool,
    shares_names: bool,
}

impl<'a> Checker<'a> {
    pub(super) fn changed_builtins(&mut self, values: &Values<'a>) {
        let has_role = |role| self.has_command(|entry| entry.role == Some(role));
        let has_monitor = self
            .board
            .map_or(has_role(Role::SetsMode), Board::has_monitor);
        let has_style = self.has_command(|entry| entry.change == Some(Change::ChainKeepsSettings));
        let setting = Setting {
            values,
            ranks: self.ranks(),
            has_base_one: self.array_base(values) == Some(1.0),
            styles_monitor: has_monitor && has_style,
            shares_names: has_role(Role::SharesNames),
        };
        for statement in &self.program.statements {
            statement.visit(&mut |node| match node {
                Node::Builtin(call) => self.changed_builtin(call, statement, &setting),
                Node::Expression(expression) => self.test_of_rank(expression, statement, &setting),
                _ => {}
            });
        }
    }

    fn changed_builtin(
        &mut self,
        call: &'a BuiltinCall,
        statement: &Statement,
        setting: &Setting<'_, 'a>,
    ) {
        use Severity::{Error, Warning};
        let entry = self.library.get(call.builtin);
        let first = given(call, 0).and_then(|value| setting.values.of(value));
        let (severity, change) = match (entry.role, entry.change, first) {
            (Some(Role::Chains), ..) if setting.styles_monitor => {
                (Warning, Change::ChainKeepsSettings)
            }
            (Some(Role::Runs), ..) if setting.shares_names && given(call, 0).is_some() => {
                (Warning, Change::RunResetsNameSlots)
            }
            (_, Some(change @ Change::StandardTwister), Some(_)) => (Warning, change),
            (_, Some(change @ Change::CrossingCountsFromBase), _) if setting.has_base_one => {
                (Warning, change)
            }
            (_, Some(change @ Change::StrictIntegers), Some(Known::Number(number)))
                if number.abs() > i64::MAX as f64 =>
            {
                (Error, change)
            }
            (
                _,
                Some(change @ Change::MissingUsbDriveIsError),
                Some(Known::Text(b"C:" | b"c:" | b"C:/" | b"c:/")),
            ) => (Warning, change),
            (_, Some(change @ Change::NoVariableTable), _) => {
                // That Hotline lacks it no longer matters.
                self.notes
                    .retain(|it| it.code != Code::Unsupported || it.span != call.span);
                (Error, change)
            }
            (_, Some(change @ Change::BoundOfMissingDimension), _) => {
                match setting.bound(call, statement) {
                    Some((dimension, Some(rank))) if dimension > rank as f64 => (Error, change),
                    _ => return,
                }
            }
            _ => return,
        };
        self.affected(severity, call.span, change);
    }

    /// Warns of `Bound(a(), 2) = 0`, which asked how many dimensions an array has.
    fn test_of_rank(
        &mut self,
        expression: &'a Expression,
        statement: &'a Statement,
        setting: &Setting<'_, 'a>,
    ) {
        const CHANGE: Change = Change::BoundOfMissingDimension;
        let tested = match (&expression.kind, &statement.kind) {
            (ExpressionKind::Binary(Operator::Compare(_), operands), _)
                if matches!(operands[1].kind, ExpressionKind::Int(0)) =>
            {
                &operands[0]
            }
            (_, StatementKind::If { condition, .. }) if condition.span == expression.span => {
                expression
            }
            _ => return,
        };
        if let ExpressionKind::Builtin(call) = &tested.kind
            && self.library.get(call.builtin).change == Some(CHANGE)
            && let Some((2.0.., None)) = setting.bound(call, statement)
        {
            self.affected(Severity::Warning, call.span, CHANGE);
        }
    }

    fn ranks(&self) -> Ranks {
        let mut ranks = Ranks::default();
        let mut add = |key, rank| {
            let known = ranks.entry(key).or_insert(rank);
            *known = known.filter(|_| *known == rank);
        };
        for (routine, id) in self.program.routines.iter().zip((0..).map(RoutineId)) {
            for parameter in routine.parameters.iter().flatten() {
                add((Some(id), parameter.name), None);
            }
        }
        for statement in &self.program.statements {
            match &statement.kind {
                StatementKind::Declare(storage, declarations) => {
                    let scope = statement.routine.filter(|_| *storage != Storage::Global);
                    for declaration in declarations {
                        let rank = declaration.bounds.as_ref().map(|bounds| bounds.len());
                        add((scope, declaration.name), rank);
                    }
                }
                StatementKind::Redim { arrays, .. } => {
                    for array in arrays {
                        add(
                            (None, array.name),
                            array.indices.as_ref().map(|it| it.len()),
                        );
                    }
                }
                _ => {}
            }
        }
        ranks
    }
}

impl<'a> Setting<'_, 'a> {
    /// Returns the dimension that a call of BOUND asks about, and how many its array is known to have.
    fn bound(&self, call: &'a BuiltinCall, statement: &Statement) -> Option<(f64, Option<usize>)> {
        let [Argument::Variable(array), Argument::Value(dimension, _)] = &call.arguments[..] else {
            return None;
        };
        let rank_in = |scope| self.ranks.get(&(scope, array.name));
        let rank = rank_in(statement.routine)
            .or(rank_in(None))
            .copied()
            .flatten();
        let rank = rank.filter(|_| array.members.is_empty());
        Some((self.values.number(dimension)?, rank))
    }
}
