//! A search from the level that is shown, on a thread of its own.

use std::{
    ops::ControlFlow,
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, Ordering},
    },
};

use serde_json::{Map, Value, json};
use wavesmith_grid::Pos;
use wavesmith_jobs::{
    Error, EvolveJob, EvolveMapJob, GenerateJob, Generated, Progress, RatedMap, Recipe,
};

use crate::{
    desk::{Shelf, Workbench},
    draft::Draft,
    locked,
    replay::Made,
};

const START: &str = "the level to evolve.json";

/// It stops when it is dropped.
pub(crate) struct Evolution(Arc<Shared>);

struct Shared {
    is_stopped: AtomicBool,
    shelf: Arc<Mutex<Shelf>>,
    job: Job,
    levels: Arc<GenerateJob>,
    state: Mutex<State>,
}

enum Job {
    Map(Box<EvolveMapJob>),
    Greyblock(Box<EvolveJob>),
}

#[derive(Default)]
struct State {
    progress: Option<Progress>,
    /// The evaluations and the fitness at each gain.
    curve: Vec<(u64, f64)>,
    /// It is put on the shelf only when the page asks, since most are soon bettered.
    unreported: Option<Generated>,
    ending: Option<Value>,
}

impl Workbench {
    pub(crate) fn evolve(
        &self,
        fitness: &Map<String, Value>,
        has_gallery: bool,
    ) -> Result<(), String> {
        let made = self.shown()?;
        let recipe = recipe(&made, fitness, has_gallery)?;
        let job = if made.kit.is_greyblock {
            EvolveJob::new(&recipe).map(|job| Job::Greyblock(job.into()))
        } else {
            EvolveMapJob::new(&recipe).map(|job| Job::Map(job.into())).map_err(Error::from)
        };
        let job = job.map_err(|error| made.kit.source.shortened(&error))?;
        let shared = Arc::new(Shared {
            is_stopped: false.into(),
            shelf: self.shelf.clone(),
            job,
            levels: made.kit.job.clone(),
            state: Mutex::default(),
        });
        *locked(&self.evolution) = Some(Evolution(shared.clone()));
        std::thread::spawn(move || {
            let ending = shared
                .run(made.level.seed)
                .unwrap_or_else(|error| json!({ "error": made.kit.source.shortened(&error) }));
            locked(&shared.state).ending = Some(ending);
        });
        Ok(())
    }
}

/// The recipe that starts from `made`, with what is locked in it pinned. Genetic-WFC makes its own start.
fn recipe(made: &Made, fitness: &Map<String, Value>, has_gallery: bool) -> Result<Recipe, String> {
    let kit = &made.kit;
    let mut draft = Draft { text: kit.text.clone(), seed: 0, edits: Vec::new() };
    for (measure, term) in fitness {
        draft.set(&["fitness".into(), measure.as_str().into()], term)?;
    }
    if has_gallery {
        draft.set(&["search".into(), "algorithm".into()], &"map-elites".into())?;
    }
    let own = draft.keys()["pin"].clone();
    let own = own
        .as_array()
        .map_or(std::slice::from_ref(&own), Vec::as_slice)
        .iter()
        .filter(|pin| pin.is_string())
        .cloned();
    let palette = kit.job.rules().palette();
    let pin = |(pos, &tile): (Pos, &u32)| {
        made.locked[pos].then(|| format!("{},{}={}", pos.x, pos.y, palette.name(tile)).into())
    };
    draft.set(&["pin".into()], &own.chain(made.level.level.iter().filter_map(pin)).collect())?;
    if kit.is_greyblock {
        // The page does not dress levels, and has not read the art's files.
        draft.set(&["art".into()], &Value::Null)?;
    } else {
        draft.set(&["edit".into()], &json!([{ "kind": "load", "from": START }]))?;
    }
    let files = kit
        .source
        .files
        .with_file(kit.source.folder().join(START), kit.job.level_file(&made.level).to_json());
    Recipe::from_document(draft.document(&kit.source).with_files(files))
        .map_err(|error| kit.source.shortened(&error))
}

impl Shared {
    fn run(&self, seed: u64) -> Result<Value, Error> {
        let observe = |progress: Progress, best: Option<&Generated>| {
            let mut state = locked(&self.state);
            state.progress = Some(progress);
            if let Some(fitness) = progress
                .fitness
                .filter(|&fitness| state.curve.last().is_none_or(|last| fitness > last.1))
            {
                state.curve.push((progress.evaluations, fitness));
                state.unreported = best.cloned();
            }
            if self.is_stopped.load(Ordering::Relaxed) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        let found = match &self.job {
            Job::Map(job) => job.run_showing(seed, None, observe)?,
            Job::Greyblock(job) => job.run_showing(seed, observe),
        };
        let entry = |rated: &RatedMap| {
            let measures: Map<String, Value> = rated
                .measures
                .iter()
                .map(|(name, value)| (name.clone(), (*value).into()))
                .collect();
            json!({ "level": self.shelve(&rated.level), "measures": measures, "warnings": rated.level.warnings })
        };
        let gallery: Vec<Value> =
            found.gallery.iter().flat_map(|bins| bins.cells()).flatten().map(entry).collect();
        Ok(json!({ "best": found.best.as_ref().map(entry), "gallery": gallery }))
    }

    fn shelve(&self, level: &Generated) -> Value {
        locked(&self.shelf).put(&self.levels, level)
    }
}

impl Evolution {
    /// It has a level only if there is a better one since the last report.
    pub(crate) fn report(&self) -> Value {
        let mut state = locked(&self.0.state);
        let level = state.unreported.take().map(|level| self.0.shelve(&level));
        let [evaluations, budget] =
            state.progress.map_or([0, 1], |progress| [progress.evaluations, progress.budget]);
        json!({ "evaluations": evaluations, "budget": budget, "curve": state.curve, "level": level, "ending": state.ending })
    }

    pub(crate) fn stop(&self) {
        self.0.is_stopped.store(true, Ordering::Relaxed);
    }
}

impl Drop for Evolution {
    fn drop(&mut self) {
        self.stop();
    }
}
