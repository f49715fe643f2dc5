//! The standard library. Each command is one table entry and one function, which every tier calls.

mod access;
mod arithmetic;
mod bitwise;
pub mod bubbles;
mod builtin;
mod channels;
mod clock;
mod comparison;
mod control;
mod conversions;
mod debug;
mod fibers;
mod files;
mod generators;
mod io;
mod json;
mod keys;
mod lists;
pub mod loops;
mod macros;
mod members;
mod modules;
mod numeric;
mod paths;
mod patterns;
mod process;
mod random;
mod search;
mod sorting;
mod structs;
mod terminal;

pub use access::{Access, Roots};
pub use builtin::{Builtin, Call, Fallback, Intrinsic, Reply, Stop};
pub use numeric::{Bits, Comparison, Numeric};

use crate::Options;
use crate::run::{Environment, Handler, Item, Module, SharedState};
use crate::value::{Text, Value};
use builtin::{command, error};
use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;

/// The commands of each module. A module may take them from several tables.
static MODULES: &[(&str, &[Builtin])] = &[
    ("core", control::CORE),
    ("core", bubbles::CORE),
    ("core", modules::CORE),
    ("types", conversions::TYPES),
    ("types", lists::TYPES),
    ("types", json::TYPES),
    ("strlist", lists::STRLIST),
    ("strlist", search::STRLIST),
    ("strlist", sorting::STRLIST),
    ("strlist", patterns::STRLIST),
    ("strlist", structs::STRLIST),
    ("strlist", loops::STRLIST),
    ("cmp", comparison::CMP),
    ("basicmath", arithmetic::BASICMATH),
    ("math", arithmetic::MATH),
    ("bitwise", bitwise::BITWISE),
    ("flow", loops::FLOW),
    ("flow", bubbles::FLOW),
    ("macros", macros::MACROS),
    ("io", io::IO),
    ("io", keys::IO),
    ("io", terminal::IO),
    ("os", process::OS),
    ("files", files::FILES),
    ("files", paths::FILES),
    ("time", clock::TIME),
    ("channels", channels::CHANNELS),
    ("fibers", fibers::FIBERS),
    ("coroutines", generators::COROUTINES),
    ("coroutines", random::COROUTINES),
    ("debug", debug::DEBUG),
    ("debug", bubbles::DEBUG),
];

/// A script must import these modules. The rest are imported for it.
const NEED_IMPORT: [&str; 3] = ["math", "bitwise", "files"];

/// What the commands keep from one call to the next.
pub struct LibraryState {
    screen: RefCell<terminal::Screen>,
    patterns: RefCell<patterns::Cache>,
    keyboard: RefCell<Option<keys::Keyboard>>,
    /// The write roots that were there before the script, and so are not its to remove.
    protected_roots: Vec<PathBuf>,
}

impl LibraryState {
    pub fn new(options: &Options) -> Self {
        let files = &options.platform.files;
        let roots = options.access.roots.iter().flat_map(|roots| &roots.write);
        Self {
            screen: RefCell::default(),
            patterns: RefCell::default(),
            keyboard: RefCell::default(),
            protected_roots: roots
                .filter_map(|root| files.canonicalize(root).ok())
                .collect(),
        }
    }
}

/// Returns the standard command that has this name unless a script changes it.
pub fn builtin(name: &str) -> Option<&'static Builtin> {
    MODULES
        .iter()
        .flat_map(|(_, commands)| *commands)
        .find(|builtin| builtin.name == name)
}

/// Finds a directive such as `IMPORT`, which no script can replace.
pub fn directive(name: &str) -> Option<&'static Builtin> {
    if !name.starts_with(char::is_uppercase) {
        return None;
    }
    modules::DIRECTIVES
        .iter()
        .find(|builtin| builtin.name == name)
}

/// Returns the environment that the main script starts with.
pub fn standard_environment(shared: &SharedState) -> Environment {
    let environment = Environment::default();
    let add = |module, name, item| {
        let imported = !NEED_IMPORT.contains(&module);
        provide(&environment, module, name, item, imported);
    };
    for &(module, commands) in MODULES {
        for builtin in commands {
            add(
                module,
                builtin.name,
                Item::Handler(Handler::Builtin(builtin)),
            );
        }
    }
    for (name, channel) in channels::standard(shared) {
        add("io", name, Item::Object(channel));
    }
    add(
        "io",
        "#random",
        Item::Object(random::generator(shared, None)),
    );
    add("os", "#args", Item::Object(process::arguments(shared)));
    for (name, constant) in arithmetic::CONSTANTS {
        add("math", name, Item::Object(Value::from(constant)));
    }
    let mut main = environment.inner();
    main.module_name = None;
    main
}

/// Puts an item in a module. If it is `imported`, its name alone reaches it too.
pub fn provide(environment: &Environment, module: &str, name: &str, item: Item, imported: bool) {
    let name = Text::from(name);
    match &item {
        Item::Handler(handler) if imported => {
            let mut commands = environment.commands.edit_for_all();
            commands.insert(name.clone(), handler.clone());
        }
        Item::Object(object) if imported => {
            let mut objects = environment.objects.edit_for_all();
            objects.insert(name.clone(), object.clone());
        }
        _ => {}
    }
    let mut library = environment.visible.edit_for_all();
    Rc::<Module>::make_mut(library.entry(module.into()).or_default()).insert(name, item);
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeSet;

    #[test]
    fn there_are_184_commands_and_the_manual_names_each() {
        let manual = include_str!("../../../../docs/pawscript.md");
        let names: BTreeSet<_> = MODULES
            .iter()
            .flat_map(|(_, commands)| *commands)
            .map(|builtin| builtin.name)
            .collect();
        assert_eq!(names.len(), 184);
        let missing: Vec<_> = names
            .iter()
            .filter(|name| !manual.contains(&format!("`{name}`")))
            .collect();
        assert!(missing.is_empty(), "{missing:?}");
    }
}
