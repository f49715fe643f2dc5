//! How values are shown.

use super::{List, Named, Value, memory, number};
use std::fmt::Write;

/// Lists nested deeper than this are not shown or converted.
pub const MAX_LIST_DEPTH: usize = 128;

/// The escape sequences that `color:` adds.
pub struct Palette(Named);

const DEFAULT_COLOURS: [(&str, u8); 13] = [
    ("reset", 0),
    ("key", 36),
    ("string", 32),
    ("int", 33),
    ("float", 93),
    ("true", 92),
    ("false", 91),
    ("nil", 31),
    ("bracket", 37),
    ("colon", 90),
    ("symbol", 97),
    ("object", 34),
    ("bytes", 96),
];

#[derive(Default)]
pub struct Style {
    pub pretty: bool,
    pub palette: Option<Palette>,
}

impl Palette {
    /// Makes the default palette, with the colours that `choice` replaces if it is a list.
    fn new(choice: &Value) -> Self {
        let mut colours: Named = DEFAULT_COLOURS
            .iter()
            .map(|(part, code)| (*part, format!("\x1b[{code}m").into()))
            .collect();
        if let Some(overrides) = choice.to_list() {
            colours.extend(overrides.named().entries().iter().cloned());
        }
        Self(colours)
    }
}

impl Style {
    /// Reads the style from a command's `pretty:` and `color:` options.
    pub fn new(options: &Named) -> Self {
        let colour_option = options.get("color").filter(|choice| choice.is_truthy());
        let palette = colour_option.map(Palette::new);
        Self {
            pretty: options.get("pretty").is_some_and(Value::is_truthy),
            palette,
        }
    }

    /// Adds the text, in the colour that the palette has for `part`.
    pub fn paint(&self, out: &mut String, part: &str, text: &str) {
        let colour = |part| {
            self.palette
                .as_ref()
                .and_then(|palette| palette.0.get(part))
                .map(Value::text)
        };
        out.extend(colour(part));
        out.push_str(text);
        out.extend(colour("reset"));
    }

    pub fn write_list(&self, out: &mut String, list: &List, depth: usize) {
        let named = list.named().entries();
        let items = list.items();
        let members = || {
            named
                .iter()
                .map(|(key, value)| (Some(key), value))
                .chain(items.iter().map(|item| (None, item)))
        };
        let count = named.len() + items.len();
        if count == 0 || depth > MAX_LIST_DEPTH {
            return self.paint(out, "bracket", if count == 0 { "()" } else { "(...)" });
        }
        let tall = self.pretty
            && (count > 3 || members().any(|(_, value)| matches!(value, Value::List(_))));
        self.paint(out, "bracket", if tall { "(\n" } else { "(" });
        for (index, (key, value)) in members().enumerate() {
            // Shared members can make the text far larger than the list.
            if memory::overflows(out.len()) {
                return;
            }
            if tall {
                out.push_str(&"  ".repeat(depth + 1));
            }
            if let Some(key) = key {
                self.paint(out, "key", key);
                self.paint(out, "colon", ": ");
            }
            self.write_member(out, value, depth + 1);
            if index + 1 < count {
                self.paint(out, "colon", if tall { "," } else { ", " });
            }
            if tall {
                out.push('\n');
            }
        }
        if tall {
            out.push_str(&"  ".repeat(depth));
        }
        self.paint(out, "bracket", ")");
    }

    /// Writes a value as a list shows it.
    pub fn write_member(&self, out: &mut String, value: &Value, depth: usize) {
        match value {
            Value::List(list) => self.write_list(out, list, depth),
            Value::Str(text) => self.paint(out, "string", &quoted(text)),
            Value::Plain(text) => self.paint(out, "string", &format!("<string {}>", quoted(text))),
            Value::Nil => self.paint(out, "nil", "nil"),
            Value::Block(_) => {
                let code = value.text();
                self.paint(out, "bracket", "(");
                if !code.trim_start().starts_with(';') {
                    out.push_str("; ");
                }
                out.push_str(&code);
                self.paint(out, "bracket", ")");
            }
            _ if self.palette.is_none() => write(out, value),
            Value::False | Value::True => self.paint(out, &value.text(), &value.text()),
            Value::Int(_) | Value::Float(_) | Value::Symbol(_) | Value::Bytes(_) => {
                self.paint(out, value.type_name(), &value.text());
            }
            _ => self.paint(out, "object", &value.text()),
        }
    }
}

fn quoted(text: &str) -> String {
    let mut out = String::from('"');
    for character in text.chars() {
        match character {
            '\0' => out.push_str("\\0"),
            '\x07' => out.push_str("\\a"),
            '\x08' => out.push_str("\\b"),
            '\x1b' => out.push_str("\\e"),
            '\x0c' => out.push_str("\\f"),
            '\\' | '"' => out.extend(['\\', character]),
            _ => out.push(character),
        }
    }
    out + "\""
}

/// Adds what `echo` prints for `value`.
pub fn write(out: &mut String, value: &Value) {
    match value {
        Value::Nil => out.push_str("<nil>"),
        Value::Undefined => out.push_str("undefined"),
        Value::False => out.push_str("false"),
        Value::True => out.push_str("true"),
        Value::Int(integer) => write!(out, "{integer}").unwrap_or(()),
        Value::Float(float) => number::write(out, float.get()),
        Value::Str(text) | Value::Plain(text) | Value::Symbol(text) => out.push_str(text),
        Value::Block(block) => block.text.write_shown(out),
        Value::List(list) => Style::default().write_list(out, list, 0),
        Value::Bytes(bytes) => {
            let word = |word: &[u8]| {
                word.iter()
                    .map(|byte| format!("{byte:02X}"))
                    .collect::<String>()
            };
            let words: Vec<_> = bytes.chunks(4).map(word).collect();
            *out += &format!("<{}>", words.join(" "));
        }
        Value::Record(record) => match record.count {
            Some(count) => *out += &format!("<StructArray[{count}] size={}>", record.size),
            None => *out += &format!("<Struct size={}>", record.size),
        },
        Value::Macro(_) => out.push_str("<macro>"),
        Value::Command(handler) => *out += &format!("<command {}>", handler.name()),
        Value::Channel(channel) => *out += &format!("<channel {}>", channel.number),
        Value::Fiber(fiber) => *out += &format!("<fiber {}>", fiber.id),
        Value::File(file) => *out += &format!("<file {}>", file.number),
        Value::Token(token) => *out += &format!("<token {}>", token.number),
    }
}
