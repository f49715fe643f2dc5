//! Which versions of the firmware have a keyword.

use crate::Firmware;

/// The versions that have a keyword.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Versions {
    pub since: Firmware,
    pub removed_in: Option<Firmware>,
}

/// The first words of the statements and functions that 6.03.00 has and 6.00.02 lacks, from a
/// comparison of their sources. Each stands for all its forms.
#[rustfmt::skip]
pub const KEYWORDS_SINCE_6_03: &[&str] = &[
    "ASTRO", "BASE$", "BEZIER", "BITSTREAM", "CALC", "CLICK", "END TYPE", "FILL", "FM", "FRAME", "I2CLCD",
    "KEYBOARD", "LINPUT", "LMID", "LOCATION", "MANDELBROT", "MM.CODE", "MM.SUPPLY", "MM.USB", "ONESHOT", "RAY",
    "REDIM", "RESOLUTION", "SLEW", "STAR", "STEPPER", "STRUCT", "TILEMAP", "TMC22XX", "TRIM$", "TURTLE", "TYPE",
    "YMODEM",
    // Sub-commands.
    "BLIT FLASH", "BLIT MEMORY332", "BLIT RESIZE", "CPU SPEED", "FLASH LOAD IMAGE", "FLASH UF2", "GUI CLICK",
    "GUI CURSOR", "GUI LISTBOX", "GUI SLIDER", "LIST COLLISIONS", "LIST OPTIONS", "LIST TYPE", "LOAD BMP", "LOAD DATA",
    "MATH SINC", "MEMORY SHARE", "ON ERROR RESTART", "PLAY ARRAY", "PLAY RELEASE", "PLAY SAMPLE", "SAVE DATA",
    "SPRITE NOSTINTERRUPT", "SPRITE STATIC", "SPRITE STINTERRUPT",
    // Options.
    "OPTION CACHE", "OPTION CDC POLL RATE", "OPTION GPS", "OPTION LCD SPI", "OPTION LOCAL KEYBOARD",
    "OPTION LOCAL VARIABLES", "OPTION PROFILING", "OPTION SCREEN KEYBOARD", "OPTION TRACECACHE",
    // Queries.
    "MM.INFO(BIOS", "MM.INFO(KEYBOARD", "MM.INFO(MAX VARS", "MM.INFO(PSRAM SIZE", "MM.INFO(PWM SLICE", "SPRITE(B",
    "SPRITE(ST",
];

impl Versions {
    pub const ALL: Self = Self::since(Firmware::V6_00);

    pub const fn since(since: Firmware) -> Self {
        Self {
            since,
            removed_in: None,
        }
    }

    /// Returns the versions that have the keyword with which a signature starts. A built-in's entry
    /// starts from these, and says itself what 7.00 added or removed.
    pub const fn of_keyword(signature: &str) -> Self {
        let mut later = KEYWORDS_SINCE_6_03;
        while let [words, rest @ ..] = later {
            if starts_with_words(signature.as_bytes(), words.as_bytes()) {
                return Self::since(Firmware::V6_03);
            }
            later = rest;
        }
        Self::ALL
    }

    /// Whether a board with this version has the keyword.
    pub fn contains(self, firmware: Firmware) -> bool {
        firmware >= self.since && !self.is_removed_in(firmware)
    }

    /// Whether a run under this version takes the keyword. See [`Firmware::allows`].
    pub fn is_allowed_in(self, firmware: Firmware) -> bool {
        let is_known = firmware >= self.since || firmware.takes_additions();
        is_known && !self.is_removed_in(firmware)
    }

    pub fn is_removed_in(self, firmware: Firmware) -> bool {
        self.removed_in.is_some_and(|removal| firmware >= removal)
    }

    /// Says why a version lacks the keyword, in words that follow the keyword.
    pub fn reason_for_absence(self, firmware: Firmware) -> String {
        match self.removed_in {
            Some(removal) if firmware >= removal => format!("was removed in firmware {removal}"),
            _ => format!("needs firmware {}", self.since),
        }
    }

    /// Names them for a reader, unless they are all the versions.
    pub fn description(self) -> Option<String> {
        let having = Firmware::ALL.into_iter().filter(|&it| self.contains(it));
        let names: Vec<&str> = having.map(Firmware::name).collect();
        (self != Self::ALL).then(|| names.join(" and "))
    }
}

const fn starts_with_words(mut text: &[u8], mut words: &[u8]) -> bool {
    loop {
        match (text, words) {
            ([] | [b' ' | b'(' | b')' | b',', ..], []) => return true,
            ([byte, rest @ ..], [wanted, more @ ..]) if *byte == *wanted => {
                text = rest;
                words = more;
            }
            _ => return false,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Versions;
    use crate::Firmware::{self, V6_03, V7_00};

    #[test]
    fn only_the_default_version_runs_later_keywords() {
        let new = Versions::since(V7_00);
        let gone = Versions {
            removed_in: Some(V7_00),
            ..Versions::since(V6_03)
        };
        let having = |versions: Versions| Firmware::ALL.map(|it| versions.contains(it));
        let running = |versions: Versions| Firmware::ALL.map(|it| versions.is_allowed_in(it));
        assert_eq!(having(new), [false, false, true]);
        assert_eq!(running(new), [false, true, true]);
        assert_eq!(running(gone), [false, true, false]);
    }

    #[test]
    fn a_keyword_is_matched_by_whole_words() {
        let later = Versions::since(V6_03);
        assert_eq!(Versions::of_keyword("FRAME CREATE"), later);
        assert_eq!(Versions::of_keyword("SPRITE(B, #sprite%)"), later);
        assert_eq!(Versions::of_keyword("FRAMEBUFFER CREATE"), Versions::ALL);
    }
}
