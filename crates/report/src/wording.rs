//! The words and number formats that the renderings share.

use crate::{Accelerator, Ending, Language, Location, Profile, Verdict};
use std::time::Duration;

/// Returns `text` with a visible stand-in for each character that could control a terminal, reorder
/// a line or break XML.
pub fn printable(text: &str) -> String {
    let visible = |c| match c {
        '\t' => c,
        '\0'..='\x1f' => char::from_u32(0x2400 + c as u32).unwrap_or(char::REPLACEMENT_CHARACTER),
        '\x7f'..='\u{9f}'
        | '\u{2028}'..='\u{202e}'
        | '\u{2066}'..='\u{2069}'
        | '\u{fffe}'
        | '\u{ffff}' => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    text.chars().map(visible).collect()
}

/// Does what [`printable`] does, but keeps the line ends.
pub fn printable_lines(text: &str) -> String {
    text.split('\n')
        .map(printable)
        .collect::<Vec<_>>()
        .join("\n")
}

/// Prepares a line's text for a table: it is made printable, loses its indentation, and is cut if
/// it is long.
pub fn excerpt(text: &str) -> String {
    const MAX_CHARACTERS: usize = 72;
    let text = text.trim();
    let short = match text.char_indices().nth(MAX_CHARACTERS) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.into(),
    };
    printable(&short.replace('\t', " "))
}

/// Groups digits in threes, so that `1234567` becomes `1,234,567`.
pub fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// Shows a time in milliseconds, or in seconds from 10 seconds on. No time at all is a dash.
pub fn duration(time: Duration) -> String {
    match time.as_secs_f64() {
        0.0 => "-".into(),
        seconds @ 10.0.. => format!("{seconds:.1} s"),
        seconds => format!("{:.1} ms", seconds * 1000.0),
    }
}

/// Shows a share as a percentage. No share at all is a dash.
pub fn percent(part: u128, total: u128) -> String {
    if part == 0 || total == 0 {
        "-".into()
    } else {
        format!("{:.1}%", 100.0 * part as f64 / total as f64)
    }
}

impl Language {
    fn name(self) -> &'static str {
        match self {
            Self::MmBasic => "MMBasic",
            Self::PawScript => "PawScript",
            Self::TinyBasic => "Tiny Basic",
        }
    }
}

impl Accelerator {
    /// The heading of the column of verdicts.
    pub(crate) fn heading(self) -> &'static str {
        match self {
            Self::Cache => "Cache",
            Self::Compiler => "Compiler",
            Self::None => "",
        }
    }
}

impl Verdict {
    /// The verdict as one word.
    pub(crate) fn kind(&self, accelerator: Accelerator) -> &'static str {
        match (self, accelerator) {
            (Self::Taken, Accelerator::Compiler) => "compiled",
            (Self::Taken, _) => "cached",
            (Self::Partly(_), _) => "partly",
            (Self::Rejected(_), Accelerator::Compiler) => "text",
            (Self::Rejected(_), _) => "rejected",
        }
    }

    /// Its class in the page's styles.
    #[cfg(feature = "graphical")]
    pub(crate) fn class(&self) -> &'static str {
        match self {
            Self::Taken => "taken",
            Self::Partly(_) => "partly",
            Self::Rejected(_) => "rejected",
        }
    }

    pub(crate) fn reason(&self) -> Option<&str> {
        match self {
            Self::Taken => None,
            Self::Partly(reason) | Self::Rejected(reason) => Some(reason),
        }
    }

    pub(crate) fn words(&self, accelerator: Accelerator) -> String {
        let kind = self.kind(accelerator);
        match self.reason() {
            Some(reason) => format!("{kind}: {}", printable(reason)),
            None => kind.into(),
        }
    }
}

impl Profile {
    pub(crate) fn title(&self) -> String {
        let name = self.files.first().map_or("a program", |file| &file.name);
        format!("Profile of {} ({})", printable(name), self.language.name())
    }

    /// The sentences under the title.
    pub(crate) fn summary(&self) -> Vec<String> {
        let ending = match &self.ending {
            Ending::Finished => "The program ran to its end.".into(),
            Ending::Failed(message) => format!("The program failed: {}", printable(message)),
            Ending::Interrupted => "The program was interrupted.".into(),
            Ending::Stopped => "The program was stopped before its end.".into(),
        };
        let statements = grouped(self.statements());
        if let Some(run) = &self.board {
            let mut sentences = self.board_summary(run);
            sentences.push(format!("Statements run: {statements}. {ending}"));
            return sentences;
        }
        let elapsed = self.elapsed.as_secs_f64() * 1000.0;
        let totals = format!("Statements run: {statements}, in {elapsed:.1} ms. {ending}");
        let accuracy = if self.sampled_time().is_zero() {
            "Counts are exact. The run was too short to sample its time."
        } else {
            "Counts are exact. Times are sampled about once a millisecond."
        };
        let mut sentences = vec![totals, accuracy.into()];
        if self.language == Language::MmBasic {
            let advice =
                "Desktop time is not board time: go by the counts, which are the same on both.";
            let remedy =
                "For the time on a board, add --board and its name, such as --board picocalc.";
            sentences.extend([advice.into(), remedy.into()]);
        }
        sentences
    }

    /// Names a line: `12` in a program of one file, and otherwise `game.bas:12`.
    pub(crate) fn place_name(&self, place: Location) -> String {
        match self.files.get(place.file) {
            Some(file) if self.files.len() > 1 => {
                format!("{}:{}", printable(&file.name), place.line)
            }
            _ => place.line.to_string(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn groups_digits_in_threes() {
        assert_eq!(
            [0, 999, 1000, 1234567].map(grouped),
            ["0", "999", "1,000", "1,234,567"]
        );
    }

    #[test]
    fn cuts_a_long_line_between_characters() {
        assert_eq!(
            excerpt(&format!("  {}", "é".repeat(100))),
            format!("{}...", "é".repeat(72))
        );
    }
}
