//! Shares out the runs that are not saved yet, and saves each as it ends.

use std::{num::NonZeroUsize, time::Instant};

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressState, ProgressStyle};
use rayon::iter::{ParallelBridge, ParallelIterator};

use super::{
    Arguments,
    config::{Experiment, Variant},
    store::{Run, Store},
};

const TICKS_A_RUN: u64 = 200;

pub(super) fn run_missing(
    experiment: &Experiment,
    store: &Store,
    arguments: &Arguments,
) -> Result<()> {
    // Variants take turns, so that slow and quick ones mix and the time left is a fair guess.
    let all = (0..experiment.runs)
        .flat_map(|number| experiment.variants.iter().map(move |variant| (variant, number)));
    let mut tasks: Vec<(&Variant, u32)> = arguments.shard.dealt(all).collect();
    let share = tasks.len();
    tasks.retain(|&(variant, number)| arguments.fresh || !store.has(variant, number));
    let threads = arguments.threads.map_or(0, NonZeroUsize::get);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build()?;
    eprintln!(
        "{}: {} runs to do, {} already saved; threads: {}",
        experiment.name,
        tasks.len(),
        share - tasks.len(),
        pool.current_num_threads()
    );
    let bar = progress_bar(tasks.len() as u64)?;
    let done = pool.install(|| {
        tasks.iter().par_bridge().try_for_each(|&(variant, number)| {
            let run = run_one(variant, number, &bar)
                .with_context(|| format!("run {number} of {}", variant.name))?;
            store.save(variant, &run)
        })
    });
    bar.finish_and_clear();
    done
}

fn run_one(variant: &Variant, number: u32, bar: &ProgressBar) -> Result<Run> {
    let mut ticks = 0;
    let mut progress = |fraction: f64| {
        let reached = (fraction * TICKS_A_RUN as f64) as u64;
        if reached > ticks {
            bar.inc(reached - std::mem::replace(&mut ticks, reached));
        }
    };
    let seed = variant.seed(number);
    let started = Instant::now();
    let outcome = variant.job.run(seed, &mut progress)?;
    progress(1.0);
    Ok(Run::new(number, seed, started.elapsed().as_secs_f64(), outcome))
}

/// Shown only on a terminal.
fn progress_bar(runs: u64) -> Result<ProgressBar> {
    let count = move |state: &ProgressState, out: &mut dyn std::fmt::Write| {
        let _ = write!(out, "{}/{runs}", state.pos() / TICKS_A_RUN);
    };
    let style =
        ProgressStyle::with_template("{wide_bar} {runs} runs, {eta} left")?.with_key("runs", count);
    Ok(ProgressBar::new(runs * TICKS_A_RUN).with_style(style))
}
