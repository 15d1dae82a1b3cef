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
    /// What a search takes off for each [misplaced](Judge::misplaced) module.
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
    persona: Persona,
    player: Player,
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
            ends: pieces.iter().map(ends).collect(),
            pieces,
            persona,
        }
    }

    /// The score for a search. A level is as invalid as its spawn count is far from one.
    pub fn score(&mut self, level: &Level) -> Score {
        match self.player.play(level) {
            Ok(experience) if self.persona.penalty == 0.0 => {
                Score::valid(self.persona.fitness(&experience))
            }
            Ok(experience) => {
                let penalty = self.persona.penalty * self.misplaced(level) as f64;
                Score::valid(self.persona.fitness(&experience) - penalty)
            }
            Err(error) => Score::invalid(error.spawns.abs_diff(1) as u32),
        }
    }

    /// Plays `level`, and returns how it felt and the route taken.
    pub fn play(&mut self, level: &Level) -> Result<(Experience, Vec<Pos>), SpawnError> {
        Ok((self.player.play(level)?, self.player.route().collect()))
    }

    /// Counts the border modules inside the ring, and the stairs with an end that does not meet
    /// its neighbour at the same height.
    pub fn misplaced(&self, level: &Level) -> usize {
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
