//! The one way to the computer's clock, threads and environment, for all code below `desktop`.
//!
//! These belong to the process and not to a run, so there is one [`System`] for all runs. It is the
//! standard library's unless [`install`] has put another in its place, as a build for a browser
//! would.

use std::ffi::OsString;
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Write};
use std::ops::{Add, Sub};
use std::sync::{LazyLock, OnceLock};
use std::time::{Duration, SystemTime};
use std::{env, thread};

/// What a process needs from the computer that it runs on.
pub trait System: Sync {
    /// The time since any fixed moment. It never goes back.
    fn now(&self) -> Duration;

    /// The time since 1970 began, in UTC.
    fn unix_time(&self) -> Duration;

    fn sleep(&self, length: Duration);

    /// Starts a thread, and returns false if there is none to be had.
    fn spawn(&self, name: &str, work: Box<dyn FnOnce() + Send>) -> bool;

    /// How many threads can run at once, if that is known.
    fn cores(&self) -> Option<usize>;

    /// The value of an environment variable.
    fn variable(&self, name: &str) -> Option<OsString>;

    /// A number that differs from run to run.
    fn entropy(&self) -> u64;

    /// Shows text that is meant for Hotline's developers.
    fn log(&self, text: &str);
}

static SYSTEM: OnceLock<&'static dyn System> = OnceLock::new();

/// Replaces the standard system. It returns false if a system is in use already.
pub fn install(system: &'static dyn System) -> bool {
    SYSTEM.set(system).is_ok()
}

fn current() -> &'static dyn System {
    *SYSTEM.get_or_init(|| &Standard)
}

/// See [`System::unix_time`].
pub fn unix_time() -> Duration {
    current().unix_time()
}

pub fn sleep(length: Duration) {
    current().sleep(length);
}

/// See [`System::spawn`].
pub fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> bool {
    current().spawn(name, Box::new(work))
}

/// See [`System::cores`].
pub fn cores() -> Option<usize> {
    current().cores()
}

/// See [`System::variable`].
pub fn variable(name: &str) -> Option<OsString> {
    current().variable(name)
}

/// See [`System::entropy`].
pub fn entropy() -> u64 {
    current().entropy()
}

/// See [`System::log`].
pub fn log(text: &str) {
    current().log(text);
}

/// A moment on the system's clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Instant(Duration);

impl Instant {
    pub fn now() -> Self {
        Self(current().now())
    }

    pub fn elapsed(self) -> Duration {
        Self::now() - self
    }
}

impl Add<Duration> for Instant {
    type Output = Self;

    fn add(self, length: Duration) -> Self {
        Self(self.0.saturating_add(length))
    }
}

impl Sub for Instant {
    type Output = Duration;

    /// Gives zero if `earlier` is the later of the two.
    fn sub(self, earlier: Self) -> Duration {
        self.0.saturating_sub(earlier.0)
    }
}

/// The system that the standard library provides.
struct Standard;

impl System for Standard {
    fn now(&self) -> Duration {
        static START: LazyLock<std::time::Instant> = LazyLock::new(std::time::Instant::now);
        START.elapsed()
    }

    fn unix_time(&self) -> Duration {
        SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
    }

    fn sleep(&self, length: Duration) {
        thread::sleep(length);
    }

    fn spawn(&self, name: &str, work: Box<dyn FnOnce() + Send>) -> bool {
        let builder = thread::Builder::new().name(name.to_owned());
        builder.spawn(work).is_ok()
    }

    fn cores(&self) -> Option<usize> {
        thread::available_parallelism().ok().map(usize::from)
    }

    fn variable(&self, name: &str) -> Option<OsString> {
        env::var_os(name)
    }

    fn entropy(&self) -> u64 {
        RandomState::new().hash_one(0)
    }

    fn log(&self, text: &str) {
        // A closed standard error is no reason to stop the program.
        let _ = io::stderr().write_all(text.as_bytes());
    }
}
