//! Shows the board's characters from 128 up on a terminal that takes UTF-8.
//!
//! The same bytes may be meant either way: 196 and 191 are `─┐` on the board, and `Ŀ` in UTF-8. A
//! character that the program's source has in UTF-8 is always taken as that. Any other is taken as
//! UTF-8 if all that is printed with it is valid too, and it does not look like a piece of a box.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::mem;

/// The nearest character of one column to each of the board's, in rows of sixteen from 128.
const LOOK_ALIKES: &str = "□☑☒⊡⊟!?☻☺♦♣♠♥◙•♪\
    ↕↔↑↓→←⏻☼♙▯○●♫¶↯★\
    ‖▶■⌕€⌂⊔Ω▭⚠⚒#⚷▤▥▚\
    ░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
    └┴┬├─┼╞╟╚╔╩╦╠═╬╧\
    ╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀\
    αβΓπΣσµτΦΘΩδ∞øε∩\
    ≡±≥≤½¼÷≈°∙·√ⁿ²■☼";

#[derive(Default)]
pub(super) struct Translator {
    /// The characters beyond ASCII that the source has in UTF-8.
    written: BTreeSet<char>,
    /// The start of one of those, from a program that prints its text a byte at a time.
    unfinished: Vec<u8>,
}

impl Translator {
    pub fn learn(&mut self, line: &[u8]) {
        if let Ok(text) = str::from_utf8(line) {
            self.written
                .extend(text.chars().filter(|it| !it.is_ascii()));
        }
    }

    pub fn translate<'a>(&mut self, bytes: &'a [u8]) -> Cow<'a, [u8]> {
        if self.unfinished.is_empty() && bytes.is_ascii() {
            return bytes.into();
        }
        let mut all = mem::take(&mut self.unfinished);
        all.extend_from_slice(bytes);
        if let Some(last) = all.utf8_chunks().last()
            && self.starts_written(last.invalid())
        {
            self.unfinished = all.split_off(all.len() - last.invalid().len());
        }
        if str::from_utf8(&all).is_ok_and(reads_as_text) {
            return all.into();
        }
        let mut shown = String::new();
        for chunk in all.utf8_chunks() {
            for character in chunk.valid().chars() {
                if character.is_ascii() || self.written.contains(&character) {
                    shown.push(character);
                } else {
                    shown.extend(character.to_string().bytes().filter_map(look_alike));
                }
            }
            shown.extend(chunk.invalid().iter().copied().filter_map(look_alike));
        }
        shown.into_bytes().into()
    }

    fn starts_written(&self, start: &[u8]) -> bool {
        let has_start = |character: &char| character.to_string().as_bytes().starts_with(start);
        !start.is_empty() && self.written.iter().any(has_start)
    }
}

fn look_alike(code: u8) -> Option<char> {
    LOOK_ALIKES.chars().nth(code.checked_sub(128)?.into())
}

/// Whether valid UTF-8 has a character that is more likely a letter than two pieces of a box.
fn reads_as_text(text: &str) -> bool {
    let mut follows_letter = false;
    for character in text.chars() {
        let is_text = match *character.encode_utf8(&mut [0; 4]).as_bytes() {
            [_] => false,
            // These start Latin-1, Greek and Cyrillic, which are far commoner than those pieces.
            [0xC2 | 0xC3 | 0xCE..=0xD1, _] => true,
            [_, 176..=191] => follows_letter,
            _ => true,
        };
        if is_text {
            return true;
        }
        follows_letter = character.is_ascii_alphabetic();
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(source: &str, writes: &[&[u8]]) -> String {
        let mut translator = Translator::default();
        translator.learn(source.as_bytes());
        let bytes = writes
            .iter()
            .flat_map(|bytes| translator.translate(bytes).into_owned());
        String::from_utf8(bytes.collect()).unwrap()
    }

    #[test]
    fn every_code_has_a_look_alike() {
        assert_eq!(LOOK_ALIKES.chars().count(), 128);
        assert_eq!(
            shown("", &[&[140, b' ', 146, b' ', 227, b' ', 255]]),
            "♥ ↑ π ☼"
        );
    }

    #[test]
    fn boxes_are_not_taken_for_letters() {
        assert_eq!(shown("", &[&[218, 196, 196, 191]]), "┌──┐");
        assert_eq!(shown("", &[&[201, 187], &[205], &[188]]), "╔╗═╝");
    }

    #[test]
    fn utf8_stays_as_it_is() {
        for text in ["grün 20°", "на", "może", "─┐ 🙂"] {
            assert_eq!(shown("", &[text.as_bytes()]), text);
        }
        assert_eq!(shown("ż", &[&[179, 0xC5, 0xBC, 179]]), "│ż│");
        assert_eq!(shown("€", &[&[0xE2], &[0x82], &[0xAC]]), "€");
    }
}
