//! Text and bitmaps at a point, and the choice of font.

use crate::peek_and_poke::put_in_flash;
use crate::state::{FontAddresses, state};
use hotline_board::costs::{Cost, Figure, Term};
use hotline_board::{Change, FirmwareFault};
use hotline_graphics::{Bitmap, Ink, Justification, Lettering, font};
use hotline_runtime::storage::layout;
use hotline_runtime::{
    Arguments, Builtin, Result, Returns, Runtime, TextBuffer, Value, command, drawing, fail, fault,
    function, pure, stored,
};

/// Lists every anchor with the letter of one orientation after it.
macro_rules! turned {
    ($turn:literal) => {
        turned!($turn, "L" "C" "R" "T" "M" "B" "LT" "LM" "LB" "CT" "CM" "CB" "RT" "RM" "RB")
    };
    ($turn:literal, $($anchors:literal)*) => {
        concat!($("|", $anchors, $turn),*)
    };
}

/// Lists the alignments that may be written without quotes. Any of the three letters may be left
/// out.
macro_rules! bare_alignments {
    () => {
        concat!(
            "N|V|I|U|D",
            turned!(""),
            turned!("N"),
            turned!("V"),
            turned!("I"),
            turned!("U"),
            turned!("D")
        )
    };
}

pub(super) use {bare_alignments, turned};

const TEXT_WITH_BARE_ALIGNMENT: &str = concat!(
    "TEXT x%, y%, text$, {",
    bare_alignments!(),
    "} [, #font%, scale%, colour%, background%]"
);

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    drawing(TEXT_WITH_BARE_ALIGNMENT, "Draws text, with its alignment written without quotes.",
        text).cost(Cost::of(Term::DrawText).draws(Figure::Text)),
    drawing("TEXT x%, y%, text$ [, alignment$, #font%, scale%, colour%, background%]",
        "Draws text.", text).cost(Cost::of(Term::DrawText).draws(Figure::Text)).compiled(),
    drawing("GUI BITMAP x%, y%, bits [, width%, height%, scale%, colour%, background%]",
        "Draws the bits of a number or a string.", bitmap)
        .cost(Cost::ESTIMATE.draws(Figure::Bitmap)),
    command("FONT #font% [, scale%]", "Chooses the font for PRINT and TEXT.", choose_font)
        .affected_by(Change::ChainKeepsSettings),
    command("OPTION TAB columns%", "Sets the distance between the screen's tab stops.",
        |runtime, args| {
            runtime.screen_mut().console.tab = args.int_in(0, 2, 8)? as u8;
            Ok(())
        }),
    function("MM.INFO(FONT ADDRESS font%)", Returns::Int,
        "The address of a font's header and dots, or 0 if there is no such font.",
        |runtime, args| Ok(font_addresses(runtime, args)?.font.into())),
    function("MM.INFO(FONT POINTER font%)", Returns::Int,
        "The address of a word that holds a font's address.",
        |runtime, args| Ok(font_addresses(runtime, args)?.pointer.into())),
    stored!("MM.FONTWIDTH", "The width of a character in pixels.", layout::FONT_WIDTH).compiled(),
    stored!("MM.FONTHEIGHT", "The height of a character in pixels.", layout::FONT_HEIGHT)
        .compiled(),
    stored!("MM.INFO(FONTWIDTH)", "The width of a character in pixels.", layout::FONT_WIDTH)
        .compiled(),
    stored!("MM.INFO(FONTHEIGHT)", "The height of a character in pixels.", layout::FONT_HEIGHT)
        .compiled(),
    pure("MM.INFO(FONT)", Returns::Int, "The number of the font.", font_number),
    pure("MM.INFO(FONT {HEIGHT|WIDTH})", Returns::Int,
        "The number of the font, as on the board. For its size, leave the space out.",
        font_number_despite_text)
        .with_fault(FirmwareFault::FontNumberForSize),
];

fn font_number(runtime: &mut Runtime, _: &Arguments) -> Result<Value> {
    Ok((runtime.screen().font_number as i64).into())
}

fn font_number_despite_text(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    if runtime.firmware().has(Change::TextAfterInfoIsError) {
        fail!("Unexpected text");
    }
    font_number(runtime, args)
}

/// Puts a copy of a font where PEEK can read it, unless one is there already.
fn font_addresses(runtime: &mut Runtime, args: &Arguments) -> Result<FontAddresses> {
    let number = args.number(0, font::MAX_FONTS)?;
    if let Some(&addresses) = state(runtime).font_addresses.get(&number) {
        return Ok(addresses);
    }
    let font = match runtime.screen_mut().fonts.get(number) {
        Ok(font) => put_in_flash(runtime, &font.to_bytes())?,
        Err(_) => 0,
    };
    let pointer = put_in_flash(runtime, &font.to_le_bytes())?;
    let addresses = FontAddresses { font, pointer };
    state(runtime).font_addresses.insert(number, addresses);
    Ok(addresses)
}

fn choose_font(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let number = args.number(0, font::MAX_FONTS)?;
    let scale = args.int_in_or(1, 1, 15, 1)? as u8;
    runtime.set_font(number, scale)
}

/// Reads the last three arguments of TEXT and of GUI BITMAP.
fn scale_and_ink(runtime: &Runtime, args: &Arguments) -> Result<(u8, Ink)> {
    let console = &runtime.screen().console;
    let scale = args.int_in_or(5, 1, 15, console.lettering.scale.into())? as u8;
    let foreground = args.colour_or(6, console.foreground)?;
    let background = args.optional_colour(7, Some(console.background))?;
    let ink = Ink {
        foreground,
        background,
    };
    Ok((scale, ink))
}

fn text(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let letters = match args.written_word(3) {
        Some(word) => word.text.as_bytes(),
        None => runtime.bytes(args.text(3)),
    };
    let justification = Justification::parse(letters).ok_or_else(|| fault("Justification"))?;
    let (scale, ink) = scale_and_ink(runtime, args)?;
    let text = runtime.buffer(args.text(2));
    let screen = runtime.screen_mut();
    let number = if args.has(4) {
        args.number(4, font::MAX_FONTS)?
    } else {
        screen.font_number
    };
    let lettering = Lettering {
        font: screen.fonts.get(number)?,
        scale,
    };
    let display = screen.display();
    let end = display.text(args.point(0), &text, &lettering, justification, ink);
    screen.console.cursor = end;
    Ok(())
}

fn bitmap(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let bytes: TextBuffer = match args.value(2)? {
        Value::Text(text) => runtime.buffer(text),
        number => runtime.int_of(number)?.to_le_bytes().into_iter().collect(),
    };
    let mode = runtime.screen().mode;
    let width = args.int_in_or(3, 1, mode.width as i64, 8)?;
    let height = args.int_in_or(4, 1, mode.height as i64, 8)?;
    if width * height > bytes.len() as i64 * 8 {
        fail!("Not enough data");
    }
    let (scale, ink) = scale_and_ink(runtime, args)?;
    let bitmap = Bitmap::unpack(width as u16, height as u16, &bytes);
    let display = runtime.screen_mut().display();
    display.stamp(&bitmap, args.point(0), scale, ink);
    Ok(())
}
