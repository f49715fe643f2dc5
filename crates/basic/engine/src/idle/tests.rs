//! Tests which loops are found to be idle.

use super::mark_idle_polls;
use hotline_runtime::Settings;
use hotline_syntax::{Program, Source, StatementId};

fn sleeps(text: &str) -> bool {
    let library = hotline_builtins::library();
    let mut program = Program::prepare(Source::from_text("", text), &library.vocabulary).unwrap();
    let before = format!("{:?}", program.statements);
    assert!(!before.contains("Invalid"), "{text}");
    mark_idle_polls(&mut program, StatementId(0), &library, &Settings::default());
    format!("{:?}", program.statements) != before
}

#[test]
fn loops_that_only_wait_may_sleep() {
    for text in [
        r#"Do : Loop While Inkey$ = """#,
        r#"Do While Inkey$ = "" : Loop"#,
        r#"10 k$ = Inkey$ : If k$ = "" Then 10"#,
        r#"Do : k = Asc(Inkey$) : Loop Until k > 0 Or Timer > limit"#,
        "Do\nk$ = UCase$(Inkey$)\nSelect Case k$\nCase \"A\", Chr$(128) : x = x + 1\nEnd Select\nLoop",
        "Do\nk$ = Inkey$\nIf Len(k$) Then\nPrint k$\nEndIf\nLoop",
        "Const UP = 128\nDo\nk = Asc(Inkey$)\nIf k = UP Then Inc y\nLoop",
        "Const UP = 128\nDo\nSelect Case Asc(Inkey$)\nCase UP : Inc y\nEnd Select\nLoop",
        "Do : Loop",
        "Do : Loop Until Touch(Down)",
        "Do While Device(Mouse 2, L) = 0 : Loop",
        "Do\nIf CtrlVal(1) <> last Then\nlast = CtrlVal(1) : Print last\nEndIf\nLoop",
        "Do\nx = Touch(X)\nIf x <> old Then Pixel x, 1\nold = x\nLoop",
        "Do\nSelect Case Touch(Ref)\nCase 1 : Inc n\nEnd Select\nLoop",
        "Do\nFor i = 1 To 8\nIf CtrlVal(i) Then Print i\nNext\nLoop",
        "Do : CtrlVal(2) = Time$ : Loop",
        "Do\nx = Touch(X)\nIf Timer > due Then Print x\nLoop",
        "Do : Look : Loop\nSub Look\nIf CtrlVal(1) Then Inc n\nEnd Sub",
        "Do : Loop Until done",
        "Do : Loop Until Len(Input$(1, #0))",
        "Do While Key() = 0 : Loop\nFunction Key() : Key = Asc(K$()) : End Function\nFunction K$() : K$ = Inkey$ : End Function",
        "Do : Obey : Loop\nSub Obey\nLocal k$ = Inkey$\nIf k$ = \"\" Then Exit Sub\nPrint k$\nEnd Sub",
    ] {
        assert!(sleeps(text), "{text}");
    }
}

#[test]
fn loops_that_work_or_end_at_once_do_not() {
    for text in [
        r#"Do : n = n + 1 : Loop While Inkey$ = """#,
        r#"Do : a = b + 1 : b = a : Loop While Inkey$ = """#,
        r#"Do : x = Rnd : Loop While Inkey$ = """#,
        r#"Do : Loop While Inkey$ <> """#,
        r#"For i = 1 To 9 : k$ = Inkey$ : Next"#,
        "Do\nIf Inkey$ = \"\" Then Inc n\nLoop",
        "Do\nk$ = Inkey$\nIf running Then Inc n\nLoop",
        "Const NONE = 0\nDo\nIf Asc(Inkey$) = NONE Then Inc n\nLoop",
        "Do : a = b : b = 1 : Loop Until a",
        "Do : Loop Until Timer > 5",
        "Do : n = n + 1 : Loop Until Touch(Down)",
        "For i = 1 To 9 : x = Touch(X) : Next",
        "Do\nIf Touch(X) > 0 Then Exit Do\nIf running Then Inc n\nLoop",
        "Do\nx = Touch(X)\nSelect Case state\nCase 1 : Inc n\nEnd Select\nLoop",
        "Do\nIf Touch(Down) Then Exit Do\nInc n\nLoop",
        "Do : Look : Inc m : Loop\nSub Look\nIf CtrlVal(1) Then Inc n\nEnd Sub",
        "Do : Loop Until Eof(#1)",
        "Do : Work : Loop\nSub Work\nLocal k$ = Inkey$\nn = n + 1\nEnd Sub",
        "Do : Work n : Loop\nSub Work(p)\nIf Inkey$ = \"\" Then p = 1\nEnd Sub",
        "Do : x = F() : Loop While Inkey$ = \"\"\nFunction F() : End Function",
    ] {
        assert!(!sleeps(text), "{text}");
    }
}
