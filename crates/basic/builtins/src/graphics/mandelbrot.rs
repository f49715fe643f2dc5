//! Draws the Mandelbrot set, and moves about in it.

use hotline_board::costs::{Cost, Figure};
use hotline_board::{Builds, FirmwareFault};
use hotline_graphics::{Mandelbrot, Stroke};
use hotline_runtime::{Arguments, Builtin, Command, Result, Runtime, drawing, fail};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    redrawing("MANDELBROT DRAW [iterations%]", "Fills the screen with the Mandelbrot set.", draw)
        .with_fault(FirmwareFault::CommentAsArgument),
    redrawing("MANDELBROT PAN right%, down%", "Moves the view by pixels, and draws it.", pan),
    redrawing("MANDELBROT ZOOM factor!", "Magnifies the view, and draws it.", zoom),
    redrawing("MANDELBROT CENTRE x%, y%", "Centres the view on a pixel, and draws it.", centre),
    redrawing("MANDELBROT CENTER x%, y%", "The same as MANDELBROT CENTRE.", centre),
    entry("MANDELBROT RESET", "Goes back to the whole set and 64 iterations.", reset),
    redrawing("MANDELBROT [iterations%]", "The same as MANDELBROT DRAW.", draw)
        .with_fault(FirmwareFault::CommentAsArgument),
];

const MAX_ITERATIONS: i64 = 10_000;

const fn entry(signature: &'static str, help: &'static str, run: Command) -> Builtin {
    drawing(signature, help, run)
        .only_on(Builds::WithMonitorOrRp2350)
        .working_on_any_board()
}

const fn redrawing(signature: &'static str, help: &'static str, run: Command) -> Builtin {
    entry(signature, help, run).cost(Cost::ESTIMATE.draws(Figure::Logged))
}

fn view(runtime: &mut Runtime) -> &mut Mandelbrot {
    let screen = runtime.screen_mut();
    let whole = Mandelbrot::whole(screen.mode.width, screen.mode.height);
    screen.engines.mandelbrot.get_or_insert(whole)
}

fn reset(runtime: &mut Runtime, _: &Arguments) -> Result<()> {
    runtime.screen_mut().engines.mandelbrot = None;
    // The view is fitted to the screen as it is now, even if the mode changes before it is drawn.
    view(runtime);
    Ok(())
}

fn draw(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    if args.has(0) {
        view(runtime).max_iterations = args.int_in(0, 1, MAX_ITERATIONS)? as u32;
    }
    redraw(runtime)
}

fn pan(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    view(runtime).pan(args.int(0) as i32, args.int(1) as i32);
    redraw(runtime)
}

fn zoom(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let factor = args.float(0);
    if factor <= 0.0 || factor.is_nan() {
        fail!("Zoom factor must be > 0");
    }
    view(runtime).zoom(factor);
    redraw(runtime)
}

fn centre(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let width = runtime.screen().mode.width as i64;
    let height = runtime.screen().mode.height as i64;
    let right = args.int_in(0, 0, width - 1)? - width / 2;
    let down = args.int_in(1, 0, height - 1)? - height / 2;
    view(runtime).pan(right as i32, down as i32);
    redraw(runtime)
}

fn redraw(runtime: &mut Runtime) -> Result<()> {
    let view = *view(runtime);
    let mode = runtime.screen().mode;
    let mut iterations = 0;
    for y in 0..mode.height as i64 {
        iterations += view.draw_row(runtime.screen_mut().canvas(), y);
        runtime.poll_while_drawing()?;
    }
    let pixels = (mode.width * mode.height) as u64;
    runtime.log_stroke(Stroke::Fractal { pixels, iterations });
    Ok(())
}
