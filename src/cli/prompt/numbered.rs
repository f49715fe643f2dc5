//! Changing the program by typing numbered lines.

use hotline_runtime::{Result, fault};

/// The board's.
const HIGHEST_NUMBER: u32 = 65_000;

/// The number that a line starts with, and the rest of it.
fn split_number(line: &[u8]) -> Option<(u32, &[u8])> {
    let line = line.trim_ascii();
    let (digits, rest) =
        line.split_at(line.iter().take_while(|byte| byte.is_ascii_digit()).count());
    Some((str::from_utf8(digits).ok()?.parse().ok()?, rest))
}

/// The program with a line put in its place, or with that line removed if the number stands alone.
pub fn with_line(program: &[u8], typed: &[u8]) -> Result<Vec<u8>> {
    let (number, rest) = split_number(typed)
        .filter(|(number, _)| (1..=HIGHEST_NUMBER).contains(number))
        .ok_or_else(|| fault(format!("A line number must be from 1 to {HIGHEST_NUMBER}")))?;
    if rest
        .trim_ascii_start()
        .first()
        .is_some_and(|byte| b"+-^\\=<>.(".contains(byte))
        || matches!(rest.trim_ascii_start(), [b'*' | b'/', second, ..] if !b"*/".contains(second))
    {
        return Err(fault(
            "A number at the start is a line number; to see a value, put PRINT or ? before it",
        ));
    }
    let number_of = |line: &&[u8]| split_number(line).map(|(number, _)| number);
    let mut lines: Vec<&[u8]> = program.split_inclusive(|&byte| byte == b'\n').collect();
    let at = lines
        .iter()
        .position(|line| number_of(line) >= Some(number))
        .unwrap_or(lines.len());
    let replaced = usize::from(lines.get(at).and_then(number_of) == Some(number));
    lines.splice(
        at..at + replaced,
        if rest.is_empty() {
            vec![]
        } else {
            vec![typed, b"\n"]
        },
    );
    Ok(lines.concat())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_are_inserted_replaced_and_removed_by_number() {
        let typed = ["20 b", "100 d", "10 a", "30 c", "20 B", "30", "40"];
        let program = typed.iter().fold(b"' top\n".to_vec(), |text, line| {
            with_line(&text, line.as_bytes()).unwrap()
        });
        assert_eq!(program, b"' top\n10 a\n20 B\n100 d\n");
        for mistake in ["0 a", "99999999999 a", "1+2", "6 * 7", "1.5"] {
            assert!(with_line(b"", mistake.as_bytes()).is_err(), "{mistake}");
        }
    }
}
