//! Checks the intervals against the operators themselves, on every pair of some awkward numbers.

use super::facts::{Facts, Range};
use super::floats::Floats;
use super::ints::Ints;
use crate::ssa::{Graph, Node};
use crate::{Binary::*, Condition::*, Operand, Type, Unary::*};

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
    let ranges = (0..samples.len()).flat_map(|high| (0..=high).map(move |low| (low, high)));
    let ranges = ranges.map(|(low, high)| match (only(samples[low]), samples[high]) {
        (Range::Floats(floats), Operand::Float(high)) if high.is_nan() => Range::Floats(Floats {
            nan: true,
            ..floats
        }),
        (low, high) => low.join(only(high)),
    });
    ranges
        .map(|range| {
            (
                range,
                samples
                    .iter()
                    .copied()
                    .filter(|&sample| covers(range, sample))
                    .collect(),
            )
        })
        .collect()
}

#[test]
fn ranges_cover_every_result() {
    for ty in [Type::Int, Type::Float] {
        let mut graph = Graph::new(Vec::new(), 1 << 16);
        let mut facts = Facts::default();
        let cases = cases(ty);
        let [x, y] = [(); 2].map(|()| graph.add(Node::Parameter(ty)));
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
            for (op, node, result) in unary.iter().flat_map(|&(op, node)| {
                all_a
                    .iter()
                    .filter_map(move |&a| Some((op, node, op.fold(a)?)))
            }) {
                assert!(
                    covers(facts.evaluate(&graph, node), result),
                    "{op:?} of {a_range:?} gives {result}"
                );
            }
            for ((b_range, all_b), &(op, node)) in cases
                .iter()
                .flat_map(|case| binary.iter().map(move |op| (case, op)))
            {
                facts.define(&graph, y, *b_range);
                let mut results = all_a
                    .iter()
                    .flat_map(|&a| all_b.iter().filter_map(move |&b| op.fold(a, b)))
                    .peekable();
                let range = results
                    .peek()
                    .is_some()
                    .then(|| facts.evaluate(&graph, node));
                assert!(
                    results.all(|result| covers(range.unwrap(), result)),
                    "{op:?} of {a_range:?} and {b_range:?}"
                );
            }
        }
    }
}

#[test]
fn a_comparison_rules_out_only_what_it_must() {
    for cases in [Type::Int, Type::Float].map(cases) {
        for ((a_range, all_a), (b_range, all_b)) in
            cases.iter().flat_map(|a| cases.iter().map(move |b| (a, b)))
        {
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
                for (a, b) in all_a
                    .iter()
                    .flat_map(|&a| all_b.iter().map(move |&b| (a, b)))
                {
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
