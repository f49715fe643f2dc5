//! PawScript through the command line. The language itself is tested in its crate.

use crate::conformance::{check_area, whole};
use crate::support::{Ran, finish, hotline};
use std::fs;
use std::path::Path;

fn call(folder: &Path, script: &str, words: &str) -> Ran {
    fs::write(folder.join("a.paw"), script).unwrap();
    finish(hotline(folder).args(words.split(' ')).env("TMPDIR", folder.join("tmp")), b"")
}

fn ran(script: &str, words: &str) -> Ran {
    call(tempfile::tempdir().unwrap().path(), script, words)
}

#[test]
fn cases_pass_at_every_level() {
    check_area("paw", "", &[&["-O", "0"], &["-O", "1"], &["-O", "2"], &["--eager"], &["--memoise"]], whole);
}

#[test]
fn the_exit_status_is_the_last_commands() {
    assert_eq!(ran("nope; true", "a.paw").status, Some(0));
    assert_eq!(ran("true; false", "a.paw").status, Some(1));
    assert_eq!(ran("true", "a.paw -O 3").status, Some(2));
    assert_eq!(ran("while true, ()", "a.paw --max-steps 9").status, Some(1));
    assert_eq!(ran("while true, ()", "a.paw --stop-after 20").status, Some(0));
}

#[test]
fn a_script_has_arguments_and_may_come_from_a_pipe() {
    assert_eq!(ran("echo {argc}, {argv 2}", "run a.paw -- one two").output, "2 two\n");
    assert_eq!(finish(hotline(Path::new(".")).args(["--lang", "paw"]), b"echo {add 1, 2}").output, "3\n");
}

#[test]
fn flags_widen_and_narrow_the_roots() {
    let folder = tempfile::tempdir().unwrap();
    let allowed = |place: &str, flags: &str| {
        let script = format!("files::mkdir \"{place}\", parents: true");
        call(folder.path(), &script, format!("a.paw {flags}").trim_end()).status == Some(0)
    };
    assert!(allowed("saves/a", "") && !allowed("other", ""));
    assert!(allowed("other", "--write-roots x,SCRIPT_DIR/other") && allowed("more", "--unrestricted"));
    assert!(allowed("box/a", "--sandbox box") && !allowed("saves/b", "--sandbox box"));
}

#[test]
fn a_profile_has_the_macros_and_the_cache_counters() {
    let report = ran("macro twice, (mul $1, 2)\nfor 1, 9, i, (twice ~i)", "profile a.paw").output;
    assert!(report.contains("twice") && report.contains("handler cache hits"), "{report}");
}
