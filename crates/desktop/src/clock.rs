//! The system's clock.

use chrono::{DateTime, Local};
use hotline_memory::Signal;
use hotline_runtime::Clock;
use std::cell::OnceCell;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant, SystemTime};

/// Real time, with alarms that raise the run's signal.
pub struct SystemClock {
    start: Instant,
    /// The date and time at `start`.
    date: SystemTime,
    /// `date` as [`local_milliseconds`] gives it. The time zone is not read until a program asks
    /// for the date.
    local_date: OnceCell<Option<i64>>,
    signal: Arc<Signal>,
    /// Sends each new deadline to the thread that raises the signal. The first alarm starts that
    /// thread.
    alarms: Option<Sender<Option<Instant>>>,
}

impl SystemClock {
    pub fn new(signal: Arc<Signal>) -> Self {
        Self {
            start: Instant::now(),
            date: SystemTime::now(),
            local_date: OnceCell::new(),
            signal,
            alarms: None,
        }
    }
}

impl Clock for SystemClock {
    fn now(&self) -> Duration {
        self.start.elapsed()
    }

    fn date_at_start(&self) -> Option<i64> {
        let convert = || local_milliseconds(self.date);
        *self.local_date.get_or_init(convert)
    }

    fn sleep(&mut self, length: Duration) {
        thread::sleep(length);
    }

    fn set_alarm(&mut self, deadline: Option<Duration>) {
        let deadline = deadline.and_then(|deadline| self.start.checked_add(deadline));
        if deadline.is_some() && self.alarms.is_none() {
            let (sender, receiver) = mpsc::channel();
            let signal = self.signal.clone();
            thread::spawn(move || ring_alarms(&receiver, &signal));
            self.alarms = Some(sender);
        }
        if let Some(alarms) = &self.alarms {
            // The thread lives as long as the sender does.
            let _ = alarms.send(deadline);
        }
    }
}

/// Returns the milliseconds from the start of 1970 to `time`, in the local time zone.
pub fn local_milliseconds(time: SystemTime) -> Option<i64> {
    let since_epoch = time.duration_since(SystemTime::UNIX_EPOCH).ok()?;
    let universal = i64::try_from(since_epoch.as_millis()).ok()?;
    let local = DateTime::from_timestamp_millis(universal)?.with_timezone(&Local);
    let offset = local.offset().local_minus_utc();
    Some(universal + i64::from(offset) * 1000)
}

/// Raises the signal at the latest deadline that was requested. A request of `None` cancels it.
fn ring_alarms(requests: &Receiver<Option<Instant>>, signal: &Signal) {
    let mut deadline: Option<Instant> = None;
    loop {
        let timeout = match deadline {
            Some(at) => at.saturating_duration_since(Instant::now()),
            None => Duration::MAX,
        };
        deadline = match requests.recv_timeout(timeout) {
            Ok(request) => request,
            Err(RecvTimeoutError::Timeout) => {
                signal.raise(Signal::EVENT);
                None
            }
            Err(RecvTimeoutError::Disconnected) => return,
        }
    }
}
