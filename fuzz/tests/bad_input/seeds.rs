//! Keeps the fuzz targets and the mutator working.

use hotline_fuzz::{Mutator, TARGETS};

const SEEDS_PER_TARGET: usize = 12;

#[test]
fn every_target_takes_its_seeds_as_they_are_and_changed() {
    for target in TARGETS {
        let seeds = target.seeds();
        let mutator = Mutator::new(target);
        assert!(!seeds.is_empty(), "{} has no seeds", target.name);
        let mut changes = 0;
        let stride = seeds.len().div_ceil(SEEDS_PER_TARGET);
        for seed in seeds.iter().rev().step_by(stride) {
            let changed = (0..3).fold(seed.clone(), |text, step| {
                mutator.mutate(&text, seed.len() as u64 + step)
            });
            changes += usize::from(changed != *seed);
            for input in [seed, &changed] {
                println!("{}: {}", target.name, input.escape_ascii());
                (target.run)(input);
            }
        }
        assert!(changes > 0, "{}", target.name);
    }
}
