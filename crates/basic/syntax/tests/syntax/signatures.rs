//! Tests how calls of built-ins are matched against their signatures.

use crate::outline::{expect, vocabulary};
use hotline_syntax::{Form, Vocabulary};

#[test]
fn optional_parts_may_stop_or_be_empty() {
    expect(&[
        ("Box 1, 2, 3, 4", "BOX[1, 2, 3, 4, _, _, _]"),
        ("box 1,2,3,4,,6", "BOX[1, 2, 3, 4, _, 6, _]"),
        ("Box 1, 2, 3, 4, 5,", "BOX[1, 2, 3, 4, 5, _, _]"),
        (
            "? Instr(a$, b$); Instr(2, a$, b$)",
            "print INSTR[_, a$, b$], INSTR[2, a$, b$]",
        ),
        ("Sort a(), , 1", "SORT[&a(), _, 1]"),
    ]);
}

#[test]
fn each_kind_of_parameter() {
    expect(&[
        ("Open f$ For append As #1", "OPEN[f$, word 2, 1]"),
        ("Mid$(a$(1), 2) = b$", "MID$[&a$(1), 2, _, b$]"),
        ("Close #1, 2, #3", "CLOSE[1, 2, 3]"),
        ("Erase a$(), b", "ERASE[^a, ^b]"),
        (
            "Line Input #1, a$ : Line Input \"?\"; a$",
            "LINE INPUT[1, &a$] | LINE INPUT['?', word 1, &a$]",
        ),
        (
            "Option CPUSpeed 1,  Max(2) ' fast",
            "OPTION CPUSPEED[<1,  Max(2)>]",
        ),
        ("Timer = a = b", "TIMER[Equal[a, b]]"),
        ("Pixel a(), b(1)", "PIXEL[&a(), b(1)]"),
        (
            "? RGB(Red); RGB(c%); RGB(r, g, b)",
            "print RGB[<Red>], RGB[c%], RGB[r, g, b]",
        ),
        (
            "? @(1, 2) MM.Info$(Version)",
            "print @[1, 2], MM.INFO(VERSION[]",
        ),
        (
            "On Key 0 : On Key 1, k\n\nk: End",
            "ON KEY[None] | ON KEY[1, Statement(StatementId(2))] | END[]",
        ),
        (
            "On Key s : Sub s : End Sub",
            "ON KEY[Routine(RoutineId(0))] | skip 3 | Return",
        ),
    ]);
}

#[test]
fn a_built_in_with_more_words_wins_over_the_language() {
    expect(&[
        ("Read Save : Read save, x", "READ SAVE[] | read save, x"),
        ("On Error Skip", "ON ERROR SKIP[_]"),
    ]);
}

#[test]
fn a_mismatch_says_what_is_wrong() {
    expect(&[
        ("Box 1, 2", "!Argument count"),
        ("? Len(a$, 1)", "!Invalid syntax"),
        ("? Len()", "!Invalid syntax"),
        ("Box 1, 2, 3, 4 5", "!Invalid syntax"),
        ("Box (1, 2, 3, 4", "!Expected closing bracket"),
        ("Sort a", "!Expected an array"),
        ("Option Angle Turns", "!Invalid syntax"),
        ("On Key nowhere", "!Cannot find label"),
    ]);
}

#[test]
fn what_the_vocabulary_lacks_is_named() {
    expect(&[
        ("WEB NTP", "!WEB is not supported"),
        ("Wii Classic Open", "!WII CLASSIC is not supported"),
        ("Option Wifi a$, b$", "!OPTION WIFI is not supported"),
        ("Blit Merge 1, 2", "!BLIT MERGE is not supported"),
        ("On PS2 x", "!ON PS2 is not supported"),
        ("? MM.Info(Heap)", "!MM.INFO(HEAP) is not supported"),
        (
            ".program blink\nJmp x--, 1",
            "!PIO assembly is not supported | !PIO assembly is not supported",
        ),
        ("Pin(2) = 1", "!PIN is not supported"),
        ("? MM.Info(Exists f$)", "!MM.INFO(EXISTS) is not supported"),
        ("Frobnicate 1", "!Unknown command"),
    ]);
}

#[test]
fn a_sub_is_hidden_only_by_a_firmware_command_that_fits() {
    expect(&[
        ("Quit : Sub Quit : End Sub", "call Quit[] | skip 3 | Return"),
        (
            "Blit 1, 2 : Blit : Sub Blit : End Sub",
            "BLIT[1, 2] | call Blit[] | skip 4 | Return",
        ),
        ("frame = 1 : text$ = \"\"", "frame := 1 | text$ := ''"),
    ]);
}

#[test]
fn malformed_signatures_are_reported() {
    assert_eq!(vocabulary().faults(), [""; 0]);
    let malformed = [
        "box x%",
        "BOX [x%",
        "BOX x%]",
        "BOX {a|B}",
        "BOX (x%",
        "BOX , ...",
        "BOX Width",
        "",
    ];
    let vocabulary = Vocabulary::new(malformed.map(|text| (Form::Command, text)));
    assert_eq!(vocabulary.faults().len(), malformed.len());
}
