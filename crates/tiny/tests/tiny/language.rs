//! The dialect, with each check made in every mode.

use crate::support::{MODES, converse, options, run};
use hotline_tiny::{Bits, Listing};

#[track_caller]
fn check_with(bits: Bits, source: &str, input: &str, wanted: &str) {
    for mode in MODES {
        let options = options(mode, bits);
        assert_eq!(
            run(&options, source, input),
            wanted,
            "{source} under {:?}",
            options.mode
        );
    }
}

#[track_caller]
fn check(source: &str, wanted: &str) {
    check_with(Bits::ThirtyTwo, source, "", wanted);
}

#[test]
fn integers_wrap_at_their_width() {
    let source = "10 a=32767: ?a+1;\" \";a*a*a;\" \";65636;\" \";(a+1)/-1;\" \";abs(a+1)";
    check_with(
        Bits::Sixteen,
        source,
        "",
        "-32768 32767 100 -32768 -32768\n",
    );
    check(source, "32768 1073840127 65636 -32768 32768\n");
    check(
        "10 a=2147483647+1: ?a;a/-1;a%-1;-7/2;-7%3;7%-3",
        "-2147483648-21474836480-3-11\n",
    );
}

#[test]
fn print_separators_zones_and_escapes() {
    check(
        "10 ?1,22,:?\"12345678\",3;:?:?\n20 pr\"a:b\":",
        "1       22      12345678        3\n\na:b\n",
    );
    check("10 ?\"^[[0m^G2^3^^x^\",1", "\x1b[0m\x072^3^x^       1\n");
    check("10 ?\"é\",1", "é       1\n");
}

#[test]
fn a_false_condition_skips_the_rest_of_its_line() {
    check(
        "10 if 1>2 ?1: ?2\n20 if 3 then ?3: if 0 then ?4\n30 if 1><2 then 50: ?5\n40 ?6\n50 ?7",
        "3\n7\n",
    );
}

#[test]
fn loops_may_share_a_line_count_down_or_not_run() {
    check(
        "10 for i=1 to 2: for j=3 to 1 step -2: ?i;j;\" \";: next j: next i: ?i;j",
        "13 11 23 21 3-1\n",
    );
    check(
        "10 for i=5 to 1: ?\"next i:next i\"\n20 rem : next i\n30 next j: next i: ?i",
        "5\n",
    );
    check_with(
        Bits::Sixteen,
        "10 for i=32766 to 32767: ?i: next i",
        "",
        "32766\n32767\n",
    );
}

#[test]
fn a_loop_reads_its_limit_on_every_pass_and_may_have_several_ends() {
    check("10 n=2: for i=1 to n: n=4: ?i;: next i", "1234");
    check(
        "10 for i=1 to 3\n20 if i%2 then next i: ?\"odd\": end\n30 ?i: next i",
        "2\nodd\n",
    );
    check(
        "10 for i=1 to 2: goto 30\n20 for i=8 to 9\n30 ?i;: next i: if i<5 goto 20",
        "1289",
    );
}

#[test]
fn gosub_comes_back_to_the_middle_of_its_line() {
    check(
        "10 for i=1 to 2: gosub i*100: ?\"b\";: next i: end\n100 ?1;: return\n200 ?2;: return",
        "1b2b",
    );
    check(
        "10 n=5: gosub 20: ?f: end\n20 if n=0 then f=1: return\n30 push n: n=n-1: gosub 20: pop n: f=f*n: return",
        "120\n",
    );
}

#[test]
fn usr_does_logic_and_reaches_memory() {
    check(
        "10 for i=0 to 7: ?usr(i,12,10);\" \";: next i",
        "-15 2 4 8 14 -3 -5 -9 ",
    );
    check(
        "10 ?usr(0,12,10);usr(1,12,10);usr(2,12,10);usr(3,12,10);usr(4,12,10);usr(7,12,10)",
        "-1524814-9\n",
    );
    check(
        "10 @(0)=258: a=usr(29)+1: ?peek(a+2);peek(a+3);usr(21,a+2);usr(22,a)",
        "12258258\n",
    );
    check(
        "10 s=256: x=usr(s+24,9000,321): ?x;usr(s+20,9000);: x=usr(28,65)+usr(s+9,0,66)",
        "32165AB",
    );
    check_with(Bits::ThirtyTwo, "10 ?usr(23);usr(262)", "A\n", "6513\n");
}

#[test]
fn sixteen_bits_have_pittmans_page_zero() {
    let source = "10 a=258: ?peek(130);peek(131): poke 133,7: ?b: ?peek(peek(32)*256+peek(33)+1)";
    check_with(Bits::Sixteen, source, "", "12\n7\n10\n");
}

#[test]
fn rnd_covers_its_range_and_no_more() {
    check(
        "10 for i=1 to 300: r=rnd(3): @(r)=1: next i: ?@(0);@(1);@(2);@(3)",
        "1110\n",
    );
}

#[test]
fn input_takes_expressions_and_keeps_what_is_left_over() {
    let source = "10 input \"n\",a,b: input c: input d\n20 ?a;b;c;d";
    check_with(
        Bits::ThirtyTwo,
        source,
        "\n1+1, a*2, 7\r\n8",
        "n? ? ? 2478\n",
    );
    check_with(
        Bits::ThirtyTwo,
        source,
        "1,2\n",
        "n? ? [1:19: the input ended while more was wanted in line 10]",
    );
}

#[test]
fn a_program_may_poke_its_own_text() {
    // USR(29) is three bytes past the last character of the last line.
    check(
        "10 for i=1 to 3: poke usr(29)-12,48+i\n20 ?0;: next i",
        "123",
    );
    check("10 poke usr(29)-3,55: ?1", "7\n");
    let keyword =
        "10 a=usr(29)-21\n20 i=i+1: if i=3 then poke a,63: poke a+1,32\n30 x=i: if i<4 goto 20";
    check(keyword, "3\n4\n");
}

#[test]
fn errors_say_what_and_where() {
    check(
        "10 ?1;: a=1, b=2/(a-1)",
        "1[1:9: division by zero in line 10]",
    );
    check(
        "\n10 goto 5*5",
        "[2:4: there is no line 25 to go to in line 10]",
    );
    check("10 ?(1+2", "[1:9: expected \")\" in line 10]");
    check(
        "10 a=1 b=2",
        "[1:8: expected the end of the statement in line 10]",
    );
    check(
        "10 ?1+",
        "[1:7: expected a number, a variable, a function or \"(\" in line 10]",
    );
    check("10 ?\"a", "[1:4: a string has no closing quote in line 10]");
    check("10 return", "[1:4: RETURN without GOSUB in line 10]");
    check(
        "10 gosub 10",
        "[1:4: too many GOSUBs without a RETURN in line 10]",
    );
    check(
        "10 for i=1 to 1: next i: next i",
        "[1:26: NEXT I without FOR I in line 10]",
    );
    check("10 for i=1 to 0", "[1:4: FOR I without NEXT I in line 10]");
    check(
        "10 push 1: goto 10",
        "[1:4: too many PUSHes without a POP in line 10]",
    );
    check("10 pop a", "[1:4: POP without PUSH in line 10]");
    check(
        "10 poke 65536,1",
        "[1:4: address 65536 is outside memory in line 10]",
    );
    check(
        "10 ?usr(22,65533)",
        "[1:4: address 65533 is outside memory in line 10]",
    );
    check("10 @(-1)=1", "[1:4: @(-1) is outside the array in line 10]");
    check(
        "10 @(free/4-1)=1: ?@(free/4)",
        "[1:19: @(16344) is outside the array in line 10]",
    );
    check(
        "10 ?rnd(0)",
        "[1:4: RND(0) has no number to choose in line 10]",
    );
    check(
        "10 ?usr(12345)",
        "[1:4: USR has no service 12345 in line 10]",
    );
}

#[test]
fn the_deepest_expression_of_a_line_fits() {
    check(
        &format!("10 ?{}1{}", "(".repeat(126), ")".repeat(126)),
        "1\n",
    );
    check(&format!("10 ?{}1", "-".repeat(253)), "-1\n");
}

#[test]
fn characters_from_a_word_processor_are_named() {
    let quote = "is a curly quote";
    let space = "invalid character: a no-break space (U+00A0); use a plain space";
    check(
        "10 ?“a”",
        &format!("[1:5: invalid character: “ {quote} (U+201C); use \" in line 10]"),
    );
    check(
        "10 ?\"é”",
        &format!("[1:8: invalid character: ” {quote} (U+201D); use \" in line 10]"),
    );
    check("10 GO\u{A0}TO 10", &format!("[1:6: {space} in line 10]"));
    assert_eq!(
        Listing::parse(b"\xA010 END").unwrap_err().to_string(),
        format!("1:1: {space}")
    );
    check("10 ?\"é\": REM “b”", "é\n");
}

#[test]
fn a_listing_is_read_as_if_typed() {
    check(
        "\u{feff}new\r\n20 ?2\r\n\r\n1 0 ?0\r\n10 ?1\r\n30 ?3\r\n30\r\nRUN\r\n",
        "1\n2\n",
    );
    check("10 ?1\r20 ?2\n30 ?3\r\n\x1A\0\0", "1\n2\n3\n");
    check("", "");
    let parse_error = |source: &str| Listing::parse(source.as_bytes()).unwrap_err().to_string();
    assert_eq!(
        parse_error("10 end\nprint 1"),
        "2:1: every line of a program needs a line number"
    );
    assert_eq!(
        parse_error("99999999999 end"),
        "1:1: line numbers run from 1 to 32767"
    );
    assert_eq!(
        parse_error(&format!("1 {}", "x".repeat(256))),
        "1:1: a line is longer than 255 characters"
    );
    let huge: String = (1..400)
        .map(|line| format!("{line} rem {}\n", "x".repeat(200)))
        .collect();
    check(&huge, "[1:1: the program does not fit in memory]");
}

#[test]
fn the_prompt_edits_lists_and_runs() {
    let typed = "20 ?a*2\n10 input a\n15 oops\nrun,4\n15\nrun,4\nlist\nlist 20\n\
                 for i=1 to 3: ?i;: next i\n20 ?a: return\ngosub 20: ?9\nnew\nrun\n0 x\n";
    let wanted = "::::::8\n:10 input a\n20 ?a*2\n:20 ?a*2\n:123\n::4\n9\n::::\n\
           [expected a statement, or \"=\" after a variable in line 15][there is no program to run]\
           [line numbers run from 1 to 32767, not 0]";
    for mode in MODES {
        assert_eq!(converse(&options(mode, Bits::ThirtyTwo), typed), wanted);
    }
}
