//! Parts a sample into kinds of place, by spherical k-means over the mix of tiles round each cell.

use wavesmith_grid::{Grid, Pos, Wrap};
use wavesmith_solver::Tile;

const MOST_KINDS: usize = 5;
const RADIUS: isize = 3;
const ROUNDS: usize = 10;
/// About so many cells are looked at, to find the kinds.
const LOOKED_AT: usize = 2000;
/// A kind with a smaller share of the sample is dropped, and so is one that is this like an earlier one.
const LEAST_SHARE: f32 = 0.04;
const MOST_ALIKE: f32 = 0.9;

/// Each tile, with the root of its share.
type Mix = Vec<(Tile, f32)>;

/// By cell of `sample`: its kind of place, of which there are up to five. The commonest is 0.
pub fn districts(sample: &Grid<Tile>) -> Grid<u8> {
    let tiles = sample.cells().iter().max().map_or(0, |&last| last as usize + 1);
    let step = (sample.size().area() / LOOKED_AT).isqrt().max(1);
    let places = sample.size().positions().filter(|pos| pos.x % step == 0 && pos.y % step == 0);
    let mixes: Vec<Mix> = places.map(|pos| mix(sample, pos)).collect();
    let mut centres = vec![mean(mixes.iter(), tiles)];
    while centres.len() < MOST_KINDS {
        // The new kind starts from the tenth of the sample that fits the others worst.
        let mut worst: Vec<(f32, &Mix)> =
            mixes.iter().map(|mix| (nearest(&centres, mix).1, mix)).collect();
        worst.sort_by(|a, b| a.0.total_cmp(&b.0));
        centres.push(mean(worst[worst.len() / 20..].iter().take(1).map(|&(_, mix)| mix), tiles));
        for _ in 0..ROUNDS {
            let kinds: Vec<usize> = mixes.iter().map(|mix| nearest(&centres, mix).0).collect();
            let members = |kind: usize| {
                mixes.iter().zip(&kinds).filter(move |(_, own)| **own == kind).map(|(mix, _)| mix)
            };
            centres = (0..centres.len()).map(|kind| mean(members(kind), tiles)).collect();
        }
    }
    let size = |kind: usize| mixes.iter().filter(|mix| nearest(&centres, mix).0 == kind).count();
    let mut sized: Vec<(usize, &Vec<f32>)> = (0..centres.len()).map(size).zip(&centres).collect();
    sized.sort_by_key(|&(size, _)| std::cmp::Reverse(size));
    let mut kept: Vec<Vec<f32>> = Vec::new();
    for (size, centre) in sized {
        let is_new = kept
            .iter()
            .all(|other| other.iter().zip(centre).map(|(a, b)| a * b).sum::<f32>() < MOST_ALIKE);
        kept.extend(
            (is_new && size as f32 >= LEAST_SHARE * mixes.len() as f32).then(|| centre.clone()),
        );
    }
    Grid::from_fn(sample.size(), |pos| nearest(&kept, &mix(sample, pos)).0 as u8)
}

fn mix(sample: &Grid<Tile>, middle: Pos) -> Mix {
    let offsets = (-RADIUS..=RADIUS).flat_map(|dy| (-RADIUS..=RADIUS).map(move |dx| (dx, dy)));
    let mut tiles: Vec<Tile> = offsets
        .filter_map(|offset| Some(sample[sample.size().offset(middle, offset, Wrap::NONE)?]))
        .collect();
    tiles.sort_unstable();
    tiles
        .chunk_by(PartialEq::eq)
        .map(|run| (run[0], (run.len() as f32 / tiles.len() as f32).sqrt()))
        .collect()
}

fn mean<'a>(mixes: impl Iterator<Item = &'a Mix>, tiles: usize) -> Vec<f32> {
    let mut sums = vec![0.0f32; tiles];
    mixes.flatten().for_each(|&(tile, root)| sums[tile as usize] += root);
    let length = sums.iter().map(|sum| sum * sum).sum::<f32>().sqrt().max(f32::MIN_POSITIVE);
    sums.into_iter().map(|sum| sum / length).collect()
}

/// The place of the centre that is most like `mix`, and how like it is.
fn nearest(centres: &[Vec<f32>], mix: &Mix) -> (usize, f32) {
    let likeness = |centre: &Vec<f32>| {
        mix.iter().map(|&(tile, root)| root * centre[tile as usize]).sum::<f32>()
    };
    centres.iter().map(likeness).enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
}
