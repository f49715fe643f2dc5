//! What `check` needs to know of the changes of 7.00 that can affect an existing program.

use crate::Change;

/// The changes that make the parser refuse text which it took before.
pub const STRICTER_GRAMMAR: &[Change] = &[
    Change::StrictBlockComments,
    Change::TextAfterArguments,
    Change::DuplicateLabel,
    Change::ShorterNames,
    Change::LongLine,
    Change::TextAfterInfoIsError,
];

/// Which of a command's variables it goes on using after its statement has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kept {
    Arrays,
    /// Its arrays, if ADC OPEN has named an interrupt.
    ArraysIfAdcInterrupts,
    FirstTwo,
    All,
}

/// The first words of the commands of [`Change::KeptVariableMustBeGlobal`]. Several are not
/// built-ins of Hotline's.
pub const COMMANDS_THAT_KEEP_VARIABLES: &[(&str, Kept)] = &[
    ("ADC RUN", Kept::Arrays),
    ("ADC START", Kept::ArraysIfAdcInterrupts),
    ("DEVICE KEYPAD", Kept::FirstTwo),
    ("GUI LISTBOX", Kept::Arrays),
    ("IR SEND", Kept::Arrays),
    ("IR", Kept::FirstTwo),
    ("KEYPAD", Kept::FirstTwo),
    ("MATH PID INIT", Kept::Arrays),
    ("PIO DMA RX", Kept::Arrays),
    ("PIO DMA TX", Kept::Arrays),
    ("PLAY ARRAY", Kept::Arrays),
    ("PLAY LOAD SOUND", Kept::Arrays),
    ("PLAY SAMPLE", Kept::Arrays),
    ("PLAY STREAM", Kept::All),
    ("WEB TCP CLIENT STREAM", Kept::All),
];

/// The messages that [`Change::SizeInMemoryError`] has replaced, in capitals.
pub const REPLACED_MESSAGES: &[&str] = &[
    "NOT ENOUGH HEAP MEMORY",
    "NOT ENOUGH PSRAM MEMORY",
    "NOT ENOUGH SYSTEM HEAP MEMORY",
];

impl Change {
    /// Says what to do about it in a program that was written for an earlier version.
    pub fn remedy(self) -> Option<&'static str> {
        Some(match self {
            Self::StrictBlockComments => "start the line with the mark and a space, or use '",
            Self::TextAfterArguments => {
                "that text was ignored before; remove it, or put the brackets around all the arguments"
            }
            Self::DuplicateLabel => {
                "rename one of them, or write () after the name if it is meant to call a SUB"
            }
            Self::ShorterNames => "shorten it",
            Self::LongLine => "split the line",
            Self::TextAfterInfoIsError => "that text was ignored before; correct it or remove it",
            Self::KeptVariableMustBeGlobal => "make it a global or a STATIC",
            Self::BoundOfMissingDimension => {
                "it gave 0 before; keep the number of dimensions yourself"
            }
            Self::SubtractionOverflow => "it gave INF before",
            Self::StrictIntegers => "it gave the largest integer before",
            Self::MissingUsbDriveIsError => "test MM.INFO$(USBDRIVE) first",
            Self::NoTraceCache => "delete the statement; no result depends on it",
            Self::NoVariableTable => "use PEEK(VARHEADER variable)",
            Self::BluetoothHostLosesAudio => "use OPTION AUDIO I2S or OPTION AUDIO BLUETOOTH",
            Self::MinusAfterPower => {
                "write (-x)^2 to keep the old result, or -(x^2) for the new one in every version"
            }
            Self::StandardTwister => "whatever depends on the old sequence will differ",
            Self::CrossingCountsFromBase => "the result is 1 more than before",
            Self::ChainKeepsSettings => "set the font and the colours in the next program",
            Self::RunResetsNameSlots => "repeat the option in the program that this one runs",
            Self::SizeInMemoryError => "look for \"Not enough memory\" in MM.ERRMSG$",
            Self::SmallerPrograms => "LOAD file$, C leaves out comments and spare spaces",
            _ => return None,
        })
    }
}
