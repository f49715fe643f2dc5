//! Drives, folders, and the commands that copy, rename, remove and list files.

use crate::calendar::{date_text, moment, time_text};
use crate::choices::{choice, choices};
use hotline_board::{Builds, Change, Firmware, FirmwareFault};
use hotline_runtime::Returns::{Int, Text as Str};
use hotline_runtime::files::path::{has_wildcards, split_drive};
use hotline_runtime::files::{DirEntry, DrivePath, OnDrive, OpenMode, Space};
use hotline_runtime::{
    Arguments, Builtin, Result, Role, Runtime, Text, Value, command, fail, function, gauge,
};
use std::cmp::Reverse;
use std::io::ErrorKind;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    command("DRIVE drive$", "Makes \"A:\" or \"B:\" the current drive.", drive),
    command("CHDIR folder$", "Changes the current folder.", change_folder),
    command("MKDIR folder$", "Makes a folder.", |runtime, args| {
        let path = place(runtime, args, 0)?;
        runtime.files().drives().make_folder(&path).at(&path)
    }),
    command("RMDIR folder$", "Removes an empty folder.", remove),
    command("KILL name$ [, {ALL}]",
        "Removes a file; with wildcards it asks about each, or about ALL.", kill),
    command("RENAME old$ AS new$", "Renames or moves a file or a folder.", |runtime, args| {
        let old = place(runtime, args, 0)?;
        let new = place(runtime, args, 1)?;
        runtime.files().drives().rename(&old, &new).at(&old)
    }),
    command("COPY {A2A|A2B|B2A|B2B} from$ TO to$", "Copies a file between the drives named.",
        copy_between),
    command("COPY from$ TO to$", "Copies a file, or with wildcards several files to a folder.",
        copy),
    command("FILES [pattern$, {NAME|TIME|SIZE|TYPE}]", "Lists a folder.", list)
        .with_fault(FirmwareFault::EmptyArgument { first: 0, last: 0 }),
    command("FILES ##file% [, pattern$, {NAME|TIME|SIZE|TYPE}]",
        "Lists a folder to a file. An order is an error.", list_to_file)
        .since(Firmware::V7_00).only_on(Builds::NotMinimal),
    function("DIR$([pattern$, ~kind])", Str,
        "The first FILE, DIR or ALL that fits; alone, the next.", next_name)
        .consuming()
        .with_fault(FirmwareFault::EmptyArgument { first: 0, last: 0 }),
    function("CWD$", Str, "The current drive and folder.", |runtime, _| {
        runtime.new_text(runtime.files().current_folder().to_string())
    }).compiled(),
    gauge("MM.INFO(DRIVE)", Str, "The current drive.", |runtime, _| {
        runtime.new_text(format!("{:?}:", runtime.files().current_folder().drive))
    }),
    gauge("MM.INFO(CURRENT)", Str, "The program's file, or NONE.", |runtime, _| {
        of_program(runtime, DrivePath::to_string)
    }),
    gauge("MM.INFO(PATH)", Str, "The program's folder, with a slash at its end, or NONE.",
        |runtime, _| of_program(runtime, |program| program.folder().as_prefix()))
        .role(Role::NamesFolder).compiled(),
    gauge("MM.INFO(EXISTS FILE name$)", Int, "1 for a file, -1 for a folder, else 0.", file_exists),
    gauge("MM.INFO(EXISTS DIR name$)", Int, "Whether a folder exists.", |runtime, args| {
        Ok(entry(runtime, args)?.is_some_and(|entry| entry.is_folder).into())
    })
        .affected_by(Change::MissingUsbDriveIsError),
    gauge("MM.INFO(FILESIZE name$)", Int, "The bytes in a file; 0 if there is none.",
        |runtime, args| Ok(Value::Int(entry(runtime, args)?.map_or(0, |entry| entry.size as i64)))),
    gauge("MM.INFO(MODIFIED name$)", Str, "When a file was last changed; empty if there is none.",
        modified),
    gauge("MM.INFO(DISK SIZE)", Int, "The bytes that the current drive holds.", |runtime, _| {
        Ok(Value::Int(space(runtime)?.total as i64))
    }),
    gauge("MM.INFO(FREE SPACE)", Int, "The bytes that are free on the current drive.",
        |runtime, _| Ok(Value::Int(space(runtime)?.free as i64))),
    gauge("MM.INFO(SDCARD)", Str, "The state of drive B:, which is always Ready.", |runtime, _| {
        runtime.new_text("Ready")
    }),
    gauge("MM.INFO(USBDRIVE)", Str,
        "The state of drive C:, which is Ready, or Not Configured on a board without USB.",
        usb_drive)
        .since(Firmware::V7_00),
];

fn place(runtime: &mut Runtime, args: &Arguments, at: usize) -> Result<DrivePath> {
    let name = runtime.file_name(args.text(at));
    runtime.files_mut().place(&name)
}

fn entry(runtime: &mut Runtime, args: &Arguments) -> Result<Option<DirEntry>> {
    let name = runtime.file_name(args.text(0));
    runtime.files_mut().entry(&name)
}

fn file_exists(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    Ok(Value::Int(match entry(runtime, args)? {
        Some(entry) if !entry.is_folder => 1,
        Some(_) if runtime.firmware().has(Change::FolderIsNotFile) => -1,
        _ => 0,
    }))
}

fn space(runtime: &Runtime) -> Result<Space> {
    let folder = runtime.files().current_folder();
    runtime.files().drives().space(folder.drive).at(folder)
}

fn usb_drive(runtime: &mut Runtime, _: &Arguments) -> Result<Value> {
    let has_usb = runtime
        .settings()
        .board
        .is_none_or(|board| Builds::Usb.contains(board));
    runtime.new_text(if has_usb { "Ready" } else { "Not Configured" })
}

fn of_program(runtime: &mut Runtime, describe: fn(&DrivePath) -> String) -> Result<Value> {
    let program = runtime.files().program.as_ref();
    let text = program.map_or_else(|| "NONE".into(), describe);
    runtime.new_text(text)
}

fn drive(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let name = runtime.file_name(args.text(0));
    match split_drive(&name) {
        (Some(_), "") => {}
        (Some(_), rest) if rest.eq_ignore_ascii_case("/FORMAT") => {
            fail!("Formatting a drive is not supported")
        }
        _ => fail!("Invalid syntax"),
    }
    let folder = runtime.files_mut().place(&name)?;
    runtime.files_mut().enter(folder);
    Ok(())
}

fn change_folder(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let name = runtime.file_name(args.text(0));
    let folder = runtime.files_mut().find(&name)?;
    check_folder(runtime, &folder)?;
    runtime.files_mut().enter(folder);
    Ok(())
}

fn check_folder(runtime: &Runtime, folder: &DrivePath) -> Result<()> {
    let entry = runtime.files().drives().entry(folder).at_folder(folder)?;
    if entry.is_folder {
        Ok(())
    } else {
        Err(ErrorKind::NotADirectory.into()).at(folder)
    }
}

fn remove(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let path = place(runtime, args, 0)?;
    runtime.files().drives().remove(&path).at(&path)
}

fn files_matching(runtime: &mut Runtime, pattern: &str) -> Result<(DrivePath, Vec<String>)> {
    let (folder, entries) = runtime.files_mut().matching(pattern)?;
    let files = entries.into_iter().filter(|entry| !entry.is_folder);
    let names = files.map(|entry| entry.name).collect();
    Ok((folder, names))
}

fn confirms(runtime: &mut Runtime, what: &str, folder: &DrivePath) -> Result<bool> {
    runtime.print(format!("Deleting {what} from {folder}\r\nAre you sure ? (Y/N) ").as_bytes())?;
    Ok(matches!(runtime.read_line(0)?.first(), Some(b'y' | b'Y')))
}

fn kill(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let pattern = runtime.file_name(args.text(0));
    if !has_wildcards(&pattern) {
        return remove(runtime, args);
    }
    let (folder, names) = files_matching(runtime, &pattern)?;
    let asks_once = args.has(1);
    if asks_once && !confirms(runtime, &pattern, &folder)? {
        return Ok(());
    }
    for name in names {
        if asks_once || confirms(runtime, &name, &folder)? {
            let path = folder.child(&name);
            runtime.files().drives().remove(&path).at(&path)?;
        }
    }
    Ok(())
}

fn copy_file(runtime: &Runtime, from: &DrivePath, to: &DrivePath) -> Result<()> {
    if from.to_string().eq_ignore_ascii_case(&to.to_string()) {
        fail!("Source and destination are the same");
    }
    let drives = runtime.files().drives();
    let mut source = drives.open(from, OpenMode::Input).at(from)?;
    drives.replace(to, &mut source).at(to)
}

fn copy(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let name = runtime.file_name(args.text(0));
    let to = place(runtime, args, 1)?;
    if !has_wildcards(&name) {
        let from = runtime.files_mut().find(&name)?;
        return copy_file(runtime, &from, &to);
    }
    check_folder(runtime, &to)?;
    let (folder, names) = files_matching(runtime, &name)?;
    for name in &names {
        copy_file(runtime, &folder.child(name), &to.child(name))?;
    }
    Ok(())
}

choices! { enum Route { AToA = "A2A", AToB = "A2B", BToA = "B2A", BToB = "B2B" } }

fn copy_between(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let (from_drive, to_drive) = match choice(args, 0) {
        Some(Route::AToA) | None => ('A', 'A'),
        Some(Route::AToB) => ('A', 'B'),
        Some(Route::BToA) => ('B', 'A'),
        Some(Route::BToB) => ('B', 'B'),
    };
    let on_drive = |drive: char, at| {
        let name = runtime.file_name(args.text(at));
        let (_, path) = split_drive(&name);
        format!("{drive}:{path}")
    };
    let from = on_drive(from_drive, 1);
    let to = on_drive(to_drive, 2);
    let from = runtime.files_mut().find(&from)?;
    let to = runtime.files_mut().place(&to)?;
    copy_file(runtime, &from, &to)
}

fn next_name(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    if args.has(0) {
        let wants_folders = match &runtime.bytes(args.text(1)).to_ascii_uppercase()[..] {
            b"" | b"FILE" => Some(false),
            b"DIR" => Some(true),
            b"ALL" => None,
            _ => fail!("Invalid flag specification"),
        };
        let name = runtime.file_name(args.text(0));
        let (_, mut entries) = runtime.files_mut().matching(&name)?;
        entries.retain(|entry| wants_folders.is_none_or(|wanted| entry.is_folder == wanted));
        runtime.files_mut().listing = entries.into_iter();
    }
    let name = runtime.files_mut().listing.next().map(|entry| entry.name);
    runtime.new_text(name.unwrap_or_default())
}

fn modified(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let text = match entry(runtime, args)? {
        Some(entry) => moment(entry.modified)?.naive_utc().to_string(),
        None => String::new(),
    };
    runtime.new_text(text)
}

choices! { enum SortKey { Name = "NAME", Time = "TIME", Size = "SIZE", Type = "TYPE" } }

fn list(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let lines = listing(runtime, args.text(0), choice(args, 1))?;
    runtime.print_lines(lines)
}

fn list_to_file(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    if args.has(2) {
        fail!("No sort order with #n");
    }
    let lines = listing(runtime, args.text(1), None)?;
    runtime.write_lines(args.int(0), lines)
}

fn listing(runtime: &mut Runtime, pattern: Text, order: Option<SortKey>) -> Result<Vec<String>> {
    let mut pattern = runtime.file_name(pattern);
    if !pattern.is_empty()
        && runtime
            .files_mut()
            .entry(&pattern)?
            .is_some_and(|entry| entry.is_folder)
    {
        pattern.push('/');
    }
    let (folder, mut entries) = runtime.files_mut().matching(&pattern)?;
    match order {
        Some(SortKey::Time) => entries.sort_by_key(|entry| Reverse(entry.modified)),
        Some(SortKey::Size) => entries.sort_by_key(|entry| entry.size),
        Some(SortKey::Type) => entries.sort_by_cached_key(|entry| {
            let (_, extension) = entry.name.rsplit_once('.')?;
            Some(extension.to_lowercase())
        }),
        Some(SortKey::Name) | None => {}
    }
    let (folders, files): (Vec<_>, Vec<_>) = entries.iter().partition(|entry| entry.is_folder);
    let mut lines = vec![folder.to_string()];
    for entry in &folders {
        lines.push(format!("   <DIR>  {}", entry.name));
    }
    for entry in &files {
        let time = time_text(entry.modified)?;
        let date = date_text(entry.modified)?;
        lines.push(format!(
            "{time:.5} {date} {:10}  {}",
            entry.size, entry.name
        ));
    }
    let counted = |count, one, many| format!("{count} {}", if count == 1 { one } else { many });
    let folders = counted(folders.len(), "directory", "directories");
    let files = counted(files.len(), "file", "files");
    lines.push(format!("{folders}, {files}"));
    Ok(lines)
}
