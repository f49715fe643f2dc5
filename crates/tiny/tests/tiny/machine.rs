//! The instructions and the IL cache, as a user's own interpreter meets them.

use crate::support::{converse, counter, options, profile, run};
use hotline_tiny::{Bits, Dispatch, Interpreter, Mode, Options};

/// Returns the options for the interpreter `il`, in which `|` separates the lines.
fn custom(il: &str, bits: Bits) -> Options {
    let interpreter = Interpreter::assemble(&il.replace('|', "\n")).unwrap();
    let mode = Mode::Custom {
        interpreter,
        cache: true,
    };
    Options {
        step_limit: Some(100_000),
        ..options(mode, bits)
    }
}

#[track_caller]
fn check(il: &str, program: &str, wanted: &str) {
    for bits in [Bits::Sixteen, Bits::ThirtyTwo] {
        assert_eq!(run(&custom(il, bits), program, ""), wanted);
    }
}

fn cache_counts(source: &str) -> [u64; 3] {
    let options = options(Mode::Machine(Dispatch::Cached), Bits::ThirtyTwo);
    let (_, profile) = profile(&options, source, "");
    ["hits", "misses", "evictions"].map(|name| counter(&profile, "IL cache", name))
}

#[test]
fn a_number_is_two_stack_items_in_either_width() {
    check(
        "XQ|LN 1000|LN 3|NE|SX 1|SX 3|SX 1|SX 2|PN|PN|WS",
        "1 X",
        "1000-3",
    );
    check(
        "XQ|LB 1|LB 2|PN|LN 130*256+130|LB 7|LB 7|SV|FV|PN|WS",
        "1 X",
        "2581799",
    );
    let wide = custom(
        "XQ|LN 1000|DS|MP|LN 5|SX 1|SX 3|SX 1|SX 2|PN|WS",
        Bits::ThirtyTwo,
    );
    assert_eq!(run(&wide, "1 X", ""), "1000000");
}

#[test]
fn page_zero_holds_the_programs_bounds() {
    check("XQ|LB 36|FV|LB 32|FV|SU|PN|WS", "1 ABC", "7");
}

#[test]
fn nc_finds_the_next_colon_and_nx_the_next_line() {
    check(
        "XQ|BN REST|PN|NC|:REST PC 'xJ^Q^'|NX",
        "1 A:1\n2 :",
        "x\nx\n",
    );
    check(
        "XQ|BV *|SP|NC",
        "1 A",
        "[1:3: the expression stack is empty in line 1]",
    );
    check("XQ|BC * '#'|BN *|PN|NC", "1 #1 skipped: #2\n2 #3:", "123");
}

#[test]
fn a_faulty_interpreter_is_told_so() {
    check(
        "XQ|:A LN 1|BR A",
        "1 X",
        "[1:3: the expression stack is full in line 1]",
    );
    check(
        "XQ|:A JS A",
        "1 X",
        "[1:3: IL subroutines nest too deeply in line 1]",
    );
    check(
        "XQ|RT",
        "1 X",
        "[1:3: the IL has an RT without a JS in line 1]",
    );
    check(
        "XQ|NO",
        "1 X",
        "[1:3: there is no IL instruction at address 0002 in line 1]",
    );
    check(
        "NL",
        "1 X",
        "[1:1: the IL has no XQ to say where statements start]",
    );
    check("XQ|BR * ! not today", "1 X", "[1:3: not today in line 1]");
    assert_eq!(
        converse(&custom("RT", Bits::Sixteen), ""),
        "[1:1: the IL has an RT without a JS]"
    );
}

#[test]
fn the_cache_has_32_entries_indexed_by_the_line_number() {
    assert_eq!(cache_counts("1 i=i+1\n17 if i<10 goto 1"), [18, 2, 0]);
    assert_eq!(cache_counts("1 i=i+1\n33 if i<10 goto 1"), [0, 20, 19]);
}

#[test]
fn the_cache_serves_only_a_lines_first_statement() {
    assert_eq!(
        cache_counts("1 i=i+1: j=j+1: if i<1000 then goto 1"),
        [999, 1, 0]
    );
}

#[test]
fn the_cache_is_cleared_by_a_run_and_idle_at_the_prompt() {
    let options = options(Mode::Machine(Dispatch::Cached), Bits::ThirtyTwo);
    let typed = "10 print 1\nrun\n10 a=2: ?a\nrun\n10 ?3\ngoto 10\nprint 4\nlet a=5\n?a\n";
    assert_eq!(converse(&options, typed), "::1\n::2\n::3\n:4\n::5\n:\n");
}

#[test]
fn each_dispatch_takes_fewer_steps_than_the_last() {
    let steps = |dispatch| {
        let options = options(Mode::Machine(dispatch), Bits::ThirtyTwo);
        let (_, profile) = profile(&options, "1 for i=1 to 99\n2 poke 999,i\n3 next i", "");
        counter(&profile, "IL steps", "all")
    };
    assert!(steps(Dispatch::Chain) > steps(Dispatch::Switch));
    assert!(steps(Dispatch::Switch) > steps(Dispatch::Cached));
}
