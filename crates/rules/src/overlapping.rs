//! Gumin's overlapping model: the states are the small windows of a sample.

use std::collections::{HashMap, HashSet};

use wavesmith_grid::{Direction, Grid, Pos, Size, Transform, Wrap};
use wavesmith_solver::{Ruleset, RulesetBuilder, State, Tile};

use crate::{LearnError, MAX_PAIRS, Model, model::Rim};

pub(crate) const MAX_PATTERNS: usize = 1 << 16;
const MAX_PATTERN_AREA: usize = 256;
const MAX_WINDOW_CELLS: u64 = 1 << 31;

/// Which patterns may be neighbours.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Adjacency {
    /// Any two that agree where they overlap.
    #[default]
    Overlap,
    /// Only those seen side by side in a sample.
    Seen,
}

/// Learns a [`Model`] from the patterns of samples.
///
/// ```
/// use wavesmith_grid::{Grid, Size, Wrap};
/// use wavesmith_rules::Overlapping;
///
/// let stripes = Grid::from_fn(Size::new(4, 4), |pos| pos.x as u32 % 2);
/// let model = Overlapping::new(Size::new(2, 2)).learn(&[stripes])?;
/// let (solver, layer) = model.layout(Size::new(9, 9), Wrap::NONE)?;
/// let tiles = layer.read(solver.build()?.solve(1)?);
/// assert!(tiles[0] != tiles[1] && tiles[0] == tiles[9]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Overlapping {
    window: Size,
    symmetry: usize,
    wrap: Wrap,
    adjacency: Adjacency,
    ground: bool,
    edges: bool,
    unknown: Vec<Tile>,
}

/// What is known of one pattern.
struct Sightings {
    tiles: Vec<Tile>,
    count: usize,
    /// How many of its rows hung below the sample where it was first seen.
    overhang: usize,
    /// By direction: whether it was seen along that side of a sample.
    on_side: [bool; 4],
    off_bottom: bool,
}

#[derive(Default)]
struct Survey {
    /// In the order in which they were first seen, which is the original's.
    patterns: Vec<Sightings>,
    known: HashMap<Vec<Tile>, State>,
    pairs: HashSet<(State, Direction, State)>,
}

impl Overlapping {
    /// Learns patterns of this size, from samples as they are.
    pub fn new(pattern: Size) -> Self {
        Self {
            window: pattern,
            symmetry: 1,
            wrap: Wrap::NONE,
            adjacency: Adjacency::Overlap,
            ground: false,
            edges: false,
            unknown: Vec::new(),
        }
    }

    /// The adjacent model: single tiles, which may meet as they were seen to.
    pub fn adjacent() -> Self {
        Self::new(Size::new(1, 1)).adjacency(Adjacency::Seen)
    }

    /// Learns each sample under the first `count` of [`Transform::ALL`].
    pub fn symmetry(mut self, count: usize) -> Self {
        self.symmetry = count;
        self
    }

    /// Sets which edges of the samples join up.
    pub fn wrap(mut self, wrap: Wrap) -> Self {
        self.wrap = wrap;
        self
    }

    /// Sets which patterns may be neighbours.
    pub fn adjacency(mut self, adjacency: Adjacency) -> Self {
        self.adjacency = adjacency;
        self
    }

    /// Keeps the ground at the bottom. If the sample wraps from top to bottom, the ground is the last
    /// new pattern in it, as in the original; otherwise it is the patterns of its bottom row.
    pub fn ground(mut self, ground: bool) -> Self {
        self.ground = ground;
        self
    }

    /// Allows along each side of a level only the patterns seen along that side of a sample.
    pub fn edges(mut self, edges: bool) -> Self {
        self.edges = edges;
        self
    }

    /// Takes these `tiles` of a sample for gaps in it, and learns no pattern that has one.
    pub fn unknown(mut self, tiles: impl IntoIterator<Item = Tile>) -> Self {
        self.unknown = tiles.into_iter().collect();
        self
    }

    /// Each of `samples` in each turn and flip that it learns, and how that wraps.
    pub fn views<'a>(
        &self,
        samples: &'a [Grid<Tile>],
    ) -> impl Iterator<Item = (Grid<Tile>, Wrap)> + use<'a> {
        let transforms = &Transform::ALL[..self.symmetry.min(8)];
        let wrap = self.wrap;
        let view = move |sample: &Grid<Tile>, transform: Transform| {
            let is_turned = transform.quarter_turns() % 2 == 1;
            (
                sample.transformed(transform),
                if is_turned { Wrap { x: wrap.y, y: wrap.x } } else { wrap },
            )
        };
        samples.iter().flat_map(move |sample| {
            transforms.iter().map(move |&transform| view(sample, transform))
        })
    }

    /// Learns from `samples`. A pattern's weight is how often it is seen.
    pub fn learn(&self, samples: &[Grid<Tile>]) -> Result<Model, LearnError> {
        self.check(samples)?;
        let mut survey = Survey::default();
        for sample in samples {
            self.survey(sample, &mut survey)?;
        }
        let Survey { patterns, pairs, .. } = survey;
        if patterns.is_empty() {
            return Err(LearnError::AllUnknown { pattern: self.window });
        }
        let mut rules = Ruleset::builder(patterns.len());
        for (state, pattern) in (0..).zip(&patterns) {
            rules.weight(state, pattern.count as f64);
        }
        // The ruleset sorts its pairs, so the order of a hash set does not reach it.
        for (from, side, to) in pairs {
            rules.allow(from, side, to);
        }
        if self.adjacency == Adjacency::Overlap {
            self.allow_overlaps(&patterns, &mut rules)?;
        }
        let (rims, overhang) = self.rims(&patterns);
        let patterns = patterns.into_iter().flat_map(|pattern| pattern.tiles).collect();
        Ok(Model { window: self.window, patterns, rims, overhang, ..Model::tiled(rules.build()?) })
    }

    fn check(&self, samples: &[Grid<Tile>]) -> Result<(), LearnError> {
        let pattern = self.window;
        if !(1..=8).contains(&self.symmetry) {
            return Err(LearnError::Symmetry { symmetry: self.symmetry });
        }
        if samples.is_empty() || samples.iter().any(|sample| sample.cells().is_empty()) {
            return Err(LearnError::EmptySample);
        }
        for (sample, size) in samples.iter().map(Grid::size).enumerate() {
            if pattern.width > size.width || pattern.height > size.height {
                return Err(LearnError::PatternTooLarge { sample, size, pattern });
            }
        }
        if !(1..=MAX_PATTERN_AREA).contains(&pattern.area()) {
            return Err(LearnError::PatternArea { pattern, limit: MAX_PATTERN_AREA });
        }
        let places: u64 = samples.iter().map(|sample| sample.cells().len() as u64).sum();
        if places * (pattern.area() * self.symmetry) as u64 > MAX_WINDOW_CELLS {
            return Err(LearnError::TooManyWindows { limit: MAX_WINDOW_CELLS });
        }
        Ok(())
    }

    fn survey(&self, sample: &Grid<Tile>, survey: &mut Survey) -> Result<(), LearnError> {
        let size = sample.size();
        let transforms = &Transform::ALL[..self.symmetry];
        let mut seen: Vec<Grid<Option<State>>> = vec![Grid::filled(size, None); transforms.len()];
        let mut tiles = vec![0; self.window.area()];
        for corner in size.positions() {
            for (&transform, seen) in transforms.iter().zip(&mut seen) {
                let source = transform.size(self.window);
                let (right, bottom) = (corner.x + source.width, corner.y + source.height);
                if (right > size.width && !self.wrap.x) || (bottom > size.height && !self.wrap.y) {
                    continue;
                }
                for pos in source.positions() {
                    let from =
                        Pos::new((corner.x + pos.x) % size.width, (corner.y + pos.y) % size.height);
                    tiles[self.window.index(transform.pos(pos, source))] = sample[from];
                }
                if self.unknown.iter().any(|unknown| tiles.contains(unknown)) {
                    continue;
                }
                let overhang = bottom.saturating_sub(size.height).min(self.window.height - 1);
                let state = survey.number(&tiles, overhang)?;
                seen[corner] = Some(state);

                let touches =
                    [right == size.width, bottom == size.height, corner.x == 0, corner.y == 0];
                let touches = Direction::ALL
                    .map(|side| touches[transform.inverse().direction(side) as usize]);
                let pattern = &mut survey.patterns[state as usize];
                pattern.count += 1;
                pattern.off_bottom |= !touches[Direction::South as usize];
                (0..4).for_each(|side| pattern.on_side[side] |= touches[side]);
            }
        }
        if self.adjacency == Adjacency::Seen {
            for (transform, seen) in transforms.iter().zip(&seen) {
                let pairs = crate::parker::pairs(seen, self.wrap);
                survey
                    .pairs
                    .extend(pairs.map(|(from, side, to)| (from, transform.direction(side), to)));
            }
        }
        Ok(())
    }

    fn allow_overlaps(
        &self,
        patterns: &[Sightings],
        rules: &mut RulesetBuilder,
    ) -> Result<(), LearnError> {
        let face = |pattern: &Sightings, side: Direction| -> Vec<Tile> {
            let shared = |pos: &Pos| self.window.step(*pos, side.opposite(), Wrap::NONE).is_some();
            self.window
                .positions()
                .filter(shared)
                .map(|pos| pattern.tiles[self.window.index(pos)])
                .collect()
        };
        for side in [Direction::East, Direction::South] {
            let mut showing: HashMap<Vec<Tile>, Vec<State>> = HashMap::new();
            for (state, pattern) in (0..).zip(patterns) {
                showing.entry(face(pattern, side.opposite())).or_default().push(state);
            }
            let fitting: Vec<&[State]> = (patterns.iter())
                .map(|pattern| showing.get(&face(pattern, side)).map_or(&[][..], Vec::as_slice))
                .collect();
            if fitting.iter().map(|states| states.len()).sum::<usize>() > MAX_PAIRS / 2 {
                return Err(LearnError::TooManyPairs { limit: MAX_PAIRS });
            }
            for (state, fitting) in (0..).zip(fitting) {
                for &next in fitting {
                    rules.allow(state, side, next);
                }
            }
        }
        Ok(())
    }

    fn rims(&self, patterns: &[Sightings]) -> (Vec<Rim>, usize) {
        let those = |keep: &dyn Fn(&Sightings) -> bool| -> Vec<State> {
            (0..)
                .zip(patterns)
                .filter(|(_, pattern)| keep(pattern))
                .map(|(state, _)| state)
                .collect()
        };
        let along = |side: Direction| Rim {
            side,
            allowed: those(&|pattern| pattern.on_side[side as usize]),
            confined: Vec::new(),
        };
        let sides = Direction::ALL
            .into_iter()
            .filter(|&side| self.edges && !(self.ground && side == Direction::South));
        let (mut rims, mut overhang): (Vec<Rim>, usize) = (sides.map(along).collect(), 0);
        if self.ground && self.wrap.y {
            let last = patterns.len() - 1;
            rims.push(Rim {
                side: Direction::South,
                allowed: vec![last as State],
                confined: vec![last as State],
            });
            overhang = patterns[last].overhang;
        } else if self.ground {
            rims.push(Rim {
                confined: those(&|pattern| !pattern.off_bottom),
                ..along(Direction::South)
            });
        }
        (rims, overhang)
    }
}

impl Survey {
    fn number(&mut self, tiles: &[Tile], overhang: usize) -> Result<State, LearnError> {
        if let Some(&state) = self.known.get(tiles) {
            return Ok(state);
        }
        if self.patterns.len() == MAX_PATTERNS {
            return Err(LearnError::TooManyPatterns { limit: MAX_PATTERNS });
        }
        let state = self.patterns.len() as State;
        self.known.insert(tiles.to_vec(), state);
        self.patterns.push(Sightings {
            tiles: tiles.to_vec(),
            count: 0,
            overhang,
            on_side: [false; 4],
            off_bottom: false,
        });
        Ok(state)
    }
}
