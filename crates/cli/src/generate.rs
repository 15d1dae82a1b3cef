//! `wavesmith generate`.

use std::{
    collections::HashSet,
    path::{Path, PathBuf},
};

use indicatif::ProgressBar;
use rayon::prelude::*;
use wavesmith_grid::Size;
use wavesmith_jobs::{Error, GenerateJob, Generated, Generator, InputError, Output, Recipe, Shard};
use wavesmith_solver::Stats;

use crate::{
    chunks,
    flags::{RuleFlags, listed, quoted, switch, valued},
    terminal,
};

const STEPS_A_LEVEL: u64 = 100;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The file to write: .png, .txt, .csv, .json, .tmx, .tmj, .ldtk, .svg, .vox or .glb; {seed} is replaced [default: print it]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The level's size in cells, or WxHxD for cubes [default: a drawn map's own, else 48x48]
    #[arg(long, value_name = "WxH")]
    size: Option<String>,
    /// The level wraps round
    #[arg(long)]
    wrap: bool,
    /// Make the window of this seed's endless world whose top left is there
    #[arg(long, help_heading = "Endless worlds", value_name = "X,Y", allow_hyphen_values = true)]
    at: Option<String>,
    /// Write the window as files of this size, with {x} and {y} in their name; those that exist are kept
    #[arg(long, help_heading = "Endless worlds", value_name = "WxH", conflicts_with_all = ["count", "json"])]
    chunk: Option<Size>,
    /// Write only share K of N of the chunks; K counts from 1 or from 0
    #[arg(
        long,
        help_heading = "Endless worlds",
        value_name = "K/N",
        default_value = "1/1",
        requires = "chunk"
    )]
    shard: Shard,
    /// The first seed [default: a random one, printed]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// How many levels to make, from consecutive seeds [default: 1]
    #[arg(long, value_name = "K")]
    count: Option<u32>,
    /// Put TILE at column X and row Y, counted from 0 at the top left; repeatable
    #[arg(long, value_name = "X,Y=TILE")]
    pin: Vec<String>,
    /// The effort spent on looking like the sample; 0 is none [default: 1 for drawn maps, else 0]
    #[arg(long, value_name = "N")]
    resemble: Option<String>,
    /// How hard that pushes away from copies of the sample and from its layout; 0 is not at all [default: 1]
    #[arg(long, value_name = "N")]
    novelty: Option<String>,
    /// Also write an animation of the collapse
    #[arg(long, value_name = "FILE")]
    gif: Option<PathBuf>,
    /// Enlarge pictures N times
    #[arg(long, value_name = "N")]
    scale: Option<u16>,
    /// Print the level as JSON; with --count, an array of them
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    rules: RuleFlags,
    /// Which cell is next [default: auto]
    #[arg(long, help_heading = "Solver", value_parser = ["auto", "entropy", "fewest", "scanline", "deviation", "original", "bottom-up"])]
    order: Option<String>,
    /// What to do about a contradiction [default: auto]
    #[arg(long, help_heading = "Solver", value_parser = ["auto", "repair", "sweep", "backtrack", "plain"])]
    recovery: Option<String>,
    /// Whether a draw weighs tiles by the neighbours that they have in the sample [default: plain]
    #[arg(long, help_heading = "Solver", value_parser = ["plain", "context"])]
    draws: Option<String>,
    /// Give up on a level after this long [default: after 60 s without progress]
    #[arg(long, help_heading = "Solver", value_name = "SECONDS")]
    timeout: Option<String>,
    /// Say how much work the levels took, and which heuristics acted
    #[arg(long, help_heading = "Solver", conflicts_with = "chunk")]
    stats: bool,
    /// How many threads, for several levels or for one large one [default: all cores]
    #[arg(long, help_heading = "Solver", value_name = "N")]
    threads: Option<u16>,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Error> {
    let document = arguments.rules.document([
        quoted("level.at", &arguments.at),
        quoted("output", &arguments.output),
        valued("level.size", &arguments.size),
        switch("level.wrap", arguments.wrap),
        valued("seed", &arguments.seed),
        valued("count", &arguments.count),
        listed("pin", &arguments.pin),
        quoted("gif", &arguments.gif),
        valued("scale", &arguments.scale),
        valued("solver.order", &arguments.order),
        valued("solver.recovery", &arguments.recovery),
        valued("search.resemble", &arguments.resemble),
        valued("search.novelty", &arguments.novelty),
        valued("solver.draws", &arguments.draws),
        valued("solver.timeout", &arguments.timeout),
        valued("threads", &arguments.threads),
    ])?;
    if let Some(size) = arguments.chunk {
        return chunks::write(document, size, arguments.shard, &arguments.rules);
    }
    let recipe = Recipe::from_document(document)?;
    let job = GenerateJob::new(&recipe)?;
    terminal::introduce(job.rules());
    let plan = Plan {
        recipe: &recipe,
        job: &job,
        output: recipe.output(),
        gif: recipe.gif(),
        json: arguments.json,
    };
    let first = terminal::seed_or_random(recipe.seed());
    let count = u64::from(recipe.count());
    let outputs = plan.check(first, count)?;
    arguments.rules.save(job.rules(), outputs.clone(), plan.has_result())?;

    let threads = terminal::threads(&recipe);
    // Starting a thread takes as long as making a small level.
    let pool = (threads > 1 && count > 1)
        .then(|| terminal::thread_pool(Some(threads.min(count as usize))))
        .transpose()?;
    let at_once = pool.as_ref().map_or(1, rayon::ThreadPool::current_num_threads);
    let mut generators: Vec<Generator> =
        (0..at_once).map(|_| job.generator().threads(threads / at_once)).collect();
    let bar = terminal::progress_bar(count * STEPS_A_LEVEL);
    let mut warned = HashSet::new();
    let mut failures = Vec::new();
    let mut printed = 0;
    let mut stats = Stats::default();
    let mut gathered = Vec::new();
    let is_array = arguments.json && count > 1;
    // Levels are reported in the order of their seeds, a round at a time.
    let round = 32 * generators.len() as u64;
    for start in (0..count).step_by(round as usize) {
        let offsets = std::sync::Mutex::new(start..count.min(start + round));
        let next = || offsets.lock().ok()?.next();
        let work = |generator: &mut Generator| -> Vec<(u64, Result<Report, Error>)> {
            let make =
                |offset: u64| (offset, plan.make(generator, first.wrapping_add(offset), &bar));
            std::iter::from_fn(next).map(make).collect()
        };
        let mut results: Vec<_> = match &pool {
            Some(pool) => pool.install(|| generators.par_iter_mut().flat_map_iter(work).collect()),
            None => work(&mut generators[0]),
        };
        results.sort_by_key(|(offset, _)| *offset);
        for (_, result) in results {
            match result {
                Ok(Report { text, files, mut warnings, unsaved, shortfall, work }) => {
                    stats = stats + work;
                    failures.extend(shortfall);
                    bar.suspend(|| terminal::list(&files, plan.has_result()))?;
                    gathered.extend(unsaved);
                    warnings.retain(|warning| warned.insert(warning.clone()));
                    if !warnings.is_empty() {
                        bar.suspend(|| terminal::warn(&warnings));
                    }
                    let before = match (is_array, printed) {
                        (true, 0) => "[\n",
                        (true, _) => ",\n",
                        (false, 1..) if plan.output.is_none() => "\n",
                        (false, _) => "",
                    };
                    bar.suspend(|| [before, &text].into_iter().try_for_each(terminal::print))?;
                    printed += 1;
                }
                Err(error @ Error::GaveUp(_)) => failures.push(error),
                Err(error) => return Err(error),
            }
        }
    }
    bar.finish_and_clear();
    if let Some(path) = plan.gathering().filter(|_| !gathered.is_empty()) {
        let outputs = job.check_output(path, gathered.iter().map(|made| made.seed))?;
        job.save_all(&gathered, path)?;
        terminal::list(&plan.to_name(&outputs), plan.has_result())?;
    }
    if is_array {
        terminal::print(if printed == 0 { "[]\n" } else { "]\n" })?;
    }
    if arguments.stats {
        terminal::stats(stats, job.tuning());
    }
    terminal::last_of(failures)
}

/// What to print for one level.
struct Report {
    text: String,
    files: Vec<PathBuf>,
    warnings: Vec<String>,
    /// The level, if it is to be saved with the others.
    unsaved: Option<Generated>,
    /// Why it is less than was asked for, though it is kept.
    shortfall: Option<Error>,
    work: Stats,
}

/// What to do with each level.
struct Plan<'a> {
    recipe: &'a Recipe,
    job: &'a GenerateJob,
    output: Option<PathBuf>,
    gif: Option<PathBuf>,
    json: bool,
}

impl Plan<'_> {
    /// The one file that all levels go into, if there is one.
    fn gathering(&self) -> Option<&Path> {
        self.output
            .as_deref()
            .filter(|&path| self.job.holds_many(path) && for_seed(path, 0) == path)
    }

    /// Whether the levels themselves are printed.
    fn has_result(&self) -> bool {
        self.json || self.output.is_none()
    }

    /// The files of one output to tell the user of. Beside JSON, the last is not, since the user named it.
    fn to_name(&self, outputs: &[Output]) -> Vec<PathBuf> {
        let outputs = &outputs[..outputs.len() - usize::from(self.json)];
        outputs.iter().map(|output| output.path().to_owned()).collect()
    }

    /// Makes sure that the files of all seeds can be written, and returns those of the first.
    fn check(&self, first: u64, count: u64) -> Result<Vec<Output>, Error> {
        let seeds = || (0..count).map(|offset| first.wrapping_add(offset));
        let own = self.output.as_ref().filter(|_| self.gathering().is_none());
        if let Some(path) =
            own.into_iter().chain(&self.gif).find(|&path| count > 1 && for_seed(path, 0) == *path)
        {
            return Err(InputError::new(
                path,
                "put {seed} in the name, or each level would replace the last",
            )
            .into());
        }
        let mut outputs =
            self.gathering().map_or(Ok(Vec::new()), |path| self.job.check_output(path, seeds()))?;
        for seed in seeds().take_while(|_| own.is_some() || self.gif.is_some()) {
            let level =
                own.map(|path| self.job.check_output(&for_seed(path, seed), [seed])).transpose()?;
            let gif = self
                .gif
                .as_ref()
                .map(|path| self.job.check_animation(&for_seed(path, seed)))
                .transpose()?;
            outputs.extend(level.into_iter().flatten().chain(gif).filter(|_| seed == first));
        }
        Ok(outputs)
    }

    /// Makes and saves one level.
    fn make(
        &self,
        generator: &mut Generator,
        seed: u64,
        bar: &ProgressBar,
    ) -> Result<Report, Error> {
        match self.recipe.for_seed(seed)? {
            Some(recipe) => {
                let job = GenerateJob::new(&recipe)?;
                self.make_with(&job, &mut job.generator(), seed, bar)
            }
            None => self.make_with(self.job, generator, seed, bar),
        }
    }

    fn make_with(
        &self,
        job: &GenerateJob,
        generator: &mut Generator,
        seed: u64,
        bar: &ProgressBar,
    ) -> Result<Report, Error> {
        let mut shown = 0;
        let mut show = |done: f64| {
            let steps = ((done * STEPS_A_LEVEL as f64) as u64).saturating_sub(shown);
            if steps > 0 {
                shown += steps;
                bar.inc(steps);
            }
        };
        let made = generator.generate_in_time_while(seed, |done| {
            show(done);
            true
        });
        show(1.0);
        let made = made?;
        let is_gathered = self.gathering().is_some();
        let mut files = Vec::new();
        if let Some(path) =
            self.output.as_ref().filter(|_| !is_gathered).map(|path| for_seed(path, seed))
        {
            files = self.to_name(&job.check_output(&path, [made.seed])?);
            generator.save(&made, &path)?;
        }
        let animated =
            self.gif.as_ref().map(|path| generator.save_animation(&made, &for_seed(path, seed)));
        let shortfall = match animated.unwrap_or(Ok(())) {
            Err(error) if !matches!(error, Error::GaveUp(_)) => return Err(error),
            animated => made.verdict().and(animated).err(),
        };
        let text = match self.output {
            _ if self.json => job.to_json(&made),
            Some(_) => String::new(),
            None => job.to_text(&made),
        };
        Ok(Report {
            text,
            files,
            warnings: made.warnings.clone(),
            shortfall,
            work: made.stats,
            unsaved: is_gathered.then_some(made),
        })
    }
}

fn for_seed(path: &Path, seed: u64) -> PathBuf {
    path.to_string_lossy().replace("{seed}", &seed.to_string()).into()
}
