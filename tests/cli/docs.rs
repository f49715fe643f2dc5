//! Runs the commands that the README and the docs show. `docs/testing.md` gives the convention.

use crate::support::{Workspace, bytes, finish, path_with_hotline, piped};
use std::fs;
use std::path::{Path, PathBuf};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const WILDCARD: &str = "...";
/// Printed between a command's output and its exit status, and again after the status.
const SEPARATOR: char = '\x1e';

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

/// Returns each fenced block of a page, as its info string and its lines.
fn blocks(page: &str) -> Vec<(&str, Vec<&str>)> {
    let mut lines = page.lines();
    let mut blocks = Vec::new();
    while let Some(kind) = lines.find_map(|line| line.strip_prefix("```")) {
        let body = lines.by_ref().take_while(|line| !line.starts_with("```"));
        blocks.push((kind, body.collect()));
    }
    blocks
}

fn line_fits(shown: &str, actual: &str) -> bool {
    let Some((start, rest)) = shown.split_once(WILDCARD) else {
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
        ([first, rest @ ..], _) if first.trim() == WILDCARD => {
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
fn failures_in(block: &[&str], workspace: &Workspace) -> Vec<String> {
    let exchanges: Vec<_> = block.chunk_by(|_, next| !next.starts_with("$ ")).collect();
    let mut script = "exec 2>&1\n".to_owned();
    for exchange in &exchanges {
        let command = exchange[0]
            .strip_prefix("$ ")
            .expect("a console block starts with a command");
        script +=
            &format!("{command}\nlast=$?; printf '{SEPARATOR}%s{SEPARATOR}' $last; (exit $last)\n");
    }
    let mut shell = piped("sh", &workspace.path(""));
    shell.args(["-c", &script]).env("PATH", path_with_hotline());
    let result = finish(&mut shell, b"");
    let printed = String::from_utf8_lossy(&bytes(&result.output)).into_owned();
    let mut parts = printed.split(SEPARATOR);
    let mut failures = Vec::new();
    for exchange in exchanges {
        let output = parts.next().unwrap_or_default();
        let status = parts.next().unwrap_or("unknown");
        let shows_error = exchange[1..]
            .iter()
            .any(|line| line.contains("error") || line.starts_with("hotline:"));
        let is_right = (status == "0" || shows_error)
            && fits(&exchange[1..], &output.lines().collect::<Vec<_>>());
        if !is_right {
            let shown = exchange.join("\n");
            failures.push(format!(
                "{shown}\n--- with status {status}, it printed\n{output}"
            ));
        }
    }
    failures
}

fn copy(from: &Path, to: &Path) {
    let Ok(entries) = fs::read_dir(from) else {
        fs::copy(from, to).unwrap();
        return;
    };
    fs::create_dir_all(to).unwrap();
    for entry in entries {
        let name = entry.unwrap().file_name();
        copy(&from.join(&name), &to.join(&name));
    }
}

fn failures_on(page: &str) -> Vec<String> {
    let workspace = Workspace::new();
    let mut failures = Vec::new();
    for folder in ["bench", "examples", "tests/cases"] {
        if page.contains(folder) {
            copy(&Path::new(ROOT).join(folder), &workspace.path(folder));
        }
    }
    for (kind, lines) in blocks(page) {
        if let Some((_, name)) = kind.split_once(" file=") {
            workspace.write(name, &(lines.join("\n") + "\n"));
        } else if kind == "console" {
            failures.extend(failures_in(&lines, &workspace));
        }
    }
    failures
}

#[test]
fn every_command_prints_what_is_shown() {
    let mut failures = String::new();
    for (path, page) in pages() {
        for failure in failures_on(&page) {
            failures += &format!("=== {}\n{failure}", path.display());
        }
    }
    assert!(failures.is_empty(), "\n{failures}");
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
        assert_eq!(failures_on(&page(right)), [""; 0]);
    }
    for wrong in [
        "$ hotline a.bas\n 1",
        "$ hotline a.bas\n...\n 3...",
        "$ hotline b.bas\n...",
    ] {
        assert_eq!(failures_on(&page(wrong)).len(), 1, "{wrong}");
    }
}

#[test]
fn every_flag_and_every_link_that_is_shown_exists() {
    let known = finish(
        Workspace::new().hotline().args(["completions", "bash"]),
        b"",
    )
    .output;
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
        for name in flags.chain(links) {
            missing.push(format!("{}: {name}", path.display()));
        }
    }
    assert_eq!(missing, [""; 0]);
}
