//! Keys that are typed, and touches that are made, at set times, so that a run can be repeated.

use super::key;
use crate::devices::pointer::PointerScript;
use std::collections::VecDeque;
use std::str::FromStr;
use std::time::Duration;

/// A list of keys, each with the time on the program's clock at which it is pressed.
///
/// It is parsed from text in which `{up}` and the like name keys, `{wait 500}` lets milliseconds
/// pass, and a backslash starts `\n`, `\r`, `\t`, `\e`, `\xNN`, `\\` or `\{`. `{click 10,20}`
/// and the like work the mouse.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct KeyScript {
    pub(super) presses: VecDeque<(Duration, u8)>,
    /// The positions in `presses` of the keys that are named with `shift-`.
    shifted: Vec<usize>,
    pub(crate) pointer: PointerScript,
}

impl KeyScript {
    /// Gives the left and up arrows their own codes with Shift. No key may have been taken yet.
    pub(super) fn use_selection_keys(&mut self) {
        for &at in &self.shifted {
            let (_, code) = &mut self.presses[at];
            *code = key::selecting(*code);
        }
    }

    /// Returns when its last key is pressed or its last touch is made.
    pub(crate) fn last_time(&self) -> Duration {
        let last_key = self.presses.back().map(|key| key.0);
        let last_touch = self.pointer.0.last().map(|event| event.0);
        last_key.max(last_touch).unwrap_or_default()
    }
}

const NAMES: &[(&str, u8)] = &[
    ("enter", key::ENTER),
    ("esc", key::ESCAPE),
    ("space", b' '),
    ("tab", key::TAB),
    ("backspace", key::BACKSPACE),
    ("delete", key::DELETE),
    ("insert", key::INSERT),
    ("up", key::UP),
    ("down", key::DOWN),
    ("left", key::LEFT),
    ("right", key::RIGHT),
    ("home", key::HOME),
    ("end", key::END),
    ("pageup", key::PAGE_UP),
    ("pagedown", key::PAGE_DOWN),
    ("printscreen", key::PRINT_SCREEN),
];

fn named(name: &str) -> Option<u8> {
    if let Some(name) = name.strip_prefix("shift-") {
        return named(name).map(key::shifted);
    }
    if let Some(&[letter @ b'a'..=b'z']) = name.strip_prefix("ctrl-").map(str::as_bytes) {
        return Some(key::control(letter));
    }
    let function_key = || key::function(name.strip_prefix('f')?.parse().ok()?);
    NAMES
        .iter()
        .find(|known| known.0 == name)
        .map(|known| known.1)
        .or_else(function_key)
}

/// Parses the text after a backslash. Returns the key, and the text after the escape.
fn escaped(text: &str) -> Option<(u8, &str)> {
    let code = match text.bytes().next()? {
        b'x' => return Some((u8::from_str_radix(text.get(1..3)?, 16).ok()?, &text[3..])),
        b'n' | b'r' => key::ENTER,
        b't' => key::TAB,
        b'e' => key::ESCAPE,
        literal @ (b'\\' | b'{' | b'}') => literal,
        _ => return None,
    };
    Some((code, &text[1..]))
}

fn unknown(name: &str) -> String {
    let names: Vec<_> = NAMES.iter().map(|known| known.0).collect();
    format!(
        "{{{name}}} is not one of: wait MS, {}, f1 to f12, ctrl-LETTER, shift-KEY, {}",
        names.join(", "),
        PointerScript::FORMS
    )
}

impl FromStr for KeyScript {
    type Err = String;

    fn from_str(mut rest: &str) -> Result<Self, String> {
        let mut keys = VecDeque::new();
        let mut shifted = Vec::new();
        let mut pointer = PointerScript::default();
        let mut time = Duration::ZERO;
        while let Some(first) = rest.chars().next() {
            rest = &rest[first.len_utf8()..];
            let code;
            match first {
                '\\' => {
                    (code, rest) =
                        escaped(rest).ok_or(r"a \ must start \n, \r, \t, \e, \xNN, \\ or \{")?
                }
                '{' => {
                    let name;
                    (name, rest) = rest
                        .split_once('}')
                        .ok_or(r"a { has no }; write \{ for the key")?;
                    let name = name.to_ascii_lowercase();
                    if let Some(Ok(length)) = name.strip_prefix("wait").map(|it| it.trim().parse())
                    {
                        time = time.saturating_add(Duration::from_millis(length));
                        continue;
                    }
                    if let Some(length) = pointer.add(&name, time) {
                        time = time.saturating_add(length);
                        continue;
                    }
                    code = named(&name).ok_or_else(|| unknown(&name))?;
                    if name.starts_with("shift-") {
                        shifted.push(keys.len());
                    }
                }
                '\n' => code = key::ENTER,
                _ if first.is_ascii() => code = first as u8,
                _ => {
                    return Err(format!(
                        r"the board has no key for {first}; give its code as \xNN"
                    ));
                }
            }
            keys.push_back((time, code));
        }
        Ok(Self {
            presses: keys,
            shifted,
            pointer,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_escapes_and_waits_give_timed_codes() {
        let script: KeyScript = r"a\n{wait 20}{Up}{shift-f10}{wait 5}{ctrl-c}\x9d\{"
            .parse()
            .unwrap();
        let keys: Vec<_> = script
            .presses
            .iter()
            .map(|(time, code)| (time.as_millis(), *code))
            .collect();
        assert_eq!(
            keys,
            [
                (0, 97),
                (0, 13),
                (20, 128),
                (20, 0xBA),
                (25, 3),
                (25, 0x9D),
                (25, b'{')
            ]
        );
    }

    #[test]
    fn mistakes_are_errors() {
        for text in [
            "{",
            "{f13}",
            "{f0}",
            "{wait}",
            "{wait -1}",
            "{click}",
            "{click 1}",
            "{press -1,2}",
            "{drag 1,2,3}",
            "{release 1,2}",
            "{side-click 1,2}",
            "{wheel up}",
            r"\",
            r"\x4",
            r"\xé",
            r"\q",
            "é",
        ] {
            assert!(text.parse::<KeyScript>().is_err(), "{text}");
        }
    }
}
