//! The command `color`, which sets the colours and attributes of text.

use super::{Response, Screen, has_ansi, terminal_name};
use crate::library::Call;
use crate::run::Task;
use crate::value::{List, Value};
use hotline_host::system;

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

#[derive(Clone, Copy, Default)]
pub struct TextStyle {
    /// The foreground and then the background.
    colours: [Option<u8>; 2],
    /// Whether each of [`ATTRIBUTES`] is on.
    attributes: [bool; 4],
}

/// Reads a colour, from 0 to 15, from its number or one of its names.
fn colour_number(value: &Value) -> Option<u8> {
    let name = value
        .text()
        .trim()
        .to_lowercase()
        .replace("light ", "bright ");
    let has_name = |names: &&str| names.split('/').any(|known| known == name);
    let number = match value.to_int() {
        Some(number) => u8::try_from(number).ok()?,
        None => COLOURS.iter().position(has_name)? as u8,
    };
    (number < 16).then_some(number)
}

/// Returns the ANSI code of a colour. `first` is 30 for the foreground and 40 for the background.
fn colour_code(first: u8, colour: Option<u8>) -> u8 {
    let Some(colour) = colour else {
        return first + 9;
    };
    let in_ansi_order = [0, 4, 2, 6, 1, 5, 3, 7][usize::from(colour % 8)];
    let brightness = colour / 8 * 60;
    first + in_ansi_order + brightness
}

impl TextStyle {
    /// Returns the escape sequence that sets this style. `given` is the colours that the command
    /// named.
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
        let colours = self
            .colours
            .map(|colour| Value::Int(colour.map_or(-1, i64::from)));
        List::new(colours.into(), facts.collect()).into()
    }
}

pub(super) fn colour(screen: &mut Screen, task: &Task, call: &Call) -> Response {
    let mut style = screen.style;
    let given: Vec<_> = call.args.iter().map(colour_number).collect();
    for (colour, given) in style.colours.iter_mut().zip(&given) {
        *colour = given.or(*colour);
    }
    for ((name, _), on) in ATTRIBUTES.iter().zip(&mut style.attributes) {
        *on = call.named.get(name).map_or(*on, Value::is_truthy);
    }
    let sequence = if call.flag("reset") {
        style = TextStyle::default();
        "\x1b[0m".into()
    } else {
        style.sequence(&given)
    };
    let sent = if has_ansi() { sequence } else { String::new() };
    if task.frame.in_brace && !(call.args.is_empty() && call.named.is_empty()) {
        return Response::as_result(&sent);
    }
    screen.style = style;
    screen.just_cleared = false;
    Response {
        sent,
        result: Some(style.describe()),
    }
}
