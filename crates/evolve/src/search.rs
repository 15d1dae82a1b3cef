use wavesmith_grid::Grid;
use wavesmith_solver::State;

use crate::Score;

/// The best level of each kind, with its score. Kinds are laid out by their two features.
pub type Gallery = Grid<Option<(Grid<State>, Score)>>;

/// An algorithm that proposes levels, and learns from their scores.
pub trait Search {
    /// The next levels to score. There may be none, if every attempt met a contradiction.
    fn ask(&mut self) -> &[Grid<State>];

    /// Takes the scores of the levels last asked for, in their order.
    ///
    /// # Panics
    /// Unless there is one score for each of those levels.
    fn tell(&mut self, scores: &[Score]);

    /// The best valid level so far.
    fn best(&self) -> Option<(&Grid<State>, Score)>;

    /// How many levels it has tried to make, failures included.
    fn evaluations(&self) -> u64;

    /// For a search that keeps many levels: the best in each of its bins.
    fn gallery(&self) -> Option<&Gallery> {
        None
    }

    /// Asks, scores and tells until [`Search::evaluations`] reaches `evaluations`.
    fn run(&mut self, evaluations: u64, objective: &mut dyn FnMut(&Grid<State>) -> Score) {
        let mut scores = Vec::new();
        while self.evaluations() < evaluations {
            scores.clear();
            scores.extend(self.ask().iter().map(&mut *objective));
            self.tell(&scores);
        }
    }
}
