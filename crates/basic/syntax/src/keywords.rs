//! The keywords of every build of firmware 6.03, spelled as its profile and LIST spell them.
//!
//! A keyword that ends with `(` is reserved only where a bracket follows.

use crate::image::codes;

/// The words that start a statement.
#[rustfmt::skip]
pub const COMMANDS: &[&str] = &[
    "*/", "/*", "ADC", "Arc", "Array Add", "Array Insert", "Array Set", "Array Slice", "Astro", "Autosave",
    "Backlight", "Bezier", "Bit(", "Bitstream", "Blit", "Blit Memory", "Box", "Byte(", "Calc", "Call",
    "Camera", "Case", "Case Else", "Cat", "Chain", "Chdir", "Circle", "Clear", "Close", "CLS", "CMM2 Load",
    "CMM2 Run", "Color", "Colour", "Colour Map", "Configure", "Const", "Continue", "Copy", "CPU", "CSub",
    "CtrlVal(", "Data", "Date$", "DefineFont", "Device", "Dim", "Do", "Draw3D", "Drive", "Edit",
    "Edit File", "Else", "Else If", "ElseIf", "End", "End CSub", "End DefineFont", "End Function", "End If",
    "End Select", "End Sub", "End Type", "EndIf", "Erase", "Error", "Execute", "Exit", "Exit Do",
    "Exit For", "Exit Function", "Exit Sub", "Files", "Fill", "Flag(", "Flags", "Flash", "Flush", "FM",
    "Font", "For", "Frame", "FRAMEBUFFER", "Function", "Gamepad", "GoSub", "GoTo", "GUI", "Help", "Humid",
    "I2C", "I2C2", "I2CLCD", "If", "In", "Inc", "Input", "Interrupt", "IR", "IReturn", "IRQ", "Jmp",
    "Keyboard", "Keypad", "Kill", "LCD", "Let", "Library", "Line", "Line Input", "List", "LMid(", "Load",
    "Local", "Location", "LongString", "Loop", "Mandelbrot", "Map", "Map(", "Math", "Memory", "MID$(",
    "Mkdir", "MODE", "Mouse", "Mov", "New", "Next", "Nop", "On", "OneShot", "OneWire", "Open", "Option",
    "Out", "Pause", "Pin(", "PIO", "Pixel", "Play", "Poke", "Polygon", "Port(", "Print", "Pull", "Pulse",
    "Push", "PWM", "Ram", "Randomize", "Ray", "RBox", "Read", "ReDim", "Refresh", "Rem", "Rename",
    "RESOLUTION", "Restore", "Return", "Rmdir", "RTC", "Run", "Save", "Seek", "Select Case", "Servo", "Set",
    "SetPin", "SetTick", "Slew", "Sort", "SPI", "SPI2", "Sprite", "Star", "Static", "Stepper", "Struct",
    "Sub", "SYNC", "TEMPR START", "Text", "TILE", "Tilemap", "Time$", "Timer", "TMC22xx", "Trace",
    "Triangle", "Turtle", "Type", "Update Firmware", "VAR", "Wait", "WatchDog", "WEB", "While", "Wii",
    "Wii Classic", "Wii Nunchuck", "WS2812", "XModem", "YModem",
];

/// The commands that are instructions of the PIO assembler.
pub const PIO_INSTRUCTIONS: &[&str] = &[
    "Jmp", "Wait", "In", "Out", "Push", "Pull", "Mov", "Nop", "IRQ", "Set",
];

/// The commands that older versions or other builds lack, and that do nothing useful without
/// arguments. Programs for that firmware use these words as labels.
#[rustfmt::skip]
pub const POSSIBLE_LABELS: &[&str] = &[
    "Astro", "Bezier", "Calc", "Camera", "Chain", "Configure", "Fill", "Flags", "Frame", "Gamepad", "Help",
    "In", "Keyboard", "Location", "Map", "MODE", "Mouse", "Out", "Ram", "Ray", "RESOLUTION", "Servo", "Set",
    "Slew", "Star", "Stepper", "Struct", "TILE", "Tilemap", "Turtle", "Type", "Wait", "WEB",
];

/// The commands whose names are not variables even in firmware 7.00.
pub(crate) const NEVER_VARIABLES: &[&str] = &[
    "Case", "Data", "Else", "Flags", "For", "GoSub", "GoTo", "Rem", "Run", "Timer", "While",
];

/// The commands that can only be variables before an `=`, whatever the version, and must be known
/// for that before blocks are paired and LETs are implied. The parser tells other commands apart.
pub(crate) const EARLY_VARIABLES: &[&str] = &["Exit", "Function", "Let", "Loop", "Sub"];

/// The commands that give way to a SUB of the same name, even in a statement that would suit them.
/// Programs for older firmware have such SUBs, and call them in forms that these commands also have.
pub(crate) const YIELD_TO_SUBS: &[&str] = &["Frame", "Interrupt", "Mandelbrot", "Ray", "Tilemap"];

/// The functions, then the read-only `MM.` variables.
#[rustfmt::skip]
pub const FUNCTIONS: &[&str] = &[
    "@(", "Abs(", "ACos(", "Asc(", "ASin(", "Atan2(", "Atn(", "Base$(", "Bin$(", "Bin2str$(", "Bit(",
    "Bound(", "Byte(", "Call(", "Choice(", "Chr$(", "Cint(", "Click(", "Cos(", "CtrlVal(", "Cwd$", "Date$",
    "DateTime$(", "Day$(", "Deg(", "DEVICE(", "Dir$(", "Distance(", "DRAW3D(", "Eof(", "Epoch(", "Eval(",
    "Exp(", "Field$(", "Fix(", "Flag(", "Format$(", "Frame(", "GetScanLine", "GPS(", "Hex$(", "Inkey$",
    "Input$(", "Instr(", "Int(", "Json$(", "KeyDown(", "LCase$(", "LCompare(", "Left$(", "Len(",
    "LGetByte(", "LGetStr$(", "LInput(", "LInStr(", "LLen(", "Loc(", "Lof(", "Log(", "Map(", "Math(",
    "Max(", "Mid$(", "Min(", "MM.Info(", "MsgBox(", "Oct$(", "Peek(", "Pi", "Pin(", "Pio(", "Pixel(",
    "Port(", "Pos", "Pulsin(", "Rad(", "Ray(", "RGB(", "Right$(", "Rnd", "Rnd(", "Sgn(", "Sin(", "Space$(",
    "SPI(", "SPI2(", "Sprite(", "Sqr(", "Str$(", "Str2bin(", "String$(", "Struct(", "Tab(", "Tan(",
    "TEMPR(", "Tilemap(", "Time$", "Timer", "Touch(", "Trim$(", "UCase$(", "Val(", "MM.Address$",
    "MM.CmdLine$", "MM.Code", "MM.Device$", "MM.Display", "MM.ErrMsg$", "MM.Errno", "MM.Flags",
    "MM.FontHeight", "MM.FontWidth", "MM.Height", "MM.HPos", "MM.HRes", "MM.I2C", "MM.Message$",
    "MM.OneWire", "MM.Persistent", "MM.PS2", "MM.Supply", "MM.Topic$", "MM.USB", "MM.Ver", "MM.VPos",
    "MM.VRes", "MM.Watchdog", "MM.Width",
];

/// The operators, and the words that join the parts of a statement.
#[rustfmt::skip]
pub const CONNECTIVES: &[&str] = &[
    "<<", ">>", "<>", ">=", "<=", "<", ">", "=", "+", "-", "^", "*", "/", "\\", "Mod", "And", "Or", "Xor",
    "Not", "Inv", "As", "Else", "For", "GoSub", "GoTo", "Step", "Then", "To", "Until", "While",
];

/// Whether a text starts with `MM.`, as the firmware's read-only variables do.
pub(crate) fn starts_system_name(text: &[u8]) -> bool {
    matches!(text, [b'M' | b'm', b'M' | b'm', b'.', ..])
}

/// Returns a keyword as messages spell it: in upper case, without its bracket.
pub fn title(keyword: &str) -> String {
    keyword.trim_end_matches('(').to_ascii_uppercase()
}

/// Returns the command that `text` starts with, and how many bytes spell it.
pub fn command_at(text: &[u8]) -> Option<(&'static str, usize)> {
    codes::command(text).map(|found| (found.keyword, found.length))
}

/// Returns the function or the connective that `text` starts with, and how many bytes spell it.
pub fn other_keyword_at(text: &[u8]) -> Option<(&'static str, usize)> {
    codes::function_or_connective(text).map(|found| (found.keyword, found.length))
}
