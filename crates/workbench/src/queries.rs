//! The requests that leave the document as it is. They run beside the actions, and name their level by its id.

use std::{collections::VecDeque, sync::Arc};

use serde::Deserialize;
use serde_json::{Map, Value as Json, json};
use wavesmith_grid::Pos;
use wavesmith_jobs::{Route, Template};

use crate::{
    locked,
    notice::Notice,
    views,
    work::{Live, Work},
    worker::Workbench,
    world,
};

const FRAMES: u64 = 90;
const MAX_SHELVED: usize = 48;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Query {
    Templates,
    /// The level of another seed, by the same rules.
    Preview(u64, u32),
    Survey(u64),
    /// The measures with these names.
    Measures(u64, Vec<String>),
    Collapse(u64),
    /// Its column and row, counted in chunks.
    Chunk(u64, [i32; 2]),
}

/// The levels that the page has lately been told of.
#[derive(Default)]
pub(crate) struct Shelf(VecDeque<Arc<Work>>);

impl Shelf {
    pub(crate) fn put(&mut self, work: &Arc<Work>) {
        self.0.retain(|old| old.id != work.id);
        self.0.push_front(work.clone());
        self.0.truncate(MAX_SHELVED);
    }

    /// Drops the levels whose kits are not wanted, since each keeps its kit in memory.
    pub(crate) fn retain_kits(&mut self, ids: &[u64]) {
        self.0.retain(|work| ids.contains(&work.kit.id));
    }
}

impl Workbench {
    pub(crate) fn ask(&self, query: Query) -> Result<Json, Notice> {
        match query {
            Query::Templates => Ok(Template::ALL
                .iter()
                .map(|template| json!({ "name": template.name, "about": template.about }))
                .collect()),
            Query::Preview(id, seed) => self.preview(&*self.shelved(id)?, seed.into()),
            Query::Survey(id) => survey(&*self.shelved(id)?),
            Query::Measures(id, names) => measures(&*self.shelved(id)?, &names),
            Query::Collapse(id) => Ok(collapse(&*self.shelved(id)?)),
            Query::Chunk(id, place) => {
                let work = self.shelved(id)?;
                world::chunk(&work, place).map_err(|fault| views::for_page(&fault, &work.kit))
            }
        }
    }

    pub(crate) fn shelved(&self, id: u64) -> Result<Arc<Work>, Notice> {
        Ok(locked(&self.shelf)
            .0
            .iter()
            .find(|work| work.id == id)
            .ok_or("That level is no longer kept.")?
            .clone())
    }

    /// It is null if anything happens meanwhile, since that needs the processor more.
    fn preview(&self, work: &Work, seed: u64) -> Result<Json, Notice> {
        let version = self.news.borrow().version;
        let is_wanted = || !self.has_requests() && self.news.borrow().version == version;
        let made = Live::of_seed(&work.kit, seed, &mut |_| is_wanted());
        if !is_wanted() {
            return Ok(Json::Null);
        }
        let work = made?.work;
        locked(&self.shelf).put(&work);
        Ok(work.id.into())
    }
}

fn survey(Work { kit, level, .. }: &Work) -> Result<Json, Notice> {
    let pair = |pos: Pos| [pos.x, pos.y];
    kit.with_gauge(|gauge| {
        let mut survey = match kit.job.route(level, gauge) {
            Some(Route::Walks(walks)) => {
                json!({ "walks": Vec::from_iter(walks.into_iter().map(|walk| Vec::from_iter(walk.into_iter().map(pair)))) })
            }
            Some(Route::Footings(footings)) => json!({ "footings": Vec::from_iter(footings.into_iter().map(pair)) }),
            Some(Route::Ticks(ticks)) => json!({ "ticks": ticks }),
            None => json!({}),
        };
        if let Some(plan) = gauge.floorplan(level).filter(|_| !kit.is_side_view()) {
            let route = plan.longest_path();
            let steps = route.first().map(|&start| plan.steps_from(start)).unwrap_or_default();
            survey["plan"] = json!({ "route": route, "steps": steps, "deadEnds": plan.dead_ends(), "regions": plan.regions(), "loops": plan.loops() });
        }
        survey
    })
}

/// Those that cannot be taken are left out.
fn measures(Work { kit, level, .. }: &Work, names: &[String]) -> Result<Json, Notice> {
    let mut gauge = wavesmith_jobs::Gauge::new(&kit.recipe, kit.job.rules(), kit.job.geometry())?;
    let places: Vec<_> = names
        .iter()
        .filter_map(|name| Some((name, gauge.add(name, kit.job.rules()).ok()?)))
        .collect();
    let readings = gauge.readings(level);
    Ok(Map::from_iter(
        places.into_iter().map(|(name, place)| (name.clone(), readings[place].into())),
    )
    .into())
}

/// For each frame of the seed's first solve: the sites that change, each with its tile, or with -1 once it is reopened.
fn collapse(Work { kit, level, .. }: &Work) -> Json {
    let (mut solver, layer) = (kit.job.solver().clone(), kit.job.layer());
    let area = level.level.size().area();
    let choices = level.stats.observations.max(area as u64 / 4).div_ceil(FRAMES);
    solver.start(level.seed);
    let mut shown = vec![-1; area];
    let mut frames = Vec::new();
    let mut is_running = true;
    while is_running && frames.len() < 4 * FRAMES as usize {
        is_running = matches!(solver.step(choices), Ok(None));
        let change = |(site, old): (usize, &mut i64)| {
            let mut tiles =
                solver.candidates(layer.cell(site)).map(|state| layer.tile(site, state));
            let new =
                tiles.next().filter(|&first| tiles.all(|tile| tile == first)).map_or(-1, i64::from);
            (std::mem::replace(old, new) != new).then_some((site, new))
        };
        frames.push(shown.iter_mut().enumerate().filter_map(change).collect::<Vec<_>>());
    }
    json!(frames)
}
