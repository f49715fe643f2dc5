//! The commands that make a control.

use super::{control_command, control_number};
use crate::choices::{choice, choices};
use crate::graphics::text::{bare_alignments, turned};
use hotline_board::{Firmware, FirmwareFault};
use hotline_graphics::{Ink, Justification, Point, Rgb};
use hotline_runtime::devices::gui::{
    Bounds, Control, Defaults, Format, Items, Kind, List, Range, Scale,
};
use hotline_runtime::{
    Arguments, Builtin, Command, Exposure, Result, Role, Runtime, Type, fail, fault,
};

const CAPTION_WITH_BARE_ALIGNMENT: &str = concat!(
    "GUI CAPTION #control%, text$, x%, y%, {",
    bare_alignments!(),
    "} [, colour%, background%]"
);

const fn maker(signature: &'static str, help: &'static str, run: Command) -> Builtin {
    control_command(signature, help, run).role(Role::MakesControl)
}

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    maker("GUI AREA #control%, x%, y% [, width%, height%]",
        "Makes an invisible area, which is 1 while it is touched.",
        |runtime, args| create(runtime, args, |new| new.rectangle().map(|()| Kind::Area))),
    maker("GUI BARGAUGE #control%, x%, y% [, width%, height%, colour%, background%, \
        min!, max!, colour1%, above1!, colour2%, above2!, colour3%, above3!, colour4%]",
        "Makes a bar that shows a value, in up to four colours.",
        |runtime, args| create(runtime, args, bar_gauge))
        .with_fault(FirmwareFault::BarGaugeTakesTouch),
    maker("GUI BUTTON #control%, caption$, x%, y% [, width%, height%, colour%, face%]",
        "Makes a button, which is 1 while it is held. \"up|down\" gives it two captions.",
        |runtime, args| create(runtime, args, |new| new.captioned_box().map(|()| Kind::Button))),
    maker(CAPTION_WITH_BARE_ALIGNMENT,
        "Makes a caption, with its alignment written without quotes.",
        |runtime, args| create(runtime, args, caption)),
    maker("GUI CAPTION #control%, text$, x%, y% [, alignment$, colour%, background%]",
        "Makes a caption. A ~ starts another line.",
        |runtime, args| create(runtime, args, caption)),
    maker("GUI CHECKBOX #control%, caption$, x%, y% [, size%, colour%]",
        "Makes a box that a touch ticks or clears.",
        |runtime, args| create(runtime, args, check_box)),
    maker("GUI DISPLAYBOX #control%, x%, y% [, width%, height%, colour%, background%]",
        "Makes a box that shows text.",
        |runtime, args| create(runtime, args, |new| new.plain_box().map(|()| Kind::DisplayBox))),
    maker("GUI FORMATBOX #control%, {DATE1|DATE2|DATE3|TIME1|TIME2|TIME3|TIME4|\
        DATETIME1|DATETIME2|DATETIME3|DATETIME4|LAT1|LAT2|LONG1|LONG2|ANGLE1}, x%, y% \
        [, width%, height%, colour%, background%]",
        "Makes a box whose keypad takes only a date, a time or an angle.",
        |runtime, args| create(runtime, args, format_box)),
    maker("GUI FORMATBOX #control%, format$, x%, y% \
        [, width%, height%, colour%, background%]",
        "Makes a box whose keypad takes only what fits a format, such as \"2hHh(:)5m9m\".",
        |runtime, args| create(runtime, args, format_box))
        .with_fault(FirmwareFault::FormatNotLiteral),
    maker("GUI FRAME #control%, caption$, x%, y% [, width%, height%, colour%]",
        "Makes a frame, which also groups the radio buttons in it.",
        |runtime, args| create(runtime, args, frame)),
    maker("GUI GAUGE #control%, x%, y% [, radius%, colour%, background%, min!, max!, \
        decimals!, units$, colour1%, above1!, colour2%, above2!, colour3%, above3!, colour4%]",
        "Makes a dial that shows a value, in up to four colours.",
        |runtime, args| create(runtime, args, gauge)),
    maker("GUI LED #control%, caption$, x%, y% [, radius%, colour%]",
        "Makes a light. A value above 1 lights it for that many milliseconds.",
        |runtime, args| create(runtime, args, |new| new.circle().map(|()| Kind::Led(None)))),
    maker("GUI LISTBOX #control%, items(), x%, y% \
        [, width%, height%, colour%, background%, rows%]",
        "Makes a list to choose from. Its value is the choice's position, from 0.", list_box)
        .exposing(Exposure::Address).since(Firmware::V6_03),
    maker("GUI NUMBERBOX #control%, x%, y% [, width%, height%, colour%, background%]",
        "Makes a box that opens a number pad.",
        |runtime, args| create(runtime, args, number_box)),
    maker("GUI RADIO #control%, caption$, x%, y% [, radius%, colour%]",
        "Makes a button that turns off the others in its frame.",
        |runtime, args| create(runtime, args, |new| new.circle().map(|()| Kind::Radio))),
    maker("GUI SLIDER #control%, x%, y% \
        [, width%, height%, colour%, background%, min!, max!, step!]",
        "Makes a slider, from 0 to 100 unless it is given a range.",
        |runtime, args| create(runtime, args, slider))
        .since(Firmware::V6_03),
    maker("GUI SPINBOX #control%, x%, y% \
        [, width%, height%, colour%, background%, step!, min!, max!]",
        "Makes a number with an arrow on each side.",
        |runtime, args| create(runtime, args, spin_box)),
    maker("GUI SWITCH #control%, caption$, x%, y% [, width%, height%, colour%, face%]",
        "Makes a switch that stays on or off. \"ON|OFF\" gives it two halves.",
        |runtime, args| create(runtime, args, |new| new.captioned_box().map(|()| Kind::Switch))),
    maker("GUI TEXTBOX #control%, x%, y% [, width%, height%, colour%, background%]",
        "Makes a box that opens a keyboard.",
        |runtime, args| create(runtime, args, |new| new.plain_box().map(|()| Kind::TextBox))),
];

/// The least width, height or radius of a control.
const MIN_SIZE: i64 = 4;

/// A control that is being made. Its methods take the arguments in turn, and what they are given
/// becomes the default for later controls.
struct NewControl<'a> {
    runtime: &'a Runtime,
    args: &'a Arguments<'a>,
    next: usize,
    defaults: Defaults,
    /// Its colours, if they are not the defaults.
    own_ink: Option<Ink>,
    bounds: Bounds,
    text: Vec<u8>,
}

fn create(
    runtime: &mut Runtime,
    args: &Arguments,
    read: impl FnOnce(&mut NewControl) -> Result<Kind>,
) -> Result<()> {
    let number = control_number(args, 0)?;
    let defaults = runtime.gui().defaults.clone();
    let mut new = NewControl {
        runtime,
        args,
        next: 1,
        defaults,
        own_ink: None,
        bounds: Bounds::around(Point::default(), 0),
        text: Vec::new(),
    };
    let kind = read(&mut new)?;
    let ink = new.own_ink.unwrap_or(new.defaults.ink);
    let control = Control::new(kind, new.bounds, ink, new.text, &runtime.screen().console);
    let defaults = new.defaults;
    runtime.with_gui(|gui, pen| {
        gui.add(pen, number, control)?;
        gui.defaults = defaults;
        Ok(())
    })
}

impl NewControl<'_> {
    /// Returns the position of the next argument, and moves past it.
    fn take(&mut self) -> usize {
        self.next += 1;
        self.next - 1
    }

    fn string(&mut self) -> Vec<u8> {
        let at = self.take();
        self.runtime.bytes(self.args.text(at)).to_vec()
    }

    fn float_or(&mut self, default: f64) -> f64 {
        let at = self.take();
        self.args.float_or(at, default)
    }

    fn int_in_or(&mut self, low: i64, high: usize, default: i64) -> Result<i64> {
        let at = self.take();
        self.args.int_in_or(at, low, high as i64, default)
    }

    fn colour_or(&mut self, default: Rgb) -> Result<Rgb> {
        let at = self.take();
        self.args.colour_or(at, default)
    }

    fn point(&mut self) -> Result<Point> {
        let mode = self.runtime.screen().mode;
        let x = self.int_in_or(0, mode.width, 0)?;
        let y = self.int_in_or(0, mode.height, 0)?;
        Ok(Point::new(x, y))
    }

    fn width(&mut self) -> Result<i64> {
        let limit = self.runtime.screen().mode.width;
        self.defaults.width = self.int_in_or(MIN_SIZE, limit, self.defaults.width)?;
        Ok(self.defaults.width)
    }

    fn rectangle(&mut self) -> Result<()> {
        let corner = self.point()?;
        let width = self.width()?;
        let limit = self.runtime.screen().mode.height;
        self.defaults.height = self.int_in_or(MIN_SIZE, limit, self.defaults.height)?;
        self.bounds = Bounds::new(corner, width, self.defaults.height);
        Ok(())
    }

    fn foreground(&mut self) -> Result<()> {
        self.defaults.ink.foreground = self.colour_or(self.defaults.ink.foreground)?;
        Ok(())
    }

    /// Takes two colours, of which the background may be -1 for none.
    fn colours_or_none(&mut self) -> Result<()> {
        self.foreground()?;
        let at = self.take();
        self.defaults.ink.background = self
            .args
            .optional_colour(at, self.defaults.ink.background)?;
        Ok(())
    }

    fn plain_box(&mut self) -> Result<()> {
        self.rectangle()?;
        self.foreground()?;
        let at = self.take();
        if self.args.has(at) {
            self.defaults.ink.background = Some(self.args.colour_or(at, 0)?);
        }
        Ok(())
    }

    fn captioned_box(&mut self) -> Result<()> {
        self.text = self.string();
        self.plain_box()
    }

    fn circle(&mut self) -> Result<()> {
        self.text = self.string();
        self.bounds = Bounds::around(self.point()?, self.width()?);
        self.foreground()
    }

    fn limits(&mut self) {
        self.defaults.range.min = self.float_or(self.defaults.range.min);
        self.defaults.range.max = self.float_or(self.defaults.range.max);
    }

    fn step(&mut self) {
        self.defaults.range.step = self.float_or(self.defaults.range.step);
    }

    /// Takes a gauge's colours and the thresholds between them.
    fn scale(&mut self) -> Result<Scale> {
        let range = self.defaults.range;
        let usual = self.runtime.screen().console.foreground;
        let has_first_colour = self.args.has(self.next);
        let first_colour = self.colour_or(usual)?;
        let mut bands = [(range.max, usual); 3];
        for band in &mut bands {
            *band = (self.float_or(range.max), self.colour_or(usual)?);
        }
        Ok(Scale {
            range,
            first_colour: has_first_colour.then_some(first_colour),
            bands,
        })
    }
}

fn bar_gauge(new: &mut NewControl) -> Result<Kind> {
    new.rectangle()?;
    new.colours_or_none()?;
    new.limits();
    Ok(Kind::BarGauge(new.scale()?))
}

fn gauge(new: &mut NewControl) -> Result<Kind> {
    const MAX_UNITS_LENGTH: usize = 31;
    const MAX_DECIMALS: i32 = 20;
    new.bounds = Bounds::around(new.point()?, new.width()?);
    new.colours_or_none()?;
    new.limits();
    new.step();
    // Units that are left empty before a later argument are none, and not the last gauge's.
    let has_units = (new.next..new.args.count()).any(|at| new.args.has(at));
    let mut units = new.string();
    if has_units {
        units.truncate(MAX_UNITS_LENGTH);
        new.defaults.units = units;
    }
    new.text = new.defaults.units.clone();
    let decimals = (new.defaults.range.step as i32).clamp(-MAX_DECIMALS, MAX_DECIMALS);
    Ok(Kind::Gauge(new.scale()?, decimals))
}

/// Unlike other controls, a caption has the colours of COLOUR unless it is given its own.
fn caption(new: &mut NewControl) -> Result<Kind> {
    new.text = new.string();
    new.bounds = Bounds::around(new.point()?, 0);
    let word = new.args.written_word(new.next);
    let string = new.string();
    let letters = word.map_or(&string[..], |word| word.text.as_bytes());
    let justification = Justification::parse(letters).ok_or_else(|| fault("Justification"))?;
    let console = &new.runtime.screen().console;
    new.own_ink = Some(Ink {
        foreground: new.args.colour_or(new.next, console.foreground)?,
        background: new
            .args
            .optional_colour(new.next + 1, Some(console.background))?,
    });
    new.colours_or_none()?;
    Ok(Kind::Caption(justification))
}

fn check_box(new: &mut NewControl) -> Result<Kind> {
    new.text = new.string();
    let corner = new.point()?;
    let size = new.width()?;
    new.bounds = Bounds::new(corner, size, size);
    new.foreground()?;
    Ok(Kind::CheckBox)
}

fn frame(new: &mut NewControl) -> Result<Kind> {
    new.text = new.string();
    new.rectangle()?;
    new.foreground()?;
    Ok(Kind::Frame)
}

fn number_box(new: &mut NewControl) -> Result<Kind> {
    new.text = b"0".to_vec();
    new.plain_box()?;
    Ok(Kind::NumberBox)
}

fn slider(new: &mut NewControl) -> Result<Kind> {
    new.plain_box()?;
    Ok(Kind::Slider(Range {
        min: new.float_or(0.0),
        max: new.float_or(100.0),
        step: new.float_or(0.0),
    }))
}

fn spin_box(new: &mut NewControl) -> Result<Kind> {
    new.plain_box()?;
    new.step();
    new.limits();
    Ok(Kind::SpinBox(new.defaults.range, None))
}

fn list_box(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    const MAX_ROWS: usize = 100;
    let array = args.array(1)?;
    let Type::Text(max_length) = array.element else {
        fail!("Argument 2 must be a string array");
    };
    if array.rank != 1 {
        fail!("Argument 2 must be a 1D string array");
    }
    runtime.check_global(array.address)?;
    let items = Items {
        address: runtime.expose(array.place(0)),
        stride: array.stride,
        max_length,
        count: array.count(),
    };
    // The strings of an array inside a structure are exposed one at a time.
    for place in array.places() {
        runtime.expose(place);
    }
    create(runtime, args, |new| {
        new.take();
        new.plain_box()?;
        Ok(Kind::ListBox(List {
            items,
            max_rows: new.int_in_or(1, MAX_ROWS, i32::MAX.into())? as usize,
            first_shown: 0,
        }))
    })
}

choices! {
    enum NamedFormat {
        Date1 = "DATE1", Date2 = "DATE2", Date3 = "DATE3",
        Time1 = "TIME1", Time2 = "TIME2", Time3 = "TIME3", Time4 = "TIME4",
        DateTime1 = "DATETIME1", DateTime2 = "DATETIME2",
        DateTime3 = "DATETIME3", DateTime4 = "DATETIME4",
        Latitude1 = "LAT1", Latitude2 = "LAT2", Longitude1 = "LONG1", Longitude2 = "LONG2",
        Angle1 = "ANGLE1",
    }
}

impl NamedFormat {
    /// Returns the format as a program could write it. The fonts show a ` as a degree sign.
    fn spelt_out(self) -> String {
        let day = "3dDd";
        let month = "1mMm";
        let year = "9y9y";
        let minutes = "5m9m";
        let seconds = "5s9s";
        let british = format!("{day}(/){month}(/){year}");
        let american = format!("{month}(/){day}(/){year}");
        let by_24_hours = format!("2hHh(:){minutes}");
        let by_12_hours = format!("1hMh(:){minutes}");
        let arc = format!("(` ){minutes}(' ){seconds}");
        match self {
            Self::Date1 => british,
            Self::Date2 => american,
            Self::Date3 => format!("{year}{year}(/){month}(/){day}"),
            Self::Time1 => by_24_hours,
            Self::Time2 => format!("{by_24_hours}(:){seconds}"),
            Self::Time3 => format!("{by_12_hours}( )A"),
            Self::Time4 => format!("{by_12_hours}(:){seconds}( )A"),
            Self::DateTime1 => format!("{british}( ){by_12_hours}( )A"),
            Self::DateTime2 => format!("{british}( ){by_24_hours}"),
            Self::DateTime3 => format!("{american}( ){by_12_hours}( )A"),
            Self::DateTime4 => format!("{american}( ){by_24_hours}"),
            Self::Latitude1 => format!("8d9d{arc}(\" )N"),
            Self::Latitude2 => format!("8d9d{arc}(.)9s(\" )N"),
            Self::Longitude1 => format!("1dLd9d{arc}(\" )E"),
            Self::Longitude2 => format!("1dLd9d{arc}(.)9s(\" )E"),
            Self::Angle1 => format!("9d9d9d(` ){minutes}(')"),
        }
    }
}

fn format_box(new: &mut NewControl) -> Result<Kind> {
    let named: Option<NamedFormat> = choice(new.args, new.next);
    let written = new.string();
    let text = named.map_or(written, |named| named.spelt_out().into_bytes());
    let format = Format::parse(&text).ok_or_else(|| fault("Invalid format"))?;
    new.plain_box()?;
    Ok(Kind::FormatBox(format))
}
