//! Calls of CSUBs that must fail, and CSUBs that the board cannot run.

use super::{Checker, Code};
use hotline_board::call_table::{self, Search};
use hotline_board::{Board, Change, Chip};
use hotline_syntax::{
    BlobOwner, Callee, ExpressionKind, Passed, Routine, RoutineCall, RoutineId, RoutineKind,
    Scalar, StatementKind, TypeName,
};
use std::collections::BTreeSet;

const REBUILD: &str = "build it again with the PicoCFunctions.h of firmware 6.03 or later";

fn type_word(scalar: Scalar) -> &'static str {
    match scalar {
        Scalar::Int => "INTEGER",
        Scalar::Float => "FLOAT",
        Scalar::Text => "STRING",
    }
}

impl Checker<'_> {
    /// A CSUB that is never called may be only data, so its heading and words are left alone.
    pub(super) fn csubs(&mut self) {
        let mut called = BTreeSet::new();
        for statement in &self.program.statements {
            if let StatementKind::Sub(call) = &statement.kind
                && let Callee::Known(id) = call.callee
                && let csub = self.program.routine(id)
                && csub.kind == RoutineKind::CSub
            {
                self.count_of_csub_arguments(call);
                self.types_of_csub_arguments(statement.routine, call, csub);
                if called.insert(id.0) {
                    if let Err(error) = &csub.parameters {
                        self.error(Code::Syntax, error.span, &error.message);
                    }
                    self.words_of_csub(call, csub);
                }
            }
        }
    }

    fn count_of_csub_arguments(&mut self, call: &RoutineCall) {
        let firmware = self.library.firmware;
        let chip = self.board.unwrap_or(Board::DEFAULT).chip;
        let max = call_table::max_arguments(chip, firmware);
        let count = call.arguments.len();
        if count > max {
            let message = format!("A CSUB takes at most {max} arguments");
            self.error(Code::Arguments, call.span, message);
        } else if count > call_table::USUAL_MAX_ARGUMENTS
            && !firmware.has(Change::SixteenCSubArguments)
        {
            let since = Change::SixteenCSubArguments.since();
            let message = format!("{count} arguments for a CSUB need firmware {since}");
            self.warning(Code::Suspicious, call.span, message);
        }
    }

    fn types_of_csub_arguments(
        &mut self,
        caller: Option<RoutineId>,
        call: &RoutineCall,
        csub: &Routine,
    ) {
        for (at, argument) in call.arguments.iter().enumerate() {
            let (span, wanted) = match (argument, csub.argument_types.get(at)) {
                (Passed::Omitted, _) => {
                    let message = "An argument of a CSUB cannot be left empty";
                    self.error(Code::Arguments, call.span, message);
                    return;
                }
                (Passed::Variable(variable), Some(&wanted))
                    if let Some(found) = self.types.of(caller, variable)
                        && found != TypeName::Scalar(wanted) =>
                {
                    (variable.span, wanted)
                }
                (Passed::Value(value), Some(&wanted)) => match (&value.kind, wanted) {
                    (ExpressionKind::Text(_), Scalar::Int | Scalar::Float)
                    | (ExpressionKind::Int(_) | ExpressionKind::Float(_), Scalar::Text) => {
                        (value.span, wanted)
                    }
                    _ => continue,
                },
                _ => continue,
            };
            let name = &csub.spelling;
            let wanted = type_word(wanted);
            let message = format!(
                "Argument {} of CSUB {name} must be of type {wanted}",
                at + 1
            );
            self.error(Code::Arguments, span, message);
        }
    }

    fn words_of_csub(&mut self, call: &RoutineCall, csub: &Routine) {
        let owner = BlobOwner::CSub(csub.name);
        let Some(blob) = self.program.blobs.iter().find(|blob| blob.owner == owner) else {
            return;
        };
        let name = &csub.spelling;
        let (&skipped, words) = blob.words.split_first().unwrap_or((&0, &[]));
        if skipped as usize >= words.len() {
            let message = format!("CSUB {name} has no code at its entry point");
            self.error(Code::MissingRoutine, call.span, message);
            return;
        }
        let firmware = self.library.firmware;
        let chip_name = |chip| match chip {
            Chip::Rp2040 => "RP2040",
            Chip::Rp2350 => "RP2350",
        };
        match (Search::of(words), self.board) {
            (Search::Vectors, _) if !firmware.has(Change::CallTableInVectors) => {
                let since = Change::CallTableInVectors.since();
                let message = format!("CSUB {name} needs firmware {since} to find the call table");
                self.error(Code::FirmwareVersion, csub.span, message);
            }
            (Search::FixedFor(chip), Some(board)) if chip != board.chip => {
                let message = format!("CSUB {name} was built for the {}", chip_name(chip));
                self.error(Code::BoardKeyword, csub.span, message)
                    .help(REBUILD);
            }
            (Search::FixedFor(chip), None) => {
                let message = format!("CSUB {name} runs only on the {}", chip_name(chip));
                self.warning(Code::Suspicious, csub.span, message)
                    .help(REBUILD);
            }
            (Search::FixedForEither, None) => {
                let message = format!("CSUB {name} runs on only one chip, so it needs --board");
                self.warning(Code::Suspicious, csub.span, message)
                    .help(REBUILD);
            }
            _ => {}
        }
    }
}
