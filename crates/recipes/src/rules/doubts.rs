//! Warnings for rules and levels that are valid, but of little use.

use std::{collections::BTreeSet, fmt::Display};

use wavesmith_constraints::Axis;
use wavesmith_formats::InputError;
use wavesmith_grid::{Direction, Grid, Pos};
use wavesmith_solver::{State, Tile};

use super::{Rules, pictures, symmetry::mirror};
use crate::{
    Recipe,
    recipe::{
        constraint_keys::{AxisKey, Kind},
        setting::Setting,
    },
};

const MOST_NAMED: usize = 4;

impl Rules {
    pub(super) fn doubts(&self, recipe: &Recipe) -> Result<Vec<String>, InputError> {
        let doubts = [self.dead_ends_in_short(recipe), self.noise(), self.unmirrored(recipe)?];
        Ok(doubts
            .into_iter()
            .flatten()
            .map(|doubt| InputError::new(&self.files[0], doubt).to_string())
            .collect())
    }

    /// What to say if `level` has room for the samples' tiles, and lacks most of them. If it was made to resemble
    /// them, it can show only one of so many `families`.
    pub fn bareness(&self, level: &Grid<Tile>, families: Option<usize>) -> Option<String> {
        let mut is_used = vec![false; self.palette.count()];
        level
            .cells()
            .iter()
            .filter(|_| !self.samples.is_empty() && self.rooms.is_empty())
            .for_each(|&tile| is_used[tile as usize] = true);
        let used = is_used.iter().filter(|&&is_used| is_used).count();
        let learned = self.learned_tiles.get_or_init(|| {
            self.patterns()
                .flat_map(|pattern| pattern.cells().to_vec())
                .collect::<BTreeSet<Tile>>()
                .len()
        });
        let is_bare = (used == 1 && *learned > 1)
            || (used > 0 && 2 * used * families.unwrap_or(1) < *learned);
        let advice = if families.is_some() { "" } else { "--resemble 1, " };
        (is_bare && level.cells().len() >= 16 * learned).then(|| {
            let few = if used == 1 { "only one" } else { "less than half" };
            format!("a level has {few} of the sample's {learned} tiles, since the others seldom fit; try {advice}--wrap-input or a smaller --pattern")
        })
    }

    /// Those that may be drawn.
    fn patterns(&self) -> impl Iterator<Item = Grid<Tile>> + '_ {
        let weights = (0..).zip(self.model.rules().weights());
        weights.filter(|(_, weight)| **weight > 0.0).map(|(state, _)| self.model.pattern(state))
    }

    fn dead_ends_in_short(&self, recipe: &Recipe) -> Option<String> {
        let keys = &recipe.keys.rules;
        // A sheet always has tiles that fit nowhere, and these keys ask for tiles that only edges have.
        let is_sheet = self.samples.is_empty() && pictures::is_wanted(recipe);
        let is_on = |key: &Setting<bool>| {
            key.get_if(self.is_tile_grid() && !self.samples.is_empty()) == Some(true)
        };
        if is_sheet || !self.rooms.is_empty() || is_on(&keys.edges) || is_on(&keys.ground) {
            return None;
        }
        let mut dead = self.dead_tiles();
        let summary = match dead.len() {
            0 => return None,
            1 => dead.pop()?.1,
            _ => format!(
                "{} can stand only near an edge; `wavesmith rules` says why",
                self.listed(dead.into_iter().map(|(tile, _)| tile))
            ),
        };
        Some(match self.samples.is_empty() || keys.wrap_input.is_given() {
            true => summary,
            false => format!(
                "{summary}. To have that anywhere, try --wrap-input, or draw it away from the sample's edges"
            ),
        })
    }

    fn noise(&self) -> Option<String> {
        let rules = self.model.rules();
        let states = rules.states();
        let is_free = |side: Direction| rules.pairs(side) == states * states;
        let is_adjacent =
            !self.samples.is_empty() && self.is_tile_grid() && self.model.window().area() == 1;
        (is_adjacent && self.first_item() > 1 && is_free(Direction::East) && is_free(Direction::South)).then(|| {
            "every pair of its tiles is allowed, so the rules alone give noise; try --pattern 3, which learns shapes".to_owned()
        })
    }

    /// Tiles that a `mirror` rules out, since on some side the mirror image of every pair with them is unknown.
    fn unmirrored(&self, recipe: &Recipe) -> Result<Option<String>, InputError> {
        let mut lost = BTreeSet::new();
        let mirrors = recipe.keys.constraint.iter().filter(|keys| {
            *keys.kind.get_ref() == Kind::Mirror && self.is_tile_grid() && !self.is_flipped_by(keys)
        });
        for (keys, &axis) in
            mirrors.flat_map(|keys| keys.axes(AxisKey::X).iter().map(move |axis| (keys, axis)))
        {
            let flipped = self.images(recipe, keys, mirror(axis), 2)?;
            for side in Direction::ALL {
                let pairs = self.tile_pairs(side);
                let is_across = (side.offset().0 != 0) == (axis == Axis::X);
                let image = |&(a, b): &(Tile, Tile)| {
                    let [a, b] = [a, b].map(|tile| flipped[tile as usize]);
                    if is_across { (b, a) } else { (a, b) }
                };
                let kept: BTreeSet<Tile> = pairs
                    .iter()
                    .filter(|pair| pairs.contains(&image(pair)))
                    .map(|pair| pair.0)
                    .collect();
                lost.extend(pairs.iter().map(|pair| pair.0).filter(|tile| !kept.contains(tile)));
            }
        }
        Ok((!lost.is_empty()).then(|| {
            format!("`mirror` rules out {}, which have no mirror image here; give it `pairs` of left and right tiles, or try --symmetry 2", self.listed(lost.into_iter()))
        }))
    }

    /// Each tile with each that may lie on this `side` of it.
    pub fn tile_pairs(&self, side: Direction) -> BTreeSet<(Tile, Tile)> {
        let rules = self.model.rules();
        let window = self.model.window();
        let patterns: Vec<Grid<Tile>> =
            (0..rules.states() as State).map(|state| self.model.pattern(state)).collect();
        let mut pairs = BTreeSet::new();
        for (state, pattern) in (0..).zip(&patterns) {
            let inner =
                |pos: Pos| Some((pattern[pos], pattern[window.step(pos, side, false.into())?]));
            pairs.extend(window.positions().filter_map(inner));
            let neighbours =
                rules.allowed(state, side).iter().map(|&next| patterns[next as usize].cells()[0]);
            pairs.extend(neighbours.map(|next| (pattern.cells()[0], next)));
        }
        pairs
    }

    fn listed(&self, tiles: impl ExactSizeIterator<Item = Tile>) -> String {
        short_list(tiles.map(|tile| self.palette.name(tile)))
    }
}

/// The first few of these tiles' `names` for a message, and how many more there are.
pub fn short_list(names: impl ExactSizeIterator<Item = impl Display>) -> String {
    let more = names.len().saturating_sub(MOST_NAMED);
    let named: Vec<String> = names.take(MOST_NAMED).map(|name| format!("`{name}`")).collect();
    match more {
        0 => named.join(", "),
        1 => format!("{} and 1 more tile", named.join(", ")),
        _ => format!("{} and {more} more tiles", named.join(", ")),
    }
}
