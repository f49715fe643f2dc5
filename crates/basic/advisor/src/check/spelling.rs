//! Suggests the name that a mistyped one was meant to be.

use super::Checker;

impl Checker<'_> {
    /// Returns a line of help that names a candidate which is one typo away from `word`.
    pub(super) fn suggestion<T: AsRef<str>>(
        &mut self,
        word: &str,
        candidates: impl IntoIterator<Item = T>,
    ) -> Option<String> {
        self.suggestions_left = self.suggestions_left.checked_sub(1)?;
        let near = candidates
            .into_iter()
            .find(|candidate| differ_by_one_typo(word, candidate.as_ref()))?;
        Some(format!("did you mean {}?", near.as_ref()))
    }
}

/// Whether the words differ by one character that is added, dropped or changed, or by two that are
/// swapped. Very short words never count, since they are all that close.
fn differ_by_one_typo(typed: &str, meant: &str) -> bool {
    if typed.len().max(meant.len()) < 4 {
        return false;
    }
    let same = typed
        .bytes()
        .zip(meant.bytes())
        .take_while(|(a, b)| a.eq_ignore_ascii_case(b))
        .count();
    let typed = &typed.as_bytes()[same..];
    let meant = &meant.as_bytes()[same..];
    let rests_agree = |(a, b): (usize, usize)| {
        typed
            .get(a..)
            .zip(meant.get(b..))
            .is_some_and(|(typed, meant)| typed.eq_ignore_ascii_case(meant))
    };
    let swapped = match (typed, meant) {
        ([a, b, ..], [c, d, ..]) => a.eq_ignore_ascii_case(d) && b.eq_ignore_ascii_case(c),
        _ => false,
    };
    // Each pair is the number of characters to skip in what was typed, and in what was meant.
    [(1, 0), (0, 1), (1, 1)].into_iter().any(rests_agree) || swapped && rests_agree((2, 2))
}
