use wavesmith_grid::{Direction, Pos, Wrap};
use wavesmith_metrics::{Experience, Piece, Player, SpawnError};

use super::Kit;
use crate::{Level, Score};

/// What the synthetic player likes. The default is the paper's F = N + S - C.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Persona {
    /// The weight of novelty.
    pub novelty: f64,
    /// The weight of safety.
    pub safety: f64,
    /// The weight of complexity.
    pub complexity: f64,
    /// What a search takes off for each border module inside the ring, and for each stair with an
    /// end that does not meet its neighbour at the same height.
    pub penalty: f64,
    /// Whether the player may drop down from an edge.
    pub drops: bool,
}

impl Default for Persona {
    fn default() -> Self {
        Self { novelty: 1.0, safety: 1.0, complexity: -1.0, penalty: 0.0, drops: true }
    }
}

impl Persona {
    /// The weighted sum of `experience`, without any penalty.
    pub fn fitness(&self, experience: &Experience) -> f64 {
        self.novelty * experience.novelty
            + self.safety * experience.safety
            + self.complexity * experience.complexity
    }
}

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
    /// By state: the two ends of a stair.
    ends: Vec<Option<[Direction; 2]>>,
}

impl Judge {
    /// A judge of `kit`'s levels.
    pub fn new(kit: &Kit, persona: Persona) -> Self {
        let pieces = kit.pieces();
        let ends = |piece: &Piece| {
            let axes = [Direction::East, Direction::South].map(|side| [side, side.opposite()]);
            axes.into_iter().find(|&[a, b]| piece.edge(a) != piece.edge(b))
        };
        Self {
            player: Player::new(pieces.clone()).drops(persona.drops),
            marker: Marker { ends: pieces.iter().map(ends).collect(), pieces, persona },
        }
    }

    /// The score for a search. A level is as invalid as its spawn count is far from one.
    pub fn score(&mut self, level: &Level) -> Score {
        let played = self.player.play(level);
        self.marker.score(level, played)
    }

    /// Replaces `scores` with the score of each of `levels`. It is faster than one at a time.
    pub fn score_all(&mut self, levels: &[Level], scores: &mut Vec<Score>) {
        scores.resize(levels.len(), Score::WORST);
        self.player.play_all(levels, |place, played| {
            scores[place] = self.marker.score(&levels[place], played)
        });
    }

    /// Its player, to ask more of a level than its score.
    pub fn player(&mut self) -> &mut Player {
        &mut self.player
    }
}

impl Marker {
    fn score(&self, level: &Level, played: Result<Experience, SpawnError>) -> Score {
        let penalty = self.persona.penalty;
        match played {
            Ok(experience) if penalty == 0.0 => Score::valid(self.persona.fitness(&experience)),
            Ok(experience) => Score::valid(
                self.persona.fitness(&experience) - penalty * self.misplaced(level) as f64,
            ),
            Err(error) => Score::invalid(error.spawns.abs_diff(1) as u32),
        }
    }

    fn misplaced(&self, level: &Level) -> usize {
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
