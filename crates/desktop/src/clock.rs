//! The system's clock.

use chrono::{DateTime, Local};
use hotline_memory::Signal;
use hotline_runtime::Clock;
use std::cell::OnceCell;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant, SystemTime};

pub struct SystemClock {
    start: Instant,
    date: SystemTime,
    /// Reading the time zone is left until a program asks for the date.
    local_date: OnceCell<Option<i64>>,
    signal: Arc<Signal>,
    /// To the thread that raises the signal, which the first alarm starts.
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
        *self
            .local_date
            .get_or_init(|| local_milliseconds(self.date))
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

/// Since 1970 began in the local time zone.
pub fn local_milliseconds(time: SystemTime) -> Option<i64> {
    let universal = time
        .duration_since(SystemTime::UNIX_EPOCH)
        .ok()?
        .as_millis()
        .try_into()
        .ok()?;
    let offset = DateTime::from_timestamp_millis(universal)?
        .with_timezone(&Local)
        .offset()
        .local_minus_utc();
    Some(universal + i64::from(offset) * 1000)
}

fn ring_alarms(requests: &Receiver<Option<Instant>>, signal: &Signal) {
    let mut deadline: Option<Instant> = None;
    loop {
        let patience = deadline.map_or(Duration::MAX, |at| {
            at.saturating_duration_since(Instant::now())
        });
        deadline = match requests.recv_timeout(patience) {
            Ok(request) => request,
            Err(RecvTimeoutError::Timeout) => {
                signal.raise(Signal::EVENT);
                None
            }
            Err(RecvTimeoutError::Disconnected) => return,
        }
    }
}
