//! Interns the names of variables, labels, routines and members.

use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

/// A name without its case or type suffix. Names are numbered from 0 with no gaps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name(pub u32);

/// The table of interned names. It grows through a shared reference, because EVAL and EXECUTE meet
/// new names while the program runs.
#[derive(Clone, Debug, Default)]
pub struct Names {
    numbers: RefCell<FxHashMap<Rc<str>, Name>>,
    texts: RefCell<Vec<Rc<str>>>,
}

impl Names {
    pub fn intern(&self, text: &str) -> Name {
        if let Some(name) = self.find(text) {
            return name;
        }
        let text: Rc<str> = text.to_ascii_uppercase().into();
        let mut texts = self.texts.borrow_mut();
        let name = Name(texts.len() as u32);
        texts.push(text.clone());
        self.numbers.borrow_mut().insert(text, name);
        name
    }

    pub fn find(&self, text: &str) -> Option<Name> {
        with_upper_case(text, |text| self.numbers.borrow().get(text).copied())
    }

    pub fn count(&self) -> usize {
        self.texts.borrow().len()
    }

    /// Returns every name that has been interned so far.
    pub fn all(&self) -> impl Iterator<Item = Name> + use<> {
        (0..self.texts.borrow().len() as u32).map(Name)
    }

    /// Returns the name in upper case.
    pub fn text(&self, name: Name) -> Rc<str> {
        self.texts.borrow()[name.0 as usize].clone()
    }
}

/// Calls `action` with `text` in upper case. It allocates nothing for a name of ordinary length.
pub(crate) fn with_upper_case<T>(text: &str, action: impl FnOnce(&str) -> T) -> T {
    let mut buffer = [0; 40];
    let Some(capitals) = buffer.get_mut(..text.len()) else {
        return action(&text.to_ascii_uppercase());
    };
    capitals.copy_from_slice(text.as_bytes());
    capitals.make_ascii_uppercase();
    action(str::from_utf8(capitals).unwrap_or(text))
}
