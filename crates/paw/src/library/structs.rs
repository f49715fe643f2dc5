//! The commands `struct_def` and `struct`.

use super::{Builtin, Call, Fallback, Reply, Stop, command, error};
use crate::run::Task;
use crate::value::{Field, List, Named, Record, Value};
use std::rc::Rc;

pub static STRLIST: &[Builtin] = &[
    command(
        "struct_def <list of (name, size, mode, [definition, [count]])>",
        1,
        define,
    )
    .pure()
    .or(Fallback::Nil),
    command("struct <definition>, [values], [count]", 1, make)
        .pure()
        .or(Fallback::Nil),
];

fn define(task: &mut Task, call: &Call) -> Reply {
    let fields = call.list(task, 0)?;
    let mut definition = Named::default();
    let mut offset = 0_usize;
    for (index, field) in fields.items().iter().enumerate() {
        let refuse = |why: &str| error("argument", format!("Field {index} {why}"));
        let parts = field
            .to_list()
            .map(|parts| parts.items().to_vec())
            .unwrap_or_default();
        let [name, size, mode, nested @ ..] = &parts[..] else {
            return Err(refuse("needs a name, a size and a mode"));
        };
        let size = size
            .to_int()
            .and_then(|size| u32::try_from(size).ok())
            .ok_or_else(|| refuse("has no proper size"))? as usize;
        let modes = "needs one of the modes bytes, string, struct, bit0 to bit7, or int, uint or float with _be or _le";
        let length = Field::length(&mode.text(), size).ok_or_else(|| refuse(modes))?;
        let description = [offset.into(), length.into(), Value::Plain(mode.to_text())];
        definition.insert(name.to_text(), [&description, nested].concat().into());
        offset = offset.saturating_add(size);
    }
    definition.insert(Record::SIZE_KEY.into(), offset.into());
    if !fields.named().is_empty() {
        let named = List::from(fields.named().clone());
        definition.insert("__named".into(), named.into());
    }
    task.give(List::from(definition))
}

fn make(task: &mut Task, call: &Call) -> Reply {
    let definition = call.list(task, 0)?;
    let size = Record::size_of(&definition)
        .ok_or_else(|| error("type", "struct needs a definition from struct_def"))?;
    let count = if call.args.len() > 2 {
        Some(usize::try_from(call.int(2)?).map_err(|_| Stop::Usage)?)
    } else {
        None
    };
    let length = size.saturating_mul(count.unwrap_or(1));
    task.reserve(length)?;
    let sources = match (call.args.get(1), count) {
        (Some(Value::List(each)), Some(_)) => each.items().to_vec(),
        (source, _) => source.into_iter().cloned().collect(),
    };
    if let Some(count) = count
        && sources.len() > count.max(1)
    {
        let given = sources.len();
        let message = format!("There are values for {given} structs, but only {count} structs");
        task.log_warning("argument", &message);
    }
    let mut bytes = vec![0; length];
    for (record, source) in bytes.chunks_mut(size.max(1)).zip(&sources) {
        let Value::List(source) = source else {
            continue;
        };
        for (name, value) in source.named().entries() {
            if let Some(field) = Field::find(&definition, name) {
                field.write(record, value);
            }
        }
    }
    task.give(Value::Record(Rc::new(Record {
        definition,
        bytes: bytes.into(),
        start: 0,
        size,
        count,
    })))
}
