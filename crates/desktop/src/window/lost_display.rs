//! Ends a run in good order when the X server goes away.
//!
//! Xlib ends the process as soon as its handler for a broken connection returns. So the handler
//! stops the program, and waits for it to write out its files.

use super::shared::{Shared, lock};
use crate::standard_io::tell;
use hotline_runtime::Keyboard;
use std::process;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::Receiver;
use std::sync::{Arc, Mutex};

/// The run that the window belongs to.
pub(super) struct Run {
    pub keyboard: Keyboard,
    pub shared: Arc<Shared>,
    /// Disconnects when the program's thread has done all its work.
    pub running: Receiver<()>,
}

static RUN: Mutex<Option<Run>> = Mutex::new(None);

/// Makes the loss of the display end `run` in good order. Call it before connecting to the display.
pub(super) fn protect(run: Run) {
    *lock(&RUN) = Some(run);
    #[cfg(all(unix, not(target_os = "macos")))]
    set_xlib_handler();
}

/// Stops the program, waits for its thread to finish, and ends the process.
pub(super) fn end_run() -> ! {
    if let Some(run) = lock(&RUN).take() {
        tell("stopped, because the window's display has gone");
        run.shared.is_lost.store(true, Relaxed);
        run.keyboard.interrupt();
        let _ = run.running.recv();
    }
    process::exit(1)
}

#[cfg(all(unix, not(target_os = "macos")))]
#[allow(unsafe_code)]
fn set_xlib_handler() {
    use std::ffi::c_int;
    use x11_dl::xlib::{Display, Xlib};

    extern "C" fn on_broken_connection(_: *mut Display) -> c_int {
        end_run()
    }

    // Without Xlib no window opens, and winit says so.
    if let Ok(xlib) = Xlib::open() {
        // SAFETY: the handler has the type that Xlib calls, makes no call to Xlib, and never returns.
        unsafe { (xlib.XSetIOErrorHandler)(Some(on_broken_connection)) };
    }
}
