//! Tests files and drives, beyond what the conformance cases show.

use crate::support::{TIERS, Workspace, finish, hotline};
use std::fs;

#[test]
fn random_files_are_read_and_written_in_any_order() {
    let program = r#"
        Open "r.dat" For Random As #1
        For i = 0 To 9999 : Print #1, Str$(i, 4); : Next
        Seek #1, 4 * 5000 + 1 : Print Input$(4, #1); : Print #1, "xxxx"; : Print Input$(4, #1); Loc(#1); Lof(#1)
        Seek #1, 4 * 5001 + 1 : Print Input$(8, #1); Eof(#1)
        Close #1
        Open "R.DAT" For Random As #1 : Print Loc(#1); Eof(#1) : Close #1
        Open "r.dat" For Append As #1 : Print #1, "!"; : Print Lof(#1); MM.Info(FileSize "r.dat")
        On Error Skip : a$ = Input$(1, #1)
        Print MM.ErrMsg$"#;
    let wanted = "50005002 20013 40000\nxxxx5002 0\n 40001 1\n 40001 40001\nThe file is not open for reading\n";
    for tier in TIERS {
        assert_eq!(Workspace::new().output(program, tier), wanted);
    }
}

#[test]
fn each_drive_has_its_own_folder_and_its_own_error_numbers() {
    let workspace = Workspace::new();
    workspace.write("card/Games/Hi.txt", "42\n");
    let program = r#"
        Open "b:\games\HI.TXT" For Input As #1 : Input #1, n : Close #1
        On Error Skip : Kill "none"
        Print n; MM.ErrNo
        Drive "b:" : Chdir "games" : Copy "*.txt" To "A:/"
        On Error Skip : Kill "none"
        Print Cwd$; " "; MM.Info(Drive); MM.ErrNo; MM.Info(Exists File "A:hi.txt"); MM.Info(Exists File "/games")
        Print MM.Info(Free Space) <= MM.Info(Disk Size); Len(MM.Info(Modified "hi.txt")); " "; MM.Info(Current)
        Chdir "/" : Chdir ".." : Print Cwd$; MM.Info(Exists Dir "..")"#;
    let wanted = " 42-2\nB:/games B: 4 1-1\n 1 19 A:/main.bas\nB:/ 1\n";
    assert_eq!(workspace.output(program, &["--drive", "B=card"]), wanted);
}

#[test]
fn a_program_finds_its_own_files_from_anywhere_but_cannot_change_them() {
    let game = Workspace::new();
    let elsewhere = Workspace::new();
    game.write("Lib/Words.inc", "Sub Greet : Print \"hello\" : End Sub");
    game.write("levels/1.txt", "maze");
    let program = r#"#Include "lib\words.inc"
        Greet
        Open "levels/" + Dir$("levels/*") For Random As #1 : Seek #1, 2 : Print Input$(9, #1); " "; MM.Info(Path)
        Open "score" For Output As #2
        Print #1, "x""#;
    let result = elsewhere.run_file(&game.write("game.bas", program), &[], "");
    assert_eq!(
        (result.status, &result.output[..]),
        (Some(1), "hello\naze C:/\n")
    );
    assert!(result.errors.contains("read-only; --allow"), "{result:?}");
    assert!(elsewhere.path("score").exists());
}

#[test]
fn a_path_out_of_the_drives_names_the_flag_that_allows_it() {
    let workspace = Workspace::new();
    let other = Workspace::new();
    let folder = other.write("a.txt", "Print 7").parent().unwrap().to_owned();
    let name = format!("../{}/a.txt", folder.file_name().unwrap().display());
    for program in [format!("#Include \"{name}\""), format!("Run \"{name}\"")] {
        let result = workspace.run(&program, &[], "");
        assert!(
            result.status == Some(1)
                && result
                    .errors
                    .contains(&format!("--allow {}", folder.display())),
            "{result:?}"
        );
        assert_eq!(
            workspace.output(&program, &["--allow", folder.to_str().unwrap()]),
            " 7\n"
        );
    }
}

#[test]
fn what_was_written_is_kept_after_an_error_and_at_the_time_limit() {
    for (ending, status) in [("Error", 1), ("Do : Loop", 0), ("End", 0)] {
        let workspace = Workspace::new();
        let program = format!("Open \"log\" For Output As #1 : Print #1, \"kept\" : {ending}");
        assert_eq!(
            workspace
                .run(&program, &["--virtual-time", "--stop-after", "5"], "")
                .status,
            Some(status)
        );
        assert_eq!(fs::read(workspace.path("log")).unwrap(), b"kept\r\n");
    }
}

#[test]
fn bytes_of_a_variable_go_to_a_file_and_back() {
    let program = r#"Dim a%(1) = (5, 6), b%(1) : Save Data "d", Peek(VarAddr a%()), 16
        Load Data "d", Peek(VarAddr b%()) : On Error Skip : Load Data "d", Peek(VarAddr b%(1))
        Print b%(0); b%(1); MM.ErrNo"#;
    for tier in TIERS {
        assert_eq!(Workspace::new().output(program, tier), " 5 6 16\n");
    }
}

#[test]
fn removing_by_wildcard_asks_first() {
    let workspace = Workspace::new();
    for name in ["a.tmp", "b.tmp", "c.txt"] {
        workspace.write(name, "12345");
    }
    let result = workspace.run("Kill \"*.tmp\" : Files \"*.t*\"", &[], "n\ny\n");
    assert!(
        result.output.contains(" 5  a.tmp\n")
            && result.output.ends_with("0 directories, 2 files\n"),
        "{result:?}"
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_wherever_the_writing_happens() {
    let workspace = Workspace::new();
    std::os::unix::fs::symlink("/dev/full", workspace.path("full")).unwrap();
    for ending in [
        "Print #1, 1 : Close #1",
        "Do : Print #1, 1 : Loop",
        "Print #1, 1",
    ] {
        let result = workspace.run(
            &format!("Open \"full\" For Output As #1 : {ending}"),
            &["--allow", "/dev"],
            "",
        );
        assert!(
            result.status == Some(1) && result.errors.contains("No space left on device"),
            "{result:?}"
        );
    }
}

#[test]
fn the_named_program_includes_any_source_file_and_opens_no_more() {
    let workspace = Workspace::new();
    let library = workspace.write("lib/a.inc", "#Include \"B.BAS\"\nPrint 1");
    workspace.write("lib/b.bas", "Print 2");
    workspace.write("lib/other.inc", "Print 3");
    let run = |rest: &str, flags: &[&str]| {
        workspace.write(
            "game/main.bas",
            &format!("#Include \"../lib/a.inc\"\n{rest}"),
        );
        let mut command = hotline(&workspace.path("game"));
        finish(command.arg("main.bas").args(flags), b"")
    };
    let again = run("If MM.CmdLine$ = \"\" Then Run \"main\", \"again\"", &[]);
    assert_eq!(again.output, " 2\n 1\n 2\n 1\n", "{again:?}");
    let absolute = run(&format!("#Include \"{}\"", library.display()), &[]);
    assert_eq!(absolute.output, again.output, "{absolute:?}");

    workspace.write("game/next.bas", "#Include \"../lib/other.inc\"");
    for rest in [
        "Open \"../lib/a.inc\" For Input As #1",
        "Run \"../lib/b.bas\"",
        "Run \"next\"",
    ] {
        let result = run(rest, &[]);
        assert!(result.errors.contains("outside the drives"), "{result:?}");
    }
    assert!(
        run("", &["--sandbox", "."])
            .errors
            .contains("outside the sandbox")
    );
    #[cfg(unix)]
    {
        let notes = workspace.write("lib/notes.txt", "Print 4");
        std::os::unix::fs::symlink(notes, workspace.path("game/link.inc")).unwrap();
        assert!(
            run("#Include \"link.inc\"", &[])
                .errors
                .contains("outside the drives")
        );
    }
}
