//! Tests keys, interrupts and the virtual clock, which must give the same run in every tier.

use crate::support::{TIERS, Workspace};

/// Returns what a program prints in virtual time, and checks that it is the same in every tier.
fn repeatable(program: &str, flags: &[&str]) -> String {
    let workspace = Workspace::new();
    let outputs =
        TIERS.map(|tier| workspace.output(program, &[tier, &["--virtual-time"], flags].concat()));
    assert!(
        outputs.iter().all(|output| *output == outputs[0]),
        "{outputs:#?}"
    );
    outputs[0].clone()
}

#[test]
fn scripted_keys_come_at_their_times() {
    let program = r#"
        Do
          Do : k$ = Inkey$ : Loop While k$ = ""
          Print Asc(k$); "@"; Str$(Timer \ 10);
        Loop Until k$ = Chr$(27)"#;
    assert_eq!(
        repeatable(program, &["--keys", r"a{wait 50}{up}{f1}{wait 900}\e"]),
        " 97@0 128@5 145@5 27@95"
    );
}

#[test]
fn ticks_and_keys_interrupt_busy_code_at_the_same_statement() {
    let program = r#"
        SetTick 7, Tick : On Key AnyKey : On Key 32, Fire
        Do : For i = 1 To 50 : n = n + Twice(Rnd) : Next : Loop
        Function Twice(x) : Twice = 2 * x : End Function
        Sub Tick : Print "t"; n; i; Timer : End Sub
        Sub AnyKey : Print Inkey$; n : End Sub
        Sub Fire : Print "!"; n : End Sub"#;
    let output = repeatable(
        program,
        &[
            "--seed",
            "1",
            "--keys",
            "{wait 10}xy{wait 5} ",
            "--stop-after",
            "30",
        ],
    );
    assert_eq!(
        output.lines().map(|line| &line[..1]).collect::<String>(),
        "txyt!tt"
    );
}

#[test]
fn typed_lines_are_edited_and_echoed_while_interrupts_wait() {
    let program = r#"
        SetTick 10, Tick : Input "Name"; a$ : Print a$; n; Timer \ 100 : Pause 1 : Print n
        Sub Tick : Inc n : End Sub"#;
    let output = repeatable(program, &["--keys", r"ax{backspace}{wait 500}l\n"]);
    assert_eq!(output, "Name? ax\x08 \x08l\nal 0 5\n 1\n");
}

#[test]
fn piped_input_is_keys_too() {
    let program = r#"Print Inkey$; Loc(#0); Input$(2, #0); : Line Input a$ : Print a$; Eof(#0); "["; Inkey$; "]""#;
    assert_eq!(
        Workspace::new().run(program, &[], "abcde\n").output,
        "a 5bcde 1[]\n"
    );
}

#[test]
fn the_break_key_can_be_changed() {
    let program = r#"Option Break 27 : Do : k$ = Inkey$ : If k$ <> "" Then Print Asc(k$)
        Loop"#;
    let result = Workspace::new().run(
        program,
        &["--virtual-time", "--keys", "{wait 1}{ctrl-c}{wait 5}{esc}"],
        "",
    );
    assert_eq!((result.status, &result.output[..]), (Some(130), " 3\n"));
}

#[test]
fn the_watchdog_ends_a_program_or_restarts_it() {
    let stalls = "For i = 1 To 5 : WatchDog 20 : Pause 15 : Next : Print Timer \\ 1 : Do : Loop";
    let result = Workspace::new().run(stalls, &["--virtual-time"], "");
    assert!(
        result.status == Some(1)
            && result.output == " 75\n"
            && result.errors.contains("Watchdog timeout"),
        "{result:?}"
    );
    let restarts =
        format!("Option Autorun On\nIf MM.Watchdog Then Print Timer \\ 1 : End\n{stalls}");
    assert_eq!(
        repeatable(&restarts, &[]),
        " 75\nRestarting after an error in line 3: Watchdog timeout\n 80\n"
    );
}

#[test]
fn the_cursor_is_followed_without_escape_sequences_in_a_pipe() {
    let program = r#"
        Colour 255 : CLS : Print @(16, 24) "ab"; : Print MM.Info(HPos); MM.Info(VPos)
        Option Console None : Print "hidden" : Option Console Both : Print "shown"; MM.Width;
        Option Display 30, 100 : Print MM.Width; MM.Height"#;
    assert_eq!(repeatable(program, &[]), "ab 32 24\nshown 80 100 30\n");
}
