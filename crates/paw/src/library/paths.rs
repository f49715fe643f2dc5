//! The commands that work on paths and directories.

use super::access::{Permission, cleaned, describe};
use super::{Builtin, Call, Reply, Stop, command, error};
use crate::platform::{FileKind, FileSystem, Metadata};
use crate::run::Task;
use crate::value::{List, Named, Value};
use std::io;
use std::path::{self, Path};

pub static FILES: &[Builtin] = &[
    command("file_exists <path>", 1, |task, call| {
        let exists = call.on_path(task, Permission::Read, |files, path| {
            Ok(files.metadata(path).is_ok())
        })?;
        task.give(exists)
    }),
    command("file_info <path>", 1, information),
    command("list_dir [path]", 0, list),
    command("mkdir <path> [parents: true]", 1, make_directory),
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
        act: impl FnOnce(&dyn FileSystem, &Path) -> io::Result<T>,
    ) -> Result<T, Stop> {
        let written = self.args.first().map_or(".".into(), Value::text);
        let options = &task.shared.options;
        let files = &*options.platform.files;
        let path = options
            .access
            .allow(files, Path::new(&*written), needs)
            .map_err(|why| error("command", why))?;
        act(files, &path)
            .map_err(|cause| error("command", format!("{written}: {}", describe(&cause))))
    }
}

fn make_directory(task: &mut Task, call: &Call) -> Reply {
    call.on_path(task, Permission::Write, |files, path| {
        files.create_directory(path, call.flag("parents"))
    })?;
    Ok(true)
}

fn remove_unless_root(task: &mut Task, call: &Call, recursive: bool) -> Reply {
    let roots = &task.shared.library.protected_roots;
    call.on_path(task, Permission::Write, |files, path| {
        // Removing a link leaves what it leads to.
        if let Ok(resolved) = files.canonicalize(path)
            && !is_kind(files.symlink_metadata(path), FileKind::Symlink)
            && is_kind(files.metadata(&resolved), FileKind::Directory)
            && roots.iter().any(|root| root.starts_with(&resolved))
        {
            return Err(io::Error::other("a write root cannot be removed"));
        }
        remove(files, path, recursive)
    })?;
    Ok(true)
}

fn is_kind(metadata: io::Result<Metadata>, kind: FileKind) -> bool {
    metadata.is_ok_and(|metadata| metadata.kind == kind)
}

fn remove(files: &dyn FileSystem, path: &Path, recursive: bool) -> io::Result<()> {
    match files.symlink_metadata(path) {
        Err(cause) if recursive && cause.kind() == io::ErrorKind::NotFound => Ok(()),
        Ok(metadata) if metadata.kind == FileKind::Directory => {
            files.remove_directory(path, recursive)
        }
        _ => files.remove_file(path),
    }
}

fn information(task: &mut Task, call: &Call) -> Reply {
    let metadata = call.on_path(task, Permission::Read, |files, path| files.metadata(path))?;
    let is_directory = metadata.kind == FileKind::Directory;
    let bits = u32::from(is_directory) << 9 | metadata.permissions & 0o777;
    let mode: String = "drwxrwxrwx"
        .chars()
        .zip((0..10).rev())
        .map(|(letter, bit)| if bits >> bit & 1 == 1 { letter } else { '-' })
        .collect();
    let facts = [
        ("size", Value::Int(metadata.size as i64)),
        ("mtime", Value::Int(metadata.modified.as_secs() as i64)),
        ("isdir", is_directory.into()),
        ("mode", mode.into()),
    ];
    task.give(List::from(Named::from_iter(facts)))
}

fn list(task: &mut Task, call: &Call) -> Reply {
    let mut names = call.on_path(task, Permission::Read, |files, path| files.list(path))?;
    names.sort();
    let names = names
        .iter()
        .map(|name| Value::plain(&*name.to_string_lossy()));
    task.give(names.collect::<Vec<_>>())
}

fn shown(path: &Path) -> String {
    let text = cleaned(path).to_string_lossy().into_owned();
    if text.is_empty() { ".".into() } else { text }
}

/// Splits a path after its last separator.
fn split(path: &str) -> (&str, &str) {
    path.split_at(path.rfind(path::is_separator).map_or(0, |at| at + 1))
}

fn absolute(task: &mut Task, call: &Call) -> Reply {
    let files = &task.shared.options.platform.files;
    let path = files.absolute(&Path::new(".").join(&*call.text(0)));
    let path = path.map_err(|cause| error("command", describe(&cause)))?;
    task.give(shown(&path))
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
