//! A tileset's sockets as the ways that can be walked.

use std::collections::BTreeSet;

use wavesmith_formats::InputError;
use wavesmith_level::Shape;
use wavesmith_rules::Socket;
use wavesmith_solver::Tile;

use super::{Rules, Sided};
use crate::{Recipe, recipe::constraint_keys::Kind};

/// Sockets, each with its reverse.
type Sockets = BTreeSet<Socket>;

impl Rules {
    /// What can be walked by the sockets that have one of these `labels`. The error is the cause to give.
    pub(super) fn along_labels(&self, labels: &[String]) -> Result<Sided, String> {
        if self.sockets.is_empty() {
            return Err("this needs a tileset with sockets".to_owned());
        }
        let all = self.sockets.iter().flat_map(|(_, sockets)| sockets);
        let known: BTreeSet<&str> = all.flat_map(Socket::labels).collect();
        match labels.iter().find(|label| !known.contains(label.as_str())) {
            Some(label) => Err(InputError::unknown_name("socket", label, known)),
            None => Ok(self.along(|socket| {
                socket.labels().any(|own| labels.iter().any(|label| label == own))
            })),
        }
    }

    /// How these `tiles` can be walked, if their sockets close some of their sides, as a road's verges do.
    pub fn along_own_sockets(&self, tiles: &[Tile]) -> Option<Sided> {
        let ways = self.ways_of(tiles)?;
        let mut sided = self.along(|socket| ways.contains(socket));
        sided.walkable = tiles.to_vec();
        Some(sided)
    }

    /// The label of a socket by which a way of `tile` goes on: one that the commonest tile lacks.
    pub fn way_socket(&self, tile: Tile) -> Option<&str> {
        let weights = self.tile_weights();
        let weight = |tile: Tile| weights[tile as usize];
        let (_, ground) = self.sockets.iter().max_by(|a, b| weight(a.0).total_cmp(&weight(b.0)))?;
        let (_, own) = self.sockets.iter().find(|(own, _)| *own == tile)?;
        let is_new = |label: &&str| ground.iter().flat_map(Socket::labels).all(|old| old != *label);
        own.iter().flat_map(Socket::labels).find(is_new)
    }

    /// A note for each constraint that follows sockets unasked.
    pub(super) fn followed_sockets(&self, recipe: &Recipe) -> Vec<String> {
        let unasked = recipe.keys.constraint.iter().filter(|keys| {
            matches!(
                keys.kind.get_ref(),
                Kind::Connected | Kind::Regions | Kind::NoLoops | Kind::LoopsOnly
            ) && keys.open.is_none()
                && keys.sockets.is_none()
        });
        let notes = unasked.filter_map(|keys| {
            let ways = self.ways_of(&self.walked_by(recipe, keys).ok()??)?;
            let names = ways.iter().filter(|&way| *way <= way.reversed());
            let names: Vec<String> = names.map(|way| format!("`{}`", Vec::from_iter(way.labels()).join(" "))).collect();
            let cause = format!(
                "this follows the sockets {}; with `sockets = []`, tiles that lie side by side are joined",
                names.join(", ")
            );
            Some(recipe.error(Some(&keys.kind), cause).to_string())
        });
        notes.collect()
    }

    fn along(&self, is_way: impl Fn(&Socket) -> bool) -> Sided {
        let mut sided = Sided::default();
        let mut is_area = false;
        for (tile, sockets) in &self.sockets {
            for (side, socket) in sockets.iter().enumerate().filter(|(_, socket)| is_way(socket)) {
                sided.open[side].push(*tile);
                sided.walkable.push(*tile);
                is_area |= *socket != socket.reversed();
            }
        }
        // A socket that differs at its two ends is the border of an area, such as a room. Other ways are lines.
        sided.floor = (!is_area).then(Vec::new);
        sided
    }

    /// The sockets by which these `tiles` are joined, unless that is all that they have, or some would have no way out.
    ///
    /// A socket is closed if it is that of a ground which is not among the tiles: of one that has it on every side.
    fn ways_of(&self, tiles: &[Tile]) -> Option<Sockets> {
        let (own, others): (Vec<_>, Vec<_>) =
            self.sockets.iter().partition(|(tile, _)| tiles.contains(tile));
        if tiles.iter().any(|tile| own.iter().all(|(known, _)| known != tile)) {
            return None;
        }
        let all = |tiles: &[&(Tile, Vec<Socket>)]| {
            both_ways(tiles.iter().flat_map(|(_, sockets)| sockets))
        };
        let is_ground = |(_, sockets): &&(Tile, Vec<Socket>)| {
            sockets.iter().all(|socket| *socket == sockets[0])
        };
        let own_grounds = all(&Vec::from_iter(own.iter().copied().filter(is_ground)));
        let mut grounds: Vec<_> = others.iter().copied().filter(is_ground).collect();
        let weights = self.tile_weights();
        grounds.sort_by(|a, b| weights[b.0 as usize].total_cmp(&weights[a.0 as usize]));
        let level_sides = if self.geometry.shape() == Shape::Cube { 4 } else { 6 };
        let lets_out = |ways: &Sockets| {
            own.iter().all(|(_, sockets)| {
                sockets.iter().take(level_sides).any(|socket| ways.contains(socket))
            })
        };
        // A crossing of roads is like a ground too. If it was left out, only the commonest ground is closed.
        let without = |grounds: &[_]| &(&all(&own) - &all(grounds)) | &own_grounds;
        let mut ways = [&grounds[..], &grounds[..grounds.len().min(1)]]
            .into_iter()
            .map(without)
            .find(lets_out)?;
        // Where a road crosses a river, the way is what all of the tiles have, and not what one shares with others.
        let is_on_all = |way: &Socket| own.iter().all(|tile| all(&[tile]).contains(way));
        if ways.iter().any(is_on_all) {
            let shared = &all(&others) - &own_grounds;
            ways.retain(|way| is_on_all(way) || !shared.contains(way));
        }
        (ways != all(&own) && lets_out(&ways)).then_some(ways)
    }
}

fn both_ways<'a>(sockets: impl Iterator<Item = &'a Socket>) -> Sockets {
    sockets.flat_map(|socket| [socket.clone(), socket.reversed()]).collect()
}
