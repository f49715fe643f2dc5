//! The second thread, which compiles while the program runs. Nothing ever waits for it.

use super::{Compiler, Job, MachineCode};
use hotline_ir::FunctionId;
use std::sync::Weak;
use std::sync::mpsc::{Receiver, SendError, Sender, channel};
use std::time::Duration;

pub struct Finished {
    pub function: FunctionId,
    pub ticket: Weak<()>,
    pub outcome: Result<MachineCode, String>,
    pub time: Duration,
}

pub struct Worker {
    jobs: Sender<Job>,
    finished: Receiver<Finished>,
}

impl Worker {
    /// The thread ends after its `Worker` has gone.
    pub fn start() -> Self {
        let (jobs, queue) = channel::<Job>();
        let (results, finished) = channel();
        // If there is no thread to be had, `send` finds the queue closed.
        let _ = std::thread::Builder::new()
            .name("compiler".to_owned())
            .spawn(move || {
                let mut compiler = Compiler::default();
                let mut wanted = queue.iter().filter(|job| job.ticket.strong_count() > 0);
                wanted.try_for_each(|job| results.send(compiler.compile(job)).ok())
            });
        Self { jobs, finished }
    }

    /// Gives the job back if there is no thread to do it.
    pub fn send(&self, job: Job) -> Option<Job> {
        self.jobs.send(job).err().map(|SendError(job)| job)
    }

    pub fn take_finished(&self) -> Option<Finished> {
        self.finished.try_recv().ok()
    }
}
