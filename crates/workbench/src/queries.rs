//! The requests that leave the draft as it is.

use std::sync::atomic::Ordering;

use serde::Deserialize;
use serde_json::{Map, Value, json};
use wavesmith_jobs::{Error, GenerateJob, Recipe, World};

use crate::{
    desk::{Desk, Workbench},
    draft::Draft,
    locked,
    replay::Kit,
    views,
};

const FRAMES: u64 = 90;
const CHUNK: usize = 32;
/// A level that is no higher may be a side view, whose world has its height.
const HIGHEST_CHUNK: usize = 64;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Query {
    /// Whether the input has been saved again.
    Changed,
    Templates,
    Preview(u32),
    Survey,
    Collapse,
    /// Its column and row, counted in chunks.
    Chunk([i32; 2]),
    Evolve {
        fitness: Map<String, Value>,
        gallery: bool,
    },
    Evolution,
    Stop,
    Export {
        name: String,
        overwrite: bool,
    },
}

/// The world of one kit and seed.
pub(crate) struct Endless {
    of: (u64, u64),
    world: World<'static>,
    height: usize,
    /// What had to be left out.
    remark: Option<String>,
}

impl Workbench {
    pub(crate) fn ask(&self, query: Query) -> Result<Value, String> {
        match query {
            Query::Changed => Ok(locked(&self.desk).as_mut().is_some_and(Desk::reload).into()),
            Query::Templates => Ok(views::start()),
            Query::Preview(seed) => self.preview(seed.into()),
            Query::Survey => self.survey(),
            Query::Collapse => self.collapse(),
            Query::Chunk(place) => self.chunk(place),
            Query::Evolve { fitness, gallery } => {
                self.evolve(&fitness, gallery).map(|()| Value::Null)
            }
            Query::Evolution => {
                Ok(locked(&self.evolution).as_ref().map(|evolution| evolution.report()).into())
            }
            Query::Stop => Ok(locked(&self.evolution)
                .as_ref()
                .map(|evolution| evolution.stop())
                .is_some()
                .into()),
            Query::Export { name, overwrite } => self.export(&name, overwrite),
        }
    }

    /// It is null if an action came meanwhile, since that needs the processor more.
    fn preview(&self, seed: u64) -> Result<Value, String> {
        let kit = self.shown()?.kit.clone();
        let ticket = self.latest.load(Ordering::Relaxed);
        let is_wanted = || self.latest.load(Ordering::Relaxed) == ticket;
        let made = kit.job.generator().generate_in_time_while(seed, |_| is_wanted());
        if !is_wanted() {
            return Ok(Value::Null);
        }
        Ok(locked(&self.shelf).put(&kit.job, &made.map_err(|error| kit.source.shortened(&error))?))
    }

    fn survey(&self) -> Result<Value, String> {
        let made = self.shown()?;
        let mut gauge = made.kit.job.gauge().map_err(|error| made.kit.source.shortened(&error))?;
        let Some(plan) = gauge.floorplan(&made.level) else { return Ok(Value::Null) };
        let route = plan.longest_path();
        let steps = route.first().map(|&start| plan.steps_from(start)).unwrap_or_default();
        Ok(
            json!({ "route": route, "steps": steps, "deadEnds": plan.dead_ends(), "regions": plan.regions(), "loops": plan.loops() }),
        )
    }

    /// For each frame of the seed's first solve: the sites that change, each with its tile, or with -1 once it is reopened.
    fn collapse(&self) -> Result<Value, String> {
        let made = self.shown()?;
        let mut solver = made.kit.job.solver().clone();
        let layer = made.kit.job.layer();
        let choices = made
            .level
            .stats
            .observations
            .max(made.locked.size().area() as u64 / 4)
            .div_ceil(FRAMES);
        solver.start(made.level.seed);
        let mut shown = vec![-1; made.locked.size().area()];
        let mut frames = Vec::new();
        let mut is_running = true;
        while is_running && frames.len() < 4 * FRAMES as usize {
            is_running = matches!(solver.step(choices), Ok(None));
            let change = |(site, old): (usize, &mut i64)| {
                let mut tiles =
                    solver.candidates(layer.cell(site)).map(|state| layer.tile(site, state));
                let new = tiles
                    .next()
                    .filter(|&first| tiles.all(|tile| tile == first))
                    .map_or(-1, i64::from);
                (std::mem::replace(old, new) != new).then_some((site, new))
            };
            frames.push(shown.iter_mut().enumerate().filter_map(change).collect::<Vec<_>>());
        }
        Ok(json!(frames))
    }

    fn chunk(&self, [column, row]: [i32; 2]) -> Result<Value, String> {
        let made = self.shown()?;
        let of = (made.kit.number, made.level.seed);
        let mut endless = locked(&self.endless);
        let kept = endless.take().filter(|endless| endless.of == of);
        let kept = kept
            .map_or_else(|| Endless::new(&made.kit, made.level.seed), Ok)
            .map_err(|error| made.kit.source.shortened(&error))?;
        let Endless { world, height, remark, .. } = endless.insert(kept);
        // A side view has nothing above or below.
        let window =
            world.window([i64::from(column) * CHUNK as i64, i64::from(row) * *height as i64]).ok();
        Ok(
            json!({ "size": [CHUNK, height], "remark": remark, "level": window.map(|window| views::level(0, &window)) }),
        )
    }
}

impl Endless {
    fn new(kit: &Kit, seed: u64) -> Result<Self, Error> {
        let height = Some(kit.job.geometry().size().height)
            .filter(|&height| height <= HIGHEST_CHUNK)
            .unwrap_or(CHUNK);
        let world = |draft: &Draft| {
            let mut document = draft.document(&kit.source);
            document.set("level.at", "[0, 0]", "the world");
            document.set("level.size", &format!("[{CHUNK}, {height}]"), "the world");
            std::sync::Arc::new(GenerateJob::new(&Recipe::from_document(document)?)?)
                .shared_world(seed)
        };
        let mut draft = Draft { text: kit.text.clone(), seed, edits: Vec::new() };
        let of = (kit.number, seed);
        world(&draft).map(|world| Self { of, world, height, remark: None }).or_else(|_| {
            for path in [
                &["constraint"][..],
                &["pin"],
                &["rules", "edges"],
                &["level", "mask"],
                &["level", "wrap"],
            ] {
                _ = draft
                    .set(&path.iter().map(|&key| key.into()).collect::<Vec<Value>>(), &Value::Null);
            }
            let remark =
                "A world has no edge and no whole, so the recipe's constraints are left out here.";
            Ok(Self { of, world: world(&draft)?, height, remark: Some(remark.to_owned()) })
        })
    }
}
