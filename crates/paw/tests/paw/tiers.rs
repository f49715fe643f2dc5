//! The tiers print the same, and each does what it is there for.

use crate::generator::{Flavour, Generator};
use crate::support::{counter, in_every_tier, interpreter, prints, run};
use hotline_host::{Tier, Tiering};
use hotline_paw::{Ending, Options};
use std::ops::Range;

/// Returns the seeds of the generated programs. Set `PAW_SEEDS=5000` for a longer search.
fn seeds() -> Range<u64> {
    0..std::env::var("PAW_SEEDS").map_or(10, |count| count.parse().unwrap())
}

fn confined() -> Options {
    Options::confined(3000, 1 << 24)
}

#[test]
fn generated_arithmetic_prints_the_same_in_every_tier() {
    for seed in seeds() {
        let program = Generator::new(seed, Flavour::Numbers).program();
        let printed = in_every_tier(&confined(), "", &program);
        if printed.1 != Ending::StepLimit {
            let memoising = Options {
                memoise: true,
                ..confined()
            };
            assert_eq!(run(memoising, "", &program), printed, "{program}");
        }
    }
}

#[test]
fn generated_list_and_string_code_prints_the_same_in_every_tier() {
    for seed in seeds() {
        let program = Generator::new(seed, Flavour::Objects).program();
        in_every_tier(&confined(), "", &program);
    }
}

#[test]
fn generated_substitutions_print_the_same_in_every_tier() {
    for seed in seeds() {
        let program = Generator::new(seed, Flavour::Awkward).program();
        in_every_tier(&confined(), "", &program);
    }
}

#[test]
fn damaged_programs_print_the_same_in_every_tier() {
    for seed in seeds() {
        let program = Generator::new(seed, Flavour::Awkward).program();
        let mut text: Vec<char> = program.chars().collect();
        let mut dice = Generator::new(!seed, Flavour::Awkward);
        let marks: Vec<char> = "${}~?\\.,:;# !1é\n".chars().collect();
        for _ in 0..12 {
            let at = dice.below(text.len());
            text.insert(at, marks[dice.below(marks.len())]);
        }
        let text = String::from_iter(text);
        hotline_paw::parse(&text).ok();
        in_every_tier(&confined(), "", &text);
    }
}

fn counters_after(tier: Tier, script: &str) -> impl Fn(&str) -> u64 + use<> {
    let options = Options {
        tiering: Tiering::up_to(tier),
        ..Options::default()
    };
    let (mut interpreter, _) = interpreter(options, "");
    interpreter.run("test.paw", script);
    move |name| counter(&interpreter, name)
}

const CALLS: &str = "macro twice, (ret {mul $1, {add 1, 1}}); for 1, 100, i, (x: {twice ~i})";

#[test]
fn the_interpret_tier_parses_every_time_and_the_bytecode_tier_once() {
    let afresh = counters_after(Tier::Interpret, CALLS);
    let cached = counters_after(Tier::Bytecode, CALLS);
    assert_eq!(afresh("blocks parsed"), 501);
    assert_eq!(afresh("handler cache hits"), 0);
    assert_eq!(afresh("handler look-ups"), 402);
    assert_eq!(cached("blocks parsed"), 6);
    assert_eq!(cached("frames allocated"), 1);
    assert_eq!(cached("handler look-ups"), 6);
    assert_eq!(cached("blocks compiled to bytecode"), 0);
}

#[test]
fn the_native_tier_passes_values_and_folds_constants() {
    let compiled = counters_after(Tier::Native, CALLS);
    assert!(compiled("commands parsed after substitution") < 5);
    assert_eq!(compiled("constants folded"), 1);
    assert_eq!(compiled("fallbacks to substitution"), 0);
}

#[test]
fn a_computed_command_name_has_an_inline_cache() {
    let compiled = counters_after(
        Tier::Native,
        "for 1, 50, i, (for (add, sub, mul), name, ({~name} 2, 3))",
    );
    assert_eq!(compiled("inline cache hits"), 147);
}

#[test]
fn hot_macros_and_loops_become_machine_code() {
    let script =
        "macro_forward f; macro f, (lt $1, 2 then ret $1; ret {add {f {sub $1, 1}}, {f {sub $1, 2}}})
        s: 0; for 1, 9000, i, (s: {add ~s, {imodulo ~i, 7}}); echo {f 18}, ~s";
    let compiled = counters_after(Tier::Native, script);
    assert_eq!(
        compiled("native functions") > 1,
        hotline_jit::NATIVE_EXPECTED
    );
    assert_eq!(compiled("native bailouts"), 0);
    assert_eq!(run(Options::default(), "", script).0, "2584 27000\n");
}

#[test]
fn machine_code_handles_lists_and_strings_and_lets_go_of_them() {
    let script = "macro_forward sum
        macro sum, (tree: $1; eq {len ~tree}, 0 then ret 0; (n, a, b): ~tree; add ~n, {sum ~a}, {sum ~b})
        tree: {list}; for 1, 9, i, (tree: {list ~i, ~tree, ~tree})
        for 1, 1, once, (for 1, 5000, i, (text: {repeat \"~i\", 900}); total: {add {sum ~tree}, {len ~text}})
        echo ~total";
    let options = Options {
        tiering: Tiering::EAGER,
        ..Options::confined(99_999, 1 << 20)
    };
    let (mut interpreter, printed) = interpreter(options, "");
    interpreter.run("test.paw", script);
    assert_eq!(printed.text(), "4613\n");
    let entries = 2 * u64::from(hotline_jit::NATIVE_EXPECTED);
    assert_eq!(counter(&interpreter, "native entries"), entries);
    assert_eq!(counter(&interpreter, "native bailouts"), 0);
}

#[test]
fn an_error_that_machine_code_meets_is_logged_once() {
    prints(
        "for (\"7\", \"a\\0\"), text, (word: {symbol ~text, none}); echo ~word",
        "[PawScript:type ERROR] A symbol cannot hold a null character\n  at line 1, column 33 in test.paw\nnone",
    );
}

#[test]
fn a_side_exit_abandons_the_whole_iteration() {
    prints(
        "sum: 0; for 3, -2, i, (sum: {add ~sum, 100}; part: {idiv 6, ~i}); echo ~sum, ~part",
        "[PawScript:math ERROR] Division by zero\n  at line 1, column 53 in test.paw\n600 -3",
    );
}

#[test]
fn no_cache_outlives_a_change_of_meaning() {
    prints(
        "for 1, 3, i, (write {add 2, 3}; eq ~i, 1 then macro add, (ret mine); eq ~i, 2 then macro_delete add)",
        "5mine5",
    );
    let removed = in_every_tier(
        &Options::default(),
        "",
        "for 1, 3, i, (write {max 2, 3}; eq ~i, 2 then REMOVE \"basicmath::max\")",
    );
    assert!(
        removed
            .0
            .starts_with("33[PawScript:command ERROR] Unknown command: max"),
        "{}",
        removed.0
    );
    prints(
        "macro_forward first; macro f, (add $1, 1); macro g, (f $1); write {g 1}, {g 2}; macro_delete f; macro f, (mul $1, 9); write {g 1}",
        "239",
    );
}

#[test]
fn memoising_skips_only_calls_without_effects() {
    let script =
        "macro_forward f; macro f, (lt $1, 2 then ret $1; add {f {sub $1, 1}}, {f {sub $1, 2}})
        macro noisy, (write $1); noisy 1; noisy 1; echo \"\", {string {f 70}}";
    let options = Options {
        memoise: true,
        ..Options::default()
    };
    assert_eq!(run(options, "", script).0, "11 190392490709135\n");
}

#[test]
fn profiles_count_the_same_in_every_tier() {
    let script = "macro half, (\n  idiv $1, {add 1, 1}\n)\nfor 1, 5, i, (\n  half ~i\n  false then (\n    echo never\n  )\n)\n";
    for tier in Tier::ALL {
        let options = Options {
            tiering: Tiering::up_to(tier),
            profile: true,
            ..Options::default()
        };
        let (mut interpreter, _) = interpreter(options, "");
        let ending = interpreter.run("test.paw", script);
        let profile = interpreter.profile(&ending).unwrap();
        let lines = &profile.files[0].lines;
        let counts: Vec<_> = lines.iter().map(|line| line.count).collect();
        assert_eq!(counts, [1, 10, 0, 1, 5, 5, 0, 0, 0]);
        let never_ran = profile.lines().filter(|(_, line)| line.never_ran());
        let never_ran: Vec<_> = never_ran.map(|(place, _)| place.line).collect();
        assert_eq!(never_ran, [7]);
        let routine = &profile.routines[0];
        assert_eq!(routine.name, "half");
        assert_eq!(routine.calls, 5);
        assert_eq!(routine.statements, 10);
    }
}
