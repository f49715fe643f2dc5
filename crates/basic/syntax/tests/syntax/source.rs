//! Tests encodings, continued lines, included files, spans and the limits on a program's size.

use crate::outline::{expect, outline, prepare, try_prepare, vocabulary};
use hotline_syntax::{PrepareError, Program, Source, Span, StatementKind, limits};
use std::path::Path;

#[test]
fn every_way_of_saving_gives_the_same_program() {
    let clean = "a = 1 ' é\nPrint \"b\"\n";
    let utf16 = |bytes: fn(u16) -> [u8; 2], text: &str| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let marked = format!("\u{FEFF}{clean}");
    for bytes in [
        clean.replace('\n', "\r\n").into_bytes(),
        clean.replace('\n', "\r").into_bytes(),
        clean.replace(' ', "\t").trim_end().into(),
        format!("{}\x1A\x1A\0\0", clean.trim_end()).into_bytes(),
        format!("#!/usr/bin/env hotline\n{clean}").into_bytes(),
        b"a = 1 ' \xE9\nPrint \"b\"".into(),
        utf16(u16::to_le_bytes, &marked),
        utf16(u16::to_be_bytes, &marked),
        utf16(u16::to_le_bytes, clean),
        marked.into_bytes(),
    ] {
        assert_eq!(outline(bytes), "a := 1 | print 'b'");
    }
    assert_eq!(outline(b"? \"\x82\xFF\""), "print '\\x82\\xff'");
}

#[test]
fn characters_from_a_word_processor_are_named() {
    assert!(outline("Print “a”").contains("“ is a curly quote"));
    assert!(outline(b"Print \x93a\x94").contains("“ is a curly quote"));
    for text in [
        "x\u{A0}= 1",
        "\u{A0}x = 1",
        "Box\u{A0}1, 2",
        "If a\u{A0}Then End",
    ] {
        assert!(outline(text).contains("no-break space"), "for {text:?}");
    }
}

#[test]
fn a_line_number_that_is_too_long_is_named() {
    assert_eq!(outline("9999999 End"), "END[]");
    for text in [
        "10000000 End",
        "00000010 End",
        "123456789012345678901234567890 End",
    ] {
        assert!(
            outline(text).contains("A line number has at most 7 digits"),
            "for {text:?}"
        );
    }
}

#[test]
fn lines_are_continued_but_not_comments() {
    expect(&[(
        "? \"a _\nb\"; 1 + _\n 2 ' _\nEnd",
        "print 'ab', Add[1, 2] | END[]",
    )]);
    expect(&[(
        "? a And _\nb; (c)_\n+ d_\nEnd",
        "print And[a, b], Add[c, d_] | END[]",
    )]);
    let program = prepare("x = 1 + _\n  é");
    let StatementKind::Invalid(error) = &program.statements[0].kind else {
        panic!("it parsed")
    };
    let position = program.source.position(error.span);
    assert_eq!((position.line, position.column), (2, 3));
    assert_eq!(&position.text[position.marked], "é");
}

#[test]
fn spans_cover_the_text_as_written() {
    let program = prepare("10 a:  line   input x$ :y=Len (z$)  ' c");
    let texts: Vec<_> = program
        .statements
        .iter()
        .map(|one| program.source.readable(one.span))
        .collect();
    assert_eq!(texts, ["line   input x$", "y=Len (z$)", ""]);
}

fn with_includes(main: &str) -> Result<Program, PrepareError> {
    let mut read = |path: &Path| match path.to_str() {
        Some("lib/a.inc") => Ok(b"#include \"b.inc\"\na = 1".to_vec()),
        Some("lib/b.inc") => Ok(b"\nb = 2".to_vec()),
        Some("loop.inc") => Ok(b"\n#Include \"./lib/../loop.inc\"".to_vec()),
        Some(name) if name.ends_with("deep.inc") => Ok(b"#Include \"in/deep.inc\"".to_vec()),
        _ => Err("no such file".to_owned()),
    };
    let source = Source::decode(Path::new("main.bas"), main.as_bytes(), &mut read);
    Program::prepare(source, &vocabulary())
}

#[test]
fn included_lines_keep_their_files() {
    let program =
        with_includes("#Include \"lib\\a.inc\"\n/*\n#Include \"none\"\n*/\nc = 3").unwrap();
    let locations: Vec<_> = program
        .statements
        .iter()
        .map(|one| program.source.locate(one.span))
        .collect();
    assert_eq!(locations[..4], [(2, 2), (1, 2), (0, 2), (0, 5)]);
}

#[test]
fn an_include_that_fails_is_reported_at_its_line() {
    for (name, message, file, line) in [
        (
            "none.inc",
            "Cannot include none.inc: no such file",
            "main.bas",
            1,
        ),
        ("loop.inc", "includes itself", "loop.inc", 2),
        ("deep.inc", "nested more than 16 deep", "deep.inc", 1),
    ] {
        let error = with_includes(&format!("#Include \"{name}\"")).unwrap_err();
        assert!(error.message.contains(message), "{error:?}");
        assert!(error.position.file.ends_with(file), "{error:?}");
        assert_eq!(error.position.line, line, "{error:?}");
    }
}

#[test]
fn a_line_too_long_for_its_skip_byte_is_scanned() {
    for length in 240..260 {
        let text = format!("256 a: x = 1 ' {}\nGoTo a", "c".repeat(length - 10));
        assert_eq!(outline(&text), "x := 1 | goto 0");
    }
    assert_eq!(prepare("' a").image.bytes(), b"\x01\x06' a\0");
    assert_eq!(prepare("'".repeat(300)).image.bytes()[1], 0xFE);
}

#[test]
fn a_source_that_is_too_large_is_refused() {
    let error = try_prepare(vec![b' '; limits::MAX_SOURCE_SIZE + 1]).unwrap_err();
    assert_eq!(error.message, "The program is larger than 16 MiB");
    let error = try_prepare(vec![b'\n'; limits::MAX_LINES + 1]).unwrap_err();
    assert_eq!(error.message, "The program has more than 1000000 lines");
}

proptest::proptest! {
    #[test]
    fn no_text_panics_or_jumps_out_of_the_program(picks in proptest::collection::vec(0..1000usize, 0..60)) {
        let pieces: Vec<&str> = "\n|\n|\n|:|:| |(|)|,|;|\"|'|.|#|=|-|&H|1|1e|a|a.b|s$|é| _\n|/*|*/|If | Then | Else |\
            ElseIf |EndIf|For | To |Next |Do |Loop |Exit |Exit For|Select Case |Case |End Select|Sub |End Sub|\
            Function |Dim | As |Data |Print |Input |On | GoTo |Box |Len(|Mid$(|Rnd|Line Input |Rem|Type |End Type"
            .split('|')
            .collect();
        let text: String = picks.iter().map(|pick| pieces[pick % pieces.len()]).collect();
        let Ok(program) = try_prepare(&text) else { return Ok(()) };
        for statement in &program.statements {
            program.source.position(statement.span);
            if let StatementKind::If { otherwise: to, .. } | StatementKind::Skip { to, .. } = statement.kind {
                proptest::prop_assert!((1..program.statements.len()).contains(&to.index()));
            }
        }
        let _ = program.parse_expression(text.as_bytes(), Span::default(), &vocabulary());
        program.parse_statement(text.as_bytes(), Span::default(), &vocabulary());
    }
}
