//! Runs the commands that the README and the docs show. `docs/testing.md` gives the convention.

use crate::support::{Place, finish, piped};
use std::path::{Path, PathBuf};
use std::{env, fs};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const ANYTHING: &str = "...";
/// Stands between a command's output and its exit status, and after that.
const MARK: char = '\x1e';

fn pages() -> Vec<(PathBuf, String)> {
    let folders = [Path::new(ROOT).to_owned(), Path::new(ROOT).join("docs")];
    let paths = folders
        .iter()
        .flat_map(|folder| fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()));
    let pages = paths.filter(|path| path.extension().is_some_and(|ending| ending == "md"));
    pages
        .map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
        .collect()
}

/// What follows each opening fence, and the lines up to the closing one.
fn blocks(page: &str) -> Vec<(&str, Vec<&str>)> {
    let mut lines = page.lines();
    let mut blocks = Vec::new();
    while let Some(kind) = lines.find_map(|line| line.strip_prefix("```")) {
        blocks.push((
            kind,
            lines
                .by_ref()
                .take_while(|line| !line.starts_with("```"))
                .collect(),
        ));
    }
    blocks
}

fn line_fits(shown: &str, actual: &str) -> bool {
    let Some((start, rest)) = shown.split_once(ANYTHING) else {
        return shown == actual;
    };
    let Some(actual) = actual.strip_prefix(start) else {
        return false;
    };
    (0..=actual.len()).any(|skipped| {
        actual
            .get(skipped..)
            .is_some_and(|actual| line_fits(rest, actual))
    })
}

fn fits(shown: &[&str], actual: &[&str]) -> bool {
    match (shown, actual) {
        ([first, rest @ ..], _) if first.trim() == ANYTHING => {
            (0..=actual.len()).any(|skipped| fits(rest, &actual[skipped..]))
        }
        ([first, rest @ ..], [line, lines @ ..]) => {
            line_fits(first.trim_end(), line.trim_end()) && fits(rest, lines)
        }
        _ => shown
            .iter()
            .chain(actual)
            .all(|line| line.trim().is_empty()),
    }
}

/// Runs a block's commands in one shell, and describes those that do not do as shown.
fn faults_in(block: &[&str], place: &Place) -> Vec<String> {
    let exchanges: Vec<_> = block.chunk_by(|_, next| !next.starts_with("$ ")).collect();
    let mut script = "exec 2>&1\n".to_owned();
    for exchange in &exchanges {
        let command = exchange[0]
            .strip_prefix("$ ")
            .expect("a console block starts with a command");
        script += &format!("{command}\nlast=$?; printf '{MARK}%s{MARK}' $last; (exit $last)\n");
    }
    let mut path = vec![
        Path::new(env!("CARGO_BIN_EXE_hotline"))
            .parent()
            .unwrap()
            .to_owned(),
    ];
    path.extend(env::split_paths(&env::var_os("PATH").unwrap_or_default()));
    let ran = finish(
        piped("sh", &place.path(""))
            .args(["-c", &script])
            .env("PATH", env::join_paths(path).unwrap()),
        b"",
    );
    let printed = String::from_utf8_lossy(
        &ran.output
            .chars()
            .map(|byte| byte as u8)
            .collect::<Vec<_>>(),
    )
    .into_owned();
    let mut parts = printed.split(MARK);
    let fault = |exchange: &&[&str]| {
        let output = parts.next().unwrap_or_default();
        let status = parts.next().unwrap_or("unknown");
        let shows_error = exchange[1..]
            .iter()
            .any(|line| line.contains("error") || line.starts_with("hotline:"));
        let is_right = (status == "0" || shows_error)
            && fits(&exchange[1..], &output.lines().collect::<Vec<_>>());
        (!is_right).then(|| {
            format!(
                "{}\n--- with status {status}, it printed\n{output}",
                exchange.join("\n")
            )
        })
    };
    exchanges.iter().filter_map(fault).collect()
}

fn copy(from: &Path, to: &Path) {
    let Ok(entries) = fs::read_dir(from) else {
        return fs::copy(from, to).map(drop).unwrap();
    };
    fs::create_dir_all(to).unwrap();
    entries
        .map(|entry| entry.unwrap().file_name())
        .for_each(|name| copy(&from.join(&name), &to.join(&name)));
}

fn faults_on(page: &str) -> Vec<String> {
    let place = Place::new();
    let mut faults = Vec::new();
    for folder in ["bench", "examples", "tests/cases"]
        .into_iter()
        .filter(|folder| page.contains(folder))
    {
        copy(&Path::new(ROOT).join(folder), &place.path(folder));
    }
    for (kind, lines) in blocks(page) {
        if let Some((_, name)) = kind.split_once(" file=") {
            place.write(name, &(lines.join("\n") + "\n"));
        } else if kind == "console" {
            faults.extend(faults_in(&lines, &place));
        }
    }
    faults
}

#[test]
fn every_command_prints_what_is_shown() {
    let on = |(path, page): &(PathBuf, String)| {
        faults_on(page)
            .iter()
            .map(|fault| format!("=== {}\n{fault}", path.display()))
            .collect::<String>()
    };
    let faults: String = pages().iter().map(on).collect();
    assert!(faults.is_empty(), "\n{faults}");
}

#[test]
fn a_wrong_output_and_a_hidden_failure_are_noticed() {
    let page = |shown: &str| {
        format!("```basic file=a.bas\nPrint 1 : Print 22\n```\n```console\n{shown}\n```")
    };
    for right in [
        "$ hotline a.bas\n 1\n 22",
        "$ hotline a.bas\n...\n 2...",
        "$ hotline b.bas\nhotline: ...\n$ echo $?\n2",
    ] {
        assert_eq!(faults_on(&page(right)), [""; 0]);
    }
    for wrong in [
        "$ hotline a.bas\n 1",
        "$ hotline a.bas\n...\n 3...",
        "$ hotline b.bas\n...",
    ] {
        assert_eq!(faults_on(&page(wrong)).len(), 1, "{wrong}");
    }
}

#[test]
fn every_flag_and_every_link_that_is_shown_exists() {
    let known = finish(Place::new().hotline().args(["completions", "bash"]), b"").output;
    let mut missing = Vec::new();
    for (path, page) in pages() {
        let calls = page
            .lines()
            .filter(|line| line.trim_start().starts_with("hotline "));
        let words =
            calls.flat_map(|line| line.split(|c: char| !c.is_ascii_alphanumeric() && c != '-'));
        let flags =
            words.filter(|word| word.starts_with("--") && !known.contains(&format!("{word} ")));
        let targets = page
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next());
        let links = targets
            .filter(|link| !link.contains(':') && !path.parent().unwrap().join(link).exists());
        missing.extend(
            flags
                .chain(links)
                .map(|name| format!("{}: {name}", path.display())),
        );
    }
    assert_eq!(missing, [""; 0]);
}
