//! What the samples have only running off their edges, such as a town whose roads were never drawn to an end.
//!
//! In a level it has to reach an edge too, and the easiest way is to lie on one, half cut off. So its rare kinds gain
//! toward the middle, and the search draws out the common ones, such as the roads, to match. A *border*, such as a
//! room's wall or a coast, is meant to be at the edge, and is left there. So is a thing that fits nowhere else.

use std::ops::Range;

use crate::{
    atlas::Atlas,
    kinds::Kinds,
    layout::Layout,
    links::{Links, MAX_SIDES},
    marks::{Flood, Marks},
};

/// What a cell of the rarest kind gains in the middle, over one at the edge. It falls to nothing at this share.
const PULL: f32 = 3.5;
const RARE_SHARE: f32 = 0.01;
/// The share of a level that is pulled in full. More would crowd the middle, and gets there anyway.
const MOST_PULLED: f32 = 0.06;
/// The share of a pull that is lost at the edge. With more, what cannot get away from there would vanish.
const MOST_LOSS: f32 = 0.1;
/// Cells this far from any edge are all in the middle.
const REACH: usize = 32;

/// By kind: how hard it is pulled, if any is. Each of the `samples` is a range of the atlas's cells.
pub(crate) fn pulls(
    atlas: &Atlas,
    kinds: &Kinds,
    samples: impl Iterator<Item = Range<u32>>,
) -> Option<Vec<f32>> {
    let rarity = |(kind, is_fringe): (usize, bool)| {
        f32::from(is_fringe) * (1.0 - atlas.shares[kind] / RARE_SHARE).max(0.0)
    };
    let rarities: Vec<f32> = find(atlas, kinds, samples).enumerate().map(rarity).collect();
    let pulled: f32 =
        rarities.iter().zip(&atlas.shares).map(|(rarity, share)| rarity * share).sum();
    let pull = PULL * MOST_PULLED / pulled.max(MOST_PULLED);
    (pulled > 0.0).then(|| rarities.iter().map(|rarity| pull * rarity).collect())
}

/// By kind: whether it is only in things that run off an edge. A *thing* is a group of cells that are no ground.
fn find(
    atlas: &Atlas,
    kinds: &Kinds,
    samples: impl Iterator<Item = Range<u32>>,
) -> impl Iterator<Item = bool> {
    let is_thing = |&cell: &u32| atlas.is_thing(atlas.kind(cell));
    let mut is_fringe = vec![None; atlas.scales[0].end as usize];
    let mut seen = Marks::new(atlas.places.len());
    let mut thing = Flood::new(atlas.places.len());
    for sample in samples {
        let sides = contacts(&atlas.links, sample.clone());
        for first in sample.filter(is_thing) {
            if seen.contains(first) {
                continue;
            }
            thing.start([first]);
            while thing.step(|cell| atlas.links.neighbours(cell).filter(is_thing)) {}
            let contacts = contacts(&atlas.links, thing.cells.iter().copied());
            let is_border = contacts.iter().zip(sides).any(|(contact, side)| 2 * contact > side);
            let stuck = thing.cells.iter().filter(|&&cell| kinds.is_dead_end(atlas.kind(cell)));
            let can_move = 2 * stuck.count() < thing.cells.len();
            let runs_off = contacts != [0; MAX_SIDES] && !is_border && can_move;
            for &cell in &thing.cells {
                seen.insert(cell);
                *is_fringe[atlas.kind(cell) as usize].get_or_insert(true) &= runs_off;
            }
        }
    }
    is_fringe.into_iter().map(|is_fringe| is_fringe == Some(true))
}

/// By side: how many of `cells` have no neighbour there.
fn contacts(links: &Links, cells: impl Iterator<Item = u32>) -> [usize; MAX_SIDES] {
    let mut contacts = [0; MAX_SIDES];
    for open in cells.map(|cell| links.open_sides(cell)) {
        (0..).zip(&mut contacts).for_each(|(side, count)| *count += usize::from(open >> side & 1));
    }
    contacts
}

/// By cell: how far it is from the edge, where the middle is 1. Each block's mean is taken off, so that a pull moves
/// things and does not ask for more of them.
pub(crate) fn inwardness(layout: &Layout, links: &Links) -> Vec<f32> {
    let mut flood = Flood::new(layout.edges.len());
    flood.start((0..links.outside()).filter(|&cell| layout.edges[cell as usize] != 0));
    let mut depths = vec![REACH; layout.edges.len()];
    flood.measure(
        REACH,
        |cell| links.neighbours(cell),
        |cell, depth| depths[cell as usize] = depth,
    );
    let middle = depths.iter().copied().fold(1, usize::max) as f32;
    let mut inwardness = vec![0.0; depths.len()];
    for block in &layout.blocks.cells {
        let cells = || block.iter().map(|&cell| cell as usize);
        let mean = cells().map(|cell| depths[cell]).sum::<usize>() as f32 / block.len() as f32;
        cells().for_each(|cell| {
            inwardness[cell] = ((depths[cell] as f32 - mean) / middle).max(-MOST_LOSS)
        });
    }
    inwardness
}
