//! Plays sound by piping it to a player that the system has, so that nothing links to a sound library.
//!
//! A thread keeps the player fed, whatever the program is doing. It starts with the first sound.

use hotline_runtime::AudioSink;
use hotline_sound::{Change, Mixer, RATE, frames_in};
use std::io::{self, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::{Duration, Instant};

/// Each takes the mixer's samples on its standard input. The first that keeps running is used.
const PLAYERS: [&str; 6] = [
    "pacat --raw --format=s16le --rate=44100 --channels=2 --latency-msec=40 --client-name=Hotline",
    "pw-cat --playback --raw --format=s16 --rate=44100 --channels=2 --latency=40ms -",
    // An older PipeWire has no such option, and takes whatever is piped to it as raw.
    "pw-cat --playback --format=s16 --rate=44100 --channels=2 --latency=40ms -",
    "aplay -q -t raw -f cd -B 60000",
    "play -q --buffer 2048 -t raw -r 44100 -e signed -b 16 -c 2 -L -",
    "ffplay -nodisp -autoexit -loglevel quiet -fflags nobuffer -f s16le -ar 44100 -ch_layout stereo -",
];
const FEEDING_INTERVAL: Duration = Duration::from_millis(10);
/// 50 ms of silence to start with, so that a late feeding leaves no gap.
const HEAD_START: [u8; RATE as usize / 20 * 4] = [0; _];
/// A second of sound. More than this is waiting only if the player is stuck.
const MAX_WAITING: usize = RATE as usize * 4;
/// A player that fails sooner than this has probably played nothing, so the next gets all that it got.
const PROBATION: Duration = Duration::from_secs(2);
/// How long the end of a run waits for the player to play what it has.
const PATIENCE: Duration = Duration::from_secs(1);

#[derive(Default)]
struct Mix {
    mixer: Mixer,
    waiting: Vec<u8>,
}

impl Mix {
    fn until(shared: &Mutex<Self>, time: Duration) -> MutexGuard<'_, Self> {
        let mut guard = shared.lock().unwrap_or_else(PoisonError::into_inner);
        let Self { mixer, waiting } = &mut *guard;
        if waiting.len() > MAX_WAITING {
            waiting.clear();
        }
        mixer.mix_until(frames_in(time), waiting);
        guard
    }
}

/// The program's end of the feeding thread.
struct Line {
    /// Gone if no player works.
    mix: Weak<Mutex<Mix>>,
    /// The program's time when the thread started.
    start: Duration,
    hang_up: Sender<()>,
    has_ended: Receiver<()>,
}

#[derive(Default)]
pub struct Speakers {
    line: Option<Line>,
}

impl Line {
    fn open(start: Duration) -> Self {
        let mix = Arc::<Mutex<Mix>>::default();
        let started = Instant::now();
        let (hang_up, is_hung_up) = channel();
        let (ending, has_ended) = channel();
        let line = Self {
            mix: Arc::downgrade(&mix),
            start,
            hang_up,
            has_ended,
        };
        std::thread::spawn(move || {
            let mut players = PLAYERS
                .into_iter()
                .filter_map(|command| start_player(command).ok());
            let mut feeder = Feeder {
                mix,
                started,
                is_hung_up,
                unheard: Vec::new(),
            };
            if !players.any(|player| feeder.play(player)) {
                crate::tell(
                    "running without sound, since none of pacat, pw-cat, aplay, play and ffplay \
                     reaches a sound device",
                );
            }
            drop(ending);
        });
        line
    }
}

fn start_player(line: &str) -> io::Result<Child> {
    let mut words = line.split(' ');
    let mut command = Command::new(words.next().unwrap_or_default());
    // Ctrl-C is for the program. The player ends when its input does.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    command
        .args(words)
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
}

/// The feeding thread's end of the line.
struct Feeder {
    mix: Arc<Mutex<Mix>>,
    started: Instant,
    is_hung_up: Receiver<()>,
    /// What has gone to players that were still on probation.
    unheard: Vec<u8>,
}

impl Feeder {
    /// Whether the player lasted to the end of the run.
    fn play(&mut self, mut player: Child) -> bool {
        let was_fed = player
            .stdin
            .take()
            .is_some_and(|pipe| self.feed(pipe).is_ok());
        if !was_fed {
            let _ = player.kill();
        }
        player
            .wait()
            .is_ok_and(|status| was_fed && status.success())
    }

    fn feed(&mut self, mut pipe: ChildStdin) -> io::Result<()> {
        let proved_at = Instant::now() + PROBATION;
        pipe.write_all(&HEAD_START)?;
        pipe.write_all(&self.unheard)?;
        // That has made the player late. Leaving out as much silence lets it catch up.
        let mut lateness = self.unheard.len();
        loop {
            let is_last =
                self.is_hung_up.recv_timeout(FEEDING_INTERVAL) != Err(RecvTimeoutError::Timeout);
            let samples =
                std::mem::take(&mut Mix::until(&self.mix, self.started.elapsed()).waiting);
            let is_silent = samples.iter().all(|&byte| byte == 0);
            let skipped = if is_silent {
                lateness.min(samples.len())
            } else {
                0
            };
            lateness -= skipped;
            self.unheard.extend(&samples[skipped..]);
            pipe.write_all(&samples[skipped..])?;
            if Instant::now() >= proved_at {
                self.unheard.clear();
            }
            if is_last {
                return Ok(());
            }
        }
    }
}

impl AudioSink for Speakers {
    fn hear(&mut self, at: Duration, change: Change) {
        let line = self.line.get_or_insert_with(|| Line::open(at));
        if let Some(mix) = line.mix.upgrade() {
            Mix::until(&mix, at.saturating_sub(line.start))
                .mixer
                .apply(change);
        }
    }

    fn plays_on(&self) -> bool {
        self.line
            .as_ref()
            .is_some_and(|line| line.mix.strong_count() > 0)
    }
}

impl Drop for Speakers {
    fn drop(&mut self) {
        if let Some(Line {
            hang_up, has_ended, ..
        }) = self.line.take()
        {
            drop(hang_up);
            let _ = has_ended.recv_timeout(PATIENCE);
        }
    }
}
