//! `wavesmith evolve`.

use std::{
    ops::ControlFlow,
    path::PathBuf,
    sync::atomic::{AtomicBool, Ordering},
};

use wavesmith::{Error, EvolveJob, InputError, Recipe};

use crate::{
    flags::{self, Overrides, listed, quoted, valued},
    terminal,
};

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub(crate) struct Arguments {
    /// A recipe or a kit [default: the built-in greyblock kit]
    recipe: Option<PathBuf>,
    /// The folder for the level, its picture and the fitness curve
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// The level's size, with its border ring [default: 15x15]
    #[arg(long, value_name = "WxH")]
    size: Option<String>,
    /// The seed [default: a random one, printed]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// The weight of reaching new places [default: 1]
    #[arg(long, value_name = "WEIGHT")]
    novelty: Option<String>,
    /// The weight of short lines of sight [default: 1]
    #[arg(long, value_name = "WEIGHT")]
    safety: Option<String>,
    /// The weight of cluttered views [default: -1]
    #[arg(long, value_name = "WEIGHT")]
    complexity: Option<String>,
    /// How to search; map-elites makes a gallery [default: annealing]
    #[arg(long, value_parser = ["annealing", "genetic", "fi-2pop", "map-elites", "random"])]
    algorithm: Option<String>,
    /// How many levels to try [default: 200000, fewer for a large level]
    #[arg(long, value_name = "N")]
    evaluations: Option<u64>,
    /// Put MODULE at column X and row Y; repeatable
    #[arg(long, value_name = "X,Y=MODULE")]
    pin: Vec<String>,
    /// A tileset with categories, to dress the level in
    #[arg(long, value_name = "FILE")]
    art: Option<PathBuf>,
    #[command(flatten)]
    overrides: Overrides,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(arguments: &Arguments) -> Result<(), Error> {
    let mut document = flags::open(arguments.recipe.as_slice())?;
    arguments.overrides.apply(&mut document)?;
    flags::apply(
        &mut document,
        [
            quoted("output", &arguments.output),
            valued("level.size", &arguments.size),
            valued("seed", &arguments.seed),
            valued("fitness.novelty", &arguments.novelty),
            valued("fitness.safety", &arguments.safety),
            valued("fitness.complexity", &arguments.complexity),
            valued("search.algorithm", &arguments.algorithm),
            valued("search.evaluations", &arguments.evaluations),
            listed("pin", &arguments.pin),
            quoted("art", &arguments.art),
        ],
    );
    let recipe = Recipe::from_document(document)?;
    let job = EvolveJob::new(&recipe)?;
    let folder =
        recipe.output().ok_or_else(|| InputError::new("-o", "name the folder to write to"))?;
    // Better to learn before the search than after it that its result has nowhere to go.
    std::fs::create_dir_all(&folder)
        .map_err(|error| InputError::new(&folder, format!("cannot make this folder: {error}")))?;
    for name in ["level.json", "level.txt", "level.png", "dressed.png"] {
        wavesmith_formats::check_not_input(&folder.join(name), job.files())?;
    }

    ctrlc::set_handler(|| IS_INTERRUPTED.store(true, Ordering::Relaxed))
        .map_err(std::io::Error::other)?;
    let seed = terminal::seed_or_random(recipe.seed());
    let bar = terminal::progress_bar(2);
    let found = job.run(seed, |progress| {
        bar.update(|state| {
            state.set_len(progress.budget);
            state.set_pos(progress.evaluations);
        });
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
    });
    bar.finish_and_clear();
    if IS_INTERRUPTED.load(Ordering::Relaxed) {
        terminal::note("interrupted: keeping the best level so far");
    }

    let files = job.save(&found, &folder)?;
    let Some(best) = &found.best else { return Ok(()) };
    let mut result = crate::score::greyblock::metrics(&job, &best.level, &best.experience);
    if !arguments.json {
        let files: String = files
            .iter()
            .filter(|file| file.parent() == Some(&folder))
            .map(|file| format!("{}\n", file.display()))
            .collect();
        return terminal::print(&format!("{}\n{files}", crate::score::in_a_line(&result)));
    }
    result.insert("seed".to_owned(), seed.into());
    result.insert(
        "evaluations".to_owned(),
        found.curve.last().map(|progress| progress.evaluations).into(),
    );
    result.insert("files".to_owned(), files.iter().map(|file| file.to_string_lossy()).collect());
    terminal::print(&format!("{:#}\n", serde_json::Value::from(result)))
}
