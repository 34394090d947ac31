//! A thread that belongs to one plugin instance and ends with it.

use std::thread::JoinHandle;

use crossbeam_channel::Sender;

pub struct Worker<Job> {
    running: Option<(Sender<Job>, JoinHandle<()>)>,
}

impl<Job: Send + 'static> Worker<Job> {
    pub fn spawn(serve: impl FnMut(Job) + Send + 'static) -> Self {
        let (sender, jobs) = crossbeam_channel::unbounded();
        let thread = std::thread::Builder::new().name("chipdeck".into()).spawn(move || jobs.iter().for_each(serve));
        Self { running: thread.ok().map(|thread| (sender, thread)) }
    }

    pub fn send(&self, job: Job) {
        if let Some((sender, _)) = &self.running {
            let _ = sender.send(job);
        }
    }
}

impl<Job> Drop for Worker<Job> {
    /// The host may unload our code next, so the thread must be gone.
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.running.take() {
            drop(sender);
            let _ = thread.join();
        }
    }
}
