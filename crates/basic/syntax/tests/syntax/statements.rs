//! Tests simple statements, definitions, and the text that EXECUTE and the prompt parse.

use crate::outline::{Outline, expect, outline, prepare, try_prepare, vocabulary};
use hotline_syntax::{BlobOwner, Passing, Scalar, Span, StatementId, StructureId, TypeName};

#[test]
fn comments_and_separators() {
    expect(&[
        ("a = 1 :: b = 2 : ' c = 3", "a := 1 | b := 2"),
        ("Rem a : b\nrem% = 5 : x = 1", "Nothing | Nothing"),
        ("/*\n10 a: \"*/*\"\n*/ ignored\nx = 1", "Nothing | x := 1"),
        (
            "/* one */ x = 1\n/* two\nlines */\ny = 2",
            "Nothing | x := 1 | Nothing | y := 2",
        ),
        ("/*\nx = 1", "!No matching END declaration"),
    ]);
}

#[test]
fn keywords_need_no_spaces_beside_numbers_and_quotes() {
    expect(&[(
        "If a=1Then Print\"a\"Else?2",
        "if Equal[a, 1] else 3 | ~print 'a' | ~skip 4 | print 2",
    )]);
}

#[test]
fn an_assignment_is_made_before_the_text_after_it_fails() {
    expect(&[
        ("x = 1, 2", "x := 1 | ~!Unexpected text: , 2"),
        ("x = 1 2", "!Expression syntax"),
    ]);
}

#[test]
fn declarations() {
    expect(&[
        (
            "Dim As Integer a, b(2) = (1, 2)",
            "Global a Scalar(Int), b(2) Scalar(Int) = [1, 2]",
        ),
        (
            "Local s$(1) Length 4, x = (1) + 2",
            "Local s(1) length 4 Scalar(Text), x = Add[1, 2]",
        ),
        (
            "Static s Length 2 As String = t$",
            "Static s length 2 Scalar(Text) = t$",
        ),
        ("Dim Integer a As Float", "!Type specified twice"),
        ("Dim a$ As Float", "!Conflicting variable type"),
        ("Dim a As Thing", "!Variable type"),
        ("Dim a()", "!Dimensions"),
    ]);
}

#[test]
fn print_and_input() {
    expect(&[
        (
            "Print , 1 2; : Print #1 : Print #2, a,",
            "print tab, 1, 2; | print#1 | print#2 a, tab;",
        ),
        (
            "Input a : Input \"p\", a : Input #1, a",
            "input [] [] true | input [] ['p'] false | input [1] [] false",
        ),
    ]);
}

#[test]
fn calls() {
    let call = |text| {
        outline(format!(
            "{text}\nSub S a, b\nEnd Sub\nFunction F%()\nEnd Function"
        ))
    };
    for (text, expected) in [
        ("S x, (y)", "call S[&x, y]"),
        ("S (, a())", "call S[_, &a()]"),
        ("Call \"s\", F%()", "call 's'[call F[]]"),
        ("S 1, 2, 3", "!Argument list"),
        ("x = F()", "!Inconsistent type suffix"),
        ("F% 1", "!Type specification is invalid: %"),
    ] {
        assert_eq!(call(text).split(" | ").next(), Some(expected));
    }
}

#[test]
fn headings() {
    let program = prepare(
        "Function F(ByVal a, ByRef b$, c() As T) As Float\nEnd Function\nType T\nn As Int\nEnd Type",
    );
    let function = &program.routines[0];
    let parameters = function.parameters.as_ref().unwrap();
    assert_eq!(function.type_name, Some(TypeName::Scalar(Scalar::Float)));
    assert_eq!(parameters[0].passing, Passing::ByValue);
    assert_eq!(parameters[1].passing, Passing::ByReference);
    assert!(parameters[2].is_array);
    let structure = TypeName::Structure(StructureId(0));
    assert_eq!(parameters[2].type_name, Some(structure));
}

#[test]
fn jumps() {
    expect(&[
        (
            "GoTo B : GoSub 20\n20\nb: GoTo 2 + 3",
            "goto 2 | gosub 2 | goto Add[2, 3]",
        ),
        (
            "On x GoSub a, 99999, 7\n99999 a:",
            "on true 1, 1, !Line number",
        ),
        (
            "a: Restore \"a\" : Restore a : Restore",
            "restore 0 | restore a | Restore",
        ),
    ]);
}

#[test]
fn data_keeps_its_text() {
    let program =
        prepare("Data 0012, \" a,b\" ,, up  to Pi ' c\nIf 1 Then Data 9\ndata$ = 1 : Data (1, 2)");
    let items: Vec<_> = program
        .data
        .iter()
        .map(|item| (&*item.text, item.value.is_ok()))
        .collect();
    let expected = [
        ("0012", true),
        (" a,b", true),
        ("", false),
        ("up  to Pi", false),
        ("$ = 1", false),
        ("(1, 2)", false),
    ];
    assert_eq!(
        items,
        expected.map(|(text, parses)| (text.as_bytes(), parses))
    );
}

#[test]
fn hexadecimal_blocks_are_data() {
    let text = "CSub T integer\n00000000 ' entry\n1E345678 ADC0BEEF\nEnd CSub\nDefineFont #9\n12345678\nEnd DefineFont";
    let program = prepare(text);
    assert_eq!(outline(text), "skip 1 | skip 2");
    assert_eq!(program.blobs[0].words, [0, 0x1E34_5678, 0xADC0_BEEF]);
    assert_eq!(program.blobs[1].owner, BlobOwner::Font(9));
    assert_eq!(program.blobs[1].words, [0x1234_5678]);
}

#[test]
fn faults_that_stop_a_program_from_starting() {
    for (text, message, line) in [
        ("Sub A\nEnd Sub\nFunction a()", "Duplicate name", 3),
        ("Sub 1", "Invalid identifier", 1),
        ("Type T\nn As Integer", "No matching END TYPE", 1),
        (
            "Type T\nn As U\nEnd Type",
            "Unknown type in TYPE definition",
            2,
        ),
        ("CSub C\n0000000G\nEnd CSub", "Invalid hex word", 2),
    ] {
        let error = try_prepare(text).unwrap_err();
        assert_eq!(error.message, message);
        assert_eq!(error.position.line, line);
    }
}

#[test]
fn ignored_text_gives_a_warning() {
    let program = prepare("If (a)) Then End\nDim s As String Length 4");
    let ignored: Vec<_> = program
        .warnings
        .iter()
        .map(|warning| program.source.readable(warning.span))
        .collect();
    assert_eq!(ignored, [")", "Length 4"]);
}

#[test]
fn statements_for_execute_and_the_prompt_follow_the_programs_own() {
    let mut program = prepare("top: For i = 1 To 2 : Next");
    let execute =
        |text: &str| program.parse_statement(text.as_bytes(), Span::default(), &vocabulary());
    assert_eq!(
        Outline(&program).statements(&execute("If a Then GoTo top")),
        "if a else 5 | goto 0"
    );
    assert_eq!(
        Outline(&program).statements(&execute("a = 1 : b = 2")),
        "!Only single statements allowed"
    );
    assert_eq!(
        program.append(b"For j = 1 To 2 : Next", &vocabulary()),
        StatementId(3)
    );
    assert_eq!(
        Outline(&program).statements(&program.statements[3..]),
        "for L1 exit 5 | next L1 | ~Finish"
    );
    program.image.verify().unwrap();
}

#[test]
fn commands_are_named_as_in_a_profile() {
    let program = prepare("x = 1 : ? : endsub : line input a$ : S\nSub S\nEnd Sub");
    let commands: Vec<_> = program
        .statements
        .iter()
        .map(|statement| statement.command)
        .collect();
    assert_eq!(
        commands,
        [
            "Let",
            "Print",
            "End Sub",
            "Line Input",
            "",
            "Sub",
            "End Sub",
            ""
        ]
    );
}
