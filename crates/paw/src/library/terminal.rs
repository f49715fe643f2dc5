//! `clear`, `color` and `cursor`, by ANSI escape sequences.

use super::{Builtin, Call, Reply, command, io};
use crate::run::Task;
use crate::value::{List, Named, Value};
use hotline_host::system;

pub static IO: &[Builtin] = &[
    command(
        "clear [eol | bol | line | eos | bos | screen]",
        0,
        |task, call| on_screen(task, call, clear),
    ),
    command(
        "color [foreground], [background] [bold:] [blink:] [underline:] [invert:] [reset:]",
        0,
        |task, call| on_screen(task, call, colour),
    ),
    command(
        "cursor [x], [y] [h:] [v:] [visible:] [shape:] [blink:] [rows:] [cols:] [reset:]",
        0,
        |task, call| on_screen(task, call, cursor),
    ),
];

/// The 16 colours in CGA's order, each with the names that it answers to.
const COLOURS: [&str; 16] = [
    "black",
    "blue",
    "green",
    "cyan/teal",
    "red",
    "purple/magenta",
    "brown/orange/amber/dark yellow",
    "silver/grey/gray/dark white/default",
    "bright black/dark gray/dark grey",
    "bright blue",
    "bright green",
    "aqua/bright cyan",
    "bright red",
    "pink/bright purple/bright magenta",
    "yellow/bright amber/bright yellow",
    "white/bright white",
];
const ATTRIBUTES: [(&str, u8); 4] = [("bold", 1), ("blink", 5), ("underline", 4), ("invert", 7)];
const COLOUR_TERMINALS: [&str; 16] = [
    "color",
    "24bit",
    "xterm",
    "linux",
    "screen",
    "tmux",
    "rxvt",
    "konsole",
    "gnome",
    "putty",
    "cygwin",
    "mintty",
    "eterm",
    "alacritty",
    "kitty",
    "iterm",
];

#[derive(Default)]
pub struct Screen {
    ink: Ink,
    caret: Caret,
    /// Columns, then rows.
    axes: Axes,
    free: bool,
    just_cleared: bool,
}

#[derive(Clone, Copy, Default)]
struct Ink {
    /// Foreground, then background.
    colours: [Option<u8>; 2],
    attributes: [bool; 4],
}

struct Caret {
    visible: bool,
    shape: String,
    blink: String,
    colour: i64,
    duplex: bool,
}

impl Default for Caret {
    fn default() -> Self {
        Self {
            visible: true,
            shape: "block".into(),
            blink: "true".into(),
            colour: -1,
            duplex: true,
        }
    }
}

/// The region in which the cursor moves, along one direction.
struct Axis {
    base: i64,
    size: i64,
    margin: i64,
    at: i64,
}

struct Axes([Axis; 2]);

impl Default for Axes {
    fn default() -> Self {
        Self([80, 24].map(|size| Axis {
            base: 1,
            size,
            margin: 0,
            at: 1,
        }))
    }
}

/// What a command sends to the terminal, and its result.
#[derive(Default)]
struct Effect {
    sent: String,
    result: Option<Value>,
}

impl Effect {
    /// In a brace the sequence is the result, for the caller to print.
    fn as_result(sequence: &str) -> Self {
        Self {
            sent: String::new(),
            result: Some(Value::string(sequence)),
        }
    }
}

fn on_screen(task: &mut Task, call: &Call, act: fn(&mut Screen, &Task, &Call) -> Effect) -> Reply {
    let (port, args) = io::port(task, call, "#out");
    let effect = act(
        &mut task.world.library.screen.borrow_mut(),
        task,
        &Call { args, ..*call },
    );
    if !effect.sent.is_empty() {
        io::send(task, port.as_ref(), &effect.sent)?;
    }
    effect.result.map_or(Ok(true), |result| task.give(result))
}

fn terminal_name() -> String {
    system::variable("TERM")
        .and_then(|name| name.into_string().ok())
        .filter(|name| !name.is_empty())
        .unwrap_or_else(|| "unknown".into())
}

fn has_ansi() -> bool {
    terminal_name() != "dumb"
}

fn clear(screen: &mut Screen, task: &Task, call: &Call) -> Effect {
    let parts = [
        ("eol", "K"),
        ("bol", "1K"),
        ("line", "2K"),
        ("eos", "J"),
        ("bos", "1J"),
        ("screen", "2J"),
    ];
    let part = call.args.first().and_then(|name| {
        parts
            .iter()
            .find(|(known, _)| name.text().eq_ignore_ascii_case(known))
    });
    let sequence = match part {
        _ if !has_ansi() => None,
        Some((_, code)) => Some(format!("\x1b[{code}")),
        None => task
            .world
            .console
            .borrow()
            .is_terminal()
            .then(|| "\x1b[2J\x1b[H".into()),
    };
    if task.frame.in_brace {
        return Effect::as_result(&sequence.unwrap_or_default());
    }
    if part.is_none() && sequence.is_some() {
        screen
            .axes
            .0
            .iter_mut()
            .for_each(|axis| axis.at = axis.base);
    }
    // Output that is not a terminal gets a rule, once.
    let repeated = std::mem::replace(
        &mut screen.just_cleared,
        part.is_none() || sequence.is_none(),
    );
    let rule = if repeated {
        String::new()
    } else {
        format!("\n{}\n\n", "=".repeat(39))
    };
    Effect {
        sent: sequence.unwrap_or(rule),
        result: None,
    }
}

fn colour_number(value: &Value) -> Option<u8> {
    let name = value
        .text()
        .trim()
        .to_lowercase()
        .replace("light ", "bright ");
    let named = || {
        COLOURS
            .iter()
            .position(|names| names.split('/').any(|known| known == name))
            .map(|index| index as i64)
    };
    u8::try_from(value.to_int().or_else(named)?)
        .ok()
        .filter(|&number| number < 16)
}

/// `first` is 30 for the foreground and 40 for the background.
fn colour_code(first: u8, colour: Option<u8>) -> u8 {
    colour.map_or(first + 9, |colour| {
        first + [0, 4, 2, 6, 1, 5, 3, 7][usize::from(colour % 8)] + colour / 8 * 60
    })
}

impl Ink {
    fn sequence(&self, given: &[Option<u8>]) -> String {
        let attributes = ATTRIBUTES
            .iter()
            .zip(self.attributes)
            .filter(|(_, on)| *on)
            .map(|((_, code), _)| *code);
        let colours = [30, 40].into_iter().zip(self.colours);
        let codes: Vec<u8> = match given {
            _ if self.attributes.contains(&true) => [0]
                .into_iter()
                .chain(attributes)
                .chain(colours.map(|(first, colour)| colour_code(first, colour)))
                .collect(),
            [foreground] => vec![colour_code(30, *foreground)],
            _ => colours
                .filter(|(_, colour)| colour.is_some())
                .map(|(first, colour)| colour_code(first, colour))
                .collect(),
        };
        let codes: Vec<_> = codes.iter().map(u8::to_string).collect();
        if codes.is_empty() {
            String::new()
        } else {
            format!("\x1b[{}m", codes.join(";"))
        }
    }

    fn describe(&self) -> Value {
        let name = terminal_name();
        let has_colour = system::variable("COLORTERM").is_some_and(|kind| !kind.is_empty())
            || COLOUR_TERMINALS
                .iter()
                .any(|known| name.to_lowercase().contains(known));
        let attributes = ATTRIBUTES
            .iter()
            .zip(self.attributes)
            .map(|((name, _), on)| (*name, on.into()));
        let facts = attributes.chain([
            ("term", name.into()),
            ("ansi", has_ansi().into()),
            ("color", has_colour.into()),
        ]);
        List::new(
            self.colours
                .map(|colour| Value::Int(colour.map_or(-1, i64::from)))
                .into(),
            facts.collect(),
        )
        .into()
    }
}

fn colour(screen: &mut Screen, task: &Task, call: &Call) -> Effect {
    let (mut ink, given): (_, Vec<_>) = (screen.ink, call.args.iter().map(colour_number).collect());
    ink.colours
        .iter_mut()
        .zip(&given)
        .for_each(|(colour, given)| *colour = given.or(*colour));
    for ((name, _), on) in ATTRIBUTES.iter().zip(&mut ink.attributes) {
        *on = call.named.get(name).map_or(*on, Value::is_truthy);
    }
    let (ink, sequence) = if call.flag("reset") {
        (Ink::default(), "\x1b[0m".into())
    } else {
        (ink, ink.sequence(&given))
    };
    let sent = if has_ansi() { sequence } else { String::new() };
    if task.frame.in_brace && !(call.args.is_empty() && call.named.is_empty()) {
        return Effect::as_result(&sent);
    }
    screen.ink = ink;
    screen.just_cleared = false;
    Effect {
        sent,
        result: Some(ink.describe()),
    }
}

impl Caret {
    fn change(&mut self, task: &Task, call: &Call, sent: &mut String) {
        if call.named.get("visible").is_some() {
            self.visible = call.flag("visible");
            *sent += if self.visible {
                "\x1b[?25h"
            } else {
                "\x1b[?25l"
            };
        }
        if let Some(shape) = call.option("shape") {
            self.shape = shape.into();
            *sent += &self.shape_sequence();
        }
        if let Some(blink) = call.option("blink") {
            self.blink = blink.into();
            *sent += &self.shape_sequence();
            sent.extend(
                [("fast", "\x1b[?12h"), ("true", "\x1b[?12l")]
                    .iter()
                    .filter(|(rate, _)| self.blink == *rate)
                    .map(|(_, code)| *code),
            );
        }
        self.colour = call
            .named
            .get("color")
            .and_then(Value::to_int)
            .unwrap_or(self.colour);
        if call.named.get("duplex").is_some() || call.flag("reset") {
            self.duplex = call.named.get("duplex").is_none_or(Value::is_truthy);
            task.world.console.borrow_mut().set_raw(!self.duplex);
        }
    }

    fn shape_sequence(&self) -> String {
        let shapes = [("block", 1), ("half", 1), ("underline", 3), ("bar", 5)];
        let shape = shapes
            .iter()
            .find(|(name, _)| self.shape.eq_ignore_ascii_case(name));
        format!(
            "\x1b[{} q",
            shape.map_or(0, |(_, code)| code
                + u8::from(self.blink.eq_ignore_ascii_case("false")))
        )
    }
}

impl Axis {
    /// The options of each axis: its base, size and margin, two names for its place, and a move.
    const OPTIONS: [[&str; 6]; 2] = [
        ["xbase", "cols", "indent", "x", "col", "h"],
        ["ybase", "rows", "head", "y", "row", "v"],
    ];

    /// Whether the cursor was moved.
    fn change(&mut self, call: &Call, index: usize) -> bool {
        let number = |value: Option<&Value>| {
            value?
                .to_int()
                .map(|number| number.clamp(i32::MIN.into(), i32::MAX.into()))
        };
        let [base, size, margin, at, also_at, by] =
            Self::OPTIONS[index].map(|name| number(call.named.get(name)));
        (self.base, self.size, self.margin) = (
            base.unwrap_or(self.base),
            size.unwrap_or(self.size),
            margin.unwrap_or(self.margin),
        );
        let at = also_at.or(at);
        let given = number(call.args.get(index));
        self.at = given.unwrap_or(at.unwrap_or(self.at) + by.unwrap_or(0));
        given.or(at).or(by).is_some()
    }

    fn on_screen(&self) -> i64 {
        self.at + self.margin + self.base - 1
    }

    fn confine(&mut self, free: bool, screen: i64) {
        if free {
            self.at += self.on_screen().clamp(1, screen) - self.on_screen();
        } else {
            self.at = self
                .at
                .max(self.base)
                .min(self.size.min(screen - self.margin));
        }
    }
}

fn cursor(screen: &mut Screen, task: &Task, call: &Call) -> Effect {
    let mut sent = String::new();
    if call.flag("reset") {
        screen.ink = Ink::default();
        screen.caret = Caret::default();
        sent = "\x1b[0m\x1b[?25h\x1b[?7h".into();
    }
    screen.caret.change(task, call, &mut sent);
    screen.free = call.named.get("free").map_or(screen.free, Value::is_truthy);
    screen.just_cleared = false;
    let measured = task.world.console.borrow().terminal_size();
    let (width, height) = measured
        .filter(|size| size.0 > 0 && size.1 > 0)
        .map_or((80, 24), |size| (size.0.into(), size.1.into()));
    let Axes([x, y]) = &mut screen.axes;
    let caret = &screen.caret;
    if x.change(call, 0) | y.change(call, 1) {
        x.confine(screen.free, width);
        y.confine(screen.free, height);
        sent += &format!("\x1b[{};{}H", y.on_screen(), x.on_screen());
    }
    let names = [
        "screen_rows",
        "screen_cols",
        "x",
        "y",
        "col",
        "row",
        "rows",
        "cols",
        "head",
        "indent",
        "color",
    ];
    let numbers = [
        height,
        width,
        x.at,
        y.at,
        x.at,
        y.at,
        y.size,
        x.size,
        y.margin,
        x.margin,
        caret.colour,
    ];
    let mut facts: Named = names.into_iter().zip(numbers.map(Value::Int)).collect();
    facts.extend([
        ("visible", caret.visible.into()),
        ("duplex", caret.duplex.into()),
    ]);
    facts.extend([
        ("shape", caret.shape[..].into()),
        ("blink", caret.blink[..].into()),
    ]);
    let items = [height, width, x.at, y.at, x.on_screen(), y.on_screen()].map(Value::Int);
    Effect {
        sent,
        result: Some(List::new(items.into(), facts).into()),
    }
}
