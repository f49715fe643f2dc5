//! Tests `hotline fmt`, and that neither it nor `send --crunch` changes what a program does.

use crate::support::{RunResult, Workspace, finish, hotline};
use crate::trace_cache::repeatable;
use hotline_advisor::format::{Case, Style, format};
use hotline_advisor::listing::Listing;
use hotline_syntax::Source;
use std::fs;
use std::path::{Path, PathBuf};

#[test]
fn files_are_formatted_in_place_or_only_checked() {
    let workspace = Workspace::new();
    let file = workspace.write("a.bas", "do\r\nprint 1\r\nloop\r\n");
    workspace.write("a.paw", "echo 1");
    let run = |arguments: &[&str]| {
        finish(
            workspace.hotline().arg("fmt").args(arguments),
            b"do\nx=1\nloop",
        )
    };
    let checked = run(&["a.bas", "--check"]);
    assert_eq!(
        (checked.status, &checked.output[..]),
        (Some(1), "a.bas is not formatted\n")
    );
    let done = run(&["gone.bas", "a.paw", "a.bas"]);
    assert_eq!(
        (done.status, &done.output[..]),
        (Some(2), "Formatted a.bas\n")
    );
    assert_eq!(
        fs::read_to_string(file).unwrap(),
        "Do\r\n  Print 1\r\nLoop\r\n"
    );
    assert_eq!(run(&["a.bas", "--check"]).status, Some(0));
    assert_eq!(
        run(&["-", "--indent", "4", "--case", "upper"]).output,
        "DO\n    x=1\nLOOP"
    );
}

fn cases() -> Vec<PathBuf> {
    let areas = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases")).unwrap();
    let files = areas
        .filter_map(|area| fs::read_dir(area.unwrap().path()).ok())
        .flatten();
    let paths = files.map(|file| file.unwrap().path());
    paths
        .filter(|path| {
            path.extension().is_some_and(|it| it == "bas") && path.with_extension("out").exists()
        })
        .collect()
}

fn firmware_of(case: &Path) -> &'static str {
    match case.parent().and_then(Path::file_name).unwrap().to_str() {
        Some("firmware6") => "6.00",
        Some("firmware7") => "7.00",
        _ => "6.03",
    }
}

/// Runs other text in the place of a case, beside copies of the files that go with it.
fn run_as(case: &Path, text: &[u8]) -> RunResult {
    let workspace = Workspace::new();
    for file in fs::read_dir(case.parent().unwrap()).unwrap().flatten() {
        let is_other_case = ["bas", "out", "in", "err"]
            .iter()
            .any(|it| file.path().extension().is_some_and(|own| own == *it));
        if !is_other_case && file.path().is_file() {
            fs::copy(
                file.path(),
                workspace.path(file.file_name().to_str().unwrap()),
            )
            .unwrap();
        }
    }
    let name = case.file_name().unwrap().to_str().unwrap();
    fs::write(workspace.path(name), text).unwrap();
    let mut command = hotline(&workspace.path(""));
    command.args([
        name,
        "--seed",
        "1",
        "--virtual-time",
        "--tier",
        "bytecode",
        "--firmware",
        firmware_of(case),
    ]);
    finish(
        &mut command,
        &fs::read(case.with_extension("in")).unwrap_or_default(),
    )
}

/// Returns the status, the output and the error of a run, without a profile's times and quotations.
fn outcome(result: RunResult) -> (Option<i32>, String, Option<String>) {
    let error = result
        .errors
        .split_once("error: ")
        .and_then(|(_, rest)| rest.lines().next());
    (
        result.status,
        repeatable(&result.output),
        error.map(String::from),
    )
}

/// The cases that print their own text or their line numbers, or whose mistake is in a comment.
/// Only the default formatting leaves them as they are.
const SELF_DESCRIBING: [&str; 9] = [
    "calls_and_bounds_that_fail",
    "info_line",
    "library_runs_first",
    "listings_to_a_file",
    "messages_quote_the_text",
    "ram_slots_hold_programs",
    "refused_banner_comment",
    "refused_comment_in_routine",
    "refused_comment_on_one_line",
];

#[test]
fn every_case_does_the_same_when_it_is_formatted_or_crunched() {
    let cases = cases();
    assert!(cases.len() > 300);
    for case in &cases {
        let firmware = hotline_board::Firmware::named(firmware_of(case)).unwrap();
        let library = hotline_builtins::library_for(firmware);
        let text = fs::read(case).unwrap();
        let formatted = format(&text, &library, &Style::default());
        assert_eq!(
            format(&formatted, &library, &Style::default()),
            formatted,
            "{case:?}"
        );
        let mut variants = vec![formatted];
        if !SELF_DESCRIBING
            .iter()
            .any(|name| case.file_stem().unwrap() == *name)
        {
            let lower_case = Style {
                indent: "\t".into(),
                case: Case::Lower,
            };
            variants.push(format(&text, &library, &lower_case));
            let read = &mut |path: &Path| fs::read(path).map_err(|why| why.to_string());
            let source = Source::decode(case, &text, read);
            let listing = Listing::new(&source, &library, true);
            if listing.altered.is_empty() && source.is_complete() {
                variants.push(listing.to_bytes());
            }
        }
        let expected = outcome(run_as(case, &text));
        for variant in variants.iter().filter(|&variant| *variant != text) {
            let shown = String::from_utf8_lossy(variant);
            assert_eq!(
                outcome(run_as(case, variant)),
                expected,
                "{case:?} as\n{shown}"
            );
        }
    }
}
