//! Shortens a program's text, as a board does to fit a large one into its memory.

use crate::programs::lines_of;

/// What the text is for. The board shortens a little differently for each.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// The space after a comma goes too.
    Program,
    /// Lines that start with REM go too.
    Library,
}

/// Returns the text without its `'` comments, blank lines and spare spaces. Each line of the text
/// and of the result ends with `\n`.
pub fn crunched(text: &[u8], purpose: Purpose) -> Vec<u8> {
    let mut result = Vec::with_capacity(text.len());
    let mut is_continuation = false;
    for line in lines_of(text) {
        let code = crunched_line(line, purpose);
        let is_continued = line.ends_with(b"_");
        let marks_comment = line.windows(2).any(|pair| pair == b"/*" || pair == b"*/");
        let is_dropped = code.is_empty() || (purpose == Purpose::Library && is_remark(&code));
        // In these a quote or an apostrophe may not mean what it does in a plain line, and an
        // underscore that came to end its line would join the next one to it.
        if is_continuation || is_continued || marks_comment || code.ends_with(b"_") {
            result.extend([line, b"\n"].concat());
        } else if !is_dropped {
            result.extend(code);
            result.push(b'\n');
        }
        is_continuation = is_continued;
    }
    result
}

fn crunched_line(line: &[u8], purpose: Purpose) -> Vec<u8> {
    let mut kept = Vec::new();
    let mut is_quoted = false;
    for &byte in line {
        is_quoted ^= byte == b'"';
        match byte {
            _ if is_quoted => kept.push(byte),
            b'\'' => break,
            b' ' | b'\t' => match kept.last() {
                None | Some(b' ') => {}
                Some(b',') if purpose == Purpose::Program => {}
                Some(_) => kept.push(b' '),
            },
            _ => kept.push(byte),
        }
    }
    if !is_quoted {
        kept.pop_if(|last| *last == b' ');
    }
    kept
}

fn is_remark(code: &[u8]) -> bool {
    let first_word = code.split(|&byte| byte == b' ').next();
    first_word.is_some_and(|word| word.eq_ignore_ascii_case(b"REM"))
}

#[cfg(test)]
mod tests {
    use super::{Purpose, crunched};

    #[test]
    fn only_what_is_outside_strings_goes() {
        let text = b"' title\n\n  Print  \"it's,  so\",   1 ' why\n\tEnd\n";
        let expected = b"Print \"it's,  so\",1\nEnd\n";
        assert_eq!(crunched(text, Purpose::Program), expected);
    }

    #[test]
    fn a_library_loses_its_remarks_and_keeps_its_line_numbers() {
        let text = b"  Rem a\n  Swap  x,\t y\n10 ' b\nremote = 2\n";
        let expected = b"Swap x, y\n10\nremote = 2\n";
        assert_eq!(crunched(text, Purpose::Library), expected);
    }

    #[test]
    fn block_comments_and_continued_lines_stay() {
        let text = b"/* it's */\nPrint \"a  _\n  b's\"\nx = y_ ' c\n";
        assert_eq!(crunched(text, Purpose::Program), text);
    }
}
