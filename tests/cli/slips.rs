//! The slips that the firmware forgives run as on the board, and `check` warns of each.

use crate::support::{Workspace, finish};

#[test]
fn check_warns_of_each_slip() {
    let workspace = Workspace::new();
    for (program, warning) in [
        ("a = 1 : Print a < > 2", "read as < 0 >: write <>"),
        ("Print 2.5.75", "read as 25.75"),
        (
            "For k = 1 To 2 : Continue For k : Next",
            "This text is ignored",
        ),
        ("Dim a(3) : Sort a())", "This text is ignored"),
        ("Dim a(3) : Sort a(0)", "stands for its array"),
        (
            "Dim a(3) : Show a(0)\nSub Show v()\nEnd Sub",
            "stands for its array",
        ),
        ("On 1 GoTo last, , last\nlast: End", "A target is missing"),
        (
            "For k = 1 To 2\nSub Other\nFor k = 1 To 2 : Next k\nEnd Sub",
            "has no NEXT of its own",
        ),
    ] {
        workspace.write("slip.bas", program);
        let result = finish(workspace.hotline().args(["check", "slip.bas"]), b"");
        let report = result.output + &result.errors;
        assert_eq!(result.status, Some(0), "{program}\n{report}");
        assert!(report.contains(warning), "{program}\n{report}");
    }
}

#[test]
fn check_accepts_arguments_in_the_string_of_a_call() {
    let workspace = Workspace::new();
    workspace.write("call.bas", "Call \"Show(1)\"\nSub Show n\nEnd Sub");
    let result = finish(workspace.hotline().args(["check", "call.bas"]), b"");
    assert_eq!(result.status, Some(0), "{}", result.errors);
}

#[test]
fn a_board_has_room_for_seven_read_saves() {
    let program = "On Error Ignore
        Do While MM.ErrNo = 0 And n < 20 : Inc n : Read Save : Loop
        Print n";
    let workspace = Workspace::new();
    assert_eq!(workspace.output(program, &["--board", "picocalc"]), " 8\n");
    assert_eq!(workspace.output(program, &[]), " 20\n");
}

#[test]
fn a_typed_line_has_no_number() {
    let workspace = Workspace::new();
    let result = finish(&mut workspace.hotline(), b"Print MM.Info(Line)\n");
    assert!(result.output.contains("UNKNOWN"), "{}", result.output);
}
