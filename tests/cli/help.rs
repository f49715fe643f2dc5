//! Tests `--help`, `--version` and the shell completions.

use crate::support::{Workspace, finish};

fn output(arguments: &[&str]) -> String {
    let result = finish(Workspace::new().hotline().args(arguments), b"");
    assert_eq!((result.status, &result.errors[..]), (Some(0), ""));
    result.output
}

#[test]
fn the_version_is_the_packages() {
    assert_eq!(
        output(&["--version"]),
        concat!("hotline ", env!("CARGO_PKG_VERSION"), "\n")
    );
}

#[test]
fn every_command_has_examples_that_parse() {
    let help = output(&["--help"]);
    let commands = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands = commands
        .map_while(|line| line.split_whitespace().next())
        .filter(|name| *name != "help");
    for help in commands
        .map(|name| output(&[name, "--help"]))
        .chain([help.clone()])
    {
        let (_, examples) = help
            .split_once("Examples:\n")
            .unwrap_or_else(|| panic!("{help}"));
        for example in examples
            .lines()
            .map_while(|line| line.strip_prefix("  hotline"))
        {
            let call = example.split("  ").next().unwrap().split_whitespace();
            let call: Vec<_> = call
                .take_while(|word| !["--", ">"].contains(word))
                .chain(["--help"])
                .collect();
            output(&call);
        }
    }
}

#[test]
fn each_shell_gets_the_commands_and_their_flags() {
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        let script = output(&["completions", shell]);
        assert!(
            ["profile", "flamegraph", "virtual-time"]
                .iter()
                .all(|word| script.contains(word)),
            "{shell}"
        );
    }
}
