//! A [`Topology`](crate::Topology)'s links, as the innermost loops read them.
//!
//! Invariant: every link has its reverse, so narrowing either end of an edge revises the other, and
//! leads to a cell or to the spare one after the last.

use wavesmith_grid::Tessellation;

/// A neighbouring cell, and the index of the relation across which it lies.
pub(crate) type Link = (u32, u32);

#[derive(Debug)]
pub(crate) enum Links {
    /// By cell, then relation, of which there is room for 4 or 6. A missing neighbour is the spare cell.
    Regular { neighbours: Vec<u32>, sides: usize, relations: usize },
    /// Each cell's links start at its entry of `starts`.
    Listed {
        starts: Vec<usize>,
        neighbours: Vec<u32>,
        across: Vec<u32>,
        most: usize,
        relations: usize,
    },
}

impl Links {
    /// The most links that any cell has.
    #[inline(always)]
    pub(crate) fn most(&self) -> usize {
        let (Self::Regular { sides: most, .. } | Self::Listed { most, .. }) = self;
        *most
    }

    #[inline(always)]
    pub(crate) fn of(&self, cell: usize) -> impl Iterator<Item = Link> + '_ {
        let (neighbours, across): (&[u32], &[u32]) = match self {
            Self::Regular { neighbours, sides, .. } => {
                (&neighbours[cell * sides..][..*sides], &[0, 1, 2, 3, 4, 5])
            }
            Self::Listed { starts, neighbours, across, .. } => {
                (&neighbours[starts[cell]..starts[cell + 1]], &across[starts[cell]..])
            }
        };
        neighbours.iter().copied().zip(across.iter().copied())
    }

    pub(crate) fn tessellated(cells: Tessellation, is_cut: impl Fn(usize, usize) -> bool) -> Self {
        let sides = cells.sides();
        let mut neighbours = Vec::with_capacity(sides * cells.cells());
        let places =
            (0..cells.depth).flat_map(|floor| cells.size.positions().map(move |pos| (pos, floor)));
        for (cell, (pos, floor)) in places.enumerate() {
            let next = |side: usize| cells.step(pos, floor, side).filter(|_| !is_cut(cell, side));
            neighbours.extend((0..sides).map(|side| next(side).unwrap_or(cells.cells()) as u32));
        }
        Self::Regular { neighbours, sides, relations: sides }
    }

    /// `None` if a cell has two neighbours across one relation, or there are too many relations.
    pub(crate) fn regular(cells: usize, listed: &[(u32, Link)], relations: usize) -> Option<Self> {
        let sides = [4, 6].into_iter().find(|&sides| relations <= sides)?;
        let mut neighbours = vec![cells as u32; sides * cells];
        for &(cell, (next, relation)) in listed {
            let old =
                std::mem::replace(&mut neighbours[cell as usize * sides + relation as usize], next);
            if old != next && old != cells as u32 {
                return None;
            }
        }
        Some(Self::Regular { neighbours, sides, relations })
    }

    pub(crate) fn listed(cells: usize, mut listed: Vec<(u32, Link)>, relations: usize) -> Self {
        listed.sort_unstable();
        listed.dedup();
        let mut starts = vec![0; cells + 1];
        listed.iter().for_each(|&(cell, _)| starts[cell as usize + 1] += 1);
        let most = starts.iter().copied().max().unwrap_or(0);
        (0..cells).for_each(|cell| starts[cell + 1] += starts[cell]);
        let (neighbours, across) = listed.into_iter().map(|(_, link)| link).unzip();
        Self::Listed { starts, neighbours, across, most, relations }
    }
}
