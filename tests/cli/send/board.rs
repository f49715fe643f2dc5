//! A stand-in for a board's console, at the far end of a pseudo-terminal.
//!
//! Like a real board on a UART, it has 256 bytes for its input and drops the oldest when they are
//! full. It echoes, wraps its prompt at 40 columns, and runs its program with Hotline.

use crate::support::{Workspace, text};
use serialport::{SerialPort, TTYPort};
use std::collections::{HashMap, VecDeque};
use std::io::{Read, Write};
use std::os::fd::{FromRawFd, IntoRawFd, OwnedFd};
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

pub const OLD_PROGRAM: &str = "Print \"old\"\n";
const BUFFER_SIZE: usize = 256;
const BYTES_PER_TICK: usize = 64;
const PROMPT_WIDTH: usize = 40;
const BREAK: u8 = 3;
const BACKSPACE: u8 = 8;

/// What goes wrong. Bytes are counted from the start of each transfer.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Trouble {
    #[default]
    None,
    Dead,
    Locked,
    /// In the first transfer, this byte arrives as another.
    Garbled(usize, u8),
    /// In the first transfer, this byte is lost.
    Lost(usize),
    GarbledEachTime(usize),
    Unplugged(usize),
    Frozen(usize),
    /// The memory or the disk is full.
    Full(usize),
    /// AUTOSAVE echoes a line only at its end. Over USB, a real board does so for 100 ms.
    HeldEcho,
}

#[derive(Clone, Copy)]
pub struct Model {
    pub device: &'static str,
    pub version: &'static str,
    pub platform: &'static str,
    pub trouble: Trouble,
    /// Whether `rx`, of lrzsz, is to take the XMODEM transfer.
    pub uses_lrzsz: bool,
}

pub const PICO: Model = Model {
    device: "PicoMite",
    version: "6.03",
    platform: "",
    trouble: Trouble::None,
    uses_lrzsz: false,
};

#[derive(Default)]
pub struct Memory {
    pub program: String,
    pub files: HashMap<String, Vec<u8>>,
    /// The lines that were entered at the prompt, and were not understood.
    pub unknown_commands: Vec<String>,
    pub dropped_bytes: usize,
    /// The bytes of the current transfer that have arrived.
    pub transferred: usize,
}

pub struct StandIn {
    pub port: String,
    memory: Arc<Mutex<Memory>>,
    is_off: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
    /// Without this end open, the board's would report a hang-up until the command opens it.
    _near_end: TTYPort,
}

impl StandIn {
    pub fn start(model: Model) -> Self {
        let (mut far_end, near_end) = TTYPort::pair().unwrap();
        // The commands that other tests start must not inherit the line, or it could not be cut.
        for end in [&far_end, &near_end] {
            keep_from_children(end);
        }
        far_end.set_timeout(Duration::from_millis(5)).unwrap();
        let memory = Arc::new(Mutex::new(Memory {
            program: OLD_PROGRAM.into(),
            ..Memory::default()
        }));
        let is_off = Arc::new(AtomicBool::new(false));
        let board = Board {
            model,
            port: far_end,
            buffer: VecDeque::new(),
            bytes_this_tick: 0,
            transfers: 0,
            is_transferring: false,
            memory: memory.clone(),
            is_off: is_off.clone(),
        };
        Self {
            port: near_end.name().unwrap(),
            memory,
            is_off,
            thread: Some(thread::spawn(move || _ = board.serve())),
            _near_end: near_end,
        }
    }

    pub fn memory(&self) -> MutexGuard<'_, Memory> {
        self.memory.lock().unwrap()
    }
}

impl Drop for StandIn {
    fn drop(&mut self) {
        self.is_off.store(true, Relaxed);
        let _ = self.thread.take().map(JoinHandle::join);
    }
}

#[allow(unsafe_code)]
fn keep_from_children(port: &TTYPort) {
    use rustix::io::{FdFlags, fcntl_setfd};
    use std::os::fd::{AsRawFd, BorrowedFd};
    // SAFETY: the port keeps its descriptor open for longer than this borrow.
    let descriptor = unsafe { BorrowedFd::borrow_raw(port.as_raw_fd()) };
    fcntl_setfd(descriptor, FdFlags::CLOEXEC).unwrap();
}

#[allow(unsafe_code)]
fn duplicate(port: &TTYPort) -> OwnedFd {
    let descriptor = port.try_clone_native().unwrap().into_raw_fd();
    // SAFETY: the copy has just given up its descriptor, so nothing else owns it.
    unsafe { OwnedFd::from_raw_fd(descriptor) }
}

/// Its methods return nothing once the board is off.
struct Board {
    model: Model,
    port: TTYPort,
    buffer: VecDeque<u8>,
    bytes_this_tick: usize,
    transfers: usize,
    is_transferring: bool,
    memory: Arc<Mutex<Memory>>,
    is_off: Arc<AtomicBool>,
}

impl Board {
    fn memory(&self) -> MutexGuard<'_, Memory> {
        self.memory.lock().unwrap()
    }

    fn print(&mut self, bytes: impl AsRef<[u8]>) {
        let _ = self.port.write_all(bytes.as_ref());
    }

    /// Takes in all that has arrived, whether or not there is room for it.
    fn fill_buffer(&mut self) {
        let mut arrived = [0; 4096];
        let count = self.port.read(&mut arrived).unwrap_or(0);
        self.buffer.extend(&arrived[..count]);
        let excess = self.buffer.len().saturating_sub(BUFFER_SIZE);
        self.buffer.drain(..excess);
        self.memory().dropped_bytes += excess;
        self.bytes_this_tick = 0;
    }

    fn key(&mut self) -> Option<u8> {
        loop {
            if let Some(byte) = self.key_within(Duration::from_secs(1))? {
                return Some(byte);
            }
        }
    }

    fn key_within(&mut self, timeout: Duration) -> Option<Option<u8>> {
        let deadline = Instant::now() + timeout;
        while self.buffer.is_empty() || self.bytes_this_tick == BYTES_PER_TICK {
            if self.is_off.load(Relaxed) {
                return None;
            }
            if Instant::now() > deadline {
                return Some(None);
            }
            self.fill_buffer();
        }
        self.bytes_this_tick += 1;
        let byte = self.buffer.pop_front()?;
        if !self.is_transferring {
            return Some(Some(byte));
        }
        self.memory().transferred += 1;
        let count = self.memory().transferred;
        match self.model.trouble {
            Trouble::Garbled(at, other) if at == count && self.transfers == 1 => Some(Some(other)),
            Trouble::Lost(at) if at == count && self.transfers == 1 => self.key_within(timeout),
            Trouble::GarbledEachTime(step) if count.is_multiple_of(step) => Some(Some(byte ^ 0x01)),
            Trouble::Unplugged(at) if at == count => None,
            Trouble::Frozen(at) if at == count => self.ignore_everything(),
            _ => Some(Some(byte)),
        }
    }

    fn ignore_everything<T>(&mut self) -> Option<T> {
        self.is_transferring = false;
        loop {
            self.key()?;
        }
    }

    fn serve(mut self) -> Option<()> {
        match self.model.trouble {
            Trouble::Dead => self.ignore_everything()?,
            Trouble::Locked => loop {
                self.key()?;
                self.print("\r\nEnter PIN or 0 to reset: ");
            },
            _ => {}
        }
        loop {
            let line = self.read_line()?;
            self.obey(&line)?;
            self.is_transferring = false;
            self.print("> ");
            if self.model.version.starts_with('6') {
                self.print("\x1B[?7h");
            }
        }
    }

    /// Returns an empty line after a break.
    fn read_line(&mut self) -> Option<String> {
        let mut line = String::new();
        loop {
            match self.key()? {
                BREAK => line.clear(),
                b'\r' => {}
                BACKSPACE => {
                    line.pop();
                    continue;
                }
                byte @ b' '..=b'~' => {
                    line.push(byte.into());
                    self.print([byte]);
                    if line.len().is_multiple_of(PROMPT_WIDTH) {
                        self.print(" \x08");
                    }
                    continue;
                }
                _ => continue,
            }
            self.print("\r\n");
            return Some(line);
        }
    }

    fn fail(&mut self, message: &str) {
        self.print(format!("Error : {message}\r\n\x1B[?25h\x1B[97;40m"));
    }

    fn obey(&mut self, line: &str) -> Option<()> {
        let name = line.split('"').nth(1).unwrap_or_default();
        match line.split(' ').next()? {
            "" => {}
            "Print" => self.answer(line),
            "AUTOSAVE" => self.autosave()?,
            "XMODEM" if name.starts_with("C:") => self.fail("Invalid disk"),
            "XMODEM" if self.model.uses_lrzsz => self.receive_with_lrzsz(name),
            "XMODEM" => self.receive(name)?,
            "RUN" => {
                let file = self.memory().files.get(name).map(|bytes| text(bytes));
                let program = file.unwrap_or_else(|| self.memory().program.clone());
                self.run(&program)?;
            }
            _ => {
                self.memory().unknown_commands.push(line.into());
                self.fail("Unknown command");
            }
        }
        Some(())
    }

    /// Runs a PRINT with this board's values in place of the questions that it asks.
    fn answer(&mut self, line: &str) {
        let mut line = line
            .replace("MM.Device$", &format!("{:?}", self.model.device))
            .replace("MM.Ver", self.model.version)
            .replace("MM.Info(Platform)", &format!("{:?}", self.model.platform));
        for (name, bytes) in &self.memory().files {
            line = line.replace(
                &format!("MM.Info(FileSize {name:?})"),
                &bytes.len().to_string(),
            );
        }
        // The items are strings, sums of strings, and numbers.
        let items = line["Print ".len()..]
            .split(';')
            .map(|item| match item.strip_prefix('"') {
                Some(_) => item.replace("\"+\"", "").replace('"', ""),
                None => format!(" {item}"),
            });
        self.print(items.collect::<String>() + "\r\n");
    }

    fn begin_transfer(&mut self) {
        self.transfers += 1;
        self.is_transferring = true;
        self.memory().transferred = 0;
    }

    fn is_full(&self, size: usize) -> bool {
        matches!(self.model.trouble, Trouble::Full(room) if size >= room)
    }

    fn autosave(&mut self) -> Option<()> {
        self.begin_transfer();
        let mut program = String::new();
        let mut echoed = 0;
        loop {
            match self.key()? {
                BREAK => {
                    self.print("\r\n\x1B[?25h\x1B[97;40m");
                    return Some(());
                }
                0x1A | 0x91 | 0x92 => break,
                _ if self.is_full(program.len()) => {
                    self.print("\r\n");
                    self.fail("Not enough memory");
                    return Some(());
                }
                b'\r' => {
                    self.print(format!("{}\r\n", &program[echoed..]));
                    program.push('\n');
                    echoed = program.len();
                }
                byte @ b' '..=b'~' => {
                    program.push(byte.into());
                    if self.model.trouble != Trouble::HeldEcho {
                        self.print([byte]);
                        echoed = program.len();
                    }
                }
                _ => {}
            }
        }
        self.buffer.clear();
        self.print(format!("\r\nSaved {} bytes\r\n", program.len()));
        self.memory().program = program;
        Some(())
    }

    /// Discards input until there is a pause, which is shorter than a real board's.
    fn drain(&mut self) -> Option<()> {
        while self.key_within(Duration::from_millis(200))?.is_some() {}
        Some(())
    }

    fn receive(&mut self, name: &str) -> Option<()> {
        const ACK: [u8; 1] = [0x06];
        const NAK: [u8; 1] = [0x15];
        self.begin_transfer();
        let mut file = Vec::new();
        self.print(NAK);
        loop {
            self.memory().files.insert(name.into(), file.clone());
            match self.key()? {
                0x01 => {}
                end @ (0x04 | 0x18) => {
                    self.drain()?;
                    self.print(ACK);
                    if end == 0x18 {
                        self.fail("Cancelled by remote");
                    }
                    return Some(());
                }
                _ => continue,
            }
            let mut block = Vec::new();
            while block.len() < 131
                && let Some(byte) = self.key_within(Duration::from_secs(1))?
            {
                block.push(byte);
            }
            let sum = |data: &[u8]| data.iter().fold(0_u8, |sum, &it| sum.wrapping_add(it));
            let data = match &block[..] {
                [number, inverse, data @ .., check]
                    if data.len() == 128 && *number == !inverse && sum(data) == *check =>
                {
                    data
                }
                _ => {
                    self.drain()?;
                    self.print(NAK);
                    continue;
                }
            };
            if self.is_full(file.len()) {
                self.fail("No space left on device");
                return Some(());
            }
            if block[0] == (file.len() / 128 + 1) as u8 {
                file.extend(data);
            }
            self.print(ACK);
        }
    }

    fn receive_with_lrzsz(&mut self, name: &str) {
        let workspace = Workspace::new();
        let status = Command::new("rx")
            .args(["--quiet", "--binary", "received"])
            .current_dir(workspace.path(""))
            .stdin(duplicate(&self.port))
            .stdout(duplicate(&self.port))
            .status();
        assert!(status.expect("lrzsz should be installed").success());
        let bytes = std::fs::read(workspace.path("received")).unwrap();
        self.memory().files.insert(name.into(), bytes);
    }

    /// Runs a program, with one typed line for its INPUT, and reports an error as a board does.
    fn run(&mut self, program: &str) -> Option<()> {
        let mut input = String::new();
        if program.contains("Input") {
            self.print("(waiting)");
            input = self.read_line()?;
            if input.is_empty() {
                return Some(());
            }
        }
        let result = Workspace::new().run(program, &[], &(input + "\n"));
        self.print(result.output.replace('\n', "\r\n"));
        if let Some((place, rest)) = result.errors.split_once(": error: ") {
            let number: usize = place.rsplit(':').nth(1)?.parse().ok()?;
            let line = program.lines().nth(number - 1)?.trim();
            self.print(format!("[{number}] {line}\r\n"));
            self.fail(rest.lines().next()?);
        }
        Some(())
    }
}
