//! Tests the real window, on an X server that each test starts for itself.

use crate::editors::dap::Debugger;
use crate::support::{Workspace, finish, hotline, text};
use serde_json::json;
use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

/// A child process that is killed when the test ends, whether it passes or fails.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

impl Process {
    fn lines(&mut self) -> impl FnMut() -> String + use<> {
        let mut lines = BufReader::new(self.0.stdout.take().unwrap()).lines();
        move || lines.next().expect("another line").unwrap()
    }
}

/// An X server that keeps its screen in a file.
struct Display {
    name: String,
    folder: tempfile::TempDir,
    server: Process,
}

impl Display {
    const SIDE: usize = 900;

    fn start() -> Option<Self> {
        let display = Self::try_to_start();
        if display.is_none() {
            assert!(
                std::env::var_os("HOTLINE_NEEDS_XVFB").is_none(),
                "Xvfb or xdotool is missing"
            );
            eprintln!("skipped, since Xvfb or xdotool is missing");
        }
        display
    }

    fn try_to_start() -> Option<Self> {
        let folder = tempfile::tempdir().unwrap();
        let mut server = Command::new("Xvfb");
        server.args([
            "-displayfd",
            "1",
            "-noreset",
            "-nolisten",
            "tcp",
            "-screen",
            "0",
            &format!("{0}x{0}x24", Self::SIDE),
        ]);
        server
            .arg("-fbdir")
            .arg(folder.path())
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        Command::new("xdotool").arg("version").output().ok()?;
        let mut server = Process(server.spawn().ok()?);
        let mut next_line = server.lines();
        let name = format!(":{}", next_line());
        Some(Self {
            name,
            folder,
            server,
        })
    }

    fn xdotool(&self, words: &str) -> String {
        let done = Command::new("xdotool")
            .env("DISPLAY", &self.name)
            .args(words.split(' '))
            .output()
            .unwrap();
        text(&done.stdout).trim().to_owned()
    }

    /// Runs a program until its window shows and has the keyboard.
    fn launch(&self, program: &str) -> Process {
        fs::write(
            self.folder.path().join("main.bas"),
            format!("Box 0, 0, 320, 320, 0, , RGB(red)\n{program}"),
        )
        .unwrap();
        let mut command = hotline(self.folder.path());
        command
            .env("DISPLAY", &self.name)
            .env("LC_ALL", "C.UTF-8")
            .stdin(Stdio::null());
        let process = Process(
            command
                .args(["main.bas", "--stop-after", "60000"])
                .spawn()
                .unwrap(),
        );
        self.await_colour(600, 600, 0xFF_0000);
        let window = self.xdotool("search --name main.bas");
        self.xdotool(&format!("windowfocus --sync {window}"));
        process
    }

    fn await_colour(&self, x: usize, y: usize, colour: u32) {
        let deadline = Instant::now() + Duration::from_secs(20);
        loop {
            let file = fs::read(self.folder.path().join("Xvfb_screen0")).unwrap();
            let pixel = &file[file.len() - 4 * (Self::SIDE * (Self::SIDE - y) - x)..];
            if pixel[..3] == colour.to_le_bytes()[..3] {
                return;
            }
            assert!(
                Instant::now() < deadline,
                "the pixel at {x}, {y} never became {colour:06X}"
            );
            std::thread::sleep(Duration::from_millis(20));
        }
    }
}

#[test]
fn a_board_holds_a_run_to_its_pace() {
    let Some(display) = Display::start() else {
        return;
    };
    let program = "Pixel 0, 0 : t = Timer : For i = 1 To 90000 : Next : Print Timer - t > 250";
    fs::write(display.folder.path().join("loop.bas"), program).unwrap();
    let mut command = hotline(display.folder.path());
    command
        .env("DISPLAY", &display.name)
        .args(["loop.bas", "--board", "picocalc"]);
    assert_eq!(finish(&mut command, b"").output, " 1\n");
}

#[test]
fn piped_commands_end_with_their_input_although_a_window_is_open() {
    let Some(display) = Display::start() else {
        return;
    };
    let mut command = hotline(display.folder.path());
    // The limit only keeps a failure from hanging the tests.
    command
        .env("DISPLAY", &display.name)
        .args(["--stop-after", "60000"]);
    let started = Instant::now();
    assert_eq!(
        finish(&mut command, b"Pixel 300, 300, 7\nPrint Pixel(300, 300)\n").output,
        " 7\n"
    );
    assert!(started.elapsed() < Duration::from_secs(60));
}

#[test]
fn takes_dead_keys_and_other_alphabets() {
    // X's codes of the keys, by what they are on a US keyboard.
    let [quote, space, backquote, w, c, bracket, backslash, control] =
        [48, 65, 49, 25, 54, 34, 51, 37];
    for (layout, keys, codes) in [
        (
            "us(intl)",
            format!("{quote} {space} {control}+{bracket} {control}+{backslash}"),
            [" 39", " 27"],
        ),
        (
            "de",
            format!("{backquote} {space} {space} {control}+{c}"),
            [" 94", " 32"],
        ),
        (
            "ru",
            format!("{w} {control}+{bracket} {control}+{c}"),
            [" 119", " 27"],
        ),
    ] {
        let Some(display) = Display::start() else {
            return;
        };
        let mut set_layout = Command::new("setxkbmap");
        assert!(
            set_layout
                .env("DISPLAY", &display.name)
                .arg(layout)
                .status()
                .unwrap()
                .success()
        );
        let mut program =
            display.launch("Do : k$ = Inkey$ : If k$ <> \"\" Then Print Asc(k$)\nLoop");
        let mut line = program.lines();
        let (typing, stop) = keys.rsplit_once(' ').unwrap();
        display.xdotool(&format!("key {typing}"));
        assert_eq!([line(), line()], codes, "{layout}");
        display.xdotool(&format!("key {stop}"));
        assert_eq!(program.0.wait().unwrap().code(), Some(130), "{layout}");
    }
}

#[test]
fn the_loss_of_the_display_writes_out_the_files() {
    let Some(mut display) = Display::start() else {
        return;
    };
    let mut program = display.launch(
        "Open \"log\" For Output As #1 : Print #1, \"kept\"
            Box 0, 0, 9, 9, 0, , RGB(blue) : Do : Inc a : Loop",
    );
    display.await_colour(1, 1, 0xFF);
    display.server.0.kill().unwrap();
    let errors = std::io::read_to_string(program.0.stderr.take().unwrap()).unwrap();
    assert!(errors.contains("display has gone"), "{errors}");
    assert_eq!(program.0.wait().unwrap().code(), Some(1));
    assert_eq!(
        fs::read(display.folder.path().join("log")).unwrap(),
        b"kept\r\n"
    );
}

#[test]
fn a_program_that_draws_on_wayland_alone_gets_a_notice() {
    let workspace = Workspace::new();
    for (program, flags, is_told) in [
        ("Pixel 0, 0", &[][..], true),
        ("Pixel 0, 0", &["--headless"], false),
        ("Print 1", &[], false),
    ] {
        let mut command = workspace.hotline();
        command
            .env("WAYLAND_DISPLAY", "none")
            .arg(workspace.write("main.bas", program))
            .args(flags);
        let result = finish(&mut command, b"");
        assert_eq!(
            (result.status, result.errors.contains("XWayland")),
            (Some(0), is_told),
            "{result:?}"
        );
    }
}

const PROGRAM: &str = r#"
        Box 10, 10, 1, 1, 0, , RGB(red)
        Do : key$ = Inkey$ : Loop Until key$ <> ""
        Print Asc(key$)
        Line Input name$
        Print "Hello " name$
        Do : Loop Until KeyDown(0) = 2
        Print KeyDown(1); KeyDown(2); KeyDown(7)
        Do : Loop While KeyDown(0) + KeyDown(7)
        On PS2 Paint
        Print "ready" : Pause 1
        Do : Loop
        Sub Paint
          If MM.Info(PS2) = &HF005 Then CLS RGB(blue)
        End Sub"#;

#[test]
fn shows_the_screen_takes_real_keys_and_ends_the_run_when_closed() {
    let Some(display) = Display::start() else {
        return;
    };
    fs::write(display.folder.path().join("keys.bas"), PROGRAM).unwrap();
    let mut command = hotline(display.folder.path());
    command
        .env("DISPLAY", &display.name)
        .args(["keys.bas", "--stop-after", "60000"])
        .stdin(Stdio::null());
    let mut program = Process(command.spawn().unwrap());
    let mut line = program.lines();

    display.await_colour(21, 21, 0xFF_0000);
    display.await_colour(22, 22, 0);
    let window = display.xdotool("search --name keys.bas");
    display.xdotool(&format!("windowfocus --sync {window}"));
    display.xdotool("key Left");
    assert_eq!(line(), " 130");
    display.xdotool("key A d x BackSpace a Return");
    assert_eq!([line(), line()], ["Adx\u{8} \u{8}a", "Hello Ada"]);
    display.xdotool("keydown Shift_L keydown Up keydown z");
    assert_eq!(line(), " 128 90 8");
    display.xdotool("keyup z keyup Up keyup Shift_L");
    assert_eq!(line(), "ready");
    display.xdotool("key F1");
    display.await_colour(639, 639, 0xFF);
    display.xdotool(&format!("windowclose {window}"));
    assert_eq!(program.0.wait().unwrap().code(), Some(130));
}

#[test]
fn list_waits_for_a_key_at_each_page_and_says_so() {
    let Some(display) = Display::start() else {
        return;
    };
    let filler: String = (1..=30).map(|line| format!("' {line}\n")).collect();
    let mut program = display.launch(&format!("Pause 300 : List : Print \"done\"\n{filler}"));
    let mut notice = String::new();
    let mut errors = BufReader::new(program.0.stderr.take().unwrap());
    errors.read_line(&mut notice).unwrap();
    assert!(notice.contains("waiting for a key"), "{notice}");
    display.xdotool("key space");
    let output = std::io::read_to_string(program.0.stdout.take().unwrap()).unwrap();
    assert!(
        output.contains("' 23\nPRESS ANY KEY ...") && output.ends_with("' 30\ndone\n"),
        "{output}"
    );
}

impl Display {
    #[track_caller]
    fn await_title(&self, wanted: &str) {
        let deadline = Instant::now() + Duration::from_secs(20);
        loop {
            let title = self.xdotool("search --name main.bas getwindowname");
            if title.contains(wanted) {
                return;
            }
            assert!(Instant::now() < deadline, "no {wanted:?} in {title:?}");
            std::thread::sleep(Duration::from_millis(20));
        }
    }
}

#[test]
fn an_animation_gets_the_boards_pace_and_a_key_switches_it() {
    for animation in [
        "Do : Pixel x, 0 : x = x + 1 : Loop Until Inkey$ <> \"\"",
        "Do : Pixel x, 0 : Inc x : Loop",
        "Do : Pixel x, 0 : For wait = 1 To 100 : Next : Loop Until x",
    ] {
        let Some(display) = Display::start() else {
            return;
        };
        let _program = display.launch(animation);
        display.await_title("board speed");
        display.xdotool("key alt+p");
        display.await_title("full speed");
        display.xdotool("key Scroll_Lock");
        display.await_title("board speed");
    }
}

#[test]
fn a_computed_picture_keeps_full_speed() {
    for picture in [
        "For y = 0 To 99 : For x = 0 To 99 : Pixel x, y : Next : k$ = Inkey$ : Next",
        "For i = 1 To 5 : For p = 0 To 30000 : Pixel p, i : Next : FrameBuffer Wait : Next",
        "For i = 1 To 5 : Pixel i, 0 : Pause 1 : Next : For p = 0 To 1000000 : Inc sum, p : Next",
    ] {
        let Some(display) = Display::start() else {
            return;
        };
        let mut program = display.launch(&format!("{picture}\nPrint \"done\" : Pause 50000"));
        assert_eq!(program.lines()(), "done");
        display.await_title("full speed");
    }
}

#[test]
fn terminal_codes_on_the_screen_get_one_notice() {
    for (option, notices) in [("", 1), ("Option LcdPanel NoConsole", 0)] {
        let Some(display) = Display::start() else {
            return;
        };
        let mut program = display.launch(&format!(
            "Do : Pause 10 : Loop While Inkey$ = \"\"\n{option}
            Print Chr$(27) \"[H\" : Print Chr$(27) \"[0m\""
        ));
        display.xdotool("key space");
        let errors = std::io::read_to_string(program.0.stderr.take().unwrap()).unwrap();
        assert_eq!(errors.matches("NOCONSOLE").count(), notices, "{errors}");
    }
}

#[test]
fn the_mouse_touches_the_controls() {
    let Some(display) = Display::start() else {
        return;
    };
    let mut process = display.launch(
        "Option Console Serial : GUI Switch 1, \"\", 10, 10, 50, 50 : GUI Slider 2, 0, 100, 120, 20
        GUI Interrupt Down, Up : Print \"ready\" : Do : Loop
        Sub Down : If Touch(Ref) = 1 Then Print Touch(X); Touch(Y)
        End Sub
        Sub Up : Print CtrlVal(1); CtrlVal(2); Sgn(Device(Mouse 2, W)) : End Sub",
    );
    let mut next_line = process.lines();
    assert_eq!(next_line(), "ready");
    // The window shows each pixel at twice its size.
    display.xdotool("mousemove 41 60 click 1");
    assert_eq!([next_line(), next_line()], [" 20 30", " 1 0 0"]);
    display.xdotool("click 4 mousemove 20 220 mousedown 1 mousemove 170 400 mouseup 1");
    assert_eq!(next_line(), " 1 75 1");
}

#[test]
fn a_debugged_program_keeps_its_window_while_it_is_stopped() {
    let Some(display) = Display::start() else {
        return;
    };
    let program = "Box 0, 0, 320, 320, 0, , RGB(red)\nCLS RGB(blue)\nDo : Loop";
    let mut debugger = Debugger::start(program, Some(&display.name));
    debugger.set_breakpoints("main.bas", json!([{ "line": 2 }]));
    debugger.launch(json!({}));
    debugger.stop();
    display.await_colour(600, 600, 0xFF_0000);
    debugger.step("next");
    display.await_colour(600, 600, 0x00_00FF);
    let window = display.xdotool("search --name main.bas");
    display.xdotool(&format!("windowfocus --sync {window} key ctrl+c"));
    assert_eq!(debugger.event("exited")["exitCode"], 130);
}
