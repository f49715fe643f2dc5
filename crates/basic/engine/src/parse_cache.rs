//! Remembers what the texts given to EVAL, EXECUTE and CALL stand for, and which of them are hot.
//!
//! A text is kept under the place in the program that used it. Compiled code for that place tests
//! for its hot texts, and has each of them compiled as if it had been written there.

use hotline_syntax::{CallText, Expression, Span, Statement};
use rustc_hash::FxHashMap;
use std::cell::Cell;
use std::rc::Rc;

/// When a cache holds this many texts, it drops all that are not hot.
const MAX_TEXTS: usize = 4096;
/// A hot text is never dropped, because compiled code refers to the nodes of its tree.
const MAX_HOT_TEXTS: usize = MAX_TEXTS / 2;
/// Each hot text of a place is compiled into the code for that place.
const MAX_HOT_TREES_OF_A_PLACE: usize = 64;
const MAX_HOT_NAMES_OF_A_PLACE: usize = 256;
const USES_BEFORE_HOT: u32 = 4;

pub(crate) struct ParseCaches {
    pub expressions: ParseCache<Expression>,
    pub statements: ParseCache<Vec<Statement>>,
    pub routines: ParseCache<CallText>,
}

impl ParseCaches {
    /// With `is_eager`, a text is hot from its first use.
    pub fn new(is_eager: bool) -> Self {
        let threshold = if is_eager { 1 } else { USES_BEFORE_HOT };
        Self {
            expressions: ParseCache::new(threshold, MAX_HOT_TREES_OF_A_PLACE),
            statements: ParseCache::new(threshold, MAX_HOT_TREES_OF_A_PLACE),
            routines: ParseCache::new(threshold, MAX_HOT_NAMES_OF_A_PLACE),
        }
    }

    /// How many texts are hot. Code that was compiled when there were fewer may lack some.
    pub fn hot_count(&self) -> usize {
        self.expressions.hot_count + self.statements.hot_count + self.routines.hot_count
    }
}

pub(crate) struct Parsed<T> {
    pub text: Box<[u8]>,
    /// What the text was parsed into.
    pub meaning: T,
    /// Whether the text has an EVAL or an EXECUTE of its own. Such a text never becomes hot.
    pub nests: bool,
    uses: Cell<u32>,
}

pub(crate) struct ParseCache<T> {
    places: FxHashMap<Span, Texts<T>>,
    count: usize,
    hot_count: usize,
    hot_threshold: u32,
    max_hot_of_a_place: usize,
}

struct Texts<T> {
    all: FxHashMap<Box<[u8]>, Rc<Parsed<T>>>,
    hot: Vec<Rc<Parsed<T>>>,
}

impl<T> ParseCache<T> {
    fn new(hot_threshold: u32, max_hot_of_a_place: usize) -> Self {
        Self {
            places: FxHashMap::default(),
            count: 0,
            hot_count: 0,
            hot_threshold,
            max_hot_of_a_place,
        }
    }

    /// Finds a text, and counts this use of it.
    pub fn get(&mut self, place: Span, text: &[u8]) -> Option<Rc<Parsed<T>>> {
        let texts = self.places.get_mut(&place)?;
        let parsed = texts.all.get(text)?.clone();
        let uses = parsed.uses.get();
        parsed.uses.set(uses.saturating_add(1));
        let has_room = self.hot_count < MAX_HOT_TEXTS && texts.hot.len() < self.max_hot_of_a_place;
        if uses == self.hot_threshold - 1 && has_room && !parsed.nests {
            texts.hot.push(parsed.clone());
            self.hot_count += 1;
        }
        Some(parsed)
    }

    /// Adds a text that [`Self::get`] did not find, and counts this use of it.
    pub fn insert(&mut self, place: Span, text: &[u8], meaning: T, nests: bool) -> Rc<Parsed<T>> {
        if self.count == MAX_TEXTS {
            self.drop_cold_texts();
        }
        let parsed = Rc::new(Parsed {
            text: text.into(),
            meaning,
            nests,
            uses: Cell::new(0),
        });
        let texts = self.places.entry(place).or_insert_with(|| Texts {
            all: FxHashMap::default(),
            hot: Vec::new(),
        });
        texts.all.insert(text.into(), parsed.clone());
        self.count += 1;
        self.get(place, text).unwrap_or(parsed)
    }

    pub fn hot(&self, place: Span) -> Vec<Rc<Parsed<T>>> {
        self.places
            .get(&place)
            .map_or(Vec::new(), |texts| texts.hot.clone())
    }

    fn drop_cold_texts(&mut self) {
        self.places.retain(|_, texts| {
            texts.all = texts
                .hot
                .iter()
                .map(|parsed| (parsed.text.clone(), parsed.clone()))
                .collect();
            !texts.hot.is_empty()
        });
        self.count = self.hot_count;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cache_is_bounded_and_keeps_its_hot_texts() {
        let place = Span::default();
        let mut cache = ParseCache::new(2, 3);
        for number in 0..5_u8 {
            cache.insert(place, &[number], number, false);
            cache.get(place, &[number]);
        }
        for number in 0..3 * MAX_TEXTS {
            cache.insert(place, &number.to_le_bytes(), 9, false);
            assert!(cache.places[&place].all.len() <= MAX_TEXTS);
        }
        let hot = cache.hot(place);
        assert_eq!(
            hot.iter().map(|parsed| parsed.meaning).collect::<Vec<_>>(),
            [0, 1, 2]
        );
        assert!(Rc::ptr_eq(&cache.get(place, &[2]).unwrap(), &hot[2]));
        assert!(cache.get(place, &[3]).is_none());
    }
}
