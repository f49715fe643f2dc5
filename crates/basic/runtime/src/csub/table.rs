//! The firmware's call table, by the names that `PicoCFunctions.h` gives its entries.

use super::calls::{Call, arithmetic, devices, drawing, memory, numerals, strings};
use super::frame_buffers::address_of;
use super::map;
use crate::{Result, Runtime};
use hotline_board::costs::Term::{
    self, CSubAdd, CSubCall, CSubCompare, CSubConvert, CSubDivide, CSubMultiply, CSubPower,
    CSubRoot, CSubSingle, CSubSingleFunction, CSubTrigonometry, Str, StrOfFloat, Val,
};
use hotline_board::{Firmware, call_table};
use hotline_graphics::Buffer;

pub(super) type Routine = fn(&mut Call) -> Result<()>;

pub(super) struct Entry {
    /// Its offset in the table.
    offset: u32,
    pub name: &'static str,
    pub kind: Kind,
    /// What a call takes on a board, apart from what depends on its data.
    pub cost: Term,
}

/// What an entry points to.
#[derive(Clone, Copy)]
pub(super) enum Kind {
    Routine(Routine),
    /// A variable that points to a routine. A CSUB cannot put one of its own there.
    Vector(Routine),
    /// A word that can be read.
    Variable(fn(&mut Runtime) -> u32),
    /// The memory that keeps its contents from one call to the next.
    StaticMemory,
    /// The byte that raises the interrupt of the INTERRUPT command.
    InterruptFlag,
    UnsupportedRoutine,
    UnsupportedData,
}

const fn entry(offset: u32, name: &'static str, kind: Kind) -> Entry {
    Entry {
        offset,
        name,
        kind,
        cost: CSubCall,
    }
}

const fn routine(offset: u32, name: &'static str, run: Routine) -> Entry {
    entry(offset, name, Kind::Routine(run))
}

const fn costing(offset: u32, name: &'static str, cost: Term, run: Routine) -> Entry {
    Entry {
        cost,
        ..routine(offset, name, run)
    }
}

const fn variable(offset: u32, name: &'static str, read: fn(&mut Runtime) -> u32) -> Entry {
    entry(offset, name, Kind::Variable(read))
}

#[rustfmt::skip]
static ENTRIES: &[Entry] = &[
    routine(0x00, "uSec", devices::wait),
    routine(0x04, "putConsole", devices::put_character),
    routine(0x08, "getConsole", devices::get_character),
    routine(0x0C, "ExtCfg", devices::configure_pin),
    routine(0x10, "ExtSet", devices::set_pin),
    routine(0x14, "ExtInp", devices::read_pin_as_integer),
    routine(0x18, "PinSetBit", devices::change_pin),
    routine(0x1C, "PinRead", devices::read_level),
    routine(0x20, "MMPrintString", devices::print),
    costing(0x24, "IntToStr", Str, numerals::of_integer),
    // Ctrl-C is looked for whether or not a CSUB asks.
    routine(0x28, "CheckAbort", |_| Ok(())),
    routine(0x2C, "GetMemory", memory::allocate),
    routine(0x30, "GetTempMemory", memory::allocate_temporary),
    routine(0x34, "FreeMemory", memory::free),
    entry(0x38, "DrawRectangle", Kind::Vector(drawing::rectangle)),
    entry(0x3C, "DrawBitmap", Kind::Vector(drawing::bitmap)),
    routine(0x40, "DrawLine", drawing::line),
    entry(0x44, "FontTable", Kind::UnsupportedData),
    entry(0x48, "ExtCurrentConfig", Kind::UnsupportedData),
    variable(0x4C, "HRes", |runtime| runtime.screen().mode.width as u32),
    variable(0x50, "VRes", |runtime| runtime.screen().mode.height as u32),
    entry(0x54, "SoftReset", Kind::UnsupportedRoutine),
    routine(0x58, "error", devices::raise_error),
    entry(0x5C, "ProgFlash", Kind::UnsupportedData),
    entry(0x60, "g_vartbl", Kind::UnsupportedData),
    entry(0x64, "g_varcnt", Kind::UnsupportedData),
    entry(0x68, "DrawBuffer", Kind::Vector(drawing::write_block)),
    entry(0x6C, "ReadBuffer", Kind::Vector(drawing::read_block)),
    costing(0x70, "FloatToStr", StrOfFloat, numerals::of_float),
    entry(0x74, "RunBasicSub", Kind::UnsupportedRoutine),
    entry(0x78, "CFuncmSec", Kind::UnsupportedData),
    entry(0x7C, "CFuncRam", Kind::StaticMemory),
    entry(0x80, "ScrollLCD", Kind::Vector(drawing::scroll)),
    costing(0x84, "IntToFloat", CSubConvert, |call| call.of_one(|long: i64| long as f64)),
    costing(0x88, "FloatToInt", CSubConvert, arithmetic::round_double),
    entry(0x8C, "Option", Kind::UnsupportedData),
    costing(0x90, "Sine", CSubTrigonometry, |call| call.of_one(f64::sin)),
    routine(0x94, "DrawCircle", drawing::circle),
    routine(0x98, "DrawTriangle", drawing::triangle),
    routine(0x9C, "uSecTimer", devices::microseconds),
    costing(0xA0, "FMul", CSubMultiply, |call| call.of_two(|a: f64, b: f64| a * b)),
    costing(0xA4, "FAdd", CSubAdd, |call| call.of_two(|a: f64, b: f64| a + b)),
    costing(0xA8, "FSub", CSubAdd, |call| call.of_two(|a: f64, b: f64| a - b)),
    costing(0xAC, "FDiv", CSubDivide, |call| call.of_two(|a: f64, b: f64| a / b)),
    costing(0xB0, "FCmp", CSubCompare, |call| call.of_two(arithmetic::compare::<f64>)),
    // A double is passed in the same registers as its bits.
    routine(0xB4, "LoadFloat", |_| Ok(())),
    entry(0xB8, "CFuncInt1", Kind::UnsupportedData),
    entry(0xBC, "CFuncInt2", Kind::UnsupportedData),
    entry(0xC0, "CSubComplete", Kind::InterruptFlag),
    entry(0xC4, "AudioOutput", Kind::UnsupportedData),
    routine(0xC8, "IDiv", |call| call.of_two(arithmetic::quotient)),
    entry(0xCC, "AUDIO_WRAP", Kind::UnsupportedData),
    entry(0xD0, "CFuncInt3", Kind::UnsupportedData),
    entry(0xD4, "CFuncInt4", Kind::UnsupportedData),
    entry(0xD8, "PIOExecute", Kind::UnsupportedRoutine),
    variable(0xDC, "WriteBuf", Runtime::write_buffer_address),
    variable(0xE0, "FrameBuf", |runtime| address_of(runtime, Buffer::Frame)),
    variable(0xE4, "LayerBuf", |runtime| address_of(runtime, Buffer::Layer)),
    variable(0xE8, "DisplayBuf", drawing::display_buffer_address),
    entry(0xEC, "DrawPixel", Kind::Vector(drawing::pixel)),
    // Whatever is drawn is shown without being asked for.
    routine(0xF0, "Display_Refresh", |_| Ok(())),
    costing(0xF4, "Cosine", CSubTrigonometry, |call| call.of_one(f64::cos)),
    costing(0xF8, "Sqrt", CSubRoot, |call| call.of_one(f64::sqrt)),
    costing(0xFC, "Atan2", CSubTrigonometry, |call| call.of_two(f64::atan2)),
    costing(0x100, "Power", CSubPower, |call| call.of_two(f64::powf)),
    costing(0x104, "SAdd", CSubSingle, |call| call.of_two(|a: f32, b: f32| a + b)),
    costing(0x108, "SSub", CSubSingle, |call| call.of_two(|a: f32, b: f32| a - b)),
    costing(0x10C, "SMul", CSubSingle, |call| call.of_two(|a: f32, b: f32| a * b)),
    costing(0x110, "SDiv", CSubSingle, |call| call.of_two(|a: f32, b: f32| a / b)),
    costing(0x114, "SCmp", CSubSingle, |call| call.of_two(arithmetic::compare::<f32>)),
    costing(0x118, "SSin", CSubSingleFunction, |call| call.of_one(f32::sin)),
    costing(0x11C, "SCos", CSubSingleFunction, |call| call.of_one(f32::cos)),
    costing(0x120, "SSqrt", CSubSingle, |call| call.of_one(f32::sqrt)),
    costing(0x124, "SAtan2", CSubSingleFunction, |call| call.of_two(f32::atan2)),
    costing(0x128, "SPow", CSubSingleFunction, |call| call.of_two(f32::powf)),
    costing(0x12C, "DtoS", CSubSingle, |call| call.of_one(|double: f64| double as f32)),
    costing(0x130, "StoD", CSubSingle, |call| call.of_one(|single: f32| f64::from(single))),
    costing(0x134, "StoI", CSubConvert, |call| call.of_one(arithmetic::round_single)),
    costing(0x138, "ItoS", CSubConvert, |call| call.of_one(|long: i64| long as f32)),
    routine(0x13C, "IMod", |call| call.of_two(arithmetic::remainder)),
    routine(0x140, "LMul", |call| call.of_two(i64::wrapping_mul)),
    costing(0x144, "LDiv", CSubDivide, |call| arithmetic::divide(call, i64::wrapping_div)),
    costing(0x148, "LMod", CSubDivide, |call| arithmetic::divide(call, i64::wrapping_rem)),
    routine(0x14C, "LShl", |call| call.of_two(i64::unbounded_shl)),
    routine(0x150, "LAsr", |call| call.of_two(i64::unbounded_shr)),
    routine(0x154, "LLsr", |call| call.of_two(u64::unbounded_shr)),
    routine(0x158, "memcpy", memory::copy),
    routine(0x15C, "memset", memory::fill),
    routine(0x160, "memmove", memory::copy),
    routine(0x164, "MtoC", strings::to_terminated),
    routine(0x168, "CtoM", strings::to_counted),
    routine(0x16C, "Mstrcpy", strings::copy),
    routine(0x170, "Mstrcat", strings::append),
    routine(0x174, "Mstrcmp", strings::compare),
    routine(0x178, "StrLeft", strings::left),
    routine(0x17C, "StrRight", strings::right),
    routine(0x180, "StrCase", strings::change_case),
    routine(0x184, "StrMid", strings::middle),
    routine(0x188, "StrChar", strings::character),
    routine(0x18C, "StrFill", strings::repeat),
    routine(0x190, "StrInstr", strings::find),
    costing(0x194, "StrFormat", StrOfFloat, numerals::format),
    routine(0x198, "TimerVal", devices::timer),
    costing(0x19C, "RndVal", CSubConvert, devices::random),
    costing(0x1A0, "Log", CSubTrigonometry, |call| call.of_one(f64::ln)),
    costing(0x1A4, "Tan", CSubTrigonometry, |call| call.of_one(f64::tan)),
    costing(0x1A8, "StrVal", Val, numerals::value),
    routine(0x1AC, "TimerSet", devices::set_timer),
    variable(0x1B0, "gui_fcolour", |runtime| runtime.screen().console.foreground),
    variable(0x1B4, "gui_bcolour", |runtime| runtime.screen().console.background),
    costing(0x1B8, "PinVal", CSubConvert, devices::read_pin),
    routine(0x1BC, "PinPut", devices::put_pin),
    entry(0x1C0, "ExtCurrentConfig", Kind::UnsupportedData),
];

impl Entry {
    /// Returns the address of what it points to.
    pub fn cell(&self) -> u32 {
        map::CELLS + self.offset / 4 * map::CELL_SIZE
    }

    #[inline]
    pub fn is_allowed_in(&self, firmware: Firmware) -> bool {
        call_table::change_that_added(self.offset).is_none_or(|change| firmware.allows(change))
    }
}

#[inline]
pub(super) fn entry_at(offset: u32) -> Option<&'static Entry> {
    ENTRIES.get(offset as usize / 4)
}

/// Returns the entry whose cell holds an address, and the offset in that cell.
#[inline]
pub(super) fn entry_with_cell_at(address: u32) -> Option<(&'static Entry, u32)> {
    let offset = address.wrapping_sub(map::CELLS);
    let entry = ENTRIES.get((offset / map::CELL_SIZE) as usize)?;
    Some((entry, offset % map::CELL_SIZE))
}

#[cfg(test)]
mod tests {
    use super::ENTRIES;

    #[test]
    fn each_entry_stands_at_its_offset() {
        for (entry, position) in ENTRIES.iter().zip(0..) {
            assert_eq!(entry.offset, 4 * position, "{}", entry.name);
        }
    }
}
