//! The second thread, which compiles while the program runs. Nothing ever waits for it.

use crate::compiler::{Compiler, Finished, Job};
use hotline_host::system;
use std::sync::mpsc::{Receiver, SendError, Sender, channel};

pub struct Worker {
    jobs: Sender<Job>,
    finished: Receiver<Finished>,
}

impl Worker {
    /// Starts the thread, which ends once its `Worker` has been dropped.
    pub fn start() -> Self {
        let (jobs, queue) = channel::<Job>();
        let (results, finished) = channel();
        // If there is no thread to be had, `send` finds the queue closed.
        system::spawn("compiler", move || {
            let mut compiler = Compiler::default();
            for job in queue {
                let is_cancelled = job.cancellation_token.strong_count() == 0;
                if !is_cancelled && results.send(compiler.compile(job)).is_err() {
                    break;
                }
            }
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
