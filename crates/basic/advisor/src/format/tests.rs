use super::{Case, Style, format};

#[track_caller]
fn assert_formats(before: &str, after: &str) {
    let library = hotline_builtins::library();
    for text in [before, after] {
        let formatted = format(text.as_bytes(), &library, &Style::default());
        assert_eq!(String::from_utf8(formatted).unwrap(), after);
    }
}

#[test]
fn blocks_are_indented() {
    assert_formats(
        "sub a x\nselect case x\ncase 1\nif x then ' why\nfor i=1 to 2:for j=1 to 2\n\
         ? i\nnext j,i\nelseif y then\ndo\nloop until x\nelse\n' nothing\nendif\ncase else\n\
         while x\nwend\nend select\n      endsub\n",
        "Sub a x\n  Select Case x\n    Case 1\n      If x Then ' why\n        \
         For i=1 To 2:For j=1 To 2\n            ? i\n        Next j,i\n      ElseIf y Then\n        \
         Do\n        Loop Until x\n      Else\n        ' nothing\n      EndIf\n    Case Else\n      \
         While x\n      Wend\n  End Select\nEndSub\n",
    );
}

#[test]
fn a_one_line_if_opens_and_closes_nothing() {
    assert_formats(
        "for i=1 to 2\nif i then next i else exit for\nif i then do:loop\nx=1\nnext\n",
        "For i=1 To 2\n  If i Then Next i Else Exit For\n  If i Then Do:Loop\n  x=1\nNext\n",
    );
}

#[test]
fn labels_and_numbers_stay_at_the_margin() {
    assert_formats(
        " 10 for i=1 to 2\n20print i\n30   next\ndo\n  map: x=1\nloop\n",
        "10 For i=1 To 2\n20   Print i\n30 Next\nDo\nmap: x=1\nLoop\n",
    );
}

#[test]
fn the_words_of_commands_are_keywords_but_names_and_data_are_not() {
    assert_formats(
        "option base 1\ndim integer length(2), base\nprint mid$(\"and\",1) ' to\n\
         data to, sin(1): print mm.info$(cpuspeed)\nrem and so on\nhelp to\n",
        "Option Base 1\nDim Integer length(2), base\nPrint Mid$(\"and\",1) ' to\n\
         Data to, sin(1): Print MM.Info$(Cpuspeed)\nRem and so on\nHelp to\n",
    );
}

#[test]
fn comments_continuations_and_includes_are_left_alone() {
    let text = "Do\n/*\n   for\n */\n  Print \"a _\n and b\"\n#include \"x.inc\"\nLoop\n";
    assert_formats(text, text);
}

#[test]
fn the_words_of_a_font_are_no_line_numbers() {
    assert_formats(
        "definefont #9\n01200808\n00ab0000 12345678\nend definefont\n",
        "DefineFont #9\n  01200808\n  00ab0000 12345678\nEnd DefineFont\n",
    );
}

#[test]
fn a_missing_end_upsets_only_its_routine() {
    assert_formats(
        "sub a\nif x then\ny=(\nend sub\nnext\nsub b\nx=1\nend sub\n",
        "Sub a\n  If x Then\n    y=(\nEnd Sub\nNext\nSub b\n  x=1\nEnd Sub\n",
    );
}

#[test]
fn no_line_is_made_too_long_for_the_board() {
    let text = format!("Do\nx$ = \"{}\"\nLoop\n", "a".repeat(246));
    assert_formats(&text, &text);
}

#[test]
fn line_ends_and_encodings_are_kept() {
    let library = hotline_builtins::library();
    let style = Style {
        indent: "\t".into(),
        case: Case::Upper,
    };
    assert_eq!(
        format(
            b"\xEF\xBB\xBFdo\r\nprint \"\xE9\"\rloop\x1A",
            &library,
            &style
        ),
        b"\xEF\xBB\xBFDO\r\n\tPRINT \"\xE9\"\rLOOP\x1A"
    );
    let wide = |text: &str| -> Vec<u8> { text.encode_utf16().flat_map(u16::to_le_bytes).collect() };
    assert_eq!(
        format(&wide("\u{feff}do\nloop"), &library, &style),
        wide("\u{feff}DO\nLOOP")
    );
}
