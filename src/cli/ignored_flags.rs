//! Warns of each flag that was given and can have no effect on the run.

use super::Language::{Mmbasic, Paw, Tiny};
use super::{Language, Run, paw};
use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Args};
use hotline_desktop::tell;

/// Some arguments of [`Run`], and the languages in which they have an effect.
struct Scope {
    languages: &'static [Language],
    ids: &'static [&'static str],
}

/// Every argument of [`Run`] is in exactly one of these scopes.
const SCOPES: [Scope; 5] = [
    Scope {
        languages: &[Mmbasic, Paw, Tiny],
        ids: &[
            "file",
            "lang",
            "seed",
            "tier",
            "eager",
            "stop_after",
            "max_steps",
            "max_memory",
            "sandbox",
        ],
    },
    Scope {
        languages: &[Mmbasic, Paw],
        ids: &["arguments", "stats"],
    },
    Scope {
        languages: &[Mmbasic],
        ids: &[
            "board",
            "firmware",
            "compile",
            "virtual_time",
            "pace",
            "cpu_speed",
            "keys",
            "drive",
            "allow",
            "record",
            "pins",
            "vcd",
            "headless",
            "screenshot",
            "screen",
        ],
    },
    Scope {
        languages: &[Paw],
        ids: &[
            "level",
            "memoise",
            "macro_chains",
            "read_roots",
            "write_roots",
            "exec_roots",
            "unrestricted",
        ],
    },
    Scope {
        languages: &[Tiny],
        ids: &["bits", "dispatch", "il"],
    },
];

fn arguments_of_run() -> clap::Command {
    Run::augment_args(clap::Command::new("run"))
}

fn spelling(argument: &Arg) -> String {
    match (argument.get_long(), argument.get_short()) {
        (Some(long), _) => format!("--{long}"),
        (None, Some(short)) => format!("-{short}"),
        (None, None) => "what follows --".to_owned(),
    }
}

/// Prints the warnings. `matches` must be those of the subcommand that the run belongs to.
pub(super) fn warn(run: &Run, matches: &ArgMatches) {
    let language = Language::of(run);
    let is_given = |id: &str| matches.value_source(id) == Some(ValueSource::CommandLine);
    let warn_of = |id: &str, when: &str| {
        if !is_given(id) {
            return;
        }
        let command = arguments_of_run();
        if let Some(argument) = command.get_arguments().find(|it| it.get_id() == id) {
            let flag = spelling(argument);
            tell(&format!("warning: {flag} has no effect {when}"));
        }
    };
    for Scope { languages, ids } in SCOPES {
        if !languages.contains(&language) {
            for id in ids {
                warn_of(id, &format!("in {}", language.name()));
            }
        }
    }
    match language {
        Paw if is_given("level") => warn_of("tier", "with -O"),
        Tiny if is_given("il") => warn_of("tier", "with --il"),
        Tiny if is_given("dispatch") => warn_of("tier", "with --dispatch"),
        _ => {}
    }
    if language == Paw && paw::is_interactive(run) {
        warn_of("stop_after", "at the PawScript prompt");
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_argument_has_one_scope() {
        let mut listed: Vec<&str> = SCOPES
            .iter()
            .flat_map(|scope| scope.ids.iter().copied())
            .collect();
        let command = arguments_of_run();
        let mut declared: Vec<&str> = command
            .get_arguments()
            .map(|it| it.get_id().as_str())
            .collect();
        listed.sort_unstable();
        declared.sort_unstable();
        assert_eq!(listed, declared);
    }
}
