//! The options and commands that only set up a board's hardware. They are accepted and ignored.

use hotline_board::{Builds, Firmware};
use hotline_runtime::{Builtin, command};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    ignored("OPTION {LCDPANEL|TOUCH|BACKLIGHT|AUTOREFRESH|VGA PINS|HDMI PINS} *settings"),
    ignored("OPTION {LCD320|GUI CONTROLS} *settings"),
    ignored("GUI RESET LCDPANEL"),
    ignored("GUI CALIBRATE *settings"),
    ignored("OPTION {KEYBOARD|PS2 PINS|MOUSE} *settings"),
    ignored("OPTION {SYSTEM I2C|SYSTEM SPI|SDCARD|PSRAM PIN|COUNT|RTC AUTO} *settings"),
    ignored("OPTION {AUDIO|FAST AUDIO|MODBUFF} *settings"),
    ignored("OPTION {SERIAL CONSOLE|BAUDRATE|LOGGING} *settings"),
    ignored("OPTION {WIFI|WEB MESSAGES|TCP SERVER PORT|UDP SERVER PORT|TELNET CONSOLE|TFTP} \
        *settings"),
    ignored("OPTION {RADIO|CYW43 PINS} *settings").since(Firmware::V7_00).only_on(Builds::Rp2350),
    ignored("OPTION {POWER|PICO|HEARTBEAT|NOCHECK|PIN|VCC} *settings"),
    ignored("OPTION {COLOURCODE|COLORCODE|CONTINUATION LINES|CASE|F1|F5|F6|F7|F8|F9} *settings"),
    ignored("OPTION LCD SPI *settings"),
    ignored("OPTION SCREEN KEYBOARD *settings"),
    ignored("OPTION LOCAL KEYBOARD *settings"),
    ignored("OPTION GPS *settings"),
    ignored("OPTION CDC POLL RATE *settings"),
];

const HELP: &str = "Sets the board up; accepted, and has no effect here.";

const fn ignored(signature: &'static str) -> Builtin {
    command(signature, HELP, |_, _| Ok(())).ignored()
}
