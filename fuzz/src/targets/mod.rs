//! The table of fuzz targets. A target panics when its input shows a fault.

mod basic;
mod files;
mod pawscript;
mod slots;
mod thumb;
mod tiny;

use crate::calls::PRELUDE;
use hotline_tiny::{Dispatch, Interpreter};
use std::fs;
use std::path::{Path, PathBuf};

pub struct Target {
    pub name: &'static str,
    pub run: fn(&[u8]),
    /// The folder of the project that holds the seeds.
    seed_folder: &'static str,
    /// The extension of the files under that folder that are seeds.
    seed_extension: &'static str,
}

pub const TARGETS: &[Target] = &[
    Target {
        name: "basic-parse",
        run: basic::parse,
        seed_folder: "tests/cases",
        seed_extension: "bas",
    },
    Target {
        name: "basic-edit",
        run: basic::edit,
        seed_folder: "tests/cases",
        seed_extension: "bas",
    },
    Target {
        name: "basic-cache",
        run: basic::run_bytecode,
        seed_folder: "tests/cases",
        seed_extension: "bas",
    },
    Target {
        name: "basic-native",
        run: basic::run_native,
        seed_folder: "tests/cases",
        seed_extension: "bas",
    },
    Target {
        name: "basic-tune",
        run: basic::tune,
        seed_folder: "tests/cases",
        seed_extension: "bas",
    },
    Target {
        name: "paw-parse",
        run: pawscript::parse,
        seed_folder: "tests/cases",
        seed_extension: "paw",
    },
    Target {
        name: "paw-run",
        run: pawscript::run,
        seed_folder: "tests/cases",
        seed_extension: "paw",
    },
    Target {
        name: "tiny",
        run: tiny::program,
        seed_folder: "tests/cases",
        seed_extension: "tb",
    },
    Target {
        name: "il",
        run: tiny::interpreter,
        seed_folder: "crates/tiny/interpreter",
        seed_extension: "il",
    },
    Target {
        name: "thumb",
        run: thumb::code,
        seed_folder: "fuzz/seeds",
        seed_extension: "thumb",
    },
    Target {
        name: "csub",
        run: thumb::csub,
        seed_folder: "fuzz/seeds",
        seed_extension: "thumb",
    },
    Target {
        name: "sprite",
        run: files::sprite,
        seed_folder: "fuzz/seeds",
        seed_extension: "spr",
    },
    Target {
        name: "flash",
        run: slots::flash,
        seed_folder: "fuzz/seeds",
        seed_extension: "flash",
    },
    Target {
        name: "context",
        run: slots::context,
        seed_folder: "fuzz/seeds",
        seed_extension: "context",
    },
    Target {
        name: "tile-map",
        run: files::tile_map,
        seed_folder: "fuzz/seeds",
        seed_extension: "map",
    },
    Target {
        name: "font",
        run: files::font,
        seed_folder: "fuzz/seeds",
        seed_extension: "font",
    },
    Target {
        name: "pins",
        run: files::pins,
        seed_folder: "fuzz/seeds",
        seed_extension: "pins",
    },
    Target {
        name: "cursor",
        run: files::cursor,
        seed_folder: "fuzz/seeds",
        seed_extension: "cursor",
    },
    Target {
        name: "keys",
        run: files::keys,
        seed_folder: "fuzz/seeds",
        seed_extension: "keys",
    },
    Target {
        name: "module",
        run: files::module,
        seed_folder: "fuzz/seeds",
        seed_extension: "mod",
    },
];

impl Target {
    pub fn seeds(&self) -> Vec<Vec<u8>> {
        let project = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
        let extension = self.seed_extension;
        let mut paths = files_under(project.join(self.seed_folder));
        paths.retain(|path| path.extension().is_some_and(|actual| actual == extension));
        paths.sort();
        let mut seeds: Vec<_> = paths.iter().map(|path| fs::read(path).unwrap()).collect();
        match extension {
            "bas" => seeds.push(PRELUDE.into()),
            // The files are parts, which assemble only together.
            "il" => seeds.push(Interpreter::built_in(Dispatch::Cached).listing().into()),
            _ => {}
        }
        seeds
    }

    pub(crate) fn takes_mmbasic(&self) -> bool {
        self.seed_extension == "bas"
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
