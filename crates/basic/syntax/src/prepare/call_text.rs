//! Parses the string with which CALL names a routine.
//!
//! The board joins the string and CALL's other arguments into one text, and obeys that as a call.
//! So the string may hold arguments too: `CALL "Move 3, 4"`, `CALL "Move(3, 4)"` and
//! `CALL "Move 3,", 4` are all `Move 3, 4`.

use crate::image::TokenKind;
use crate::parser::{Context, Parser};
use crate::{Image, Passed, Program, RoutineId, Span, SyntaxError, Vocabulary};

/// What CALL's string says.
#[derive(Debug)]
pub struct CallText {
    pub routine: RoutineId,
    /// The arguments that the string itself holds.
    pub arguments: Box<[Passed]>,
    pub further: FurtherArguments,
}

/// What becomes of the arguments that are written after CALL's string.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FurtherArguments {
    /// They follow any in the string.
    Follow,
    /// The string has a whole list in brackets, and nothing after that is read.
    Ignored,
    /// The string ends in an argument, and there is no comma to set them apart from it.
    Invalid,
}

impl Program {
    /// Parses CALL's string, or returns `None` if it starts with no routine's name. Every span in
    /// the result is `at`.
    pub fn parse_call(
        &self,
        text: &[u8],
        at: Span,
        vocabulary: &Vocabulary,
    ) -> Result<Option<CallText>, SyntaxError> {
        let (name, rest) = split_name(text.trim_ascii());
        let Some(routine) = self.find_routine(&String::from_utf8_lossy(name)) else {
            return Ok(None);
        };
        let image = Image::of_text(rest, false, vocabulary.dialect);
        let line = image.lines(0).next();
        let mut tokens = Vec::new();
        if let Some(first) = line.and_then(|line| image.statements(&line).next()) {
            image.read(first, rest, &mut tokens);
        }
        let further = match (tokens.first(), tokens.last()) {
            (Some(first), _) if matches!(first.kind, TokenKind::Open(_)) => {
                FurtherArguments::Ignored
            }
            (_, Some(last)) if last.kind != TokenKind::Comma => FurtherArguments::Invalid,
            _ => FurtherArguments::Follow,
        };
        let context = Context {
            program: self,
            vocabulary,
            source: rest,
            fixed_span: Some(at),
        };
        let arguments = Parser::new(context, &tokens).sub_arguments()?;
        Ok(Some(CallText {
            routine,
            arguments,
            further,
        }))
    }
}

/// Splits a text into the name that starts it, and what follows the name and any suffix.
fn split_name(text: &[u8]) -> (&[u8], &[u8]) {
    let is_in_name = |byte: &&u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.');
    let (name, rest) = text.split_at(text.iter().take_while(is_in_name).count());
    match rest {
        [b'$' | b'%' | b'!', after @ ..] => (name, after),
        _ => (name, rest),
    }
}
