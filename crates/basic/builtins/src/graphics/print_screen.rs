//! OPTION PRINTSCREEN, under which a key saves the screen while a program runs.

use super::images;
use crate::calendar::{moment, now};
use crate::choices::{Switch, choice, choices};
use chrono::{Datelike, Timelike};
use hotline_board::{Builds, Firmware};
use hotline_graphics::images::Format;
use hotline_runtime::{Arguments, Builtin, Result, Runtime, command};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    command("OPTION PRINTSCREEN {ON|OFF}", "Has the Print Screen key save the screen on B:.",
        switch)
        .since(Firmware::V7_00).only_on(Builds::NotMinimal),
    command("OPTION PRINTSCREEN FORMAT {BMP|PNG}", "Chooses the kind of file that it saves.",
        choose_format)
        .since(Firmware::V7_00).only_on(Builds::Rp2350),
];

choices! { impl Format { Bmp = "BMP", Png = "PNG" } }

fn switch(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let is_on = choice(args, 0) == Some(Switch::On);
    runtime.console_mut().keys.on_print_screen = if is_on { Some(print_screen) } else { None };
    Ok(())
}

fn choose_format(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    runtime.board_state_mut().print_screen_format = choice(args, 0).unwrap_or(Format::Bmp);
    Ok(())
}

/// The program never learns of a failure, but its user does.
fn print_screen(runtime: &mut Runtime) {
    if runtime.screen().is_on() && save(runtime).is_err() {
        runtime.notice("Print Screen could not save the screen on B:");
    }
}

fn save(runtime: &mut Runtime) -> Result<()> {
    let format = runtime.board_state().print_screen_format;
    let name = unused_name(runtime, format)?;
    let picture = images::picture_to_save(runtime);
    let file = images::encode(runtime, &picture, format)?;
    runtime.files_mut().replace(&name, &file)
}

fn unused_name(runtime: &mut Runtime, format: Format) -> Result<String> {
    let moment = moment(now(runtime))?;
    let date = format!(
        "{:04}{:02}{:02}",
        moment.year(),
        moment.month(),
        moment.day()
    );
    let time = format!(
        "{:02}{:02}{:02}",
        moment.hour(),
        moment.minute(),
        moment.second()
    );
    let extension = format.extension().to_ascii_uppercase();
    let mut name = format!("B:/SCREEN_{date}_{time}.{extension}");
    let mut count = 0;
    while runtime.files_mut().entry(&name)?.is_some() {
        count += 1;
        name = format!("B:/SCREEN_{date}_{time}_{count}.{extension}");
    }
    Ok(name)
}
