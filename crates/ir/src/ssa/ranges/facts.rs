//! What is known of each value at one point of a walk down the dominator tree.

use super::floats::Floats;
use super::ints::Ints;
use crate::ssa::graph::Graph;
use crate::ssa::node::{Access, Node, Value};
use crate::{Binary, Condition, Operand, Type, Unary, Width};

/// The values that something may have.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Range {
    Ints(Ints),
    Floats(Floats),
}

impl Range {
    pub fn all(ty: Type) -> Self {
        if ty == Type::Int {
            Self::Ints(Ints::ALL)
        } else {
            Self::Floats(Floats::ALL)
        }
    }

    /// The widest range of the same type.
    pub fn everything(self) -> Self {
        match self {
            Self::Ints(_) => Self::all(Type::Int),
            Self::Floats(_) => Self::all(Type::Float),
        }
    }

    pub fn ints(self) -> Ints {
        if let Self::Ints(ints) = self {
            ints
        } else {
            Ints::ALL
        }
    }

    pub fn floats(self) -> Floats {
        if let Self::Floats(floats) = self {
            floats
        } else {
            Floats::ALL
        }
    }

    /// The only value in the range, if there is just one.
    pub fn single(self) -> Option<Operand> {
        match self {
            Self::Ints(ints) => ints.single().map(Operand::Int),
            Self::Floats(floats) => floats.single().map(Operand::Float),
        }
    }

    pub fn join(self, other: Self) -> Self {
        match self {
            Self::Ints(ints) => Self::Ints(ints.join(other.ints())),
            Self::Floats(floats) => Self::Floats(floats.join(other.floats())),
        }
    }

    pub fn widen(self, more: Self) -> Self {
        match self {
            Self::Ints(ints) => Self::Ints(ints.widen(more.ints())),
            Self::Floats(floats) => Self::Floats(floats.widen(more.floats())),
        }
    }

    fn meet(self, other: Self) -> Option<Self> {
        match self {
            Self::Ints(ints) => ints.meet(other.ints()).map(Self::Ints),
            Self::Floats(floats) => floats.meet(other.floats()).map(Self::Floats),
        }
    }

    /// What the operands can be if `condition` comes out as `holds`, or `None` if it cannot.
    pub fn given(self, condition: Condition, holds: bool, b: Self) -> Option<(Self, Self)> {
        match self {
            Self::Ints(a) => a
                .given(condition, holds, b.ints())
                .map(|(a, b)| (Self::Ints(a), Self::Ints(b))),
            Self::Floats(a) => a
                .given(condition, holds, b.floats())
                .map(|(a, b)| (Self::Floats(a), Self::Floats(b))),
        }
    }
}

/// What is learnt of a value is carried back through at most this many operands.
const MAX_STEPS_BACK: u32 = 3;

#[derive(Default)]
pub struct Facts {
    ranges: Vec<Range>,
    /// The ranges that assumptions have narrowed, as they were before.
    undo: Vec<(Value, Range)>,
}

impl Facts {
    pub fn range(&self, graph: &Graph, value: Value) -> Range {
        let recorded = || {
            self.ranges
                .get(value.index())
                .copied()
                .unwrap_or(Range::all(graph.type_of(value)))
        };
        match graph[value] {
            Node::Int(value) => Range::Ints(Ints::new(value, value)),
            Node::Float(bits) => Range::Floats(Floats::constant(f64::from_bits(bits))),
            Node::Frame => Range::Ints(Ints::new(0, i64::from(graph.span) - 1)),
            // More may have been learnt of the integer since.
            Node::Unary(Unary::IntToFloat, a) => recorded()
                .meet(Range::Floats(Floats::from_ints(self.ints(graph, a))))
                .unwrap_or_else(recorded),
            _ => recorded(),
        }
    }

    pub fn ints(&self, graph: &Graph, value: Value) -> Ints {
        self.range(graph, value).ints()
    }

    pub fn floats(&self, graph: &Graph, value: Value) -> Floats {
        self.range(graph, value).floats()
    }

    pub fn define(&mut self, graph: &Graph, value: Value, range: Range) {
        let new = self.ranges.len() as u32..graph.value_count() as u32;
        self.ranges
            .extend(new.map(|value| Range::all(graph.type_of(Value(value)))));
        self.ranges[value.index()] = range;
    }

    /// Marks the present assumptions, for [`Self::unwind`].
    pub fn mark(&self) -> usize {
        self.undo.len()
    }

    /// Drops the assumptions made since `mark`.
    pub fn unwind(&mut self, mark: usize) {
        for (value, range) in self.undo.drain(mark..).rev() {
            self.ranges[value.index()] = range;
        }
    }

    /// The ranges of `a` and `b` if `condition` comes out as `holds`, or `None` if it cannot.
    fn given(
        &self,
        graph: &Graph,
        condition: Condition,
        holds: bool,
        a: Value,
        b: Value,
    ) -> Option<(Range, Range)> {
        let a = self.range(graph, a);
        a.given(condition, holds, self.range(graph, b))
    }

    /// Whether `test` can come out as `holds`, where any value but zero counts as true.
    pub fn allows(&self, graph: &Graph, test: Value, holds: bool) -> bool {
        let known = self.ints(graph, test);
        let is_in_range = if holds {
            known.single() != Some(0)
        } else {
            known.has(0)
        };
        if !is_in_range {
            return false;
        }
        match graph[test] {
            Node::Compare(condition, a, b) => self.given(graph, condition, holds, a, b).is_some(),
            _ => true,
        }
    }

    /// How `test` comes out, if it can come out only one way.
    pub fn outcome(&self, graph: &Graph, test: Value) -> Option<bool> {
        [true, false]
            .into_iter()
            .find(|&holds| !self.allows(graph, test, !holds))
    }

    /// Narrows ranges on the assumption that `test` comes out as `holds`.
    pub fn assume(&mut self, graph: &Graph, test: Value, holds: bool) {
        let zero = Ints::new(0, 0);
        let range = if holds {
            self.ints(graph, test).without(zero)
        } else {
            Some(zero)
        };
        if let Some(range) = range {
            self.narrow(graph, test, Range::Ints(range), MAX_STEPS_BACK);
        }
        if let Node::Compare(condition, a, b) = graph[test]
            && let Some((a_range, b_range)) = self.given(graph, condition, holds, a, b)
        {
            self.narrow(graph, a, a_range, MAX_STEPS_BACK);
            self.narrow(graph, b, b_range, MAX_STEPS_BACK);
        }
    }

    /// Assumes that `value` is in `range`, and carries that back through up to `steps` operands.
    pub fn narrow(&mut self, graph: &Graph, value: Value, range: Range, steps: u32) {
        let old = self.range(graph, value);
        let Some(new) = old.meet(range).filter(|&new| new != old) else {
            return;
        };
        if let Some(recorded) = self.ranges.get_mut(value.index()) {
            self.undo.push((value, std::mem::replace(recorded, new)));
        }
        if steps > 0
            && let Some((operand, range)) = self.implied(graph, graph[value], new)
        {
            self.narrow(graph, operand, range, steps - 1);
        }
    }

    /// An operand of `node`, and the range that it must be in for the result to be in `range`.
    fn implied(&self, graph: &Graph, node: Node, range: Range) -> Option<(Value, Range)> {
        let ints = range.ints();
        let floats = range.floats();
        Some(match (node, range) {
            (Node::Binary(Binary::Add, a, b), Range::Ints(_)) => {
                let difference = ints.binary(Binary::Subtract, self.ints(graph, b));
                (a, Range::Ints(difference))
            }
            (Node::Unary(Unary::Abs, a), Range::Floats(_)) => {
                let either_sign = Floats {
                    low: -floats.high,
                    negative_zero: true,
                    ..floats
                };
                (a, Range::Floats(either_sign))
            }
            (Node::Unary(Unary::IntToFloat, a), _) if floats.is_small() => {
                (a, Range::Ints(floats.to_ints(|bound| bound as i64)))
            }
            (Node::Unary(Unary::FloatToInt | Unary::RoundToInt, a), _)
                if ints.is_within(-1 << 51, 1 << 51) =>
            {
                let low = ((ints.low - 1) as f64).next_up();
                let high = ((ints.high + 1) as f64).next_down();
                // NaN converts to 0.
                let near = Floats::between(low, high).with_nan(ints.has(0));
                (a, Range::Floats(near))
            }
            _ => return None,
        })
    }

    /// The range of a node's result here.
    pub fn evaluate(&mut self, graph: &Graph, value: Value) -> Range {
        let ints = |value| self.ints(graph, value);
        Range::Ints(match graph[value] {
            Node::Unary(op, a) => return unary(op, self.range(graph, a)),
            Node::Binary(op, a, b) => match self.range(graph, a) {
                Range::Ints(a) => a.binary(op, ints(b)),
                Range::Floats(floats) if op == Binary::Multiply && a == b => {
                    return Range::Floats(floats.square());
                }
                Range::Floats(a) => return Range::Floats(a.binary(op, self.floats(graph, b))),
            },
            Node::Compare(condition, a, b) => {
                let can = |holds| self.given(graph, condition, holds, a, b).is_some();
                let high = can(true);
                let low = !can(false);
                Ints::new((low && high).into(), high.into())
            }
            Node::Select(test, a, b) => return self.selected(graph, test, a, b),
            Node::Confine(a, limit) => match ints(a) {
                within if within.is_within(0, i64::from(graph.span) - 1) => within,
                _ => Ints::new(0, i64::from(limit) - 1),
            },
            Node::Load(Access {
                width: Width::Byte, ..
            }) => Ints::new(0, 255),
            Node::CompareBytes(_) => Ints::new(-1, 1),
            Node::FindBytes(_) => Ints::new(0, 255),
            _ => return Range::all(graph.type_of(value)),
        })
    }

    /// The range of a select. Each side is taken under its own outcome of the test, which is what
    /// bounds a minimum or a maximum.
    fn selected(&mut self, graph: &Graph, test: Value, a: Value, b: Value) -> Range {
        let mut side = |value, holds| {
            let mark = self.mark();
            let possible = self.allows(graph, test, holds);
            self.assume(graph, test, holds);
            let range = self.range(graph, value);
            self.unwind(mark);
            possible.then_some(range)
        };
        let sides = [side(a, true), side(b, false)];
        sides
            .into_iter()
            .flatten()
            .reduce(Range::join)
            .unwrap_or(Range::all(graph.type_of(a)))
    }
}

fn unary(op: Unary, a: Range) -> Range {
    let wrapped = |half: i64| {
        let all = Ints::new(-half, half - 1);
        let fits = a.ints().is_within(all.low, all.high);
        Range::Ints(if fits { a.ints() } else { all })
    };
    match (op, a) {
        (Unary::Negate, Range::Ints(a)) => Range::Ints(a.negate()),
        (Unary::Abs, Range::Ints(a)) => Range::Ints(a.abs()),
        (Unary::Negate, _) => Range::Floats(a.floats().negate()),
        (Unary::Abs, _) => Range::Floats(a.floats().abs()),
        (Unary::Sqrt, _) => Range::Floats(a.floats().sqrt()),
        (Unary::Floor, _) => Range::Floats(a.floats().floor()),
        (Unary::Truncate, _) => Range::Floats(a.floats().truncate()),
        (Unary::IntToFloat, _) => Range::Floats(Floats::from_ints(a.ints())),
        (Unary::FloatToInt | Unary::RoundToInt, _) => {
            Range::Ints(a.floats().to_ints(|bound| match op.fold(bound.into()) {
                Some(Operand::Int(converted)) => converted,
                _ => unreachable!("{op:?} gives an integer"),
            }))
        }
        (Unary::Wrap16, _) => wrapped(1 << 15),
        (Unary::Wrap32, _) => wrapped(1 << 31),
        (Unary::FloatToBits, _) => Range::all(Type::Int),
        (Unary::BitsToFloat, _) => Range::all(Type::Float),
    }
}
