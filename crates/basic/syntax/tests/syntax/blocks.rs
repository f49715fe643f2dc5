//! Tests how blocks are paired with their ends, and where their jumps go.

use crate::outline::{expect, outline, prepare};
use hotline_syntax::{Cause, StatementId, StatementKind};

#[test]
fn one_line_ifs_are_flattened() {
    expect(&[
        (
            "If a Then End : End\nEnd",
            "if a else 3 | END[] | END[] | END[]",
        ),
        (
            "If a Then End Else End : End",
            "if a else 3 | ~END[] | ~skip 4 | END[] | END[]",
        ),
        (
            "1 If a Then 1 Else 1",
            "if a else 3 | ~goto 0 | ~skip 4 | ~goto 0",
        ),
        (
            "x: If a GoTo x\nIf a Then GoTo x",
            "if a else 2 | ~goto 0 | if a else 4 | goto 0",
        ),
        (
            "If a Then If b Then End Else End",
            "if a else 5 | if b else 4 | ~END[] | ~skip 5 | END[]",
        ),
        (
            "If a Then End Else If b Then End",
            "if a else 3 | ~END[] | ~skip 5 | if b else 5 | END[]",
        ),
        ("If a End", "!IF without THEN"),
    ]);
    let program = prepare("If a Then End Else End : End");
    assert_eq!(program.after_failure(StatementId(0)), StatementId(4));
    let nested = prepare("If a Then ".repeat(20_000) + "End");
    assert_eq!(nested.statements.len(), 20_002);
}

#[test]
fn block_ifs() {
    expect(&[
        (
            "If a Then\nElse If b Then\nElse\nEnd If",
            "if a else 2 | skip 5 | ~if b else 4 | skip 5 | Nothing",
        ),
        (
            "If a Then\nIf + Then\nEndIf\nEndIf",
            "if a else 4 | !Invalid syntax | Nothing | Nothing",
        ),
        (
            "If a Then\nElseIf b Then End\nEndIf",
            "if a else 2 | skip 4 | ~!Unexpected text | Nothing",
        ),
        ("If a Then ' open", "if Not[a] else 2 | ~!No matching ENDIF"),
    ]);
}

#[test]
fn select_case() {
    expect(&[
        (
            "Select Case x\nCase 1, -2 To 3\nCase Is > 1 + 2 And y, < 0\nCase Else\nCase 9\nEnd Select",
            "select 1>2, Negate[2]..3>2, is[Add[1, 2], y]>3, is[0]>3 else 4 | skip 6 | skip 6 | skip 6 | skip 6 | Nothing",
        ),
        (
            "Select Case x : Case 1, * : End Select",
            "select 1>2, !Invalid syntax>2 else 3 | skip 3 | Nothing",
        ),
        (
            "Select Case x : Case 1",
            "select 1>3 else 1 | ~!No matching END SELECT | !No matching END SELECT",
        ),
    ]);
}

#[test]
fn a_for_finds_its_next_by_name_or_by_nesting() {
    let outline = |text: &str| outline(text.replace("..", "= 1 To 2"));
    for (text, expected) in [
        (
            "For a .. : For b .. : Next other : Next",
            "for L0 exit 4 | for L1 exit 3 | next L1 | next L0",
        ),
        (
            "For a .. : For b .. : Next a, b",
            "for L0 exit 3 | for L1 exit 3 | next L1, L0",
        ),
        (
            "For a .. : For a .. : Next a",
            "for L0 exit 3 L1 | for L1 exit 3 L0 | next L1, L0",
        ),
        (
            "For a ..\nIf x Then Next a\nNext",
            "for L0 exit 4 | if x else 3 | next | next L0",
        ),
        (
            "If x Then For a .. : Next",
            "if x else 3 | for L0 exit 3 | next L0",
        ),
        (
            "For a .. : For b : Next : Next",
            "for L0 exit 4 | !FOR with misplaced = or TO | next | next L0",
        ),
        (
            "For a .. : For b .. : Next",
            "a := 1 | ~!No matching NEXT | for L0 exit 4 | next L0",
        ),
    ] {
        assert_eq!(outline(text), expected);
    }
}

#[test]
fn do_loops() {
    expect(&[
        ("Do Until a : Loop", "do exit 2 until a | loop 1 until a"),
        ("Do : Loop While a", "do exit 2 | loop 1 while a"),
        ("While a\nWend", "do exit 2 while a | loop 1 while a"),
        (
            "Do While a : Loop Until b",
            "!LOOP has an UNTIL test | !LOOP has an UNTIL test",
        ),
        (
            "Loop : Do",
            "!LOOP without a matching DO | !No matching LOOP",
        ),
    ]);
}

#[test]
fn exit_and_continue_bind_to_the_enclosing_loop() {
    expect(&[
        (
            "Do : For i = 1 To 2 : Exit : Exit For : Continue For : Continue Do : Next : Loop",
            "do exit 8 | for L0 exit 7 | skip 8 L0 | skip 7 L0 | skip 6 | skip 7 L0 | next L0 | loop 1",
        ),
        (
            "Exit For : Continue Do",
            "!No FOR loop is in effect | !No DO loop is in effect",
        ),
    ]);
}

#[test]
fn an_error_in_a_block_has_its_cause() {
    for (text, expected) in [
        ("For i = 1 To 2", Cause::MissingNext),
        ("Exit For", Cause::OutsideLoop),
        ("Continue Do", Cause::OutsideLoop),
        ("If a Then Sub S", Cause::InvalidHeading),
        ("Loop", Cause::Block),
    ] {
        let program = prepare(text);
        let cause = program
            .statements
            .iter()
            .find_map(|statement| match &statement.kind {
                StatementKind::Invalid(error) => Some(error.cause),
                _ => None,
            });
        assert_eq!(cause, Some(expected), "for {text:?}");
    }
}

#[test]
fn a_routine_has_its_own_blocks() {
    let text = "For i = 1 To 2\nSub S\nFor i = 1 To 2 : Next i\nIf a Then x = 1 : End Sub\nEnd Sub\nNext i";
    let program = prepare(text);
    let routine = &program.routines[0];
    assert_eq!(routine.body, StatementId(2));
    assert_eq!(routine.end, StatementId(7));
    assert_eq!(routine.loop_count, 1);
    assert!(outline(text).starts_with("for L1 exit 9 | skip 8 | for L0 exit 4 |"));
    let owners: Vec<_> = program
        .statements
        .iter()
        .map(|statement| statement.routine.is_some())
        .collect();
    assert_eq!(
        owners,
        [
            false, false, true, true, true, true, true, true, false, false
        ]
    );
}

#[test]
fn a_routine_without_an_end_stops_at_the_next() {
    let failure = "!No matching END declaration";
    assert_eq!(
        outline("Sub A\nSub B\nEnd Sub"),
        format!("{failure} | ~{failure} | skip 4 | Return")
    );
}
