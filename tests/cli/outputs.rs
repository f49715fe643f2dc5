//! Tests that the files that flags ask for are checked before the run, and replace no input.
//! `faults.rs` tests disks that fail.

use crate::support::{RunResult, Workspace, finish};
use std::fs::{self, File};

/// Each row has a command, one of its output flags, and the extension of that flag's file.
const OUTPUTS: [(&str, &str, &str); 7] = [
    ("run", "--screenshot", "png"),
    ("run", "--record", "wav"),
    ("run", "--vcd", "vcd"),
    ("profile", "--json", "json"),
    ("profile", "--html", "html"),
    ("profile", "--flamegraph", "svg"),
    ("tune", "--json", "json"),
];

fn call(workspace: &Workspace, words: &str) -> RunResult {
    finish(workspace.hotline().args(words.split(' ')), b"")
}

#[track_caller]
fn assert_refused_before_the_run(result: &RunResult, reason: &str) {
    assert!(
        result.status == Some(2) && result.output.is_empty() && result.errors.contains(reason),
        "{result:?}"
    );
}

#[test]
fn no_output_replaces_the_program_or_what_is_read_with_it() {
    const OLD: &str = "'\n";
    for (command, flag, ending) in OUTPUTS {
        let workspace = Workspace::new();
        let name = format!("kept.{ending}");
        let kept = workspace.write(&name, OLD);
        workspace.write("plain.bas", "Print 1");
        workspace.write("includes.bas", &format!("Print 1\n#Include \"{name}\""));
        for (inputs, reason) in [
            (name.clone(), "it is the program"),
            ("includes.bas".to_owned(), "it is an input"),
            (format!("plain.bas --pins {name}"), "it is an input"),
        ] {
            assert_refused_before_the_run(
                &call(&workspace, &format!("{command} {inputs} {flag} ./{name}")),
                reason,
            );
        }
        if cfg!(target_os = "linux") {
            let mut redirected = workspace.hotline();
            redirected
                .args([command, "plain.bas", flag, &name])
                .stdin(File::open(&kept).unwrap());
            assert_eq!(redirected.output().unwrap().status.code(), Some(2));
        }

        workspace.write(
            "reads.bas",
            &format!("Open \"{}\" For Input As #1", name.to_uppercase()),
        );
        let result = call(&workspace, &format!("{command} reads.bas {flag} {name}"));
        assert!(
            result.status == Some(1) && result.errors.contains("it is an input"),
            "{flag}: {result:?}"
        );
        assert_eq!(fs::read_to_string(&kept).unwrap(), OLD);

        assert_eq!(
            call(&workspace, &format!("{command} plain.bas {flag} {name}")).status,
            Some(0)
        );
        assert_ne!(fs::read(&kept).unwrap(), OLD.as_bytes());
    }
}

#[test]
fn a_report_replaces_no_input_of_the_other_languages() {
    let workspace = Workspace::new();
    let kept = workspace.write("kept", "true");
    workspace.write("includes.paw", "include \"kept\"");
    workspace.write("reads.paw", "files::file \"kept\"");
    workspace.write("a.tb", "10 PRINT 1");
    for inputs in ["includes.paw", "reads.paw", "a.tb --il kept"] {
        let result = call(&workspace, &format!("profile {inputs} --json kept"));
        assert!(
            result.status != Some(0) && result.errors.contains("it is an input"),
            "{inputs}: {result:?}"
        );
        assert_eq!(fs::read_to_string(&kept).unwrap(), "true");
    }
}

#[test]
fn a_clash_goes_by_the_file_that_has_the_name_when_it_is_read() {
    let workspace = Workspace::new();
    let write_and_read = |name: &str| {
        format!(
            "Open \"{name}\" For Output As #1 : Print #1, \"x\" : Close #1 : Open \"{name}\" For Input As #1"
        )
    };
    workspace.write("shot.png", "old");
    workspace.write(
        "moves.bas",
        "Rename \"shot.png\" As \"last.png\" : Open \"last.png\" For Input As #1",
    );
    workspace.write(
        "removes.bas",
        &format!("Kill \"shot.png\" : {}", write_and_read("other")),
    );
    for program in ["moves.bas", "removes.bas"] {
        let result = call(&workspace, &format!("{program} --screenshot shot.png"));
        assert_eq!(result.status, Some(0), "{program}: {result:?}");
        assert!(
            fs::read(workspace.path("shot.png"))
                .unwrap()
                .starts_with(b"\x89PNG")
        );
    }

    workspace.write("makes.bas", &write_and_read("new.png"));
    let result = call(&workspace, "makes.bas --screenshot new.png");
    assert!(
        result.status == Some(1) && result.errors.contains("it is an input"),
        "{result:?}"
    );
    assert_eq!(fs::read(workspace.path("new.png")).unwrap(), b"x\r\n");
}

#[test]
fn a_place_that_cannot_be_written_is_found_before_the_run() {
    let workspace = Workspace::new();
    workspace.write("a.bas", "Print 1");
    for (command, flag, ending) in OUTPUTS {
        fs::create_dir_all(workspace.path(&format!("folder.{ending}"))).unwrap();
        for (name, reason) in [
            ("missing/out", "its folder does not exist"),
            ("folder", "it is a folder"),
        ] {
            assert_refused_before_the_run(
                &call(
                    &workspace,
                    &format!("{command} a.bas {flag} {name}.{ending}"),
                ),
                reason,
            );
        }
    }
    assert_refused_before_the_run(
        &call(&workspace, "a.bas --screenshot a.bas"),
        "must end in .png",
    );
    assert_refused_before_the_run(
        &call(&workspace, "profile a.bas --json out --html ./out"),
        "two flags name it",
    );
    assert_eq!(
        fs::read_to_string(workspace.path("a.bas")).unwrap(),
        "Print 1"
    );
}

#[test]
fn the_prompt_writes_its_outputs_too() {
    let workspace = Workspace::new();
    let flags = [
        "--virtual-time",
        "--screenshot",
        "a.png",
        "--record",
        "a.wav",
        "--vcd",
        "a.vcd",
    ];
    let result = finish(workspace.hotline().args(flags), b"Pause 500\nPause 500\n");
    assert_eq!(result.status, Some(0), "{result:?}");
    assert!(
        fs::read(workspace.path("a.png"))
            .unwrap()
            .starts_with(b"\x89PNG")
    );
    assert!(
        fs::read_to_string(workspace.path("a.vcd"))
            .unwrap()
            .contains("$timescale")
    );
    let wav = fs::read(workspace.path("a.wav")).unwrap();
    assert_eq!(wav.len() / 4 / 441, 100);
    assert_eq!(wav[40..44], (wav.len() as u32 - 44).to_le_bytes());
}
