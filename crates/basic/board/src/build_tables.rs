//! The builds of each version of the firmware, with their limits.
//!
//! Each build is described as it is in 6.03, and the other versions give only their own limits.

use crate::Chip::{Rp2040, Rp2350};
use crate::Edition::{Bluetooth, BluetoothHost, Minimal, Pc3, Usb, Web};
use crate::Video::{GameMite, Hdmi, Panel, PicoCalc, Vga};
use crate::{Board, Chip, Edition, Firmware, Video};

const KIB: u32 = 1024;

/// Makes a plain build of 6.03 that has the cache. `slots` are those for globals, then those for
/// locals.
const fn build(
    name: &'static str,
    chip: Chip,
    video: Video,
    slots: [u32; 2],
    heap_kib: u32,
) -> Board {
    let max_routines = if let Chip::Rp2040 = chip { 256 } else { 512 };
    let [global_slots, local_slots] = slots;
    let heap = heap_kib * KIB;
    Board {
        name,
        firmware: Firmware::V6_03,
        chip,
        video,
        edition: Edition::Plain,
        has_cache: true,
        global_slots,
        local_slots,
        max_routines,
        heap,
        program_size: heap,
    }
}

const fn without_cache(board: Board) -> Board {
    Board {
        has_cache: false,
        ..board
    }
}

const fn of(edition: Edition, board: Board) -> Board {
    Board { edition, ..board }
}

/// Makes a build of 6.00, whose globals and locals have half of the slots each.
const fn in_6_00(board: Board, slots: u32, heap_kib: u32) -> Board {
    Board {
        firmware: Firmware::V6_00,
        global_slots: slots / 2,
        local_slots: slots / 2,
        heap: heap_kib * KIB,
        program_size: heap_kib * KIB,
        ..without_cache(board)
    }
}

/// Makes a build of 7.00. `slots` are those for globals, then those for locals.
const fn in_7_00(board: Board, slots: [u32; 2], heap_kib: u32, program_kib: u32) -> Board {
    let [global_slots, local_slots] = slots;
    Board {
        firmware: Firmware::V7_00,
        global_slots,
        local_slots,
        heap: heap_kib * KIB,
        program_size: program_kib * KIB,
        ..without_cache(board)
    }
}

const PICO: Board = build("PICO", Rp2040, Panel, [256, 240], 120);
const PICO_USB: Board = Board {
    name: "PICOUSB",
    heap: 132 * KIB,
    ..of(Usb, without_cache(PICO))
};
const PICO_MIN: Board = Board {
    name: "PICOMIN",
    heap: 128 * KIB,
    ..of(Minimal, without_cache(PICO))
};
const VGA: Board = without_cache(build("VGA", Rp2040, Vga, [240, 240], 100));
const VGA_USB: Board = Board {
    name: "VGAUSB",
    ..of(Usb, VGA)
};
const WEB: Board = of(
    Web,
    without_cache(build("WEB", Rp2040, Panel, [240, 240], 88)),
);
pub(crate) const PICO_RP2350: Board = build("PICORP2350", Rp2350, Panel, [512, 240], 300);
const PICO_USB_RP2350: Board = of(Usb, build("PICOUSB RP2350", Rp2350, Panel, [512, 240], 300));
const VGA_RP2350: Board = build("VGARP2350", Rp2350, Vga, [480, 256], 168);
const VGA_USB_RP2350: Board = of(Usb, build("VGAUSB RP2350", Rp2350, Vga, [480, 256], 164));
const WEB_RP2350: Board = of(
    Web,
    without_cache(build("WEB RP2350", Rp2350, Panel, [512, 256], 256)),
);
const HDMI: Board = build("HDMI", Rp2350, Hdmi, [480, 256], 160);
const HDMI_USB: Board = of(Usb, build("HDMIUSB", Rp2350, Hdmi, [480, 256], 156));
const HDMI_WEB: Board = of(Web, build("HDMIWEB", Rp2350, Hdmi, [480, 256], 144));
const PICO_BT: Board = of(
    Bluetooth,
    build("PICOBT RP2350", Rp2350, Panel, [512, 240], 272),
);
const PICO_BTH: Board = of(
    BluetoothHost,
    build("PICOBTH RP2350", Rp2350, Panel, [512, 240], 256),
);
const HDMI_BTH: Board = Board {
    name: "HDMIBTH",
    ..of(BluetoothHost, HDMI)
};
const PC3: Board = Board {
    name: "PC3",
    ..of(Pc3, HDMI)
};
const PICOCALC: Board = Board {
    name: "PICOCALC",
    video: PicoCalc,
    ..PICO
};
const PICOCALC_RP2350: Board = Board {
    name: "PICOCALC RP2350",
    video: PicoCalc,
    ..PICO_RP2350
};
const GAMEMITE: Board = Board {
    name: "GAMEMITE",
    video: GameMite,
    ..PICO
};

pub(crate) const BUILDS_OF_6_00: &[Board] = &[
    in_6_00(PICO, 512, 128),
    in_6_00(PICO_USB, 512, 128),
    in_6_00(VGA, 480, 100),
    in_6_00(VGA_USB, 480, 100),
    in_6_00(WEB, 480, 88),
    in_6_00(PICO_RP2350, 768, 288),
    in_6_00(PICO_USB_RP2350, 768, 288),
    in_6_00(VGA_RP2350, 768, 184),
    in_6_00(VGA_USB_RP2350, 768, 184),
    in_6_00(WEB_RP2350, 768, 208),
    in_6_00(HDMI, 768, 184),
    in_6_00(HDMI_USB, 768, 184),
    in_6_00(PICOCALC, 512, 128),
    in_6_00(PICOCALC_RP2350, 768, 288),
    in_6_00(GAMEMITE, 512, 128),
];

/// The builds of the default version.
pub const BOARDS: &[Board] = &[
    PICO,
    PICO_USB,
    PICO_MIN,
    VGA,
    VGA_USB,
    WEB,
    PICO_RP2350,
    PICO_USB_RP2350,
    VGA_RP2350,
    VGA_USB_RP2350,
    WEB_RP2350,
    HDMI,
    HDMI_USB,
    PICOCALC,
    PICOCALC_RP2350,
    GAMEMITE,
    PICO_BT,
    PICO_BTH,
    HDMI_WEB,
];

pub(crate) const BUILDS_OF_7_00: &[Board] = &[
    in_7_00(PICO, [256, 240], 152, 120),
    in_7_00(PICO_USB, [256, 240], 152, 120),
    in_7_00(PICO_MIN, [256, 240], 156, 112),
    in_7_00(VGA, [240, 240], 120, 100),
    in_7_00(VGA_USB, [240, 240], 116, 96),
    in_7_00(WEB, [240, 192], 108, 88),
    in_7_00(PICO_RP2350, [576, 192], 364, 208),
    in_7_00(PICO_USB_RP2350, [576, 192], 360, 208),
    in_7_00(VGA_RP2350, [544, 192], 228, 168),
    in_7_00(VGA_USB_RP2350, [544, 192], 220, 160),
    in_7_00(WEB_RP2350, [576, 192], 312, 208),
    in_7_00(HDMI, [544, 192], 220, 160),
    in_7_00(HDMI_USB, [544, 192], 212, 152),
    in_7_00(PICOCALC, [256, 240], 152, 120),
    in_7_00(PICOCALC_RP2350, [576, 192], 364, 208),
    in_7_00(GAMEMITE, [256, 240], 152, 120),
    in_7_00(PICO_BT, [576, 192], 336, 208),
    in_7_00(PICO_BTH, [576, 192], 320, 208),
    in_7_00(HDMI_WEB, [544, 192], 208, 156),
    in_7_00(HDMI_BTH, [544, 192], 220, 180),
    // Its heap is what the firmware leaves of its PSRAM. The notes give no slots for it, so it has
    // those of the other HDMI builds.
    in_7_00(PC3, [544, 192], 5632, 256),
];
