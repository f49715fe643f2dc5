//! `hotline.toml`, which holds the flags that all of a project's programs need.
//!
//! It may have come with someone else's program, so it can name nothing outside its own folder.

use super::basic::MEGAHERTZ;
use super::error::{CliError, Status};
use super::outputs::read_input;
use super::{Run, screen};
use hotline_board::{Board, FIRMWARE_VERSION};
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
    pub board: Option<&'static Board>,
    /// The speed of its processor, in megahertz.
    pub clock: Option<i64>,
    screen: Option<Mode>,
    pub drives: Vec<(Drive, PathBuf)>,
    pins: Option<PathBuf>,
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
    pub fn of(program: Option<&Path>) -> Result<Self, CliError> {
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
        let text = hotline_text::read(&read_input(&folder.join(FILE_NAME))?).to_string();
        ProjectFile { folder, text }.parse()
    }

    /// Fills in what the flags leave open.
    pub(super) fn apply_to(self, run: &mut Run) {
        // A sandbox is a flag that says what the drives stand for.
        if run.limits.sandbox.is_none() {
            run.basic.drives = run.basic.drives.over(&self);
        }
        run.basic.board = run.basic.board.or(self.board);
        run.basic.cpu_speed = run.basic.cpu_speed.or(self.clock);
        run.screen.screen = run.screen.screen.or(self.screen);
        let pins = &mut run.basic.peripherals.pins;
        *pins = pins.take().or(self.pins);
    }
}

struct ProjectFile<'a> {
    /// Its folder, whose path is free of links.
    folder: &'a Path,
    text: String,
}

impl ProjectFile<'_> {
    fn parse(&self) -> Result<Project, CliError> {
        let settings: Settings = toml::from_str(&self.text)
            .map_err(|error| self.error(error.span().unwrap_or_default(), error.message()))?;
        self.value("firmware", settings.firmware, check_firmware)?;
        let mut drives = Vec::new();
        for (drive, setting) in [(Drive::A, settings.drives.a), (Drive::B, settings.drives.b)] {
            if let Some(folder) = self.value("drive", setting, |name| self.own_folder(name))? {
                drives.push((drive, folder));
            }
        }
        Ok(Project {
            board: self.value("board", settings.board, Board::named)?,
            clock: self.value("clock", settings.clock, parse_clock)?,
            screen: self.value("screen", settings.screen, screen::parse_mode)?,
            drives,
            pins: self.value("pins", settings.pins, |name| self.own_file(name))?,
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

    fn own_file(&self, name: &str) -> Result<PathBuf, String> {
        let path = self.own_path(name)?;
        if path.is_file() {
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

fn check_firmware(version: &str) -> Result<(), String> {
    let known = format!("{FIRMWARE_VERSION:.2}");
    if version == known || version == format!("{known}.00") {
        Ok(())
    } else {
        Err(format!("the only known version is {known}"))
    }
}
