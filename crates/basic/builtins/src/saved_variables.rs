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
/// A scalar whose type came from a type word, one whose type did not, and an array.
const FORMS: [&str; 3] = ["declared", "scalar", "array"];
/// The bytes that one variable may take in memory.
const LARGEST: usize = 16 << 20;
/// Of one element in the file: a space, a dollar and the longest string in hexadecimal.
const LONGEST_WORD: usize = 2 + 2 * 255;

/// What the file has after each name.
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
    let Some((_, ty)) = TYPES
        .iter()
        .find(|(scalar, _)| ty.scalar() == Some(*scalar) && is_global && !constant)
    else {
        fail!("Invalid variable");
    };
    let elements = runtime.array_of(binding, 0);
    if elements.count() * elements.stride as usize > LARGEST {
        fail!("Not enough memory");
    }
    let mut entry = format!(
        "{ty} {}",
        FORMS[if rank > 0 { 2 } else { usize::from(!implied) }]
    );
    for place in elements.places() {
        // The text is about to double its room.
        if entry.capacity() - entry.len() < LONGEST_WORD {
            runtime.check_room_for_copies(entry.capacity())?;
            entry.reserve(LONGEST_WORD);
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
        entries.insert(
            runtime.program().names.text(name).to_string(),
            entry_for(runtime, args, name)?,
        );
    }
    write(runtime, &entries)
}

/// The global that an entry is for. A scalar is made if it does not exist.
fn variable_for(runtime: &mut Runtime, text: &str, ty: Scalar, form: &str) -> Result<Binding> {
    let name = runtime.program().names.intern(text);
    let is_array = form == FORMS[2];
    let binding = match runtime.globals().find(name) {
        Some(binding) => *binding,
        None if is_array => fail!("Cannot find {text}"),
        None => runtime.create(
            Owner::Program,
            name,
            Kind::scalar(ty.into(), form == FORMS[0]),
            &[],
        )?,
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
    let Some((&(ty, _), form)) = ty.zip(words.next().filter(|form| FORMS.contains(form))) else {
        return Err(damaged(runtime));
    };
    let binding = variable_for(runtime, name, ty, form)?;
    let elements = runtime.array_of(binding, 0);
    if words.clone().count() != elements.count() {
        fail!("Array size");
    }
    for (place, word) in elements.places().zip(words) {
        let stored = match ty {
            Scalar::Int => word
                .parse::<i64>()
                .ok()
                .map(|number| runtime.store(place, number)),
            Scalar::Float => word
                .parse::<f64>()
                .ok()
                .map(|number| runtime.store(place, number)),
            Scalar::Text => bytes_of_hex(word).map(|bytes| runtime.store_bytes(place, &bytes)),
        };
        stored.ok_or_else(|| damaged(runtime))??;
    }
    Ok(())
}

fn restore(runtime: &mut Runtime, _: &Arguments) -> Result<()> {
    read(runtime)?
        .iter()
        .try_for_each(|(name, entry)| restore_one(runtime, name, entry))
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
