//! Runs `tests/cases/AREA/NAME.*` with `NAME.in` as its input. The output must be `NAME.out`. Where
//! `NAME.err` holds `LINE: MESSAGE`, the program must fail there with that message.

use crate::support::{TIERS, finish, hotline, text};
use std::fs;
use std::path::Path;

/// Runs each program of an area whose name starts with `prefix`, once for each set of flags.
pub fn check_area(area: &str, prefix: &str, ways: &[&[&str]], compared: fn(&str) -> String) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/cases")
        .join(area);
    let paths = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let programs: Vec<_> = paths
        .filter(|path| {
            path.extension()
                .is_some_and(|end| ["bas", "paw", "tb"].iter().any(|known| end == *known))
        })
        .filter(|path| {
            path.file_name()
                .unwrap()
                .to_string_lossy()
                .starts_with(prefix)
        })
        .collect();
    assert!(!programs.is_empty());
    let runs = programs
        .iter()
        .flat_map(|program| ways.iter().map(move |flags| (program, flags)));
    let faults: Vec<_> = runs
        .filter_map(|(program, flags)| fault_in(program, flags, compared))
        .collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

pub fn whole(output: &str) -> String {
    output
        .replace("\r\n", "\n")
        .trim_end_matches('\n')
        .to_owned()
}

fn fault_in(program: &Path, flags: &[&str], compared: fn(&str) -> String) -> Option<String> {
    let recorded = |ending| fs::read(program.with_extension(ending)).ok();
    let folder = tempfile::tempdir().unwrap();
    let ran = finish(
        hotline(folder.path()).arg("run").args(flags).arg(program),
        &recorded("in").unwrap_or_default(),
    );
    let wanted = text(&recorded("out").unwrap());
    let ends_rightly = match recorded("err").map(|error| text(&error)) {
        Some(error) => {
            let (line, message) = error.trim_end().split_once(": ").unwrap();
            ran.status == Some(1)
                && ran.errors.contains(&format!(":{line}:"))
                && ran.errors.contains(message)
        }
        None => ran.status == Some(0),
    };
    let is_right = ends_rightly && compared(&ran.output) == compared(&wanted);
    (!is_right).then(|| {
        format!(
            "{} {flags:?}\n  wanted {wanted:?}\n  got {ran:?}",
            program.display()
        )
    })
}

macro_rules! in_every_tier {
    ($($area:ident),* $(,)?) => { $(
        #[test]
        fn $area() {
            check_area(stringify!($area), "", &TIERS, whole);
        }
    )* };
}

in_every_tier! {
    control,
    data,
    departures,
    errors,
    expressions,
    files,
    graphics,
    hot,
    input,
    library,
    print,
    sound,
    strings,
    structs,
    subs,
    variables,
}
