//! From a command's name to what carries it out, and the caches of that.

use super::{Counter, Macro, Task};
use crate::library::{self, Builtin, Call, Reply};
use crate::value::Text;
use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};

/// The names that one command with a computed name remembers.
const INLINE_ENTRIES: usize = 4;

#[derive(Clone)]
pub enum Handler {
    Builtin(&'static Builtin),
    Host(Rc<HostCommand>),
    Macro(Rc<Macro>),
}

pub struct HostCommand {
    pub name: Text,
    #[allow(clippy::type_complexity)]
    pub run: Box<dyn Fn(&mut Task, &Call) -> Reply>,
}

impl Handler {
    pub fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Builtin(a), Self::Builtin(b)) => std::ptr::eq(*a, *b),
            (Self::Host(a), Self::Host(b)) => Rc::ptr_eq(a, b),
            (Self::Macro(a), Self::Macro(b)) => Rc::ptr_eq(a, b),
            _ => false,
        }
    }

    pub fn name(&self) -> &str {
        match self {
            Self::Builtin(builtin) => builtin.name,
            Self::Host(command) => &command.name,
            Self::Macro(callee) => &callee.name,
        }
    }
}

/// While this stays the same, so does the meaning of every name.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Stamp {
    pub environment: u64,
    pub generation: u64,
}

#[derive(Default)]
pub struct HandlerCache {
    stamp: Cell<Stamp>,
    builtin: Cell<Option<&'static Builtin>>,
    /// Weak, or a recursive macro would own itself.
    callee: RefCell<Weak<Macro>>,
}

/// The handlers of the names that a command has had lately.
#[derive(Default)]
pub struct InlineCache(RefCell<Vec<(Text, HandlerCache)>>);

impl Task<'_> {
    #[inline]
    pub fn stamp(&self) -> Stamp {
        Stamp {
            environment: self.frame.environment.identity,
            generation: self.world.generation.get(),
        }
    }

    pub fn look_up(&self, name: &str) -> Option<Handler> {
        self.world.count(Counter::HandlerLookups);
        library::directive(name)
            .map(Handler::Builtin)
            .or_else(|| self.frame.environment.handler(name))
    }

    #[inline]
    pub fn cached_handler(&self, name: &str, cache: &HandlerCache) -> Option<Handler> {
        if cache.stamp.get() == self.stamp() {
            let builtin = cache.builtin.get().map(Handler::Builtin);
            if let Some(handler) =
                builtin.or_else(|| cache.callee.borrow().upgrade().map(Handler::Macro))
            {
                self.world.count(Counter::HandlerHits);
                return Some(handler);
            }
        }
        self.refill(name, cache)
    }

    /// Whether the name still means the standard command.
    #[inline]
    pub fn means(&self, builtin: &'static Builtin, cache: &HandlerCache) -> bool {
        if cache.stamp.get() != self.stamp() {
            self.refill(builtin.name, cache);
        }
        cache
            .builtin
            .get()
            .is_some_and(|found| std::ptr::eq(found, builtin))
    }

    #[inline(never)]
    fn refill(&self, name: &str, cache: &HandlerCache) -> Option<Handler> {
        let handler = self.look_up(name);
        cache.stamp.set(self.stamp());
        cache
            .builtin
            .set(if let Some(Handler::Builtin(builtin)) = handler {
                Some(builtin)
            } else {
                None
            });
        cache
            .callee
            .replace(if let Some(Handler::Macro(callee)) = &handler {
                Rc::downgrade(callee)
            } else {
                Weak::new()
            });
        handler
    }

    pub fn inline_handler(&self, name: &Text, cache: &InlineCache) -> Option<Handler> {
        let mut entries = cache.0.borrow_mut();
        if let Some((_, entry)) = entries.iter().find(|(known, _)| known == name) {
            self.world.count(Counter::InlineHits);
            return self.cached_handler(name, entry);
        }
        entries.truncate(INLINE_ENTRIES - 1);
        entries.insert(0, (name.clone(), HandlerCache::default()));
        self.refill(name, &entries[0].1)
    }
}
