//! Runs libFuzzer on the target that `HOTLINE_TARGET` names. `fuzz/run` builds and starts it.

#![no_main]

use hotline_fuzz::{Mutator, TARGETS, Target};
use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};
use std::path::Path;
use std::sync::LazyLock;
use std::{env, fs, process};

static TARGET: LazyLock<&Target> = LazyLock::new(|| {
    let name = env::var("HOTLINE_TARGET").unwrap_or_default();
    if let Some(target) = TARGETS.iter().find(|target| target.name == name) {
        return target;
    }
    let names: Vec<_> = TARGETS.iter().map(|target| target.name).collect();
    eprintln!("The targets are: {}", names.join(" "));
    process::exit(2)
});
static MUTATOR: LazyLock<Mutator> = LazyLock::new(|| Mutator::new(&TARGET));

/// Puts the target's seeds in the folder that `HOTLINE_CORPUS` names.
fn write_seeds() {
    let Some(corpus) = env::var_os("HOTLINE_CORPUS") else {
        return;
    };
    for (number, seed) in TARGET.seeds().iter().enumerate() {
        fs::write(Path::new(&corpus).join(format!("seed-{number}")), seed).unwrap();
    }
}

fuzz_target!(init: write_seeds(), |bytes: &[u8]| (TARGET.run)(bytes));

fuzz_mutator!(
    |buffer: &mut [u8], size: usize, max_size: usize, seed: u32| {
        if seed.is_multiple_of(2) {
            return fuzzer_mutate(buffer, size, max_size);
        }
        let changed = MUTATOR.mutate(&buffer[..size], seed.into());
        let size = changed.len().min(max_size);
        buffer[..size].copy_from_slice(&changed[..size]);
        size
    }
);
