//! A full disk, a read-only folder, a closed pipe and a signal: each is reported, and loses no
//! file.

use crate::support::{RunResult, Workspace, finish, hotline, piped};
use rustix::process::{Pid, Signal, geteuid, kill_process};
use std::fs::{self, File, Permissions};
use std::io::{self, Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

const HOTLINE: &str = env!("CARGO_BIN_EXE_hotline");
const OLD: &str = "Hotline saved variables, version 1\n";
const NOISE: &str = "For i = 1 To 2000 : Pixel Rnd * 320, Rnd * 320, Rnd * 16e6 : Next
    SetPin GP0, DOut : For i = 1 To 500 : Pin(GP0) = i And 1 : Next
    Play Tone 440, 440, 500";

/// A run that replaces a file with more than a kilobyte.
struct Replacement {
    file: &'static str,
    arguments: &'static str,
    input: &'static str,
}

impl Replacement {
    const fn at_prompt(file: &'static str, input: &'static str) -> Self {
        Self {
            file,
            arguments: "",
            input,
        }
    }

    const fn by_flag(file: &'static str, arguments: &'static str) -> Self {
        Self {
            file,
            arguments,
            input: "",
        }
    }
}

const REPLACEMENTS: [Replacement; 10] = [
    Replacement::at_prompt("kept.bas", "Load \"long\"\nSave \"kept\"\n"),
    Replacement::at_prompt("hotline.vars", "Dim a(999) : Var Save a()\n"),
    Replacement::at_prompt("kept.bmp", "Save Image \"kept\"\n"),
    Replacement::at_prompt("kept.txt", "Copy \"long.bas\" To \"kept.txt\"\n"),
    Replacement::by_flag("kept.png", "long.bas --headless --screenshot kept.png"),
    Replacement::by_flag("kept.wav", "long.bas --virtual-time --record kept.wav"),
    Replacement::by_flag("kept.vcd", "long.bas --virtual-time --vcd kept.vcd"),
    Replacement::by_flag("kept.json", "profile long.tb --json kept.json"),
    Replacement::by_flag("kept.html", "profile long.tb --html kept.html"),
    Replacement::by_flag("kept.svg", "profile long.tb --flamegraph kept.svg"),
];

fn workspace_with(file: &str) -> Workspace {
    let workspace = Workspace::new();
    workspace.write(
        "long.bas",
        &("' A line to fill the file.\n".repeat(99) + NOISE),
    );
    let listing: String = (1..99).map(|line| format!("{line} LET A=A+1\n")).collect();
    workspace.write("long.tb", &listing);
    workspace.write(file, OLD);
    workspace
}

#[track_caller]
fn assert_kept(workspace: &Workspace, file: &str, result: &RunResult, status: i32, reason: &str) {
    assert!(
        result.status == Some(status) && result.errors.contains(file),
        "{file}: {result:?}"
    );
    assert!(result.errors.contains(reason), "{file}: {result:?}");
    assert_eq!(fs::read_to_string(workspace.path(file)).unwrap(), OLD);
    assert_eq!(
        fs::read_dir(workspace.path("")).unwrap().count(),
        3,
        "{file} has left a draft"
    );
}

#[test]
fn a_file_that_does_not_fit_leaves_the_old_one() {
    for Replacement {
        file,
        arguments,
        input,
    } in REPLACEMENTS
    {
        let workspace = workspace_with(file);
        let mut limited = piped("sh", &workspace.path(""));
        limited.args([
            "-c",
            &format!("ulimit -f 1; exec \"$0\" {arguments}"),
            HOTLINE,
        ]);
        let result = finish(&mut limited, input.as_bytes());
        assert_kept(&workspace, file, &result, 1, "File too large");
        let result = finish(
            workspace.hotline().args(arguments.split_whitespace()),
            input.as_bytes(),
        );
        assert!(
            result.status == Some(0) && workspace.path(file).metadata().unwrap().len() > 1024,
            "{file}: {result:?}"
        );
    }
}

#[test]
fn a_read_only_folder_is_reported() {
    const NOBODY: u32 = 65534;
    let permit = |path, mode| fs::set_permissions(path, Permissions::from_mode(mode)).unwrap();
    // Nothing is read-only to root, and another user may be unable to reach the build.
    let copy = Workspace::new();
    assert!(
        Command::new("cp")
            .arg(HOTLINE)
            .arg(copy.path(""))
            .status()
            .unwrap()
            .success()
    );
    permit(copy.path(""), 0o755);
    permit(copy.path("hotline"), 0o755);
    for Replacement {
        file,
        arguments,
        input,
    } in REPLACEMENTS
    {
        let workspace = workspace_with(file);
        for name in [file, "long.bas", "long.tb"] {
            permit(workspace.path(name), 0o666);
        }
        permit(workspace.path(""), 0o555);
        let mut command = piped(copy.path("hotline"), &workspace.path(""));
        if geteuid().is_root() {
            command.uid(NOBODY).gid(NOBODY);
        }
        let result = finish(command.args(arguments.split_whitespace()), input.as_bytes());
        permit(workspace.path(""), 0o755);
        // A flag's file is checked before the run, which makes it a usage error.
        let status = if arguments.is_empty() { 1 } else { 2 };
        assert_kept(&workspace, file, &result, status, "denied");
    }
}

/// Command lines that write to standard output.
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

fn run_into(arguments: &str, output: impl Into<Stdio>, errors: impl Into<Stdio>) -> RunResult {
    let workspace = workspace_with("unused");
    workspace.write(
        "a.bas",
        "Play Tone 440, 440, 1 : SetPin GP0, Din : Print Pin(GP0)",
    );
    workspace.write("a.tb", "10 PRINT 1");
    workspace.write("a.paw", "echo 1");
    finish(
        hotline(&workspace.path(""))
            .args(arguments.split(' '))
            .stdout(output)
            .stderr(errors),
        b"",
    )
}

#[cfg(target_os = "linux")]
#[test]
fn output_to_a_full_disk_is_an_error() {
    for arguments in PRINTERS
        .into_iter()
        .chain(["--help", "run --help", "--version"])
    {
        let result = run_into(
            arguments,
            File::options().write(true).open("/dev/full").unwrap(),
            Stdio::piped(),
        );
        assert!(
            result.status == Some(1) && result.errors.contains("No space left"),
            "{arguments}: {result:?}"
        );
    }
}

#[test]
fn a_closed_pipe_fails_a_program_in_any_language() {
    let workspace = Workspace::new();
    for (file, program) in [
        ("a.bas", "Do : Print 1 : Loop"),
        ("a.tb", "10 PRINT 1\n20 GOTO 10"),
        ("a.paw", "while (true), (echo 1)"),
    ] {
        let closed = io::pipe().unwrap().1;
        let result = finish(
            workspace
                .hotline()
                .arg(workspace.write(file, program))
                .stdout(closed),
            b"",
        );
        assert!(
            result.status == Some(1) && result.errors.contains("nothing reads"),
            "{program}: {result:?}"
        );
    }
}

#[test]
fn closed_pipes_are_no_cause_for_a_panic() {
    let closed = || io::pipe().unwrap().1;
    for arguments in PRINTERS
        .into_iter()
        .chain(["a.bas --stats", "--help", "missing.bas"])
    {
        let status = run_into(arguments, closed(), closed()).status;
        assert!(matches!(status, Some(0..=2)), "{arguments}: {status:?}");
    }
}

#[test]
fn a_signal_in_the_middle_of_a_write_leaves_the_old_file() {
    for (signal, status) in [
        (Signal::TERM, Some(143)),
        (Signal::INT, Some(130)),
        (Signal::KILL, None),
    ] {
        let workspace = Workspace::new();
        workspace.write("kept", OLD);
        // Copying from a pipe that stays open holds the write half done.
        assert!(
            Command::new("mkfifo")
                .arg(workspace.path("slow"))
                .status()
                .unwrap()
                .success()
        );
        let mut slow = File::options()
            .read(true)
            .write(true)
            .open(workspace.path("slow"))
            .unwrap();
        let program = workspace.write("main.bas", "Copy \"slow\" To \"kept\"");
        let mut child = workspace.hotline().arg(program).spawn().unwrap();
        let files = || fs::read_dir(workspace.path("")).unwrap().count();
        // This is more than a pipe holds, so it returns only once the copy is under way.
        slow.write_all(&vec![0; 4 << 20]).unwrap();
        while child.try_wait().unwrap().is_none() {
            kill_process(Pid::from_child(&child), signal).unwrap();
            sleep(Duration::from_millis(50));
        }
        let errors = io::read_to_string(child.stderr.take().unwrap()).unwrap();
        assert_eq!(child.wait().unwrap().code(), status, "{errors}");
        assert_eq!(fs::read_to_string(workspace.path("kept")).unwrap(), OLD);
        assert!(
            signal == Signal::KILL || errors.contains("ended by a signal"),
            "{errors}"
        );
        assert!(
            files() == 3 || signal == Signal::KILL && !cfg!(target_os = "linux"),
            "a draft is left"
        );
    }
}

/// Starts a program that has written to a log and made a sound, and then spins.
fn start_logging(workspace: &Workspace, launcher: &[&str]) -> Child {
    let program = "Open \"log\" For Output As #1 : Play Tone 440, 440 : Pause 500
        Print #1, \"kept\"
        For i = 1 To 200 : Print String$(255, 46) : Next
        Do : Inc a : Loop";
    workspace.write("main.bas", program);
    let mut command = piped(launcher[0], &workspace.path(""));
    command
        .args(&launcher[1..])
        .args([HOTLINE, "main.bas", "--record", "a.wav", "--vcd", "a.vcd"]);
    let mut child = command.stdin(Stdio::null()).spawn().unwrap();
    // The dots overflow the console's buffer, and so show that the log's line has been printed.
    child
        .stdout
        .as_mut()
        .unwrap()
        .read_exact(&mut [0; 100])
        .unwrap();
    child
}

#[test]
fn a_hang_up_writes_out_the_files_unless_it_is_ignored() {
    let ignoring = ["sh", "-c", "trap '' HUP; exec \"$0\" \"$@\""];
    for (launcher, signals, status) in [
        (&["env"][..], &[Signal::HUP][..], 129),
        (&ignoring, &[Signal::HUP, Signal::TERM], 143),
    ] {
        let workspace = Workspace::new();
        let child = start_logging(&workspace, launcher);
        for &signal in signals {
            kill_process(Pid::from_child(&child), signal).unwrap();
        }
        assert_eq!(
            child.wait_with_output().unwrap().status.code(),
            Some(status)
        );
        assert_eq!(fs::read(workspace.path("log")).unwrap(), b"kept\r\n");
        let wav = fs::read(workspace.path("a.wav")).unwrap();
        assert_eq!(wav[40..44], (wav.len() as u32 - 44).to_le_bytes());
        assert!(
            fs::read_to_string(workspace.path("a.vcd"))
                .unwrap()
                .contains("$enddefinitions")
        );
    }
}

#[test]
fn a_run_that_is_killed_leaves_the_old_recording() {
    let workspace = Workspace::new();
    let old = workspace.write("a.wav", OLD);
    let mut child = start_logging(&workspace, &["env"]);
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(fs::read_to_string(old).unwrap(), OLD);
    assert!(!workspace.path("a.vcd").exists());
}
