//! Suggests the name that a mistyped one was meant to be.

use super::Checker;

impl Checker<'_> {
    /// A line of help that names a candidate one slip of the fingers away from `word`.
    pub(super) fn suggestion<T: AsRef<str>>(
        &mut self,
        word: &str,
        candidates: impl IntoIterator<Item = T>,
    ) -> Option<String> {
        self.suggestions_left = self.suggestions_left.checked_sub(1)?;
        let near = candidates
            .into_iter()
            .find(|candidate| differ_by_one_slip(word, candidate.as_ref()))?;
        Some(format!("did you mean {}?", near.as_ref()))
    }
}

/// One character added, dropped or changed, or two swapped. Very short words are all that close.
fn differ_by_one_slip(typed: &str, meant: &str) -> bool {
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
    let swapped = matches!((typed, meant), ([a, b, ..], [c, d, ..]) if [*a, *b].eq_ignore_ascii_case(&[*d, *c]));
    [(1, 0), (0, 1), (1, 1)].into_iter().any(rests_agree) || swapped && rests_agree((2, 2))
}
