//! Adapts the caller's streams and clock to the runtime's host traits.

use hotline_desktop::{local_milliseconds, write_with_plain_line_ends};
use hotline_host::{Console, DirectInput, Received, StreamConsole};
use hotline_runtime::BasicConsole;
use std::cell::RefCell;
use std::io::{self, Read, Write};
use std::rc::Rc;
use std::thread;
use std::time::{Duration, Instant, SystemTime};

/// A program's sense of time. A busy program looks at it about every 10,000 statements.
pub trait Clock {
    /// The time since any fixed moment. It must not go back.
    fn now(&self) -> Duration;

    /// Lets time pass. If it returns early, it is called again.
    fn sleep(&mut self, length: Duration);

    /// The local date and time, as the time since 1970 began there. Without it each run starts on
    /// 1 January 2024.
    fn date(&self) -> Option<Duration> {
        None
    }
}

/// The system's clock, which is used unless the caller sets another.
pub(super) struct RealClock(Instant);

impl Default for RealClock {
    fn default() -> Self {
        Self(Instant::now())
    }
}

impl Clock for RealClock {
    fn now(&self) -> Duration {
        self.0.elapsed()
    }

    fn sleep(&mut self, length: Duration) {
        thread::sleep(length);
    }

    fn date(&self) -> Option<Duration> {
        let milliseconds = local_milliseconds(SystemTime::now())?;
        Some(Duration::from_millis(milliseconds.try_into().ok()?))
    }
}

/// The caller's clock as the runtime sees it. It reads 0 at the start of a run, and has no alarm,
/// so the runtime must poll it.
pub(super) struct PolledClock {
    clock: Rc<RefCell<dyn Clock>>,
    start: Duration,
    date: Option<Duration>,
}

impl PolledClock {
    pub fn new(clock: Rc<RefCell<dyn Clock>>) -> Self {
        let start = clock.borrow().now();
        let date = clock.borrow().date();
        Self { clock, start, date }
    }
}

impl hotline_runtime::Clock for PolledClock {
    fn now(&self) -> Duration {
        self.clock.borrow().now().saturating_sub(self.start)
    }

    fn date_at_start(&self) -> Option<i64> {
        self.date?.as_millis().try_into().ok()
    }

    fn sleep(&mut self, length: Duration) {
        self.clock.borrow_mut().sleep(length);
    }

    fn set_alarm(&mut self, _: Option<Duration>) {}

    fn has_alarm(&self) -> bool {
        false
    }
}

/// A stream that the interpreter lends to one run after another.
struct Shared<T: ?Sized>(Rc<RefCell<T>>);

impl Read for Shared<dyn Read> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.borrow_mut().read(buffer)
    }
}

impl Write for Shared<dyn Write> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.borrow_mut().write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.borrow_mut().flush()
    }
}

/// The console on the caller's streams, with LF in place of the board's CR LF.
pub(super) struct Streams(StreamConsole<DirectInput<Shared<dyn Read>>, Shared<dyn Write>>);

impl Streams {
    pub fn new(input: Rc<RefCell<dyn Read>>, output: Rc<RefCell<dyn Write>>) -> Self {
        Self(StreamConsole {
            input: DirectInput(Shared(input)),
            output: Shared(output),
        })
    }
}

impl BasicConsole for Streams {}

impl Console for Streams {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        write_with_plain_line_ends(&mut self.0.output, bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }

    fn read(&mut self, timeout: Duration) -> Received {
        self.0.read(timeout)
    }
}
