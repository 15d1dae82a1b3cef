//! The rules that a draft gives.

use std::{
    collections::VecDeque,
    sync::{Arc, Mutex, OnceLock},
};

use serde_json::Value as Json;
use wavesmith_draw::Picture;
use wavesmith_jobs::{EvolveJob, Gauge, GenerateJob, Generated, Recipe};
use wavesmith_recipes::rules::Medium;

use crate::{draft::Draft, locked, new_id, notice::Notice, project::Project, world::Endless};

/// A larger level takes too long to send and to draw after each stroke.
const MAX_CELLS: usize = 512 * 512;
const MAX_CACHED: usize = 4;
/// These keys of a recipe leave its rules the same.
const NO_RULES: [&str; 5] = ["seed", "fitness", "output", "count", "threads"];

pub(crate) struct Kit {
    pub(crate) id: u64,
    pub(crate) job: Arc<GenerateJob>,
    pub(crate) recipe: Recipe,
    /// What it was made from.
    pub(crate) draft: Draft,
    pub(crate) project: Arc<Project>,
    /// By tile. There are none if nothing says what can be walked on.
    pub(crate) is_walkable: Option<Vec<bool>>,
    pub(crate) world: Mutex<Option<Endless>>,
    rule_keys: Json,
    gauge: OnceLock<Result<Mutex<Gauge>, Notice>>,
    dresser: OnceLock<Option<EvolveJob>>,
}

impl Kit {
    fn new(project: &Arc<Project>, draft: &Draft) -> Result<Self, Notice> {
        let recipe = draft.recipe(project)?;
        if recipe
            .size()
            .is_some_and(|(size, depth)| size.area().saturating_mul(depth.unwrap_or(1)) > MAX_CELLS)
        {
            let cause = format!(
                "the page shows at most {MAX_CELLS} cells. Larger levels are made on the command line"
            );
            return Err(recipe.error(&recipe.keys.level.size, cause).into());
        }
        let job = GenerateJob::new(&recipe)?;
        let is_walkable = job.rules().walkable(&recipe)?.map(|tiles| {
            let mut all = vec![false; job.rules().palette().count()];
            tiles.into_iter().for_each(|tile| all[tile as usize] = true);
            all
        });
        Ok(Self {
            id: new_id(),
            job: job.into(),
            recipe,
            draft: draft.clone(),
            project: project.clone(),
            is_walkable,
            world: Mutex::default(),
            rule_keys: rule_keys(draft),
            gauge: OnceLock::new(),
            dresser: OnceLock::new(),
        })
    }

    /// Whether `draft` would give the same rules.
    pub(crate) fn is_for(&self, project: &Project, draft: &Draft) -> bool {
        self.project.revision == project.revision
            && self.draft.sketch == draft.sketch
            && self.rule_keys == rule_keys(draft)
    }

    pub(crate) fn is_greyblock(&self) -> bool {
        matches!(self.job.rules().medium, Medium::Kit(_))
    }

    pub(crate) fn is_side_view(&self) -> bool {
        self.job.game().is_some() || self.job.rules().side_view().is_some()
    }

    /// A window of a world is its seed's own, and takes no edits.
    pub(crate) fn is_editable(&self) -> bool {
        self.recipe.at().is_none()
    }

    pub(crate) fn with_gauge<T>(&self, read: impl FnOnce(&mut Gauge) -> T) -> Result<T, Notice> {
        let gauge = self.gauge.get_or_init(|| Ok(self.job.gauge()?.into()));
        Ok(read(&mut locked(gauge.as_ref().map_err(Notice::clone)?)))
    }

    /// A greyblock level is in its art, if it has any.
    pub(crate) fn dressed(&self, level: &Generated) -> Option<Picture> {
        let has_art = self.is_greyblock() && self.recipe.keys.art.is_given();
        let dresser =
            self.dresser.get_or_init(|| has_art.then(|| EvolveJob::new(&self.recipe).ok())?);
        Some(dresser.as_ref()?.dress(&level.level, level.seed).ok()??.picture)
    }
}

fn rule_keys(draft: &Draft) -> Json {
    let mut keys = draft.keys();
    // A Voronoi map is itself made from the seed.
    let has_voronoi = !keys["rules"]["voronoi"].is_null();
    if let Some(keys) = keys.as_object_mut() {
        let is_empty = |value: &Json| value.as_object().is_some_and(|table| table.is_empty());
        keys.retain(|key, value| {
            key == "seed" && has_voronoi || !NO_RULES.contains(&key.as_str()) && !is_empty(value)
        });
    }
    keys
}

/// The latest first.
#[derive(Default)]
pub(crate) struct Kits(VecDeque<Arc<Kit>>);

impl Kits {
    pub(crate) fn get(
        &mut self,
        project: &Arc<Project>,
        draft: &Draft,
    ) -> Result<Arc<Kit>, Notice> {
        let known = self.0.iter().position(|kit| kit.is_for(project, draft));
        let kit = match known.and_then(|place| self.0.remove(place)) {
            Some(kit) => kit,
            None => Kit::new(project, draft)?.into(),
        };
        self.0.push_front(kit.clone());
        self.0.truncate(MAX_CACHED);
        Ok(kit)
    }

    pub(crate) fn latest(&self, project: &Project) -> Option<&Arc<Kit>> {
        self.0.iter().find(|kit| kit.project.id == project.id)
    }
}

/// The size of a `job`'s levels, as `level.size` is written.
pub(crate) fn size_key(job: &GenerateJob) -> String {
    Vec::from_iter(job.geometry().extent().iter().map(usize::to_string)).join("x")
}
