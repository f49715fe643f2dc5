//! Which builds have a keyword.

use crate::{Board, Change, Chip, Edition, Video};

/// A set of builds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builds {
    All,
    Rp2350,
    Rp2350WithoutWeb,
    Hdmi,
    Usb,
    Web,
    NotWeb,
    NotMinimal,
    NotMinimalOrWeb,
    WithCache,
    WithCamera,
    /// The builds that have CLICK().
    WithClick,
    /// The builds that have GUI CURSOR.
    WithCursor,
    /// The builds that have GUI controls. The same ones have gestures.
    WithGui,
    WithKeyDown,
    WithMonitor,
    WithMonitorOrRp2350,
    WithPanel,
    /// The builds that have MODE and MAP.
    WithScreenModes,
    WithSensorFusion,
    WithTouch,
}

impl Builds {
    pub fn contains(self, board: &Board) -> bool {
        let is_rp2350 = board.chip == Chip::Rp2350;
        match self {
            Self::All => true,
            Self::Rp2350 => is_rp2350,
            Self::Rp2350WithoutWeb => is_rp2350 && !board.is_webmite(),
            Self::Hdmi => board.video == Video::Hdmi,
            Self::Usb => board.has_usb_host(),
            Self::Web => board.has_wifi(),
            Self::NotWeb => !board.is_webmite(),
            Self::NotMinimal => board.edition != Edition::Minimal,
            Self::NotMinimalOrWeb => board.edition != Edition::Minimal && !board.is_webmite(),
            Self::WithCache => board.has_cache,
            Self::WithCamera => board.video != Video::Vga && !board.has_reduced_hdmi(),
            Self::WithKeyDown => {
                board.has_usb_host() || board.firmware.has(Change::KeyDownOnEveryBuild)
            }
            Self::WithClick => Self::WithGui.contains(board) || board.has_usb_host(),
            Self::WithCursor => Self::WithGui.contains(board) || board.has_monitor(),
            Self::WithGui => {
                is_rp2350 || (!board.has_monitor() && Self::NotMinimalOrWeb.contains(board))
            }
            Self::WithMonitor => board.has_monitor(),
            Self::WithMonitorOrRp2350 => board.has_monitor() || is_rp2350,
            Self::WithPanel => !board.has_monitor(),
            Self::WithScreenModes => {
                board.has_monitor()
                    || Self::Rp2350WithoutWeb.contains(board)
                        && board.firmware.has(Change::ModesOnPanels)
            }
            Self::WithSensorFusion => {
                board.edition != Edition::Minimal
                    || !board.firmware.has(Change::MinimalLosesSensorFusion)
            }
            Self::WithTouch => !board.has_monitor() || Self::WithClick.contains(board),
        }
    }
}

/// The keywords that only some builds have, and that are not built-ins of Hotline's.
///
/// A built-in's own entry says which builds have it.
pub const KEYWORDS_WITHOUT_ENTRIES: &[(&str, Builds)] = &[
    ("ASTRO", Builds::Rp2350),
    ("CAMERA", Builds::WithCamera),
    ("FM", Builds::NotMinimal),
    ("LOCATION", Builds::Rp2350),
    ("SLEW", Builds::Rp2350),
    ("STAR", Builds::Rp2350),
    ("STEPPER", Builds::Rp2350),
    ("TMC22XX", Builds::Rp2350),
    ("TYPE", Builds::NotMinimal),
    ("WEB", Builds::Web),
];
