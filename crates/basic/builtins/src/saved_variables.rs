//! VAR SAVE, RESTORE and CLEAR. `docs/library.md` gives the format of their file.

use hotline_runtime::files::OnDrive;
use hotline_runtime::storage::{Binding, Kind, Owner};
use hotline_runtime::{
    Arguments, Builtin, Effect, Result, Runtime, Stop, Value, command, fail, fault,
};
use hotline_syntax::{Name, Scalar};
use std::collections::BTreeMap;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    command("VAR SAVE ^name, ...", "Keeps global variables and arrays for a later run.", save)
        .effect(Effect::Rebinds),
    command("VAR RESTORE", "Brings back the saved variables. Arrays must exist already.", restore)
        .effect(Effect::Rebinds),
    command("VAR CLEAR", "Forgets the saved variables.", clear),
];

const HEADING: &str = "Hotline saved variables, version ";
const VERSION: &str = "1";
const TYPES: [(Scalar, &str); 3] = [
    (Scalar::Int, "integer"),
    (Scalar::Float, "float"),
    (Scalar::Text, "string"),
];
/// The form of a scalar whose type came from a type word.
const DECLARED: &str = "declared";
/// The form of any other scalar.
const SCALAR: &str = "scalar";
const ARRAY: &str = "array";
const FORMS: [&str; 3] = [DECLARED, SCALAR, ARRAY];
/// A variable that takes more memory than this cannot be saved.
const MAX_VARIABLE_BYTES: usize = 16 << 20;
/// An element in the file takes at most a space, a dollar and the longest string in hexadecimal.
const MAX_WORD_LENGTH: usize = 2 + 2 * 255;

/// Maps each name to the rest of its line in the file.
type Entries = BTreeMap<String, String>;

fn file_name(runtime: &Runtime) -> String {
    let program = runtime
        .files()
        .program
        .as_ref()
        .and_then(|path| path.parts().last());
    let stem = program.map_or("hotline", |name| {
        name.rsplit_once('.').map_or(name, |(stem, _)| stem)
    });
    format!("A:/{stem}.vars")
}

fn damaged(runtime: &Runtime) -> Box<Stop> {
    fault(format!(
        "{} is not a file of saved variables",
        file_name(runtime)
    ))
}

fn read(runtime: &mut Runtime) -> Result<Entries> {
    let name = file_name(runtime);
    if runtime.files_mut().entry(&name)?.is_none() {
        return Ok(Entries::new());
    }
    let text =
        String::from_utf8(runtime.read_within_limit(&name)?).map_err(|_| damaged(runtime))?;
    // The entries are a second copy of the text.
    runtime.check_room_for_copies(2 * text.len())?;
    let mut lines = text.lines();
    match lines.next().and_then(|line| line.strip_prefix(HEADING)) {
        Some(VERSION) => {}
        Some(version) => {
            fail!("{name} is of version {version}, and only version {VERSION} can be read")
        }
        None => return Err(damaged(runtime)),
    }
    let entry = |line: &str| {
        line.split_once(' ')
            .map(|(name, rest)| (name.to_owned(), rest.to_owned()))
    };
    lines
        .filter(|line| !line.is_empty())
        .map(entry)
        .collect::<Option<_>>()
        .ok_or_else(|| damaged(runtime))
}

fn write(runtime: &mut Runtime, entries: &Entries) -> Result<()> {
    let mut parts = vec![HEADING, VERSION, "\n"];
    for (name, rest) in entries {
        parts.extend([name.as_str(), " ", rest.as_str(), "\n"]);
    }
    // The entries and the file's text are held at once, as they will be when it is read back.
    runtime.check_room_for_copies(2 * parts.iter().map(|part| part.len()).sum::<usize>())?;
    let name = file_name(runtime);
    runtime
        .files_mut()
        .replace(&name, parts.concat().as_bytes())
}

fn entry_for(runtime: &Runtime, args: &Arguments, name: Name) -> Result<String> {
    let Some(binding) = runtime.lookup(args.scope.shape, name) else {
        fail!("Cannot find {}", runtime.program().names.text(name));
    };
    let Kind {
        ty,
        rank,
        constant,
        implied,
    } = binding.kind;
    let is_global = runtime.shapes().find(args.scope.shape, name).is_none();
    if !is_global || constant {
        fail!("Invalid variable");
    }
    let Some((_, ty)) = TYPES
        .iter()
        .find(|(scalar, _)| ty.scalar() == Some(*scalar))
    else {
        fail!("Invalid variable");
    };
    let elements = runtime.array_of(binding, 0);
    if elements.count() * elements.stride as usize > MAX_VARIABLE_BYTES {
        fail!("Not enough memory");
    }
    let form = if rank > 0 {
        ARRAY
    } else if implied {
        DECLARED
    } else {
        SCALAR
    };
    let mut entry = format!("{ty} {form}");
    for place in elements.places() {
        // The text is about to double its capacity, so check that there is memory for that.
        if entry.capacity() - entry.len() < MAX_WORD_LENGTH {
            runtime.check_room_for_copies(entry.capacity())?;
            entry.reserve(MAX_WORD_LENGTH);
        }
        entry += &match runtime.load(place) {
            Value::Int(number) => format!(" {number}"),
            Value::Text(text) => runtime
                .bytes(text)
                .iter()
                .fold(String::from(" $"), |hex, byte| hex + &format!("{byte:02X}")),
            number => format!(" {:?}", number.float()?),
        };
    }
    Ok(entry)
}

fn save(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let mut entries = read(runtime)?;
    for name in args.names() {
        let text = runtime.program().names.text(name).to_string();
        entries.insert(text, entry_for(runtime, args, name)?);
    }
    write(runtime, &entries)
}

/// Returns the global that an entry is for. A scalar is made if it does not exist.
fn variable_for(runtime: &mut Runtime, text: &str, ty: Scalar, form: &str) -> Result<Binding> {
    let name = runtime.program().names.intern(text);
    let is_array = form == ARRAY;
    let binding = match runtime.globals().find(name) {
        Some(binding) => *binding,
        None if is_array => fail!("Cannot find {text}"),
        None => {
            let kind = Kind::scalar(ty.into(), form == DECLARED);
            runtime.create(Owner::Program, name, kind, &[])?
        }
    };
    if binding.kind.ty.scalar() != Some(ty) || is_array != (binding.kind.rank > 0) {
        fail!("{text} type conflict");
    }
    if binding.kind.constant {
        fail!("{text} is a constant");
    }
    Ok(binding)
}

fn bytes_of_hex(word: &str) -> Option<Vec<u8>> {
    let digits = word.strip_prefix('$')?;
    (0..digits.len())
        .step_by(2)
        .map(|at| u8::from_str_radix(digits.get(at..at + 2)?, 16).ok())
        .collect()
}

fn restore_one(runtime: &mut Runtime, name: &str, entry: &str) -> Result<()> {
    let mut words = entry.split_ascii_whitespace();
    let ty = words
        .next()
        .and_then(|word| TYPES.iter().find(|(_, name)| *name == word));
    let form = words.next().filter(|form| FORMS.contains(form));
    let (Some(&(ty, _)), Some(form)) = (ty, form) else {
        return Err(damaged(runtime));
    };
    let binding = variable_for(runtime, name, ty, form)?;
    let elements = runtime.array_of(binding, 0);
    if words.clone().count() != elements.count() {
        fail!("Array size");
    }
    for (place, word) in elements.places().zip(words) {
        match ty {
            Scalar::Int => {
                let number: i64 = word.parse().map_err(|_| damaged(runtime))?;
                runtime.store(place, number)?;
            }
            Scalar::Float => {
                let number: f64 = word.parse().map_err(|_| damaged(runtime))?;
                runtime.store(place, number)?;
            }
            Scalar::Text => {
                let bytes = bytes_of_hex(word).ok_or_else(|| damaged(runtime))?;
                runtime.store_bytes(place, &bytes)?;
            }
        }
    }
    Ok(())
}

fn restore(runtime: &mut Runtime, _: &Arguments) -> Result<()> {
    for (name, entry) in &read(runtime)? {
        restore_one(runtime, name, entry)?;
    }
    Ok(())
}

fn clear(runtime: &mut Runtime, _: &Arguments) -> Result<()> {
    // Reading it first keeps a file of the same name, but of something else, from being lost.
    if read(runtime)?.is_empty() {
        return Ok(());
    }
    let name = file_name(runtime);
    if runtime.files_mut().find(&name)? != runtime.files_mut().place(&name)? {
        // Only the program's own folder has one. An empty one on the drive hides it.
        return write(runtime, &Entries::new());
    }
    let path = runtime.files_mut().place(&name)?;
    runtime.files().drives().remove(&path).at(&path)
}
