//! Keys as they go down and up, for ON PS2 and for a handheld's buttons.
//!
//! A window tells which keys are held. A script tells only of presses, so each of its keys is
//! released a little later.

use super::KeyScript;
use super::scan_codes::press_and_release;
use crate::{Result, Runtime};
use hotline_syntax::Handler;
use std::time::Duration;

/// How long a key counts as held, if nothing tells of its release.
pub(crate) const KEY_HOLD: Duration = Duration::from_millis(100);

#[derive(Default)]
pub(crate) struct Strokes {
    /// The script's presses, in order.
    presses: Vec<(Duration, u8)>,
    /// The PS/2 codes of those presses and their releases, in order.
    scans: Vec<(Duration, u32)>,
    /// How many of `scans` the program has had.
    passed: usize,
    /// The window's count of codes when the last of those was passed, to tell which is newer.
    window_scans_then: u32,
    /// The handler of ON PS2, and the window's count of codes when it last ran.
    pub(super) handler: Option<(Handler, u32)>,
}

impl Strokes {
    pub(super) fn of(script: &KeyScript) -> Self {
        let mut scans = Vec::new();
        let mut next_press = [Duration::MAX; 256];
        for &(time, code) in script.presses.iter().rev() {
            if let Some((press, release)) = press_and_release(code) {
                let next = &mut next_press[usize::from(code)];
                scans.push((time.saturating_add(KEY_HOLD).min(*next), release));
                scans.push((time, press));
                *next = time;
            }
        }
        scans.reverse();
        scans.sort_by_key(|scan| scan.0);
        Self {
            presses: script.presses.iter().copied().collect(),
            scans,
            ..Self::default()
        }
    }

    /// Returns the keys that the script holds down at this time.
    pub fn held(&self, now: Duration) -> impl Iterator<Item = u8> {
        let pressed = self.presses.partition_point(|press| press.0 <= now);
        let latest_first = self.presses[..pressed].iter().rev();
        latest_first
            .take_while(move |press| now - press.0 < KEY_HOLD)
            .map(|press| press.1)
    }

    /// Returns when one of the script's keys next goes down or up.
    pub fn next_change(&self, after: Duration) -> Option<Duration> {
        let past = self.scans.partition_point(|scan| scan.0 <= after);
        self.scans.get(past).map(|scan| scan.0)
    }

    /// Returns when the handler of ON PS2 is next due for one of the script's keys.
    pub fn next_due(&self) -> Option<Duration> {
        self.handler?;
        self.scans.get(self.passed).map(|scan| scan.0)
    }

    fn pass_until(&mut self, now: Duration, window_scans: u32) {
        let past = self.scans.partition_point(|scan| scan.0 <= now);
        if past > self.passed {
            self.passed = past;
            self.window_scans_then = window_scans;
        }
    }
}

impl Runtime {
    /// Returns the PS/2 code of the last press or release.
    pub fn scan_code(&mut self) -> u32 {
        let now = self.now();
        let window = self.state.screen.viewing.window_keys();
        let strokes = &mut self.devices.console.strokes;
        // A handler is given the codes one at a time.
        if strokes.handler.is_none() {
            strokes.pass_until(now, window.scans);
        }
        match strokes.scans[..strokes.passed].last() {
            Some(&(_, code)) if window.scans == strokes.window_scans_then => code,
            _ => window.scan_code,
        }
    }

    /// Sets the handler of ON PS2. It also gets the script's earlier keys, unless all have been read.
    pub fn set_scan_handler(&mut self, handler: Handler) -> Result<()> {
        let has_unread_keys = self.has_unread_presses()?;
        let now = self.now();
        let window_scans = self.state.screen.viewing.window_keys().scans;
        let strokes = &mut self.devices.console.strokes;
        if !has_unread_keys {
            strokes.pass_until(now, window_scans);
        }
        strokes.handler = (handler != Handler::None).then_some((handler, window_scans));
        self.schedule();
        Ok(())
    }

    pub(crate) fn take_scan_interrupt(&mut self) -> Option<Handler> {
        let (handler, handled) = self.devices.console.strokes.handler?;
        let now = self.now();
        let window_scans = self.state.screen.viewing.window_keys().scans;
        let strokes = &mut self.devices.console.strokes;
        strokes.handler = Some((handler, window_scans));
        if window_scans != handled {
            return Some(handler);
        }
        strokes.next_due().filter(|&due| due <= now)?;
        strokes.passed += 1;
        strokes.window_scans_then = window_scans;
        Some(handler)
    }
}
