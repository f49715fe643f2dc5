//! Tests runs in a real pseudo-terminal, and the signals and closed pipes that end a run.

use crate::support::{Workspace, text};
use pty_process::blocking::{Command, Pty};
use rustix::process::{Pid, Signal, kill_process};
use rustix::termios::{LocalModes, tcgetattr};
use std::io::{Read, Write};
use std::process::Child;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;
use std::{fs, thread};

const TIMEOUT: Duration = Duration::from_secs(30);

pub struct Terminal {
    pty: Arc<Pty>,
    child: Child,
    output: Receiver<String>,
    /// The output that has arrived, and that [`Self::expect`] has not yet discarded.
    pub unseen: String,
}

impl Terminal {
    pub fn start(workspace: &Workspace, arguments: &[&str]) -> Self {
        Self::with_no_color("1", workspace, arguments)
    }

    pub fn with_no_color(value: &str, workspace: &Workspace, arguments: &[&str]) -> Self {
        Self::of_command(
            Command::new(env!("CARGO_BIN_EXE_hotline")).args(arguments),
            value,
            workspace,
        )
    }

    fn of_command(command: Command, no_color: &str, workspace: &Workspace) -> Self {
        let (pty, far_end) = pty_process::blocking::open().unwrap();
        pty.resize(pty_process::Size::new(24, 80)).unwrap();
        let command = command.current_dir(workspace.path(""));
        let settings = [
            ("TERM", "xterm"),
            ("EDITOR", "sed -i s/old/new/"),
            ("NO_COLOR", no_color),
        ];
        let command = command
            .env_remove("DISPLAY")
            .env_remove("VISUAL")
            .envs(settings);
        let child = command
            .env("XDG_STATE_HOME", workspace.path("state"))
            .spawn(far_end)
            .unwrap();
        let pty = Arc::new(pty);
        let (sender, output) = mpsc::channel();
        let reader = pty.clone();
        let mut buffer = [0; 4096];
        thread::spawn(move || {
            while let Ok(count @ 1..) = (&*reader).read(&mut buffer) {
                if sender.send(text(&buffer[..count])).is_err() {
                    break;
                }
            }
        });
        Self {
            pty,
            child,
            output,
            unseen: String::new(),
        }
    }

    fn running(workspace: &Workspace, program: &str) -> Self {
        workspace.write("main.bas", program);
        Self::start(workspace, &["main.bas"])
    }

    #[track_caller]
    fn await_text(&mut self, wanted: &str) {
        while !self.unseen.contains(wanted) {
            let Ok(more) = self.output.recv_timeout(TIMEOUT) else {
                panic!("no {wanted:?} in {:?}", self.unseen)
            };
            self.unseen += &more;
        }
    }

    /// Waits for a text, and discards the output up to its end.
    #[track_caller]
    pub fn expect(&mut self, wanted: &str) -> &mut Self {
        self.await_text(wanted);
        self.unseen = self.unseen.split_once(wanted).unwrap().1.to_owned();
        self
    }

    pub fn send(&mut self, keys: &str) -> &mut Self {
        (&*self.pty).write_all(keys.as_bytes()).unwrap();
        self
    }

    /// Types a line once the prompt asks for one, which it begins by turning bracketed paste on.
    #[track_caller]
    pub fn command(&mut self, line: &str) -> &mut Self {
        self.expect("\x1b[?2004h").send(line).send("\r")
    }

    fn is_raw(&self) -> bool {
        !tcgetattr(&*self.pty)
            .unwrap()
            .local_modes
            .contains(LocalModes::ICANON | LocalModes::ECHO)
    }

    /// Waits for the end, checks that the terminal was restored, and returns the exit status.
    pub fn end(&mut self) -> Option<i32> {
        while let Ok(more) = self.output.recv_timeout(TIMEOUT) {
            self.unseen += &more;
        }
        assert!(!self.is_raw());
        let _ = self.child.kill();
        self.child.wait().unwrap().code()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

const OPENS_A_LOG: &str = "Open \"log\" For Output As #1 : Print #1, \"kept\"";

#[test]
fn keys_give_the_boards_codes_and_drawing_uses_ansi() {
    let program = r#"CLS : Colour &HFF8000 : k$ = Inkey$ : Print @(8, 24) "a" @(0, 0) "b"
        Do : k$ = Inkey$
        If k$ <> "" Then Print Asc(k$);
        Loop Until k$ = "q""#;
    let workspace = Workspace::new();
    let mut terminal = Terminal::running(&workspace, program);
    terminal
        .expect("\x1b[2J")
        .expect("\x1b[38;2;255;128;0m")
        .expect("\x1b[3;2Ha\x1b[1;1Hb");
    assert!(terminal.is_raw());
    terminal
        .send("\x1b[A\x1bOP\x1b[3~\x7f\rq")
        .expect(" 128 145 127 8 13 113")
        .expect("\x1b[0m");
    assert_eq!(terminal.end(), Some(0));
}

#[test]
fn input_is_edited_and_an_error_restores_the_terminal() {
    let workspace = Workspace::new();
    let mut terminal = Terminal::running(
        &workspace,
        "k$ = Inkey$ : Input a$ : Error \"<\" + a$ + \">\"",
    );
    terminal
        .expect("? ")
        .send("acx\x7f\x1b[Db\r")
        .expect("<abc>");
    assert_eq!(terminal.end(), Some(1));
}

#[test]
fn cr_lf_is_one_enter() {
    let workspace = Workspace::new();
    let mut terminal = Terminal::running(
        &workspace,
        "k$ = Inkey$ : Input a$ : Input b$ : Print \"<\" a$ \"|\" b$ \">\"",
    );
    terminal
        .expect("? ")
        .send("one\r\ntwo\r\n")
        .expect("<one|two>");
}

#[test]
fn lines_from_a_pipe_or_standard_error_start_at_the_margin_in_raw_mode() {
    let workspace = Workspace::new();
    workspace.write(
        "a.bas",
        "k$ = Inkey$ : Print \"raw\" : Input a$ : Print \"late\" : LCD Clear : Input a$",
    );
    workspace.write(
        "a.paw",
        "readkey_init; echo raw; readkey; echo late; nope; readkey",
    );
    for (file, message_end) in [("a.bas", "without one\r\n"), ("a.paw", "a.paw\r\n")] {
        let shell = Command::new("sh").args([
            "-c",
            "\"$0\" \"$1\" | cat",
            env!("CARGO_BIN_EXE_hotline"),
            file,
        ]);
        let mut terminal = Terminal::of_command(shell, "1", &workspace);
        assert!(terminal.expect("raw").is_raw());
        terminal.send("\r");
        // The two streams may arrive in either order.
        terminal.await_text("late\r\n");
        terminal.await_text(message_end);
        assert_eq!(terminal.send("\r").end(), Some(0));
    }
}

#[test]
fn ctrl_c_stops_any_kind_of_wait_and_keeps_what_was_written() {
    for wait in [
        "Do : Loop",
        "Input a",
        "Pause 1e9",
        "Do : Loop While Inkey$ = \"\"",
        "Spin\nCSub Spin\n00000000 0000E7FE\nEnd CSub",
    ] {
        let workspace = Workspace::new();
        let program = format!("{OPENS_A_LOG} : For i = 1 To 1e5 : Next : Print \"ready\" : {wait}");
        let mut terminal = Terminal::running(&workspace, &program);
        terminal.expect("ready");
        assert!(wait != "Do : Loop" || !terminal.is_raw());
        // Long enough for the loop to be compiled, as a rule; the outcome is the same if it is not.
        thread::sleep(Duration::from_millis(200));
        assert_eq!(terminal.send("\x03").end(), Some(130), "{wait}");
        assert_eq!(fs::read(workspace.path("log")).unwrap(), b"kept\r\n");
    }
}

#[test]
fn sigterm_restores_the_terminal_in_a_program_and_at_the_prompt() {
    let workspace = Workspace::new();
    let mut program = Terminal::running(
        &workspace,
        &format!("{OPENS_A_LOG} : Option Break 0 : Print \"> \" : Do : Loop"),
    );
    for terminal in [&mut program, &mut Terminal::start(&workspace, &[])] {
        assert!(terminal.expect("> ").is_raw());
        kill_process(Pid::from_child(&terminal.child), Signal::TERM).unwrap();
        assert_eq!(terminal.end(), Some(143));
    }
    assert_eq!(fs::read(workspace.path("log")).unwrap(), b"kept\r\n");
}

#[test]
fn a_closed_pipe_ends_the_run_and_keeps_what_was_written() {
    let workspace = Workspace::new();
    let program = workspace.write(
        "main.bas",
        &format!("{OPENS_A_LOG} : On Error Ignore : Do : Print 1 : Loop"),
    );
    let mut child = workspace.hotline().arg(program).spawn().unwrap();
    child
        .stdout
        .take()
        .unwrap()
        .read_exact(&mut [0; 10])
        .unwrap();
    let done = child.wait_with_output().unwrap();
    assert!(
        done.status.code() == Some(1) && text(&done.stderr).contains("nothing reads"),
        "{done:?}"
    );
    assert_eq!(fs::read(workspace.path("log")).unwrap(), b"kept\r\n");
}

#[test]
fn messages_have_colour_unless_no_color_is_set() {
    let workspace = Workspace::new();
    workspace.write("a.bas", "Pritn 1");
    for arguments in [
        &["a.bas"][..],
        &["check", "a.bas"],
        &["--help"],
        &["--wrong"],
    ] {
        for value in ["", "1"] {
            let mut terminal = Terminal::with_no_color(value, &workspace, arguments);
            terminal.end();
            assert_eq!(
                terminal.unseen.contains("\x1b["),
                value.is_empty(),
                "{}",
                terminal.unseen
            );
        }
    }
}

#[test]
fn a_session_at_the_prompt() {
    let workspace = Workspace::new();
    let mut terminal = Terminal::start(&workspace, &[]);
    terminal
        .expect("HELP")
        .command("10 Print \"old\" + \"!\" : n = 41")
        .command("20 Print 1 / 0");
    terminal
        .command("run")
        .expect("old!")
        .expect("Divide by zero");
    terminal
        .command("pri\t n + 1")
        .expect(" 42")
        .command("\x1b[A0")
        .expect(" 51");
    terminal
        .command("Print 7 * 7 : Do : Loop")
        .expect(" 49")
        .send("\x03");
    terminal
        .command("20")
        .command("edit")
        .command("run")
        .expect("new!");
    terminal.command("help inkey").expect("The next key");
    terminal
        .command("quit")
        .expect("not saved")
        .command("save \"p\"")
        .command("files")
        .expect("p.bas");
    assert_eq!(terminal.expect("\x1b[?2004h").send("\x04").end(), Some(0));
    assert_eq!(
        fs::read_to_string(workspace.path("p.bas")).unwrap(),
        "10 Print \"new\" + \"!\" : n = 41\n"
    );
    let mut again = Terminal::start(&workspace, &[]);
    again.command("\x1b[A").expect("p.bas");
}

#[test]
fn a_session_at_the_pawscript_prompt() {
    let workspace = Workspace::new();
    let mut terminal = Terminal::start(&workspace, &["--lang", "paw"]);
    terminal
        .command("macro twice, (")
        .command("mul $1, 2 )")
        .command("twice 21")
        .expect("= 42");
    terminal
        .command("macro broken, (nope)")
        .command("broken")
        .expect("Macro call chain")
        .expect("(failed)");
    terminal
        .command("n: 5; echo {twice 50}; while true, ()")
        .expect("100")
        .send("\x03")
        .expect("Stopped");
    terminal
        .command("echo {add 1, 98}; list ~n, {read}")
        .expect("99");
    terminal.send("typed\r").expect("= (5, \"typed\")");
    assert_eq!(terminal.command("exit").end(), Some(0));
}

#[test]
fn the_boards_characters_show_as_unicode_only_in_a_utf8_terminal() {
    let workspace = Workspace::new();
    let program = "Print Chr$(218); Chr$(196); Chr$(191); \" é\"";
    let raw = text(b"\xDA\xC4\xBF \xC3\xA9");
    assert_eq!(workspace.output(program, &[]), format!("{raw}\n"));
    for (locale, wanted) in [("C.UTF-8", text("┌─┐ é".as_bytes())), ("C", raw)] {
        let command = Command::new(env!("CARGO_BIN_EXE_hotline"));
        let command = command.arg("main.bas").env("LC_ALL", locale);
        Terminal::of_command(command, "1", &workspace).expect(&wanted);
    }
}
