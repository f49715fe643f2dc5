//! Checks the intervals against the operators themselves, on every pair of some edge cases.

use super::facts::{Facts, Range};
use super::floats::Floats;
use super::ints::Ints;
use crate::Binary::{
    Add, And, Divide, Multiply, Or, Remainder, ShiftLeft, ShiftRightLogical, ShiftRightSigned,
    Subtract, Xor,
};
use crate::Condition::{Below, Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
use crate::Unary::{
    Abs, FloatToInt, Floor, IntToFloat, Negate, RoundToInt, Sqrt, Truncate, Wrap16, Wrap32,
};
use crate::ssa::graph::Graph;
use crate::ssa::node::Node;
use crate::{Operand, Type};

const INTS: [i64; 9] = [
    i64::MIN,
    -(1 << 53) - 1,
    -3,
    -1,
    0,
    1,
    63,
    1 << 32,
    i64::MAX,
];
const FLOATS: [f64; 11] = [
    -f64::INFINITY,
    -2.0,
    -0.5,
    -0.0,
    0.0,
    5e-324,
    0.5,
    1.0,
    1e300,
    f64::INFINITY,
    f64::NAN,
];

fn only(value: Operand) -> Range {
    match value {
        Operand::Float(value) => Range::Floats(Floats::constant(value)),
        Operand::Int(value) => Range::Ints(Ints::new(value, value)),
        Operand::Reg(_) => unreachable!(),
    }
}

fn covers(range: Range, value: Operand) -> bool {
    if matches!(value, Operand::Float(value) if value.is_nan()) {
        range.floats().nan
    } else {
        range.join(only(value)) == range
    }
}

/// Ranges between two samples, each with every sample that it covers.
fn cases(ty: Type) -> Vec<(Range, Vec<Operand>)> {
    let samples = if ty == Type::Int {
        INTS.map(Operand::Int).to_vec()
    } else {
        FLOATS.map(Operand::Float).to_vec()
    };
    let mut cases = Vec::new();
    for (index, &high) in samples.iter().enumerate() {
        for &low in &samples[..=index] {
            let range = match (only(low), high) {
                (Range::Floats(floats), Operand::Float(high)) if high.is_nan() => {
                    Range::Floats(floats.with_nan(true))
                }
                (low, high) => low.join(only(high)),
            };
            let mut covered = samples.clone();
            covered.retain(|&sample| covers(range, sample));
            cases.push((range, covered));
        }
    }
    cases
}

/// Every pair of an item of `a` and an item of `b`.
fn pairs<'a, A, B>(a: &'a [A], b: &'a [B]) -> impl Iterator<Item = (&'a A, &'a B)> {
    a.iter().flat_map(move |a| b.iter().map(move |b| (a, b)))
}

#[test]
fn ranges_cover_every_result() {
    for ty in [Type::Int, Type::Float] {
        let mut graph = Graph::new(Vec::new(), 1 << 16);
        let mut facts = Facts::default();
        let cases = cases(ty);
        let x = graph.add(Node::Parameter(ty));
        let y = graph.add(Node::Parameter(ty));
        let unary = [
            Negate, Abs, Sqrt, Floor, Truncate, IntToFloat, FloatToInt, RoundToInt, Wrap16, Wrap32,
        ];
        let binary = [
            Add,
            Subtract,
            Multiply,
            Divide,
            Remainder,
            And,
            Or,
            Xor,
            ShiftLeft,
            ShiftRightLogical,
            ShiftRightSigned,
        ];
        let unary = unary.map(|op| (op, graph.add(Node::Unary(op, x))));
        let binary = binary.map(|op| (op, graph.add(Node::Binary(op, x, y))));
        for (a_range, all_a) in &cases {
            facts.define(&graph, x, *a_range);
            for (&(op, node), &a) in pairs(&unary, all_a) {
                if let Some(result) = op.fold(a) {
                    let range = facts.evaluate(&graph, node);
                    assert!(
                        covers(range, result),
                        "{op:?} of {a_range:?} gives {result}"
                    );
                }
            }
            for ((b_range, all_b), &(op, node)) in pairs(&cases, &binary) {
                facts.define(&graph, y, *b_range);
                let results: Vec<_> = pairs(all_a, all_b)
                    .filter_map(|(&a, &b)| op.fold(a, b))
                    .collect();
                if results.is_empty() {
                    continue;
                }
                let range = facts.evaluate(&graph, node);
                for result in results {
                    assert!(
                        covers(range, result),
                        "{op:?} of {a_range:?} and {b_range:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_comparison_rules_out_only_what_it_must() {
    for cases in [Type::Int, Type::Float].map(cases) {
        for ((a_range, all_a), (b_range, all_b)) in pairs(&cases, &cases) {
            for condition in [
                Equal,
                NotEqual,
                Less,
                LessOrEqual,
                Greater,
                GreaterOrEqual,
                Below,
            ] {
                let given = [false, true].map(|holds| a_range.given(condition, holds, *b_range));
                for (&a, &b) in pairs(all_a, all_b) {
                    let Some(holds) = condition.fold(a, b) else {
                        continue;
                    };
                    let fits = given[usize::from(holds)]
                        .is_some_and(|ranges| covers(ranges.0, a) && covers(ranges.1, b));
                    assert!(fits, "{a} {condition:?} {b} in {a_range:?} and {b_range:?}");
                }
            }
        }
    }
}
