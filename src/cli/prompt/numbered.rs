//! Edits the program by numbered lines that are typed at the prompt.

use hotline_runtime::{Result, fault};

/// The highest line number that the board accepts.
const MAX_LINE_NUMBER: u32 = 65_000;

/// Splits a line into the number that it starts with and the rest.
fn split_number(line: &[u8]) -> Option<(u32, &[u8])> {
    let line = line.trim_ascii();
    let digit_count = line.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let (digits, rest) = line.split_at(digit_count);
    let number = str::from_utf8(digits).ok()?.parse().ok()?;
    Some((number, rest))
}

/// Returns whether the text after a number makes it part of an expression, as in `6 * 7`.
fn continues_expression(rest: &[u8]) -> bool {
    match rest.trim_ascii_start() {
        // `/*` and `*/` are the ends of a comment.
        [b'*' | b'/', second, ..] => !b"*/".contains(second),
        [first, ..] => b"+-^\\=<>.(".contains(first),
        [] => false,
    }
}

/// Returns the program with a typed line inserted in order, in place of any line with its number.
/// A number alone removes that line.
pub fn with_line(program: &[u8], typed: &[u8]) -> Result<Vec<u8>> {
    let (number, rest) = split_number(typed)
        .filter(|(number, _)| (1..=MAX_LINE_NUMBER).contains(number))
        .ok_or_else(|| fault(format!("A line number must be from 1 to {MAX_LINE_NUMBER}")))?;
    if continues_expression(rest) {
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
    if lines.get(at).and_then(number_of) == Some(number) {
        lines.remove(at);
    }
    if !rest.is_empty() {
        lines.splice(at..at, [typed, b"\n"]);
    }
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
