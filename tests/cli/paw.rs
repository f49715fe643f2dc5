//! Tests PawScript through the command line and the library. The language itself is tested in its
//! crate.

use crate::conformance::{check_area, normalise_line_ends};
use crate::support::{RunResult, finish, hotline, text};
use hotline::paw::{Arguments, Data, Interpreter, Settings};
use std::path::Path;
use std::sync::mpsc;
use std::{fs, io};

fn call(folder: &Path, script: &str, words: &str) -> RunResult {
    fs::write(folder.join("a.paw"), script).unwrap();
    finish(
        hotline(folder)
            .args(words.split(' '))
            .env("TMPDIR", folder.join("tmp")),
        b"",
    )
}

fn run_script(script: &str, words: &str) -> RunResult {
    call(tempfile::tempdir().unwrap().path(), script, words)
}

#[test]
fn cases_pass_at_every_level() {
    check_area(
        "paw",
        "",
        &[
            &["-O", "0"],
            &["-O", "1"],
            &["-O", "2"],
            &["--eager"],
            &["--memoise"],
        ],
        normalise_line_ends,
    );
}

#[test]
fn the_exit_status_is_the_last_commands() {
    assert_eq!(run_script("nope; true", "a.paw").status, Some(0));
    assert_eq!(run_script("true; false", "a.paw").status, Some(1));
    assert_eq!(run_script("true", "a.paw -O 3").status, Some(2));
    assert_eq!(
        run_script("while true, ()", "a.paw --max-steps 9").status,
        Some(1)
    );
    assert_eq!(
        run_script("while true, ()", "a.paw --stop-after 20").status,
        Some(0)
    );
}

#[test]
fn a_script_has_arguments_and_may_come_from_a_pipe() {
    assert_eq!(
        run_script("echo {argc}, {argv 2}", "run a.paw -- one two").output,
        "2 two\n"
    );
    assert_eq!(
        finish(
            hotline(Path::new(".")).args(["--lang", "paw"]),
            b"echo {add 1, 2}"
        )
        .output,
        "3\n"
    );
}

#[test]
fn flags_widen_and_narrow_the_roots() {
    let folder = tempfile::tempdir().unwrap();
    let allowed = |path: &str, flags: &str| {
        let script = format!("files::mkdir \"{path}\", parents: true");
        call(folder.path(), &script, format!("a.paw {flags}").trim_end()).status == Some(0)
    };
    assert!(allowed("saves/a", "") && !allowed("other", ""));
    assert!(
        allowed("other", "--write-roots x,SCRIPT_DIR/other") && allowed("more", "--unrestricted")
    );
    assert!(allowed("box/a", "--sandbox box") && !allowed("saves/b", "--sandbox box"));
}

#[test]
fn a_profile_has_the_macros_and_the_cache_counters() {
    let report = run_script(
        "macro twice, (mul $1, 2)\nfor 1, 9, i, (twice ~i)",
        "profile a.paw",
    )
    .output;
    assert!(
        report.contains("twice") && report.contains("handler cache hits"),
        "{report}"
    );
}

#[test]
fn endless_recursion_ends_with_the_macro_chain() {
    let result = run_script(
        "macro_forward f\nmacro f, (f; true)\nf\necho after",
        "a.paw",
    );
    assert_eq!((result.status, &result.output[..]), (Some(1), ""));
    assert!(
        result.errors.contains("Recursion too deep")
            && result.errors.contains("called from a.paw:2:11"),
        "{result:?}"
    );
}

fn embedded(settings: Settings) -> Interpreter {
    Interpreter::with_streams(settings, io::empty(), io::sink(), io::sink())
}

#[test]
fn a_host_adds_commands_modules_and_channels() {
    let mut paw = embedded(Settings::default());
    let (sender, sent) = mpsc::channel();
    paw.add_command("echoed", |arguments| Ok(Data::List(arguments.clone())));
    paw.add_command("door::open", |_| Err("it is locked".into()));
    paw.add_channel(
        "door::#bell",
        move |data| sender.send(data).unwrap(),
        || Some(Data::Int(7)),
    );

    let wanted = Arguments {
        positional: vec![Data::Float(1.5)],
        named: [("k".into(), Data::Bool(true))].into(),
    };
    assert_eq!(
        paw.run("a", "echoed 1.5, k: true").unwrap().result,
        Data::List(wanted)
    );
    assert!(!paw.run("b", "channel_send #bell, early").unwrap().succeeded);
    let script = "IMPORT door; bubble_logging error
        macro knock, (open else echo #bell, refused); knock
        fizz error_app, why, (channel_send #bell, ~why); argv {channel_recv #bell}, 2";
    assert_eq!(paw.run("c", script).unwrap().result, Data::Int(7));
    assert_eq!(
        sent.try_iter()
            .map(|data| data.to_string())
            .collect::<Vec<_>>(),
        ["refused\n", "it is locked"]
    );
}

#[test]
fn an_embedded_script_reaches_only_the_roots_that_it_is_given() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("lib.paw"), "set_result 5").unwrap();
    let script =
        format!("include '{}'", folder.path().join("lib.paw").display()).replace('\\', "/");
    assert!(
        !embedded(Settings::default())
            .run("a", &script)
            .unwrap()
            .succeeded
    );
    let mut settings = Settings::default();
    settings.read_roots.push(folder.path().into());
    assert_eq!(
        embedded(settings).run("a", &script).unwrap().result,
        Data::Int(5)
    );
}

#[test]
fn the_local_zone_is_that_of_tz() {
    let script = b"echo {datetime Local, \"2024-07-01T12:00Z\"}";
    for (zone, wanted) in [
        ("JST-9", "21:00+09:00"),
        ("EST5EDT,M3.2.0,M11.1.0", "08:00-04:00"),
        ("", "12:00+00:00"),
    ] {
        let result = finish(
            hotline(Path::new("."))
                .args(["--lang", "paw"])
                .env("TZ", zone),
            script,
        );
        assert_eq!(result.output, format!("2024-07-01T{wanted}\n"));
    }
}

#[test]
fn a_script_and_what_it_includes_may_be_in_any_saved_form() {
    let folder = tempfile::tempdir().unwrap();
    let included: Vec<u8> = "\u{feff}# é\recho \"é\"\r"
        .encode_utf16()
        .flat_map(u16::to_be_bytes)
        .collect();
    fs::write(folder.path().join("b.paw"), included).unwrap();
    fs::write(
        folder.path().join("a.paw"),
        b"include \"b.paw\"\r\necho \"\xE9\x80\"\r\n\x1A\x1A",
    )
    .unwrap();
    let result = finish(hotline(folder.path()).arg("a.paw"), b"");
    assert_eq!(
        (result.status, result.output),
        (Some(0), text("é\né€\n".as_bytes()))
    );
}
