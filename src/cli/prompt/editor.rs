//! EDIT, through the user's own editor.

use hotline_runtime::files::Files;
use hotline_runtime::{Result, fault};
use std::path::Path;
use std::process::Command;
use std::{env, fs, io};

/// The editors that are known to take `+LINE`.
const GO_TO_A_LINE: [&str; 7] = ["vi", "vim", "nvim", "nano", "emacs", "micro", "joe"];

/// The text after the user has edited it.
pub fn edit(text: &[u8], line: Option<u32>) -> Result<Vec<u8>> {
    let chosen = ["VISUAL", "EDITOR"]
        .iter()
        .find_map(|name| env::var(name).ok().filter(|it| !it.trim().is_empty()));
    let editor = chosen.unwrap_or_else(|| if cfg!(windows) { "notepad" } else { "vi" }.into());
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
    let line = line.filter(|_| GO_TO_A_LINE.iter().any(|known| program.ends_with(known)));
    let status = command(editor)
        .args(line.map(|line| format!("+{line}")))
        .arg(&draft)
        .status()?;
    if status.success() {
        fs::read(&draft)
    } else {
        Err(io::Error::other(format!("it ended with {status}")))
    }
}

/// By custom $EDITOR is a command for the shell, which may have arguments and quotes.
fn command(editor: &str) -> Command {
    let mut command = Command::new(if cfg!(unix) { "sh" } else { editor });
    if cfg!(unix) {
        command.args(["-c", &format!("{editor} \"$@\""), "sh"]);
    }
    command
}
