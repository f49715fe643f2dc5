//! The language's syntax and control flow, in every tier.

use crate::support::{in_every_tier, interpreter, prints, run};
use hotline_paw::{Ending, Options, is_complete, parse};

#[test]
fn operators_choose_and_chain_commands() {
    prints(
        "eq 1, 2 then write a else write b; not eq 1, 2 & write c | write d",
        "bc",
    );
    prints("add 2, 3 ~> sub 1 ~~> sub 10 => left; echo ~left", "6");
    prints("write a # comment\n#( one #( two )# )# write b", "ab");
}

#[test]
fn a_brace_sees_the_result_and_leaves_it() {
    prints(
        "set_result 4; echo {add {get_result}, 1}, {get_result}",
        "5 4",
    );
    prints(
        "x: {eq 1, 2} else echo failed, ~x, {get_substatus}",
        "failed false false",
    );
}

#[test]
fn an_assignment_fails_only_for_its_own_braces() {
    prints("macro m, (a: {eq 1, 2}; b: 5 then write fine); m", "fine");
}

#[test]
fn arguments_are_text() {
    prints(
        "macro kind, (infer $1); echo {kind \"12\"}, {kind \"a\"}, {kind \"a b\"}, {kind 2.0}",
        "int symbol string int",
    );
    prints(
        "macro outer, (macro inner, (echo $1, \\\\$1); inner b); outer a",
        "a b",
    );
    prints(
        "macro twice, ($1 $2, $2); echo {twice add, 4}, {twice mul, 4}",
        "8 16",
    );
    prints(
        "macro all, (echo \"$# [$*]\", $@.key); all 1, \"s\", key: v",
        "2 [1, \"s\"] v",
    );
}

#[test]
fn data_is_never_taken_for_code() {
    prints(
        "macro show, (for 1, 1, i, (echo $1, \"$1\")); show \"a.b; \\{c\\} \\~d \\x241\"",
        "a.b; {c} ~d $1 a.b; {c} ~d $1",
    );
    prints("macro same, (eq $1, nil); echo {same nil}", "true");
}

#[test]
fn one_or_two_backslashes_keep_a_sigil_from_reading_a_variable() {
    prints(
        r#"x: 1; echo "\?x \\?x \~x \\~x \\\~x \x5C~x""#,
        r"?x ?x ~x ~x \~x \1",
    );
    prints(
        r#"macro m, (x: 1; echo "$1?x"); m "a\\"; m "b\\""#,
        "a\\true\nb\\true",
    );
}

#[test]
fn floats_of_a_million_and_more_keep_an_exponent() {
    prints(
        "echo {mul 999, 1001}, {mul 1000, 1000}, {number {mul 1000, 1000}}",
        "999999 1e+06 1000000",
    );
}

#[test]
fn accessors_and_patterns_reach_into_lists() {
    prints(
        "m: {list (1, 2), (3, 4), name: (deep: 5)}; i: 1; echo ~m ~i 0, ~m.name.deep, ~m 9, ?m.name, ?m.other",
        "3 5 undefined true false",
    );
    prints(
        "(a, , b, key: c): {list 1, 2, 3, key: 4}; n: a; echo ~a, ~b, ~c, ~~n",
        "1 3 4 1",
    );
}

#[test]
fn loops_are_left_by_level() {
    prints(
        "for 1, 3, i, (for 1, 3, j, (eq ~j, 2 then continue 2; eq ~i, 3 then break 2; write ~i, ~j))",
        "1121",
    );
    prints(
        "echo {repeat (lt ~k, 1), 2, k}",
        "(failures: (1), true, false)",
    );
    prints(
        "for {list b: 2, a: 1}, key, value, (write ~n, ~key, ~value), iter: n",
        "1a12b2",
    );
}

#[test]
fn ret_ends_only_the_macro_that_call_ran() {
    prints(
        "macro one, (ret 1); call one; echo after, {get_result}",
        "after 1",
    );
}

#[test]
fn generators_resume_inside_any_loop_or_block() {
    let script = "macro walk, (for $1, x, (gt ~x, 1 then (yield ~x; yield again)); ret end)
        g: {generator walk, {list 1, 2, 3}}; for ~g, v, (write ~v, \" \"); echo {get_result}, {token_valid ~g}";
    prints(script, "2 again 3 again end false");
}

#[test]
fn suspend_makes_a_token_of_the_rest() {
    prints(
        "macro steps, (x: 1; (write a; suspend; write b); write ~x); t: {steps}; write -; resume ~t",
        "a-b1",
    );
}

#[test]
fn fibers_wake_in_order_and_share_a_busy_thread() {
    prints(
        "macro nap, (msleep $1; write $1); fiber nap, 9; fiber nap, 3; fiber nap, 6; fiber_wait_all",
        "369",
    );
    prints(
        "c: {channel}; macro say, (channel_send $1, hi); fiber say, ~c; while (eq {len ~c}, 0), (); echo {channel_recv ~c}",
        "(0, hi)",
    );
}

#[test]
fn modules_export_and_restrict() {
    prints(
        "macro make, (macro made, (echo here); EXPORT made); make; IMPORT exports; made",
        "here",
    );
    prints(
        "IMPORT \"math::power=pow\"; echo {power 2, 5}, {math::deg 0}",
        "32 0",
    );
    let refused = in_every_tier(
        &Options::default(),
        "",
        "LIBRARY \"restrict math\"; macro m, (LIBRARY \"allow math\"); m",
    );
    assert!(
        refused.0.contains("Module not found: math"),
        "{}",
        refused.0
    );
}

#[test]
fn errors_name_their_place_in_the_file() {
    let script = "macro m, (\n  for 1, 1, i, (echo $1; nope)\n)\nm \"long argument\"";
    let error = "long argument\n[PawScript:command ERROR] Unknown command: nope\n  at line 2, column 26 in test.paw";
    prints(script, error);
    let chain = "\n\nMacro call chain:\n  → macro \"m\"\n    defined in test.paw:1:1\n    called from test.paw:4:1\n";
    let options = Options {
        macro_chains: true,
        ..Options::default()
    };
    assert_eq!(run(options, "", script).0, format!("{error}{chain}"));
}

#[test]
fn the_last_status_ends_the_run_and_state_stays_for_the_next() {
    let (mut interpreter, _) = interpreter(Options::default(), "");
    assert_eq!(
        interpreter.run("a", "x: 2; macro m, (add $1, 1); false"),
        Ending::Finished(false)
    );
    assert_eq!(
        interpreter.run_and_show("b", "list {m ~x}, \"s\""),
        (Ending::Finished(true), Some("(3, \"s\")".into()))
    );
    assert_eq!(interpreter.run_and_show("c", "true").1, None);
}

#[test]
fn parsing_alone_finds_errors_and_open_brackets() {
    assert_eq!(parse("a; (b {c})"), Ok(4));
    assert_eq!(
        parse("ok\nadd 1 => a b").unwrap_err().to_string(),
        "2:10: Invalid variable name after => operator: 'a b'"
    );
    assert_eq!(
        ["m (", "echo \"", "a # (", "(\"(\")"].map(is_complete),
        [false, false, true, true]
    );
}

#[test]
fn a_block_without_a_comma_is_an_argument_only_after_a_symbol_or_a_string() {
    prints("echo {len {list a (b)}}, {len {list \"a\" (b)}}", "2 2");
    for value in ["1", "1.5", "true", "nil", "{lt 1, 2}", "{list 1}"] {
        prints(
            &format!("repeat (echo {{len {{list {value} (b) (c)}}}}), 2"),
            "1\n1",
        );
    }
    prints(
        "macro count (echo {len {list $1 (b)}}); count a; count 1; count a",
        "2\n1\n2",
    );
}

#[test]
fn any_unicode_space_separates_outside_strings() {
    prints(
        "\u{A0}\u{3000}echo a,\u{A0}b\u{A0},\u{2003}c\u{A0}#\u{A0}a comment",
        "a b c",
    );
    prints("x:\u{A0}2; add ~x, 1 ~>\u{A0} echo", "3");
    prints("macro show (echo $1); show \"a\u{A0}b\"", "a\u{A0}b");
    let (printed, _) = run(Options::default(), "", "echo\u{A0}a");
    assert!(
        printed.contains("it holds a no-break space (U+00A0)"),
        "{printed}"
    );
}
