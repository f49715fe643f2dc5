//! The commands of the module system: the directives in capitals, and `include`.

use super::access::{Permission, describe};
use super::{Builtin, Call, Reply, Stop, command, error};
use crate::platform::FileKind;
use crate::run::{CopyOnWrite, Environment, Frame, Handler, Item, Library, Module, Task};
use crate::value::shallowly_equal;
use crate::value::{Text, Value, memory};
use std::path::Path;
use std::rc::Rc;

pub static DIRECTIVES: &[Builtin] = &[
    command("MODULE <name>", 1, name_module),
    command(
        "LIBRARY \"restrict | allow | forget  * | module | module::items\"",
        1,
        library,
    ),
    command("IMPORT <module | module::items>, ...", 1, import),
    command(
        "REMOVE ALL | MY \"names\" | <module | module::items>, ...",
        1,
        remove,
    ),
    command("EXPORT <name | \"module::items\">, ...", 1, export),
];

pub static CORE: &[Builtin] = &[command("include [(modules)], <path>", 1, include)];

fn missing(what: &str, name: &str) -> Stop {
    error("system", format!("{what} not found: {name}"))
}

/// Returns the module's name, and the items that `module`, `module::*` or `module::a,new=b`
/// selects. Each item is under the name that it is to have.
fn select(library: &CopyOnWrite<Library>, wanted: &str) -> Result<(Text, Module), Stop> {
    let (name, items) = wanted.split_once("::").unwrap_or((wanted, "*"));
    let module = library
        .borrow()
        .get(name)
        .cloned()
        .ok_or_else(|| missing("Module", name))?;
    if items == "*" {
        return Ok((name.into(), (*module).clone()));
    }
    let mut selected = Module::new();
    let entries = items.split(',').map(str::trim);
    for entry in entries.filter(|entry| !entry.is_empty()) {
        let (new, old) = entry.split_once('=').unwrap_or((entry, entry));
        let Some(item) = module.get(old) else {
            return Err(missing("Item", &format!("{name}::{old}")));
        };
        selected.insert(new.into(), item.clone());
    }
    Ok((name.into(), selected))
}

fn name_module(task: &mut Task, call: &Call) -> Reply {
    let name = call.args[0].to_text();
    if name.is_empty() {
        return Err(Stop::Usage);
    }
    task.environment_mut().module_name = Some(name);
    Ok(true)
}

fn library(task: &mut Task, call: &Call) -> Reply {
    let order = call.text(0);
    let (action, target) = order
        .trim()
        .split_once(char::is_whitespace)
        .ok_or(Stop::Usage)?;
    let environment = task.environment_mut();
    let target = target.trim();
    match (action, target.strip_prefix("::")) {
        ("restrict", Some(original)) => hide_everywhere(environment, original)?,
        ("restrict", None) => withdraw(&mut environment.visible, target)?,
        ("forget", _) => withdraw(&mut environment.inherited, target)?,
        ("allow", original) => allow(environment, original.unwrap_or(target))?,
        _ => return Err(Stop::Usage),
    }
    Ok(true)
}

fn withdraw(library: &mut CopyOnWrite<Library>, target: &str) -> Result<(), Stop> {
    if !target.contains("::") {
        library
            .edit()
            .retain(|name, _| target != "*" && &**name != target);
        return Ok(());
    }
    let (name, items) = select(library, target)?;
    retain(library, |module, item, _| {
        *module != name || !items.contains_key(item)
    });
    Ok(())
}

/// Hides inherited items under whatever name they have been allowed.
fn hide_everywhere(environment: &mut Environment, target: &str) -> Result<(), Stop> {
    let (_, hidden) = select(&environment.inherited, target)?;
    let is_hidden = |name: &Text, item: &Item| match (hidden.get(name), item) {
        (Some(Item::Handler(a)), Item::Handler(b)) => a.is(b),
        (Some(Item::Object(a)), Item::Object(b)) => shallowly_equal(a, b),
        _ => false,
    };
    retain(&mut environment.visible, |_, name, item| {
        !is_hidden(name, item)
    });
    Ok(())
}

/// Keeps the items that `keep` accepts, and the modules that then have any.
fn retain(library: &mut CopyOnWrite<Library>, keep: impl Fn(&Text, &Text, &Item) -> bool) {
    library.edit().retain(|module, items| {
        Rc::make_mut(items).retain(|name, item| keep(module, name, item));
        !items.is_empty()
    });
}

fn allow(environment: &mut Environment, target: &str) -> Result<(), Stop> {
    if target == "*" {
        let all = environment.inherited.borrow().clone();
        environment.visible.edit().extend(all);
        return Ok(());
    }
    let renamed = target
        .split_once('=')
        .filter(|(new, _)| !new.contains("::"));
    let original = renamed.map_or(target, |(_, old)| old);
    let (name, items) = select(&environment.inherited, original)?;
    let name = renamed.map_or(name, |(new, _)| new.into());
    Rc::make_mut(environment.visible.edit().entry(name).or_default()).extend(items);
    Ok(())
}

fn is_taken(environment: &Environment, name: &str, item: &Item) -> bool {
    match item {
        Item::Handler(Handler::Macro(_)) => environment.macros.borrow().contains_key(name),
        Item::Handler(_) => environment.commands.borrow().contains_key(name),
        Item::Object(_) => environment.objects.borrow().contains_key(name),
    }
}

fn import(task: &mut Task, call: &Call) -> Reply {
    let environment = task.environment_mut();
    for wanted in call.args.iter().map(Value::text) {
        let mut taken = Vec::new();
        for (name, item) in select(&environment.visible, &wanted)?.1 {
            let is_renamed = wanted.split([':', ',']).any(|entry| {
                entry
                    .trim()
                    .split_once('=')
                    .is_some_and(|(new, _)| new == &*name)
            });
            if is_taken(environment, &name, &item) && !is_renamed {
                taken.push(name.to_string());
            } else {
                environment.import(name, item);
            }
        }
        if !taken.is_empty() {
            let taken = taken.join(", ");
            let message = format!("IMPORT: already defined: {taken}. Import as new=old");
            return Err(error("system", message));
        }
    }
    Ok(true)
}

fn remove(task: &mut Task, call: &Call) -> Reply {
    let environment = task.environment_mut();
    if matches!(call.args, [Value::Symbol(word)] if &**word == "ALL") {
        environment.commands = CopyOnWrite::default();
        environment.macros = CopyOnWrite::default();
        environment.objects = CopyOnWrite::default();
        return Ok(true);
    }
    for wanted in call.args.iter().map(Value::text) {
        // `MY "a,b"` is a word joined to a string.
        let items = match wanted.strip_prefix("<MY>") {
            Some(names) => names
                .split(',')
                .map(|name| own_item(environment, name.trim()))
                .collect::<Result<_, _>>()?,
            None => select(&environment.visible, &wanted)?.1,
        };
        for (name, item) in items {
            match item {
                _ if !is_taken(environment, &name, &item) => {}
                Item::Handler(Handler::Macro(_)) => drop(environment.macros.edit().remove(&name)),
                Item::Handler(_) => drop(environment.commands.edit().remove(&name)),
                Item::Object(_) => drop(environment.objects.edit().remove(&name)),
            }
        }
    }
    Ok(true)
}

fn own_item(environment: &Environment, name: &str) -> Result<(Text, Item), Stop> {
    let item = match environment.handler(name) {
        Some(handler) => Item::Handler(handler),
        None => match environment.objects.borrow().get(name) {
            Some(object) => Item::Object(object.clone()),
            None => return Err(missing("Item", name)),
        },
    };
    Ok((name.into(), item))
}

fn export(task: &mut Task, call: &Call) -> Reply {
    let module = task.frame.environment.module_name.clone();
    let module = module.ok_or_else(|| error("system", "EXPORT needs a MODULE first"))?;
    for name in call.args.iter().map(Value::to_text) {
        let items = match task.frame.variables.named(&name) {
            Some(value) => Module::from([(name, Item::Object(value.clone()))]),
            None if name.contains("::") => select(&task.frame.environment.visible, &name)?.1,
            None => Module::from([own_item(&task.frame.environment, &name)?]),
        };
        let exports = &mut task.environment_mut().exports;
        Rc::make_mut(exports.entry(module.clone()).or_default()).extend(items);
    }
    Ok(true)
}

/// Reads a file to include. A relative path is tried from the working directory, and then from the
/// script's.
fn read_source(task: &Task, name: &str) -> Result<String, String> {
    let access = &task.shared.options.access;
    let files = &*task.shared.options.platform.files;
    let exists = |path: &Path| files.metadata(path).is_ok();
    let beside_script = access.absolute(files, Path::new(name));
    let chosen = match files.absolute(Path::new(name)) {
        Ok(from_here) if exists(&from_here) || !exists(&beside_script) => from_here,
        _ => beside_script,
    };
    let path = access.allow(files, &chosen, Permission::Read)?;
    let metadata = files
        .metadata(&path)
        .map_err(|cause| format!("open {name}: {}", describe(&cause)))?;
    if !memory::has_room(metadata.size as usize) || metadata.kind != FileKind::File {
        return Err("it is too large, or not a plain file".into());
    }
    task.shared.options.note_read(&path);
    let bytes = files
        .read(&path)
        .map_err(|cause| format!("read {name}: {}", describe(&cause)))?;
    Ok(hotline_text::read(&bytes))
}

fn include(task: &mut Task, call: &Call) -> Reply {
    let wanted = call.args[0].to_list();
    let name = call
        .args
        .get(usize::from(wanted.is_some()))
        .ok_or(Stop::Usage)?
        .text();
    let text = read_source(task, &name)
        .map_err(|why| error("io", format!("include: failed to read file {name}: {why}")))?;
    task.step()?;
    let Some(script) = task.load(&name, &text) else {
        return Ok(false);
    };
    let run = |task: &mut Task| task.nested(|task| task.run_file(&script));
    let Some(wanted) = wanted else {
        return Ok(run(task)?);
    };
    let mut frame = Frame::new(task.capture_environment());
    frame.called_at = task.at;
    let (outcome, frame) = task.in_frame(frame, run);
    if !outcome? {
        return Ok(false);
    }
    let plain: Vec<_> = wanted
        .items()
        .iter()
        .map(|name| (name.to_text(), name.clone()))
        .collect();
    for (new, old) in plain.iter().chain(wanted.named().entries()) {
        if let Some(items) = frame.environment.exports.get(&*old.text()) {
            task.environment_mut().publish(new, items);
        }
    }
    Ok(true)
}
