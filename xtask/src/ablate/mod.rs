//! Turns each heuristic off in turn, and says what is lost.
//!
//! A heuristic is tried only on the cases in which it acts, since the others would give the same levels without it.

mod cases;
mod loss;
mod trial;

use std::path::PathBuf;

use anyhow::Result;
use rayon::prelude::*;
use wavesmith_tuning::Heuristic;

use cases::Case;
use loss::Loss;
use trial::Trial;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The folder of real maps and tilesets
    #[arg(long, value_name = "DIR")]
    corpus: PathBuf,
    /// Try only this heuristic; repeatable [default: all]
    #[arg(long, value_name = "NAME")]
    only: Vec<Heuristic>,
    /// Use only the cases with this in their name; repeatable [default: all]
    #[arg(long, value_name = "TEXT")]
    case: Vec<String>,
    /// How many levels to make of each case
    #[arg(long, value_name = "N", default_value_t = 3)]
    seeds: u64,
    /// A level that takes the processor longer has failed
    #[arg(long, value_name = "SECONDS", default_value_t = 10.0)]
    timeout: f64,
    /// Also draw every level in this folder
    #[arg(long, value_name = "DIR")]
    pictures: Option<PathBuf>,
}

/// Prints a table by heuristic. The line of each case goes to standard error, as soon as it is known.
pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let mut cases = cases::all(&arguments.corpus)?;
    cases.retain(|case| {
        arguments.case.is_empty() || arguments.case.iter().any(|part| case.name.contains(part))
    });
    let heuristics = if arguments.only.is_empty() { Heuristic::ALL } else { &arguments.only };
    let losses: Vec<_> =
        cases.par_iter().map(|case| ablate(case, heuristics, arguments)).collect::<Result<_>>()?;
    println!(
        "| without | cases where it acts | levels lost | time | distance |\n|---|--:|--:|--:|--:|"
    );
    for &heuristic in heuristics {
        let own =
            losses.iter().flatten().filter(|&&(off, _)| off == heuristic).map(|&(_, loss)| loss);
        println!("| `{heuristic}` | {} | {} |", own.clone().count(), Loss::overall(own).cells());
    }
    Ok(())
}

fn ablate(
    case: &Case,
    heuristics: &[Heuristic],
    arguments: &Arguments,
) -> Result<Vec<(Heuristic, Loss)>> {
    let with = Trial::run(case, None, arguments)?;
    let without = |&off: &Heuristic| {
        let loss = Loss::between(&with.runs, &Trial::run(case, Some(off), arguments)?.runs);
        eprintln!("| `{off}` | {} | {} |", case.name, loss.cells());
        Ok((off, loss))
    };
    heuristics.iter().filter(|heuristic| with.used.contains(heuristic)).map(without).collect()
}
