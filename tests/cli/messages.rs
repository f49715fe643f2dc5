//! No message passes a control character from a program or from a file's name on to the terminal.

use crate::support::{Workspace, bytes, finish};

#[test]
fn control_characters_are_shown_as_symbols() {
    let workspace = Workspace::new();
    workspace.write(
        "\x1b[2J.bas",
        "Print \"\u{9b}2J\x07\" : Error Chr$(27) + \"[2J\"",
    );
    workspace.write("\x1b[2Jslip.bas", "Pritn \"\u{9b}2J\"");
    workspace.write(
        "\x1b[2J.paw",
        "macro m, (no\x1bpe; files::file \"\u{9b}\")\nm",
    );
    workspace.write("\x1b[2Jopen.paw", "echo \"\u{9b}\x1b");
    workspace.write("\x1b[2J.tb", "10 PRINT \"\u{9b}\x1b\";1/0");
    for words in [
        "\x1b[2J.bas --stats --eager",
        "check \x1b[2Jslip.bas",
        "\x1b[2J.paw --macro-chains",
        "\x1b[2Jopen.paw",
        "\x1b[2J.tb",
        "\x1b[2Jmissing.bas",
        "\x1b[2J.bas --screenshot \x1b[2J/a.png",
        "--\u{9b}2J",
    ] {
        let mut command = workspace.hotline();
        let result = finish(command.args(words.split(' ')), b"");
        let errors = String::from_utf8(bytes(&result.errors)).unwrap();
        assert!(
            errors.contains(['\u{241b}', '\u{fffd}']),
            "{words:?}: {errors:?}"
        );
        assert!(
            errors.chars().all(|it| it == '\n' || !it.is_control()),
            "{words:?}: {errors:?}"
        );
    }
}

#[test]
fn the_mark_stays_under_its_place_after_a_symbol() {
    let result = Workspace::new().run("a$ = \"\x01\x01\" : Pritn", &[], "");
    let errors = String::from_utf8(bytes(&result.errors)).unwrap();
    let column_of = |wanted: &str| {
        let line = errors
            .lines()
            .skip(1)
            .find(|line| line.contains(wanted))
            .unwrap();
        line[..line.find(wanted).unwrap()].chars().count()
    };
    assert_eq!(column_of("^"), column_of("Pritn"), "{errors}");
}
