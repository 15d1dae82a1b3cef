//! Makes a platformer level one that can be finished: where the agent gets stuck, that stretch is
//! reworked, and a wider one each time that does not help.

use std::fmt;

use wavesmith_constraints::{Count, Restrict};
use wavesmith_grid::{Grid, Pos, Size};
use wavesmith_level::{Edit, Editor, Level, Plan, Requirement, Shape};
use wavesmith_metrics::platformer::{Game, Verdict, longest_flat};
use wavesmith_solver::{Improve, Judge, Rework, Solver, Tile};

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
enum Fault {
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

    /// What is wrong with a level of these `tiles`, if anything is.
    fn fault_of(&self, tiles: &Grid<Tile>) -> Option<Fault> {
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
    fn holds(&self, tiles: &Grid<Tile>, _: &[(Pos, Tile)]) -> bool {
        self.fault_of(tiles).is_none()
    }

    fn meet(
        &self,
        level: &mut Level,
        seed: u64,
        keep_going: &mut dyn FnMut(f64) -> bool,
    ) -> Result<(), String> {
        let worst = level.tiles().and_then(|tiles| self.fault_of(&tiles));
        let mut search = Mending {
            playable: self,
            editor: level.editor(),
            size: level.geometry().size(),
            worst,
            failures: 0,
        };
        // If it is stopped, a fault is left.
        let _ = level.solver_mut().improve(&mut search, seed, keep_going);
        search.worst.map_or(Ok(()), |fault| Err(fault.to_string()))
    }
}

struct Mending<'a> {
    playable: &'a Playable,
    editor: Editor,
    size: Size,
    /// That of the level as it stands, and how many tries have not mended it.
    worst: Option<Fault>,
    failures: usize,
}

impl Mending<'_> {
    fn column(&self) -> Option<usize> {
        self.worst.map(|(Fault::Stuck(column) | Fault::Flat(column))| column)
    }
}

impl Judge for Mending<'_> {
    fn accepts(&mut self, solver: &Solver) -> bool {
        let tiles = solver
            .level()
            .and_then(|level| Grid::from_vec(self.size, self.editor.layer.read(level)));
        let next = tiles.and_then(|tiles| self.playable.fault_of(&tiles));
        let is_better = next.zip(self.worst).is_none_or(|(next, old)| {
            next > old || (next != old && matches!(next, Fault::Flat(_)))
        });
        let is_kept = is_better || self.failures >= PATIENCE;
        if is_kept {
            self.worst = next;
            self.failures = 0;
        }
        is_kept
    }
}

impl Improve for Mending<'_> {
    fn propose(&mut self, solver: &Solver, rework: &mut Rework) -> bool {
        let (Some(column), size, wider) = (self.column(), self.size, self.failures / 2) else {
            return false;
        };
        let columns = column.saturating_sub(BEFORE + wider)..size.width.min(column + AFTER + wider);
        let sites = columns.flat_map(|x| (x..size.area()).step_by(size.width));
        self.editor.translate(
            Edit::new().open(sites).budget(CONTRADICTIONS_A_TRY),
            solver.level(),
            rework,
        );
        self.failures += 1;
        true
    }

    /// How far along the level the fault is.
    fn progress(&self) -> f64 {
        self.column().map_or(1.0, |column| column as f64 / self.size.width as f64)
    }
}
