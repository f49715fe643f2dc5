//! Writes the statements that stand for each construct.

use hotline_fuzz::calls::Caller;
use hotline_runtime::{Action, Builtin, Effect, Library, Returns};

/// For what has no entry in the table, or cannot be repeated by itself.
const WRITTEN: &str = include_str!("samples.txt");
/// These change from pass to pass, so that the compiler cannot work a call out beforehand.
const VARYING_NUMBERS: &str =
    "1 + odd%|1 + odd%|1 + odd%|odd%|3 + odd%|8 + 8 * odd%|at% + 8 * odd%";
const TRIES: usize = 30;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Group {
    Language,
    Pure,
    Other,
}

impl Group {
    pub const ALL: [Self; 3] = [Self::Language, Self::Pure, Self::Other];

    pub fn title(self) -> &'static str {
        match self {
            Self::Language => "Statements of the language",
            Self::Pure => "Functions that only compute",
            Self::Other => "Other built-ins",
        }
    }
}

pub struct Construct {
    pub signature: &'static str,
    pub group: Group,
    /// Ways to use it, the best first. Some may be errors.
    pub statements: Vec<String>,
}

pub fn constructs(library: &Library) -> Vec<Construct> {
    let mut constructs = Vec::new();
    for (signature, _) in
        hotline_builtins::topics(library, false).chain(hotline_builtins::topics(library, true))
    {
        let mut statements = written_for(signature);
        match library
            .visible()
            .find(|builtin| builtin.signature == signature)
        {
            None => constructs.push(Construct {
                signature,
                group: Group::Language,
                statements,
            }),
            Some(builtin) if builtin.is_supported() => {
                let group = if builtin.effect == Effect::Pure {
                    Group::Pure
                } else {
                    Group::Other
                };
                statements.extend(generated_for(builtin));
                constructs.push(Construct {
                    signature,
                    group,
                    statements,
                });
            }
            Some(_) => {}
        }
    }
    constructs
}

fn written_for(signature: &str) -> Vec<String> {
    let samples = WRITTEN.lines().filter_map(|line| line.split_once(" => "));
    samples
        .filter(|(start, _)| signature.starts_with(start))
        .map(|(_, sample)| sample.to_owned())
        .collect()
}

fn generated_for(builtin: &Builtin) -> Vec<String> {
    // Each value is added up, so that no call is dropped as unused.
    let uses: &[&str] = match builtin.action {
        Action::Command(_) | Action::Request(_) => &[""],
        Action::Function(Returns::Int, _) => &["Inc gotint%, "],
        Action::Function(Returns::Float | Returns::Number, _) => &["Inc gotfloat!, "],
        Action::Function(Returns::Text, _) => &["gottext$ = "],
        Action::Function(Returns::Any, _) => &["Inc gotfloat!, ", "gottext$ = "],
    };
    let mut varying = Caller::new(1);
    varying.tame_numbers = VARYING_NUMBERS;
    let mut statements: Vec<String> = Vec::new();
    for mut caller in [varying, Caller::new(1)] {
        for start in uses.iter().cycle().take(TRIES) {
            let statement = format!("{start}{}", caller.call(builtin));
            if !statements.contains(&statement) {
                statements.push(statement);
            }
        }
    }
    statements
}
