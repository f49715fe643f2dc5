//! The one rule for the files that flags ask for. `faults.rs` has the disks that fail.

use crate::support::{Place, Ran, finish};
use std::fs::{self, File};

/// A command, and a flag of its with the ending that the flag's file has.
const OUTPUTS: [(&str, &str, &str); 7] = [
    ("run", "--screenshot", "png"),
    ("run", "--record", "wav"),
    ("run", "--vcd", "vcd"),
    ("profile", "--json", "json"),
    ("profile", "--html", "html"),
    ("profile", "--flamegraph", "svg"),
    ("tune", "--json", "json"),
];

fn call(place: &Place, words: &str) -> Ran {
    finish(place.hotline().args(words.split(' ')), b"")
}

#[track_caller]
fn assert_refused_before_the_run(ran: &Ran, reason: &str) {
    assert!(
        ran.status == Some(2) && ran.output.is_empty() && ran.errors.contains(reason),
        "{ran:?}"
    );
}

#[test]
fn no_output_replaces_the_program_or_what_is_read_with_it() {
    const OLD: &str = "'\n";
    for (command, flag, ending) in OUTPUTS {
        let place = Place::new();
        let name = format!("kept.{ending}");
        let kept = place.write(&name, OLD);
        place.write("plain.bas", "Print 1");
        place.write("includes.bas", &format!("Print 1\n#Include \"{name}\""));
        for (inputs, reason) in [
            (name.clone(), "it is the program"),
            ("includes.bas".to_owned(), "it is an input"),
            (format!("plain.bas --pins {name}"), "it is an input"),
        ] {
            assert_refused_before_the_run(
                &call(&place, &format!("{command} {inputs} {flag} ./{name}")),
                reason,
            );
        }
        if cfg!(target_os = "linux") {
            let mut redirected = place.hotline();
            redirected
                .args([command, "plain.bas", flag, &name])
                .stdin(File::open(&kept).unwrap());
            assert_eq!(redirected.output().unwrap().status.code(), Some(2));
        }

        place.write(
            "reads.bas",
            &format!("Open \"{}\" For Input As #1", name.to_uppercase()),
        );
        let ran = call(&place, &format!("{command} reads.bas {flag} {name}"));
        assert!(
            ran.status == Some(1) && ran.errors.contains("it is an input"),
            "{flag}: {ran:?}"
        );
        assert_eq!(fs::read_to_string(&kept).unwrap(), OLD);

        assert_eq!(
            call(&place, &format!("{command} plain.bas {flag} {name}")).status,
            Some(0)
        );
        assert_ne!(fs::read(&kept).unwrap(), OLD.as_bytes());
    }
}

#[test]
fn a_report_replaces_no_input_of_the_other_languages() {
    let place = Place::new();
    let kept = place.write("kept", "true");
    place.write("includes.paw", "include \"kept\"");
    place.write("reads.paw", "files::file \"kept\"");
    place.write("a.tb", "10 PRINT 1");
    for inputs in ["includes.paw", "reads.paw", "a.tb --il kept"] {
        let ran = call(&place, &format!("profile {inputs} --json kept"));
        assert!(
            ran.status != Some(0) && ran.errors.contains("it is an input"),
            "{inputs}: {ran:?}"
        );
        assert_eq!(fs::read_to_string(&kept).unwrap(), "true");
    }
}

#[test]
fn a_clash_goes_by_the_file_that_has_the_name_when_it_is_read() {
    let place = Place::new();
    let write_and_read = |name: &str| {
        format!(
            "Open \"{name}\" For Output As #1 : Print #1, \"x\" : Close #1 : Open \"{name}\" For Input As #1"
        )
    };
    place.write("shot.png", "old");
    place.write(
        "moves.bas",
        "Rename \"shot.png\" As \"last.png\" : Open \"last.png\" For Input As #1",
    );
    place.write(
        "removes.bas",
        &format!("Kill \"shot.png\" : {}", write_and_read("other")),
    );
    for program in ["moves.bas", "removes.bas"] {
        let ran = call(&place, &format!("{program} --screenshot shot.png"));
        assert_eq!(ran.status, Some(0), "{program}: {ran:?}");
        assert!(
            fs::read(place.path("shot.png"))
                .unwrap()
                .starts_with(b"\x89PNG")
        );
    }

    place.write("makes.bas", &write_and_read("new.png"));
    let ran = call(&place, "makes.bas --screenshot new.png");
    assert!(
        ran.status == Some(1) && ran.errors.contains("it is an input"),
        "{ran:?}"
    );
    assert_eq!(fs::read(place.path("new.png")).unwrap(), b"x\r\n");
}

#[test]
fn a_place_that_cannot_be_written_is_found_before_the_run() {
    let place = Place::new();
    place.write("a.bas", "Print 1");
    for (command, flag, ending) in OUTPUTS {
        fs::create_dir_all(place.path(&format!("folder.{ending}"))).unwrap();
        for (name, reason) in [
            ("missing/out", "its folder does not exist"),
            ("folder", "it is a folder"),
        ] {
            assert_refused_before_the_run(
                &call(&place, &format!("{command} a.bas {flag} {name}.{ending}")),
                reason,
            );
        }
    }
    assert_refused_before_the_run(
        &call(&place, "a.bas --screenshot a.bas"),
        "must end in .png",
    );
    assert_refused_before_the_run(
        &call(&place, "profile a.bas --json out --html ./out"),
        "two flags name it",
    );
    assert_eq!(fs::read_to_string(place.path("a.bas")).unwrap(), "Print 1");
}

#[test]
fn the_prompt_writes_its_outputs_too() {
    let place = Place::new();
    let flags = [
        "--virtual-time",
        "--screenshot",
        "a.png",
        "--record",
        "a.wav",
        "--vcd",
        "a.vcd",
    ];
    let ran = finish(place.hotline().args(flags), b"Pause 500\nPause 500\n");
    assert_eq!(ran.status, Some(0), "{ran:?}");
    assert!(
        fs::read(place.path("a.png"))
            .unwrap()
            .starts_with(b"\x89PNG")
    );
    assert!(
        fs::read_to_string(place.path("a.vcd"))
            .unwrap()
            .contains("$timescale")
    );
    let wav = fs::read(place.path("a.wav")).unwrap();
    assert_eq!(wav.len() / 4 / 441, 100);
    assert_eq!(wav[40..44], (wav.len() as u32 - 44).to_le_bytes());
}
