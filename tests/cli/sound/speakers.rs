//! The speakers, with scripts in place of the system's players.

use super::recording::{Recording, assert_near};
use crate::support::{Place, Ran, finish};
use std::os::unix::fs::PermissionsExt;

fn run_with(place: &Place, players: &[(&str, &str)], flags: &[&str]) -> Ran {
    for (name, script) in players {
        let path = place.write(
            &format!("bin/{name}"),
            &format!("#!/bin/sh\nPATH=/bin:/usr/bin\n{script}\n"),
        );
        std::fs::set_permissions(path, PermissionsExt::from_mode(0o755)).unwrap();
    }
    let program = place.write(
        "main.bas",
        "Play Tone 500, 500, 20 : Play Tone 500, 500, 300 : Print 1",
    );
    finish(
        place
            .hotline()
            .env("PATH", place.path("bin"))
            .arg(program)
            .args(flags),
        b"",
    )
}

#[test]
fn the_first_player_that_works_gets_the_sound() {
    let place = Place::new();
    let ran = run_with(
        &place,
        &[("aplay", "exec cat > heard"), ("play", "exit 1")],
        &[],
    );
    assert_eq!((ran.status, ran.errors.as_str()), (Some(0), ""));
    let bytes = [vec![0; 44], std::fs::read(place.path("heard")).unwrap()].concat();
    assert_near(
        Recording {
            output: ran.output,
            bytes,
        }
        .left(0..340)
        .hertz(),
        500.0,
    );
}

#[test]
fn what_a_failing_player_was_given_goes_to_the_next() {
    let place = Place::new();
    // It takes its head start and all of the tones, and only then fails.
    let ran = run_with(
        &place,
        &[
            ("pacat", "head -c 60000 > lost; exit 1"),
            ("aplay", "exec cat > heard"),
        ],
        &[],
    );
    assert_eq!((ran.status, ran.errors.as_str()), (Some(0), ""));
    let lost = std::fs::read(place.path("lost")).unwrap();
    assert!(lost.iter().any(|&byte| byte != 0));
    assert!(
        std::fs::read(place.path("heard"))
            .unwrap()
            .starts_with(&lost)
    );
}

#[test]
fn a_pw_cat_that_has_no_raw_option_is_used_without_it() {
    let place = Place::new();
    let old_player = "case \"$*\" in *--raw*) exit 1;; esac; exec cat > heard";
    assert_eq!(run_with(&place, &[("pw-cat", old_player)], &[]).errors, "");
    assert!(
        std::fs::read(place.path("heard"))
            .unwrap()
            .iter()
            .any(|&byte| byte != 0)
    );
}

#[test]
fn without_a_device_the_program_runs_on_with_one_warning() {
    for players in [&[][..], &[("pacat", "exit 1"), ("aplay", "exit 1")]] {
        let ran = run_with(&Place::new(), players, &[]);
        assert_eq!(
            (ran.status, ran.output.as_str(), ran.errors.lines().count()),
            (Some(0), " 1\n", 1)
        );
        assert!(ran.errors.contains("running without sound"));
    }
    for flags in [
        &["--headless"][..],
        &["--record", "out.wav"],
        &["--virtual-time"],
    ] {
        assert_eq!(run_with(&Place::new(), &[], flags).errors, "");
    }
}
