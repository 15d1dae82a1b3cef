//! The `playable` requirement: where the agent gets stuck, that stretch is solved again.

use std::{ops::Range, path::PathBuf, time::Instant};

use toml::Spanned;
use wavesmith_formats::{InputError, Samples, read_legend};
use wavesmith_grid::{Grid, Size};
use wavesmith_metrics::platformer::{Game, Verdict, longest_flat};
use wavesmith_solver::{
    Layer, State, Tile,
    constraint::{Count, Restrict, Selection},
};

use super::GenerateJob;
use crate::{
    Error, Recipe, Rules,
    constraints::Labelled,
    recipe::constraint_keys::{ConstraintKeys, Kind},
    rules::Ground,
};

const DEFAULT_FLAT: usize = 16;
/// The start is in this first part of the level, and the goal in the last.
const END_PARTS: usize = 16;
/// The columns that are solved again before a fault and after it, at the first try.
const STRETCH: (usize, usize) = (2, 8);
/// After this many tries at one fault, a level that is no better is taken, to get out of a rut.
const PATIENCE: usize = 48;
const CONTRADICTIONS_A_TRY: u64 = 30;

#[derive(Clone, Debug)]
pub(crate) struct Playable {
    pub(super) game: Game,
    /// The most columns in a row that may be the same.
    flat: usize,
    kind: Spanned<Kind>,
    legend: Option<PathBuf>,
}

impl Playable {
    pub(crate) fn read(recipe: &Recipe) -> Result<Option<Self>, InputError> {
        let mut all =
            recipe.keys.constraint.iter().filter(|keys| *keys.kind.get_ref() == Kind::Playable);
        let (Some(ConstraintKeys { kind, from, flat, .. }), second) = (all.next(), all.next())
        else {
            return Ok(None);
        };
        if let Some(second) = second {
            return Err(recipe.error(Some(&second.kind), "a recipe has one `playable` at most"));
        }
        let legend = from.as_ref().map(|name| recipe.document.existing_file(name)).transpose()?;
        Ok(Some(Self {
            game: legend.as_deref().map(read_legend).transpose()?.unwrap_or_default(),
            flat: flat.map_or(DEFAULT_FLAT, |flat| flat.get().into()),
            kind: kind.clone(),
            legend,
        }))
    }

    /// Levels need a start and a goal, and can only have what the samples have.
    pub(crate) fn mark_ends(&self, samples: &mut Samples) {
        for level in &mut samples.levels {
            let Ok(text) = samples.palette.characters(level) else { continue };
            for (pos, glyph) in self.game.missing_ends(&text) {
                level[pos] = samples.palette.intern(&glyph.to_string());
            }
        }
    }

    /// Asks for one start and one goal, once sure that the agent can play these levels.
    pub(super) fn constrain(
        &self,
        mut setup: Labelled,
        recipe: &Recipe,
        rules: &Rules,
        layer: &Layer,
    ) -> Result<Labelled, InputError> {
        let refusal = |cause: String| recipe.error(Some(&self.kind), cause);
        let label =
            refusal("playable, with one start on the left and one goal on the right".to_owned());
        let size = layer.as_grid().map(|(size, _)| size);
        let size = size.filter(|size| {
            matches!(rules.ground, Ground::Squares) && size.area() <= Game::MAX_CELLS
        });
        let size = size.ok_or_else(|| {
            refusal(format!("this needs a square grid of at most {} cells", Game::MAX_CELLS))
        })?;
        let all = Grid::from_fn(Size::new(rules.first_item() as usize, 1), |pos| pos.x as Tile);
        let glyphs = rules
            .palette()
            .characters(&all)
            .map_err(|_| refusal("this needs tiles that are each one character".to_owned()))?;
        let end = (size.width / END_PARTS).max(4);
        for (glyph, columns) in [
            (self.game.start, 0..end),
            (self.game.goal, size.width.saturating_sub(end)..size.width),
        ] {
            let tile = glyphs.cells().iter().position(|&other| other == glyph);
            let tile = tile.ok_or_else(|| {
                refusal(format!("no tile is `{glyph}`, and there is no floor to put one on"))
            })?;
            let mark = Selection::new(layer, [tile as Tile]);
            setup = setup
                .with(&label, Restrict::bound(&mark, |site| columns.contains(&size.pos(site).x)));
            setup = setup.with(&label, Count::new(&mark, 1..=1));
        }
        setup.files.extend(self.legend.clone());
        Ok(setup)
    }

    /// The column where the agent is stuck, or else one in the longest stretch that is too flat.
    fn fault(&self, level: &Grid<char>) -> Option<Fault> {
        let attempt = self.game.play_quickly(level);
        if attempt.verdict != Verdict::Won {
            return Some(Fault::Stuck(attempt.route.last().map_or(0, |&[x, _]| x as usize)));
        }
        let flat = longest_flat(level);
        (flat.len() > self.flat)
            .then(|| Fault::Flat(flat.start + (flat.len() / 2).saturating_sub(STRETCH.1 / 2)))
    }
}

/// In the order in which they are mended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Fault {
    Stuck(usize),
    Flat(usize),
}

impl GenerateJob {
    /// Solves stretches of `solution` again until it can be finished.
    pub(super) fn make_playable(
        &self,
        playable: &Playable,
        mut solution: Vec<State>,
        seed: u64,
        started: Instant,
    ) -> Result<Vec<State>, Error> {
        let find_fault = |solution: &[State]| {
            let text = self.rules.palette().characters(&self.read(solution));
            playable.fault(&text.expect("every tile was seen to have a glyph"))
        };
        let mut worst = find_fault(&solution);
        let mut failures = 0;
        let mut tries = 0u64;
        while let Some(fault @ (Fault::Stuck(column) | Fault::Flat(column))) = worst {
            if started.elapsed() >= self.timeout {
                let what = if fault == Fault::Stuck(column) {
                    "the agent stuck"
                } else {
                    "too flat a stretch"
                };
                let seconds = self.timeout.as_secs_f64();
                return Err(Error::GaveUp(format!(
                    "on seed {seed} at the time-out of {seconds} s, with {what} at column {column}; --timeout allows more"
                )));
            }
            let stretch =
                column.saturating_sub(STRETCH.0 + failures / 2)..column + STRETCH.1 + failures / 2;
            failures = failures + 1;
            tries = tries + 1;
            let Some(redone) =
                self.redo(&solution, stretch, seed ^ tries.wrapping_mul(0x9E37_79B9_7F4A_7C15))
            else {
                continue;
            };
            let next = find_fault(&redone);
            let is_better = next.is_none_or(|next| {
                next > fault || (next != fault && matches!(next, Fault::Flat(_)))
            });
            if is_better || failures >= PATIENCE {
                solution = redone;
                worst = next;
                failures = 0;
            }
        }
        Ok(solution)
    }

    /// A solution with the same tiles outside `columns`, if one is found soon.
    fn redo(&self, solution: &[State], columns: Range<usize>, seed: u64) -> Option<Vec<State>> {
        let mut sites = vec![Vec::new(); self.rules.palette().count()];
        for (pos, &tile) in self.read(solution).iter().filter(|(pos, _)| !columns.contains(&pos.x))
        {
            sites[tile as usize].push(self.size.index(pos));
        }
        let kept = (0..).zip(sites).fold(Restrict::default(), |kept, (tile, sites)| {
            kept.and(&Selection::new(&self.layer, [tile]), sites)
        });
        let mut solver = self
            .blame
            .builder
            .clone()
            .constraint(kept)
            .budget(CONTRADICTIONS_A_TRY)
            .build()
            .ok()?;
        solver.solve(seed).ok().map(<[State]>::to_vec)
    }
}
