//! `wavesmith evolve`.

mod scorer;

use std::{
    collections::HashSet,
    ops::ControlFlow,
    path::{Path, PathBuf},
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};

use indicatif::ProgressBar;
use serde_json::{Map, Value};
use wavesmith_jobs::{
    Document, Error, EvolveJob, EvolveMapJob, GenerateJob, Generated, InputError, Progress, Recipe,
    Scorer,
};

use crate::{
    flags::{RuleFlags, listed, quoted, switch, valued},
    score::{greyblock, in_a_line, measured},
    terminal,
};
use scorer::Program;

const STEPS_A_LEVEL: u64 = 1000;

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

#[derive(clap::Args)]
#[command(allow_negative_numbers = true, mut_arg("inputs", |inputs| inputs.required(false).help("Whatever `generate` takes [default: the built-in greyblock kit]")))]
pub(crate) struct Arguments {
    /// The folder for the level, its picture and the fitness curve
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// The level's size [default: a drawn map's own, else 48x48; for a kit 15x15, with its border ring]
    #[arg(long, value_name = "WxH")]
    size: Option<String>,
    /// The level wraps round
    #[arg(long)]
    wrap: bool,
    /// The first seed [default: a random one, printed]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// How many levels to evolve, from consecutive seeds, each in a folder named by its seed [default: 1]
    #[arg(long, value_name = "K")]
    count: Option<u32>,
    /// A tile that can be walked on, where the input does not say; repeatable
    #[arg(long, value_name = "TILE")]
    walkable: Vec<String>,
    /// Aim at a value of longest_path, dead_ends, loops, regions, "path A B", "share TILE" and more; repeatable
    #[arg(long, value_name = "MEASURE=VALUE")]
    target: Vec<String>,
    /// Reward more of a measure, or with a negative weight, less; repeatable
    #[arg(long, value_name = "MEASURE=WEIGHT")]
    weight: Vec<String>,
    /// Your own objective: a program that reads a level as a line of JSON, prints a number, and goes on
    #[arg(long, value_name = "COMMAND")]
    score_with: Option<String>,
    /// How long that program may take over one level
    #[arg(long, value_name = "SECONDS", default_value = "10", requires = "score_with")]
    score_timeout: f64,
    /// The weight of reaching new places [default: 1 for a kit]
    #[arg(long, value_name = "WEIGHT")]
    novelty: Option<String>,
    /// The weight of short lines of sight [default: 1 for a kit]
    #[arg(long, value_name = "WEIGHT")]
    safety: Option<String>,
    /// The weight of cluttered views [default: -1 for a kit]
    #[arg(long, value_name = "WEIGHT")]
    complexity: Option<String>,
    /// How to search; map-elites makes a gallery [default: annealing]
    #[arg(long, value_parser = ["annealing", "genetic", "fi-2pop", "map-elites", "random"])]
    algorithm: Option<String>,
    /// How many levels to try [default: 20000, and 200000 for a kit; fewer for a large level]
    #[arg(long, value_name = "N")]
    evaluations: Option<u64>,
    /// Put TILE at column X and row Y; repeatable
    #[arg(long, value_name = "X,Y=TILE")]
    pin: Vec<String>,
    /// A tileset with categories, to dress a kit's level in
    #[arg(long, value_name = "FILE")]
    art: Option<PathBuf>,
    /// How many levels at once [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<u16>,
    /// Print the result as JSON; with --count, an array of them
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    rules: RuleFlags,
}

impl Arguments {
    fn document(&self) -> Result<Document, InputError> {
        let mut document = self.rules.document([
            quoted("output", &self.output),
            valued("level.size", &self.size),
            switch("level.wrap", self.wrap),
            listed("level.walkable", &self.walkable),
            valued("seed", &self.seed),
            valued("count", &self.count),
            valued("threads", &self.threads),
            valued("fitness.novelty", &self.novelty),
            valued("fitness.safety", &self.safety),
            valued("fitness.complexity", &self.complexity),
            valued("search.algorithm", &self.algorithm),
            valued("search.evaluations", &self.evaluations),
            listed("pin", &self.pin),
            quoted("art", &self.art),
        ])?;
        for (flag, texts, part) in
            [("--weight", &self.weight, ""), ("--target", &self.target, ".target")]
        {
            for text in texts {
                let (name, number) = text
                    .rsplit_once('=')
                    .ok_or_else(|| InputError::new(flag, "write MEASURE=NUMBER"))?;
                document.set(&format!("fitness.{}{part}", Value::from(name)), number, flag);
            }
        }
        Ok(document)
    }
}

enum Job {
    Kit(Box<EvolveJob>),
    Map(Box<EvolveMapJob>),
}

/// What to print for one level.
struct Report {
    metrics: Map<String, Value>,
    evaluations: Option<u64>,
    files: Vec<PathBuf>,
    warnings: Vec<String>,
    tiles: Vec<u32>,
    /// What ended the search, if its best level was kept all the same.
    error: Option<Error>,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Error> {
    let recipe = Recipe::from_document(arguments.document()?)?;
    let patience =
        Duration::try_from_secs_f64(arguments.score_timeout).ok().filter(|time| !time.is_zero());
    let patience = patience.ok_or_else(|| {
        InputError::new("--score-timeout", "a time-out is a number of seconds above 0")
    })?;
    let job = Job::new(&recipe, arguments)?;
    let levels = job.levels();
    terminal::introduce(levels.rules());
    let folder =
        recipe.output().ok_or_else(|| InputError::new("-o", "name the folder to write to"))?;

    ctrlc::set_handler(|| IS_INTERRUPTED.store(true, Ordering::Relaxed))
        .map_err(std::io::Error::other)?;
    let first = terminal::seed_or_random(recipe.seed());
    let count = u64::from(recipe.count());
    let folder_of =
        |seed: u64| if count == 1 { folder.clone() } else { folder.join(seed.to_string()) };
    (0..count).try_for_each(|offset| job.check_folder(&folder_of(first.wrapping_add(offset))))?;
    arguments.rules.save(levels.rules(), [], arguments.json)?;

    let bar = terminal::progress_bar(count * STEPS_A_LEVEL);
    let offsets = Mutex::new(0..count);
    let work = |_: rayon::BroadcastContext| {
        let mut program =
            arguments.score_with.as_deref().map(|command| Program::new(command, patience));
        let next = || {
            offsets
                .lock()
                .ok()?
                .next()
                .filter(|&offset| offset == 0 || !IS_INTERRUPTED.load(Ordering::Relaxed))
        };
        let mut evolve = |seed: u64| {
            let own = recipe.for_seed(seed)?.map(|own| Job::new(&own, arguments)).transpose()?;
            own.as_ref().unwrap_or(&job).evolve(seed, &folder_of(seed), program.as_mut(), &bar)
        };
        let numbered = |offset: u64| (offset, evolve(first.wrapping_add(offset)));
        std::iter::from_fn(next).map(numbered).collect::<Vec<_>>()
    };
    let mut reports: Vec<_> =
        terminal::thread_pool(Some(terminal::threads(&recipe).min(count as usize)))?
            .broadcast(work)
            .into_iter()
            .flatten()
            .collect();
    reports.sort_by_key(|(offset, _)| *offset);
    bar.finish_and_clear();

    let mut failures = Vec::new();
    if IS_INTERRUPTED.load(Ordering::Relaxed) {
        failures.push(Error::GaveUp(
            "when it was interrupted, keeping the best level so far".to_owned(),
        ));
    }
    let mut results = Vec::new();
    let mut seen = HashSet::new();
    for (offset, report) in reports {
        let seed = first.wrapping_add(offset);
        let Ok(Report { mut metrics, evaluations, files, mut warnings, tiles, error }) =
            report.map_err(|error| failures.push(error))
        else {
            continue;
        };
        failures.extend(error);
        warnings.extend(
            (!seen.insert(tiles))
                .then(|| format!("seed {seed} gives the same level as an earlier one")),
        );
        terminal::warn(&warnings);
        if arguments.json {
            metrics.insert("seed".to_owned(), seed.into());
            metrics.insert("evaluations".to_owned(), evaluations.into());
            metrics.insert(
                "files".to_owned(),
                files.iter().map(|file| file.to_string_lossy()).collect(),
            );
            results.push(Value::from(metrics));
        } else {
            let files: String = files.iter().map(|file| format!("{}\n", file.display())).collect();
            terminal::print(&format!("{}\n{files}", in_a_line(&metrics)))?;
        }
    }
    let printed = if count > 1 { arguments.json.then(|| results.into()) } else { results.pop() };
    printed.map_or(Ok(()), |json: Value| terminal::print(&format!("{json:#}\n")))?;
    terminal::last_of(failures)
}

impl Job {
    fn new(recipe: &Recipe, arguments: &Arguments) -> Result<Self, Error> {
        Ok(match recipe.has_kit()? && arguments.score_with.is_none() {
            true => Self::Kit(EvolveJob::new(recipe)?.into()),
            false => Self::Map(EvolveMapJob::new(recipe)?.into()),
        })
    }

    fn levels(&self) -> Arc<GenerateJob> {
        match self {
            Self::Kit(job) => job.shared_levels(),
            Self::Map(job) => job.shared_levels(),
        }
    }

    fn check_folder(&self, folder: &Path) -> Result<(), Error> {
        match self {
            Self::Kit(job) => job.check_folder(folder),
            Self::Map(job) => job.check_folder(folder),
        }
    }

    fn evolve(
        &self,
        seed: u64,
        folder: &Path,
        program: Option<&mut Program>,
        bar: &ProgressBar,
    ) -> Result<Report, Error> {
        let mut shown = 0;
        let observe = |progress: Progress| {
            let done = (progress.evaluations as f64 / progress.budget as f64 * STEPS_A_LEVEL as f64)
                as u64;
            bar.inc(done.saturating_sub(std::mem::replace(&mut shown, done)));
            bar.set_message(
                progress
                    .fitness
                    .map(|best| format!("(best {best:.3}; Ctrl-C keeps it)"))
                    .unwrap_or_default(),
            );
            if IS_INTERRUPTED.load(Ordering::Relaxed) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        let evaluations = |curve: &[Progress]| curve.last().map(|progress| progress.evaluations);
        match self {
            Self::Kit(job) => {
                let found = job.run(seed, observe);
                let files = job.save(&found, folder)?;
                let best = found.best.expect("it has been saved");
                let metrics = greyblock::metrics(job, &best.level, &best.experience);
                Ok(Report {
                    metrics,
                    evaluations: evaluations(&found.curve),
                    files,
                    warnings: Vec::new(),
                    tiles: best.level.cells().to_vec(),
                    error: None,
                })
            }
            Self::Map(job) => {
                let mut scorer = program
                    .map(|program| |made: &Generated| program.score(&job.levels().to_json(made)));
                let found =
                    job.run(seed, scorer.as_mut().map(|scorer| scorer as &mut Scorer), observe)?;
                if let (None, Some(cause)) = (&found.best, &found.scorer_error) {
                    return Err(InputError::new("--score-with", cause).into());
                }
                let files = job.save(&found, folder)?;
                let best = found.best.expect("it has been saved");
                let verdict = best.level.verdict();
                let measures = best
                    .measures
                    .into_iter()
                    .map(|(name, value)| (name.clone(), measured(&name, Some(value))));
                Ok(Report {
                    metrics: [("fitness".to_owned(), best.fitness.into())]
                        .into_iter()
                        .chain(measures)
                        .collect(),
                    evaluations: evaluations(&found.curve),
                    files,
                    tiles: best
                        .level
                        .level
                        .cells()
                        .iter()
                        .copied()
                        .chain(
                            best.level
                                .items
                                .iter()
                                .flat_map(|&(pos, item)| [pos.x as u32, pos.y as u32, item]),
                        )
                        .collect(),
                    warnings: best.level.warnings,
                    error: found.scorer_error.map(|cause| {
                        Error::GaveUp(format!(
                            "on seed {seed}, keeping the best level so far: --score-with: {cause}"
                        ))
                    }).or(verdict.err()),
                })
            }
        }
    }
}
