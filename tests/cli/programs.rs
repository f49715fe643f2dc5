//! Tests how one program starts another, and the ways in which a program ends.

use crate::support::{TIERS, Workspace, finish};

fn assert_prints(workspace: &Workspace, program: &str, wanted: &str) {
    for tier in TIERS {
        assert_eq!(workspace.output(program, tier), wanted, "{tier:?}");
    }
}

#[test]
fn run_starts_afresh_with_a_command_line() {
    let workspace = Workspace::new();
    workspace.write(
        "sub/Next.bas",
        r#"Print a; MM.CmdLine$; MM.Info(Current) : If MM.CmdLine$ = "x" Then Run , "y""#,
    );
    let program = "a = 1 : SetTick 1, T : Run \"sub/next\", \"x\"\nSub T : End Sub";
    assert_prints(
        &workspace,
        program,
        " 0xA:/sub/next.bas\n 0yA:/sub/next.bas\n",
    );
    assert_eq!(
        workspace.output("Run", &["--virtual-time", "--stop-after", "1"]),
        ""
    );
    assert_eq!(
        workspace.output("Print MM.CmdLine$", &["--", "one", "two"]),
        "one two\n"
    );
}

#[test]
fn chain_keeps_the_variables() {
    let workspace = Workspace::new();
    let point = "Type Point\nx As Integer\nEnd Type\n";
    workspace.write(
        "next.bas",
        &format!("{point}other = 1 : Print a; b$; c%(2, 3); Bound(c%(), 2); k; p(1).x"),
    );
    let program = "a = 1.5 : b$ = \"two\" : Dim c%(2, 3), p(2) As Point : c%(2, 3) = 4 : Const k = 5 : p(1).x = 6";
    assert_prints(
        &workspace,
        &format!("Option Base 1\n{point}{program} : Chain \"next\""),
        " 1.5two 4 3 5 6\n",
    );
}

#[test]
fn end_runs_mm_end_or_else_its_command() {
    let workspace = Workspace::new();
    let last = "\nSub MM.End : Print \"last\" : End : End Sub";
    for (ending, wanted) in [
        ("End", "last\n"),
        ("", "last\n"),
        ("End NoEnd", ""),
        ("End \"Print 1\"", "last\n"),
    ] {
        assert_prints(&workspace, &format!("{ending}{last}"), wanted);
    }
    assert_prints(&workspace, "a = 2 : c$ = \"Print a\" : End c$", " 2\n");
}

#[test]
fn on_error_restart_runs_the_program_again() {
    let program = "If MM.Info(Exists Dir \"d\") Then Rmdir \"d\" : Print a : End\n\
        On Error Restart : a = 1 : Mkdir \"d\" : Error \"oops\"";
    assert_prints(
        &Workspace::new(),
        program,
        "Restarting after an error in line 2: oops\n 0\n",
    );
}

#[test]
fn trace_shows_each_line_once_as_it_starts() {
    let program = "For i = 1 To 2\nIf i = 2 Then Trace On\na = 1 : b = 2\nNext\nTrace Off\nPrint";
    assert_prints(&Workspace::new(), program, "[3][4][5]\n");
    assert_prints(
        &Workspace::new(),
        "For i = 1 To 2\nNext\nTrace List 3",
        "[2][2][3]",
    );
}

#[test]
fn the_prompt_shows_errors_and_variables_whatever_the_program_set_up() {
    let workspace = Workspace::new();
    workspace.write(
        "p.bas",
        "On Error Ignore : Const k = -2 : Dim a%(3, 4) : s$ = \"x\" : Save Persistent 7",
    );
    let lines = b"Run \"p\"\n? 1 / 0\nList Variables\nNew\nList Variables\n? MM.Persistent";
    let result = finish(&mut workspace.hotline(), lines);
    assert_eq!(
        result.output,
        "DIM A%(3, 4)\nCONST K% = -2\nDIM S$ = \"x\"\n 7\n"
    );
    assert!(result.errors.contains("Divide by zero"), "{result:?}");
}

#[test]
fn the_prompt_takes_piped_lines() {
    let workspace = Workspace::new();
    let lines = "20 Print n * 2 : Error\n10 Input n\nSave \"twice\"\nNew\nList\nLoad \"twice\"\nList\nRun\n21\n? n\n\
        Open \"f\" For Output As #1\nPrint #1, 1\n? Lof(#1)\nHelp seek\n";
    let result = finish(&mut workspace.hotline(), lines.as_bytes());
    let wanted = "10 Input n\n20 Print n * 2 : Error\n?  42\n 21\n 4\nSEEK #file%, position%\n";
    assert!(
        result.status == Some(1)
            && result.output.starts_with(wanted)
            && result.errors.contains(":2:"),
        "{result:?}"
    );
}
