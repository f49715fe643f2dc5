//! Tests the speakers, with scripts in place of the system's players.

use super::recording::{Recording, assert_near};
use crate::support::{RunResult, Workspace, finish};
use std::fs;
use std::os::unix::fs::PermissionsExt;

fn run_with(workspace: &Workspace, players: &[(&str, &str)], flags: &[&str]) -> RunResult {
    for (name, script) in players {
        let path = workspace.write(
            &format!("bin/{name}"),
            &format!("#!/bin/sh\nPATH=/bin:/usr/bin\n{script}\n"),
        );
        fs::set_permissions(path, PermissionsExt::from_mode(0o755)).unwrap();
    }
    let program = workspace.write(
        "main.bas",
        "Play Tone 500, 500, 20 : Play Tone 500, 500, 300 : Print 1",
    );
    finish(
        workspace
            .hotline()
            .env("PATH", workspace.path("bin"))
            .arg(program)
            .args(flags),
        b"",
    )
}

#[test]
fn the_first_player_that_works_gets_the_sound() {
    let workspace = Workspace::new();
    let result = run_with(
        &workspace,
        &[("aplay", "exec cat > heard"), ("play", "exit 1")],
        &[],
    );
    assert_eq!((result.status, result.errors.as_str()), (Some(0), ""));
    let bytes = [vec![0; 44], fs::read(workspace.path("heard")).unwrap()].concat();
    let recording = Recording {
        output: result.output,
        bytes,
    };
    assert_near(recording.left(0..340).hertz(), 500.0);
}

#[test]
fn what_a_failing_player_was_given_goes_to_the_next() {
    let workspace = Workspace::new();
    // It takes its head start and all of the tones, and only then fails.
    let result = run_with(
        &workspace,
        &[
            ("pacat", "head -c 60000 > lost; exit 1"),
            ("aplay", "exec cat > heard"),
        ],
        &[],
    );
    assert_eq!((result.status, result.errors.as_str()), (Some(0), ""));
    let lost = fs::read(workspace.path("lost")).unwrap();
    assert!(lost.iter().any(|&byte| byte != 0));
    assert!(
        fs::read(workspace.path("heard"))
            .unwrap()
            .starts_with(&lost)
    );
}

#[test]
fn a_pw_cat_that_has_no_raw_option_is_used_without_it() {
    let workspace = Workspace::new();
    let old_player = "case \"$*\" in *--raw*) exit 1;; esac; exec cat > heard";
    assert_eq!(
        run_with(&workspace, &[("pw-cat", old_player)], &[]).errors,
        ""
    );
    assert!(
        fs::read(workspace.path("heard"))
            .unwrap()
            .iter()
            .any(|&byte| byte != 0)
    );
}

#[test]
fn without_a_device_the_program_runs_on_with_one_warning() {
    for players in [&[][..], &[("pacat", "exit 1"), ("aplay", "exit 1")]] {
        let result = run_with(&Workspace::new(), players, &[]);
        assert_eq!(
            (
                result.status,
                result.output.as_str(),
                result.errors.lines().count()
            ),
            (Some(0), " 1\n", 1)
        );
        assert!(result.errors.contains("running without sound"));
    }
    for flags in [
        &["--headless"][..],
        &["--record", "out.wav"],
        &["--virtual-time"],
    ] {
        assert_eq!(run_with(&Workspace::new(), &[], flags).errors, "");
    }
}
