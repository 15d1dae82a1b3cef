use wavesmith_grid::{Direction, Grid, Pos, Wrap};
use wavesmith_metrics::{Experience, Frequencies, Piece, Player, SpawnError};
use wavesmith_rules::Tiles;
use wavesmith_solver::State;

use super::{Kit, Metric, Persona};
use crate::Score;

/// Scores a kit's levels by playing them. Its methods panic on a state that is not the kit's.
#[derive(Clone, Debug)]
pub struct Judge {
    player: Player,
    marker: Marker,
}

/// Turns a play into a score.
#[derive(Clone, Debug)]
struct Marker {
    persona: Persona,
    pieces: Vec<Piece>,
    tiles: Tiles,
    /// Of the modules in the samples.
    frequencies: Frequencies,
    /// By state: the two ends of a stair.
    ends: Vec<Option<[Direction; 2]>>,
}

impl Judge {
    /// A judge of `kit`'s levels.
    pub fn new(kit: &Kit, persona: Persona) -> Self {
        let pieces = kit.pieces();
        let tiles = kit.tiles();
        let frequencies = Frequencies::of_tiles(
            (0..)
                .zip(kit.rules().weights())
                .map(|(state, &weight)| (tiles.tile(state) as u32, weight)),
        );
        let ends = |piece: &Piece| {
            let axes = [Direction::East, Direction::South].map(|side| [side, side.opposite()]);
            axes.into_iter().find(|&[a, b]| piece.edge(a) != piece.edge(b))
        };
        Self {
            player: Player::new(pieces.clone()).drops(persona.drops),
            marker: Marker {
                ends: pieces.iter().map(ends).collect(),
                pieces,
                persona,
                tiles: tiles.clone(),
                frequencies,
            },
        }
    }

    /// The score for a search. A level is as invalid as its spawn count is far from one.
    pub fn score(&mut self, level: &Grid<State>) -> Score {
        let played = self.player.play(level);
        self.marker.score(level, played)
    }

    /// Replaces `scores` with the score of each of `levels`. It is faster than one at a time.
    pub fn score_all(&mut self, levels: &[Grid<State>], scores: &mut Vec<Score>) {
        scores.resize(levels.len(), Score::WORST);
        self.player.play_all(levels, |place, played| {
            scores[place] = self.marker.score(&levels[place], played)
        });
    }

    /// The fitness of a level that was played, without any penalty.
    pub fn fitness(&self, level: &Grid<State>, experience: &Experience) -> f64 {
        self.marker.fitness(level, experience)
    }

    /// One metric of a level that was played.
    pub fn measure(&self, metric: &Metric, level: &Grid<State>, experience: &Experience) -> f64 {
        self.marker.measure(metric, level, experience)
    }

    /// Its player, to ask more of a level than its score.
    pub fn player(&mut self) -> &mut Player {
        &mut self.player
    }
}

impl Marker {
    fn score(&self, level: &Grid<State>, played: Result<Experience, SpawnError>) -> Score {
        let experience = match played {
            Ok(experience) => experience,
            Err(error) => return Score::invalid(error.spawns.abs_diff(1) as u32),
        };
        let Persona { penalty, kl_penalty, features, .. } = &self.persona;
        let penalty = if *penalty == 0.0 { 0.0 } else { penalty * self.misplaced(level) as f64 };
        let penalty = if *kl_penalty == 0.0 {
            penalty
        } else {
            penalty + kl_penalty * self.measure(&Metric::Divergence, level, &experience)
        };
        let measure = |metrics: &[Metric; 2]| {
            metrics.each_ref().map(|metric| self.measure(metric, level, &experience))
        };
        Score::valid(self.fitness(level, &experience) - penalty)
            .with_features(features.as_ref().map_or([0.0; 2], measure))
    }

    fn fitness(&self, level: &Grid<State>, experience: &Experience) -> f64 {
        self.persona
            .terms
            .iter()
            .map(|term| term.worth(self.measure(&term.metric, level, experience)))
            .sum()
    }

    fn measure(&self, metric: &Metric, level: &Grid<State>, experience: &Experience) -> f64 {
        match metric {
            Metric::Novelty => experience.novelty,
            Metric::Safety => experience.safety,
            Metric::Complexity => experience.complexity,
            Metric::Coverage => experience.coverage,
            Metric::Divergence => {
                let mut counts = vec![0u32; self.tiles.count()];
                let inside =
                    level.rows().skip(1).rev().skip(1).filter_map(|row| row.get(1..row.len() - 1));
                inside.flatten().for_each(|&state| counts[self.tiles.tile(state)] += 1);
                Frequencies::of_tiles((0..).zip(counts.into_iter().map(f64::from)))
                    .divergence_from(&self.frequencies)
            }
            Metric::Share(states) => {
                level.cells().iter().filter(|state| states.contains(state)).count() as f64
                    / level.cells().len() as f64
            }
        }
    }

    fn misplaced(&self, level: &Grid<State>) -> usize {
        let size = level.size();
        let is_misplaced = |pos: Pos, state: usize| {
            let piece = &self.pieces[state];
            let meets = |side: Direction| {
                let next = size.step(pos, side, Wrap::NONE);
                next.and_then(|next| self.pieces[level[next] as usize].edge(side.opposite()))
                    == piece.edge(side)
            };
            match self.ends[state] {
                Some([a, b]) => !(meets(a) & meets(b)),
                None => piece.centre().is_none() && !size.is_edge(pos),
            }
        };
        level.iter().filter(|&(pos, &state)| is_misplaced(pos, state as usize)).count()
    }
}
