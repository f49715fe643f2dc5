//! Text in parentheses or braces, which can be run as code or read as data.

use super::Term;
use super::{MappedText, ParseError, Parser, Position, Script, scan};
use crate::native::Hotness;
use crate::value::memory::{self, Charge};
use crate::value::{List, Named, Value};
use std::cell::{Cell, OnceCell};
use std::rc::Rc;

pub struct Block {
    pub text: MappedText,
    /// This is set if the `block` command made it. `$N` passes such a block as a value, where it
    /// would paste another block's text.
    pub sealed: bool,
    /// This is set for a loop's block in which `$N` has not been substituted, and is read as the
    /// loop runs.
    pub open: Cell<bool>,
    pub hotness: Hotness,
    script: OnceCell<Result<Rc<Script>, ParseError>>,
    _charge: Charge,
}

impl Block {
    pub fn new(text: MappedText) -> Rc<Self> {
        Self::make(text, false)
    }

    /// Makes a block of text that the script computed, and that so has no position in a file.
    pub fn of_text(text: &str, sealed: bool) -> Rc<Self> {
        Self::make(MappedText::new(text, Position::UNKNOWN), sealed)
    }

    fn make(text: MappedText, sealed: bool) -> Rc<Self> {
        let _charge = Charge::new(text.len() + size_of::<Self>());
        Rc::new(Self {
            text,
            sealed,
            open: Cell::new(false),
            hotness: Hotness::default(),
            script: OnceCell::new(),
            _charge,
        })
    }

    pub fn is_parsed(&self) -> bool {
        self.script.get().is_some()
    }

    /// Returns the block's commands, which are parsed on first use.
    #[inline]
    pub fn script(&self) -> &Result<Rc<Script>, ParseError> {
        self.script.get_or_init(|| Script::parse(&self.text))
    }

    /// Reads the block's text as arguments, and evaluates nothing in it.
    pub fn as_data(&self) -> List {
        let arguments = Parser::for_data(&self.text).arguments(0..self.text.len());
        let named: Named = arguments
            .named
            .iter()
            .map(|(key, value)| (key.as_data().to_text(), value.as_data()))
            .collect();
        let items: Vec<Value> = arguments.positional.iter().map(Term::as_data).collect();
        List::new(items, named)
    }

    /// Whether it has an operator, and so is not meant as data.
    pub fn looks_like_code(&self) -> bool {
        scan::outermost(self.text.bytes(), 0).any(|(_, byte)| b";&|!".contains(&byte))
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        if let Some(script) = self.script.take() {
            memory::release(script);
        }
    }
}
