//! Where the two halves of a level meet, if one is the other flipped.
//!
//! Across such a seam each tile meets its own image, which always fits unless the recipe forbids the pair. With an odd
//! length the seam runs through a middle line, whose tiles have the same neighbour on both sides.

use std::collections::BTreeSet;

use wavesmith_constraints::{Axis, Restrict};
use wavesmith_formats::InputError;
use wavesmith_grid::{Direction, Grid, Pos};
use wavesmith_level::Plan;
use wavesmith_solver::Tile;

use crate::{
    Recipe, Rules, constraints::cells_with, recipe::constraint_keys::Kind, rules::Twinning,
};

/// Makes all but one part of `plan` copies of that, with their tiles turned, if the recipe asks so. The rules cannot tell how a
/// tile meets a turned one, so the part has plain ground along its seams.
pub(super) fn turn(recipe: &Recipe, rules: &Rules, mut plan: Plan) -> Result<Plan, InputError> {
    let Some(keys) = recipe
        .keys
        .constraint
        .iter()
        .find(|keys| *keys.kind.get_ref() == Kind::Rotation && rules.is_flipped_by(keys))
    else {
        return Ok(plan);
    };
    let blame = |cause: &str| recipe.error(Some(&keys.kind), cause);
    let twinnings = rules.twinnings(recipe, keys)?;
    let cells =
        cells_with(plan.geometry(), twinnings[0].isometry).map_err(|cause| blame(&cause))?;
    let size = cells.size;
    let is_own = |site: usize| match size.pos(site) {
        _ if twinnings.len() == 1 => 2 * site < size.area(),
        Pos { x, y } => {
            2 * x < size.width && 2 * y + 1 < size.height || 2 * site + 1 == size.area()
        }
    };
    for (Twinning { images, .. }, back) in twinnings.iter().zip(twinnings.iter().rev()) {
        let source = |site: usize| {
            cells.image(site, back.isometry).filter(|&source| is_own(source) && !is_own(site))
        };
        plan = plan.copy(source, |tile| images[tile as usize]);
    }
    let pairs = [Direction::East, Direction::South].map(|side| rules.tile_pairs(side));
    let weights = rules.tile_weights();
    let grounds = (0..rules.first_item())
        .filter(|&tile| pairs.iter().all(|pairs| pairs.contains(&(tile, tile))));
    let ground = grounds
        .max_by_key(|&tile| (rules.palette().is_walkable(tile), weights[tile as usize].to_bits()));
    let ground = ground
        .ok_or_else(|| blame("no tile repeats both ways, to lie where the turned parts meet"))?;
    let sites = plan.layer().topology();
    let seam = (0..size.area())
        .filter(|&site| is_own(site) && sites.neighbours(site).any(|(next, _)| !is_own(next)));
    let seam = Restrict::new(&plan.select([ground]), seam);
    Ok(plan.require(blame("the seams of the rotation"), seam))
}

/// Limits the tiles along the seams of a `plan` that has been reflected and masked.
pub(super) fn restrict(
    recipe: &Recipe,
    rules: &Rules,
    mut plan: Plan,
    mask: Option<&Grid<bool>>,
) -> Result<Plan, InputError> {
    let Some(mirror) = recipe.keys.constraint.iter().find(|keys| rules.is_flipped_by(keys)) else {
        return Ok(plan);
    };
    let blame = |cause: &str| recipe.error(Some(&mirror.kind), cause);
    if recipe.keys.constraint.iter().any(|keys| keys.keep == Some(true)) {
        return Err(blame(
            "a mirror that flips tiles cannot go with `keep = true`; `flip = false` can",
        ));
    }
    let (size, wrap) = (plan.geometry().size(), plan.geometry().wrap());
    let is_masked = |site: usize| mask.is_some_and(|mask| mask.cells()[site]);
    let is_own =
        |site: usize| rules.flips.iter().all(|(axis, _)| site <= axis.opposite(size, site));
    for (axis, images) in &rules.flips {
        if (0..size.area()).any(|site| is_masked(site) != is_masked(axis.opposite(size, site))) {
            return Err(blame("the mask must be its own mirror image too"));
        }
        let (side, length, wraps) = match axis {
            Axis::X => (Direction::East, size.width, wrap.x),
            Axis::Y => (Direction::South, size.height, wrap.y),
        };
        let beside_image = |side: Direction| -> Vec<Tile> {
            let tiles = 0..images.len() as Tile;
            tiles.filter(|&tile| !rules.forbids(tile, side, images[tile as usize])).collect()
        };
        let middle = match length % 2 {
            _ if length == 1 => continue,
            0 => beside_image(side),
            _ => two_sided(rules, side, images),
        };
        let outer = wraps.then(|| (0, beside_image(side.opposite())));
        for (line, tiles) in outer.into_iter().chain([((length - 1) / 2, middle)]) {
            let along =
                |site: usize| if *axis == Axis::X { size.pos(site).x } else { size.pos(site).y };
            let sites = (0..size.area())
                .filter(|&site| along(site) == line && is_own(site) && !is_masked(site));
            if tiles.len() < images.len() {
                let seam = Restrict::new(&plan.select(tiles), sites);
                plan = plan.require(blame("the seam of the mirror"), seam);
            }
        }
    }
    Ok(plan)
}

/// The tiles whose two edges toward `side` and away from it are alike: those that may repeat that way, and those that
/// may stand between two of one that does.
fn two_sided(rules: &Rules, side: Direction, images: &[Tile]) -> Vec<Tile> {
    let pairs: BTreeSet<(Tile, Tile)> = rules.tile_pairs(side);
    let may_meet = |a: Tile, b: Tile| pairs.contains(&(a, b));
    let fits =
        |&&(ground, tile): &&(Tile, Tile)| may_meet(ground, ground) && may_meet(tile, ground);
    let tiles: BTreeSet<Tile> = pairs.iter().filter(fits).map(|&(_, tile)| tile).collect();
    tiles.into_iter().filter(|&tile| rules.forbids_alike(tile, images[tile as usize])).collect()
}
