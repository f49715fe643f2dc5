//! Pixels, lines and shapes. Given arrays, a command draws one shape for each element.

use super::modes::reads_shown_colours;
use super::{integers, truncated};
use hotline_board::costs::{Cost, Figure, Term};
use hotline_board::{Change, FirmwareFault};
use hotline_graphics::colour::WHITE;
use hotline_graphics::{Depth, Point, Style};
use hotline_runtime::{
    Arg, Arguments, Builtin, Command, Inline, Result, Returns, Role, Runtime, Value, drawing, fail,
    function, within,
};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    drawing("PIXEL x(), y() [, colour?]", "Sets many pixels.",
        |runtime, args| each(runtime, args, pixel))
        .cost(Cost::of(Term::DrawPixel).draws(Figure::Pixel)),
    drawing("PIXEL x%, y% [, colour%]", "Sets a pixel; the colour -1 moves the cursor there.",
        pixel)
        .inline(Inline::OfInts(set_pixel)).role(Role::SetsPixel)
        .cost(Cost::of(Term::DrawPixel).draws(Figure::Pixel)).compiled(),
    function("PIXEL(x%, y%)", Returns::Int, "The colour of a pixel.", |runtime, args| {
        colour_at(runtime, args.int(0), args.int(1), None).map(Value::Int)
    }).inline(Inline::OfInts(colour_at)).cost(Cost::of(Term::ReadPixel).draws(Figure::ReadPixel))
        .compiled(),
    drawing("LINE x1(), y1(), x2(), y2() [, width?, colour?]", "Draws many lines.",
        |runtime, args| each(runtime, args, line))
        .cost(Cost::of(Term::DrawLine).draws(Figure::Line)),
    drawing("LINE x1%, y1% [, x2%, y2%, width%, colour%]",
        "Draws a line, by default from the cursor.", line_with_cursor)
        .cost(Cost::of(Term::DrawLine).draws(Figure::Line)).compiled(),
    drawing("LINE AA x1!, y1!, x2!, y2! [, width%, colour%]", "Draws a line with smooth edges.",
        smooth_line).cost(Cost::ESTIMATE.draws(Figure::Line)),
    drawing("LINE GRAPH x(), y() [, colour%]", "Joins points with lines.", graph)
        .cost(Cost::ESTIMATE.draws(Figure::Logged)),
    drawing("LINE PLOT y() [, count%, x%, xstep%, first%, step%, colour%]",
        "Plots values from left to right.", plot).cost(Cost::ESTIMATE.draws(Figure::Logged)),
    drawing("BOX x(), y(), width?, height? [, line?, colour?, fill?]", "Draws many boxes.",
        |runtime, args| each(runtime, args, plain_box))
        .cost(Cost::of(Term::DrawBox).draws(Figure::Box)),
    drawing("BOX x%, y%, width%, height% [, line%, colour%, fill%]", "Draws a box.", plain_box)
        .cost(Cost::of(Term::DrawBox).draws(Figure::Box)).compiled(),
    drawing("RBOX x(), y(), width?, height? [, radius?, colour?, fill?]",
        "Draws many rounded boxes.", |runtime, args| each(runtime, args, rounded_box))
        .cost(Cost::of(Term::DrawBox).draws(Figure::RoundedBox)),
    drawing("RBOX x%, y%, width%, height% [, radius%, colour%, fill%]",
        "Draws a box with round corners.", rounded_box)
        .cost(Cost::of(Term::DrawBox).draws(Figure::RoundedBox)).compiled(),
    drawing("CIRCLE x(), y(), radius? [, line?, aspect?, colour?, fill?]", "Draws many circles.",
        circles).cost(Cost::of(Term::DrawCircle).draws(Figure::Circle)),
    drawing("CIRCLE x%, y%, radius% [, line%, aspect!, colour%, fill%]",
        "Draws a circle or an ellipse.", circle)
        .cost(Cost::of(Term::DrawCircle).draws(Figure::Circle)).compiled(),
    drawing("ARC x%, y%, inner% [, outer%, from!, to!, colour%]",
        "Draws part of a ring, in degrees clockwise from the top.", arc)
        .cost(Cost::ESTIMATE.draws(Figure::Arc))
        .with_fault(FirmwareFault::EmptyArgument { first: 4, last: 5 }).compiled(),
    drawing("TRIANGLE x1(), y1(), x2(), y2(), x3(), y3() [, colour?, fill?]",
        "Draws many triangles.", triangles)
        .cost(Cost::of(Term::DrawTriangle).draws(Figure::Triangle)),
    drawing("TRIANGLE x1%, y1%, x2%, y2%, x3%, y3% [, colour%, fill%]", "Draws a triangle.",
        triangle).cost(Cost::of(Term::DrawTriangle).draws(Figure::Triangle)).compiled(),
    drawing("POLYGON corners?, x(), y() [, colour?, fill?]",
        "Draws a polygon, or one for each count of corners.", polygons)
        .cost(Cost::ESTIMATE.draws(Figure::Polygon)),
    drawing("BEZIER x(), y() [, count%, colour%]", "Draws the curve with these control points.",
        bezier).cost(Cost::ESTIMATE.draws(Figure::Logged)),
    drawing("FILL x%, y%, colour% [, boundary%]", "Floods the area round a pixel.", flood)
        .cost(Cost::ESTIMATE.draws(Figure::Logged)),
];

/// No shape has more arguments than this.
const MAX_ARGUMENTS: usize = 8;

fn each(runtime: &mut Runtime, args: &Arguments, draw: Command) -> Result<()> {
    for index in 0..min_array_length(args) {
        draw_element(runtime, args, index, None, draw)?;
    }
    Ok(())
}

fn min_array_length(args: &Arguments) -> usize {
    let lengths = args.list.iter().filter_map(|arg| match arg {
        Arg::Array(array) => Some(array.count()),
        _ => None,
    });
    lengths.min().unwrap_or(0)
}

/// Calls `draw` with one element in place of each array. Every argument becomes an integer, except
/// the one at `float_at`.
fn draw_element(
    runtime: &mut Runtime,
    args: &Arguments,
    index: usize,
    float_at: Option<usize>,
    draw: Command,
) -> Result<()> {
    let mut list = [Arg::Omitted; MAX_ARGUMENTS];
    for (at, (single, arg)) in list.iter_mut().zip(args.list).enumerate() {
        let is_float = float_at == Some(at);
        *single = Arg::Value(match arg {
            Arg::Array(array) if is_float => runtime.load(array.place(index)).float()?.into(),
            Arg::Array(array) => truncated(runtime.load(array.place(index)))?.into(),
            Arg::Value(value) if is_float => value.float()?.into(),
            Arg::Value(value) => runtime.int_of(*value)?.into(),
            _ => continue,
        });
    }
    let singles = Arguments {
        list: &list,
        scope: args.scope,
    };
    draw(runtime, &singles)
}

/// Reads a style from two arguments: the colour of the edge, and the fill.
fn style(runtime: &Runtime, args: &Arguments, at: usize) -> Result<Style> {
    Ok(Style {
        edge: args.colour_or(at, runtime.screen().console.foreground)?,
        fill: args.optional_colour(at + 1, None)?,
    })
}

fn pixel(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let colour = args.has(2).then(|| args.int(2));
    set_pixel(runtime, args.int(0), args.int(1), colour)?;
    Ok(())
}

fn set_pixel(runtime: &mut Runtime, x: i64, y: i64, colour: Option<i64>) -> Result<i64> {
    let screen = runtime.screen_mut();
    let colour = colour.unwrap_or(screen.console.foreground.into());
    match within(colour, -1, WHITE.into())? {
        -1 => screen.console.cursor = Point::new(x, y),
        colour => screen.canvas().set(x, y, colour as u32),
    }
    Ok(0)
}

/// Off the screen, the board reads the nearest pixel that is on it.
fn colour_at(runtime: &mut Runtime, x: i64, y: i64, _: Option<i64>) -> Result<i64> {
    let canvas = runtime.screen_mut().display().view();
    let nearest = |coordinate: i64, side: usize| coordinate.min(side as i64 - 1).max(0);
    let colour = canvas
        .get(nearest(x, canvas.width()), nearest(y, canvas.height()))
        .unwrap_or(0);
    if reads_shown_colours(runtime)
        && let Some(display) = &runtime.screen().display
    {
        return Ok(Depth::Rgb555.reduce(display.shown_colour(colour)).into());
    }
    Ok(colour.into())
}

fn line(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    line_to(runtime, args, args.point(2))
}

fn line_to(runtime: &mut Runtime, args: &Arguments, end: Point) -> Result<()> {
    let width = args.int_in_or(4, -100, 100, 1)?;
    let colour = args.colour_or(5, runtime.screen().console.foreground)?;
    let start = args.point(0);
    if args.has(2) && args.has(3) {
        runtime
            .screen_mut()
            .canvas()
            .line(start, end, width, colour);
    } else {
        runtime.draw_logged(|_, canvas| canvas.line(start, end, width, colour));
    }
    Ok(())
}

/// A line that has only one end joins it to the cursor. The cursor goes to the other end of any
/// line that it is at one end of.
fn line_with_cursor(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let cursor = &mut runtime.screen_mut().console.cursor;
    let start = args.point(0);
    let end = Point::new(args.int_or(2, cursor.x()), args.int_or(3, cursor.y()));
    if !args.has(2) || !args.has(3) {
        *cursor = start;
    } else if *cursor == start {
        *cursor = end;
    }
    line_to(runtime, args, end)
}

fn smooth_line(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let width = args.int_in_or(4, 1, 100, 1)?;
    let colour = args.colour_or(5, runtime.screen().console.foreground)?;
    let [from, to] = [0, 2].map(|at| [args.float(at), args.float(at + 1)]);
    let canvas = runtime.screen_mut().canvas();
    if from[0] == to[0] || from[1] == to[1] {
        let start = Point::nearest(from[0], from[1]);
        let end = Point::nearest(to[0], to[1]);
        canvas.line(start, end, width, colour);
    } else {
        canvas.smooth_line(from, to, width as f64, colour);
    }
    Ok(())
}

/// Reads points from an array of x and an array of y, as far as the shorter one goes.
fn points(runtime: &Runtime, args: &Arguments, at: usize) -> Result<Vec<Point>> {
    let xs = integers(runtime, args.array(at)?)?;
    let ys = integers(runtime, args.array(at + 1)?)?;
    let point_bytes = xs.len().min(ys.len()) * size_of::<Point>();
    runtime.check_room_for_copies(size_of_val(&xs[..]) + size_of_val(&ys[..]) + point_bytes)?;
    Ok(xs
        .into_iter()
        .zip(ys)
        .map(|(x, y)| Point::new(x, y))
        .collect())
}

fn graph(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let points = points(runtime, args, 0)?;
    let colour = args.colour_or(2, runtime.screen().console.foreground)?;
    runtime.draw_logged(|_, canvas| canvas.polyline(&points, 1, colour));
    Ok(())
}

fn plot(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let values = integers(runtime, args.array(0)?)?;
    let right = runtime.screen().mode.width as i64 - 1;
    let bottom = runtime.screen().mode.height as i64 - 1;
    let base = i64::from(runtime.options().base);
    let length = values.len() as i64;
    let count = args.int_in_or(1, 1, right, length)? as usize;
    let left = args.int_in_or(2, 0, right, 0)?;
    let x_step = args.int_in_or(3, 1, right, 1)?;
    let first = (args.int_in_or(4, base, length - 2 + base, base)? - base) as usize;
    let step = args.int_in_or(5, 1, length - 1, 1)? as usize;
    let colour = args.colour_or(6, runtime.screen().console.foreground)?;
    // Older firmware takes the count for the end of the array.
    let end = if runtime.firmware().has(Change::PlotCountsPoints) {
        values.len()
    } else {
        count
    };
    let plotted = values
        .iter()
        .take(end)
        .skip(first)
        .step_by(step)
        .take(count)
        .zip(0..=right / x_step + 1);
    let points: Vec<Point> = plotted
        .map(|(&y, i)| Point::new(left + i * x_step, y.clamp(0, bottom)))
        .collect();
    runtime.draw_logged(|_, canvas| canvas.polyline(&points, 1, colour));
    Ok(())
}

fn plain_box(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let thickness = args.int_in_or(4, 0, 100, 1)?;
    let style = style(runtime, args, 5)?;
    runtime
        .screen_mut()
        .canvas()
        .draw_box(args.area(0), thickness, style);
    Ok(())
}

fn rounded_box(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let radius = args.int_in_or(4, 0, 100, 10)?;
    let style = style(runtime, args, 5)?;
    runtime
        .screen_mut()
        .canvas()
        .rounded_box(args.area(0), radius, style);
    Ok(())
}

fn circle(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let thickness = args.int_in_or(3, 0, 100, 1)?;
    let style = style(runtime, args, 5)?;
    let aspect = args.float_or(4, 1.0);
    let canvas = runtime.screen_mut().canvas();
    canvas.circle(args.point(0), args.int(2), thickness, aspect, style);
    Ok(())
}

fn circles(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    for index in 0..min_array_length(args) {
        draw_element(runtime, args, index, Some(4), circle)?;
    }
    Ok(())
}

fn arc(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    args.require(4)?;
    args.require(5)?;
    let radii = if args.has(3) {
        [args.int(2), args.int(3)]
    } else {
        [args.int(2).saturating_sub(1), args.int(2)]
    };
    let bearings = [4, 5].map(|at| (args.float(at) as i64).rem_euclid(360));
    if radii[1] < radii[0] {
        fail!("Inner radius < outer");
    }
    if bearings[0] == bearings[1] {
        fail!("Radials");
    }
    let colour = args.colour_or(6, runtime.screen().console.foreground)?;
    runtime
        .screen_mut()
        .canvas()
        .arc(args.point(0), radii, bearings, colour);
    Ok(())
}

fn triangle(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let style = style(runtime, args, 6)?;
    runtime
        .screen_mut()
        .canvas()
        .polygon(&[0, 2, 4].map(|at| args.point(at)), style);
    Ok(())
}

/// A triangle with -1 for every coordinate ends the list.
fn triangles(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    for index in 0..min_array_length(args) {
        let coordinate = |at| truncated(runtime.load(args.array(at)?.place(index)));
        if (0..6).all(|at| coordinate(at) == Ok(-1)) {
            break;
        }
        draw_element(runtime, args, index, None, triangle)?;
    }
    Ok(())
}

/// Returns the number of corners of each polygon. An array of counts ends at its first 0, and a
/// lone 0 stands for all the points.
fn corner_counts(runtime: &Runtime, args: &Arguments) -> Result<Vec<usize>> {
    let counts = match args.get(0) {
        Arg::Array(array) => integers(runtime, *array)?
            .into_iter()
            .take_while(|&count| count != 0)
            .collect(),
        _ => match runtime.int_of(args.value(0)?)? {
            0 => return Ok(vec![args.array(1)?.count()]),
            count => vec![count],
        },
    };
    if counts.iter().any(|count| !(3..=9999).contains(count)) {
        fail!("Invalid number of vertices");
    }
    Ok(counts.into_iter().map(|count| count as usize).collect())
}

fn polygons(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let counts = corner_counts(runtime, args)?;
    for (at, axis) in [(1, 'X'), (2, 'Y')] {
        if args.array(at)?.count() < counts.iter().sum() {
            fail!("{axis} Dimensions {}", args.array(at)?.count());
        }
    }
    let points = points(runtime, args, 1)?;
    let mut rest = &points[..];
    for (index, count) in counts.into_iter().enumerate() {
        let colour = |at: usize, min: i64| {
            let colour = match args.get(at) {
                Arg::Omitted => return Ok(None),
                Arg::Array(array) if index >= array.count() => fail!("Colour Dimensions"),
                Arg::Array(array) => truncated(runtime.load(array.place(index)))?,
                _ => runtime.int_of(args.value(at)?)?,
            };
            within(colour, min, WHITE.into()).map(Some)
        };
        let edge = colour(3, 0)?.map_or(runtime.screen().console.foreground, |edge| edge as u32);
        let fill = colour(4, -1)?.and_then(|fill| fill.try_into().ok());
        runtime
            .screen_mut()
            .canvas()
            .polygon(&rest[..count], Style { edge, fill });
        rest = &rest[count..];
    }
    Ok(())
}

fn bezier(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    const MAX_CONTROL_POINTS: i64 = 256;
    let points = points(runtime, args, 0)?;
    let available = points.len() as i64;
    let count = within(
        args.int_or(2, available),
        2,
        MAX_CONTROL_POINTS.min(available),
    )?;
    let colour = args.colour_or(3, WHITE)?;
    runtime.draw_logged(|_, canvas| canvas.bezier(&points[..count as usize], 1, colour));
    Ok(())
}

fn flood(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let colour = args.colour_or(2, WHITE)?;
    let boundary = args.optional_colour(3, None)?;
    runtime.draw_logged(|_, canvas| canvas.flood(args.point(0), colour, boundary));
    Ok(())
}
