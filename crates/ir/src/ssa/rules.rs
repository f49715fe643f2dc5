//! Algebra that needs to know only a node and its operands' nodes.

use super::graph::Graph;
use super::node::{Node, Value};
use crate::Binary::{
    Add, And, Divide, Multiply, Or, Remainder, ShiftLeft, ShiftRightLogical, ShiftRightSigned,
    Subtract, Xor,
};
use crate::Condition::{self, Below, Equal, Greater, Less, NotEqual};
use crate::{Binary, Type, Unary};

/// The simplest node for the same value. `Node::Same` says that it exists already.
pub fn simplest(graph: &mut Graph, mut node: Node) -> Node {
    while let Some(simpler) = simpler(graph, node) {
        node = simpler;
    }
    node
}

fn simpler(graph: &mut Graph, node: Node) -> Option<Node> {
    match node {
        Node::Unary(op, a) => unary(graph, op, a),
        Node::Binary(op, a, b) => binary(graph, op, a, b),
        Node::Compare(condition, a, b) => compare(graph, condition, a, b),
        Node::Select(test, a, b) => select(graph, test, a, b),
        _ => None,
    }
}

fn unary(graph: &mut Graph, op: Unary, a: Value) -> Option<Node> {
    if let Some(a) = graph.constant(a) {
        return graph.add_constant(op.fold(a)?).map(Node::Same);
    }
    let Node::Unary(inner, b) = graph[a] else {
        return None;
    };
    match (op, inner) {
        (Unary::FloatToBits, Unary::BitsToFloat)
        | (Unary::BitsToFloat, Unary::FloatToBits)
        | (Unary::Negate, Unary::Negate) => Some(Node::Same(b)),
        (Unary::FloatToInt | Unary::RoundToInt, Unary::Truncate) => {
            Some(Node::Unary(Unary::FloatToInt, b))
        }
        _ => None,
    }
}

fn binary(graph: &mut Graph, op: Binary, a: Value, b: Value) -> Option<Node> {
    let commutes = matches!(op, Add | Multiply | And | Or | Xor);
    match (graph.constant(a), graph.constant(b), graph[b]) {
        (Some(a), Some(b), _) => graph.add_constant(op.fold(a, b)?).map(Node::Same),
        (Some(_), None, _) if commutes => Some(Node::Binary(op, b, a)),
        (_, _, Node::Int(constant)) => with_int(graph, op, a, constant),
        (_, _, Node::Float(bits)) => with_float(graph, op, a, f64::from_bits(bits)),
        _ if a != b || graph.type_of(a) == Type::Float => None,
        _ if matches!(op, And | Or) => Some(Node::Same(a)),
        _ => matches!(op, Subtract | Xor).then(|| Node::Same(graph.int(0))),
    }
}

fn with_int(graph: &mut Graph, op: Binary, a: Value, b: i64) -> Option<Node> {
    Some(match (op, b) {
        (Add | Subtract | Or | Xor | ShiftLeft | ShiftRightLogical | ShiftRightSigned, 0)
        | (Multiply | Divide, 1)
        | (And, -1) => Node::Same(a),
        (Multiply | Divide | And, 0) | (Remainder, -1..=1) => Node::Same(graph.int(0)),
        (Multiply | Divide, -1) => Node::Unary(Unary::Negate, a),
        (Subtract, _) => Node::Binary(Add, a, graph.int(b.wrapping_neg())),
        (Multiply, _) if b.count_ones() == 1 => {
            Node::Binary(ShiftLeft, a, graph.int(b.trailing_zeros().into()))
        }
        (Xor, 1) if graph.is_boolean(a) => Node::Compare(Equal, a, graph.int(0)),
        (Add | Multiply | And | Or | Xor, _) => {
            let Node::Binary(inner, rest, other) = graph[a] else {
                return None;
            };
            if inner != op {
                return None;
            }
            let both = op.fold(graph.constant(other)?, b.into())?;
            Node::Binary(op, rest, graph.add_constant(both)?)
        }
        _ => return None,
    })
}

fn with_float(graph: &mut Graph, op: Binary, a: Value, b: f64) -> Option<Node> {
    let is_power_of_two = b.is_normal() && b.to_bits().trailing_zeros() >= f64::MANTISSA_DIGITS - 1;
    match op {
        Multiply | Divide if b == 1.0 => Some(Node::Same(a)),
        Multiply if b == 2.0 => Some(Node::Binary(Add, a, a)),
        Subtract if b.to_bits() == 0 => Some(Node::Same(a)),
        Divide if is_power_of_two && b.recip().is_normal() => {
            Some(Node::Binary(Multiply, a, graph.float(b.recip())))
        }
        _ => None,
    }
}

fn compare(graph: &mut Graph, condition: Condition, a: Value, b: Value) -> Option<Node> {
    if a == b && graph.type_of(a) == Type::Int {
        let holds = condition.fold(0.into(), 0.into())?;
        return Some(Node::Same(graph.int(holds.into())));
    }
    let Some(constant) = graph.constant(b) else {
        // A constant belongs on the right.
        return match graph.constant(a) {
            Some(_) => Some(Node::Compare(condition.mirrored()?, b, a)),
            None => None,
        };
    };
    let outcome = |value| condition.fold(graph.constant(value)?, constant);
    if let Some(holds) = outcome(a) {
        return Some(Node::Same(graph.int(holds.into())));
    }
    // If `a` is one of two constants, the outcome follows from the test that picks between them.
    let (test, if_true, if_false) = match graph[a] {
        Node::Compare(inner, x, y) if (condition, graph[b]) == (Equal, Node::Int(0)) => {
            return Some(Node::Compare(inner.negated(graph.type_of(x))?, x, y));
        }
        Node::Binary(Subtract, after, before) if graph[b] == Node::Int(0) && condition != Below => {
            // `(x > y) - (x < y)` compares with zero as `x` does with `y`.
            let Node::Compare(Greater, x, y) = graph[after] else {
                return None;
            };
            let is_sign =
                graph[before] == Node::Compare(Less, x, y) && graph.type_of(x) == Type::Int;
            return is_sign.then_some(Node::Compare(condition, x, y));
        }
        Node::Select(test, x, y) => (test, outcome(x)?, outcome(y)?),
        _ if graph.is_boolean(a) => (
            a,
            condition.fold(1.into(), constant)?,
            condition.fold(0.into(), constant)?,
        ),
        _ => return None,
    };
    let simpler = match (if_true, if_false) {
        (true, false) if graph.is_boolean(test) => Node::Same(test),
        (true, false) => Node::Compare(NotEqual, test, graph.int(0)),
        (false, true) => Node::Compare(Equal, test, graph.int(0)),
        (always, _) => Node::Same(graph.int(always.into())),
    };
    (simpler != Node::Compare(condition, a, b)).then_some(simpler)
}

fn select(graph: &mut Graph, test: Value, a: Value, b: Value) -> Option<Node> {
    if let Some((test, negated)) = simpler_test(graph, test) {
        return Some(if negated {
            Node::Select(test, b, a)
        } else {
            Node::Select(test, a, b)
        });
    }
    match (graph[test], graph[a], graph[b]) {
        (Node::Int(test), ..) => Some(Node::Same(if test != 0 { a } else { b })),
        (_, Node::Int(1), Node::Int(0)) if graph.is_boolean(test) => Some(Node::Same(test)),
        _ => (a == b).then_some(Node::Same(a)),
    }
}

/// A simpler value to test against zero in place of `test`, and whether that negates the outcome.
pub fn simpler_test(graph: &Graph, test: Value) -> Option<(Value, bool)> {
    match graph[test] {
        Node::Compare(condition @ (Equal | NotEqual), a, b) if graph[b] == Node::Int(0) => {
            Some((a, condition == Equal))
        }
        Node::Unary(Unary::Negate, a) => Some((a, false)),
        _ => None,
    }
}
