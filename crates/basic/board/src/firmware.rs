//! The versions of the firmware.

use crate::Change;
use hotline_syntax::Dialect;
use std::fmt::{self, Display, Formatter};

/// A version of the firmware that Hotline can follow. They are in order of age.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Firmware {
    V6_00,
    #[default]
    V6_03,
    V7_00,
}

/// What is known of a version, apart from its changes and its builds.
struct Release {
    name: &'static str,
    /// The other ways to name it.
    aliases: &'static [&'static str],
    /// The value of MM.VER.
    number: f64,
    /// Whether a run under it also takes what later versions added.
    takes_additions: bool,
}

impl Firmware {
    pub const ALL: [Self; 3] = [Self::V6_00, Self::V6_03, Self::V7_00];

    fn release(self) -> &'static Release {
        match self {
            Self::V6_00 => &Release {
                name: "6.00",
                aliases: &["6.0", "6.00.02"],
                number: 6.0002,
                takes_additions: false,
            },
            Self::V6_03 => &Release {
                name: "6.03",
                aliases: &["6.03.00", "6.03.01"],
                number: 6.03,
                takes_additions: true,
            },
            Self::V7_00 => &Release {
                name: "7.00",
                aliases: &["7", "7.0", "7.00.00"],
                number: 7.000099,
                takes_additions: false,
            },
        }
    }

    /// Finds a version by its name. The error lists the known names.
    pub fn named(name: &str) -> Result<Self, String> {
        let has_name = |firmware: &Self| {
            let release = firmware.release();
            release.name == name || release.aliases.contains(&name)
        };
        Self::ALL.into_iter().find(has_name).ok_or_else(|| {
            let known = Self::ALL.map(Self::name);
            format!("the known versions are {}", known.join(", "))
        })
    }

    /// Returns its name as `--firmware` takes it.
    pub fn name(self) -> &'static str {
        self.release().name
    }

    /// Returns the value of MM.VER.
    pub fn number(self) -> f64 {
        self.release().number
    }

    /// Whether a board with this version has the change. A changed result, a new error and
    /// `check` go by this.
    #[inline]
    pub fn has(self, change: Change) -> bool {
        self >= change.since()
    }

    /// Whether a run under this version takes an addition, which was only an error before. The
    /// default version takes them all, since no working program can tell.
    #[inline]
    pub fn allows(self, addition: Change) -> bool {
        self.has(addition) || self.release().takes_additions
    }

    /// Returns what the parser has to know of this version.
    pub fn dialect(self) -> Dialect {
        Dialect {
            reports_text_after_info: self.has(Change::TextAfterInfoIsError),
            minus_after_power: self.has(Change::MinusAfterPower),
            array_results: self.has(Change::ArrayResult),
            commands_as_variables: self.has(Change::CommandAsVariable),
            strict_block_comments: self.has(Change::StrictBlockComments),
            refuses_text_after_arguments: self.has(Change::TextAfterArguments),
            refuses_duplicate_labels: self.has(Change::DuplicateLabel),
            shorter_names: self.has(Change::ShorterNames),
            refuses_long_lines: self.has(Change::LongLine),
            counts_for_after_then: self.has(Change::ForAfterThen),
            reports_elseif_itself: self.has(Change::ElseIfErrorLine),
            restore_prefers_label: self.has(Change::RestorePrefersLabel),
        }
    }
}

impl Display for Firmware {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// The versions that have a keyword.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Versions {
    pub since: Firmware,
    pub removed_in: Option<Firmware>,
}

impl Versions {
    pub const ALL: Self = Self::since(Firmware::V6_00);

    pub const fn since(since: Firmware) -> Self {
        Self {
            since,
            removed_in: None,
        }
    }

    /// Whether a board with this version has the keyword.
    pub fn contains(self, firmware: Firmware) -> bool {
        firmware >= self.since && !self.is_removed_in(firmware)
    }

    /// Whether a run under this version takes the keyword. See [`Firmware::allows`].
    pub fn is_allowed_in(self, firmware: Firmware) -> bool {
        let is_known = firmware >= self.since || firmware.release().takes_additions;
        is_known && !self.is_removed_in(firmware)
    }

    pub fn is_removed_in(self, firmware: Firmware) -> bool {
        self.removed_in.is_some_and(|removal| firmware >= removal)
    }
}

#[cfg(test)]
mod tests {
    use super::Firmware::{V6_00, V6_03, V7_00};
    use super::{Firmware, Versions};

    #[test]
    fn a_version_has_short_and_long_names() {
        assert_eq!(Firmware::named("7"), Ok(V7_00));
        assert_eq!(Firmware::named("6.03.00"), Ok(V6_03));
        assert_eq!(Firmware::named("6.00"), Ok(V6_00));
        let message = Firmware::named("6").unwrap_err();
        assert_eq!(message, "the known versions are 6.00, 6.03, 7.00");
    }

    #[test]
    fn only_the_default_version_runs_later_keywords() {
        let new = Versions::since(V7_00);
        assert_eq!(
            Firmware::ALL.map(|it| new.contains(it)),
            [false, false, true]
        );
        assert_eq!(
            Firmware::ALL.map(|it| new.is_allowed_in(it)),
            [false, true, true]
        );
        let gone = Versions {
            removed_in: Some(V7_00),
            ..Versions::since(V6_03)
        };
        assert_eq!(
            Firmware::ALL.map(|it| gone.is_allowed_in(it)),
            [false, true, false]
        );
    }
}
