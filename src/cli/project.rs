//! `hotline.toml`, which holds the flags that all of a project's programs need.
//!
//! It may have come with someone else's program, so it can name nothing outside its own folder.

use super::basic::MEGAHERTZ;
use super::error::{CliError, Status};
use super::outputs::read_input;
use super::{Run, drives, screen};
use hotline_board::{Board, Firmware};
use hotline_desktop::tell;
use hotline_graphics::Mode;
use hotline_runtime::files::Drive;
use serde::Deserialize;
use std::env;
use std::fmt::Display;
use std::ops::Range;
use std::path::{Path, PathBuf};
use toml::Spanned;

const FILE_NAME: &str = "hotline.toml";

/// What a project's file sets. Without a file, it sets nothing.
#[derive(Default)]
pub struct Project {
    file: Option<PathBuf>,
    pub board: Option<&'static Board>,
    pub firmware: Option<Firmware>,
    /// The speed of its processor, in megahertz.
    pub clock: Option<i64>,
    screen: Option<Mode>,
    pub drives: Vec<(Drive, PathBuf)>,
    pins: Option<PathBuf>,
}

/// What the flags say about paths. A path that they replace need not exist.
#[derive(Clone, Copy)]
pub struct PathFlags<'a> {
    pub drives: &'a drives::Flags,
    pub sandbox: Option<&'a Path>,
    pub has_pins: bool,
}

type Setting = Option<Spanned<String>>;

/// The file as it is written.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Settings {
    board: Setting,
    firmware: Setting,
    clock: Option<Spanned<i64>>,
    screen: Setting,
    #[serde(default)]
    drives: DriveSettings,
    pins: Setting,
}

#[derive(Default, Deserialize)]
#[serde(
    deny_unknown_fields,
    expecting = "a table such as { A = \"flash\", B = \"card\" }"
)]
struct DriveSettings {
    #[serde(rename = "A", alias = "a")]
    a: Setting,
    #[serde(rename = "B", alias = "b")]
    b: Setting,
}

impl Project {
    /// Reads the nearest file in or above a program's folder, or else the current folder.
    pub fn of(program: Option<&Path>, flags: PathFlags) -> Result<Self, CliError> {
        let start = match program {
            Some(program) => program.canonicalize(),
            None => env::current_dir().and_then(|folder| folder.canonicalize()),
        };
        // Whoever reads the program says what is wrong with its name.
        let Ok(start) = start else {
            return Ok(Self::default());
        };
        let Some(folder) = start
            .ancestors()
            .find(|folder| folder.join(FILE_NAME).is_file())
        else {
            return Ok(Self::default());
        };
        let file = folder.join(FILE_NAME);
        if is_strangers(&file) {
            tell(&format!(
                "ignoring {}, since it is another user's and anyone can write to its folder",
                file.display()
            ));
            return Ok(Self::default());
        }
        let text = hotline_text::read(&read_input(&file)?).to_string();
        ProjectFile { folder, text }.parse(flags)
    }

    /// Reads the project of a file or a folder, for a command that has no flags about paths.
    pub(super) fn without_flags(path: &Path) -> Result<Self, CliError> {
        let flags = PathFlags {
            drives: &drives::Flags::default(),
            sandbox: None,
            has_pins: false,
        };
        Self::of(Some(path), flags)
    }

    pub(super) fn of_run(run: &Run) -> Result<Self, CliError> {
        let flags = PathFlags {
            drives: &run.basic.drives,
            sandbox: run.limits.sandbox.as_deref(),
            has_pins: run.basic.peripherals.pins.is_some(),
        };
        Self::of(run.file.as_deref(), flags)
    }

    /// Fills in what the flags leave open.
    pub(super) fn apply_to(self, run: &mut Run) {
        run.basic.drives = run.basic.drives.over(&self);
        run.project_file = self.file;
        run.basic.board = run.basic.board.or(self.board);
        run.basic.firmware = run.basic.firmware.or(self.firmware);
        run.basic.cpu_speed = run.basic.cpu_speed.or(self.clock);
        run.screen.screen = run.screen.screen.or(self.screen);
        let pins = &mut run.basic.peripherals.pins;
        *pins = pins.take().or(self.pins);
    }
}

/// Whether someone else has left the file in a shared folder such as `/tmp`, where it would govern
/// every program below.
#[cfg(unix)]
fn is_strangers(file: &Path) -> bool {
    is_strange_to(rustix::process::geteuid().as_raw(), file)
}

#[cfg(not(unix))]
fn is_strangers(_file: &Path) -> bool {
    false
}

#[cfg(unix)]
fn is_strange_to(user: u32, file: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    const WRITABLE_BY_ALL: u32 = 0o002;
    let folder = file.parent().and_then(|folder| folder.metadata().ok());
    let is_shared = folder.is_some_and(|it| it.mode() & WRITABLE_BY_ALL != 0);
    is_shared && file.symlink_metadata().is_ok_and(|it| it.uid() != user)
}

struct ProjectFile<'a> {
    /// Its folder, whose path is free of links.
    folder: &'a Path,
    text: String,
}

impl ProjectFile<'_> {
    fn parse(&self, flags: PathFlags) -> Result<Project, CliError> {
        let settings: Settings = toml::from_str(&self.text)
            .map_err(|error| self.error(error.span().unwrap_or_default(), error.message()))?;
        let firmware = self.value("firmware", settings.firmware, Firmware::named)?;
        let mut drives = Vec::new();
        for (drive, setting) in [(Drive::A, settings.drives.a), (Drive::B, settings.drives.b)] {
            // A sandbox is a flag that says what the drives stand for.
            let setting = setting.filter(|_| flags.sandbox.is_none() && !flags.drives.maps(drive));
            if let Some(folder) = self.value("drive", setting, |name| self.own_folder(name))? {
                drives.push((drive, folder));
            }
        }
        let pins = settings.pins.filter(|_| !flags.has_pins);
        Ok(Project {
            file: Some(self.folder.join(FILE_NAME)),
            board: self.value("board", settings.board, Board::named)?,
            firmware,
            clock: self.value("clock", settings.clock, parse_clock)?,
            screen: self.value("screen", settings.screen, screen::parse_mode)?,
            drives,
            pins: self.value("pins", pins, |name| self.own_file(name, flags.sandbox))?,
        })
    }

    /// Parses a setting, if it is there, as its flag would be.
    fn value<T, E: Display>(
        &self,
        key: &str,
        setting: Option<Spanned<impl Display>>,
        parse: impl FnOnce(&str) -> Result<T, E>,
    ) -> Result<Option<T>, CliError> {
        let Some(setting) = setting else {
            return Ok(None);
        };
        let text = setting.get_ref().to_string();
        match parse(&text) {
            Ok(value) => Ok(Some(value)),
            Err(why) => Err(self.error(setting.span(), format!("{key} {text:?}: {why}"))),
        }
    }

    fn own_path(&self, name: &str) -> Result<PathBuf, String> {
        let real = self
            .folder
            .join(name)
            .canonicalize()
            .map_err(|why| why.to_string())?;
        if real.starts_with(self.folder) {
            Ok(real)
        } else {
            Err(format!(
                "it is outside the folder of {FILE_NAME}, so only a flag can name it"
            ))
        }
    }

    fn own_folder(&self, name: &str) -> Result<PathBuf, String> {
        let path = self.own_path(name)?;
        if path.is_dir() {
            Ok(path)
        } else {
            Err("it is not a folder".into())
        }
    }

    fn own_file(&self, name: &str, sandbox: Option<&Path>) -> Result<PathBuf, String> {
        let path = self.own_path(name)?;
        let sandbox = sandbox.and_then(|folder| folder.canonicalize().ok());
        if sandbox.is_some_and(|folder| !path.starts_with(folder)) {
            Err("it is outside the sandbox, so only a flag can name it".into())
        } else if path.is_file() {
            Ok(path)
        } else {
            Err("it is not a file".into())
        }
    }

    fn error(&self, span: Range<usize>, message: impl Display) -> CliError {
        let before = self.text.bytes().take(span.start);
        let line = before.filter(|&byte| byte == b'\n').count() + 1;
        let path = self.folder.join(FILE_NAME);
        CliError::new(
            Status::UsageError,
            format!("{}:{line}: {message}", path.display()),
        )
    }
}

fn parse_clock(text: &str) -> Result<i64, String> {
    let speed = text.parse().ok().filter(|speed| MEGAHERTZ.contains(speed));
    speed.ok_or_else(|| {
        format!(
            "give megahertz, from {} to {}",
            MEGAHERTZ.start(),
            MEGAHERTZ.end()
        )
    })
}

#[cfg(all(test, unix))]
mod tests {
    use super::{FILE_NAME, is_strange_to, is_strangers};
    use std::fs::{self, Permissions};
    use std::os::unix::fs::{MetadataExt, PermissionsExt};

    #[test]
    fn only_anothers_file_in_a_shared_folder_is_ignored() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join(FILE_NAME);
        fs::write(&file, "").unwrap();
        let other_user = file.metadata().unwrap().uid() + 1;
        for (mode, is_shared) in [(0o775, false), (0o1777, true)] {
            fs::set_permissions(&folder, Permissions::from_mode(mode)).unwrap();
            assert_eq!(is_strange_to(other_user, &file), is_shared);
            assert!(!is_strangers(&file));
        }
    }
}
