//! What can be fuzzed. A target panics when its input shows a fault.

mod basic;
mod files;
mod pawscript;
mod tiny;

use std::fs;
use std::path::{Path, PathBuf};

pub struct Target {
    pub name: &'static str,
    pub run: fn(&[u8]),
    /// A folder of the project, and the ending of the files under it that are seeds.
    seeds: (&'static str, &'static str),
}

pub const TARGETS: &[Target] = &[
    Target {
        name: "basic-parse",
        run: basic::parse,
        seeds: ("tests/cases", "bas"),
    },
    Target {
        name: "basic-cache",
        run: basic::run_cached,
        seeds: ("tests/cases", "bas"),
    },
    Target {
        name: "basic-native",
        run: basic::run_native,
        seeds: ("tests/cases", "bas"),
    },
    Target {
        name: "basic-tune",
        run: basic::tune,
        seeds: ("tests/cases", "bas"),
    },
    Target {
        name: "paw-parse",
        run: pawscript::parse,
        seeds: ("tests/cases", "paw"),
    },
    Target {
        name: "paw-run",
        run: pawscript::run,
        seeds: ("tests/cases", "paw"),
    },
    Target {
        name: "tiny",
        run: tiny::program,
        seeds: ("tests/cases", "tb"),
    },
    Target {
        name: "il",
        run: tiny::interpreter,
        seeds: ("crates/tiny/interpreter", "il"),
    },
    Target {
        name: "sprite",
        run: files::sprite,
        seeds: ("fuzz/seeds", "spr"),
    },
    Target {
        name: "font",
        run: files::font,
        seeds: ("fuzz/seeds", "font"),
    },
    Target {
        name: "pins",
        run: files::pins,
        seeds: ("fuzz/seeds", "pins"),
    },
    Target {
        name: "keys",
        run: files::keys,
        seeds: ("fuzz/seeds", "keys"),
    },
    Target {
        name: "module",
        run: files::module,
        seeds: ("fuzz/seeds", "mod"),
    },
];

impl Target {
    pub fn seeds(&self) -> Vec<Vec<u8>> {
        let (folder, ending) = self.seeds;
        let mut paths = files_under(
            Path::new(env!("CARGO_MANIFEST_DIR"))
                .join("..")
                .join(folder),
        );
        paths.retain(|path| path.extension().is_some_and(|actual| actual == ending));
        paths.sort();
        let mut seeds: Vec<_> = paths.iter().map(|path| fs::read(path).unwrap()).collect();
        match ending {
            "bas" => seeds.push(crate::calls::PRELUDE.into()),
            // The files are parts, which assemble only together.
            "il" => seeds.push(
                hotline_tiny::Interpreter::built_in(hotline_tiny::Dispatch::Cached)
                    .listing()
                    .into(),
            ),
            _ => {}
        }
        seeds
    }

    pub(crate) fn takes_mmbasic(&self) -> bool {
        self.seeds.1 == "bas"
    }
}

fn files_under(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(&path) {
        Ok(entries) => entries
            .flat_map(|entry| files_under(entry.unwrap().path()))
            .collect(),
        Err(_) => vec![path],
    }
}
