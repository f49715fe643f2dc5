//! The IL assembler: its two syntaxes, its listing and its errors.

use hotline_tiny::{Dispatch, Interpreter};

fn errors(source: &str) -> Vec<String> {
    Interpreter::assemble(source)
        .unwrap_err()
        .iter()
        .map(ToString::to_string)
        .collect()
}

#[test]
fn both_published_styles_give_the_same_code() {
    let numbered = "1 . A COMMENT\n2 :TOP BC NO /GO/ TRY IT\n3 LN 3*256+1 - NO MORE\n4 BR TOP\n5 :NO SX 3\n6 BE *\n\
                    7 SA END\n8 PC 'AG^'\n9 :END JS NO\n0\nIGNORED";
    let commented = "// a comment\n\t.ORG 0\t//start\n:top\tbc NO, \"GO\" //try\n\tLN 769//\n\tBR TOP\n:NO\n\tSX 3\n\
                     \tBE *\n\tSA END\n\tPC \"AG^\"\n:END JS NO";
    let code = [
        0x86, 0x47, 0xCF, 0x0A, 3, 1, 0x59, 0x03, 0xE0, 0x28, 3, 0x24, 0x41, 0x87, 0x30, 7,
    ];
    assert_eq!(Interpreter::assemble(numbered).unwrap().code(), code);
    assert_eq!(Interpreter::assemble(commented).unwrap().code(), code);
}

#[test]
fn a_listing_shows_the_code_and_assembles_to_it() {
    let listing = Interpreter::assemble(":A PC ';'\n. note\n  J A")
        .unwrap()
        .listing();
    assert_eq!(
        listing,
        "0000 24BB          ; :A PC ';'\n0002               ; . note\n0002 3800          ;   J A\n"
    );
    for dispatch in [Dispatch::Chain, Dispatch::Switch, Dispatch::Cached] {
        let built_in = Interpreter::built_in(dispatch);
        assert_eq!(
            Interpreter::assemble(&built_in.listing()).unwrap().code(),
            built_in.code()
        );
    }
}

#[test]
fn every_wrong_line_is_reported() {
    let source =
        ":A XX\n:A NO\n BV A\n J Z\n LB 256\n LN 0x10\n PC 'é'\n PC 'a\n BE B\n:B J *\n: \n.ORG 1";
    assert_eq!(
        errors(source),
        [
            "1:4: there is no instruction \"XX\"",
            "2:2: the label A is defined twice",
            "3:5: A is -2 bytes away, and BV reaches 1 to 31",
            "4:4: the label Z is not defined",
            "5:5: expected a number from 0 to 255",
            "6:5: expected a number from 0 to 65535",
            "7:5: a string needs one or more ASCII characters",
            "8:5: the string is not closed",
            "9:5: B is the next instruction, and an offset of 0 would mean an error stop",
            "10:6: J needs a label",
            "11:3: a colon needs a label after it",
            "12:1: .ORG cannot go backward",
        ]
    );
    assert_eq!(
        errors(&"NO\n".repeat(3000)),
        ["2049:1: an IL program holds at most 2048 bytes"]
    );
    assert_eq!(
        errors(". nothing"),
        ["1:1: there is no instruction to assemble"]
    );
}
