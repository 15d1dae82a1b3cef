//! An older level, and how firmly each of its places is to stay as it is.

use wavesmith_grid::{Grid, Pos, Wrap};
use wavesmith_solver::Tile;

/// How firmly a place is kept, from the least to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Hold {
    /// It is made anew.
    Free,
    /// It stays unless the rules or its neighbours need it changed.
    Kept,
    /// The designer has painted it, so its neighbours give way first.
    Painted,
    /// No edit changes it.
    Locked,
}

/// What a [refitted](super::Maker::refit) level is to have. Both grids have the sites of the plan.
#[derive(Clone, Debug)]
pub struct Kept {
    /// By place, if it is known: its tile, and what the [layer of items](super::Blueprint::items) shows.
    pub cells: Grid<Option<[Tile; 2]>>,
    /// By place.
    pub holds: Grid<Hold>,
}

impl Kept {
    /// Frees what is only kept, up to `margin` cells round each of `places`.
    pub fn free_round(&mut self, places: impl IntoIterator<Item = Pos>, margin: usize) {
        let (size, reach) = (self.holds.size(), margin as isize);
        let offsets = (-reach..=reach).flat_map(|dy| (-reach..=reach).map(move |dx| (dx, dy)));
        let disc: Vec<_> =
            offsets.filter(|(dx, dy)| dx * dx + dy * dy <= reach * (reach + 1)).collect();
        for place in places {
            for pos in disc.iter().filter_map(|&offset| size.offset(place, offset, Wrap::NONE)) {
                if self.holds[pos] == Hold::Kept {
                    self.holds[pos] = Hold::Free;
                }
            }
        }
    }

    /// What `site` is to show, unless it is held less firmly than `least`.
    pub(super) fn at(&self, site: usize, least: Hold) -> Option<[Tile; 2]> {
        self.cells.cells()[site].filter(|_| self.holds.cells()[site] >= least)
    }

    pub(super) fn is_free(&self, site: usize) -> bool {
        self.at(site, Hold::Kept).is_none()
    }

    /// Whether it has nothing but what the designer has painted or locked.
    pub(super) fn is_all_anew(&self) -> bool {
        let mut sites = 0..self.cells.cells().len();
        sites.clone().any(|site| self.is_free(site))
            && sites.all(|site| self.is_free(site) || self.holds.cells()[site] > Hold::Kept)
    }
}
