//! Tests that passing each limit gives the same clear error in every tier.

use crate::support::{TIERS, Workspace};

#[track_caller]
fn assert_refused(cases: &[(&str, &str)]) {
    let workspace = Workspace::new();
    for (program, message) in cases {
        for tier in TIERS {
            let result = workspace.run(program, tier, "");
            assert!(
                result.status == Some(1) && result.errors.contains(message),
                "{message} {tier:?}: {result:?}"
            );
        }
    }
}

#[test]
fn endless_recursion() {
    assert_refused(&[
        ("A\nSub A : A : End Sub", "Too many nested SUB/FUN"),
        (
            "Print F$(\"a\")\nFunction F$(s$) : F$ = UCase$(F$(s$ + \"\")) : End Function",
            "Too many nested SUB/FUN",
        ),
        (
            "Print F(1)\nFunction F(n) : F = Call(\"F\", n) : End Function",
            "Too many nested SUB/FUN",
        ),
        ("again: GoSub again", "Too many nested GOSUB"),
        (
            "a$ = \"Eval(a$)\" : Print Eval(a$)",
            "Too many nested EVAL or EXECUTE",
        ),
        ("#Include \"main.bas\"", "includes itself"),
    ]);
}

#[test]
fn memory() {
    assert_refused(&[
        ("Dim a(30000, 30000, 30000)", "Not enough memory"),
        ("Dim a$(30000, 3000)", "Not enough memory"),
        (
            "A\nSub A : Local b(30000) : A : End Sub",
            "Not enough memory",
        ),
        ("a$ = \"x\" : Do : a$ = a$ + a$ : Loop", "String too long"),
    ]);
}

#[test]
fn nesting() {
    let loops: String = (0..129)
        .map(|number| format!("For i{number} = 1 To 1\n"))
        .collect();
    assert_refused(&[
        (
            &format!("Print {}1{}", "(".repeat(5000), ")".repeat(5000)),
            "levels of nesting",
        ),
        (
            &format!("Print {}1", "1+".repeat(5000)),
            "operators in a chain",
        ),
        (
            &(loops + &"Next\n".repeat(129)),
            "Too many nested FOR loops",
        ),
    ]);
}

#[test]
fn recursion_reaches_the_stated_depth() {
    let program = "Print F(9999)\nFunction F(n)\nIf n Then F = 1 + F(n - 1)\nEnd Function";
    for tier in TIERS {
        assert_eq!(Workspace::new().output(program, tier), " 9999\n");
    }
}
