//! Shortens a program's text, as a board does to fit a large one into its memory.

/// Returns the text without its `'` comments, blank lines and spare spaces. Each line of the text
/// and of the result ends with `\n`.
pub fn crunched(text: &[u8]) -> Vec<u8> {
    let mut result = Vec::with_capacity(text.len());
    for line in text.split(|&byte| byte == b'\n') {
        let line = crunched_line(line);
        if !line.is_empty() {
            result.extend(line);
            result.push(b'\n');
        }
    }
    result
}

fn crunched_line(line: &[u8]) -> Vec<u8> {
    let mut kept = Vec::new();
    let mut is_quoted = false;
    for &byte in line {
        is_quoted ^= byte == b'"';
        match byte {
            _ if is_quoted => kept.push(byte),
            b'\'' => break,
            b' ' | b'\t' if matches!(kept.last(), None | Some(b' ' | b',')) => {}
            b'\t' => kept.push(b' '),
            _ => kept.push(byte),
        }
    }
    if !is_quoted {
        kept.pop_if(|last| *last == b' ');
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::crunched;

    #[test]
    fn only_what_is_outside_strings_goes() {
        let text = b"' title\n\n  Print  \"it's,  so\",   1 ' why\n\tEnd\n";
        assert_eq!(crunched(text), b"Print \"it's,  so\",1\nEnd\n");
    }
}
