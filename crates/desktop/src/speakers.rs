//! Plays sound by piping it to one of the system's players, so that no sound library is linked.
//!
//! A thread keeps the player fed, whatever the program is doing. It starts with the first sound.

use crate::standard_io::tell;
use hotline_runtime::AudioSink;
use hotline_sound::{Change, Mixer, RATE, frames_in};
use std::io::{self, Write};
#[cfg(unix)]
use std::os::unix::process::CommandExt;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::{Duration, Instant};
use std::{mem, thread};

/// The commands of the players. Each takes the mixer's samples on its standard input, and the first
/// that keeps running is used.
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
/// A player first gets these 50 ms of silence, so that a late feeding leaves no gap.
const HEAD_START: [u8; RATE as usize / 20 * 4] = [0; _];
/// The bytes in a second of sound. More than this is waiting only if the player is stuck.
const MAX_WAITING: usize = RATE as usize * 4;
/// A player that fails sooner than this has probably played nothing, so the next gets all that it
/// got.
const PROBATION: Duration = Duration::from_secs(2);
/// How long the end of a run waits for the player to play what it has.
const DRAIN_TIMEOUT: Duration = Duration::from_secs(1);

/// The mixer that both threads share, and its samples that no player has got yet.
#[derive(Default)]
struct Mix {
    mixer: Mixer,
    waiting: Vec<u8>,
}

impl Mix {
    /// Locks the mix, and advances it to `time`.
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
struct FeederHandle {
    /// The thread drops the mix if no player works.
    mix: Weak<Mutex<Mix>>,
    /// The program's time when the thread started.
    start: Duration,
    /// Dropping this tells the thread to finish.
    stop: Sender<()>,
    /// Disconnects when the thread ends.
    has_ended: Receiver<()>,
}

/// An audio sink that plays the sound aloud.
#[derive(Default)]
pub struct Speakers {
    handle: Option<FeederHandle>,
}

impl FeederHandle {
    fn open(start: Duration) -> Self {
        let mix = Arc::<Mutex<Mix>>::default();
        let started = Instant::now();
        let (stop, stop_receiver) = channel();
        let (ending, has_ended) = channel();
        let handle = Self {
            mix: Arc::downgrade(&mix),
            start,
            stop,
            has_ended,
        };
        thread::spawn(move || {
            let mut players = PLAYERS
                .into_iter()
                .filter_map(|command| start_player(command).ok());
            let mut feeder = Feeder {
                mix,
                started,
                stop_receiver,
                unheard: Vec::new(),
            };
            if !players.any(|player| feeder.play(player)) {
                tell(
                    "running without sound, since none of pacat, pw-cat, aplay, play and ffplay \
                     reaches a sound device",
                );
            }
            drop(ending);
        });
        handle
    }
}

fn start_player(command_line: &str) -> io::Result<Child> {
    let mut words = command_line.split(' ');
    let mut command = Command::new(words.next().unwrap_or_default());
    // Ctrl-C is for the program. The player ends when its input does.
    #[cfg(unix)]
    command.process_group(0);
    command
        .args(words)
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
}

/// The state of the feeding thread.
struct Feeder {
    mix: Arc<Mutex<Mix>>,
    started: Instant,
    stop_receiver: Receiver<()>,
    /// The samples that have gone to players on probation, and so may not have been heard.
    unheard: Vec<u8>,
}

impl Feeder {
    /// Feeds a player, and returns whether it lasted to the end of the run.
    fn play(&mut self, mut player: Child) -> bool {
        let pipe = player.stdin.take();
        let was_fed = pipe.is_some_and(|pipe| self.feed(pipe).is_ok());
        if !was_fed {
            let _ = player.kill();
        }
        let has_succeeded = player.wait().is_ok_and(|status| status.success());
        was_fed && has_succeeded
    }

    fn feed(&mut self, mut pipe: ChildStdin) -> io::Result<()> {
        let probation_ends = Instant::now() + PROBATION;
        pipe.write_all(&HEAD_START)?;
        pipe.write_all(&self.unheard)?;
        // That has made the player late. Leaving out as much silence lets it catch up.
        let mut lateness = self.unheard.len();
        loop {
            let wake_up = self.stop_receiver.recv_timeout(FEEDING_INTERVAL);
            let is_last = wake_up != Err(RecvTimeoutError::Timeout);
            let now = self.started.elapsed();
            let samples = mem::take(&mut Mix::until(&self.mix, now).waiting);
            let is_silent = samples.iter().all(|&byte| byte == 0);
            let skipped = if is_silent {
                lateness.min(samples.len())
            } else {
                0
            };
            lateness -= skipped;
            self.unheard.extend(&samples[skipped..]);
            pipe.write_all(&samples[skipped..])?;
            if Instant::now() >= probation_ends {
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
        let handle = self.handle.get_or_insert_with(|| FeederHandle::open(at));
        if let Some(mix) = handle.mix.upgrade() {
            let time = at.saturating_sub(handle.start);
            Mix::until(&mix, time).mixer.apply(change);
        }
    }

    fn plays_on(&self) -> bool {
        self.handle
            .as_ref()
            .is_some_and(|handle| handle.mix.strong_count() > 0)
    }
}

impl Drop for Speakers {
    fn drop(&mut self) {
        if let Some(handle) = self.handle.take() {
            drop(handle.stop);
            let _ = handle.has_ended.recv_timeout(DRAIN_TIMEOUT);
        }
    }
}
