//! The commands that use regular expressions.

use super::search::select_by_count;
use super::{Builtin, Call, Fallback, Reply, Stop, command, error};
use crate::run::Task;
use crate::syntax::Block;
use crate::value::Value;
use regex::{Captures, Regex};
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::rc::Rc;

const MAX_CACHED: usize = 64;

pub type Cache = FxHashMap<String, Rc<Regex>>;

pub static STRLIST: &[Builtin] = &[
    command(
        "match <text>, <pattern> [case_insensitive: true]",
        2,
        is_match,
    )
    .pure()
    .or(Fallback::False),
    command(
        "regex_find <text>, <pattern> [all: true] [case_insensitive: true]",
        2,
        find,
    )
    .pure()
    .or(Fallback::Nil),
    command(
        "regex_replace <text>, <pattern>, <new> [count: 0] [case_insensitive: true]",
        3,
        replace,
    )
    .pure()
    .or(Fallback::Nil),
];

/// Translates a pattern for the `regex` crate. In PawScript `\d`, `\w`, `\s` and `\b` know only
/// ASCII, and a `[` or `{` that starts nothing stands for itself.
fn translated(pattern: &str) -> String {
    let mut out = String::new();
    let mut rest = pattern;
    let mut in_class = false;
    while let Some(character) = rest.chars().next() {
        let escaped = rest
            .strip_prefix('\\')
            .and_then(|after| after.chars().next());
        let (written, length): (Cow<str>, _) = match (character, escaped) {
            (_, Some(letter @ ('d' | 'D' | 'w' | 'W' | 's' | 'S'))) => {
                let members = match letter.to_ascii_lowercase() {
                    'd' => "0-9",
                    'w' => "0-9A-Za-z_",
                    _ => "\\t\\n\\f\\r ",
                };
                let negation = if letter.is_uppercase() { "^" } else { "" };
                (format!("[{negation}{members}]").into(), 2)
            }
            (_, Some(letter @ ('b' | 'B'))) => (format!("(?-u:\\{letter})").into(), 2),
            (_, Some('<' | '>')) => (rest[1..2].into(), 2),
            (_, Some('p' | 'P' | 'x')) if rest[2..].starts_with('{') => (rest[..3].into(), 3),
            (_, Some(other)) => (rest[..1 + other.len_utf8()].into(), 1 + other.len_utf8()),
            ('[', _)
                if in_class
                    && rest.starts_with("[:")
                    && let Some(end) = rest.find(":]") =>
            {
                (rest[..end + 2].into(), end + 2)
            }
            ('[' | '&' | '~', _) if in_class => (format!("\\{character}").into(), 1),
            ('{', _) if !rest[1..].starts_with(|next: char| next.is_ascii_digit()) => {
                ("\\{".into(), 1)
            }
            _ => {
                in_class = character == '[' || (in_class && character != ']');
                (character.to_string().into(), character.len_utf8())
            }
        };
        out += &written;
        rest = &rest[length..];
    }
    out
}

fn compiled(task: &Task, call: &Call) -> Result<Rc<Regex>, Stop> {
    let flags = if call.flag("case_insensitive") {
        "(?i)"
    } else {
        ""
    };
    let written = call.text(1);
    let pattern = format!("{flags}{written}");
    let mut cache = task.shared.library.patterns.borrow_mut();
    if let Some(known) = cache.get(&pattern) {
        return Ok(known.clone());
    }
    let regex = Regex::new(&translated(&pattern)).map_err(|cause| {
        let report = cause.to_string();
        let reason = report.rsplit("error: ").next().unwrap_or_default();
        error(
            "argument",
            format!("Invalid regex pattern {written}: {reason}"),
        )
    })?;
    if cache.len() >= MAX_CACHED {
        cache.clear();
    }
    Ok(cache.entry(pattern).or_insert(Rc::new(regex)).clone())
}

fn subject<'a>(call: &'a Call) -> Cow<'a, str> {
    if let Value::Bytes(bytes) = &call.args[0] {
        String::from_utf8_lossy(bytes)
    } else {
        call.text(0)
    }
}

fn is_match(task: &mut Task, call: &Call) -> Reply {
    task.answer(compiled(task, call)?.is_match(&subject(call)))
}

fn find(task: &mut Task, call: &Call) -> Reply {
    let regex = compiled(task, call)?;
    let text = subject(call);
    let mut found = Vec::new();
    for captures in regex.captures_iter(&text) {
        let groups: Vec<_> = captures
            .iter()
            .map(|group| Value::string(group.map_or("", |group| group.as_str())))
            .collect();
        if !call.flag("all") {
            return task.give(groups);
        }
        found.push(Value::from(groups));
        task.reserve(0)?;
    }
    task.give(if found.is_empty() {
        Value::Nil
    } else {
        found.into()
    })
}

/// Replaces matches. The result is of the same type as the text.
fn replace(task: &mut Task, call: &Call) -> Reply {
    let regex = compiled(task, call)?;
    let text = subject(call);
    let new = call.text(2);
    let all: Vec<Captures> = regex.captures_iter(&text).collect();
    let mut out = String::new();
    let mut done = 0;
    let count = call.named.get("count").and_then(Value::to_int).unwrap_or(0);
    for captures in select_by_count(&all, count) {
        out += &text[done..captures.get_match().start()];
        captures.expand(&new, &mut out);
        done = captures.get_match().end();
        task.reserve(out.len())?;
    }
    out += &text[done..];
    task.give(match call.args[0] {
        Value::Bytes(_) => out.into_bytes().into(),
        Value::Block(_) => Value::Block(Block::of_text(&out, false)),
        Value::Symbol(_) => Value::symbol(out),
        _ => Value::from(out),
    })
}
