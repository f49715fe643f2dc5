//! Paths and directories.

use super::access::{Permission, cleaned, describe};
use super::{Builtin, Call, Reply, Stop, command, error};
use crate::run::Task;
use crate::value::{List, Named, Value};
use std::path::{self, Path};
use std::time::UNIX_EPOCH;
use std::{fs, io};

pub static FILES: &[Builtin] = &[
    command("file_exists <path>", 1, |task, call| {
        task.give(call.on_path(task, Permission::Read, |path| Ok(path.exists()))?)
    }),
    command("file_info <path>", 1, information),
    command("list_dir [path]", 0, list),
    command("mkdir <path> [parents: true]", 1, |task, call| {
        change(task, call, |path| {
            if call.flag("parents") {
                fs::create_dir_all(path)
            } else {
                fs::create_dir(path)
            }
        })
    }),
    command("rm <path>", 1, |task, call| {
        remove_unless_root(task, call, false)
    }),
    command("rmdir <path> [recursive: true]", 1, |task, call| {
        remove_unless_root(task, call, call.flag("recursive"))
    }),
    command("abs_path <path>", 1, absolute),
    command("join_path <parts...>", 1, join).pure(),
    command("dir_name <path>", 1, |task, call| {
        task.give(shown(Path::new(split(&call.text(0)).0)))
    })
    .pure(),
    command("base_name <path>", 1, base_name).pure(),
    command("file_ext <path>", 1, extension).pure(),
];

impl Call<'_> {
    /// Does something to the path in the first argument, if that is allowed.
    pub fn on_path<T>(
        &self,
        task: &Task,
        needs: Permission,
        act: impl FnOnce(&Path) -> io::Result<T>,
    ) -> Result<T, Stop> {
        let written = self.args.first().map_or(".".into(), Value::text);
        let path = task
            .world
            .options
            .access
            .allow(Path::new(&*written), needs)
            .map_err(|why| error("command", why))?;
        act(&path).map_err(|fault| error("command", format!("{written}: {}", describe(&fault))))
    }
}

fn change(task: &mut Task, call: &Call, act: impl FnOnce(&Path) -> io::Result<()>) -> Reply {
    call.on_path(task, Permission::Write, act).map(|()| true)
}

fn remove_unless_root(task: &mut Task, call: &Call, recursive: bool) -> Reply {
    let roots = &task.world.library.lasting_roots;
    call.on_path(task, Permission::Write, |path| {
        // Removing a link leaves what it leads to.
        let real = path.canonicalize().ok().filter(|_| !path.is_symlink());
        if real
            .is_some_and(|real| real.is_dir() && roots.iter().any(|root| root.starts_with(&real)))
        {
            return Err(io::Error::other("a write root cannot be removed"));
        }
        remove(path, recursive)
    })?;
    Ok(true)
}

fn remove(path: &Path, recursive: bool) -> io::Result<()> {
    match path.symlink_metadata() {
        Err(fault) if recursive && fault.kind() == io::ErrorKind::NotFound => Ok(()),
        Ok(facts) if facts.is_dir() && recursive => fs::remove_dir_all(path),
        Ok(facts) if facts.is_dir() => fs::remove_dir(path),
        _ => fs::remove_file(path),
    }
}

#[cfg(unix)]
fn permission_bits(facts: &fs::Metadata) -> u32 {
    std::os::unix::fs::MetadataExt::mode(facts)
}

#[cfg(not(unix))]
fn permission_bits(facts: &fs::Metadata) -> u32 {
    if facts.permissions().readonly() {
        0o444
    } else {
        0o666
    }
}

fn information(task: &mut Task, call: &Call) -> Reply {
    let facts = call.on_path(task, Permission::Read, Path::metadata)?;
    let bits = u32::from(facts.is_dir()) << 9 | permission_bits(&facts) & 0o777;
    let mode: String = "drwxrwxrwx"
        .chars()
        .zip((0..10).rev())
        .map(|(letter, bit)| if bits >> bit & 1 == 1 { letter } else { '-' })
        .collect();
    let modified = facts
        .modified()
        .ok()
        .and_then(|time| time.duration_since(UNIX_EPOCH).ok())
        .unwrap_or_default();
    let numbers = [("size", facts.len()), ("mtime", modified.as_secs())]
        .map(|(key, number)| (key, Value::Int(number as i64)));
    task.give(List::from(
        numbers
            .into_iter()
            .chain([("isdir", facts.is_dir().into()), ("mode", mode.into())])
            .collect::<Named>(),
    ))
}

fn list(task: &mut Task, call: &Call) -> Reply {
    let names = |path: &Path| {
        path.read_dir()?
            .map(|entry| Ok(entry?.file_name()))
            .collect::<io::Result<Vec<_>>>()
    };
    let mut names = call.on_path(task, Permission::Read, names)?;
    names.sort();
    task.give(
        names
            .iter()
            .map(|name| Value::plain(&*name.to_string_lossy()))
            .collect::<Vec<_>>(),
    )
}

fn shown(path: &Path) -> String {
    Some(cleaned(path).to_string_lossy().into_owned())
        .filter(|text| !text.is_empty())
        .unwrap_or_else(|| ".".into())
}

/// After the last separator.
fn split(path: &str) -> (&str, &str) {
    path.split_at(path.rfind(path::is_separator).map_or(0, |at| at + 1))
}

fn absolute(task: &mut Task, call: &Call) -> Reply {
    let path = path::absolute(Path::new(".").join(&*call.text(0)));
    task.give(shown(
        &path.map_err(|fault| error("command", describe(&fault)))?,
    ))
}

fn join(task: &mut Task, call: &Call) -> Reply {
    let parts: Vec<_> = call
        .args
        .iter()
        .map(Value::text)
        .filter(|part| !part.is_empty())
        .collect();
    task.give(if parts.is_empty() {
        String::new()
    } else {
        shown(Path::new(&parts.join(path::MAIN_SEPARATOR_STR)))
    })
}

fn base_name(task: &mut Task, call: &Call) -> Reply {
    let path = call.text(0);
    match split(path.trim_end_matches(path::is_separator)).1 {
        "" => task.give(shown(Path::new(&*path))),
        name => task.give(name),
    }
}

fn extension(task: &mut Task, call: &Call) -> Reply {
    let path = call.text(0);
    let name = split(&path).1;
    task.give(name.rfind('.').map_or("", |dot| &name[dot..]))
}
