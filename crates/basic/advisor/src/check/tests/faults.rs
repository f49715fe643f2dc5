//! Tests of the warnings of the firmware's faults, and of their repairs.

use super::{report, report_for};
use crate::check::{File, Report, fix};
use hotline_board::Board;

/// Writes each fault as its line and its name.
fn faults(report: &Report) -> String {
    let findings = report.findings.iter();
    let named = findings.filter_map(|it| Some(format!("{} {:?}", it.position.line, it.fault?)));
    named.collect::<Vec<_>>().join(", ")
}

#[track_caller]
fn expect_after(start: &str, cases: &[(&str, &str)]) {
    let mut wrong = Vec::new();
    for (text, expected) in cases {
        let report = report(&format!("{start}{text}"));
        if faults(&report) != *expected || report.errors > 0 {
            wrong.push((text, faults(&report), report.errors));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[track_caller]
fn expect(cases: &[(&str, &str)]) {
    expect_after("", cases);
}

fn fixed(bytes: &[u8]) -> Vec<u8> {
    let mut files = vec![File {
        name: "test.bas".into(),
        bytes: bytes.into(),
        may_change: true,
    }];
    let library = hotline_builtins::library();
    fix(&mut files, &library, None);
    assert_eq!(fix(&mut files, &library, None), 0, "a second pass");
    files.remove(0).bytes
}

#[test]
fn a_bar_gauge_takes_a_touch_only_near_the_top_left() {
    expect(&[
        ("GUI BarGauge 1, 10, 20, 200, 20", "1 BarGaugeTakesTouch"),
        ("GUI BarGauge 1, 10, 21, 200, 20", ""),
        ("GUI BarGauge 1, 201, 0, 200, 20", ""),
        ("GUI BarGauge 1, 10, y, 200, 20", ""),
    ]);
}

#[test]
fn a_control_is_erased_although_its_page_is_not_on_show() {
    let start = "Const B = 2 : GUI Area 1, 0, 0 : GUI Setup 2 : GUI Area #B, 0, 0\n";
    let turn = "\nSub Turn : GUI Page 2 : End Sub";
    expect_after(
        start,
        &[
            ("GUI Hide 1, #B", "2 ErasesOffThePage"),
            (
                "GUI Page 2\nGUI Delete B\nGUI Delete 1",
                "4 ErasesOffThePage",
            ),
            (
                "Sub S\nGUI Page 1\nGUI Hide B\nEnd Sub",
                "4 ErasesOffThePage",
            ),
            (&format!("GUI Hide B : Turn{turn}"), "2 ErasesOffThePage"),
            ("GUI Page 1, 2 : GUI Hide 1, B", ""),
            ("GUI Page n : GUI Hide 1, B", ""),
            ("GUI Hide n, 3 : GUI Hide All : GUI Show B", ""),
            ("If a Then GUI Page 2\nGUI Hide 1, B", ""),
            ("Do\nIf a Then GUI Hide B\nGUI Page 2\nLoop", ""),
            ("Sub S : GUI Hide B : End Sub", ""),
            ("GoSub t : GUI Hide B : End\nt: GUI Page 2 : Return", ""),
            (&format!("Turn : GUI Hide B{turn}"), ""),
            (
                &format!("SetTick 9, Turn : Pause 99 : GUI Hide B{turn}"),
                "",
            ),
        ],
    );
}

#[test]
fn a_comment_is_taken_for_an_argument_that_is_left_out() {
    expect(&[
        ("Mandelbrot ' all of it", "1 CommentAsArgument"),
        ("Mandelbrot Draw ' all of it", "1 CommentAsArgument"),
        ("Frame Cls ' all of it", "1 CommentAsArgument"),
        ("Frame Cls 1 ' one panel", ""),
        ("Mandelbrot Draw 99 ' all of it\nMandelbrot\n' done", ""),
    ]);
}

#[test]
fn a_comment_after_a_colon_matters_only_in_a_line_that_is_jumped_into() {
    expect(&[
        ("a = 1 : ' c\nl: ' c\nGoTo l", ""),
        ("For i = 1 To 2 : a = i : Next : ' c", ""),
        ("For i = 1 To 2 ' c\nNext : ' c", ""),
        ("For i = 1 To n\nNext : ' c", "2 CommentAfterLanding"),
        ("Do : a = 1 : ' c\nLoop", "1 CommentAfterLoopStart"),
        ("Do\nExit Do\nLoop : ' c", "3 CommentAfterLanding"),
        ("Do\nLoop Until a : ' c", ""),
        ("GoSub l : ' c\nl: Return : ' c", "1 CommentAfterLoopStart"),
        (
            "If a Then : ' c\nElse : ' c\nEnd If : ' c",
            "2 CommentAfterLanding, 3 CommentAfterLanding",
        ),
        (
            "If a Then\nElseIf b Then : ' c\nEndIf",
            "2 CommentAfterLanding",
        ),
        (
            "S : ' c\nSub S : ' c\nEnd Sub : ' c",
            "1 CommentAfterLanding, 2 CommentAfterLanding, 3 CommentAfterLanding",
        ),
        ("End\nFunction F() : ' c\nEnd Function : ' c", ""),
        (
            "Select Case a\nCase 1 : ' nothing\nCase 2 : End : ' c\nEnd Select",
            "",
        ),
        (
            "GoTo 20\n10 a = 1 : ' c\n20 a = 2 : ' c",
            "3 CommentAfterLanding",
        ),
        (
            "SetTick 9, T\na = 1 : ' c\nSub T\nEnd Sub",
            "2 CommentAfterInterrupt",
        ),
        ("For i = 1 To 2 : Print \": '\" : Rem : ' c\nNext", ""),
    ]);
}

#[test]
fn other_comments() {
    expect(&[
        (
            "If a Then 20 Else 30\n10 ' c\n20 ' c\n30 Rem c",
            "3 JumpToComment",
        ),
        ("On 10 GoSub 20\n10 ' c\n20 l: ' c", "3 JumpToComment"),
        ("Restore 10\n10 ' c\nData 1", ""),
        (
            "For y = 1 To 2\nFor x = 1 To 2\nNext x ' x, Y\nNext ' y",
            "3 CommentClosesOuterFor",
        ),
        ("For y = 1 To 2\nFor x = 1 To 2\nNext ' x by y.\nNext", ""),
        ("/*\nEndSub\n*/", ""),
        ("/* a\nb */\nPrint \"/* */\"", "2 CommentEndInsideLine"),
    ]);
}

#[test]
fn spellings() {
    expect(&[
        ("a$ = Oct$ (8) + Mid$ (b$, 1)", "1 SpaceBeforeBracket"),
        ("Dim max(2) : max (1) = 1", ""),
        (
            "remx = MM.HRes\nremy = a => 1\n10 remz = Max(1, 2)\nremw = Abs(1)",
            "1 LineStartsWithRem, 2 LineStartsWithRem",
        ),
        (
            "SelectCase a\nCaseElse\nEndSelect",
            "1 KeywordsRunTogether, 2 KeywordsRunTogether, 3 KeywordsRunTogether",
        ),
        ("If a Then\nElseIf b Then\nEndIf", ""),
        (
            "out$ = \"a\"\nLet in% = 1\nIf a Then text$ = out$",
            "1 CommandWithSuffix, 3 CommandWithSuffix",
        ),
        ("Dim step%\nPrint step%", "1 KeywordWithSuffix"),
        (
            "Dim a(2) : a(b <= 1) = b = 1\nMid$(s$, 1 + (b = 1)) = \"x\"",
            "2 ComparisonInTarget",
        ),
        (
            "Z : Z 1\nZ\n\nIf a Then Z\nSub Z n\nEnd Sub",
            "4 OneLetterSub",
        ),
    ]);
    let on = |board| faults(&report_for("mode% = 1", Board::named(board).ok()));
    assert_eq!([on("vga"), on("picocalc")], ["1 CommandWithSuffix", ""]);
}

#[test]
fn lists() {
    expect(&[
        (
            "Read a$\nData red, up to date, \"a-b\", 1e-5",
            "2 KeywordInData",
        ),
        ("Read a$\nData -5", "2 KeywordInData"),
        ("Const K = 1 : Read a$, n\nData red, -5, 2 * Pi, K + 1", ""),
        ("Read n\nData x - y", ""),
        ("Dim a, _\n\nData 1, _\n", ""),
        ("Data , 1", "1 FirstItemLeftOut"),
        (
            "S 1, , 3\nS(1,)\nSub S a, b, c\nEnd Sub",
            "2 LastArgumentLeftOut",
        ),
        ("Dim a, b,\nPrint a,", "1 LastArgumentLeftOut"),
        ("a$ = Str$(1, , 2)\na$ = Str$(1, 2)", "1 EmptyNumberFormat"),
    ]);
}

#[test]
fn builtins() {
    expect(&[
        ("a = Bit(n%, 1 + 1)\na = Bit(n% + 1, 1)", "2 NeedsVariable"),
        (
            "a = Math(CRC8 s$, 1)\na = Math(CRC8 \"abc\")",
            "2 NeedsVariable",
        ),
        (
            "Const M = 2e10\na = Sgn(M)\na = Sgn(M * M)",
            "3 IntegerRange",
        ),
        ("best = 1e30 : best = 1 : a = Abs(best)", ""),
        ("Option Escape On\nOption Escape Off", "2 OptionStaysOn"),
        (
            "a = MM.Info(Font Height)\na = MM.Info(FONT WIDTH)\na = MM.Info(FontWidth) + MM.Info(Font)",
            "1 FontNumberForSize, 2 FontNumberForSize",
        ),
        (
            "GUI FormatBox 1, f$, 0, 0\nGUI FormatBox 2, \"9d\", 0, 0\nGUI FormatBox 3, DATE1, 0, 0",
            "1 FormatNotLiteral",
        ),
        (
            "a = Instr(s$, \"a{2}\") + Instr(s$, \"[+{2}]|\\+|(a|b)+c{1,2}\", n)",
            "",
        ),
        (
            "a = Instr(2, s$, \"(a*b|c)\", n)",
            "1 RegexChoiceAfterRepeat",
        ),
    ]);
}

#[test]
fn an_empty_argument_matters_only_where_the_firmware_has_no_default() {
    for (text, is_faulty) in [
        ("a = Pulsin(GP2, 1, , 50)", true),
        ("a = Pulsin(GP2, 1, 50)", false),
        ("Save Image \"a\", , 0, 9, 9", true),
        ("Save Compressed Image \"a\", 0, 0, , 9", true),
        ("Save Image \"a\"", false),
        ("Dim a(2) : Math Window a(), 0, 1, a(), , b", true),
        ("Arc 9, 9, 5, 6, , 90", true),
        ("Arc 9, 9, 5, , 0, 90", false),
        ("Blit Merge 0, 0, , 9, 9", true),
        ("Blit Merge 0, 0, 0, 9, 9, , 20", false),
        ("FrameBuffer Merge , B", true),
        ("FrameBuffer Merge 0, , 20", false),
        ("Files , Size", true),
        ("a$ = Dir$(, File)", true),
        ("a$ = Dir$()", false),
        ("Play Volume , 50", true),
        ("PWM Sync , 50", true),
        ("PWM Sync 0, , 50", false),
        ("Option TraceCache On , 4", true),
        ("Run , \"a\"", false),
        ("Box 0, 0, 9, 9, , , 1", false),
    ] {
        let found = faults(&report(text));
        assert_eq!(found.contains("EmptyArgument"), is_faulty, "{text}");
    }
}

#[test]
fn what_only_looks_like_a_fault_is_left_alone() {
    let looped = "Do\nLoop While n < 2.5";
    for text in [
        format!("Option Default Integer\nFunction n() As Float\n{looped}\nEnd Function"),
        format!("Option Default Integer\nConst n = 2.7\n{looped}"),
        format!("{looped}\nClear\nOption Default Integer"),
        format!("Dim Float n\n{looped}\nErase n\nDim Integer n"),
        "Option Default String\nFunction F() As Integer\nRead F\nEnd Function\nData -5".into(),
        "Read n\nClear\nOption Default String\nData -5".into(),
        "x = 1\nOption Default Integer\nDim Integer a(1)\nReDim a(2)".into(),
        "ExitDo = 1".into(),
        "Dim EndSub(2)\nEndSub(1) = 2".into(),
        "LineInput a$\nSub LineInput a$\nEnd Sub".into(),
    ] {
        assert_eq!(faults(&report(&text)), "", "{text}");
        assert_eq!(fixed(text.as_bytes()), text.as_bytes());
    }
}

#[test]
fn data_that_another_program_may_read_as_a_number_is_not_quoted() {
    let file = |name: &str, text: &str| File {
        name: name.into(),
        bytes: text.into(),
        may_change: true,
    };
    let main = file("test.bas", "#Include \"data.inc\"\nRead a$");
    let mut files = vec![main, file("data.inc", "Data -5, up to date")];
    fix(&mut files, &hotline_builtins::library(), None);
    assert_eq!(files[1].bytes, b"Data -5, \"up to date\"");
}

#[test]
fn loops_and_ends() {
    expect(&[
        (
            "Dim Integer n\nDo Until 2.5 <= n\nLoop",
            "2 FractionalLoopLimit",
        ),
        (
            "Do\nLoop While n% <= 2.5\nDo\nLoop While (n% < 2.5)\nDo\nLoop While x < 2.5",
            "",
        ),
        ("Do\nGoTo away\nback:\nLoop\naway: GoTo back", ""),
        ("Do\nback:\nLoop Until a\nGoTo back", "4 JumpIntoDo"),
        ("GoTo inside\nDo\ninside: End\nLoop", ""),
        ("End\nSub MM.End\nEnd Sub", ""),
        ("If a Then End\nSub MM.End\nEnd Sub", "2 EndRoutineNotRun"),
    ]);
}

#[test]
fn arrays_and_structures() {
    expect(&[
        (
            "Dim a%(1), b(1) As Float, s(1) As String\nReDim a%(2), b(2)\nReDim s(2)",
            "3 RedimLosesType",
        ),
        (
            "Option Default Integer\nDim Integer a(1)\nReDim a((2))",
            "3 RedimWithBrackets",
        ),
        (
            "Type T\npos As Integer\nEnd Type\nDim a(1) As T\na(1).pos = 1",
            "5 KeywordAsMember",
        ),
    ]);
    expect_after(
        "Type P\nn As Integer\ns As String\nEnd Type\nType L\na As P\nEnd Type\nDim p As P, l As L, f(2), i%(2)\n",
        &[
            ("f(p.n + 1) = 1", "9 MemberAsIndex"),
            ("i%(p.n) = f(p.n + k)", ""),
            ("l.a = p\np = l.a", "9 NestedMemberAssigned"),
            (
                "S p.s, p.s\nSub S a$, b$\na$ = b$\nEnd Sub",
                "9 StringMemberByReference",
            ),
        ],
    );
}

#[test]
fn the_cache_is_warned_of_only_where_it_is_on() {
    expect(&[
        ("x = Acos(y)", ""),
        ("Option TraceCache On 64, 4\nx = Acos(y)", ""),
    ]);
    expect_after(
        "Option TraceCache On\n",
        &[
            ("x = Acos(y)\nPrint Acos(y)", "2 Cached(LastBit)"),
            ("x = 0.15 + 1e3", ""),
            ("x = 0.15\nPrint x = 0.15", "2 Cached(LastBit)"),
            ("Execute \"a = 1\"\nExecute \"Print \" + a$ + \"=\"", ""),
            ("Execute n$ + \"=\" + v$", "2 Cached(RepeatedExecute)"),
            (
                "Select Case a\nCase 1 To 1 << 2, -3\nEnd Select",
                "3 Cached(CaseArithmetic)",
            ),
            ("Select Case a\nCase 1 + 2\nCase K\nEnd Select", ""),
            ("Select Case a\nCase (1 + 2)\nEnd Select", ""),
            (
                "Restore 100 + n\nRestore n$ + \"a\"",
                "2 Cached(ComputedRestore)",
            ),
            ("GoTo 100 + n", "2 Cached(ComputedJump)"),
            (
                "Dim s$ Length 2\ns$ = \"ab\"\ns$ = \"abc\"",
                "4 Cached(UncheckedLength)",
            ),
            ("Dim a(2) : a(1) = 1 : Erase a", ""),
        ],
    );
}

#[test]
fn repairs_keep_comments_and_case() {
    for (text, expected) in [
        ("Do:'c\nLoop", "Do 'c\nLoop"),
        ("FOR i=1 TO n\nNEXT : 'c", "FOR i=1 TO n\nNEXT : REM c"),
        ("goto 10\n10 ' c", "goto 10\n10 rem c"),
        (
            "For a = 1 To 2\nFor b = 1 To 2\nNext ' a\nNext",
            "For a = 1 To 2\nFor b = 1 To 2\nNext : Rem a\nNext",
        ),
        ("/* c */\n/* d\ne */", "' c\n/* d\ne\n*/"),
        ("Do\nexitDO\nLoop", "Do\nexit DO\nLoop"),
        (
            "rem1 = Max (1, 2)\nout$ = Str$(1, , 2)",
            "Let rem1 = Max(1, 2)\nLet out$ = Str$(1, 0 , 2)",
        ),
        ("Read a$\nData a-b , c,", "Read a$\nData \"a-b\" , c"),
        ("Do\nLoop While n% < 2.5", "Do\nLoop While n% < 3"),
        (
            "Z\nSub Z\nEnd Sub\nSub MM.End\nEnd Sub\n",
            "Z()\nSub Z\nEnd Sub\nSub MM.End\nEnd Sub\nEnd\n",
        ),
    ] {
        assert_eq!(String::from_utf8_lossy(&fixed(text.as_bytes())), expected);
    }
}

#[test]
fn what_might_change_the_meaning_is_not_repaired() {
    let long = format!("out$ = \"{}\"", "-".repeat(244));
    for text in [
        "/* c */ Print 1",
        "Data 1,,",
        "Sub MM.End\nEnd Sub\n/* open",
        "Read a$, n\nData x-y",
        "Do\nLoop Until n% = 2.5",
        "On Error Skip 3\nFor i = 1 To n\nNext : ' c",
        "On Error Skip\n/* c */\nPrint 1",
        "On Error Skip\n10 ' c\nPrint 1\nGoTo 10",
        "On Error Skip 2\nGoTo 10\nPrint 1\nPrint 2\n10 ' c",
        "On Error Skip n\nGoTo 10\n10 ' c",
        "/* c _ */",
        "Read a$\nExecute \"Read n\"\nData -5",
        "Read a$\nData -5\n#Include \"missing.inc\"",
        &long,
    ] {
        assert_eq!(report(text).warnings, 1, "{text}");
        assert_eq!(fixed(text.as_bytes()), text.as_bytes());
    }
}

#[test]
fn repairs_keep_the_encoding_the_line_ends_and_the_padding() {
    let forms: [fn(&str) -> Vec<u8>; 7] = [
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("\u{feff}{text}\x1A\x1A").into(),
        |text| text.chars().map(|character| character as u8).collect(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| {
            format!("\u{feff}{text}")
                .encode_utf16()
                .flat_map(u16::to_be_bytes)
                .collect()
        },
    ];
    for form in forms {
        let before = form("Print \"é𝄞\"; Max (1, 2)\n/* é\né */\n");
        assert_eq!(
            fixed(&before),
            form("Print \"é𝄞\"; Max(1, 2)\n/* é\né\n*/\n")
        );
    }
}
