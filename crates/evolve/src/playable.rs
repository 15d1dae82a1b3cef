//! Makes a platformer level one that can be finished: where the agent gets stuck, that stretch is
//! reworked, and a wider one each time that does not help.

use std::fmt;

use wavesmith_grid::Grid;
use wavesmith_level::{Edit, Level, Plan, Requirement, Shape};
use wavesmith_metrics::platformer::{Game, Verdict, longest_flat};
use wavesmith_solver::{
    Tile,
    constraint::{Count, Restrict},
};

use crate::SearchError;

const DEFAULT_FLAT: usize = 16;
/// The start is in this first part of the level, and the goal in the last.
const END_PARTS: usize = 16;
/// The columns that are solved again before a fault and after it, at the first try.
const BEFORE: usize = 2;
const AFTER: usize = 8;
/// After this many tries at one fault, a level that is no better is taken, to get out of a rut.
const PATIENCE: usize = 48;
const CONTRADICTIONS_A_TRY: u64 = 30;

/// The requirement that a game's agent can finish a level, and that no stretch of it is too flat.
#[derive(Clone, Debug)]
pub struct Playable {
    game: Game,
    /// By tile.
    glyphs: Vec<char>,
    flat: usize,
}

/// What is wrong with a level, and at which column. They are mended in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Fault {
    /// The agent gets no further.
    Stuck(usize),
    /// Too many columns in a row are the same.
    Flat(usize),
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Stuck(column) => write!(f, "the agent stuck at column {column}"),
            Self::Flat(column) => write!(f, "too flat a stretch at column {column}"),
        }
    }
}

impl std::error::Error for Fault {}

impl Playable {
    /// For levels whose tiles are these `glyphs` of `game`, by number.
    pub fn new(game: Game, glyphs: impl IntoIterator<Item = char>) -> Self {
        Self { game, glyphs: glyphs.into_iter().collect(), flat: DEFAULT_FLAT }
    }

    /// Sets the most columns in a row that may be the same, which by default is 16.
    #[must_use]
    pub fn flat(self, flat: usize) -> Self {
        Self { flat, ..self }
    }

    /// The game.
    pub fn game(&self) -> &Game {
        &self.game
    }

    /// Asks `plan` for one start on the left and one goal on the right, under this `label`.
    pub fn constrain(&self, mut plan: Plan, label: &str) -> Result<Plan, SearchError> {
        let size = plan.geometry().size();
        if plan.geometry().shape() != Shape::Square || size.area() > Game::MAX_CELLS {
            return Err(SearchError::Unplayable { limit: Game::MAX_CELLS });
        }
        let end = (size.width / END_PARTS).max(4);
        let ends = [
            (self.game.start, 0..end),
            (self.game.goal, size.width.saturating_sub(end)..size.width),
        ];
        for (glyph, columns) in ends {
            let tile = self.glyphs.iter().position(|&other| other == glyph);
            let mark = plan.select([tile.ok_or(SearchError::NoEnd { glyph })? as Tile]);
            plan = plan
                .require(label, Restrict::bound(&mark, |site| columns.contains(&size.pos(site).x)))
                .require(label, Count::new(&mark, 1..=1));
        }
        Ok(plan)
    }

    /// Reworks stretches of a finished `level` until it has no fault, or `keep_going` says no. That is told
    /// how far along the level the fault is, from 0 to 1.
    ///
    /// # Panics
    /// If the level is not finished, or has a tile with no glyph.
    pub fn mend(
        &self,
        level: &mut Level,
        seed: u64,
        mut keep_going: impl FnMut(f64) -> bool,
    ) -> Result<(), Fault> {
        let size = level.geometry().size();
        let mut edit = Edit::new();
        let mut worst = self.fault(level);
        let mut failures = 0;
        let mut try_seed = seed;
        while let Some(fault @ (Fault::Stuck(column) | Fault::Flat(column))) = worst {
            if !keep_going(column as f64 / size.width as f64) {
                return Err(fault);
            }
            let columns = column.saturating_sub(BEFORE + failures / 2)
                ..size.width.min(column + AFTER + failures / 2);
            let sites = columns.flat_map(|x| (x..size.area()).step_by(size.width));
            failures += 1;
            try_seed = try_seed.wrapping_add(0x9E37_79B9_7F4A_7C15);
            if level
                .rework(edit.clear().open(sites).budget(CONTRADICTIONS_A_TRY), try_seed)
                .is_err()
            {
                continue;
            }
            let next = self.fault(level);
            let is_better = next.is_none_or(|next| {
                next > fault || (next != fault && matches!(next, Fault::Flat(_)))
            });
            if is_better || failures >= PATIENCE {
                worst = next;
                failures = 0;
            } else {
                level.undo();
            }
        }
        Ok(())
    }

    /// The column where the agent is stuck, or else one in the longest stretch that is too flat.
    fn fault(&self, level: &Level) -> Option<Fault> {
        self.fault_of(&level.tiles().expect("the level is finished"))
    }

    /// What is wrong with a level of these `tiles`, if anything is.
    ///
    /// # Panics
    /// If a tile has no glyph.
    pub fn fault_of(&self, tiles: &Grid<Tile>) -> Option<Fault> {
        let text: Grid<char> = tiles.map(|&tile| self.glyphs[tile as usize]);
        let attempt = self.game.play_quickly(&text);
        if attempt.verdict != Verdict::Won {
            return Some(Fault::Stuck(attempt.route.last().map_or(0, |&[x, _]| x as usize)));
        }
        let flat = longest_flat(&text);
        (flat.len() > self.flat)
            .then(|| Fault::Flat(flat.start + (flat.len() / 2).saturating_sub(AFTER / 2)))
    }
}

impl Requirement for Playable {
    fn holds(&self, tiles: &Grid<Tile>) -> bool {
        self.fault_of(tiles).is_none()
    }

    fn meet(
        &self,
        level: &mut Level,
        seed: u64,
        keep_going: &mut dyn FnMut(f64) -> bool,
    ) -> Result<(), String> {
        self.mend(level, seed, keep_going).map_err(|fault| fault.to_string())
    }
}
