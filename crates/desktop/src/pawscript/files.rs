//! The real file system, for PawScript.

use hotline_paw::platform::{FileKind, FileSystem, Metadata, OpenFile, OpenMode};
use std::ffi::OsString;
use std::fs::{self, File, OpenOptions};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{self, Path, PathBuf};
use std::time::UNIX_EPOCH;

pub(super) struct LocalFiles;

impl FileSystem for LocalFiles {
    fn absolute(&self, path: &Path) -> io::Result<PathBuf> {
        path::absolute(path)
    }

    fn canonicalize(&self, path: &Path) -> io::Result<PathBuf> {
        fs::canonicalize(path)
    }

    fn metadata(&self, path: &Path) -> io::Result<Metadata> {
        fs::metadata(path).map(convert)
    }

    fn symlink_metadata(&self, path: &Path) -> io::Result<Metadata> {
        fs::symlink_metadata(path).map(convert)
    }

    fn list(&self, path: &Path) -> io::Result<Vec<OsString>> {
        fs::read_dir(path)?
            .map(|entry| Ok(entry?.file_name()))
            .collect()
    }

    fn create_directory(&self, path: &Path, with_parents: bool) -> io::Result<()> {
        if with_parents {
            fs::create_dir_all(path)
        } else {
            fs::create_dir(path)
        }
    }

    fn remove_directory(&self, path: &Path, with_contents: bool) -> io::Result<()> {
        if with_contents {
            fs::remove_dir_all(path)
        } else {
            fs::remove_dir(path)
        }
    }

    fn remove_file(&self, path: &Path) -> io::Result<()> {
        fs::remove_file(path)
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        fs::read(path)
    }

    fn open(&self, path: &Path, mode: OpenMode, create: bool) -> io::Result<Box<dyn OpenFile>> {
        let file = OpenOptions::new()
            .read(matches!(mode, OpenMode::Read | OpenMode::ReadWrite))
            .write(mode != OpenMode::Read)
            .append(mode == OpenMode::Append)
            .truncate(mode == OpenMode::Write)
            .create(create)
            .open(path)?;
        Ok(Box::new(LocalFile(file)))
    }
}

fn convert(metadata: fs::Metadata) -> Metadata {
    let kind = if metadata.is_symlink() {
        FileKind::Symlink
    } else if metadata.is_dir() {
        FileKind::Directory
    } else if metadata.is_file() {
        FileKind::File
    } else {
        FileKind::Other
    };
    let modified = metadata.modified().unwrap_or(UNIX_EPOCH);
    Metadata {
        kind,
        size: metadata.len(),
        modified: modified.duration_since(UNIX_EPOCH).unwrap_or_default(),
        permissions: permission_bits(&metadata),
    }
}

#[cfg(unix)]
fn permission_bits(metadata: &fs::Metadata) -> u32 {
    use std::os::unix::fs::MetadataExt;
    metadata.mode()
}

#[cfg(not(unix))]
fn permission_bits(metadata: &fs::Metadata) -> u32 {
    if metadata.permissions().readonly() {
        0o444
    } else {
        0o666
    }
}

struct LocalFile(File);

impl OpenFile for LocalFile {
    fn sync(&self) -> io::Result<()> {
        self.0.sync_all()
    }

    fn set_length(&self, length: u64) -> io::Result<()> {
        self.0.set_len(length)
    }
}

impl Read for LocalFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl Write for LocalFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl Seek for LocalFile {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.0.seek(position)
    }
}
