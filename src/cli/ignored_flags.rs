//! Warns of each flag that was given and can have no effect on the run.

use super::Language::{Mmbasic, Paw, Tiny};
use super::{Language, Run};
use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Args};

/// Every argument of [`Run`], by the languages that obey it.
const SCOPES: [(&[Language], &[&str]); 5] = [
    (
        &[Mmbasic, Paw, Tiny],
        &[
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
    ),
    (&[Mmbasic, Paw], &["arguments", "stats"]),
    (
        &[Mmbasic],
        &[
            "board",
            "virtual_time",
            "pace",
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
    ),
    (
        &[Paw],
        &[
            "level",
            "memoise",
            "macro_chains",
            "read_roots",
            "write_roots",
            "exec_roots",
            "unrestricted",
        ],
    ),
    (&[Tiny], &["bits", "dispatch", "il"]),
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

/// `matches` are those of the command that the run belongs to.
pub(super) fn warn(run: &Run, matches: &ArgMatches) {
    let language = Language::of(run);
    let is_given = |id: &str| matches.value_source(id) == Some(ValueSource::CommandLine);
    let warn_of = |id: &str, when: &str| {
        if is_given(id)
            && let Some(argument) = arguments_of_run()
                .get_arguments()
                .find(|it| it.get_id() == id)
        {
            hotline_desktop::tell(&format!(
                "warning: {} has no effect {when}",
                spelling(argument)
            ));
        }
    };
    for (languages, ids) in SCOPES {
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
    if language == Paw && super::paw::gives_prompt(run) {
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
            .flat_map(|(_, ids)| ids.iter().copied())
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
