//! No mode changes a result.

use crate::generator::Random;
use crate::support::{MODES, converse, counter, options, profile, run};
use hotline_host::{Tier, Tiering};
use hotline_tiny::{Bits, Dispatch, Interpreter, Listing, Mode, Options};
use std::env;
use std::ops::Range;

/// What must be the same in every mode.
#[derive(Debug, PartialEq)]
struct Observed {
    output: String,
    line_counts: Vec<u64>,
    /// The calls and the statements of each subroutine.
    routines: Vec<(u64, u64)>,
}

/// Returns the seeds to try. `HOTLINE_TINY_SEEDS=20000` makes the search longer.
fn seeds() -> Range<u64> {
    0..env::var("HOTLINE_TINY_SEEDS").map_or(150, |count| count.parse().unwrap())
}

#[test]
fn random_programs_print_fail_and_count_alike_in_every_mode() {
    let input = "1,2\n3+a\n".repeat(40);
    let mut finished = 0;
    for seed in seeds() {
        let source = Random(seed).program();
        let bits = if seed % 2 == 0 {
            Bits::Sixteen
        } else {
            Bits::ThirtyTwo
        };
        let limited = |mode, limit| Options {
            step_limit: Some(limit),
            ..options(mode, bits)
        };
        let counted = |mode, limit| {
            let (output, profile) = profile(&limited(mode, limit), &source, &input);
            let line_counts = profile.lines().map(|(_, line)| line.count).collect();
            let routines: Vec<_> = profile
                .routines
                .iter()
                .map(|it| (it.calls, it.statements))
                .collect();
            Observed {
                output,
                line_counts,
                routines,
            }
        };
        let wanted = counted(Mode::Machine(Dispatch::Chain), 100_000);
        if wanted.output.ends_with("[Limit]") {
            continue;
        }
        finished += u64::from(!wanted.output.ends_with(']'));
        for mode in MODES.into_iter().skip(1) {
            let context = format!("seed {seed}, {mode:?}:\n{source}");
            match mode {
                // Machine code is slow to make in a debug build.
                Mode::Compiled(tiering) if tiering.eager && seed % 3 > 0 => {}
                Mode::Compiled(tiering) if tiering.highest == Tier::Native => {
                    let output = run(&options(mode, bits), &source, &input);
                    assert_eq!(output, wanted.output, "{context}");
                }
                _ => assert_eq!(counted(mode, 200_000), wanted, "{context}"),
            }
        }
    }
    assert!(
        finished > seeds().end / 3,
        "only {finished} programs reached their end"
    );
}

#[test]
fn random_il_never_panics_or_hangs() {
    const PLAIN: &str = "NO DS SP SB RB FV SV GS RS GO NE AD SU MP DV CP NX NC LS PN PQ PT NL FS FE GL IL MT XQ WS US RT";
    let plain: Vec<&str> = PLAIN.split(' ').collect();
    for seed in seeds() {
        let mut random = Random(seed);
        let mut source = format!("XQ\n{}", "LN 10\n".repeat(12));
        for line in 0..12 {
            let instruction = match random.below(6) {
                0 => format!("{} L{}", random.pick(&["J", "JS"]), random.below(12)),
                1 => {
                    let mnemonic = random.pick(&["LN", "LB"]);
                    let operand = random.pick(&["7", "10", "24", "36", "130"]);
                    format!("{mnemonic} {operand}")
                }
                2 => random
                    .pick(&[
                        "SX 0",
                        "SX 3",
                        "SA LAST",
                        "BV LAST",
                        "BN *",
                        "BC * 'M^'",
                        "PC '$'",
                    ])
                    .into(),
                _ => random.pick(&plain).into(),
            };
            source += &format!(":L{line} {instruction}\n");
        }
        let Ok(interpreter) = Interpreter::assemble(&(source + "NO\n:LAST NX")) else {
            continue;
        };
        let mode = Mode::Custom {
            interpreter,
            cache: true,
        };
        let options = Options {
            step_limit: Some(20_000),
            ..options(mode, Bits::Sixteen)
        };
        run(&options, "10 A=1:\"B\"\n20 NEXT A", "10 X\n\n");
        converse(&options, "10 X\n\n");
    }
}

#[test]
fn damaged_files_are_refused_or_run() {
    const DAMAGE: &[&str] = &[
        "é",
        "\n",
        "\r",
        "\0",
        ":",
        ";",
        "^",
        "*",
        "'",
        "/0",
        "99999999999999999999",
        "\n.ORG 2047\n",
    ];
    let il = Interpreter::built_in(Dispatch::Cached).listing();
    let mut refused = 0;
    let mut ran = 0;
    for seed in seeds() {
        let mut random = Random(seed);
        let mut il = il.clone();
        let mut program = random.program();
        for file in [&mut il, &mut program] {
            file.insert_str(random.below(file.len()), random.pick(DAMAGE));
        }
        let assembled = Interpreter::assemble(&il);
        let is_listing = Listing::parse(program.as_bytes()).is_ok();
        let interpreter = match assembled {
            Ok(interpreter) if is_listing => interpreter,
            _ => {
                refused += 1;
                continue;
            }
        };
        ran += 1;
        let custom = Mode::Custom {
            interpreter,
            cache: true,
        };
        for mode in [custom, Mode::default()] {
            let options = Options {
                step_limit: Some(5000),
                ..options(mode, Bits::Sixteen)
            };
            run(&options, &program, "");
        }
    }
    assert!(refused > 0 && ran > 0);
}

#[test]
fn a_hot_loop_with_computed_jumps_stays_in_compiled_code() {
    let source = "10 for i=1 to 5000: gosub 100+i%2: goto 20+i%2\n20 a=a+1\n21 next i: ?a;b: end\n100 b=b+1\n101 return";
    let (output, profile) = profile(&Options::default(), source, "");
    assert_eq!(output, "25002500\n");
    let side_exits = counter(&profile, "Compiled code", "hand-overs to the IL machine");
    assert_eq!(side_exits, 1);
    let counts: Vec<u64> = profile.lines().map(|(_, line)| line.count).collect();
    assert_eq!(counts, [15_001, 2500, 5002, 2500, 5000]);
    let routines: Vec<_> = profile
        .routines
        .iter()
        .map(|it| (it.name.as_str(), it.calls, it.statements))
        .collect();
    assert_eq!(
        routines,
        [("GOSUB 100", 2500, 5000), ("GOSUB 101", 2500, 2500)]
    );
}

#[test]
fn the_native_mode_makes_machine_code() {
    let options = options(Mode::Compiled(Tiering::EAGER), Bits::ThirtyTwo);
    let (_, profile) = profile(&options, "1 for i=1 to 99\n2 next i", "");
    let name = "statements compiled to machine code";
    let compiled = counter(&profile, "Compiled code", name);
    assert_eq!(compiled > 0, hotline_jit::NATIVE_EXPECTED);
}
