//! The flags for sound and pins.

use super::error::{CliError, Status};
use super::outputs::{ending_in, read_input};
use hotline_desktop::{Recorder, Speakers, Vcd};
use hotline_runtime::{PinScript, Runtime, Stop};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[group(id = "peripherals")]
#[command(next_help_heading = "Sound and pins")]
pub struct Flags {
    /// Save the sound, in place of playing it
    #[arg(long, value_name = "F.wav", value_parser = |name: &str| ending_in(name, "wav"))]
    record: Option<PathBuf>,
    /// Feed the input pins from lines of milliseconds, pin and value, such as `250 GP2 1`
    #[arg(long, value_name = "FILE")]
    pub(super) pins: Option<PathBuf>,
    /// Save what the output pins do, for a waveform viewer
    #[arg(long, value_name = "F.vcd", value_parser = |name: &str| ending_in(name, "vcd"))]
    vcd: Option<PathBuf>,
}

impl Flags {
    pub(super) fn outputs(&self) -> impl Iterator<Item = &Path> {
        [self.record.as_deref(), self.vcd.as_deref()]
            .into_iter()
            .flatten()
    }

    /// Connects the pin script, the waveform file, and the recorder or the speakers to a runtime.
    pub(super) fn attach(&self, runtime: &mut Runtime, is_headless: bool) -> Result<(), CliError> {
        runtime.notices_mut().show = Some(hotline_desktop::tell);
        if let Some(path) = &self.pins {
            runtime.pins_mut().script = read_script(path)?;
        }
        if let Some(path) = &self.vcd {
            runtime.pins_mut().sink = Some(Box::new(Vcd::new(path)));
        }
        if let Some(path) = &self.record {
            let recorder =
                Recorder::create(path).map_err(|why| CliError::cannot("write", path, why))?;
            runtime.sound_mut().sink = Some(Box::new(recorder));
        } else if !is_headless && !runtime.time().timing.is_virtual {
            runtime.sound_mut().sink = Some(Box::new(Speakers::default()));
        }
        Ok(())
    }
}

fn read_script(path: &Path) -> Result<PinScript, CliError> {
    let bytes = read_input(path)?;
    PinScript::parse(&bytes).map_err(|error| {
        let message = format!("{}:{}: {}", path.display(), error.line, error.message);
        CliError::new(Status::UsageError, message)
    })
}

/// Lets the last sound finish if the program ended by itself. Returns why the run finally stopped.
pub(super) fn play_out(runtime: &mut Runtime, stop: Stop) -> Stop {
    match stop {
        Stop::End | Stop::EndOfText => match runtime.play_out() {
            Ok(()) => stop,
            Err(interruption) => *interruption,
        },
        _ => stop,
    }
}

pub(super) fn publish_recording(runtime: &mut Runtime) -> Result<(), CliError> {
    runtime
        .publish_recording()
        .map_err(|why| CliError::new(Status::ProgramError, why))
}
