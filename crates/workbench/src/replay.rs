//! Works out a draft's level, from as much of an earlier one as they share.

use std::sync::Arc;

use wavesmith_grid::{Grid, Pos};
use wavesmith_jobs::{Error, GenerateJob, Generated, Generator, InputError, LevelEdit, Recipe};

use crate::{draft::Draft, source::Source};

/// A larger level takes too long to send and to draw after each stroke.
const MAX_CELLS: usize = 512 * 512;
/// Each holds a solver.
const MAX_CHECKPOINTS: usize = 8;

/// The rules of one text of a recipe.
#[derive(Clone)]
pub(crate) struct Kit {
    /// It tells the page whether it has these tiles already.
    pub(crate) number: u64,
    pub(crate) job: Arc<GenerateJob>,
    pub(crate) is_greyblock: bool,
    pub(crate) source: Arc<Source>,
    pub(crate) text: String,
}

#[derive(Clone)]
struct Checkpoint {
    seed: u64,
    edits: Vec<Arc<LevelEdit>>,
    generator: Generator<'static>,
    warnings: Vec<String>,
}

pub(crate) struct Made {
    pub(crate) kit: Kit,
    pub(crate) level: Generated,
    pub(crate) locked: Grid<bool>,
}

pub(crate) enum Setback {
    /// A newer request has come.
    Superseded,
    /// Why there is no level, and where that showed.
    Clash(Error, Option<Pos>),
    /// The draft's edit at this place cannot be made.
    Edit(usize, Error),
}

#[derive(Default)]
pub(crate) struct Replay {
    pub(crate) kit: Option<Kit>,
    /// The latest last.
    checkpoints: Vec<Checkpoint>,
}

impl Replay {
    pub(crate) fn make(
        &mut self,
        source: &Arc<Source>,
        draft: &Draft,
        is_wanted: impl Fn() -> bool,
    ) -> Result<Made, Setback> {
        let kit =
            self.kit_for(source, draft).map_err(|error| Setback::Clash(error.into(), None))?;
        let usable = self
            .checkpoints
            .iter()
            .filter(|point| point.seed == draft.seed && draft.edits.starts_with(&point.edits));
        let mut point = match usable.max_by_key(|point| point.edits.len()) {
            Some(point) => point.clone(),
            None => self.begin(&kit, draft, &is_wanted)?,
        };
        let mut level = point.generator.current(draft.seed);
        let done = point.edits.len();
        for (place, edit) in draft.edits.iter().enumerate().skip(done) {
            let edited = point.generator.edit(edit, |_| is_wanted());
            level = Some(edited.map_err(|error| {
                if is_wanted() { Setback::Edit(place, error) } else { Setback::Superseded }
            })?);
        }
        let mut level = level.expect("it has been made, or loaded");
        level.warnings.splice(0..0, point.warnings.iter().cloned());
        let made = Made { kit, level, locked: point.generator.locked() };
        if done < draft.edits.len() {
            self.keep(Checkpoint { edits: draft.edits.clone(), ..point });
        }
        Ok(made)
    }

    fn kit_for(&mut self, source: &Arc<Source>, draft: &Draft) -> Result<Kit, InputError> {
        if let Some(kit) = self
            .kit
            .as_ref()
            .filter(|kit| kit.text == draft.text && Arc::ptr_eq(&kit.source, source))
        {
            return Ok(kit.clone());
        }
        let recipe = Recipe::from_document(draft.document(source))?;
        if recipe
            .size()
            .is_some_and(|(size, depth)| size.area().saturating_mul(depth.unwrap_or(1)) > MAX_CELLS)
        {
            return Err(InputError::new(
                &source.recipe,
                format!(
                    "the workbench shows at most {MAX_CELLS} cells; `wavesmith generate` makes larger levels"
                ),
            ));
        }
        let number = self.kit.as_ref().map_or(1, |kit| kit.number + 1);
        let kit = Kit {
            number,
            job: GenerateJob::new(&recipe)?.into(),
            is_greyblock: recipe.has_kit()?,
            source: source.clone(),
            text: draft.text.clone(),
        };
        self.checkpoints.clear();
        Ok(self.kit.insert(kit).clone())
    }

    fn begin(
        &mut self,
        kit: &Kit,
        draft: &Draft,
        is_wanted: &impl Fn() -> bool,
    ) -> Result<Checkpoint, Setback> {
        let mut point = Checkpoint {
            seed: draft.seed,
            edits: Vec::new(),
            generator: kit.job.shared_generator(),
            warnings: Vec::new(),
        };
        if draft.edits.first().is_some_and(|edit| matches!(**edit, LevelEdit::Load(_))) {
            return Ok(point);
        }
        let made = point.generator.generate_in_time_while(draft.seed, |_| is_wanted());
        // A search that is stopped still gives a level, but not that of the recipe.
        if !is_wanted() {
            return Err(Setback::Superseded);
        }
        let made = made.map_err(|error| Setback::Clash(error, point.generator.stuck_at()))?;
        if made.at.is_none() {
            // A level that was made in blocks gets its solver now, and not during the first stroke.
            point.generator.level();
        }
        point.warnings = made.warnings;
        self.keep(point.clone());
        Ok(point)
    }

    fn keep(&mut self, point: Checkpoint) {
        if self.checkpoints.len() == MAX_CHECKPOINTS {
            // The level before any edit is the dearest to make again.
            let is_base = |old: &Checkpoint| old.seed == point.seed && old.edits.is_empty();
            self.checkpoints.remove(usize::from(is_base(&self.checkpoints[0])));
        }
        self.checkpoints.push(point);
    }
}
