//! The commands that open files, and that work on open ones.

use super::access::{Permission, describe};
use super::{Builtin, Call, Reply, Stop, command, error, io::without_line_end};
use crate::platform::OpenMode;
use crate::run::Task;
use crate::value::{File, FileHandle, Value};
use std::cell::RefCell;
use std::io::{self, BufRead, BufReader, Seek, SeekFrom, Write};
use std::rc::Rc;

pub static FILES: &[Builtin] = &[
    command("file <path> [mode: r|w|a|rw] [create: true]", 1, open),
    command("close <file>", 1, close),
    command("file_close <file>", 1, close),
    command("seek <file>, <offset> [from: start|current|end]", 2, seek),
    command("tell <file>", 1, |task, call| {
        task.give(call.file(task)?.with(Seek::stream_position)? as i64)
    }),
    command("flush <file>", 1, |task, call| {
        call.file(task)?
            .with(|file| file.get_ref().sync().map(|()| true))
    }),
    command("truncate <file>", 1, truncate),
];

impl File {
    fn with<T>(&self, act: impl FnOnce(&mut FileHandle) -> io::Result<T>) -> Result<T, Stop> {
        let mut handle = self.handle.borrow_mut();
        let open = handle
            .as_mut()
            .ok_or_else(|| error("io", format!("{}: the file is closed", self.path)))?;
        act(open).map_err(|cause| error("io", format!("{}: {}", self.path, describe(&cause))))
    }

    pub fn write(&self, bytes: &[u8]) -> Result<(), Stop> {
        self.with(|file| {
            forget_read_ahead(file)?;
            file.get_mut().write_all(bytes)
        })
    }

    /// Reads until `wanted` finds the end, or the file ends. `wanted` is given the buffered bytes
    /// and the number read before them. It returns how many of them complete the read, or `None` to
    /// take them all and go on.
    fn read_while(
        &self,
        task: &mut Task,
        wanted: impl Fn(&[u8], usize) -> Option<usize>,
    ) -> Result<Vec<u8>, Stop> {
        let mut bytes = Vec::new();
        loop {
            let is_last = self.with(|file| {
                let at_hand = file.fill_buf()?;
                let last = wanted(at_hand, bytes.len()).or(at_hand.is_empty().then_some(0));
                let taken = last.unwrap_or(at_hand.len());
                bytes.extend_from_slice(&at_hand[..taken]);
                file.consume(taken);
                Ok(last.is_some())
            })?;
            task.reserve(bytes.len())?;
            task.check_signal()?;
            if is_last {
                return Ok(bytes);
            }
        }
    }

    /// Reads up to `count` bytes, or all that are left.
    pub fn read(&self, task: &mut Task, count: Option<u64>) -> Result<Vec<u8>, Stop> {
        self.read_while(task, |at_hand, before| {
            count
                .map(|count| count as usize - before)
                .filter(|&left| left <= at_hand.len())
        })
    }

    /// Reads a line, or returns `None` at the end of the file.
    pub fn read_line(&self, task: &mut Task) -> Result<Option<String>, Stop> {
        let line = self.read_while(task, |at_hand, _| {
            at_hand
                .iter()
                .position(|&byte| byte == b'\n')
                .map(|at| at + 1)
        })?;
        Ok((!line.is_empty()).then(|| without_line_end(&line)))
    }
}

/// Moves the system's position in the file back to where the script thinks it is.
fn forget_read_ahead(file: &mut FileHandle) -> io::Result<()> {
    if !file.buffer().is_empty() {
        let place = file.stream_position()?;
        file.seek(SeekFrom::Start(place))?;
    }
    Ok(())
}

impl Call<'_> {
    /// Returns the file that the first argument is or names.
    pub fn file(&self, task: &Task) -> Result<Rc<File>, Stop> {
        if let Value::File(file) = task.frame.resolve(&self.args[0]) {
            Ok(file)
        } else {
            Err(self.wrong_type(0, "a file"))
        }
    }
}

fn open(task: &mut Task, call: &Call) -> Reply {
    let mode = match call.option("mode").as_deref() {
        None | Some("r") => OpenMode::Read,
        Some("w") => OpenMode::Write,
        Some("a") => OpenMode::Append,
        Some("rw") => OpenMode::ReadWrite,
        Some(_) => return Err(Stop::Usage),
    };
    let permission = if mode == OpenMode::Read {
        Permission::Read
    } else {
        Permission::Write
    };
    let create = mode != OpenMode::Read && call.flag("create");
    let handle = call.on_path(task, permission, |files, path| {
        if mode != OpenMode::Write {
            task.shared.options.note_read(path);
        }
        files.open(path, mode, create)
    })?;
    let number = task.shared.next_number();
    let path = call.text(0).into_owned();
    let handle = RefCell::new(Some(BufReader::new(handle)));
    let file = File {
        number,
        path,
        handle,
    };
    task.give(Value::File(Rc::new(file)))
}

fn close(task: &mut Task, call: &Call) -> Reply {
    call.file(task)?.handle.take();
    Ok(true)
}

fn seek(task: &mut Task, call: &Call) -> Reply {
    let offset = call.int(1)?;
    let place = match call.option("from").as_deref() {
        None | Some("start") => match u64::try_from(offset) {
            Ok(offset) => SeekFrom::Start(offset),
            Err(_) => return Err(error("io", "The offset is before the start")),
        },
        Some("current") => SeekFrom::Current(offset),
        Some("end") => SeekFrom::End(offset),
        Some(_) => return Err(Stop::Usage),
    };
    task.give(call.file(task)?.with(|file| file.seek(place))? as i64)
}

fn truncate(task: &mut Task, call: &Call) -> Reply {
    call.file(task)?.with(|file| {
        forget_read_ahead(file)?;
        let length = file.stream_position()?;
        file.get_ref().set_length(length).map(|()| true)
    })
}
