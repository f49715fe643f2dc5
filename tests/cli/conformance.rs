//! Runs `tests/cases/AREA/NAME.*` with `NAME.in` as its input. The output must be `NAME.out`. Where
//! `NAME.err` holds `LINE: MESSAGE`, the program must fail there with that message.

use crate::support::{TIERS, finish, hotline, text};
use std::fs;
use std::path::Path;

/// Runs each program of an area whose name starts with `prefix`, once for each set of flags.
/// The output and the expected output are both passed through `normalise` before they are compared.
pub fn check_area(area: &str, prefix: &str, flag_sets: &[&[&str]], normalise: fn(&str) -> String) {
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    let entries = fs::read_dir(cases.join(area)).unwrap();
    let programs: Vec<_> = entries
        .map(|entry| entry.unwrap().path())
        .filter(|path| is_program(path, prefix))
        .collect();
    assert!(!programs.is_empty());
    let mut failures = Vec::new();
    for program in &programs {
        for flags in flag_sets {
            if let Some(failure) = failure_in(program, flags, normalise) {
                failures.push(failure);
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

fn is_program(path: &Path, prefix: &str) -> bool {
    let name = path.file_name().unwrap().to_string_lossy();
    let extension = path.extension().and_then(|extension| extension.to_str());
    name.starts_with(prefix) && matches!(extension, Some("bas" | "paw" | "tb"))
}

pub fn normalise_line_ends(output: &str) -> String {
    output
        .replace("\r\n", "\n")
        .trim_end_matches('\n')
        .to_owned()
}

fn failure_in(program: &Path, flags: &[&str], normalise: fn(&str) -> String) -> Option<String> {
    let recorded = |ending| fs::read(program.with_extension(ending)).ok();
    let folder = tempfile::tempdir().unwrap();
    let result = finish(
        hotline(folder.path()).arg("run").args(flags).arg(program),
        &recorded("in").unwrap_or_default(),
    );
    let wanted = text(&recorded("out").unwrap());
    let ends_rightly = match recorded("err").map(|error| text(&error)) {
        Some(error) => {
            let (line, message) = error.trim_end().split_once(": ").unwrap();
            result.status == Some(1)
                && result.errors.contains(&format!(":{line}:"))
                && result.errors.contains(message)
        }
        None => result.status == Some(0),
    };
    if ends_rightly && normalise(&result.output) == normalise(&wanted) {
        return None;
    }
    let name = program.display();
    Some(format!(
        "{name} {flags:?}\n  wanted {wanted:?}\n  got {result:?}"
    ))
}

macro_rules! in_every_tier {
    ($($area:ident),* $(,)?) => { $(
        #[test]
        fn $area() {
            check_area(stringify!($area), "", &TIERS, normalise_line_ends);
        }
    )* };
}

in_every_tier! {
    control,
    csub,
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
    slots,
    sound,
    strings,
    structs,
    subs,
    variables,
}

fn check_area_under(firmware: &str, area: &str) {
    let flag_sets = TIERS.map(|tier| [tier, &["--firmware", firmware]].concat());
    let flag_sets: Vec<&[&str]> = flag_sets.iter().map(Vec::as_slice).collect();
    check_area(area, "", &flag_sets, normalise_line_ends);
}

#[test]
fn firmware6() {
    check_area_under("6.00", "firmware6");
}

#[test]
fn firmware7() {
    check_area_under("7.00", "firmware7");
}
