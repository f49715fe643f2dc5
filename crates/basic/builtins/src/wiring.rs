//! The commands that only set a board's hardware up. A desktop has nothing for them to change.

use hotline_board::Builds;
use hotline_runtime::{Builtin, command};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    accepted("OPTION {LCDPANEL|LCD SPI|TOUCH|BACKLIGHT|AUTOREFRESH|VGA PINS|HDMI PINS} *settings"),
    accepted("OPTION {LCD320|GUI CONTROLS|SCREEN KEYBOARD} *settings"),
    accepted("GUI RESET LCDPANEL"),
    accepted("OPTION {KEYBOARD|LOCAL KEYBOARD|PS2 PINS|MOUSE} *settings"),
    accepted("OPTION {SYSTEM I2C|SYSTEM SPI|SDCARD|PSRAM PIN|COUNT|RTC AUTO|GPS} *settings"),
    accepted("OPTION {AUDIO|FAST AUDIO|MODBUFF} *settings"),
    accepted("OPTION {SERIAL CONSOLE|BAUDRATE|CDC POLL RATE|LOGGING} *settings"),
    accepted("OPTION {WIFI|WEB MESSAGES|TCP SERVER PORT|UDP SERVER PORT|TELNET CONSOLE|TFTP} \
        *settings"),
    accepted("OPTION {POWER|PICO|HEARTBEAT|NOCHECK|PIN|VCC} *settings"),
    accepted("OPTION {COLOURCODE|COLORCODE|CONTINUATION LINES|CASE|F1|F5|F6|F7|F8|F9} *settings"),
    command("BACKLIGHT percent% [, ~frequency]", HELP, |_, args| args.int_in(0, 0, 100).map(drop))
        .only_on(Builds::WithPanel),
];

const HELP: &str = "Sets the board up; accepted, and has no effect here.";

const fn accepted(signature: &'static str) -> Builtin {
    command(signature, HELP, |_, _| Ok(()))
}
