//! No mode changes a result.

use crate::generator::Random;
use crate::*;

/// `HOTLINE_TINY_SEEDS=20000` makes a longer search of it.
fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("HOTLINE_TINY_SEEDS").map_or(150, |count| count.parse().unwrap())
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
            let lines: Vec<u64> = profile.lines().map(|(_, line)| line.count).collect();
            let routines: Vec<_> = profile
                .routines
                .iter()
                .map(|it| (it.calls, it.statements))
                .collect();
            (output, lines, routines)
        };
        let wanted = counted(Mode::Machine(Dispatch::Chain), 100_000);
        if wanted.0.ends_with("[Limit]") {
            continue;
        }
        finished += u64::from(!wanted.0.ends_with(']'));
        for mode in MODES.into_iter().skip(1) {
            let context = format!("seed {seed}, {mode:?}:\n{source}");
            match mode {
                // Machine code is slow to make in a debug build.
                Mode::Compiled(tiering) if tiering.eager && seed % 3 > 0 => {}
                Mode::Compiled(tiering) if tiering.highest == Tier::Native => {
                    assert_eq!(
                        run(&options(mode, bits), &source, &input),
                        wanted.0,
                        "{context}"
                    );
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
                    format!(
                        "{} {}",
                        random.pick(&["LN", "LB"]),
                        random.pick(&["7", "10", "24", "36", "130"])
                    )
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
        let mut files = [il.clone(), random.program()];
        for file in &mut files {
            file.insert_str(random.below(file.len()), random.pick(DAMAGE));
        }
        let (Ok(interpreter), Ok(_)) = (
            Interpreter::assemble(&files[0]),
            Listing::parse(files[1].as_bytes()),
        ) else {
            refused += 1;
            continue;
        };
        ran += 1;
        for mode in [
            Mode::Custom {
                interpreter,
                cache: true,
            },
            Mode::default(),
        ] {
            run(
                &Options {
                    step_limit: Some(5000),
                    ..options(mode, Bits::Sixteen)
                },
                &files[1],
                "",
            );
        }
    }
    assert!(refused > 0 && ran > 0);
}

#[test]
fn a_hot_loop_with_computed_jumps_stays_in_compiled_code() {
    let source = "10 for i=1 to 5000: gosub 100+i%2: goto 20+i%2\n20 a=a+1\n21 next i: ?a;b: end\n100 b=b+1\n101 return";
    let (output, profile) = profile(&Options::default(), source, "");
    assert_eq!(output, "25002500\n");
    assert_eq!(
        profile.counters[0].counters[2],
        ("hand-overs to the IL machine".into(), 1)
    );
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
    let counters = &profile.counters[0].counters;
    let (_, compiled) = counters
        .iter()
        .find(|(name, _)| name.ends_with("to machine code"))
        .unwrap();
    assert_eq!(*compiled > 0, hotline_jit::NATIVE_EXPECTED);
}
