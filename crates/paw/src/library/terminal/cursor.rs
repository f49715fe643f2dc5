//! The command `cursor`, which moves the cursor within a region and sets how it looks.

use super::colour::TextStyle;
use super::{Response, Screen};
use crate::library::Call;
use crate::run::Task;
use crate::value::{List, Named, Value};

pub struct CursorStyle {
    visible: bool,
    shape: String,
    blink: String,
    colour: i64,
    duplex: bool,
}

impl Default for CursorStyle {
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

pub struct Axes {
    x: Axis,
    y: Axis,
}

impl Default for Axes {
    fn default() -> Self {
        let axis = |size| Axis {
            base: 1,
            size,
            margin: 0,
            at: 1,
        };
        Self {
            x: axis(80),
            y: axis(24),
        }
    }
}

impl CursorStyle {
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
            match &*self.blink {
                "fast" => *sent += "\x1b[?12h",
                "true" => *sent += "\x1b[?12l",
                _ => {}
            }
        }
        self.colour = call
            .named
            .get("color")
            .and_then(Value::to_int)
            .unwrap_or(self.colour);
        if call.named.get("duplex").is_some() || call.flag("reset") {
            self.duplex = call.named.get("duplex").is_none_or(Value::is_truthy);
            task.shared.console.borrow_mut().set_raw(!self.duplex);
        }
    }

    fn shape_sequence(&self) -> String {
        let shapes = [("block", 1), ("half", 1), ("underline", 3), ("bar", 5)];
        let shape = shapes
            .iter()
            .find(|(name, _)| self.shape.eq_ignore_ascii_case(name));
        let is_steady = self.blink.eq_ignore_ascii_case("false");
        let code = shape.map_or(0, |(_, code)| code + u8::from(is_steady));
        format!("\x1b[{code} q")
    }
}

impl Axes {
    /// Moves the cursor to the top left of its region.
    pub fn home(&mut self) {
        self.x.at = self.x.base;
        self.y.at = self.y.base;
    }
}

/// The arguments of `cursor` that apply to one axis.
struct AxisOptions {
    /// The index of the positional argument that gives the cursor's position.
    argument: usize,
    base: &'static str,
    size: &'static str,
    margin: &'static str,
    at: &'static str,
    also_at: &'static str,
    by: &'static str,
}

const X_OPTIONS: AxisOptions = AxisOptions {
    argument: 0,
    base: "xbase",
    size: "cols",
    margin: "indent",
    at: "x",
    also_at: "col",
    by: "h",
};

const Y_OPTIONS: AxisOptions = AxisOptions {
    argument: 1,
    base: "ybase",
    size: "rows",
    margin: "head",
    at: "y",
    also_at: "row",
    by: "v",
};

impl Axis {
    /// Applies the arguments for this axis, and returns whether they moved the cursor.
    fn change(&mut self, call: &Call, options: &AxisOptions) -> bool {
        let number = |value: Option<&Value>| {
            value?
                .to_int()
                .map(|number| number.clamp(i32::MIN.into(), i32::MAX.into()))
        };
        let option = |name| number(call.named.get(name));
        self.base = option(options.base).unwrap_or(self.base);
        self.size = option(options.size).unwrap_or(self.size);
        self.margin = option(options.margin).unwrap_or(self.margin);
        let at = option(options.also_at).or(option(options.at));
        let by = option(options.by);
        let given = number(call.args.get(options.argument));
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
            let last = self.size.min(screen - self.margin);
            self.at = self.at.max(self.base).min(last);
        }
    }
}

pub(super) fn cursor(screen: &mut Screen, task: &Task, call: &Call) -> Response {
    let mut sent = String::new();
    if call.flag("reset") {
        screen.style = TextStyle::default();
        screen.cursor_style = CursorStyle::default();
        sent = "\x1b[0m\x1b[?25h\x1b[?7h".into();
    }
    screen.cursor_style.change(task, call, &mut sent);
    screen.free = call.named.get("free").map_or(screen.free, Value::is_truthy);
    screen.just_cleared = false;
    let measured = task.shared.console.borrow().terminal_size();
    let (width, height) = match measured {
        Some((width @ 1.., height @ 1..)) => (width.into(), height.into()),
        _ => (80, 24),
    };
    let Axes { x, y } = &mut screen.axes;
    let cursor_style = &screen.cursor_style;
    let x_moved = x.change(call, &X_OPTIONS);
    let y_moved = y.change(call, &Y_OPTIONS);
    if x_moved || y_moved {
        x.confine(screen.free, width);
        y.confine(screen.free, height);
        sent += &format!("\x1b[{};{}H", y.on_screen(), x.on_screen());
    }
    let facts = Named::from_iter([
        ("screen_rows", Value::Int(height)),
        ("screen_cols", Value::Int(width)),
        ("x", Value::Int(x.at)),
        ("y", Value::Int(y.at)),
        ("col", Value::Int(x.at)),
        ("row", Value::Int(y.at)),
        ("rows", Value::Int(y.size)),
        ("cols", Value::Int(x.size)),
        ("head", Value::Int(y.margin)),
        ("indent", Value::Int(x.margin)),
        ("color", Value::Int(cursor_style.colour)),
        ("visible", cursor_style.visible.into()),
        ("duplex", cursor_style.duplex.into()),
        ("shape", cursor_style.shape[..].into()),
        ("blink", cursor_style.blink[..].into()),
    ]);
    let items = [height, width, x.at, y.at, x.on_screen(), y.on_screen()].map(Value::Int);
    Response {
        sent,
        result: Some(List::new(items.into(), facts).into()),
    }
}
