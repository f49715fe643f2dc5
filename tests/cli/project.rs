//! Tests `hotline.toml`.

use crate::support::{RunResult, Workspace, finish};

fn run(workspace: &Workspace, arguments: &[&str], input: &str) -> RunResult {
    finish(workspace.hotline().args(arguments), input.as_bytes())
}

#[test]
fn it_stands_for_flags_and_flags_win() {
    let workspace = Workspace::new();
    workspace.write(
        "game/hotline.toml",
        "board = 'web'\nfirmware = '6.03'\nclock = 200\nscreen = '100x50'\npins = 'pins.txt'\n[drives]\nB = 'card'",
    );
    workspace.write("game/pins.txt", "0 GP2 0");
    workspace.write("game/card/name", "card");
    workspace.write("other/name", "other");
    workspace.write("other/pins.txt", "0 GP2 1");
    workspace.write(
        "game/src/main.bas",
        r#"Open "B:/name" For Input As #1 : Line Input #1, name$ : SetPin GP2, DIN
        Print MM.Device$; MM.HRes; Pin(GP2); name$; MM.Info(CPUSpeed)"#,
    );
    let result = run(&workspace, &["game/src/main.bas"], "");
    assert_eq!(result.output, "WebMite 100 0card200000000\n", "{result:?}");
    let flags = "game/src/main.bas --board pico --screen 200x50 --pins other/pins.txt --drive B=other --cpu-speed 100";
    let flags: Vec<&str> = flags.split(' ').collect();
    assert_eq!(
        run(&workspace, &flags, "").output,
        "PicoMite 200 1other100000000\n"
    );
}

#[test]
fn it_serves_every_command() {
    let workspace = Workspace::new();
    workspace.write("hotline.toml", "board = 'vga'");
    workspace.write("main.bas", "Print MM.Device$");
    workspace.write("cached.bas", "Option Tracecache On");
    for arguments in [
        &["run", "main.bas"][..],
        &["profile", "main.bas"],
        &["tune", "main.bas"],
        &[],
    ] {
        let result = run(&workspace, arguments, "Print MM.Device$\n");
        assert!(result.output.starts_with("PicoMiteVGA\n"), "{result:?}");
    }
    let checked = run(&workspace, &["check", "cached.bas"], "");
    assert_eq!(
        checked,
        run(&workspace, &["check", "cached.bas", "--board", "vga"], "")
    );
    assert_ne!(
        checked,
        run(&workspace, &["check", "cached.bas", "--board", "pico"], "")
    );
}

#[track_caller]
fn assert_refused(workspace: &Workspace, settings: &str, message: &str) {
    workspace.write("game/hotline.toml", settings);
    workspace.write("game/main.bas", "Print 1");
    for command in ["run", "check"] {
        let result = run(workspace, &[command, "game/main.bas"], "");
        assert!(
            result.status == Some(2) && result.errors.contains(message),
            "{settings} {result:?}"
        );
    }
}

#[test]
fn a_mistake_is_named() {
    for (settings, message) in [
        ("\nbored = 'vga'", "hotline.toml:2: unknown field `bored`"),
        ("[drives]\nC = '.'", "unknown field `C`"),
        ("board = 'pico3'", "the known boards are"),
        ("firmware = '5.07'", "known version"),
        ("clock = 252000", "megahertz"),
        ("screen = 'wide'", "480x320"),
        ("pins = '.'", "not a file"),
        ("drives.A = 'absent'", "\"absent\""),
        ("board = ", "hotline.toml:1:"),
    ] {
        assert_refused(&Workspace::new(), settings, message);
    }
}

#[test]
fn it_grants_nothing_outside_its_folder() {
    let workspace = Workspace::new();
    workspace.write("other/pins.txt", "");
    let absolute = format!("drives.A = '{}'", workspace.path("other").display());
    for settings in [
        "drives.A = '..'",
        "drives.B = '../other'",
        "pins = '../other/pins.txt'",
        &absolute,
    ] {
        assert_refused(&workspace, settings, "outside the folder");
    }
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("../other", workspace.path("game/link")).unwrap();
        assert_refused(&workspace, "drives.A = 'link'", "outside the folder");
        assert_refused(&workspace, "pins = 'link/pins.txt'", "outside the folder");
    }
}

#[test]
fn no_output_replaces_it() {
    let workspace = Workspace::new();
    let file = workspace.write("hotline.toml", "board = 'pico'");
    workspace.write("main.bas", "Print 1");
    for command in ["profile", "tune"] {
        let arguments = [command, "main.bas", "--json", "hotline.toml"];
        let result = run(&workspace, &arguments, "");
        assert!(result.errors.contains("an input of the run"), "{result:?}");
        assert_eq!(std::fs::read_to_string(&file).unwrap(), "board = 'pico'");
    }
}

#[test]
fn a_path_that_a_flag_replaces_need_not_exist() {
    let workspace = Workspace::new();
    workspace.write("hotline.toml", "pins = 'absent'\ndrives.A = 'absent'");
    workspace.write("main.bas", "Print 1");
    workspace.write("pins.txt", "");
    for flag in ["--drive=A=.", "--sandbox=."] {
        let result = run(&workspace, &["main.bas", "--pins=pins.txt", flag], "");
        assert_eq!(result.output, " 1\n", "{result:?}");
    }
}

#[test]
fn it_names_nothing_outside_a_sandbox() {
    let workspace = Workspace::new();
    workspace.write("hotline.toml", "pins = 'pins.txt'");
    workspace.write("pins.txt", "0 GP2 0");
    workspace.write("game/main.bas", "SetPin GP2, DIN : Print Pin(GP2)");
    let outside = run(&workspace, &["game/main.bas", "--sandbox=game"], "");
    assert!(
        outside.errors.contains("outside the sandbox"),
        "{outside:?}"
    );
    let inside = run(&workspace, &["game/main.bas", "--sandbox=."], "");
    assert_eq!(inside.output, " 0\n", "{inside:?}");
}
