//! Changes a program by whole words and lines, which a parser accepts far more often than changed
//! bytes.

use crate::Target;
use crate::calls::CallGenerator;
use crate::sandbox::LIBRARY;

const EXTREMES: &str =
    "0|-1|255|256|32767|65536|2147483648|9223372036854775807|-9223372036854775808|1e308|0.5|\"\"";

pub struct Mutator {
    /// The lines of the target's seeds, which mutations copy from.
    lines: Vec<Vec<u8>>,
    calls_builtins: bool,
}

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|&byte| byte == b'\n')
}

fn words(line: &[u8]) -> Vec<&[u8]> {
    let is_in_word = |byte: &u8| byte.is_ascii_alphanumeric() || b"_.$%!".contains(byte);
    line.chunk_by(|a, b| is_in_word(a) && is_in_word(b))
        .collect()
}

impl Mutator {
    pub fn new(target: &Target) -> Self {
        let lines = target
            .seeds()
            .iter()
            .flat_map(|seed| lines(seed).map(Vec::from))
            .collect();
        Self {
            lines,
            calls_builtins: target.takes_mmbasic(),
        }
    }

    pub fn mutate(&self, text: &[u8], seed: u64) -> Vec<u8> {
        let mut generator = CallGenerator::new(seed);
        let mut all = lines(text).map(Vec::from).collect::<Vec<_>>();
        let at = generator.below(all.len());
        let donors = if generator.chance(50) {
            &all
        } else {
            &self.lines
        };
        let donor = donors[generator.below(donors.len())].clone();
        match generator.below(10) {
            0 => drop(all.remove(at)),
            1 | 2 => all.insert(at, donor),
            3 => {
                let other = generator.below(all.len());
                all.swap(at, other);
            }
            4 | 5 if self.calls_builtins => all.insert(at + 1, any_call(&mut generator).into()),
            _ => all[at] = with_another_word(&all[at], &donor, &mut generator),
        }
        all.join(&b'\n')
    }
}

fn any_call(generator: &mut CallGenerator) -> String {
    generator.extreme_percent = generator.one_of([0, 30, 100]);
    LIBRARY.with(|library| {
        let builtin = generator.one_of(library.visible());
        format!("On Error Skip : {}", generator.statement(builtin))
    })
}

fn with_another_word(line: &[u8], donor: &[u8], generator: &mut CallGenerator) -> Vec<u8> {
    let donated = words(donor);
    let mut words = words(line);
    if words.is_empty() {
        return donor.into();
    }
    let at = generator.below(words.len());
    let is_alike =
        |other: &&[u8]| other[0].is_ascii_alphanumeric() == words[at][0].is_ascii_alphanumeric();
    let alike: Vec<_> = donated.into_iter().filter(is_alike).collect();
    words[at] = if alike.is_empty() || words[at][0].is_ascii_digit() && generator.chance(60) {
        generator.one_of(EXTREMES.split('|')).as_bytes()
    } else {
        generator.one_of(alike)
    };
    words.concat()
}
