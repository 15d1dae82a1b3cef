//! Jobs, their levels and their worlds.

use std::{
    path::PathBuf,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use pyo3::{prelude::*, types::PyBytes};
use wavesmith::{
    Error, Gauge, GenerateJob, Generated, Generator, InputError, LevelEdit, Rules,
    prelude::{Pos, Size},
};

use crate::{
    Request,
    errors::{interruptible, raised},
};

type Readings = Vec<(String, Option<f64>)>;
/// Its column, its row and its number in the palette.
type Item = (usize, usize, u32);

#[pyclass(frozen)]
pub(crate) struct Job {
    job: Arc<GenerateJob>,
    /// The recipe's.
    #[pyo3(get)]
    seed: Option<u64>,
    /// Each thread takes one, and puts it back for the next level.
    idle: Mutex<Vec<Generator<'static>>>,
}

impl Job {
    pub(crate) fn of(job: Arc<GenerateJob>, seed: Option<u64>) -> Self {
        Self { job, seed, idle: Mutex::default() }
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Generator<'static>>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn edited(&self, py: Python, level: &Level, edit: LevelEdit) -> PyResult<Level> {
        interruptible(py, |keep_going| {
            let mut generator = self.job.generator();
            generator.edit(&LevelEdit::Load(self.job.level_file(&level.0)), |_| keep_going())?;
            generator.edit(&edit, |_| keep_going()).map(Level)
        })
    }
}

#[pymethods]
impl Job {
    #[new]
    fn new(py: Python, request: Request) -> PyResult<Self> {
        interruptible(py, |_| {
            let recipe = request.recipe()?;
            Ok(Self::of(GenerateJob::new(&recipe)?.into(), recipe.seed()))
        })
    }

    fn names(&self) -> Vec<&str> {
        let palette = self.job.rules().palette();
        (0..palette.count() as u32).map(|tile| palette.name(tile)).collect()
    }

    /// The slowest axis first.
    fn shape(&self) -> Vec<usize> {
        self.job.geometry().extent().into_iter().rev().collect()
    }

    fn warnings(&self) -> Vec<String> {
        self.job.rules().warnings().to_vec()
    }

    fn files(&self) -> Vec<PathBuf> {
        self.job.files().to_vec()
    }

    fn generate(&self, py: Python, seed: u64) -> PyResult<Level> {
        interruptible(py, |keep_going| {
            let idle = self.idle().pop();
            let mut generator = idle.unwrap_or_else(|| self.job.shared_generator());
            let made = generator.generate_in_time_while(seed, |_| keep_going());
            self.idle().push(generator);
            made.map(Level)
        })
    }

    fn restore(
        &self,
        seed: u64,
        tiles: &[u8],
        items: Vec<Item>,
        at: Option<[i64; 2]>,
        warnings: Vec<String>,
    ) -> PyResult<Level> {
        let tiles = tiles.as_chunks().0.iter().map(|&bytes| u32::from_le_bytes(bytes)).collect();
        let made = self.job.restore(
            seed,
            tiles,
            items.into_iter().map(|(x, y, item)| (Pos::new(x, y), item)).collect(),
        );
        let mut made = made.ok_or_else(|| {
            raised(InputError::new("the level", "it is not of this job's size and tiles"))
        })?;
        made.at = at;
        made.warnings = warnings;
        Ok(Level(made))
    }

    fn reroll(&self, py: Python, level: &Level, area: [usize; 4], seed: u64) -> PyResult<Level> {
        let [x, y, width, height] = area;
        self.edited(py, level, LevelEdit::Reroll(Pos::new(x, y), Size::new(width, height), seed))
    }

    fn paint(
        &self,
        py: Python,
        level: &Level,
        tile: String,
        places: Vec<[usize; 2]>,
    ) -> PyResult<Level> {
        self.edited(
            py,
            level,
            LevelEdit::Paint(tile, places.into_iter().map(|[x, y]| Pos::new(x, y)).collect()),
        )
    }

    fn score(&self, py: Python, level: &Level, measures: Vec<String>) -> PyResult<Readings> {
        interruptible(py, |_| readings(self.job.gauge()?, self.job.rules(), &level.0, &measures))
    }

    /// As JSON.
    fn scene(&self, level: &Level) -> String {
        self.job.scene(&level.0).to_json()
    }

    fn text(&self, level: &Level) -> String {
        self.job.to_text(&level.0)
    }

    fn save(&self, py: Python, level: &Level, path: PathBuf) -> PyResult<()> {
        interruptible(py, |_| self.job.save(&level.0, &path))
    }

    fn encode(
        &self,
        py: Python,
        level: &Level,
        path: PathBuf,
    ) -> PyResult<Vec<(PathBuf, Vec<u8>)>> {
        interruptible(py, |_| Ok(self.job.encode(&level.0, &path)?))
    }

    fn world(&self, py: Python, seed: u64) -> PyResult<World> {
        interruptible(py, |_| self.job.shared_world(seed).map(|world| World(world.into())))
    }
}

#[pyclass(frozen)]
pub(crate) struct Level(pub(crate) Generated);

#[pymethods]
impl Level {
    #[getter]
    fn seed(&self) -> u64 {
        self.0.seed
    }

    #[getter]
    fn at(&self) -> Option<[i64; 2]> {
        self.0.at
    }

    #[getter]
    fn warnings(&self) -> Vec<String> {
        self.0.warnings.clone()
    }

    /// Four bytes each, the lowest first.
    fn tiles<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let tiles = self.0.level.cells();
        PyBytes::new_with(py, 4 * tiles.len(), |bytes| {
            bytes
                .as_chunks_mut()
                .0
                .iter_mut()
                .zip(tiles)
                .for_each(|(bytes, tile)| *bytes = tile.to_le_bytes());
            Ok(())
        })
    }

    fn items(&self) -> Vec<Item> {
        self.0.items.iter().map(|&(pos, item)| (pos.x, pos.y, item)).collect()
    }
}

#[pyclass(frozen)]
pub(crate) struct World(Mutex<wavesmith::World<'static>>);

#[pymethods]
impl World {
    fn window(&self, py: Python, at: [i64; 2]) -> PyResult<Level> {
        interruptible(py, |keep_going| {
            let mut world = self.0.lock().unwrap_or_else(PoisonError::into_inner);
            while !world.prepare(at) {
                if !keep_going() {
                    return Err(Error::GaveUp("when it was told to stop".to_owned()));
                }
            }
            Ok(Level(world.window(at)?))
        })
    }
}

/// The measures of the level at `path`, which has the tiles of `request`.
#[pyfunction]
pub(crate) fn score_file(
    py: Python,
    request: Request,
    path: PathBuf,
    measures: Vec<String>,
) -> PyResult<Readings> {
    interruptible(py, |_| {
        let recipe = request.recipe()?;
        let rules = Rules::new(&recipe)?;
        let (gauge, made) = Gauge::read(&recipe, &rules, &path)?;
        readings(gauge, &rules, &made, &measures)
    })
}

fn readings(
    mut gauge: Gauge,
    rules: &Rules,
    made: &Generated,
    measures: &[String],
) -> Result<Readings, Error> {
    for name in measures {
        gauge.add(name, rules).map_err(|cause| InputError::new("the measures", cause))?;
    }
    let values = gauge.readings(made);
    Ok(gauge.names().map(str::to_owned).zip(values).collect())
}
