//! Interns the names of variables, labels, routines and members.

use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

/// A name without its case or type suffix. Names are numbered from 0 with no gaps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name(pub u32);

/// Grows through a shared reference, because EVAL and EXECUTE meet new names while the program runs.
#[derive(Clone, Debug, Default)]
pub struct Names {
    numbers: RefCell<FxHashMap<Rc<str>, Name>>,
    texts: RefCell<Vec<Rc<str>>>,
}

impl Names {
    pub fn intern(&self, text: &str) -> Name {
        self.find(text).unwrap_or_else(|| {
            let text: Rc<str> = text.to_ascii_uppercase().into();
            let mut texts = self.texts.borrow_mut();
            let name = Name(texts.len() as u32);
            texts.push(text.clone());
            self.numbers.borrow_mut().insert(text, name);
            name
        })
    }

    pub fn find(&self, text: &str) -> Option<Name> {
        in_capitals(text, |text| self.numbers.borrow().get(text).copied())
    }

    pub fn count(&self) -> usize {
        self.texts.borrow().len()
    }

    /// Every name so far.
    pub fn all(&self) -> impl Iterator<Item = Name> + use<> {
        (0..self.texts.borrow().len() as u32).map(Name)
    }

    /// The name in capitals.
    pub fn text(&self, name: Name) -> Rc<str> {
        self.texts.borrow()[name.0 as usize].clone()
    }
}

/// Calls `action` with `text` in capitals, allocating nothing for a name of ordinary length.
pub(crate) fn in_capitals<T>(text: &str, action: impl FnOnce(&str) -> T) -> T {
    let mut buffer = [0; 40];
    let Some(capitals) = buffer.get_mut(..text.len()) else {
        return action(&text.to_ascii_uppercase());
    };
    capitals.copy_from_slice(text.as_bytes());
    capitals.make_ascii_uppercase();
    action(str::from_utf8(capitals).unwrap_or(text))
}
