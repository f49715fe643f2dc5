//! The versions of the firmware.

use crate::build_tables::{BOARDS, BUILDS_OF_6_00, BUILDS_OF_7_00};
use crate::{Board, Change};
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

/// What is known of a version, apart from its changes and its keywords.
struct Release {
    name: &'static str,
    /// The other ways to name it.
    aliases: &'static [&'static str],
    /// The value of MM.VER.
    number: f64,
    /// Whether a run under it also takes what later versions added.
    takes_additions: bool,
    builds: &'static [Board],
}

impl Firmware {
    pub const ALL: [Self; 3] = [Self::V6_00, Self::V6_03, Self::V7_00];
    /// The last version whose source was read. Later ones are followed from their notes.
    pub const LAST_WITH_SOURCE: Self = Self::V6_03;

    fn release(self) -> &'static Release {
        match self {
            Self::V6_00 => &Release {
                name: "6.00",
                aliases: &["6.0", "6.00.02"],
                number: 6.0002,
                builds: BUILDS_OF_6_00,
                takes_additions: false,
            },
            Self::V6_03 => &Release {
                name: "6.03",
                aliases: &["6.03.00", "6.03.01"],
                number: 6.03,
                builds: BOARDS,
                takes_additions: true,
            },
            Self::V7_00 => &Release {
                name: "7.00",
                aliases: &["7", "7.0", "7.00.00"],
                number: 7.000099,
                builds: BUILDS_OF_7_00,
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

    pub fn builds(self) -> &'static [Board] {
        self.release().builds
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
        self.has(addition) || self.takes_additions()
    }

    pub(crate) fn takes_additions(self) -> bool {
        self.release().takes_additions
    }

    /// Returns what the parser has to know of this version.
    pub fn dialect(self) -> Dialect {
        dialect_with(|change| self.has(change))
    }

    /// Returns the dialect that it would have with one change turned the other way.
    pub fn dialect_but_for(self, turned: Change) -> Dialect {
        dialect_with(|change| self.has(change) != (change == turned))
    }
}

fn dialect_with(has: impl Fn(Change) -> bool) -> Dialect {
    Dialect {
        reports_text_after_info: has(Change::TextAfterInfoIsError),
        reports_lone_member: has(Change::MathNamesLoneMember),
        minus_after_power: has(Change::MinusAfterPower),
        array_results: has(Change::ArrayResult),
        commands_as_variables: has(Change::CommandAsVariable),
        strict_block_comments: has(Change::StrictBlockComments),
        refuses_text_after_arguments: has(Change::TextAfterArguments),
        refuses_duplicate_labels: has(Change::DuplicateLabel),
        shorter_names: has(Change::ShorterNames),
        refuses_long_lines: has(Change::LongLine),
        counts_for_after_then: has(Change::ForAfterThen),
        reports_elseif_itself: has(Change::ElseIfErrorLine),
        restore_prefers_label: has(Change::RestorePrefersLabel),
    }
}

impl Display for Firmware {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

#[cfg(test)]
mod tests {
    use super::Firmware;
    use super::Firmware::{V6_00, V6_03, V7_00};

    #[test]
    fn a_version_has_short_and_long_names() {
        assert_eq!(Firmware::named("7"), Ok(V7_00));
        assert_eq!(Firmware::named("6.03.00"), Ok(V6_03));
        assert_eq!(Firmware::named("6.00"), Ok(V6_00));
        let message = Firmware::named("6").unwrap_err();
        assert_eq!(message, "the known versions are 6.00, 6.03, 7.00");
    }
}
