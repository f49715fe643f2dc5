//! The console on standard input and output, for all three languages.

use crate::terminal::{self, RawKeys};
use hotline_host::{BackgroundInput, Console, Input, Received};
use hotline_memory::Signal;
use hotline_paw::ScriptConsole;
use hotline_report::wording::printable;
use hotline_runtime::{BasicConsole, Keyboard};
use std::io::{self, BufWriter, IsTerminal, Read, Stdout, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;
use std::{env, mem};

/// Restores the default colours, and shows the cursor.
const RESET_STYLE: &[u8] = b"\x1b[0m\x1b[?25h";
const CTRL_C: u8 = 3;
const ESCAPE: u8 = 0x1B;
const OUTPUT_BUFFER_SIZE: usize = 32 << 10;

/// A console on the process's standard input and output.
pub struct StandardIo {
    input: BackgroundInput,
    output: BufWriter<Stdout>,
    /// Whether there is anything to flush. Each poll for a key flushes, and flushing standard
    /// output takes a lock.
    has_unflushed: bool,
    is_terminal: bool,
    /// Whether CR LF becomes LF, in output that does not go to a terminal.
    converts_line_ends: bool,
    /// Whether [`Console::restore`] resets the colours and the cursor.
    resets_style: bool,
    /// Whether the terminal has been sent an escape sequence.
    is_styled: bool,
    /// MMBasic's raw mode, in which keys go to its keyboard.
    raw_keys: Option<RawKeys>,
    /// PawScript's raw mode, in which keys arrive as input.
    has_raw_input: Arc<AtomicBool>,
}

impl StandardIo {
    /// Raises [`Signal::EVENT`] when input arrives, and converts the board's line ends.
    pub fn for_mmbasic(signal: Arc<Signal>) -> Self {
        let input =
            BackgroundInput::new(io::stdin()).reading_ahead(move || signal.raise(Signal::EVENT));
        let mut console = Self::new(input);
        console.converts_line_ends = true;
        console
    }

    pub fn for_tiny_basic() -> Self {
        Self::new(BackgroundInput::new(io::stdin()).reading_ahead(|| {}))
    }

    /// Reads only what the script asks for, since the prompt's line editor shares the input. It
    /// leaves the terminal's colours as the script has set them.
    pub fn for_pawscript(signal: Arc<Signal>) -> Self {
        let is_raw = Arc::new(AtomicBool::new(false));
        let source = InterruptingInput {
            is_raw: is_raw.clone(),
            signal,
        };
        let input = BackgroundInput::new(source).continuous_while(is_raw.clone());
        let mut console = Self::new(input);
        console.resets_style = false;
        console.has_raw_input = is_raw;
        console
    }

    fn new(input: BackgroundInput) -> Self {
        Self {
            input,
            output: BufWriter::with_capacity(OUTPUT_BUFFER_SIZE, io::stdout()),
            has_unflushed: false,
            is_terminal: io::stdout().is_terminal(),
            converts_line_ends: false,
            resets_style: true,
            is_styled: false,
            raw_keys: None,
            has_raw_input: Arc::default(),
        }
    }
}

/// Standard input, which raises [`Signal::BREAK`] when a raw terminal sends Ctrl-C as a byte.
struct InterruptingInput {
    is_raw: Arc<AtomicBool>,
    signal: Arc<Signal>,
}

impl Read for InterruptingInput {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = io::stdin().read(buffer)?;
        if self.is_raw.load(Relaxed) && buffer[..length].contains(&CTRL_C) {
            self.signal.raise(Signal::BREAK);
        }
        Ok(length)
    }
}

impl ScriptConsole for StandardIo {
    fn set_raw(&mut self, raw: bool) -> bool {
        let is_change = self.has_raw_input.load(Relaxed) != raw;
        if is_change && terminal::HAS_RAW_MODE && (!raw || io::stdin().is_terminal()) {
            self.has_raw_input.store(raw, Relaxed);
            // A terminal that refuses the mode still delivers its lines.
            let _ = terminal::set_raw_mode(raw);
        }
        self.has_raw_input.load(Relaxed)
    }

    fn measure_terminal(&self) -> Option<(u16, u16)> {
        if self.is_terminal {
            terminal::measured_size()
        } else {
            None
        }
    }
}

impl BasicConsole for StandardIo {
    fn listen(&mut self, keyboard: &Keyboard) -> bool {
        if self.raw_keys.is_none() && io::stdin().is_terminal() {
            self.raw_keys = RawKeys::start(keyboard.clone()).ok();
        }
        self.raw_keys.is_some()
    }

    fn takes_utf8(&self) -> bool {
        self.is_terminal && has_utf8_locale()
    }
}

impl Console for StandardIo {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.is_terminal {
            self.is_styled |= self.resets_style && bytes.contains(&ESCAPE);
            self.output.write_all(bytes)?;
            return self.output.flush();
        }
        self.has_unflushed = true;
        if self.converts_line_ends {
            write_with_plain_line_ends(&mut self.output, bytes)
        } else {
            self.output.write_all(bytes)
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        if mem::take(&mut self.has_unflushed) {
            self.output.flush()
        } else {
            Ok(())
        }
    }

    fn read(&mut self, timeout: Duration) -> Received {
        self.input.read(timeout)
    }

    fn take_buffered(&mut self) -> Vec<u8> {
        self.input.take_buffered()
    }

    fn is_terminal(&self) -> bool {
        self.is_terminal
    }

    fn terminal_size(&self) -> Option<(u16, u16)> {
        if self.is_terminal {
            terminal::reported_size()
        } else {
            None
        }
    }

    fn restore(&mut self) {
        if mem::take(&mut self.is_styled) {
            // A terminal that cannot be written to needs no restoring.
            if self.output.write_all(RESET_STYLE).is_ok() {
                let _ = self.output.flush();
            }
        }
        self.raw_keys = None;
    }
}

/// This restores the terminal even after a panic.
impl Drop for StandardIo {
    fn drop(&mut self) {
        self.restore();
    }
}

/// Whether the locale's encoding is UTF-8. With no locale set it is taken to be, as on Windows.
fn has_utf8_locale() -> bool {
    let locale = ["LC_ALL", "LC_CTYPE", "LANG"]
        .into_iter()
        .find_map(|name| env::var(name).ok().filter(|value| !value.is_empty()));
    locale.is_none_or(|locale| locale.to_lowercase().replace('-', "").contains("utf8"))
}

/// Whether standard error goes to the same file or pipe as standard output, as after `2>&1`.
#[cfg(feature = "window")]
pub(crate) fn are_errors_captured_with_output() -> bool {
    #[cfg(unix)]
    if let Ok(output) = rustix::fs::fstat(io::stdout())
        && let Ok(errors) = rustix::fs::fstat(io::stderr())
    {
        let is_same = output.st_dev == errors.st_dev && output.st_ino == errors.st_ino;
        return is_same && !io::stderr().is_terminal();
    }
    false
}

/// Prints a line for the user on standard error.
pub fn tell(message: &str) {
    // With standard error closed there is no one left to tell.
    let _ = writeln!(io::stderr(), "hotline: {}", printable(message));
}

/// Writes `bytes` with LF in place of the board's CR LF.
pub fn write_with_plain_line_ends(
    output: &mut (impl Write + ?Sized),
    bytes: &[u8],
) -> io::Result<()> {
    for line in bytes.split_inclusive(|&byte| byte == b'\n') {
        if let Some(text) = line.strip_suffix(b"\r\n") {
            output.write_all(text)?;
            output.write_all(b"\n")?;
        } else {
            output.write_all(line)?;
        }
    }
    Ok(())
}
