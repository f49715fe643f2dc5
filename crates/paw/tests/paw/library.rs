//! The standard commands, in every tier.

use crate::support::{in_every_tier, interpreter, prints, run};
use hotline_paw::{Ending, Options};

#[test]
fn division_rounds_as_its_name_says() {
    prints(
        "echo {idiv -7, 2}, {iremainder -7, 2}, {imodulo -7, 2}, {fremainder 7, 2}, {fmodulo -7.5, 2}, {idiv 7, 2, modulo: true}",
        "-4 -1 1 -1 0.5 (3, 1)",
    );
}

#[test]
fn strings_and_lists_share_their_commands() {
    prints(
        "echo {split \"a,b\", \",\"}, {split {list 1, 0, 2}, 0}, {join {list 1, 2}, \"-\"}",
        "(\"a\", \"b\") ((1), (2)) 1-2",
    );
    prints(
        "echo {replace \"aaa\", a, b, -1}, {replace {list 1, 2, 1}, 1, 9, 1}, {replace {list a: 1}, a: nil, b: 2}",
        "aab (9, 2, 1) (b: 2)",
    );
    prints(
        "echo {trim \"--a \", \"-\"}, {trim {list nil, 1, nil}}, {slice \"hello\", 1, -1}, {index {list 5, 6}, 6}",
        "a  (1) ello 1",
    );
}

#[test]
fn sorting_is_by_kind_or_by_a_comparator() {
    prints(
        "echo {sort {list \"b\", 2, a, nil, true, 1.5}}",
        "(nil, true, 1.5, 2, a, \"b\")",
    );
    prints(
        "l: {repeat (imodulo {mul ~i, 37}, 101), 100, i}; echo {slice {sort ~l, (gt $1, $2)}, 0, 3}",
        "(100, 99, 98)",
    );
}

#[test]
fn patterns_know_ascii_classes() {
    prints(
        "echo {regex_find \"é٣ 42\", '\\\\d+'}, {regex_replace \"a-b-c\", \"-\", \"+\", count: -1}, {match ABC, \"^a\", case_insensitive: true}",
        "(\"42\") a-b+c true",
    );
}

#[test]
fn json_goes_there_and_back() {
    prints(
        "j: {json {list 1, \"<\", k: (nil, 2.5)}}; echo ~j, {list ~j, from: json}",
        "{\"_children\":[1,\"\\u003c\"],\"k\":[null,2.5]} (k: (nil, 2.5), 1, \"<\")",
    );
}

#[test]
fn bytes_shift_as_one_number_and_structs_read_them() {
    prints(
        "IMPORT bitwise; b: {bytes 0x0180}; echo {bitwise_shl ~b, 1}, {bitwise_shr ~b, 9}, {bitwise_rol 129, 1}, {bitwise_xor ~b, 255}",
        "<0300> <0000> 3 <017F>",
    );
    prints(
        "d: {struct_def {list (n, 2, int_le), (s, 3, string)}}; r: {struct ~d, {list n: -2, s: abcd}}; echo ~r.n, ~r.s",
        "-2 abc",
    );
}

#[test]
fn input_comes_by_lines_or_by_keys() {
    let script = "echo {read}; readkey_init; echo {readkey}, {readkey}, {readkey}; readkey_stop; echo {read}";
    assert_eq!(
        in_every_tier(&Options::default(), "one\r\né\x1b[1;5A\x01last", script).0,
        "one\né C-Up ^A\nlast\n"
    );
}

#[test]
fn echo_is_for_lines_and_not_for_single_keys() {
    let script = "readkey_init echo: true; key: {readkey}; line: {read}; echo ~key, ~line; read";
    assert_eq!(
        in_every_tier(&Options::default(), "kab\r", script).0,
        "ab\nk ab\n[PawScript:io ERROR] Failed to read: EOF\n  at line 1, column 74 in test.paw\n"
    );
}

#[test]
fn times_change_zone() {
    prints(
        "echo {datetime UTC, \"2024-03-01T00:30+02:00\"}, {datetime EST5, \"2024-01-01T12:00:09Z\"}",
        "2024-02-29T22:30Z 2024-01-01T07:00:09-05:00",
    );
}

#[test]
fn a_seed_repeats_its_numbers() {
    prints(
        "a: {rng seed: 5}; b: {rng seed: 5}; echo {eq {resume ~a}, {random ~b}}, {random ~a, 3, 3}",
        "true 3",
    );
}

#[test]
fn logged_errors_can_become_bubbles() {
    prints(
        "error_logging none; bubble_logging error; idiv 1, 0; fizz error_*, text, (echo caught, ~text)",
        "caught Division by zero",
    );
}

#[test]
fn no_command_panics_on_any_arguments() {
    let manual = include_str!("../../../../docs/pawscript.md");
    let section = manual.split("## Commands").nth(1).unwrap();
    let table = section.split("\n## ").next().unwrap();
    let values = [
        "",
        "-9223372036854775808",
        "1e300",
        "nan",
        "\"é\"",
        "(a: (), 1)",
        "{list 2, k: 0}",
        "{bytes 1}",
        "~#out",
        "~record",
    ];
    let start = "IMPORT math; IMPORT bitwise; IMPORT files; record: {struct {struct_def {list (f, 0, bit3)}}, nil, 2}\n";
    let is_name_letter =
        |letter: char| letter.is_ascii_lowercase() || letter.is_ascii_digit() || letter == '_';
    let in_backticks = table.split('`').skip(1).step_by(2);
    for name in in_backticks.filter(|name| name.chars().all(is_name_letter)) {
        let (mut interpreter, _) = interpreter(Options::confined(20, 1 << 20), "");
        interpreter.run("start", start);
        let pairs = values
            .iter()
            .flat_map(|a| values.iter().map(move |b| (a, b)));
        for (index, (a, b)) in pairs.enumerate().step_by(3) {
            let last = values[index * 7 % 9];
            let script = format!(
                "{name} {a}, {b}; {name} {a}, {b}, {last}, x: {b}, by: {a}, bitlength: {last}"
            );
            let ending = interpreter.run("call", &script);
            assert!(
                matches!(
                    ending,
                    Ending::Finished(_) | Ending::StepLimit | Ending::Fatal(_)
                ),
                "{name}"
            );
        }
    }
}

#[test]
fn a_time_may_have_a_fraction_of_a_second() {
    prints(
        "echo {datetime UTC, \"2024-07-01T12:00:59,999999999999+01:00\"}",
        "2024-07-01T11:00:59Z",
    );
    for time in ["12:00.5Z", "12:00:00.Z", "12:00:00.5xZ"] {
        let script = format!("datetime UTC, \"2024-07-01T{time}\"");
        let (printed, _) = run(Options::default(), "", &script);
        assert!(
            printed.contains("a time is written as"),
            "{time}: {printed}"
        );
    }
}
