//! Files and programs, inside and outside the allowed roots.

use crate::support::run;
use hotline_paw::{Access, Options, Roots};
use std::fs;
use tempfile::TempDir;

/// Makes a folder with `data` to read, `out` to write, `bin` to execute from, and a `secret`
/// outside all three.
fn folder() -> TempDir {
    let folder = TempDir::new().unwrap();
    for name in ["data", "out", "bin"] {
        fs::create_dir(folder.path().join(name)).unwrap();
    }
    fs::write(folder.path().join("secret"), "echo leaked").unwrap();
    fs::write(
        folder.path().join("data/lib.paw"),
        "MODULE tools; macro hi, (echo hello); EXPORT hi",
    )
    .unwrap();
    folder
}

fn printed(folder: &TempDir, script: &str) -> String {
    let under = |names: &[&str]| names.iter().map(|name| folder.path().join(name)).collect();
    let roots = Roots {
        read: under(&["data", "out"]),
        write: under(&["out"]),
        exec: under(&["bin", "out"]),
    };
    let access = Access {
        roots: Some(roots),
        script_directory: Some(folder.path().into()),
    };
    let options = Options {
        access,
        ..Options::default()
    };
    run(options, "", &format!("IMPORT files; {script}")).0
}

#[test]
fn files_inside_the_roots_work() {
    let script =
        "f: {file \"out/a.txt\", mode: rw, create: true}; echo ~f, one; echo ~f, two; seek ~f, 0
        echo {read ~f}, {tell ~f}; write ~f, T; seek ~f, 4; echo {read ~f}, {list_dir out}
        include (tools), \"data/lib.paw\"; IMPORT tools; hi";
    assert_eq!(
        printed(&folder(), script),
        "one 4\nTwo (<string \"a.txt\">)\nhello\n"
    );
}

#[test]
fn a_write_root_cannot_be_removed() {
    let folder = folder();
    let out = folder.path().join("out");
    for script in [
        "rmdir out, recursive: true",
        "rmdir out",
        "rm out",
        "rmdir \"out/x/..\", recursive: true",
    ] {
        assert!(
            printed(&folder, script).contains("a write root cannot be removed"),
            "{script}"
        );
        assert!(out.is_dir(), "{script}");
    }
    assert_eq!(
        printed(
            &folder,
            "mkdir \"out/a/b\", parents: true; rmdir \"out/a\", recursive: true"
        ),
        ""
    );
    // One that the script made is its own.
    fs::remove_dir(&out).unwrap();
    assert_eq!(
        printed(&folder, "mkdir out; rmdir out, recursive: true"),
        ""
    );
    assert!(!out.exists());
}

#[test]
fn paths_outside_the_roots_are_refused() {
    let folder = folder();
    let scripts = [
        "file secret",
        "file \"data/../secret\"",
        "include secret",
        "rm secret",
        "list_dir",
        "file \"data/lib.paw\", mode: w",
        "mkdir \"outer\"",
    ];
    for script in scripts {
        assert!(
            printed(&folder, script).contains("access denied"),
            "{script}"
        );
    }
    assert!(fs::read(folder.path().join("secret")).is_ok());
    let library = fs::read(folder.path().join("data/lib.paw")).unwrap();
    assert!(!library.is_empty());
}

#[test]
fn by_default_nothing_is_allowed() {
    let folder = folder();
    let secret = folder
        .path()
        .join("secret")
        .display()
        .to_string()
        .replace('\\', "/");
    for command in ["files::file", "include", "exec"] {
        let (printed, _) = run(Options::default(), "", &format!("{command} '{secret}'"));
        assert!(printed.contains("access denied"), "{command}");
    }
}

#[cfg(unix)]
#[test]
fn a_link_does_not_lead_out() {
    use std::os::unix::fs::symlink;
    let folder = folder();
    symlink("../secret", folder.path().join("out/link")).unwrap();
    symlink("../new", folder.path().join("out/dangling")).unwrap();
    for script in [
        "file \"out/link\"",
        "file \"out/dangling\", mode: w, create: true",
    ] {
        assert!(
            printed(&folder, script).contains("access denied"),
            "{script}"
        );
    }
}

#[cfg(unix)]
#[test]
fn programs_run_only_from_where_the_script_cannot_write() {
    use std::os::unix::fs::PermissionsExt;
    let folder = folder();
    for place in ["bin/greet", "out/greet"] {
        fs::write(
            folder.path().join(place),
            "#!/bin/sh\nprintf 'hi %s' \"$1\"\n",
        )
        .unwrap();
        fs::set_permissions(folder.path().join(place), fs::Permissions::from_mode(0o755)).unwrap();
    }
    assert_eq!(
        printed(&folder, "echo {exec \"bin/greet\", you}"),
        "hi you\n"
    );
    assert!(printed(&folder, "exec \"out/greet\"").contains("is in a writable directory"));
}
