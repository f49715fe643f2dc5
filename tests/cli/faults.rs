//! A full disk, a read-only folder, a closed pipe and a signal: each is reported, and loses no file.

use crate::support::{Place, Ran, finish, hotline, piped};
use rustix::process::{Pid, Signal, geteuid, kill_process};
use std::fs::{self, File, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

const HOTLINE: &str = env!("CARGO_BIN_EXE_hotline");
const OLD: &str = "Hotline saved variables, version 1\n";
const NOISE: &str = "For i = 1 To 2000 : Pixel Rnd * 320, Rnd * 320, Rnd * 16e6 : Next";

/// A file, and the arguments and the input that replace it with more than a kilobyte.
fn replacements() -> Vec<(&'static str, &'static str, String)> {
    vec![
        ("kept.bas", "", "Load \"long\"\nSave \"kept\"\n".into()),
        ("hotline.vars", "", "Dim a(999) : Var Save a()\n".into()),
        ("kept.bmp", "", "Save Image \"kept\"\n".into()),
        ("kept.txt", "", "Copy \"long.bas\" To \"kept.txt\"\n".into()),
        ("kept.png", "long.bas --screenshot kept.png", String::new()),
        ("kept.json", "profile long.tb --json kept.json", String::new()),
        ("kept.html", "profile long.tb --html kept.html", String::new()),
        ("kept.svg", "profile long.tb --flamegraph kept.svg", String::new()),
    ]
}

fn place_with(file: &str) -> Place {
    let place = Place::new();
    place.write("long.bas", &("' A line to fill the file.\n".repeat(99) + NOISE));
    place.write("long.tb", &(1..99).map(|line| format!("{line} LET A=A+1\n")).collect::<String>());
    place.write(file, OLD);
    place
}

#[track_caller]
fn assert_kept(place: &Place, file: &str, ran: &Ran, reason: &str) {
    assert!(matches!(ran.status, Some(1 | 2)) && ran.errors.contains(file), "{file}: {ran:?}");
    assert!(ran.errors.contains(reason), "{file}: {ran:?}");
    assert_eq!(fs::read_to_string(place.path(file)).unwrap(), OLD);
    assert_eq!(fs::read_dir(place.path("")).unwrap().count(), 3, "{file} has left a draft");
}

#[test]
fn a_file_that_does_not_fit_leaves_the_old_one() {
    for (file, arguments, input) in replacements() {
        let place = place_with(file);
        let mut limited = piped("sh", &place.path(""));
        limited.args(["-c", &format!("ulimit -f 1; exec \"$0\" {arguments}"), HOTLINE]);
        assert_kept(&place, file, &finish(&mut limited, input.as_bytes()), "File too large");
        let ran = finish(place.hotline().args(arguments.split_whitespace()), input.as_bytes());
        assert!(
            ran.status == Some(0) && place.path(file).metadata().unwrap().len() > 1024,
            "{file}: {ran:?}"
        );
    }
}

#[test]
fn a_read_only_folder_is_reported() {
    const NOBODY: u32 = 65534;
    let permit = |path, mode| fs::set_permissions(path, Permissions::from_mode(mode)).unwrap();
    // Nothing is read-only to root, and another user may be unable to reach the build.
    let copy = Place::new();
    assert!(Command::new("cp").arg(HOTLINE).arg(copy.path("")).status().unwrap().success());
    [copy.path(""), copy.path("hotline")].into_iter().for_each(|path| permit(path, 0o755));
    for (file, arguments, input) in replacements() {
        let place = place_with(file);
        [file, "long.bas", "long.tb"].iter().for_each(|name| permit(place.path(name), 0o666));
        permit(place.path(""), 0o555);
        let mut command = piped(copy.path("hotline"), &place.path(""));
        if geteuid().is_root() {
            command.uid(NOBODY).gid(NOBODY);
        }
        let ran = finish(command.args(arguments.split_whitespace()), input.as_bytes());
        permit(place.path(""), 0o755);
        assert_kept(&place, file, &ran, "denied");
    }
}

const PRINTERS: [&str; 9] = [
    "a.bas",
    "a.tb",
    "a.paw",
    "profile long.tb",
    "tune a.bas",
    "check a.bas",
    "check a.bas --json",
    "assemble",
    "completions bash",
];

fn run_into(arguments: &str, output: impl Into<Stdio>, errors: impl Into<Stdio>) -> Ran {
    let place = place_with("unused");
    place.write("a.bas", "Play Tone 440, 440, 1 : SetPin GP0, Din : Print Pin(GP0)");
    place.write("a.tb", "10 PRINT 1");
    place.write("a.paw", "echo 1");
    finish(hotline(&place.path("")).args(arguments.split(' ')).stdout(output).stderr(errors), b"")
}

#[cfg(target_os = "linux")]
#[test]
fn output_to_a_full_disk_is_an_error() {
    for arguments in PRINTERS {
        let ran = run_into(arguments, File::options().write(true).open("/dev/full").unwrap(), Stdio::piped());
        assert!(ran.status == Some(1) && ran.errors.contains("No space left"), "{arguments}: {ran:?}");
    }
}

#[test]
fn closed_pipes_are_no_cause_for_a_panic() {
    let closed = || io::pipe().unwrap().1;
    for arguments in PRINTERS.into_iter().chain(["a.bas --stats", "--help", "missing.bas"]) {
        let status = run_into(arguments, closed(), closed()).status;
        assert!(matches!(status, Some(0..=2)), "{arguments}: {status:?}");
    }
}

#[test]
fn a_signal_in_the_middle_of_a_write_leaves_the_old_file() {
    for (signal, status) in [(Signal::TERM, Some(143)), (Signal::INT, Some(130)), (Signal::KILL, None)] {
        let place = Place::new();
        place.write("kept", OLD);
        // Copying from a pipe that stays open holds the write half done.
        assert!(Command::new("mkfifo").arg(place.path("slow")).status().unwrap().success());
        let mut slow = File::options().read(true).write(true).open(place.path("slow")).unwrap();
        slow.write_all(b"half").unwrap();
        let program = place.write("main.bas", "Copy \"slow\" To \"kept\"");
        let mut child = place.hotline().arg(program).spawn().unwrap();
        let files = || fs::read_dir(place.path("")).unwrap().count();
        while child.try_wait().unwrap().is_none() {
            if files() > 3 {
                kill_process(Pid::from_child(&child), signal).unwrap();
            }
            sleep(Duration::from_millis(50));
        }
        let errors = io::read_to_string(child.stderr.take().unwrap()).unwrap();
        assert_eq!(child.wait().unwrap().code(), status, "{errors}");
        assert_eq!(fs::read_to_string(place.path("kept")).unwrap(), OLD);
        assert!(signal == Signal::KILL || files() == 3 && errors.contains("ended by a signal"), "{errors}");
    }
}
