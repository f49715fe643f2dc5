//! The commands, macros, objects and modules that a script can see.

use super::variables::fresh_identity;
use super::{Filters, Handler, Macro, Task};
use crate::value::{Text, Value};
use rustc_hash::FxHashMap;
use std::cell::{OnceCell, Ref, RefCell, RefMut};
use std::collections::BTreeMap;
use std::mem;
use std::rc::Rc;

#[derive(Clone)]
pub enum Item {
    Handler(Handler),
    Object(Value),
}

pub type Module = BTreeMap<Text, Item>;
pub type Library = BTreeMap<Text, Rc<Module>>;

/// A table that its holder copies before its first change, and changes in place after that. So a
/// macro sees what is defined after it, unless it was defined before its scope first changed the
/// table.
#[derive(Clone, Default)]
pub struct CopyOnWrite<T> {
    table: Rc<RefCell<T>>,
    owned: bool,
}

impl<T: Clone> CopyOnWrite<T> {
    #[inline]
    pub fn borrow(&self) -> Ref<'_, T> {
        self.table.borrow()
    }

    pub fn edit(&mut self) -> RefMut<'_, T> {
        if !self.owned {
            let copy = self.table.borrow().clone();
            *self = Self {
                table: Rc::new(RefCell::new(copy)),
                owned: true,
            };
        }
        self.table.borrow_mut()
    }

    /// Changes the table for everything that shares it.
    pub fn edit_for_all(&self) -> RefMut<'_, T> {
        self.table.borrow_mut()
    }

    fn share(&self) -> Self {
        Self {
            table: self.table.clone(),
            owned: false,
        }
    }
}

#[derive(Clone, Default)]
pub struct Environment {
    /// This number is renewed at each change, so that caches can tell that they are stale.
    pub identity: u64,
    pub commands: CopyOnWrite<FxHashMap<Text, Handler>>,
    pub macros: CopyOnWrite<FxHashMap<Text, Rc<Macro>>>,
    pub objects: CopyOnWrite<FxHashMap<Text, Value>>,
    /// The modules that `LIBRARY "allow"` can bring back.
    pub inherited: CopyOnWrite<Library>,
    /// The modules that `IMPORT` and inner scopes see.
    pub visible: CopyOnWrite<Library>,
    pub filters: CopyOnWrite<Filters>,
    /// The module in which `EXPORT` puts items.
    pub module_name: Option<Text>,
    pub exports: Library,
    inner: OnceCell<Rc<Environment>>,
}

impl Environment {
    /// The module of a macro's exports.
    pub const EXPORTS: &str = "exports";

    /// Returns the environment that a scope inside this one starts with.
    pub fn inner(&self) -> Self {
        Self {
            identity: fresh_identity(),
            commands: self.commands.share(),
            macros: self.macros.share(),
            objects: self.objects.share(),
            inherited: self.visible.share(),
            visible: self.visible.share(),
            filters: self.filters.share(),
            module_name: Some(Self::EXPORTS.into()),
            exports: Library::new(),
            inner: OnceCell::new(),
        }
    }

    /// Finds a macro, or else a command. `module::name` looks in the visible library, and
    /// `::module::name` in the inherited one.
    pub fn handler(&self, name: &str) -> Option<Handler> {
        if let Some(callee) = self.macros.borrow().get(name) {
            return Some(Handler::Macro(callee.clone()));
        }
        if let Some(command) = self.commands.borrow().get(name) {
            return Some(command.clone());
        }
        let (library, module, item) = self.scoped(name)?;
        match library.borrow().get(module)?.get(item)? {
            Item::Handler(handler) => Some(handler.clone()),
            Item::Object(_) => None,
        }
    }

    /// Splits `module::item` into the library to search, the module and the item.
    fn scoped<'a>(&self, name: &'a str) -> Option<(&CopyOnWrite<Library>, &'a str, &'a str)> {
        let (library, path) = match name.strip_prefix("::") {
            Some(path) => (&self.inherited, path),
            None => (&self.visible, name),
        };
        let (module, item) = path.split_once("::")?;
        Some((library, module, item))
    }

    /// Returns the module in a name such as `module::item`, if there is no such module.
    pub fn missing_module<'a>(&self, name: &'a str) -> Option<&'a str> {
        let (library, module, _) = self.scoped(name)?;
        let exists = library.borrow().contains_key(module);
        (!exists).then_some(module)
    }

    pub fn import(&mut self, name: Text, item: Item) {
        match item {
            Item::Handler(Handler::Macro(callee)) => drop(self.macros.edit().insert(name, callee)),
            Item::Handler(handler) => drop(self.commands.edit().insert(name, handler)),
            Item::Object(object) => drop(self.objects.edit().insert(name, object)),
        }
    }

    /// Adds to a module of both libraries.
    pub fn publish(&mut self, name: &Text, items: &Module) {
        for library in [&mut self.inherited, &mut self.visible] {
            Rc::make_mut(library.edit().entry(name.clone()).or_default()).extend(items.clone());
        }
    }

    /// Frees the macros that a finished call defined. They and their table form a reference cycle,
    /// so the references are counted here: if every one is part of the cycle, no macro has escaped.
    pub fn release(mut self) {
        self.inner.take();
        if !self.macros.owned {
            return;
        }
        // These are the environments that the macros captured, by identity.
        let mut holders: FxHashMap<u64, References> = FxHashMap::default();
        for callee in self.macros.borrow().values() {
            let Some(definition) = callee.definition.get() else {
                continue;
            };
            let captured = &definition.environment;
            if Rc::ptr_eq(&captured.macros.table, &self.macros.table) {
                if Rc::strong_count(callee) > 1 {
                    return;
                }
                let references = holders.entry(captured.identity).or_insert(References {
                    total: Rc::strong_count(captured),
                    from_macros: 0,
                });
                references.from_macros += 1;
            }
        }
        let is_internal = |references: &References| references.total == references.from_macros;
        if Rc::strong_count(&self.macros.table) == holders.len() + 1
            && holders.values().all(is_internal)
        {
            drop(self.macros.table.take());
        }
    }
}

/// The counts of the references to an environment that macros have captured.
struct References {
    total: usize,
    from_macros: usize,
}

impl Task<'_> {
    /// Returns the environment for a macro that is defined here.
    pub fn capture_environment(&self) -> Rc<Environment> {
        let own = &self.frame.environment;
        if self.frame.owns_environment {
            own.inner.get_or_init(|| Rc::new(own.inner())).clone()
        } else {
            own.clone()
        }
    }

    /// Returns the frame's environment for a change, and invalidates every cached look-up.
    pub fn environment_mut(&mut self) -> &mut Environment {
        self.shared.generation.update(|generation| generation + 1);
        let frame = &mut *self.frame;
        if !mem::replace(&mut frame.owns_environment, true) {
            frame.environment = Rc::new(frame.environment.inner());
        }
        let environment = Rc::make_mut(&mut frame.environment);
        environment.identity = fresh_identity();
        environment.inner = OnceCell::new();
        environment
    }
}
