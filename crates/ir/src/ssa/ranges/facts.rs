//! What is known of each value at one point of a walk down the dominator tree.

use super::floats::Floats;
use super::ints::Ints;
use crate::ssa::{Access, Graph, Node, Value};
use crate::{Binary, Condition, Operand, Type, Unary, Width};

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

    pub fn everything(self) -> Self {
        Self::all(if matches!(self, Self::Ints(_)) {
            Type::Int
        } else {
            Type::Float
        })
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

/// How far back through its operands what is learnt of a value is carried.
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

    pub fn mark(&self) -> usize {
        self.undo.len()
    }

    /// Drops the assumptions made since `mark`.
    pub fn unwind(&mut self, mark: usize) {
        self.undo
            .drain(mark..)
            .rev()
            .for_each(|(value, range)| self.ranges[value.index()] = range);
    }

    /// Whether `test` can be not zero, or without `holds` whether it can be zero.
    pub fn allows(&self, graph: &Graph, test: Value, holds: bool) -> bool {
        let known = self.ints(graph, test);
        (if holds {
            known.single() != Some(0)
        } else {
            known.has(0)
        }) && match graph[test] {
            Node::Compare(condition, a, b) => self
                .range(graph, a)
                .given(condition, holds, self.range(graph, b))
                .is_some(),
            _ => true,
        }
    }

    pub fn outcome(&self, graph: &Graph, test: Value) -> Option<bool> {
        [true, false]
            .into_iter()
            .find(|&holds| !self.allows(graph, test, !holds))
    }

    pub fn assume(&mut self, graph: &Graph, test: Value, holds: bool) {
        let zero = Ints::new(0, 0);
        if let Some(range) = if holds {
            self.ints(graph, test).without(zero)
        } else {
            Some(zero)
        } {
            self.narrow(graph, test, Range::Ints(range), MAX_STEPS_BACK);
        }
        if let Node::Compare(condition, a, b) = graph[test]
            && let Some(ranges) = self
                .range(graph, a)
                .given(condition, holds, self.range(graph, b))
        {
            self.narrow(graph, a, ranges.0, MAX_STEPS_BACK);
            self.narrow(graph, b, ranges.1, MAX_STEPS_BACK);
        }
    }

    pub fn narrow(&mut self, graph: &Graph, value: Value, range: Range, steps: u32) {
        let old = self.range(graph, value);
        let Some(new) = old.meet(range).filter(|&new| new != old) else {
            return;
        };
        if let Some(recorded) = self.ranges.get_mut(value.index()) {
            self.undo.push((value, std::mem::replace(recorded, new)));
        }
        if let Some((operand, range)) = self.implied(graph, graph[value], new).filter(|_| steps > 0)
        {
            self.narrow(graph, operand, range, steps - 1);
        }
    }

    /// What it says of an operand that a node's result is in `range`.
    fn implied(&self, graph: &Graph, node: Node, range: Range) -> Option<(Value, Range)> {
        let ints = range.ints();
        let floats = range.floats();
        Some(match (node, range) {
            (Node::Binary(Binary::Add, a, b), Range::Ints(_)) => (
                a,
                Range::Ints(ints.binary(Binary::Subtract, self.ints(graph, b))),
            ),
            (Node::Unary(Unary::Abs, a), Range::Floats(_)) => (
                a,
                Range::Floats(Floats {
                    low: -floats.high,
                    negative_zero: true,
                    ..floats
                }),
            ),
            (Node::Unary(Unary::IntToFloat, a), _) if floats.is_small() => {
                (a, Range::Ints(floats.to_ints(|bound| bound as i64)))
            }
            (Node::Unary(Unary::FloatToInt | Unary::RoundToInt, a), _)
                if ints.is_within(-1 << 51, 1 << 51) =>
            {
                let near = Floats::between(
                    ((ints.low - 1) as f64).next_up(),
                    ((ints.high + 1) as f64).next_down(),
                );
                (
                    a,
                    Range::Floats(Floats {
                        nan: ints.has(0),
                        ..near
                    }),
                )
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
                let can = |holds| {
                    self.range(graph, a)
                        .given(condition, holds, self.range(graph, b))
                        .is_some()
                };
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

    /// Each side under its own outcome of the test, which bounds a minimum or a maximum.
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
        Range::Ints(if a.ints().is_within(-half, half - 1) {
            a.ints()
        } else {
            Ints::new(-half, half - 1)
        })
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
