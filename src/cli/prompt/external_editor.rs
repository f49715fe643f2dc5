//! Implements EDIT by running the user's own editor.

use hotline_runtime::files::Files;
use hotline_runtime::{Result, fault};
use std::path::Path;
use std::process::Command;
use std::{env, fs, io};

const DEFAULT_EDITOR: &str = if cfg!(windows) { "notepad" } else { "vi" };

/// The editors that are known to take `+LINE`.
const EDITORS_WITH_LINE_ARGUMENT: [&str; 7] =
    ["vi", "vim", "nvim", "nano", "emacs", "micro", "joe"];

/// Opens a text in the editor, at `line` if possible, and returns the edited text.
pub fn edit(text: &[u8], line: Option<u32>) -> Result<Vec<u8>> {
    let chosen = ["VISUAL", "EDITOR"]
        .iter()
        .find_map(|name| env::var(name).ok().filter(|it| !it.trim().is_empty()));
    let editor = chosen.unwrap_or_else(|| DEFAULT_EDITOR.into());
    run(&editor, text, line)
        .map_err(|why| fault(format!("Cannot edit with {editor} (set by $EDITOR): {why}")))
}

pub fn edit_file(files: &mut Files, name: &str) -> Result<()> {
    let old = if files.entry(name)?.is_some() {
        files.read(name)?
    } else {
        Vec::new()
    };
    // A file that cannot be written should be refused before any work goes into it.
    if !old.is_empty() {
        files.replace(name, &old)?;
    }
    let new = edit(&old, None)?;
    if new == old {
        Ok(())
    } else {
        files.replace(name, &new)
    }
}

fn run(editor: &str, text: &[u8], line: Option<u32>) -> io::Result<Vec<u8>> {
    let folder = tempfile::tempdir()?;
    let draft = folder.path().join("program.bas");
    fs::write(&draft, text)?;
    let program = Path::new(editor.split_whitespace().next().unwrap_or(editor));
    let takes_line = EDITORS_WITH_LINE_ARGUMENT
        .iter()
        .any(|known| program.ends_with(known));
    let mut command = command(editor);
    if takes_line && let Some(line) = line {
        command.arg(format!("+{line}"));
    }
    let status = command.arg(&draft).status()?;
    if status.success() {
        fs::read(&draft)
    } else {
        Err(io::Error::other(format!("it ended with {status}")))
    }
}

/// Returns the command that starts an editor. On Unix, `$EDITOR` is by convention a shell command,
/// which may have arguments and quotes.
fn command(editor: &str) -> Command {
    if !cfg!(unix) {
        return Command::new(editor);
    }
    let mut command = Command::new("sh");
    command.args(["-c", &format!("{editor} \"$@\""), "sh"]);
    command
}
