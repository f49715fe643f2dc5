//! Handles the operating system's signals. Each ends a run in the ordinary way, which flushes files
//! and restores the terminal.

use super::Status;
use hotline_desktop::{discard_drafts, tell};
use hotline_memory::Signal;
use std::io::{IsTerminal, stdout};
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::{Duration, Instant};

/// How long a run is given to end by itself. The prompt, or a write that nobody reads, never would.
const GRACE_PERIOD: Duration = Duration::from_secs(1);

static TERMINATION: OnceLock<u8> = OnceLock::new();

/// Returns the exit status to use, once a signal has asked the whole process to end.
pub fn termination() -> Option<u8> {
    TERMINATION.get().copied()
}

/// Returns an interrupt flag that both Ctrl-C and a request to terminate raise.
pub fn interruptible() -> Arc<Signal> {
    let signal = Arc::new(Signal::default());
    let raised = signal.clone();
    let mut first_interrupt = None;
    // If no handler can be set, a signal still ends the process, though without cleaning up.
    let _ = ctrlc::set_handler(move || {
        // A blocked write never sees the first Ctrl-C, so a later one ends the process. That is not
        // done in a terminal, where the prompt survives any number of them.
        let waited = first_interrupt.get_or_insert_with(Instant::now).elapsed();
        if waited > GRACE_PERIOD && !stdout().is_terminal() {
            exit_immediately(Status::Interrupted as u8);
        }
        raised.raise(Signal::BREAK);
    });
    #[cfg(unix)]
    let _ = watch_for_termination(signal.clone());
    signal
}

pub fn raise_after(time: Duration, signal: Arc<Signal>, reason: u32) {
    thread::spawn(move || {
        thread::sleep(time);
        signal.raise(reason);
    });
}

fn exit_immediately(status: u8) -> ! {
    discard_drafts();
    // Standard error may be as full as the output, so the message is not waited for.
    thread::spawn(|| {
        tell("ended by a signal, at once; any file that was being saved is as it was")
    });
    thread::sleep(Duration::from_millis(100));
    #[cfg(unix)]
    signal_hook::low_level::exit(status.into());
    #[cfg(not(unix))]
    std::process::exit(status.into());
}

#[cfg(unix)]
fn watch_for_termination(signal: Arc<Signal>) -> std::io::Result<()> {
    use rustix::termios::{OptionalActions, tcgetattr, tcsetattr};
    use signal_hook::consts::{SIGHUP, SIGTERM, SIGXFSZ};
    use signal_hook::iterator::Signals;
    use std::io::stdin;

    let modes = tcgetattr(stdin()).ok();
    // Catching SIGXFSZ turns a write past the limit on a file's size into an error.
    let mut signals = Signals::new([SIGTERM, SIGXFSZ])?;
    // Under nohup a hang-up must stay ignored.
    if !is_ignored(SIGHUP) {
        signals.add_signal(SIGHUP)?;
    }
    thread::spawn(move || {
        let Some(number) = signals.forever().find(|&number| number != SIGXFSZ) else {
            return;
        };
        let status = *TERMINATION.get_or_init(|| 128 + number as u8);
        signal.raise(Signal::BREAK);
        thread::sleep(GRACE_PERIOD);
        if let Some(modes) = modes {
            let _ = tcsetattr(stdin(), OptionalActions::Now, &modes);
        }
        exit_immediately(status);
    });
    Ok(())
}

#[cfg(unix)]
#[allow(unsafe_code)]
fn is_ignored(number: std::ffi::c_int) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only fills in the
    // old one.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(number, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}
