//! Evolution, with Python's own objective or its own loop.

use std::ops::ControlFlow;

use pyo3::prelude::*;
use wavesmith::{Error, EvolveJob, EvolveMapJob, Generated, MapSearch, RatedMap, Scorer};

use crate::{
    Request,
    errors::{interruptible, raised},
    levels::{Job, Level},
};

/// A level, and its fitness with each measure that was taken.
type Rated = (Level, Vec<(String, f64)>);

fn rated(best: RatedMap) -> Rated {
    (
        Level(best.level),
        [("fitness".to_owned(), best.fitness)].into_iter().chain(best.measures).collect(),
    )
}

enum AnyJob {
    Map(Box<EvolveMapJob>),
    Greyblock(Box<EvolveJob>),
}

#[pyclass(frozen)]
pub(crate) struct Evolution {
    job: AnyJob,
    seed: Option<u64>,
}

#[pymethods]
impl Evolution {
    /// As on the command line, a kit that `is_scored` by its user is evolved as a map.
    #[new]
    fn new(py: Python, request: Request, is_scored: bool) -> PyResult<Self> {
        interruptible(py, |_| {
            let recipe = request.recipe()?;
            let job = if recipe.has_kit()? && !is_scored {
                AnyJob::Greyblock(EvolveJob::new(&recipe)?.into())
            } else {
                AnyJob::Map(EvolveMapJob::new(&recipe)?.into())
            };
            Ok(Self { job, seed: recipe.seed() })
        })
    }

    fn levels(&self) -> Job {
        let levels = match &self.job {
            AnyJob::Map(job) => job.shared_levels(),
            AnyJob::Greyblock(job) => job.shared_levels(),
        };
        Job::of(levels, self.seed)
    }

    fn run(&self, py: Python, seed: u64, objective: Option<Py<PyAny>>) -> PyResult<Rated> {
        let mut exception = None;
        let found = interruptible(py, |keep_going| {
            let mut scorer = objective.as_ref().map(|objective| {
                |made: &Generated| {
                    let score = Python::attach(|py| {
                        objective.call1(py, (Level(made.clone()),))?.extract::<Option<f64>>(py)
                    });
                    score.map_err(|error| exception.insert(error).to_string())
                }
            });
            let observe = |_, _: Option<&Generated>| {
                if keep_going() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            };
            let found = match &self.job {
                AnyJob::Map(job) => job.run_showing(
                    seed,
                    scorer.as_mut().map(|scorer| scorer as &mut Scorer),
                    observe,
                )?,
                AnyJob::Greyblock(job) => job.run_showing(seed, observe),
            };
            found.best.ok_or_else(|| Error::GaveUp(format!("on seed {seed}, with no usable level")))
        });
        exception.map_or(found.map(rated), Err)
    }

    fn start(&self, py: Python, seed: u64) -> PyResult<Search> {
        let AnyJob::Map(job) = &self.job else { unreachable!("a search is scored by its user") };
        interruptible(py, |_| job.start(seed).map(|search| Search(search.into())))
    }
}

/// Python's borrow check keeps two threads out of it. The mutex is only there to let it be shared.
#[pyclass]
pub(crate) struct Search(std::sync::Mutex<MapSearch>);

impl Search {
    fn search(&mut self) -> &mut MapSearch {
        self.0.get_mut().unwrap_or_else(std::sync::PoisonError::into_inner)
    }
}

#[pymethods]
impl Search {
    fn ask(&mut self, py: Python) -> Vec<Level> {
        py.detach(|| self.search().ask().iter().cloned().map(Level).collect())
    }

    fn tell(&mut self, py: Python, scores: Vec<Option<f64>>) -> PyResult<()> {
        py.detach(|| self.search().tell(&scores)).map_err(raised)
    }

    fn best(&mut self) -> Option<Rated> {
        self.search().best().map(rated)
    }
}
