//! Tests the language of firmware 7.00 where a case cannot: in `check`, at the prompt, and under
//! other versions.

use crate::firmware::{at_prompt, findings};
use crate::support::Workspace;

const ADDITIONS: &str = "Option Base 1
Const ROWS = 1
Dim a%(2), b%(2), row(3, ROWS)
b%() = a%()
a%() = Pair(1)
ReDim b%(1)
Function Pair(n%) As Integer(2)
  Pair(1) = n% : Math Set 2, Pair()
End Function";

#[test]
fn check_names_each_addition_for_an_older_version_only() {
    let named = |severity| {
        [
            (3, "A dimension of one element"),
            (4, "Assignment of a whole array"),
            (5, "Assignment of a whole array"),
            (6, "A dimension of one element"),
            (7, "A FUNCTION that returns an array"),
        ]
        .map(|(line, what)| format!("{line} {severity}: {what} needs firmware 7.00"))
    };
    assert_eq!(findings(ADDITIONS, &[]), named("warning"));
    assert_eq!(findings(ADDITIONS, &["--firmware", "6.03"]), named("error"));
    assert_eq!(findings(ADDITIONS, &["--firmware", "7"]), [""; 0]);
}

#[test]
fn check_knows_a_commands_name_for_a_variable() {
    let program = "next = 1 : loop = 2 : let = 3 : cls = 4";
    assert_eq!(findings(program, &["--firmware", "7"]), [""; 0]);
    let older = findings(program, &[]).join("\n");
    assert!(older.contains("A variable named NEXT needs firmware 7.00"));
    for word in ["LOOP", "LET", "CLS"] {
        assert!(older.contains(&format!("{word} is a command")), "{older}");
    }
}

#[test]
fn check_finds_misused_arrays() {
    let program = "Dim a%(2)\na%() = 0\nPrint Row(1)\nFunction Row(n) As Integer(2)\nEnd Function";
    let expected = [
        "2 warning: Expected an array",
        "3 error: Array function is only valid in an array assignment",
    ];
    assert_eq!(findings(program, &["--firmware", "7"]), expected);
}

#[test]
fn firmware_6_00_has_none_of_the_additions() {
    let workspace = Workspace::new();
    for program in ["Dim a(0)", "Dim a(1), b(1) : b() = a()"] {
        let result = workspace.run(program, &["--firmware", "6.00"], "");
        assert!(result.errors.contains("Dimensions"), "{result:?}");
    }
}

#[test]
fn the_prompt_refuses_a_line_as_a_program_is_refused() {
    let result = at_prompt("Print 1 : /* one\nPrint 2\nPrint MM.ErrLine\n", "7");
    assert!(result.errors.contains("must be at the start of a line"));
    assert_eq!(result.output.replace('\r', ""), " 2\n 0\n");
}

#[test]
fn a_member_of_one_element_runs_without_the_flag_and_check_names_it() {
    let program = "Type t\nv(0) As Integer\nEnd Type\nDim p As t\np.v(0) = 7\nPrint p.v(0)";
    let result = Workspace::new().run(program, &[], "");
    assert_eq!(result.output.trim(), "7");
    let expected = ["1 warning: A dimension of one element needs firmware 7.00"];
    assert_eq!(findings(program, &[]), expected);
}
