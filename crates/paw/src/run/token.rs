//! A token is a script's handle on a generator, a suspended macro or an iterator.

use super::{Coroutine, Frame, SharedState, Variable};
use crate::value::memory::{self, Charge};
use crate::value::{List, NumberRange, Value};
use hotline_host::SplitMix64;
use std::cell::RefCell;
use std::rc::{Rc, Weak};

/// The variable in which a generator finds its own token.
pub const OWN_TOKEN: &str = "#token";

pub struct Token {
    pub number: u64,
    pub state: RefCell<TokenState>,
    _charge: Charge,
}

pub enum TokenState {
    Over,
    Running,
    Generator(Coroutine),
    /// An iterator over a list, with the index of the next item.
    Items(List, usize),
    Range(NumberRange),
    Random(SplitMix64),
    /// A generator holds its own token weakly, so that it does not keep itself alive.
    Alias(Weak<Token>),
}

impl Token {
    pub fn new(shared: &SharedState, state: TokenState) -> Rc<Self> {
        Rc::new(Self {
            number: shared.next_number(),
            state: RefCell::new(state),
            _charge: Charge::new(size_of::<Frame>()),
        })
    }

    pub fn is_valid(&self) -> bool {
        !matches!(
            *self.state.borrow(),
            TokenState::Over | TokenState::Alias(_)
        )
    }

    /// Returns the token that an alias stands for, or else this token.
    pub fn original(self: &Rc<Self>) -> Rc<Self> {
        if let TokenState::Alias(alias) = &*self.state.borrow()
            && let Some(original) = alias.upgrade()
        {
            return original;
        }
        self.clone()
    }

    /// Sets the frame's `#token` to an alias of this token.
    pub fn bind_in(self: &Rc<Self>, shared: &SharedState, frame: &mut Frame) {
        let alias = Self::new(shared, TokenState::Alias(Rc::downgrade(self)));
        frame
            .variables
            .set(&Variable::new(OWN_TOKEN), Value::Token(alias));
    }
}

impl Drop for Token {
    fn drop(&mut self) {
        memory::release(self.state.replace(TokenState::Over));
    }
}
