//! Finds the handler of a command's name, and caches it.

use super::{Counter, Macro, Task};
use crate::library::{self, Builtin, Call, Reply};
use crate::value::Text;
use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};

/// The number of names that a command with a computed name remembers.
const MAX_INLINE_ENTRIES: usize = 4;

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

/// While this version stays the same, so does the meaning of every name.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct EnvironmentVersion {
    pub environment: u64,
    pub generation: u64,
}

/// The handler that one name had when it was last looked up.
#[derive(Default)]
pub struct HandlerCache {
    version: Cell<EnvironmentVersion>,
    builtin: Cell<Option<&'static Builtin>>,
    /// The reference is weak, or a recursive macro would own itself.
    callee: RefCell<Weak<Macro>>,
}

/// The handlers of the names that a command has had lately.
#[derive(Default)]
pub struct InlineCache(RefCell<Vec<(Text, HandlerCache)>>);

impl Task<'_> {
    #[inline]
    pub fn version(&self) -> EnvironmentVersion {
        EnvironmentVersion {
            environment: self.frame.environment.identity,
            generation: self.shared.generation.get(),
        }
    }

    pub fn look_up(&self, name: &str) -> Option<Handler> {
        self.shared.count(Counter::HandlerLookups);
        library::directive(name)
            .map(Handler::Builtin)
            .or_else(|| self.frame.environment.handler(name))
    }

    #[inline]
    pub fn cached_handler(&self, name: &str, cache: &HandlerCache) -> Option<Handler> {
        if cache.version.get() == self.version() {
            let cached = match cache.builtin.get() {
                Some(builtin) => Some(Handler::Builtin(builtin)),
                None => cache.callee.borrow().upgrade().map(Handler::Macro),
            };
            if let Some(handler) = cached {
                self.shared.count(Counter::HandlerHits);
                return Some(handler);
            }
        }
        self.refill(name, cache)
    }

    /// Whether the name still means the standard command.
    #[inline]
    pub fn resolves_to(&self, builtin: &'static Builtin, cache: &HandlerCache) -> bool {
        if cache.version.get() != self.version() {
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
        cache.version.set(self.version());
        let (builtin, callee) = match &handler {
            Some(Handler::Builtin(builtin)) => (Some(*builtin), Weak::new()),
            Some(Handler::Macro(callee)) => (None, Rc::downgrade(callee)),
            Some(Handler::Host(_)) | None => (None, Weak::new()),
        };
        cache.builtin.set(builtin);
        cache.callee.replace(callee);
        handler
    }

    pub fn inline_handler(&self, name: &Text, cache: &InlineCache) -> Option<Handler> {
        let mut entries = cache.0.borrow_mut();
        if let Some((_, entry)) = entries.iter().find(|(known, _)| known == name) {
            self.shared.count(Counter::InlineHits);
            return self.cached_handler(name, entry);
        }
        entries.truncate(MAX_INLINE_ENTRIES - 1);
        entries.insert(0, (name.clone(), HandlerCache::default()));
        self.refill(name, &entries[0].1)
    }
}
