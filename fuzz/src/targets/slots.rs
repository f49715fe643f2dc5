//! The fuzz target for the file of the flash slots, whose format a library's file has too.

use crate::sandbox;
use hotline_engine::{Engine, Tiering};
use hotline_runtime::Settings;
use hotline_runtime::slots::FILE_NAME;
use hotline_runtime::slots::format::{decode, encode, last_line};

const COMMANDS: [&str; 10] = [
    "Flash List : Flash List 1 : Library List",
    "Blit Flash 2, N, 0, 0, 0, 0, 1, 1 : Print Peek(Byte MM.Info(Flash Address 1))",
    "Flash Load 1",
    "Library Save",
    "Library Disk Save \"copy\"",
    "Library Disk Load \"copy\"",
    "Flash Disk Load 2, \"copy.lib\", O : Flash Load 2",
    "Flash Overwrite 1",
    "Flash Run 1",
    "Flash Erase All : Library Delete",
];

/// The input lacks its last line, since hardly any would otherwise get past the checksum.
pub fn flash(bytes: &[u8]) {
    let _ = decode(bytes);
    let file = [bytes, last_line(bytes).as_bytes()].concat();
    let Ok(slots) = decode(&file) else {
        return;
    };
    assert_eq!(decode(&encode(&slots)), Ok(slots));
    let action = |engine: &mut Engine| {
        engine
            .runtime
            .files_mut()
            .replace(FILE_NAME, &file)
            .unwrap();
        for command in COMMANDS {
            engine.run_typed(command.as_bytes());
        }
        engine.run_typed(b"End")
    };
    let program = sandbox::prepare(b"").unwrap();
    let folder = tempfile::tempdir().unwrap();
    sandbox::run(
        &program,
        Tiering::default(),
        Settings::default(),
        action,
        &folder,
    );
}
