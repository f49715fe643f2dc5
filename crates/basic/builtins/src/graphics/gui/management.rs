//! Reading, changing, hiding and paging the controls, and MSGBOX.

use super::{control_command, control_number, poll};
use hotline_board::costs::{Cost, Figure};
use hotline_board::{Builds, Firmware, FirmwareFault};
use hotline_graphics::{Ink, Rgb};
use hotline_runtime::devices::gui::{ControlValue, Kind, MAX_PAGES, Operation};
use hotline_runtime::devices::pointer::Click;
use hotline_runtime::{
    Arguments, Builtin, Effect, Result, Returns, Role, Runtime, Value, WhenIdle, command, fail,
    function,
};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    function("CTRLVAL(#control%)", Returns::Any, "The number or the text that a control holds.",
        read)
        .only_on(Builds::WithGui).when_idle(WhenIdle::PollsPointer),
    control_command("CTRLVAL(#control%) = value", "Gives a control a number or a text.", assign)
        .when_idle(WhenIdle::PollsPointer),
    function("MSGBOX(message$, button$ [, second$, third$, fourth$])", Returns::Int,
        "Shows a message, waits for one of its buttons, and gives that one's number.", message_box)
        .effect(Effect::Rebinds).role(Role::AwaitsAnswer).consuming()
        .only_on(Builds::WithGui).cost(Cost::ESTIMATE.draws(Figure::Logged)),
    control_command("GUI DELETE ALL", "Deletes the controls of every page.",
        |runtime, _| apply_to_all(runtime, Operation::Delete)),
    control_command("GUI DELETE #control%, ...", "Erases controls, and frees their numbers.",
        |runtime, args| apply(runtime, args, Operation::Delete))
        .with_fault(FirmwareFault::ErasesOffThePage),
    control_command("GUI DISABLE ALL", "Disables the controls of the pages on show.",
        |runtime, _| apply_to_all(runtime, Operation::Disable)),
    control_command("GUI DISABLE #control%, ...", "Dims controls, and has them ignore a touch.",
        |runtime, args| apply(runtime, args, Operation::Disable)),
    control_command("GUI ENABLE ALL", "Enables the controls of the pages on show.",
        |runtime, _| apply_to_all(runtime, Operation::Enable)),
    control_command("GUI ENABLE #control%, ...", "Undoes GUI DISABLE.",
        |runtime, args| apply(runtime, args, Operation::Enable)),
    control_command("GUI HIDE ALL", "Hides the controls of the pages on show.",
        |runtime, _| apply_to_all(runtime, Operation::Hide)),
    control_command("GUI HIDE #control%, ...", "Erases controls until GUI SHOW.",
        |runtime, args| apply(runtime, args, Operation::Hide))
        .with_fault(FirmwareFault::ErasesOffThePage),
    control_command("GUI SHOW ALL", "Shows the controls of the pages on show.",
        |runtime, _| apply_to_all(runtime, Operation::Show)),
    control_command("GUI SHOW #control%, ...", "Undoes GUI HIDE, or CLS.",
        |runtime, args| apply(runtime, args, Operation::Show)),
    control_command("GUI RESTORE ALL", "Restores the controls of the pages on show.",
        |runtime, _| apply_to_all(runtime, Operation::Restore)),
    control_command("GUI RESTORE #control%, ...", "Enables and shows controls.",
        |runtime, args| apply(runtime, args, Operation::Restore)),
    control_command("GUI REDRAW ALL", "Clears the screen, and draws the controls again.",
        |runtime, _| apply_to_all(runtime, Operation::Redraw)),
    control_command("GUI REDRAW #control%, ...", "Draws controls again.",
        |runtime, args| apply(runtime, args, Operation::Redraw)),
    control_command("GUI FCOLOUR colour%, #control%, ...", "Changes the colour of controls.",
        |runtime, args| recolour(runtime, args, |ink, colour| ink.foreground = colour)),
    control_command("GUI BCOLOUR colour%, #control%, ...", "Changes the background of controls.",
        |runtime, args| recolour(runtime, args, |ink, colour| ink.background = Some(colour))),
    command("GUI SETUP #page%", "Puts the controls that are made from now on on a page.",
        |runtime, args| {
            runtime.gui().setup_page = page_bit(args, 0)?;
            Ok(())
        }).only_on(Builds::WithGui).role(Role::SetsUpPage),
    control_command("GUI PAGE #page%, ...", "Shows the controls of these pages alone.", show_pages)
        .role(Role::ShowsPages),
    control_command("GUI TEXTBOX CANCEL", CANCELS, cancel),
    control_command("GUI NUMBERBOX CANCEL", CANCELS, cancel),
    control_command("GUI FORMATBOX CANCEL", CANCELS, cancel),
    control_command("GUI LISTBOX CANCEL", "Closes an open list, and leaves its box as it was.",
        cancel_list)
        .since(Firmware::V6_03),
];

const CANCELS: &str = "Closes an open keypad, and leaves its box as it was.";

fn read(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let number = control_number(args, 0)?;
    // A program that only reads back what it shows is not looking for a touch.
    let is_only_output = matches!(
        runtime.gui().get(number)?.kind,
        Kind::BarGauge(_) | Kind::Caption(_) | Kind::DisplayBox | Kind::Gauge(..) | Kind::Led(_)
    );
    if !is_only_output || args.has(1) {
        poll(runtime, args, 1)?;
    }
    match runtime.gui().get(number)?.read() {
        ControlValue::Number(value) => Ok(value.into()),
        ControlValue::Text(text) => runtime.new_text(text),
    }
}

fn assign(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let number = control_number(args, 0)?;
    let value = match args.value(1)? {
        Value::Text(text) => ControlValue::Text(runtime.bytes(text).to_vec()),
        other => ControlValue::Number(other.float()?),
    };
    // The engine adds this argument in a loop that only waits.
    if args.has(2) {
        runtime.rest_between_polls()?;
    }
    let now = runtime.now();
    runtime.with_gui(|gui, pen| gui.assign(pen, number, value, now))?;
    if let Kind::Led(Some(_)) = runtime.gui().get(number)?.kind {
        runtime.schedule();
    }
    Ok(())
}

/// Opens the box. The engine then waits for the answer, which takes the place of this result.
fn message_box(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    if runtime.screen().cursor.click != Click::Up {
        fail!("MSGBOX cannot be answered while GUI CLICK is down");
    }
    let string = |at| runtime.bytes(args.text(at)).to_vec();
    let message = string(0);
    let labels = (1..args.count())
        .filter(|&at| args.has(at))
        .map(string)
        .collect();
    runtime.open_message_box(message, labels);
    Ok(Value::Int(0))
}

fn apply(runtime: &mut Runtime, args: &Arguments, operation: Operation) -> Result<()> {
    runtime.with_gui(|gui, pen| {
        for at in 0..args.count() {
            gui.apply(pen, operation, control_number(args, at)?)?;
        }
        Ok(())
    })
}

fn apply_to_all(runtime: &mut Runtime, operation: Operation) -> Result<()> {
    runtime.with_gui(|gui, pen| gui.apply_to_all(pen, operation))
}

fn recolour(runtime: &mut Runtime, args: &Arguments, change: fn(&mut Ink, Rgb)) -> Result<()> {
    let colour = args.colour_or(0, 0)?;
    runtime.with_gui(|gui, pen| {
        for at in 1..args.count() {
            gui.recolour(pen, control_number(args, at)?, |ink| change(ink, colour))?;
        }
        Ok(())
    })
}

fn page_bit(args: &Arguments, at: usize) -> Result<u32> {
    Ok(1 << (args.number(at, MAX_PAGES)? - 1))
}

fn show_pages(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let mut pages = 0;
    for at in 0..args.count() {
        pages |= page_bit(args, at)?;
    }
    runtime.with_gui(|gui, pen| gui.show_pages(pen, pages));
    Ok(())
}

fn cancel(runtime: &mut Runtime, _: &Arguments) -> Result<()> {
    runtime.with_gui(|gui, pen| gui.cancel_pop_up(pen));
    Ok(())
}

fn cancel_list(runtime: &mut Runtime, _: &Arguments) -> Result<()> {
    runtime.with_gui(|gui, pen| {
        if gui.has_open_list() {
            gui.cancel_pop_up(pen);
        }
    });
    Ok(())
}
