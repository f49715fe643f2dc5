//! Tests operators, literals, names and the limits on an expression's depth.

use crate::outline::{Outline, expect, outline, prepare, vocabulary};
use hotline_syntax::{Node, Span, limits};

#[test]
fn operators_bind_as_on_the_board() {
    expect(&[
        ("? 2 ^ 3 ^ 2", "print Power[Power[2, 3], 2]"),
        ("? -x ^ +2", "print Power[Negate[x], 2]"),
        ("? Not a = b", "print Equal[Not[a], b]"),
        ("? 1 Or 2 And 3", "print And[Or[1, 2], 3]"),
        ("? 1 = 2 <> 3", "print Equal[1, NotEqual[2, 3]]"),
        (
            "? 1 << 2 + 3 Mod 4 > 5",
            "print Greater[ShiftLeft[1, Add[2, Mod[3, 4]]], 5]",
        ),
        (
            "? a => b; a =< b",
            "print GreaterOrEqual[a, b], LessOrEqual[a, b]",
        ),
    ]);
}

#[test]
fn literals() {
    expect(&[
        (
            "? 007; 1.; .5; 25e-1; 1E3; 1e",
            "print 7, 1.0, 0.5, 2.5, 1000.0, 1.0",
        ),
        (
            "? &HfF; &O17; &B102; &H; 18446744073709551617",
            "print 255, 15, 2, 2, 0, 1",
        ),
        ("? &Q1", "!Type prefix"),
        ("? 1.2.3", "print 12.3"),
        ("? \"a:'b\"\"open ", "print 'a:\\'b', 'open '"),
        (&format!("? \"{}\"", "x".repeat(256)), "!String too long"),
    ]);
}

#[test]
fn a_function_keyword_is_reserved_only_before_a_bracket() {
    expect(&[
        (
            "len = max + line + Len (a$)",
            "len := Add[Add[max, line], LEN[a$]]",
        ),
        (
            "? Rnd; Rnd(); Rnd(1); Pi; pie",
            "print RND[], RND[_], RND[1], PI[], pie",
        ),
        ("? Sin(1)", "!SIN is not supported"),
        ("Dim pi", "!Variable name: PI is a keyword"),
    ]);
}

#[test]
fn the_programs_own_names_hide_functions() {
    expect(&[
        ("? extra(1)", "print EXTRA[1]"),
        (
            "? extra(1) : Function Extra(a) : End Function",
            "print call Extra[1] | skip 3 | EndFunction",
        ),
        (
            "Dim map(2) : map(1) = map(0)",
            "Global map(2) | map(1) := map(0)",
        ),
    ]);
}

#[test]
fn choice_eval_and_call() {
    expect(&[
        (
            "? Choice(a, 1, 2); Eval(a$); Call(a$, b, (c))",
            "print choice[a, 1, 2], eval[a$], call a$[&b, c]",
        ),
        ("? Choice(1, 2)", "!Invalid syntax"),
    ]);
}

#[test]
fn dotted_names_are_also_members_in_a_program_with_a_type() {
    expect(&[
        ("? a.b(1)", "print a.b(1)"),
        (
            "Type t : n As Integer : End Type : ? a.b(1).pos",
            "skip 1 | print a.b(1)/pos or a/b(1)/pos",
        ),
    ]);
}

#[test]
fn depth_is_limited() {
    let nested = |open: &str, count| format!("x = {}1{}", open.repeat(count), ")".repeat(count));
    assert_eq!(outline(nested("(", limits::MAX_NESTING)), "x := 1");
    assert!(outline(nested("Instr(a$,", limits::MAX_NESTING)).starts_with("x := INSTR"));
    let dotted = format!("Type t : n As Integer : End Type\n{}", nested("a.b(", 50));
    let unary = format!("x = {}1", "-".repeat(9999));
    let chain = format!("x = 1{}", "+1".repeat(9999));
    for text in [
        nested("(", 9999),
        nested("a(", 9999),
        nested("1+2*3^Max(", 9999),
        dotted,
        unary,
        chain,
    ] {
        assert!(outline(text).contains("!Expression is too complex"));
    }
}

#[test]
fn text_for_eval_gets_the_callers_span() {
    let program = prepare("Function F(a) : End Function");
    let at = Span { start: 3, end: 4 };
    let expression = program
        .parse_expression(b"10 + f(Len(a$))", at, &vocabulary())
        .unwrap();
    assert_eq!(
        Outline(&program).expression(&expression),
        "Add[10, call F[LEN[a$]]]"
    );
    let mut spans = Vec::new();
    expression.visit(&mut |node| {
        if let Node::Expression(part) = node {
            spans.push(part.span);
        }
    });
    assert_eq!(spans, [at; 5]);
    let empty = program.parse_expression(b"", at, &vocabulary());
    assert_eq!(empty.unwrap_err().message, "Invalid syntax");
}
