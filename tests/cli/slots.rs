//! The library and the flash slots: at the prompt, from one run to the next, and in the tools.

use crate::support::{RunResult, TIERS, Workspace, finish};
use hotline_runtime::slots::format::last_line;
use std::fs;
use std::io::Write;

const FILE: &str = "hotline.flash";
const TOOLS: &str = "' Tools
Const SIZE = 4
Sub Greet(n)   ' says hello
  Print \"hello\";   n * SIZE
  If n > 2 Then Error \"Too many\"
End Sub
";

fn type_in(workspace: &Workspace, lines: &str) -> RunResult {
    finish(&mut workspace.hotline(), lines.as_bytes())
}

#[track_caller]
pub fn typed(workspace: &Workspace, lines: &str) -> String {
    let result = type_in(workspace, lines);
    assert_eq!(result.status, Some(0), "{result:?}");
    result.output
}

#[track_caller]
fn assert_fails(result: &RunResult, message: &str) {
    let has_failed = result.status == Some(1) && result.errors.contains(message);
    assert!(has_failed, "{message}: {result:?}");
}

fn with_library() -> Workspace {
    let workspace = Workspace::new();
    workspace.write("tools.bas", TOOLS);
    let output = typed(&workspace, "Load \"tools\"\nLibrary Save\nList\n");
    assert!(output.starts_with("Library Saved ") && output.lines().count() == 1);
    workspace
}

fn command(workspace: &Workspace, arguments: &str) -> RunResult {
    finish(workspace.hotline().args(arguments.split(' ')), b"")
}

#[test]
fn a_saved_library_serves_later_runs_until_it_is_deleted() {
    let workspace = with_library();
    for tier in TIERS {
        assert_eq!(workspace.output("Greet 2", tier), "hello 8\n");
    }
    // At the prompt its routines are there at once, and its constants after a RUN.
    let output = typed(&workspace, "Greet 1\nRun\nGreet 1\nNew\nGreet 1\n");
    assert_eq!(output, "hello 0\nhello 4\nhello 0\n");
    typed(&workspace, "10 Dim extra = 7\nLibrary Save\n");
    let listing = "Const SIZE = 4\nSub Greet(n)\nPrint \"hello\"; n * SIZE\n\
        If n > 2 Then Error \"Too many\"\nEnd Sub\n10 Dim extra = 7\n";
    assert_eq!(typed(&workspace, "Library List\n"), listing);
    assert_eq!(workspace.output("Print extra", &[]), " 7\n");
    let result = type_in(&workspace, "Library Delete\nGreet 1\n");
    assert_fails(&result, "Unknown command");
    assert!(!workspace.path(FILE).exists());
}

#[test]
fn an_error_in_the_library_says_so() {
    let result = with_library().run("Greet 3", &[], "");
    assert_fails(&result, "[LIBRARY]:4:15: error: Too many");
    assert_fails(&result, "in SUB Greet, called from");
}

#[test]
fn a_library_that_could_not_start_is_not_saved() {
    let workspace = with_library();
    let before = fs::read(workspace.path(FILE)).unwrap();
    let result = type_in(&workspace, "Load \"tools\"\nLibrary Save\nList\n");
    assert_fails(&result, "Duplicate name");
    assert_eq!(result.output, TOOLS);
    assert_eq!(fs::read(workspace.path(FILE)).unwrap(), before);
}

#[test]
fn a_library_goes_to_a_file_and_comes_back() {
    let workspace = with_library();
    typed(&workspace, "Library Disk Save \"kept\"\nLibrary Delete\n");
    let result = type_in(&workspace, "Library Disk Save \"kept\"\n");
    assert_fails(&result, "No library to store");
    let result = type_in(&workspace, "Library Disk Load \"tools.bas\"\n");
    assert_fails(&result, "tools.bas was not written by Hotline");
    // As on the board, such a file is also a program for a slot.
    let lines = "Flash Disk Load 1, \"kept.lib\"\nFlash Run 1\nPrint SIZE\n";
    assert_eq!(typed(&workspace, lines), " 4\n");
    typed(&workspace, "Library Disk Load \"kept\"\n");
    assert_eq!(workspace.output("Greet 1", &[]), "hello 4\n");
}

#[test]
fn the_library_and_a_program_do_not_take_each_others_slot() {
    let workspace = with_library();
    for line in ["Flash Overwrite 3", "Flash Erase 3", "Flash Run 3"] {
        assert_fails(&type_in(&workspace, line), "Library is using Slot 3");
    }
    let lines = "Library Disk Save \"kept\"\nFlash Erase All\nFlash List\nLibrary Delete\n";
    assert!(typed(&workspace, lines).ends_with(" Slot 3 in use: Library\n"));
    typed(&workspace, "10 Print 3\nFlash Save 3\n");
    for lines in [
        "10 End\nLibrary Save",
        "Library Disk Load \"kept\"",
        "Library Load \"tools\", O",
    ] {
        assert_fails(&type_in(&workspace, lines), "Flash Slot 3 already in use");
    }
}

#[test]
fn library_load_asks_before_it_replaces_another_library() {
    let workspace = with_library();
    workspace.write("other.bas", "Sub Greet(n) : Print \"other\" : End Sub");
    let program = "Library Load \"other\"\nGreet 1";
    for answer in ["", "n\n"] {
        assert_fails(&workspace.run(program, &[], answer), "Library not replaced");
        assert_eq!(workspace.output("Greet 1", &[]), "hello 4\n");
    }
    let in_ram = "Library Load \"other\", RAM\nGreet 1";
    assert_eq!(workspace.output(in_ram, &[]), "other\n");
    assert_eq!(workspace.output("Greet 1", &[]), "hello 4\n");
    // A board without PSRAM takes no notice of RAM.
    let result = workspace.run(in_ram, &["--board", "pico"], "");
    assert_fails(&result, "Library not replaced");
    let result = workspace.run(program, &[], "y\n");
    assert!(result.output.ends_with("(Y/N)? \nother\n"), "{result:?}");
    assert_eq!(workspace.output(program, &[]), "other\n");
    let lines = "Library Load \"tools\", O\nGreet 1\n";
    assert_eq!(typed(&workspace, lines), "hello 0\n");
}

#[test]
fn library_load_writes_nothing_until_it_has_read_every_file() {
    let workspace = Workspace::new();
    workspace.write("tools.bas", TOOLS);
    let nine = ["\"tools\""; 9].join(", ");
    for (arguments, message) in [
        ("\"tools\", \"missing\"", "Could not find the file"),
        ("\"tools\", \"tools\"", "Duplicate name"),
        ("\"tools\", SOON", "Invalid syntax"),
        ("RAM", "Invalid syntax"),
        (&nine, "No more than 8 files"),
    ] {
        let result = workspace.run(&format!("Library Load {arguments}"), &[], "");
        assert_fails(&result, message);
        assert!(!workspace.path(FILE).exists());
    }
}

#[test]
fn a_program_in_a_slot_runs_without_replacing_the_main_one() {
    let workspace = Workspace::new();
    workspace.write("part.inc", "Print \"slot\"; MM.Info(Flash); x");
    workspace.write("one.bas", "' One\n#Include \"part.inc\"\nFlash Chain 0");
    typed(&workspace, "Load \"one\"\nFlash Save 2\nRam Save 1\n");
    fs::remove_file(workspace.path("part.inc")).unwrap();
    let lines = "10 Inc x : If x = 1 Then Flash Chain 2\n20 Print \"main\"; MM.Info(Flash); x\n\
        Run\nFlash Run 2\n10\nList\nFlash List\nFlash Load 2\nList\n";
    let expected = "slot 2 1\nmain 0 2\nslot 2 0\nslot 2 1\nmain 0 2\n\
        20 Print \"main\"; MM.Info(Flash); x\n \
        Slot 1 available\n Slot 2 in use: \"' One\"\n Slot 3 available\n\
        ' One\nPrint \"slot\"; MM.Info(Flash); x\nFlash Chain 0\n";
    assert_eq!(typed(&workspace, lines), expected);
    assert_fails(&type_in(&workspace, "Ram Run 1"), "RAM slot empty");
    assert_fails(&type_in(&workspace, "Flash Save 2"), "Already programmed");
    let result = type_in(&workspace, "Flash Chain 2");
    assert_fails(&result, "Invalid at command prompt");
    let lines = "10 Error \"x\"\nFlash Overwrite 2\n10 Print 1\nFlash Run 2\nRun\n";
    let result = type_in(&workspace, lines);
    assert_fails(&result, "[FLASH 2]:1:4: error: x");
    assert_eq!(result.output, " 1\n");
}

#[test]
fn a_restart_runs_the_slot_that_autorun_names() {
    let workspace = Workspace::new();
    typed(&workspace, "10 Print MM.Info(Autorun)\nFlash Save 2\n");
    let program = "Option Autorun 2 : CPU Restart";
    assert_eq!(workspace.output(program, &[]), "2\n");
}

#[test]
fn data_is_kept_and_a_program_that_loads_it_can_run_again() {
    let workspace = Workspace::new();
    workspace.write("a.dat", "A");
    let program = "Flash Disk Load 1, \"a.dat\" : On Error Skip : Flash Disk Load 1, \"a.dat\"
        Print MM.ErrMsg$; \"|\"; Dir$(\"h*\")";
    for _ in 0..2 {
        assert_eq!(workspace.output(program, &[]), "Already programmed|\n");
    }
    let reader = "Print Peek(Byte MM.Info(Flash Address 1)) : Flash Erase 1";
    assert_eq!(workspace.output(reader, &[]), " 65\n");
    assert_eq!(workspace.output(reader, &[]), " 255\n");
    assert!(!workspace.path(FILE).exists());
    typed(&workspace, "10 End\nFlash Save 1\n");
    assert_fails(&workspace.run(program, &[], ""), "Already programmed");
}

#[test]
fn what_the_board_loses_at_power_off_leaves_no_file() {
    let workspace = Workspace::new();
    workspace.output("Ram Save 1 : Flash List : Save Context : Load Context", &[]);
    assert_eq!(fs::read_dir(workspace.path("")).unwrap().count(), 1);
    let result = workspace.run("Load Context", &[], "");
    assert_fails(&result, "No context has been saved");
}

#[test]
fn the_file_is_on_drive_a() {
    let workspace = Workspace::new();
    workspace.write("a/note.txt", "");
    let mut prompt = workspace.hotline();
    finish(prompt.args(["--drive", "A=a"]), b"10 End\nFlash Save 1\n");
    assert!(workspace.path("a").join(FILE).exists() && !workspace.path(FILE).exists());
}

#[test]
fn a_file_of_version_1_is_read_and_written_as_documented() {
    let workspace = Workspace::new();
    let file = "Hotline flash, version 1\n1 program 9 A:/a.bas\nPrint 42\n\nend A56A4C87\n";
    workspace.write(FILE, file);
    assert_eq!(workspace.output("Flash Run 1", &[]), " 42\n");
    typed(&workspace, "Flash Load 1\nFlash Erase 1\nFlash Save 1\n");
    assert_eq!(fs::read_to_string(workspace.path(FILE)).unwrap(), file);
}

#[test]
fn a_file_that_cannot_be_read_is_reported_and_left_alone() {
    let workspace = with_library();
    let good = fs::read_to_string(workspace.path(FILE)).unwrap();
    let files = [
        (good.replace("SIZE = 4", "SIZE = 5"), "is damaged"),
        (good[..good.len() / 2].to_owned(), "is damaged"),
        (good.replace("version 1", "version 2"), "is of version 2"),
        ("notes".to_owned(), "was not written by Hotline"),
    ];
    for (file, message) in files {
        workspace.write(FILE, &file);
        let message = format!("A:/{FILE} {message}");
        assert_fails(&workspace.run("Print 1", &[], ""), &message);
        let lines = "10 End\nFlash Save 1\nLibrary Save\nLibrary Delete\nFlash Erase All\nList\n";
        let result = type_in(&workspace, lines);
        assert_eq!(result.errors.matches(&message).count(), 5, "{result:?}");
        assert_eq!(result.output, "10 End\n");
        assert_eq!(fs::read_to_string(workspace.path(FILE)).unwrap(), file);
    }
}

#[cfg(unix)]
#[test]
fn a_full_disk_loses_nothing() {
    let workspace = with_library();
    let before = fs::read(workspace.path(FILE)).unwrap();
    workspace.write("long.bas", &"x = x + 1\n".repeat(500));
    let limited = |lines: &str| {
        let mut shell = crate::support::piped("sh", &workspace.path(""));
        let script = "ulimit -f 1; exec \"$0\"";
        shell.args(["-c", script, env!("CARGO_BIN_EXE_hotline")]);
        finish(&mut shell, lines.as_bytes())
    };
    let result = limited("Load \"long\"\nFlash Save 1\nLibrary Save\nRun\nPrint x\n");
    assert_eq!(result.errors.matches("File too large").count(), 2);
    assert_eq!(result.output, " 500\n");
    // What comes from a file serves this run all the same.
    let result = limited("Flash Disk Load 1, \"long.bas\"\n? Peek(Byte MM.Info(Flash Address 1))");
    assert_eq!((result.status, &*result.output), (Some(0), " 120\n"));
    assert!(result.errors.contains("lasts for this run only"));
    assert_eq!(fs::read(workspace.path(FILE)).unwrap(), before);
    assert_eq!(fs::read_dir(workspace.path("")).unwrap().count(), 3);
}

#[test]
fn runs_at_once_lose_none_of_each_others_changes() {
    const RUNS: usize = 6;
    const SAVES: usize = 5;
    let workspace = Workspace::new();
    let start = |_| workspace.hotline().spawn().unwrap();
    let mut children: Vec<_> = (0..RUNS).map(start).collect();
    for child in &mut children {
        let lines = "10 Inc n\nLibrary Save\n".repeat(SAVES);
        let mut input = child.stdin.take().unwrap();
        input.write_all(lines.as_bytes()).unwrap();
    }
    for child in children {
        let done = child.wait_with_output().unwrap();
        assert!(done.status.success(), "{done:?}");
    }
    let expected = format!(" {}\n", RUNS * SAVES);
    assert_eq!(workspace.output("Print n", &[]), expected);
}

#[test]
fn a_saved_context_counts_against_the_limit_on_memory() {
    let program = "Dim a(400000) : Save Context : Print 1 : Save Context : Dim b(400000)";
    let result = Workspace::new().run(program, &["--max-memory", "8"], "");
    assert_fails(&result, "Not enough memory");
    assert_eq!(result.output, " 1\n");
}

const HOT_LIBRARY: &str = "Dim Integer total
Sub Work(n%)
  Local i%
  For i% = 1 To n%
    If i% And 1 Then
      total = total + i%
    Else
      total = total - 1
    EndIf
  Next
End Sub
Sub Unused
  Missing
End Sub
";

fn with_hot_library(name: &str) -> Workspace {
    let workspace = Workspace::new();
    workspace.write("hot.bas", HOT_LIBRARY);
    let program = format!("Library Load {name}\nOption Explicit\nWork 2000\nPrint total\n");
    workspace.write("main.bas", &program);
    workspace
}

#[test]
fn the_library_is_compiled_and_profiled() {
    let workspace = with_hot_library("\"hot\"");
    let result = command(&workspace, "main.bas --eager --stats");
    assert_eq!(result.output, " 999000\n");
    let is_native = |line: &str| line.contains("[LIBRARY] hot.bas:") && line.contains("native");
    assert!(result.errors.lines().any(is_native), "{result:?}");
    let result = command(&workspace, "profile main.bas");
    let report = result.output + &result.errors;
    let is_test = |line: &str| line.contains("2,000") && line.contains("[LIBRARY] hot.bas:5 ");
    assert!(report.lines().any(is_test), "{report}");
}

#[test]
fn check_knows_the_librarys_names_and_writes_nothing() {
    let workspace = with_hot_library("MM.Info(Path) + \"hot\"");
    let result = command(&workspace, "check main.bas --firmware 7 --fix");
    assert!(
        result.output.contains("0 errors and 1 warning"),
        "{result:?}"
    );
    assert!(result.errors.starts_with("[LIBRARY] hot.bas:13:3: warning"));
    assert!(!workspace.path(FILE).exists());
    workspace.write("main.bas", "Library Load \"hot\"\nUnused\nFlash Save 1\n");
    let result = command(&workspace, "check main.bas --firmware 7");
    assert_fails(&result, "[LIBRARY] hot.bas:13:3: error");
    assert_fails(&result, "FLASH SAVE is invalid in a program");
    workspace.write("main.bas", "Print\nLibrary Load \"hot\"\n");
    let result = command(&workspace, "check main.bas --firmware 7");
    assert_fails(&result, "must be the first statement");
    workspace.write("main.bas", "Library Load \"gone\"\nWork 1\n");
    let result = command(&workspace, "check main.bas --firmware 7");
    assert!(result.status == Some(0) && result.errors.contains("was not found"));
    let saved = with_library();
    saved.write("main.bas", "Greet SIZE\nFlash Erase 1\n");
    let result = command(&saved, "check main.bas");
    assert!(
        result.output.contains("0 errors and 1 warning"),
        "{result:?}"
    );
    assert!(result.errors.contains("FLASH ERASE"));
}

#[test]
fn tune_keeps_library_load_first_and_the_library_as_it_is() {
    for name in ["\"hot\"", "LCase$(\"hot\")"] {
        let workspace = with_hot_library(name);
        let result = command(&workspace, "tune main.bas --write tuned.bas");
        assert!(result.output.contains("after LIBRARY LOAD"), "{result:?}");
        let tuned = fs::read_to_string(workspace.path("tuned.bas")).unwrap();
        assert!(tuned.starts_with(&format!("Library Load {name}\nOption Tracecache On")));
        assert_eq!(command(&workspace, "tuned.bas").output, " 999000\n");
        let library = fs::read_to_string(workspace.path("hot.bas")).unwrap();
        assert_eq!(library, HOT_LIBRARY);
    }
}

#[test]
fn read_goes_on_into_the_library_unless_an_older_program_could_tell() {
    let workspace = Workspace::new();
    typed(&workspace, "10 Data 2\nLibrary Save\n");
    let plain = "For i = 1 To 20 : Restore : Read a, b : Next : Print a; b\nData 1";
    let catching =
        "For i = 1 To 20 : Restore : On Error Skip : Read a, b : Next : Print a; b\nData 1";
    for tier in TIERS {
        assert_eq!(workspace.output(plain, tier), " 1 2\n");
        assert_eq!(workspace.output(catching, tier), " 1 0\n");
    }
    assert_eq!(workspace.output(catching, &["--firmware", "7"]), " 1 2\n");
    let result = workspace.run(plain, &["--firmware", "6.00"], "");
    assert_fails(&result, "No DATA to read");
}

#[test]
fn firmware_7_refuses_a_label_that_the_library_has_too() {
    let workspace = Workspace::new();
    workspace.write(
        "a.bas",
        "Sub Theirs\nGoTo Here\nHere: Print \"library\"\nEnd Sub",
    );
    typed(&workspace, "Load \"a\"\nLibrary Save\n");
    let program = "GoTo Here\nHere: Print \"program\" : Theirs";
    assert_eq!(workspace.output(program, &[]), "program\nlibrary\n");
    let result = workspace.run(program, &["--firmware", "7"], "");
    assert_fails(&result, "Duplicate label");
}

#[test]
fn a_library_that_loads_another_does_not_start_the_program_for_ever() {
    let workspace = Workspace::new();
    workspace.write("a.bas", "Library Load \"b\", RAM");
    workspace.write("b.bas", "x = 1");
    let result = workspace.run("Library Load \"a\", RAM", &["--max-steps", "100"], "");
    assert_fails(&result, "must be the first statement");
}

#[test]
fn memory_counts_the_library_apart() {
    let output = with_library().output("Memory", &[]);
    let start = "Program:\n       1 statements\n\nLibrary:\n       6 statements\n";
    assert!(output.starts_with(start), "{output}");
}

/// The test of every built-in runs in a program, where these fail before they read an argument.
#[test]
fn extreme_arguments_at_the_prompt_are_errors_that_change_nothing() {
    let workspace = with_library();
    let before = fs::read(workspace.path(FILE)).unwrap();
    let mut lines = Vec::new();
    for number in ["-1", "0", "6", "&H8000000000000000", "1e300", "\"a\""] {
        for command in ["Flash Save", "Flash Overwrite", "Flash Load", "Ram Load"] {
            lines.push(format!("{command} {number}"));
        }
    }
    for name in ["\"a/b/c\"", "\"Z:x\"", "\"../x\"", "String$(255, 0)", "1"] {
        for command in ["Library Disk Save", "Library Disk Load", "Library Load"] {
            lines.push(format!("{command} {name}"));
        }
    }
    for channel in ["-1", "1", "&H8000000000000000"] {
        lines.push(format!("Library List All #{channel}"));
    }
    let result = type_in(&workspace, &format!("10 End\n{}\n", lines.join("\n")));
    assert_eq!(result.status, Some(1), "{result:?}");
    assert_eq!(result.errors.matches(": error: ").count(), lines.len());
    assert_eq!(fs::read(workspace.path(FILE)).unwrap(), before);
}

const CONTEXT_FILE: &str = ".vars";
const CONTEXT_TYPES: &str = "Option Base 1
Type Inner\n  s As String Length 3\nEnd Type
Type Outer\n  n(2) As Integer\n  part As Inner\nEnd Type
Function Count() : Static c : Inc c : Count = c : End Function
";
const SAVER: &str = "Dim p As Outer, a$(2) Length 2 : Const K = 1.5
p.n(2) = 7 : p.part.s = \"in\" : a$(2) = \"ab\" : n% = Count() : Save Context : n% = 9";
const PRINTER: &str = "Print p.n(2); p.part.s; a$(2); K; n%; Count()";

fn with_context() -> Workspace {
    let workspace = Workspace::new();
    workspace.output(&format!("{CONTEXT_TYPES}{SAVER}"), &[]);
    workspace
}

#[test]
fn a_saved_context_serves_later_runs_until_it_is_used_up() {
    let workspace = with_context();
    let expected = " 7inab 1.5 1 2\n";
    for tier in TIERS {
        let program = format!("{CONTEXT_TYPES}Load Context Keep : {PRINTER}");
        assert_eq!(workspace.output(&program, tier), expected);
    }
    assert_fails(&workspace.run("Load Context", &[], ""), "must define TYPE");
    let program = format!("{CONTEXT_TYPES}Load Context : {PRINTER} : Load Context");
    let result = workspace.run(&program, &[], "");
    assert_fails(&result, "No context has been saved");
    assert_eq!(result.output, expected);
    assert!(!workspace.path(CONTEXT_FILE).exists());
}

#[test]
fn a_context_does_not_replace_another_tools_file() {
    let workspace = Workspace::new();
    for (file, message) in [
        ("KEY=1\n", "was not written by Hotline"),
        ("Hotline context, version 2\n", "is of version 2"),
    ] {
        workspace.write(CONTEXT_FILE, file);
        assert_fails(&workspace.run("Load Context", &[], ""), message);
        workspace.output("Save Context : Load Context", &[]);
        let result = workspace.run("Save Context", &[], "");
        assert!(result.status == Some(0) && result.errors.contains(message));
        let kept = fs::read_to_string(workspace.path(CONTEXT_FILE)).unwrap();
        assert_eq!(kept, file);
    }
}

#[test]
fn a_changed_context_is_an_error_or_loads_even_with_a_right_checksum() {
    let workspace = with_context();
    let good = fs::read(workspace.path(CONTEXT_FILE)).unwrap();
    fs::write(workspace.path(CONTEXT_FILE), &good[..good.len() - 1]).unwrap();
    assert_fails(&workspace.run("Load Context", &[], ""), "is damaged");
    let body = &good[..good.len() - last_line(b"").len()];
    workspace.write("types.bas", CONTEXT_TYPES);
    let mut lines = "Load \"types\"\n".to_owned();
    for (at, change) in (0..body.len()).flat_map(|at| [(at, 1), (at, 3), (at, 0x80)]) {
        let mut file = body.to_vec();
        file[at] ^= change;
        file.extend(last_line(&file).into_bytes());
        fs::write(workspace.path(&format!("{at}_{change}.ctx")), file).unwrap();
        // A context that has failed to load stays in memory until another has been used up.
        lines += &format!(
            "Clear : Save Context : Load Context\n\
            Copy \"{at}_{change}.ctx\" To \"{CONTEXT_FILE}\" : Load Context : {PRINTER}\n"
        );
    }
    workspace.write("lines.txt", &format!("{lines}Print \"done\"\n"));
    let input = fs::File::open(workspace.path("lines.txt")).unwrap();
    let done = workspace.hotline().stdin(input).output().unwrap();
    let errors = String::from_utf8_lossy(&done.stderr);
    assert_eq!(done.status.code(), Some(1), "{errors}");
    assert!(done.stdout.ends_with(b"done\n") && errors.contains("is damaged"));
}

#[test]
fn a_chain_keeps_the_interrupts_whose_handlers_it_has() {
    let workspace = Workspace::new();
    let same = "Sub Same : Inc shared : End Sub";
    workspace.write(
        "lib.bas",
        "Sub Beat : Inc beats : Erase a : Dim a(beats) : End Sub",
    );
    workspace.write(
        "next.bas",
        &format!(
            "Sub Own : Print \"wrong\" : End Sub\n{same}
            Do : top = Bound(a()) : Loop Until top >= 5
            Print top; shared > 0; own_calls"
        ),
    );
    let program = format!(
        "Library Load \"lib\", RAM\n{same}\nSub Own : Inc own_calls : End Sub
        Dim a(1) : Ram File Load 1, \"next\"
        SetTick 50, Beat, 1 : SetTick 60, Same, 2 : SetTick 70, Own, 3
        Ram Chain 1"
    );
    for tier in TIERS {
        let flags = [tier, &["--virtual-time", "--max-steps", "100000000"]].concat();
        let result = workspace.run(&program, &flags, "");
        assert_eq!(result.output, " 5 1 0\n", "{tier:?}: {result:?}");
        assert!(result.errors.contains("An interrupt has ended"));
    }
}

#[test]
fn a_chain_keeps_the_controls_and_on_error() {
    let workspace = Workspace::new();
    let next = "For i = 1 To 500 : x = 1 / (i Mod 2) : Inc n : Next : Print n; CtrlVal(1)";
    workspace.write("next.bas", &format!("Option Console Serial : {next}"));
    let program = "GUI CheckBox 1, \"a\", 10, 10, 20 : CtrlVal(1) = 1
        Ram File Load 1, \"next\" : On Error Ignore : Ram Chain 1";
    for tier in TIERS {
        assert_eq!(workspace.output(program, tier), " 500 1\n");
    }
}

#[test]
fn the_prompt_starts_with_the_librarys_startup() {
    let workspace = Workspace::new();
    let lines = "10 Sub MM.Startup : Print \"on\" : End Sub\nLibrary Save\n";
    typed(&workspace, lines);
    assert_eq!(typed(&workspace, "Print 1\n"), "on\n 1\n");
}

#[test]
fn psram_has_a_size_where_a_program_may_rely_on_it() {
    let size = |flags: &[&str]| Workspace::new().output("Print MM.Info(PSRAM Size)", flags);
    assert_eq!(size(&[]), " 0\n");
    assert_eq!(size(&["--firmware", "7"]), " 6291456\n");
    assert_eq!(size(&["--firmware", "7", "--board", "picorp2350"]), " 0\n");
}
