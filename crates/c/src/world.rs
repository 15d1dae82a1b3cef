//! Chunks of an endless world.

use std::sync::Arc;

use toolkit::{GenerateJob, World};

use crate::{WavesmithJob, WavesmithLevel, border::*};

/// The endless world of one seed, with a bounded store of what has been made of it.
pub struct WavesmithWorld {
    job: Arc<GenerateJob>,
    world: World<'static>,
}

/// The world of `seed`, whose windows have the job's size. The job needs the setting `"at": [0, 0]`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wavesmith_world_new(
    job: Option<&WavesmithJob>,
    seed: u64,
    out: *mut *mut WavesmithWorld,
) -> WavesmithStatus {
    let make = || {
        let job = given(job, "job")?.job.clone();
        Ok(WavesmithWorld { world: job.shared_world(seed)?, job })
    };
    // SAFETY: The caller keeps the library's contract.
    unsafe { hand_out(out, make) }
}

/// Does a small part of the work for the window whose top left is there. Until all is done, the status is pending.
#[unsafe(no_mangle)]
pub extern "C" fn wavesmith_world_prepare(
    world: Option<&mut WavesmithWorld>,
    x: i64,
    y: i64,
) -> WavesmithStatus {
    guarded(|| {
        if given(world, "world")?.world.prepare([x, y]) { Ok(()) } else { Err(Fault::pending()) }
    })
}

/// The window whose top left is there. It is the same whatever was asked for before.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wavesmith_world_window(
    world: Option<&mut WavesmithWorld>,
    x: i64,
    y: i64,
    out: *mut *mut WavesmithLevel,
) -> WavesmithStatus {
    let make = || {
        let WavesmithWorld { job, world } = given(world, "world")?;
        Ok(WavesmithLevel { job: job.clone(), made: world.window([x, y])? })
    };
    // SAFETY: The caller keeps the library's contract.
    unsafe { hand_out(out, make) }
}

/// Frees a world, or does nothing for null.
#[unsafe(no_mangle)]
pub extern "C" fn wavesmith_world_free(world: Option<Box<WavesmithWorld>>) {
    drop(world);
}
