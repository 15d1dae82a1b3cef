//! The native half of the npm package. The other half, in `package`, turns what this gives into plain objects.

use std::sync::Arc;

use js_sys::{Array, Uint8Array};
use wasm_bindgen::prelude::*;
use wavesmith::{
    Error, Files, GenerateJob, Generated, Generator, InputError, Recipe, prelude::Pos,
};

/// An `Error` whose `name` tells the kind of failure.
fn thrown(error: impl Into<Error>) -> js_sys::Error {
    let error = error.into();
    let thrown = js_sys::Error::new(&error.to_string());
    thrown.set_name(match error {
        Error::Input(_) => "InputError",
        Error::Unsatisfiable(_) => "Unsatisfiable",
        Error::GaveUp(_) => "GaveUp",
        _ => "Error",
    });
    thrown
}

/// Rules and settings.
#[wasm_bindgen]
pub struct Job {
    job: Arc<GenerateJob>,
    generator: Generator<'static>,
}

#[wasm_bindgen]
impl Job {
    /// Learns from the first of the files with these `paths` and `contents`. `settings` are JSON.
    #[wasm_bindgen(constructor)]
    pub fn new(
        paths: Vec<String>,
        contents: Vec<Uint8Array>,
        settings: &str,
    ) -> Result<Self, js_sys::Error> {
        let files = Files::in_memory(paths.iter().zip(contents.iter().map(Uint8Array::to_vec)));
        let input: Vec<_> = paths.first().map(Into::into).into_iter().collect();
        let job = Recipe::with_settings(&files, &input, settings)
            .and_then(|recipe| GenerateJob::new(&recipe));
        let job = Arc::new(job.map_err(thrown)?);
        Ok(Self { generator: job.shared_generator(), job })
    }

    /// Those of its tiles and items, by number.
    pub fn names(&self) -> Vec<String> {
        let palette = self.job.rules().palette();
        (0..palette.count() as u32).map(|tile| palette.name(tile).to_owned()).collect()
    }

    /// The width, the height and the depth of its levels.
    pub fn size(&self) -> Vec<usize> {
        let geometry = self.job.geometry();
        vec![geometry.size().width, geometry.size().height, geometry.depth()]
    }

    /// What looks like a mistake in its files.
    pub fn warnings(&self) -> Vec<String> {
        self.job.rules().warnings().to_vec()
    }

    /// The level for `seed`.
    pub fn generate(&mut self, seed: u64) -> Result<Level, js_sys::Error> {
        self.generator.generate(seed).map(Level).map_err(thrown)
    }

    /// The endless world of `seed`.
    pub fn world(&self, seed: u64) -> Result<World, js_sys::Error> {
        self.job.shared_world(seed).map(World).map_err(thrown)
    }

    /// The layers and the objects of the level of these parts, as JSON.
    pub fn scene(
        &self,
        seed: u64,
        tiles: Vec<u32>,
        items: &[u32],
        at: &[i64],
    ) -> Result<String, js_sys::Error> {
        Ok(self.job.scene(&self.restore(seed, tiles, items, at)?).to_json())
    }

    /// The path and the bytes of each file that the level of these parts would be written as.
    #[wasm_bindgen(unchecked_return_type = "[string, Uint8Array][]")]
    pub fn encode(
        &self,
        seed: u64,
        tiles: Vec<u32>,
        items: &[u32],
        at: &[i64],
        path: &str,
    ) -> Result<Array, js_sys::Error> {
        let made = self.restore(seed, tiles, items, at)?;
        let files = self.job.encode(&made, path.as_ref()).map_err(thrown)?;
        Ok(files
            .iter()
            .map(|(path, bytes)| Array::of2(&path.to_str().into(), &Uint8Array::from(&bytes[..])))
            .collect())
    }
}

impl Job {
    fn restore(
        &self,
        seed: u64,
        tiles: Vec<u32>,
        items: &[u32],
        at: &[i64],
    ) -> Result<Generated, js_sys::Error> {
        let items = items
            .as_chunks()
            .0
            .iter()
            .map(|&[item, x, row]| (Pos::new(x as usize, row as usize), item));
        let made = self.job.restore(seed, tiles, items.collect());
        let mut made = made.ok_or_else(|| {
            thrown(InputError::new("the level", "it is not of this job's size and tiles"))
        })?;
        made.at = at.try_into().ok();
        Ok(made)
    }
}

/// A finished level.
#[wasm_bindgen]
pub struct Level(Generated);

#[wasm_bindgen]
impl Level {
    /// Each cell's, in rows.
    pub fn tiles(&self) -> Vec<u32> {
        self.0.level.cells().to_vec()
    }

    /// The number, the column and the row of each, one after another.
    pub fn items(&self) -> Vec<u32> {
        self.0.items.iter().flat_map(|&(pos, item)| [item, pos.x as u32, pos.y as u32]).collect()
    }

    /// Its top left if it is a window, and else nothing.
    pub fn at(&self) -> Vec<i64> {
        self.0.at.into_iter().flatten().collect()
    }

    /// What makes it less than was hoped for.
    pub fn warnings(&self) -> Vec<String> {
        self.0.warnings.clone()
    }
}

/// The endless world of one seed.
#[wasm_bindgen]
pub struct World(wavesmith::World<'static>);

#[wasm_bindgen]
impl World {
    /// Does a part of the work for the window whose top left is there, and returns whether it is all done.
    pub fn prepare(&mut self, x: i64, y: i64) -> bool {
        self.0.prepare([x, y])
    }

    /// That window.
    pub fn window(&mut self, x: i64, y: i64) -> Result<Level, js_sys::Error> {
        self.0.window([x, y]).map(Level).map_err(thrown)
    }
}
