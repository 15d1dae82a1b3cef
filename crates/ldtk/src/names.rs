//! What a project's tiles are called.

use std::collections::BTreeSet;

use wavesmith_draw::parse_colour;
use wavesmith_files::Palette;
use wavesmith_grid::Pos;
use wavesmith_rules::sounds_solid;
use wavesmith_solver::Tile;

use crate::{LdtkProject, Mark, model::LayerType};

const EMPTY: &str = "empty";
/// Words in the names of IntGrid values, without any last s.
const SOLID: [&str; 3] = ["wall", "rock", "block"];
const PASSABLE: [&str; 9] =
    ["ladder", "stair", "door", "floor", "platform", "oneway", "bridge", "walkable", "background"];
/// Tiles have no art of their own, only colours, if it would take more pixels than this.
const MAX_ART_PIXELS: usize = 1 << 22;

impl LdtkProject {
    pub(crate) fn palette(&self) -> Palette {
        let has_art = self.stacks.len().saturating_mul(self.cell * self.cell) <= MAX_ART_PIXELS;
        let has_one_grid =
            self.defs.layers.iter().filter(|layer| layer.kind == LayerType::IntGrid).count() == 1;
        let mut palette = Palette::default();
        for (tile, stack) in (0..).zip(&self.stacks) {
            let placed = |mark: &Mark| match mark.part {
                _ if self.defs.layers[mark.layer].grid() == self.cell => self.name(mark),
                Pos { x, y } => format!("{}@{x}.{y}", self.name(mark)),
            };
            let mut name = if stack.is_empty() {
                EMPTY.to_owned()
            } else {
                stack.iter().map(placed).collect::<Vec<String>>().join("|")
            };
            while palette.has(&name) {
                name += &format!("'{tile}");
            }
            palette.add_oriented(&name, &name, None, has_art.then(|| self.art(tile)).flatten());
            let mut values = stack.iter().filter_map(|mark| {
                self.defs.layers[mark.layer].value(mark.value).filter(|_| self.is_value(mark))
            });
            let colour = values.next().and_then(|value| parse_colour(&value.color));
            palette.set_colour(tile as Tile, colour.unwrap_or(self.background()));
            palette.describe(tile, None, stack.iter().all(|mark| !self.is_solid(mark)));
            let is_open = stack.iter().all(|mark| !self.is_value(mark));
            let aliases = stack.iter().flat_map(|mark| {
                [
                    self.name(mark),
                    self.number(mark),
                    self.defs.layers[mark.layer].identifier.clone(),
                ]
            });
            // A game's code knows an IntGrid value by its bare number, which is plain enough where there is one such layer.
            let values = stack
                .iter()
                .filter(|mark| has_one_grid && self.is_value(mark))
                .map(|mark| mark.value.to_string());
            palette.set_aliases(
                tile,
                aliases.chain(values).chain(is_open.then(|| EMPTY.to_owned())).collect(),
            );
        }
        palette
    }

    /// What was taken as solid, in words.
    pub fn solid_sources(&self) -> Vec<String> {
        let marks = self.stacks.iter().flatten().filter(|mark| self.is_solid(mark));
        Vec::from_iter(
            marks.map(|mark| format!("`{}`", self.name(mark))).collect::<BTreeSet<String>>(),
        )
    }

    /// Whether it is an IntGrid value whose name, or else whose layer's, says so.
    fn is_solid(&self, mark: &Mark) -> bool {
        let name = self.name(mark).to_lowercase();
        let is_among = |words: &[&str]| {
            name.split(|letter: char| !letter.is_alphabetic())
                .any(|word| words.contains(&word.trim_end_matches('s')))
        };
        let is_said = is_among(&SOLID)
            || sounds_solid(&name)
            || sounds_solid(&self.defs.layers[mark.layer].identifier);
        self.is_value(mark) && is_said && !is_among(&PASSABLE)
    }

    /// An IntGrid value's own name, or else its number and how it is flipped.
    fn name(&self, mark: &Mark) -> String {
        let value = self.defs.layers[mark.layer].value(mark.value).filter(|_| self.is_value(mark));
        let flips = ["", " h", " v", " hv"][usize::from(mark.flips)];
        value
            .and_then(|value| value.identifier.clone())
            .unwrap_or_else(|| self.number(mark) + flips)
    }

    fn number(&self, mark: &Mark) -> String {
        format!("{}:{}", self.defs.layers[mark.layer].identifier, mark.value)
    }
}
