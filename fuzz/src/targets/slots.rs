//! The fuzz targets for the file of a saved context, and for that of the flash slots, whose format
//! a library's file has too.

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
    type_beside("", FILE_NAME, &file, &COMMANDS);
}

/// Loads the input as a saved context, and uses its variables. It too lacks its last line.
pub fn context(bytes: &[u8]) {
    const DEFINITIONS: &str = "Type Inner\ns As String Length 3\nEnd Type\n\
        Type Outer\nn(2) As Integer\npart As Inner\nEnd Type\n\
        Function Count() : Static c : Inc c : Count = c : End Function";
    let file = [bytes, last_line(bytes).as_bytes()].concat();
    let commands = [
        "Load Context Keep",
        "Print p.n(2); p.part.s; q(1).s; a$(2); g(1, 1); K; n%; Count()",
        "List Variables",
        "Load Context",
        "Save Context",
    ];
    type_beside(DEFINITIONS, ".vars", &file, &commands);
}

/// Types some commands at the prompt of a program whose drive has one file.
fn type_beside(program: &str, name: &str, file: &[u8], commands: &[&str]) {
    let action = |engine: &mut Engine| {
        engine.runtime.files_mut().replace(name, file).unwrap();
        for command in commands {
            engine.run_typed(command.as_bytes());
        }
        engine.run_typed(b"End")
    };
    let program = sandbox::prepare(program.as_bytes()).unwrap();
    let folder = tempfile::tempdir().unwrap();
    sandbox::run(
        &program,
        Tiering::default(),
        Settings::default(),
        action,
        &folder,
    );
}
