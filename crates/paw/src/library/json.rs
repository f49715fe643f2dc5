//! Converts lists to JSON and back.

use super::members::{is_serialisable, named, positional};
use super::{Builtin, Call, Fallback, Reply, Stop, command, error};
use crate::run::Task;
use crate::value::display::{MAX_LIST_DEPTH, Style};
use crate::value::{List, Named, Text, Value, memory, number};
use serde_json::Value as Json;

pub static TYPES: &[Builtin] = &[command(
    "json <list> [mode: explicit|merge|named|array|array_1] [children: name] [pretty: true] [color: true]",
    1,
    write,
)
.pure()
.or(Fallback::Text(""))];

/// Returns the key under which an object keeps a list's positional items.
fn children_key(call: &Call) -> Text {
    call.named
        .get("children")
        .map_or_else(|| "_children".into(), Value::to_text)
}

struct Writer<'a> {
    call: &'a Call<'a>,
    style: Style,
    out: String,
}

/// The members of an object or an array. An array's have no keys.
type Members = Vec<(Option<Text>, Member)>;

enum Member {
    Value(Value),
    /// An array or an object: its pair of brackets, and its members.
    Nested(&'static str, Members),
}

fn write(task: &mut Task, call: &Call) -> Reply {
    let list = call.list(task, 0)?;
    for (kind, members) in [("positional", positional(&list)), ("named", named(&list))] {
        if !is_serialisable(&members) {
            return Err(error(
                "type",
                format!("json: list contains unserializable {kind} items"),
            ));
        }
    }
    let mut writer = Writer {
        call,
        style: Style::new(call.named),
        out: String::new(),
    };
    writer.value(&list.into(), 0)?;
    task.give(writer.out)
}

fn array(items: impl Iterator<Item = Value>) -> Member {
    let members = items.map(|item| (None, Member::Value(item)));
    Member::Nested("[]", members.collect())
}

impl Writer<'_> {
    /// Returns the array or object that the mode makes of a list.
    fn shape(&self, list: &List) -> Result<Member, Stop> {
        let mode = self.call.option("mode").filter(|mode| mode != "auto");
        let default_mode = if list.named().is_empty() {
            "array"
        } else {
            "explicit"
        };
        let mode = mode.as_deref().unwrap_or(default_mode);
        let items = positional(list).into_iter();
        let mut keyed: Members = list
            .named()
            .entries()
            .iter()
            .map(|(key, value)| (Some(key.clone()), Member::Value(value.clone())))
            .collect();
        match mode {
            "array" => return Ok(array(items)),
            "array_1" => {
                let mut members = Members::new();
                if !keyed.is_empty() {
                    members.push((None, Member::Nested("{}", keyed)));
                }
                members.extend(items.map(|item| (None, Member::Value(item))));
                return Ok(Member::Nested("[]", members));
            }
            "merge" => {
                for (index, item) in items.enumerate() {
                    let key = index.to_string();
                    if list.named().get(&key).is_some() {
                        let message = format!(
                            "json merge mode: numeric key '{key}' conflicts with named key"
                        );
                        return Err(error("type", message));
                    }
                    keyed.push((Some(key.into()), Member::Value(item)));
                }
            }
            "named" if self.call.named.get("children").is_none() => {}
            "named" | "explicit" if list.len() == 0 => {}
            "named" | "explicit" => {
                let key = Some(children_key(self.call));
                keyed.retain(|(other, _)| *other != key);
                keyed.push((key, array(items)));
            }
            _ => return Err(error("type", format!("json: unknown mode '{mode}'"))),
        }
        keyed.sort_by(|a, b| a.0.cmp(&b.0));
        Ok(Member::Nested("{}", keyed))
    }

    fn value(&mut self, value: &Value, depth: usize) -> Result<(), Stop> {
        let (part, text) = match value {
            Value::List(list) => return self.member(&self.shape(list)?, depth),
            Value::Bytes(bytes) => {
                let numbers = bytes.iter().map(|&byte| Value::Int(byte.into()));
                return self.member(&array(numbers), depth);
            }
            _ if value.is_absent() => ("nil", "null".into()),
            Value::False => ("false", "false".into()),
            Value::True => ("true", "true".into()),
            Value::Int(integer) => ("int", integer.to_string()),
            Value::Float(float) if !float.get().is_finite() => {
                return Err(error("type", "json: a number is not finite"));
            }
            Value::Float(float)
                if float.get() == 0.0 || (1e-6..1e21).contains(&float.get().abs()) =>
            {
                ("float", float.get().to_string())
            }
            Value::Float(_) => ("float", value.text().replace("e-0", "e-")),
            _ => ("string", quoted(&value.text())),
        };
        self.style.paint(&mut self.out, part, &text);
        Ok(())
    }

    fn member(&mut self, member: &Member, depth: usize) -> Result<(), Stop> {
        let (brackets, members) = match member {
            Member::Value(value) => return self.value(value, depth),
            _ if depth > MAX_LIST_DEPTH || !memory::has_room(self.out.len()) => {
                return Err(error("type", "json: the list is too deep or too large"));
            }
            Member::Nested(brackets, members) => (brackets, members),
        };
        let opening = if members.is_empty() {
            brackets
        } else {
            &brackets[..1]
        };
        self.style.paint(&mut self.out, "bracket", opening);
        for (index, (key, member)) in members.iter().enumerate() {
            self.new_line(depth + 1);
            if let Some(key) = key {
                self.style.paint(&mut self.out, "key", &quoted(key));
                self.style.paint(&mut self.out, "colon", ":");
                if self.style.pretty {
                    self.out.push(' ');
                }
            }
            self.member(member, depth + 1)?;
            if index + 1 < members.len() {
                self.style.paint(&mut self.out, "colon", ",");
            } else {
                self.new_line(depth);
                self.style.paint(&mut self.out, "bracket", &brackets[1..]);
            }
        }
        Ok(())
    }

    fn new_line(&mut self, depth: usize) {
        if self.style.pretty {
            self.out.push('\n');
            self.out.push_str(&"  ".repeat(depth));
        }
    }
}

/// Returns the text as a JSON string. Characters that mean something in HTML are escaped too.
fn quoted(text: &str) -> String {
    let safe = |text: String, character: char| {
        text.replace(character, &format!("\\u{:04x}", u32::from(character)))
    };
    ['<', '>', '&', '\u{2028}', '\u{2029}']
        .into_iter()
        .fold(Json::from(text).to_string(), safe)
}

/// What becomes of an object's children, as the option `merge:` chooses.
#[derive(Clone, Copy, PartialEq)]
enum Children {
    Positional,
    Named,
    Dropped,
    /// As `array_1` writes them: a leading object holds the named items.
    AfterKeys,
}

pub fn read(call: &Call) -> Result<Value, Stop> {
    let text = call
        .args
        .first()
        .and_then(Value::as_text)
        .ok_or_else(|| error("type", "list from: json needs a string"))?;
    let json = serde_json::from_str(&without_colours(text))
        .map_err(|cause| error("type", format!("list from: json parse error: {cause}")))?;
    let children = match call.option("merge").as_deref() {
        Some("<nil>" | "nil" | "null") => Children::Dropped,
        Some("false") => Children::Named,
        Some("0") => Children::AfterKeys,
        _ => Children::Positional,
    };
    let reader = Reader {
        key: children_key(call),
        children,
    };
    match reader.value(&json) {
        list @ Value::List(_) => Ok(list),
        scalar => Ok(vec![scalar].into()),
    }
}

/// Removes the sequences that `color:` added. JSON never holds a raw escape character, so each one
/// starts such a sequence.
fn without_colours(text: &str) -> String {
    let mut parts = text.split('\x1b');
    parts
        .next()
        .into_iter()
        .chain(parts.map(|part| part.split_once('m').map_or(part, |(_, rest)| rest)))
        .collect()
}

struct Reader {
    key: Text,
    children: Children,
}

impl Reader {
    fn value(&self, json: &Json) -> Value {
        match json {
            Json::Null => Value::Nil,
            Json::Bool(truth) => Value::from(*truth),
            Json::Number(number) => {
                number::parse(&number.to_string()).map_or(Value::Nil, Value::from)
            }
            Json::String(text) => Value::string(&text[..]),
            Json::Array(items) => self.list(Named::default(), items),
            Json::Object(members) => {
                let has_children = self.children != Children::Named;
                let named = members
                    .iter()
                    .filter(|(key, _)| !has_children || **key != *self.key);
                let named = named.map(|(key, value)| (&key[..], self.value(value)));
                let keeps_items = has_children && self.children != Children::Dropped;
                let items = match members.get(&*self.key) {
                    Some(Json::Array(items)) if keeps_items => &items[..],
                    _ => &[],
                };
                self.list(named.collect(), items)
            }
        }
    }

    fn list(&self, mut named: Named, mut items: &[Json]) -> Value {
        if let (Children::AfterKeys, [Json::Object(keys), rest @ ..]) = (self.children, items) {
            named.extend(
                keys.iter()
                    .map(|(key, value)| (&key[..], self.value(value))),
            );
            items = rest;
        }
        List::new(items.iter().map(|item| self.value(item)).collect(), named).into()
    }
}
