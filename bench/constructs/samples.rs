//! Writes the statements that stand for each construct.

use hotline_builtins::topics;
use hotline_fuzz::calls::CallGenerator;
use hotline_runtime::{Action, Builtin, Effect, Library, Returns};
use hotline_syntax::Form;

/// Hand-written samples, for constructs that are not in the table of built-ins or that cannot be
/// repeated on their own.
const WRITTEN: &str = include_str!("samples.txt");
/// These change with each iteration, so that the compiler cannot work a call out beforehand.
const VARYING_NUMBERS: &str =
    "1 + odd%|1 + odd%|1 + odd%|odd%|3 + odd%|8 + 8 * odd%|at% + 8 * odd%";
const ATTEMPTS: usize = 30;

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
    /// Statements that use the construct, with the best first. Some may be errors.
    pub statements: Vec<String>,
}

pub fn constructs(library: &Library) -> Vec<Construct> {
    let mut constructs = Vec::new();
    for (signature, _) in topics(library, Form::Command).chain(topics(library, Form::Function)) {
        let mut statements = written_for(signature);
        let builtin = library
            .visible()
            .find(|builtin| builtin.signature == signature);
        match builtin {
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
    let mut varying = CallGenerator::new(1);
    varying.typical_numbers = VARYING_NUMBERS;
    let mut statements: Vec<String> = Vec::new();
    for mut generator in [varying, CallGenerator::new(1)] {
        for start in uses.iter().cycle().take(ATTEMPTS) {
            let statement = format!("{start}{}", generator.call(builtin));
            if !statements.contains(&statement) {
                statements.push(statement);
            }
        }
    }
    statements
}
