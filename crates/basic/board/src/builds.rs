//! A build of the firmware, and the limits that it puts on a run.

use crate::build_tables::PICO_RP2350;
use crate::{Change, Firmware};
use hotline_graphics::{Mode, Rgb};
use hotline_syntax::limits::MAX_STRING_LENGTH;
use hotline_syntax::{Cause, Program, Span, StatementId, StatementKind, SyntaxError};

/// One build of the firmware, such as the VGA build for the RP2350.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Board {
    pub name: &'static str,
    pub firmware: Firmware,
    pub chip: Chip,
    pub video: Video,
    pub edition: Edition,
    pub has_cache: bool,
    /// The slots of the two name tables, until OPTION LOCAL VARIABLES shares them out anew.
    pub global_slots: u32,
    pub local_slots: u32,
    pub max_routines: u32,
    /// The bytes for arrays, strings and the trace cache.
    pub heap: u32,
    /// The bytes for the tokenised program.
    pub program_size: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Chip {
    Rp2040,
    Rp2350,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Video {
    /// Whatever LCD is wired to it.
    Panel,
    PicoCalc,
    /// A handheld with a small LCD that shows no console, and eight buttons.
    GameMite,
    Vga,
    Hdmi,
}

/// What a build has, or leaves out, besides its screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edition {
    Plain,
    Minimal,
    Usb,
    Web,
    /// Its console is on Bluetooth.
    Bluetooth,
    /// It takes Bluetooth keyboards and speakers.
    BluetoothHost,
    /// The Pico Computer 3's, which has USB, WiFi and Bluetooth together.
    Pc3,
}

/// A button of a handheld.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Button {
    Down,
    Left,
    Up,
    Right,
    Select,
    Start,
    B,
    A,
}

const GAMEMITE_BUTTONS: [(Button, u8); 8] = [
    (Button::Down, 8),
    (Button::Left, 9),
    (Button::Up, 10),
    (Button::Right, 11),
    (Button::Select, 12),
    (Button::Start, 13),
    (Button::B, 14),
    (Button::A, 15),
];

impl Board {
    /// The board that is used where a board's figures are needed and none was named.
    pub const DEFAULT: &Self = &PICO_RP2350;
    /// The maximum nesting of SUBs, FUNCTIONs, GOSUBs and interrupts.
    pub const MAX_CALLS: u32 = 50;
    /// The maximum nesting of FOR loops, and separately of DO loops.
    const MAX_LOOPS: usize = 20;
    /// The maximum number of characters in a line of a program.
    pub const MAX_LINE_LENGTH: usize = MAX_STRING_LENGTH;
    /// The bytes of the heap that each string variable takes.
    pub const STRING_BYTES: u32 = MAX_STRING_LENGTH as u32 + 1;
    /// The clock rate of a run for which no board was named.
    pub const DEFAULT_KILOHERTZ: i64 = 252_000;

    /// Finds a board of any version by its name, ignoring case and spaces. The default version's is
    /// preferred. The error lists the known names.
    pub fn named(name: &str) -> Result<&'static Self, String> {
        let wanted = name.replace(' ', "").to_ascii_lowercase();
        let versions = [Firmware::default()].into_iter().chain(Firmware::ALL);
        let mut known = Vec::new();
        for board in versions.flat_map(Firmware::builds) {
            let flag = board.flag();
            if flag == wanted {
                return Ok(board);
            } else if !known.contains(&flag) {
                known.push(flag);
            }
        }
        Err(format!("the known boards are {}", known.join(", ")))
    }

    /// Returns this build in another version, or else says which versions have it.
    pub fn under(&self, firmware: Firmware) -> Result<&'static Self, String> {
        let find = |firmware: Firmware| firmware.builds().iter().find(|it| it.name == self.name);
        find(firmware).ok_or_else(|| {
            let having = Firmware::ALL.into_iter().filter(|&it| find(it).is_some());
            let flags: Vec<String> = having.map(|it| format!("--firmware {it}")).collect();
            let (flag, flags) = (self.flag(), flags.join(" or "));
            format!("firmware {firmware} has no build for {flag}; try {flags}")
        })
    }

    /// Returns [`Self::DEFAULT`] in a version. Every version has it.
    pub fn default_under(firmware: Firmware) -> &'static Self {
        Self::DEFAULT.under(firmware).unwrap_or(Self::DEFAULT)
    }

    /// Returns its name as `--board` takes it.
    pub fn flag(&self) -> String {
        self.name.replace(' ', "").to_ascii_lowercase()
    }

    /// Returns the value of MM.DEVICE$.
    pub fn device(&self) -> String {
        let is_called_webmite = self.is_webmite()
            || self.edition == Edition::Web && !self.firmware.has(Change::HdmiWebHasOwnName);
        let video = match self.video {
            Video::Vga => "VGA",
            Video::Hdmi => "HDMI",
            Video::Panel | Video::PicoCalc | Video::GameMite => "",
        };
        let family = match self.edition {
            _ if is_called_webmite => "WebMite".to_owned(),
            Edition::Plain | Edition::Minimal => format!("PicoMite{video}"),
            Edition::Usb => format!("PicoMite{video}USB"),
            Edition::Web => format!("PicoMite{video}WEB"),
            Edition::Bluetooth => format!("PicoMite{video}BT"),
            Edition::BluetoothHost => format!("PicoMite{video}BTH"),
            Edition::Pc3 => "PicoMitePC3".to_owned(),
        };
        let chip = match (self.chip, self.edition) {
            (Chip::Rp2040, _) => "",
            (Chip::Rp2350, Edition::Pc3) => " RP2350B",
            (Chip::Rp2350, _) => " RP2350A",
        };
        format!("{family}{chip}")
    }

    /// Whether it is a WiFi build without a monitor, which leaves some graphics out to make room.
    pub fn is_webmite(&self) -> bool {
        self.edition == Edition::Web && !self.has_monitor()
    }

    /// The bytes that the firmware leaves to programs of the usual 8 MB of PSRAM.
    pub const USUAL_PSRAM_BYTES: u32 = 6 << 20;

    /// Returns the bytes of PSRAM that it is sure to have. Only one build needs any, and its heap is there.
    pub fn psram_bytes(&self) -> u32 {
        if self.edition == Edition::Pc3 {
            self.heap
        } else {
            0
        }
    }

    pub fn has_wifi(&self) -> bool {
        matches!(self.edition, Edition::Web | Edition::Pc3)
    }

    /// Whether it takes USB keyboards, mice and gamepads.
    pub fn has_usb_host(&self) -> bool {
        match self.edition {
            Edition::Usb | Edition::Pc3 => true,
            Edition::Web | Edition::BluetoothHost => self.video == Video::Hdmi,
            Edition::Plain | Edition::Minimal | Edition::Bluetooth => false,
        }
    }

    /// Whether it is an HDMI build that gives up the camera and the larger screens to make room for a radio.
    pub fn has_reduced_hdmi(&self) -> bool {
        self.video == Video::Hdmi && matches!(self.edition, Edition::Web | Edition::BluetoothHost)
    }

    pub fn has_monitor(&self) -> bool {
        matches!(self.video, Video::Vga | Video::Hdmi)
    }

    /// Returns the highest MODE of its monitor, if it has one.
    pub fn last_mode(&self) -> Option<i64> {
        match (self.video, self.chip) {
            (Video::Vga, Chip::Rp2040) => Some(2),
            (Video::Vga, Chip::Rp2350) => Some(3),
            (Video::Hdmi, _) => Some(5),
            (Video::Panel | Video::PicoCalc | Video::GameMite, _) => None,
        }
    }

    /// Returns the screen that it starts with. A build without a monitor may have any LCD wired to
    /// it, and is given the PicoCalc's.
    pub fn screen(&self) -> Mode {
        match self.video {
            Video::Vga | Video::Hdmi => Mode::MONITOR,
            Video::GameMite => Mode::panel(320, 240),
            Video::Panel | Video::PicoCalc => Mode::PICOCALC,
        }
    }

    /// Returns the value of MM.INFO(PLATFORM).
    pub fn platform(&self) -> &'static str {
        match self.video {
            Video::PicoCalc => "PicoCalc",
            Video::GameMite => "Game*Mite",
            Video::Panel | Video::Vga | Video::Hdmi => "",
        }
    }

    /// Returns the colour that text and drawing start with.
    pub fn foreground(&self) -> Rgb {
        match self.video {
            Video::PicoCalc => 0x00_FF00,
            _ => 0xFF_FFFF,
        }
    }

    /// Whether PRINT shows on its screen, until OPTION LCDPANEL says otherwise.
    pub fn has_console_on_screen(&self) -> bool {
        self.video != Video::GameMite
    }

    /// Returns its buttons, each with the GP number of the pin that it pulls low.
    pub fn buttons(&self) -> &'static [(Button, u8)] {
        match self.video {
            Video::GameMite => &GAMEMITE_BUTTONS,
            _ => &[],
        }
    }

    /// Returns the clock rates that can drive a monitor of this size, the usual one first.
    pub fn monitor_kilohertz(width: usize, height: usize) -> &'static [i64] {
        match (width, height) {
            (640, _) => &[252_000, 315_000, 378_000],
            (720, _) => &[283_200],
            (800, 480) => &[333_000],
            (800, _) => &[360_000],
            (848, _) => &[336_000],
            (1024, 768) => &[375_000],
            (1280, _) => &[372_000],
            _ => &[252_000],
        }
    }

    /// Whether it draws what is printed without being told to. A plain build has no screen until
    /// one is wired to it.
    pub fn starts_with_console_on_screen(&self) -> bool {
        self.has_monitor() || self.video == Video::PicoCalc
    }

    /// Returns the clock rate that its firmware sets when it is first installed.
    pub fn usual_kilohertz(&self) -> i64 {
        match self.video {
            Video::Panel => 200_000,
            Video::PicoCalc | Video::GameMite | Video::Vga => 252_000,
            Video::Hdmi => 315_000,
        }
    }

    /// Returns the slots of both name tables together.
    pub fn name_slots(&self) -> u32 {
        self.global_slots + self.local_slots
    }

    /// Returns the slots that each name table keeps free.
    pub fn spare_slots(&self) -> u32 {
        u32::from(!self.firmware.has(Change::VariablesInHeap))
    }

    /// How many READ SAVEs may be open.
    pub const MAX_READ_SAVES: usize = 7;

    /// Returns the bytes in which a variable's header keeps each bound of an array.
    pub fn bytes_per_bound(&self) -> usize {
        if self.chip == Chip::Rp2040 { 2 } else { 4 }
    }

    pub fn max_dimensions(&self) -> usize {
        if self.chip == Chip::Rp2040 { 6 } else { 5 }
    }

    /// Returns the limits that a program's text alone shows it to exceed, each with the statement
    /// at which a run is to fail.
    pub fn excesses(&self, program: &Program) -> Vec<(StatementId, SyntaxError)> {
        let error = |message: &str, span: Span| SyntaxError {
            message: message.into(),
            span,
            cause: Cause::Block,
        };
        let mut found = Vec::new();
        if let Some(routine) = program.routines.get(self.max_routines as usize) {
            let error = error("Too many subroutines and functions", routine.span);
            found.push((StatementId(0), error));
        }
        let mut fors = Vec::new();
        let mut dos = Vec::new();
        for (statement, at) in program.statements.iter().zip((0..).map(StatementId)) {
            let (open, exit, message) = match &statement.kind {
                // Loops that share a NEXT take each other's place.
                StatementKind::For(header) if header.replaces.is_empty() => {
                    (&mut fors, header.exit, "Too many nested FOR loops")
                }
                StatementKind::Do { exit, .. } => {
                    (&mut dos, *exit, "Too many nested DO or WHILE loops")
                }
                _ => continue,
            };
            open.retain(|&end| end > at);
            if open.len() == Self::MAX_LOOPS {
                found.push((at, error(message, statement.span)));
            } else {
                open.push(exit);
            }
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_ignore_case_and_spaces() {
        assert_eq!(Board::named("web rp2350").unwrap().name, "WEB RP2350");
        assert_eq!(Board::named("VgaUsbRP2350").unwrap().name, "VGAUSB RP2350");
        let message = Board::named("pico3").unwrap_err();
        assert!(message.contains("picousbrp2350, vgarp2350"));
    }

    #[test]
    fn a_build_has_its_versions_limits() {
        let heap = |firmware| Board::default_under(firmware).heap / 1024;
        assert_eq!(Firmware::ALL.map(heap), [288, 300, 364]);
        let pc3 = Board::named("pc3").unwrap();
        assert_eq!(pc3.device(), "PicoMitePC3 RP2350B");
        assert_eq!(
            pc3.under(Firmware::V6_03).unwrap_err(),
            "firmware 6.03 has no build for pc3; try --firmware 7.00"
        );
    }
}
