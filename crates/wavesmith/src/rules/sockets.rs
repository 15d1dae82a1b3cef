//! A tileset's sockets as the ways that `connected` may take.

use std::collections::BTreeSet;

use wavesmith_formats::InputError;
use wavesmith_grid::Direction;
use wavesmith_rules::Socket;
use wavesmith_solver::Tile;

use super::Rules;
use crate::{Recipe, recipe::constraint_keys::Kind};

impl Rules {
    /// Each tile with each side on which its socket has `label`. The error is the cause to give.
    pub(crate) fn sides_with(&self, label: &str) -> Result<Vec<(Tile, Direction)>, String> {
        let mut sides = Vec::new();
        for (tile, sockets) in &self.sockets {
            let has_label =
                |side: &Direction| sockets[*side as usize].labels().any(|own| own == label);
            sides.extend(Direction::ALL.into_iter().filter(has_label).map(|side| (*tile, side)));
        }
        match (sides.is_empty(), self.sockets.is_empty()) {
            (false, _) => Ok(sides),
            (true, true) => Err("this needs a tileset of squares with sockets".to_owned()),
            (true, false) => {
                Err(InputError::unknown_name("socket", label, self.labels_of(|_| true)))
            }
        }
    }

    /// A warning for each `connected` on tiles such as roads, which have a socket of their own but lack it
    /// on some sides. Two of those that lie side by side would count as joined.
    pub(super) fn loosely_connected(&self, recipe: &Recipe) -> Vec<String> {
        let loose = recipe.keys.constraint.iter().filter(|keys| {
            *keys.kind.get_ref() == Kind::Connected && keys.open.is_none() && keys.sockets.is_none()
        });
        let warnings = loose.filter_map(|keys| {
            let names = keys.tiles.as_ref()?.get_ref().as_slice();
            let tiles = names.iter().filter_map(|name| self.palette.select(name).ok()).flatten().collect::<BTreeSet<Tile>>();
            let own = &self.labels_of(|tile| tiles.contains(&tile)) - &self.labels_of(|tile| !tiles.contains(&tile));
            let is_way = |socket: &Socket| socket.labels().any(|label| own.contains(label));
            let mut sockets = self.sockets.iter().filter(|(tile, _)| tiles.contains(tile)).map(|(_, sockets)| sockets);
            let are_ways = sockets.clone().all(|sockets| sockets.iter().any(is_way));
            (are_ways && sockets.any(|sockets| !sockets.iter().all(is_way))).then(|| {
                let cause = format!("tiles that only lie side by side count as joined; to follow their sockets, add `sockets = {:?}`", Vec::from_iter(own.iter()));
                recipe.error(Some(&keys.kind), cause).to_string()
            })
        });
        warnings.collect()
    }

    fn labels_of(&self, is_meant: impl Fn(Tile) -> bool) -> BTreeSet<&str> {
        let meant = self.sockets.iter().filter(|(tile, _)| is_meant(*tile));
        meant.flat_map(|(_, sockets)| sockets).flat_map(Socket::labels).collect()
    }
}
