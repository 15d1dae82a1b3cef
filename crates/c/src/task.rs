//! A level that is made while a game goes on.
//!
//! The search to resemble a sample cannot be put down in the middle, so the work has a thread of its own, and a
//! step only waits for it. That also keeps every step within its budget, whatever the rules are.

use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, AtomicU64, Ordering},
        mpsc::{Receiver, RecvTimeoutError, channel},
    },
    thread::JoinHandle,
    time::Duration,
};

use toolkit::Error;

use crate::{WavesmithJob, WavesmithLevel, border::*};

#[derive(Default)]
struct Signals {
    is_cancelled: AtomicBool,
    /// The bits of a share.
    done: AtomicU64,
}

/// One level that is being made.
pub struct WavesmithTask {
    signals: Arc<Signals>,
    result: Receiver<Result<WavesmithLevel, Error>>,
    worker: Option<JoinHandle<()>>,
}

impl Drop for WavesmithTask {
    fn drop(&mut self) {
        self.signals.is_cancelled.store(true, Ordering::Relaxed);
        // The library may be unloaded next, so no thread may be left in it.
        self.worker.take().map(JoinHandle::join);
    }
}

/// Begins the same level as `wavesmith_job_generate` makes, on another thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wavesmith_task_start(
    job: Option<&WavesmithJob>,
    seed: u64,
    out: *mut *mut WavesmithTask,
) -> WavesmithStatus {
    let start = || {
        let job = given(job, "job")?.clone();
        let signals = Arc::<Signals>::default();
        let own = signals.clone();
        let keep_going = move |done: f64| {
            own.done.store(done.to_bits(), Ordering::Relaxed);
            !own.is_cancelled.load(Ordering::Relaxed)
        };
        let (sender, result) = channel();
        let worker = std::thread::Builder::new()
            .spawn(move || _ = sender.send(job.generate(seed, keep_going)));
        Ok(WavesmithTask { signals, result, worker: Some(worker.map_err(Error::from)?) })
    };
    // SAFETY: The caller keeps the library's contract.
    unsafe { hand_out(out, start) }
}

/// Waits for the level, for at most so many `microseconds`, which may be 0. Until that is there, the status is pending.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wavesmith_task_step(
    task: Option<&WavesmithTask>,
    microseconds: u32,
    out: *mut *mut WavesmithLevel,
) -> WavesmithStatus {
    let wait = || {
        let task = given(task, "task")?;
        if task.signals.is_cancelled.load(Ordering::Relaxed) {
            return Err(Fault(WavesmithStatus::Cancelled, "the task was cancelled".to_owned()));
        }
        match task.result.recv_timeout(Duration::from_micros(microseconds.into())) {
            Ok(level) => Ok(level?),
            Err(RecvTimeoutError::Timeout) => Err(Fault::pending()),
            Err(RecvTimeoutError::Disconnected) => Err(Fault(
                WavesmithStatus::Failed,
                "the task has ended, and has no more to give".to_owned(),
            )),
        }
    };
    // SAFETY: The caller keeps the library's contract.
    unsafe { hand_out(out, wait) }
}

/// The share of its work that is known to be done, from 0 to 1.
#[unsafe(no_mangle)]
pub extern "C" fn wavesmith_task_progress(task: Option<&WavesmithTask>) -> f64 {
    task.map_or(0.0, |task| f64::from_bits(task.signals.done.load(Ordering::Relaxed)))
}

/// Tells it to stop, and returns at once. Any thread may call this.
#[unsafe(no_mangle)]
pub extern "C" fn wavesmith_task_cancel(task: Option<&WavesmithTask>) {
    task.into_iter().for_each(|task| task.signals.is_cancelled.store(true, Ordering::Relaxed));
}

/// Cancels a task, waits for it to stop and frees it, or does nothing for null.
#[unsafe(no_mangle)]
pub extern "C" fn wavesmith_task_free(task: Option<Box<WavesmithTask>>) {
    drop(task);
}
