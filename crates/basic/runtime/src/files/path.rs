//! Names of files as programs write them.

use std::fmt;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Drive {
    #[default]
    A,
    B,
    /// The program's own folder.
    C,
}

impl Drive {
    pub(crate) fn from_letter(letter: char) -> Option<Self> {
        match letter.to_ascii_uppercase() {
            'A' => Some(Self::A),
            'B' => Some(Self::B),
            'C' => Some(Self::C),
            _ => None,
        }
    }
}

/// A path from the top of a drive. It holds no `.`, and `..` only at its start.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct DrivePath {
    pub drive: Drive,
    parts: Vec<String>,
}

impl DrivePath {
    pub fn top(drive: Drive) -> Self {
        Self {
            drive,
            parts: Vec::new(),
        }
    }

    pub fn parts(&self) -> &[String] {
        &self.parts
    }

    /// Returns where a name without a drive leads from this folder. Both kinds of slash divide it.
    pub fn join(&self, name: &str) -> Self {
        let mut parts = if name.starts_with(SLASHES) {
            Vec::new()
        } else {
            self.parts.clone()
        };
        for part in name.split(SLASHES) {
            match part {
                "" | "." => {}
                ".." if parts.last().is_some_and(|last| last != "..") => drop(parts.pop()),
                _ => parts.push(part.to_owned()),
            }
        }
        Self {
            drive: self.drive,
            parts,
        }
    }

    /// Returns the path of an entry of this folder, by the name that a listing gives.
    pub fn child(&self, name: &str) -> Self {
        Self {
            drive: self.drive,
            parts: [&self.parts[..], &[name.to_owned()]].concat(),
        }
    }

    pub fn folder(&self) -> Self {
        self.join("..")
    }

    /// Returns the path with a slash at its end, so that a file's name can follow.
    pub fn as_prefix(&self) -> String {
        format!("{self}{}", if self.parts.is_empty() { "" } else { "/" })
    }
}

impl fmt::Display for DrivePath {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:?}:/{}", self.drive, self.parts.join("/"))
    }
}

const SLASHES: [char; 2] = ['/', '\\'];

/// Splits a name into its drive letter, if it starts with one and a colon, and the rest.
pub fn split_drive(name: &str) -> (Option<char>, &str) {
    match name.as_bytes() {
        [letter, b':', ..] => (Some(char::from(*letter)), &name[2..]),
        _ => (None, name),
    }
}

/// Splits a name after its last slash, or else after its drive.
pub(crate) fn split_last(name: &str) -> (&str, &str) {
    let after_drive = name.len() - split_drive(name).1.len();
    name.split_at(name.rfind(SLASHES).map_or(after_drive, |slash| slash + 1))
}

/// Returns the name, with `extension` and its dot added if it has none.
pub fn with_extension(name: &str, extension: &str) -> String {
    if split_last(name).1.contains('.') {
        name.to_owned()
    } else {
        format!("{name}.{extension}")
    }
}

pub fn has_wildcards(name: &str) -> bool {
    name.contains(['*', '?'])
}

/// Whether a name fits a pattern with `*` and `?`, in any case.
pub fn fits(pattern: &str, name: &str) -> bool {
    let [pattern, name] =
        [pattern, name].map(|text| text.to_lowercase().chars().collect::<Vec<_>>());
    let mut wanted = 0;
    let mut at = 0;
    let mut last_star = None;
    while at < name.len() {
        match (pattern.get(wanted), last_star) {
            (Some('*'), _) => {
                wanted += 1;
                last_star = Some((wanted, at));
            }
            (Some(&letter), _) if letter == '?' || letter == name[at] => {
                wanted += 1;
                at += 1;
            }
            (_, Some((after, from))) => {
                // Backtrack, and let the last star match one more character.
                wanted = after;
                at = from + 1;
                last_star = Some((after, at));
            }
            (_, None) => return false,
        }
    }
    pattern[wanted..].iter().all(|&letter| letter == '*')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dots_and_slashes_are_resolved() {
        let folder = DrivePath::top(Drive::B).join("games/maze");
        assert_eq!(
            folder.join(r".\..\art//wall.bmp").to_string(),
            "B:/games/art/wall.bmp"
        );
        assert_eq!(folder.join("/top").to_string(), "B:/top");
        assert_eq!(folder.join("../../../../x").to_string(), "B:/../../x");
        assert_eq!(split_last("b:menu.bas"), ("b:", "menu.bas"));
        assert_eq!(with_extension("v1.2/menu", "bas"), "v1.2/menu.bas");
    }

    #[test]
    fn wildcards_match_in_any_case() {
        for (pattern, name) in [
            ("*", ""),
            ("*.TXT", "a.b.txt"),
            ("x?x.*", "XyX.bas"),
            ("*a*b", "aabab"),
        ] {
            assert!(fits(pattern, name), "{pattern} {name}");
        }
        for (pattern, name) in [("?", ""), ("*.txt", "a.txt2"), ("a", "ab"), ("*a*b", "bba")] {
            assert!(!fits(pattern, name), "{pattern} {name}");
        }
    }
}
