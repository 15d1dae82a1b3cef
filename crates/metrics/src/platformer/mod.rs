//! Side-on platformer levels, as text: their shape, and whether they can be finished.
//!
//! ```
//! use wavesmith_grid::{Grid, Size};
//! use wavesmith_metrics::platformer::{Game, Verdict};
//!
//! let level = Grid::from_vec(Size::new(7, 2), "M-----FXX---XX".chars().collect()).unwrap();
//! let game = Game::default();
//! let attempt = game.play(&level);
//! assert!(attempt.verdict == Verdict::Won && game.replay(&level, &attempt.keys));
//! ```

mod agent;
mod movement;
mod shape;

use wavesmith_grid::{Grid, Pos};

use crate::{Measure, Meter, measure::each};
pub use agent::{Attempt, Verdict};
pub use movement::{Keys, Physics};
pub(crate) use shape::longest_shared_columns;
pub use shape::{longest_copy, longest_flat};

const SPARE_TICKS: usize = 30;

/// What a game's characters mean, and how its player moves. Any character not listed is passable.
/// The default is the Mario AI Framework's.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Game {
    /// These block from every side.
    pub solid: String,
    /// These block only a fall.
    pub one_way: String,
    /// These block only a rise.
    pub from_below: String,
    /// These count against leniency. The agent ignores them.
    pub enemies: String,
    /// These count towards leniency.
    pub rewards: String,
    /// Where the player starts: the leftmost, if there are several.
    pub start: char,
    /// Where it must get to: the rightmost, if there are several.
    pub goal: char,
    /// Whether to pass the goal's column at any height is enough.
    pub has_goal_column: bool,
    /// Whether the player can get above the level.
    pub has_open_top: bool,
    /// How the player moves.
    pub physics: Physics,
    /// How many states the agent may try before its verdict is [`Verdict::Unknown`].
    pub budget: usize,
}

impl Default for Game {
    fn default() -> Self {
        Self {
            solid: "X#SCULDQ!?@tT<>[]*Bb".to_owned(),
            one_way: "%".to_owned(),
            from_below: "12".to_owned(),
            enemies: "gGEkKrRyYT*".to_owned(),
            rewards: "?@UL1".to_owned(),
            start: 'M',
            goal: 'F',
            has_goal_column: true,
            has_open_top: true,
            physics: Physics::default(),
            budget: 4_000_000,
        }
    }
}

impl Game {
    /// The most cells that a level to be played may have, since the agent needs 300 bytes for each.
    pub const MAX_CELLS: usize = 1 << 20;

    /// Whether the player can stand on `glyph`.
    pub fn is_floor(&self, glyph: char) -> bool {
        self.solid.contains(glyph) || self.one_way.contains(glyph)
    }

    /// The start and the goal, if `level` lacks them, on its leftmost and its rightmost floor.
    pub fn missing_ends(&self, level: &Grid<char>) -> Vec<(Pos, char)> {
        let mut places = (0..level.size().width).filter_map(|x| self.lowest_stand(level, x));
        let ends = [(places.next(), self.start), (places.next_back(), self.goal)];
        let is_missing = |glyph: &char| !level.cells().contains(glyph);
        ends.into_iter()
            .filter_map(|(pos, glyph)| pos.zip(Some(glyph).filter(is_missing)))
            .collect()
    }

    /// How many jumps a winning `attempt` at `level` needs, once each that it can do without is left out. A better
    /// player might need fewer still.
    pub fn jumps(&self, level: &Grid<char>, attempt: &Attempt) -> Option<usize> {
        let mut keys = Some(attempt.keys.clone()).filter(|_| attempt.verdict == Verdict::Won)?;
        let mut needed = 0;
        let mut end = keys.len();
        // On the ground it may be a little slower, so it gets time to go on after the last key.
        let last = Keys { jump: false, ..keys.last().copied().unwrap_or_default() };
        keys.extend([last; SPARE_TICKS]);
        while let Some(last) = keys[..end].iter().rposition(|keys| keys.jump) {
            end = keys[..last].iter().rposition(|keys| !keys.jump).map_or(0, |before| before + 1);
            keys[end..=last].iter_mut().for_each(|keys| keys.jump = false);
            let is_needed = !self.replay(level, &keys);
            keys[end..=last].iter_mut().for_each(|keys| keys.jump = is_needed);
            needed += usize::from(is_needed);
        }
        Some(needed)
    }

    /// The first free cell above the lowest floor of a column.
    fn lowest_stand(&self, level: &Grid<char>, x: usize) -> Option<Pos> {
        let upwards = (0..level.size().height).rev().map(|y| Pos::new(x, y));
        upwards
            .skip_while(|&pos| !self.is_floor(level[pos]))
            .find(|&pos| !self.is_floor(level[pos]))
    }
}

impl Meter<char> for Game {
    fn measures(&self) -> &'static [Measure] {
        use Measure::*;
        &[Playable, Completion, Density, Linearity, Leniency, LongestFlat, Jumps]
    }

    fn readings(&mut self, level: &Grid<char>, wanted: &[Measure]) -> Vec<(Measure, f64)> {
        let attempt = std::cell::LazyCell::new(|| self.play(level));
        each(wanted, |measure| match measure {
            Measure::Playable if attempt.verdict == Verdict::Unknown => None,
            Measure::Playable => Some(f64::from(attempt.verdict == Verdict::Won)),
            Measure::Completion => Some(attempt.completion),
            Measure::Jumps => self.jumps(level, &attempt).map(|jumps| jumps as f64),
            Measure::Density => Some(self.density(level)),
            Measure::Linearity => Some(self.linearity(level)),
            Measure::Leniency => Some(self.leniency(level)),
            Measure::LongestFlat => Some(longest_flat(level).len() as f64),
            _ => None,
        })
    }
}
