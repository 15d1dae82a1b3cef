//! The tiles that a layer's rules put on an IntGrid.
//!
//! Rules are tried from the top of their list in each cell, until one hides the rest. Chances are drawn as the
//! editor draws them, so it keeps these tiles when a level is edited. Only its Perlin noise is not ours.

use wavesmith_grid::{Grid, Pos};

use crate::{
    layers::Laid,
    model::{LayerDef, Rule, TilesetDef},
};

/// In a pattern: any value but none. A negative number asks for the opposite.
const ANYTHING: i32 = 1_000_001;
/// From this on, a number in a pattern stands for a group of values.
const GROUPS: i32 = 1000;

pub(crate) struct AutoLayer<'a> {
    pub(crate) def: &'a LayerDef,
    pub(crate) tileset: &'a TilesetDef,
    pub(crate) source: &'a LayerDef,
    pub(crate) values: &'a Grid<u32>,
    pub(crate) seed: i32,
}

impl AutoLayer<'_> {
    /// From the bottom up. Cells that `is_covered` get none.
    pub(crate) fn tiles(&self, rules: &[&Rule], is_covered: impl Fn(Pos) -> bool) -> Vec<Laid> {
        let mut by_rule: Vec<Vec<Laid>> = vec![Vec::new(); rules.len()];
        for pos in self.values.size().positions().filter(|&pos| !is_covered(pos)) {
            for (rule, laid) in
                rules.iter().zip(&mut by_rule).filter(|(rule, _)| self.applies(rule, pos))
            {
                let before = laid.len();
                let is_allowed =
                    |flips: &u8| (flips & 1 == 0 || rule.flip_x) && (flips & 2 == 0 || rule.flip_y);
                let matching =
                    (0..4).filter(is_allowed).filter(|&flips| self.matches(rule, pos, flips));
                matching
                    .take(if rule.break_on_match { 1 } else { 4 })
                    .for_each(|flips| self.stamp(rule, pos, flips, laid));
                let is_still = shifts(rule) == [[0; 3]; 2] && rule.alpha.unwrap_or(1.0) >= 1.0;
                if laid[before..].iter().any(|laid| {
                    rule.break_on_match || (is_still && self.tileset.is_opaque(laid.tile))
                }) {
                    break;
                }
            }
        }
        by_rule.into_iter().rev().flatten().collect()
    }

    /// Whether the rule's spacing, chance and noise leave it the cell at `pos`.
    fn applies(&self, rule: &Rule, pos: Pos) -> bool {
        let [x, y] = [pos.x as i64, pos.y as i64];
        let [across, down] = [rule.x_modulo, rule.y_modulo].map(|modulo| i64::from(modulo.max(1)));
        let column = if rule.checker == "Horizontal" {
            x + y / down % 2
        } else {
            x - i64::from(rule.x_offset)
        };
        let row = if rule.checker == "Vertical" {
            y + x / across % 2
        } else {
            y - i64::from(rule.y_offset)
        };
        column % across == 0
            && row % down == 0
            && (rule.chance >= 1.0 || (self.draw(rule, 0, pos, 100) as f64) < rule.chance * 100.0)
            && (!rule.perlin_active || self.noise(rule, pos) >= 0.0)
    }

    fn matches(&self, rule: &Rule, pos: Pos, flips: u8) -> bool {
        let side = usize::from(rule.size.max(1));
        let [across, down] = signs(flips);
        let from_middle = |place: usize| place as i64 - (side / 2) as i64;
        rule.pattern.iter().enumerate().filter(|&(_, &wanted)| wanted != 0).all(
            |(index, &wanted)| {
                let at = Pos::new(
                    (pos.x as i64 + across * from_middle(index % side)) as usize,
                    (pos.y as i64 + down * from_middle(index / side)) as usize,
                );
                self.values.get(at).copied().or(rule.out_of_bounds_value).is_some_and(|value| {
                    let is_it = match wanted.saturating_abs() {
                        ANYTHING => value != 0,
                        group @ GROUPS.. => self
                            .source
                            .value(value)
                            .is_some_and(|value| value.group_uid == i64::from(group / GROUPS - 1)),
                        exact => value == exact as u32,
                    };
                    is_it == (wanted > 0)
                })
            },
        )
    }

    fn stamp(&self, rule: &Rule, pos: Pos, flips: u8, laid: &mut Vec<Laid>) {
        let is_stamp = rule.tile_mode == "Stamp";
        let pick =
            |choices: usize| self.draw(rule, flips.into(), pos, choices.max(1) as i64) as usize;
        let tiles = match &rule.tile_ids {
            Some(all) if is_stamp => Some(&all[..]),
            Some(all) => all.get(pick(all.len())).map(std::slice::from_ref),
            None => rule.tile_rects_ids.get(pick(rule.tile_rects_ids.len())).map(Vec::as_slice),
        };
        let tiles = tiles.unwrap_or_default();
        let grid = self.def.grid() as i64;
        let pixel = |tile: u32, axis: usize| {
            let places = tiles.iter().map(|&tile| self.tileset.place(tile)[axis]);
            let [first, last] = [places.clone().min(), places.max()].map(Option::unwrap_or_default);
            let pivot = [rule.pivot_x, rule.pivot_y][axis] * (last - first) as f64
                - [self.def.tile_pivot_x, self.def.tile_pivot_y][axis];
            let in_stamp = ((self.tileset.place(tile)[axis] - first) as f64 - pivot) * grid as f64;
            let [fixed, least, most] = shifts(rule)[axis].map(i64::from);
            let shift = fixed
                + least
                + self.draw(rule, [flips.into(), 1][axis], pos, (most - least + 1).max(1));
            [pos.x, pos.y][axis] as i64 * grid
                + signs(flips)[axis]
                    * (shift + if is_stamp { i64::from(in_stamp as i32) } else { 0 })
        };
        laid.extend(tiles.iter().map(|&tile| Laid {
            px: [0, 1].map(|axis| pixel(tile, axis)),
            tile,
            flips,
            alpha: rule.alpha.unwrap_or(1.0),
            rule: Some(rule.uid),
            cell: self.values.size().index(pos),
        }));
    }

    /// A number below `end`.
    fn draw(&self, rule: &Rule, salt: i64, pos: Pos, end: i64) -> i64 {
        hash(i64::from(self.seed) + i64::from(rule.uid) + salt, [pos.x as i64, pos.y as i64]) % end
    }

    /// Gradient noise, which is above 0 in half of all cells.
    fn noise(&self, rule: &Rule, pos: Pos) -> f64 {
        let octave = |octave: i32| {
            let frequency = f64::from(1 << octave);
            let at = [pos.x, pos.y]
                .map(|place| (place as f64 * rule.perlin_scale * frequency).clamp(-1e9, 1e9));
            let seed =
                i64::from(self.seed) + i64::from(rule.perlin_seed as i32) + i64::from(octave);
            let from_corner = |corner: [f64; 2]| {
                let corner = [0, 1].map(|axis| at[axis].floor() + corner[axis]);
                let [dx, dy] = [0, 1].map(|axis| at[axis] - corner[axis]);
                let (sin, cos) = libm::sincos(hash(seed, corner.map(|place| place as i64)) as f64);
                let fade = |distance: f64| 1.0 - distance * distance * (3.0 - 2.0 * distance.abs());
                fade(dx) * fade(dy) * (dx * cos + dy * sin)
            };
            [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]].map(from_corner).iter().sum::<f64>()
                / frequency
        };
        (0..(rule.perlin_octaves as i32).clamp(1, 8)).map(octave).sum()
    }
}

/// For each axis: by how many pixels a tile is moved, and the least and the most that are added at random.
fn shifts(rule: &Rule) -> [[i32; 3]; 2] {
    [
        [rule.tile_x_offset, rule.tile_random_x_min, rule.tile_random_x_max],
        [rule.tile_y_offset, rule.tile_random_y_min, rule.tile_random_y_max],
    ]
}

fn signs(flips: u8) -> [i64; 2] {
    [1, 2].map(|bit| if flips & bit == 0 { 1 } else { -1 })
}

/// The editor's, which is 0 or more. It runs as JavaScript, where a product is a float and loses its last bits.
fn hash(seed: i64, [x, y]: [i64; 2]) -> i64 {
    let sum = (seed + x * 374_761_393 + y * 668_265_263) as i32;
    let product = (f64::from(sum ^ sum >> 13) * 1_274_126_177.0) as i64 as i32;
    i64::from(product ^ product >> 16)
}
