//! The numbers of ProTracker's effects.

pub const ARPEGGIO: u8 = 0x0;
pub const SLIDE_UP: u8 = 0x1;
pub const SLIDE_DOWN: u8 = 0x2;
/// A tone portamento, which slides to the cell's note instead of starting it.
pub const GLIDE: u8 = 0x3;
pub const VIBRATO: u8 = 0x4;
pub const GLIDE_AND_VOLUME_SLIDE: u8 = 0x5;
pub const VIBRATO_AND_VOLUME_SLIDE: u8 = 0x6;
pub const TREMOLO: u8 = 0x7;
pub const SAMPLE_OFFSET: u8 = 0x9;
pub const VOLUME_SLIDE: u8 = 0xA;
pub const POSITION_JUMP: u8 = 0xB;
pub const SET_VOLUME: u8 = 0xC;
pub const PATTERN_BREAK: u8 = 0xD;
/// The first digit of this effect's parameter chooses one of the [`extended`] effects.
pub const EXTENDED: u8 = 0xE;
/// A parameter below 32 sets the ticks per row, and any other sets the tempo.
pub const SET_SPEED: u8 = 0xF;

pub mod extended {
    pub const FINE_SLIDE_UP: u8 = 0x1;
    pub const FINE_SLIDE_DOWN: u8 = 0x2;
    pub const GLISSANDO: u8 = 0x3;
    pub const VIBRATO_SHAPE: u8 = 0x4;
    pub const SET_FINETUNE: u8 = 0x5;
    pub const PATTERN_LOOP: u8 = 0x6;
    pub const TREMOLO_SHAPE: u8 = 0x7;
    pub const RETRIGGER: u8 = 0x9;
    pub const FINE_VOLUME_UP: u8 = 0xA;
    pub const FINE_VOLUME_DOWN: u8 = 0xB;
    pub const NOTE_CUT: u8 = 0xC;
    pub const NOTE_DELAY: u8 = 0xD;
    pub const PATTERN_DELAY: u8 = 0xE;
}
